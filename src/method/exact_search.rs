//! Minimises along a line from values alone: a bracket, then Brent's (1973) method, a trial a tick.

use super::Run;
use super::descent::{Arrival, Line};
use super::run::Sample;

/// The smaller part of a golden section.
const GOLDEN: f64 = 0.381_966_011_250_105_1;

pub(super) fn trial<'g>(run: &Run<'g>, line: &Line<'_, 'g>) -> Arrival<'g> {
    let options = run.method;
    let (x, d) = (run.point(), line.direction);

    // The minimum lies between `left` and `right`; Brent keeps the three best samples and two strides.
    let state = [(); 10].map(|()| run.uninitialized());
    let (zero, infinity, f0) = (run.constant(0.0), run.constant(f64::INFINITY), line.objective.get());
    let opening = [zero, infinity, zero, f0, zero, f0, zero, f0, infinity, infinity];
    let value = |k: usize| line.trials.equals(0.0).select(opening[k], state[k].get());
    let (left, right, last_stride, earlier_stride) = (value(0), value(1), value(8), value(9));
    let [best, second, third] = [2, 4, 6].map(|k| Sample { at: value(k), f: value(k + 1) });

    let new = Sample { at: line.t.get(), f: run.objective(x + line.t.get() * d) };
    let improves = new.f.lt(best.f) | !line.started;
    // Whichever of the two is worse becomes the end of the bracket on its side.
    let (best, worse) = (new.if_else(improves, best), best.if_else(improves, new));
    let (left, right) =
        (worse.at.lt(best.at).select(worse.at, left), worse.at.gt(best.at).select(worse.at, right));
    let beats_second = improves | worse.f.le(second.f) | second.at.equals(best.at);
    let beats_third = worse.f.le(third.f) | third.at.equals(best.at) | third.at.equals(second.at);
    let third = second.if_else(beats_second, worse.if_else(beats_third, third));
    let second = worse.if_else(beats_second, second);

    let tolerance = options.search_tolerance * best.at;
    let narrow = (best.at - left).at_least(right - best.at).le(2.0 * tolerance);
    // A failure to leave t = 0 gets as many trials again to shrink the step.
    let limit = best.at.gt(0.0).select(f64::from(options.max_trials), 2.0 * f64::from(options.max_trials));
    let arrived = !line.started | narrow | line.trials.ge(limit);
    let gradient = run.when(arrived, || run.site(x + best.at * d).gradient());

    // The vertex of the parabola through the three samples, if it is inside and strides are shrinking.
    let (p, q) = ((best.at - second.at) * (best.f - third.f), (best.at - third.at) * (best.f - second.f));
    let to_vertex = ((best.at - third.at) * q - (best.at - second.at) * p) / (2.0 * (p - q));
    let vertex = best.at + to_vertex;
    let parabolic = vertex.gt(left) & vertex.lt(right) & to_vertex.abs().lt(0.5 * earlier_stride.abs());
    let to_far_end = (right - best.at).gt(best.at - left).select(right, left) - best.at;
    let stride = parabolic.select(to_vertex, GOLDEN * to_far_end);
    // A trial closer than the tolerance to a sample or an end would tell nothing.
    let room = stride.abs().at_most(2.0 * (best.at + stride - left).at_most(right - best.at - stride));
    let stride = room.lt(tolerance).select(tolerance * to_far_end.sign(), stride);
    line.t.set(right.equals(f64::INFINITY).select(options.expand * new.at, best.at + stride));

    let earlier_stride = parabolic.select(last_stride, to_far_end);
    let values =
        [left, right, best.at, best.f, second.at, second.f, third.at, third.f, stride, earlier_stride];
    state.into_iter().zip(values).for_each(|(variable, value)| variable.set(value));
    Arrival { arrived, t: best.at, objective: best.f, gradient, earlier_trials: line.trials }
}
