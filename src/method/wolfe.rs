//! The strong Wolfe line search (Nocedal and Wright 2006, algorithms 3.5 and 3.6), a trial a tick.

use super::Run;
use super::descent::{Arrival, Line};

pub(super) fn trial<'g>(run: &Run<'g>, line: &Line<'_, 'g>) -> Arrival<'g> {
    let options = run.method;
    let (t, d, f0) = (line.t.get(), line.direction, line.objective.get());

    // The bracket: `low` is the best step so far, and a step that serves lies towards `high`.
    let bracket = [(); 5].map(|()| run.uninitialized());
    let first = line.trials.equals(0.0);
    let opening = [run.constant(0.0), f0, line.slope, run.constant(f64::INFINITY)];
    let [low, f_low, slope_low, high] = [0, 1, 2, 3].map(|k| first.select(opening[k], bracket[k].get()));
    let f_high = bracket[4].get();

    let site = run.site(run.point() + t * d);
    let f = site.objective();
    let forced = !line.started | line.trials.ge(f64::from(options.max_trials));
    let decreases = f.le(f0 + options.c1 * t * line.slope) & f.lt(f_low);
    let gradient = run.when(forced | decreases, || site.gradient());
    let slope = gradient.dot(d);
    let arrived = forced | decreases & slope.abs().le(-options.c2 * line.slope);

    let overshot = (slope * (high - low)).ge(0.0);
    let high = decreases.select(overshot.select(low, high), t);
    let f_high = decreases.select(overshot.select(f_low, f_high), f);
    let [low, f_low, slope_low] =
        [(t, low), (f, f_low), (slope, slope_low)].map(|(new, old)| decreases.select(new, old));
    for (variable, value) in bracket.into_iter().zip([low, f_low, slope_low, high, f_high]) {
        variable.set(value);
    }

    // The minimum of the parabola through the low end's value and slope and the high end's value.
    let width = high - low;
    let share = 0.5 * (slope_low * width) / (f_low - f_high + slope_low * width);
    let inside = low + width * share.at_least(options.safeguard).at_most(1.0 - options.safeguard);
    line.t.set(high.equals(f64::INFINITY).select(options.expand * t, inside));
    Arrival { arrived, t, objective: f, gradient }
}
