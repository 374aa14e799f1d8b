//! When a run ends.

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Without one, it follows the sizes of the variables and of the gaps between solutions.
    pub tolerance: Option<f64>,
    pub norm: Norm,
    pub limits: Limits,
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
