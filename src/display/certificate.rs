//! A solution as a row of a page's table of certificates.

use crate::model::Color;
use crate::solve::{Solution, Stability};
use crate::text::significant;

/// Each list is the lines of a cell.
#[derive(serde::Serialize)]
pub struct Certificate {
    pub color: String,
    pub point: Vec<String>,
    pub proof: &'static str,
    pub enclosure: Vec<String>,
    pub notes: Vec<String>,
}

impl Certificate {
    pub fn of(solution: &Solution) -> Self {
        let notes = [solution.notes()]
            .into_iter()
            .chain(solution.reason.clone())
            .chain(further_proofs(solution));
        Self {
            color: Color::parse(&solution.color)
                .unwrap_or(Color::WHITE)
                .to_string(),
            point: solution.point.iter().map(|x| format!("{x:?}")).collect(),
            proof: solution.proof.name(),
            enclosure: solution
                .enclosure
                .iter()
                .flatten()
                .map(|side| format!("{side:?}"))
                .collect(),
            notes: notes.filter(|note| !note.is_empty()).collect(),
        }
    }
}

/// What is proved besides the enclosure.
fn further_proofs(solution: &Solution) -> Vec<String> {
    let isolation = solution
        .isolating_box
        .iter()
        .flat_map(|sides| sides.first());
    let mut claims: Vec<_> = isolation
        .map(|[lo, hi]| format!("alone in a box about {} wide", significant(hi - lo)))
        .collect();
    if let Some(orbit) = &solution.orbit {
        let is_bounded = orbit
            .trace_enclosure
            .is_some_and(|[low, high]| -2.0 < low && high < 2.0);
        let looks_elliptic = orbit.multipliers.len() == 2 && orbit.multipliers[0][1] != 0.0;
        claims.extend(
            orbit
                .minimal_period_proved
                .then(|| format!("minimal period {}", orbit.minimal_period)),
        );
        // Early reports call an elliptic type proved from the trace alone.
        claims.extend(
            (orbit.stability_proved && orbit.stability != Stability::Elliptic)
                .then(|| orbit.stability.name()),
        );
        claims.extend((is_bounded && looks_elliptic).then(|| "|trace| < 2".to_owned()));
        claims.extend(
            orbit
                .return_time
                .map(|time| format!("return time in {time:?}")),
        );
    }
    (!claims.is_empty())
        .then(|| format!("Proved: {}", claims.join("; ")))
        .into_iter()
        .collect()
}

/// A solution or an attractor as the explorer lists it.
#[derive(serde::Serialize)]
pub struct Listed {
    pub caption: String,
    /// One for each run.
    pub shares: Vec<String>,
    pub certificate: Certificate,
}
