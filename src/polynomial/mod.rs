//! Polynomials in one complex variable with exact coefficients, and all their roots.

mod aberth;
mod discs;
mod dyadic;
mod exact;
mod expand;
mod floating;
mod horner;
mod modular;
mod nodes;
mod rational_map;
mod roots;
mod square_free;
mod starts;
mod taylor;
#[cfg(test)]
mod tests;
mod wide;

pub use dyadic::Gaussian;
pub use exact::{MAX_DEGREE, Polynomial, gcd};
pub use rational_map::{Coefficients, NOT_RATIONAL, RationalMap};
pub use taylor::{Expander, Taylor};
