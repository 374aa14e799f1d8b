//! Renders each of several problems into a folder of its own, and compares the methods across them.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::figures::{lettering_warnings, stage_drawing};
use super::options::Options;
use super::render::{check_listed_solutions, render};

use super::writer::stage_timing;
use crate::disk::{CONFIG_FILE, Folder, leftovers};
use crate::error::Error;
use crate::model::{Experiment, FigurePlan, Subject, file_stem_of};
use crate::output::{
    Panel, ProblemReport, Raster, Report, RunReport, Setting, Stamp, comparison, draw_blocks,
    occurring_failures, own_key, page_of_problems, solution_legend, stats_csv,
};

/// A figure with more panels would not fit in the memory.
const MOST_PANELS: usize = 120;
/// The longest side, in pixels, of a map in the figure.
const LONGEST_MAP: usize = 1000;
const FIGURE: &str = "problems";

pub fn render_problems(
    experiment: &Experiment,
    path: &Path,
    options: &Options,
) -> Result<Report, Error> {
    check_listed_solutions(experiment)?;
    // A stamp has one size for all the problems.
    let has_one_size = experiment
        .problems
        .iter()
        .all(|(_, problem)| problem.picture_size() == experiment.picture_size());
    let folder = Folder::create(path)?.stamping(if has_one_size {
        Stamp::of(experiment.origin())
    } else {
        Stamp::default()
    });
    let mut problems = Vec::new();
    for (index, (name, problem)) in experiment.problems.iter().enumerate() {
        let (whole, count) = (options.clone(), experiment.problems.len() as f64);
        let own = options.clone().on_progress(move |progress| {
            whole.report_progress(progress.run, (index as f64 + progress.fraction) / count)
        });
        let folder = file_stem_of(name);
        problems.push(ProblemReport {
            report: render(problem, &[], &path.join(&folder), &own)?,
            name: name.clone(),
            folder,
        });
    }

    let named = |problem: &ProblemReport| {
        problem
            .report
            .warnings
            .iter()
            .map(|warning| format!("in `{}`, {warning}", problem.name))
            .collect::<Vec<_>>()
    };
    let mut report = Report {
        title: experiment.presentation.title.clone(),
        warnings: problems.iter().flat_map(named).collect(),
        leftovers: problems
            .iter()
            .flat_map(|problem| problem.report.leftovers.clone())
            .collect(),
        figures: Vec::new(),
        problems: Vec::new(),
        ..problems[0].report.clone()
    };
    report.problems = problems;
    let mut files = Vec::new();
    if report.all_runs().len() <= MOST_PANELS {
        files.extend(stage_drawing(
            &folder,
            FIGURE,
            figure(experiment, &report.problems, path)?,
        )?);
        report.figures.push(FIGURE.to_owned());
        report.warnings.extend(lettering_warnings(experiment));
    } else {
        report.warnings.push(format!(
            "there is no figure of all the problems, since it would have over {MOST_PANELS} panels"
        ));
    }
    files.extend(stage_timing(&folder, &report)?);
    // index.html comes last, so that its presence says the rest are there.
    let texts = [
        (CONFIG_FILE, experiment.source().text.clone()),
        ("stats.csv", stats_csv(&report)),
        ("table.md", comparison::markdown(&report)),
        ("table.tex", comparison::latex(&report)),
        ("index.html", page_of_problems(&report, experiment)),
    ];
    for (name, text) in texts {
        files.push(folder.stage_bytes(name, text.as_bytes())?);
    }
    options.check_not_cancelled()?;
    report.leftovers.extend(leftovers(path, &files));
    folder.commit(files)?;
    Ok(report)
}

/// A row for each problem, and a column for each run.
fn figure(
    experiment: &Experiment,
    reports: &[ProblemReport],
    path: &Path,
) -> Result<[Vec<u8>; 2], Error> {
    let (style, mut rows) = (experiment.presentation.style, Vec::new());
    for ProblemReport {
        name,
        folder,
        report,
    } in reports
    {
        let panel = |run: &RunReport| {
            let file = path.join(folder).join(format!("{}.png", run.name));
            let picture = File::open(&file)
                .and_then(|file| Raster::decode(BufReader::new(file), LONGEST_MAP))
                .map_err(Error::writing(&file))?;
            let (traps, key) = own_key(report, run, style);
            Ok(Panel {
                traps,
                ..Panel::new(format!("{name}: {}", run.title()), picture, key)
            })
        };
        let shown: Vec<_> = report.runs.iter().map(|run| &run.statistics).collect();
        let failures = occurring_failures(&shown);
        rows.push((
            report
                .runs
                .iter()
                .map(panel)
                .collect::<Result<Vec<_>, Error>>()?,
            solution_legend(report, style),
            failures,
        ));
    }
    let mut blocks = Vec::new();
    for (((panels, legend, failures), own), (_, problem)) in
        rows.iter().zip(reports).zip(&experiment.problems)
    {
        let (grid, counts_orbits) = (&problem.grid, problem.follows_critical_points());
        let setting = Setting {
            grid,
            solutions: &own.report.solutions,
            legend,
            counts_orbits,
            failures,
            curves: None,
        };
        blocks.push((panels.iter().collect::<Vec<_>>(), setting));
    }
    let plan = FigurePlan {
        columns: Some(rows[0].0.len()),
        ..FigurePlan::single(
            FIGURE,
            experiment.presentation.title.clone(),
            Subject::Portrait,
        )
    };
    Ok(draw_blocks(
        &plan,
        &blocks
            .iter()
            .map(|(panels, setting)| (&panels[..], setting))
            .collect::<Vec<_>>(),
    ))
}
