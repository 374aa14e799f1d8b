//! Where solutions are sought, and on what scale they are told apart.

use crate::system::{Angles, Problem, Units, decade};

/// The stopping test's tolerance, for a variable of an ordinary size.
pub const DEFAULT_TOLERANCE: f64 = 1e-4;
/// For these sizes the default is small beside a variable, and large beside its rounding.
const ORDINARY_SIZES: [f64; 2] = [1e-2, 1e8];
/// An integrator's error is relative, and far above rounding.
const ORDINARY_SIZES_OF_A_FLOW: [f64; 2] = [1e-2, 256.0];
/// However coarse a given tolerance is, candidates are told apart at this distance, in units.
const COARSEST_RESOLUTION: f64 = 1e-2;
/// A point at the end of an angle's range may come out this share of a turn further than half a
/// turn.
const ANGLE_ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Region {
    pub centre: Vec<f64>,
    /// Half the window's extent along each variable.
    pub half_widths: Vec<f64>,
    pub units: Units,
    pub angles: Angles,
    /// For each variable, 1 or else the power of ten of its size.
    pub typical: Vec<f64>,
    /// The stopping test's tolerance in each variable, and whether the config gave it.
    pub tolerance: Vec<f64>,
    pub is_tolerance_given: bool,
    pub max_solutions: usize,
}

impl Region {
    pub fn new(
        problem: &Problem,
        centre: Vec<f64>,
        half_widths: Vec<f64>,
        tolerance: Option<f64>,
        max_solutions: usize,
    ) -> Self {
        let sides: Vec<_> = centre
            .iter()
            .zip(&half_widths)
            .map(|(x, half)| [x - half, x + half])
            .collect();
        let units = Units::of(problem, &sides);
        let [least, most] = if problem.is_flow() {
            ORDINARY_SIZES_OF_A_FLOW
        } else {
            ORDINARY_SIZES
        };
        let typical = |&size: &f64| {
            if (least..=most).contains(&size) {
                1.0
            } else {
                decade(size)
            }
        };
        let typical: Vec<_> = units.sizes[..centre.len()].iter().map(typical).collect();
        Self {
            tolerance: typical
                .iter()
                .map(|&size| tolerance.unwrap_or(decade(DEFAULT_TOLERANCE * size)))
                .collect(),
            is_tolerance_given: tolerance.is_some(),
            angles: problem.angles.clone(),
            centre,
            half_widths,
            units,
            typical,
            max_solutions,
        }
    }

    /// The same region for `scaled`, the problem in these units.
    pub(super) fn rescaled(&self, scaled: &Problem) -> Self {
        let scale = |point: &[f64]| self.units.scale_point(point);
        Self {
            centre: scale(&self.centre),
            half_widths: scale(&self.half_widths),
            units: Units::unchanged(scale(&self.units.sizes)),
            angles: scaled.angles.clone(),
            typical: scale(&self.typical),
            tolerance: scale(&self.tolerance),
            ..self.clone()
        }
    }

    fn in_units<'a>(&'a self, lengths: &'a [f64]) -> impl Iterator<Item = f64> {
        lengths
            .iter()
            .zip(&self.units.variables)
            .map(|(length, unit)| length.abs() / unit)
    }

    /// The window's longest side, in units.
    pub fn size(&self) -> f64 {
        2.0 * self.in_units(&self.half_widths).fold(0.0, f64::max)
    }

    /// The distance at which candidates are told apart, in units: at most the tolerance.
    pub fn resolution(&self) -> f64 {
        let coarsest = if self.is_tolerance_given {
            COARSEST_RESOLUTION
        } else {
            DEFAULT_TOLERANCE
        };
        self.in_units(&self.tolerance).fold(coarsest, f64::min)
    }

    /// The tolerance as one number that is in no variable less, in units.
    pub fn reach(&self) -> f64 {
        self.in_units(&self.tolerance).fold(0.0, f64::max)
    }

    /// The scale of a point's rounding errors: its largest coordinate in units, or 1.
    pub fn scale(&self, point: &[f64]) -> f64 {
        self.in_units(point).fold(1.0, f64::max)
    }

    /// The Euclidean distance in units, with each angle taken the short way round.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let differences =
            (0..a.len()).map(|k| self.angles.difference(k, a[k], b[k]) / self.units.variables[k]);
        differences
            .map(|difference| difference * difference)
            .sum::<f64>()
            .sqrt()
    }

    /// Whether the window comes within `reach` of the point, in each variable that changes across
    /// it.
    pub fn is_near(&self, point: &[f64], reach: &[f64]) -> bool {
        (0..point.len())
            .filter(|&k| self.half_widths[k] > 0.0)
            .all(|k| {
                let slack = self
                    .angles
                    .get(k)
                    .map_or(0.0, |angle| ANGLE_ROUNDING * angle.period);
                self.angles.difference(k, point[k], self.centre[k]).abs()
                    <= self.half_widths[k] + reach[k] + slack
            })
    }

    pub(super) fn contains(&self, point: &[f64]) -> bool {
        self.is_near(point, &vec![0.0; point.len()])
    }

    /// The share of the window's extent that `reach` spans, in the variable where that is least.
    pub fn share_spanned(&self, reach: &[f64]) -> f64 {
        reach
            .iter()
            .zip(&self.half_widths)
            .map(|(reach, half)| reach / half)
            .fold(f64::INFINITY, f64::min)
    }
}
