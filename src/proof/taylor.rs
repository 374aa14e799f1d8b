//! One validated Taylor step of an ODE with its variational equation.
//!
//! Let T be the Taylor polynomial below order p from a box of starts, and c the coefficient of
//! order p. If T([0, h]) + [0, h]ᵖ·c(W) lies strictly inside a box W, then every solution exists up
//! to h and stays in W, and T(t) + tᵖ·c(W) holds it at each time t (Corliss and Rihm 1996).

use super::balls::BallFormula;
use super::krawczyk::Linear;
use super::matrix::Intervals;
use crate::formula::{Regularity, Template, enclose, taylor_coefficients, variational_field};
use crate::interval::Interval;

const ORDER: usize = 16;
/// The remainder allowed in a step, relative to each variable's size.
const TOLERANCE: f64 = 3e-16;
/// A wide box has no use for a remainder below this share of its width.
const SHARE_OF_WIDTH: f64 = 1e-5;
/// A variable that is measured against its own size counts as at least this large.
pub(super) const SMALLEST_SIZE: f64 = 1e-150;

/// Derivatives only have to show a contraction. They get this many times the tolerance, up to a
/// limit.
const LOOSER_FOR_DERIVATIVES: f64 = 1e5;
const LOOSEST_TOLERANCE: f64 = 1e-3;
/// The remainder over a whole step is larger than at its start, so the first trial is this much
/// shorter than that suggests. Later steps start from the share that the last one could have taken,
/// less a margin.
pub(super) const FIRST_TRIAL: f64 = 0.7;
const MARGIN: f64 = 0.9;
/// A step gets this many trials, each at most this share of the last.
const MAX_TRIALS: usize = 30;
const SHORTENING_AT_LEAST: f64 = 0.8;
/// A guess of where the orbits go is inflated by these shares of its width and of its place.
const INFLATION: f64 = 1e-3;
const ROUNDING: f64 = 1e-12;

/// The formulas of an ODE's Taylor coefficients, in the state and then the time.
pub(super) struct Ode {
    field: Template,
    plain: BallFormula,
    /// Its state also has the derivatives by the start, by rows.
    variational: BallFormula,
    pub dimension: usize,
    /// Whether each variable's error is measured against its own size, and not against the largest.
    pub each_variable: bool,
}

/// The series from a box of starts and from a point in it.
pub(super) struct Expansion<'a> {
    ode: &'a Ode,
    time: Interval,
    from_centre: Vec<Intervals>,
    from_box: Vec<Intervals>,
}

/// An expansion that is proved to hold for a time `length`.
pub(super) struct Step<'a> {
    expansion: &'a Expansion<'a>,
    pub length: f64,
    remainder: Intervals,
    /// Every solution from the box stays in this.
    pub reach: Intervals,
}

impl Ode {
    pub(super) fn new(field: &Template, each_variable: bool) -> Self {
        let n = field.outputs.len();
        let series = |size: usize| {
            Template::build(size + 1, |inputs| {
                let (state, time) = (inputs.slice(0..size), inputs.get(size));
                let terms =
                    taylor_coefficients(state, time, variational_field(field, state, time), ORDER);
                terms.into_iter().flat_map(|term| term.iter()).collect()
            })
        };
        Self {
            field: field.clone(),
            plain: BallFormula::new(series(n)),
            variational: BallFormula::new(series(n + n * n)),
            dimension: n,
            each_variable,
        }
    }

    /// The operations in one step.
    pub(super) fn size(&self) -> usize {
        self.variational.size()
    }

    fn apply(formula: &BallFormula, state: &Intervals, time: Interval) -> Option<Vec<Intervals>> {
        let values = formula.enclose(&[&state.entries[..], &[time]].concat())?;
        Some(
            values
                .chunks(state.rows())
                .map(|term| term.iter().copied().collect())
                .collect(),
        )
    }

    pub(super) fn rates(&self, region: &Intervals, time: Interval) -> Option<Intervals> {
        let found = enclose(&self.field, &[&region.entries[..], &[time]].concat())?;
        (found.regularity == Regularity::Smooth).then(|| found.values.into_iter().collect())
    }

    pub(super) fn expand(
        &self,
        centre: &Intervals,
        region: &Intervals,
        time: Interval,
    ) -> Option<Expansion<'_>> {
        let identity = Intervals::identity(self.dimension, self.dimension);
        let from_box = Self::apply(
            &self.variational,
            &region
                .entries
                .iter()
                .chain(&identity.entries)
                .copied()
                .collect(),
            time,
        )?;
        Some(Expansion {
            ode: self,
            time,
            from_centre: Self::apply(&self.plain, centre, time)?,
            from_box,
        })
    }
}

/// The polynomial of the terms below the order, plus tᵖ·`last`.
fn horner(terms: &[Intervals], last: &Intervals, t: Interval) -> Intervals {
    terms[..ORDER].iter().rfold(last.clone(), |mut sum, term| {
        sum.entries
            .iter_mut()
            .zip(&term.entries)
            .for_each(|(sum, &term)| *sum = *sum * t + term);
        sum
    })
}

impl<'a> Expansion<'a> {
    fn state_part(&self, extended: &Intervals) -> Intervals {
        extended.entries[..self.ode.dimension]
            .iter()
            .copied()
            .collect()
    }

    /// The longest step whose remainder, with the coefficient `last`, is small beside each
    /// variable. One that passes through zero is measured by how far it moves in the step.
    fn relative_reach(&self, last: &Intervals) -> f64 {
        let of_variable = |k: usize| {
            let against = |order: usize| {
                let term = self.from_box[order].entries[k];
                let allowed = (TOLERANCE * term.magnitude().max(SMALLEST_SIZE))
                    .max(SHARE_OF_WIDTH * term.width());
                (allowed / last.entries[k].magnitude()).powf(1.0 / (ORDER - order) as f64)
            };
            (0..3).map(against).fold(0.0, f64::max)
        };
        (0..self.ode.dimension)
            .filter(|_| self.ode.each_variable)
            .map(of_variable)
            .fold(f64::INFINITY, f64::min)
    }

    /// The longest step up to `limit` that can be proved, and whose remainder is small.
    /// `share` is that of the first trial, and is set for the next step.
    pub(super) fn step(&'a self, limit: f64, sizes: &[f64], share: &mut f64) -> Option<Step<'a>> {
        let start = self.state_part(&self.from_box[0]);

        let n = self.ode.dimension;
        // Each variable is measured against its size, so that a large one does not loosen the tolerance of
        // the others.
        let size = |k: usize| sizes[k].max(start.entries[k].magnitude()).max(1.0);
        let width = (0..n)
            .map(|k| start.entries[k].width() / size(k))
            .fold(0.0, f64::max);
        let tolerance = TOLERANCE.max(SHARE_OF_WIDTH * width);
        let variation_tolerance = (LOOSER_FOR_DERIVATIVES * tolerance).min(LOOSEST_TOLERANCE);
        let allowed = |k: usize| {
            if k < n {
                tolerance * size(k)
            } else {
                variation_tolerance * size(k / n - 1) / size(k % n)
            }
        };
        let best = |last: &Intervals| {
            let excess = last
                .entries
                .iter()
                .enumerate()
                .map(|(k, term)| term.magnitude() / allowed(k));
            excess
                .fold(0.0, f64::max)
                .powf(-1.0 / ORDER as f64)
                .min(self.relative_reach(last))
        };
        let suggested = best(&self.from_box[ORDER]);
        let mut length = limit.min(*share * suggested);
        for _ in 0..MAX_TRIALS {
            let times = Interval::new(0.0, length);
            let guess = horner(&self.from_box, &self.from_box[ORDER], times);
            let inflated = |(k, &entry): (usize, &Interval)| {
                let is_relative = self.ode.each_variable && k < self.ode.dimension;
                let least = if is_relative {
                    SMALLEST_SIZE
                } else {
                    8.0 * if k < n {
                        variation_tolerance * size(k)
                    } else {
                        allowed(k)
                    }
                };
                entry
                    + Interval::symmetric(
                        INFLATION * entry.width() + ROUNDING * entry.magnitude() + least,
                    )
            };
            let guess: Intervals = guess.entries.iter().enumerate().map(inflated).collect();
            let Some(remainder) = Ode::apply(&self.ode.variational, &guess, self.time + times)
                .and_then(|mut terms| terms.pop())
            else {
                length *= 0.5;
                continue;
            };
            let all = horner(&self.from_box, &remainder, times);
            if length <= best(&remainder) && all.all(&guess, Interval::is_strictly_inside) {
                if length < limit {
                    let reached = MARGIN * (length * best(&remainder)).sqrt() / suggested;
                    *share = if reached < 1.0 { reached.max(0.1) } else { 1.0 };
                }
                return Some(Step {
                    expansion: self,
                    length,
                    reach: self.state_part(&all),
                    remainder,
                });
            }
            length = best(&remainder).clamp(0.5 * length, SHORTENING_AT_LEAST * length);
        }
        None
    }
}

impl Step<'_> {
    /// The image of the centre and the Jacobian over the box, at times within the step.
    pub(super) fn at(&self, t: Interval) -> Linear {
        let Expansion {
            ode,
            from_centre,
            from_box,
            ..
        } = self.expansion;
        assert!(0.0 <= t.lo && t.hi <= self.length);
        let entries = horner(from_box, &self.remainder, t)
            .entries
            .split_off(ode.dimension);
        Linear {
            value: horner(from_centre, &self.expansion.state_part(&self.remainder), t),
            jacobian: Intervals {
                columns: ode.dimension,
                entries,
            },
        }
    }
}
