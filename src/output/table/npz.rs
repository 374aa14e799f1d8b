//! A run's arrays in NumPy's `.npz` format, streamed.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::basin::BasinMap;

/// The bytes before an array's data.
pub const NPY_HEADER: usize = 128;

const ARRAYS: [&str; 3] = ["label", "evaluations", "iterations"];

/// An archive holds one array after another, so each waits in an unnamed file until the last row.
pub struct NpzWriter {
    file: File,
    spools: Vec<File>,
}

impl NpzWriter {
    pub fn new(file: File, folder: &Path, width: usize, height: usize) -> io::Result<Self> {
        let description =
            format!("{{'descr': '<i4', 'fortran_order': False, 'shape': ({height}, {width}), }}");
        let header = [
            b"\x93NUMPY\x01\x00\x76\x00",
            format!("{description:0$}\n", NPY_HEADER - 11).as_bytes(),
        ]
        .concat();
        let spool = |_| {
            tempfile::tempfile_in(folder)
                .and_then(|mut spool| spool.write_all(&header).map(|()| spool))
        };
        Ok(Self {
            file,
            spools: ARRAYS.iter().map(spool).collect::<io::Result<_>>()?,
        })
    }

    pub fn write(&mut self, tile: &BasinMap) -> io::Result<()> {
        let counts = |counts: &[u32]| {
            counts
                .iter()
                .map(|count| count.to_le_bytes())
                .collect::<Vec<_>>()
        };
        let arrays = [
            tile.labels
                .iter()
                .map(|label| label.to_le_bytes())
                .collect(),
            counts(&tile.evaluations),
            counts(&tile.iterations),
        ];
        self.spools
            .iter_mut()
            .zip(arrays)
            .try_for_each(|(spool, values)| spool.write_all(values.as_flattened()))
    }

    pub fn finish(self) -> io::Result<()> {
        let mut archive = ZipWriter::new(BufWriter::new(self.file));
        for (name, mut spool) in ARRAYS.iter().zip(self.spools) {
            let options = SimpleFileOptions::default()
                .compression_level(Some(1))
                .large_file(spool.stream_position()? >= 1 << 31);
            archive.start_file(format!("{name}.npy"), options)?;
            spool.rewind()?;
            io::copy(&mut spool, &mut archive)?;
        }
        archive.finish()?.flush()
    }
}
