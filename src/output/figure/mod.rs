//! Figures fit to print: lettered panels with axes and legends, as SVG and PNG.

mod canvas;
pub mod contour;
mod key;
pub mod layout;
pub mod lines;
mod panel;
pub mod parts;
pub mod pdf;
pub mod portrait;
pub mod shares;
pub mod subdivision;
