//! The iterative methods. Each is written once, against `Run`, and compiled with the problem.

mod backtracking;
mod broyden;
mod conjugate;
mod descent;
mod dogleg;
mod exact_search;
mod failure;
mod fixed_map;
mod fixed_step;
mod interpolating;
mod levenberg_marquardt;
mod line;
mod nelder_mead;
mod noise;
mod precise;
mod quasi_newton;
mod rational;
mod run;
mod simultaneous;
mod site;
mod stepper;
mod tick;
mod typed;
mod wolfe;

pub use failure::Failure;
pub use fixed_map::{exact_iteration, exact_step};
pub use precise::IterationFormula;
pub use rational::{CriticalPoints, StrangeFixedPoint, strange_fixed_points};
pub use run::Run;
pub use stepper::{ABREAST, Arithmetic, Batch, Lanes, Stepper, Watch};
