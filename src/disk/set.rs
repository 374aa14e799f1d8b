//! Checks that some files are all the shards of one render.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::fingerprint::fingerprint;
use super::listing::files_at;
use super::shard::{EXTENSION, Header, Shard, Share};
use crate::error::ConfigError;
use crate::model::Origin;

const MOST_NAMED: usize = 20;

/// A folder stands for the shards in it. They are returned in order, each once.
pub fn whole_set(paths: &[PathBuf]) -> Result<Vec<Shard>, ConfigError> {
    let is_shard = |path: &Path| {
        path.extension()
            .is_some_and(|extension| extension == EXTENSION)
    };
    let files = paths.iter().map(|path| files_at(path, EXTENSION, is_shard));
    let files = files.collect::<Result<Vec<_>, _>>()?.concat();
    let (mut faults, mut jobs) = (Vec::new(), BTreeMap::<_, Vec<Shard>>::new());
    let opened: Vec<_> = files.par_iter().map(|path| Shard::open(path)).collect();
    for (path, shard) in files.iter().zip(opened) {
        match shard {
            Ok(shard) => jobs.entry(job_of(&shard.header)).or_default().push(shard),
            Err(cause) => faults.push(format!("cannot use {}: {cause}", path.display())),
        }
    }
    // The job with the most shards is taken to be the one that is meant.
    let mut jobs: Vec<_> = jobs.into_values().collect();
    jobs.sort_by_key(|shards| (shards.len(), shards.len() >= shards[0].header.share.count));
    let mut shards = jobs.pop().unwrap_or_default();
    shards.sort_by_key(|shard| shard.header.share.number);
    shards.dedup_by_key(|shard| shard.header.share.number);
    if let Some(Shard { header, path, .. }) = shards.first() {
        for foreign in jobs.iter().flatten() {
            let [foreign, own, what] = [
                &foreign.path.display().to_string(),
                &path.display().to_string(),
                difference(header, &foreign.header),
            ];
            faults.push(format!(
                "{foreign} is foreign: its {what} is not that of {own}"
            ));
        }
        let shares = (1..=header.share.count).map(|number| Share {
            number,
            ..header.share
        });
        for share in shares.filter(|share| {
            shards
                .binary_search_by_key(&share.number, |shard| shard.header.share.number)
                .is_err()
        }) {
            if !files.iter().any(|file| file.ends_with(share.file_name())) || faults.is_empty() {
                faults.push(format!("shard {}/{} is missing", share.number, share.count));
            }
        }
    }
    if faults.is_empty() {
        return Ok(shards);
    }
    if faults.len() > MOST_NAMED {
        let more = faults.drain(MOST_NAMED..).count();
        faults.push(format!("and {more} more"));
    }
    Err(ConfigError::new(faults.join("\n"))
        .help("render each missing or damaged shard again, and remove the foreign ones"))
}

/// Shards of several versions may share a job. A tile that this version would label otherwise has
/// another fingerprint, and is computed again.
fn job_of(header: &Header) -> u64 {
    let origin = Origin {
        version: String::new(),
        ..header.origin.clone()
    };
    fingerprint(format!("{} {}", origin.to_json(), header.share.count).as_bytes())
}

fn difference(own: &Header, other: &Header) -> &'static str {
    let (a, b) = (&own.origin, &other.origin);
    let parts = [
        (
            a.config != b.config || a.polynomial != b.polynomial,
            "config",
        ),
        (a.size != b.size, "--size"),
        (a.methods != b.methods, "--method"),
    ];
    parts
        .into_iter()
        .find(|&(differs, _)| differs)
        .map_or("number of shards", |(_, what)| what)
}
