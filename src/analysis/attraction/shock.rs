//! The minimal shock of an attractor: the shortest push, in all variables, after which the orbit goes elsewhere
//! (Halekotte and Feudel 2020).
//!
//! Random pushes of growing length find some that lose it. The shortest few are then varied, and kept while they get
//! shorter. So the result is an upper bound: a thin basin nearby may be missed.

use fastrand::Rng;
use rayon::prelude::*;

use super::census::search::{Census, Course};
use super::discovery::Discovery;
use crate::dynamics::direction;
use crate::report::{Attractor, Shock};
use crate::supervision::{announce, must_stop};
use crate::system::thinned;

/// The states of an attractor that may be pushed.
const MOST_STATES: usize = 1024;
/// The first pushes have from 2⁻¹² to 2⁶ sizes, and there are so many of each length.
const OCTAVES: std::ops::RangeInclusive<i32> = -12..=6;
const FIRST_PUSHES: usize = 64;
/// So many pushes are improved side by side, in so many rounds of so many trials.
const KEPT: usize = 4;
const ROUNDS: usize = 30;
const TRIALS: usize = 32;

/// A push that loses the attractor.
struct Push {
    length: f64,
    from: Vec<f64>,
    to: Vec<f64>,
    /// The limit that it leads to, if the orbit stays defined.
    fate: Option<usize>,
}

/// `attractors` are those that the discovery lists.
pub fn add_shocks(discovery: &Discovery, attractors: &mut [Attractor]) {
    announce("seeking the least push that loses each attractor");
    let Discovery {
        census,
        listed,
        follower,
        ..
    } = discovery;
    let bounded = attractors
        .par_iter_mut()
        .zip(listed)
        .filter(|(attractor, _)| attractor.kind.is_bounded());
    bounded.for_each(|(attractor, &limit)| {
        let push = minimal_shock(census, limit, follower.budget as usize);
        attractor.minimal_shock = push.as_ref().map(|push| push.length);
        attractor.shock = push.map(|push| Shock {
            from: census.system().units.restore_point(&push.from),
            to: census.system().units.restore_point(&push.to),
            reaches: listed.iter().position(|&own| Some(own) == push.fate),
        });
    });
}

/// `None` if no push is seen to lose the limit. Its length is Euclidean, in the user's units.
fn minimal_shock(census: &Census, limit: usize, budget: usize) -> Option<Push> {
    let (system, rng) = (census.system(), &mut Rng::with_seed(1));
    let (states, units, angles) = (
        thinned(&census.limits[limit].states(), MOST_STATES),
        &system.units.variables,
        &system.problem.angles,
    );
    let n = system.dimension();
    let offset = |to: &[f64], from: &[f64]| {
        (0..n)
            .map(|k| units[k] * angles.difference(k, to[k], from[k]))
            .collect::<Vec<_>>()
    };
    let length = |vector: &[f64]| vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    let losing = |targets: Vec<Vec<f64>>| -> Vec<Option<Push>> {
        let targets: Vec<_> = targets.iter().map(|to| angles.reduce(to)).collect();
        let push = |(to, (course, _)): (&Vec<f64>, (Course, usize))| {
            let is_lost =
                matches!(course, Course::Lost) || course.limit().is_some_and(|fate| fate != limit);
            let lengths = states
                .iter()
                .filter(|_| is_lost)
                .map(|from| (length(&offset(to, from)), from));
            let (length, from) = lengths.min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(Push {
                length,
                from: from.to_vec(),
                to: to.clone(),
                fate: course.limit(),
            })
        };
        targets
            .iter()
            .zip(census.follow(&targets, budget, census.patience))
            .map(push)
            .collect()
    };
    let shortest_first =
        |pushes: &mut Vec<Push>| pushes.sort_by(|a, b| a.length.total_cmp(&b.length));

    let mut kept = Vec::new();
    for octave in OCTAVES.take_while(|_| !states.is_empty() && !must_stop()) {
        let mut target = |_| {
            let (from, reach) = (
                states[rng.usize(..states.len())],
                (f64::from(octave) + rng.f64()).exp2(),
            );
            direction(n, rng)
                .iter()
                .enumerate()
                .map(|(k, part)| from[k] + reach * part * system.sizes[k])
                .collect()
        };
        // One more octave shows the other ways out.
        let is_last = !kept.is_empty();
        kept.extend(
            losing((0..FIRST_PUSHES).map(&mut target).collect())
                .into_iter()
                .flatten(),
        );
        if is_last {
            break;
        }
    }
    shortest_first(&mut kept);
    kept.truncate(KEPT);
    kept.first()?;
    for round in (0..ROUNDS).take_while(|_| !must_stop()) {
        let mut trial = |push: &Push| {
            // A turn by an angle gains about its square, and later rounds try smaller ones too.
            let angle = (-(2.0 + 0.25 * round as f64) * rng.f64()).exp2();
            let old = offset(&push.to, &push.from);
            let turned: Vec<_> = old
                .iter()
                .zip(direction(n, rng))
                .map(|(x, part)| x + angle * push.length * part)
                .collect();
            let scale = (1.0 - 0.5 * angle * angle * rng.f64()) * push.length / length(&turned);
            (0..n)
                .map(|k| push.from[k] + scale * turned[k] / units[k])
                .collect()
        };
        let targets = kept
            .iter()
            .flat_map(|push| (0..TRIALS).map(move |_| push))
            .map(&mut trial)
            .collect();
        for (index, push) in losing(targets).into_iter().enumerate() {
            if let Some(push) = push.filter(|push| push.length < kept[index / TRIALS].length) {
                kept[index / TRIALS] = push;
            }
        }
    }
    shortest_first(&mut kept);
    kept.into_iter().next()
}
