//! A shard's file: a first line, a header, the records of its tiles, and the SHA-256 of all that.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::record::{Index, pack, unpack};
use crate::basin::FailedRuns;
use crate::model::Origin;

const SIGNATURE: &str = "basin-atlas shard ";
const FORMAT: &str = "2";
const HASH_BYTES: u64 = 32;
pub(super) const EXTENSION: &str = "shard";

/// Share `number` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub number: usize,
    pub count: usize,
}

impl Share {
    pub const MOST: usize = 100_000;

    pub fn new(number: usize, count: usize) -> Option<Self> {
        ((1..=count).contains(&number) && count <= Self::MOST).then_some(Self { number, count })
    }

    pub fn file_name(self) -> String {
        format!("{}-of-{}.{EXTENSION}", self.number, self.count)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Header {
    /// As JSON, which may gain fields.
    #[serde(with = "as_json")]
    pub origin: Origin,
    pub share: Share,
    /// The flags of `render` that only the merge can act on.
    pub flags: Vec<String>,
    /// For each pass that it holds, what its tiles of each run point to.
    pub passes: BTreeMap<u64, Vec<FailedRuns>>,
}

pub struct Shard {
    pub path: PathBuf,
    pub header: Header,
    pub(super) records: Range<u64>,
}

impl Shard {
    /// Reads its header alone.
    pub fn glance(path: &Path) -> io::Result<Self> {
        let mut file = BufReader::new(File::open(path)?);
        let (mut line, mut length) = (Vec::new(), [0; 4]);
        file.by_ref().take(64).read_until(b'\n', &mut line)?;
        match String::from_utf8_lossy(&line)
            .strip_prefix(SIGNATURE)
            .and_then(|rest| rest.strip_suffix('\n'))
        {
            Some("1" | FORMAT) => {}
            Some(newer) if newer.parse::<u32>().is_ok() => {
                return Err(io::Error::other(format!(
                    "its format, {newer}, is newer than this program"
                )));
            }
            _ => return Err(io::Error::other("it does not start as a shard does")),
        }
        file.read_exact(&mut length).map_err(|_| damage())?;
        let length = u64::from(u32::from_le_bytes(length));
        let records = file.stream_position()? + length
            ..file.get_ref().metadata()?.len().saturating_sub(HASH_BYTES);
        let header = unpack(file.take(length)).filter(|header: &Header| {
            Share::new(header.share.number, header.share.count).is_some()
        });
        Ok(Self {
            path: path.to_owned(),
            header: header.ok_or_else(damage)?,
            records,
        })
    }

    /// Checks all its bytes too.
    pub fn open(path: &Path) -> io::Result<Self> {
        let shard = Self::glance(path)?;
        let (mut file, mut hashing, mut stored) = (
            BufReader::new(File::open(path)?),
            Hashing(io::sink(), Sha256::new()),
            Vec::new(),
        );
        io::copy(&mut file.by_ref().take(shard.records.end), &mut hashing)?;
        file.read_to_end(&mut stored)?;
        if hashing.1.finalize()[..] == stored {
            Ok(shard)
        } else {
            Err(damage())
        }
    }
}

fn damage() -> io::Error {
    io::Error::other("it is damaged or cut short")
}

/// Writes those of the tiles in `index` that belong to the header's passes.
pub fn write_shard(header: &Header, index: &Index, file: File) -> io::Result<()> {
    let packed = pack(header);
    let mut hashing = Hashing(BufWriter::new(file), Sha256::new());
    writeln!(hashing, "{SIGNATURE}{FORMAT}")?;
    hashing.write_all(&[&(packed.len() as u32).to_le_bytes()[..], &packed].concat())?;
    for (_, place) in index
        .iter()
        .filter(|(id, _)| header.passes.contains_key(&id.pass))
    {
        hashing.write_all(&place.read()?)?;
    }
    let Hashing(mut file, hash) = hashing;
    file.write_all(&hash.finalize())?;
    file.into_inner()?.sync_data()
}

struct Hashing<W>(W, Sha256);

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write(bytes)
            .inspect(|&count| self.1.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

mod as_json {
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::model::Origin;

    pub fn serialize<S: Serializer>(origin: &Origin, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&origin.to_json())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Origin, D::Error> {
        serde_json::from_str(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
