//! The strong Wolfe line search (Nocedal and Wright 2006, algorithms 3.5 and 3.6).

use super::descent::{Arrival, Line};
use super::{Method, Run};
use crate::formula::Expr;

pub(super) fn trial<'g>(run: &Run<'g>, line: &Line<'_, 'g>) -> Arrival<'g> {
    let options = run.method;
    let (x, d, f0) = (run.point(), line.direction, line.objective.get());

    // The bracket: `low` is the best step so far, and a step that serves lies towards `high`.
    let bracket = [(); 5].map(|()| run.uninitialized());
    let first = line.trials.equals(0.0);
    let opening = [run.constant(0.0), f0, line.slope, run.constant(f64::INFINITY)];
    let [low, f_low, slope_low, mut high] = [0, 1, 2, 3].map(|k| first.select(opening[k], bracket[k].get()));
    let mut f_high = bracket[4].get();
    let decreases = |t: Expr<'g>, f: Expr<'g>| f.le(f0 + t * (options.c1 * line.slope)) & f.lt(f_low);
    let is_forced = |trials: Expr<'g>| !line.started | trials.ge(f64::from(options.max_trials));

    let (mut t, mut trials) = (line.t.get(), line.trials);
    let mut site = run.site(x + t * d);
    let mut f = site.objective();
    // A trial that does not decrease needs no gradient, so the next can follow within the tick.
    for _ in 1..run.trials_per_tick() {
        let refused = !(decreases(t, f) | is_forced(trials));
        (high, f_high) = (refused.select(t, high), refused.select(f, f_high));
        t = refused.select(interpolate(options, [low, f_low, slope_low], t, f), t);
        trials = trials + refused.select(1.0, 0.0);
        site = run.site(x + t * d);
        f = refused.select(run.when(refused, || site.objective()), f);
    }

    let (decreases, forced) = (decreases(t, f), is_forced(trials));
    let gradient = run.when(forced | decreases, || site.gradient());
    let slope = gradient.dot(d);
    let arrived = forced | decreases & slope.abs().le(-options.c2 * line.slope);

    let overshot = (slope * (high - low)).ge(0.0);
    let high = decreases.select(overshot.select(low, high), t);
    let f_high = decreases.select(overshot.select(f_low, f_high), f);
    let best = [(t, low), (f, f_low), (slope, slope_low)].map(|(new, old)| decreases.select(new, old));
    bracket
        .into_iter()
        .zip(best.into_iter().chain([high, f_high]))
        .for_each(|(variable, value)| variable.set(value));
    line.t
        .set(high.equals(f64::INFINITY).select(options.expand * t, interpolate(options, best, high, f_high)));
    Arrival { arrived, t, objective: f, gradient, earlier_trials: trials }
}

/// The minimum of the parabola through the low end's value and slope and the high end's value.
fn interpolate<'g>(
    options: &Method,
    [low, f_low, slope_low]: [Expr<'g>; 3],
    high: Expr<'g>,
    f_high: Expr<'g>,
) -> Expr<'g> {
    let width = high - low;
    let share = 0.5 * (slope_low * width) / (f_low - f_high + slope_low * width);
    low + width * share.at_least(options.safeguard).at_most(1.0 - options.safeguard)
}
