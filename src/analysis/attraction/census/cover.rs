//! The cells, around a set that is no point, within which an orbit counts as captured.
//!
//! The cells need not cover the whole set, since every orbit on it soon meets one. They must lie
//! in its basin, and probes test that: those that start in and around the cells must come back.

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::dynamics::{Orbits, System};
use crate::formula::INTEGER_BITS;
use crate::solve::SortedPoints;
use crate::system::Angles;

/// At first there are this many cells across the set.
const CELLS_ACROSS: f64 = 64.0;
/// In a variable that hardly changes on the set, it is taken to be this share as wide as in the
/// widest.
const LEAST_BREADTH: f64 = 0.125;
/// The lattice's origin in sizes. It is no round number, so that a plane of symmetry is no face of
/// a cell.
const ORIGIN: f64 = std::f64::consts::FRAC_1_PI;
/// Cells are no finer than those that an orbit on the set meets in this share of its steps.
const LEAST_HIT_RATE: f64 = 0.05;
const GOOD_HIT_RATE: f64 = 0.25;
const MOST_HALVINGS: usize = 10;
/// If no more than this share of the probes stray, the cells around them go, and the rest are
/// tested again so many times.
const FEW_STRAYS: f64 = 0.05;
const TRIALS: usize = 3;
/// The cells around a stray are those within so many of it.
const BESIDE: f64 = 3.0;
/// So few probes show that cells are far too coarse.
const PILOT: usize = 128;
/// A chaotic set from whose finest cells more stray than this is no attractor.
const MOST_STRAYS: f64 = 0.25;
/// A probe that has settled has this many steps to meet the set.
const STEPS_TO_MEET: usize = 1024;

/// Cells whose sides are powers of two, so that finer lattices nest in coarser ones.
#[derive(Clone)]
pub struct Lattice {
    pub origin: Vec<f64>,
    pub cells_per_unit: Vec<f64>,
}

impl Lattice {
    /// For a set through these points.
    pub fn across(points: &[&[f64]], system: &System) -> Self {
        let breadth = |k: usize| {
            let values = points.iter().map(|point| point[k]);
            (values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min))
                / system.sizes[k]
        };
        let breadths: Vec<_> = (0..system.dimension()).map(breadth).collect();
        let least = LEAST_BREADTH * breadths.iter().copied().fold(f64::EPSILON, f64::max);
        let cells = |(breadth, size): (&f64, &f64)| {
            (CELLS_ACROSS / (breadth.max(least) * size))
                .log2()
                .round()
                .exp2()
        };
        Self {
            origin: system.sizes.iter().map(|size| ORIGIN * size).collect(),
            cells_per_unit: breadths.iter().zip(&system.sizes).map(cells).collect(),
        }
    }

    pub fn finer(&self, times: f64) -> Self {
        Self {
            origin: self.origin.clone(),
            cells_per_unit: self
                .cells_per_unit
                .iter()
                .map(|cells| cells * times)
                .collect(),
        }
    }

    /// Where a point lies along each variable, in cells. Their centres are the whole numbers.
    #[inline(always)]
    pub fn places(&self, state: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        state
            .zip(self.origin.iter().zip(&self.cells_per_unit))
            .map(|(x, (origin, cells))| (x - origin) * cells - 0.5)
    }

    #[inline(always)]
    fn key(&self, state: impl Iterator<Item = f64>) -> u64 {
        // The sum rounds, with no call to a library.
        let mix = |key: u64, place: f64| {
            (key ^ (place + INTEGER_BITS).to_bits())
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29)
        };
        self.places(state).fold(0, mix)
    }

    /// The finest of this lattice and its coarser ones in which orbits often meet the cells of
    /// other orbits.
    pub fn often_met(mut self, points: &[&[f64]]) -> Self {
        let (first, second) = points.split_at(points.len() / 2);
        for _ in 0..CELLS_ACROSS.log2() as usize {
            if Cover::of(first, self.clone()).hit_rate(second) >= GOOD_HIT_RATE {
                break;
            }
            self = self.finer(0.5);
        }
        self
    }
}

pub struct Cover {
    pub lattice: Lattice,
    keys: FxHashSet<u64>,
    /// A point of the set in each cell.
    pub members: Vec<Vec<f64>>,
    /// Each population that is extinct on the set, and the size below which it must be.
    pub ceilings: Vec<(usize, f64)>,
}

/// How a cover is tested.
pub struct Trial<'a> {
    pub orbits: &'a Orbits,
    pub probes: usize,
    /// The steps in which a probe settles.
    pub steps: usize,
    /// Whether the motion is regular. Then there may be a family of such sets, of which none
    /// attracts, so a probe must come much nearer than it started.
    pub is_regular: bool,
    pub system: &'a System,
    /// Whether another attractor captures a state.
    pub is_taken: &'a (dyn Fn(&[f64]) -> bool + Sync),
}

impl Cover {
    pub fn of(points: &[&[f64]], lattice: Lattice) -> Self {
        let mut keys = FxHashSet::default();
        let members = points
            .iter()
            .filter(|point| keys.insert(lattice.key(point.iter().copied())))
            .map(|point| point.to_vec())
            .collect();
        Self {
            lattice,
            keys,
            members,
            ceilings: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn holds(&self, state: impl Iterator<Item = f64> + Clone) -> bool {
        let is_below =
            |&(k, ceiling): &(usize, f64)| state.clone().nth(k).is_some_and(|x| x.abs() < ceiling);
        self.ceilings.iter().all(is_below) && self.keys.contains(&self.lattice.key(state))
    }

    pub fn hit_rate(&self, points: &[&[f64]]) -> f64 {
        points
            .iter()
            .filter(|point| self.holds(point.iter().copied()))
            .count() as f64
            / points.len() as f64
    }

    /// For each orbit, whether it meets a cell soon.
    pub fn is_met_by(&self, starts: &[Vec<f64>], orbits: &Orbits) -> Vec<bool> {
        let look = |has_met: &mut bool, state: &[f64]| {
            *has_met = self.holds(state.iter().copied());
            !*has_met
        };
        orbits
            .watch(starts, [STEPS_TO_MEET, 1], look)
            .into_iter()
            .map(|(_, has_met)| has_met)
            .collect()
    }

    /// The coarsest cover of the set through `points` from which no probe strays. Failing that, a
    /// chaotic set gets the finest, with the share that stray.
    pub fn tested(points: &[&[f64]], trial: &Trial) -> Option<(Self, f64)> {
        let (first, second) = points.split_at(points.len() / 2);
        let (rng, mut finest) = (&mut Rng::with_seed(points.len() as u64), None);
        let closer = if trial.is_regular { 4.0 } else { 1.0 };
        let mut lattice = Lattice::across(points, trial.system)
            .finer(closer)
            .often_met(points)
            .finer(1.0 / closer);
        for _ in 0..MOST_HALVINGS {
            let (mut cover, target) = (
                Self::of(points, lattice.clone()),
                Self::of(points, lattice.finer(closer)),
            );
            let mut share = cover.strays(&target, trial, PILOT, rng)?.len() as f64 / PILOT as f64;
            for _ in 0..if share > 2.0 * FEW_STRAYS { 0 } else { TRIALS } {
                let strays = cover.strays(&target, trial, trial.probes, rng)?;
                share = strays.len() as f64 / trial.probes as f64;
                if strays.is_empty() {
                    return Some((cover, 0.0));
                } else if share > FEW_STRAYS {
                    break;
                }
                cover = cover.without_cells_around(&strays);
            }
            finest = Some((cover, share)).filter(|_| share <= MOST_STRAYS && !trial.is_regular);
            lattice = lattice.finer(2.0);
            if Self::of(first, lattice.finer(closer)).hit_rate(second) < LEAST_HIT_RATE {
                break;
            }
        }
        finest
    }

    /// The probes that do not come back to `target`. They start in the cells, and up to half a cell
    /// beyond. `None` if no cell is left.
    fn strays(
        &self,
        target: &Self,
        trial: &Trial,
        count: usize,
        rng: &mut Rng,
    ) -> Option<Vec<Vec<f64>>> {
        let Lattice {
            origin,
            cells_per_unit,
        } = &self.lattice;
        let probe = |number: usize| {
            let member = self.members.get(number * self.members.len() / count)?;
            let places = self.lattice.places(member.iter().copied()).enumerate();
            Some(
                trial.system.beside(
                    member,
                    places
                        .map(|(k, place)| {
                            let x = origin[k]
                                + (place.round() + 2.0 * rng.f64() - 0.5) / cells_per_unit[k];
                            trial.system.admissible(k, x)
                        })
                        .collect(),
                ),
            )
        };
        let probes: Vec<Vec<f64>> = (0..count).map(probe).collect::<Option<_>>()?;
        let (mut strays, mut settled, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for (end, probe) in trial
            .orbits
            .advance(&probes, trial.steps)
            .into_iter()
            .zip(probes)
        {
            match end.ok().filter(|end| !(trial.is_taken)(end)) {
                Some(end) => {
                    ends.push(end);
                    settled.push(probe);
                }
                None => strays.push(probe),
            }
        }
        let verdicts = settled
            .into_iter()
            .zip(target.is_met_by(&ends, trial.orbits));
        strays.extend(
            verdicts
                .filter(|(_, has_met)| !has_met)
                .map(|(probe, _)| probe),
        );
        Some(strays)
    }

    /// Gives up the cells that hold these points of another attractor, and all those where the
    /// populations that are `extinct` on it vanish.
    pub fn cede(&mut self, points: &[&[f64]], extinct: &[usize]) {
        let theirs = Self::of(points, self.lattice.clone());
        let key = |state: &[f64]| self.lattice.key(state.iter().copied());
        let is_kept = |member: &&[f64]| {
            let mut without = member.to_vec();
            extinct.iter().for_each(|&k| without[k] = 0.0);
            !theirs.holds(member.iter().copied())
                && (extinct.is_empty() || key(&without) != key(member))
        };
        let kept: Vec<_> = self
            .members
            .iter()
            .map(Vec::as_slice)
            .filter(is_kept)
            .collect();
        *self = Self {
            ceilings: self.ceilings.clone(),
            ..Self::of(&kept, self.lattice.clone())
        };
    }

    /// The cover of the set through `own` without the cells beside those of another set. Its cells are halved
    /// until enough are left. `None` if none are beside that set, or too few can be left.
    pub fn clear_of(&self, own: &[&[f64]], theirs: &[&[f64]]) -> Option<Self> {
        let held: Vec<_> = own
            .iter()
            .copied()
            .filter(|point| self.holds(point.iter().copied()))
            .collect();
        for halvings in 0..MOST_HALVINGS {
            let lattice = self.lattice.finer((halvings as f64).exp2());
            let whole = Self::of(&held, lattice.clone());
            let clear = whole.without_cells_around(&Self::of(theirs, lattice).members);
            if halvings == 0 && clear.members.len() == whole.members.len() {
                return None;
            }
            if clear.hit_rate(own) >= LEAST_HIT_RATE {
                return Some(Self {
                    ceilings: self.ceilings.clone(),
                    ..clear
                });
            }
        }
        None
    }

    /// The populations that are extinct on the set.
    pub fn extinct(&self) -> Vec<usize> {
        self.ceilings.iter().map(|&(k, _)| k).collect()
    }

    /// How many of these points lie in its cells, and in how many cells.
    pub fn visits<'a>(&self, points: impl Iterator<Item = &'a [f64]>) -> [usize; 2] {
        let held = points.filter(|point| self.holds(point.iter().copied()));
        let met: Vec<_> = held
            .map(|point| self.lattice.key(point.iter().copied()))
            .collect();
        [met.len(), met.iter().collect::<FxHashSet<_>>().len()]
    }

    fn without_cells_around(&self, strays: &[Vec<f64>]) -> Self {
        let cells = &self.lattice.cells_per_unit;
        let sides: Vec<_> = cells.iter().map(|cells| cells.recip()).collect();
        // There may be a hundred thousand members, and as many strays.
        let labelled = strays.iter().cloned().zip(0..).collect();
        let sorted = SortedPoints::new(labelled, &sides, &Angles::default());
        let is_clear = |member: &&[f64]| {
            let is_beside = |label: i32| {
                let stray = &strays[label as usize];
                (0..stray.len()).all(|k| (member[k] - stray[k]).abs() * cells[k] < BESIDE)
            };
            sorted.nearest(member, BESIDE, is_beside).is_none()
        };
        let kept = self.members.par_iter().map(Vec::as_slice).filter(is_clear);
        Self::of(&kept.collect::<Vec<_>>(), self.lattice.clone())
    }
}
