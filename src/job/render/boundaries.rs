//! Adds to a report what the boundaries of its basins are made of.

use super::results::Results;
use crate::analysis::add_saddles;
use crate::job::second_opinion::WITHDRAWN;
use crate::report::Report;
use crate::system::{Family, Law};

pub fn add_boundaries(results: Results, report: &mut Report) {
    let (experiment, studies) = (results.experiment, results.studies);
    let problem = &experiment.problem;
    let family = if experiment.plane.is_some() {
        Err("the pixels of a parameter plane are no starts of one system")
    } else if experiment.grid.is_deep() {
        Err("doubles cannot tell the pixels of a deep zoom apart")
    } else {
        Family::new(
            problem,
            problem,
            &[],
            &studies.engine.region.units,
            results.options.backend,
        )
    };
    let moves = |family: &Family| family.law == Law::Map || family.has_segments();
    let family = family.and_then(|family| {
        Some(family)
            .filter(moves)
            .ok_or("the problem is no map or flow")
    });
    let no_proof = studies.second_opinion.voids_proofs().then_some(WITHDRAWN);
    let edges = studies
        .all()
        .find_map(|study| study.boundaries(experiment, family.as_ref().ok(), no_proof, report));
    match family {
        Ok(family) => add_saddles(experiment, &family, edges.unwrap_or_default(), report),
        Err(reason) => report
            .warnings
            .push(format!("no edge state or manifold is sought: {reason}")),
    }
}
