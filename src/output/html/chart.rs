//! The numbers behind a page's charts, which `templates/charts.html` draws.

use crate::model::{Color, Palette};
use crate::report::{Report, RunReport};
use crate::text::{decimals, ticks};

/// The longest bar leaves a quarter of the row for its number.
const LONGEST_BAR: f64 = 75.0;

pub struct Bar {
    pub name: String,
    pub percent: f64,
    pub cost: String,
}

/// A bar for each run's mean cost. Costs differ a thousandfold, so the scale is logarithmic.
pub fn cost_bars(report: &Report) -> Vec<Bar> {
    let length = |run: &RunReport| run.statistics.mean_evaluations.map_or(0.0, f64::ln_1p);
    let longest = report.runs.iter().map(length).fold(1.0, f64::max);
    let bars = report.runs.iter().map(|run| Bar {
        name: run.title(),
        percent: LONGEST_BAR * length(run) / longest,
        cost: decimals(run.statistics.mean_evaluations, 1),
    });
    bars.collect()
}

/// Places are in the SVG's own coordinates.
pub struct LineChart {
    pub title: &'static str,
    pub x_ticks: Vec<(f64, String)>,
    pub y_ticks: Vec<(f64, String)>,
    pub lines: Vec<ChartLine>,
}

pub struct ChartLine {
    pub label: String,
    pub color: Color,
    pub points: Vec<(f64, f64)>,
}

/// A line for each method, of `value` against σ.
pub fn against_sigma(
    methods: &[&[RunReport]],
    title: &'static str,
    value: impl Fn(&RunReport) -> Option<f64>,
) -> LineChart {
    let runs = || methods.iter().copied().flatten();
    let widest = runs().map(|run| run.sigma).fold(1e-300, f64::max);
    let highest = runs().filter_map(&value).fold(1.0, f64::max);
    let x = |sigma: f64| 50.0 + 350.0 * (sigma / widest);
    let y = |value: f64| 250.0 - 235.0 * (value / highest);
    let line = |(runs, color): (&&[RunReport], Color)| {
        let mut points: Vec<_> = runs
            .iter()
            .filter_map(|run| Some((x(run.sigma), y(value(run)?))))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        ChartLine {
            label: runs[0].label.clone(),
            color,
            points,
        }
    };
    let colors = Palette::Default.assign(&vec![None; methods.len()]);
    LineChart {
        title,
        x_ticks: ticks([0.0, widest], 4)
            .into_iter()
            .map(|(sigma, label)| (x(sigma), label))
            .collect(),
        y_ticks: ticks([0.0, highest], 5)
            .into_iter()
            .map(|(level, label)| (y(level), label))
            .collect(),
        lines: methods.iter().zip(colors).map(line).collect(),
    }
}
