//! From an attractor as the search keeps it to one as a report gives it: in the user's units, and
//! with its proof.

use fastrand::Rng;

use super::attractor::{Attractor, AttractorKind, Period};
use super::cycle::Cycle;
use super::limit::{Limit, Shape, Spread};
use super::linear::eigenvalues;
use super::orbits::Path;
use super::section::{Section, equilibria};
use super::spread::SUBSTEPS;
use super::system::{Clock, Ending, System};
use crate::model::{Evaluator, Problem, refine};
use crate::proof::Intervals;
use crate::solve::{Proof, Prover};

/// The points of a sample in a report, and in a picture.
const MOST_POINTS: usize = 1000;
const MOST_DOTS: usize = 16_384;
/// The crossings of a section that are computed for a set that is not periodic.
const CROSSINGS: usize = 1000;
const MOST_MARKS: usize = 400;
/// Maxima within this many sizes are one mark.
const SAME_MARK: f64 = 1e-3;

pub(super) fn describe(limit: &Limit, system: &System) -> Attractor {
    let mut attractor = Attractor::of_kind(limit.kind());
    match &limit.shape {
        Shape::Ending(Ending::Exit(index)) => {
            attractor.name = Some(system.problem.exits.names[*index].clone())
        }
        Shape::Ending(_) => {}
        Shape::Points(cycle, _) if system.clock == Clock::Interval => {
            equilibrium(&mut attractor, &cycle.points[0], system)
        }
        Shape::Points(cycle, _) => periodic(&mut attractor, cycle, &system.problem, system),
        Shape::Spread(spread) => spread_out(&mut attractor, spread, limit.states(), system),
    }
    if attractor.dots.is_empty() {
        attractor.dots = dots(attractor.points.iter().map(Vec::as_slice), system);
    }
    if attractor.marks.is_empty() {
        let marks: Vec<_> = attractor
            .points
            .iter()
            .map(|point| point[marked_variable(system)])
            .collect();
        attractor.marks = thinned(&marks, MOST_MARKS);
    }
    in_users_units(attractor, system)
}

/// States or points of a section, as [`Attractor::dots`] holds them.
fn dots<'a>(points: impl Iterator<Item = &'a [f64]>, system: &System) -> Vec<f64> {
    let units = &system.units.variables[..system.stated.dimension];
    points
        .flat_map(|point| point.iter().zip(units).map(|(x, unit)| x * unit))
        .collect()
}

/// The variable that a bifurcation diagram shows: the first, or of a flow without a section the
/// first that is no angle.
pub fn marked_variable(system: &System) -> usize {
    let is_plain = |&k: &usize| system.problem.angles.get(k).is_none();
    (0..system.dimension())
        .find(is_plain)
        .filter(|_| shows_maxima(system))
        .unwrap_or(0)
}

/// Whether a bifurcation diagram shows that variable's local maxima, and not its values.
pub fn shows_maxima(system: &System) -> bool {
    system.clock == Clock::Interval && system.dimension() == system.stated.dimension
}

fn in_users_units(attractor: Attractor, system: &System) -> Attractor {
    let units = &system.units;
    let time_unit = if system.clock == Clock::Iteration {
        1.0
    } else {
        units.time
    };
    let unit = units.variables[marked_variable(system)];
    Attractor {
        period: attractor.period.map(|period| match period {
            Period::Time(time) => Period::Time(time * time_unit),
            steps => steps,
        }),
        time: attractor.time.map(|time| time * time_unit),
        points: attractor
            .points
            .iter()
            .map(|point| units.restore_point(point))
            .collect(),
        lyapunov: attractor
            .lyapunov
            .iter()
            .map(|exponent| exponent / time_unit)
            .collect(),
        enclosure: attractor.enclosure.map(|ends| {
            units
                .restore_box::<Intervals>(&Intervals::from_ends(&ends).entries)
                .ends()
        }),
        marks: attractor.marks.iter().map(|mark| mark * unit).collect(),
        ..attractor
    }
}

/// Takes the proof of the first point, and moves that point into its enclosure.
fn certify(attractor: &mut Attractor, proof: Result<Intervals, &str>) {
    attractor.reason = proof.as_ref().err().map(ToString::to_string);
    if let Ok(enclosure) = proof {
        for (x, side) in attractor.points[0].iter_mut().zip(&enclosure.entries) {
            // A coordinate that is rounding noise around zero reads better as zero.
            *x = [0.0, *x]
                .into_iter()
                .find(|&x| side.contains(x))
                .unwrap_or(side.midpoint());
        }
        (attractor.proof, attractor.enclosure) = (Proof::Unique, Some(enclosure.ends()));
    }
}

fn equilibrium(attractor: &mut Attractor, near: &[f64], system: &System) {
    let problem = equilibria(&system.problem);
    let evaluator = Evaluator::new(&problem, system.backend);
    let point = refine(&evaluator, near);
    let rates = eigenvalues(&evaluator.at(&point).jacobian).unwrap_or_default();
    attractor.lyapunov = rates.iter().map(|&[re, _]| re).collect();
    attractor.lyapunov.sort_by(|a, b| b.total_cmp(a));
    let proof = Prover::new(&problem).attracting_equilibrium(&point);
    attractor.points = vec![point];
    certify(attractor, proof);
}

/// A cycle of `map`, which is the system or its Poincaré map.
fn periodic(attractor: &mut Attractor, cycle: &Cycle, map: &Problem, system: &System) {
    attractor.period = Some(Period::Steps(cycle.points.len()));
    attractor.time = map.is_flow().then_some(cycle.time);
    attractor.winding = (!map.angles.is_empty()).then(|| cycle.winding.clone());
    attractor.points = cycle.points.clone();
    let along_orbit = (system.clock == Clock::Interval).then_some(0.0);
    attractor.lyapunov = along_orbit
        .into_iter()
        .chain(cycle.log_multipliers.iter().map(|log| log / cycle.time))
        .collect();
    let prover = Prover::new(map);
    certify(attractor, prover.attracting_cycle(&cycle.points));
}

fn spread_out(attractor: &mut Attractor, spread: &Spread, states: Vec<&[f64]>, system: &System) {
    let sample = |points: &[&[f64]], most: usize| {
        thinned(points, most)
            .into_iter()
            .map(<[f64]>::to_vec)
            .collect::<Vec<_>>()
    };
    let dots_among = |points: &[&[f64]]| dots(thinned(points, MOST_DOTS).into_iter(), system);
    if shows_maxima(system) {
        let mut marks = maxima(&spread.paths, marked_variable(system));
        // Those of a cycle repeat.
        marks.sort_by(f64::total_cmp);
        marks.dedup_by(|a, b| *a - *b < SAME_MARK * system.sizes[marked_variable(system)]);
        attractor.marks = thinned(&marks, MOST_MARKS);
    }
    let Some((section, cycle)) = &spread.cycle else {
        if let (AttractorKind::Cycle, Some(angle)) = (spread.kind, system.problem.angles.get(0)) {
            // A flow on a circle has no section, so its period comes from its mean speed.
            let turned: f64 = states
                .windows(2)
                .map(|pair| system.problem.angles.difference(0, pair[1][0], pair[0][0]))
                .sum();
            let time = angle.period / turned.abs() * (states.len() - 1) as f64 * system.step_time()
                / SUBSTEPS;
            (attractor.period, attractor.time) = (Some(Period::Time(time)), Some(time));
        }
        let on_section = Section::stated(system, &spread.paths)
            .and_then(|(section, crossing)| section.finder.orbit(&crossing, CROSSINGS));
        // The first crossings still show the error of the guess.
        let points = on_section.as_ref().map_or(states, |crossings| {
            crossings[CROSSINGS / 100..]
                .iter()
                .map(Vec::as_slice)
                .collect()
        });
        attractor.lyapunov = spread
            .exponents
            .iter()
            .map(|exponent| exponent / system.step_time())
            .collect();
        (attractor.points, attractor.dots) = (sample(&points, MOST_POINTS), dots_among(&points));
        return;
    };
    // The path starts on the section, and repeats after this many points.
    let one_period = (cycle.time / system.step_time() * SUBSTEPS) as usize;

    periodic(attractor, cycle, &section.problem, system);
    if !section.is_stated {
        (attractor.period, attractor.winding) = (Some(Period::Time(cycle.time)), None);
        attractor.enclosure = attractor
            .enclosure
            .take()
            .map(|sides| section.completed(&sides, [section.at; 2]));
        let along = sample(&states[..one_period.min(states.len())], MOST_POINTS - 1);
        attractor.points = [section.completed(&attractor.points[0], section.at)]
            .into_iter()
            .chain(along)
            .collect();
        attractor.dots = dots_among(&states);
    }
}

/// At most so many, in their order. One is drawn from each stretch, since even steps might skip the
/// same bands of a set each time.
pub fn thinned<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    let (count, mut rng) = (most.min(items.len()), Rng::with_seed(3));
    let end = |stretch: usize| stretch * items.len() / count;
    (0..count)
        .map(|stretch| items[rng.usize(end(stretch)..end(stretch + 1))].clone())
        .collect()
}

/// A variable's local maxima, from the parabola through three points.
fn maxima(paths: &[Path], variable: usize) -> Vec<f64> {
    let of_path = |path: &Path| {
        let values: Vec<_> = path.points().map(|state| state[variable]).collect();
        let peak = |three: &[f64]| {
            let (rise, fall) = (three[1] - three[0], three[1] - three[2]);
            (rise > 0.0 && fall >= 0.0)
                .then(|| three[1] + (rise - fall).powi(2) / (8.0 * (rise + fall)))
        };
        values.windows(3).filter_map(peak).collect::<Vec<_>>()
    };
    paths.iter().flat_map(of_path).collect()
}
