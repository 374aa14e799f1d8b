//! Aberth's (1973) iteration for all roots at once, in the secular form of Bini and Robol (2014).
//!
//! With nodes bᵢ and Weierstrass corrections Wᵢ = p(bᵢ)/(aₙ∏(bᵢ − bⱼ)), the roots of p are those of
//! 1 + Σ Wᵢ/(z − bᵢ). That is iterated in doubles, on offsets from the nodes, and the results
//! become the next nodes. Only the n values p(bᵢ) of each round need more precision: double-doubles
//! where they will do, and else big integers. Nothing here is a proof.

use num_complex::Complex64;
use rayon::prelude::*;

use super::dyadic::{Dyadic, bits};
use super::exact::Polynomial;
use super::floating::Floating;
use super::horner::Value;
use super::nodes::{Gaps, Nodes};
use super::starts::{MODERATE, in_floating_point, on_circles};
use super::wide::{Number, Wide};
use crate::supervision::must_stop;

const MAX_ROUNDS: usize = 3000;
const MAX_SWEEPS: usize = 100;
/// Plain doubles resolve distances down to 2 to minus this power. Wide ones go this many bits below
/// the smallest root, which ends the work on a multiple root that was not factored out.
const FINEST_IN_DOUBLES: i64 = 465;
const FINEST_BELOW_A_ROOT: i64 = 10_000;
/// The work in one task of a thread, in steps of Horner's rule.
const TASK: usize = 2000;
/// The most gaps that a round keeps. Further nodes wait for the next.
const MOST_GAPS: usize = 1 << 24;

/// A node has settled only if its disc is this many times smaller than the way to its neighbour.
const GAPS_PER_RADIUS: f64 = 16.0;
/// A value within this many roundings of its terms is noise.
const ROUNDINGS: f64 = 16.0;
/// A value in double-doubles is good for a step if it has this many significant bits.
const USEFUL_BITS: i64 = 48;

pub struct Node {
    pub at: Dyadic,
    pub value: Value,
    /// The places with which big integers last evaluated it.
    places: i64,
    has_moved: bool,
}

/// A node's part of the secular equation.
struct Row<T> {
    correction: T,
    is_settled: bool,
    /// Whether only the limit on distances has settled it.
    is_at_limit: bool,
}

/// Nodes with their values: each as near its own root as a double can tell, if the budget allows.
pub fn converge(polynomial: &Polynomial) -> Vec<Node> {
    let (floating, starts) = (Floating::new(polynomial), on_circles(polynomial));
    let is_moderate = starts.iter().all(|start| start.exponent.abs() < MODERATE);
    let points = match floating.as_ref().filter(|_| is_moderate) {
        Some(floating) => in_floating_point(floating, &starts),
        None => starts
            .iter()
            .map(|z| Dyadic::default().moved(z.mantissa, z.exponent))
            .collect(),
    };
    let places = 96 - polynomial.coefficients.iter().map(bits).max().unwrap_or(0);
    let node = |at: Dyadic| Node {
        at,
        value: Value::default(),
        places,
        has_moved: true,
    };
    let mut nodes: Vec<_> = points.into_iter().map(node).collect();
    let iteration = |finest: i64| Iteration {
        polynomial,
        floating: floating.as_ref(),
        finest: Wide::two_to(finest),
    };
    if !is_moderate
        || iteration(-FINEST_IN_DOUBLES).run::<Complex64>(&mut nodes) && polynomial.is_exact()
    {
        let smallest = starts.iter().map(|start| start.exponent).min().unwrap_or(0);
        iteration(smallest - FINEST_BELOW_A_ROOT).run::<Wide>(&mut nodes);
    }
    nodes
}

struct Iteration<'a> {
    polynomial: &'a Polynomial,
    floating: Option<&'a Floating>,
    /// No smaller distance is resolved.
    finest: Wide,
}

impl Iteration<'_> {
    /// Returns whether the range of these numbers has held it back.
    fn run<T: Number>(&self, nodes: &mut [Node]) -> bool {
        let per_task = TASK.div_ceil(nodes.len());
        for round in 1..=MAX_ROUNDS {
            let points = Nodes::<T>::new(nodes.iter().map(|node| node.at.clone()).collect());
            let rows = nodes.par_iter_mut().enumerate().with_min_len(per_task);
            let rows: Vec<Row<T>> = rows
                .map(|(i, node)| {
                    self.row(
                        node,
                        points.near[i].into(),
                        points.gaps_around(i),
                        points.near.len(),
                    )
                })
                .collect();
            if rows.iter().all(|row| row.is_settled) || round == MAX_ROUNDS || must_stop() {
                return rows.iter().any(|row| row.is_at_limit);
            }
            let mut any_moved = false;
            for (node, step) in nodes.iter_mut().zip(self.offsets(&points, &rows)) {
                let step: Wide = step.into();
                if step.exceeds(Wide::ZERO) {
                    (node.at, node.has_moved, any_moved) =
                        (node.at.moved(step.mantissa, step.exponent), true, true);
                }
            }
            if !any_moved {
                break;
            }
        }
        true
    }

    /// Evaluates the node as precisely as its correction needs.
    fn row<T: Number>(
        &self,
        node: &mut Node,
        near: Wide,
        Gaps { product, nearest }: Gaps,
        count: usize,
    ) -> Row<T> {
        let polynomial = self.polynomial;
        let divisor = Wide::of(&polynomial.coefficients[polynomial.degree()], 0) * product;
        let least = |a: Wide, b: Wide| if a.exceeds(b) { b } else { a };
        let wanted = least(
            near * Wide::real(f64::EPSILON / 4.0),
            nearest * Wide::real(1.0 / GAPS_PER_RADIUS),
        );
        let radius =
            |value: &Value| value.bound() * divisor.reciprocal() * Wide::real(count as f64);
        let negligible =
            divisor.exponent + least(nearest, near).exponent.max(self.finest.exponent) - 100;
        let will_do = |value: &Value| {
            wanted.exceeds(radius(value))
                || bits(&value.value) - value.rounding_bits >= USEFUL_BITS
                || value.rounding_bits - value.places <= negligible
        };
        // The value of a node that has stayed may no longer do, since the others have moved.
        if std::mem::take(&mut node.has_moved) || !will_do(&node.value) {
            let quick = self
                .floating
                .filter(|_| node.at.has_few_bits())
                .and_then(|floating| floating.value(&node.at));
            node.value = quick
                .filter(will_do)
                .unwrap_or_else(|| self.exactly(node, negligible));
        }
        let Value {
            value,
            uncertainty,
            places,
            ..
        } = &node.value;
        let correction = Wide::of(value, -places) * divisor.reciprocal();
        let is_within = |limit: Wide| limit.exceeds(correction * Wide::real(count as f64));
        let is_resolved =
            is_within(wanted) || !polynomial.is_exact() && bits(value) < uncertainty.bits() as i64;
        let is_at_limit = !is_resolved && is_within(self.finest);
        Row {
            correction: correction.into(),
            is_settled: is_resolved || is_at_limit,
            is_at_limit,
        }
    }

    /// In big integers: to a double's digits, or to an error of 2 to the power `negligible`.
    fn exactly(&self, node: &mut Node, negligible: i64) -> Value {
        loop {
            let found = self.polynomial.value(&node.at, node.places);
            let (significant, to_negligible) = (
                bits(&found.value) - found.rounding_bits,
                found.rounding_bits - found.places - negligible,
            );
            // Two nodes that coincide have no correction at all.
            if significant >= 52 || !(1..1 << 40).contains(&to_negligible) || must_stop() {
                return found;
            }
            // The surplus spares the next round a second evaluation.
            node.places += 48
                + if significant > 0 {
                    52 - significant
                } else {
                    to_negligible.min(1024.max(node.places.abs()))
                };
        }
    }

    /// Sweeps until rounding hides the secular equation at every offset.
    fn offsets<T: Number>(&self, nodes: &Nodes<T>, rows: &[Row<T>]) -> Vec<T> {
        let [zero, one, rounding] = [0.0, 1.0, ROUNDINGS * f64::EPSILON].map(T::real);
        let mut offsets = vec![zero; rows.len()];
        let unsettled: Vec<_> = (0..rows.len())
            .filter(|&i| !rows[i].is_settled)
            .take(MOST_GAPS / rows.len())
            .collect();
        let with_gaps = |&i: &usize| {
            (
                i,
                (0..rows.len()).map(|j| nodes.gap(i, j)).collect::<Vec<_>>(),
            )
        };
        let mut moving: Vec<_> = unsettled
            .par_iter()
            .with_min_len(TASK.div_ceil(rows.len()))
            .map(with_gaps)
            .collect();
        for _ in (0..MAX_SWEEPS).take_while(|_| !must_stop()) {
            moving.retain(|&(i, ref gaps)| {
                let (own, correction) = (offsets[i], rows[i].correction);
                let [mut sum, mut size, mut slope, mut repulsion] = [one, one, zero, zero];
                for j in (0..rows.len()).filter(|&j| j != i) {
                    let from_node = gaps[j] + own;
                    let inverse = from_node.reciprocal();
                    let term = rows[j].correction * inverse;
                    (sum, slope, size) = (sum + term, slope + term * inverse, size + term.size());
                    repulsion = repulsion + (inverse - (from_node - offsets[j]).reciprocal());
                }
                // The equation times z − bᵢ, which has no pole at the own node.
                let value = own * sum + correction;
                let noise = rounding * (own.size() * size + correction.size());
                // These few operations are wide, since the square of a value may leave the doubles.
                let [slope, wide_value, repulsion]: [Wide; 3] =
                    [sum - own * slope, value, repulsion].map(Into::into);
                let step = T::from((slope * wide_value.reciprocal() + repulsion).reciprocal());
                let goes_on = value.exceeds(noise) && step.into().mantissa.is_finite();
                offsets[i] = if goes_on { own - step } else { own };
                goes_on
            });
        }
        offsets
    }
}
