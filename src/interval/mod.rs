//! Intervals with outward rounding, in doubles and in high precision.

mod arithmetic;
mod bessel;
mod bounds;
mod decimal;
mod elementary;
mod precise;
mod rounding;
mod special;

pub use bounds::Interval;
pub use decimal::exact_decimal;
pub use precise::Precise;
pub use special::BERNOULLI;
