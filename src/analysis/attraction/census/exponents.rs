//! The Lyapunov exponents of a set that is not periodic, with their standard errors.
//!
//! Several orbits on the set are followed in rounds, each twice as long as the last. Their scatter
//! gives the error, unless the change from the round before is larger. That shows a slow variable
//! which all the orbits still share.

use super::spectrum::{Spectrum, Stretching};
use crate::dynamics::{Clock, System, mean};
use crate::supervision::announce;

/// The rounds end once the largest exponent has this relative error, so that it is within 2%.
const WANTED_ERROR: f64 = 0.006;
/// A flow whose lower exponents are lost in the integrator's error has its steps cut into these
/// many pieces in turn.
const PIECES: [usize; 2] = [8, 64];
const GLANCE: usize = 64;

#[derive(Clone, Copy, Debug)]
pub struct Exponent {
    pub value: f64,
    /// `None` if it is not resolved.
    pub error: Option<f64>,
}

impl Exponent {
    pub const ZERO: Self = Self {
        value: 0.0,
        error: Some(0.0),
    };

    /// The same exponent for each unit of time, if this one is for so much time.
    pub fn per(self, time: f64) -> Self {
        Self {
            value: self.value / time,
            error: self.error.map(|error| error / time),
        }
    }
}

/// The orbits that are followed, and the steps of the first and of the longest round.
pub fn effort(system: &System) -> [usize; 3] {
    match system.clock {
        Clock::Iteration => [64, 1 << 11, 1 << 17],
        Clock::Interval if !system.is_costly => [32, 1 << 9, 1 << 13],
        Clock::Interval | Clock::Return => [32, 1 << 7, 1 << 11],
    }
}

/// For each step. `whole` follows uncut steps, and an orbit that `has_left` the set does not count.
pub fn measure(
    system: &System,
    whole: &Spectrum,
    mut starts: Vec<Vec<f64>>,
    is_chaotic: bool,
    has_left: &dyn Fn(&[f64]) -> bool,
) -> Option<Vec<Exponent>> {
    let ([_, mut steps, longest], mut pieces, mut cut) = (effort(system), 1, None);
    for more in PIECES.into_iter().filter(|_| system.problem.is_flow()) {
        let glance = cut.as_ref().unwrap_or(whole).measure_each(&starts, GLANCE);
        if glance
            .iter()
            .flatten()
            .all(|orbit| orbit.resolved == orbit.exponents.len())
        {
            break;
        }
        (pieces, cut) = (more, Some(Spectrum::new(system, more)));
    }
    // A piece takes less than a step does, but not less in proportion.
    let longest = (longest / pieces.div_ceil(PIECES[0])).max(2 * steps);
    let mut last: Option<Vec<Exponent>> = None;
    loop {
        announce(format_args!(
            "measuring Lyapunov exponents over {steps} steps"
        ));
        let orbits = cut.as_ref().unwrap_or(whole).measure_each(&starts, steps);
        let orbits: Vec<_> = orbits
            .into_iter()
            .flatten()
            .filter(|orbit| !has_left(&orbit.end))
            .collect();
        if orbits.len() < 2 {
            return last;
        }
        let exponents = estimate(&orbits, last.as_deref(), steps);
        let is_close = |largest: Exponent| {
            largest
                .error
                .is_none_or(|error| error <= WANTED_ERROR * largest.value)
        };
        if last.is_some() && (!is_chaotic || is_close(exponents[0]) || steps >= longest) {
            return Some(exponents);
        }
        (last, steps) = (Some(exponents), 2 * steps);
        starts = orbits.into_iter().map(|orbit| orbit.end).collect();
    }
}

fn estimate(orbits: &[Stretching], before: Option<&[Exponent]>, steps: usize) -> Vec<Exponent> {
    let count = orbits.len() as f64;
    let exponent = |k: usize| {
        let values = || orbits.iter().map(|orbit| orbit.exponents[k]);
        let value = mean(values());
        let scatter = (mean(values().map(|own| (own - value).powi(2))) / (count - 1.0)).sqrt();
        // Scatter alone would make the change about √3 standard errors.
        let change = before.map_or(0.0, |before| (value - before[k].value).abs() / 3f64.sqrt());
        // A factor of 2 that the frame has at the end of its run is no trend.
        let least = std::f64::consts::LN_2 / steps as f64 / count.sqrt();
        let is_resolved =
            2 * orbits.iter().filter(|orbit| orbit.resolved > k).count() > orbits.len();
        Exponent {
            value,
            error: is_resolved.then_some(scatter.max(change).max(least)),
        }
    };
    (0..orbits[0].exponents.len()).map(exponent).collect()
}
