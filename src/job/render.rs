//! Renders an experiment into a folder, or into memory.

use std::path::Path;
use std::sync::Arc;

use super::discovery::Discovery;
use super::frame::FrameJob;
use super::options::Options;
use super::passes::PassKind;
use super::series::stage_series;
use crate::basin::BasinMap;
use crate::disk::{Folder, Journal, Shard, Store, leftovers};
use crate::error::{ConfigError, Error};
use crate::eval::Backend;
use crate::model::Experiment;
use crate::output::{Report, Stamp};

/// Takes what tiles it can from `shards`, and from the journal of a render that was cut off.
pub fn render(
    experiment: &Experiment,
    shards: &[Shard],
    folder: &Path,
    options: &Options,
) -> Result<Report, Error> {
    let (mut job, origin) = (FrameJob::new(experiment, options)?, experiment.origin());
    let folder = Folder::create(folder)?.stamping(Stamp::of(origin.clone()));
    let journal = (!options.starts_afresh).then(|| Journal::new(folder.scratch(), &origin, false));
    let store = Arc::new(Store::new(journal, shards)?);
    job.passes.store = store.clone();
    let (report, files) = match &experiment.sweep {
        Some(sweep) => stage_series(experiment, sweep, job, &folder)?,
        None => job.stage(&folder)?,
    };
    options.check_not_cancelled()?;
    let leftovers = leftovers(&folder.path, &files);
    folder.commit(files)?;
    store.close();
    Ok(Report {
        tiles: store.counts(),
        leftovers,
        ..report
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
    options.check_not_cancelled()?;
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
