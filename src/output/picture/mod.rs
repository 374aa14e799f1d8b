//! Colours, and the pictures of basin maps.

pub mod animation;
pub mod png;
pub mod pyramid;
pub mod raster;
pub mod stamp;
