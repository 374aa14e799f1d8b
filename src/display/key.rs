//! What the shades and the colours of a picture mean.

use super::legend::{Legend, solution_legend};
use super::ramp::RAMP_COLORS;
use super::scale::Scale;
use crate::basin::Statistics;
use crate::method::Failure;
use crate::model::{Color, SHADES, Shading, Style};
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
            entries = solution_entries(
                solutions,
                &solution_legend(solutions, style),
                &occurring_failures(&[statistics]),
            );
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
    const LEVELS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
    let Some(ramp) = legend.ramp() else {
        let (greys, labels) = shade_bar(legend.style, scale);
        let has_shades = legend.style.shading != Shading::Flat && scale.costs[0] > 0;
        return if has_shades {
            Key::Bar("steps", greys, labels)
        } else {
            Key::None
        };
    };
    ramp.labels(scale, LEVELS)
        .map_or(Key::None, |(caption, labels)| {
            let places = LEVELS.map(|level| level * RAMP_COLORS as f64);
            Key::Bar(
                caption,
                ramp.colors(),
                places.into_iter().zip(labels).collect(),
            )
        })
}

/// A swatch's colours, and what they mean.
pub type KeyEntry = (Vec<Color>, String);

/// The solutions and the other colours of a basin map.
pub fn solution_entries(
    solutions: &[Solution],
    legend: &Legend,
    failures: &[Failure],
) -> Vec<KeyEntry> {
    let drawn: Vec<_> = (0..)
        .zip(solutions)
        .filter(|(_, solution)| solution.drawn)
        .collect();
    let mut entries: Vec<KeyEntry> = Vec::new();
    let captions = Solution::captions(solutions);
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
        .filter(|failure| failures.contains(failure));
    entries.extend(
        reasons
            .map(|failure| (vec![legend.color(failure.label(), 0)], failure.words()))
            .filter(|(color, _)| color[0] != Color::WHITE),
    );
    let has_others = drawn.len() < solutions.len();
    let white = match (legend.style.failure_reasons, has_others) {
        (false, false) => Some(meaning_of_white(failures)),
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
pub fn occurring_failures(runs: &[&Statistics]) -> Vec<Failure> {
    let occurs = |&failure: &Failure| runs.iter().any(|run| run.share_failing(failure) > 0.0);
    Failure::ALL.into_iter().filter(occurs).collect()
}
