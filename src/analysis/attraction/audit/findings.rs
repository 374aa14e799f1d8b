//! Holds a sample of a map's pixels against the audit of their orbits.

use fastrand::Rng;

use super::trails::{Audit, Fate};
use crate::analysis::attraction::census::search::Census;
use crate::analysis::attraction::plane::behaviour::behaviours;
use crate::analysis::attraction::plane::periods::classes;
use crate::basin::{AuditReport, audited_places};
use crate::dynamics::System;
use crate::method::Failure;
use crate::model::Grid;
use crate::system::BatchFormula;

/// A flow's start is sensitive if one of so many starts within this share of a pixel has its careful
/// fate by the render's route.
const NEIGHBOURS: usize = 32;
const NEIGHBOURHOOD: f64 = 0.01;
/// No start is sensitive whose basin gains or loses this many standard deviations by such starts.
const BIAS: f64 = 3.0;
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What an audit has found of a map.
pub struct Findings {
    pub report: AuditReport,
    /// For each pixel that disagrees: its label, and on a grid of starts its careful fate.
    pub disagreements: Vec<(i32, Option<Fate>)>,
    /// The careful fate of each pixel that has not settled, with the steps that it was followed for.
    pub unsettled: Vec<(Fate, usize)>,
    /// On how many of those a population has fallen to exactly 0.
    pub extinguished: usize,
}

/// `rendered` are the labels of the audited pixels, each with the fate that it stands for.
pub fn of_starts(
    audit: &Audit,
    census: &Census,
    grid: &Grid,
    start: &BatchFormula,
    rendered: &[(i32, Fate)],
) -> Findings {
    let (careful, places, rng) = (
        audit.fates(census),
        audited_places(grid),
        &mut Rng::with_seed(9),
    );
    let contradicted = |&k: &usize| audit.contradicts(census, k, careful[k], rendered[k].1);
    let mut wrong: Vec<_> = (0..rendered.len()).filter(contradicted).collect();
    let mut count = wrong.len();
    if !census.system().problem.is_flow() {
        // A map's orbit is the same by both routes, so its start is moved by a rounding instead.
        let rounded = |start: &Vec<f64>| start.iter().map(|x| x * (1.0 + ROUNDING)).collect();
        let starts: Vec<_> = audit.starts[..rendered.len()].iter().map(rounded).collect();
        let differs = |(k, fate): &(usize, Fate)| {
            matches!((*fate, rendered[*k].1), (Fate::Limit(a), Fate::Limit(b)) if a != b)
                && !wrong.contains(k)
        };
        count += Audit::rendered(census, &starts)
            .into_iter()
            .enumerate()
            .filter(differs)
            .count();
    } else {
        let sides = [(grid.x, grid.width), (grid.y, grid.height)]
            .map(|([low, high], pixels)| NEIGHBOURHOOD * (high - low) / pixels as f64);
        let mut beside = |k: usize| {
            let [a, b] = [0, 1].map(|axis| places[k][axis] + sides[axis] * (2.0 * rng.f64() - 1.0));
            grid.point(a, b)
        };
        let neighbours: Vec<_> = wrong
            .iter()
            .flat_map(|&k| [k; NEIGHBOURS])
            .map(&mut beside)
            .collect();
        let fates = Audit::rendered(census, &start.apply_to_each(&neighbours));
        let mut fates = fates.chunks(NEIGHBOURS);
        // Chance sends as many starts into a basin as out of it.
        let is_biased = |fate: Fate| {
            let count = |own: &dyn Fn(usize) -> Fate| {
                wrong.iter().filter(|&&k| own(k) == fate).count() as f64
            };
            let (gained, lost) = (count(&|k| rendered[k].1), count(&|k| careful[k]));
            (gained - lost).abs() > BIAS * (gained + lost).sqrt()
        };
        let is_wrong = |&k: &usize| {
            let is_beside = fates
                .next()
                .is_some_and(|fates| fates.contains(&careful[k]));
            !(is_beside && matches!(careful[k], Fate::Limit(_))) || is_biased(rendered[k].1)
        };
        wrong = wrong.iter().copied().filter(is_wrong).collect();
    }
    let is_unsettled = |&k: &usize| rendered[k].0 == Failure::Budget.label();
    Findings {
        report: AuditReport {
            starts: rendered.len(),
            agreed: rendered.len() - wrong.len(),
            sensitive: count - wrong.len(),
        },
        disagreements: wrong
            .iter()
            .map(|&k| (rendered[k].0, Some(careful[k])))
            .collect(),
        extinguished: (0..rendered.len())
            .filter(is_unsettled)
            .filter(|&k| audit.has_lost_a_population(census.system(), k))
            .count(),
        unsettled: (0..rendered.len())
            .filter(is_unsettled)
            .map(|k| (careful[k], audit.steps(k)))
            .collect(),
    }
}

/// The same for a parameter plane, with these labels of its audited pixels.
pub fn of_plane(system: &System, budget: usize, starts: &[Vec<f64>], labels: &[i32]) -> Findings {
    let classes = classes(system);
    // A pixel that has not settled claims nothing.
    let (starts, claims): (Vec<_>, Vec<i32>) = starts
        .iter()
        .cloned()
        .zip(labels)
        .filter(|&(_, &label)| label != Failure::Budget.label())
        .unzip();
    let behaviours = behaviours(system, &starts, budget);
    let class = |label: i32| classes.get(usize::try_from(label).ok()?);
    let wrong = claims
        .iter()
        .zip(behaviours)
        .filter(|(label, behaviour)| !behaviour.fits(class(**label), system));
    let disagreements: Vec<_> = wrong.map(|(&label, _)| (label, None)).collect();
    Findings {
        report: AuditReport {
            starts: labels.len(),
            agreed: labels.len() - disagreements.len(),
            sensitive: 0,
        },
        disagreements,
        unsettled: Vec::new(),
        extinguished: 0,
    }
}
