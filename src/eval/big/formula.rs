//! A formula's value at a point, to any precision.

use rustc_hash::FxHashMap;

use super::complex::Number;
use super::number::Big;
use super::series;
use crate::formula::{Definition, Function, Holomorphic, Literal, Node, Primitive, Template};
use crate::supervision::must_stop;

/// The outputs, with so many bits. Where one is undefined it is NaN.
pub fn evaluate_precisely(formula: &Template, inputs: &[Big], bits: usize) -> Vec<Big> {
    let values = evaluate_nodes(&formula.nodes, inputs, bits);
    formula
        .outputs
        .iter()
        .map(|&id| values[id].clone())
        .collect()
}

fn evaluate_nodes(nodes: &[Node], inputs: &[Big], bits: usize) -> Vec<Big> {
    let mut values: Vec<Big> = Vec::with_capacity(nodes.len());
    // One series gives both parts of a complex value.
    let mut complex_values = FxHashMap::default();
    for node in nodes {
        values.push(match *node {
            _ if must_stop() => Big::new(f64::NAN, bits),
            Node::Input(index) => inputs[index].with_bits(bits),
            Node::Constant(value) => Big::new(f64::from_bits(value), bits),
            Node::Literal(ref literal) => value_of(literal, bits),
            Node::Primitive(primitive, [a, b, _]) => {
                let (a, b) = (&values[a], &values[b]);
                match primitive {
                    Primitive::Add => a + b,
                    Primitive::Sub => a - b,
                    Primitive::Mul => a * b,
                    Primitive::Div => a / b,
                    Primitive::Sqrt => a.sqrt(),
                    Primitive::Floor => a.floor(),
                    _ => unreachable!("formulas never contain {primitive:?}"),
                }
            }
            Node::Call(
                part @ (Function::RealPart(function) | Function::ImaginaryPart(function)),
                [a, b, _],
            ) => {
                let value = complex_values
                    .entry((function, a, b))
                    .or_insert_with(|| holomorphic(function, &values[a], &values[b]));
                if part == Function::RealPart(function) {
                    &value.re
                } else {
                    &value.im
                }
                .clone()
            }
            Node::Call(function, arguments) => call(function, arguments.map(|id| &values[id])),
        });
    }
    values
}

fn value_of(literal: &Literal, bits: usize) -> Big {
    // A constant that cancels in doubles may cancel all the bits that it was first worked out in.
    const CANCELLED_BITS: usize = 1280;
    match literal.definition() {
        Definition::Typed(text) if text == "pi" => Big::pi(bits),
        Definition::Typed(text) if text == "e" => Big::new(1.0, bits).exp(),
        Definition::Typed(text) => Big::of_decimal(text, bits),
        Definition::Fraction(value) => Big::of_rational(value, bits),
        Definition::Enclosed(_, nodes) => {
            evaluate_nodes(nodes, &[], bits + CANCELLED_BITS)[nodes.len() - 1].with_bits(bits)
        }
        Definition::Bounded => Big::new(literal.nearest(), bits),
    }
}

fn call(function: Function, [a, b, c]: [&Big; 3]) -> Big {
    let by_sign = |sign: f64, positive: &Big, otherwise: &Big| match sign {
        _ if sign.is_nan() => a.like(sign),
        1.0 => positive.clone(),
        _ => otherwise.clone(),
    };
    match function {
        Function::Neg => -a.clone(),
        Function::Abs => a.abs(),
        Function::Sign => a.like(a.sign()),
        Function::Min => by_sign((a - b).sign(), b, a),
        Function::Max => by_sign((a - b).sign(), a, b),
        Function::Step => by_sign(a.sign(), &a.like(1.0), &a.like(0.0)),
        Function::If => by_sign(a.sign(), b, c),
        Function::Exp => a.exp(),
        Function::Log => a.log(),
        Function::Sin => a.sin(),
        Function::Cos => a.cos(),
        Function::Sinh => a.sinh(),
        Function::Cosh => a.cosh(),
        Function::Tanh => a.tanh(),
        Function::Sech => a.like(1.0) / a.cosh(),
        Function::Atan2 => a.atan2(b),
        Function::Power => a.pow(b),
        Function::Cbrt => a.cbrt(),
        Function::Asinh => a.asinh(),
        Function::Erf => series::erf(a),
        Function::Erfc => series::erfc(a),
        Function::Gamma => series::gamma(&a.clone().into()).re,
        Function::Polygamma(order) => series::polygamma(order, &a.clone().into()).re,
        Function::BesselJ(order) => series::bessel_j(order, &a.clone().into()).re,
        Function::BesselY(_) if a.sign() <= 0.0 => a.like(f64::NAN),
        Function::BesselY(order) => series::bessel_y(order, &a.clone().into()).re,
        Function::RealPart(_) | Function::ImaginaryPart(_) => {
            unreachable!("both parts are evaluated at once")
        }
    }
}

fn holomorphic(function: Holomorphic, re: &Big, im: &Big) -> Number {
    let z = &Number {
        re: re.clone(),
        im: im.clone(),
    };
    match function {
        Holomorphic::Gamma => series::gamma(z),
        Holomorphic::Polygamma(order) => series::polygamma(order, z),
        Holomorphic::BesselJ(order) => series::bessel_j(order, z),
        Holomorphic::EntirePartOfY(order) => {
            let whole = &series::bessel_y(order, z) * &(Big::pi(re.bits) * 0.5).into();
            let rest = &whole - &(&z.log() * &series::bessel_j(order, z));
            if order == 0 {
                rest
            } else {
                &rest + &(&series::bessel_j(0, z) / z)
            }
        }
    }
}
