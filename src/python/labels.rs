//! The statistics and the picture of a map of labels that came from elsewhere.

use std::num::NonZeroUsize;

use pyo3::prelude::*;

use super::keywords::tree;
use super::work::watch;
use crate::basin::{BasinMap, geometry_of};
use crate::display::{Key, Legend, Painter, Scale, key_bar};
use crate::error::Error;
use crate::job::Options;
use crate::model::{Color, Document, Field, Style, box_sizes, keys};
use crate::output::Raster;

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

/// A PNG file; each basin's colour; and the name, the colours and the ticks of its shades.
type Picture = (
    Vec<u8>,
    Vec<String>,
    Option<(&'static str, Vec<String>, Vec<(f64, String)>)>,
);

/// `labels` and `costs` are little-endian 32-bit numbers. A label is below `basins`, and is −1 for a failure.
#[pyfunction]
pub fn picture(labels: &[u8], costs: &[u8], width: usize, basins: usize) -> Picture {
    let map = BasinMap {
        labels: labels
            .as_chunks()
            .0
            .iter()
            .map(|&own| i32::from_le_bytes(own))
            .collect(),
        evaluations: costs
            .as_chunks()
            .0
            .iter()
            .map(|&own| u32::from_le_bytes(own))
            .collect(),
        width,
        ..BasinMap::default()
    };
    let (style, mut indices) = (Style::default(), Vec::new());
    let colors = style.palette.assign(&vec![None; basins]);
    let converged = map
        .labels
        .iter()
        .zip(&map.evaluations)
        .filter(|&(&label, _)| label >= 0);
    let (legend, scale) = (
        Legend::new(&colors, style),
        Scale::fitting(converged.map(|(_, &cost)| cost).collect()),
    );
    Painter::new(&legend, scale).paint(&map, 0..map.labels.len(), &mut indices);
    let pixels = indices
        .into_iter()
        .map(|index| legend.colors[index as usize])
        .collect();
    let hex = |colors: Vec<Color>| colors.iter().map(Color::to_string).collect();
    let bar =
        key_bar(&Key::Costs(scale), style).map(|(name, shades, ticks)| (name, hex(shades), ticks));
    (Raster { width, pixels }.encode(), hex(colors), bar)
}
