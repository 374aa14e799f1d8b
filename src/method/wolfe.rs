//! The strong Wolfe line search (Nocedal and Wright 2006, algorithms 3.5 and 3.6).

use super::line::{Arrival, Line};
use super::run::{Run, Sample, Value};
use crate::formula::{Expr, Vector};

/// A step that satisfies both conditions lies between these two.
#[derive(Clone, Copy)]
struct Bracket<'g> {
    /// The step with the lowest objective among those that decrease it enough, and the slope there.
    low: Sample<'g, Expr<'g>>,
    low_slope: Expr<'g>,
    /// The other end, on either side of `low`. It is infinite while the steps still grow.
    high: Sample<'g, Expr<'g>>,
}

impl<'g> Value<'g> for Bracket<'g> {
    fn into_entries(self) -> Vector<'g> {
        let Self {
            low,
            low_slope,
            high,
        } = self;
        [low.at, low.f, low_slope, high.at, high.f]
            .into_iter()
            .collect()
    }

    fn from_entries(entries: Vector<'g>) -> Self {
        let [low, f_low, low_slope, high, f_high] = std::array::from_fn(|k| entries.get(k));
        Self {
            low: Sample { at: low, f: f_low },
            low_slope,
            high: Sample {
                at: high,
                f: f_high,
            },
        }
    }
}

impl<'g> Bracket<'g> {
    const ENTRIES: usize = 5;

    /// The minimum of the parabola through the low end's value and slope and the high end's value.
    /// It is kept the share `safeguard` away from both ends.
    fn interpolate(self, safeguard: f64) -> Expr<'g> {
        let Self {
            low,
            low_slope,
            high,
        } = self;
        let width = high.at - low.at;
        let share = 0.5 * (low_slope * width) / (low.f - high.f + low_slope * width);
        low.at + width * share.at_least(safeguard).at_most(1.0 - safeguard)
    }
}

pub(super) fn trial<'g>(run: &Run<'g>, line: &Line<'_, 'g>) -> Arrival<'g> {
    let options = run.method;
    let (x, d, f0) = (run.point(), line.direction, line.objective.get());

    // A search opens with the bracket from 0 to infinity.
    let stored = run.uninitialized::<Bracket>(Bracket::ENTRIES);
    let (opens, kept) = (line.trials.equals(0.0), stored.get());
    let low = Sample {
        at: run.constant(0.0),
        f: f0,
    }
    .if_else(opens, kept.low);
    let low_slope = opens.select(line.slope, kept.low_slope);
    let mut high = Sample {
        at: opens.select(f64::INFINITY, kept.high.at),
        ..kept.high
    };

    // The first condition, sufficient decrease: φ(t) ≤ φ(0) + c₁·t·φ′(0).
    let decreases = |trial: Sample<'g, Expr<'g>>| {
        trial.f.le(f0 + trial.at * (options.c1 * line.slope)) & trial.f.lt(low.f)
    };
    let is_forced = |trials: Expr<'g>| !line.started | trials.ge(f64::from(options.max_trials));
    let mut trials = line.trials;
    let mut site = run.site(x + line.t.get() * d);
    let mut trial = Sample {
        at: line.t.get(),
        f: site.objective(),
    };

    // A trial that does not decrease needs no gradient, so the next can follow within the tick.
    for _ in 1..run.trials_per_tick {
        let refused = !(decreases(trial) | is_forced(trials));
        high = trial.if_else(refused, high);
        let shorter = Bracket {
            low,
            low_slope,
            high: trial,
        }
        .interpolate(options.safeguard);
        trial.at = refused.select(shorter, trial.at);
        trials = trials + refused.select(1.0, 0.0);
        site = run.site(x + trial.at * d);
        trial.f = refused.select(run.when(refused, || site.objective()), trial.f);
    }

    // The second condition, on the curvature: |φ′(t)| ≤ c₂·|φ′(0)|.
    let (decreases, forced) = (decreases(trial), is_forced(trials));
    let gradient = run.when(forced | decreases, || site.gradient());
    let slope = gradient.dot(d);
    let arrived = forced | decreases & slope.abs().le(-options.c2 * line.slope);

    // A trial that decreases is the new low end. If φ rises from it towards the high end, the
    // minimum lies behind it, and the old low end becomes the high one.
    let overshot = (slope * (high.at - low.at)).ge(0.0);
    let bracket = Bracket {
        high: low.if_else(overshot, high).if_else(decreases, trial),
        low: trial.if_else(decreases, low),
        low_slope: decreases.select(slope, low_slope),
    };
    stored.set(bracket);
    let is_open = bracket.high.at.equals(f64::INFINITY);
    line.t.set(is_open.select(
        options.expand * trial.at,
        bracket.interpolate(options.safeguard),
    ));
    Arrival {
        arrived,
        t: trial.at,
        objective: trial.f,
        gradient,
        earlier_trials: trials,
    }
}
