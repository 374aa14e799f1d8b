//! The classifier of `group_by`: a run ends at the first look that finds its mean in a class.

use super::classes::RESOLUTION;
use super::grouping::Grouping;
use crate::analysis::attraction::legend::MEAN;
use crate::basin::{Alerts, Classifier, End, FailedRuns, OpenTile, Scene, Trap, Verdict};
use crate::dynamics::Ending;
use crate::formula::Expr;
use crate::method::{Failure, Run, Stepper, Watch};

/// The digests after those of the endings.
const UNLISTED: usize = 126;
const UNSETTLED: usize = 127;
const FIRST_CLASS: usize = 128;

#[derive(Clone, Copy)]
pub struct ByMean<'a> {
    pub grouping: &'a Grouping,
    /// The observable whose mean each pixel gets as a field.
    pub shown: usize,
}

impl ByMean<'_> {
    /// The classes come first, then the exits, and last escape.
    pub fn label_of(&self, ending: Ending) -> i32 {
        let (classes, exits) = (
            self.grouping.classes.ranges.len(),
            self.grouping.means.system.problem.exits.names.len(),
        );
        match ending {
            Ending::Lost => Failure::NotFinite.label(),
            Ending::Exit(index) => (classes + index) as i32,
            Ending::Escape => (classes + exits) as i32,
        }
    }
}

impl Classifier for ByMean<'_> {
    const FIELDS: &'static [&'static str] = &[MEAN];

    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        let Grouping {
            means,
            classes,
            budget,
            patience,
            settling,
            scale,
            observable,
            ..
        } = self.grouping;
        let (before, budget) = (run.point().map(Expr::rounded), *budget as f64);
        let (state, steps) = (
            run.advance(false).image.map(Expr::rounded),
            run.iterations(),
        );
        let (last_look, next_look) = (run.number(0.0), run.number(1.0));
        let is_due = steps.ge(next_look.get());
        let [mean, shown] = [*observable, self.shown].map(|observable| {
            let (total, earlier) = (state.get(means.first_total() + observable), run.number(0.0));
            let mean =
                (total - earlier.get()) * means.weight(observable) / (steps - last_look.get());
            earlier.set(is_due.select(total, earlier.get()));
            mean
        });
        let last_mean = run.number(f64::NAN);
        let is_steady =
            (mean - last_mean.get()).abs().le(RESOLUTION * scale) & steps.ge(*settling as f64);
        last_mean.set(is_due.select(mean, last_mean.get()));
        last_look.set(is_due.select(steps, last_look.get()));
        next_look.set(is_due.select(
            (3.0 * steps).ge(budget).select(budget, 2.0 * steps),
            next_look.get(),
        ));

        let code = |digest: usize| run.graph().bits(digest as u64);
        let unknown = is_steady.select(
            code(UNLISTED),
            steps.ge(budget).select(code(UNSETTLED), code(0)),
        );
        let class =
            classes
                .ranges
                .iter()
                .enumerate()
                .rfold(unknown, |otherwise, (index, &[low, high])| {
                    (mean.ge(low) & mean.le(high)).select(code(FIRST_CLASS + index), otherwise)
                });
        let lasting = (is_due & steps.ge(*patience as f64)).select(class, code(0));
        Watch {
            gauges: vec![shown],
            ..Watch::of(means.system.ending(before, state, lasting))
        }
    }

    fn alerts(&self) -> Alerts<'_> {
        Alerts::AllButDigestZero
    }

    fn judge(&self, _: impl Iterator<Item = f64> + Clone, signal: usize) -> Option<Verdict> {
        Some(match signal - Stepper::FIRST_DIGEST {
            UNLISTED => Verdict::Provisional(Failure::Unlisted.label()),
            UNSETTLED => Verdict::Provisional(Failure::Budget.label()),
            digest @ FIRST_CLASS.. => Verdict::Final((digest - FIRST_CLASS) as i32),
            code => Verdict::Final(self.label_of(Ending::from_code(code)?)),
        })
    }

    fn judge_failure(&self, _: &[f64], failure: Failure, _: bool) -> Verdict {
        Verdict::Final(failure.label())
    }

    fn field(&self, _: usize, end: &End) -> f32 {
        if end.signal >= Stepper::FIRST_DIGEST + UNLISTED {
            end.gauge(0) as f32
        } else {
            f32::NAN
        }
    }

    fn review(&self, scene: &Scene, _: &Stepper, _: &[Trap], tile: &mut OpenTile) -> FailedRuns {
        let (mut failed_runs, first_pixel) = (
            FailedRuns::default(),
            (tile.first_row * scene.grid.width) as u64,
        );
        for (&index, end) in tile
            .provisional
            .iter()
            .zip(tile.ends.chunks(self.grouping.means.system.dimension()))
        {
            failed_runs.add_end(first_pixel + index as u64, end, scene.region);
        }
        failed_runs
    }
}
