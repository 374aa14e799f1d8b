//! Quotients that are 0/0 at one value of a variable and yet smooth there, such as v/(1 − exp(−v)).
//!
//! In doubles such a quotient is undefined at that value, and loses its digits beside it. So in a narrow band, both
//! of its terms are replaced by their Taylor polynomials, with the common zero divided out.

use super::derivative::directional_derivative;
use super::graph::{Expr, Graph};
use super::linear::Vector;
use super::node::Node;
use super::operation::Primitive;
use super::template::Template;

/// The terms of each polynomial.
const TERMS: usize = 5;
/// The band reaches this share of the length over which the terms bend. On both sides of its edge the error is then
/// about 1e-13.
const BAND: f64 = 2e-3;
/// A term vanishes if it is below this share of its change across that length.
const ROUNDING: f64 = 1e-12;

impl Template {
    /// The same function of so many `inputs`, with each removable 0/0 filled in. `None` if it has none.
    pub fn with_limits_filled_in(&self, inputs: usize) -> Option<Self> {
        let (graph, mut has_changed) = (Graph::default(), false);
        let x = Vector::inputs(&graph, 0..inputs);
        let values = self.apply_with(x, |id, values| {
            let Node::Primitive(Primitive::Div, [a, b, _]) = self.nodes[id] else {
                return None;
            };
            let filled = filled_in([values[a], values[b]], x)?;
            has_changed = true;
            Some(filled)
        });
        has_changed.then(|| Self::pruned(self.outputs.iter().map(|&id| values[id]).collect()))
    }
}

fn alone(value: Expr<'_>) -> Template {
    Template::pruned([value].into_iter().collect())
}

fn filled_in<'g>(terms: [Expr<'g>; 2], x: Vector<'g>) -> Option<Expr<'g>> {
    let graph = x.graph;
    if terms.iter().any(|term| term.enclosure().is_some()) {
        return None;
    }
    let [k] = alone(terms[1]).inputs_read()[..] else {
        return None;
    };
    if !alone(terms[0]).inputs_read().contains(&k) {
        return None;
    }
    let (variable, one) = (x.slice(k..k + 1), Vector::constant(graph, &[1.0]));
    let slope = |value: Expr<'g>| {
        directional_derivative([value].into_iter().collect(), variable, one).get(0)
    };
    let at = |value: Expr<'g>, place: Expr<'g>| alone(value).apply(x.with(k, place)).get(0);

    // The zero is sought where a linear part of the denominator has one.
    let zero_of = |part: Expr<'g>| {
        let steepness = slope(part);
        sampled(steepness, x.len())
            .filter(|&own| own != 0.0 && alone(steepness).inputs_read().is_empty())?;
        Some(-at(part, graph.constant(0.0)) / steepness)
    };
    let parts = graph
        .reachable([terms[1]])
        .into_iter()
        .map(|id| graph.expr(id));
    parts.filter_map(zero_of).find_map(|zero| {
        let is_small = |term: Expr<'g>, length: f64| {
            Some(
                sampled(at(term, zero), x.len())?.abs()
                    <= ROUNDING * length * sampled(at(slope(term), zero), x.len())?.abs(),
            )
        };
        let reach = sampled(zero, x.len())?.abs().max(1.0);
        (is_small(terms[1], reach)? && is_small(terms[0], reach)?).then_some(())?;

        let coefficients = terms.map(|mut derivative| {
            let next = |order: usize| {
                derivative = slope(derivative) / order as f64;
                at(derivative, zero)
            };
            (1..=TERMS).map(next).collect::<Vec<_>>()
        });
        let length = bending_length(&coefficients, x.len())?.min(reach);
        (is_small(terms[1], length)? && is_small(terms[0], length)?).then_some(())?;
        let offset = x.get(k) - zero;
        let is_near =
            (offset + BAND * length).is_positive() * (BAND * length - offset).is_positive();
        let [above, below] = [0, 1].map(|term| {
            let polynomial = coefficients[term]
                .iter()
                .rfold(graph.constant(0.0), |sum, &own| own + offset * sum);
            is_near.choose(polynomial, terms[term])
        });
        Some(above / below)
    })
}

/// The least offset at which a later term of either polynomial equals its first. `None` unless both zeros are simple.
fn bending_length(coefficients: &[Vec<Expr>; 2], inputs: usize) -> Option<f64> {
    let mut least = f64::INFINITY;
    for own in coefficients {
        let first = sampled(own[0], inputs).filter(|first| first.is_normal())?;
        for (power, &later) in own.iter().enumerate().skip(1) {
            least = least.min(
                (first / sampled(later, inputs)?)
                    .abs()
                    .powf(1.0 / power as f64),
            );
        }
    }
    Some(least)
}

/// Its value at a point that meets no symmetry.
fn sampled(value: Expr<'_>, inputs: usize) -> Option<f64> {
    const MOST_COORDINATES: usize = 64;
    let graph = Graph::default();
    let sample = |k: usize| graph.constant(0.31 + (0.173 * k as f64).fract());
    graph.bind_coordinates((0..MOST_COORDINATES).map(|k| sample(inputs + k)));
    alone(value)
        .apply((0..inputs).map(sample).collect())
        .get(0)
        .approximate()
        .filter(|value| value.is_finite())
}
