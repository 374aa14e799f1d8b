//! Proves that a box has no zero, although its formula has a pole or a hole there.
//!
//! The place must have short decimal coordinates. The formula is undefined at it, and along every ray
//! from it some equation has a leading term that is not zero.

use std::cell::OnceCell;

use super::decimal_zero::shortest_point;
use super::germ::{Germ, Germs};
use super::matrix::Intervals;
use crate::formula::{Expr, Function, Graph, Node, Primitive, Template};
use crate::interval::Interval;
use crate::supervision::must_stop;

/// The rays have at most this length, and their directions are scaled to cover the box.
const LONGEST_RAY: f64 = 1e-3;
/// The most bundles of rays that are tried.
const MOST_BUNDLES: usize = 2000;

/// A coordinate times its entry of `units` is what the user would type.
pub fn is_only_a_hole(formula: &Template, region: &Intervals, units: &[f64]) -> bool {
    let graph = Graph::default();
    let hole = shortest_point(&graph, region, units).and_then(|point| {
        let centre: Option<_> = point.iter().map(Expr::enclosure).collect();
        Some(Hole {
            formula,
            centre: centre?,
            exact: formula
                .apply_to_nodes(point)
                .into_iter()
                .map(|value| (value, OnceCell::new()))
                .collect(),
        })
    });
    hole.is_some_and(|hole| hole.has_no_zero_around(region))
}

struct Hole<'a, 'g> {
    formula: &'a Template,
    centre: Intervals,
    /// The value of each node at the centre, and whether that is 0, which is slow to tell.
    exact: Vec<(Expr<'g>, OnceCell<bool>)>,
}

impl Hole<'_, '_> {
    fn has_no_zero_around(&self, region: &Intervals) -> bool {
        let reach = (region.clone() - &self.centre)
            .magnitude()
            .max(f64::MIN_POSITIVE);
        let radius = reach.min(LONGEST_RAY);
        let (germs, length) = (Germs::within(radius), (Interval::from(reach) / radius).hi);
        // The directions are the faces of a cube.
        let cube = region.map(|_| Interval::symmetric(length));
        let mut bundles: Vec<_> = (0..cube.rows())
            .flat_map(|axis| [-length, length].map(|end| cube.with_side(axis, end.into())))
            .collect();
        let mut is_undefined = false;
        for _ in (0..MOST_BUNDLES).take_while(|_| !must_stop()) {
            let Some(bundle) = bundles.pop() else {
                return is_undefined;
            };
            if self.has_no_zero_along(&germs, &bundle, &mut is_undefined) != Some(true) {
                if bundle.width() < 1e-3 * length {
                    return false;
                }
                bundles.extend(bundle.halves(bundle.widest()));
            }
        }
        false
    }

    /// It also notes if the formula is undefined at the centre itself.
    fn has_no_zero_along(
        &self,
        germs: &Germs,
        directions: &Intervals,
        is_undefined: &mut bool,
    ) -> Option<bool> {
        let mut values: Vec<Germ> = Vec::new();
        // Whether a node and all that it is made of are continuous at the centre, and so equal their
        // constants there.
        let mut is_regular: Vec<bool> = Vec::new();
        let mut rests_on_log_of_zero: Vec<bool> = Vec::new();
        for (node, (exact, is_zero)) in self.formula.nodes.iter().zip(&self.exact) {
            let vanishes = |id: usize| is_regular[id] && values[id].constant == Interval::ZERO;
            let is_negative = |id: usize| {
                germs
                    .leading(values[id])
                    .is_some_and(|term| term.factor.hi < 0.0)
            };
            let is_singular = matches!(*node, Node::Primitive(Primitive::Div, [_, id, _]) | Node::Call(Function::Log, [id, ..]) if vanishes(id));
            *is_undefined |= is_singular;
            rests_on_log_of_zero.push(
                is_singular && matches!(node, Node::Call(..))
                    || node.arguments().iter().any(|&id| rests_on_log_of_zero[id]),
            );
            let mut value = match *node {
                Node::Input(index) => {
                    Germ::ray(self.centre.entries[index], directions.entries[index])
                }
                Node::Constant(bits) => Germ::constant(f64::from_bits(bits).into()),
                Node::Literal(ref literal) => Germ::constant(literal.enclosure()),
                Node::Primitive(Primitive::Sqrt, [a, ..]) | Node::Call(Function::Log, [a, ..])
                    if is_negative(a) =>
                {
                    return Some(true);
                }
                Node::Primitive(Primitive::Sqrt, [a, ..]) => germs.sqrt(values[a])?,
                Node::Primitive(Primitive::Add, [a, b, _]) => germs.add(values[a], values[b])?,
                Node::Primitive(Primitive::Sub, [a, b, _]) => {
                    germs.add(values[a], values[b].negated())?
                }
                Node::Primitive(Primitive::Mul, [a, b, _]) if a == b => germs.square(values[a])?,
                Node::Primitive(Primitive::Mul, [a, b, _]) => germs.mul(values[a], values[b])?,
                // Floating point takes 1/(1/0) for 0, and a search must not rule out what a render may find.
                Node::Primitive(Primitive::Div, [_, b, _]) if values[b].rest.is_unbounded() => {
                    return None;
                }
                Node::Primitive(Primitive::Div, [a, b, _]) => {
                    germs.mul(values[a], germs.reciprocal(values[b])?)?
                }
                Node::Call(Function::Neg, [a, ..]) => values[a].negated(),
                // This may be a power of zero, which has a value although its logarithm has none.
                Node::Call(Function::Exp, [a, ..]) if rests_on_log_of_zero[a] => return None,
                Node::Primitive(..) | Node::Call(Function::If, _) => return None,
                Node::Call(function, [a, b, _]) => germs.call(function, values[a], values[b])?,
            };
            let regular = !is_singular
                && value.settles()
                && node.arguments().iter().all(|&id| is_regular[id]);
            let may_cancel =
                regular && value.constant != Interval::ZERO && value.constant.contains(0.0);
            if may_cancel && *is_zero.get_or_init(|| exact.is_exactly_zero()) {
                value.constant = Interval::ZERO;
            }
            values.push(
                Some(value)
                    .filter(|value| value.constant.is_finite() && value.rest.factor.is_finite())?,
            );
            is_regular.push(regular);
        }
        let misses_zero = |&id: &usize| {
            germs
                .leading(values[id])
                .is_some_and(|term| !term.factor.contains(0.0))
        };
        Some(self.formula.outputs.iter().any(misses_zero))
    }
}
