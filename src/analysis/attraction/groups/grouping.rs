//! Finds the classes from a sample of orbits, and how long an orbit must be followed to tell its class.
//!
//! An orbit is looked at after 2, 4, 8, … steps and at the end of the budget. Each look takes the mean since the look
//! before, so that it leaves out the transient.

use fastrand::Rng;

use super::classes::{Classes, Measurement, RESOLUTION};
use crate::dynamics::{Ending, Means, Reached, System};
use crate::eval::GROUP;
use crate::supervision::{announce, must_stop};
use crate::system::Measure;

/// The sample is followed for at least so many steps, and until all but this share of it have steady means.
const LEAST_STEPS: usize = 128;
const MOST_UNSTEADY: f64 = 0.01;
/// The means in these first steps show how much the observable can vary.
const FIRST_LOOK: usize = 4;
/// The scale is at least this share of the observable's size around the window.
const LEAST_SCALE: f64 = 1e-4;
/// Each stretch is cut into so many parts, whose means give its error.
const PARTS: usize = 4;
/// So many orbits may lie on the other side of a bin's edge in the end.
const MOST_MISPLACED: f64 = 0.01;

/// The mean at the last look at an orbit, or how it has ended.
pub type Fate = Result<f64, Ending>;

/// An orbit of the sample that has not ended.
pub struct Member {
    /// With its totals, and in a parameter plane its place.
    pub state: Vec<f64>,
    /// Of all the observables, in its last stretch.
    pub means: Vec<f64>,
    pub measurement: Measurement,
    /// The steps and the mean at each look.
    looks: Vec<(usize, f64)>,
}

pub struct Grouping {
    pub means: Means,
    /// The observable that decides the class.
    pub observable: usize,
    pub budget: usize,
    pub members: Vec<Member>,
    pub classes: Classes,
    /// The first look that counts.
    pub patience: usize,
    /// The steps after which the means of the sample were steady.
    pub settling: usize,
    /// How much the observable varies.
    pub scale: f64,
    /// Otherwise all orbits that last are one class.
    is_grouped: bool,
}

/// The steps after which an orbit is next looked at. The last stretch is at least a third of the budget.
pub fn next_look(steps: usize, budget: usize) -> usize {
    if 3 * steps >= budget {
        budget
    } else {
        (2 * steps).max(1)
    }
}

impl Grouping {
    /// If it `waits`, every orbit gets the whole budget.
    pub fn new(system: &System, observable: usize, budget: usize, waits: bool) -> Self {
        let is_grouped = system.problem.observables.group_by.is_some();
        Self {
            means: Means::new(system),
            observable,
            budget,
            members: Vec::new(),
            classes: if is_grouped {
                Classes::default()
            } else {
                Classes::single()
            },
            patience: if waits { budget } else { 0 },
            settling: 0,
            scale: 0.0,
            is_grouped,
        }
    }

    /// Sets a least scale from states all around these starts of the plain system. Otherwise means that are all 0 would
    /// be told apart by their rounding errors.
    pub fn fit_scale(&mut self, system: &System, starts: &[Vec<f64>]) {
        let (rng, n) = (&mut Rng::with_seed(5), system.dimension());
        let around: Vec<_> = starts
            .iter()
            .take(GROUP)
            .map(|start| [&system.nudged(&start[..n], 2.0, rng), &start[n..]].concat())
            .collect();
        let sizes = self
            .means
            .over(&around, 1)
            .into_iter()
            .flatten()
            .map(|means| means[self.observable].abs());
        self.scale = LEAST_SCALE * sizes.sum::<f64>() / GROUP as f64;
    }

    /// Adds the orbits from these starts, which have their totals, to the sample. Returns whether the classes have grown in number.
    pub fn learn(&mut self, starts: Vec<Vec<f64>>) -> bool {
        let nothing = Measurement {
            mean: f64::NAN,
            error: f64::INFINITY,
        };
        let mut members: Vec<_> = starts
            .into_iter()
            .map(|state| Member {
                state,
                means: Vec::new(),
                measurement: nothing,
                looks: Vec::new(),
            })
            .collect();
        let mut steps = 0;
        while steps < self.budget && !members.is_empty() && !must_stop() {
            let look = next_look(steps, self.budget);
            announce(format_args!(
                "finding the classes, from orbits of {look} steps"
            ));
            members = self.followed(members, look - steps, look);
            steps = look;
            let scale = self.scale_with(&members);
            let unsteady = members
                .iter()
                .filter(|member| member.measurement.error > RESOLUTION * scale)
                .count();
            if steps >= LEAST_STEPS && unsteady as f64 <= MOST_UNSTEADY * members.len() as f64 {
                break;
            }
        }
        (self.scale, self.settling) = (self.scale_with(&members), self.settling.max(steps));
        self.members.extend(members);
        if !self.is_grouped {
            return false;
        }
        let before = self.classes.ranges.len();
        self.classes = Classes::of(
            self.members
                .iter()
                .map(|member| member.measurement)
                .collect(),
            self.scale,
        );
        self.patience = self.patience.max(self.patience_needed());
        self.classes.ranges.len() > before
    }

    fn scale_with(&self, members: &[Member]) -> f64 {
        let early = members
            .iter()
            .filter_map(|member| member.looks.iter().find(|&&(steps, _)| steps >= FIRST_LOOK))
            .map(|&(_, mean)| mean);
        // A rate over a few steps is 0 or huge.
        let is_a_mean =
            self.means.system.problem.observables.all[self.observable].measure == Measure::Mean;
        let last = members.iter().map(|member| member.measurement.mean);
        let all = early
            .map(|mean| if is_a_mean { mean } else { 0.0 })
            .chain(last);
        let [low, high] = all.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], mean| {
            [low.min(mean), high.max(mean)]
        });
        // Means that are all alike still differ by the integrator's error.
        self.scale
            .max(high - low)
            .max(RESOLUTION * low.abs().min(high.abs()).min(f64::MAX) * f64::from(low <= high))
    }

    /// Those that last for so many more `steps`, after which comes the `look`.
    fn followed(&self, members: Vec<Member>, steps: usize, look: usize) -> Vec<Member> {
        let (means, part) = (&self.means, (steps / PARTS).max(1));
        let starts: Vec<_> = members.iter().map(|member| member.state.clone()).collect();
        let total = means.first_total() + self.observable;
        let note = |totals: &mut Vec<f64>, state: &[f64]| {
            totals.push(state[total]);
            true
        };
        let one_more = match means.system.problem.observables.all[self.observable].measure {
            Measure::Mean => 0.0,
            Measure::Rate | Measure::Count => {
                1.0 / (steps as f64 * means.system.step_time() * means.system.time_unit())
            }
        };
        let advanced = |(mut member, (end, totals)): (Member, (Reached, Vec<f64>))| {
            let end = end.ok()?;
            member.means = means.between(&member.state, &end, steps);
            let totals = [&member.state[total..=total], &totals[..steps / part]].concat();
            let parts = totals
                .windows(2)
                .map(|pair| (pair[1] - pair[0]) * means.weight(self.observable) / part as f64);
            let range = parts.clone().fold(f64::NEG_INFINITY, f64::max)
                - parts.fold(f64::INFINITY, f64::min);
            member.measurement = Measurement {
                mean: member.means[self.observable],
                error: (0.5 * range).max(one_more),
            };
            member.looks.push((look, member.measurement.mean));
            member.state[..end.len()].copy_from_slice(&end);
            Some(member)
        };
        members
            .into_iter()
            .zip(means.orbits.watch(&starts, [steps, part], note))
            .filter_map(advanced)
            .collect()
    }

    pub fn class_of(&self, member: &Member) -> Option<usize> {
        self.classes
            .index_of(member.measurement.mean)
            .filter(|_| !self.is_grouped || member.measurement.has_settled(self.scale))
    }

    /// The second look after the last at which an orbit of the sample seems to be in another class than its own. The
    /// margin is for the orbits that are not sampled.
    fn patience_needed(&self) -> usize {
        let last_mistake = |member: &Member| {
            let own = self.class_of(member);
            let is_wrong = |&&(_, mean): &&(usize, f64)| {
                self.classes
                    .index_of(mean)
                    .is_some_and(|class| Some(class) != own)
            };
            member
                .looks
                .iter()
                .rfind(is_wrong)
                .map_or(0, |&(steps, _)| steps)
        };
        let mut mistakes: Vec<_> = self.members.iter().map(last_mistake).collect();
        mistakes.sort_unstable();
        let spared = if self.classes.are_bins {
            (MOST_MISPLACED * mistakes.len() as f64) as usize
        } else {
            0
        };
        let last = mistakes
            .iter()
            .nth_back(spared)
            .map_or(0, |&steps| steps.max(FIRST_LOOK));
        next_look(next_look(last, self.budget), self.budget)
    }

    /// Follows each start as a render does. `means` may take another route, and wait longer.
    pub fn fates(
        &self,
        means: &Means,
        starts: &[Vec<f64>],
        [patience, budget]: [usize; 2],
    ) -> Vec<Fate> {
        let (mut fates, mut steps) = (vec![Ok(f64::NAN); starts.len()], 0);
        let (mut going, mut states): (Vec<_>, _) = ((0..starts.len()).collect(), starts.to_vec());
        while steps < budget && !going.is_empty() {
            let look = next_look(steps, budget);
            let ends = means.orbits.advance(&states, look - steps);
            for ((start, mut state), end) in std::mem::take(&mut going)
                .into_iter()
                .zip(std::mem::take(&mut states))
                .zip(ends)
            {
                fates[start] = end
                    .as_ref()
                    .map(|end| means.between(&state, end, look - steps)[self.observable])
                    .map_err(|&ending| ending);
                if let (Ok(mean), Ok(end)) = (fates[start], end)
                    && (look < patience || self.classes.index_of(mean).is_none())
                {
                    state[..end.len()].copy_from_slice(&end);
                    going.push(start);
                    states.push(state);
                }
            }
            steps = look;
        }
        fates
    }
}
