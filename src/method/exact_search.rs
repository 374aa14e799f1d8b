//! Minimises along a line from values alone: a bracket, then Brent's (1973) method, a trial a tick.

use super::line::{Arrival, Line};
use super::run::{Run, Sample, Value};
use crate::formula::{Expr, Vector};

/// The smaller part of a golden section.
const GOLDEN: f64 = 0.381_966_011_250_105_1;

/// What Brent's method keeps from trial to trial. His own letters are in brackets.
#[derive(Clone, Copy)]
struct Brent<'g> {
    /// The minimum lies between these steps (a and b). `right` is infinite until it is bracketed.
    left: Expr<'g>,
    right: Expr<'g>,
    /// The three samples that the parabola goes through (x, w and v).
    best: Sample<'g, Expr<'g>>,
    second: Sample<'g, Expr<'g>>,
    third: Sample<'g, Expr<'g>>,
    /// The last move from the best sample to a trial, and the move before that (d and e).
    last_stride: Expr<'g>,
    earlier_stride: Expr<'g>,
}

impl<'g> Brent<'g> {
    const ENTRIES: usize = 10;

    /// At first, the only sample is the start of the line, where the objective is `f0`.
    fn opening(f0: Expr<'g>) -> Self {
        let (zero, infinity) = (f0.graph.constant(0.0), f0.graph.constant(f64::INFINITY));
        let start = Sample { at: zero, f: f0 };
        Self {
            left: zero,
            right: infinity,
            best: start,
            second: start,
            third: start,
            last_stride: infinity,
            earlier_stride: infinity,
        }
    }
}

impl<'g> Value<'g> for Brent<'g> {
    fn into_entries(self) -> Vector<'g> {
        let samples = [self.best, self.second, self.third]
            .into_iter()
            .flat_map(|sample| [sample.at, sample.f]);
        [self.left, self.right]
            .into_iter()
            .chain(samples)
            .chain([self.last_stride, self.earlier_stride])
            .collect()
    }

    fn from_entries(entries: Vector<'g>) -> Self {
        let [
            left,
            right,
            x,
            fx,
            w,
            fw,
            v,
            fv,
            last_stride,
            earlier_stride,
        ] = std::array::from_fn(|k| entries.get(k));
        let [best, second, third] = [(x, fx), (w, fw), (v, fv)].map(|(at, f)| Sample { at, f });
        Self {
            left,
            right,
            best,
            second,
            third,
            last_stride,
            earlier_stride,
        }
    }
}

pub(super) fn trial<'g>(run: &Run<'g>, line: &Line<'_, 'g>) -> Arrival<'g> {
    let options = run.method;
    let (x, d) = (run.point(), line.direction);

    let stored = run.uninitialized::<Brent>(Brent::ENTRIES);
    let Brent {
        left,
        right,
        best,
        second,
        third,
        last_stride,
        earlier_stride,
    } = Brent::opening(line.objective.get()).if_else(line.trials.equals(0.0), stored.get());

    let new = Sample {
        at: line.t.get(),
        f: run.objective(x + line.t.get() * d),
    };
    let improves = new.f.lt(best.f) | !line.started;
    // Whichever of the two is worse becomes the end of the bracket on its side.
    let (best, worse) = (new.if_else(improves, best), best.if_else(improves, new));
    let (left, right) = (
        worse.at.lt(best.at).select(worse.at, left),
        worse.at.gt(best.at).select(worse.at, right),
    );
    let beats_second = improves | worse.f.le(second.f) | second.at.equals(best.at);
    let beats_third = worse.f.le(third.f) | third.at.equals(best.at) | third.at.equals(second.at);
    let third = second.if_else(beats_second, worse.if_else(beats_third, third));
    let second = worse.if_else(beats_second, second);

    let tolerance = options.search_tolerance * best.at;
    let narrow = (best.at - left)
        .at_least(right - best.at)
        .le(2.0 * tolerance);
    // A failure to leave t = 0 gets as many trials again to shrink the step.
    let limit = best.at.gt(0.0).select(
        f64::from(options.max_trials),
        2.0 * f64::from(options.max_trials),
    );
    let arrived = !line.started | narrow | line.trials.ge(limit);
    let gradient = run.when(arrived, || run.site(x + best.at * d).gradient());

    // The vertex of the parabola through the three samples, if it is inside and strides are
    // shrinking.
    let (p, q) = (
        (best.at - second.at) * (best.f - third.f),
        (best.at - third.at) * (best.f - second.f),
    );
    let to_vertex = ((best.at - third.at) * q - (best.at - second.at) * p) / (2.0 * (p - q));
    let vertex = best.at + to_vertex;
    let parabolic =
        vertex.gt(left) & vertex.lt(right) & to_vertex.abs().lt(0.5 * earlier_stride.abs());
    let to_far_end = (right - best.at).gt(best.at - left).select(right, left) - best.at;
    let stride = parabolic.select(to_vertex, GOLDEN * to_far_end);
    // A trial closer than the tolerance to a sample or an end would tell nothing.
    let room = stride
        .abs()
        .at_most(2.0 * (best.at + stride - left).at_most(right - best.at - stride));
    let stride = room
        .lt(tolerance)
        .select(tolerance * to_far_end.sign(), stride);
    line.t.set(
        right
            .equals(f64::INFINITY)
            .select(options.expand * new.at, best.at + stride),
    );

    stored.set(Brent {
        left,
        right,
        best,
        second,
        third,
        last_stride: stride,
        earlier_stride: parabolic.select(last_stride, to_far_end),
    });
    Arrival {
        arrived,
        t: best.at,
        objective: best.f,
        gradient,
        earlier_trials: line.trials,
    }
}
