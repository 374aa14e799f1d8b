//! Intervals with outward rounding, in doubles and in high precision.

mod arithmetic;
mod bounds;
mod decimal;
mod elementary;
mod precise;
mod rounding;

pub use bounds::Interval;
pub use decimal::exact_decimal;
pub use precise::Precise;
