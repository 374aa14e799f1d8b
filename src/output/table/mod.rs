//! Results as tables: for the terminal, a spreadsheet, a paper, or NumPy.

pub mod attractors;
pub mod comparison;
pub mod csv;
mod errors;
mod latex;
mod layout;
pub mod npz;
pub mod runs;
pub mod screen;
mod search;
mod series;
pub mod terminal;
