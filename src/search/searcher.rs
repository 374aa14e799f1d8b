//! Chooses the test for a problem, and runs a search from its domain to its answer.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::ceval::Ceval;
use super::clusters::neighbourhoods;
use super::engine::{Test, descent, subdivide};
use super::fixed_point::FixedPoints;
use super::monotone::Monotone;
use super::settle::{BUDGET, Settler, Undecided, undecided};
use super::system::System;
use super::{Algorithm, Budget, Found, Located, Observer, Plan, Residual, Rule, roots};
use crate::polynomial::{Expander, Polynomial};
use crate::problem::{Form, Problem};
use crate::proof::{Intervals, Operator, Propagator};
use crate::solution::Proof;

/// Up to this degree, all the roots come sooner than a subdivision of a box.
const MOST_DEGREE_IN_A_BOX: usize = 256;
/// The tolerance of the second stage, if the plan's is coarser, and the boxes that it may always take.
const FINE: f64 = 1e-16;
const SECOND_STAGE_BOXES: u64 = 200_000;
const HANSEN_SENGUPTA: Algorithm = Algorithm::Operator(Operator::HansenSengupta);

pub struct Searcher<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    pub algorithm: Algorithm,
    pub domain: Intervals,
    /// Whether the domain is proved to hold every solution that there is.
    pub is_whole_plane: bool,
    pub polynomial: Option<Polynomial>,
    fixed_points: Option<FixedPoints>,
    /// These two are made when a subdivision first needs them.
    residual: OnceLock<Residual>,
    expander: OnceLock<Option<Expander>>,
}

#[derive(Default)]
pub struct Answer {
    pub located: Vec<Located>,
    pub undecided: Vec<Undecided>,
    /// Of the chosen algorithm, without a second stage.
    pub boxes: u64,
    pub depth: u32,
    pub by_rule: BTreeMap<Rule, u64>,
    pub second_stage_boxes: u64,
}

impl<'a> Searcher<'a> {
    /// `polynomial` is the residual, if it was given as one. The error says what the algorithm needs.
    pub fn new(
        problem: &'a Problem,
        plan: &'a Plan,
        polynomial: Option<&Polynomial>,
    ) -> Result<Self, &'static str> {
        let is_formula = matches!(problem.form, Form::Zeros(_) | Form::Map { .. });
        let is_scalar = is_formula && (problem.holomorphic || problem.dimension == 1);
        let polynomial = polynomial
            .cloned()
            .or_else(|| Polynomial::of(&is_scalar.then(|| problem.residual_formula(false))??));
        let complex = polynomial.as_ref().filter(|_| problem.holomorphic);
        let escape_radius =
            LazyCell::new(|| Polynomial::of(problem.map().filter(|_| problem.holomorphic)?)?.escape_radius());
        let bound = (!plan.has_box && !plan.has_window)
            .then(|| escape_radius.or(complex.map(Polynomial::root_bound)))
            .flatten();
        let domain =
            bound.map_or(plan.domain.clone(), |bound| Intervals::around(&[0.0; 2], bound.min(1e300)));

        let is_easy =
            |polynomial: &Polynomial| polynomial.is_exact() && polynomial.degree() <= MOST_DEGREE_IN_A_BOX;
        let algorithm = match plan.algorithm {
            Algorithm::Auto
                if complex.is_some_and(|p| problem.map().is_none() && (p.is_exact() || bound.is_some())) =>
            {
                Algorithm::Aberth
            }
            Algorithm::Auto if polynomial.as_ref().is_some_and(is_easy) => Algorithm::Aberth,
            Algorithm::Auto if is_formula && problem.dimension == 1 => Algorithm::Monotone,
            Algorithm::Auto if is_formula => Algorithm::Propagation,
            Algorithm::Auto => HANSEN_SENGUPTA,
            Algorithm::Propagation if !is_formula => return Err("equations or a map"),
            Algorithm::FixedPoint(5) if escape_radius.is_none() => {
                return Err("a complex polynomial of degree 2 or more, with a `period`");
            }
            Algorithm::FixedPoint(_) if problem.map().is_none() => return Err("a map"),
            Algorithm::Monotone if !is_formula || problem.dimension != 1 => {
                return Err("an equation or a map in one real variable");
            }
            Algorithm::Yakoubsohn | Algorithm::Ceval if complex.is_none() => {
                return Err("a complex polynomial of degree 1 to 2048");
            }
            Algorithm::Aberth if polynomial.is_none() => {
                return Err("a polynomial in one variable, of degree 1 to 2048");
            }
            chosen => chosen,
        };
        let number = if let Algorithm::FixedPoint(number) = algorithm { number } else { 1 };
        let fixed_points =
            FixedPoints::new(problem, number, plan.tolerances.width, escape_radius.unwrap_or(f64::INFINITY));
        let is_whole_plane = bound.is_some_and(|bound| bound <= 1e300 || algorithm == Algorithm::Aberth);
        let (residual, expander) = Default::default();
        Ok(Self {
            problem,
            plan,
            algorithm,
            domain,
            is_whole_plane,
            polynomial,
            fixed_points,
            residual,
            expander,
        })
    }

    fn residual(&self) -> &Residual {
        self.residual.get_or_init(|| Residual::new(self.problem))
    }

    fn expander(&self) -> Option<&Expander> {
        self.expander.get_or_init(|| self.polynomial.as_ref().map(Expander::new)).as_ref()
    }

    /// `None` for Aberth's iteration, which has no boxes.
    fn with_test<T>(
        &self,
        algorithm: Algorithm,
        tolerance: f64,
        work: impl FnOnce(&dyn Test<Found = Found>) -> T,
    ) -> Option<T> {
        let system = |centred_form, operator| System {
            residual: self.residual(),
            domain: &self.domain,
            tolerance,
            propagator: None,
            centred_form,
            operator,
        };
        Some(match algorithm {
            Algorithm::Auto | Algorithm::Aberth => return None,
            Algorithm::Exclusion => work(&system(false, None)),
            Algorithm::Centred => work(&system(true, None)),
            Algorithm::Operator(Operator::Krawczyk(_)) => {
                work(&system(true, Some(Operator::Krawczyk(self.plan.preconditioner))))
            }
            Algorithm::Operator(operator) => work(&system(true, Some(operator))),
            Algorithm::Propagation => {
                let propagator = Propagator::new(self.residual().formula.clone()?);
                work(&System {
                    propagator: Some(&propagator),
                    ..system(true, Some(Operator::HansenSengupta))
                })
            }
            Algorithm::FixedPoint(_) => work(self.fixed_points.as_ref()?),
            Algorithm::Monotone => work(&Monotone {
                residual: self.residual(),
                expander: self.expander(),
                tolerances: self.plan.tolerances,
            }),
            Algorithm::Yakoubsohn => {
                work(&Ceval { expander: self.expander()?, eight_point_test: false, least_width: tolerance })
            }
            // It can isolate roots that are far closer than the tolerance.
            Algorithm::Ceval => work(&Ceval {
                expander: self.expander()?,
                eight_point_test: true,
                least_width: tolerance.min(FINE).powf(1.5),
            }),
        })
    }

    pub fn run(&self, budget: Budget, observe: &mut Observer) -> Answer {
        let tolerance = self.plan.tolerances.width;
        let first = self.with_test(self.algorithm, tolerance, |test| {
            subdivide(test, vec![self.domain.clone()], budget, observe)
        });
        let Some(mut first) = first else {
            let domain = (!self.is_whole_plane).then_some(&self.domain);
            let polynomial = self.polynomial.as_ref().expect("the algorithm was checked against the problem");
            let (located, undecided) = roots::roots(polynomial, self.problem.dimension, domain, budget);
            return Answer { located, undecided, ..Answer::default() };
        };
        // The weaker tests leave small boxes around each solution, and all do around a very unstable orbit.
        let mut second_stage_boxes = 0;
        if first.waiting.is_empty() && ![Algorithm::Ceval, Algorithm::Monotone].contains(&self.algorithm) {
            let starts = neighbourhoods(Found::take_doubts(&mut first.found), 0.0);
            let stronger =
                if self.algorithm == Algorithm::Yakoubsohn { Algorithm::Ceval } else { HANSEN_SENGUPTA };
            let rest = Budget {
                boxes: (budget.boxes - first.boxes).min(SECOND_STAGE_BOXES + 4 * first.boxes),
                ..budget
            };
            if let Some(second) = self.with_test(stronger, tolerance.min(FINE), |test| {
                subdivide(test, starts, rest, &mut |_, _, _| {})
            }) {
                first.found.extend(second.found);
                (first.waiting, second_stage_boxes) = (second.waiting, second.boxes);
            }
        }
        if !first.waiting.is_empty() {
            first.waiting.extend(Found::take_doubts(&mut first.found));
        }
        let settler = Settler {
            residual: self.residual(),
            domain: &self.domain,
            expander: self.expander().filter(|_| self.problem.holomorphic),
            fixed_points: self.fixed_points.as_ref(),
            only_attracting: self.algorithm == Algorithm::FixedPoint(5),
            cluster_tolerance: self.plan.tolerances.cluster,
            budget,
        };
        let (mut located, mut open) = settler.settle(first.found);
        open.extend(undecided(first.waiting, BUDGET));
        // Every proof of uniqueness by subdivision also shows that the derivative is not zero.
        for one in located.iter_mut().filter(|one| one.proof == Proof::Unique && self.polynomial.is_some()) {
            one.count = Some(1);
        }
        Answer {
            located,
            undecided: open,
            boxes: first.boxes,
            depth: first.depth,
            by_rule: first.by_rule,
            second_stage_boxes,
        }
    }

    /// The steps from the domain down to a solution, each with the width of its box.
    pub fn descent(&self, target: &Intervals) -> Vec<(Rule, f64)> {
        self.with_test(self.algorithm, self.plan.tolerances.width, |test| descent(test, &self.domain, target))
            .unwrap_or_default()
    }
}
