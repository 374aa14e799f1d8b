//! Finds the isolated poles that a formula spells out, and proves that no zero lies near them.
//!
//! A mass at (a, b) appears as x − a and y − b, and a pole of a complex function as z − c. So each
//! coordinate of such a pole is the zero of a node that is linear in that variable alone. It is known
//! exactly, even where it is no decimal.

use super::blow_up::BlowUp;
use super::matrix::Intervals;
use crate::formula::{
    Expr, Function, Graph, Node, Primitive, Template, Vector, directional_derivative, enclose,
};
use crate::interval::Interval;
use crate::supervision::must_stop;

/// In more variables a box has too many faces.
const MOST_VARIABLES: usize = 3;
/// About the most nodes to evaluate in trying which points are poles.
const MOST_WORK: usize = 2_000_000;
/// The boxes around a pole that are tried: the first reaches this share of the domain, and each next one
/// this share of the one before.
const LARGEST_REACH: f64 = 1.0 / 32.0;
const SHRINKING: f64 = 0.25;
const BOXES: usize = 12;

/// Boxes around the poles in `domain`, each proved to hold no zero.
pub fn boxes_around_poles(formula: &Template, domain: &Intervals) -> Vec<Intervals> {
    let (variables, varies) = (domain.rows(), formula.varying(formula.nodes.len()));
    let may_have_poles = formula.nodes.iter().any(|node| {
        matches!(*node, Node::Primitive(Primitive::Div, [_, id, _]) | Node::Call(Function::Log, [id, ..]) if varies[id])
    });
    if !may_have_poles || variables > MOST_VARIABLES {
        return Vec::new();
    }
    let graph = Graph::default();
    let slopes = linear_nodes(formula, &varies, Vector::inputs(&graph, 0..variables));
    let at_origin = formula.apply_to_nodes((0..variables).map(|_| graph.constant(0.0)).collect());
    let mut coordinates: Vec<Vec<(Expr, Interval)>> = vec![Vec::new(); variables];
    for (linear, offset) in slopes.iter().zip(at_origin) {
        let Some((variable, slope)) = *linear else {
            continue;
        };
        let (zero, known) = (-offset / slope, &mut coordinates[variable]);
        let is_new = |place: &Interval| {
            place.is_finite()
                && place.overlaps(domain.entries[variable])
                && !known.iter().any(|(_, other)| other.overlaps(*place))
        };
        let place = zero.enclosure().filter(is_new);
        known.extend(place.map(|place| (zero, place)));
    }
    let combinations = coordinates.iter().map(Vec::len).product::<usize>();
    let around_combination = |mut number: usize| {
        let pick = |choices: &Vec<_>| {
            let choice = choices[number % choices.len()];
            number /= choices.len();
            choice
        };
        let (point, place): (Vec<Expr>, Vec<Interval>) = coordinates.iter().map(pick).unzip();
        if enclose(formula, &place).is_some() {
            return None;
        }
        box_around(
            formula,
            point.into_iter().collect(),
            &place,
            &slopes,
            domain,
        )
    };
    (0..combinations.min(MOST_WORK / formula.nodes.len()))
        .take_while(|_| !must_stop())
        .filter_map(around_combination)
        .collect()
}

/// For each node that is linear in one of the variables `x`, that variable and the node's slope.
fn linear_nodes<'g>(
    formula: &Template,
    varies: &[bool],
    x: Vector<'g>,
) -> Vec<Option<(usize, Expr<'g>)>> {
    use Primitive::{Add, Div, Mul, Sub};
    let mut variables: Vec<Option<usize>> = Vec::new();
    for node in &formula.nodes {
        variables.push(match *node {
            Node::Input(variable) => Some(variable),
            Node::Call(Function::Neg, [a, ..]) => variables[a],
            Node::Primitive(Add | Sub | Mul | Div, [a, b, _]) if !varies[b] => variables[a],
            Node::Primitive(Add | Sub | Mul, [a, b, _]) if !varies[a] => variables[b],
            _ => None,
        });
    }
    let ones = x.map(|_| x.graph.constant(1.0));
    let with_slope = |(variable, value): (Option<usize>, Expr<'g>)| {
        Some((
            variable?,
            directional_derivative(Vector::from_iter([value]), x, ones).get(0),
        ))
    };
    variables
        .into_iter()
        .zip(formula.apply_to_nodes(x))
        .map(with_slope)
        .collect()
}

/// `place` encloses `point`.
fn box_around<'g>(
    formula: &Template,
    point: Vector<'g>,
    place: &[Interval],
    slopes: &[Option<(usize, Expr<'g>)>],
    domain: &Intervals,
) -> Option<Intervals> {
    let vanishes = |value: Expr| {
        value.enclosure().is_some_and(|range| range.contains(0.0)) && value.is_exactly_zero()
    };
    let vanishing: Vec<_> = slopes
        .iter()
        .zip(formula.apply_to_nodes(point))
        .map(|(linear, value)| linear.filter(|_| vanishes(value)))
        .collect();
    let blow_up = BlowUp::new(formula, point, &vanishing)?;
    let reach = std::iter::successors(Some(LARGEST_REACH), |share| Some(share * SHRINKING))
        .take(BOXES)
        .map(|share| {
            domain
                .entries
                .iter()
                .map(|side| share * side.width())
                .collect::<Vec<_>>()
        })
        .find(|reach| blow_up.has_no_zero_within(reach))?;
    // The box is around the exact point, wherever in its enclosure that lies.
    let inner_side = |(&place, reach): (&Interval, f64)| {
        let (lo, hi) = ((place - reach).hi, (place + reach).lo);
        (lo <= hi).then(|| Interval::new(lo, hi))
    };
    place.iter().zip(reach).map(inner_side).collect()
}
