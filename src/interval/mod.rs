//! Intervals with outward rounding, in doubles and in high precision.

mod arithmetic;
mod bessel;
mod bounds;
mod complex_special;
mod decimal;
mod elementary;
mod precise;
mod rectangle;
mod rounding;
mod special;

pub use bounds::Interval;
pub use complex_special::neumann_weight;
pub use decimal::exact_decimal;
pub use precise::Precise;
pub use rectangle::Rectangle;
pub use special::BERNOULLI;
