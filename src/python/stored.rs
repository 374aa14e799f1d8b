//! What Python needs from the files of a result: their words, their legends, and a safe copy.

use std::io::Cursor;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::de::DeserializeOwned;

use super::work::watch;
use crate::config::{Purpose, from_origin, read_config};
use crate::disk::Folder;
use crate::display::Screen;
use crate::error::Error;
use crate::job::Options;
use crate::model::{Color, Source, file_stem_of};
use crate::output::{Raster, Stamp, comparison, pack_arrays, stored_legend, summary};
use crate::report::{ContinuationReport, Report, SearchReport};

/// More than any config that a picture can carry.
const MOST_BYTES_OF_A_CONFIG: usize = 16 << 20;

/// Each colour with its caption; and a quantity's name, its colours, and its ticks.
type Legend = (
    Vec<(String, String)>,
    Option<(&'static str, Vec<String>, Vec<(f64, String)>)>,
);

fn parse<T: DeserializeOwned>(json: &[u8]) -> PyResult<T> {
    serde_json::from_slice(json).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// A `results.json` of any release.
#[pyclass(frozen)]
pub struct StoredReport(Report);

#[pymethods]
impl StoredReport {
    #[new]
    fn new(json: &[u8]) -> PyResult<Self> {
        parse(json).map(Self)
    }

    /// What the command line prints.
    fn summary(&self) -> String {
        summary(&self.0, Screen::default())
    }

    /// The headings, and a row for each run.
    fn comparison(&self) -> Vec<Vec<String>> {
        comparison::rows(&self.0)
    }

    /// Of the run with this index. Its style is that of the config which its picture carries, or
    /// else that of `config`.
    fn legend(
        &self,
        py: Python<'_>,
        run: usize,
        picture: &[u8],
        config: String,
    ) -> PyResult<Legend> {
        let origin = Stamp::read_origin(Cursor::new(picture), MOST_BYTES_OF_A_CONFIG)?;
        let read = move || match origin {
            Some(origin) => from_origin(&origin, "the picture", Purpose::Drawing),
            None => Ok(read_config(Source::new("config.txt", &config))?),
        };
        let experiment = watch(py, Options::default(), None, |options| {
            options.on_threads(read)
        })?;
        let (entries, bar) = stored_legend(&experiment, &self.0, &self.0.runs[run]);
        let hex = |colors: Vec<Color>| colors.iter().map(Color::to_string).collect();
        Ok((
            entries
                .into_iter()
                .map(|(color, caption)| (color.to_string(), caption))
                .collect(),
            bar.map(|(name, colors, ticks)| (name, hex(colors), ticks)),
        ))
    }
}

/// What the command line prints of a `solve.json`.
#[pyfunction]
pub fn search_summary(json: &[u8]) -> PyResult<String> {
    Ok(parse::<SearchReport>(json)?.summary(Screen::default()))
}

/// What the command line prints of a `continuation.json`.
#[pyfunction]
pub fn continuation_summary(json: &[u8]) -> PyResult<String> {
    Ok(parse::<ContinuationReport>(json)?.summary(Screen::default()))
}

/// That of one of several problems.
#[pyfunction]
pub fn folder_of(problem: &str) -> String {
    file_stem_of(problem)
}

/// A map's PNG, averaged down until no side exceeds `longest`.
#[pyfunction]
pub fn shrunk(py: Python<'_>, picture: &[u8], longest: usize) -> PyResult<Vec<u8>> {
    py.detach(|| Ok(Raster::decode(Cursor::new(picture), longest)?.encode()))
}

/// `.npy` files as the `.npz` file that a render writes.
#[pyfunction]
pub fn packed(py: Python<'_>, arrays: Vec<(String, PyBackedBytes)>) -> PyResult<Vec<u8>> {
    let (arrays, mut archive) = (
        arrays
            .into_iter()
            .map(|(name, bytes)| (name, Cursor::new(bytes))),
        Cursor::new(Vec::new()),
    );
    py.detach(|| pack_arrays(arrays.collect(), &mut archive))?;
    Ok(archive.into_inner())
}

/// Writes files as a render does: all or none, and keeping what is someone else's. The last marks
/// the output as ours.
#[pyfunction]
pub fn save(py: Python<'_>, folder: PathBuf, files: Vec<(String, PyBackedBytes)>) -> PyResult<()> {
    let write = move || {
        let folder = Folder::create(&folder)?;
        let staged = files
            .iter()
            .map(|(name, bytes)| folder.stage_bytes(name, bytes));
        folder.commit(staged.collect::<Result<_, Error>>()?)
    };
    watch(py, Options::default(), None, |options| {
        options.on_threads(write)
    })
}
