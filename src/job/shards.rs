//! One share of a render's tiles, and the merge of all shares.
//!
//! Every shard makes the same survey as a single render, so its tiles are those of that render's first
//! pass. If they point to a new solution, the render needs another pass. A shard that finds the others'
//! files beside its own goes on to that pass, and the merge computes whatever tiles none has.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Options;
use super::survey::Survey;
use crate::render::Clues;
use crate::report::{Folder, Report};
use crate::store::{Header, Journal, Shard, Share, Store, whole_set};
use crate::{Error, Experiment};

/// The options that a shard hands on to the merge, by the names of their flags.
fn flags(options: &mut Options) -> [(&'static str, &mut bool); 4] {
    let Options { data, figures, prove_radius, pyramid, .. } = options;
    [("data", data), ("figures", figures), ("prove-radius", prove_radius), ("pyramid", pyramid)]
}

impl Experiment {
    /// Writes the share's file into `folder`. Returns its path, and how many tiles were reused and computed.
    pub(crate) fn render_shard(
        &self,
        share: Share,
        folder: &Path,
        options: &Options,
    ) -> Result<(PathBuf, [u64; 2]), Error> {
        options.on_threads(|| {
            let (mut survey, origin) = (Survey::new(self, options)?, self.origin());
            let folder = Folder::shared(folder, &format!("-{}-of-{}", share.number, share.count))?;
            let path = |number: usize| folder.path.join(Share { number, ..share }.file_name());
            let is_kin =
                |shard: &Shard| shard.header.origin == origin && shard.header.share.count == share.count;
            let own =
                Shard::open(&path(share.number)).ok().filter(|own| is_kin(own) && own.header.share == share);
            let others = (1..=share.count).filter(|&number| number != share.number);
            let others: Option<Vec<_>> =
                others.map(|number| Some(Shard::glance(&path(number)).ok().filter(is_kin)?.header)).collect();
            let store =
                Arc::new(Store::new(Some(Journal::new(folder.scratch(), &origin, true)), own.as_slice())?);
            survey.options.store = store.clone();

            let passes = RefCell::default();
            for frame in 0..self.frames() {
                survey = survey.at_frame(self, frame)?;
                survey.settled(|survey| Ok(((), survey.render_share(share, others.as_deref(), &passes)?)))?;
            }

            let flags = flags(&mut options.clone())
                .into_iter()
                .filter(|(_, is_set)| **is_set)
                .map(|(name, _)| name.to_owned())
                .collect();
            let (file, staged) = folder.stage(&share.file_name())?;
            let header = Header { origin: origin.clone(), share, flags, passes: passes.into_inner() };
            store.write_shard(&header, file).map_err(Error::writing(&staged.path))?;
            folder.commit(vec![staged])?;
            store.close();
            Ok((path(share.number), store.counts()))
        })
    }
}

impl Survey {
    /// Adds its own clues to `passes`. Returns those of all shards if they are known, and otherwise none.
    fn render_share(
        &self,
        share: Share,
        others: Option<&[Header]>,
        passes: &RefCell<BTreeMap<u64, Vec<Clues>>>,
    ) -> Result<Vec<Clues>, Error> {
        let (grid, pass) = (&self.experiment.grid, self.pass_fingerprint());
        // Neighbouring tiles cost about the same, so dealing them out balances the shares.
        let tiles: Vec<_> =
            grid.tiles(None).into_iter().skip(share.number - 1).step_by(share.count).collect();
        let (_, mut clues) = self.render_tiles(grid, &tiles, &|_| Ok(()), true)?;
        clues.resize_with(self.runs.len(), Clues::default);
        passes.borrow_mut().insert(pass, clues.clone());
        let Some(others) = others.and_then(|others| {
            others.iter().map(|other| other.passes.get(&pass)).collect::<Option<Vec<_>>>()
        }) else {
            return Ok(Vec::new());
        };
        for other in others {
            clues.iter_mut().zip(other).for_each(|(all, more)| all.merge(more.clone(), &self.region));
        }
        Ok(clues)
    }
}

/// All the shards of a render.
pub(crate) struct Merge {
    pub experiment: Experiment,
    shards: Vec<Shard>,
}

impl Merge {
    /// A folder stands for the shards in it.
    pub fn open(paths: &[PathBuf]) -> Result<Self, Error> {
        let shards = whole_set(paths)?;
        Ok(Self {
            experiment: shards[0].header.origin.experiment(&shards[0].path.display().to_string(), true)?,
            shards,
        })
    }

    pub fn render(&self, folder: &Path, options: &Options) -> Result<Report, Error> {
        let mut options = options.clone();
        for (name, is_set) in flags(&mut options) {
            *is_set |= self.shards.iter().any(|shard| shard.header.flags.iter().any(|flag| flag == name));
        }
        self.experiment.render_from(&self.shards, folder, &options)
    }
}
