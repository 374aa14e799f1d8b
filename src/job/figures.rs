//! Gathers the panels of a job's figures, each once, and draws the figures.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::appearance::Appearance;
use super::results::Results;
use crate::basin::{Statistics, Trap};
use crate::disk::{Folder, StagedFile};
use crate::error::Error;
use crate::method::Failure;
use crate::model::{
    Color, Evaluator, Experiment, FigurePlan, Presentation, Style, Subject, other_subjects,
};
use crate::output::{
    Key, LONGEST_PICTURE, Panel, Raster, Report, Setting, attractor_entries, contour, count_colors,
    draw, dynamics_key, histograms, pdf_of, portrait,
};
use crate::solve::zero_curves;

/// The config's figures, less the panels of methods that were left out; and if asked, one of
/// everything.
pub fn figure_plans(experiment: &Experiment, one_of_each: bool) -> Vec<FigurePlan> {
    let (runs, Presentation { figures, title, .. }) = (experiment.runs(), &experiment.presentation);
    let mut plans = figures.clone();
    let is_left_out = |name: &String| !runs.iter().any(|run| run.name == *name);
    for plan in &mut plans {
        plan.panels
            .retain(|subject| !matches!(subject, Subject::Run(name) if is_left_out(name)));
    }
    if one_of_each {
        let views = other_subjects(experiment.plane.is_some())
            .filter(|_| experiment.seeks_solutions())
            .map(|(name, subject)| -> (&str, _) { (name, subject) });
        let maps = runs
            .iter()
            .map(|run| (run.name.as_str(), Subject::Run(run.name.clone())));
        for (name, subject) in views.collect::<Vec<_>>().into_iter().rev().chain(maps) {
            plans.push(FigurePlan::single(
                &format!("figure-{name}"),
                title.clone(),
                subject,
            ));
        }
    }
    let mut taken: HashSet<_> = runs.iter().map(|run| run.name.to_lowercase()).collect();
    plans.retain(|plan| !plan.panels.is_empty() && taken.insert(plan.name.to_lowercase()));
    plans
}

/// `maps` are the runs' pictures.
pub fn stage_figures(
    results: Results,
    folder: &Folder,
    plans: &[FigurePlan],
    report: &Report,
    maps: &[&StagedFile],
) -> Result<Vec<StagedFile>, Error> {
    let (grid, backend) = (&results.experiment.grid, results.options.backend);
    let problem = &results.discovery.engine.problem;
    let wanted = |subject: &Subject| plans.iter().any(|plan| plan.panels.contains(subject));
    let mut shared = HashMap::new();
    if wanted(&Subject::Contour) {
        shared.insert(
            Subject::Contour,
            contour(&Evaluator::new(problem, backend), grid),
        );
    }
    if wanted(&Subject::Portrait) {
        shared.insert(
            Subject::Portrait,
            portrait(problem, grid, &report.solutions, backend),
        );
    }
    if wanted(&Subject::Histogram) {
        shared.insert(Subject::Histogram, histograms(report));
    }
    let stage = |plan: &FigurePlan| {
        let (mut own, mut shown) = (HashMap::new(), Vec::new());
        for (index, run) in report.runs.iter().enumerate() {
            let subject = Subject::Run(run.name.clone());
            if plan.panels.contains(&subject) {
                own.insert(
                    subject,
                    map_panel(results, index, &run.statistics, maps[index])?,
                );
                shown.push(&run.statistics);
            }
        }
        let panels: Vec<_> = plan
            .panels
            .iter()
            .filter_map(|subject| own.get(subject).or(shared.get(subject)))
            .collect();
        stage_figure(results, folder, plan, &panels, &shown)
    };
    Ok(plans
        .par_iter()
        .map(stage)
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .flatten()
        .collect())
}

pub fn map_panel(
    results: Results,
    run: usize,
    statistics: &Statistics,
    map: &StagedFile,
) -> Result<Panel, Error> {
    let plan = results.plan(run);
    let picture = map
        .reopen()
        .and_then(|file| Raster::decode(file, LONGEST_PICTURE))
        .map_err(Error::writing(&map.path))?;
    if plan.method.is_dynamics() {
        let Appearance {
            attractors, scales, ..
        } = results.appearance;
        let legend = results.appearance.legend_of(run);
        let traps = attractor_entries(attractors, statistics, legend);
        return Ok(Panel {
            traps,
            ..Panel::new(plan.caption(), picture, dynamics_key(legend, scales[run]))
        });
    }
    let radii = statistics
        .basins
        .iter()
        .filter_map(|basin| Some((basin.solution, basin.radius?)))
        .collect();
    let name = |trap: Trap| {
        Some((
            Color::parse(trap.color.as_ref()?)?,
            format!("{}: {}", plan.label, trap.caption()),
        ))
    };
    let mut traps: Vec<_> = results
        .traps(run, statistics)
        .into_iter()
        .filter_map(name)
        .collect();
    traps.extend(count_entries(
        &plan.label,
        statistics,
        results.appearance.legend.style,
    ));
    Ok(Panel {
        radii,
        traps,
        ..Panel::new(
            plan.caption(),
            picture,
            Key::Costs(results.appearance.scales[run]),
        )
    })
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

/// `shown` are the statistics of the runs in its panels.
pub fn stage_figure(
    results: Results,
    folder: &Folder,
    plan: &FigurePlan,
    panels: &[&Panel],
    shown: &[&Statistics],
) -> Result<[StagedFile; 3], Error> {
    let (grid, problem) = (&results.experiment.grid, &results.discovery.engine.problem);
    let failures = occurring_failures(shown);
    let curves = plan
        .zero_curves
        .then(|| zero_curves(problem, &grid.hull()))
        .flatten();
    let setting = Setting {
        grid,
        solutions: &results.appearance.solutions,
        legend: &results.appearance.legend,
        counts_orbits: results.experiment.follows_critical_points(),
        failures: &failures,
        curves: curves.as_ref(),
    };
    stage_drawing(folder, &plan.name, draw(plan, panels, &setting))
}

pub fn stage_drawing(
    folder: &Folder,
    name: &str,
    [svg, png]: [Vec<u8>; 2],
) -> Result<[StagedFile; 3], Error> {
    Ok([
        folder.stage_bytes(&format!("{name}.pdf"), &pdf_of(&svg))?,
        folder.stage_bytes(&format!("{name}.svg"), &svg)?,
        folder.stage_bytes(&format!("{name}.png"), &png)?,
    ])
}
