//! Taylor coefficients of an ODE's solution, by automatic differentiation.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::derivative::{jacobian, partials};
use super::graph::Expr;
use super::linear::{Matrix, Vector};
use super::node::{Node, NodeId};
use super::operation::Primitive;
use super::template::Template;

/// The coefficients, up to `order`, of the solution of `state′ = field` in powers of the time step.
///
/// `state` and `time` must be inputs. Fractions stay unrounded in the graph, since proofs read it.
pub fn taylor_coefficients<'g>(
    state: Vector<'g>,
    time: Expr<'g>,
    field: Vector<'g>,
    order: usize,
) -> Vec<Vector<'g>> {
    taylor_series(state, time, field, &[], order)
}

/// The same, where each coefficient is followed by those of some `watched` functions of the state and the time.
pub fn taylor_series<'g>(
    state: Vector<'g>,
    time: Expr<'g>,
    field: Vector<'g>,
    watched: &[Expr<'g>],
    order: usize,
) -> Vec<Vector<'g>> {
    let graph = state.graph;
    let rules = chain_rules(field.iter().chain(watched.iter().copied()).collect(), order);
    let mut series = Series(rules.keys().map(|&id| (id, vec![graph.expr(id)])).collect());
    let mut coefficients = vec![state, field];
    for k in 1..order + usize::from(!watched.is_empty()) {
        for (&id, partials) in &rules {
            let value = graph.expr(id);
            let next = match state.iter().position(|variable| variable == value) {
                Some(index) => coefficients[k].get(index),
                None if value == time => graph.constant(f64::from(k == 1)),
                None => series.next(value, partials, k),
            };
            series.0.entry(id).or_default().push(next);
        }
        if k < order {
            coefficients.push(
                field.map(|rate| series.0[&rate.id][k] * (1.0 / graph.constant((k + 1) as f64))),
            );
        }
    }
    let whole = |(k, term): (usize, Vector<'g>)| {
        term.iter()
            .chain(watched.iter().map(|value| series.0[&value.id][k]))
            .collect()
    };
    coefficients.into_iter().enumerate().map(whole).collect()
}

/// The derivative of this order of `values` along the first of the inputs `x`. Repeated
/// differentiation would make an exponential number of nodes, and the Taylor series of the integral
/// of `values` makes a quadratic one.
pub fn derivative_along_first<'g>(values: Vector<'g>, x: Vector<'g>, order: usize) -> Vector<'g> {
    let field = Matrix::identity(x.graph, x.len())
        .row(0)
        .iter()
        .chain(values.iter())
        .collect();
    let last = taylor_coefficients(x, x.get(0), field, order + 1)[order + 1];
    let factorial = (1..=order + 1).fold(x.graph.constant(1.0), |product, k| product * k as f64);
    factorial * last.slice(x.len()..last.len())
}

/// The field of variables and time, followed by V′ = (∂field/∂x)·V if the state has such a matrix V
/// by rows.
pub fn variational_field<'g>(field: &Template, state: Vector<'g>, time: Expr<'g>) -> Vector<'g> {
    let x = state.slice(0..field.outputs.len());
    with_variations(field.apply(x.iter().chain([time]).collect()), state)
}

/// The same from the rates themselves. The state must be inputs.
pub fn with_variations<'g>(rates: Vector<'g>, state: Vector<'g>) -> Vector<'g> {
    let n = rates.len();
    let (x, columns) = (state.slice(0..n), state.len() / n - 1);
    let derivative = jacobian(rates, x);
    let column = |j: usize| (0..n).map(|i| state.get(n + i * columns + j)).collect();
    rates
        .iter()
        .chain((0..n * columns).map(|k| derivative.row(k / columns).dot(column(k % columns))))
        .collect()
}

type Partials<'g> = Vec<(Expr<'g>, Expr<'g>)>;

/// Every node whose series is needed: those of the field, and of its functions' derivatives.
///
/// Each derivative of Γ or of a Bessel function brings a new function. The series of one that is
/// `order` derivatives away is never read beyond its first term, so its own derivative is left out.
fn chain_rules(field: Vector<'_>, order: usize) -> BTreeMap<NodeId, Partials<'_>> {
    let mut rules = BTreeMap::new();
    let mut pending: Vec<_> = field.iter().map(|rate| (rate, 0)).collect();
    let mut depths = FxHashMap::default();
    while let Some((value, depth)) = pending.pop() {
        if depths.get(&value.id).is_some_and(|&known| known <= depth) {
            continue;
        }
        depths.insert(value.id, depth);
        let node = value.node();
        pending.extend(
            node.arguments()
                .iter()
                .map(|&id| (field.graph.expr(id), depth)),
        );
        let partials = if matches!(node, Node::Call(..)) && depth < order {
            partials(value)
        } else {
            Vec::new()
        };
        pending.extend(partials.iter().map(|&(_, partial)| (partial, depth + 1)));
        rules.insert(value.id, partials);
    }
    rules
}

struct Series<'g>(FxHashMap<NodeId, Vec<Expr<'g>>>);

impl<'g> Series<'g> {
    /// Coefficient `k ≥ 1` of `value`, given its arguments' up to `k` and all others' below `k`.
    fn next(&self, value: Expr<'g>, partials: &Partials<'g>, k: usize) -> Expr<'g> {
        let zero = value.graph.constant(0.0);
        let sum =
            |terms: &mut dyn Iterator<Item = Expr<'g>>| terms.fold(zero, |sum, term| sum + term);
        let u = &self.0[&value.id];
        // Σ aⱼ·aₖ₋ⱼ for j from `first` to k − `first`, by symmetry.
        let square = |a: &[Expr<'g>], first: usize| {
            let middle = if k.is_multiple_of(2) {
                a[k / 2].square()
            } else {
                zero
            };
            middle + 2.0 * sum(&mut (first..k.div_ceil(2)).rev().map(|j| a[j] * a[k - j]))
        };
        match value.node() {
            Node::Primitive(primitive, [left, right, _]) => {
                let (a, b) = (&self.0[&left], &self.0[&right]);
                match primitive {
                    Primitive::Add => a[k] + b[k],
                    Primitive::Sub => a[k] - b[k],
                    Primitive::Mul if left == right => square(a, 0),
                    // The newest coefficients come last, so that the rest need not wait for them.
                    Primitive::Mul => sum(&mut (1..=k).chain([0]).map(|j| a[j] * b[k - j])),
                    Primitive::Div => {
                        (a[k] - sum(&mut (0..k).map(|j| u[j] * b[k - j]))) * (1.0 / b[0])
                    }
                    Primitive::Sqrt => (a[k] - square(u, 1)) * (0.5 / value),
                    _ => zero,
                }
            }
            // u′ = p·a′ gives k·uₖ = Σ j·aⱼ·pₖ₋ⱼ.
            _ => sum(&mut partials.iter().flat_map(|(argument, partial)| {
                let (a, p) = (&self.0[&argument.id], &self.0[&partial.id]);
                (1..=k)
                    .map(move |j| (a[j] * (j as f64 / value.graph.constant(k as f64))) * p[k - j])
            })),
        }
    }
}
