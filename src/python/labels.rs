//! The statistics of a map of labels that came from elsewhere.

use std::num::NonZeroUsize;

use pyo3::prelude::*;

use super::keywords::tree;
use super::work::watch;
use crate::basin::geometry_of;
use crate::error::Error;
use crate::job::Options;
use crate::model::{Document, Field, box_sizes, keys};

/// `classes` are little-endian 16-bit numbers, and `sizes` a config's `statistics`. Returns JSON.
#[pyfunction]
pub fn geometry(
    py: Python<'_>,
    classes: &[u8],
    width: NonZeroUsize,
    sizes: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let Document { source, root } = Document::written("keywords", tree(sizes)?);
    let sizes = Field::root(&source, &root)
        .table(keys::statistics::KEYS)
        .and_then(|table| box_sizes(&table))
        .map_err(Error::from)?;
    let pairs = classes.as_chunks().0.iter();
    let classes: Vec<_> = pairs.map(|&pair| u16::from_le_bytes(pair)).collect();
    watch(py, Options::default(), None, move |_| {
        let geometry = geometry_of(&classes, width.get(), &sizes);
        Ok(serde_json::to_string(&geometry).expect("it has only string keys"))
    })
}
