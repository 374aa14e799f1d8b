//! Aberth's (1973) iteration for all roots at once, in the secular form of Bini and Robol (2014).
//!
//! With nodes bᵢ and Weierstrass corrections Wᵢ = p(bᵢ)/(aₙ∏(bᵢ − bⱼ)), the roots of p are those of
//! 1 + Σ Wᵢ/(z − bᵢ). That is iterated in doubles, on offsets from the nodes, and the results
//! become the next nodes. Only the n values p(bᵢ) of each round need more precision. Nothing here
//! is a proof.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;

use super::dyadic::{Dyadic, approximate, bits, exponent_of, scale};
use super::exact::Polynomial;
use super::horner::Value;
use crate::deadline::Deadline;

const MAX_ROUNDS: usize = 3000;
const MAX_SWEEPS: usize = 100;
/// Squares of distances must stay within the doubles.
const SMALLEST: f64 = 1e-140;
const LARGEST: f64 = 1e140;
/// The work in one task of a thread, in steps of Horner's rule.
const TASK: usize = 2000;

/// A gap between two nodes is taken in doubles while that loses no more than this factor.
const LARGEST_CANCELLATION: f64 = 256.0;
/// A node has settled only if its disc is this many times smaller than the way to its neighbour.
const GAPS_PER_RADIUS: f64 = 16.0;
/// A value within this many roundings of its terms is noise.
const ROUNDINGS: f64 = 16.0;

pub struct Node {
    pub at: Dyadic,
    near: Complex64,
    pub value: Value,
    has_moved: bool,
}

/// A node's part of the secular equation.
struct Row {
    /// bᵢ − bⱼ for each j.
    gaps: Vec<Complex64>,
    correction: Complex64,
    is_settled: bool,
}

/// Nodes with their values: each as near its own root as a double can tell, if the budget allows.
pub fn converge(polynomial: &Polynomial, deadline: &Deadline) -> Vec<Node> {
    let largest = polynomial.coefficients.iter().map(bits).max().unwrap_or(0);
    let node = |near: Complex64| {
        let value = Value {
            places: 96 - largest,
            ..Value::default()
        };
        Node {
            at: Dyadic::default().moved(near),
            near,
            value,
            has_moved: true,
        }
    };
    let mut nodes: Vec<_> = starts(polynomial).into_iter().map(node).collect();
    let per_task = TASK.div_ceil(nodes.len());
    for round in 1.. {
        let gaps: Vec<_> = (0..nodes.len())
            .into_par_iter()
            .with_min_len(per_task)
            .map(|i| gaps(&nodes, i))
            .collect();
        let rows = nodes
            .par_iter_mut()
            .zip(gaps)
            .enumerate()
            .with_min_len(per_task);
        let rows: Vec<_> = rows
            .map(|(i, (node, gaps))| row(polynomial, i, node, gaps))
            .collect();
        let is_late = || deadline.is_past();
        if rows.iter().all(|row| row.is_settled) || round == MAX_ROUNDS || is_late() {
            break;
        }
        let mut any_moved = false;
        for (node, step) in nodes.iter_mut().zip(offsets(&rows, is_late)) {
            if step.l1_norm() > 0.0 && (node.near + step).l1_norm() < LARGEST {
                node.at = node.at.moved(step);
                (node.near, node.has_moved, any_moved) = (node.at.approximate(), true, true);
            }
        }
        if !any_moved {
            break;
        }
    }
    nodes
}

/// Circles whose radii are the slopes of the upper hull of log |aₖ| (Bini 1996).
fn starts(polynomial: &Polynomial) -> Vec<Complex64> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (k, term) in polynomial.coefficients.iter().enumerate() {
        let term = term + polynomial.error(k);
        let (x, y) = (
            k as f64,
            bits(&term) as f64 + approximate(&term, -bits(&term)).norm().log2(),
        );
        if y.is_finite() || k == 0 {
            while matches!(hull[..], [.., a, b] if (b.1 - a.1) * (x - a.0) <= (y - a.1) * (b.0 - a.0))
            {
                hull.pop();
            }
            hull.push((x, y.max(0.0)));
        }
    }
    let circle = |edge: &[(f64, f64)]| {
        let (first, count) = (edge[0].0, edge[1].0 - edge[0].0);
        let radius = ((edge[0].1 - edge[1].1) / count)
            .exp2()
            .clamp(SMALLEST, 0.1 * LARGEST);
        // The turn keeps the starts off the real axis, which real coefficients would never let them
        // leave.
        (0..count as u32).map(move |k| {
            Complex64::from_polar(radius, TAU * f64::from(k) / count + 0.7 + 2.4 * first)
        })
    };
    // Rounding to single precision hides the last digits, in which mathematical libraries differ.
    let rounded = |x: f64| f64::from_bits(x.to_bits() >> 29 << 29);
    hull.windows(2)
        .flat_map(circle)
        .map(|z| Complex64::new(rounded(z.re), rounded(z.im)))
        .collect()
}

fn gaps(nodes: &[Node], i: usize) -> Vec<Complex64> {
    let gap = |(j, other): (usize, &Node)| match nodes[i].near - other.near {
        rough if j == i || LARGEST_CANCELLATION * rough.l1_norm() > other.near.l1_norm() => rough,
        _ => nodes[i].at.minus(&other.at).approximate(),
    };
    nodes.iter().enumerate().map(gap).collect()
}

/// Evaluates the node as precisely as its correction needs.
fn row(polynomial: &Polynomial, i: usize, node: &mut Node, gaps: Vec<Complex64>) -> Row {
    let leading = &polynomial.coefficients[polynomial.degree()];
    let (mut product, mut exponent, mut nearest) = (
        approximate(leading, -bits(leading)),
        bits(leading),
        f64::MAX,
    );
    for gap in gaps[..i].iter().chain(&gaps[i + 1..]) {
        nearest = nearest.min(gap.l1_norm());
        product *= gap;
        if !(1e-20..1e20).contains(&product.l1_norm()) {
            let size = exponent_of(product.l1_norm());
            (product, exponent) = (product * scale(1.0, -size), exponent + size);
        }
    }
    let room = nearest.min(node.near.l1_norm()).max(SMALLEST);
    let negligible = exponent + exponent_of(product.l1_norm()) + exponent_of(room) - 100;
    loop {
        if std::mem::take(&mut node.has_moved) {
            node.value = polynomial.value(&node.at, node.value.places);
        }
        let Value {
            value,
            rounding_bits,
            places,
            ..
        } = &node.value;
        let (significant, to_negligible) = (
            bits(value) - rounding_bits,
            rounding_bits - places - negligible,
        );
        if significant >= 52 || to_negligible <= 0 {
            break;
        }
        // The surplus spares the next round a second evaluation.
        node.value.places += 48
            + if significant > 0 {
                52 - significant
            } else {
                to_negligible.min(1024)
            };
        node.has_moved = true;
    }
    let Value {
        value,
        uncertainty,
        places,
        ..
    } = &node.value;
    let quotient = approximate(value, -bits(value)) / product;
    let [re, im] = [quotient.re, quotient.im].map(|x| scale(x, bits(value) - places - exponent));
    let radius = gaps.len() as f64 * (re.abs() + im.abs());
    let is_settled = radius
        <= (f64::EPSILON / 4.0 * node.near.l1_norm())
            .min(nearest / GAPS_PER_RADIUS)
            .max(SMALLEST)
        || !polynomial.is_exact() && bits(value) < uncertainty.bits() as i64;
    Row {
        gaps,
        correction: Complex64::new(re, im),
        is_settled,
    }
}

/// Sweeps until rounding hides the secular equation at every offset.
fn offsets(rows: &[Row], is_late: impl Fn() -> bool) -> Vec<Complex64> {
    let mut offsets = vec![Complex64::ZERO; rows.len()];
    let mut moving: Vec<_> = (0..rows.len()).filter(|&i| !rows[i].is_settled).collect();
    let corrections: Vec<_> = rows.iter().map(|row| row.correction).collect();
    let reciprocal = |z: Complex64| z.conj() * (1.0 / z.norm_sqr());
    for _ in (0..MAX_SWEEPS).take_while(|_| !is_late()) {
        moving.retain(|&i| {
            let (own, mut size) = (offsets[i], 1.0);
            let [mut sum, mut slope, mut repulsion] =
                [Complex64::ONE, Complex64::ZERO, Complex64::ZERO];
            for j in (0..rows.len()).filter(|&j| j != i) {
                let from_node = rows[i].gaps[j] + own;
                let inverse = reciprocal(from_node);
                let term = corrections[j] * inverse;
                (sum, slope, size) = (sum + term, slope + term * inverse, size + term.l1_norm());
                repulsion += inverse - reciprocal(from_node - offsets[j]);
            }
            // The equation times z − bᵢ, which has no pole at the own node.
            let value = own * sum + corrections[i];
            let noise =
                ROUNDINGS * f64::EPSILON * (own.l1_norm() * size + corrections[i].l1_norm());
            let step = reciprocal((sum - own * slope).fdiv(value) + repulsion);
            let goes_on = value.l1_norm() > noise && step.is_finite();
            offsets[i] -= if goes_on { step } else { Complex64::ZERO };
            goes_on
        });
        if moving.is_empty() {
            break;
        }
    }
    offsets
}
