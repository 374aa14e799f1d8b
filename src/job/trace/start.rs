//! Follows each run from one start, and draws its path on its map.

use std::path::Path;

use crate::disk::{Folder, commit_together};
use crate::error::Error;
use crate::job::options::Options;
use crate::job::render::figures::{graph_of, map_panel, stage_figure};
use crate::job::render::frame::FrameJob;
use crate::job::render::single_start::SingleStart;
use crate::model::{Experiment, FigurePlan, Subject};
use crate::output::Stamp;
use crate::report::Trace;
use crate::supervision::{announce, check_not_stopped};

/// The most that are kept, so that a budget of 10⁹ does not fill the memory.
const MOST_ITERATES: usize = 1_000_000;

pub fn trace(
    experiment: &Experiment,
    at: &[[f64; 2]],
    options: &Options,
) -> Result<Vec<Trace>, Error> {
    let start = SingleStart::at(experiment, at)?;
    let mut job = FrameJob::new(experiment, options)?;
    let ends = job.settled(|job| start.run(job.results()))?;
    let traces = start.traces(job.results(), &ends, MOST_ITERATES);
    check_not_stopped()?;
    Ok(traces)
}

pub fn trace_into(
    experiment: &Experiment,
    at: &[[f64; 2]],
    folder: &Path,
    options: &Options,
) -> Result<Vec<Trace>, Error> {
    let start = SingleStart::at(experiment, at)?;
    let mut job = FrameJob::new(experiment, options)?;
    let folder = Folder::create(folder)?.stamping(Stamp::of(experiment.origin()));
    let (outputs, ends) = job.settled(|job| {
        let ((outputs, mut failed_runs), (ends, more)) =
            (job.stage_runs(&folder)?, start.run(job.results())?);
        for (failed, more) in failed_runs.iter_mut().zip(more) {
            failed.merge(more, &job.studies.engine.region);
        }
        Ok(((outputs, ends), failed_runs))
    })?;
    let mut traces = start.traces(job.results(), &ends, MOST_ITERATES);
    check_not_stopped()?;
    let mut figures = Vec::new();
    announce("drawing the path");
    for (run, (trace, output)) in traces.iter_mut().zip(&outputs).enumerate() {
        let mut panel = map_panel(job.results(), run, &output.statistics, &output.png)?;
        panel.path = if experiment.grid.is_deep() {
            // Doubles cannot place a point in the window.
            Vec::new()
        } else if experiment.grid.is_parametric {
            vec![start.grid.start(0, 0)]
        } else {
            trace
                .drawn(experiment.problem.dimension)
                .map(<[f64]>::to_vec)
                .collect()
        };
        if panel.above.is_some() {
            panel.above = Some(graph_of(
                job.results(),
                run,
                &std::mem::take(&mut panel.path),
            ));
        }
        let title = experiment.presentation.title.clone();
        let plan = FigurePlan::single(
            &format!("trace-{}", trace.run),
            title,
            Subject::Run(trace.run.clone()),
        );
        let files = stage_figure(
            job.results(),
            &folder,
            &plan,
            &[&panel],
            &[&output.statistics],
        )?;
        trace.figure = files.last().map(|file| file.path.clone());
        figures.push(files);
    }
    commit_together(figures)?;
    Ok(traces)
}
