//! Figures fit to print: lettered panels with axes and legends, as SVG and PNG.

pub mod bifurcation;
pub mod canvas;
pub mod contour;
pub mod key;
pub mod layout;
pub mod lines;
mod panel;
pub mod parts;
pub mod pdf;
pub mod portrait;
pub mod shares;
pub mod stored;
pub mod subdivision;
