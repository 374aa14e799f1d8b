//! What a figure is made of.

use crate::basin::Statistics;
use crate::display::{Annotations, Key, Legend, MapKey};
use crate::model::{Color, Grid};
use crate::output::picture::raster::Raster;
use crate::solve::{Curve, Solution};

/// The longest side, in pixels, of the picture in a panel.
pub const LONGEST_PICTURE: usize = 2000;

/// What all panels of a figure share.
pub struct Setting<'a> {
    pub grid: &'a Grid,
    pub solutions: &'a [Solution],
    pub legend: &'a Legend,

    /// Those of the runs that are shown.
    pub runs: &'a [&'a Statistics],
    /// The zero curves of the two equations, if a figure wants them.
    pub curves: Option<&'a [Curve; 2]>,
}

impl<'a> Setting<'a> {
    /// For panels that show no run.
    pub fn new(grid: &'a Grid, solutions: &'a [Solution], legend: &'a Legend) -> Self {
        Self {
            grid,
            solutions,
            legend,

            runs: &[],
            curves: None,
        }
    }
}

pub struct Panel {
    pub caption: String,
    pub picture: Raster,
    pub key: Key,
    /// The range and the name of the vertical axis, where that is not the grid's.
    pub vertical: Option<([f64; 2], String)>,
    /// A chart has its own horizontal axis too.
    pub horizontal: Option<([f64; 2], String)>,
    /// Its height as a share of its width, where that does not follow from its axes.
    pub aspect: Option<f64>,
    pub annotations: Annotations,
    /// A graph that stands on a strip, and shares its axis.
    pub above: Option<Box<Panel>>,
    /// Solutions with their radii of convergence.
    pub radii: Vec<(usize, f64)>,
    /// The iterates of a run.
    pub path: Vec<Vec<f64>>,
    /// Those of a [`MapKey`].
    pub entries: Vec<(Color, String)>,
    pub shows_solutions: bool,
}

impl Panel {
    pub fn new(caption: impl Into<String>, picture: Raster, key: Key) -> Self {
        Self {
            caption: caption.into(),
            picture,
            key,
            vertical: None,
            horizontal: None,
            aspect: None,
            above: None,
            annotations: Annotations::default(),
            radii: Vec::new(),
            path: Vec::new(),
            entries: Vec::new(),
            shows_solutions: false,
        }
    }

    pub fn of_map(caption: String, picture: Raster, key: MapKey) -> Self {
        Self {
            entries: key.entries,
            shows_solutions: key.shows_solutions,
            ..Self::new(caption, picture, key.shades)
        }
    }
}
