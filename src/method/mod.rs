//! The iterative methods. Each is written once, against `Run`, and compiled with the problem.

mod backtracking;
mod broyden;
mod conjugate;
mod descent;
mod exact_search;
mod failure;
mod fixed_map;
mod fixed_step;
mod levenberg_marquardt;
mod line;
mod nelder_mead;
mod noise;
mod quasi_newton;
mod run;
mod site;
mod stepper;
mod tick;
mod typed;
mod wolfe;

pub use failure::Failure;
pub use fixed_map::{fixed_map, gain};
pub use stepper::{Batch, Lanes, Stepper};
