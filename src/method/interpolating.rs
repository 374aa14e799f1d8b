//! Backtracking by quadratic, then cubic interpolation (Dennis and Schnabel 1996, algorithm
//! A6.3.1), and Newton's method with it.

use super::backtracking::Backtrack;
use super::failure::Failure;
use super::line::{Arrival, Line};
use super::run::{Run, Sample};
use crate::formula::{Expr, Mask, Vector};

/// Each trial lies between these shares of the last.
const SHORTEST: f64 = 0.1;
const LONGEST: f64 = 0.5;
/// No step is longer than this many times the point, so that a nearly singular matrix does not
/// throw it far away.
const LONGEST_STEP: f64 = 100.0;

/// How a search stands after one trial.
pub(super) struct Judgement<'g> {
    pub accepted: Mask<'g>,
    /// It was refused, and a shorter step would hardly move the point.
    pub exhausted: Mask<'g>,
    pub next_step: Expr<'g>,
}

pub(super) fn first_step<'g>(run: &Run<'g>, x: Vector<'g>, direction: Vector<'g>) -> Expr<'g> {
    let longest = LONGEST_STEP * (run.sizes(x).norm_squared() / direction.norm_squared()).sqrt();
    longest.at_most(run.method.step)
}

/// Judges a trial along `direction`, on which φ has the value `f0` and the slope `slope` at the
/// run's point.
pub(super) fn judge<'g>(
    run: &Run<'g>,
    direction: Vector<'g>,
    [f0, slope]: [Expr<'g>; 2],
    trial: Sample<'g, Expr<'g>>,
    is_first: Mask<'g>,
) -> Judgement<'g> {
    // φ(t) ≈ f₀ + slope·t + t²·(b + a·t). This is b + a·t at a sample.
    let curvature = (trial.f - f0 - slope * trial.at) / trial.at.square();
    let (earlier_step, earlier_curvature) = (run.number(0.0), run.number(0.0));
    let a = is_first.select(
        0.0,
        (curvature - earlier_curvature.get()) / (trial.at - earlier_step.get()),
    );
    let b = curvature - a * trial.at;
    earlier_step.set(trial.at);
    earlier_curvature.set(curvature);
    // The cubic's minimum, in the form that also holds for a = 0. If there is none, the longest
    // step is taken.
    let minimum = -slope / (b + (b.square() - 3.0 * a * slope).sqrt());
    let minimum = trial
        .f
        .is_finite()
        .select(minimum.at_most(LONGEST * trial.at), 0.0);

    let accepted = trial.f.le(f0 + run.method.c1 * trial.at * slope);
    let relative_length = direction
        .zip(run.sizes(run.point()), |entry, size| entry / size)
        .max_norm();
    Judgement {
        accepted,
        exhausted: !accepted & !(trial.at * relative_length).gt(run.method.min_step),
        next_step: minimum.at_least(SHORTEST * trial.at),
    }
}

/// One trial for a method of descent.
pub(super) fn trial<'g>(run: &Run<'g>, line: &Line<'_, 'g>) -> Arrival<'g> {
    let t = line.t.get();
    let site = run.site(run.point() + t * line.direction);
    let trial = Sample {
        at: t,
        f: site.objective(),
    };
    let judgement = judge(
        run,
        line.direction,
        [line.objective.get(), line.slope],
        trial,
        line.trials.equals(0.0),
    );
    run.fail_if(line.started & judgement.exhausted, Failure::Stalled);
    line.t.set(judgement.next_step);
    let arrived = !line.started | judgement.accepted;
    Arrival {
        arrived,
        t,
        objective: trial.f,
        gradient: run.when(arrived, || site.gradient()),
        earlier_trials: line.trials,
    }
}

/// One trial along a direction d with A·d = −F, for A the Jacobian or what stands for it. It lowers
/// ‖F‖², whose slope is then −2‖F‖². The search begins anew where `is_new`.
pub(super) fn trial_for_equations<'g>(
    run: &Run<'g>,
    residual: Vector<'g>,
    direction: Vector<'g>,
    is_new: Mask<'g>,
) -> Backtrack<'g, Vector<'g>> {
    let (x, next_step, f0) = (run.point(), run.number(0.0), residual.norm_squared());
    let step = is_new.select(first_step(run, x, direction), next_step.get());
    let value = run.residual(x + step * direction);
    let judgement = judge(
        run,
        direction,
        [f0, -2.0 * f0],
        Sample {
            at: step,
            f: value.norm_squared(),
        },
        is_new,
    );
    next_step.set(judgement.next_step);
    Backtrack {
        accepted: judgement.accepted,
        exhausted: judgement.exhausted,
        step,
        value,
    }
}

pub(super) fn newton(run: &Run<'_>) {
    let x = run.point();
    let (residual, direction) = (run.variable(run.zeros()), run.variable(run.zeros()));
    let (started, arrived) = (run.flag(false), run.flag(true));
    run.when(arrived.get(), || {
        let site = run.site(x);
        run.when(!started.get() | run.graph().truth(run.refreshes()), || {
            residual.set(site.residual())
        });
        let (correction, singular) =
            run.solve(site.jacobian_beside(residual.get()), residual.get());
        run.fail_if(singular, Failure::Singular);
        direction.set(-correction);
    });
    started.set(run.graph().truth(true));
    let search = trial_for_equations(run, residual.get(), direction.get(), arrived.get());
    run.fail_if(search.exhausted, Failure::Stalled);
    arrived.set(search.accepted);
    run.when(search.accepted, || {
        residual.set(search.value);
        run.move_to(x + search.step * direction.get());
    });
}
