//! Colours, and the pictures of basin maps.

pub mod animation;
pub mod legend;
pub mod overlay;
pub mod png;
pub mod pyramid;
pub mod ramp;
pub mod raster;
pub mod stamp;
