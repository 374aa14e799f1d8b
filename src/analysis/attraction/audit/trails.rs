//! A second opinion on where the orbits from a sample of pixels go.
//!
//! A render stops an orbit once a ball or a cover has captured it, and integrates no more tightly than
//! its pixels need. Here the same starts are followed by the [careful](System::careful) route, for
//! much longer, and nothing captures them. An orbit has got to a cycle once it is on it, and to any
//! other set if it fills that set as the set's own orbits do.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::twins::calm_orbits;
use crate::analysis::attraction::census::limit::{Limit, Shape};
use crate::analysis::attraction::census::search::{Census, Course};
use crate::dynamics::{Ending, Orbits, Path, System, mean, median};
use crate::report::AttractorKind;
use crate::supervision::announce;
use crate::system::thinned;

/// An orbit is followed for this many times the steps that the render's orbits take in the mean, and
/// twice its own. That costs about a fiftieth of a million pixels.
const LONGER: usize = 32;
/// It gets at least these steps, of a map and of a flow.
const LEAST_STEPS: [usize; 2] = [1024, 256];
const FIRST_ROUND: usize = 32;
/// Of the starts that do not settle in the render, only so many get twice its budget.
const MOST_UNSETTLED: usize = 32;
/// An orbit is on a cycle within this many sizes of it.
const ON_A_CYCLE: f64 = 1e-7;
/// An orbit's last steps are kept. If they fit no attractor, more of them are.
const TAILS: [usize; 2] = [128, 2048];
/// An orbit fills a set if it meets the set's cells this share as often as so many orbits on the set
/// do, and this share as many of them.
const FILLING: f64 = 0.3;
const CONTROLS: usize = 8;
/// Below this level in a ball, an orbit is as near the centre as the integrators agree.
const CENTRAL: f64 = 1e-2;
/// So many orbits that fit no attractor are examined in vain, at most.
const MOST_FAILURES: usize = 2;
const FIRST_PATIENCE: usize = 8;

/// Where an orbit goes by the careful route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// The index of a limit.
    Limit(usize),
    Lost,
    /// It moves no more, at a point that is no known attractor.
    AtRest,
    Wandering,
}

impl Fate {
    /// That of a render's orbit.
    fn of(course: &Course) -> Self {
        match *course {
            Course::Reached(index) => Self::Limit(index),
            Course::Lost => Self::Lost,
            Course::Open(_) => Self::Wandering,
        }
    }

    fn is_open(self) -> bool {
        matches!(self, Self::AtRest | Self::Wandering)
    }
}

/// One start by the careful route.
struct Trail {
    /// Its last steps, unless it has ended.
    tail: Result<Path, Ending>,
    steps: usize,
}

pub struct Audit {
    pub starts: Vec<Vec<f64>>,
    orbits: Orbits,
    trails: Vec<Trail>,
    /// For each start, whether its orbit is known to keep a twin beside it, and so to be no chaotic one.
    is_calm: Vec<bool>,
    /// Those that most orbits were followed for.
    usual_steps: usize,
}

impl Audit {
    /// Follows the starts, and tells the census of the attractors that it lacks.
    pub fn new(census: &mut Census, starts: Vec<Vec<f64>>) -> Self {
        announce("auditing the attractors");
        let (system, budget) = (census.system(), census.budget);
        let courses = census.follow(&starts, budget, 0);
        let settled = courses
            .iter()
            .filter(|(course, _)| !matches!(course, Course::Open(_)));
        let steps: Vec<_> = settled
            .map(|&(_, steps)| steps as f64)
            .chain([0.0])
            .collect();
        let usual_steps = (LONGER * mean(steps.into_iter()) as usize)
            .min(2 * budget)
            .max(LEAST_STEPS[usize::from(system.problem.is_flow())]);
        let mut unsettled = 0;
        let length = |(course, steps): &(Course, usize)| {
            unsettled += usize::from(matches!(course, Course::Open(_)));
            let is_spared = matches!(course, Course::Open(_)) && unsettled > MOST_UNSETTLED;
            if is_spared {
                usual_steps
            } else {
                usual_steps.max(2 * steps)
            }
        };
        let lengths: Vec<_> = courses.iter().map(length).collect();
        let orbits = Orbits::new(&system.careful());
        let trails = trails(census, &orbits, &starts, &lengths);
        let mut audit = Self {
            is_calm: vec![false; starts.len()],
            starts,
            orbits,
            trails,
            usual_steps,
        };
        audit.find_calm_orbits(census);
        audit.teach(census, &courses);
        audit
    }

    /// The steps for which this start was followed.
    pub fn steps(&self, start: usize) -> usize {
        self.trails[start].steps
    }

    /// Tests the orbits that fill the cells of a chaotic set for being chaotic themselves.
    fn find_calm_orbits(&mut self, census: &Census) {
        let fates = self.fates(census);
        for (index, limit) in census.limits.iter().enumerate() {
            let Shape::Spread(spread) = &limit.shape else {
                continue;
            };
            if spread.kind != AttractorKind::Chaotic {
                continue;
            }
            let (starts, ends): (Vec<_>, Vec<_>) = (0..fates.len())
                .filter(|&start| fates[start] == Fate::Limit(index))
                .filter_map(|start| Some((start, self.end(start)?)))
                .unzip();
            let (calm, ends): (Vec<_>, Vec<_>) =
                calm_orbits(&self.orbits, census, &ends, spread.exponents[0])
                    .into_iter()
                    .unzip();
            for (k, tail) in calm.into_iter().zip(self.orbits.record(&ends, TAILS[0])) {
                self.is_calm[starts[k]] = true;
                self.trails[starts[k]].tail = tail.ending.map_or(Ok(tail), Err);
            }
        }
    }

    /// Whether a variable that keeps its sign has gone from this start to exactly 0.
    pub fn has_lost_a_population(&self, system: &System, start: usize) -> bool {
        let is_lost = |tail: &Path, k: usize| {
            self.starts[start][k] != 0.0 && tail.points().all(|state| state[k] == 0.0)
        };
        let tail = self.trails[start].tail.as_ref();
        tail.is_ok_and(|tail| system.rare_populations().any(|k| is_lost(tail, k)))
    }

    /// `courses` are those of the render. It looks for attractors from its own unsettled orbits.
    fn teach(&mut self, census: &mut Census, courses: &[(Course, usize)]) {
        let suspects = |audit: &Self, census: &Census| {
            let fates = audit.fates(census).into_iter().zip(courses).enumerate();
            let is_suspect =
                |fate: Fate, course: &Course| fate.is_open() && !matches!(course, Course::Open(_));
            fates
                .filter(|(_, (fate, (course, _)))| is_suspect(*fate, course))
                .map(|(start, _)| start)
                .collect::<Vec<_>>()
        };
        let doubtful = suspects(self, census);
        if !doubtful.is_empty() {
            let ends: Vec<_> = doubtful
                .iter()
                .filter_map(|&start| self.end(start))
                .collect();
            for (&start, tail) in doubtful.iter().zip(self.orbits.record(&ends, TAILS[1])) {
                let steps = self.trails[start].steps + tail.points().len();
                self.trails[start] = Trail {
                    tail: tail.ending.map_or(Ok(tail), Err),
                    steps,
                };
            }
            let mut failures = 0;
            while let Some(&start) = suspects(self, census)
                .get(failures)
                .filter(|_| failures < MOST_FAILURES)
            {
                let tail = self.trails[start]
                    .tail
                    .as_ref()
                    .expect("a suspect has not ended");
                failures += usize::from(!census.admit_intruder(tail));
            }
        }
        self.separate_confused_sets(census);
        let fates = self.fates(census);
        for (fate, (course, _)) in fates.iter().zip(courses) {
            if let (&Fate::Limit(index), false) = (fate, matches!(course, Course::Open(_))) {
                census.limits[index].is_reached = true;
            }
        }
        self.fit_patience(census, &fates);
    }

    /// Where the render takes the orbits of one set for those of another, neither may capture near the other.
    fn separate_confused_sets(&self, census: &mut Census) {
        let confused = |fates| match fates {
            (Fate::Limit(a), Fate::Limit(b)) if a != b => Some([[a, b], [b, a]]),
            _ => None,
        };
        let fates = Self::rendered(census, &self.starts)
            .into_iter()
            .zip(self.fates(census));
        for [index, other] in fates
            .filter_map(confused)
            .flatten()
            .collect::<BTreeSet<_>>()
        {
            census.keep_clear(index, other);
        }
    }

    fn end(&self, start: usize) -> Option<Vec<f64>> {
        Some(self.trails[start].tail.as_ref().ok()?.last().to_vec())
    }

    /// If a cover has captured a start that goes elsewhere, covers must wait. They get the least
    /// patience that gives the same fates as the most, by the render's own route.
    fn fit_patience(&self, census: &mut Census, careful: &[Fate]) {
        let fates = |patience: usize| {
            let courses = census.follow(&self.starts, census.budget, patience);
            courses
                .iter()
                .map(|(course, _)| Fate::of(course))
                .collect::<Vec<_>>()
        };
        let is_a_cover = |limit: &Limit| matches!(limit.shape, Shape::Spread(_));
        let is_hasty = |(own, careful): (&Fate, &Fate)| {
            own != careful
                && matches!(*own, Fate::Limit(index) if is_a_cover(&census.limits[index]))
        };
        if !census.limits.iter().any(is_a_cover) || !fates(0).iter().zip(careful).any(is_hasty) {
            return;
        }
        let most = self.usual_steps.min(census.budget / 2);
        let patient = fates(most);
        let doublings = std::iter::successors(Some(FIRST_PATIENCE), |patience| Some(2 * patience));
        let mut candidates = [0]
            .into_iter()
            .chain(doublings)
            .take_while(|&patience| patience < most);
        // The margin is for the pixels that are not sampled.
        let enough = candidates.find(|&patience| fates(patience) == patient);
        census.patience = enough.map_or(most, |patience| most.min(2 * patience));
    }

    /// Where each start goes by the careful route, among the limits that are now known.
    pub fn fates(&self, census: &Census) -> Vec<Fate> {
        let fillings =
            |limit| TAILS.map(|steps| LazyCell::new(move || self.usual_filling(limit, steps)));
        let fillings: Vec<_> = census.limits.iter().map(fillings).collect();
        let filled = |tail: &Path, is_calm: bool| {
            let share = |(index, limit): (usize, &Limit)| {
                let Shape::Spread(spread) = &limit.shape else {
                    return None;
                };
                if is_calm && spread.kind == AttractorKind::Chaotic {
                    return None;
                }
                let [hits, cells] = spread.cover.visits(tail.points()).map(|count| count as f64);
                if spread.kind == AttractorKind::Heteroclinic {
                    // It may rest in one cell.
                    return (hits > 0.0).then_some((hits / tail.points().len() as f64, index));
                }
                let usual = &fillings[index][usize::from(tail.points().len() > TAILS[0])];
                let share = (hits > 0.0).then(|| (hits / usual[0]).min(cells / usual[1]))?;
                (share >= FILLING).then_some((share, index))
            };
            census
                .limits
                .iter()
                .enumerate()
                .filter_map(share)
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, index)| index)
        };
        let fate = |(trail, &is_calm): (&Trail, &bool)| match &trail.tail {
            Err(ending) => census.index_of(*ending).map_or(Fate::Lost, Fate::Limit),
            Ok(tail) => match cycle_at(census, tail.last())
                .or_else(|| cycle_approached(census, tail))
                .or_else(|| filled(tail, is_calm))
            {
                Some(index) => Fate::Limit(index),
                None if is_at_rest(census.system(), tail) => {
                    census.index_of_rest().map_or(Fate::AtRest, Fate::Limit)
                }
                None => Fate::Wandering,
            },
        };
        self.trails.iter().zip(&self.is_calm).map(fate).collect()
    }

    /// How often a set's own orbits meet its cells in so many steps, and how many cells.
    fn usual_filling(&self, limit: &Limit, steps: usize) -> [f64; 2] {
        let Shape::Spread(spread) = &limit.shape else {
            return [1.0; 2];
        };
        let starts: Vec<_> = thinned(&limit.states(), CONTROLS)
            .into_iter()
            .map(<[f64]>::to_vec)
            .collect();
        let visits: Vec<_> = self
            .orbits
            .record(&starts, steps)
            .iter()
            .map(|path| spread.cover.visits(path.points()))
            .collect();
        [0, 1].map(|k| {
            median(visits.iter().map(|counts| counts[k] as f64).collect())
                .unwrap_or(0.0)
                .max(1.0)
        })
    }

    /// Where these states go by the render's route.
    pub fn rendered(census: &Census, states: &[Vec<f64>]) -> Vec<Fate> {
        let courses = census.follow(states, census.budget, census.patience);
        courses.iter().map(|(course, _)| Fate::of(course)).collect()
    }

    /// Whether the careful fate of a start contradicts the render's. A start that has not settled
    /// claims only that it takes longer than the budget.
    pub fn contradicts(
        &self,
        census: &Census,
        start: usize,
        careful: Fate,
        rendered: Fate,
    ) -> bool {
        match (rendered.is_open(), careful.is_open()) {
            (true, true) => false,
            (true, false) => self.steps(start) < census.budget / 2,
            (false, _) => careful != rendered,
        }
    }
}

/// Follows each start for its number of steps, or until it ends or is on a known cycle.
fn trails(census: &Census, orbits: &Orbits, starts: &[Vec<f64>], lengths: &[usize]) -> Vec<Trail> {
    let mut trails: Vec<Option<Trail>> = starts.iter().map(|_| None).collect();
    let (mut going, mut states): (Vec<_>, _) = ((0..starts.len()).collect(), starts.to_vec());
    let (mut steps, mut finished) = (0, Vec::new());
    while !going.is_empty() {
        let round = (steps / 2).max(FIRST_ROUND);
        steps += round;
        let reached = orbits.advance(&std::mem::take(&mut states), round);
        for (start, reached) in std::mem::take(&mut going).into_iter().zip(reached) {
            match reached {
                Err(ending) => {
                    trails[start] = Some(Trail {
                        tail: Err(ending),
                        steps,
                    })
                }
                Ok(state) if cycle_at(census, &state).is_some() => {
                    trails[start] = Some(Trail {
                        tail: Ok(Path::at(state)),
                        steps,
                    });
                }
                Ok(state) if steps + TAILS[0] >= lengths[start] => {
                    finished.push((start, state, steps))
                }
                Ok(state) => {
                    going.push(start);
                    states.push(state);
                }
            }
        }
    }
    let ends: Vec<_> = finished.iter().map(|(_, state, _)| state.clone()).collect();
    for ((start, _, steps), tail) in finished.into_iter().zip(orbits.record(&ends, TAILS[0])) {
        trails[start] = Some(Trail {
            tail: tail.ending.map_or(Ok(tail), Err),
            steps: steps + TAILS[0],
        });
    }
    trails.into_iter().flatten().collect()
}

fn cycle_at(census: &Census, state: &[f64]) -> Option<usize> {
    census.limits.iter().position(|limit| match &limit.shape {
        Shape::Points(cycle, _) => cycle
            .points
            .iter()
            .any(|point| census.system().distance(point, state) < ON_A_CYCLE),
        _ => false,
    })
}

/// A cycle that attracts too weakly to be reached. The orbit is in its ball, and still sinking.
fn cycle_approached(census: &Census, tail: &Path) -> Option<usize> {
    let index = tail
        .points()
        .rev()
        .find_map(|state| census.ball_captor(state))?;
    let Shape::Points(cycle, balls) = &census.limits[index].shape else {
        return None;
    };
    let (states, angles) = (
        tail.points().collect::<Vec<_>>(),
        &census.system().problem.angles,
    );
    let lowest = |states: &[&[f64]]| {
        let levels = states
            .iter()
            .flat_map(|state| balls.iter().map(|ball| ball.level(state, angles)));
        levels.fold(f64::INFINITY, f64::min)
    };
    let (early, late) = states.split_at(states.len() / 2);
    let is_sinking = lowest(late) < lowest(early).max(CENTRAL) || cycle.points.len() > late.len();
    // Beside a neutral point the level wavers by more than it falls in a tail.
    (is_sinking || cycle.is_neutral()).then_some(index)
}

fn is_at_rest(system: &System, tail: &Path) -> bool {
    tail.points()
        .all(|state| system.distance(state, tail.last()) < ON_A_CYCLE)
}
