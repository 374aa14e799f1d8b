//! What is known for certain of a constant formula.
//!
//! A constant can decide what a problem is: whether an exponent is an integer, whether a square
//! root is real, where a box ends. Its value in doubles must never decide that.

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::enclose::enclose_constant;
use super::graph::Expr;
use super::node::{Literal, Node, NodeId};
use super::operation::{Function, Primitive};
use crate::interval::{Interval, Precise};

/// An enclosure that is wider than this share of its size has lost a quarter of its digits.
const LOOSE: f64 = 1.0 / (1u64 << 40) as f64;
/// The operations that one graph may spend on exact and precise values, so that no config takes
/// long to read.
const MOST_WORK: usize = 300_000;
/// A precise elementary function counts as this many.
const FUNCTION_WORK: usize = 200;

impl<'g> Expr<'g> {
    /// An interval that holds its value, if it is a constant. An undefined one gets the whole line.
    pub fn enclosure(self) -> Option<Interval> {
        let mut known = self.graph.constants.enclosures.borrow_mut();
        for id in known.len()..=self.id {
            let node = self.graph.node(id);
            let arguments: Option<Vec<_>> = node
                .arguments()
                .iter()
                .map(|&argument| known[argument])
                .collect();
            known.push(arguments.and_then(|arguments| enclose_constant(&node, &arguments)));
        }
        known[self.id]
    }

    /// As [`Self::enclosure`], and as narrow as doubles allow.
    pub fn tight_enclosure(self) -> Option<Interval> {
        let enclosure = self.enclosure()?;
        if enclosure.lo == enclosure.hi {
            return Some(enclosure);
        }
        let exact = self.rational().as_ref().map(Interval::of_rational);
        Some(
            exact
                .or_else(|| Some(self.precise()?.to_interval().intersection(enclosure)))
                .unwrap_or(enclosure),
        )
    }

    /// Whether it is a constant that is proved to be no integer.
    pub(super) fn is_no_integer(self) -> bool {
        self.enclosure().is_some_and(|enclosure| {
            !enclosure.holds_an_integer()
                || self.rational().is_some_and(|value| !value.is_integer())
                || self
                    .precise()
                    .is_some_and(|value| !value.holds_an_integer())
        })
    }

    /// The same value, in a form that doubles get right. A constant that is exactly a whole number
    /// or a half becomes that double, and one whose digits would cancel is worked out in high
    /// precision.
    pub(super) fn accurate(self) -> Self {
        let Some(enclosure) = self
            .enclosure()
            .filter(|_| !self.node().arguments().is_empty())
        else {
            return self;
        };
        let is_loose = !enclosure.is_finite() || enclosure.width() > LOOSE * enclosure.magnitude();
        let may_be_simple = enclosure.width() < 0.5 && (enclosure * 2.0).holds_an_integer();
        if !is_loose && !may_be_simple {
            return self;
        }
        let known = self
            .graph
            .constants
            .accurate
            .borrow()
            .get(&self.id)
            .copied();
        let id = known.unwrap_or_else(|| self.worked_out(is_loose).unwrap_or(self).id);
        self.graph
            .constants
            .accurate
            .borrow_mut()
            .insert(self.id, id);
        self.graph.expr(id)
    }

    fn worked_out(self, is_loose: bool) -> Option<Self> {
        let literal = match self.rational() {
            Some(value) if Interval::of_rational(&value).width() == 0.0 => {
                return Some(self.graph.constant(value.to_f64()?));
            }
            _ if !is_loose => return None,
            Some(value) => Literal::fraction(value),
            None => Literal::enclosed(self.precise()?, self.subformula()),
        };
        literal
            .enclosure()
            .is_finite()
            .then(|| self.graph.insert(Node::Literal(literal)))
    }

    /// The nodes that it depends on, numbered afresh, with itself last.
    fn subformula(self) -> Vec<Node> {
        self.graph.renumbered(&self.graph.reachable([self]))
    }

    /// Whether it is a constant that is proved to be zero. An exact expansion can take long, and
    /// hundreds of digits tell most constants from zero sooner.
    pub fn is_exactly_zero(self) -> bool {
        self.is_zero()
            || self.enclosure().is_some_and(|value| value.contains(0.0))
                && self
                    .precise()
                    .is_none_or(|value| value.to_interval().contains(0.0))
                && self.rational().is_some_and(|value| value.is_zero())
    }

    /// Its exact value, if it is a constant that works out to a fraction.
    pub fn rational(self) -> Option<BigRational> {
        // An expansion would take an undefined constant, such as 0/0, for a number.
        self.enclosure().filter(|enclosure| enclosure.is_finite())?;
        self.affordable_nodes(|_| 1)?;
        self.exact_value()
    }

    /// The nodes that it depends on, if the graph can still pay for them.
    fn affordable_nodes(self, cost: impl Fn(Node) -> usize) -> Option<Vec<NodeId>> {
        let work = &self.graph.constants.work;
        let ids = (work.get() < MOST_WORK).then(|| self.graph.reachable([self]))?;
        work.set(
            work.get()
                + ids
                    .iter()
                    .map(|&id| cost(self.graph.node(id)))
                    .sum::<usize>(),
        );
        (work.get() < MOST_WORK).then_some(ids)
    }

    fn precise(self) -> Option<Precise> {
        let cost = |node| {
            if matches!(node, Node::Call(..)) {
                FUNCTION_WORK
            } else {
                1
            }
        };
        let mut values: FxHashMap<NodeId, Precise> = FxHashMap::default();
        for id in self.affordable_nodes(cost)? {
            let value = match self.graph.node(id) {
                Node::Input(_) => return None,
                Node::Constant(bits) => {
                    Precise::from(&BigRational::from_float(f64::from_bits(bits))?)
                }
                Node::Literal(literal) => literal.precise()?,
                Node::Primitive(primitive, [a, b, _]) => {
                    precise_primitive(primitive, values[&a].clone(), values[&b].clone())?
                }
                Node::Call(function, [a, b, _]) => {
                    precise_function(function, &values[&a], &values[&b])?
                }
            };
            values.insert(id, Some(value).filter(Precise::is_within_range)?);
        }
        values.remove(&self.id)
    }
}

fn precise_primitive(primitive: Primitive, a: Precise, b: Precise) -> Option<Precise> {
    match primitive {
        Primitive::Add => Some(a + b),
        Primitive::Sub => Some(a - b),
        Primitive::Mul => Some(a * b),
        Primitive::Div => a.divide(&b),
        Primitive::Sqrt => a.sqrt(),
        Primitive::Floor => Some(a.floor()),
        _ => None,
    }
}

fn precise_function(function: Function, a: &Precise, b: &Precise) -> Option<Precise> {
    let minus = |x: &Precise| -x.clone();
    let twice_sinh = || Some(a.exp()? - minus(a).exp()?);
    let twice_cosh = || Some(a.exp()? + minus(a).exp()?);
    match function {
        Function::Neg => Some(minus(a)),
        Function::Abs => Some(a.abs()),
        Function::Sign => Some(a.sign()),
        Function::Min => Some(-minus(a).max(&minus(b))),
        Function::Max => Some(a.max(b)),
        Function::Exp => a.exp(),
        Function::Log => a.log(),
        Function::Sin => a.sin(),
        Function::Cos => a.cos(),
        Function::Sinh => twice_sinh()?.divide(&Precise::from(2)),
        Function::Cosh => twice_cosh()?.divide(&Precise::from(2)),
        Function::Tanh => twice_sinh()?.divide(&twice_cosh()?),
        Function::Sech => Precise::from(2).divide(&twice_cosh()?),
        Function::Atan2 => a.atan2(b),
        Function::Power => (b.clone() * a.log()?).exp(),
        Function::Cbrt => Some(a.sign() * a.abs().log()?.divide(&Precise::from(3))?.exp()?),
        Function::Asinh => (a.clone() + (a.abs() * a.abs() + Precise::from(1)).sqrt()?).log(),
        // Of the others, only an enclosure in doubles is known.
        _ => None,
    }
}
