//! A formula's value, or why it has none.

use crate::eval::big::complex::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoValue {
    Undefined,
    /// The point is within rounding of a jump, or a function's argument is too large to work with.
    Unknown,
}

pub type Outcome = Result<Number, NoValue>;

impl Number {
    pub fn over(&self, divisor: &Self) -> Outcome {
        if divisor.is_zero() {
            Err(NoValue::Undefined)
        } else {
            Ok(self / divisor)
        }
    }
}
