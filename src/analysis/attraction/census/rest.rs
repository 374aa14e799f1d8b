//! Tells the orbits that have come to rest on a line, a circle or another set of equilibria.

use fastrand::Rng;

use super::spread::Examiner;
use crate::dynamics::Path;

/// A probe starts this many sizes away. On such a set it comes to rest beside the orbit, between these distances.
const NUDGE: f64 = 1e-2;
const BESIDE: [f64; 2] = [1e-5, 1e-1];
/// A variable that grows by this factor in each of so many steps is leaving 0, however small it still is.
const GROWTH: f64 = 1.001;
const GROWING_STEPS: usize = 8;

/// Whether an orbit only lingers at a saddle on an axis.
fn is_leaving(tail: &Path) -> bool {
    let grows = |k: usize, back: usize| {
        tail.recent(back)[k].abs() > GROWTH * tail.recent(back + 1)[k].abs()
    };
    (0..tail.last().len()).any(|k| (0..GROWING_STEPS).all(|back| grows(k, back)))
}

/// For each orbit, whether it rests on such a set. A probe gets so many `steps`.
pub fn on_a_set(examiner: &Examiner, tails: &[Path], steps: usize) -> Vec<bool> {
    let (system, rng) = (&examiner.system, &mut Rng::with_seed(3));
    let resting: Vec<_> = (0..tails.len())
        .filter(|&k| system.is_at_rest(tails[k].recent(1), tails[k].last()))
        .filter(|&k| !is_leaving(&tails[k]))
        .collect();
    let probes: Vec<_> = resting
        .iter()
        .map(|&k| system.nudged(tails[k].last(), NUDGE, rng))
        .collect();
    let look = |(last, rests): &mut (Vec<f64>, bool), state: &[f64]| {
        *rests = !last.is_empty() && system.is_at_rest(last, state);
        state.clone_into(last);
        !*rests
    };
    let mut verdicts = vec![false; tails.len()];
    for (&k, (_, (end, rests))) in
        resting
            .iter()
            .zip(examiner.orbits.watch(&probes, [steps, 1], look))
    {
        verdicts[k] =
            rests && (BESIDE[0]..BESIDE[1]).contains(&system.distance(&end, tails[k].last()));
    }
    verdicts
}
