//! Renders an experiment into a folder, or into memory.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::discovery::Discovery;
use super::frame::FrameJob;
use super::options::Options;
use super::passes::PassKind;
use super::series::stage_series;
use crate::basin::BasinMap;
use crate::disk::{Folder, Journal, Shard, StagedFile, Store, commit_together, leftovers};
use crate::error::{ConfigError, Error};
use crate::eval::Backend;
use crate::model::Experiment;
use crate::output::{Report, Stamp};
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
    let folder = Folder::create(folder)?.stamping(Stamp::of(origin.clone()));
    let journal =
        (!options.starts_afresh).then(|| Journal::new(folder.scratch(), &origin, Some(began)));
    let store = Arc::new(Store::new(journal, shards)?);
    job.passes.store = store.clone();
    let (report, files) = match &experiment.sweep {
        Some(sweep) => stage_series(experiment, sweep, job, &folder)?,
        None => job.stage(&folder)?,
    };
    Ok(StagedRender {
        report: Report {
            tiles: store.counts(),
            leftovers: leftovers(&folder.path, &files),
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
    let maps = job.settled(|job| {
        job.passes
            .maps(&job.discovery, &experiment.grid, PassKind::FullSize)
    })?;
    let measure = |(run, map)| job.results().statistics(run, map);
    let report = job.report(maps.iter().enumerate().map(measure).collect())?;
    check_not_stopped()?;
    Ok((report, maps))
}

/// Checks what reading the config cannot: that each listed solution exists, and that critical
/// points can be found.
pub fn check_listed_solutions(experiment: &Experiment) -> Result<(), ConfigError> {
    if !experiment.problems.is_empty() {
        return experiment
            .problems
            .iter()
            .try_for_each(|(_, problem)| check_listed_solutions(problem));
    }
    let lacks_a_start = experiment
        .plane
        .as_ref()
        .is_some_and(|plane| plane.start.is_none());
    if experiment.listing.hints.is_empty() && !lacks_a_start {
        return Ok(());
    }
    Discovery::new(experiment, None, Backend::default()).map(drop)
}
