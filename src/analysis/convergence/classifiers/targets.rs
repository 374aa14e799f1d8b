//! The stopping test against many solutions, at a cost that hardly grows with their number.
//!
//! Space is cut into cells as wide as the tolerance. A tape hashes the cell of each iterate, and a
//! table says which solution, if any, is worth measuring the distance to.

use super::cores::Cores;
use crate::basin::{AlertTable, Alike, LaneSet, lanes_signalling, lanes_where};
use crate::formula::{Expr, INTEGER_BITS, Primitive, Vector};
use crate::method::{ABREAST, Failure, Lanes, Stepper};
use crate::model::Norm;
use crate::solve::{Candidate, Proof, Rank, Region, Solution, SortedPoints};
use crate::system::Angles;

/// What the table says of a signal: nothing, `SEVERAL`, or one more than a solution's index.
type Entry = u16;
const SEVERAL: Entry = Entry::MAX;

/// One for each coordinate that is hashed; further coordinates are not.
const MULTIPLIERS: [u64; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
/// If a solution's tolerance spans more cells than this, every iterate is measured.
const MOST_CELLS: u64 = 1024;

/// Solutions that are further apart than so many tolerances along some axis share no point.
const ALONE: f64 = 2.5;

/// A coordinate of a solution. A difference from it is multiplied by `weight`, which makes its own
/// tolerance count as [`Targets::tolerance`].
#[derive(Clone, Copy)]
struct Coordinate {
    at: f64,
    weight: f64,
}

pub struct Targets {
    dimension: usize,
    /// The solutions, end to end. A continuum is NaN, which nothing is near.
    coordinates: Vec<Coordinate>,
    /// For each solution, whether it is proved to be simple.
    is_simple: Vec<bool>,
    /// For each solution, whether no point is within both its tolerance and another's.
    is_alone: Vec<bool>,
    cores: Cores,
    isolated: SortedPoints,
    saddles: Vec<Vec<f64>>,
    sorted_saddles: SortedPoints,
    continuum: Option<i32>,
    overflowed: bool,
    /// That of the first variable.
    pub tolerance: f64,
    /// The weight of each variable, away from a solution with a tolerance of its own.
    pub weights: Vec<f64>,
    /// The largest tolerance of a solution, as a multiple of the usual one.
    widest: f64,
    /// The size of the first variable.
    typical: f64,
    pub norm: Norm,
    angles: Angles,
    cells_per_unit: Vec<f64>,
    hash_bits: u8,
    entries: Vec<Entry>,
    pub alerts: Box<AlertTable>,
}

impl Targets {
    pub fn new(
        solutions: &[Solution],
        saddles: Vec<Vec<f64>>,
        overflowed: bool,
        region: &Region,
        norm: Norm,
    ) -> Self {
        let (usual, dimension) = (&region.tolerance, region.tolerance.len());
        let coordinates = |solution: &Solution| {
            let coordinate = |(&x, own): (&f64, &f64)| Coordinate {
                at: if solution.continuum { f64::NAN } else { x },
                weight: usual[0] / own,
            };
            solution
                .point
                .iter()
                .zip(solution.tolerance.as_ref().unwrap_or(usual))
                .map(coordinate)
                .collect::<Vec<_>>()
        };
        let own_tolerances = solutions
            .iter()
            .filter_map(|solution| solution.tolerance.as_ref());
        let widest = own_tolerances
            .flat_map(|own| own.iter().zip(usual).map(|(own, usual)| own / usual))
            .fold(1.0, f64::max);

        let hashed = dimension.min(MULTIPLIERS.len());
        let hash_bits = (solutions.len() * 3usize.pow(hashed as u32) * 64)
            .next_power_of_two()
            .ilog2()
            .clamp(12, 15) as u8;
        let mut entries = vec![0; Stepper::FIRST_DIGEST + (1 << hash_bits)];
        entries[..Stepper::FIRST_DIGEST].fill(SEVERAL);

        let isolated = || {
            solutions
                .iter()
                .zip(0..)
                .filter(|(solution, _)| !solution.continuum)
        };
        let sorted = |points| SortedPoints::new(points, usual, &region.angles);
        let mut targets = Self {
            dimension,
            coordinates: solutions.iter().flat_map(coordinates).collect(),
            isolated: sorted(
                isolated()
                    .map(|(solution, label)| (solution.point.clone(), label))
                    .collect(),
            ),
            is_simple: solutions
                .iter()
                .map(|solution| solution.proof == Proof::Unique)
                .collect(),
            is_alone: vec![false; solutions.len()],
            cores: Cores::new(&[], usual, |_| false),
            sorted_saddles: sorted(saddles.iter().cloned().zip(0..).collect()),
            saddles,
            continuum: solutions
                .iter()
                .position(|solution| solution.continuum)
                .map(|index| index as i32),
            overflowed,
            tolerance: usual[0],
            weights: usual.iter().map(|own| usual[0] / own).collect(),
            widest,
            typical: region.typical[0],
            norm,
            angles: region.angles.clone(),
            cells_per_unit: usual.iter().map(|tolerance| 1.0 / tolerance).collect(),
            hash_bits,
            entries,
            alerts: Box::new([0; _]),
        };
        for (solution, label) in isolated() {
            let tolerance = solution.tolerance.as_ref().unwrap_or(usual);
            targets.mark(&solution.point[..hashed], tolerance, label as Entry + 1);
            let reach = ALONE * widest;
            let is_beside = |other: i32| {
                other != label
                    && targets
                        .isolated
                        .distance(&solution.point, &solutions[other as usize].point)
                        <= reach * (dimension as f64).sqrt()
            };
            targets.is_alone[label as usize] = targets
                .isolated
                .nearest(&solution.point, reach, is_beside)
                .is_none();
        }
        let is_clear =
            |index: usize| targets.is_alone[index] && !targets.is_saddle(&solutions[index].point);
        targets.cores = Cores::new(solutions, usual, is_clear);
        let Self {
            alerts, entries, ..
        } = &mut targets;
        alerts
            .iter_mut()
            .zip(entries)
            .for_each(|(alert, entry)| *alert = u8::from(*entry != 0));
        targets
    }

    /// Marks every cell that the tolerance around `point` touches.
    fn mark(&mut self, point: &[f64], tolerance: &[f64], entry: Entry) {
        let mut sums = vec![0u64];
        for (axis, (&x, multiplier)) in point.iter().zip(MULTIPLIERS).enumerate() {
            let mut terms = Vec::new();
            for (x, reach) in self.places(axis, x, tolerance[axis] * (1.0 + 1e-12)) {
                // A cell's bits are monotone in x, on each side of where they change sign.
                let (first, last) = (
                    self.cell(axis, (x - reach).next_down()),
                    self.cell(axis, (x + reach).next_up()),
                );
                if first.abs_diff(last) >= MOST_CELLS / sums.len() as u64 {
                    return self.entries.fill(SEVERAL);
                }
                terms.extend(
                    (first.min(last)..=first.max(last)).map(|cell| hash_term(cell, multiplier)),
                );
            }
            sums = terms
                .iter()
                .flat_map(|term| sums.iter().map(move |sum| sum.wrapping_add(*term)))
                .collect();
        }
        for sum in sums {
            let signal = self.signal(sum);
            let known = &mut self.entries[signal];
            *known = if *known == 0 || *known == entry {
                entry
            } else {
                SEVERAL
            };
        }
    }

    /// Where iterates near `x` are hashed, and how far around. An angle near one end of its range
    /// is also near the other, and bringing it into that range rounds.
    fn places(&self, axis: usize, x: f64, reach: f64) -> Vec<(f64, f64)> {
        let Some(angle) = self.angles.get(axis) else {
            return vec![(x, reach)];
        };
        let copies = [-1.0, 0.0, 1.0]
            .into_iter()
            .map(|turns| (x + turns * angle.period, 2.0 * reach));
        copies
            .filter(|&(x, reach)| angle.low - reach <= x && x <= angle.low + angle.period + reach)
            .collect()
    }

    #[inline(always)]
    fn cell(&self, axis: usize, x: f64) -> u64 {
        x.mul_add(self.cells_per_unit[axis], INTEGER_BITS).to_bits()
    }

    fn signal(&self, sum_of_terms: u64) -> usize {
        Stepper::FIRST_DIGEST + (sum_of_terms << 32 >> (64 - self.hash_bits)) as usize
    }

    #[inline(always)]
    fn signal_of(&self, point: impl Iterator<Item = f64>) -> usize {
        let terms = point
            .zip(MULTIPLIERS)
            .enumerate()
            .map(|(k, (x, multiplier))| hash_term(self.cell(k, x), multiplier));
        self.signal(terms.fold(0, u64::wrapping_add))
    }

    /// The same hash, for a tape.
    pub fn digest<'g>(&self, point: Vector<'g>) -> Expr<'g> {
        let terms = self
            .angles
            .reduced(point)
            .iter()
            .zip(&self.cells_per_unit)
            .zip(MULTIPLIERS);
        let terms = terms.map(|((x, &cells_per_unit), multiplier)| {
            x.mul_add(cells_per_unit, INTEGER_BITS)
                .binary(Primitive::MulBits, point.graph.bits(multiplier))
        });
        let sum = terms
            .reduce(|sum, term| sum.binary(Primitive::AddBits, term))
            .expect("there is a variable");
        sum.shift_left(32).shift_right(64 - self.hash_bits)
    }

    pub fn count(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Each solution, with its tolerance in each variable.
    pub fn balls(&self) -> impl Iterator<Item = (Vec<f64>, Vec<f64>)> {
        let ball = |solution: &[Coordinate]| {
            solution
                .iter()
                .map(|x| (x.at, self.tolerance / x.weight))
                .unzip()
        };
        self.coordinates.chunks(self.dimension).map(ball)
    }

    /// Whether `a` is within the usual tolerance of `b`.
    pub fn within(&self, a: &[f64], b: &[f64]) -> bool {
        self.is_short((0..a.len()).map(|k| self.angles.difference(k, a[k], b[k]) * self.weights[k]))
    }

    #[inline(always)]
    fn is_short(&self, differences: impl Iterator<Item = f64>) -> bool {
        match self.norm {
            Norm::Euclidean => {
                // `sum` is not always inlined.
                let mut square = 0.0;
                for difference in differences {
                    square += difference * difference;
                }
                square <= self.tolerance * self.tolerance
            }
            Norm::Max => differences.fold(true, |all, d| all & (d.abs() <= self.tolerance)),
        }
    }

    /// Whether a point is within the tolerance of the solution with this index.
    #[inline(always)]
    fn is_near(&self, point: impl ExactSizeIterator<Item = f64>, index: usize) -> bool {
        let pairs = self.coordinates[index * point.len()..][..point.len()]
            .iter()
            .zip(point);
        if self.angles.is_empty() {
            return self.is_short(pairs.map(|(own, x)| (x - own.at) * own.weight));
        }
        self.is_short(
            pairs
                .enumerate()
                .map(|(k, (own, x))| self.angles.difference(k, x, own.at) * own.weight),
        )
    }

    /// Whether a point that gave `signal` may be within the tolerance of a solution, or has failed.
    #[inline(always)]
    pub fn confirms(&self, point: impl ExactSizeIterator<Item = f64>, signal: usize) -> bool {
        match self.entries[signal] {
            0 => false,
            SEVERAL => true,
            entry => self.is_near(point, usize::from(entry - 1)),
        }
    }

    /// The nearest solution within the tolerance of a point that [`Self::confirms`].
    #[inline(always)]
    pub fn reached(&self, point: impl Iterator<Item = f64>, signal: usize) -> Option<i32> {
        match self.entries[signal] {
            SEVERAL => self.nearest_within(&point.collect::<Vec<_>>()),
            entry => Some(i32::from(entry) - 1),
        }
    }

    /// The solution that `signal` points to, with the lanes that have reached it and have not failed.
    /// It rounds as [`Self::is_near`] does.
    #[inline(always)]
    pub fn reached_together(&self, lanes: &Lanes, signal: usize) -> Option<Alike> {
        let index = usize::from(self.entries[signal]).checked_sub(1)?;
        if self.is_alone.get(index) != Some(&true) || !self.angles.is_empty() {
            return None;
        }
        let (mut distances, signals) = ([0.0; ABREAST], lanes.signal_bits());
        for (axis, own) in self.coordinates[index * self.dimension..][..self.dimension]
            .iter()
            .enumerate()
        {
            let pairs = distances.iter_mut().zip(lanes.coordinates(axis));
            if self.norm == Norm::Euclidean {
                for (sum, x) in pairs {
                    *sum += ((x - own.at) * own.weight).powi(2);
                }
            } else {
                for (sum, x) in pairs {
                    *sum += if ((x - own.at) * own.weight).abs() <= self.tolerance {
                        0.0
                    } else {
                        f64::NAN
                    };
                }
            }
        }
        let goes_on = |lane: usize| signals[lane].to_bits() as i64 >= Stepper::FIRST_DIGEST as i64;
        let limit = self.tolerance * self.tolerance;
        let ended = lanes_where(|lane| (distances[lane] <= limit) & goes_on(lane));
        // A slow run spends many iterations in a solution's cells before it is within the tolerance.
        let going = if ended == 0 {
            lanes_signalling(lanes, signal)
        } else {
            0
        };
        Some(Alike {
            label: index as i32,
            ended,
            going,
        })
    }

    #[cold]
    fn nearest_within(&self, point: &[f64]) -> Option<i32> {
        let admits = |label: i32| self.is_near(point.iter().copied(), label as usize);
        self.isolated
            .nearest(point, self.widest, admits)
            .map(|(label, _)| label)
    }

    /// The nearest isolated solution, however far.
    pub fn nearest(&self, point: &[f64]) -> Option<i32> {
        self.isolated
            .nearest(point, f64::INFINITY, |_| true)
            .map(|(label, _)| label)
    }

    /// The only solution that a point may be within the tolerance of. The point's angles are not reduced.
    #[inline(always)]
    fn owner_of_cell(&self, point: impl Iterator<Item = f64> + Clone) -> Option<usize> {
        let signal = self.signal_of(point.clone());
        usize::try_from(self.reached(point, signal)?).ok()
    }

    /// The solution in whose [core](Cores) a point lies.
    #[inline(always)]
    pub fn core_around(&self, point: impl Iterator<Item = f64> + Clone) -> Option<i32> {
        let index = self.owner_of_cell(point.clone())?;
        self.cores.holds(index, point).then_some(index as i32)
    }

    /// The solution that one lane is beside, with all the lanes in its core.
    #[inline(always)]
    pub fn core_of_lanes(&self, lanes: &Lanes, lane: usize) -> Option<(i32, LaneSet)> {
        let index = self.owner_of_cell(lanes.point(lane, self.dimension))?;
        Some((index as i32, self.cores.lanes_in(index, lanes)))
    }

    /// The nearest isolated solution, if it may be multiple and lies within `reach`, in units.
    pub fn nearest_multiple_root(&self, point: &[f64], region: &Region, reach: f64) -> Option<i32> {
        self.nearest_in_reach(point, region, reach)
            .filter(|&label| !self.is_simple[label as usize])
    }

    /// The nearest solution, if it is within `reach` in the region's units.
    pub fn nearest_in_reach(&self, point: &[f64], region: &Region, reach: f64) -> Option<i32> {
        // The search counts in tolerances, and none of those is shorter than the resolution.
        let (label, _) = self
            .isolated
            .nearest(point, reach / region.resolution(), |_| true)?;
        let own = &self.coordinates[label as usize * self.dimension..][..self.dimension];
        let own: Vec<_> = own.iter().map(|x| x.at).collect();
        (region.distance(&own, point) <= reach).then_some(label)
    }

    /// As [`Self::reached`], for any point.
    pub fn find(&self, point: &[f64]) -> Option<i32> {
        if !self.angles.is_empty() {
            return self.nearest_within(point);
        }
        let point = point.iter().copied();
        let signal = self.signal_of(point.clone());
        self.confirms(point.clone(), signal)
            .then(|| self.reached(point, signal))?
    }

    /// How far inside the tolerance a point of this label lies, in iterations that double its
    /// digits.
    #[cold]
    pub fn depth(&self, point: &[f64], label: i32) -> f32 {
        let Ok(index) = usize::try_from(label) else {
            return 0.0;
        };
        let solution = &self.coordinates[index * self.dimension..];
        let differences = (0..point.len())
            .map(|k| self.angles.difference(k, point[k], solution[k].at) * solution[k].weight);
        let error = differences.map(|d| d * d).sum::<f64>().sqrt();
        let depth =
            ((error / self.typical).ln() / (self.tolerance / self.typical).min(0.5).ln()).log2();
        if depth > 0.0 {
            depth.min(1.0) as f32
        } else {
            0.0
        }
    }

    pub fn is_saddle(&self, point: &[f64]) -> bool {
        self.sorted_saddles
            .nearest(point, 1.0, |index| {
                self.within(point, &self.saddles[index as usize])
            })
            .is_some()
    }

    /// The label of a run that reaches a zero with no entry of its own.
    pub fn label_elsewhere(&self, candidate: &Candidate) -> Option<i32> {
        match candidate.rank {
            Rank::Full => self.overflowed.then_some(Failure::Unlisted.label()),
            Rank::Deficient | Rank::Flat => self.continuum,
        }
    }
}

fn hash_term(cell: u64, multiplier: u64) -> u64 {
    (cell & 0xffff_ffff) * multiplier
}
