//! The colours of a map of critical orbits, and the key of any method's map.

use crate::basin::{Statistics, Trap};
use crate::display::{Key, Legend, MapKey, Scale, shades};
use crate::model::{Color, Style};

/// For labels that count how many of `all` critical orbits converge. Only where all do is the cost shown.
pub fn legend_of_counts(all: usize, style: Style) -> Legend {
    let mut legend = Legend::without_labels(style);
    for (count, color) in count_colors(all, style).into_iter().enumerate() {
        legend.push(&if count == all {
            shades(color, style)
        } else {
            vec![color]
        });
    }
    legend
}

/// The colour of each number of critical orbits that converge, from none, which is black, to `all`.
fn count_colors(all: usize, style: Style) -> Vec<Color> {
    [Color::hex(0x000000)]
        .into_iter()
        .chain(style.palette.assign(&vec![None; all]).into_iter().rev())
        .collect()
}

/// That of the run with this label.
pub fn key(
    label: &str,
    statistics: &Statistics,
    traps: &[Trap],
    style: Style,
    scale: Scale,
) -> MapKey {
    let entry = |trap: &Trap| {
        Some((
            Color::parse(trap.color.as_ref()?)?,
            format!("{label}: {}", trap.caption()),
        ))
    };
    MapKey {
        shades: Key::Costs(scale),
        entries: traps
            .iter()
            .filter_map(entry)
            .chain(count_entries(label, statistics, style))
            .collect(),
        shows_solutions: statistics.critical_orbits.is_empty(),
    }
}

/// The legend of a run that follows critical points: the counts that occur.
fn count_entries(label: &str, statistics: &Statistics, style: Style) -> Vec<(Color, String)> {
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
