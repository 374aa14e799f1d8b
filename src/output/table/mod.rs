//! Results as tables: for the terminal, a spreadsheet, a paper, or NumPy.

pub mod boundaries;
pub mod comparison;
pub mod continuation;
pub mod csv;
mod errors;
mod latex;
pub mod npz;
pub mod proved;
mod search;
mod series;
pub mod terminal;
