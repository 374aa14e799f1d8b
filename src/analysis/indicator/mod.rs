//! How each orbit behaves in a fixed number of steps: its finite-time Lyapunov exponent, its fast Lyapunov
//! indicator, its smaller alignment index or its rotation number. None needs an attractor.

pub mod account;
mod audit;
mod classes;
mod growth;
mod legend;
mod meter;
mod rotation;
mod study;
