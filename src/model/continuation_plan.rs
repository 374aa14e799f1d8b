//! What a config's `continuation` asks for.

use crate::system::Varied;

#[derive(Clone, Debug)]
pub struct ContinuationPlan {
    /// One or two.
    pub names: Vec<String>,
    pub varied: Vec<Varied>,
    pub frames: Option<usize>,
    pub doublings: Option<u32>,
    pub shown: Shown,
}

/// What the vertical axis of a diagram shows. A number is the index of a variable.
#[derive(Clone, Debug)]
pub enum Shown {
    Variable(usize),
    /// Half of its range along an orbit.
    Amplitude(usize),
    Observable(String),
    Norm,
    Period,
}
