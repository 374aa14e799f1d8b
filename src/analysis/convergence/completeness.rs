//! A render's short search, which may prove that its list of solutions is whole.

use crate::eval::Backend;
use crate::model::{Experiment, SearchAlgorithm, SearchPlan};
use crate::proof::Intervals;
use crate::report::{Completeness, Report};
use crate::solve::{Answer, Observer, Proof, Searcher, Solution};

/// The search may evaluate about this many nodes of the formula. It has no deadline, so that
/// results repeat.
const WORK: u64 = 3_000_000;
/// What a box costs besides its formula, counted as nodes.
const WORK_PER_BOX: u64 = 50;
/// Aberth's iteration has no budget of boxes, and above this degree it is not short.
const MOST_DEGREE: usize = 400;

/// `None` where a search cannot be short, or the window is only a slice, unless the config asks for
/// one.
pub fn short_search(experiment: &Experiment, backend: Backend) -> Option<Answer> {
    let Experiment {
        problem,
        search,
        plane,
        ..
    } = experiment;
    let nodes = || Some((problem.residual_formula(false)?.nodes.len() * problem.dimension) as u64);
    let boxes = search
        .max_boxes
        .or_else(|| Some(WORK / (nodes()? + WORK_PER_BOX)))?;
    if problem.dimension > 2 && !search.has_box || plane.is_some() {
        return None;
    }
    let searcher_for = |algorithm| {
        let plan = SearchPlan {
            algorithm,
            has_window: true,
            ..search.clone()
        };
        Searcher::new(problem, &plan, backend).ok()
    };
    let mut searcher = searcher_for(SearchAlgorithm::Auto)?;
    if searcher
        .polynomial
        .as_ref()
        .is_some_and(|polynomial| polynomial.degree() > MOST_DEGREE)
    {
        searcher = searcher_for(SearchAlgorithm::Propagation)?;
    }
    Some(searcher.run(boxes, Observer::default()))
}

/// How the search's answer bears on the solutions that the report lists.
pub fn completeness(experiment: &Experiment, answer: &Answer, report: &Report) -> Completeness {
    let (plan, angles, listed) = (
        &experiment.search,
        &experiment.problem.angles,
        &report.solutions,
    );
    let torus = angles.torus();
    let searched_boxes: Vec<_> = answer.solutions.iter().map(Solution::bounds).collect();
    let listed_boxes: Vec<_> = listed.iter().map(Solution::bounds).collect();
    // The listed enclosure holds a solution, and the search's box holds no other.
    let are_one = |searched: usize, index: usize| {
        if listed[index].enclosure.is_none() || listed[index].continuum {
            return false;
        }
        let own = &searched_boxes[searched];
        let enclosure = torus.nearest_copy(&listed_boxes[index], own);
        let only_one_meets = || {
            searched_boxes
                .iter()
                .filter(|other| torus.may_meet(other, &enclosure))
                .count()
                == 1
        };
        let holds_it = |alone: Intervals| torus.nearest_copy(own, &alone).is_within(&alone);
        enclosure.meets(own)
            && (answer.solutions[searched].is_alone_in(&enclosure)
                || listed[index].isolating().is_some_and(holds_it)
                || plan.holds(&enclosure, angles) && only_one_meets())
    };
    let mut solutions: Vec<_> = (0..searched_boxes.len())
        .filter_map(|searched| (0..listed.len()).find(|&index| are_one(searched, index)))
        .collect();
    solutions.sort_unstable();
    let is_single =
        |solution: &Solution| solution.proof == Proof::Unique || solution.roots.len() == 1;
    let is_unreached = |&index: &usize| {
        !report
            .runs
            .iter()
            .any(|run| run.statistics.reached.get(index) == Some(&true))
    };
    let is_on_edge = |&index: &usize| !plan.holds(&listed_boxes[index], angles);
    let is_outside = |index: &usize| {
        solutions.binary_search(index).is_err()
            && !torus.may_meet(&listed_boxes[*index], &plan.bounds)
    };
    Completeness {
        complete: answer.undecided.is_empty()
            && solutions.len() == answer.solutions.len()
            && answer.solutions.iter().all(is_single),
        bounds: plan.bounds.ends(),
        is_window: !plan.has_box && experiment.grid.is_a_box(),
        on_edge: solutions.iter().copied().filter(is_on_edge).collect(),
        outside: Some((0..listed.len()).filter(is_outside).collect()),
        partly_undefined: answer.undefined_at.is_some(),
        unreached: solutions.iter().copied().filter(is_unreached).collect(),
        solutions,
    }
}
