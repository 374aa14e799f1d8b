//! Renders each of several problems into a folder of its own, and compares the methods across them.

use std::path::Path;
use std::time::Instant;

use super::figures::{lettering_warnings, stage_drawing};
use super::staging::{StagedRender, check_with_analyses, stage_render};
use super::writer::stage_timing;
use crate::disk::{CONFIG_FILE, Folder, StagedFile, commit_together, leftovers};
use crate::display::solution_legend;
use crate::error::Error;
use crate::job::options::Options;
use crate::model::{Experiment, FigurePlan, Subject, file_stem_of};
use crate::output::{
    Panel, Raster, Setting, Stamp, comparison, draw_blocks, page_of_problems, stats_csv,
};
use crate::report::{ProblemReport, Report, RunReport};
use crate::supervision::{announce, check_not_stopped};

/// A figure with more panels would not fit in the memory.
const MOST_PANELS: usize = 120;
/// More problems than this are shared among several figures, each with the rows that fill a page.
const MOST_ROWS: usize = 8;
const ROWS_OF_A_PAGE: usize = 3;
/// The longest side, in pixels, of a map in the figure.
const LONGEST_MAP: usize = 1000;
const FIGURE: &str = "problems";

pub fn render_problems(
    experiment: &Experiment,
    path: &Path,
    options: &Options,
) -> Result<Report, Error> {
    check_with_analyses(experiment)?;
    // A stamp has one size for all the problems.
    let has_one_size = experiment
        .problems
        .iter()
        .all(|(_, problem)| problem.picture_size() == experiment.picture_size());
    let folder = Folder::on(options.shelf.as_ref(), path)?.stamping(if has_one_size {
        Stamp::of(experiment.origin())
    } else {
        Stamp::default()
    });
    let (began, mut problems, mut renders) = (Instant::now(), Vec::new(), Vec::new());
    for (index, (name, problem)) in experiment.problems.iter().enumerate() {
        let (whole, count) = (options.clone(), experiment.problems.len() as f64);
        let own = options.clone().on_progress(move |progress| {
            whole.report_progress(progress.run, (index as f64 + progress.fraction) / count)
        });
        let folder = file_stem_of(name);
        let staged = stage_render(problem, &[], &path.join(&folder), &own, began)?;
        problems.push(ProblemReport {
            report: staged.report.clone(),
            name: name.clone(),
            folder,
        });
        renders.push(staged);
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
        tiles: [0, 1].map(|k| problems.iter().map(|problem| problem.report.tiles[k]).sum()),
        figures: Vec::new(),
        problems: Vec::new(),
        ..problems[0].report.clone()
    };
    report.problems = problems;
    let mut files = Vec::new();
    let rows = if renders.len() <= MOST_ROWS {
        MOST_ROWS
    } else {
        ROWS_OF_A_PAGE
    }
    .min(MOST_PANELS / report.runs.len());
    if rows > 0 {
        for first in (0..renders.len()).step_by(rows) {
            check_not_stopped()?;
            let name = match first / rows {
                0 => FIGURE.to_owned(),
                earlier => format!("{FIGURE}-{}", earlier + 1),
            };
            announce(format_args!("drawing the figure `{name}`"));
            let page = first..renders.len().min(first + rows);
            let drawing = figure(
                experiment,
                &experiment.problems[page.clone()],
                &renders[page],
            )?;
            files.extend(stage_drawing(&folder, &name, drawing)?);
            report.figures.push(name);
        }
        report.warnings.extend(lettering_warnings(experiment));
    } else {
        report.warnings.push(format!(
            "there is no figure of the problems, since a row would have over {MOST_PANELS} panels"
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
    report.leftovers.extend(leftovers(&folder, &files));
    let outputs = renders
        .iter_mut()
        .map(|render| std::mem::take(&mut render.files));
    commit_together(outputs.chain([files]).collect())?;
    renders.iter().for_each(|render| render.store.close());
    Ok(report)
}

/// A row for each of these problems, and a column for each run.
fn figure(
    experiment: &Experiment,
    problems: &[(String, Experiment)],
    renders: &[StagedRender],
) -> Result<Vec<u8>, Error> {
    let (style, mut rows) = (experiment.presentation.style, Vec::new());
    for ((name, _), StagedRender { report, files, .. }) in problems.iter().zip(renders) {
        let panel = |run: &RunReport| {
            let is_its_map = |file: &&StagedFile| file.path.ends_with(format!("{}.png", run.name));
            let file = files.iter().find(is_its_map).expect("each run has a map");
            let picture = file
                .reopen()
                .and_then(|file| Raster::decode(file, LONGEST_MAP))
                .map_err(Error::writing(&file.path))?;
            Ok(Panel::of_map(
                format!("{name}: {}", run.title()),
                picture,
                run.account().key(report, run, style),
            ))
        };
        let shown: Vec<_> = report.runs.iter().map(|run| &run.statistics).collect();
        rows.push((
            report
                .runs
                .iter()
                .map(panel)
                .collect::<Result<Vec<_>, Error>>()?,
            solution_legend(&report.solutions, style),
            shown,
        ));
    }
    let mut blocks = Vec::new();
    for (((panels, legend, runs), own), (_, problem)) in rows.iter().zip(renders).zip(problems) {
        let setting = Setting {
            grid: &problem.grid,
            solutions: &own.report.solutions,
            legend,
            runs,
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
