//! Which built-in methods can run on an experiment's problem and grid.

use crate::analysis::analysis;
use crate::model::{Experiment, method_catalogue};

/// `experiment` lends its problem, its grid and its noise.
pub fn applicable_methods(experiment: &Experiment) -> Vec<&'static str> {
    let applies = |name: &&str| {
        let Ok(mut alone) = experiment.clone().with_runs(&[(*name).to_owned()]) else {
            return false;
        };
        let method = &alone.methods[0].method;
        // An axis of the grid may be a parameter that only some methods have.
        let context = &alone.provenance.method_context;
        let known = method
            .typed
            .as_ref()
            .map_or(&context.definitions, |typed| &typed.constants);
        if !context
            .free
            .iter()
            .all(|free| known.names.contains(&free.name))
        {
            return false;
        }
        // The listed solutions hold for every method.
        alone.listing.hints.clear();
        analysis(alone.methods[0].method.analysis())
            .check(&alone)
            .is_ok()
    };
    method_catalogue()
        .into_iter()
        .map(|method| method.name)
        .filter(applies)
        .collect()
}
