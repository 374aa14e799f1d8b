//! Where each start went, and at what cost.

use serde::{Deserialize, Serialize};

/// Where each start of some whole rows went, and at what cost. Rows run from the top down.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BasinMap {
    /// The starts in a row.
    pub width: usize,
    /// An index into the solutions, or for `dynamics` into the attractors; or the negative label of
    /// a [`Failure`](crate::Failure). For a method in a parameter plane without a `start`, it is
    /// the number of free critical points whose orbits converge.
    pub labels: Vec<i32>,
    /// The evaluations that each run spent.
    pub evaluations: Vec<u32>,
    /// The iterations that each run made.
    pub iterations: Vec<u32>,
    /// If it was [asked for](crate::Options::prove_basins): the label that is proved for each pixel's whole closed
    /// cell, or −1. Otherwise it is empty.
    pub proved: Vec<i32>,
    /// For smooth shading: how much of its last iteration each run could have spared, from 0 to 1.
    pub(crate) depths: Vec<f32>,
    /// The starts that end in a known trap, in order, each with the trap's index.
    pub(crate) trapped: Vec<(usize, usize)>,
    pub(crate) fields: Vec<PixelField>,
}

/// A real number for each start. Shards hold it, so it is part of their format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PixelField {
    pub name: String,
    pub values: Vec<f32>,
}

/// A start without a value has NaN, which must equal itself here.
impl PartialEq for PixelField {
    fn eq(&self, other: &Self) -> bool {
        let bits = |field: &Self| {
            field
                .values
                .iter()
                .map(|value| value.to_bits())
                .collect::<Vec<_>>()
        };
        self.name == other.name && bits(self) == bits(other)
    }
}

impl BasinMap {
    pub(super) fn blank(width: usize, height: usize, with_depths: bool, fields: &[&str]) -> Self {
        let pixels = width * height;
        let field = |name: &&str| PixelField {
            name: name.to_string(),
            values: vec![f32::NAN; pixels],
        };
        Self {
            fields: fields.iter().map(field).collect(),
            width,
            labels: vec![0; pixels],
            evaluations: vec![0; pixels],
            iterations: vec![0; pixels],
            depths: vec![0.0; if with_depths { pixels } else { 0 }],
            trapped: Vec::new(),
            proved: Vec::new(),
        }
    }

    /// The real numbers of this name, one for each start, with NaN where it has none. An indicator has
    /// `value`, and `dynamics` in a parameter plane has `exponent`.
    pub fn field(&self, name: &str) -> Option<&[f32]> {
        Some(&self.fields.iter().find(|field| field.name == name)?.values)
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.labels.len() / self.width.max(1)
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, label: i32, [evaluations, iterations]: [u32; 2]) {
        (
            self.labels[index],
            self.evaluations[index],
            self.iterations[index],
        ) = (label, evaluations, iterations);
    }

    /// How many starts from `first` on have its label and its costs.
    #[inline(always)]
    pub(crate) fn stretch(&self, first: usize) -> usize {
        const BLOCK: usize = 8;
        let (labels, evaluations, iterations) = (
            &self.labels[first..],
            &self.evaluations[first..],
            &self.iterations[first..],
        );
        let mut blocks = labels
            .as_chunks::<BLOCK>()
            .0
            .iter()
            .zip(evaluations.as_chunks::<BLOCK>().0)
            .zip(iterations.as_chunks::<BLOCK>().0);
        let is_alike = |k: usize| {
            (labels[k] == labels[0])
                & (evaluations[k] == evaluations[0])
                & (iterations[k] == iterations[0])
        };
        let mut count = 0;
        // Whole blocks are compared as vectors.
        while let Some(((a, b), c)) = blocks.next()
            && (*a == [labels[0]; BLOCK])
                & (*b == [evaluations[0]; BLOCK])
                & (*c == [iterations[0]; BLOCK])
        {
            count += BLOCK;
        }
        while count < labels.len() && is_alike(count) {
            count += 1;
        }
        count
    }

    /// Takes each `runs` neighbours for one pixel, which gets how many of them converged and the
    /// cost of the slowest.
    pub(super) fn counting_converged(&self, runs: usize) -> Self {
        let slowest = |costs: &[u32]| {
            costs
                .chunks(runs)
                .map(|costs| costs.iter().copied().max().unwrap_or(0))
                .collect()
        };
        Self {
            width: self.width / runs,
            labels: self
                .labels
                .chunks(runs)
                .map(|labels| labels.iter().map(|&label| i32::from(label >= 0)).sum())
                .collect(),
            evaluations: slowest(&self.evaluations),
            iterations: slowest(&self.iterations),
            depths: vec![0.0; self.depths.len() / runs],
            fields: Vec::new(),
            trapped: Vec::new(),
            proved: Vec::new(),
        }
    }

    /// Adds the rows of a tile below its own.
    pub(super) fn append(&mut self, tile: &Self) {
        self.width = tile.width;
        self.trapped.extend(
            tile.trapped
                .iter()
                .map(|&(index, trap)| (self.labels.len() + index, trap)),
        );
        self.depths.extend(&tile.depths);
        for (index, field) in tile.fields.iter().enumerate() {
            match self.fields.get_mut(index) {
                Some(own) => own.values.extend(&field.values),
                None => self.fields.push(field.clone()),
            }
        }
        self.labels.extend(&tile.labels);
        self.evaluations.extend(&tile.evaluations);
        self.iterations.extend(&tile.iterations);
    }
}
