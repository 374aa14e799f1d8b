//! What the formulas of a method may refer to.

use super::plane::Free;
use crate::formula::Definitions;
use crate::system::Problem;

/// What a method's formulas may refer to.
#[derive(Clone, Debug)]
pub struct MethodContext {
    pub nominal: Problem,
    /// The problem of a parameter plane, and its axes.
    pub varying: Option<Problem>,
    pub free: Vec<Free>,
    pub definitions: Definitions,
    /// The problem's variable, if it has just one.
    pub variable: Option<String>,
}

impl MethodContext {
    pub fn problem(&self) -> &Problem {
        self.varying.as_ref().unwrap_or(&self.nominal)
    }

    pub fn point_names(&self) -> Vec<String> {
        let own = self
            .variable
            .clone()
            .filter(|name| name != "x" && name != "z");
        own.into_iter()
            .chain(["x", "z"].map(str::to_owned))
            .collect()
    }
}
