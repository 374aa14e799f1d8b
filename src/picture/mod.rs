//! Colours, and the pictures of basin maps.

mod animation;
mod color;
mod legend;
mod png;
mod pyramid;
mod raster;
mod stamp;

pub use animation::animate;
pub use color::{Color, Palette};
pub use legend::{Legend, SHADES, Scale, TRAP_COLORS};
pub use png::PngWriter;
pub use pyramid::{PYRAMID_TILE, Pyramid, pyramid_descriptor, pyramid_folder, pyramid_tiles};
pub use raster::{Raster, Rows};
pub use stamp::{PNG_END, Stamp, Stamped};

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
        }
    }
}
