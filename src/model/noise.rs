//! The noise that is added to what a method evaluates.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoiseKind {
    /// v + η.
    Additive,
    /// v(1 + η), drawn again until 1 + η > 0.
    Multiplicative,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    pub kind: NoiseKind,
    pub sigma: f64,
    pub seed: u64,
    /// Whether exact Jacobians and gradients are noisy too.
    pub derivatives: bool,
    /// Whether a line search evaluates its start afresh, or keeps the value that it last accepted.
    pub refresh: bool,
}
