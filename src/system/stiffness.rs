//! Chooses between the two methods of integration, by trying both.

use super::flow::{Flow, Stepping};
use super::integrator::Integrator;
use crate::eval::Backend;
use crate::formula::{Graph, Vector, jacobian};

const TRIAL_TOLERANCE: f64 = 1e-8;
const MOST_TRIAL_STEPS: u32 = 4096;
const MOST_STARTS: usize = 32;
/// Taylor's method is kept if it takes no more steps than these in the mean, or than this many for each stiff step.
const FEW_STEPS: f64 = 24.0;
const ADVANTAGE: f64 = 4.0;
/// In more variables than these, the linear systems are affordable only with so few entries in a row.
const MOST_DENSE_VARIABLES: usize = 32;
const MOST_IN_A_SPARSE_ROW: usize = 5;

impl Flow {
    /// The method that suits the returns from these starts.
    pub fn best_stepping(&self, starts: &[Vec<f64>], backend: Backend) -> Stepping {
        if self.is_stepping_given || starts.is_empty() {
            return self.stepping;
        }

        let steps = |stepping: Stepping| {
            let flow = Self {
                stepping,
                step_tolerance: TRIAL_TOLERANCE,
                max_steps: Some(MOST_TRIAL_STEPS),
                ..self.clone()
            };
            flow.mean_steps(starts, backend)
        };
        let explicit = steps(Stepping::Taylor);
        if explicit > FEW_STEPS
            && self.has_affordable_systems()
            && explicit > ADVANTAGE * steps(Stepping::Stiff)
        {
            Stepping::Stiff
        } else {
            Stepping::Taylor
        }
    }

    /// Those of one return, from some of these starts.
    pub fn mean_steps(&self, starts: &[Vec<f64>], backend: Backend) -> f64 {
        let counts =
            Integrator::count_steps(self, &starts[..starts.len().min(MOST_STARTS)], backend);
        counts.iter().sum::<f64>() / counts.len() as f64
    }

    fn has_affordable_systems(&self) -> bool {
        let (graph, n) = (Graph::default(), self.field.outputs.len());
        n <= MOST_DENSE_VARIABLES || {
            let point = Vector::inputs(&graph, 0..n + 1);
            let entries = jacobian(self.field.apply(point), point.slice(0..n)).entries;
            entries.iter().filter(|entry| !entry.is_zero()).count() <= MOST_IN_A_SPARSE_ROW * n
        }
    }
}
