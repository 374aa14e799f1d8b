//! Curves of folds, flips, Hopf and torus points in two parameters, with their cusps and Bogdanov–Takens points.
//!
//! A curve's equations are those of the orbit, and one test that vanishes at the bifurcation. The test's gradient matters
//! only along the surface of orbits, where two central differences give it.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::branch::LONGEST_STEP;
use super::diagram::Bifurcation;
use crate::report::{BifurcationKind, EndReason};
use crate::supervision::{announce, must_stop};
use crate::system::{
    Curve, FURTHEST, Family, Found, Linearization, Place, Shape, Shooting, generic_vector, moved,
};

const DIFFERENCE_STEP: f64 = 1e-6;
const MOST_POINTS: usize = 1000;
const MOST_CURVES: usize = 40;
/// Two points are one within this, in their fingerprints and their parameters.
const SAME: f64 = 1e-5;
/// A curve of cycles is given up once their period has grown by this factor.
const LONGEST_GROWTH: f64 = 20.0;

pub struct Locus {
    pub kind: BifurcationKind,
    pub shape: Shape,
    pub points: Vec<Vec<f64>>,
    pub ends: [(EndReason, Option<usize>); 2],
}

pub struct Loci<'a> {
    pub family: &'a Family,
    pub curves: Vec<Locus>,
    /// Each with its orbit and its curve.
    pub points: Vec<(BifurcationKind, Found, usize)>,
}

struct Critical<'a> {
    shooting: Shooting<'a>,
    kind: BifurcationKind,
}

impl Critical<'_> {
    fn values(&self, unknowns: &[f64]) -> Option<Vec<Complex64>> {
        Some(
            self.shooting
                .spectrum(unknowns)?
                .values
                .iter()
                .map(|&[re, im]| Complex64::new(re, im))
                .collect(),
        )
    }

    /// The eigenvalues less the one that marks a fold or a flip, from the smallest, and the sign of the product of all
    /// but the first two.
    fn offsets(&self, unknowns: &[f64]) -> Option<(Vec<Complex64>, f64)> {
        let critical = match (self.shooting.shape, self.kind) {
            (Shape::Rest, _) => 0.0,
            (_, BifurcationKind::Flip) => -1.0,
            _ => 1.0,
        };
        let mut offsets: Vec<_> = self
            .values(unknowns)?
            .into_iter()
            .map(|value| value - critical)
            .collect();
        offsets.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
        let rest = offsets
            .iter()
            .skip(2)
            .filter(|own| own.im == 0.0)
            .map(|own| own.re.signum())
            .product();
        Some((offsets, rest))
    }

    /// Of the pairs that are real or conjugate, the one nearest to a Hopf or torus point: how near, and the square of
    /// its imaginary part, which is negative if it is real.
    fn pair(&self, unknowns: &[f64]) -> Option<[f64; 2]> {
        let values = self.values(unknowns)?;
        let pairs = (0..values.len())
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .map(|(i, j)| (values[i], values[j]));
        let describe = |(a, b): (Complex64, Complex64)| {
            let miss = if self.shooting.shape == Shape::Rest {
                a + b
            } else {
                a * b - 1.0
            };
            (a.im + b.im == 0.0).then_some([miss.re, -0.25 * ((a - b) * (a - b)).re])
        };
        pairs
            .filter_map(describe)
            .min_by(|a, b| a[0].abs().total_cmp(&b[0].abs()))
    }

    fn oscillates(&self) -> bool {
        matches!(self.kind, BifurcationKind::Hopf | BifurcationKind::Torus)
    }

    /// It is smooth where two eigenvalues collide, as no single one is.
    fn test(&self, unknowns: &[f64]) -> Option<f64> {
        if self.oscillates() {
            return Some(self.pair(unknowns)?[0]);
        }
        let (offsets, rest) = self.offsets(unknowns)?;
        if offsets.is_empty() {
            return self.shooting.spectrum(unknowns)?.growths.first().copied();
        }
        let signed = |own: &Complex64| if own.im == 0.0 { own.re } else { own.norm() };
        Some(rest * offsets.iter().take(2).map(signed).product::<f64>())
    }

    /// It changes sign where the critical eigenvalue becomes double.
    fn doubling_test(&self, unknowns: &[f64]) -> Option<f64> {
        if self.oscillates() {
            return Some(self.pair(unknowns)?[1]);
        }
        let (offsets, rest) = self
            .offsets(unknowns)
            .filter(|(offsets, _)| offsets.len() > 1 && self.kind == BifurcationKind::Fold)?;
        Some(
            rest * if offsets[1].im == 0.0 || offsets[0].im != 0.0 {
                (offsets[0] + offsets[1]).re
            } else {
                offsets[1].norm()
            },
        )
    }

    /// How a tangent moves the two parameters, in their ranges.
    fn heading(&self, tangent: &[f64]) -> [f64; 2] {
        [0, 1]
            .map(|k| self.shooting.place_of(k))
            .map(|at| tangent[at] * self.weights()[at])
    }
}

impl Curve for Critical<'_> {
    fn at(&self, unknowns: &[f64]) -> Option<Linearization> {
        let (at, count) = (self.shooting.at(unknowns)?, unknowns.len());
        let borders = [2, 3].map(|seed| {
            generic_vector(count, seed).component_mul(&DVector::from_column_slice(self.weights()))
        });
        let square = DMatrix::from_fn(count, count, |i, j| {
            i.checked_sub(count - 2)
                .map_or_else(|| at.jacobian[(i, j)], |k| borders[k][j])
        });
        let factors = square.lu();
        let basis = factors.solve(&DMatrix::from_fn(count, 2, |i, k| {
            f64::from(i == count - 2 + k)
        }))?;
        let first = self.unit(basis.column(0).as_slice());
        let second = self.unit(&moved(
            basis.column(1).as_slice(),
            -self.dot(basis.column(1).as_slice(), &first),
            &first,
        ));
        // The test is taken at the nearest point of that surface, so that Newton's method still converges quickly.
        let mut back = factors
            .solve(&at.residual.push(0.0).push(0.0))?
            .as_slice()
            .to_vec();
        for direction in [&first, &second] {
            back = moved(&back, -self.dot(&back, direction), direction);
        }
        let unknowns = &moved(unknowns, -1.0, &back);
        let mut jacobian = at.jacobian.insert_row(count - 2, 0.0);
        for direction in [first, second] {
            let [ahead, behind] = [1.0, -1.0]
                .map(|sign| self.test(&moved(unknowns, sign * DIFFERENCE_STEP, &direction)));
            let slope = (ahead? - behind?) / (2.0 * DIFFERENCE_STEP);
            (0..count).for_each(|j| {
                jacobian[(count - 2, j)] += slope * direction[j] * self.weights()[j].powi(2)
            });
        }
        Some(Linearization::of(
            at.residual.push(self.test(unknowns)?),
            jacobian,
        ))
    }

    fn weights(&self) -> &[f64] {
        self.shooting.weights()
    }
}

impl<'a> Loci<'a> {
    pub fn new(family: &'a Family) -> Self {
        Self {
            family,
            curves: Vec::new(),
            points: Vec::new(),
        }
    }

    /// Follows the curve through a bifurcation that was found along this parameter, unless it is known.
    pub fn add(&mut self, seed: &Bifurcation, parameter: usize) -> Option<()> {
        let (Found { shape, unknowns }, kind) = (&seed.orbit, seed.kind);
        let curve = Critical {
            shooting: Shooting::new(self.family, *shape, &[]),
            kind,
        };
        let other = curve.shooting.place_of(1 - parameter);
        if kind == BifurcationKind::Branch
            || self.curves.len() >= MOST_CURVES
            || self.is_known(&curve, unknowns, other)
        {
            return None;
        }
        announce(format_args!("following curve {}", self.curves.len() + 1));
        let sideways: Vec<_> = (0..unknowns.len()).map(|k| f64::from(k == other)).collect();
        let mut first = curve.oriented(unknowns.clone(), &sideways)?;
        let (ahead, last_end) = self.walk(&curve, &first);
        first.tangent.iter_mut().for_each(|x| *x = -*x);
        let (behind, first_end) = if last_end.0 == EndReason::Closes {
            (Vec::new(), last_end)
        } else {
            self.walk(&curve, &first)
        };
        let points: Vec<_> = behind
            .into_iter()
            .rev()
            .chain([first.unknowns])
            .chain(ahead)
            .collect();
        self.curves.extend((points.len() > 1).then_some(Locus {
            kind,
            shape: *shape,
            points,
            ends: [first_end, last_end],
        }));
        Some(())
    }

    fn are_one(shooting: &Shooting, a: &[f64], b: &[f64]) -> bool {
        let facts = |own: &[f64]| {
            Some([&shooting.fingerprint(own)?[..], shooting.parameters(own)].concat())
        };
        let tolerance = if shooting.shape == Shape::Cycle {
            100.0 * SAME
        } else {
            SAME
        };
        facts(a)
            .zip(facts(b))
            .is_some_and(|(a, b)| a.iter().zip(b).all(|(a, b)| (a - b).abs() < tolerance))
    }

    /// Where the unknown at `index` has this value, if that is between two neighbours.
    fn crossing(curve: &Critical, ends: [&[f64]; 2], index: usize, value: f64) -> Option<Vec<f64>> {
        ((ends[0][index] - value) * (ends[1][index] - value) <= 0.0).then(|| {
            curve.locate(ends.map(|end| (end.to_vec(), end[index] - value)), |own| {
                Some(own[index] - value)
            })
        })
    }

    fn is_known(&self, curve: &Critical, unknowns: &[f64], index: usize) -> bool {
        let alike = self
            .curves
            .iter()
            .filter(|locus| (locus.kind, locus.shape) == (curve.kind, curve.shooting.shape));
        let mut crossings = alike
            .flat_map(|locus| locus.points.windows(2))
            .filter_map(|pair| Self::crossing(curve, [&pair[0], &pair[1]], index, unknowns[index]));
        crossings.any(|own| Self::are_one(&curve.shooting, &own, unknowns))
    }

    /// Keeps a point of the curve that is being followed, and returns its index.
    fn keep(&mut self, kind: BifurcationKind, shooting: &Shooting, unknowns: &[f64]) -> usize {
        let is_the_same = |(own, orbit, _): &(BifurcationKind, Found, usize)| {
            (*own, orbit.shape) == (kind, shooting.shape)
                && Self::are_one(shooting, &orbit.unknowns, unknowns)
        };
        self.points.iter().position(is_the_same).unwrap_or_else(|| {
            self.points.push((
                kind,
                Found {
                    shape: shooting.shape,
                    unknowns: unknowns.to_vec(),
                },
                self.curves.len(),
            ));
            self.points.len() - 1
        })
    }

    fn walk(
        &mut self,
        curve: &Critical,
        first: &Place,
    ) -> (Vec<Vec<f64>>, (EndReason, Option<usize>)) {
        let (shooting, mut points, mut last, mut stride) = (
            &curve.shooting,
            Vec::new(),
            first.clone(),
            0.1 * LONGEST_STEP,
        );
        let spread = |own: &[f64], shift: usize| shooting.length(&shooting.offsets(own, shift));
        let reason = loop {
            stride = stride.min(LONGEST_STEP * shooting.extent(&last.unknowns).max(1.0));
            let Some(mut next) = curve.next(&last, &mut stride) else {
                break EndReason::Stalls;
            };
            let mut is_outside = false;
            for (k, [low, high]) in self.family.ranges.iter().enumerate() {
                let (index, value) = (shooting.place_of(k), next.unknowns[shooting.place_of(k)]);
                if !(low..=high).contains(&&value) {
                    let end = Self::crossing(
                        curve,
                        [&last.unknowns, &next.unknowns],
                        index,
                        value.clamp(*low, *high),
                    );
                    (next.unknowns, is_outside) = (end.unwrap_or(last.unknowns.clone()), true);
                }
            }
            if let Some(double) = self.special_points(curve, &last, &next, &mut points) {
                return (points, (EndReason::Bifurcation, double));
            }
            let detour = curve.separation(&last.unknowns, &first.unknowns)
                + curve.separation(&next.unknowns, &first.unknowns);
            let has_shrunk = |&shift: &usize| {
                let offsets = [&last, &next].map(|own| shooting.offsets(&own.unknowns, shift));
                shooting.dot(&offsets[0], &offsets[1]) < 0.0
                    || spread(&next.unknowns, shift) < 0.02 * spread(&first.unknowns, shift)
            };
            let reasons = [
                (is_outside, EndReason::Range),
                (
                    points.len() > 3
                        && detour < 1.01 * curve.separation(&last.unknowns, &next.unknowns),
                    EndReason::Closes,
                ),
                (
                    shooting.shifts().iter().any(has_shrunk),
                    EndReason::Bifurcation,
                ),
                (
                    shooting.extent(&next.unknowns) > FURTHEST,
                    EndReason::Unbounded,
                ),
                (
                    shooting.time(&next.unknowns) > LONGEST_GROWTH * shooting.time(&first.unknowns),
                    EndReason::LongPeriod,
                ),
                (
                    points.len() > MOST_POINTS || must_stop(),
                    EndReason::TooLong,
                ),
            ];
            points.push(next.unknowns.clone());
            last = next;
            if let Some((_, reason)) = reasons.into_iter().find(|&(holds, _)| holds) {
                break reason;
            }
        };
        (points, (reason, None))
    }

    /// Adds any cusp or double eigenvalue within a step to the `points`. A curve of oscillations ends at the latter,
    /// and this then gives the Bogdanov–Takens point, if it is one.
    fn special_points(
        &mut self,
        curve: &Critical,
        from: &Place,
        to: &Place,
        points: &mut Vec<Vec<f64>>,
    ) -> Option<Option<usize>> {
        let zero_of = |test: &dyn Fn(&[f64]) -> Option<f64>| {
            let (before, after) = (test(&from.unknowns)?, test(&to.unknowns)?);
            (before * after < 0.0).then(|| {
                curve.locate(
                    [
                        (from.unknowns.clone(), before),
                        (to.unknowns.clone(), after),
                    ],
                    test,
                )
            })
        };
        // At a cusp the curve turns right back in the plane of the parameters.
        let [a, b] = curve.heading(&from.tangent);
        let onward =
            |tangent: &[f64]| a * curve.heading(tangent)[0] + b * curve.heading(tangent)[1];
        if curve.kind == BifurcationKind::Fold && onward(&to.tangent) < 0.0 {
            let tangent = |own: &[f64]| Some(curve.oriented(own.to_vec(), &from.tangent)?.tangent);
            let stands_still = |own: &Vec<f64>| {
                tangent(own).is_some_and(|tangent| {
                    curve.heading(&tangent).iter().all(|part| part.abs() < SAME)
                })
            };
            if let Some(cusp) = zero_of(&|own| Some(onward(&tangent(own)?))).filter(stands_still) {
                self.keep(BifurcationKind::Cusp, &curve.shooting, &cusp);
                points.push(cusp);
            }
        }
        let double = zero_of(&|own| curve.doubling_test(own))?;
        // The multipliers of a torus may meet at −1 too, and a test may change its sign by a jump.
        let as_a_fold = Critical {
            shooting: curve.shooting.clone(),
            kind: BifurcationKind::Fold,
        };
        let (offsets, _) = as_a_fold.offsets(&double)?;
        let size = as_a_fold
            .shooting
            .monodromy(&as_a_fold.shooting.locals(&double)?)
            .amax();
        let index = (offsets[1].norm() < 1e-4 * size)
            .then(|| self.keep(BifurcationKind::BogdanovTakens, &curve.shooting, &double));
        points.push(double);
        curve.oscillates().then_some(index)
    }
}
