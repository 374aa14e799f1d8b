//! The ways in which a run can fail.

/// A run that fails this far out has overflowed, if only in the length of its step.
const OVERFLOW: f64 = 1e300;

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
    /// It passed a test of its step or its residual, away from any solution.
    FalseConvergence = -7,
}

impl Failure {
    pub(crate) const ALL: [Self; 7] = [
        Self::Budget,
        Self::NotFinite,
        Self::Singular,
        Self::Stalled,
        Self::Saddle,
        Self::Unlisted,
        Self::FalseConvergence,
    ];

    /// The reason that a negative label stands for.
    pub fn from_label(label: i32) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|failure| failure.label() == label)
    }

    /// Its code in a map of labels.
    pub fn label(self) -> i32 {
        self as i32
    }

    /// The reason to give for a run that ended at `point`.
    #[inline]
    pub(crate) fn at(self, point: &[f64]) -> Self {
        if self == Self::Singular || point.iter().all(|x| x.abs() < OVERFLOW) {
            self
        } else {
            Self::NotFinite
        }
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
            Self::FalseConvergence => "false_convergence",
        }
    }
}
