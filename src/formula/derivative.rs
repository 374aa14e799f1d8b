//! Exact derivatives, forward and reverse, from one table of partial derivatives.

use rustc_hash::FxHashMap;

use super::complex::Complex;
use super::graph::Expr;
use super::linear::{Matrix, Vector};
use super::node::{Node, NodeId};
use super::operation::{Function, Holomorphic, Primitive};

/// Each argument of `value`, with the derivative of `value` by it.
pub(super) fn partials(value: Expr<'_>) -> Vec<(Expr<'_>, Expr<'_>)> {
    let graph = value.graph;
    let node = value.node();
    let (Some(&a), Some(&b)) = (node.arguments().first(), node.arguments().last()) else {
        return Vec::new();
    };
    let (a, b, one) = (graph.expr(a), graph.expr(b), graph.constant(1.0));
    match node {
        Node::Primitive(primitive, _) => match primitive {
            Primitive::Add => vec![(a, one), (b, one)],
            Primitive::Sub => vec![(a, one), (b, -one)],
            Primitive::Mul if a == b => vec![(a, 2.0 * a)],
            Primitive::Mul => vec![(a, b), (b, a)],
            Primitive::Div => vec![(a, 1.0 / b), (b, -value * (1.0 / b))],
            Primitive::Sqrt => vec![(a, 0.5 / value)],
            Primitive::Floor => Vec::new(),
            _ => unreachable!("formulas never contain {primitive:?}"),
        },
        Node::Call(function, _) => match function {
            Function::Neg => vec![(a, -one)],
            Function::Abs => vec![(a, a.sign())],
            Function::Sign | Function::Step => Vec::new(),
            Function::If => vec![(graph.expr(node.arguments()[1]), a), (b, 1.0 - a)],
            Function::Cbrt => vec![(a, 1.0 / (3.0 * value.square()))],
            Function::Asinh => vec![(a, 1.0 / value.cosh())],
            Function::Erf | Function::Erfc => {
                let slope = 2.0 / graph.number("pi").sqrt() * (-a.square()).exp();
                vec![(
                    a,
                    if function == Function::Erf {
                        slope
                    } else {
                        -slope
                    },
                )]
            }
            Function::Gamma => vec![(a, value * a.apply(Function::Polygamma(0)))],
            Function::Polygamma(n) => vec![(a, a.apply(Function::Polygamma(n + 1)))],
            Function::BesselJ(n) => vec![(a, bessel_slope(Function::BesselJ, n, a))],
            Function::BesselY(n) => vec![(a, bessel_slope(Function::BesselY, n, a))],
            // These are the equations of Cauchy and Riemann.
            Function::RealPart(function) => {
                let slope = complex_slope(function, Complex { re: a, im: b });
                vec![(a, slope.re), (b, -slope.im)]
            }
            Function::ImaginaryPart(function) => {
                let slope = complex_slope(function, Complex { re: a, im: b });
                vec![(a, slope.im), (b, slope.re)]
            }
            Function::Min | Function::Max => {
                let a_wins = if function == Function::Max {
                    (a - b).sign()
                } else {
                    (b - a).sign()
                };
                vec![(a, 0.5 + 0.5 * a_wins), (b, 0.5 - 0.5 * a_wins)]
            }
            Function::Exp => vec![(a, value)],
            Function::Log => vec![(a, 1.0 / a)],
            Function::Sin => vec![(a, a.cos())],
            Function::Cos => vec![(a, -a.sin())],
            Function::Sinh => vec![(a, a.cosh())],
            Function::Cosh => vec![(a, a.sinh())],
            Function::Tanh => vec![(a, a.apply(Function::Sech).square())],
            Function::Sech => vec![(a, -value * a.tanh())],
            Function::Power => vec![(a, value * (b * (1.0 / a))), (b, value * a.abs().log())],
            Function::Atan2 => {
                let scale = 1.0 / (a.square() + b.square());
                vec![(a, b * scale), (b, -a * scale)]
            }
        },
        _ => Vec::new(),
    }
}

fn bessel_slope(kind: fn(u8) -> Function, order: u8, x: Expr<'_>) -> Expr<'_> {
    match order {
        0 => -x.apply(kind(1)),
        n => 0.5 * (x.apply(kind(n - 1)) - x.apply(kind(n + 1))),
    }
}

fn complex_slope(function: Holomorphic, z: Complex<'_>) -> Complex<'_> {
    use Holomorphic::*;
    match function {
        Gamma => z.apply(Gamma) * z.apply(Polygamma(0)),
        Polygamma(n) => z.apply(Polygamma(n + 1)),
        BesselJ(0) => -z.apply(BesselJ(1)),
        BesselJ(n) => {
            (z.apply(BesselJ(n - 1)) - z.apply(BesselJ(n + 1))).scale(z.re.graph.constant(0.5))
        }
        EntirePartOfY(0) => -z.apply(EntirePartOfY(1)),
        // This is Y₁′ = Y₀ − Y₁/z.
        EntirePartOfY(_) => {
            let j1 = z.apply(BesselJ(1));
            z.apply(EntirePartOfY(0)) - (z.apply(EntirePartOfY(1)) + j1 + j1) / z
        }
    }
}

/// `a·b`, written so that `x·2x` becomes `2(x·x)` and shares the square.
fn product<'g>(a: Expr<'g>, b: Expr<'g>) -> Expr<'g> {
    if 2.0 * a == b {
        2.0 * a.square()
    } else if 2.0 * b == a {
        2.0 * b.square()
    } else {
        a * b
    }
}

/// The derivatives of `values` as the inputs `x` move along `direction`.
pub fn directional_derivative<'g>(
    values: Vector<'g>,
    x: Vector<'g>,
    direction: Vector<'g>,
) -> Vector<'g> {
    let mut rates: FxHashMap<NodeId, Expr> = x.iter().map(|x| x.id).zip(direction.iter()).collect();
    rates.retain(|_, rate| !rate.is_zero());
    forward_sweep(values, rates, x.graph.reachable(values.iter()))
}

/// Carries the `rates` of some nodes through the nodes `ids`, in order.
fn forward_sweep<'g>(
    values: Vector<'g>,
    mut rates: FxHashMap<NodeId, Expr<'g>>,
    ids: Vec<NodeId>,
) -> Vector<'g> {
    let graph = values.graph;
    let zero = graph.constant(0.0);
    for id in ids {
        // A constant's partials may not exist, as for sqrt(0), and proofs read every node.
        if graph
            .node(id)
            .arguments()
            .iter()
            .any(|argument| rates.contains_key(argument))
        {
            let terms = partials(graph.expr(id)).into_iter();
            let terms = terms.filter_map(|(argument, partial)| {
                Some(product(partial, *rates.get(&argument.id)?))
            });
            let rate = terms.fold(zero, |sum, term| sum + term);
            rates.insert(id, rate);
        }
    }
    values.map(|value| rates.get(&value.id).copied().unwrap_or(zero))
}

/// For each node of `values`, in order, the inputs that it depends on.
fn dependence(values: Vector<'_>) -> Vec<(NodeId, Vec<usize>)> {
    let graph = values.graph;
    let ids = graph.reachable(values.iter());
    let mut inputs: FxHashMap<NodeId, Vec<usize>> = FxHashMap::default();
    for &id in &ids {
        let mut own = match graph.node(id) {
            Node::Input(index) => vec![index],
            node => node
                .arguments()
                .iter()
                .flat_map(|argument| &inputs[argument])
                .copied()
                .collect(),
        };
        own.sort_unstable();
        own.dedup();
        inputs.insert(id, own);
    }
    ids.into_iter()
        .map(|id| (id, inputs.remove(&id).unwrap_or_default()))
        .collect()
}

/// How many derivatives of operations the Jacobian of `values` takes.
pub fn derivative_count(values: Vector<'_>) -> usize {
    dependence(values)
        .iter()
        .map(|(_, inputs)| inputs.len())
        .sum()
}

/// The Jacobian of `values` by as many inputs `x`. Each column visits only the nodes that depend on its input.
pub fn jacobian<'g>(values: Vector<'g>, x: Vector<'g>) -> Matrix<'g> {
    let mut dependent: FxHashMap<usize, Vec<NodeId>> = FxHashMap::default();
    for (id, inputs) in dependence(values) {
        inputs
            .into_iter()
            .for_each(|input| dependent.entry(input).or_default().push(id));
    }
    let column = |x: Expr<'g>| {
        let ids = match x.node() {
            Node::Input(index) => dependent.get(&index).cloned().unwrap_or_default(),
            _ => x.graph.reachable(values.iter()),
        };
        forward_sweep(
            values,
            [(x.id, x.graph.constant(1.0))].into_iter().collect(),
            ids,
        )
    };
    Matrix::from_columns(&x.iter().map(column).collect::<Vec<_>>())
}

/// `Jᵀ·weights` for the Jacobian J of `values` by the inputs `x`, in one reverse sweep.
pub fn gradient<'g>(values: Vector<'g>, weights: Vector<'g>, x: Vector<'g>) -> Vector<'g> {
    let graph = x.graph;
    let zero = graph.constant(0.0);
    let ids = graph.reachable(values.iter());
    let mut adjoints: FxHashMap<NodeId, Expr> = x.iter().map(|x| (x.id, zero)).collect();
    for &id in &ids {
        if graph
            .node(id)
            .arguments()
            .iter()
            .any(|argument| adjoints.contains_key(argument))
        {
            adjoints.insert(id, zero);
        }
    }
    for (value, weight) in values.iter().zip(weights.iter()) {
        adjoints
            .entry(value.id)
            .and_modify(|sum| *sum = *sum + weight);
    }
    for id in ids.into_iter().rev() {
        let Some(&adjoint) = adjoints.get(&id) else {
            continue;
        };
        for (argument, partial) in partials(graph.expr(id)) {
            adjoints
                .entry(argument.id)
                .and_modify(|sum| *sum = *sum + product(partial, adjoint));
        }
    }
    x.map(|x| adjoints[&x.id])
}
