//! One share of a render's tiles, and the merge of all shares.
//!
//! Every shard discovers and previews just as a single render, so its tiles are those of that
//! render's first pass. If they point to a new solution, the render needs another pass. A shard
//! that finds the others' files beside its own goes on to that pass, and the merge computes
//! whatever tiles none has.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::frame::FrameJob;
use super::passes::PassKind;
use super::staging::render;
use crate::basin::FailedRuns;
use crate::config::{Purpose, from_origin};
use crate::disk::{Folder, Header, Journal, Shard, Share, Store, whole_set, write_shard};
use crate::error::{ConfigError, Error};
use crate::job::options::Options;
use crate::model::Experiment;
use crate::report::Report;

/// The options that a shard hands on to the merge, by the names of their flags.
fn flags(options: &mut Options) -> [(&'static str, &mut bool); 6] {
    let Options {
        boundaries,
        data,
        figures,
        prove_basins,
        prove_radius,
        pyramid,
        ..
    } = options;
    [
        ("boundaries", boundaries),
        ("data", data),
        ("figures", figures),
        ("prove-basins", prove_basins),
        ("prove-radius", prove_radius),
        ("pyramid", pyramid),
    ]
}

/// Writes the share's file into `folder`. Returns its path, and how many tiles were reused and
/// computed.
pub fn render_shard(
    experiment: &Experiment,
    share: Share,
    folder: &Path,
    options: &Options,
) -> Result<(PathBuf, [u64; 2]), Error> {
    options.on_threads(|| {
        refuse_shards_of_another_problem(experiment, folder)?;
        let (mut job, origin) = (FrameJob::new(experiment, options)?, experiment.origin());
        let folder = Folder::shared(folder, &format!("-{}-of-{}", share.number, share.count))?;
        let path = |number: usize| folder.path.join(Share { number, ..share }.file_name());
        let is_of_this_render = |shard: &Shard| {
            shard.header.origin == origin && shard.header.share.count == share.count
        };
        let own = Shard::open(&path(share.number))
            .ok()
            .filter(|own| is_of_this_render(own) && own.header.share == share);
        let others: Option<Vec<_>> = (1..=share.count)
            .filter(|&number| number != share.number)
            .map(|number| {
                Some(
                    Shard::glance(&path(number))
                        .ok()
                        .filter(is_of_this_render)?
                        .header,
                )
            })
            .collect();
        let journal = folder
            .scratch()
            .map(|scratch| Journal::new(scratch, &origin, None));
        let store = Arc::new(Store::new(journal, own.as_slice())?);
        job.passes.store = store.clone();
        let passes = RefCell::default();
        for frame in 0..experiment.frames() {
            job = job.at_frame(experiment, frame)?;
            job.settled(|job| Ok(((), render_share(job, share, others.as_deref(), &passes)?)))?;
        }
        let flags = flags(&mut options.clone())
            .into_iter()
            .filter(|(_, is_set)| **is_set)
            .map(|(name, _)| name.to_owned())
            .collect();
        let (file, staged) = folder.stage(&share.file_name())?;
        let header = Header {
            origin: origin.clone(),
            share,
            flags,
            passes: passes.into_inner(),
        };
        write_shard(&header, &store.index(), file).map_err(Error::writing(&staged.path))?;
        folder.commit(vec![staged])?;
        store.close();
        Ok((path(share.number), store.counts()))
    })
}

/// The shards of all the `problems` of a config have the same names. A problem's title is its name.
fn refuse_shards_of_another_problem(
    experiment: &Experiment,
    folder: &Path,
) -> Result<(), ConfigError> {
    let title = &experiment.presentation.title;
    let other_title = |entry: std::fs::DirEntry| {
        let path =
            Some(entry.path()).filter(|path| path.extension().is_some_and(|own| own == "shard"))?;
        let origin = Shard::glance(&path).ok()?.header.origin;
        let other = from_origin(&origin, "", Purpose::Solving)
            .ok()?
            .presentation
            .title;
        other
            .filter(|other| title.as_ref().is_some_and(|own| own != other))
            .zip(Some(path))
    };
    match folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .find_map(other_title)
    {
        Some((other, path)) => Err(ConfigError::new(format!(
            "{} is a shard of `{other}`",
            path.display()
        ))
        .help("give each problem a folder of its own with --out, or remove the old shards")),
        None => Ok(()),
    }
}

/// Adds its own failed runs to `passes`. Returns those of all shards if they are known, and
/// otherwise none.
fn render_share(
    job: &FrameJob,
    share: Share,
    others: Option<&[Header]>,
    passes: &RefCell<BTreeMap<u64, Vec<FailedRuns>>>,
) -> Result<Vec<FailedRuns>, Error> {
    let (grid, studies) = (&job.experiment.grid, &job.studies);
    let pass = studies.fingerprint(&job.experiment, job.passes.frame);
    // Neighbouring tiles cost about the same, so dealing them out balances the shares.
    let tiles: Vec<_> = grid
        .tiles(None)
        .into_iter()
        .skip(share.number - 1)
        .step_by(share.count)
        .collect();
    let (_, mut failed_runs) = job.pass(grid, &tiles, &|_| Ok(()), PassKind::FullSize)?;
    failed_runs.resize_with(studies.runs.len(), FailedRuns::default);
    passes.borrow_mut().insert(pass, failed_runs.clone());
    let of_this_pass = |others: &[Header]| {
        others
            .iter()
            .map(|other| other.passes.get(&pass).cloned())
            .collect::<Option<Vec<_>>>()
    };
    let Some(others) = others.and_then(of_this_pass) else {
        return Ok(Vec::new());
    };
    for other in others {
        for (all, more) in failed_runs.iter_mut().zip(other) {
            all.merge(more, &studies.engine.region);
        }
    }
    Ok(failed_runs)
}

/// All the shards of a render.
pub struct ShardSet {
    pub experiment: Experiment,
    shards: Vec<Shard>,
}

impl ShardSet {
    /// A folder stands for the shards in it.
    pub fn open(paths: &[PathBuf]) -> Result<Self, Error> {
        let shards = whole_set(paths)?;
        Ok(Self {
            experiment: from_origin(
                &shards[0].header.origin,
                &shards[0].path.display().to_string(),
                Purpose::Drawing,
            )?,
            shards,
        })
    }

    pub fn render(&self, folder: &Path, options: &Options) -> Result<Report, Error> {
        let mut options = options.clone();
        for (name, is_set) in flags(&mut options) {
            *is_set |= self
                .shards
                .iter()
                .any(|shard| shard.header.flags.iter().any(|flag| flag == name));
        }
        options.on_threads(|| render(&self.experiment, &self.shards, folder, &options))
    }
}
