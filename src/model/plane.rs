//! A grid that has a parameter among its axes.

use std::ops::Range;

use super::grid::Grid;
use super::run::MethodEntry;
use crate::formula::{Complex, Graph, Template, Vector};
use crate::system::Problem;

#[derive(Clone, Debug)]
pub struct ParameterPlane {
    pub problem: Problem,
    /// The start of each pixel's run. Without one, runs start at their method's free critical
    /// points.
    pub start: Option<Template>,
    /// The one critical point of the problem's map, from which `dynamics` starts if there is no
    /// `start`.
    pub critical_point: Option<Template>,
    /// Where the config names the axes.
    pub span: Range<usize>,
    /// The methods with the config's own values for the axes.
    pub nominal_methods: Vec<MethodEntry>,
    /// The coordinates of the config's own values.
    pub nominal: [f64; 2],
    /// The window, in the problem's own variables, in which the solutions at those values are
    /// sought.
    pub space: Grid,
}

/// The start, of `dimension` numbers, of the pixel at `place`.
pub fn start_at<'g>(start: &Template, place: Vector<'g>, dimension: usize) -> Vector<'g> {
    place.graph.bind_coordinates([place.get(0), place.get(1)]);
    start.apply(Vector::constant(place.graph, &vec![0.0; dimension]))
}

/// A parameter that is an axis of the grid, or as a complex number both.
#[derive(Clone, Debug)]
pub struct Free {
    pub name: String,
    pub axis: Option<usize>,
    /// The axis of its real part, if it is complex.
    pub first_axis: usize,
}

impl Free {
    pub fn value<'g>(&self, graph: &'g Graph) -> Complex<'g> {
        self.axis.map_or_else(
            || Complex {
                re: graph.coordinate(self.first_axis),
                im: graph.coordinate(self.first_axis + 1),
            },
            |axis| graph.coordinate(axis).into(),
        )
    }
}
