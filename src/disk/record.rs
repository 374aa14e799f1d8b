//! One tile as bytes: its id and its length, then the tile and its fields in postcard's format, in
//! gzip's. In shards of format 1 there are no fields.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::basin::{BasinMap, FailedRuns};

const HEAD_BYTES: usize = 20;
/// More than a tile of the widest grid, or the header of a shard, unpacks to.
const MOST_UNPACKED_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TileId {
    pub pass: u64,
    pub run: u32,
    pub first_row: u32,
}

#[derive(Serialize, Deserialize)]
struct Tile {
    id: TileId,
    width: usize,
    /// Stretches of pixels that are alike: the count, the label, the evaluations and the
    /// iterations.
    stretches: Vec<(u32, i32, u32, u32)>,
    depths: Vec<f32>,
    trapped: Vec<(usize, usize)>,
    failed_runs: FailedRuns,
}

/// Where a record is. Its file is opened only to read it, since there may be thousands.
#[derive(Clone)]
pub struct Place {
    file: Arc<Path>,
    bytes: Range<u64>,
}

pub(super) type Index = BTreeMap<TileId, Place>;

impl Place {
    pub fn read(&self) -> io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (
            File::open(&self.file)?,
            vec![0; (self.bytes.end - self.bytes.start) as usize],
        );
        file.seek(SeekFrom::Start(self.bytes.start))?;
        file.read_exact(&mut bytes).map(|()| bytes)
    }
}

/// Lists the whole records in these bytes of a file, and returns where the last ends.
pub(super) fn scan(path: &Arc<Path>, bytes: Range<u64>, index: &mut Index) -> io::Result<u64> {
    let (mut file, mut start, mut head) = (File::open(path)?, bytes.start, [0; HEAD_BYTES]);
    while start + HEAD_BYTES as u64 <= bytes.end {
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut head)?;
        let [low, high, run, first_row, length] =
            std::array::from_fn(|word| u32::from_le_bytes(head.as_chunks().0[word]));
        let end = start + HEAD_BYTES as u64 + u64::from(length);
        if end > bytes.end || length == 0 {
            break;
        }
        let id = TileId {
            pass: u64::from(high) << 32 | u64::from(low),
            run,
            first_row,
        };
        index.insert(
            id,
            Place {
                file: path.clone(),
                bytes: start..end,
            },
        );
        start = end;
    }
    Ok(start)
}

pub(super) fn pack(value: &impl Serialize) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    let bytes = postcard::to_stdvec(value).expect("all lengths are known");
    encoder
        .write_all(&bytes)
        .and_then(|()| encoder.finish())
        .expect("writing to memory does not fail")
}

/// `None` if the checksum or the layout is wrong.
pub(super) fn unpack<T: DeserializeOwned>(packed: impl Read) -> Option<T> {
    let mut bytes = Vec::new();
    GzDecoder::new(packed)
        .take(MOST_UNPACKED_BYTES)
        .read_to_end(&mut bytes)
        .ok()?;
    postcard::from_bytes(&bytes).ok()
}

pub(super) fn encode(id: TileId, map: &BasinMap, failed_runs: &FailedRuns) -> Vec<u8> {
    let mut stretches: Vec<(u32, i32, u32, u32)> = Vec::new();
    let mut first = 0;
    while first < map.labels.len() {
        let count = map.stretch(first);
        stretches.push((
            count as u32,
            map.labels[first],
            map.evaluations[first],
            map.iterations[first],
        ));
        first += count;
    }
    let (depths, trapped) = (map.depths.clone(), map.trapped.clone());
    let packed = pack(&(
        Tile {
            id,
            width: map.width,
            stretches,
            depths,
            trapped,
            failed_runs: failed_runs.clone(),
        },
        &map.fields,
    ));
    let words = [id.run, id.first_row, packed.len() as u32].map(u32::to_le_bytes);
    [&id.pass.to_le_bytes(), words.as_flattened(), &packed].concat()
}

pub(super) fn decode(id: TileId, record: &[u8]) -> Option<(BasinMap, FailedRuns)> {
    let packed = record.get(HEAD_BYTES..)?;
    let whole = unpack::<(Tile, _)>(packed).or_else(|| Some((unpack(packed)?, Vec::new())));
    let (
        Tile {
            width,
            stretches,
            depths,
            trapped,
            failed_runs,
            ..
        },
        fields,
    ) = whole.filter(|(tile, _)| tile.id == id)?;
    let mut map = BasinMap {
        width,
        depths,
        trapped,
        fields,
        ..BasinMap::default()
    };
    for (count, label, evaluations, iterations) in stretches {
        let length = map.labels.len() + count as usize;
        map.labels.resize(length, label);
        map.evaluations.resize(length, evaluations);
        map.iterations.resize(length, iterations);
    }
    Some((map, failed_runs))
}
