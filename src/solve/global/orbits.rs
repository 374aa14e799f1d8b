//! Searches for the periodic points of a map as whole orbits (Galias 2001).
//!
//! The unknowns are all p points, and the equations Φ(xₖ) = xₖ₊₁. No error is stretched by more than
//! one step, however unstable the orbit. Each orbit is sought once: from the one of its points in the
//! box that has the least first coordinate.

use rayon::prelude::*;

use super::contractor::Contractor;
use super::engine::{BoxListener, Observer, Subdivision, Test, Verdict, subdivide};
use super::leaf::{Leaf, unique_solution};
use super::residual::Residual;
use super::rule::Rule;
use super::system::System;
use super::tolerances::Tolerances;
use crate::eval::Backend;
use crate::formula::Template;
use crate::interval::Interval;
use crate::proof::{Function, Intervals, LEAST_MARGIN, Network, Operator};
use crate::solve::solution::Solution;
use crate::system::{Form, Problem};

/// The matrices are dense.
const MOST_UNKNOWNS: usize = 128;
/// If an orbit from the box may go further than this many of its sides, there is too much to search.
const FURTHEST: f64 = 1e3;
/// The margins, as shares of the box, within which an orbit is tried for being alone, and then each
/// of its points.
const MARGINS: [f64; 6] = [1e-3, 1e-5, 1e-7, 1e-10, 1e-13, 0.0];
/// How far beyond the box, in its sides, orbits are tried for staying within.
const OVERHANGS: [f64; 3] = [0.01, 1.0, 30.0];
const THEOREM: &str = "multiple shooting";

pub struct Orbits {
    residual: Residual,
    contractor: Contractor,
    /// The box of the first point, and one that holds every periodic orbit from it.
    window: Intervals,
    domain: Intervals,
    /// The window's sides, again for each point.
    sides: Intervals,
}

impl Orbits {
    /// `None` unless the problem is a map without angles, and its periodic orbits through the window
    /// are proved to stay near it.
    pub fn new(
        problem: &Problem,
        window: &Intervals,
        escape_radius: f64,
        backend: Backend,
    ) -> Option<Self> {
        let (map, n) = (
            problem.map().filter(|_| problem.angles.is_empty())?,
            problem.dimension,
        );
        let size = Some(n * problem.period()?).filter(|&size| size <= MOST_UNKNOWNS)?;
        let shooting = Template::build(size, |x| {
            let point = |first: usize| x.slice(first % size..first % size + n);
            (0..size)
                .step_by(n)
                .flat_map(|first| (map.apply(point(first)) - point(first + n)).iter())
                .collect()
        });
        let contractor = Contractor::new(&shooting, size).light();
        let sides: Intervals = window.entries.iter().copied().cycle().take(size).collect();
        let reach = reach(&contractor.network, window, size, escape_radius);
        let sequences = Problem {
            form: Form::Zeros(shooting),
            dimension: size,
            holomorphic: false,
            ..problem.clone()
        };
        reach
            .all(&sides, |reach, side| {
                reach.width() <= FURTHEST * side.width()
            })
            .then(|| Self {
                residual: Residual::new(&sequences, backend),
                domain: reach.zip(&sides, Interval::hull),
                window: window.clone(),
                contractor,
                sides,
            })
    }

    fn points(&self, orbit: &Intervals) -> impl Iterator<Item = Intervals> {
        orbit
            .entries
            .chunks(self.window.rows())
            .map(|sides| sides.iter().copied().collect())
    }

    fn points_in_window(&self, orbit: &Intervals) -> Vec<Intervals> {
        let inside = self.points(orbit).filter(|point| point.meets(&self.window));
        inside
            .map(|point| point.zip(&self.window, Interval::intersection))
            .collect()
    }

    /// What it finds, and what the observer sees, are boxes of single points.
    pub fn subdivide(
        &self,
        tolerances: &Tolerances,
        budget: u64,
        observer: Observer,
    ) -> Subdivision<Leaf> {
        let repeated = |lengths: &[f64]| {
            lengths
                .iter()
                .copied()
                .cycle()
                .take(self.sides.rows())
                .collect()
        };
        let tolerances = Tolerances {
            width: repeated(&tolerances.width),
            finest: repeated(&tolerances.finest),
            ..tolerances.clone()
        };
        let system = System {
            around_poles: &[],
            residual: &self.residual,
            domain: &self.domain,
            tolerances: &tolerances,
            contractor: Some(&self.contractor),
            centred_form: true,
            operator: Some(Operator::HansenSengupta),
        };
        let mut on_box = observer.on_box.map(|on_box| {
            move |orbit: &Intervals, depth, rule| {
                self.points(orbit)
                    .take(1)
                    .for_each(|first| on_box(&first, depth, rule))
            }
        });
        let observer = Observer {
            on_box: on_box.as_mut().map(|on_box| on_box as &mut BoxListener),
            on_progress: observer.on_progress,
        };
        let done = subdivide(
            &InOrder {
                system,
                window: &self.window,
            },
            vec![self.domain.clone()],
            budget,
            observer,
        );
        let leaves = |leaf: &Leaf| match leaf {
            Leaf::Unique(orbit) => self.certified_points(orbit),
            Leaf::Undecided(orbit) => self
                .points_in_window(orbit)
                .into_iter()
                .map(Leaf::Undecided)
                .collect(),
        };
        Subdivision {
            found: done.found.par_iter().flat_map_iter(leaves).collect(),
            waiting: done
                .waiting
                .iter()
                .flat_map(|orbit| self.points_in_window(orbit))
                .collect(),
            ..done
        }
    }

    /// A point is alone in a box if every periodic orbit from there stays where its own is alone.
    fn certified_points(&self, orbit: &Solution) -> Vec<Leaf> {
        let around = |region: &Intervals, sides: &Intervals, margin: f64| {
            region.zip(sides, |own, side| {
                own + Interval::symmetric(
                    margin * side.width() + 16.0 * f64::EPSILON * own.magnitude() + LEAST_MARGIN,
                )
            })
        };
        let enclosure = orbit.bounds();
        let mut trials = MARGINS
            .into_iter()
            .map(|margin| around(&enclosure, &self.sides, margin));
        let mut alone_in = trials
            .find(|region| self.residual.is_injective(region))
            .or(orbit.isolating())
            .unwrap_or(enclosure.clone());
        let mut leaves = Vec::new();
        for point in self.points(&enclosure) {
            let isolates = |region: &Intervals| {
                let orbits = self
                    .contractor
                    .network
                    .narrow(&from_first(region, enclosure.rows()));
                orbits.is_some_and(|orbits| orbits.is_within(&alone_in))
            };
            if point.meets(&self.window) {
                let isolating = MARGINS[1..]
                    .iter()
                    .map(|&margin| around(&point, &self.window, margin))
                    .find(isolates);
                let unique =
                    isolating.and_then(|isolating| unique_solution(&point, &isolating, THEOREM));
                leaves.push(unique.map_or_else(
                    || Leaf::Undecided(point.clone()),
                    |one| Leaf::Unique(Box::new(one)),
                ));
            }
            alone_in.entries.rotate_left(point.rows());
        }
        leaves
    }
}

/// A box around every periodic orbit from the window. None goes beyond the radius of escape.
fn reach(network: &Network, window: &Intervals, size: usize, escape_radius: f64) -> Intervals {
    let mut reach = from_first(window, size);
    reach.entries[window.rows()..].fill(Interval::symmetric(escape_radius));
    // Propagation alone may not see that an orbit which goes far can never come back.
    for k in std::iter::once(0).chain(window.rows()..size) {
        let (own, side) = (reach.entries[k], window.entries[k % window.rows()]);
        let is_never_in = |part: Interval| network.narrow(&reach.with_side(k, part)).is_none();
        let margins = || OVERHANGS.into_iter().map(|share| share * side.width());
        let lo = margins()
            .map(|margin| side.lo - margin)
            .find(|&lo| own.lo < lo && lo < own.hi && is_never_in(Interval::new(own.lo, lo)));
        let hi = margins()
            .map(|margin| side.hi + margin)
            .find(|&hi| own.lo < hi && hi < own.hi && is_never_in(Interval::new(hi, own.hi)));
        let cut = reach.with_side(k, Interval::new(lo.unwrap_or(own.lo), hi.unwrap_or(own.hi)));
        // Without an orbit, any box holds them all.
        let Some(narrowed) = network.narrow(&cut) else {
            return window.entries.iter().copied().cycle().take(size).collect();
        };
        reach = narrowed;
    }
    reach
}

/// All sequences of `size` numbers that start in the box.
fn from_first(first: &Intervals, size: usize) -> Intervals {
    first
        .entries
        .iter()
        .copied()
        .chain(std::iter::repeat(Interval::ENTIRE))
        .take(size)
        .collect()
}

/// The test of a system, for orbits whose first point is their leftmost in the window.
struct InOrder<'a> {
    system: System<'a>,
    window: &'a Intervals,
}

impl Test for InOrder<'_> {
    type Leaf = Leaf;

    fn examine(&self, orbit: &Intervals) -> Verdict<Leaf> {
        let (n, mut orbit) = (self.window.rows(), orbit.clone());
        let (first, others) = orbit.entries.split_at_mut(n);
        for point in others.chunks_mut(n) {
            let is_inside = point
                .iter()
                .zip(&self.window.entries)
                .all(|(own, side)| side.lo <= own.lo && own.hi <= side.hi);
            if is_inside && point[0].hi < first[0].lo {
                return Verdict::excluded(Rule::Rotation);
            } else if is_inside {
                (point[0].lo, first[0].hi) =
                    (point[0].lo.max(first[0].lo), first[0].hi.min(point[0].hi));
            }
        }
        self.system.examine(&orbit)
    }

    fn set_aside(&self, orbit: &Intervals) -> Option<Verdict<Leaf>> {
        self.system.set_aside(orbit)
    }

    fn boxes_per_task(&self) -> usize {
        1
    }
}
