//! A number that no double equals. Tapes take its nearest double, and proofs an interval around it.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::interval::{Interval, Precise, exact_decimal};

#[derive(Clone, Debug)]
pub struct Literal(Arc<Number>);

#[derive(Debug)]
struct Number {
    nearest: f64,
    enclosure: Interval,
    source: Source,
}

#[derive(Debug)]
enum Source {
    /// A decimal, `pi` or `e`.
    Typed(String),
    /// The values of constant formulas in which doubles would cancel.
    Fraction(BigRational),
    Enclosed(Precise),
    /// Only the enclosure is known.
    Bounded,
}

impl Literal {
    pub(super) fn typed(text: &str) -> Self {
        let nearest = match text {
            "pi" => std::f64::consts::PI,
            "e" => std::f64::consts::E,
            _ => text.parse().expect("the lexer accepts only decimals"),
        };
        Self::new(
            nearest,
            Interval::from(nearest).widened(),
            Source::Typed(text.to_owned()),
        )
    }

    pub(super) fn fraction(value: BigRational) -> Self {
        Self::new(
            value.to_f64().unwrap_or(f64::NAN),
            Interval::of_rational(&value),
            Source::Fraction(value),
        )
    }

    pub(super) fn enclosed(value: Precise) -> Self {
        Self::new(
            value.nearest(),
            value.to_interval(),
            Source::Enclosed(value),
        )
    }

    pub(super) fn bounded(enclosure: Interval) -> Self {
        Self::new(enclosure.midpoint(), enclosure, Source::Bounded)
    }

    fn new(nearest: f64, enclosure: Interval, source: Source) -> Self {
        Self(Arc::new(Number {
            nearest,
            enclosure,
            source,
        }))
    }

    pub fn nearest(&self) -> f64 {
        self.0.nearest
    }

    pub fn enclosure(&self) -> Interval {
        self.0.enclosure
    }

    pub(super) fn is_pi(&self) -> bool {
        matches!(&self.0.source, Source::Typed(text) if text == "pi")
    }

    pub fn rational(&self) -> Option<BigRational> {
        match &self.0.source {
            Source::Typed(text) => exact_decimal(text),
            Source::Fraction(value) => Some(value.clone()),
            Source::Enclosed(_) | Source::Bounded => None,
        }
    }

    pub(super) fn precise(&self) -> Option<Precise> {
        match &self.0.source {
            Source::Typed(text) if text == "pi" => Some(Precise::pi()),
            Source::Typed(text) if text == "e" => Precise::from(1).exp(),
            Source::Enclosed(value) => Some(value.clone()),
            _ => self.rational().as_ref().map(Precise::from),
        }
    }
}

/// Two numbers with the same enclosure may still differ, so an enclosed one equals only itself.
impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.source, &other.0.source) {
            (Source::Typed(a), Source::Typed(b)) => a == b,
            (Source::Fraction(a), Source::Fraction(b)) => a == b,
            _ => Arc::ptr_eq(&self.0, &other.0),
        }
    }
}

impl Eq for Literal {}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0.source {
            Source::Typed(text) => text.hash(state),
            _ => self.0.nearest.to_bits().hash(state),
        }
    }
}
