//! Renders an experiment into a folder, or into memory.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::frame::FrameJob;
use super::passes::PassKind;
use super::proofs::prove_in_memory;
use super::series::stage_series;
use crate::analysis::analysis;
use crate::basin::BasinMap;
use crate::disk::{Folder, Journal, Shard, StagedFile, Store, commit_together, leftovers};
use crate::error::{ConfigError, Error};
use crate::job::options::Options;
use crate::model::Experiment;
use crate::output::{Stamp, warnings_of_proofs};
use crate::report::Report;
use crate::supervision::check_not_stopped;

/// A render whose files are complete, and have not yet taken their names.
pub struct StagedRender {
    pub report: Report,
    pub files: Vec<StagedFile>,
    /// Its tiles are kept until the files have their names.
    pub store: Arc<Store>,
    /// The files wait in it, under its lock.
    _folder: Folder,
}

pub fn render(
    experiment: &Experiment,
    shards: &[Shard],
    folder: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let staged = stage_render(experiment, shards, folder, options, Instant::now())?;
    commit_together(vec![staged.files])?;
    staged.store.close();
    Ok(staged.report)
}

/// Takes what tiles it can from `shards`, and from the journal of a render that was cut off. The
/// whole job `began` then.
pub fn stage_render(
    experiment: &Experiment,
    shards: &[Shard],
    folder: &Path,
    options: &Options,
    began: Instant,
) -> Result<StagedRender, Error> {
    let (mut job, origin) = (FrameJob::new(experiment, options)?, experiment.origin());
    let folder = Folder::on(options.shelf.as_ref(), folder)?.stamping(Stamp::of(origin.clone()));
    let journal = folder
        .scratch()
        .filter(|_| !options.starts_afresh)
        .map(|scratch| Journal::new(scratch, &origin, Some(began)));
    let store = Arc::new(Store::new(journal, shards)?);
    job.passes.store = store.clone();
    let (report, files) = match &experiment.sweep {
        Some(sweep) => stage_series(experiment, sweep, job, &folder)?,
        None => job.stage(&folder)?,
    };
    Ok(StagedRender {
        report: Report {
            tiles: store.counts(),
            leftovers: leftovers(&folder, &files),
            ..report
        },
        files,
        store,
        _folder: folder,
    })
}

pub fn compute(
    experiment: &Experiment,
    options: &Options,
) -> Result<(Report, Vec<BasinMap>), Error> {
    let mut job = FrameJob::new(experiment, options)?;
    let mut maps = job.settled(|job| job.maps(&experiment.grid, PassKind::FullSize))?;
    let measure = |(run, map)| job.results().statistics(run, map);
    let mut report = job.report(maps.iter().enumerate().map(measure).collect())?;
    if options.prove_basins {
        for (run, (map, report)) in maps.iter_mut().zip(&mut report.runs).enumerate() {
            prove_in_memory(job.results(), run, map, report)?;
        }
        report.warnings.extend(warnings_of_proofs(&report));
    }
    check_not_stopped()?;
    Ok((report, maps))
}

/// Checks what reading the config cannot, such as that each listed solution exists.
pub fn check_with_analyses(experiment: &Experiment) -> Result<(), ConfigError> {
    if !experiment.problems.is_empty() {
        return experiment
            .problems
            .iter()
            .try_for_each(|(_, problem)| check_with_analyses(problem));
    }
    experiment
        .analyses()
        .into_iter()
        .try_for_each(|kind| analysis(kind).check(experiment))
}
