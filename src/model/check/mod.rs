//! From stated values to checked ones, a section at a time. Every error points at its value.

mod equations;
pub mod experiment;
mod figures;
mod flow;
pub mod grid;
pub mod methods;
mod options;
mod parameters;
mod plane;
mod problem;
pub mod search;
mod settings;
mod typed;
mod wrap;
