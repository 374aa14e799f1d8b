//! Interval arithmetic with outward rounding, and the proofs that rest on it.

mod elementary;
mod enclose;
mod interval;
mod krawczyk;
mod rounding;
#[cfg(test)]
mod tests;

pub use enclose::{Enclosure, Regularity, enclose};
pub use interval::Interval;
pub use krawczyk::{Equations, is_positive_definite};
