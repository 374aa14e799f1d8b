//! A step for stiff flows: the linearly implicit Euler method, extrapolated (Deuflhard 1985).
//!
//! The step is taken in 1, 2, 3, … equal parts of length h, each of which solves (I − hJ)·Δ = h·f with the Jacobian J
//! at the start. The error has an expansion in powers of h, so the results are extrapolated to h = 0.

use super::flow::ErrorControl;
use super::hybrid::longest_safe_step;
use super::taylor_step::Series;
use super::trial::{
    LOOSER_FOR_DERIVATIVES, Outset, STEPS_PER_TURN, Trial, joined, nearest_copy, offsets_of,
    rough_exp2, rough_log2,
};
use crate::formula::{Expr, Matrix, Vector, jacobian};

/// Extrapolation magnifies rounding errors, so that no tighter tolerance can be met.
const TIGHTEST_TOLERANCE: f64 = 1e-13;
/// A variable counts as at least this share of the largest. Otherwise one that dies out would be followed for ever.
const LEAST_SIZE: f64 = 1e-6;
/// The next step aims at this share of the length that the tolerance allows, and changes by at most these factors.
const SAFETY: f64 = 0.8;
const CHANGES: [f64; 2] = [0.1, 6.0];

pub(super) fn attempt<'g>(outset: &Outset<'_, 'g>) -> Trial<'g> {
    let &Outset {
        flow,
        state,
        time,
        limit,
        ..
    } = outset;
    let (graph, n) = (state.graph, outset.dimension());
    let tolerance = flow.step_tolerance.max(TIGHTEST_TOLERANCE);
    let order = (1.0 - 0.6 * tolerance.log10()).ceil().clamp(4.0, 7.0) as usize;
    let (at_start, size) = (
        outset.motion_at(state, time),
        state.slice(0..n).max_norm().at_least(1.0),
    );

    let mut length = within_margins(outset, limit.at_most(flow.time - time));
    let plane = flow.plane.as_ref().map(|plane| {
        let (nearest, rate) = (nearest_copy(plane, state.get(n - 1)), at_start.get(n - 1));
        let depth = move |state: Vector<'g>| plane.direction * (nearest - state.get(n - 1));
        let ahead = longest_safe_step(
            &[depth(state), -plane.direction * rate],
            graph.constant(0.0),
            length,
        );
        length = depth(state).gt(0.0).select(ahead, length);
        if let Some(angle) = &plane.angle {
            length = (angle.period / STEPS_PER_TURN / rate.abs()).at_most(length);
        }
        depth
    });

    let slopes =
        outset.formula(|state, _, motion| jacobian(motion.slice(0..n), state.slice(0..n)).entries);
    let euler = Euler {
        outset,
        slopes: &|variables, time| Matrix {
            entries: slopes(joined(variables, &offsets_of(state, n)), time),
        },
    };
    // Each row of Aitken and Neville's table takes away one more power of h than the row before.
    let (mut row, mut finest) = (Vec::<Vector>::new(), Vec::new());
    for parts in 1..=order {
        finest = euler.changes(length * (1.0 / parts as f64), parts);
        let mut next = vec![finest[parts - 1]];
        for (k, &earlier) in row.iter().enumerate() {
            next.push(next[k] + ((parts - k - 1) as f64 / (k + 1) as f64) * (next[k] - earlier));
        }
        row = next;
    }
    let (end, error) = (state + row[order - 1], row[order - 1] - row[order - 2]);
    let mut excess = match flow.control {
        ErrorControl::Overall => error.slice(0..n).max_norm() / size,
        ErrorControl::EachVariable => {
            let own = |k: usize| {
                state
                    .get(k)
                    .abs()
                    .at_least(end.get(k).abs())
                    .at_least(LEAST_SIZE * size)
            };
            (0..n)
                .map(|k| error.get(k) / own(k))
                .collect::<Vector>()
                .max_norm()
        }
    };
    if state.len() > n {
        let part = n..state.len();
        excess = excess.at_least(
            error.slice(part.clone()).max_norm()
                / (LOOSER_FOR_DERIVATIVES * state.slice(part).max_norm().at_least(1.0)),
        );
    }
    let excess = end.is_finite().select(excess * (1.0 / tolerance), f64::MAX);
    let change = (SAFETY * rough_exp2(rough_log2(excess) * (-1.0 / order as f64)))
        .at_least(CHANGES[0])
        .at_most(CHANGES[1]);
    // A step that was cut short says nothing against the limit, unless it nearly failed.
    let next_limit = change
        .lt(1.0)
        .select(change * length, (change * length).at_least(limit))
        .at_most(flow.max_step);
    let mut trial = Trial {
        length,
        end,
        is_accepted: excess.le(1.0),
        next_limit,
        crosses: graph.truth(false),
    };

    // A margin may dip below zero and come back within the step.
    for (part, &change) in (1..order).zip(&finest) {
        let share = part as f64 / order as f64;
        let within = outset.motion_at(state + change, time + share * length);
        for (k, margin) in (n..)
            .zip(&outset.margins)
            .filter(|&(k, margin)| !margin.is_of_time && at_start.get(k).exact().is_none())
        {
            trial = trial.rejected(
                (within.get(k) + margin.tolerance).lt(at_start.get(k).at_most(0.0)),
                share * length,
            );
        }
    }
    if let Some(depth) = plane {
        let (is_below, near) = (depth(state).gt(0.0), tolerance * size);
        let crosses = is_below & depth(end).le(near);
        trial = Trial {
            crosses,
            ..trial.stopping_short(depth(state), depth(end), near)
        }
        .if_else(is_below, trial);
    }
    trial
}

/// The state's Taylor series is of no use here. So its margins are followed along their tangents, and only those of
/// the time by their series.
fn within_margins<'g>(outset: &Outset<'_, 'g>, longest: Expr<'g>) -> Expr<'g> {
    if outset.margins.is_empty() {
        return longest;
    }
    let series = Series::of(outset);
    series.tangents().within_margins(
        outset,
        series.within_margins(outset, longest, |margin| margin.is_of_time),
        |margin| !margin.is_of_time,
    )
}

struct Euler<'a, 'g> {
    outset: &'a Outset<'a, 'g>,
    /// The Jacobian of the rates at some variables and a time.
    slopes: &'a dyn Fn(Vector<'g>, Expr<'g>) -> Matrix<'g>,
}

impl<'g> Euler<'_, 'g> {
    /// How far the state has changed after each of so many steps of length `h`. Sums of changes keep more digits than states.
    fn changes(&self, h: Expr<'g>, steps: usize) -> Vec<Vector<'g>> {
        let (&Outset { state, time, .. }, n) = (self.outset, self.outset.dimension());
        let (variables, offsets) = (state.slice(0..n), offsets_of(state, n));
        let matrix = Matrix::identity(state.graph, n)
            - Matrix {
                entries: h * (self.slopes)(variables, time).entries,
            };
        let nothing = Vector::constant(state.graph, &vec![0.0; n]);
        let (mut moved, mut turned) = (nothing, vec![nothing; offsets.len()]);
        let step = |count: usize| {
            let now = time + count as f64 * h;
            moved = moved
                + matrix
                    .solve_in_order(h * self.outset.motion_at(variables + moved, now).slice(0..n));
            for (&offset, turned) in offsets.iter().zip(&mut turned) {
                *turned = *turned
                    + matrix.solve_in_order(
                        h * ((self.slopes)(variables + moved, now) * (offset + *turned)),
                    );
            }
            joined(moved, &turned)
        };
        (1..=steps).map(step).collect()
    }
}
