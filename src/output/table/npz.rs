//! A run's arrays in NumPy's `.npz` format, streamed.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::basin::BasinMap;
use crate::method::Failure;

/// The bytes before an array's data.
pub const NPY_HEADER: usize = 128;

/// Each with its type. Only `dynamics` in a parameter plane has the last.
const ARRAYS: [(&str, &str); 4] = [
    ("label", "<i4"),
    ("evaluations", "<i4"),
    ("iterations", "<i4"),
    ("exponent", "<f4"),
];

/// An archive holds one array after another, so each waits in an unnamed file until the last row.
pub struct NpzWriter {
    file: File,
    spools: Vec<File>,
    /// If there are exponents, the labels below this are of bounded orbits.
    bounded: Option<i32>,
}

impl NpzWriter {
    pub fn new(
        file: File,
        folder: &Path,
        [width, height]: [usize; 2],
        bounded: Option<i32>,
    ) -> io::Result<Self> {
        let spool = |(_, sort): &(&str, &str)| {
            let description = format!(
                "{{'descr': '{sort}', 'fortran_order': False, 'shape': ({height}, {width}), }}"
            );
            let header = [
                b"\x93NUMPY\x01\x00\x76\x00",
                format!("{description:0$}\n", NPY_HEADER - 11).as_bytes(),
            ]
            .concat();
            tempfile::tempfile_in(folder)
                .and_then(|mut spool| spool.write_all(&header).map(|()| spool))
        };
        Ok(Self {
            file,
            bounded,
            spools: ARRAYS[..3 + usize::from(bounded.is_some())]
                .iter()
                .map(spool)
                .collect::<io::Result<_>>()?,
        })
    }

    pub fn write(&mut self, tile: &BasinMap) -> io::Result<()> {
        let counts = |counts: &[u32]| {
            counts
                .iter()
                .map(|count| count.to_le_bytes())
                .collect::<Vec<_>>()
        };
        let exponents = |bounded: i32| {
            let has_one =
                move |label: i32| (0..bounded).contains(&label) || label == Failure::Budget.label();
            tile.labels
                .iter()
                .zip(&tile.depths)
                .map(move |(&label, &exponent)| if has_one(label) { exponent } else { f32::NAN })
        };
        let arrays = [
            tile.labels
                .iter()
                .map(|label| label.to_le_bytes())
                .collect(),
            counts(&tile.evaluations),
            counts(&tile.iterations),
            self.bounded
                .into_iter()
                .flat_map(exponents)
                .map(f32::to_le_bytes)
                .collect(),
        ];
        self.spools
            .iter_mut()
            .zip(arrays)
            .try_for_each(|(spool, values)| spool.write_all(values.as_flattened()))
    }

    pub fn finish(self) -> io::Result<()> {
        let mut archive = ZipWriter::new(BufWriter::new(self.file));
        for ((name, _), mut spool) in ARRAYS.iter().zip(self.spools) {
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
