//! Encloses a formula on rays to infinity.
//!
//! A value of degree d stands for sᵈ times some number of its interval, for every s beyond a radius. So finitely many
//! evaluations bound a map on an unbounded set.

use crate::formula::{Function, Node, Primitive, Regularity, Template, choose, enclose_operation};
use crate::interval::Interval;

const MOST_DEGREE: i32 = 1000;

#[derive(Clone, Copy)]
pub struct Growth {
    pub degree: i32,
    pub factor: Interval,
}

impl From<Interval> for Growth {
    fn from(factor: Interval) -> Self {
        Self { degree: 0, factor }
    }
}

/// All s from this on.
#[derive(Clone, Copy)]
pub struct Beyond(pub f64);

impl Beyond {
    /// The factor of the same value at a degree that is no lower.
    pub fn factor_at(self, value: Growth, degree: i32) -> Interval {
        match (degree - value.degree) as u32 {
            0 => value.factor,
            more => value.factor * (Interval::ONE / self.0).powi(more).hull(Interval::ZERO),
        }
    }

    /// `None` unless it is proved to have a value throughout, and to grow like a power.
    pub fn enclose(self, formula: &Template, inputs: &[Growth]) -> Option<Vec<Growth>> {
        let mut values: Vec<Growth> = Vec::with_capacity(formula.nodes.len());
        for node in &formula.nodes {
            let value = match node {
                &Node::Input(index) => inputs[index],
                &Node::Constant(bits) => Interval::from(f64::from_bits(bits)).into(),
                Node::Literal(literal) => literal.enclosure().into(),
                Node::Primitive(_, ids) | Node::Call(_, ids) => {
                    self.operation(node, ids.map(|id| values[id]))?
                }
            };
            values.push(
                Some(value).filter(|value| {
                    value.factor.is_finite() && value.degree.abs() <= MOST_DEGREE
                })?,
            );
        }
        Some(formula.outputs.iter().map(|&id| values[id]).collect())
    }

    fn operation(self, node: &Node, [a, b, c]: [Growth; 3]) -> Option<Growth> {
        use Function::{Abs, Cos, Exp, If, Max, Min, Neg, Sech, Sign, Sin, Step, Tanh};
        // The operation on the factors at these degrees, as a value of the last.
        let at = |first: i32, second: i32, degree: i32| {
            let (x, y) = (self.factor_at(a, first), self.factor_at(b, second));
            let (factor, regularity) = enclose_operation(node, [x, y, x])?;
            let may_be_undefined = matches!(node, Node::Primitive(Primitive::Sqrt, _))
                && regularity == Regularity::Broken;
            (!may_be_undefined).then_some(Growth { degree, factor })
        };
        let (highest, even) = (a.degree.max(b.degree), a.degree + (a.degree & 1));
        match node {
            Node::Primitive(Primitive::Add | Primitive::Sub, _)
            | Node::Call(Min | Max | Neg | Abs, _) => at(highest, highest, highest),
            Node::Primitive(Primitive::Mul, _) => at(a.degree, b.degree, a.degree + b.degree),
            Node::Primitive(Primitive::Div, _) => at(a.degree, b.degree, a.degree - b.degree),
            Node::Primitive(Primitive::Sqrt, _) => at(even, even, even / 2),
            Node::Call(Sign | Step, _) => at(highest, highest, 0),
            Node::Call(If, _) if a.degree == 0 => {
                Some(match choose(a.factor, Interval::ONE, Interval::ZERO) {
                    Interval::ONE => b,
                    Interval::ZERO => c,
                    _ => {
                        let degree = b.degree.max(c.degree);
                        Growth {
                            degree,
                            factor: self.factor_at(b, degree).hull(self.factor_at(c, degree)),
                        }
                    }
                })
            }
            Node::Call(If, _) => None,
            _ if highest <= 0 => at(0, 0, 0),
            Node::Call(Sin | Cos | Tanh | Sech, _) => Some(Interval::symmetric(1.0).into()),
            Node::Call(Exp, _) if a.factor.hi <= 0.0 => Some(Interval::new(0.0, 1.0).into()),
            _ => None,
        }
    }
}
