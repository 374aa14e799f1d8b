//! What the shades and the colours of a picture mean.

use std::collections::BTreeMap;

use super::legend::{Legend, solution_legend};
use super::ramp::{RAMP_COLORS, Ramp};
use super::scale::Scale;
use crate::basin::Statistics;
use crate::method::Failure;
use crate::model::{Color, Coloring, SHADES, Shading, Style};
use crate::solve::Solution;
use crate::text::{cost_ranges, significant};

const SOLUTIONS_LISTED: usize = 24;

/// What a panel's colours mean.
pub enum Key {
    None,
    Costs(Scale),
    /// The colour of each band, and the values between them.
    Levels(Vec<Color>, Vec<f64>),
    /// A quantity's name, its colours, and some of its values, each after so many colours.
    Bar(&'static str, Vec<Color>, Vec<(f64, String)>),
    /// Each colour with its meaning.
    Names(Vec<(Color, String)>),
}

/// The key of one run's map.
pub struct MapKey {
    pub shades: Key,
    /// The colours that are no solution's, each with its meaning.
    pub entries: Vec<(Color, String)>,
    /// Whether the map has the colours of the solutions too.
    pub shows_solutions: bool,
}

impl MapKey {
    /// With those of the solutions and of the failures, if the map shows them.
    pub fn all_entries(
        &self,
        solutions: &[Solution],
        statistics: &Statistics,
        style: Style,
    ) -> Vec<KeyEntry> {
        let mut entries = Vec::new();
        if self.shows_solutions {
            entries =
                solution_entries(solutions, &solution_legend(solutions, style), &[statistics]);
        }
        entries.extend(
            self.entries
                .iter()
                .map(|(color, caption)| (vec![*color], caption.clone())),
        );
        entries
    }
}

/// A quantity's name, its colours, and some of its values, each after so many colours.
pub type Bar = (&'static str, Vec<Color>, Vec<(f64, String)>);

/// `None` if the key is no bar of colours.
pub fn key_bar(key: &Key, style: Style) -> Option<Bar> {
    Some(match key {
        Key::Costs(scale) if style.coloring == Coloring::Iterations => {
            ramp_bar(Ramp::of_iterations(style)?, *scale)?
        }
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

/// The shades in grey, and the costs of each.
fn shade_bar(style: Style, scale: Scale) -> (Vec<Color>, Vec<(f64, String)>) {
    let grey = |shade: usize| {
        style
            .palette
            .shade(Color::hex(0x909090), shade as f64 / (SHADES - 1) as f64)
    };
    let labels = (0..)
        .zip(cost_ranges(&scale.costs))
        .map(|(shade, range)| (f64::from(shade) + 0.5, range));
    ((0..SHADES).map(grey).collect(), labels.collect())
}

/// What the ramp of a map of orbits means, or else its shades of steps.
pub fn ramp_key(legend: &Legend, scale: Scale) -> Key {
    let Some(ramp) = legend.ramp() else {
        let (greys, labels) = shade_bar(legend.style, scale);
        let has_shades = legend.style.shading != Shading::Flat && scale.costs[0] > 0;
        return if has_shades {
            Key::Bar("steps", greys, labels)
        } else {
            Key::None
        };
    };
    ramp_bar(ramp, scale).map_or(Key::None, |(caption, colors, labels)| {
        Key::Bar(caption, colors, labels)
    })
}

fn ramp_bar(ramp: Ramp, scale: Scale) -> Option<Bar> {
    const LEVELS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
    let ((caption, labels), places) = (
        ramp.labels(scale, LEVELS)?,
        LEVELS.map(|level| level * RAMP_COLORS as f64),
    );
    Some((
        caption,
        ramp.colors(),
        places.into_iter().zip(labels).collect(),
    ))
}

/// A swatch's colours, and what they mean.
pub type KeyEntry = (Vec<Color>, String);

/// A caption, and if the style asks for it the share of its basin.
pub fn with_share(caption: String, share: f64, style: Style) -> String {
    match (100.0 * share).round() {
        _ if !style.shows_shares => caption,
        0.0 => format!("{caption}: < 1%"),
        percent => format!("{caption}: {percent}%"),
    }
}

/// The solutions and the other colours that the maps of these runs have.
pub fn solution_entries(
    solutions: &[Solution],
    legend: &Legend,
    runs: &[&Statistics],
) -> Vec<KeyEntry> {
    let basins = runs
        .iter()
        .flat_map(|run| &run.basins)
        .filter(|basin| basin.share > 0.0);
    let shares: BTreeMap<_, _> = basins
        .map(|basin| (basin.solution as i32, basin.share))
        .collect();
    let drawn: Vec<_> = shares
        .into_iter()
        .filter(|&(label, _)| !legend.has_a_ramp(label))
        .collect();
    let failures = &occurring_failures(runs);
    let style = Style {
        shows_shares: legend.style.shows_shares && runs.len() == 1,
        ..legend.style
    };
    let mut entries: Vec<KeyEntry> = Vec::new();
    let captions = Solution::captions_in(solutions, style.is_complex);
    for &(label, share) in drawn.iter().take(SOLUTIONS_LISTED) {
        entries.push((
            (0..SHADES)
                .map(|shade| legend.color(label, shade))
                .collect(),
            with_share(captions[label as usize].clone(), share, style),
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
        .filter(|failure| failures.contains(failure));
    entries.extend(
        reasons
            .map(|failure| (vec![legend.color(failure.label(), 0)], failure.words()))
            .filter(|(color, _)| color[0] != Color::WHITE),
    );
    let has_others = runs.iter().any(|run| run.undrawn > 0.0);
    let white = match (legend.style.failure_reasons, has_others) {
        (false, false) => failures
            .iter()
            .any(|&own| own != Failure::Unlisted)
            .then(|| meaning_of_white(failures)),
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

/// The reasons for which any of these runs fails.
fn occurring_failures(runs: &[&Statistics]) -> Vec<Failure> {
    let occurs = |&failure: &Failure| runs.iter().any(|run| run.share_failing(failure) > 0.0);
    Failure::ALL.into_iter().filter(occurs).collect()
}
