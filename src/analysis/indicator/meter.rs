//! The classifier of an indicator: it follows each orbit for the whole budget, unless that ends sooner.

use super::classes::{CHAOTIC, REGULAR, label_of};
use crate::basin::{Alerts, BasinMap, Classifier, End, FailedRuns, OpenTile, Scene, Trap, Verdict};
use crate::dynamics::{Ending, System};
use crate::formula::{Expr, Mask};
use crate::method::{Failure, Run, Stepper, Watch};

/// The name of the field.
pub const VALUE: &str = "value";
/// The digest of the label 0. Those of the endings come before it.
const FIRST_LASTING: usize = 128;

/// What is measured along an orbit.
pub trait Quantity: Copy + Sync {
    /// Takes one step of the orbit.
    fn step<'g>(&self, run: &Run<'g>, system: &System) -> Reading<'g>;

    /// Its value, from the gauges after the last step.
    fn value(&self, end: &End, system: &System) -> f64;

    /// The label of an orbit that has lasted, where its value decides that.
    fn label(&self, _value: f32, _system: &System) -> Option<i32> {
        None
    }
}

/// What a quantity knows after a step.
pub struct Reading<'g> {
    pub is_chaotic: Mask<'g>,
    pub gauges: Vec<Expr<'g>>,
}

#[derive(Clone, Copy)]
pub struct Meter<'a, Q> {
    pub system: &'a System,
    pub budget: u32,
    pub quantity: Q,
}

impl<Q: Quantity> Classifier for Meter<'_, Q> {
    const FIELDS: &'static [&'static str] = &[VALUE];

    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        let (graph, before) = (run.graph(), run.point());
        let Reading { is_chaotic, gauges } = self.quantity.step(run, self.system);
        let [regular, chaotic] =
            [REGULAR, CHAOTIC].map(|label| graph.bits(FIRST_LASTING as u64 + label as u64));
        let is_last = run.iterations().ge(f64::from(self.budget));
        let lasting = is_last.select(is_chaotic.select(chaotic, regular), graph.bits(0));
        let [before, after] = [before, run.point()].map(|state| state.map(Expr::rounded));
        Watch {
            gauges,
            ..Watch::of(self.system.ending(before, after, lasting))
        }
    }

    fn alerts(&self) -> Alerts<'_> {
        Alerts::AllButDigestZero
    }

    fn judge(&self, _: impl Iterator<Item = f64> + Clone, signal: usize) -> Option<Verdict> {
        let label = match signal - Stepper::FIRST_DIGEST {
            digest @ FIRST_LASTING.. => (digest - FIRST_LASTING) as i32,
            code => label_of(self.system, Ending::from_code(code)?),
        };
        Some(Verdict::Final(label))
    }

    fn judge_failure(&self, _: &[f64], failure: Failure, _: bool) -> Verdict {
        Verdict::Final(failure.label())
    }

    fn field(&self, _: usize, end: &End) -> f32 {
        match end.label {
            REGULAR | CHAOTIC => self.quantity.value(end, self.system) as f32,
            _ => f32::NAN,
        }
    }

    fn review(&self, _: &Scene, _: &Stepper, _: &[Trap], tile: &mut OpenTile) -> FailedRuns {
        let BasinMap { labels, fields, .. } = &mut tile.map;
        for (label, &value) in labels
            .iter_mut()
            .zip(&fields[0].values)
            .filter(|(_, value)| !value.is_nan())
        {
            *label = self.quantity.label(value, self.system).unwrap_or(*label);
        }
        FailedRuns::default()
    }
}
