//! Gathers the panels of a job's figures, each once, and draws the figures.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::results::Results;
use super::single_start::SingleStart;
use crate::basin::Statistics;
use crate::disk::{Folder, StagedFile};
use crate::display::{Annotations, solution_legend};
use crate::error::Error;
use crate::model::{Experiment, FigurePlan, Presentation, Subject, other_subjects};
use crate::output::{
    LONGEST_PICTURE, Panel, Raster, Setting, contour, draw, graph, histograms, in_each_format,
    portrait, undrawable, unknown_commands,
};
use crate::report::Report;
use crate::solve::zero_curves;
use crate::system::Evaluator;
use crate::text::without_controls;

/// The config's figures, less the panels of methods that were left out; and if asked, one of
/// everything.
pub fn figure_plans(
    experiment: &Experiment,
    one_of_each: bool,
    of_boundaries: bool,
) -> Vec<FigurePlan> {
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
    let follows_orbits = runs.iter().find(|run| run.method.follows_orbits());
    if let Some(run) = follows_orbits.or(runs.first()).filter(|_| of_boundaries) {
        plans.push(FigurePlan::single(
            "boundaries",
            title.clone(),
            Subject::Run(run.name.clone()),
        ));
    }
    let mut taken: HashSet<_> = runs.iter().map(|run| run.name.to_lowercase()).collect();
    plans.retain(|plan| !plan.panels.is_empty() && taken.insert(plan.name.to_lowercase()));
    plans
}

/// One for each of the user's texts that figures cannot letter.
pub fn lettering_warnings(experiment: &Experiment) -> Vec<String> {
    let Presentation { title, figures, .. } = &experiment.presentation;
    let mut texts: Vec<&String> = title
        .iter()
        .chain(figures.iter().flat_map(|plan| &plan.title))
        .collect();
    texts.extend(figures.iter().flat_map(|plan| plan.look.texts()));
    texts.extend(experiment.problems.iter().map(|(name, _)| name));
    texts.extend(experiment.sweep.iter().map(|sweep| &sweep.name));
    let problems = experiment.problems.iter().map(|(_, problem)| problem);
    for own in problems.chain([experiment]) {
        let hints = own.listing.hints.iter().chain(&own.listing.attractors);
        texts.extend(own.methods.iter().map(|entry| &entry.label));
        texts.extend(hints.flat_map(|hint| &hint.name));
        texts.extend(own.grid.names.iter().chain(&own.problem.exits.names));
    }
    let mut seen = HashSet::new();
    texts.retain(|text| seen.insert(*text));
    let warning = |text: &String| {
        let wrong = Some(undrawable(text) + &unknown_commands(text).concat())
            .filter(|wrong| !wrong.is_empty())?;
        let text = without_controls(text);
        Some(format!(
            "the figures' font cannot draw `{wrong}` in `{text}`"
        ))
    };
    texts.into_iter().filter_map(warning).collect()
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
    let problem = &results.studies.engine.problem;
    let wanted = |subject: &Subject| plans.iter().any(|plan| plan.panels.contains(subject));
    let mut shared = HashMap::new();
    if wanted(&Subject::Contour) {
        shared.insert(
            Subject::Contour,
            contour(
                &Evaluator::new(problem, backend),
                grid,
                results.experiment.presentation.style.palette,
            ),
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
                let mut panel = map_panel(results, index, &run.statistics, maps[index])?;
                // Among saddles and sources, an attracting point is a sink.
                let boundaries = Annotations::of_boundaries(report, grid);
                if !boundaries.legend.is_empty() {
                    panel.annotations = boundaries;
                }
                own.insert(subject, panel);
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
    let picture = map
        .reopen()
        .and_then(|file| Raster::decode(file, LONGEST_PICTURE))
        .map_err(Error::writing(&map.path))?;
    Ok(panel_of(results, run, statistics, picture))
}

/// If the problem has a graph to draw them on: those of a start whose run is short and stays in view, if one is found.
fn sample_iterates(results: Results, run: usize) -> Option<Vec<Vec<f64>>> {
    const PLACES: [f64; 8] = [0.87, 0.13, 0.77, 0.23, 0.67, 0.33, 0.57, 0.43];
    const SHORT: usize = 12;
    const MOST_STEPS: usize = 24;
    let Experiment { grid, problem, .. } = results.experiment;
    if !grid.is_strip()
        || grid.is_deep()
        || grid.is_parametric
        || grid.chart.is_some()
        || problem.is_flow()
    {
        return None;
    }
    let from = |place: f64| {
        let start = SingleStart::new(
            grid,
            grid.point(grid.x[0] + place * (grid.x[1] - grid.x[0]), 0.0),
        );
        let (ends, _) = start.run(results).ok()?;
        Some(
            start
                .traces(results, &ends, MOST_STEPS)
                .swap_remove(run)
                .points,
        )
    };
    let is_clear = |points: &Vec<Vec<f64>>| {
        points.len() <= SHORT
            && points
                .iter()
                .all(|point| (grid.x[0]..=grid.x[1]).contains(&point[0]))
    };
    let mut runs = PLACES.into_iter().filter_map(from);
    let first = runs.next()?;
    if is_clear(&first) {
        return Some(first);
    }
    runs.find(is_clear).or(Some(first))
}

/// The graph of a problem in one variable, with these iterates of a run.
pub fn graph_of(results: Results, run: usize, iterates: &[Vec<f64>]) -> Box<Panel> {
    let (problem, grid) = (&results.studies.engine.problem, &results.experiment.grid);
    let iterates: Vec<_> = iterates.iter().map(|point| point[0]).collect();
    Box::new(graph(
        problem,
        grid,
        results.options.backend,
        &iterates,
        results.plan(run).method.follows_orbits(),
    ))
}

/// A run's picture with its key.
pub fn panel_of(results: Results, run: usize, statistics: &Statistics, picture: Raster) -> Panel {
    let radii = statistics
        .basins
        .iter()
        .filter_map(|basin| Some((basin.solution, basin.radius?)));
    Panel {
        radii: radii.collect(),
        annotations: Annotations::of_attractors(&results.drawn_sets(run), &results.experiment.grid),
        above: sample_iterates(results, run).map(|iterates| graph_of(results, run, &iterates)),
        ..Panel::of_map(
            results.plan(run).caption(),
            picture,
            results.key(run, statistics),
        )
    }
}

pub fn stage_figure(
    results: Results,
    folder: &Folder,
    plan: &FigurePlan,
    panels: &[&Panel],
    shown: &[&Statistics],
) -> Result<Vec<StagedFile>, Error> {
    stage_drawing(
        folder,
        &plan.name,
        draw_figure(results, plan, panels, shown),
    )
}

/// Its SVG. `shown` are the statistics of the runs in its panels.
pub fn draw_figure(
    results: Results,
    plan: &FigurePlan,
    panels: &[&Panel],
    shown: &[&Statistics],
) -> Vec<u8> {
    let (grid, problem) = (&results.experiment.grid, &results.studies.engine.problem);
    let curves = plan
        .zero_curves
        .then(|| zero_curves(problem, &grid.hull()))
        .flatten();
    let solutions = results.studies.marks().solutions;
    let setting = Setting {
        grid,
        solutions,
        legend: &solution_legend(solutions, results.experiment.presentation.style),
        runs: shown,
        curves: curves.as_ref(),
    };
    draw(plan, panels, &setting)
}

/// The file that a page shows comes last.
pub fn stage_drawing(folder: &Folder, name: &str, svg: Vec<u8>) -> Result<Vec<StagedFile>, Error> {
    in_each_format(svg)
        .into_iter()
        .map(|(extension, bytes)| folder.stage_bytes(&format!("{name}.{extension}"), &bytes))
        .collect()
}
