//! The HTML of a page. Every word from a config passes through `escape_markup`.

use super::chart;
use crate::picture::{Color, PYRAMID_TILE, pyramid_folder};
use crate::report::{Report, RunReport, Series, comparison};
use crate::solution::{Solution, Stability};
use crate::text::{cost_ranges, decimals, escape_markup, percent, significant};

/// One output folder on a page.
pub struct Section<'a> {
    /// The folder's name, where the page shows several.
    pub name: Option<&'a str>,
    pub report: &'a Report,
    pub config: Option<&'a str>,
    /// What its pictures' file names start with.
    pub prefix: String,
}

/// `differences` are pictures' files with their captions.
pub fn page(sections: &[Section], differences: &[(String, String)]) -> String {
    let title = if let [only] = sections { only.title() } else { "Basin Atlas gallery".to_owned() };
    let mut body = format!("<h1>{title}</h1>\n");
    if !differences.is_empty() {
        let pictures: String = differences
            .iter()
            .map(|(file, caption)| picture(file, caption, &escape_markup(caption)))
            .collect();
        body += &format!("<h2>Differences</h2>\n<div class=\"wide\">{pictures}</div>\n");
    }
    if sections.len() > 1 {
        let links: String = (1..)
            .zip(sections)
            .map(|(k, section)| format!("<li><a href=\"#part-{k}\">{}</a></li>", section.title()))
            .collect();
        body += &format!("<ul>{links}</ul>\n<h2>All runs</h2>\n{}", table(sections));
    }
    for (k, section) in (1..).zip(sections) {
        if sections.len() > 1 {
            body += &format!("<h1 id=\"part-{k}\">{}</h1>\n", section.title());
        }
        body += &section.body();
    }
    let (style, mut script) = (include_str!("page.css"), include_str!("sort.js").to_owned());
    if sections.iter().any(|section| section.report.pyramid.is_some()) {
        script += include_str!("zoom.js");
    }
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="basin-atlas">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
{body}<script>{script}</script>
</html>
"#
    )
}

impl Section<'_> {
    fn title(&self) -> String {
        escape_markup(&match (self.report.title.as_deref(), self.name) {
            (Some(title), Some(name)) => format!("{title} ({name})"),
            (title, name) => title.or(name).unwrap_or("Basins of convergence").to_owned(),
        })
    }

    fn body(&self) -> String {
        let report = self.report;
        let ([width, height], x, y) = (report.grid.size, report.grid.x, report.grid.y);
        let mut body = format!(
            "<p>{width} × {height} starts in {x:?} × {y:?}. Darker is cheaper; white reaches no drawn solution.</p>\n"
        );
        body.extend(
            report
                .warnings
                .iter()
                .map(|warning| format!("<p class=\"warning\">Warning: {}.</p>\n", escape_markup(warning))),
        );
        let described = report.solutions.iter().zip(Solution::captions(&report.solutions));
        let key = described.filter(|(solution, _)| solution.drawn).take(24).map(|(solution, caption)| {
            format!("<span>{}{}</span> ", swatch(solution), escape_markup(&caption))
        });
        body += &format!("<p class=\"key\">{}</p>\n", key.collect::<String>());

        let methods: Vec<Vec<_>> =
            report.runs.chunk_by(|a, b| a.label == b.label).map(|runs| runs.iter().collect()).collect();
        let mut charts = chart::cost_bars(report);
        if methods.len() < report.runs.len() {
            body += &format!("<h2>Methods by noise level</h2>\n{}", self.maps_by_sigma(&methods));
            charts +=
                &chart::against_sigma(&methods, "Per cent converged to a drawn solution against σ", |run| {
                    Some(100.0 * run.statistics.converged)
                });
            charts += &chart::against_sigma(&methods, "Mean evaluations against σ", |run| {
                run.statistics.mean_evaluations
            });
        } else {
            body += &format!(
                "<h2>Methods</h2>\n<div class=\"maps\">{}</div>\n",
                report.runs.iter().map(|run| self.map(run)).collect::<String>()
            );
        }
        body += &format!(
            "<h2>Comparison</h2>\n{}<div class=\"wide\">{charts}</div>\n",
            table(std::slice::from_ref(self))
        );
        body.extend(
            report.trap_sentences().iter().map(|sentence| format!("<p>{}</p>\n", escape_markup(sentence))),
        );
        body.extend(report.series.as_ref().map(|series| self.series(series)));
        if !report.figures.is_empty() {
            let figure = |name: &String| {
                let links = format!(
                    "{} · <a href=\"{}\">SVG</a>",
                    escape_markup(name),
                    url(&format!("{}{name}.svg", self.prefix))
                );
                picture(&format!("{}{name}.png", self.prefix), name, &links)
            };
            body += &format!(
                "<h2>Figures</h2>\n<div class=\"wide\">{}</div>\n",
                report.figures.iter().map(figure).collect::<String>()
            );
        }
        body += "<h2>Solutions and certificates</h2>\n";
        body.extend(
            report
                .completeness
                .as_ref()
                .map(|search| format!("<p>{}</p>\n", search.sentences(report.solutions.len()))),
        );
        body += &certificates(report);
        body.extend(
            self.config.map(|config| format!("<h2>Config</h2>\n<pre>{}</pre>\n", escape_markup(config))),
        );
        body
    }

    fn series(&self, series: &Series) -> String {
        let mut rows = String::new();
        for (row, frame) in
            series.rows(self.report).iter().zip([None].into_iter().chain(series.frames.iter().map(Some)))
        {
            let mut cells: Vec<_> = row.iter().map(|cell| escape_markup(cell)).collect();
            // A joined gallery has no copy of the frames.
            if let Some(frame) = frame.filter(|_| self.prefix.is_empty()) {
                cells[0] = format!("<a href=\"{}/index.html\">{}</a>", url(&frame.folder), cells[0]);
            }
            let tag = if frame.is_some() { "td" } else { "th" };
            rows += &format!("<tr><{tag}>{}</{tag}></tr>\n", cells.join(&format!("</{tag}><{tag}>")));
        }
        format!(
            "<h2>Series</h2>\n<p>The maps run through the series; the other figures above are the first frame's. Below are the share converged and the mean evaluations.</p>\n<div class=\"scroll\"><table>{rows}</table></div>\n"
        )
    }

    fn map(&self, run: &RunReport) -> String {
        let (converged, cost) =
            (escape_markup(&percent(run.statistics.converged)), decimals(run.statistics.mean_evaluations, 1));
        let shades = cost_ranges(&run.shade_limits).join(" · ").replace("≤ ", "≤").replace("≥ ", "≥");
        let outcome = match run.statistics.elsewhere() {
            0.0 => format!("{converged} converge, in {cost} evaluations"),
            share => format!(
                "{converged} converge to a drawn solution, in {cost} evaluations, and {} to one that is not drawn",
                escape_markup(&percent(share))
            ),
        };
        let caption =
            format!("<b>{}</b><br>{outcome}<br><small>Shades: {shades}</small>", escape_markup(&run.name));
        let file = format!("{}{}.png", self.prefix, run.name);
        let Some([width, height]) = self.report.pyramid else { return picture(&file, &run.name, &caption) };
        let (tiles, file) = (url(&format!("{}{}", self.prefix, pyramid_folder(&run.name))), url(&file));
        format!(
            r#"<figure class="poster"><div class="zoom" tabindex="0" data-tiles="{tiles}" data-tile="{PYRAMID_TILE}" data-width="{width}" data-height="{height}"></div>
<figcaption>{caption}<br><small>Drag and scroll, or use the arrow keys, + and −. <a href="{file}" download>The whole picture</a></small></figcaption></figure>
"#
        )
    }

    fn maps_by_sigma(&self, methods: &[Vec<&RunReport>]) -> String {
        let headings: String = methods[0].iter().map(|run| format!("<b>σ = {}</b>", run.sigma)).collect();
        let maps: String = methods.iter().flatten().map(|run| self.map(run)).collect();
        format!(
            "<div class=\"scroll\"><div class=\"series\" style=\"--levels:{}\">{headings}{maps}</div></div>\n",
            methods[0].len()
        )
    }
}

/// `caption` is markup.
fn picture(file: &str, description: &str, caption: &str) -> String {
    let (url, description) = (url(file), escape_markup(description));
    format!(
        "<figure><a href=\"{url}\"><img src=\"{url}\" alt=\"{description}\"></a><figcaption>{caption}</figcaption></figure>\n"
    )
}

fn url(file: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    file.bytes()
        .map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect()
}

fn swatch(solution: &Solution) -> String {
    format!("<i style=\"background:{}\"></i>", Color::parse(&solution.color).unwrap_or(Color::WHITE))
}

fn table(sections: &[Section]) -> String {
    let columns = comparison::Columns::for_runs(sections.iter().flat_map(|section| &section.report.runs));
    let headings: String =
        columns.headings().iter().map(|heading| format!("<th><button>{heading}</button></th>")).collect();
    let mut rows = String::new();
    for (section, run) in
        sections.iter().flat_map(|section| section.report.runs.iter().map(move |run| (section, run)))
    {
        let mut cells = columns.row(run);
        if let Some(folder) = section.name.filter(|_| sections.len() > 1) {
            cells[0].0 = format!("{folder}/{}", run.name);
        }
        let cell = |(text, value): comparison::Cell| {
            format!(
                "<td{}>{}</td>",
                value.map_or(String::new(), |value| format!(" data-value=\"{value}\"")),
                escape_markup(&text)
            )
        };
        rows += &format!("<tr>{}</tr>\n", cells.into_iter().map(cell).collect::<String>());
    }
    format!(
        "<div class=\"scroll\"><table class=\"sortable\"><thead><tr>{headings}</tr></thead><tbody>\n{rows}</tbody></table></div>\n"
    )
}

/// What is proved besides the enclosure.
fn further_proofs(solution: &Solution) -> Vec<String> {
    let isolation = solution.isolating_box.iter().flat_map(|sides| sides.first());
    let mut claims: Vec<_> =
        isolation.map(|[lo, hi]| format!("alone in a box about {} wide", significant(hi - lo))).collect();
    if let Some(orbit) = &solution.orbit {
        let is_bounded = orbit.trace_enclosure.is_some_and(|[low, high]| -2.0 < low && high < 2.0);
        let looks_elliptic = orbit.multipliers.len() == 2 && orbit.multipliers[0][1] != 0.0;
        claims
            .extend(orbit.minimal_period_proved.then(|| format!("minimal period {}", orbit.minimal_period)));
        // Early reports call an elliptic type proved from the trace alone.
        claims.extend(
            (orbit.stability_proved && orbit.stability != Stability::Elliptic)
                .then(|| orbit.stability.name()),
        );
        claims.extend((is_bounded && looks_elliptic).then(|| "|trace| < 2".to_owned()));
        claims.extend(orbit.return_time.map(|time| format!("return time in {time:?}")));
    }
    (!claims.is_empty()).then(|| format!("Proved: {}", claims.join("; "))).into_iter().collect()
}

fn certificates(report: &Report) -> String {
    let row = |(index, solution): (usize, &Solution)| {
        let lines = |lines: Vec<String>| lines.join("<br>");
        let point = lines(solution.point.iter().map(|x| format!("{x:?}")).collect());
        let enclosure = lines(solution.enclosure.iter().flatten().map(|side| format!("{side:?}")).collect());
        let notes = lines(
            [solution.notes()]
                .iter()
                .chain(&solution.reason)
                .chain(&further_proofs(solution))
                .filter(|note| !note.is_empty())
                .map(|note| escape_markup(note))
                .collect(),
        );
        format!(
            "<tr><td>{}{index}</td><td>{point}</td><td>{}</td><td>{enclosure}</td><td class=\"notes\">{notes}</td></tr>\n",
            swatch(solution),
            solution.proof.name()
        )
    };
    let rows: String = report.solutions.iter().enumerate().map(row).collect();
    if rows.is_empty() {
        return "<p>No solution was found.</p>\n".to_owned();
    }
    format!(
        "<div class=\"scroll\"><table class=\"certificates\"><thead><tr><th>#</th><th>Point</th><th>Proof</th><th>Enclosure</th><th>Notes</th></tr></thead><tbody>\n{rows}</tbody></table></div>\n"
    )
}
