//! Runs a formula on intervals, and finds how regular it is over them.

use super::node::Node;
use super::operation::{Function, Holomorphic, Primitive};
use super::template::Template;
use crate::interval::{Interval, Rectangle};
use crate::supervision::must_stop;

/// What is proved of a function over a box, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Regularity {
    Smooth,
    /// It may have a kink.
    Continuous,
    /// It may jump, or be undefined in part of the box.
    Broken,
}

pub struct Enclosure {
    pub values: Vec<Interval>,
    pub regularity: Regularity,
}

/// Encloses `formula` over the box `inputs`. `None` if it may be unbounded or nowhere defined
/// there.
pub fn enclose(formula: &Template, inputs: &[Interval]) -> Option<Enclosure> {
    let mut values: Vec<Interval> = Vec::with_capacity(formula.nodes.len());
    let mut irregular = Vec::new();
    for (id, node) in formula.nodes.iter().enumerate() {
        let value = match *node {
            Node::Primitive(Primitive::Add, [a, b, _]) => values[a] + values[b],
            Node::Primitive(Primitive::Sub, [a, b, _]) => values[a] - values[b],
            Node::Primitive(Primitive::Mul, [a, b, _]) if a != b => values[a] * values[b],
            Node::Input(index) => inputs[index],
            Node::Constant(bits) => f64::from_bits(bits).into(),
            Node::Literal(ref literal) => literal.enclosure(),
            Node::Call(Function::Neg, [a, ..]) => -values[a],
            Node::Primitive(_, ids) | Node::Call(_, ids) => {
                let (value, regularity) = enclose_operation(node, ids.map(|id| values[id]))?;
                irregular.extend((regularity != Regularity::Smooth).then_some((id, regularity)));
                value
            }
        };
        if !value.is_finite() {
            return None;
        }
        values.push(value);
    }
    Some(Enclosure {
        values: formula.outputs.iter().map(|&id| values[id]).collect(),
        regularity: least_regularity(formula, &irregular),
    })
}

/// That of a formula, from those of its nodes that are not smooth.
fn least_regularity(formula: &Template, irregular: &[(usize, Regularity)]) -> Regularity {
    let varies = formula.varying(irregular.last().map_or(0, |(id, _)| id + 1));
    // A constant need only be defined.
    let counts = |&&(id, own): &&(usize, Regularity)| {
        varies[id]
            || matches!(formula.nodes[id], Node::Primitive(Primitive::Sqrt, _))
                && own == Regularity::Broken
    };
    irregular
        .iter()
        .filter(counts)
        .map(|&(_, own)| own)
        .max()
        .unwrap_or(Regularity::Smooth)
}

/// One operation on finite arguments. `None` if it is nowhere defined there.
pub fn enclose_operation(node: &Node, [a, b, c]: [Interval; 3]) -> Option<(Interval, Regularity)> {
    match *node {
        Node::Primitive(Primitive::Mul, [first, second, _]) if first == second => {
            Some((a.square(), Regularity::Smooth))
        }
        Node::Primitive(primitive, _) => enclose_primitive(primitive, a, b),
        Node::Call(Function::If, _) => Some((choose(a, b, c), Regularity::Smooth)),
        Node::Call(function, _) => Some(enclose_function(function, a, b)),
        _ => unreachable!("a leaf is no operation"),
    }
}

/// The value of a node whose arguments are constants. `None` if it is no constant of a formula.
pub(super) fn enclose_constant(node: &Node, arguments: &[Interval]) -> Option<Interval> {
    use Primitive::{Add, Div, Floor, Mul, Sqrt, Sub};
    let value = match (node, arguments) {
        (Node::Constant(bits), _) => Some(f64::from_bits(*bits).into()),
        (Node::Literal(literal), _) => Some(literal.enclosure()),
        (Node::Input(_), _) => return None,
        _ if !arguments.iter().all(|argument| argument.is_finite()) => None,
        (
            &Node::Primitive(primitive @ (Add | Sub | Mul | Div | Sqrt | Floor), _),
            &[a @ b] | &[a, b],
        ) => enclose_primitive(primitive, a, b).map(|(value, _)| value),
        (Node::Call(Function::If, _), &[a, b, c]) => Some(choose(a, b, c)),
        (&Node::Call(function, _), &[a @ b] | &[a, b]) => Some(enclose_function(function, a, b).0),
        _ => return None,
    };
    Some(value.unwrap_or(Interval::ENTIRE))
}

/// The truth value is 0 or 1. Where it changes, the node that made it is irregular.
pub fn choose(truth: Interval, then: Interval, otherwise: Interval) -> Interval {
    match (truth.contains(1.0), truth.contains(0.0)) {
        (true, false) => then,
        (false, true) => otherwise,
        _ => then.hull(otherwise),
    }
}

fn smooth_unless(irregular: bool, regularity: Regularity) -> Regularity {
    if irregular {
        regularity
    } else {
        Regularity::Smooth
    }
}

fn enclose_primitive(
    primitive: Primitive,
    a: Interval,
    b: Interval,
) -> Option<(Interval, Regularity)> {
    Some(match primitive {
        Primitive::Add => (a + b, Regularity::Smooth),
        Primitive::Sub => (a - b, Regularity::Smooth),
        Primitive::Mul => (a * b, Regularity::Smooth),
        Primitive::Div => (a / b, Regularity::Smooth),
        Primitive::Sqrt if a.hi < 0.0 => return None,
        Primitive::Sqrt if a.lo < 0.0 => (a.sqrt(), Regularity::Broken),
        Primitive::Sqrt => (a.sqrt(), smooth_unless(a.lo == 0.0, Regularity::Continuous)),
        Primitive::Floor => (
            Interval::new(a.lo.floor(), a.hi.floor()),
            smooth_unless(a.lo <= a.hi.floor(), Regularity::Broken),
        ),
        _ => unreachable!("formulas never contain {primitive:?}"),
    })
}

pub fn enclose_function(function: Function, a: Interval, b: Interval) -> (Interval, Regularity) {
    let sign = |x: f64| f64::from(x > 0.0) - f64::from(x < 0.0);
    let value = match function {
        // One of these can take milliseconds.
        Function::BesselJ(_) | Function::BesselY(_) if must_stop() => Interval::ENTIRE,
        Function::Neg => -a,
        Function::RealPart(function) => enclose_holomorphic(function, a, b).re,
        Function::ImaginaryPart(function) => enclose_holomorphic(function, a, b).im,
        Function::Abs => a.abs(),
        Function::Sign => Interval::new(sign(a.lo), sign(a.hi)),
        Function::Min => Interval::new(a.lo.min(b.lo), a.hi.min(b.hi)),
        Function::Max => Interval::new(a.lo.max(b.lo), a.hi.max(b.hi)),
        Function::Exp => a.exp(),
        Function::Log => a.log(),
        Function::Sin => a.sin(),
        Function::Cos => a.cos(),
        Function::Sinh => a.sinh(),
        Function::Cosh => a.cosh(),
        Function::Tanh => a.tanh(),
        Function::Sech => Interval::ONE / a.cosh(),
        Function::Atan2 => a.atan2(b),
        Function::Power if a.lo > 0.0 => (b * a.log()).exp(),
        Function::BesselY(order) if a.lo > 0.0 => a.bessel_y(order),
        Function::Power | Function::BesselY(_) | Function::If => Interval::ENTIRE,
        Function::Cbrt => a.cbrt(),
        Function::Asinh => a.asinh(),
        Function::Erf => a.erf(),
        Function::Erfc => a.erfc(),
        Function::Gamma => a.gamma(),
        Function::Polygamma(order) => a.polygamma(order),
        Function::BesselJ(order) => a.bessel_j(order),
        Function::Step => Interval::new(f64::from(a.lo > 0.0), f64::from(a.hi > 0.0)),
    };
    let regularity = match function {
        Function::Abs | Function::Cbrt => smooth_unless(a.contains(0.0), Regularity::Continuous),
        Function::Min | Function::Max => smooth_unless(a.overlaps(b), Regularity::Continuous),
        Function::Sign | Function::Step => smooth_unless(a.contains(0.0), Regularity::Broken),
        Function::Atan2 => smooth_unless(a.meets_cut(b), Regularity::Broken),
        _ => Regularity::Smooth,
    };
    (value, regularity)
}

fn enclose_holomorphic(function: Holomorphic, re: Interval, im: Interval) -> Rectangle {
    let z = Rectangle { re, im };
    match function {
        Holomorphic::Gamma => z.gamma(),
        Holomorphic::Polygamma(order) => z.polygamma(order),
        Holomorphic::BesselJ(order) => z.bessel_j(order),
        Holomorphic::EntirePartOfY(order) => z.entire_part_of_y(order),
    }
}
