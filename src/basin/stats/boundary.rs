//! The geometry of the basins. All that is white counts as one class, class 0.

use serde::{Deserialize, Serialize};

use super::boxes::{Boxes, Wada};
use super::dimension::{BoxCounter, Fit, fit};
use crate::model::BoxSizes;

/// How intricate a map's basins are. A figure is `None` if the map has no boundary or is too small.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Geometry {
    /// The mean of −Σ p ln p over all boxes (Daza et al. 2016).
    pub basin_entropy: Option<f64>,
    /// The same over the boxes with several labels. Above ln 2 the boundary is fractal, unless whole
    /// basins are hardly wider than a box.
    pub boundary_entropy: Option<f64>,
    /// The side of those boxes in pixels.
    pub entropy_box: usize,
    /// 2 minus the box-counting dimension of the boundary; `None` if the fit does not show one.
    pub uncertainty_exponent: Option<f64>,
    /// The fit that gave it.
    pub uncertainty_fit: Option<Fit>,
    /// Whether all basins share one boundary; `None` with fewer than three.
    pub wada: Option<Wada>,
}

/// That of a whole map of classes, in rows of `width`.
#[cfg(any(test, feature = "python"))]
pub fn geometry_of(classes: &[u16], width: usize, sizes: &BoxSizes) -> Geometry {
    let mut boundary = Boundary::new(width, sizes);
    classes
        .chunks_exact(width)
        .for_each(|row| boundary.add(row));
    boundary.finish()
}

pub(super) struct Boundary {
    boxes: Boxes,
    counters: Vec<BoxCounter>,
    previous: Vec<u16>,
    /// 1 for each pixel of the previous row that differs from its right or lower neighbour.
    edges: Vec<u8>,
}

impl Boundary {
    pub(super) fn new(width: usize, sizes: &BoxSizes) -> Self {
        let counters = sizes
            .scaling
            .iter()
            .map(|&side| BoxCounter::new(width, side))
            .collect();
        Self {
            boxes: Boxes::new(width, sizes.entropy),
            counters,
            previous: Vec::new(),
            edges: vec![0; width],
        }
    }

    /// Takes the classes of the next row.
    #[inline(always)]
    pub(super) fn add(&mut self, row: &[u16]) {
        self.boxes.add(row);
        if let Some(&last) = self.previous.last() {
            let neighbours = self.previous.iter().zip(&self.previous[1..]).zip(row);
            self.edges
                .iter_mut()
                .zip(neighbours)
                .for_each(|(edge, ((own, right), below))| {
                    *edge = u8::from((own != right) | (own != below))
                });
            self.edges[row.len() - 1] = u8::from(last != row[row.len() - 1]);
            self.counters
                .iter_mut()
                .for_each(|counter| counter.add(&self.edges));
        }
        row.clone_into(&mut self.previous);
    }

    pub(super) fn finish(&self) -> Geometry {
        // The last row has no row below it.
        let mut edges: Vec<_> = self
            .previous
            .windows(2)
            .map(|pair| u8::from(pair[0] != pair[1]))
            .collect();
        edges.push(0);
        let mut counters = self.counters.clone();
        counters.iter_mut().for_each(|counter| counter.add(&edges));
        let (uncertainty_exponent, uncertainty_fit) = fit(&counters).unzip();
        let uncertainty_exponent = uncertainty_exponent.filter(|&slope| {
            uncertainty_fit
                .as_ref()
                .is_some_and(|fit| fit.supports(slope))
        });
        let (basin_entropy, boundary_entropy) = self.boxes.entropies();
        Geometry {
            basin_entropy,
            boundary_entropy,
            entropy_box: self.boxes.side,
            uncertainty_exponent,
            uncertainty_fit,
            wada: self.boxes.wada(),
        }
    }
}
