//! Descent along one line after another, which conjugate gradients and quasi-Newton methods share.

use super::failure::Failure;
use super::line::Line;
use super::run::Run;
use super::{exact_search, interpolating, wolfe};
use crate::formula::Vector;
use crate::model::LineSearch;

/// The step just taken. At the start, s is zero.
pub(super) struct Step<'g> {
    pub direction: Vector<'g>,
    pub s: Vector<'g>,
    /// The change in the gradient.
    pub y: Vector<'g>,
    pub gradient: Vector<'g>,
    pub previous_gradient: Vector<'g>,
}

/// Searches along one direction after another, each chosen by `next_direction`.
pub(super) fn descend<'g>(run: &Run<'g>, next_direction: impl FnOnce(&Step<'g>) -> Vector<'g>) {
    let x = run.point();
    let (started, direction, gradient) = (
        run.flag(false),
        run.variable(run.zeros()),
        run.variable(run.zeros()),
    );
    let (objective, t, trials) = (run.number(0.0), run.number(0.0), run.number(0.0));
    let (d, g) = (direction.get(), gradient.get());
    if run.refreshes() {
        run.when(started.get() & trials.get().equals(0.0), || {
            objective.set(run.objective(x))
        });
    }
    let line = Line {
        started: started.get(),
        direction: d,
        objective,
        slope: g.dot(d),
        t,
        trials: trials.get(),
    };
    let arrival = match run.method.line_search {
        LineSearch::Exact => exact_search::trial(run, &line),
        LineSearch::Interpolating => interpolating::trial(run, &line),
        _ => wolfe::trial(run, &line),
    };
    started.set(run.graph().truth(true));
    trials.set(arrival.arrived.select(0.0, arrival.earlier_trials + 1.0));

    run.when(arrival.arrived, || {
        let s = arrival.t * d;
        run.when(line.started, || run.move_to(x + s));
        let step = Step {
            direction: d,
            s,
            y: arrival.gradient - g,
            gradient: arrival.gradient,
            previous_gradient: g,
        };
        let d = next_direction(&step);
        let slope = step.gradient.dot(d);
        run.fail_if(!slope.equals(slope), Failure::NotFinite);
        run.fail_if(slope.ge(0.0), Failure::Stalled);
        objective.set(arrival.objective);
        gradient.set(step.gradient);
        direction.set(d);
        t.set(match run.method.line_search {
            LineSearch::Interpolating => interpolating::first_step(run, x + s, d),
            _ => run.method.step * (1.0 / d.norm_squared().sqrt()).at_most(1.0),
        });
    });
}
