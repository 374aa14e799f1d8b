//! The stopping test against many solutions, at a cost that hardly grows with their number.
//!
//! Space is cut into cells as wide as the tolerance. A tape hashes the cell of each iterate, and a
//! table says which solution, if any, is worth measuring the distance to.

use super::driver::AlertTable;
use super::lineup::Lineup;
use crate::formula::{Expr, INTEGER_BITS, Primitive, Vector};
use crate::method::{Failure, Stepper};
use crate::solution::{Lead, Rank, Solution, distance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Norm {
    Euclidean,
    Max,
}

/// What the table says of a signal: nothing, `SEVERAL`, or one more than a solution's index.
type Candidate = u16;
const SEVERAL: Candidate = Candidate::MAX;

/// One for each coordinate that is hashed; further coordinates are not.
const MULTIPLIERS: [u64; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];

pub struct Targets {
    dimension: usize,
    /// The solutions, end to end. A continuum is NaN, which nothing is near.
    points: Vec<f64>,
    isolated: Lineup,
    saddles: Lineup,
    continuum: Option<i32>,
    overflowed: bool,
    pub(super) tolerance: f64,
    pub(super) norm: Norm,
    cells_per_unit: f64,
    hash_bits: u8,
    candidates: Vec<Candidate>,
    pub(super) alerts: Box<AlertTable>,
}

impl Targets {
    pub fn new(
        dimension: usize,
        solutions: &[Solution],
        saddles: Vec<Vec<f64>>,
        overflowed: bool,
        tolerance: f64,
        norm: Norm,
    ) -> Self {
        let coordinates = |solution: &Solution| {
            solution.point.iter().map(|&x| if solution.continuum { f64::NAN } else { x }).collect::<Vec<_>>()
        };
        let points: Vec<_> = solutions.iter().flat_map(coordinates).collect();
        let hashed = dimension.min(MULTIPLIERS.len());
        let hash_bits =
            (solutions.len() * 3usize.pow(hashed as u32) * 64).next_power_of_two().ilog2().clamp(12, 15)
                as u8;
        let mut candidates = vec![0; Stepper::FIRST_DIGEST + (1 << hash_bits)];
        candidates[..Stepper::FIRST_DIGEST].fill(SEVERAL);
        let continuum = solutions.iter().position(|solution| solution.continuum).map(|index| index as i32);
        let cells_per_unit = 1.0 / tolerance;
        let isolated = solutions.iter().zip(0..).filter(|(solution, _)| !solution.continuum);
        let isolated = isolated.map(|(solution, label)| (solution.point.clone(), label)).collect();
        let [isolated, saddles] = [isolated, saddles.into_iter().zip(0..).collect()]
            .map(|points| Lineup::new(points, dimension, tolerance));
        let mut targets = Self {
            dimension,
            points,
            isolated,
            saddles,
            continuum,
            overflowed,
            tolerance,
            norm,
            cells_per_unit,
            hash_bits,
            candidates,
            alerts: Box::new([0; _]),
        };
        for (index, solution) in solutions.iter().enumerate().filter(|(_, solution)| !solution.continuum) {
            targets.mark(&solution.point[..hashed], index as Candidate + 1);
        }
        targets
            .alerts
            .iter_mut()
            .zip(&targets.candidates)
            .for_each(|(alert, &candidate)| *alert = u8::from(candidate != 0));
        targets
    }

    /// Marks every cell that the tolerance around `point` touches.
    fn mark(&mut self, point: &[f64], candidate: Candidate) {
        let mut sums = vec![0u64];
        for (&x, multiplier) in point.iter().zip(MULTIPLIERS) {
            // A cell's bits are monotone in x, on each side of where they change sign.
            let reach = self.tolerance * (1.0 + 1e-12);
            let (first, last) = (self.cell((x - reach).next_down()), self.cell((x + reach).next_up()));
            if first.abs_diff(last) > 16 {
                return self.candidates.fill(SEVERAL);
            }
            let terms = (first.min(last)..=first.max(last)).map(|cell| hash_term(cell, multiplier));
            sums = terms.flat_map(|term| sums.iter().map(move |sum| sum.wrapping_add(term))).collect();
        }
        for sum in sums {
            let signal = self.signal(sum);
            let entry = &mut self.candidates[signal];
            *entry = if *entry == 0 || *entry == candidate { candidate } else { SEVERAL };
        }
    }

    fn cell(&self, x: f64) -> u64 {
        x.mul_add(self.cells_per_unit, INTEGER_BITS).to_bits()
    }

    fn signal(&self, sum_of_terms: u64) -> usize {
        Stepper::FIRST_DIGEST + (sum_of_terms << 32 >> (64 - self.hash_bits)) as usize
    }

    /// The same hash, for a tape.
    pub(super) fn digest<'g>(&self, point: Vector<'g>) -> Expr<'g> {
        let terms = point.iter().zip(MULTIPLIERS).map(|(x, multiplier)| {
            x.mul_add(self.cells_per_unit, INTEGER_BITS)
                .binary(Primitive::MulBits, point.graph.bits(multiplier))
        });
        let sum =
            terms.reduce(|sum, term| sum.binary(Primitive::AddBits, term)).expect("there is a variable");
        sum.shift_left(32).shift_right(64 - self.hash_bits)
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &[f64]> {
        self.points.chunks(self.dimension)
    }

    /// Whether `a` is within the tolerance of `b`.
    pub(super) fn within(&self, a: &[f64], b: &[f64]) -> bool {
        self.is_near(a.iter().copied(), b)
    }

    #[inline(always)]
    fn is_near(&self, a: impl ExactSizeIterator<Item = f64>, b: &[f64]) -> bool {
        let differences = b[..a.len()].iter().zip(a).map(|(b, a)| a - b);
        match self.norm {
            Norm::Euclidean => differences.map(|d| d * d).sum::<f64>() <= self.tolerance * self.tolerance,
            Norm::Max => differences.fold(true, |all, d| all & (d.abs() <= self.tolerance)),
        }
    }

    /// Whether a point that gave `signal` may be within the tolerance of a solution, or has failed.
    #[inline(always)]
    pub(super) fn confirms(&self, point: impl ExactSizeIterator<Item = f64>, signal: usize) -> bool {
        match self.candidates[signal] {
            0 => false,
            SEVERAL => true,
            candidate => {
                let solution = &self.points[usize::from(candidate - 1) * point.len()..];
                self.is_near(point, solution)
            }
        }
    }

    /// The nearest solution within the tolerance of a point that [`Self::confirms`].
    #[inline(always)]
    pub(super) fn reached(&self, point: impl Iterator<Item = f64>, signal: usize) -> Option<i32> {
        match self.candidates[signal] {
            SEVERAL => self.nearest_within(&point.collect::<Vec<_>>()),
            candidate => Some(i32::from(candidate) - 1),
        }
    }

    #[cold]
    fn nearest_within(&self, point: &[f64]) -> Option<i32> {
        self.isolated.nearest(point, self.tolerance, |solution| self.within(point, solution))
    }

    /// The nearest isolated solution, however far.
    pub(super) fn nearest(&self, point: &[f64]) -> Option<i32> {
        self.isolated.nearest(point, f64::INFINITY, |_| true)
    }

    /// As [`Self::reached`], for any point.
    pub(super) fn find(&self, point: &[f64]) -> Option<i32> {
        let terms = point.iter().zip(MULTIPLIERS).map(|(&x, multiplier)| hash_term(self.cell(x), multiplier));
        let (point, signal) = (point.iter().copied(), self.signal(terms.fold(0, u64::wrapping_add)));
        self.confirms(point.clone(), signal).then(|| self.reached(point, signal))?
    }

    /// How far inside the tolerance a point of this label lies, in iterations that double its digits.
    #[cold]
    pub(super) fn depth(&self, point: &[f64], label: i32) -> f32 {
        let Ok(index) = usize::try_from(label) else { return 0.0 };
        let error = distance(point, &self.points[index * self.dimension..]);
        let depth = (error.ln() / self.tolerance.min(0.5).ln()).log2();
        if depth > 0.0 { depth.min(1.0) as f32 } else { 0.0 }
    }

    pub(super) fn is_saddle(&self, point: &[f64]) -> bool {
        self.saddles.nearest(point, self.tolerance, |saddle| self.within(point, saddle)).is_some()
    }

    /// The label of a run that reaches a zero with no entry of its own.
    pub(super) fn label_elsewhere(&self, lead: &Lead) -> Option<i32> {
        match lead.rank {
            Rank::Full => self.overflowed.then_some(Failure::Unlisted.label()),
            Rank::Deficient | Rank::Flat => self.continuum,
        }
    }
}

fn hash_term(cell: u64, multiplier: u64) -> u64 {
    (cell & 0xffff_ffff) * multiplier
}
