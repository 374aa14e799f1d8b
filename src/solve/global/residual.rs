//! A problem's residual, as the tests of a search ask for it.

use std::sync::OnceLock;

use super::rule::Rule;
use crate::eval::Backend;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;
use crate::proof::{
    Function, Intervals, Linear, NoZero, excludes_zero, is_positive_definite, ranges,
};
use crate::solve::local::prover::Prover;
use crate::solve::local::shooting::shoot;
use crate::system::{Evaluator, Form, MAX_SWEEPS, Problem};

pub struct Residual {
    /// `None` for a flow.
    pub formula: Option<Template>,
    /// Where the solutions are minimisers, and the residual is this one's gradient.
    pub objective: Option<Template>,
    prover: Prover,
    /// If the solutions are periodic points: the problem, and one step of it once that is compiled.
    periodic: Option<(Problem, Backend, OnceLock<Evaluator>)>,
}

impl Residual {
    pub fn new(problem: &Problem, backend: Backend) -> Self {
        let prover = Prover::new(problem);
        let objective = if let Form::Minima(objective) = &problem.form {
            Some(objective.clone())
        } else {
            None
        };
        Self {
            formula: problem.residual_formula(false),
            objective,
            prover,
            periodic: problem
                .period()
                .map(|_| (problem.clone(), backend, OnceLock::new())),
        }
    }

    /// The periodic orbit that multiple shooting reaches from near `point`, end to end.
    pub fn orbit_near(&self, point: &[f64]) -> Option<Vec<f64>> {
        let (problem, backend, step) = self.periodic.as_ref()?;
        shoot(
            step.get_or_init(|| Evaluator::new(&problem.single_step(), *backend)),
            point,
            problem.period()?,
            &problem.angles,
        )
    }

    /// The rule by which the formula's range shows that the box holds no solution.
    pub fn excludes(&self, region: &Intervals) -> Option<Rule> {
        let formula = self.formula.as_ref()?;
        if let Some(objective) = &self.objective {
            // At a kink the gradient's hull holds zero if a minimum is there, but only with both
            // sides in the box.
            let around = region.map(Interval::widened).entries;
            if ranges(objective, &around).is_none() {
                return Some(Rule::Domain);
            }
            enclose(objective, &around).filter(|found| found.regularity < Regularity::Broken)?;
            return enclose(formula, &around)?
                .values
                .iter()
                .any(|value| !value.contains(0.0))
                .then_some(Rule::Range);
        }
        match enclose(formula, &region.entries)
            .filter(|found| found.regularity < Regularity::Broken)
        {
            Some(found) => found
                .values
                .iter()
                .any(|value| !value.contains(0.0))
                .then_some(Rule::Range),
            None => excludes_zero(formula, &region.entries).map(|reason| match reason {
                NoZero::NowhereDefined => Rule::Domain,
                NoZero::OutOfRange => Rule::Range,
            }),
        }
    }

    /// Whether a zero in the box is a solution, if that is proved either way.
    pub fn is_sought(&self, enclosure: &Intervals) -> Option<bool> {
        if self.objective.is_none() {
            return Some(true);
        }
        let hessian = self.over(enclosure)?.jacobian;
        let eigen = hessian
            .midpoints()
            .try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS)?;
        let lowest = Intervals::around(
            eigen
                .eigenvectors
                .column(eigen.eigenvalues.imin())
                .as_slice(),
            0.0,
        );
        let curves_down = (&lowest.transpose() * &(&hessian * &lowest)).entries[0].hi < 0.0;
        if curves_down {
            Some(false)
        } else {
            is_positive_definite(hessian).then_some(true)
        }
    }
}

impl Function for Residual {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        self.prover.over(region)
    }

    fn prove_unique(&self, point: &[f64]) -> Option<Intervals> {
        let by_shooting = || {
            let orbit = self.orbit_near(point)?;
            self.prover.enclose_orbit(&orbit, point.len())
        };
        self.prover.prove_by_formula(point).or_else(by_shooting)
    }

    fn is_injective(&self, region: &Intervals) -> bool {
        self.prover.is_injective(region)
    }
}
