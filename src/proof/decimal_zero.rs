//! Zeros at points with short decimal coordinates, proved in exact arithmetic.
//!
//! A double root has no other proof of existence. Whether it lies at 1 or at 1e-6, which is no
//! double, depends only on the units.

use num_traits::Signed;

use super::matrix::Intervals;
use crate::formula::{Expr, Graph, Node, Primitive, Template, Vector};
use crate::interval::Interval;

/// A tight box around the shortest decimals in `region`, if `residual` is exactly zero there.
/// A coordinate times its entry of `units` is what the user would type.
pub fn decimal_zero(residual: &Template, region: &Intervals, units: &[f64]) -> Option<Intervals> {
    let graph = Graph::default();
    let point = shortest_point(&graph, region, units)?;
    let values = residual.apply_to_nodes(point);

    let is_finite = |value: &Expr| value.enclosure().is_some_and(Interval::is_finite);
    let is_real = |node: &Node| match *node {
        Node::Primitive(Primitive::Sqrt, [square, ..]) => {
            values[square]
                .enclosure()
                .is_some_and(|square| square.lo >= 0.0)
                || values[square]
                    .rational()
                    .is_some_and(|square| !square.is_negative())
        }
        _ => true,
    };
    let vanishes = values.iter().all(is_finite)
        && residual
            .outputs
            .iter()
            .all(|&id| values[id].is_exactly_zero())
        && residual.nodes.iter().all(is_real);
    vanishes.then(|| {
        point
            .iter()
            .map(|x| Some(x.tight_enclosure()?.widened()))
            .collect()
    })?
}

/// The point of the region whose coordinates, times their `units`, are the shortest decimals.
pub(super) fn shortest_point<'g>(
    graph: &'g Graph,
    region: &Intervals,
    units: &[f64],
) -> Option<Vector<'g>> {
    let coordinate = |(&side, &unit): (&Interval, &f64)| {
        let text = Some(side * unit)
            .filter(|side| side.is_finite())?
            .shortest_decimal();
        let size = graph.number(text.trim_start_matches('-')) * (1.0 / unit);
        Some(if text.starts_with('-') { -size } else { size })
    };
    region.entries.iter().zip(units).map(coordinate).collect()
}
