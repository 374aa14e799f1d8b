//! What runs a method over tiles, and labels their pixels.

use super::classifier::Classifier;
use super::map::{BasinMap, PixelField};
use super::run_state::RunState;
use super::scene::Scene;
use super::worker::{Tiles, work};
use crate::method::Stepper;

/// A classifier of any type, with the scene that it sees.
pub struct Labeller<'a>(pub(super) Box<dyn Labelling + 'a>);

impl<'a> Labeller<'a> {
    pub fn new(scene: Scene<'a>, classifier: impl Classifier + 'a) -> Self {
        Self(Box::new((scene, classifier)))
    }
}

pub(super) trait Labelling: Sync {
    fn compile(&self, run: &RunState) -> Stepper;
    fn work(&self, stepper: &Stepper, run: &RunState, tiles: &mut dyn Tiles);
    /// Gives a stored tile the fields that its format lacked.
    fn upgrade(&self, tile: &mut BasinMap);
}

impl<C: Classifier> Labelling for (Scene<'_>, C) {
    fn compile(&self, run: &RunState) -> Stepper {
        let (scene, classifier) = self;
        Stepper::new(
            scene.problem,
            &run.plan,
            run.iteration_cost,
            scene.limits,
            scene.arithmetic(),
            |run| classifier.tick(run),
        )
    }

    fn work(&self, stepper: &Stepper, run: &RunState, tiles: &mut dyn Tiles) {
        work(&self.0, self.1.clone(), stepper, run, tiles);
    }

    fn upgrade(&self, tile: &mut BasinMap) {
        if tile.fields.is_empty() {
            let named = |(name, values): (&&str, _)| PixelField {
                name: name.to_string(),
                values,
            };
            tile.fields = C::FIELDS
                .iter()
                .zip(self.1.fields_of_format_1(tile))
                .map(named)
                .collect();
        }
    }
}
