//! A method's order of convergence at a solution, measured with as many digits as it takes.

use std::sync::OnceLock;

use crate::eval::{Big, log2_distance, log2_norm};
use crate::method::IterationFormula;
use crate::model::Method;
use crate::solve::{PreciseRoot, Proof, Solution};
use crate::system::Problem;

/// A method without memory takes one step from each of these distances, as log₂ of a share of the
/// basin's radius. Its order is the slope between the two errors.
const DISTANCES: [f64; 2] = [-24.0, -48.0];
/// These bits show the orders up to about 5, 16 and 80 at a simple root.
const BITS: [usize; 3] = [384, 1024, 4096];
/// An error counts if it is this many bits above the rounding.
const MARGIN: f64 = 64.0;
/// A method with memory is followed for at most this many iterations. If its errors have fallen but
/// are not used up by then, it converges linearly.
const MAX_ITERATIONS: usize = 30;

/// Points of a divided difference are one if they differ only in so many last bits.
const UNRESOLVED_BITS: usize = 52;

/// A method's iteration for a run with so many bits.
fn iteration_formula(method: &Method, problem: &Problem, bits: usize) -> Option<IterationFormula> {
    let resolved = (bits - UNRESOLVED_BITS) as f64;
    IterationFormula::of(
        method,
        problem,
        (resolved * std::f64::consts::LOG10_2).round() as usize,
    )
}

/// A method whose order can be measured in high precision.
pub struct PreciseMethod<'a> {
    method: &'a Method,
    problem: &'a Problem,
    /// For each of [`BITS`].
    formulas: [OnceLock<Option<IterationFormula>>; BITS.len()],
}

impl<'a> PreciseMethod<'a> {
    pub fn new(method: &'a Method, problem: &'a Problem) -> Self {
        Self {
            method,
            problem,
            formulas: Default::default(),
        }
    }

    /// For the first of [`BITS`] at `level` 0. `None` unless the method has a formula.
    pub fn formula(&self, level: usize) -> Option<&IterationFormula> {
        self.formulas[level]
            .get_or_init(|| iteration_formula(self.method, self.problem, BITS[level]))
            .as_ref()
    }
}

/// `radius` is the size of the basin in each variable. `None` where doubles must do.
pub fn precise_order(method: &PreciseMethod, solution: &Solution, radius: &[f64]) -> Option<f64> {
    let problem = method.problem;
    let scale = radius.iter().copied().fold(0.0, f64::max).log2();
    let find_root = if solution.proof == Proof::Unique {
        PreciseRoot::simple
    } else {
        PreciseRoot::any
    };
    let mut near: Vec<_> = solution.point.iter().map(|&x| Big::new(x, 64)).collect();
    let first = usize::from(method.formula(0)?.has_memory());
    for (level, bits) in BITS.iter().enumerate().skip(first) {
        let formula = method.formula(level)?;
        let root = find_root(problem, &near, scale, 2 * bits)?;
        // Beside a multiple root the residual cancels, and a difference of two residuals cancels
        // again.
        let working = bits
            + 2 * (root.multiplicity - 1)
                * if formula.has_memory() {
                    *bits
                } else {
                    -DISTANCES[1] as usize
                };
        let floor = scale.max(log2_norm(root.point.iter().cloned())) - *bits as f64 + MARGIN;
        let errors = |distance: f64| {
            // The shares are unrelated, so that the direction is no special one.
            let offset =
                |k: usize| radius[k] * distance.exp2() * (0.5 + (0.618 * (k + 1) as f64).fract());
            let start: Vec<_> = root
                .point
                .iter()
                .enumerate()
                .map(|(k, x)| x.with_bits(working) + offset(k))
                .collect();
            formula
                .iterates(&start, working)
                .map(|point| log2_distance(&point, &root.point))
        };
        let order = if formula.has_memory() {
            let errors: Vec<_> = errors(DISTANCES[0])
                .take(MAX_ITERATIONS)
                .take_while(|&error| error > floor)
                .collect();
            match errors[..] {
                [first, .., last] if errors.len() == MAX_ITERATIONS => {
                    return (last < first).then_some(1.0);
                }
                [_, .., a, b, c] => Some((c - b) / (b - a)),
                _ => None,
            }
        } else {
            let [far, near] = DISTANCES.map(|distance| errors(distance).next());
            (near? > floor).then_some((far? - near?) / (DISTANCES[0] - DISTANCES[1]))
        };
        if let Some(order) = order {
            return Some((100.0 * order).round() / 100.0)
                .filter(|order| (0.5..f64::INFINITY).contains(order));
        }
        near = root.point;
    }
    None
}
