//! The attractors that are known, and the search for more.
//!
//! Orbits are followed in rounds, each four times as long as the last. After a round, those that no
//! known attractor has captured are examined: first the ones that nearly close, and then the rest.

use std::collections::BTreeSet;

use super::ball::Ball;
use super::cycle::Cycle;
use super::description::describe;
use super::extinction;
use super::limit::{Limit, Shape, Spread};
use super::rest;
use super::spectrum::Spectrum;
use super::spread::{Examiner, Finding, Taken};
use crate::dynamics::{Clock, Ending, Path, Reached, System};
use crate::report::Attractor;
use crate::supervision::{announce, keep_found, must_stop};

const FIRST_ROUND: usize = 32;
/// Rounds go on until they are as long as a run's budget, within these bounds.
const LAST_ROUNDS: [usize; 2] = [2048, 1 << 19];
/// The surroundings only fix the colours, and get less.
const LAST_ROUND_AROUND: usize = 512;
/// From a round of this length on, only so many orbits are kept.
const LONG_ROUND: usize = 2048;
const MOST_IN_A_LONG_ROUND: usize = 32;
/// The steps after a round among which an orbit's returns are sought.
const TAIL: usize = 65;
/// A round ends after this many orbits of each sort have led to nothing.
const MOST_FAILED_CYCLES: usize = 6;
const MOST_FAILED_SPREADS: usize = 2;
/// After this many long orbits to which nothing is attracted, only cycles are sought.
const MOST_NEUTRAL_FINDINGS: usize = 4;
/// In a costly flow without forcing, only equilibria are sought after this many in a row have led to nothing.
const MOST_VAIN_EXAMINATIONS: usize = 8;
/// A cycle that is no longer gets a ball at each point, so that its orbits are captured sooner.
const MOST_BALLS: usize = 4;
/// The surroundings may have only so many attractors, each of which costs every run a test.
const MOST_AROUND: usize = 32;
/// A variable drifts if an orbit that does not settle has taken it this many sizes away.
const DRIFT: f64 = 8.0;

const MOST_PLACES_OF_REST: usize = 1000;

/// Where an orbit has got to.
pub enum Course {
    /// The index of a limit.
    Reached(usize),
    Lost,
    /// Its last state.
    Open(Vec<f64>),
}

impl Course {
    pub fn limit(&self) -> Option<usize> {
        if let Self::Reached(index) = *self {
            Some(index)
        } else {
            None
        }
    }
}

/// What is kept of an orbit while it is followed.
#[derive(Clone, Default)]
struct Watch {
    captor: Option<usize>,
    steps: usize,
    last: Vec<f64>,
}

pub struct Census {
    examiner: Examiner,
    /// In the order in which they were found. The endings come first.
    pub limits: Vec<Limit>,
    /// The most steps of a run.
    pub budget: usize,
    /// The steps of a run before a cover may capture it. The audit raises this if orbits pass through
    /// a cover on their way to another attractor.
    pub patience: usize,
    most_attractors: usize,
    /// How many more attractors may be added.
    room: usize,
    /// The widest ball, in sizes.
    widest_ball: f64,
    /// Whether an attractor was left out for want of room.
    pub overflowed: bool,
    /// Why some orbits do not settle, if that is known.
    pub keeps_volumes: bool,
    pub drifting_variable: Option<usize>,
    neutral_findings: usize,
    /// The orbits that were examined in vain since an attractor was last found.
    vain_examinations: usize,
    /// The steps of the round that is being searched.
    round: usize,
}

impl Census {
    /// `tolerance` is the config's, in units.
    pub fn new(
        system: System,
        budget: usize,
        most_attractors: usize,
        tolerance: Option<f64>,
    ) -> Self {
        let exits = (0..system.problem.exits.names.len()).map(Ending::Exit);
        let ending = |ending: Ending| {
            let is_named = ending != Ending::Escape;
            Limit {
                is_reached: is_named,
                is_in_surroundings: is_named,
                ..Limit::new(Shape::Ending(ending))
            }
        };
        let largest_size = system.sizes.iter().copied().fold(0.0, f64::max);
        Self {
            limits: exits.chain([Ending::Escape]).map(ending).collect(),
            // No orbit on one level of an integral can attract those on the next.
            keeps_volumes: system
                .stated
                .flow()
                .is_some_and(|flow| flow.integral.is_some()),
            widest_ball: tolerance.map_or(f64::INFINITY, |tolerance| tolerance / largest_size),
            examiner: Examiner::new(system),
            budget,
            patience: 0,
            most_attractors,
            room: most_attractors,
            overflowed: false,
            drifting_variable: None,
            neutral_findings: 0,
            vain_examinations: 0,
            round: 0,
        }
    }

    /// One with the same settings that knows nothing yet, for another route through the same system.
    pub fn anew(&self, system: System) -> Self {
        Self {
            widest_ball: self.widest_ball,
            ..Self::new(system, self.budget, self.most_attractors, None)
        }
    }

    pub fn system(&self) -> &System {
        &self.examiner.system
    }

    pub fn spectrum(&self) -> &Spectrum {
        self.examiner.spectrum()
    }

    /// The indices of all limits, in the order of a report.
    pub fn in_order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.limits.len()).collect();
        order.sort_by_cached_key(|&index| self.limits[index].rank(self.system()));
        order
    }

    pub fn describe(&self, index: usize) -> &Attractor {
        let limit = &self.limits[index];
        let has_left = |state: &[f64]| self.ball_captor(state).is_some();
        limit
            .description
            .get_or_init(|| describe(limit, &self.examiner, &has_left))
    }

    pub fn index_of(&self, ending: Ending) -> Option<usize> {
        self.limits
            .iter()
            .position(|limit| matches!(limit.shape, Shape::Ending(own) if own == ending))
    }

    /// The limit of the orbits that come to rest on a set of equilibria, if any are known to.
    pub fn index_of_rest(&self) -> Option<usize> {
        self.limits
            .iter()
            .position(|limit| matches!(limit.shape, Shape::Rest(_)))
    }

    /// The cycle that has a ball around this state.
    pub fn ball_captor(&self, state: &[f64]) -> Option<usize> {
        let angles = &self.system().problem.angles;
        self.limits.iter().position(|limit| {
            matches!(limit.shape, Shape::Points(..)) && limit.captures(state, angles)
        })
    }

    /// A ball comes before a cover, as in a render.
    fn captor(&self, state: &[f64]) -> Option<usize> {
        let angles = &self.system().problem.angles;
        let covers = |limit: &Limit| {
            matches!(limit.shape, Shape::Spread(_)) && limit.captures(state, angles)
        };
        self.ball_captor(state)
            .or_else(|| self.limits.iter().position(covers))
    }

    /// Follows each orbit until it ends or is captured, by a cover only after `patience` steps. Each
    /// has the steps that it took.
    pub fn follow(
        &self,
        states: &[Vec<f64>],
        steps: usize,
        patience: usize,
    ) -> Vec<(Course, usize)> {
        self.follow_until(states, [steps, patience], self.index_of_rest())
    }

    /// An orbit that comes to rest and is not captured has reached the limit `rest`, if that is given.
    fn follow_until(
        &self,
        states: &[Vec<f64>],
        [steps, patience]: [usize; 2],
        rest: Option<usize>,
    ) -> Vec<(Course, usize)> {
        let is_flow = self.system().problem.is_flow();
        let look = |watch: &mut Watch, state: &[f64]| {
            watch.steps += 1;
            watch.captor = if watch.steps < patience {
                self.ball_captor(state)
            } else {
                self.captor(state)
            };
            watch.captor = watch.captor.or_else(|| {
                rest.filter(|_| watch.steps > 1 && self.system().is_at_rest(&watch.last, state))
            });
            let stays = || watch.last == state;
            // It has got to one of the points for which there was no room.
            let has_stopped = self.overflowed && stays();
            // A flow's steps are dear, and more of them would change nothing.
            if watch.captor.is_none()
                && !has_stopped
                && is_flow
                && watch.steps >= patience
                && stays()
            {
                watch.steps = steps;
            }
            state.clone_into(&mut watch.last);
            watch.captor.is_none() && !has_stopped && watch.steps < steps
        };
        // A cycle may have a ball at just one of its points.
        let watched = self.examiner.orbits.watch(states, [steps, 1], look);
        let course = |(reached, Watch { captor, steps, .. }): (Reached, Watch)| {
            let course = match reached {
                Err(ending) => self.index_of(ending).map_or(Course::Lost, Course::Reached),
                Ok(state) => captor.map_or(Course::Open(state), Course::Reached),
            };
            (course, steps)
        };
        watched.into_iter().map(course).collect()
    }

    /// The known limit that each orbit gets to within the budget.
    pub fn fates(&self, states: &[Vec<f64>]) -> Vec<Option<usize>> {
        let courses = self.follow(states, self.budget, self.patience);
        courses.iter().map(|(course, _)| course.limit()).collect()
    }

    /// Finds where the orbits from the surroundings go.
    pub fn survey(&mut self, states: Vec<Vec<f64>>) {
        let has_an_integral = self.keeps_volumes;
        self.room = self.most_attractors.min(MOST_AROUND);
        for index in self.settle(states, LAST_ROUND_AROUND) {
            self.limits[index].is_in_surroundings = true;
        }
        (
            self.keeps_volumes,
            self.drifting_variable,
            self.neutral_findings,
        ) = (has_an_integral, None, 0);
        (self.room, self.overflowed) = (self.most_attractors, false);
    }

    /// Finds where orbits from the window go. Returns whether any gets to a limit that none had
    /// reached.
    pub fn explore(&mut self, states: Vec<Vec<f64>>) -> bool {
        let reached = self.settle(states, self.budget.clamp(LAST_ROUNDS[0], LAST_ROUNDS[1]));
        let newly = reached
            .into_iter()
            .filter(|&index| !std::mem::replace(&mut self.limits[index].is_reached, true));
        newly.count() > 0
    }

    /// The limits that the orbits get to.
    fn settle(&mut self, mut pending: Vec<Vec<f64>>, last_round: usize) -> BTreeSet<usize> {
        let (mut reached, mut steps) = (BTreeSet::new(), FIRST_ROUND);
        loop {
            self.round = steps;
            self.tell_progress();
            // An orbit at rest may be at an attractor that is not yet known.
            let courses = self.follow_until(&std::mem::take(&mut pending), [steps, 0], None);
            for (course, _) in courses {
                match course {
                    Course::Open(state) => pending.push(state),
                    course => reached.extend(course.limit()),
                }
            }
            let is_futile = self.keeps_volumes && steps >= LAST_ROUND_AROUND;
            if pending.is_empty() || is_futile || must_stop() {
                return reached;
            }
            let mut tails = self.examiner.orbits.record(&pending, TAIL);
            reached.extend(tails.iter().filter_map(|tail| self.index_of(tail.ending?)));
            tails.retain(|tail| tail.ending.is_none());
            if !self.keeps_volumes {
                self.find_cycles(&mut tails, &mut reached);
                // Those at rest were the first to be tried for cycles, and may have kept others waiting.
                if self.find_rest(&mut tails, &mut reached, 4 * steps) {
                    self.find_cycles(&mut tails, &mut reached);
                }
            }
            // In a costly flow, the orbits of a survey have not had the time to settle.
            let is_early = last_round == LAST_ROUND_AROUND
                && self.system().is_costly
                && self.system().clock == Clock::Interval;
            if steps > FIRST_ROUND && !is_early {
                self.find_spreads(&mut tails, &mut reached);
            }
            pending = tails.iter().map(|tail| tail.last().to_vec()).collect();
            if steps >= last_round {
                self.note_drift(&pending);
                return reached;
            }
            steps *= 4;
            if steps >= LONG_ROUND {
                let stride = pending.len().div_ceil(MOST_IN_A_LONG_ROUND).max(1);
                pending = pending.into_iter().step_by(stride).collect();
            }
        }
    }

    fn tell_progress(&self) {
        let bounded = self.limits.iter().filter(|limit| limit.kind().is_bounded());
        let lines: Vec<_> = bounded
            .map(|limit| format!("\n  {}", limit.sketch(self.system()).caption()))
            .collect();
        announce(format_args!(
            "finding the attractors: {} so far, from orbits of {} steps",
            lines.len(),
            self.round
        ));
        if !lines.is_empty() {
            keep_found(format!(
                "Found so far, measured and not proved:{}",
                lines.concat()
            ));
        }
    }

    fn note_drift(&mut self, unsettled: &[Vec<f64>]) {
        let sizes = &self.system().sizes;
        let drifts = |&k: &usize| {
            unsettled
                .iter()
                .any(|state| state[k].abs() > DRIFT * sizes[k])
        };
        self.drifting_variable = (0..sizes.len()).find(drifts).or(self.drifting_variable);
    }

    /// Takes out the orbits that the limits from `first` on capture.
    fn drop_captured(&self, first: usize, tails: &mut Vec<Path>, reached: &mut BTreeSet<usize>) {
        let angles = &self.system().problem.angles;
        tails.retain(|tail| {
            let captures = |&index: &usize| {
                tail.points()
                    .rev()
                    .any(|state| self.limits[index].captures(state, angles))
            };
            let captor = (first..self.limits.len()).find(captures);
            reached.extend(captor);
            captor.is_none()
        });
    }

    fn find_cycles(&mut self, tails: &mut Vec<Path>, reached: &mut BTreeSet<usize>) {
        self.drop_captured(0, tails, reached);
        // Only an equilibrium of such a flow is periodic in its steps.
        let longest = if self.system().clock == Clock::Interval {
            1
        } else {
            TAIL
        };
        let returns = |census: &Self, tail: &Path| {
            census
                .examiner
                .finder()
                .near_returns(tail.points().skip(TAIL - (longest + 1).min(TAIL)))
        };
        let gap = |tail: &Path| {
            returns(self, tail)
                .last()
                .map_or(f64::INFINITY, |&(_, gap)| gap)
        };
        tails.sort_by_cached_key(|tail| gap(tail).to_bits());
        let mut failures = 0;
        while let Some(tail) = tails
            .get(failures)
            .filter(|_| failures < MOST_FAILED_CYCLES && !self.overflowed)
        {
            let finder = self.examiner.finder();
            // An orbit that spirals in slowly never nearly closes, but its centre is near the
            // point.
            let centre: Vec<_> = (0..self.system().dimension())
                .map(|k| tail.points().map(|state| state[k]).sum::<f64>() / TAIL as f64)
                .collect();
            let near = returns(self, tail)
                .into_iter()
                .find_map(|(period, _)| finder.near(tail.last(), period));
            let (cycle, before) = (near.or_else(|| finder.near(&centre, 1)), tails.len());
            if cycle.is_some_and(|cycle| self.add_cycle(cycle)) {
                self.drop_captured(self.limits.len() - 1, tails, reached);
            }
            failures += usize::from(tails.len() == before);
        }
    }

    /// Returns whether any orbit rests on a set of equilibria.
    fn find_rest(
        &mut self,
        tails: &mut Vec<Path>,
        reached: &mut BTreeSet<usize>,
        steps: usize,
    ) -> bool {
        let mut verdicts = rest::on_a_set(&self.examiner, tails, steps).into_iter();
        let places: Vec<_> = tails
            .extract_if(.., |_| verdicts.next() == Some(true))
            .map(|tail| tail.last().to_vec())
            .collect();
        let is_found = !places.is_empty();
        match self
            .index_of_rest()
            .map(|index| &mut self.limits[index].shape)
        {
            Some(Shape::Rest(known)) => known.extend(
                places
                    .into_iter()
                    .take(MOST_PLACES_OF_REST.saturating_sub(known.len())),
            ),
            _ if is_found => self.limits.push(Limit::new(Shape::Rest(places))),
            _ => {}
        }
        reached.extend(self.index_of_rest().filter(|_| is_found));
        is_found
    }

    fn find_spreads(&mut self, tails: &mut Vec<Path>, reached: &mut BTreeSet<usize>) {
        let mut failures = 0;
        while failures < MOST_FAILED_SPREADS.min(tails.len())
            && self.neutral_findings < MOST_NEUTRAL_FINDINGS
            && !(self.system().is_costly
                && self.system().clock == Clock::Interval
                && self.vain_examinations >= MOST_VAIN_EXAMINATIONS)
            && !(self.keeps_volumes || self.overflowed || must_stop())
        {
            // The orbits are sorted by how nearly they close, so these two differ most.
            let (tail, before) = (
                &tails[if failures == 0 { tails.len() - 1 } else { 0 }],
                tails.len(),
            );
            let is_taken = |state: &[f64]| self.captor(state).is_some();
            // Where there is one cycle there are often many.
            let has_a_cycle = self.limits.iter().any(
                |limit| matches!(&limit.shape, Shape::Spread(spread) if spread.cycle.is_some()),
            );
            let quick = has_a_cycle
                .then(|| self.examiner.cycle_ahead(tail, &is_taken))
                .flatten();
            let is_new = match quick.or_else(|| self.examine(tail, &is_taken)) {
                Some(Finding::Spread(spread)) => self.add_spread(spread),
                Some(Finding::Cycle(cycle)) => self.add_cycle(cycle),
                Some(Finding::KeepsVolumes) => {
                    self.keeps_volumes = true;
                    false
                }
                Some(Finding::Neutral) => {
                    self.neutral_findings += 1;
                    false
                }
                None => false,
            };
            self.vain_examinations = if is_new {
                0
            } else {
                self.vain_examinations + 1
            };
            if is_new {
                self.drop_captured(self.limits.len() - 1, tails, reached);
            }
            failures += usize::from(tails.len() == before);
        }
    }

    fn examine(&self, tail: &Path, is_taken: Taken) -> Option<Finding> {
        // Any other cover may hold the cells of a set without those populations.
        let angles = &self.system().problem.angles;
        let is_known = |state: &[f64]| {
            let is_surely_taken =
                |limit: &Limit| limit.captures(state, angles) && !limit.extinct().is_empty();
            self.ball_captor(state).is_some() || self.limits.iter().any(is_surely_taken)
        };
        self.examiner
            .examine(tail, is_taken)
            .or_else(|| extinction::examine(&self.examiner, tail, &is_known))
    }

    fn add_spread(&mut self, spread: Box<Spread>) -> bool {
        let is_riddled = !spread.cover.extinct().is_empty();
        let is_added = self.add(Shape::Spread(spread));
        if is_added && is_riddled {
            self.make_room_for_the_last();
        }
        is_added
    }

    /// Returns whether it is new, and attracts.
    fn add_cycle(&mut self, cycle: Cycle) -> bool {
        if cycle
            .points
            .iter()
            .any(|point| self.ball_captor(point).is_some())
        {
            return false;
        }
        let Examiner { system, orbits, .. } = &self.examiner;
        let count = Some(cycle.points.len())
            .filter(|&period| period <= MOST_BALLS)
            .unwrap_or(1);
        let ball = |point| Ball::around(&cycle, point, system, orbits, self.widest_ball);
        let mut balls: Vec<_> = (0..count).filter_map(ball).collect();
        if balls.is_empty() {
            balls.extend(
                Some(cycle.calmest_point(&system.sizes))
                    .filter(|&point| point >= count)
                    .and_then(ball),
            );
        }
        !balls.is_empty() && self.add(Shape::Points(cycle, balls))
    }

    fn add(&mut self, shape: Shape) -> bool {
        self.overflowed |= self.room == 0;
        if !self.overflowed {
            self.room -= 1;
            self.limits.push(Limit::new(shape));
            self.tell_progress();
        }
        !self.overflowed
    }

    /// Examines an orbit that stays among the cells of known sets, and yet lies on none of them.
    /// Returns whether it is on a new attractor, to which those sets then cede the cells.
    pub fn admit_intruder(&mut self, tail: &Path) -> bool {
        let cycle = (self.system().clock != Clock::Interval).then(|| {
            let recent: Vec<_> = tail
                .points()
                .rev()
                .take(TAIL)
                .rev()
                .map(<[f64]>::to_vec)
                .collect();
            self.examiner.finder().approached(&recent)
        });
        let finding = cycle
            .flatten()
            .map(Finding::Cycle)
            .or_else(|| self.examine(tail, &|state| self.ball_captor(state).is_some()));
        let is_new = match finding {
            Some(Finding::Cycle(cycle)) => self.add_cycle(cycle),
            Some(Finding::Spread(spread)) => {
                !self.knows(&spread) && self.add(Shape::Spread(spread))
            }
            _ => false,
        };
        if is_new {
            self.make_room_for_the_last();
        }
        is_new
    }

    /// The other sets cede their cells around the last limit, which orbits from the window have led to.
    fn make_room_for_the_last(&mut self) {
        let [known @ .., last] = &mut self.limits[..] else {
            return;
        };
        last.is_reached = true;
        let extinct = last.extinct();
        for limit in known {
            if let Shape::Spread(spread) = &mut limit.shape {
                spread.cover.cede(&last.states(), &extinct);
            }
        }
    }

    /// Keeps the cells of one set clear of another set that runs close to it.
    pub fn keep_clear(&mut self, index: usize, other: usize) {
        let [own, theirs] = [index, other].map(|index| &self.limits[index]);
        if let (Shape::Spread(spread), Shape::Spread(_)) = (&own.shape, &theirs.shape)
            && let Some(clear) = spread.cover.clear_of(&own.states(), &theirs.states())
            && let Shape::Spread(spread) = &mut self.limits[index].shape
        {
            spread.cover = clear;
        }
    }

    /// Whether most of some known set lies in this one's cells.
    fn knows(&self, spread: &Spread) -> bool {
        let own: Vec<_> = spread.paths.iter().flat_map(Path::points).collect();
        let least = 0.5 * spread.cover.hit_rate(&own);
        let mut sets = self
            .limits
            .iter()
            .filter(|limit| matches!(limit.shape, Shape::Spread(_)));
        sets.any(|limit| spread.cover.hit_rate(&limit.states()) >= least)
    }
}
