//! What the colours of a finished map mean, from its report alone.

use super::key::{
    Bar, attractor_entries, count_entries, dynamics_key, key_bar, occurring_failures,
    solution_entries,
};
use super::parts::{Key, Setting};
use crate::model::{Color, Coloring, Experiment, Style};
use crate::output::picture::legend::{Legend, Scale};
use crate::output::report::render::{Report, RunReport};

pub fn solution_legend(report: &Report, style: Style) -> Legend {
    let colors: Vec<_> = report
        .solutions
        .iter()
        .map(|solution| Color::parse(&solution.color).unwrap_or(Color::WHITE))
        .collect();
    Legend::new(&colors, style)
}

/// The colours that are no solution's, with their captions; and what the shades mean.
pub fn own_key(report: &Report, run: &RunReport, style: Style) -> (Vec<(Color, String)>, Key) {
    let limit = |shade: usize| run.shade_limits.get(shade).copied().unwrap_or(0);
    let scale = Scale(std::array::from_fn(limit));
    if !run.is_dynamics() {
        let counts = count_entries(&run.label, &run.statistics, style);
        return (counts, Key::Costs(scale));
    }
    // A report lacks the scale of the exponents, which only the run's own figure shows.
    let exponent_scale = report.grid.parameters.as_ref().map(|_| 1.0);
    let legend = Legend::of_attractors(&report.attractors, style, exponent_scale);
    let key = if style.coloring == Coloring::Exponent {
        Key::None
    } else {
        dynamics_key(&legend, scale)
    };
    (
        attractor_entries(&report.attractors, &run.statistics, &legend),
        key,
    )
}

/// The whole legend of one run's map, for a page, or a plot that another library draws.
pub fn stored_legend(
    experiment: &Experiment,
    report: &Report,
    run: &RunReport,
) -> (Vec<(Color, String)>, Option<Bar>) {
    let style = experiment.presentation.style;
    let (mut entries, key) = own_key(report, run, style);
    if !run.is_dynamics() && run.statistics.critical_orbits.is_empty() {
        let legend = solution_legend(report, style);
        let setting = Setting {
            failures: &occurring_failures(&[&run.statistics]),
            ..Setting::new(&experiment.grid, &report.solutions, &legend)
        };
        let middle = |shades: Vec<Color>| *shades.get(shades.len() / 2).unwrap_or(&Color::WHITE);
        let solutions = solution_entries(&setting).into_iter();
        entries.extend(solutions.map(|(shades, caption)| (middle(shades), caption)));
        let traps = run.traps.iter();
        entries.extend(
            traps.filter_map(|trap| Some((Color::parse(trap.color.as_ref()?)?, trap.caption()))),
        );
    }
    (entries, key_bar(&key, style))
}
