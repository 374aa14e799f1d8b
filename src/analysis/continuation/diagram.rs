//! All the branches along one parameter that are joined to some seeds, each once.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::branch::{LONGEST_STEP, Station, Stop, Walk};
use super::offspring::{Birth, births};
use crate::report::{BifurcationKind, EndReason};
use crate::supervision::{announce, must_stop};
use crate::system::{Curve, Family, Found, Shape, Shooting, moved};

const MOST_BRANCHES: usize = 100;
/// Two bifurcations of a kind are one within this, in their parameter and their fingerprints.
const SAME: f64 = 1e-4;
/// An orbit that shrinks onto another meets it within this, in sizes and in the parameter's range.
const NEARBY: f64 = 0.05;

pub struct Branch {
    pub shape: Shape,
    pub stations: Vec<Station>,
    /// At its first station and at its last, each perhaps with the bifurcation there.
    pub ends: [(EndReason, Option<usize>); 2],
    /// The bifurcation at each station that has one.
    pub marks: Vec<Option<usize>>,
    /// How many doublings have led to it.
    doublings: u32,
}

pub struct Bifurcation {
    pub kind: BifurcationKind,
    /// The orbit that bifurcates, and its branch.
    pub orbit: Found,
    pub branch: usize,
    /// The eigenvalue that crosses.
    pub value: [f64; 2],
    /// If an orbit of a higher period leaves here at a resonance, that period.
    pub resonance: Option<usize>,
    /// Whether a branch of another shape is known to end here.
    is_met: bool,
}

/// A branch that has been followed from a bifurcation, and is not yet kept.
struct Born {
    parent: usize,
    doublings: u32,
    /// Its first orbit beyond the bifurcation.
    first: Found,
    stations: Vec<Station>,
    stop: Stop,
}

pub struct Diagram<'a> {
    pub family: &'a Family,
    pub branches: Vec<Branch>,
    pub bifurcations: Vec<Bifurcation>,
    /// Whether some were left out, since there were too many.
    pub is_full: bool,
    parameter: usize,
    held: Vec<(usize, f64)>,
    most_doublings: u32,
    /// Each with the station of its bifurcation.
    unswitched: Vec<(usize, Station)>,
}

impl<'a> Diagram<'a> {
    /// `held` has the value of any other parameter.
    pub fn new(
        family: &'a Family,
        parameter: usize,
        held: &[(usize, f64)],
        most_doublings: u32,
    ) -> Self {
        Self {
            family,
            branches: Vec::new(),
            bifurcations: Vec::new(),
            is_full: false,
            parameter,
            held: held.to_vec(),
            most_doublings,
            unswitched: Vec::new(),
        }
    }

    fn shooting(&self, shape: Shape) -> Shooting<'a> {
        Shooting::new(self.family, shape, &self.held)
    }

    /// The simplest come first, so that most others are reached from the bifurcations at which they are born.
    pub fn grow_from(&mut self, mut seeds: Vec<Found>) {
        let time = |seed: &Found| self.shooting(seed.shape).time(&seed.unknowns);
        seeds.sort_by(|a, b| time(a).total_cmp(&time(b)));
        for seed in seeds {
            self.add_seed(&seed);
            while !self.unswitched.is_empty() {
                let parents = std::mem::take(&mut self.unswitched);
                let born: Vec<_> = parents
                    .par_iter()
                    .flat_map(|(index, station)| self.switch(*index, station))
                    .collect();
                born.into_iter().for_each(|own| self.adopt(own));
            }
        }
    }

    fn has_room(&mut self) -> bool {
        self.is_full |= self.branches.len() >= MOST_BRANCHES;
        !self.is_full && !must_stop()
    }

    /// The branch that an orbit lies on, and the station before it.
    pub fn find(&self, orbit: &Found) -> Option<(usize, usize)> {
        let shooting = &self.shooting(orbit.shape);
        let (walk, print) = (
            Walk {
                shooting,
                parameter: self.parameter,
            },
            shooting.fingerprint(&orbit.unknowns)?,
        );
        let holds = |pair: &[Station]| {
            let (ends, value) = (
                [0, 1].map(|k| &pair[k].place.unknowns[..]),
                walk.value(&orbit.unknowns),
            );
            // The end of a range is found only to within rounding.
            (walk.value(ends[0]) - value) * (walk.value(ends[1]) - value)
                <= 1e-13 * (walk.value(ends[0]) - walk.value(ends[1])).abs()
                && shooting
                    .fingerprint(&walk.at_value(ends, value))
                    .is_some_and(|own| shooting.are_alike(&own, &print))
        };
        let alike = self
            .branches
            .iter()
            .enumerate()
            .filter(|(_, branch)| branch.shape == orbit.shape);
        alike
            .into_iter()
            .find_map(|(index, branch)| Some((index, branch.stations.windows(2).position(holds)?)))
    }

    /// Follows the branch through an orbit both ways, unless it is known.
    fn add_seed(&mut self, seed: &Found) -> Option<()> {
        let shooting = &self.shooting(seed.shape);
        let (walk, [low, high]) = (
            Walk {
                shooting,
                parameter: self.parameter,
            },
            self.family.ranges[self.parameter],
        );
        if !(low..=high).contains(&walk.value(&seed.unknowns))
            || self.find(seed).is_some()
            || !self.has_room()
        {
            return None;
        }
        let rising: Vec<_> = (0..seed.unknowns.len())
            .map(|k| f64::from(k == shooting.place_of(self.parameter)))
            .collect();
        let first = walk.station(shooting.oriented(seed.unknowns.clone(), &rising)?)?;
        let mut reversed = first.clone();
        reversed.place.tangent.iter_mut().for_each(|x| *x = -*x);
        let from = |station: &Station| walk.from(station, 0.1 * LONGEST_STEP, &seed.unknowns);
        let ((ahead, last_stop), other_way) = rayon::join(|| from(&first), || from(&reversed));
        let (behind, first_stop) = match last_stop {
            Stop::For(EndReason::Closes) => (Vec::new(), Stop::For(EndReason::Closes)),
            _ => other_way,
        };
        // It is no isolated orbit, or sits right on a bifurcation.
        if ahead.is_empty() && behind.is_empty() {
            return None;
        }
        let doublings = if let Shape::Periodic(period) = seed.shape {
            period.trailing_zeros()
        } else {
            0
        };
        let index = self.add(
            seed.shape,
            behind
                .into_iter()
                .rev()
                .chain([first])
                .chain(ahead)
                .collect(),
            doublings,
        );
        self.branches[index].ends = [
            self.end(index, 0, first_stop),
            self.end(index, 1, last_stop),
        ];
        Some(())
    }

    /// Follows the branches that are born at a bifurcation.
    fn switch(&self, parent: usize, station: &Station) -> Vec<Born> {
        let Bifurcation {
            kind,
            branch,
            is_met,
            ..
        } = self.bifurcations[parent];
        let Branch {
            shape, doublings, ..
        } = self.branches[branch];
        let doublings = doublings + u32::from(kind == BifurcationKind::Flip);
        if is_met
            || self.is_full
            || kind == BifurcationKind::Flip && doublings > self.most_doublings
        {
            return Vec::new();
        }
        let follow = |birth: &Birth| {
            let shooting = &self.shooting(birth.shape);
            let (walk, (place, step)) = (
                Walk {
                    shooting,
                    parameter: self.parameter,
                },
                birth.first_place(shooting)?,
            );
            let (first, [low, high]) = (
                Found {
                    shape: birth.shape,
                    unknowns: place.unknowns.clone(),
                },
                self.family.ranges[self.parameter],
            );
            if self.find(&first).is_some() || !(low..=high).contains(&walk.value(&place.unknowns)) {
                return None;
            }
            let station = walk.station(place)?;
            let (rest, stop) = walk.from(&station, step, &birth.unknowns);
            let mut origin = station.clone();
            origin.place.unknowns = birth.unknowns.clone();
            Some(Born {
                parent,
                doublings,
                first,
                stations: [origin, station].into_iter().chain(rest).collect(),
                stop,
            })
        };
        births(&self.shooting(shape), station)
            .par_iter()
            .filter_map(follow)
            .collect()
    }

    /// Unless another has been followed to the same place meanwhile.
    fn adopt(
        &mut self,
        Born {
            parent,
            doublings,
            first,
            stations,
            stop,
        }: Born,
    ) {
        if !self.bifurcations[parent].is_met && self.find(&first).is_none() && self.has_room() {
            let index = self.add(first.shape, stations, doublings);
            self.branches[index].marks[0] = Some(parent);
            self.branches[index].ends = [
                (EndReason::Bifurcation, Some(parent)),
                self.end(index, 1, stop),
            ];
        }
    }

    /// Keeps a branch, and those of its bifurcations that are new.
    fn add(&mut self, shape: Shape, stations: Vec<Station>, doublings: u32) -> usize {
        let (index, shooting) = (self.branches.len(), self.shooting(shape));
        announce(format_args!("following branch {}", index + 1));
        let mut mark = |station: &Station| {
            let ((kind, value), unknowns) = (station.event?, &station.place.unknowns);
            let is_the_same = |other: &Bifurcation| {
                let prints = || {
                    Some([
                        shooting.fingerprint(unknowns)?,
                        shooting.fingerprint(&other.orbit.unknowns)?,
                    ])
                };
                (kind, other.kind, other.orbit.shape) == (BifurcationKind::Branch, kind, shape)
                    && self.parameter_gap(&other.orbit, shape, unknowns) < 0.01 * SAME
                    && prints().is_some_and(|[a, b]| {
                        a.iter().zip(b).all(|(a, b)| (a - b).abs() < 10.0 * SAME)
                    })
            };
            self.bifurcations.iter().position(is_the_same).or_else(|| {
                let orbit = Found {
                    shape,
                    unknowns: unknowns.clone(),
                };
                self.unswitched
                    .push((self.bifurcations.len(), station.clone()));
                self.bifurcations.push(Bifurcation {
                    kind,
                    orbit,
                    branch: index,
                    value,
                    resonance: None,
                    is_met: false,
                });
                Some(self.bifurcations.len() - 1)
            })
        };
        let marks = stations.iter().map(&mut mark).collect();
        self.branches.push(Branch {
            shape,
            stations,
            marks,
            doublings,
            ends: [(EndReason::Stalls, None); 2],
        });
        index
    }

    /// As a share of the range.
    fn parameter_gap(&self, orbit: &Found, shape: Shape, unknowns: &[f64]) -> f64 {
        let [low, high] = self.family.ranges[self.parameter];
        let value = |shape: Shape, unknowns: &[f64]| {
            self.shooting(shape).parameters(unknowns)[self.parameter]
        };
        (value(orbit.shape, &orbit.unknowns) - value(shape, unknowns)).abs() / (high - low)
    }

    /// Why a branch ends on one side. One that shrinks onto a simpler orbit meets a bifurcation of that orbit's branch.
    fn end(&mut self, branch: usize, side: usize, stop: Stop) -> (EndReason, Option<usize>) {
        let shift = match stop {
            Stop::For(reason) => return (reason, None),
            Stop::Shrinks(shift) => shift,
        };
        let Branch {
            shape,
            ref stations,
            ..
        } = self.branches[branch];
        let (shooting, last) = (
            self.shooting(shape),
            stations[side * (stations.len() - 1)].place.unknowns.clone(),
        );
        let Some(simpler) = shooting.simplified(&last, shift) else {
            return (EndReason::Bifurcation, None);
        };
        self.add_seed(&simpler);
        let met = self.find(&simpler).and_then(|(parent, station)| {
            let kind = match (shape, shooting.nodes / shift) {
                (Shape::Cycle, 3..) => BifurcationKind::Hopf,
                (_, 2) => BifurcationKind::Flip,
                (_, order) => return self.resonance(parent, station, order),
            };
            let marks = self.branches[parent]
                .marks
                .iter()
                .enumerate()
                .filter_map(|(at, mark)| Some((at, (*mark)?)));
            let nearest = marks
                .filter(|&(_, own)| self.bifurcations[own].kind == kind)
                .min_by_key(|&(at, _)| at.abs_diff(station))?;
            Some(nearest.1).filter(|&own| {
                self.parameter_gap(&self.bifurcations[own].orbit, shape, &last) < NEARBY
            })
        });
        met.into_iter()
            .for_each(|own| self.bifurcations[own].is_met = true);
        (EndReason::Bifurcation, met)
    }

    /// The point near a station of the parent at which a multiplier is a root of unity of this order.
    fn resonance(&mut self, parent: usize, station: usize, order: usize) -> Option<usize> {
        let Branch {
            shape: shape @ Shape::Periodic(period),
            ref stations,
            ..
        } = self.branches[parent]
        else {
            return None;
        };
        let shooting = self.shooting(shape);
        let miss = |values: &[[f64; 2]]| {
            let turns = values
                .iter()
                .filter(|[_, im]| *im > 0.0)
                .map(|[re, im]| order as f64 * im.atan2(*re) / TAU);
            turns
                .map(|turns| turns - turns.round())
                .min_by(|a, b| a.abs().total_cmp(&b.abs()))
        };
        let ends = |at: usize| {
            Some([
                (
                    stations[at].place.unknowns.clone(),
                    miss(&stations[at].spectrum.values)?,
                ),
                (
                    stations[at + 1].place.unknowns.clone(),
                    miss(&stations[at + 1].spectrum.values)?,
                ),
            ])
        };
        let near = station.saturating_sub(2)..(station + 3).min(stations.len() - 1);
        let ends = near
            .filter_map(ends)
            .find(|[a, b]| a.1 * b.1 <= 0.0 && (a.1 - b.1).abs() < 0.5)?;
        let unknowns = shooting.locate(ends, |own| miss(&shooting.spectrum(own)?.values));
        let is_the_same = |other: &Bifurcation| {
            other.resonance == Some(period * order)
                && other.branch == parent
                && shooting.length(&moved(&other.orbit.unknowns, -1.0, &unknowns)) < SAME
        };
        self.bifurcations.iter().position(is_the_same).or_else(|| {
            let (orbit, resonance) = (Found { shape, unknowns }, Some(period * order));
            self.bifurcations.push(Bifurcation {
                kind: BifurcationKind::Branch,
                orbit,
                branch: parent,
                value: [0.0; 2],
                resonance,
                is_met: true,
            });
            Some(self.bifurcations.len() - 1)
        })
    }
}
