//! Legends: what a panel's shades mean, and which colour is which solution.

use super::canvas::{Anchor, Canvas, Frame};
use super::panel::{CURVE_COLORS, UNCERTIFIED};
use super::parts::{Key, Setting};
use crate::basin::Statistics;
use crate::dynamics::Attractor;
use crate::method::Failure;
use crate::model::{Color, Coloring, SHADES, Shading, Style};
use crate::output::picture::legend::{Legend, Scale, count_colors};
use crate::output::picture::ramp::{RAMP_COLORS, Ramp};
use crate::solve::{Curve, Solution};
use crate::text::{cost_ranges, significant};

const TEXT: f64 = 12.0;
const ROW: f64 = 20.0;
const SOLUTIONS_LISTED: usize = 24;
const ATTRACTORS_LISTED: usize = 14;

/// The height that [`draw_key`] takes.
pub(super) const KEY_HEIGHT: f64 = 36.0;

/// A quantity's name, its colours, and some of its values, each after so many colours.
pub type Bar = (&'static str, Vec<Color>, Vec<(f64, String)>);

/// `None` if the key is no bar of colours.
pub fn key_bar(key: &Key, style: Style) -> Option<Bar> {
    Some(match key {
        Key::Costs(scale) if style.shading != Shading::Flat => {
            let (greys, labels) = shade_bar(style, *scale);
            ("evaluations", greys, labels)
        }
        Key::Bar(name, colors, labels) => (*name, colors.clone(), labels.clone()),
        Key::Levels(colors, levels) => {
            let labels = (1..)
                .zip(levels)
                .skip(1)
                .step_by(5)
                .map(|(edge, &level)| (f64::from(edge), significant(level)));
            ("objective", colors.clone(), labels.collect())
        }
        _ => return None,
    })
}

/// A bar below a panel, as wide as `frame`.
pub(super) fn draw_key(canvas: &mut Canvas, frame: Frame, key: &Key, setting: &Setting) {
    let Some((name, colors, labels)) = key_bar(key, setting.legend.style) else {
        return;
    };
    let bar = Frame {
        left: frame.left + 84.0,
        width: frame.width - 84.0,
        height: 11.0,
        ..frame
    };
    let cell = bar.width / colors.len() as f64;
    canvas.text(name, [frame.left, bar.bottom() - 1.0], TEXT, Anchor::Start);
    (0..).zip(colors).for_each(|(k, color)| {
        canvas.fill(
            Frame {
                left: bar.left + f64::from(k) * cell,
                width: cell,
                ..bar
            },
            color,
        )
    });
    canvas.outline(bar);
    for (position, label) in labels {
        let size = canvas.fitting(&label, TEXT, bar.width / 5.2);
        canvas.text(
            &label,
            [bar.left + position * cell, bar.bottom() + 15.0],
            size,
            Anchor::Middle,
        );
    }
}

/// The shades in grey, and the costs of each.
fn shade_bar(style: Style, scale: Scale) -> (Vec<Color>, Vec<(f64, String)>) {
    let grey = |shade: usize| {
        style
            .palette
            .shade(Color::hex(0x909090), shade as f64 / (SHADES - 1) as f64)
    };
    let labels = (0..)
        .zip(cost_ranges(&scale.0))
        .map(|(shade, range)| (f64::from(shade) + 0.5, range));
    ((0..SHADES).map(grey).collect(), labels.collect())
}

/// What the shades or the ramp of a map of `dynamics` mean.
pub fn dynamics_key(legend: &Legend, scale: Scale) -> Key {
    let Some(ramp) = legend.ramp() else {
        let (greys, labels) = shade_bar(legend.style, scale);
        let has_shades = legend.style.shading != Shading::Flat && scale.0[0] > 0;
        return if has_shades {
            Key::Bar("steps", greys, labels)
        } else {
            Key::None
        };
    };
    let label = |level: f64| {
        let value = ramp.value(scale.0, level);
        (
            level * RAMP_COLORS as f64,
            if matches!(ramp, Ramp::Time(_)) {
                format!("{value:.0}")
            } else {
                significant(value)
            },
        )
    };
    let name = if matches!(ramp, Ramp::Time(_)) {
        "escape time"
    } else {
        "exponent"
    };
    Key::Bar(
        name,
        ramp.colors(),
        [0.1, 0.3, 0.5, 0.7, 0.9].map(label).to_vec(),
    )
}

/// The attractors that a map of `dynamics` shows in colours of their own, and its failures.
pub fn attractor_entries(
    attractors: &[Attractor],
    statistics: &Statistics,
    legend: &Legend,
) -> Vec<(Color, String)> {
    let occurring = statistics
        .largest_attractors(ATTRACTORS_LISTED)
        .into_iter()
        .filter(|&label| statistics.attractors[label].share > 0.0);
    let named = occurring.map(|label| (label as i32, attractors[label].caption()));
    let failures = [
        (Failure::Budget, "not settled"),
        (Failure::NotFinite, "not finite"),
    ]
    .into_iter();
    let failed = failures
        .filter(|&(failure, _)| statistics.share_failing(failure) > 0.0)
        .map(|(failure, name)| (failure.label(), name.to_owned()));
    let mut entries: Vec<_> = named
        .chain(failed)
        .filter(|&(label, _)| !legend.has_a_ramp(label))
        .map(|(label, name)| (legend.color(label, SHADES / 2), name))
        .collect();
    if legend.style.coloring == Coloring::Escape {
        entries.retain(|&(color, _)| color != Color::BLACK);
        entries.push((Color::BLACK, "no escape".to_owned()));
    }
    entries
}

/// A swatch's colours, and what they mean.
type Entry = (Vec<Color>, String);

pub(super) fn curve_entries(curves: &[Curve; 2]) -> Vec<Entry> {
    let mut entries: Vec<_> = CURVE_COLORS
        .iter()
        .zip(["F₁ = 0", "F₂ = 0"])
        .map(|(&color, name)| (vec![color], name.to_owned()))
        .collect();
    let is_certified = curves.iter().all(|curve| curve.uncertified.is_empty());
    entries.extend(
        (!is_certified).then(|| (vec![UNCERTIFIED], "shape not certified here".to_owned())),
    );
    entries
}

/// The solutions and the other colours of a basin map.
pub fn solution_entries(setting: &Setting) -> Vec<Entry> {
    let legend = setting.legend;
    let drawn: Vec<_> = (0..)
        .zip(setting.solutions)
        .filter(|(_, solution)| solution.drawn)
        .collect();
    let mut entries: Vec<Entry> = Vec::new();
    let captions = Solution::captions(setting.solutions);
    for &(label, _) in drawn.iter().take(SOLUTIONS_LISTED) {
        entries.push((
            (0..SHADES)
                .map(|shade| legend.color(label, shade))
                .collect(),
            captions[label as usize].clone(),
        ));
    }
    if drawn.len() > SOLUTIONS_LISTED {
        entries.push((
            Vec::new(),
            format!("and {} more", drawn.len() - SOLUTIONS_LISTED),
        ));
    }
    let reasons = Failure::ALL
        .into_iter()
        .filter(|failure| setting.failures.contains(failure));
    entries.extend(
        reasons
            .map(|failure| (vec![legend.color(failure.label(), 0)], failure.words()))
            .filter(|(color, _)| color[0] != Color::WHITE),
    );
    let has_others = drawn.len() < setting.solutions.len();
    let white = match (legend.style.failure_reasons, has_others) {
        (false, false) => Some(meaning_of_white(setting.failures)),
        (false, true) => Some("none of these"),
        (true, true) => Some("another solution"),
        (true, false) => None,
    };
    entries.extend(white.map(|meaning| (vec![Color::WHITE], meaning.to_owned())));
    entries
}

/// A run that ends at a saddle has converged, though to no solution.
fn meaning_of_white(failures: &[Failure]) -> &'static str {
    let is_another = |failure: &Failure| ![Failure::Saddle, Failure::Unlisted].contains(failure);
    match (
        failures.contains(&Failure::Saddle),
        failures.iter().any(is_another),
    ) {
        (true, true) => "saddle, maximum or no convergence",
        (true, false) => "a saddle or a maximum",
        (false, _) => "no convergence",
    }
}

/// Lists them in rows within `frame`. Returns the height taken.
pub(super) fn draw_entries(canvas: &mut Canvas, frame: Frame, entries: &[Entry]) -> f64 {
    let widest = entries
        .iter()
        .map(|(_, text)| canvas.width_of(text, TEXT))
        .fold(0.0, f64::max);
    let columns = ((frame.width / (widest + 64.0)) as usize).max(1);
    let width = frame.width / columns as f64;
    for (index, (colors, text)) in entries.iter().enumerate() {
        let (left, top) = (
            frame.left + (index % columns) as f64 * width,
            frame.top + (index / columns) as f64 * ROW,
        );
        let (swatch, cell) = (
            Frame {
                left,
                top,
                width: 45.0,
                height: 12.0,
            },
            45.0 / colors.len() as f64,
        );
        (0..).zip(colors).for_each(|(k, &color)| {
            canvas.fill(
                Frame {
                    left: left + f64::from(k) * cell,
                    width: cell,
                    ..swatch
                },
                color,
            )
        });
        if !colors.is_empty() {
            canvas.outline(swatch);
        }
        canvas.text(
            text,
            [swatch.right() + 7.0, top + 10.5],
            canvas.fitting(text, TEXT, width - 54.0),
            Anchor::Start,
        );
    }
    entries.len().div_ceil(columns) as f64 * ROW
}

/// The legend of a run that follows critical points: the counts that occur.
pub fn count_entries(label: &str, statistics: &Statistics, style: Style) -> Vec<(Color, String)> {
    let all = statistics.critical_orbits.len().saturating_sub(1);
    let counts = count_colors(all, style)
        .into_iter()
        .zip(&statistics.critical_orbits)
        .enumerate()
        .rev();
    let entry = |(count, (color, _))| {
        (
            color,
            format!("{label}: {count} of {all} critical orbits converge"),
        )
    };
    counts
        .filter(|(_, (_, share))| **share > 0.0)
        .map(entry)
        .collect()
}

/// The reasons for which any of these runs fails.
pub fn occurring_failures(runs: &[&Statistics]) -> Vec<Failure> {
    let occurs = |&failure: &Failure| runs.iter().any(|run| run.share_failing(failure) > 0.0);
    Failure::ALL.into_iter().filter(occurs).collect()
}
