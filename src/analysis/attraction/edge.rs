//! Edge states, by bisection along the boundary (Skufca, Yorke and Eckhardt 2006).
//!
//! Two starts in different basins are brought close together, and followed until they part. Then they are brought together
//! again. So they straddle an orbit on the boundary, and Newton's method closes whatever that comes near.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rayon::prelude::*;

use super::census::search::Census;
use super::discovery::Discovery;
use crate::analysis::boundary::Edges;
use crate::analysis::continuation::enclose_orbit;
use crate::dynamics::{Clock, Orbits};
use crate::interval::Interval;
use crate::model::Grid;
use crate::report::{EdgeState, Period};
use crate::solve::Proof;
use crate::supervision::{announce, must_stop};
use crate::system::{Family, Found, Shape, Shooting, thinned};

/// The starts among which pairs are sought, of a map and of a flow. There are at most so many pairs for two basins, and in all.
const STARTS: [usize; 2] = [128 * 128, 24 * 24];
const MOST_PAIRS: [usize; 2] = [6, 30];
/// The points of the boundaries from which further pieces of manifolds may be grown.
const POINTS: [usize; 2] = [400, 48];
/// Distances are in sizes. A pair is brought within the first, and has parted beyond the second.
const TOGETHER: f64 = 1e-7;
const APART: f64 = 1e-3;
/// Each round of a bisection cuts a pair's gap into so many parts.
const PARTS: usize = 8;
/// A pair is followed for at most so many stretches of so many steps. A step of a flow is cut into the last.
const STRETCHES: usize = 12;
const STEPS: usize = 256;
const SUBSTEPS: usize = 8;
/// An orbit has come back, or has come near a closed one, within this.
const RETURN: f64 = 0.05;
const LONGEST_PERIOD: usize = 16;
/// So many starts this near to an orbit tell which basins it lies between.
const PROBES: usize = 32;
const BESIDE: f64 = 1e-4;

#[derive(Clone)]
struct Pair {
    ends: [Vec<f64>; 2],
    fates: [usize; 2],
    /// The orbit of the first end so far.
    trail: Vec<Vec<f64>>,
}

pub fn edge_states(
    discovery: &Discovery,
    grid: &Grid,
    family: &Family,
    no_proof: Option<&str>,
) -> (Vec<EdgeState>, Edges) {
    announce("following the boundaries to their edge states");
    let (census, system) = (&discovery.census, discovery.system());
    let substeps = if system.clock == Clock::Interval {
        SUBSTEPS
    } else {
        1
    };
    let tracker = Tracker {
        census,
        family,
        step: system.step_time() / substeps as f64,
    };
    let orbits = Orbits::new(&system.subdivided(substeps as f64));
    let (straddling, mut closed) = (straddling_pairs(discovery, grid), Vec::new());
    let chosen = |most_of_each: usize, most: usize| {
        let each = (most / straddling.len().max(1)).clamp(1, most_of_each);
        straddling
            .values()
            .flat_map(|pairs| thinned(pairs, each))
            .take(most)
            .collect::<Vec<_>>()
    };
    let points = POINTS[usize::from(family.has_segments())];
    // Only in two variables is a boundary a curve.
    let (mut pairs, mut on_curves) = (
        chosen(MOST_PAIRS[0], MOST_PAIRS[1]),
        chosen(points, if family.dimension == 2 { points } else { 0 }),
    );
    tracker.bisect(&mut on_curves);
    for _ in (0..STRETCHES).take_while(|_| !must_stop()) {
        tracker.bisect(&mut pairs);
        let paths = orbits.record(
            &pairs
                .iter()
                .flat_map(|pair| pair.ends.clone())
                .collect::<Vec<_>>(),
            STEPS * substeps,
        );
        let follow = |(mut pair, paths): (Pair, &[crate::dynamics::Path])| {
            let together = paths[0]
                .points()
                .zip(paths[1].points())
                .enumerate()
                .take_while(|&(step, (a, b))| step == 0 || system.distance(a, b) < APART);
            let (_, (a, b)) = together
                .inspect(|(_, (a, _))| pair.trail.push(a.to_vec()))
                .last()?;
            pair.ends = [a.to_vec(), b.to_vec()];
            Some((tracker.closed_orbit(&pair.trail), pair))
        };
        let followed: Vec<_> = std::mem::take(&mut pairs)
            .into_par_iter()
            .zip(paths.par_chunks(2))
            .filter_map(follow)
            .collect();
        for (orbit, pair) in followed {
            match orbit {
                Some(orbit) => closed.push(orbit),
                None => pairs.push(pair),
            }
        }
    }
    let closed = family.distinct(closed);
    let labels = |fates: &BTreeSet<usize>| {
        let listed = discovery.listed.iter().enumerate();
        listed
            .filter(|(_, index)| fates.contains(index))
            .map(|(label, _)| label)
            .collect::<Vec<_>>()
    };
    let mut states: Vec<_> = closed
        .par_iter()
        .map(|orbit| {
            described(
                family,
                orbit,
                labels(&tracker.fates_beside(orbit)),
                no_proof,
            )
        })
        .collect();
    // A pair whose ends have come to one fate has slipped off its boundary.
    pairs.retain(|pair| matches!(census.fates(&pair.ends)[..], [Some(a), Some(b)] if a != b));
    for Pair { fates, trail, .. } in pairs.into_iter().filter(|pair| !pair.trail.is_empty()) {
        let between = labels(&fates.into());
        if !states
            .iter()
            .any(|state| between.iter().all(|label| state.between.contains(label)))
        {
            states.push(EdgeState {
                kind: "aperiodic".to_owned(),
                period: None,
                points: thinned(&trail[trail.len() / 2..], STEPS)
                    .iter()
                    .map(|point| family.restored(point))
                    .collect(),
                between,
                proof: Proof::None,
                enclosure: None,
                reason: Some("no periodic orbit was found along this boundary".to_owned()),
            });
        }
    }
    let points = on_curves
        .into_iter()
        .map(
            |Pair {
                 ends: [first, _], ..
             }| first,
        )
        .collect();
    (
        states,
        Edges {
            orbits: closed,
            points,
        },
    )
}

/// Neighbouring starts of the window that have different fates, and then states of two attractors; by those fates.
fn straddling_pairs(discovery: &Discovery, grid: &Grid) -> BTreeMap<(usize, usize), Vec<Pair>> {
    let starts = STARTS[usize::from(discovery.system().problem.is_flow())];
    let (census, coarse) = (
        &discovery.census,
        grid.resized(starts, starts).coarsened(starts),
    );
    let mut states = discovery
        .follower
        .start
        .apply_to_each(&coarse.starts().collect::<Vec<_>>());
    let count = states.len();
    let on_attractors = discovery
        .listed
        .iter()
        .filter_map(|&index| census.limits[index].first_state());
    states.extend(on_attractors.map(<[f64]>::to_vec).take(MOST_PAIRS[0]));
    let fates = census.fates(&states);
    let in_window = (0..count).flat_map(|k| {
        [(k + 1) % coarse.width > 0, k + coarse.width < count]
            .into_iter()
            .zip([[k, k + 1], [k, k + coarse.width]])
    });
    let of_attractors = (count..states.len()).flat_map(|k| (count..k).map(move |other| [other, k]));
    let mut by_basins: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for ends in in_window
        .filter_map(|(is_inside, ends)| is_inside.then_some(ends))
        .chain(of_attractors)
    {
        if let [Some(a), Some(b)] = ends.map(|k| fates[k])
            && a != b
        {
            by_basins
                .entry((a.min(b), a.max(b)))
                .or_default()
                .push(Pair {
                    ends: ends.map(|k| states[k].clone()),
                    fates: [a, b],
                    trail: Vec::new(),
                });
        }
    }
    by_basins
}

struct Tracker<'a> {
    census: &'a Census,
    family: &'a Family,
    /// The time between two points of a trail.
    step: f64,
}

impl Tracker<'_> {
    /// The first end keeps its fate.
    fn bisect(&self, pairs: &mut [Pair]) {
        let Family { angles, .. } = self.family;
        while !must_stop() {
            let mut wide: Vec<_> = pairs
                .iter_mut()
                .filter(|pair| self.family.distance(&pair.ends[0], &pair.ends[1]) > TOGETHER)
                .collect();
            let between = |[a, b]: &[Vec<f64>; 2], part: usize| {
                angles.reduce(
                    &(0..a.len())
                        .map(|k| {
                            a[k] + angles.difference(k, b[k], a[k]) * part as f64 / PARTS as f64
                        })
                        .collect::<Vec<_>>(),
                )
            };
            let states: Vec<_> = wide
                .iter()
                .flat_map(|pair| (1..PARTS).map(|part| between(&pair.ends, part)))
                .collect();
            // Far out, doubles may have nothing between the ends.
            if states
                .chunks(PARTS - 1)
                .zip(&wide)
                .all(|(own, pair)| own.iter().any(|state| pair.ends.contains(state)))
            {
                return;
            }
            let fates = self.census.fates(&states);
            for ((pair, states), fates) in wide
                .iter_mut()
                .zip(states.chunks(PARTS - 1))
                .zip(fates.chunks(PARTS - 1))
            {
                let kept = fates
                    .iter()
                    .take_while(|&&fate| fate == Some(pair.fates[0]))
                    .count();
                if let Some(last) = kept.checked_sub(1) {
                    pair.ends[0] = states[last].clone();
                }
                if let Some(first) = states.get(kept) {
                    (pair.ends[1], pair.fates[1]) =
                        (first.clone(), fates[kept].unwrap_or(pair.fates[1]));
                }
            }
        }
    }

    fn fates_beside(&self, orbit: &Found) -> BTreeSet<usize> {
        let (system, rng) = (self.census.system(), &mut Rng::with_seed(1));
        let point = self
            .family
            .angles
            .reduce(&orbit.unknowns[..self.family.dimension]);
        let probes: Vec<_> = (0..PROBES)
            .map(|_| system.nudged(&point, BESIDE, rng))
            .collect();
        self.census.fates(&probes).into_iter().flatten().collect()
    }

    /// One that the later half of a trail comes near, and that lies between two basins.
    fn closed_orbit(&self, trail: &[Vec<f64>]) -> Option<Found> {
        let (family, late) = (self.family, &trail[trail.len() / 2..]);
        let gap = |from: usize, steps: usize| family.distance(&late[from], &late[from + steps]);
        let best_start = |steps: usize| {
            (0..late.len().saturating_sub(steps))
                .min_by(|&a, &b| gap(a, steps).total_cmp(&gap(b, steps)))
        };
        let guesses: Vec<_> = if family.simplest_shape() == Shape::Rest {
            // The returns to the trail's end, from the latest.
            let to_end = |steps: usize| gap(late.len() - 1 - steps, steps);
            let returns = (2..late.len().saturating_sub(1))
                .filter(|&steps| to_end(steps) < to_end(steps - 1).min(to_end(steps + 1)));
            let cycles = returns
                .filter(|&steps| to_end(steps) < RETURN)
                .take(3)
                .map(|steps| (Shape::Cycle, late.len() - 1 - steps, steps));
            best_start(1)
                .map(|from| (Shape::Rest, from, 1))
                .into_iter()
                .chain(cycles)
                .collect()
        } else {
            let periods = (1..=LONGEST_PERIOD)
                .filter_map(|steps| Some((Shape::Periodic(steps), best_start(steps)?, steps)));
            periods
                .filter(|&(_, from, steps)| gap(from, steps) < RETURN)
                .collect()
        };
        guesses.into_iter().find_map(|(shape, from, steps)| {
            let orbit = family.orbit_near(
                shape,
                &late[from..from + steps],
                steps as f64 * self.step,
                &[],
            )?;
            (family.distance(&orbit.unknowns, &late[from]) < 2.0 * RETURN
                && self.fates_beside(&orbit).len() > 1)
                .then_some(orbit)
        })
    }
}

fn described(
    family: &Family,
    orbit: &Found,
    between: Vec<usize>,
    no_proof: Option<&str>,
) -> EdgeState {
    let shooting = Shooting::new(family, orbit.shape, &[]);
    let mut unknowns = orbit.unknowns.clone();
    // The enclosure then holds the first point as it is listed.
    unknowns.splice(
        ..family.dimension,
        family.angles.reduce(&orbit.unknowns[..family.dimension]),
    );
    let proof = no_proof.map_or_else(
        || {
            enclose_orbit(
                family,
                &Found {
                    shape: orbit.shape,
                    unknowns: unknowns.clone(),
                },
            )
        },
        Err,
    );
    let samples = shooting.samples(&unknowns).unwrap_or_default();
    let (kind, period, count) = match orbit.shape {
        Shape::Rest => ("point", None, 1),
        Shape::Periodic(period) => (
            if period == 1 { "point" } else { "cycle" },
            Some(Period::Steps(period)),
            period,
        ),
        Shape::Cycle => (
            "cycle",
            Some(Period::Time(shooting.time(&unknowns) * family.units.time)),
            samples.len(),
        ),
    };
    let mut points: Vec<_> = samples
        .iter()
        .step_by((samples.len() / count.max(1)).max(1))
        .map(|(point, _)| family.restored(point))
        .collect();
    let enclosure = proof
        .as_ref()
        .ok()
        .map(|found| family.units.restore_box::<Vec<Interval>>(&found.point));
    for (x, side) in points
        .iter_mut()
        .take(1)
        .flatten()
        .zip(enclosure.iter().flatten())
    {
        *x = if side.contains(0.0) {
            0.0
        } else {
            side.midpoint()
        };
    }
    EdgeState {
        kind: kind.to_owned(),
        proof: if proof.is_ok() {
            Proof::Unique
        } else {
            Proof::None
        },
        enclosure: enclosure.map(|sides| sides.into_iter().map(Interval::printable).collect()),
        reason: proof.err().map(str::to_owned),
        period,
        points,
        between,
    }
}
