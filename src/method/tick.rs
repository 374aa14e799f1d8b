//! Which code describes a method's tick, and how many trials of a line search the tick holds.

use super::descent::descend;
use super::run::Run;
use super::typed::tick::typed_tick;
use super::{
    backtracking, broyden, conjugate, dogleg, fixed_step, interpolating, levenberg_marquardt,
    nelder_mead, quasi_newton, simultaneous,
};
use crate::formula::Vector;
use crate::model::{Algorithm, Beta, Derivatives, LineSearch, RunPlan};
use crate::system::Problem;

/// The trials of a backtracking search in one tick, where no preview has told how many it takes.
const USUAL_BACKTRACKS: usize = 4;
/// More trials than these in a tick waste more work than they save.
const MOST_ARMIJO_TRIALS: f64 = 8.0;
const MOST_BROYDEN_TRIALS: f64 = 6.0;
/// A Wolfe search gets a second trial in its tick if it takes this many in the mean.
const TRIALS_WORTH_A_SECOND: f64 = 2.2;

impl<'g> Run<'g> {
    /// Describes one tick of its method: at most one iteration, or a few trials of its line search.
    /// Returns the point from before it.
    pub fn tick(&self) -> Vector<'g> {
        let before = self.point();
        tick(self);
        before
    }
}

fn tick(run: &Run<'_>) {
    match run.method.algorithm {
        Algorithm::Typed => run
            .method
            .typed
            .iter()
            .for_each(|steps| typed_tick(steps, run)),
        Algorithm::Newton if run.method.line_search == LineSearch::Interpolating => {
            interpolating::newton(run)
        }
        Algorithm::Dogleg => dogleg::dogleg(run),
        Algorithm::Weierstrass => simultaneous::weierstrass(run),
        Algorithm::EhrlichAberth => simultaneous::ehrlich_aberth(run),
        Algorithm::Newton => fixed_step::newton(run),
        Algorithm::Follow(_) => _ = run.advance(false),
        Algorithm::Picard => fixed_step::picard(run),
        Algorithm::Cauchy => fixed_step::cauchy(run),
        Algorithm::Broyden => broyden::broyden(run),
        Algorithm::LevenbergMarquardt => levenberg_marquardt::levenberg_marquardt(run),
        Algorithm::NelderMead => nelder_mead::nelder_mead(run),
        Algorithm::Armijo => backtracking::armijo(run),
        Algorithm::CauchyWolfe => descend(run, |step| -step.gradient),
        Algorithm::Conjugate(beta) => conjugate::conjugate_gradient(run, beta),
        Algorithm::QuasiNewton(update) => quasi_newton::quasi_newton(run, update),
        Algorithm::LimitedMemory => quasi_newton::limited_memory(run),
    }
}

/// `iteration_cost` is the mean number of evaluations in an iteration, if a preview has measured
/// it.
pub(super) fn trials_per_tick(
    plan: &RunPlan,
    problem: &Problem,
    iteration_cost: Option<f64>,
) -> usize {
    let (method, n) = (&plan.method, problem.dimension);
    // Noise numbers its draws by the tick, so there the choice must not depend on a preview.
    let cost = iteration_cost.filter(|_| plan.noise.is_none());
    let trials = |other_evaluations: usize| cost.map(|cost| cost - other_evaluations as f64);
    match (method.algorithm, method.line_search) {
        // An integration costs far more than the rest of a tick.
        _ if problem.is_flow() => 1,
        (Algorithm::Armijo, _) => trials(n + 1).map_or(USUAL_BACKTRACKS, |trials| {
            (trials + 1.5).clamp(1.0, MOST_ARMIJO_TRIALS) as usize
        }),
        (_, LineSearch::Backtracking) => trials(0).map_or(USUAL_BACKTRACKS, |trials| {
            trials.clamp(1.0, MOST_BROYDEN_TRIALS) as usize
        }),
        _ if method.line_search != LineSearch::Wolfe
            || method.derivatives != Derivatives::Exact =>
        {
            1
        }
        _ if trials(n).is_none_or(|trials| trials < TRIALS_WORTH_A_SECOND) => 1,
        // Its long directions make the first trials fail, one after another.
        (Algorithm::Conjugate(Beta::FletcherReeves), _) => 3,
        _ => 2,
    }
}
