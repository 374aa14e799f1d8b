//! A solution to any number of digits, which errors are measured from.

use crate::eval::{Big, evaluate_precisely, log2_norm};
use crate::formula::{Complex, Graph, Template, Vector};
use crate::model::HIGHEST_DERIVATIVE;
use crate::system::Problem;

/// The bits at which Newton's method starts, before they are doubled.
const FIRST_BITS: usize = 256;
/// The last bits of a step are rounding, magnified by the problem's condition.
const LOST_BITS: f64 = 56.0;
const MAX_STEPS: usize = 100;
/// As log₂ of a share of the scale. After a longer step, no root that is found is near the start.
const LONGEST_STEP: f64 = 2.0;
/// How a multiplicity is estimated: from this far beside a root until a step is this short, both as
/// log₂ of a share of the scale. With these bits, a root of multiplicity 20 still shows there.
struct Probe {
    offset: f64,
    shortest: f64,
    bits: usize,
}

const ROUGH: Probe = Probe {
    offset: -16.0,
    shortest: -14.0,
    bits: 512,
};
/// This one tells the roots of a cluster apart.
const FINE: Probe = Probe {
    offset: -60.0,
    shortest: -200.0,
    bits: 4096,
};

pub struct PreciseRoot {
    pub point: Vec<Big>,
    pub multiplicity: usize,
}

impl PreciseRoot {
    /// The one that Newton's method finds from `near`, if that is simple. `scale` is log₂ of the
    /// size of the points of interest.
    pub fn simple(problem: &Problem, near: &[Big], scale: f64, bits: usize) -> Option<Self> {
        let graph = Graph::default();
        let at = problem.evaluate_formula(Vector::inputs(&graph, 0..problem.dimension))?;
        let point = newton(
            &Template::pruned(at.jacobian.solve_as_formula(at.residual)),
            near,
            scale,
            bits,
        )?;
        Some(Self {
            point,
            multiplicity: 1,
        })
    }

    /// In one variable it may also be multiple. It is then a simple root of a derivative.
    pub fn any(problem: &Problem, near: &[Big], scale: f64, bits: usize) -> Option<Self> {
        if !problem.is_scalar() || problem.is_flow() {
            return Self::simple(problem, near, scale, bits);
        }
        let (graph, n) = (Graph::default(), problem.dimension);
        let x = Vector::inputs(&graph, 0..n);
        let derivative = |order: usize| {
            Some(Complex::from_parts(
                problem.derivative_formula(order, true)?.apply(x),
            ))
        };
        // Schröder's step m·f/f′ converges quadratically at any root, and its m to the
        // multiplicity.
        let (f, slope) = (derivative(0)?, derivative(1)?);
        let factor = slope * slope / (slope * slope - f * derivative(2)?);
        let schroder = Template::pruned(
            (factor * f / slope)
                .parts(n)
                .iter()
                .chain([factor.re])
                .collect(),
        );

        let refine = |(point, estimate): (Vec<Big>, f64)| {
            let multiplicity = (1..=HIGHEST_DERIVATIVE).find(|&whole| whole as f64 == estimate)?;
            let step = derivative(multiplicity - 1)? / derivative(multiplicity)?;
            let point = newton(&Template::pruned(step.parts(n)), &point, scale, bits)?;
            Some(Self {
                point,
                multiplicity,
            })
        };
        // Most roots are simple, and a run that failed is near none, or near a pole. Few bits
        // settle these cases.
        let rough = ROUGH
            .approach(&schroder, near, scale)
            .filter(|(_, estimate)| *estimate >= 0.0)?;
        let simple = Some(rough)
            .filter(|(_, estimate)| *estimate == 1.0)
            .and_then(refine);
        simple.or_else(|| refine(FINE.approach(&schroder, near, scale)?))
    }
}

impl Probe {
    /// Takes Schröder's steps, whose last output is their estimate of the multiplicity. `None` if
    /// they wander.
    fn approach(&self, schroder: &Template, near: &[Big], scale: f64) -> Option<(Vec<Big>, f64)> {
        let mut point: Vec<_> = near.iter().map(|x| x.with_bits(self.bits)).collect();
        point[0] = point[0].clone() + (scale + self.offset).floor().exp2();
        let (n, mut estimate) = (point.len(), None);
        for _ in 0..MAX_STEPS {
            let step = evaluate_precisely(schroder, &point, self.bits);
            let length = log2_norm(step[..n].iter().cloned());
            // The last step may have landed on the root, or so near that this one is rounding.
            let has_landed = !length.is_finite() || length < scale + FINE.shortest;
            if !has_landed {
                estimate = Some(step[n].roughly().round());
                point = point.iter().zip(step).map(|(x, step)| x - step).collect();
            }
            if has_landed || length < scale + self.shortest {
                return Some((point, estimate?));
            } else if length > scale + LONGEST_STEP {
                return None;
            }
        }
        None
    }
}

/// Each step doubles the correct digits, so only the last few need all the bits.
fn newton(correction: &Template, start: &[Big], scale: f64, bits: usize) -> Option<Vec<Big>> {
    let (mut point, mut now) = (start.to_vec(), bits.min(FIRST_BITS));
    for _ in 0..MAX_STEPS {
        let step = evaluate_precisely(correction, &point, now);
        let correct_bits =
            scale.max(log2_norm(point.iter().cloned())) - log2_norm(step.iter().cloned());
        point = point
            .iter()
            .zip(step)
            .map(|(x, step)| x.with_bits(now) - step)
            .collect();
        if !point.iter().all(Big::is_finite) {
            return None;
        } else if now == bits && correct_bits >= bits as f64 - LOST_BITS {
            return Some(point);
        } else if 2.0 * correct_bits >= now as f64 - LOST_BITS {
            now = bits.min(2 * now);
        }
    }
    None
}
