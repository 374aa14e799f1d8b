//! Between intervals and decimals, in exact arithmetic: a proved sentence must hold as it is
//! printed.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::bounds::Interval;

/// A decimal with more digits, or a larger exponent, is not worth holding exactly.
const LONGEST: usize = 400;

/// The value of a text such as `-1.25e-3`.
pub fn exact_decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let places = mantissa
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    let exponent = exponent.parse::<i32>().ok()?;
    if exponent.unsigned_abs() as usize >= LONGEST || text.len() >= LONGEST {
        return None;
    }
    let digits = mantissa.replace('.', "").parse::<BigRational>().ok()?;
    Some(digits * BigRational::from_integer(10.into()).pow(exponent - places as i32))
}

impl Interval {
    /// The doubles on either side of `value`, or the one that equals it.
    pub fn of_rational(value: &BigRational) -> Self {
        let nearest = value.to_f64().unwrap_or(f64::NAN);
        let Some(exact) = BigRational::from_float(nearest) else {
            let beyond = Self::new(f64::MAX, f64::INFINITY);
            return if value.is_negative() { -beyond } else { beyond };
        };
        let lo = if exact <= *value {
            nearest
        } else {
            nearest.next_down()
        };
        Self::new(
            lo,
            if exact >= *value {
                nearest
            } else {
                nearest.next_up()
            },
        )
    }

    /// It holds `x` and the shortest decimal that stands for it, which is how JSON prints it.
    pub fn as_printed(x: f64) -> Self {
        exact_decimal(&format!("{x:e}")).map_or(x.into(), |decimal| Self::of_rational(&decimal))
    }

    /// The decimal with the fewest digits that lies within, in scientific notation.
    pub fn shortest_decimal(self) -> String {
        let lies_within = |text: &String| {
            let around = exact_decimal(text).map(|decimal| Self::of_rational(&decimal));
            around.is_some_and(|around| self.lo <= around.lo && around.hi <= self.hi)
        };
        let ends = if self.contains(0.0) {
            [0.0; 3]
        } else {
            [self.midpoint(), self.lo, self.hi]
        };
        // A double has at most 767 significant digits.
        let mut texts = (0..20).flat_map(|digits| ends.map(|end| format!("{end:.digits$e}")));
        texts.find(lies_within).unwrap_or_else(|| {
            let text = format!("{:.767e}", self.lo);
            let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            format!("{}e{exponent}", mantissa.trim_end_matches('0'))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_decimal_lies_within() {
        // The double nearest to a tenth is above it, and the one nearest to 0.3 is below.
        assert_eq!(
            Interval::as_printed(0.1),
            Interval::new(0.1f64.next_down(), 0.1)
        );
        assert_eq!(
            Interval::as_printed(0.3),
            Interval::new(0.3, 0.3f64.next_up())
        );
        assert_eq!(Interval::as_printed(0.3).shortest_decimal(), "3e-1");
        assert_eq!(
            Interval::new(0.1, 0.1f64.next_up()).shortest_decimal(),
            "1.0000000000000001e-1"
        );
        assert_eq!(Interval::new(1.4144, 1.416).shortest_decimal(), "1.415e0");
        assert_eq!(
            Interval::from(0.5f64.powi(40)).shortest_decimal(),
            "9.094947017729282379150390625e-13"
        );
    }
}
