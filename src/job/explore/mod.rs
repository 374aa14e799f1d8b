//! What the explorer asks of an experiment.

pub mod applicable;
pub mod dynamical_plane;
pub mod explorer;
