//! A render's short search, which may prove that its list of solutions is whole.

use super::survey::Survey;
use crate::proof::Intervals;
use crate::report::{Completeness, Report};
use crate::search::{Algorithm, Answer, Located, Plan, Searcher};
use crate::solution::{Proof, Solution};
use crate::{Backend, Experiment};

/// The search may evaluate about this many nodes of the formula. It has no deadline, so that results repeat.
const WORK: u64 = 3_000_000;
/// Aberth's iteration has no budget of boxes, and above this degree it is not short.
const MOST_DEGREE: usize = 400;

impl Experiment {
    /// `None` where a search cannot be short, or the window is only a slice, unless the config asks for one.
    pub(super) fn short_search(&self, backend: Backend) -> Option<Answer> {
        let size = || {
            self.problem
                .residual_formula(false)
                .map(|formula| (formula.nodes.len() * self.problem.dimension) as u64)
        };
        let boxes = self.search.max_boxes.or_else(|| Some(WORK / (size()? + 50)))?;
        let mut plan = Plan { algorithm: Algorithm::Auto, has_window: true, ..self.search.clone() };
        if self.problem.dimension > 2 && !plan.has_box || self.plane.is_some() {
            return None;
        }
        let run = |searcher: Searcher| searcher.run(boxes, &mut |_, _, _| {});
        let searcher = Searcher::new(&self.problem, &plan, self.polynomial.as_ref(), backend).ok()?;
        if searcher.polynomial.as_ref().is_none_or(|polynomial| polynomial.degree() <= MOST_DEGREE) {
            return Some(run(searcher));
        }
        plan.algorithm = Algorithm::Propagation;
        Searcher::new(&self.problem, &plan, self.polynomial.as_ref(), backend).ok().map(run)
    }
}

impl Survey {
    pub(super) fn completeness(&self, report: &Report) -> Option<Completeness> {
        let (answer, plan) = (self.search.as_ref()?, &self.experiment.search);
        let torus = self.problem.angles.torus();
        let is_single = |one: &Located| one.proof == Proof::Unique || one.roots.len() == 1;
        // The listed enclosure holds a solution, and the search's box holds no other.
        let is_listed_as = |one: &Located, solution: &Solution| {
            let Some(sides) = solution.enclosure.as_ref().filter(|_| !solution.continuum) else {
                return false;
            };
            let enclosure = torus.nearest_copy(&Intervals::from_ends(sides), &one.enclosure);
            let only_one_meets = || {
                answer.located.iter().filter(|other| torus.may_meet(&other.enclosure, &enclosure)).count()
                    == 1
            };
            let holds_it = |alone: &Vec<[f64; 2]>| {
                let alone = Intervals::from_ends(alone);
                torus.nearest_copy(&one.enclosure, &alone).is_within(&alone)
            };
            enclosure.meets(&one.enclosure)
                && (one.explains(&enclosure)
                    || solution.isolating_box.as_ref().is_some_and(holds_it)
                    || self.experiment.is_inside_search_box(&enclosure) && only_one_meets())
        };
        let mut solutions: Vec<_> = answer
            .located
            .iter()
            .filter_map(|one| self.solutions.iter().position(|solution| is_listed_as(one, solution)))
            .collect();
        let complete = answer.undecided.is_empty()
            && solutions.len() == answer.located.len()
            && answer.located.iter().all(is_single);
        solutions.sort_unstable();
        let unreached = solutions
            .iter()
            .copied()
            .filter(|&index| !report.runs.iter().any(|run| run.statistics.reached[index]))
            .collect();
        let enclosure = |index: &usize| self.solutions[*index].enclosure.as_deref().map(Intervals::from_ends);
        let is_on_edge = |index: &usize| {
            enclosure(index).is_some_and(|sides| !self.experiment.is_inside_search_box(&sides))
        };
        let is_outside = |index: &usize| {
            let place = enclosure(index).unwrap_or(Intervals::around(&self.solutions[*index].point, 0.0));
            solutions.binary_search(index).is_err() && !torus.may_meet(&place, &plan.bounds)
        };
        Some(Completeness {
            complete,
            bounds: plan.bounds.ends(),
            is_window: !plan.has_box && self.experiment.grid.is_a_box(),
            on_edge: solutions.iter().copied().filter(is_on_edge).collect(),
            outside: Some((0..self.solutions.len()).filter(is_outside).collect()),
            partly_undefined: answer.is_partly_undefined,
            solutions,
            unreached,
        })
    }
}
