//! An iteration x ← N(x), as a proof of convergence needs it.

use super::krawczyk::Function;
use super::matrix::Intervals;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;

pub trait Iteration: Sync {
    /// Matrices S, one of which gives N(x) − s = S·(x − s) for each x and each solution s in the
    /// box.
    fn slopes(&self, region: &Intervals) -> Option<Intervals>;

    fn image(&self, region: &Intervals) -> Option<Intervals>;
}

/// A formula of N and then its Jacobian.
impl Iteration for Template {
    fn slopes(&self, region: &Intervals) -> Option<Intervals> {
        Some(self.over(region)?.jacobian)
    }

    fn image(&self, region: &Intervals) -> Option<Intervals> {
        let (whole, centre) = (self.over(region)?, region.centre());
        let image = &whole.jacobian * &(region.clone() - &centre) + &self.over(&centre)?.value;
        Some(image.zip(&whole.value, Interval::intersection))
    }
}

/// A user's iteration, which need not be defined at a solution, or leave it in place.
pub struct TypedMap {
    /// N and then its Jacobian.
    pub formula: Template,
    /// Whether N(s) = s at every solution s where N is defined.
    pub keeps_solutions: bool,
    /// In one real or complex variable, S from s, x − s and a share between 0 and 1.
    pub slope: Option<Template>,
}

impl Iteration for TypedMap {
    fn slopes(&self, region: &Intervals) -> Option<Intervals> {
        let factored = || {
            let offsets = region.entries.iter().map(|side| {
                Interval::symmetric((Interval::from(side.hi) - Interval::from(side.lo)).hi)
            });
            let inputs: Vec<_> = region
                .entries
                .iter()
                .copied()
                .chain(offsets)
                .chain([Interval::new(0.0, 1.0)])
                .collect();
            let parts = enclose(self.slope.as_ref()?, &inputs)
                .filter(|found| found.regularity == Regularity::Smooth)?
                .values;
            Some(Intervals::from_fn(parts.len(), parts.len(), |i, j| {
                if i < j { -parts[1] } else { parts[i - j] }
            }))
        };
        self.formula
            .slopes(region)
            .filter(|_| self.keeps_solutions)
            .or_else(factored)
    }

    fn image(&self, region: &Intervals) -> Option<Intervals> {
        self.formula.image(region)
    }
}

/// The matrix M(x) of an iteration x − M(x)·F(x), with the method's step.
#[derive(Clone, Copy)]
pub enum Gain {
    Newton(Interval),
    Cauchy(Interval),
    Picard,
}

/// Such an iteration, from F and its Jacobian J alone. With F(x) in F(c) + J·(x − c), the next
/// iterate is in c − M·F(c) + (I − M·J)·(x − c), so a flow needs no second derivative.
pub struct Correction<F> {
    pub residual: F,
    pub gain: Gain,
}

impl<F: Function> Correction<F> {
    /// M and I − M·J over the box.
    fn matrices(&self, region: &Intervals) -> Option<(Intervals, Intervals)> {
        let jacobian = self.residual.over(region)?.jacobian;
        let identity = Intervals::identity(jacobian.columns, jacobian.columns);
        let gain = match self.gain {
            Gain::Newton(step) => jacobian.solve(&identity)?.map(|entry| entry * step),
            Gain::Cauchy(step) => jacobian.transpose().map(|entry| entry * step * 2.0),
            Gain::Picard => identity.map(|entry| -entry),
        };
        let slopes = identity - &(&gain * &jacobian);
        Some((gain, slopes))
    }
}

impl<F: Function> Iteration for Correction<F> {
    fn slopes(&self, region: &Intervals) -> Option<Intervals> {
        Some(self.matrices(region)?.1)
    }

    fn image(&self, region: &Intervals) -> Option<Intervals> {
        let ((gain, slopes), centre) = (self.matrices(region)?, region.centre());
        let step = &gain * &self.residual.over(&centre)?.value;
        Some(&slopes * &(region.clone() - &centre) + &centre - &step)
    }
}
