//! Charts for a page.

use crate::picture::Palette;
use crate::report::{Report, RunReport};
use crate::text::{decimals, escape_markup, ticks};

/// A bar for each run's mean cost. Costs differ a thousandfold, so the scale is logarithmic.
pub(super) fn cost_bars(report: &Report) -> String {
    let length = |run: &RunReport| run.statistics.mean_evaluations.map_or(0.0, f64::ln_1p);
    let longest = report.runs.iter().map(length).fold(1.0, f64::max);
    let bar = |run: &RunReport| {
        let (name, cost) = (escape_markup(&run.name), decimals(run.statistics.mean_evaluations, 1));
        format!(
            r#"<span>{name}</span><span><i style="width:{:.1}%"></i>{cost}</span>"#,
            75.0 * length(run) / longest
        )
    };
    format!(
        r#"<figure><figcaption>Mean evaluations to converge, on a logarithmic scale</figcaption><div class="bars">{}</div></figure>"#,
        report.runs.iter().map(bar).collect::<String>()
    )
}

/// A line for each method, of `value` against σ.
pub(super) fn against_sigma(
    methods: &[Vec<&RunReport>],
    title: &str,
    value: impl Fn(&RunReport) -> Option<f64>,
) -> String {
    let runs = || methods.iter().flatten();
    let widest = runs().map(|run| run.sigma).fold(1e-300, f64::max);
    let highest = runs().filter_map(|run| value(run)).fold(1.0, f64::max);
    let place = |sigma: f64, value: f64| (50.0 + 350.0 * (sigma / widest), 250.0 - 235.0 * (value / highest));
    let mut drawing = String::new();
    for (sigma, label) in ticks([0.0, widest], 4) {
        drawing +=
            &format!(r#"<text x="{:.1}" y="268" text-anchor="middle">{label}</text>"#, place(sigma, 0.0).0);
    }
    for (level, label) in ticks([0.0, highest], 5) {
        let y = place(0.0, level).1;
        drawing += &format!(
            r##"<path d="M50 {y:.1}H400" stroke="#ddd"/><text x="44" y="{:.1}" text-anchor="end">{label}</text>"##,
            y + 4.0
        );
    }
    let mut key = String::new();
    for (method, color) in methods.iter().zip(Palette::Default.assign(&vec![None; methods.len()])) {
        let mut points: Vec<_> =
            method.iter().filter_map(|run| Some(place(run.sigma, value(run)?))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let line: String = points.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        drawing += &format!(r#"<polyline points="{line}" fill="none" stroke="{color}" stroke-width="2"/>"#);
        drawing.extend(
            points.iter().map(|(x, y)| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{color}"/>"#)),
        );
        key += &format!(
            r#"<span><i style="background:{color}"></i>{}</span> "#,
            escape_markup(&method[0].label)
        );
    }
    format!(
        r#"<figure><figcaption>{title}</figcaption><svg viewBox="0 0 420 290" role="img" aria-label="{title}">{drawing}<text x="225" y="286">σ</text></svg><p class="key">{key}</p></figure>"#
    )
}
