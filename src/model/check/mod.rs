//! From stated values to checked ones, a section at a time. Every error points at its value.

mod chart;
mod continuation;
pub mod dynamics;
mod equations;
mod events;
pub mod exits;
pub mod experiment;
mod figures;
mod flow;
mod formulation;
pub mod grid;
pub mod guesses;
mod inference;
pub mod methods;
mod observables;
pub mod options;
mod parts;
mod plane;
mod problem;
pub mod search;
pub mod settings;
mod steps;
#[cfg(test)]
mod tests;
mod typed;
mod wrap;
