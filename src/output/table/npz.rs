//! A run's arrays in NumPy's `.npz` format, streamed.

use std::io;
use std::io::{BufWriter, Read, Seek, SeekFrom, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::basin::{BasinMap, PixelField};

/// The bytes before an array's data.
pub const NPY_HEADER: usize = 128;

/// Each array of a map: its name, its type, and the bytes of its entries.
fn arrays(map: &BasinMap) -> Vec<(&str, &'static str, Vec<[u8; 4]>)> {
    let counts = |counts: &[u32]| counts.iter().map(|count| count.to_le_bytes()).collect();
    let mut arrays = vec![
        (
            "label",
            "<i4",
            map.labels.iter().map(|label| label.to_le_bytes()).collect(),
        ),
        ("evaluations", "<i4", counts(&map.evaluations)),
        ("iterations", "<i4", counts(&map.iterations)),
    ];
    for PixelField { name, values } in &map.fields {
        arrays.push((
            name,
            "<f4",
            values.iter().map(|value| value.to_le_bytes()).collect(),
        ));
    }
    arrays
}

pub fn npy_header(sort: &str, [width, height]: [usize; 2]) -> Vec<u8> {
    let description =
        format!("{{'descr': '{sort}', 'fortran_order': False, 'shape': ({height}, {width}), }}");
    [
        b"\x93NUMPY\x01\x00\x76\x00",
        format!("{description:0$}\n", NPY_HEADER - 11).as_bytes(),
    ]
    .concat()
}

/// An archive holds one array after another, so each waits in a spool until the last row.
pub struct NpyWriter<S> {
    size: [usize; 2],
    spools: Vec<(String, S)>,
}

impl<S: Write> NpyWriter<S> {
    pub fn new(size: [usize; 2]) -> Self {
        Self {
            size,
            spools: Vec::new(),
        }
    }

    /// `open` makes a spool, for each array of the first tile.
    pub fn write(&mut self, tile: &BasinMap, open: impl Fn() -> S) -> io::Result<()> {
        for (index, (name, sort, values)) in arrays(tile).into_iter().enumerate() {
            if index == self.spools.len() {
                let mut spool = open();
                spool.write_all(&npy_header(sort, self.size))?;
                self.spools.push((format!("{name}.npy"), spool));
            }
            self.spools[index].1.write_all(values.as_flattened())?;
        }
        Ok(())
    }

    /// The name and the content of each `.npy` file.
    pub fn finish(self) -> Vec<(String, S)> {
        self.spools
    }
}

/// A file that takes no more bytes after its first error. An archive that is dropped tries to finish itself, and
/// would print the error again.
struct FailsOnce<F> {
    file: F,
    has_failed: bool,
}

impl<F: Write + Seek> Write for FailsOnce<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_failed {
            return self
                .file
                .seek_relative(bytes.len() as i64)
                .map(|()| bytes.len());
        }
        self.file
            .write_all(bytes)
            .inspect_err(|_| self.has_failed = true)
            .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl<F: Seek> Seek for FailsOnce<F> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.file.seek(place)
    }
}

/// Packs `.npy` files into one `.npz` file.
pub fn pack_arrays(
    arrays: Vec<(String, impl Read + Seek)>,
    file: impl Write + Seek,
) -> io::Result<()> {
    let mut archive = ZipWriter::new(BufWriter::new(FailsOnce {
        file,
        has_failed: false,
    }));
    for (name, mut spool) in arrays {
        let options = SimpleFileOptions::default()
            .compression_level(Some(1))
            .large_file(spool.seek(SeekFrom::End(0))? >= 1 << 31);
        archive.start_file(name, options)?;
        spool.rewind()?;
        io::copy(&mut spool, &mut archive)?;
    }
    archive.finish()?.flush()
}
