//! The nodes of a formula. A literal is a number that no double equals: tapes take its nearest
//! double, and proofs an interval around it.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::operation::{Function, Primitive};
use crate::interval::{Interval, Precise, exact_decimal};

#[derive(Clone, Debug)]
pub struct Literal(Arc<Number>);

#[derive(Debug)]
struct Number {
    nearest: f64,
    enclosure: Interval,
    source: Definition,
}

#[derive(Debug)]
pub enum Definition {
    /// A decimal, `pi` or `e`.
    Typed(String),
    /// The values of constant formulas in which doubles would cancel.
    Fraction(BigRational),
    /// It keeps the formula, with its value last, for whoever needs more digits.
    Enclosed(Precise, Vec<Node>),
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
            Definition::Typed(text.to_owned()),
        )
    }

    pub(super) fn fraction(value: BigRational) -> Self {
        Self::new(
            value.to_f64().unwrap_or(f64::NAN),
            Interval::of_rational(&value),
            Definition::Fraction(value),
        )
    }

    pub(super) fn enclosed(value: Precise, formula: Vec<Node>) -> Self {
        Self::new(
            value.nearest(),
            value.to_interval(),
            Definition::Enclosed(value, formula),
        )
    }

    pub(super) fn bounded(enclosure: Interval) -> Self {
        Self::new(enclosure.midpoint(), enclosure, Definition::Bounded)
    }

    fn new(nearest: f64, enclosure: Interval, source: Definition) -> Self {
        Self(Arc::new(Number {
            nearest,
            enclosure,
            source,
        }))
    }

    pub fn definition(&self) -> &Definition {
        &self.0.source
    }

    pub fn nearest(&self) -> f64 {
        self.0.nearest
    }

    /// What the nearest double leaves of it.
    pub(super) fn remainder(&self) -> f64 {
        let Some(nearest) = BigRational::from_float(self.nearest()) else {
            return 0.0;
        };
        let exact = self
            .rational()
            .and_then(|value| (value - &nearest).to_f64());
        exact
            .or_else(|| Some((self.precise()? - Precise::from(&nearest)).nearest()))
            .unwrap_or(0.0)
    }

    pub fn enclosure(&self) -> Interval {
        self.0.enclosure
    }

    pub(super) fn is_pi(&self) -> bool {
        matches!(&self.0.source, Definition::Typed(text) if text == "pi")
    }

    pub fn rational(&self) -> Option<BigRational> {
        match &self.0.source {
            Definition::Typed(text) => exact_decimal(text),
            Definition::Fraction(value) => Some(value.clone()),
            Definition::Enclosed(..) | Definition::Bounded => None,
        }
    }

    pub(super) fn precise(&self) -> Option<Precise> {
        match &self.0.source {
            Definition::Typed(text) if text == "pi" => Some(Precise::pi()),
            Definition::Typed(text) if text == "e" => Precise::from(1).exp(),
            Definition::Enclosed(value, _) => Some(value.clone()),
            _ => self.rational().as_ref().map(Precise::from),
        }
    }
}

/// Two numbers with the same enclosure may still differ, so an enclosed one equals only itself.
impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.source, &other.0.source) {
            (Definition::Typed(a), Definition::Typed(b)) => a == b,
            (Definition::Fraction(a), Definition::Fraction(b)) => a == b,
            _ => Arc::ptr_eq(&self.0, &other.0),
        }
    }
}

impl Eq for Literal {}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0.source {
            Definition::Typed(text) => text.hash(state),
            _ => self.0.nearest.to_bits().hash(state),
        }
    }
}

/// A node's index in its graph.
pub type NodeId = usize;

/// Unused argument places repeat the first argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Input(usize),
    /// The bits of a number that is exactly this double.
    Constant(u64),
    Literal(Literal),
    Primitive(Primitive, [NodeId; 3]),
    Call(Function, [NodeId; 3]),
}

impl Node {
    pub fn arguments(&self) -> &[NodeId] {
        match self {
            Self::Primitive(primitive, arguments) => &arguments[..primitive.arity()],
            Self::Call(function, arguments) => &arguments[..function.arity()],
            _ => &[],
        }
    }
}
