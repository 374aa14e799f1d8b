//! A step of an adaptive Taylor method (Jorba and Zou 2005).

use std::ops::Range;

use super::flow::{ErrorControl, Plane};
use super::hybrid::{Margin, longest_safe_step, may_vanish};
use super::trial::{
    LOOSER_FOR_DERIVATIVES, Outset, STEPS_PER_TURN, Trial, nearest_copy, rough_exp2, rough_log2,
};
use crate::formula::{Expr, Mask, Vector, taylor_series, with_variations};

/// With a control for each variable, one that is smaller than this is controlled as if it had this
/// size.
const SMALLEST_SIZE: f64 = 1e-200;
/// A step whose slope misses the field by this many tolerances has crossed a kink. A smooth step
/// misses by about its order.
const LARGEST_DEFECT: f64 = 100.0;
/// A plane is sought this many instants beyond a surface, since it may lie on that.
const BEYOND_A_SURFACE: f64 = 64.0;

pub(super) fn attempt<'g>(outset: &Outset<'_, 'g>) -> Trial<'g> {
    let &Outset {
        flow,
        state,
        time,
        limit,
        ..
    } = outset;
    let (graph, n) = (state.graph, outset.dimension());
    let whole = Series::of(outset);
    let (series, order) = (whole.part(0..state.len()), whole.0.len() - 1);

    let tolerance =
        |part: Range<usize>| flow.step_tolerance * state.slice(part).max_norm().at_least(1.0);
    let mut log_step = series.part(0..n).log_reach(tolerance(0..n));
    if flow.control == ErrorControl::EachVariable {
        let reaches = (0..n - flow.totals).map(|k| {
            series
                .part(k..k + 1)
                .log_relative_reach(flow.step_tolerance)
        });
        log_step = reaches.fold(log_step, Expr::at_most);
    }
    if let Some(angle) = flow.plane.as_ref().and_then(|plane| plane.angle.as_ref()) {
        let variable = series.part(n - 1..n);
        let reaches = (1..=order)
            .map(|k| variable.log_reach_of_term(k, graph.constant(angle.period / STEPS_PER_TURN)));
        log_step = reaches.fold(log_step, Expr::at_most);
    }
    if state.len() > n {
        // At an equilibrium only the derivatives move.
        log_step = log_step.at_most(
            series
                .part(n..state.len())
                .log_reach(LOOSER_FOR_DERIVATIVES * tolerance(n..state.len())),
        );
    }
    let longest = rough_exp2(log_step)
        .at_most(limit)
        .at_most(flow.time - time);
    let mut length = whole.within_margins(outset, longest, |_| true);
    let mut crosses = graph.truth(false);
    if let Some(plane) = &flow.plane {
        let reach = length + BEYOND_A_SURFACE * outset.instant;
        let (own, arrives) = crossing(plane, &series.part(n - 1..n), reach);
        (length, crosses) = (
            if reach == length {
                own
            } else {
                arrives.select(own, own.at_most(length))
            },
            arrives,
        );
    }

    let trial = Trial {
        length,
        end: series.at(length),
        is_accepted: graph.truth(true),
        next_limit: limit,
        crosses,
    };
    if !outset.motion.may_have_kinks() {
        return trial;
    }
    // A series cannot see a kink that is no known surface, but then its slope misses the field at the end.
    let defect =
        series.part(0..n).slope_at(length) - outset.motion_at(trial.end, time + length).slice(0..n);
    let is_accepted = (length * defect.map(Expr::abs).sum()).le(LARGEST_DEFECT * tolerance(0..n));
    Trial {
        is_accepted,
        next_limit: is_accepted.select((2.0 * limit).at_most(flow.max_step), 0.25 * length),
        ..trial
    }
}

/// Coefficients, from the constant term up.
pub(super) struct Series<'g>(Vec<Vector<'g>>);

impl<'g> Series<'g> {
    /// Those of the state, and then of the margins.
    pub(super) fn of(outset: &Outset<'_, 'g>) -> Self {
        fn expand<'h>(
            state: Vector<'h>,
            time: Expr<'h>,
            motion: Vector<'h>,
            [n, order]: [usize; 2],
        ) -> Vector<'h> {
            let margins: Vec<_> = motion.iter().skip(n).collect();
            let terms = taylor_series(
                state,
                time,
                with_variations(motion.slice(0..n), state),
                &margins,
                order,
            );
            terms.into_iter().flat_map(Vector::iter).collect()
        }
        let &Outset {
            flow, state, time, ..
        } = outset;
        let order = (-0.5 * flow.step_tolerance.ln()).ceil().clamp(4.0, 18.0) as usize + 4;
        let shape = [outset.dimension(), order];
        let all = if outset.regime.is_empty() {
            expand(state, time, outset.motion_at(state, time), shape)
        } else {
            outset.formula(|state, time, motion| expand(state, time, motion, shape))(state, time)
        };
        let width = all.len() / (order + 1);
        Self(
            (0..=order)
                .map(|k| all.slice(k * width..(k + 1) * width))
                .collect(),
        )
    }

    /// A step of at most this length, in which the chosen margins keep their accuracy and their sign.
    pub(super) fn within_margins(
        &self,
        outset: &Outset<'_, 'g>,
        longest: Expr<'g>,
        is_chosen: impl Fn(&Margin) -> bool,
    ) -> Expr<'g> {
        let margins = (outset.state.len()..).zip(&outset.margins);
        let margins: Vec<_> = margins
            .filter(|&(k, margin)| is_chosen(margin) && self.0[0].get(k).exact().is_none())
            .collect();
        let log_reach = |&(k, margin): &(usize, &Margin<'g>)| {
            let (own, last) = (self.part(k..k + 1), self.0[self.0.len() - 1].get(k));
            // A margin without a series, as a distance has at its centre, is only tested at the end.
            (!last.is_zero()).then(|| {
                last.is_finite()
                    .select(own.log_reach(margin.tolerance), f64::INFINITY)
            })
        };
        let accurate = margins
            .iter()
            .filter_map(log_reach)
            .reduce(Expr::at_most)
            .map_or(longest, |log| rough_exp2(log).at_most(longest));
        let polynomial = |k: usize| self.0.iter().map(|term| term.get(k)).collect::<Vec<_>>();
        let safe = margins
            .iter()
            .map(|&(k, margin)| longest_safe_step(&polynomial(k), margin.slack, accurate));
        let Some(safe) = safe.reduce(Expr::at_most) else {
            return longest;
        };
        // Most steps are far from every surface.
        let is_near = margins
            .iter()
            .fold(longest.graph.truth(false), |any, &(k, _)| {
                any | may_vanish(&polynomial(k), accurate)
            });
        outset.branches.borrow_mut().push(is_near);
        is_near
            .select(safe, accurate)
            .at_least(outset.instant)
            .at_most(longest)
    }

    /// Only its constant and linear terms.
    pub(super) fn tangents(&self) -> Self {
        Self(vec![self.0[0], self.0[1], 0.0 * self.0[1]])
    }

    fn part(&self, entries: Range<usize>) -> Self {
        Self(
            self.0
                .iter()
                .map(|term| term.slice(entries.clone()))
                .collect(),
        )
    }

    fn at(&self, h: Expr<'g>) -> Vector<'g> {
        self.0
            .iter()
            .rev()
            .copied()
            .reduce(|sum, term| term + h * sum)
            .expect("a series has terms")
    }

    fn slope_at(&self, h: Expr<'g>) -> Vector<'g> {
        Self((1..self.0.len()).map(|k| k as f64 * self.0[k]).collect()).at(h)
    }

    /// log₂ of the step at which the last two terms, which stand for the error, reach `tolerance`.
    fn log_reach(&self, tolerance: Expr<'g>) -> Expr<'g> {
        let last = self.0.len() - 1;
        self.log_reach_of_term(last, tolerance)
            .at_most(self.log_reach_of_term(last - 1, tolerance))
    }

    fn log_reach_of_term(&self, k: usize, size: Expr<'g>) -> Expr<'g> {
        (rough_log2(size) - rough_log2(self.0[k].max_norm())) * (1.0 / k as f64)
    }

    /// As [`Self::log_reach`], for an error relative to the largest of the first three terms. A
    /// variable that passes through zero is so measured by how far it moves in the step.
    fn log_relative_reach(&self, tolerance: f64) -> Expr<'g> {
        let against = |first: usize| {
            let size = self.0[first].max_norm().at_least(SMALLEST_SIZE);
            Self(self.0[first..].to_vec()).log_reach(tolerance * size)
        };
        // One that starts at exactly 0 may grow as a high power of the time, and has no size to go by.
        self.0[0].max_norm().equals(0.0).select(
            f64::INFINITY,
            against(0).at_least(against(1)).at_least(against(2)),
        )
    }
}

/// Shortens a step of the plane's variable so that it ends on the plane, and says where it then
/// does.
fn crossing<'g>(plane: &Plane, variable: &Series<'g>, h: Expr<'g>) -> (Expr<'g>, Mask<'g>) {
    let nearest = nearest_copy(plane, variable.0[0].get(0));
    let height = |value: Vector<'g>| plane.direction * (value.get(0) - nearest);
    let start = height(variable.0[0]);
    // An orbit that grazes the plane could cross it twice within a step.
    let (below, below_halfway) = (start.lt(0.0), height(variable.at(0.5 * h)).lt(0.0));
    let h = (below & !below_halfway | !below & below_halfway).select(0.5 * h, h);
    let end = height(variable.at(h));
    let crosses = below & end.ge(0.0);

    // Newton's method from the secant's zero, kept within a bracket.
    let (mut low, mut high, mut t) = (h.graph.constant(0.0), h, h * start / (start - end));
    for _ in 0..7 {
        let value = height(variable.at(t));
        (low, high) = (value.lt(0.0).select(t, low), value.lt(0.0).select(high, t));
        let newton = t - value / (plane.direction * variable.slope_at(t).get(0));
        t = (newton.ge(low) & newton.le(high)).select(newton, 0.5 * (low + high));
    }
    (crosses.select(t, h), crosses)
}
