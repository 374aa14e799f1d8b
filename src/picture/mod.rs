//! Colours, and the pictures of basin maps.

mod color;
mod legend;
mod png;

pub use color::{Color, assign_colors};
pub use legend::{Legend, Scale};
pub use png::PngWriter;

/// How maps are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Whether all runs shade by the same costs.
    pub shared_scale: bool,
}
