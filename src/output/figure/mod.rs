//! Figures fit to print: lettered panels with axes and legends, as SVG and PNG.

mod annotations;
pub mod bifurcation;
#[cfg(feature = "figures")]
mod bitmap;
pub mod canvas;
pub mod contour;
pub mod diagram;
pub mod formats;
pub mod graph;
pub mod key;
pub mod layout;
pub mod lines;
pub mod mathematics;
mod panel;
pub mod parts;
#[cfg(feature = "figures")]
pub mod pdf;
pub mod portrait;
pub mod shares;
pub mod stored;
pub mod subdivision;
