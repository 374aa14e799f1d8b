//! The diagram of a continuation: its branches above the basins' shares, or its curves over a parameter plane.

use super::layout::{Drawing, draw_placed};
use super::lines::{blank, padded_range};
use super::parts::{Panel, Setting};
use super::shares::{Bar, shares};
use crate::display::{Annotations, Key, Legend, Mark, Marker, Pen, Swatch};
use crate::model::{Color, Experiment, FigurePlan, Shown};
use crate::report::{BifurcationKind, Branch, BranchPoint, ContinuationReport, PerParameter};

const MARGIN: f64 = 0.05;
/// The vertical axis need not show what lies beyond the stable points and the bifurcations by this many times their range.
const FURTHEST: f64 = 0.6;
const MOST_NAMED: usize = 16;
const UNSTABLE: Pen = Pen {
    is_dashed: true,
    ..Pen::solid(Color::hex(0x555555), 1.1)
};
const STABLE: Pen = Pen::solid(Color::BLACK, 1.9);

/// `plane` is the picture behind the curves of two parameters.
pub fn diagram(
    report: &ContinuationReport,
    shown: &Shown,
    plane: Option<Panel>,
    experiment: &Experiment,
) -> Drawing {
    let panels = match (&report.parameter, &report.range) {
        (PerParameter::Two(names), PerParameter::Two(ranges)) => {
            let [horizontal, vertical] = [0, 1].map(|k| Some((ranges[k], names[k].clone())));
            let panel = plane.unwrap_or_else(|| Panel::new("", blank(), Key::None));
            vec![Panel {
                horizontal,
                vertical,
                annotations: curves(report),
                caption: String::new(),
                shows_solutions: false,
                ..panel
            }]
        }
        (names, ranges) => {
            let horizontal = Some((ranges.all()[0], names.all()[0].clone()));
            let panels = [Some(branches(report, shown)), basins(report)]
                .into_iter()
                .flatten();
            panels
                .map(|panel| Panel {
                    horizontal: horizontal.clone(),
                    ..panel
                })
                .collect()
        }
    };
    let plan = FigurePlan {
        columns: Some(1),
        ..experiment.presentation.chart("diagram")
    };
    let legend = Legend::new(&[], experiment.presentation.style);
    draw_placed(
        &plan,
        &[(
            &Vec::from_iter(&panels),
            &Setting::new(&experiment.grid, &[], &legend),
        )],
    )
}

/// The values that a point has on the vertical axis. Each makes a line of its own.
fn heights(point: &BranchPoint, shown: &Shown) -> Vec<f64> {
    let of = |k: usize| match point.low.as_ref().zip(point.high.as_ref()) {
        Some((low, high)) => vec![low[k], high[k]],
        None => point.points.iter().map(|own| own[k]).collect(),
    };
    match shown {
        &Shown::Variable(k) => of(k),
        &Shown::Amplitude(k) => vec![
            0.5 * (of(k).into_iter().fold(f64::MIN, f64::max)
                - of(k).into_iter().fold(f64::MAX, f64::min)),
        ],
        Shown::Observable(name) => vec![point.observables.get(name).copied().unwrap_or(f64::NAN)],
        Shown::Norm => vec![
            (0..point.points[0].len())
                .flat_map(of)
                .fold(0.0, |largest, x| x.abs().max(largest)),
        ],
        Shown::Period => vec![point.time.unwrap_or(point.points.len() as f64)],
    }
}

fn marker_of(kind: BifurcationKind) -> (Marker, Color) {
    match kind {
        BifurcationKind::Fold | BifurcationKind::Cusp => (Marker::Triangle, Color::WHITE),
        BifurcationKind::Flip => (Marker::Diamond, Color::WHITE),
        BifurcationKind::Hopf | BifurcationKind::Torus => (Marker::Disc, Color::WHITE),
        BifurcationKind::Branch | BifurcationKind::BogdanovTakens => (Marker::Square, Color::WHITE),
    }
}

fn mark(all: &mut Annotations, report: &ContinuationReport, index: usize, at: [f64; 2]) {
    let kind = report.bifurcations[index].kind;
    let (marker, color) = marker_of(kind);
    all.marks.push(Mark {
        at,
        marker,
        color,
        label: format!("{}{index}", kind.initials()),
    });
    all.explain(
        Swatch::Marker(marker, color),
        &format!("{}: {}", kind.initials(), kind.name()),
    );
}

fn add_branch(all: &mut Annotations, report: &ContinuationReport, branch: &Branch, shown: &Shown) {
    // A bifurcation has no stability of its own.
    let pen_of = |pair: &[BranchPoint]| {
        let own = pair
            .iter()
            .find(|point| point.bifurcation.is_none())
            .unwrap_or(&pair[0]);
        let color = own
            .track
            .and_then(|track| Color::parse(&report.basin_of(track)?.color));
        if own.stable == Some(false) {
            UNSTABLE
        } else {
            Pen {
                color: color
                    .filter(|&color| color != Color::WHITE)
                    .unwrap_or(STABLE.color),
                ..STABLE
            }
        }
    };
    let (pairs, heights): (Vec<_>, Vec<_>) = (
        branch.points.windows(2).enumerate().collect(),
        branch
            .points
            .iter()
            .map(|point| heights(point, shown))
            .collect(),
    );
    for stretch in pairs.chunk_by(|a, b| pen_of(a.1) == pen_of(b.1)) {
        let (pen, points) = (
            pen_of(stretch[0].1),
            stretch[0].0..=stretch[0].0 + stretch.len(),
        );
        let line = |k: usize| {
            points
                .clone()
                .map(|at| [branch.points[at].parameter, heights[at][k]])
                .collect::<Vec<_>>()
        };
        for places in (0..heights[0].len()).map(line) {
            all.lines.extend(
                places
                    .split(|at| !at[1].is_finite())
                    .map(|piece| (pen, piece.to_vec())),
            );
        }
        match stretch[0].1.iter().find_map(|point| point.stable) {
            Some(true) => all.explain(Swatch::Line(STABLE), "stable"),
            Some(false) => all.explain(Swatch::Line(UNSTABLE), "unstable"),
            None => {}
        }
    }
}

fn branches(report: &ContinuationReport, shown: &Shown) -> Panel {
    let mut all = Annotations::default();
    let is_shown = |branch: &&Branch| {
        !matches!(shown, Shown::Period)
            || branch.period.is_some()
            || branch.points[0].time.is_some()
    };
    report
        .branches
        .iter()
        .filter(is_shown)
        .for_each(|branch| add_branch(&mut all, report, branch, shown));
    all.lines.sort_by_key(|(pen, _)| !pen.is_dashed);
    for (index, bifurcation) in report.bifurcations.iter().enumerate() {
        let (value, branch) = (
            bifurcation.parameter.all()[0],
            &report.branches[bifurcation.branch],
        );
        let miss = |point: &&BranchPoint| {
            (
                point.bifurcation != Some(index),
                (point.parameter - value).abs().to_bits(),
            )
        };
        let own = branch
            .points
            .iter()
            .min_by_key(miss)
            .filter(|_| is_shown(&branch));
        if let Some(height) = own.and_then(|point| {
            heights(point, shown)
                .into_iter()
                .filter(|x| x.is_finite())
                .reduce(f64::max)
        }) {
            mark(&mut all, report, index, [value, height]);
        }
    }
    let on_lines = |is_meant: fn(&Pen) -> bool| {
        all.lines
            .iter()
            .filter(move |(pen, _)| is_meant(pen))
            .flat_map(|(_, points)| points)
            .map(|at| at[1])
    };
    let has_stability = all
        .legend
        .iter()
        .any(|(swatch, _)| *swatch == Swatch::Line(STABLE));
    let core = on_lines(|pen| !pen.is_dashed)
        .filter(|_| has_stability)
        .chain(all.marks.iter().map(|mark| mark.at[1]));
    let [low, high] = if core.clone().any(|x| Some(x) != core.clone().next()) {
        padded_range(core, FURTHEST)
    } else {
        [f64::MIN, f64::MAX]
    };
    let range = padded_range(
        on_lines(|_| true).filter(|x| (low..=high).contains(x)),
        MARGIN,
    );
    let name = match shown {
        &Shown::Variable(k) => report.variables[k].clone(),
        &Shown::Amplitude(k) => format!("amplitude of {}", report.variables[k]),
        Shown::Observable(name) => format!("mean of {name}"),
        Shown::Norm => "largest coordinate".to_owned(),
        Shown::Period => "period".to_owned(),
    };
    Panel {
        vertical: Some((range, name)),
        annotations: all,
        ..Panel::new("Branches", blank(), Key::None)
    }
}

fn basins(report: &ContinuationReport) -> Option<Panel> {
    let color = |text: &str| Color::parse(text).unwrap_or(Color::WHITE);
    let bar = |frame: &crate::report::ShareFrame| {
        let mut basins: Vec<_> = frame.basins.iter().collect();
        basins.sort_by_key(|basin| basin.track);
        Bar {
            place: frame.parameter,
            parts: basins
                .iter()
                .map(|basin| (color(&basin.color), basin.share))
                .collect(),
            samples: frame
                .basins
                .iter()
                .any(|basin| basin.standard_error.is_some())
                .then_some(frame.starts),
        }
    };
    let bars: Vec<_> = report.frames.iter().map(bar).collect();
    let mut names: Vec<_> = Vec::new();
    for basin in report.frames.iter().flat_map(|frame| &frame.basins) {
        let entry = (color(&basin.color), basin.name.clone());
        if names.len() < MOST_NAMED && !names.contains(&entry) {
            names.push(entry);
        }
    }
    let under = report
        .method
        .as_ref()
        .map(|method| format!(", under {method}"));
    let caption = format!(
        "The basins' shares of the {}{}",
        report.shares_of,
        under.unwrap_or_default()
    );
    (!bars.is_empty()).then(|| Panel {
        aspect: Some(0.35),
        ..shares(caption, &bars, names, Some(report.range.all()[0])).0
    })
}

fn curves(report: &ContinuationReport) -> Annotations {
    let mut all = Annotations::default();
    for curve in &report.curves {
        let (color, is_dashed) = match curve.kind {
            BifurcationKind::Fold => (Color::BLACK, false),
            BifurcationKind::Flip => (Color::BLACK, true),
            BifurcationKind::Hopf => (Color::WHITE, false),
            _ => (Color::WHITE, true),
        };
        let pen = Pen {
            color,
            width: 1.6,
            is_dashed,
            has_rim: true,
        };
        all.lines.push((
            pen,
            curve.points.iter().map(|point| point.parameter).collect(),
        ));
        all.explain(Swatch::Line(pen), curve.kind.name());
    }
    for (index, bifurcation) in report.bifurcations.iter().enumerate() {
        mark(
            &mut all,
            report,
            index,
            [0, 1].map(|k| bifurcation.parameter.all()[k]),
        );
    }
    all
}
