//! The iterative methods. Each is written once, against [`Run`], and compiled with the problem.

mod broyden;
mod conjugate;
mod descent;
mod exact_search;
mod fixed_step;
mod levenberg_marquardt;
mod nelder_mead;
mod noise;
mod quasi_newton;
pub mod recipe;
mod run;
mod site;
mod stepper;
mod wolfe;

pub use noise::{Noise, NoiseKind};
pub use run::Run;
pub use stepper::{Batch, Lanes, Limits, Stepper};

use std::sync::Arc;

use conjugate::Beta;
use quasi_newton::Update;
use recipe::Recipe;

use crate::interval::Interval;

/// Why a run did not converge. In a map of labels each reason has its negative code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(i32)]
pub enum Failure {
    /// It used up its evaluations or its iterations.
    Budget = -1,
    /// Its point became infinite or NaN.
    NotFinite = -2,
    /// It had to solve with a singular matrix.
    Singular = -3,
    /// It could not move on.
    Stalled = -4,
    /// It ended at a critical point of an objective that is no minimiser.
    Saddle = -5,
    /// It reached a solution beyond the `max_solutions` that are listed.
    Unlisted = -6,
}

impl Failure {
    pub(crate) const ALL: [Self; 6] =
        [Self::Budget, Self::NotFinite, Self::Singular, Self::Stalled, Self::Saddle, Self::Unlisted];

    /// The reason that a negative label stands for.
    pub fn from_label(label: i32) -> Option<Self> {
        Self::ALL.into_iter().find(|failure| failure.label() == label)
    }

    /// Its code in a map of labels.
    pub fn label(self) -> i32 {
        self as i32
    }

    /// A run that fails this far out has overflowed, if only in the length of its step.
    #[inline]
    pub(crate) fn at(self, point: &[f64]) -> Self {
        if self == Self::Singular || point.iter().all(|x| x.abs() < 1e300) { self } else { Self::NotFinite }
    }

    pub(crate) fn words(self) -> String {
        self.name().replace('_', " ")
    }

    /// Its name in `results.json` and `stats.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Budget => "out_of_budget",
            Self::NotFinite => "not_finite",
            Self::Singular => "singular",
            Self::Stalled => "stalled",
            Self::Saddle => "saddle",
            Self::Unlisted => "unlisted",
        }
    }
}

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
    LevenbergMarquardt,
    NelderMead,
    /// The method has a [`Recipe`].
    Typed,
}

const ALGORITHMS: [(&str, Algorithm); 15] = [
    ("newton", Algorithm::Newton),
    ("broyden", Algorithm::Broyden),
    ("cauchy", Algorithm::Cauchy),
    ("armijo", Algorithm::Armijo),
    ("cauchy-wolfe", Algorithm::CauchyWolfe),
    ("fletcher-reeves", Algorithm::Conjugate(Beta::FletcherReeves)),
    ("polak-ribiere", Algorithm::Conjugate(Beta::PolakRibiere)),
    ("hestenes-stiefel", Algorithm::Conjugate(Beta::HestenesStiefel)),
    ("perry", Algorithm::Conjugate(Beta::Perry)),
    ("dfp", Algorithm::QuasiNewton(Update::Dfp)),
    ("bfgs", Algorithm::QuasiNewton(Update::Bfgs)),
    ("sr1", Algorithm::QuasiNewton(Update::Sr1)),
    ("levenberg-marquardt", Algorithm::LevenbergMarquardt),
    ("nelder-mead", Algorithm::NelderMead),
    ("picard", Algorithm::Picard),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineSearch {
    None,
    Backtracking,
    Wolfe,
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Derivatives {
    Exact,
    FiniteDifference,
}

/// A method with its options. [`Method::option_names`] says which of them it reads.
#[derive(Clone, Debug)]
pub struct Method {
    pub name: String,
    pub recipe: Option<Arc<Recipe>>,
    pub algorithm: Algorithm,
    pub derivatives: Derivatives,
    /// A forward difference steps by this times |xᵢ|, or times the variable's typical size if that is more.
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
    /// The factor by which a backtracking search shortens its step.
    pub shrink: f64,
    pub min_step: f64,
    /// The factor by which a search lengthens its step until it has a bracket.
    pub expand: f64,
    /// The share of a bracket, at each end, in which no trial is placed.
    pub safeguard: f64,
    pub max_trials: u32,
    /// The relative accuracy of an exact search's step.
    pub search_tolerance: f64,
    /// The evaluations that an iteration took in a preview. It tunes the speed alone.
    pub iteration_cost: Option<f64>,
}

impl Method {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ALGORITHMS.iter().map(|&(name, _)| name)
    }

    /// The method of this name with its defaults.
    pub fn named(name: &str) -> Option<Self> {
        ALGORITHMS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(name, algorithm)| Self::new(name, algorithm))
    }

    pub fn typed(name: &str, recipe: Recipe) -> Self {
        Self { recipe: Some(Arc::new(recipe)), ..Self::new(name, Algorithm::Typed) }
    }

    fn new(name: &str, algorithm: Algorithm) -> Self {
        let step = match algorithm {
            Algorithm::Cauchy => 0.01,
            Algorithm::NelderMead => 0.05,
            _ => 1.0,
        };
        Self {
            name: name.to_owned(),
            recipe: None,
            algorithm,
            derivatives: Derivatives::Exact,
            difference_step: f64::EPSILON.sqrt(),
            step,
            step_enclosure: Interval::as_printed(step),
            damping: 1e-3,
            line_search: if algorithm == Algorithm::Broyden {
                LineSearch::Backtracking
            } else {
                LineSearch::Wolfe
            },
            c1: if algorithm == Algorithm::Armijo { 0.5 } else { 1e-4 },
            c2: if matches!(algorithm, Algorithm::Conjugate(_)) { 0.1 } else { 0.9 },
            shrink: 0.5,
            min_step: 2f64.powi(-20),
            expand: if algorithm == Algorithm::LevenbergMarquardt { 10.0 } else { 2.0 },
            safeguard: 0.1,
            max_trials: 30,
            search_tolerance: 1e-6,
            iteration_cost: None,
        }
    }

    pub fn option_names(&self) -> &'static [&'static str] {
        match self.algorithm {
            Algorithm::Picard | Algorithm::Typed => &[],
            Algorithm::LevenbergMarquardt => &["damping", "expand", "derivatives", "difference_step"],
            Algorithm::NelderMead => &["step", "expand", "shrink"],
            Algorithm::Newton | Algorithm::Cauchy => &["step", "derivatives", "difference_step"],
            Algorithm::Broyden => &["line_search", "step", "c1", "shrink", "min_step", "difference_step"],
            Algorithm::Armijo => &["step", "c1", "shrink", "derivatives", "difference_step"],
            Algorithm::CauchyWolfe | Algorithm::Conjugate(_) | Algorithm::QuasiNewton(_) => &[
                "line_search",
                "step",
                "c1",
                "c2",
                "expand",
                "safeguard",
                "max_trials",
                "search_tolerance",
                "derivatives",
                "difference_step",
            ],
        }
    }

    fn trials_per_tick(&self, dimension: usize, noisy: bool) -> usize {
        // Noise numbers its draws by the tick, so there the choice must not depend on a preview.
        let cost = self.iteration_cost.filter(|_| !noisy);
        let trials = |derivatives: usize| cost.map(|cost| cost - derivatives as f64);
        match (self.algorithm, self.line_search) {
            (Algorithm::Armijo, _) => {
                trials(dimension + 1).map_or(4, |trials| (trials + 1.5).clamp(1.0, 8.0) as usize)
            }
            (_, LineSearch::Backtracking) => trials(0).map_or(4, |trials| trials.clamp(1.0, 6.0) as usize),
            _ if self.line_search != LineSearch::Wolfe || self.derivatives != Derivatives::Exact => 1,
            _ if trials(dimension).is_none_or(|trials| trials < 2.2) => 1,
            // Its long directions make the first trials fail, one after another.
            (Algorithm::Conjugate(Beta::FletcherReeves), _) => 3,
            _ => 2,
        }
    }

    /// Describes one tick: at most one iteration, or a few trials of its line search.
    fn tick<'g>(&self, run: &Run<'g>) {
        match self.algorithm {
            Algorithm::Typed => self.recipe.iter().for_each(|recipe| recipe.tick(run)),
            Algorithm::Newton => fixed_step::newton(run),
            Algorithm::Picard => fixed_step::picard(run),
            Algorithm::Cauchy => fixed_step::cauchy(run),
            Algorithm::Broyden => broyden::broyden(run),
            Algorithm::LevenbergMarquardt => levenberg_marquardt::levenberg_marquardt(run),
            Algorithm::NelderMead => nelder_mead::nelder_mead(run),
            Algorithm::Armijo => descent::armijo(run),
            Algorithm::CauchyWolfe => descent::descend(run, |step| -step.gradient),
            Algorithm::Conjugate(beta) => conjugate::conjugate_gradient(run, beta),
            Algorithm::QuasiNewton(update) => quasi_newton::quasi_newton(run, update),
        }
    }
}
