//! The classifier of `dynamics` in a parameter plane, where each pixel has its own attractor.
//!
//! A run keeps one earlier point, which it replaces whenever its iterations have doubled (Brent
//! 1980), and how much a small offset has grown since then. It has found a cycle once it is back at
//! that point and the offset has shrunk. Otherwise the growth decides, when the budget ends.

use std::sync::{Arc, OnceLock};

use nalgebra::DVector;

use super::behaviour::LONGEST_PERIOD;
use super::cycles::{CycleRefiner, MOST_REFINED_VARIABLES};
use super::slow_cycle::slow_period;
use crate::analysis::attraction::ending_shade::EndingShade;
use crate::basin::{
    Alerts, Alike, BasinMap, Classifier, Depth, End, FailedRuns, OpenTile, Scene, Trap, Verdict,
    lanes_signalling,
};
use crate::dynamics::{Clock, Ending, RARE, System};
use crate::formula::{Expr, INTEGER_BITS, Mask, Matrix, Primitive, Vector};
use crate::method::{Failure, Lanes, Run, Stepper, Watch};
use crate::report::{Attractor, AttractorKind, Period};
use crate::system::Advance;

/// The field of each bounded orbit's largest Lyapunov exponent.
pub const EXPONENT: &str = "exponent";
/// A cycle of an unknown period, a torus, and chaos.
const APERIODIC_CLASSES: i32 = 3;
/// The digests after those of the endings.
const UNSETTLED: usize = 127;
const FIRST_CLASS: usize = 128;
/// It is added to the digest of a run that is judged at the end of its budget.
const AT_LAST: usize = 256;
/// The first point is kept after about this many steps.
const FIRST_WAIT: f64 = 4.0;
/// The growth of fewer steps than these says too little of the exponent.
const LEAST_STEPS: f64 = 16.0;
/// A run is back within this many sizes: of a map, of a flow, and of a map in double-doubles.
const CLOSED: [f64; 3] = [1e-11, 1e-9, 1e-24];
/// Its period is its first return within this many times that. An orbit that alternates around a
/// point is closer after two steps than after one.
const SAME: f64 = 1e4;
/// A growth is a trend if it is by a factor of e to the first of these powers in each of the last two
/// quarters of the budget, or to the second in both together. On a torus an offset swings, and may do so
/// widely once; it is taken for one if it ends within the third.
const TREND: f64 = 3.0;
const STRONG_TREND: f64 = 20.0;
const NO_TREND: f64 = 2.0;
/// An orbit on a torus comes back within the first of these distances, but within the longest
/// period not within the second.
const RECURRENT: f64 = 0.05;
const NEARLY_PERIODIC: f64 = 1e-4;
/// A flow that moves by fewer sizes in a step has no direction.
const AT_REST: f64 = 1e-7;
/// A population has recovered once it has grown by this factor.
const RECOVERY: f64 = 1e3;
const EXTREME_STRETCH: f64 = 1e300;

/// What each label stands for.
pub fn classes(system: &System) -> Vec<Attractor> {
    use AttractorKind::*;
    let periodic = |period: usize| Attractor {
        period: (system.clock != Clock::Interval).then_some(Period::Steps(period)),
        ..Attractor::of_kind(if period == 1 { Point } else { Cycle })
    };
    let exit = |name: &String| Attractor {
        name: Some(name.clone()),
        ..Attractor::of_kind(Exit)
    };
    (1..=longest_period(system))
        .map(periodic)
        .chain([Cycle, Torus, Chaotic].map(Attractor::of_kind))
        .chain(system.problem.exits.names.iter().map(exit))
        .chain([Attractor::of_kind(Escape)])
        .collect()
}

/// Without a section, only an equilibrium comes back after whole steps.
fn longest_period(system: &System) -> usize {
    if system.clock == Clock::Interval {
        1
    } else {
        LONGEST_PERIOD
    }
}

pub struct Periods<'a> {
    system: &'a System,
    shade: EndingShade<'a>,
    budget: f64,
    /// For each digest.
    labels: Vec<i32>,
    /// It is compiled when the first cycle is found.
    refiner: OnceLock<CycleRefiner>,
}

/// What a run knows of its steps since it kept a point.
struct Since<'g> {
    /// The period of its first return, or 0.
    period: Expr<'g>,
    is_back: Mask<'g>,
    /// The logarithm of the offset's growth.
    growth: Expr<'g>,
    /// The same within a quarter of the budget.
    early_growth: Expr<'g>,
    time: Expr<'g>,
}

impl<'a> Periods<'a> {
    pub fn new(system: &'a System, budget: u32) -> Self {
        let (bounded, exits) = (
            longest_period(system) as i32 + APERIODIC_CLASSES,
            system.problem.exits.names.len(),
        );
        let mut labels = vec![Failure::NotFinite.label(); FIRST_CLASS];
        labels[UNSETTLED] = Failure::Budget.label();
        for (label, ending) in (bounded..).zip((0..exits).map(Ending::Exit).chain([Ending::Escape]))
        {
            labels[ending.code()] = label;
        }
        labels.extend(0..bounded);
        Self {
            system,
            budget: f64::from(budget),
            shade: EndingShade::new(system),
            labels,
            refiner: OnceLock::new(),
        }
    }

    /// How far a flow without a section would move in a step, at its speed in this state.
    fn velocity<'g>(&self, state: Vector<'g>) -> Option<Vector<'g>> {
        let flow = self
            .system
            .problem
            .flow()
            .filter(|_| self.system.clock == Clock::Interval)?;
        let rates = flow
            .field
            .apply(state.iter().chain([state.graph.constant(0.0)]).collect());
        Some(flow.time * self.system.in_sizes(rates))
    }

    /// The square of the distance from the kept point, in sizes. A rare population is measured against
    /// itself, unless it has only dwindled since.
    fn gap<'g>(
        &self,
        run: &Run<'g>,
        kept: Vector<'g>,
        now: Vector<'g>,
        keeps: Mask<'g>,
    ) -> Expr<'g> {
        let mut offset = self
            .system
            .in_sizes(self.system.problem.angles.shortest(now - kept));
        for k in self.system.rare_populations() {
            let [before, after] = [kept, now].map(|state| state.get(k).rounded().abs());
            let recovery = run.flag(false);
            let has_recovered = recovery.get() | after.gt(RECOVERY * before);
            recovery.set(has_recovered & !keeps);
            let weight = ((RARE * self.system.sizes[k]) / before).at_least(1.0);
            let has_dwindled = after.le(before) & !has_recovered;
            offset = offset.with(k, has_dwindled.select(1.0, weight) * offset.get(k));
        }
        offset.norm_squared()
    }

    /// The square of the factor by which a step stretches the offset. Along a flow's orbit nothing
    /// grows, so that part is left out.
    fn stretch<'g>(&self, run: &Run<'g>, step: &Advance<'g>) -> Expr<'g> {
        let (n, sizes) = (run.dimension(), &self.system.sizes);
        let slope = Matrix::from_fn(n, |i, j| {
            step.jacobian.get(i, j).rounded() * (sizes[j] / sizes[i])
        });
        if self.system.problem.is_scalar() {
            return slope.transpose().row(0).norm_squared();
        }
        let parts: Vec<_> = (0..n)
            .map(|k| (k as f64 + 2.0).sqrt().fract() + 0.1)
            .collect();
        let first = Vector::constant(run.graph(), DVector::from_vec(parts).normalize().as_slice());
        let offset = run.variable(first);
        let mut image = slope * offset.get().map(Expr::rounded);
        if let Some(velocity) = self.velocity(step.image) {
            let speed = velocity.norm_squared();
            image = (image - (image.dot(velocity) / speed) * velocity)
                .if_else(speed.gt(AT_REST * AT_REST), image);
        }
        let square = image.norm_squared();
        offset.set((image / square.sqrt()).if_else(square.gt(1.0 / EXTREME_STRETCH), first));
        square
    }

    /// The logarithm of the growth since a point was kept. The product is held as a power of two
    /// and a mantissa, which costs less than a logarithm in each step.
    fn growth<'g>(&self, run: &Run<'g>, step: &Advance<'g>, keeps: Mask<'g>) -> Expr<'g> {
        let (power, mantissa) = (run.number(0.0), run.number(1.0));
        let product = mantissa.get().rounded()
            * self
                .stretch(run, step)
                .at_least(1.0 / EXTREME_STRETCH)
                .at_most(EXTREME_STRETCH);
        let whole = power.get().rounded() + (product.shift_right(52).integer_to_float() - 1023.0);
        let rest = product
            .and_bits((1 << 52) - 1)
            .binary(Primitive::Or, 1.0)
            .rounded();
        power.set(keeps.select(0.0, whole));
        mantissa.set(keeps.select(1.0, rest));
        // This is log₂ between 1 and 2, within 0.008.
        (whole + (rest - 1.0) * (1.6932 - 0.3466 * rest)) * (0.5 * std::f64::consts::LN_2)
    }

    /// The digest of a run whose budget has ended. `slow_period` is that of a cycle which it is
    /// still closing in on, or 0. `is_wandering` says whether it could be on a torus, and
    /// `is_fading` whether it is a flow's that is coming to rest.
    fn last_verdict<'g>(
        &self,
        since: &Since<'g>,
        slow_period: Expr<'g>,
        is_wandering: Mask<'g>,
        is_fading: Mask<'g>,
    ) -> Expr<'g> {
        let (graph, longest) = (since.period.graph, longest_period(self.system));
        let [cycle, torus, chaotic] =
            [0, 1, 2].map(|k| graph.bits((FIRST_CLASS + longest + k) as u64));
        let unsettled = graph.bits(UNSETTLED as u64);
        let is_periodic = since.period.gt(0.0) & since.period.le(longest as f64);
        // A holomorphic map has neither tori nor chaos that attract.
        let may_be_chaotic = graph.truth(!self.system.problem.holomorphic) & !is_periodic;
        let has_a_trend = |sign: f64| {
            let (whole, early) = (sign * since.growth, sign * since.early_growth);
            whole.gt(STRONG_TREND) | early.gt(TREND) & (whole - early).gt(TREND)
        };
        let open = (has_a_trend(1.0) & may_be_chaotic).select(chaotic, unsettled);
        let open = (since.growth.abs().le(NO_TREND) & is_wandering).select(torus, open);
        let open = is_fading.select(unsettled, has_a_trend(-1.0).select(cycle, open));
        let open = (is_periodic & since.growth.lt(0.0)).select(self.of_period(since.period), open);
        // It comes first, since an orbit that alternates slowly around a point nearly closes in two steps.
        let is_slow = slow_period.gt(0.0) & slow_period.le(longest as f64);
        is_slow.select(self.of_period(slow_period), open)
    }

    /// An orbit that has not settled is bounded too, so far.
    fn exponent_if_bounded(&self, label: i32, exponent: f32) -> f32 {
        let classes = 0..longest_period(self.system) as i32 + APERIODIC_CLASSES;
        if classes.contains(&label) || label == Failure::Budget.label() {
            exponent
        } else {
            f32::NAN
        }
    }

    fn of_period<'g>(&self, period: Expr<'g>) -> Expr<'g> {
        let class = period.at_most(longest_period(self.system) as f64 + 1.0);
        (class + (INTEGER_BITS + FIRST_CLASS as f64 - 1.0)).and_bits(u64::from(u8::MAX))
    }
}

impl Classifier for Arc<Periods<'_>> {
    const FIELDS: &'static [&'static str] = &[EXPONENT];

    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        let before = run.point();
        let (system, graph, step) = (self.system, run.graph(), run.advance(true));
        let (problem, iterations) = (&system.problem, run.iterations().rounded());
        // The last point is kept halfway through the budget.
        let next =
            run.number(self.budget / (self.budget / FIRST_WAIT).log2().floor().max(1.0).exp2());
        let keeps = iterations.ge(next.get().rounded());
        let kept = run.variable(Vector::constant(graph, &vec![f64::NAN; run.dimension()]));
        let gap = self.gap(run, kept.get(), step.image, keeps);
        // Each of these sums up the steps since a point was kept.
        let so_far = |first: f64, with_this_step: &dyn Fn(Expr<'g>) -> Expr<'g>| {
            let variable = run.number(first);
            let value = with_this_step(variable.get().rounded());
            variable.set(keeps.select(first, value));
            value
        };
        let steps = so_far(0.0, &|steps| steps + 1.0);
        let closed = CLOSED[if run.is_doubled {
            2
        } else {
            usize::from(problem.is_flow())
        }];
        let growth = self.growth(run, &step, keeps);
        let since = Since {
            period: so_far(0.0, &|period| {
                (period.equals(0.0) & gap.lt((SAME * closed).powi(2))).select(steps, period)
            }),
            is_back: gap.lt(closed * closed) & steps.ge(LEAST_STEPS),
            growth,
            early_growth: so_far(0.0, &|early| {
                steps.le(0.25 * self.budget).select(growth, early)
            }),
            time: if problem.is_flow() {
                so_far(0.0, &|time| time + step.time) * system.units.time
            } else {
                steps
            },
        };
        let has_room_for_a_torus = !problem.holomorphic
            && run.dimension() + problem.angles.iter().count().min(1)
                > 1 + usize::from(system.clock == Clock::Interval);
        let is_wandering = if has_room_for_a_torus {
            let is_early = steps.le(LONGEST_PERIOD as f64);
            let early = so_far(f64::INFINITY, &|least| {
                is_early.select(gap.at_most(least), least)
            });
            let late = so_far(f64::INFINITY, &|least| {
                is_early.select(least, gap.at_most(least))
            });
            early.gt(NEARLY_PERIODIC.powi(2)) & late.lt(RECURRENT.powi(2))
        } else {
            graph.truth(false)
        };
        let is_fading = self
            .velocity(step.image)
            .map_or(graph.truth(false), |velocity| {
                let (is_late, speed) = (steps.gt(0.25 * self.budget), velocity.norm_squared());
                let early = so_far(0.0, &|most| is_late.select(most, speed.at_least(most)));
                so_far(0.0, &|most| is_late.select(speed.at_least(most), most)).lt(0.25 * early)
            });
        kept.set(step.image.if_else(keeps, kept.get()));
        next.set(keeps.select(2.0 * next.get().rounded(), next.get().rounded()));

        let may_close = if system.clock == Clock::Interval {
            since.period.equals(1.0)
        } else {
            graph.truth(true)
        };
        // As a branch, the verdict is skipped in all but the last step.
        let is_last = iterations.ge(self.budget);
        let slow_period = slow_period(
            run,
            system,
            self.budget,
            closed,
            step.image,
            [growth, steps],
        );
        let verdict = run.when(is_last, || {
            self.last_verdict(&since, slow_period, is_wandering, is_fading)
        });
        let open = is_last.select(
            verdict.binary(Primitive::Or, graph.bits(AT_LAST as u64)),
            graph.bits(0),
        );
        let bounded = (since.is_back & may_close & since.growth.lt(0.0))
            .select(self.of_period(since.period), open);
        let [before, after] = [before, step.image].map(|state| state.map(Expr::rounded));
        Watch {
            gauges: [self.shade.gauges(before, &step), [since.growth, since.time]].concat(),
            ..Watch::of(system.ending(before, after, bounded))
        }
    }

    fn alerts(&self) -> Alerts<'_> {
        Alerts::AllButDigestZero
    }

    #[inline(always)]
    fn judge(&self, _: impl Iterator<Item = f64> + Clone, signal: usize) -> Option<Verdict> {
        let (digest, problem) = (signal - Stepper::FIRST_DIGEST, &self.system.problem);
        let label = self.labels[digest % AT_LAST];
        // In one variable, a run that has closed knows its exponent.
        let needs_refining = (digest >= AT_LAST || !problem.is_scalar())
            && problem.dimension <= MOST_REFINED_VARIABLES;
        let is_periodic = (0..longest_period(self.system) as i32).contains(&label);
        Some(if is_periodic && needs_refining {
            Verdict::Provisional(label)
        } else {
            Verdict::Final(label)
        })
    }

    #[inline(always)]
    fn judge_together(&self, lanes: &Lanes, alert_lane: usize) -> Option<Alike> {
        let signal =
            Some(lanes.signal(alert_lane)).filter(|&signal| signal > Stepper::FIRST_DIGEST)?;
        let Verdict::Final(label) = self.judge(std::iter::empty(), signal)? else {
            return None;
        };
        Some(Alike::ended(label, lanes_signalling(lanes, signal)))
    }

    fn judge_failure(&self, _: &[f64], failure: Failure, _: bool) -> Verdict {
        Verdict::Final(failure.label())
    }

    #[inline(always)]
    fn depth(&self, end: &End) -> Depth {
        let code = Some(end.signal - Stepper::FIRST_DIGEST).filter(|&code| code < UNSETTLED);
        code.and_then(Ending::from_code)
            .map_or(Depth::Known(0.0), |ending| self.shade.depth(ending, end))
    }

    fn pending_depths(&self, numbers: &[[f64; 2]]) -> Vec<f64> {
        self.shade.pending_depths(numbers)
    }

    #[inline(always)]
    fn field(&self, _: usize, end: &End) -> f32 {
        self.exponent_if_bounded(end.label, (end.gauge(2) / end.gauge(3)) as f32)
    }

    /// There the exponents stood in place of the depths.
    fn fields_of_format_1(&self, tile: &BasinMap) -> Vec<Vec<f32>> {
        let pixels = tile.labels.iter().zip(&tile.depths);
        vec![
            pixels
                .map(|(&label, &depth)| self.exponent_if_bounded(label, depth))
                .collect(),
        ]
    }

    fn review(&self, scene: &Scene, _: &Stepper, _: &[Trap], tile: &mut OpenTile) -> FailedRuns {
        let ends = tile
            .provisional
            .iter()
            .zip(tile.ends.chunks(scene.point_length()));
        let orbits: Vec<_> = ends
            .map(|(&index, end)| (end, tile.map.labels[index] as usize + 1))
            .collect();
        // Doubles cannot tell the pixels of a deep zoom apart.
        if !orbits.is_empty() && !scene.grid.is_deep() {
            let cycles = self
                .refiner
                .get_or_init(|| CycleRefiner::new(self.system))
                .refine(&orbits);
            for (&index, cycle) in tile.provisional.iter().zip(cycles) {
                if let Some(cycle) = cycle {
                    (tile.map.labels[index], tile.map.fields[0].values[index]) =
                        (cycle.period as i32 - 1, cycle.exponent as f32);
                }
            }
        }
        FailedRuns::default()
    }
}
