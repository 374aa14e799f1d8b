//! What a problem was read as, so that its author can see a misunderstanding.

use serde::{Deserialize, Serialize};

use crate::model::Experiment;
use crate::system::Form;
use crate::text::{counted, joined, significant, without_controls};

/// What a problem was read as.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// `system`, `objective`, `map` or `flow`. One equation is a `system` too.
    pub kind: String,
    /// The variables, with those that a section leaves out of a point.
    pub variables: Vec<String>,
    /// Whether the variable is complex.
    pub complex: bool,
    /// On the level of an integral: the variable that is solved for, and the value that chooses its
    /// branch. Nothing is said of any other branch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<(String, f64)>,
}

impl Reading {
    pub(crate) fn of(experiment: &Experiment) -> Self {
        let (formulation, problem) = (&experiment.formulation, &experiment.problem);
        let inputs = &formulation.transcript.inputs;

        let kind = match problem.form {
            Form::Zeros(_) => "system",
            Form::Minima(_) => "objective",
            Form::Map { .. } => "map",
            Form::Flow { .. } => "flow",
        };
        Self {
            kind: kind.to_owned(),
            variables: inputs[..inputs.len() - usize::from(problem.is_flow())].to_vec(),
            complex: formulation.transcript.is_complex,
            branch: problem.flow().and_then(|flow| {
                Some((
                    experiment.hidden_variables.first()?.clone(),
                    flow.integral.as_ref()?.near,
                ))
            }),
        }
    }

    /// As in "a map in the real variables x, y".
    pub(crate) fn words(&self) -> String {
        let count = self.variables.len();
        let problem = match (self.kind.as_str(), count) {
            ("system", 1) => "an equation".to_owned(),
            ("system", _) => counted(count, "equation"),
            ("objective", _) => "an objective to minimise,".to_owned(),
            (kind, _) => format!("a {}", without_controls(kind)),
        };
        let field = if self.complex { "complex" } else { "real" };
        let plural = if count == 1 { "" } else { "s" };
        let names = joined(self.variables.iter().map(|name| without_controls(name)));
        format!(
            "{problem} in the {field} variable{plural} {names}{}",
            self.on_its_branch()
        )
    }

    /// Words that confine a claim to the branch, if there is one.
    pub(crate) fn on_its_branch(&self) -> String {
        self.branch
            .as_ref()
            .map_or(String::new(), |(variable, near)| {
                format!(
                    ", on the level's branch with {} near {}",
                    without_controls(variable),
                    significant(*near)
                )
            })
    }

    pub(crate) fn sentence(&self) -> String {
        format!("Read as {}.", self.words())
    }
}
