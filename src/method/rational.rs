//! The dynamics of a method that is a rational map of the complex plane.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::precise::IterationFormula;
use crate::eval::{Big, evaluate_precisely};
use crate::formula::{Complex, Graph, Template, Vector};
use crate::model::Method;
use crate::polynomial::{Coefficients, Gaussian, NOT_RATIONAL, Polynomial, RationalMap};
use crate::system::Problem;

/// Each pixel follows them all, so more than these would take too long.
const MOST_CRITICAL_POINTS: usize = 128;
/// Aberth's iteration takes a few sweeps from the neighbouring pixel's roots, and some dozens from
/// nothing.
const MAX_SWEEPS: usize = 200;
/// It converges cubically, so after a step below this share of a root the root is exact.
const SETTLED: f64 = 1e-7;

fn rational_map(method: &Method, problem: &Problem) -> Result<RationalMap, &'static str> {
    // A rational map has no `if`, so the digits do not matter.
    let formula = IterationFormula::of(method, problem, 1)
        .filter(|formula| problem.holomorphic && !formula.has_memory());
    let (formula, graph) = (formula.ok_or(NOT_RATIONAL)?, Graph::default());
    graph.bind_coordinates([graph.input(2), graph.input(3)]);
    let z = Vector::inputs(&graph, 0..2);
    let residual = problem
        .residual_formula(false)
        .ok_or(NOT_RATIONAL)?
        .apply(z);
    RationalMap::new(&Template::pruned(
        formula
            .next
            .apply(z)
            .iter()
            .chain(residual.iter())
            .collect(),
    ))
}

/// The free critical points of a method, for any value of a complex parameter.
#[derive(Clone)]
pub struct CriticalPoints {
    /// They are the roots of this polynomial. Each of its coefficients is a polynomial in the
    /// parameter.
    polynomial: Vec<Vec<Complex64>>,
}

impl CriticalPoints {
    /// The error says what the method is or lacks.
    pub fn of(method: &Method, problem: &Problem) -> Result<Self, &'static str> {
        let exact = rational_map(method, problem)?.critical_polynomial(MOST_CRITICAL_POINTS)?;
        let rounded = |parts: &[num_rational::BigRational; 2]| {
            let [re, im] = parts
                .each_ref()
                .map(|part| part.to_f64().unwrap_or(f64::NAN));
            Complex64::new(re, im)
        };
        match exact.len() - 1 {
            0 => Err("has no free critical point"),
            1..=MOST_CRITICAL_POINTS => Ok(Self {
                polynomial: exact
                    .iter()
                    .map(|term| term.iter().map(rounded).collect())
                    .collect(),
            }),
            _ => Err("has more than 128 free critical points"),
        }
    }

    pub fn count(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// For each place in a row, each critical point followed by that place.
    pub fn starts(&self, places: &[[f64; 2]]) -> Vec<f64> {
        let (mut starts, mut roots) = (Vec::new(), Vec::new());
        for &[re, im] in places {
            let terms: Vec<_> = self
                .polynomial
                .iter()
                .map(|term| horner(term, Complex64::new(re, im))[0])
                .collect();
            if roots.is_empty() || !aberth(&terms, &mut roots) {
                roots = first_guesses(&terms);
                aberth(&terms, &mut roots);
            }
            starts.extend(roots.iter().flat_map(|root| [root.re, root.im, re, im]));
        }
        starts
    }
}

/// The value and the derivative.
fn horner(terms: &[Complex64], z: Complex64) -> [Complex64; 2] {
    terms
        .iter()
        .rfold([Complex64::ZERO; 2], |[value, slope], term| {
            [value * z + term, slope * z + value]
        })
}

/// Points on a spiral, at about the geometric mean of the moduli of the roots that are not zero.
fn first_guesses(terms: &[Complex64]) -> Vec<Complex64> {
    let exponent = |term: &Complex64| (term.l1_norm().to_bits() >> 52) as i32;
    let lowest = terms
        .iter()
        .position(|term| *term != Complex64::ZERO)
        .unwrap_or(0);
    let span = (terms.len() - 1 - lowest).max(1) as i32;
    let radius = 2f64.powi((exponent(&terms[lowest]) - exponent(&terms[terms.len() - 1])) / span);
    let turn = Complex64::new(0.41, 0.91);
    std::iter::successors(Some(radius * turn), |guess| Some(guess * turn))
        .take(terms.len() - 1)
        .collect()
}

/// Returns whether all roots have settled.
fn aberth(terms: &[Complex64], roots: &mut [Complex64]) -> bool {
    for _ in 0..MAX_SWEEPS {
        let mut have_settled = true;
        for k in 0..roots.len() {
            let [value, slope] = horner(terms, roots[k]);
            let repulsion: Complex64 = (0..roots.len())
                .filter(|&j| j != k)
                .map(|j| (roots[k] - roots[j]).inv())
                .sum();
            let step = if value == Complex64::ZERO {
                value
            } else {
                (slope / value - repulsion).inv()
            };
            roots[k] -= if step.is_finite() {
                step
            } else {
                Complex64::ZERO
            };
            have_settled &= step.l1_norm() <= SETTLED * roots[k].l1_norm();
        }
        if have_settled {
            return true;
        }
    }
    false
}

/// A fixed point of a method that is no solution. It is computed, not proved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StrangeFixedPoint {
    /// Its real and imaginary part; `None` for the point at infinity.
    pub point: Option<[f64; 2]>,
    /// The method's derivative there. The point attracts if its modulus is below 1.
    pub multiplier: [f64; 2],
}

/// `None` unless the method is a rational map of a moderate degree.
pub fn strange_fixed_points(method: &Method, problem: &Problem) -> Option<Vec<StrangeFixedPoint>> {
    let [fixed, top, bottom] = rational_map(method, problem)
        .ok()?
        .fixed_points()
        .ok()?
        .try_into()
        .ok()?;
    let denominator = fixed
        .iter()
        .flatten()
        .fold(BigInt::from(1), |common, part| common.lcm(part.denom()));
    let whole = fixed.iter().map(|[re, im]| {
        Gaussian::new(
            (re * &denominator).to_integer(),
            (im * &denominator).to_integer(),
        )
    });
    let roots = Polynomial::new(whole.collect(), 1.into())
        .map_or(Vec::new(), |polynomial| polynomial.roots());

    // A polynomial of a high degree cancels in doubles.
    let (graph, bits) = (Graph::default(), 256 + 8 * top.len());
    let z = Complex::from_parts(Vector::inputs(&graph, 0..2));
    let constant = |[re, im]: &[num_rational::BigRational; 2]| Complex {
        re: graph.fraction(re),
        im: graph.fraction(im),
    };
    let evaluate = |terms: &Coefficients| {
        let zero = Complex::from(graph.constant(0.0));
        terms.iter().rfold([zero; 2], |[value, slope], term| {
            [value * z + constant(term), slope * z + value]
        })
    };
    let ([_, top_slope], [value, slope]) = (evaluate(&top), evaluate(&bottom));
    let rounded = |number: Complex, at: [f64; 2]| {
        let parts = evaluate_precisely(
            &Template::pruned(number.parts(2)),
            &at.map(|x| Big::new(x, bits)),
            bits,
        );
        [0, 1].map(|k| {
            parts[k]
                .to_decimal(MULTIPLIER_DIGITS)
                .parse()
                .unwrap_or(f64::NAN)
        })
    };
    // R = N/D, and at a fixed point R′ = (N′ − z·D′)/D.
    let mut points: Vec<_> = roots
        .iter()
        .map(|root| StrangeFixedPoint {
            point: Some(root.point),
            multiplier: rounded((top_slope - z * slope) / value, root.point),
        })
        .collect();
    points.sort_by(|a, b| {
        b.point
            .partial_cmp(&a.point)
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    if top.len() > bottom.len() {
        let multiplier = if top.len() == bottom.len() + 1 {
            rounded(z.one() / constant(&top[top.len() - 1]), [0.0; 2])
        } else {
            [0.0; 2]
        };
        points.push(StrangeFixedPoint {
            point: None,
            multiplier,
        });
    }
    Some(points).filter(|points| {
        points
            .iter()
            .flat_map(|point| point.multiplier)
            .all(f64::is_finite)
    })
}

/// The fixed point is a double, and its multiplier has a few digits less.
const MULTIPLIER_DIGITS: usize = 12;
