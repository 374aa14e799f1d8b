//! The equations of a zero or a periodic orbit of a [`Family`], by multiple shooting.
//!
//! The unknowns are the nodes, end to end; for a cycle the logarithm of its time; and the parameters.

use nalgebra::{DMatrix, DVector};

use super::curve::Curve;
use super::evaluator::Linearization;
use super::family::{Family, Law, Local, Segment};
use super::newton::{Guard, Inverse, Newton, Next};
use super::spectrum::eigenvalues;

/// The nodes in a period of the forcing. They are integrated side by side, and keep an unstable orbit in hand.
const NODES_OF_A_PERIOD: usize = 4;
/// The nodes of a cycle, unless that would make more unknowns than the second.
const NODES_OF_A_CYCLE: usize = 16;
const MOST_UNKNOWNS: usize = 256;
/// A flow's orbit is drawn and averaged at about so many points.
const SAMPLES: usize = 256;
/// A multiplier below this share of the largest is only rounding.
const HIDDEN: f64 = 1e-11;
/// An eigenvalue is neutral within this share of the largest, and a multiplier within this of the unit circle.
const NEUTRAL: f64 = 1e-7;
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// A zero, or an equilibrium.
    Rest,
    /// An orbit of a map or of a forced flow, with its period.
    Periodic(usize),
    /// A periodic orbit of a flow without forcing.
    Cycle,
}

/// How nearby orbits behave.
#[derive(Clone)]
pub struct Spectrum {
    /// The eigenvalues or the multipliers, but for a cycle's along its flow, by falling growth. Equations have none.
    pub values: Vec<[f64; 2]>,
    /// For each, a number that is positive if it is unstable. Equations have one, which has the sign of −det.
    pub growths: Vec<f64>,
    /// A smaller growth counts as 0.
    pub neutral: f64,
}

impl Spectrum {
    pub fn unstable(&self) -> usize {
        self.growths
            .iter()
            .take_while(|&&growth| growth > self.neutral)
            .count()
    }
}

#[derive(Clone)]
pub struct Shooting<'a> {
    pub family: &'a Family,
    pub shape: Shape,
    pub nodes: usize,
    /// Some parameters, each with the value at which a further equation holds it.
    pub held: Vec<(usize, f64)>,
    weights: Vec<f64>,
}

impl<'a> Shooting<'a> {
    pub fn new(family: &'a Family, shape: Shape, held: &[(usize, f64)]) -> Self {
        let n = family.dimension;
        let nodes = match shape {
            Shape::Rest => 1,
            Shape::Periodic(period) if family.law == Law::Map => period,
            Shape::Periodic(period) => period * NODES_OF_A_PERIOD,
            Shape::Cycle => 2 * (MOST_UNKNOWNS / n / 2).clamp(2, NODES_OF_A_CYCLE / 2),
        };
        let of_nodes = family
            .sizes
            .iter()
            .map(|size| 1.0 / (size * ((nodes * n.div_ceil(2)) as f64).sqrt()));
        let of_parameters = family.ranges.iter().map(|[low, high]| 1.0 / (high - low));
        Self {
            weights: of_nodes
                .cycle()
                .take(nodes * n)
                .chain((shape == Shape::Cycle).then_some(0.25))
                .chain(of_parameters)
                .collect(),
            held: held.to_vec(),
            family,
            shape,
            nodes,
        }
    }

    pub fn points<'u>(&self, unknowns: &'u [f64]) -> std::slice::Chunks<'u, f64> {
        unknowns[..self.nodes * self.family.dimension].chunks(self.family.dimension)
    }

    /// The place of a parameter among the unknowns.
    pub fn place_of(&self, parameter: usize) -> usize {
        self.weights.len() - self.family.parameters() + parameter
    }

    pub fn parameters<'u>(&self, unknowns: &'u [f64]) -> &'u [f64] {
        &unknowns[self.place_of(0)..]
    }

    /// The time in which the orbit closes, in the family's own.
    pub fn time(&self, unknowns: &[f64]) -> f64 {
        match self.shape {
            Shape::Rest => 0.0,
            Shape::Periodic(period) => period as f64,
            Shape::Cycle => unknowns[self.nodes * self.family.dimension].exp(),
        }
    }

    fn segments<'u>(&self, unknowns: &'u [f64]) -> Vec<Segment<'u>> {
        let length = self.time(unknowns) / self.nodes as f64;
        let time = |node: usize| {
            if self.family.law == Law::Forced {
                (node as f64 * length).fract()
            } else {
                0.0
            }
        };
        self.points(unknowns)
            .enumerate()
            .map(|(node, start)| Segment {
                start,
                time: time(node),
                length,
            })
            .collect()
    }

    /// The rule at a zero, or else the end of each segment.
    pub fn locals(&self, unknowns: &[f64]) -> Option<Vec<Local>> {
        match self.shape {
            Shape::Rest => self.family.rule_at(
                &[&unknowns[..self.family.dimension]],
                self.parameters(unknowns),
            ),
            _ => self
                .family
                .ends(&self.segments(unknowns), self.parameters(unknowns)),
        }
    }

    /// The unknowns of the orbit that passes these points at even intervals, and closes in `time`.
    pub fn through(&self, points: &[Vec<f64>], time: f64, parameters: &[f64]) -> Option<Vec<f64>> {
        let whole = if let Shape::Periodic(period) = self.shape {
            period as f64
        } else {
            time
        };
        let nodes: Vec<f64> = if self.shape == Shape::Rest || self.family.law == Law::Map {
            points.concat()
        } else {
            let segment = |node: usize| {
                let place = (node * points.len()) as f64 / self.nodes as f64;
                Segment {
                    start: &points[place as usize],
                    time: 0.0,
                    length: place.fract() * whole / points.len() as f64,
                }
            };
            let segments: Vec<_> = (0..self.nodes).map(segment).collect();
            self.family.end_points(&segments, parameters)?.concat()
        };
        let unknowns: Vec<_> = nodes
            .into_iter()
            .chain((self.shape == Shape::Cycle).then(|| time.ln()))
            .chain(parameters.iter().copied())
            .collect();
        (unknowns.len() == self.weights.len()).then_some(unknowns)
    }

    /// Newton's method from a rough guess, with all parameters as they are there.
    pub fn solved(&self, guess: &[f64]) -> Option<Vec<f64>> {
        const MOST_STEPS: usize = 30;
        let held: Vec<_> = self.parameters(guess).iter().copied().enumerate().collect();
        let fixed = Self::new(self.family, self.shape, &held);
        let judge = |point: &[f64], step: &DVector<f64>| match self.length(step.as_slice()) {
            _ if self.extent(point) > FURTHEST => Next::End,
            ..1e-10 => Next::TakeAndEnd,
            _ => Next::Take,
        };
        let newton = Newton {
            most_steps: MOST_STEPS,
            inverse: Inverse::Exact,
            guard: Guard::Halving { most_slow_steps: 8 },
        };
        let found = newton.solve(guess, |point| fixed.at(point), judge);
        found.has_settled.then_some(found.point)
    }

    /// The largest coordinate of a node that is no angle, in sizes.
    pub fn extent(&self, unknowns: &[f64]) -> f64 {
        let Family { sizes, angles, .. } = self.family;
        let parts = self
            .points(unknowns)
            .flat_map(|point| point.iter().enumerate())
            .filter(|&(k, _)| angles.get(k).is_none());
        parts.map(|(k, x)| x.abs() / sizes[k]).fold(0.0, f64::max)
    }

    /// The Jacobian of a whole period, or at a zero that of the rule. Of a cycle it acts across the flow.
    pub fn monodromy(&self, locals: &[Local]) -> DMatrix<f64> {
        let factor = |node: usize| {
            let (before, own) = (
                &locals[(node + locals.len() - 1) % locals.len()],
                &locals[node],
            );
            match self.shape {
                Shape::Cycle => {
                    across(&own.velocity).transpose() * &own.by_point * across(&before.velocity)
                }
                _ => own.by_point.clone(),
            }
        };
        (1..locals.len()).fold(factor(0), |product, node| factor(node) * product)
    }

    pub fn spectrum(&self, unknowns: &[f64]) -> Option<Spectrum> {
        let matrix = self.monodromy(&self.locals(unknowns)?);
        if self.family.law == Law::Equations {
            return Some(Spectrum {
                values: Vec::new(),
                growths: vec![-signed_least_stretch(matrix)],
                neutral: 0.0,
            });
        }
        let mut values = if matrix.is_empty() {
            Vec::new()
        } else {
            eigenvalues(&matrix)?
        };
        let largest = values
            .iter()
            .map(|[re, im]| re.hypot(*im))
            .fold(0.0, f64::max);
        let growth = |&[re, im]: &[f64; 2]| match self.shape {
            Shape::Rest => re,
            _ if re.hypot(im) < HIDDEN * largest => -1.0,
            _ => (re.hypot(im) - 1.0).min(re.hypot(im).max(1.0).ln()),
        };
        values.sort_by(|a, b| growth(b).total_cmp(&growth(a)).then(b[1].total_cmp(&a[1])));
        // Multipliers near the unit circle are the less exact, the more a period shears.
        let rounding = if largest < 2.0 {
            (ROUNDING * matrix.norm_squared()).min(1e-3)
        } else {
            0.0
        };
        Some(Spectrum {
            growths: values.iter().map(growth).collect(),
            neutral: if self.shape == Shape::Rest {
                NEUTRAL * NEUTRAL.sqrt() * largest
            } else {
                NEUTRAL.max(rounding)
            },
            values,
        })
    }

    /// Points of the orbit at even intervals, each with its time.
    pub fn samples(&self, unknowns: &[f64]) -> Option<Vec<(Vec<f64>, f64)>> {
        if self.shape == Shape::Rest || self.family.law == Law::Map {
            return Some(
                self.points(unknowns)
                    .map(|point| (point.to_vec(), 0.0))
                    .collect(),
            );
        }
        let parts = SAMPLES.div_ceil(self.nodes).max(8);
        let shortened = |whole: Segment<'_>| {
            (0..parts).map(move |part| part as f64 / parts as f64 * whole.length)
        };
        let wholes = self.segments(unknowns);
        let segments: Vec<_> = wholes
            .iter()
            .flat_map(|&whole| shortened(whole).map(move |length| Segment { length, ..whole }))
            .collect();
        let ends = self
            .family
            .end_points(&segments, self.parameters(unknowns))?;
        let times = segments.iter().map(|own| own.time + own.length);
        Some(ends.into_iter().zip(times).collect())
    }

    /// Numbers that tell orbits apart, wherever on them the nodes lie: the time, and two moments of each variable.
    pub fn fingerprint(&self, unknowns: &[f64]) -> Option<Vec<f64>> {
        let (samples, Family { sizes, angles, .. }) = (self.samples(unknowns)?, self.family);
        let moments = |k: usize| {
            let of = move |x: f64| match angles.get(k) {
                Some(angle) => {
                    <[f64; 2]>::from((std::f64::consts::TAU * x / angle.period).sin_cos())
                }
                None => [
                    x / sizes[k],
                    (x / sizes[k]).powi(2) / (1.0 + (x / sizes[k]).abs()),
                ],
            };
            [0, 1].map(|moment| {
                samples
                    .iter()
                    .map(|(point, _)| of(point[k])[moment])
                    .sum::<f64>()
                    / samples.len() as f64
            })
        };
        Some(
            (0..sizes.len())
                .flat_map(moments)
                .chain([self.time(unknowns).ln_1p()])
                .collect(),
        )
    }

    /// Whether two fingerprints are of one orbit. The means along a flow are only sampled.
    pub fn are_alike(&self, a: &[f64], b: &[f64]) -> bool {
        let is_sampled = |k: usize| self.shape == Shape::Cycle && k + 1 < a.len();
        a.iter()
            .zip(b)
            .enumerate()
            .all(|(k, (a, b))| (a - b).abs() < if is_sampled(k) { 1e-4 } else { 1e-6 })
    }

    /// The ways in which the orbit may shrink onto a simpler one, each as a shift of its nodes that then changes nothing.
    /// A shift by one node of a cycle is for an equilibrium.
    pub fn shifts(&self) -> Vec<usize> {
        match self.shape {
            Shape::Rest => Vec::new(),
            Shape::Periodic(period) => (1..period)
                .filter(|&own| period.is_multiple_of(own))
                .map(|own| own * self.nodes / period)
                .collect(),
            Shape::Cycle => vec![1, self.nodes / 2],
        }
    }

    /// What a shift changes in each unknown.
    pub fn offsets(&self, unknowns: &[f64], shift: usize) -> Vec<f64> {
        let (n, all) = (self.family.dimension, self.nodes * self.family.dimension);
        (0..all)
            .map(|k| {
                self.family
                    .angles
                    .difference(k % n, unknowns[(k + shift * n) % all], unknowns[k])
            })
            .collect()
    }
}

/// No orbit is followed beyond this many sizes.
pub const FURTHEST: f64 = 64.0;

impl Curve for Shooting<'_> {
    fn at(&self, unknowns: &[f64]) -> Option<Linearization> {
        let (locals, n, angles) = (
            self.locals(unknowns)?,
            self.family.dimension,
            &self.family.angles,
        );
        let (all, is_a_cycle) = (self.nodes * n, self.shape == Shape::Cycle);
        let rows = all + usize::from(is_a_cycle) + self.held.len();
        let (mut residual, mut jacobian) =
            (DVector::zeros(rows), DMatrix::zeros(rows, unknowns.len()));
        for (node, local) in locals.iter().enumerate() {
            let (first, next) = (node * n, (node + 1) % self.nodes * n);
            jacobian
                .view_mut((first, first), (n, n))
                .copy_from(&local.by_point);
            jacobian
                .view_mut((first, self.place_of(0)), local.by_parameters.shape())
                .copy_from(&local.by_parameters);
            for k in 0..n {
                if self.shape == Shape::Rest {
                    residual[k] = local.value[k];
                    continue;
                }
                residual[first + k] = angles.difference(k, local.value[k], unknowns[next + k]);
                jacobian[(first + k, next + k)] -= 1.0;
                if is_a_cycle {
                    jacobian[(first + k, all)] =
                        local.velocity[k] * self.time(unknowns) / self.nodes as f64;
                    // No correction slides the nodes along the orbit.
                    jacobian[(all, next + k)] = local.velocity[k] * self.weights[k].powi(2);
                }
            }
        }
        for (row, &(parameter, value)) in (rows - self.held.len()..).zip(&self.held) {
            (residual[row], jacobian[(row, self.place_of(parameter))]) =
                (unknowns[self.place_of(parameter)] - value, 1.0);
        }
        Some(Linearization::of(residual, jacobian))
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }
}

/// An orthonormal basis of the plane perpendicular to a vector, as columns: all but the first of a reflection.
pub fn across(vector: &DVector<f64>) -> DMatrix<f64> {
    let (n, mut axis) = (vector.len(), vector.normalize());
    axis[0] += axis[0].signum();
    (DMatrix::identity(n, n) - &axis * axis.transpose() * (2.0 / axis.norm_squared()))
        .remove_column(0)
}

/// Numbers that lie on no symmetry.
pub fn generic_vector(length: usize, seed: u64) -> DVector<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    DVector::from_fn(length, |_, _| {
        rng.f64() + 0.25 - 0.75 * f64::from(length > 1)
    })
}

/// It has the determinant's sign, and goes linearly through 0 with the least singular value. A determinant would overflow.
fn signed_least_stretch(matrix: DMatrix<f64>) -> f64 {
    let (probe, factors) = (generic_vector(matrix.nrows(), 1), matrix.lu());
    let sign = factors.u().diagonal().map(f64::signum).product() * factors.p().determinant::<f64>();
    factors
        .solve(&probe)
        .map_or(0.0, |solution| sign / solution.norm())
}
