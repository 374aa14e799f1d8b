//! Carries a bundle of orbits across the surfaces of a flow's switches and events.
//!
//! Between surfaces the flow is smooth. Let all orbits of a bundle meet one surface h = 0 and no other, with a speed
//! ḣ that is not zero, and leave it likewise. Then the time of meeting is a smooth function of the start, with the
//! derivative τ = −∇h·V/ḣ, where V is the derivative of the state. If R is the reset, and f⁻ and f⁺ are the fields
//! before and after, then V becomes Rₓ·(V + f⁻τ) + Rₜτ − f⁺τ (Aizerman and Gantmakher 1958). Grazing, sliding and two
//! surfaces at once are not proved.

use std::sync::{Arc, Mutex, PoisonError};

use super::bundle::{Bundle, CROSSING_STEPS};
use super::lohner::Lohner;
use super::matrix::Intervals;
use super::taylor::{Ode, Step};
use crate::formula::{
    Expr, Graph, Regularity, Side, Switches, Template, Vector, enclose, gradient,
};
use crate::interval::Interval;

pub struct Reset {
    /// The new variables, from the old ones and the time.
    pub formula: Template,
    /// Whether its event also happens wherever its condition holds already.
    pub may_be_overdue: bool,
}

pub struct Piecewise {
    field: Template,
    /// Their values are the rates, and for each event its condition and the side of its equation.
    switches: Option<Switches>,
    resets: Vec<Reset>,
    each_variable: bool,
    regimes: Mutex<Vec<Arc<Regime>>>,
}

/// A side of a surface. One that repeats is always taken from the level below.
#[derive(Clone, Copy, PartialEq)]
struct Choice {
    is_above: bool,
    level: f64,
}

pub(super) struct Regime {
    choices: Vec<Choice>,
    pub ode: Ode,
    /// For each surface: its height, and the gradient of that by the variables and the time.
    heights: Vec<Template>,
    barriers: Vec<Barrier>,
    /// The condition of each event.
    holds: Vec<bool>,
}

/// Within its regime, `sign`·(height − `offset`) is positive.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Barrier {
    surface: usize,
    offset: f64,
    sign: f64,
}

pub(super) enum Ahead {
    Clear,
    Crosses(Barrier),
    /// A shorter step may tell.
    Undecided,
}

fn with_time(points: &Intervals, time: Interval) -> Vec<Interval> {
    [&points.entries[..], &[time]].concat()
}

fn smoothly(formula: &Template, inputs: &[Interval]) -> Option<Vec<Interval>> {
    enclose(formula, inputs)
        .filter(|found| found.regularity == Regularity::Smooth)
        .map(|found| found.values)
}

/// A value, and then its gradient by the `point`.
fn with_gradient<'g>(value: Expr<'g>, point: Vector<'g>) -> impl Iterator<Item = Expr<'g>> {
    let slopes = gradient(
        [value].into_iter().collect(),
        Vector::constant(point.graph, &[1.0]),
        point,
    );
    [value].into_iter().chain(slopes.iter())
}

fn side(graph: &Graph, choice: Choice) -> Side<'_> {
    let truth = |holds: bool| graph.constant(holds.into());
    Side {
        above: truth(choice.is_above),
        below: truth(!choice.is_above),
        level: graph.constant(choice.level),
    }
}

impl Regime {
    /// How far within a barrier some points are, and how fast that grows.
    fn margin(
        &self,
        barrier: Barrier,
        points: &Intervals,
        time: Interval,
    ) -> Option<[Interval; 2]> {
        let (height, rates) = (
            smoothly(&self.heights[barrier.surface], &with_time(points, time))?,
            self.ode.rates(points, time)?,
        );
        let speed = rates
            .entries
            .iter()
            .zip(&height[1..])
            .fold(height[height.len() - 1], |sum, (&rate, &slope)| {
                sum + rate * slope
            });
        Some([
            (height[0] - barrier.offset) * barrier.sign,
            speed * barrier.sign,
        ])
    }

    /// At the start of the step, every orbit must be within all barriers, or be leaving one. `None` if no shorter step could decide either.
    pub(super) fn ahead(&self, bundle: &Bundle, step: &Step) -> Option<Ahead> {
        let mut crossed = None;
        for &barrier in &self.barriers {
            let Some([margin, speed]) = self.margin(
                barrier,
                &step.reach,
                bundle.time + Interval::new(0.0, step.length),
            ) else {
                return Some(Ahead::Undecided);
            };
            if margin.lo > 0.0 || speed.lo > 0.0 {
                continue;
            } else if speed.hi >= 0.0 {
                return Some(Ahead::Undecided);
            }
            // Every orbit nears the barrier throughout the step, so none has just left it, and each crosses at most once.
            let [after, _] = self.margin(
                barrier,
                &bundle.points_at(step, step.length.into()),
                bundle.time + step.length,
            )?;
            if after.lo <= 0.0 && (after.hi >= 0.0 || crossed.replace(barrier).is_some()) {
                return Some(Ahead::Undecided);
            }
        }
        Some(crossed.map_or(Ahead::Clear, Ahead::Crosses))
    }
}

impl Piecewise {
    /// With `each_variable`, a tiny variable keeps its relative accuracy, at the price of shorter steps.
    pub fn new(
        field: &Template,
        switches: Option<Switches>,
        resets: Vec<Reset>,
        each_variable: bool,
    ) -> Self {
        Self {
            field: field.clone(),
            switches,
            resets,
            each_variable,
            regimes: Mutex::default(),
        }
    }

    fn dimension(&self) -> usize {
        self.field.outputs.len()
    }

    /// The side of each surface on which all these points lie, but for one whose side is `given`.
    fn choices(
        &self,
        points: &Intervals,
        time: Interval,
        given: Option<(usize, Choice)>,
    ) -> Option<Vec<Choice>> {
        let Some(switches) = &self.switches else {
            return self.resets.is_empty().then(Vec::new);
        };
        let (graph, mut choices) = (Graph::default(), Vec::new());
        switches.choosing(
            with_time(points, time)
                .into_iter()
                .map(|bounds| graph.within(bounds))
                .collect(),
            |surface, height| {
                let plain = |height: Interval| match switches.surfaces[surface].repeats() {
                    true => (height.lo > height.hi.floor()).then_some(Choice {
                        is_above: true,
                        level: height.lo.floor(),
                    }),
                    false => (height.lo > 0.0 || height.hi < 0.0).then_some(Choice {
                        is_above: height.lo > 0.0,
                        level: 0.0,
                    }),
                };
                let own = given
                    .filter(|&(own, _)| own == surface)
                    .map(|(_, choice)| choice);
                choices.push(own.or_else(|| plain(height.enclosure()?)));
                side(
                    &graph,
                    choices[surface].unwrap_or(Choice {
                        is_above: true,
                        level: 0.0,
                    }),
                )
            },
        );
        choices.into_iter().collect()
    }

    fn regime(&self, choices: Vec<Choice>) -> Option<Arc<Regime>> {
        let mut known = self.regimes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(regime) = known.iter().find(|regime| regime.choices == choices) {
            return Some(regime.clone());
        }
        let (graph, n) = (Graph::default(), self.dimension());
        let (mut field, mut heights, mut barriers, mut holds) =
            (self.field.clone(), Vec::new(), Vec::new(), Vec::new());
        if let Some(switches) = &self.switches {
            let point = Vector::inputs(&graph, 0..n + 1);
            let piece = switches.on(
                point,
                &choices
                    .iter()
                    .map(|&choice| side(&graph, choice))
                    .collect::<Vec<_>>(),
            );
            field = Template::new(piece.values.slice(0..n));
            holds = (0..self.resets.len())
                .map(|event| Some(piece.values.get(n + 2 * event).exact()? == 1.0))
                .collect::<Option<_>>()?;
            for (surface, &height) in piece.heights.iter().enumerate() {
                heights.push(Template::pruned(with_gradient(height, point).collect()));
                barriers.push(Barrier {
                    surface,
                    offset: 0.0,
                    sign: if choices[surface].is_above { 1.0 } else { -1.0 },
                });
                barriers.extend(switches.surfaces[surface].repeats().then_some(Barrier {
                    surface,
                    offset: 1.0,
                    sign: -1.0,
                }));
            }
        }
        known.push(Arc::new(Regime {
            ode: Ode::new(&field, self.each_variable),
            choices,
            heights,
            barriers,
            holds,
        }));
        known.last().cloned()
    }

    /// No orbit stays in a regime in which an event is overdue.
    fn lasting(&self, regime: Arc<Regime>) -> Option<Arc<Regime>> {
        let is_overdue = regime
            .holds
            .iter()
            .zip(&self.resets)
            .any(|(&holds, reset)| holds && reset.may_be_overdue);
        (!is_overdue).then_some(regime)
    }

    /// That of starts which lie on no surface.
    pub(super) fn first_regime(&self, starts: &Intervals) -> Option<Arc<Regime>> {
        self.lasting(self.regime(self.choices(starts, Interval::ZERO, None)?)?)
    }

    /// The bundle just after it has crossed this barrier within the step, and its next regime.
    pub(super) fn across(
        &self,
        barrier: Barrier,
        before: &Regime,
        bundle: &Bundle,
        step: &Step,
    ) -> Option<(Bundle, Arc<Regime>)> {
        let (n, surface) = (self.dimension(), barrier.surface);
        let (mut times, mut points) = (Interval::new(0.0, step.length), step.reach.clone());
        let [_, mut speed] = before.margin(barrier, &points, bundle.time + times)?;
        for _ in 0..CROSSING_STEPS {
            let middle = Interval::from(times.midpoint());
            let [margin, _] = before.margin(
                barrier,
                &bundle.points_at(step, middle),
                bundle.time + middle,
            )?;
            times = times.intersection(middle - margin / speed);
            points = bundle.points_at(step, times);
            speed = speed.intersection(before.margin(barrier, &points, bundle.time + times)?[1]);
        }
        let (time, offsets) = (bundle.time + times, bundle.derivatives_at(step, times));
        let normal = smoothly(&before.heights[surface], &with_time(&points, time))?;
        let lags =
            &Intervals::from_fn(1, n, |_, k| -(normal[1 + k] * barrier.sign) / speed) * &offsets;
        let mut offsets = offsets + &(&before.ode.rates(&points, time)? * &lags);

        // The two sides of the surface at the level that is met.
        let (own, switches) = (before.choices[surface], self.switches.as_ref()?);
        let [below, above] =
            [false, true].map(|is_above| match switches.surfaces[surface].repeats() {
                true => Choice {
                    is_above: true,
                    level: own.level + barrier.offset - f64::from(!is_above),
                },
                false => Choice {
                    is_above,
                    level: 0.0,
                },
            });
        let beyond = self.regime(self.choices(
            &points,
            time,
            Some((surface, if barrier.sign > 0.0 { below } else { above })),
        )?)?;
        let graph = Graph::default();
        let point = Vector::inputs(&graph, 0..n + 1);
        let mut reset = point;
        for event in 0..self.resets.len() {
            let happens = match switches.surface_of(n + 2 * event + 1) {
                Some(own) => own == surface && before.holds[event],
                None => beyond.holds[event] && !before.holds[event],
            };
            if happens {
                reset = self.resets[event]
                    .formula
                    .apply(reset)
                    .iter()
                    .chain([point.get(n)])
                    .collect();
            }
        }
        let jumps = Template::new(
            reset
                .iter()
                .take(n)
                .flat_map(|x| with_gradient(x, point))
                .collect(),
        );
        let jumps = Intervals {
            columns: n + 2,
            entries: smoothly(&jumps, &with_time(&points, time))?,
        };
        let part = |first: usize, columns: usize| {
            Intervals::from_fn(n, columns, |i, j| jumps[(i, first + j)])
        };
        (points, offsets) = (
            part(0, 1),
            &part(1, n) * &offsets + &(&part(n + 1, 1) * &lags),
        );

        let height = |at| before.heights[surface].apply(at).get(0) - barrier.offset;
        let stays_on_it = height(reset) == height(point)
            || height(reset).is_identically_zero()
            || (height(reset) - height(point)).is_identically_zero();
        let after = match self.choices(&points, time, None) {
            Some(choices) => self.regime(choices)?,
            None if stays_on_it => {
                self.departure(&points, time, surface, [below, above], before)?
            }
            None => return None,
        };
        // A reset that makes a condition true is an event at two surfaces at once.
        let is_set_off = |event: usize| {
            after.holds[event]
                && !beyond.holds[event]
                && switches.surface_of(n + 2 * event + 1).is_none()
        };
        if (0..self.resets.len()).any(is_set_off) {
            return None;
        }
        let offsets = offsets - &(&after.ode.rates(&points, time)? * &lags);
        let bundle = Bundle {
            time,
            points: Lohner::new(&points),
            derivatives: Lohner::new(&offsets),
            sizes: bundle.sizes.clone(),
        };
        Some((bundle, self.lasting(after)?))
    }

    /// The regime into which points on a surface move. The fields of both `sides` must agree on that.
    fn departure(
        &self,
        points: &Intervals,
        time: Interval,
        surface: usize,
        sides: [Choice; 2],
        before: &Regime,
    ) -> Option<Arc<Regime>> {
        let upward = Barrier {
            surface,
            offset: 0.0,
            sign: 1.0,
        };
        let [below, above] = sides.map(|choice| {
            let regime = self.regime(self.choices(points, time, Some((surface, choice)))?)?;
            // Its height must be the one that is known to vanish, and so rest on the same sides of earlier surfaces.
            let is_the_same = regime.choices[..surface] == before.choices[..surface];
            Some((
                regime
                    .margin(upward, points, time)
                    .filter(|_| is_the_same)?[1],
                regime,
            ))
        });
        let ((speed_below, below), (speed_above, above)) = (below?, above?);
        match (
            speed_below.hull(speed_above).lo > 0.0,
            speed_below.hull(speed_above).hi < 0.0,
        ) {
            (true, _) => Some(above),
            (_, true) => Some(below),
            _ => None,
        }
    }
}
