//! A flow's Poincaré map and its Jacobian over a box, by the C¹ Lohner method (Zgliczyński 2002).

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use super::bundle::{Bundle, CROSSING_STEPS};
use super::krawczyk::{Function, Linear};
use super::level::Level;
use super::lohner::Lohner;
use super::matrix::Intervals;
use super::piecewise::{Ahead, Piecewise};
use super::taylor::{FIRST_TRIAL, Ode, Step};

use crate::interval::Interval;
use crate::supervision::must_stop;

/// About the most interval operations that one return may take.
const MAX_WORK: usize = 40_000_000;
/// The latest returns are kept, since an orbit's time is asked for after its images.
const KEPT_RETURNS: usize = 64;

/// With steps below this share of the time, an enclosure would never arrive.
const SHORTEST_STEP: f64 = 1e-12;
/// A step that leaves the crossing undecided is tried again this much shorter.
const SHORTENING: f64 = 0.6;
/// A step below this share of the remaining time leaves enough of it for a last step.
const CLEARLY_SHORT: f64 = 0.99;

#[derive(Clone, Copy)]
pub enum Section {
    Time(Interval),
    /// The last variable equals `at`, and is crossed in `direction`, 1 or −1, before `max_time`.
    Plane {
        at: Interval,
        direction: f64,
        max_time: f64,
        /// If the variable is an angle, the plane comes again after this.
        period: Option<Interval>,
    },
}

pub struct PoincareMap {
    flow: Piecewise,
    section: Section,
    level: Option<Level>,
    /// After it, nothing more is enclosed.
    latest: Mutex<VecDeque<(Intervals, (Linear, Interval))>>,
}

/// What a step means for the return to the section.
enum Outcome {
    NotYet,
    Returns(Linear, Interval),
    /// A shorter step may tell.
    Undecided,
}

impl PoincareMap {
    pub fn new(flow: Piecewise, section: Section, level: Option<Level>) -> Self {
        Self {
            flow,
            section,
            level,
            latest: Mutex::default(),
        }
    }

    /// The first return of every orbit from the box, and the time that it takes.
    pub fn first_return(&self, region: &Intervals) -> Option<(Linear, Interval)> {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = latest().iter().find(|(own, _)| own == region) {
            return Some(known.clone());
        }
        let found = self.new_return(region)?;
        let mut latest = latest();
        latest.truncate(KEPT_RETURNS - 1);
        latest.push_front((region.clone(), found.clone()));
        Some(found)
    }

    fn new_return(&self, region: &Intervals) -> Option<(Linear, Interval)> {
        let plane = match self.section {
            Section::Time(_) => None,
            Section::Plane { at, .. } => Some(at),
        };
        let whole = |point: &Intervals| -> Intervals {
            point.entries.iter().copied().chain(plane).collect()
        };
        let n = region.rows();
        let Some(level) = &self.level else {
            let start = whole(region);
            return self.integrate(Lohner::new(&start), &Intervals::identity(start.rows(), n));
        };
        // Orbits on other levels may part far faster, so the set and its derivatives keep to this one.
        let (centre, slopes) = (region.centre(), level.slopes(&level.lift(region)?)?);
        let base = whole(&level.lift(&centre)?);
        let tangents = Intervals::from_fn(base.rows(), n, |i, j| {
            if i == n {
                slopes[j]
            } else {
                f64::from(i == j).into()
            }
        });
        let (image, time) = self.integrate(
            Lohner::spanned(&base, &tangents, region.clone() - &centre),
            &tangents,
        )?;
        Some((level.reduce(&image)?, time))
    }

    /// `tangents` are the derivatives of the start.
    fn integrate(&self, points: Lohner, tangents: &Intervals) -> Option<(Linear, Interval)> {
        let end = match self.section {
            Section::Time(time) => time,
            Section::Plane { max_time, .. } => max_time.into(),
        };
        let mut bundle = Bundle {
            time: Interval::ZERO,
            points,
            derivatives: Lohner::new(tangents),
            sizes: vec![1.0; tangents.rows()],
        };
        let mut share = FIRST_TRIAL;
        let mut current = self.flow.first_regime(&bundle.points.hull())?;
        for count in 0..MAX_WORK / current.ode.size() {
            let regime = current.clone();
            let ode = &regime.ode;
            let (hull, remaining) = (bundle.points.hull(), end - bundle.time);
            if hull.width() > 0.5 * hull.magnitude().max(1.0) || remaining.lo <= 0.0 || must_stop()
            {
                return None;
            }
            let expansion = ode.expand(&bundle.points.centre, &hull, bundle.time)?;
            let mut limit = remaining.hi;
            let (step, barrier) = loop {
                let step = expansion
                    .step(limit, &bundle.sizes, &mut share)
                    .filter(|step| step.length > SHORTEST_STEP * end.hi)?;
                match (
                    regime.ahead(&bundle, &step)?,
                    self.outcome(ode, &bundle, &step, count == 0)?,
                ) {
                    (Ahead::Clear, Outcome::NotYet) => break (step, None),
                    (Ahead::Crosses(barrier), Outcome::NotYet) => break (step, Some(barrier)),
                    (Ahead::Clear, Outcome::Returns(image, after)) => {
                        return Some((image, bundle.time + after));
                    }
                    _ => limit = SHORTENING * step.length,
                }
            };
            if let Some(barrier) = barrier {
                (bundle, current) = self.flow.across(barrier, &regime, &bundle, &step)?;
                continue;
            }
            // A length of few bits keeps the time exact.
            bundle = bundle.advanced(
                &step,
                f64::from_bits(step.length.to_bits() >> 42 << 42).into(),
                ode.each_variable,
            )?;
        }
        None
    }

    /// `None` if no shorter step could decide either.
    fn outcome(&self, ode: &Ode, bundle: &Bundle, step: &Step, is_first: bool) -> Option<Outcome> {
        let (at, direction) = match self.section {
            Section::Plane {
                at,
                direction,
                period: None,
                ..
            } => (at, direction),
            Section::Plane {
                at,
                direction,
                period: Some(period),
                ..
            } => {
                let swept = step.reach.entries[ode.dimension - 1];
                let nearest =
                    at + period * ((swept.midpoint() - at.midpoint()) / period.lo).round();
                if (swept - nearest).magnitude() >= period.lo {
                    // The step might meet another copy of the plane.
                    return Some(Outcome::Undecided);
                }
                // The first step starts on the plane, and so must be judged against that copy.
                if is_first && nearest != at {
                    return Some(Outcome::Undecided);
                }
                (nearest, direction)
            }
            Section::Time(time) => {
                let remaining = time - bundle.time;
                return Some(match step.length {
                    length if length >= remaining.hi => Outcome::Returns(
                        Linear {
                            value: bundle.points_at(step, remaining),
                            jacobian: bundle.derivatives_at(step, remaining),
                        },
                        remaining,
                    ),
                    length if length < CLEARLY_SHORT * remaining.lo => Outcome::NotYet,
                    _ => Outcome::Undecided,
                });
            }
        };
        let last = ode.dimension - 1;
        let height = |points: &Intervals| (points.entries[last] - at) * direction;
        let climb =
            |points: &Intervals| Some(ode.rates(points, bundle.time)?.entries[last] * direction);
        let mut rate = climb(&step.reach)?;
        if !height(&step.reach).contains(0.0) || rate.hi < 0.0 {
            return Some(Outcome::NotYet);
        } else if rate.lo <= 0.0 {
            return Some(Outcome::Undecided);
        }
        // Every orbit climbs throughout the step, so it crosses at most once, and transversally.
        let (before, after) = (
            height(&bundle.points.hull()),
            height(&bundle.points_at(step, step.length.into())),
        );
        if is_first || before.lo > 0.0 || after.hi < 0.0 {
            return Some(Outcome::NotYet);
        } else if before.hi >= 0.0 {
            return None;
        } else if after.lo <= 0.0 {
            return Some(Outcome::Undecided);
        }

        // Interval Newton narrows the times of crossing.
        let mut times = Interval::new(0.0, step.length);
        let mut points = step.reach.clone();
        for _ in 0..CROSSING_STEPS {
            let middle = Interval::from(times.midpoint());
            times = times.intersection(middle - height(&bundle.points_at(step, middle)) / rate);
            points = bundle.points_at(step, times);
            rate = rate.intersection(climb(&points)?);
        }
        // An orbit from nearby arrives earlier or later, so its offset slides along the field.
        let (rates, offsets) = (
            ode.rates(&points, bundle.time)?,
            bundle.derivatives_at(step, times),
        );
        let jacobian = Intervals::from_fn(last, offsets.columns, |i, j| {
            offsets[(i, j)] - rates.entries[i] * offsets[(last, j)] / (rate * direction)
        });
        Some(Outcome::Returns(
            Linear {
                value: points.entries[..last].iter().copied().collect(),
                jacobian,
            },
            times,
        ))
    }
}

impl Function for PoincareMap {
    fn is_slow(&self) -> bool {
        true
    }
    fn over(&self, region: &Intervals) -> Option<Linear> {
        self.first_return(region)
            .map(|(image, _)| image)
            .filter(|image| image.value.is_finite() && image.jacobian.is_finite())
    }
}
