//! The methods, and their options.

use std::sync::Arc;

use super::analysis::AnalysisKind;
use super::simultaneous::Simultaneous;
use super::typed::steps::TypedMethod;
use crate::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Algorithm {
    Newton,
    Broyden,
    Picard,
    Cauchy,
    Armijo,
    CauchyWolfe,
    Conjugate(Beta),
    QuasiNewton(Update),
    LimitedMemory,
    LevenbergMarquardt,
    NelderMead,
    Dogleg,
    Weierstrass,
    EhrlichAberth,
    /// It follows the map or the flow itself, for this analysis.
    Follow(AnalysisKind),
    /// The method has a [`TypedMethod`].
    Typed,
}

pub const ALGORITHMS: [(&str, Algorithm); 24] = [
    ("newton", Algorithm::Newton),
    ("broyden", Algorithm::Broyden),
    ("cauchy", Algorithm::Cauchy),
    ("armijo", Algorithm::Armijo),
    ("cauchy-wolfe", Algorithm::CauchyWolfe),
    (
        "fletcher-reeves",
        Algorithm::Conjugate(Beta::FletcherReeves),
    ),
    ("polak-ribiere", Algorithm::Conjugate(Beta::PolakRibiere)),
    (
        "hestenes-stiefel",
        Algorithm::Conjugate(Beta::HestenesStiefel),
    ),
    ("perry", Algorithm::Conjugate(Beta::Perry)),
    ("dfp", Algorithm::QuasiNewton(Update::Dfp)),
    ("bfgs", Algorithm::QuasiNewton(Update::Bfgs)),
    ("sr1", Algorithm::QuasiNewton(Update::Sr1)),
    ("l-bfgs", Algorithm::LimitedMemory),
    ("levenberg-marquardt", Algorithm::LevenbergMarquardt),
    ("dogleg", Algorithm::Dogleg),
    ("weierstrass", Algorithm::Weierstrass),
    ("ehrlich-aberth", Algorithm::EhrlichAberth),
    ("nelder-mead", Algorithm::NelderMead),
    ("picard", Algorithm::Picard),
    ("dynamics", Algorithm::Follow(AnalysisKind::Attraction)),
    ("ftle", Algorithm::Follow(AnalysisKind::Indicator)),
    ("fli", Algorithm::Follow(AnalysisKind::Indicator)),
    ("sali", Algorithm::Follow(AnalysisKind::Indicator)),
    ("rotation", Algorithm::Follow(AnalysisKind::Indicator)),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineSearch {
    None,
    Backtracking,
    Interpolating,
    Wolfe,
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Derivatives {
    Exact,
    FiniteDifference,
}

/// A method with its options. Each algorithm reads only some of them.
#[derive(Clone, Debug)]
pub struct Method {
    pub name: String,
    pub typed: Option<Arc<TypedMethod>>,
    pub simultaneous: Option<Simultaneous>,
    pub algorithm: Algorithm,
    /// The steps that L-BFGS remembers.
    pub memory: usize,
    pub derivatives: Derivatives,
    /// A forward difference steps by this times |xᵢ|, or times the variable's typical size if that
    /// is more.
    pub difference_step: f64,
    /// The fixed step, a line search's first trial, or the relative size of the first simplex.
    pub step: f64,
    /// It holds the step as it was typed, for a proof.
    pub step_enclosure: Interval,
    /// Levenberg–Marquardt's first λ.
    pub damping: f64,
    pub line_search: LineSearch,
    /// The constant of the sufficient-decrease test.
    pub c1: f64,
    /// The constant of the curvature test.
    pub c2: f64,
    /// The factor by which a backtracking search shortens its step, or a simplex shrinks.
    pub shrink: f64,
    /// Nelder and Mead's coefficient of contraction.
    pub contract: f64,
    pub min_step: f64,
    /// Replaces that of the noise.
    pub refresh: Option<bool>,
    /// The factor by which a search lengthens its step until it has a bracket.
    pub expand: f64,
    /// The share of a bracket, at each end, in which no trial is placed.
    pub safeguard: f64,
    pub max_trials: u32,
    /// The relative accuracy of an exact search's step.
    pub search_tolerance: f64,
}

impl Method {
    pub fn analysis(&self) -> AnalysisKind {
        match self.algorithm {
            Algorithm::Follow(kind) => kind,
            _ => AnalysisKind::Convergence,
        }
    }

    /// Whether its iterates are the orbits of the map or the flow, and seek no solution.
    pub fn follows_orbits(&self) -> bool {
        matches!(self.algorithm, Algorithm::Follow(_))
    }
    /// Whether it is Newton's, Cauchy's or Picard's formula as it stands.
    pub fn is_a_fixed_step(&self) -> bool {
        matches!(
            self.algorithm,
            Algorithm::Newton | Algorithm::Cauchy | Algorithm::Picard
        ) && self.derivatives == Derivatives::Exact
            && self.line_search != LineSearch::Interpolating
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beta {
    FletcherReeves,
    PolakRibiere,
    HestenesStiefel,
    Perry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Update {
    Dfp,
    Bfgs,
    Sr1,
}
