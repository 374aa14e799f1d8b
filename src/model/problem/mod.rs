//! A problem as formulas, and the programs that evaluate it.

pub mod angle;
pub mod batch_formula;
pub mod calibration;
pub mod compiled;
pub mod evaluator;
pub mod exits;
pub mod flow;
pub mod guess;
pub mod integral;
mod integrator;
pub mod point;
pub mod principal_axes;
pub mod program;
pub mod refine;
mod rescale;
pub mod residual;
mod taylor_step;
mod unit_choice;
pub mod units;
mod volume;
