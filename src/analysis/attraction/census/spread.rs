//! Decides whether an orbit that does not close lies on a chaotic set, a torus or a flow's cycle.
//!
//! A swarm of orbits starts beside it. The set is an attractor only if none of them leaves, and if
//! probes from around it come back. So transient chaos is told from an attractor if it lasts for
//! fewer steps than they all make together, about a million.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use fastrand::Rng;

use super::cover::{Cover, Lattice, Trial};
use super::cycle::{Cycle, CycleFinder};
use super::limit::Spread;
use super::section::Section;
use super::spectrum::{Spectrum, Stretching};
use super::tangent::Tangent;
use crate::dynamics::{Clock, Orbits, Path, SUBSTEPS, System, mean, median};
use crate::eval::GROUP;
use crate::report::AttractorKind;

/// The orbits of a swarm, and the steps of each stage. A system whose steps are costly gets
/// a quarter of the orbits and half the steps.
const SWARM: usize = 256;
const STAGE: usize = 512;
/// The swarm starts this many sizes from the orbit.
const NUDGE: f64 = 1e-8;
/// A single orbit that may be regular is followed for this many stages.
const LONG_ORBIT: usize = 32;
/// An exponent is not zero if it stretches by more than e to this power in the steps measured.
const SIGNIFICANT: f64 = 4.0;
/// Volumes are kept if they change by less than e to this power in those steps.
const KEPT_VOLUME: f64 = 0.05;
/// The swing of an offset on a strange set grows by more than e to this power over a long orbit.
const STRANGE_GROWTH: f64 = 2.0;
/// An orbit rests in a step of fewer sizes than this. On a heteroclinic cycle it does so in this share of
/// its steps at first, and at last.
const AT_REST: f64 = 1e-9;
const RESTING: [f64; 2] = [0.1, 0.95];
/// A variable drifts if it moves out by this many sizes in a stage.
const DRIFT: f64 = 3.0;
/// The probes of a cycle are followed for at least so many periods.
const PERIODS_OF_A_PROBE: f64 = 2.0;
/// Its cells are those of so many periods.
const PERIODS_OF_A_PATH: f64 = 8.0;
const SAME_TIME: f64 = 1e-7;
const LONGEST_PERIOD: usize = 1000;
/// The returns to a section among which a flow's cycle must close.
const RETURNS: usize = 40;
/// A set fills at least this many cells, and is at least this many sizes wide.
const LEAST_CELLS: usize = 32;
const LEAST_BREADTH: f64 = 1e-6;
/// A probe gets the steps in which the weakest contraction is e to this power, up to a limit.
const SETTLING: f64 = 6.0;
const LONGEST_SETTLING: f64 = 20_000.0;

/// The programs that examine a system's orbits. Each is compiled when it is first needed.
pub struct Examiner {
    pub system: System,
    pub orbits: Orbits,
    finder: OnceLock<CycleFinder>,
    spectrum: OnceLock<Spectrum>,
    cut: OnceLock<Tangent>,
    fine: OnceLock<Orbits>,
    /// The times of the cycles around which no cells passed their test. Newton's method would find them again and again.
    uncovered: Mutex<Vec<f64>>,
}

pub enum Finding {
    Spread(Box<Spread>),
    /// A cycle that was too long to be seen at once.
    Cycle(Cycle),
    /// Every step keeps volumes.
    KeepsVolumes,
    /// Nothing attracts in the mean.
    Neutral,
}

pub type Taken<'a> = &'a (dyn Fn(&[f64]) -> bool + Sync);

impl Examiner {
    pub fn new(system: System) -> Self {
        Self {
            orbits: Orbits::new(&system),
            system,
            finder: OnceLock::new(),
            spectrum: OnceLock::new(),
            cut: OnceLock::new(),
            fine: OnceLock::new(),
            uncovered: Mutex::default(),
        }
    }

    pub fn finder(&self) -> &CycleFinder {
        let System {
            problem,
            sizes,
            backend,
            ..
        } = &self.system;
        self.finder
            .get_or_init(|| CycleFinder::new(problem, sizes.clone(), *backend))
    }

    pub fn spectrum(&self) -> &Spectrum {
        self.spectrum.get_or_init(|| Spectrum::new(&self.system, 1))
    }

    pub fn cut(&self) -> &Tangent {
        self.cut
            .get_or_init(|| Tangent::cut(&self.system.problem, self.system.backend))
    }

    /// A flow without forcing in [`SUBSTEPS`], and any other system as it is.
    pub fn fine(&self) -> &Orbits {
        match self.system.clock {
            Clock::Interval => self
                .fine
                .get_or_init(|| Orbits::new(&self.system.subdivided(SUBSTEPS))),
            Clock::Iteration | Clock::Return => &self.orbits,
        }
    }

    /// The orbits of a swarm, and the steps of a stage.
    pub fn effort(&self) -> [usize; 2] {
        if self.system.is_draft {
            [SWARM / 4, STAGE / 8]
        } else if self.system.is_costly {
            [SWARM / 4, STAGE / 2]
        } else {
            [SWARM, STAGE]
        }
    }

    /// `is_taken` says whether a known attractor captures a state.
    pub fn examine(&self, tail: &Path, is_taken: Taken) -> Option<Finding> {
        let ([orbits, stage], rng) = (self.effort(), &mut Rng::with_seed(2));
        let nudged = |state: &[f64]| self.system.nudged(state, NUDGE, rng);
        let swarm: Vec<Vec<f64>> = tail
            .points()
            .rev()
            .cycle()
            .take(orbits)
            .map(nudged)
            .collect();
        let swarm = self
            .all_stay(&swarm, stage, is_taken)
            .filter(|swarm| !self.drifts(tail.last(), swarm))?;
        let spectrum = self.spectrum();
        // The rotation of a circle is the one motion that keeps volumes and is all there is.
        // A reset closes a line to a circle too.
        let is_a_circle = self.system.dimension() == 1
            && (!self.system.problem.angles.is_empty() || self.system.problem.is_flow());
        let keeps_volumes = |measured: &[Stretching], steps: usize| {
            !is_a_circle
                && (steps as f64 * mean(measured.iter().map(|orbit| orbit.log_volume))).abs()
                    < KEPT_VOLUME
        };
        let glance = spectrum.measure(&swarm[..GROUP], GROUP)?;
        if !is_a_circle
            && glance
                .iter()
                .all(|orbit| keeps_volumes(std::slice::from_ref(orbit), LONG_ORBIT * stage))
        {
            return Some(Finding::KeepsVolumes);
        }
        // Its nudges have led nowhere, as on a line of equilibria.
        let rests = |state: &Vec<f64>| self.system.distance(state, tail.last()) < LEAST_BREADTH;
        if self.system.clock == Clock::Interval && swarm.iter().all(rests) {
            return None;
        }
        // A flow's derivatives are costly.
        let count = if self.system.clock == Clock::Iteration {
            orbits
        } else {
            2 * GROUP
        };
        let measured = spectrum.measure(&swarm[..count], 2 * stage)?;
        let of_swarm = |k: usize| mean(measured.iter().map(|orbit| orbit.exponents[k]));
        let mut exponents: Vec<_> = (0..measured[0].exponents.len()).map(of_swarm).collect();
        let is_positive = |exponent: f64, steps: usize| exponent * steps as f64 > SIGNIFICANT;
        // An orbit that has left a chaotic saddle for a cycle is the calmest.
        let calmest = measured
            .iter()
            .min_by(|a, b| a.exponents[0].total_cmp(&b.exponents[0]))?;
        if !is_positive(calmest.exponents[0], 2 * stage) {
            if let Some(cycle) = self.cycle_of_flow(&calmest.end) {
                return self
                    .covered_cycle(cycle, is_taken)
                    .map(Box::new)
                    .map(Finding::Spread);
            }
            let long = spectrum
                .measure(std::slice::from_ref(&calmest.end), LONG_ORBIT * stage)?
                .pop()?;
            if !is_positive(long.exponents[0], LONG_ORBIT * stage) {
                return self.regular(long, is_taken);
            } else if !is_positive(exponents[0], 2 * stage) {
                exponents = long.exponents;
            }
        }
        if keeps_volumes(&measured, 2 * stage) {
            return Some(Finding::Neutral);
        }
        self.chaotic(&swarm, exponents, is_taken)
            .map(Box::new)
            .map(Finding::Spread)
    }

    /// Whether some variable of a flow has run far out in all these orbits, as an angle does that is not wrapped.
    fn drifts(&self, start: &[f64], ends: &[Vec<f64>]) -> bool {
        let System {
            sizes,
            problem,
            clock,
            ..
        } = &self.system;
        let runs_out = |k: usize| {
            problem.angles.get(k).is_none()
                && ends
                    .iter()
                    .all(|end| end[k].abs() > start[k].abs().max(sizes[k]) + DRIFT * sizes[k])
        };
        *clock == Clock::Interval && (0..sizes.len()).any(runs_out)
    }

    /// The cycle of a flow without forcing that an orbit is closing in on, found with no swarm. Newton's method and the
    /// probes of its cells test it all the same.
    pub fn cycle_ahead(&self, tail: &Path, is_taken: Taken) -> Option<Finding> {
        let spread = self.covered_cycle(
            self.cycle_within(tail.last(), LONG_ORBIT * self.effort()[1] / 4)?,
            is_taken,
        )?;
        Some(Finding::Spread(Box::new(spread)))
    }

    /// Where the orbits get to, unless one of them ends or is captured.
    fn all_stay(&self, swarm: &[Vec<f64>], steps: usize, is_taken: Taken) -> Option<Vec<Vec<f64>>> {
        let has_left = AtomicBool::new(false);
        let look = |(): &mut (), state: &[f64]| {
            if is_taken(state) {
                has_left.store(true, Ordering::Relaxed);
            }
            !has_left.load(Ordering::Relaxed)
        };
        let ends = self
            .orbits
            .watch(swarm, [steps, 8], look)
            .into_iter()
            .map(|(end, ())| end.ok());
        ends.collect::<Option<_>>()
            .filter(|_| !has_left.into_inner())
    }

    fn chaotic(&self, swarm: &[Vec<f64>], exponents: Vec<f64>, is_taken: Taken) -> Option<Spread> {
        let [_, stage] = self.effort();
        // All the orbits must be on one set.
        let first = unbroken(self.orbits.record(&swarm[..1], 4 * stage))?;
        let states: Vec<_> = first[0].points().collect();
        let cells = Cover::of(
            &states,
            Lattice::across(&states, &self.system).often_met(&states),
        );
        if cells.is_met_by(swarm, &self.orbits).contains(&false) {
            return None;
        }
        let swarm = self.all_stay(swarm, stage, is_taken)?;
        let steps = if self.system.clock == Clock::Iteration {
            stage / 4
        } else {
            stage
        };
        let kind = if self.is_slowing(&swarm) {
            AttractorKind::Heteroclinic
        } else {
            AttractorKind::Chaotic
        };
        self.covered(
            kind,
            unbroken(self.fine().record(&swarm, steps))?,
            exponents,
            is_taken,
        )
    }

    /// Whether orbits that stretch offsets do so by resting at saddles, for nearly all of a long run.
    fn is_slowing(&self, swarm: &[Vec<f64>]) -> bool {
        let [_, stage] = self.effort();
        let share_at_rest = |path: &Path| {
            let steps = path.points().zip(path.points().skip(1));
            mean(steps.map(|(a, b)| f64::from(self.system.distance(a, b) < AT_REST)))
        };
        let rests = |paths: &[Path], least: f64| mean(paths.iter().map(share_at_rest)) > least;
        let starts = &swarm[..GROUP];
        rests(&self.orbits.record(starts, stage), RESTING[0]) && {
            let paths = self.orbits.record(starts, LONG_ORBIT * stage);
            let ends: Vec<_> = paths
                .into_iter()
                .map(|path| path.ending_with(LONG_ORBIT * stage / 2))
                .collect();
            rests(&ends, RESTING[1])
        }
    }

    fn regular(&self, orbit: Stretching, is_taken: Taken) -> Option<Finding> {
        let ([_, stage], start) = (self.effort(), std::slice::from_ref(&orbit.end));
        let steps = LONG_ORBIT * stage;
        let is_zero = |exponent: &&f64| exponent.abs() * steps as f64 <= SIGNIFICANT;
        let is_flow = self.system.clock == Clock::Interval;
        let zeros = orbit.exponents.iter().filter(is_zero).count();
        if zeros == 0 && !is_flow {
            let orbit = self.finder().orbit(&orbit.end, LONGEST_PERIOD + 1)?;
            return self.finder().approached(&orbit).map(Finding::Cycle);
        }
        if zeros == orbit.exponents.len() && zeros > self.system.problem.angles.iter().count() {
            return Some(Finding::Neutral);
        }
        // A rotation that is nearly rational takes long to fill its circle. A map can afford that.
        let lengths: &[usize] = match self.system.clock {
            Clock::Iteration => &[1, 16],
            Clock::Return => &[1],
            Clock::Interval => &[4],
        };
        let mut orbits = lengths
            .iter()
            .map_while(|times| unbroken(self.fine().record(start, times * steps)));
        let paths = orbits.find(|paths| self.is_recurrent(&paths[0]))?;
        if let Some(cycle) = self.cycle_of_flow(&orbit.end) {
            return self
                .covered_cycle(cycle, is_taken)
                .map(Box::new)
                .map(Finding::Spread);
        }
        let kind = match zeros - usize::from(is_flow).min(zeros) {
            0 => return None,
            _ if zeros < orbit.exponents.len() && self.is_strange(&paths[0]) => {
                AttractorKind::Strange
            }
            _ => AttractorKind::Torus,
        };
        self.covered(kind, paths, orbit.exponents, is_taken)
            .map(Box::new)
            .map(Finding::Spread)
    }

    /// On a smooth torus a small offset swings between fixed bounds. On a strange nonchaotic set its
    /// swing grows like a power of the time (Pikovsky and Feudel 1995).
    fn is_strange(&self, path: &Path) -> bool {
        let [_, stage] = self.effort();
        let starts: Vec<_> = path
            .points()
            .step_by(path.points().len() / GROUP)
            .take(GROUP)
            .map(<[f64]>::to_vec)
            .collect();
        let swing = |steps| {
            median(
                self.spectrum()
                    .measure(&starts, steps)?
                    .iter()
                    .map(|orbit| orbit.swing)
                    .collect(),
            )
        };
        let [short, long] = [stage, LONG_ORBIT * stage].map(swing);
        short
            .zip(long)
            .is_some_and(|(short, long)| long - short > STRANGE_GROWTH)
    }

    /// Whether an orbit fills a set, and its first quarter lies on that set as well as its third
    /// does. One that drifts or spirals does not.
    fn is_recurrent(&self, path: &Path) -> bool {
        let states: Vec<_> = path.points().collect();
        let quarters: Vec<_> = states.chunks(states.len().div_ceil(4)).collect();
        let lattice = Lattice::across(&states, &self.system)
            .finer(4.0)
            .often_met(&states);
        let last = Cover::of(quarters[3], lattice);
        self.is_wide(&states)
            && last.members.len() >= LEAST_CELLS
            && 2.0 * last.hit_rate(quarters[0]) > last.hit_rate(quarters[2])
    }

    fn is_wide(&self, states: &[&[f64]]) -> bool {
        states
            .iter()
            .any(|state| self.system.distance(state, states[0]) > LEAST_BREADTH)
    }

    /// The cycle that this orbit of a flow without forcing is closing in on. It is on the config's
    /// section if it crosses that.
    fn cycle_of_flow(&self, start: &[f64]) -> Option<(Section, Cycle)> {
        self.cycle_within(start, LONG_ORBIT * self.effort()[1])
    }

    /// The section is chosen from so many fine steps.
    fn cycle_within(&self, start: &[f64], steps: usize) -> Option<(Section, Cycle)> {
        let system = Some(&self.system).filter(|system| system.clock == Clock::Interval)?;
        let paths = unbroken(self.fine().record(&[start.to_vec()], steps))?;
        // An orbit at rest would keep the section waiting.
        paths
            .iter()
            .all(|path| {
                self.is_wide(
                    &path
                        .points()
                        .rev()
                        .step_by(SUBSTEPS as usize)
                        .take(STAGE)
                        .collect::<Vec<_>>(),
                )
            })
            .then_some(())?;
        let (section, crossing) =
            Section::stated(system, &paths).or_else(|| Section::across(system, &paths))?;
        let cycle = section
            .finder
            .approached(&section.finder.orbit(&crossing, RETURNS)?)?;
        let uncovered = self
            .uncovered
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        (!cycle.is_neutral()
            && !uncovered
                .iter()
                .any(|time| (time / cycle.time - 1.0).abs() < SAME_TIME))
        .then_some((section, cycle))
    }

    fn covered_cycle(&self, (section, cycle): (Section, Cycle), is_taken: Taken) -> Option<Spread> {
        let steps = cycle.time / self.system.step_time();
        let exponents = [0.0]
            .into_iter()
            .chain(cycle.log_multipliers.iter().map(|log| log / steps))
            .collect();
        let start = section.completed(&cycle.points[0], section.at);
        let most = 2 * LONG_ORBIT * self.effort()[1];
        let paths = unbroken(self.fine().record(
            &[start],
            ((PERIODS_OF_A_PATH * SUBSTEPS * steps) as usize).clamp(most / 4, most),
        ))?;
        let is_a_point = section.is_stated && cycle.points.len() == 1;
        let kind = if is_a_point {
            AttractorKind::Point
        } else {
            AttractorKind::Cycle
        };
        let effort = [
            2 * self.effort()[0],
            (PERIODS_OF_A_PROBE * steps).min(LONGEST_SETTLING) as usize + GROUP,
        ];
        if paths[0].points().step_by(8).any(is_taken) {
            return None;
        }
        let Some(spread) = self.covered_with(effort, kind, paths, exponents, is_taken) else {
            self.uncovered
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(cycle.time);
            return None;
        };
        Some(Spread {
            cycle: Some((section, cycle)),
            ..spread
        })
    }

    fn covered(
        &self,
        kind: AttractorKind,
        paths: Vec<Path>,
        exponents: Vec<f64>,
        is_taken: Taken,
    ) -> Option<Spread> {
        let [orbits, stage] = self.effort();
        self.covered_with([4 * orbits, stage / 2], kind, paths, exponents, is_taken)
    }

    /// With so many probes, each of which gets at least so many steps.
    fn covered_with(
        &self,
        [probes, least_steps]: [usize; 2],
        kind: AttractorKind,
        paths: Vec<Path>,
        exponents: Vec<f64>,
        is_taken: Taken,
    ) -> Option<Spread> {
        let [_, stage] = self.effort();
        let is_regular = !matches!(kind, AttractorKind::Chaotic | AttractorKind::Heteroclinic);
        let is_negative = |&&exponent: &&f64| -exponent * (LONG_ORBIT * stage) as f64 > SIGNIFICANT;
        let settling = exponents
            .iter()
            .find(is_negative)
            .map_or(0.0, |weakest| SETTLING / -weakest);
        // Chaos soon hides a probe's offset, unless that is in a slow variable.
        let longest = match self.system.clock {
            _ if is_regular => LONGEST_SETTLING,
            Clock::Interval if kind == AttractorKind::Chaotic => 8.0 * stage as f64,
            _ => 0.0,
        };
        let trial = Trial {
            orbits: &self.orbits,
            probes,
            steps: (settling.min(longest) as usize).max(least_steps),
            is_regular,
            system: &self.system,
            is_taken,
        };
        let states: Vec<_> = paths.iter().flat_map(Path::points).collect();
        if !self.is_wide(&states) || states.iter().step_by(8).any(|state| is_taken(state)) {
            return None;
        }
        let (cover, strays) = Cover::tested(&states, &trial)?;
        Some(Spread {
            kind,
            cover,
            paths,
            exponents,
            cycle: None,
            strays,
        })
    }
}

fn unbroken(paths: Vec<Path>) -> Option<Vec<Path>> {
    paths
        .iter()
        .all(|path| path.ending.is_none())
        .then_some(paths)
}
