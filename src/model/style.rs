//! How maps are coloured and shaded.

use super::color::Palette;

/// How maps are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub palette: Palette,
    pub shading: Shading,
    /// Whether all runs shade by the same costs.
    pub shared_scale: bool,
    /// Whether each reason of failure has a colour, rather than white.
    pub failure_reasons: bool,
    /// Whether the starts that fall into a trap have its colour.
    pub traps: bool,
    /// How many starts, along each side, are averaged into a pixel.
    pub supersample: usize,
    /// That of the time to escape.
    pub colormap: Option<Colormap>,
    pub coloring: Coloring,
    /// Whether the points of attractors are drawn over a map.
    pub attractors: bool,
    /// Whether a key writes points as complex numbers.
    pub is_complex: bool,
    /// Whether it gives each basin's share.
    pub shows_shares: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colormap {
    Magma,
    Inferno,
    Viridis,
    Cividis,
    Cubehelix,
    Turbo,
    Grey,
}

/// What the colour of a bounded orbit shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coloring {
    Attractor,
    Exponent,
    /// Only that it does not escape.
    Escape,
    /// How many it has taken. A method's map may show these too.
    Iterations,
    /// The mean of the observable with this index.
    Observable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shading {
    Steps,
    Smooth,
    Flat,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            palette: Palette::Default,
            shading: Shading::Steps,
            shared_scale: false,
            failure_reasons: false,
            traps: false,
            supersample: 1,
            colormap: None,
            coloring: Coloring::Attractor,
            attractors: true,
            is_complex: false,
            shows_shares: false,
        }
    }
}

/// The sides, in pixels, of the boxes that a map is cut into.
#[derive(Clone, Debug)]
pub struct BoxSizes {
    /// For the entropies and the Wada test.
    pub entropy: usize,
    /// For the uncertainty exponent.
    pub scaling: Vec<usize>,
}

/// How `dynamics` draws starts from a box.
#[derive(Clone, Debug)]
pub struct Sampling {
    pub sides: Option<Vec<[f64; 2]>>,
    pub samples: usize,
    /// Whether the config states that number.
    pub is_count_given: bool,
    pub seed: u64,
}

pub const SHADES: usize = 5;
