//! A second opinion on a sample of a parameter plane's pixels.
//!
//! A render decides from the first return of an orbit and from its derivative. Here each orbit is
//! followed by the [careful](System::careful) route for twice as long. Then its last points show its
//! period, and a twin that starts beside it shows whether it is chaotic.

use fastrand::Rng;

use crate::dynamics::{Clock, Ending, Orbits, RARE, Reached, System};
use crate::report::{Attractor, AttractorKind, Period};
use crate::supervision::announce;

/// Longer cycles share one class.
pub const LONGEST_PERIOD: usize = 64;
/// An orbit has closed within the first of these sizes, and is closing within the second.
const CLOSED: f64 = 1e-9;
const CLOSING: f64 = 1e-2;
/// A twin starts this many sizes away. Chaos takes it beyond the last of these. On a torus it stays
/// below that, and on no cycle does it get beyond the one before.
const TWIN: f64 = 1e-9;
const DRIFTED: f64 = 1e-7;
const PARTED: f64 = 1e-3;
/// How often the twins are compared.
const COMPARISONS: usize = 16;

/// What an orbit does in the long run.
pub struct Behaviour {
    ending: Option<Ending>,
    /// For each period from 1, how far the orbit is from closing after it.
    gaps: Vec<f64>,
    /// The furthest that its twin gets from it, and how far it is at the last.
    separation: [f64; 2],
}

/// Each start is a state followed by its pixel's place.
pub fn behaviours(system: &System, starts: &[Vec<f64>], budget: usize) -> Vec<Behaviour> {
    announce("auditing the plane");
    let (orbits, n, rng) = (
        Orbits::new(&system.careful()),
        system.dimension(),
        &mut Rng::with_seed(7),
    );
    let mut behaviours: Vec<_> = starts
        .iter()
        .map(|_| Behaviour {
            ending: None,
            gaps: Vec::new(),
            separation: [0.0; 2],
        })
        .collect();
    let placed = |state: &[f64], start: usize| [state, &starts[start][n..]].concat();
    let mut going: Vec<(usize, [Vec<f64>; 2])> = Vec::new();
    for (start, reached) in orbits.advance(starts, budget).into_iter().enumerate() {
        match reached {
            Ok(state) => going.push((
                start,
                [
                    placed(&state, start),
                    placed(&system.nudged(&state, TWIN, rng), start),
                ],
            )),
            Err(ending) => behaviours[start].ending = Some(ending),
        }
    }
    for _ in 0..COMPARISONS {
        let pairs: Vec<_> = going.iter().flat_map(|(_, pair)| pair.clone()).collect();
        let reached: Vec<Reached> = orbits.advance(&pairs, budget.div_ceil(COMPARISONS));
        let mut reached = reached.chunks(2);
        going.retain_mut(|(start, pair)| {
            let (own, reached) = (
                &mut behaviours[*start],
                reached.next().expect("each has a pair"),
            );
            let Ok(state) = reached[0]
                .as_ref()
                .inspect_err(|&&ending| own.ending = Some(ending))
            else {
                return false;
            };
            let distance = reached[1]
                .as_ref()
                .map_or(f64::INFINITY, |twin| distance(system, state, twin));
            own.separation = [own.separation[0].max(distance), distance];
            *pair =
                [state, reached[1].as_ref().unwrap_or(state)].map(|state| placed(state, *start));
            true
        });
    }
    let ends: Vec<_> = going.iter().map(|(_, [state, _])| state.clone()).collect();
    let longest = if system.clock == Clock::Interval {
        1
    } else {
        LONGEST_PERIOD
    };
    for ((start, [state, _]), tail) in going.iter().zip(orbits.record(&ends, longest)) {
        behaviours[*start].gaps = tail
            .points()
            .map(|later| distance(system, later, state))
            .collect();
    }
    behaviours
}

/// Two rare populations differ by their ratio, since both may recover.
fn distance(system: &System, a: &[f64], b: &[f64]) -> f64 {
    let relative = |k: usize| RARE * (a[k] - b[k]).abs() / a[k].abs().max(b[k].abs());
    system
        .rare_populations()
        .map(relative)
        .fold(system.distance(a, b), f64::max)
}

impl Behaviour {
    /// The least period after which it has closed, if its twin has come back to it too.
    fn period(&self) -> Option<usize> {
        let closes = self.gaps.iter().position(|&gap| gap < CLOSED)?;
        (self.separation[1] < TWIN).then_some(closes + 1)
    }

    /// Whether it bears out the class of its pixel. A pixel without one is not finite.
    pub fn fits(&self, class: Option<&Attractor>, system: &System) -> bool {
        let Some(class) = class else {
            return self.ending == Some(Ending::Lost);
        };
        let ([furthest, _], period) = (self.separation, self.period());
        match (class.kind, self.ending) {
            (AttractorKind::Escape, ending) => ending == Some(Ending::Escape),
            (AttractorKind::Exit, Some(Ending::Exit(exit))) => {
                class.name.as_ref() == Some(&system.problem.exits.names[exit])
            }
            (AttractorKind::Exit, _) | (_, Some(_)) => false,
            (AttractorKind::Chaotic, _) => period.is_none() && furthest > DRIFTED,
            _ if furthest > PARTED => false,
            (AttractorKind::Point, _) => self.has_period(1),
            _ => match class.period {
                Some(Period::Steps(steps)) => self.has_period(steps),
                _ => period.is_none(),
            },
        }
    }

    /// An orbit that is still closing in may be nearer after a multiple of its period.
    fn has_period(&self, steps: usize) -> bool {
        match self.gaps.get(steps - 1) {
            Some(&gap) if gap < CLOSED => self.period().is_none_or(|least| least == steps),
            Some(&gap) => gap < CLOSING && self.period().is_none_or(|_| gap < DRIFTED / CLOSING),
            None => false,
        }
    }
}
