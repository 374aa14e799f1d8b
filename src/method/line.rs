//! What a line search is given, and what it gives back.

use super::run::Variable;
use crate::formula::{Expr, Mask, Vector};

/// The line that a search works along, from the run's point.
pub(super) struct Line<'r, 'g> {
    /// Not set in a run's first tick, which only evaluates the start: then `direction` is zero.
    pub started: Mask<'g>,
    pub direction: Vector<'g>,
    /// The objective at the run's point, and its slope along the line there.
    pub objective: Variable<'r, 'g, Expr<'g>>,
    pub slope: Expr<'g>,
    /// The step to try, and how many were tried before it.
    pub t: Variable<'r, 'g, Expr<'g>>,
    pub trials: Expr<'g>,
}

/// Where a search ends, if it does in this tick.
pub(super) struct Arrival<'g> {
    pub arrived: Mask<'g>,
    pub t: Expr<'g>,
    pub objective: Expr<'g>,
    pub gradient: Vector<'g>,
    /// How many trials came before this tick's last.
    pub earlier_trials: Expr<'g>,
}
