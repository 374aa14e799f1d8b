//! From an attractor as the search keeps it to one as a report gives it: in the user's units, and
//! with its proof.

use nalgebra::DMatrix;

use super::cycle::Cycle;
use super::exponents::{self, Exponent};
use super::floquet::{log_multipliers, rates_at_rest};
use super::limit::{Limit, Shape, Spread};
use super::means::observe;
use super::section::Section;
use super::spread::Examiner;
use super::tangent::{DIFFERENCE_ERROR, PRECISE_STEP_TOLERANCE, has_divergence, needs_differences};
use crate::dynamics::{Clock, Ending, Path, SUBSTEPS, System};
use crate::formula::{Regularity, enclose};
use crate::proof::Intervals;
use crate::report::{Attractor, AttractorKind, Period};
use crate::solve::{Proof, Prover};
use crate::system::{ErrorControl, Evaluator, Problem, Stepping, equilibria, refine, thinned};

/// The points of a sample in a report, and in a picture.
const MOST_POINTS: usize = 1000;
const MOST_DOTS: usize = 16_384;
/// The crossings of a section that are computed for a set that is not periodic.
const CROSSINGS: usize = 1000;
const MOST_MARKS: usize = 400;
/// Maxima within this many sizes are one mark.
const SAME_MARK: f64 = 1e-3;

/// A flow's cycle is cut into these many pieces in turn, until all its exponents are resolved.
const PIECES: [usize; 3] = [32, 256, 2048];
/// The relative error of a Jacobian, of a map and of a flow.
const MAP_ERROR: f64 = 1e-15;
const FLOW_ERROR: f64 = 100.0 * PRECISE_STEP_TOLERANCE;
/// A surface lets go of an orbit a little late.
const ERROR_WITH_JUMPS: f64 = 1e-6;
/// Validated steps are explicit. They cannot follow a cycle that shrinks offsets by e to this power.
const TOO_STIFF: f64 = 1e5;
/// An equilibrium this close to a surface lies on it.
const BESIDE_A_JUMP: f64 = 1e-9;

/// An orbit that `has_left` the limit does not count towards its exponents.
pub fn describe(
    limit: &Limit,
    examiner: &Examiner,
    has_left: &dyn Fn(&[f64]) -> bool,
) -> Attractor {
    let system = &examiner.system;
    let mut attractor = Attractor::of_kind(limit.kind());
    match &limit.shape {
        Shape::Ending(Ending::Exit(index)) => {
            attractor.name = Some(system.problem.exits.names[*index].clone())
        }
        Shape::Ending(_) => {}
        Shape::Rest(points) => {
            attractor.points = points.clone();
            attractor.reason =
                Some("they are not isolated, so that none of them attracts".to_owned());
        }
        Shape::Points(cycle, _) if system.clock == Clock::Interval => {
            equilibrium(&mut attractor, cycle, examiner)
        }
        Shape::Points(cycle, _) => periodic(&mut attractor, cycle, None, examiner),
        Shape::Spread(spread) => {
            spread_out(&mut attractor, spread, limit.states(), examiner);
            // The exponents along a heteroclinic cycle have no limit.
            if spread.cycle.is_none()
                && spread.kind != AttractorKind::Heteroclinic
                && !system.is_draft
            {
                set_exponents(
                    &mut attractor,
                    exponents_of_spread(spread, examiner, has_left),
                );
            }
        }
    }
    if let Some(rate) = system.relaxation {
        leave_out_the_clock(&mut attractor, rate);
    }
    if !system.is_draft {
        observe(&mut attractor, limit, system);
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

/// The clock of forcing that levels off comes to rest at this rate, which is no exponent of the flow itself.
fn leave_out_the_clock(attractor: &mut Attractor, rate: f64) {
    let miss = |&k: &usize| (attractor.lyapunov[k] + rate).abs().to_bits();
    if let Some(own) = (0..attractor.lyapunov.len()).min_by_key(miss) {
        attractor.lyapunov.remove(own);
        attractor.lyapunov_error.remove(own);
    }
    attractor.withdraw_proof("the forcing only tends to the value at which it is found");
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
    let time_unit = system.time_unit();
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
            // A clock is no variable of the config.
            .map(|point| units.restore_point(&point[..point.len().min(system.typed_variables())]))
            .collect(),
        lyapunov: attractor
            .lyapunov
            .iter()
            .map(|exponent| exponent / time_unit)
            .collect(),
        lyapunov_error: attractor
            .lyapunov_error
            .iter()
            .map(|error| error.map(|error| error / time_unit))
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

fn equilibrium(attractor: &mut Attractor, cycle: &Cycle, examiner: &Examiner) {
    let (system, near) = (&examiner.system, &cycle.points[0]);
    let problem = equilibria(&system.problem);
    let around = enclose(
        problem.formula(),
        &Intervals::around(near, BESIDE_A_JUMP).entries,
    );
    if !has_divergence(&system.problem)
        && around.is_none_or(|found| found.regularity == Regularity::Broken)
    {
        set_exponents(attractor, exponents_of_cycle(cycle, None, examiner));
        attractor.points = vec![near.clone()];
        return certify(
            attractor,
            Err("it lies on the surface of a switch or of an event"),
        );
    }
    let evaluator = Evaluator::new(&problem, system.backend);
    let point = refine(&evaluator, near);
    set_exponents(attractor, rates_at_rest(&evaluator.at(&point).jacobian));
    let proof = Prover::new(&problem).attracting_equilibrium(&point);
    attractor.points = vec![point];
    certify(attractor, proof);
}

fn set_exponents(attractor: &mut Attractor, exponents: Vec<Exponent>) {
    (attractor.lyapunov, attractor.lyapunov_error) =
        exponents.iter().map(|one| (one.value, one.error)).unzip();
}

/// A cycle of the system, or of its Poincaré map on a section.
fn periodic(
    attractor: &mut Attractor,
    cycle: &Cycle,
    section: Option<&Section>,
    examiner: &Examiner,
) {
    let system = &examiner.system;
    let map = match section {
        Some(section) => &section.problem,
        // The map that is followed may be dithered.
        None if system.clock == Clock::Iteration => &system.stated,
        None => &system.problem,
    };
    attractor.period = Some(Period::Steps(cycle.points.len()));
    attractor.time = map.is_flow().then_some(cycle.time);
    attractor.winding = (!map.angles.is_empty()).then(|| cycle.winding.clone());
    attractor.points = cycle.points.clone();
    if system.is_draft {
        return;
    }
    set_exponents(attractor, exponents_of_cycle(cycle, section, examiner));
    if map
        .flow()
        .is_some_and(|flow| flow.stepping == Stepping::Stiff)
        && attractor
            .lyapunov
            .iter()
            .any(|rate| rate * cycle.time < -TOO_STIFF)
    {
        return certify(attractor, Err("the flow is too stiff for validated steps"));
    }
    let prove = |map: &Problem| Prover::new(map).attracting_cycle(&cycle.points);
    // An error that is relative to each variable helps where one is tiny, and fails where one is 0.
    let proof = match map.flow().map(|flow| flow.control) {
        Some(ErrorControl::EachVariable) => prove(map)
            .or_else(|_| prove(&map.with_flow(|flow| flow.control = ErrorControl::Overall))),
        _ => prove(map),
    };
    certify(attractor, proof);
}

fn exponents_of_cycle(
    cycle: &Cycle,
    section: Option<&Section>,
    examiner: &Examiner,
) -> Vec<Exponent> {
    let (system, is_flow) = (&examiner.system, examiner.system.problem.is_flow());
    let exponents = |jacobians: Vec<&DMatrix<f64>>, sizes: &[f64]| {
        let n = sizes.len();
        let in_sizes = |jacobian: &DMatrix<f64>| {
            DMatrix::from_fn(n, n, |i, j| jacobian[(i, j)] * sizes[j] / sizes[i])
        };
        let jacobians: Vec<_> = jacobians.into_iter().map(in_sizes).collect();
        let logs = match is_flow {
            false => log_multipliers(&jacobians, MAP_ERROR, None),
            true if needs_differences(&system.problem) => {
                log_multipliers(&jacobians, DIFFERENCE_ERROR, None)
            }
            true if !has_divergence(&system.problem) => {
                log_multipliers(&jacobians, ERROR_WITH_JUMPS, None)
            }
            true => log_multipliers(&jacobians, FLOW_ERROR, Some(cycle.log_volume)),
        };
        logs.into_iter()
            .map(|log| log.per(cycle.time))
            .collect::<Vec<_>>()
    };
    let sizes = section.map_or(&system.sizes, |section| &section.finder.sizes);
    let mut found: Vec<_> = section
        .map(|_| Exponent::ZERO)
        .into_iter()
        .chain(exponents(cycle.jacobians.iter().collect(), sizes))
        .collect();
    for pieces in PIECES.into_iter().filter(|_| is_flow) {
        if found.iter().all(|exponent| exponent.error.is_some()) {
            break;
        }
        let (start, steps) = match section {
            Some(section) => (section.completed(&cycle.points[0], section.at), 1),
            None => (cycle.points[0].clone(), cycle.points.len()),
        };
        let time = cycle.time / (steps * pieces) as f64;
        // The forcing starts afresh with each step.
        let piece = |k: usize| [(k % pieces) as f64 * time, time / system.step_time()];
        let along = examiner.cut().in_pieces(
            &start,
            (0..steps * pieces).map(piece),
            &system.problem.angles,
        );
        let Some(along) = along else { break };
        found = exponents(
            along.iter().map(|piece| &piece.jacobian).collect(),
            &system.sizes,
        );
        if section.is_some() {
            found[0] = Exponent::ZERO;
        }
    }
    // The last may be that of an idle variable.
    found.truncate(system.dimension());
    found
}

/// For each unit of time. If no orbit can be measured again, the search's own are given, unresolved.
fn exponents_of_spread(
    spread: &Spread,
    examiner: &Examiner,
    has_left: &dyn Fn(&[f64]) -> bool,
) -> Vec<Exponent> {
    let system = &examiner.system;
    let starts = thinned(
        &spread
            .paths
            .iter()
            .flat_map(Path::points)
            .collect::<Vec<_>>(),
        exponents::effort(system)[0],
    );
    let starts = starts.into_iter().map(<[f64]>::to_vec).collect();
    let is_chaotic = spread.kind == AttractorKind::Chaotic;
    let rough = || {
        spread
            .exponents
            .iter()
            .map(|&value| Exponent { value, error: None })
            .collect()
    };
    let measured = exponents::measure(system, examiner.spectrum(), starts, is_chaotic, has_left);
    measured
        .unwrap_or_else(rough)
        .into_iter()
        .map(|exponent| exponent.per(system.step_time()))
        .collect()
}

fn spread_out(
    attractor: &mut Attractor,
    spread: &Spread,
    states: Vec<&[f64]>,
    examiner: &Examiner,
) {
    let system = &examiner.system;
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
        let on_section = Section::stated(system, &spread.paths)
            .and_then(|(section, crossing)| section.finder.orbit(&crossing, CROSSINGS));
        // The first crossings still show the error of the guess.
        let points = on_section.as_ref().map_or(states, |crossings| {
            crossings[CROSSINGS / 100..]
                .iter()
                .map(Vec::as_slice)
                .collect()
        });
        (attractor.points, attractor.dots) = (sample(&points, MOST_POINTS), dots_among(&points));
        return;
    };
    // The path starts on the section, and repeats after this many points.
    let one_period = (cycle.time / system.step_time() * SUBSTEPS) as usize;

    periodic(attractor, cycle, Some(section), examiner);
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
