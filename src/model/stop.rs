//! When a run ends.

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Without one, it follows the sizes of the variables and of the gaps between solutions.
    pub tolerance: Option<f64>,
    pub test: StopTest,
    pub norm: Norm,
    pub limits: Limits,
    /// Whether the config gives the most evaluations.
    pub is_budget_given: bool,
}

/// What must fall below the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StopTest {
    /// The distance to a solution.
    Distance,
    Step,
    Residual,
}

impl Stop {
    /// The budget of `dynamics`, whose steps are both evaluations and iterations. A limit on
    /// iterations alone may be above the default evaluations.
    pub fn most_steps(self) -> u32 {
        match self.limits.iterations {
            Some(iterations) if !self.is_budget_given => iterations,
            iterations => self.limits.evaluations.min(iterations.unwrap_or(u32::MAX)),
        }
    }

    /// The tolerance, if it is given and is a length.
    pub fn length(self) -> Option<f64> {
        self.tolerance.filter(|_| self.test != StopTest::Residual)
    }
}

/// What a run may spend.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub evaluations: u32,
    pub iterations: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Norm {
    Euclidean,
    Max,
}
