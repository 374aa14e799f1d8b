//! What a formula means: its syntax tree evaluated by the textbook definitions, in high precision.
//!
//! It shares no rewriting with the graph, and is the second opinion on every other evaluator.

mod evaluator;
mod functions;
mod outcome;

pub use evaluator::Evaluator as PlainEvaluator;
pub use outcome::{NoValue, Outcome};
