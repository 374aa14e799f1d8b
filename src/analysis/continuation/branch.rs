//! Follows one branch one way, and locates each place where its stability changes.
//!
//! A bifurcation shows as a change in the number of unstable eigenvalues. It is then the zero of the growth of the
//! eigenvalue that crosses, and that eigenvalue tells its kind. So a neutral saddle is never taken for a Hopf point.

use crate::report::{BifurcationKind, EndReason};
use crate::supervision::must_stop;
use crate::system::{Curve, FURTHEST, Place, Shape, Shooting, Spectrum, moved};

/// Lengths are in sizes and in the parameter's range.
pub const LONGEST_STEP: f64 = 0.02;
const MOST_POINTS: usize = 3000;
/// A step that holds several changes is cut down to this before they are taken to coincide.
const CROWDED: f64 = 1e-5;
/// An eigenvalue with a smaller imaginary part, beside the largest or 1, is real.
const REAL: f64 = 1e-4;
/// An orbit has shrunk onto a simpler one at this share of its greatest distance from that.
const SHRUNK: f64 = 0.03;
/// A cycle's period grows without bound once a step along it moves the parameter less than this share, or once it
/// has grown by the second.
const STANDSTILL: f64 = 1e-7;
const LONGEST_GROWTH: f64 = 100.0;

/// A computed point of a branch.
#[derive(Clone)]
pub struct Station {
    pub place: Place,
    pub spectrum: Spectrum,
    /// If it bifurcates: how, and the eigenvalue that crosses.
    pub event: Option<(BifurcationKind, [f64; 2])>,
}

/// Why a walk has ended.
pub enum Stop {
    For(EndReason),
    /// It is shrinking onto an orbit that this shift of its nodes leaves alone.
    Shrinks(usize),
}

pub struct Walk<'a> {
    pub shooting: &'a Shooting<'a>,
    /// The parameter that varies.
    pub parameter: usize,
}

impl Walk<'_> {
    pub fn station(&self, place: Place) -> Option<Station> {
        Some(Station {
            spectrum: self.shooting.spectrum(&place.unknowns)?,
            place,
            event: None,
        })
    }

    pub fn value(&self, unknowns: &[f64]) -> f64 {
        unknowns[self.shooting.place_of(self.parameter)]
    }

    /// The zero between two neighbours at which the parameter has this value.
    pub fn at_value(&self, ends: [&[f64]; 2], value: f64) -> Vec<f64> {
        let offset = |unknowns: &[f64]| self.value(unknowns) - value;
        self.shooting
            .locate(ends.map(|end| (end.to_vec(), offset(end))), |own| {
                Some(offset(own))
            })
    }

    /// The stations after `first`, along its tangent. It has closed if it comes back to `home`.
    pub fn from(&self, first: &Station, mut stride: f64, home: &[f64]) -> (Vec<Station>, Stop) {
        let (shooting, range) = (self.shooting, self.shooting.family.ranges[self.parameter]);
        let (mut stations, mut last) = (Vec::new(), first.clone());
        let mut spreads: Vec<_> = shooting
            .shifts()
            .into_iter()
            .map(|shift| (shift, 0.0))
            .collect();
        let (least_time, mut standstills) = (shooting.time(&first.place.unknowns), 0);
        let reason = loop {
            stride = stride.min(LONGEST_STEP * shooting.extent(&last.place.unknowns).max(1.0));
            if let Some(shift) = self.shrinks(&last.place, &mut spreads, &mut stride) {
                return (stations, Stop::Shrinks(shift));
            }
            let Some((mut next, is_outside)) = self.step(&last, &mut stride, range) else {
                break EndReason::Stalls;
            };
            let has_closed = stations.len() > 3 && self.passes(home, &last.place, &next.place);
            if has_closed {
                next.place.unknowns = home.to_vec();
            } else {
                stations.extend(self.events(&last, &next));
            }
            standstills = if self.only_slows_down(&next.place) {
                standstills + 1
            } else {
                0
            };
            stations.push(next.clone());
            last = next;
            let unknowns = &last.place.unknowns;
            let reasons = [
                (has_closed, EndReason::Closes),
                (is_outside, EndReason::Range),
                (shooting.extent(unknowns) > FURTHEST, EndReason::Unbounded),
                (standstills > 2, EndReason::Homoclinic),
                (
                    shooting.time(unknowns) > LONGEST_GROWTH * least_time,
                    EndReason::LongPeriod,
                ),
                (
                    stations.len() > MOST_POINTS || must_stop(),
                    EndReason::TooLong,
                ),
            ];
            if let Some((_, reason)) = reasons.into_iter().find(|&(holds, _)| holds) {
                break reason;
            }
        };
        (stations, Stop::For(reason))
    }

    /// The next station, and whether the end of the range has cut the step short.
    fn step(
        &self,
        from: &Station,
        stride: &mut f64,
        [low, high]: [f64; 2],
    ) -> Option<(Station, bool)> {
        loop {
            let mut place = self.shooting.next(&from.place, stride)?;
            let (value, length) = (
                self.value(&place.unknowns),
                self.shooting
                    .separation(&place.unknowns, &from.place.unknowns),
            );
            if !(low..=high).contains(&value) {
                place.unknowns = self.at_value(
                    [&from.place.unknowns, &place.unknowns],
                    value.clamp(low, high),
                );
                place.unknowns[self.shooting.place_of(self.parameter)] = value.clamp(low, high);
            }
            let next = self.station(place)?;
            let crossing = crossing(&from.spectrum, &next.spectrum);
            let is_a_pair = crossing.len() == 2
                && next.spectrum.values[crossing.start][1] != 0.0
                && from.spectrum.values[crossing.start][1] != 0.0;
            // A fold must change the count by one.
            let is_plain = if self.turns(from, &next) {
                crossing.len() == 1
            } else {
                crossing.len() <= 1 || is_a_pair
            };
            if is_plain || length < CROWDED || crossing.is_empty() && length < 100.0 * CROWDED {
                return Some((next, !(low..=high).contains(&value)));
            }
            *stride = 0.4 * length;
        }
    }

    /// The share of a step's length that the parameter has.
    fn slope(&self, place: &Place) -> f64 {
        self.value(&place.tangent) * self.shooting.weights()[self.shooting.place_of(self.parameter)]
    }

    /// Whether the parameter turns back between two stations, beyond rounding.
    fn turns(&self, from: &Station, to: &Station) -> bool {
        let [before, after] = [from, to].map(|own| self.slope(&own.place));
        before * after < 0.0 && (before - after).abs() > STANDSTILL
    }

    /// The bifurcations between two neighbours, in order.
    fn events(&self, from: &Station, to: &Station) -> Vec<Station> {
        let (shooting, turns) = (self.shooting, self.turns(from, to));
        let chord = shooting.unit(&moved(&to.place.unknowns, -1.0, &from.place.unknowns));
        let locate = |value: &dyn Fn(&[f64]) -> Option<f64>, ends: [f64; 2]| {
            let ends = [
                (from.place.unknowns.clone(), ends[0]),
                (to.place.unknowns.clone(), ends[1]),
            ];
            self.station(Place {
                unknowns: shooting.locate(ends, value),
                tangent: chord.clone(),
            })
        };
        let crossing = crossing(&from.spectrum, &to.spectrum);
        if crossing.is_empty() {
            // On the arm of a pitchfork an eigenvalue only touches the edge of stability.
            let slope =
                |own: &[f64]| Some(self.value(&shooting.oriented(own.to_vec(), &chord)?.tangent));
            let found = turns
                .then(|| locate(&slope, [from, to].map(|own| self.value(&own.place.tangent))))
                .flatten();
            return Vec::from_iter(found.map(|own| Station {
                event: Some((BifurcationKind::Branch, [0.0; 2])),
                ..own
            }));
        }
        // In a canard explosion the parameter turns by less than rounding.
        let stands_still = shooting.shape == Shape::Cycle
            && [from, to]
                .iter()
                .all(|own| self.slope(&own.place).abs() < CROWDED);
        let mut found: Vec<Station> = Vec::new();
        for index in crossing.clone() {
            // Where a system conserves area, a growth is 0 all along its stable side.
            let is_neutral =
                |own: &Station| own.spectrum.growths[index].abs() <= own.spectrum.neutral;
            let offset = [from, to]
                .into_iter()
                .find(|own| is_neutral(own))
                .map_or(0.0, |own| own.spectrum.neutral);
            let growth = |own: &[f64]| Some(shooting.spectrum(own)?.growths[index] - offset);
            let is_new = |own: &Station| {
                found.iter().all(|other| {
                    shooting.separation(&other.place.unknowns, &own.place.unknowns) > 0.1 * CROWDED
                })
            };
            let own = locate(
                &growth,
                [from, to].map(|own| own.spectrum.growths[index] - offset),
            )
            .filter(is_new);
            found.extend(own.map(|own| Station {
                event: Some(self.kind(
                    &own.spectrum,
                    index,
                    crossing.len() > 1,
                    turns || stands_still,
                )),
                ..own
            }));
        }
        found.sort_by(|a, b| {
            shooting
                .dot(&moved(&a.place.unknowns, -1.0, &b.place.unknowns), &chord)
                .total_cmp(&0.0)
        });
        found
    }

    fn kind(
        &self,
        spectrum: &Spectrum,
        index: usize,
        is_a_pair: bool,
        turns: bool,
    ) -> (BifurcationKind, [f64; 2]) {
        let value @ [re, im] = spectrum.values.get(index).copied().unwrap_or_default();
        let largest = spectrum
            .values
            .iter()
            .map(|[re, im]| re.hypot(*im))
            .fold(0.0, f64::max);
        let kind = match self.shooting.shape {
            // A stiff system has slow oscillations too.
            Shape::Rest if im.abs() > REAL * REAL * largest && im.abs() > 100.0 * re.abs() => {
                BifurcationKind::Hopf
            }
            Shape::Periodic(_) | Shape::Cycle
                if is_a_pair && im.abs() > 100.0 * REAL * REAL.sqrt() =>
            {
                BifurcationKind::Torus
            }
            Shape::Periodic(_) | Shape::Cycle if re < 0.0 => BifurcationKind::Flip,
            _ if turns => BifurcationKind::Fold,
            _ => BifurcationKind::Branch,
        };
        (kind, value)
    }

    /// The shift under which the orbit has all but become a simpler one. Before that, it keeps the stride from passing
    /// through that one. `spreads` has the most that each shift has changed so far.
    fn shrinks(
        &self,
        place: &Place,
        spreads: &mut [(usize, f64)],
        stride: &mut f64,
    ) -> Option<usize> {
        let shooting = self.shooting;
        for (shift, widest) in spreads {
            let (offsets, rates) = (
                shooting.offsets(&place.unknowns, *shift),
                shooting.offsets(
                    &place.tangent.iter().map(|x| 1e-6 * x).collect::<Vec<_>>(),
                    *shift,
                ),
            );
            let spread = shooting.length(&offsets);
            let approach = -1e6 * shooting.dot(&offsets, &rates) / spread;
            *widest = spread.max(*widest);
            if approach > 0.0 && spread < SHRUNK * *widest {
                return Some(*shift);
            } else if approach > 0.0 {
                *stride = stride.min(0.6 * spread / approach);
            }
        }
        None
    }

    /// Whether a step passes through this point, or through the same orbit with its nodes elsewhere.
    fn passes(&self, point: &[f64], from: &Place, to: &Place) -> bool {
        let (shooting, value) = (self.shooting, self.value(point));
        let [first, second, whole] = [
            (point, &from.unknowns),
            (point, &to.unknowns),
            (&from.unknowns[..], &to.unknowns),
        ]
        .map(|(a, b)| shooting.separation(a, b));
        let is_between =
            (self.value(&from.unknowns) - value) * (self.value(&to.unknowns) - value) < 0.0;
        let is_alike = || {
            let prints = [
                &self.at_value([&from.unknowns, &to.unknowns], value)[..],
                point,
            ]
            .map(|own| shooting.fingerprint(own));
            matches!(prints, [Some(a), Some(b)] if shooting.are_alike(&a, &b))
        };
        if is_between {
            is_alike()
        } else {
            first + second < 1.01 * whole
        }
    }

    /// Whether a cycle only takes longer, as it does beside a homoclinic orbit. So does a canard, but it passes no saddle.
    fn only_slows_down(&self, place: &Place) -> bool {
        let (shooting, family) = (self.shooting, self.shooting.family);
        let of_time = |at: usize| place.tangent[at] * shooting.weights()[at];
        let is_beside_a_saddle = |point: &[f64]| {
            let rest = family.orbit_near(
                Shape::Rest,
                &[point.to_vec()],
                0.0,
                shooting.parameters(&place.unknowns),
            );
            let spectrum = rest
                .filter(|rest| family.distance(&rest.unknowns, point) < LONGEST_STEP)
                .and_then(|rest| Shooting::new(family, Shape::Rest, &[]).spectrum(&rest.unknowns));
            spectrum.is_some_and(|own| (1..family.dimension).contains(&own.unstable()))
        };
        let slowing =
            (shooting.shape == Shape::Cycle).then(|| of_time(shooting.nodes * family.dimension));
        slowing.is_some_and(|rate| rate > 0.05 && self.slope(place).abs() < STANDSTILL * rate)
            && shooting.points(&place.unknowns).any(is_beside_a_saddle)
    }
}

/// The indices of the growths that differ in sign between two spectra.
fn crossing(a: &Spectrum, b: &Spectrum) -> std::ops::Range<usize> {
    a.unstable().min(b.unstable())..a.unstable().max(b.unstable())
}
