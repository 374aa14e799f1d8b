//! Charts with a line for each run: a statistic along a series, and the histograms of iterations.

use super::parts::Panel;
use crate::basin::IterationHistogram;
use crate::display::{Annotations, Key, Mark, Marker, Pen};
use crate::model::{Color, Palette};
use crate::output::picture::raster::Raster;
use crate::report::{Report, RunReport};

/// An axis reaches this share of its range beyond the points.
const MARGIN: f64 = 0.04;
/// A histogram ends where this share of each run's converged starts lies to its left.
const SHOWN_SHARE: f64 = 0.999;

/// The range of the values, with this share of it more at each end.
pub(super) fn padded_range(values: impl Iterator<Item = f64> + Clone, share: f64) -> [f64; 2] {
    let (low, high) = (
        values.clone().reduce(f64::min).unwrap_or(0.0),
        values.reduce(f64::max).unwrap_or(1.0),
    );
    let sizes = [high - low, high.abs(), 1.0];
    let margin = share
        * sizes
            .into_iter()
            .find(|&size| size > 1e-12 * high.abs())
            .unwrap_or(1.0);
    [low - margin, high + margin]
}

/// `axes` are the names of the horizontal and the vertical axis.
pub fn line_chart(caption: &str, axes: [&str; 2], lines: Vec<(String, Vec<[f64; 2]>)>) -> Panel {
    let [horizontal, vertical] = [0, 1].map(|axis| {
        let values = lines
            .iter()
            .flat_map(|(_, points)| points)
            .map(|point| point[axis]);
        Some((padded_range(values, MARGIN), axes[axis].to_owned()))
    });
    let colors = Palette::Default.assign(&vec![None; lines.len()]);
    let (mut annotations, mut names) = (Annotations::default(), Vec::new());
    for (color, (name, points)) in colors.into_iter().zip(lines) {
        let dot = |&at: &[f64; 2]| Mark {
            at,
            marker: Marker::Disc,
            color,
            label: String::new(),
        };
        annotations.marks.extend(points.iter().map(dot));
        annotations.lines.push((Pen::solid(color, 2.0), points));
        names.push((color, name));
    }
    Panel {
        horizontal,
        vertical,
        annotations,
        ..Panel::new(caption, blank(), Key::Names(names))
    }
}

/// The picture behind a chart.
pub(super) fn blank() -> Raster {
    Raster {
        width: 1,
        pixels: vec![Color::WHITE],
    }
}

pub fn histograms(report: &Report) -> Panel {
    let starts = report
        .grid
        .size
        .iter()
        .map(|&side| side as f64)
        .product::<f64>();
    let outline = |run: &RunReport| {
        let IterationHistogram { width, counts, .. } = &run.statistics.iteration_histogram;
        let (width, mut rest) = (
            f64::from(*width),
            SHOWN_SHARE * counts.iter().sum::<u64>() as f64,
        );
        let mut points = vec![[-0.5, 0.0]];
        for (bin, &count) in counts.iter().enumerate() {
            let [left, right] = [bin, bin + 1].map(|edge| edge as f64 * width - 0.5);
            let height = 100.0 * count as f64 / starts / width;
            points.extend([[left, height], [right, height]]);
            rest -= count as f64;
            if rest <= 0.0 {
                points.push([right, 0.0]);
                break;
            }
        }
        (run.title(), points)
    };
    let axes = ["iterations", "per cent of the starts"];
    let mut panel = line_chart(
        "Iterations to converge",
        axes,
        report.runs.iter().map(outline).collect(),
    );
    panel.annotations.marks.clear();
    panel
}
