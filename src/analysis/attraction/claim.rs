//! What can be proved of the basins of `dynamics`: the map or the flow as it was typed, and a core for each attractor
//! that has a proof.

use rayon::prelude::*;

use super::census::limit::{Limit, Shape};
use super::discovery::Discovery;
use crate::dynamics::{Clock, System, start_of_plane};
use crate::formula::{Template, Vector, enclose};
use crate::interval::Interval;
use crate::model::{Experiment, start_at};
use crate::proof::{Correction, Function, Gain, Intervals, Iteration};
use crate::proved::{Claim, Core, Crossing, Landmark, Motion, UNDECIDED, core_of_a_cycle};
use crate::report::{Attractor, AttractorKind, Period};
use crate::solve::Prover;
use crate::system::{Problem, equilibria, thinned};

/// The states of an attractor from which its trapping region grows.
const MOST_STATES: usize = 1000;

/// The error says why nothing can.
pub fn claim(
    experiment: &Experiment,
    discovery: &Discovery,
    attractors: &[Attractor],
) -> Result<Claim, String> {
    let (system, n) = (discovery.system(), discovery.system().dimension());
    let label_of = |is_meant: &dyn Fn(&Attractor) -> bool| {
        attractors
            .iter()
            .position(is_meant)
            .map(|label| label as i32)
    };
    let exit_label = |name: &String| {
        label_of(&|own| own.kind == AttractorKind::Exit && own.name.as_ref() == Some(name))
            .unwrap_or(UNDECIDED)
    };
    let Problem { exits, angles, .. } = &system.problem;
    let exits = exits.conditions.as_ref().map(|truths| {
        let truths = in_a_plane(n, |state| truths.apply(angles.reduced(state)));
        (truths, exits.names.iter().map(exit_label).collect())
    });
    let periods =
        (1..).map_while(|steps| label_of(&|own| own.period == Some(Period::Steps(steps))));
    let landmark = |(label, &index): (usize, &usize)| {
        let limit = &discovery.census.limits[index];
        limit.kind().is_bounded().then(|| Landmark {
            label: label as i32,
            states: thinned(&limit.states(), MOST_STATES)
                .into_iter()
                .map(<[f64]>::to_vec)
                .collect(),
            core: core(system, limit, &attractors[label]),
            may_be_trapped: system.clock == Clock::Iteration
                && limit.kind() != AttractorKind::Equilibria,
        })
    };
    Claim::check_dimension(n)?;
    Ok(Claim {
        motion: motion(system)?,
        start: start(experiment, system)?,
        sizes: system.sizes.clone(),
        angles: angles.clone(),
        landmarks: discovery
            .listed
            .par_iter()
            .enumerate()
            .filter_map(landmark)
            .collect(),
        exits,
        escape: label_of(&|own| own.kind == AttractorKind::Escape),
        periods: periods.filter(|_| discovery.is_in_plane()).collect(),
        budget: discovery.follower.budget,
    })
}

/// A function of the state that takes the two coordinates of a parameter plane as its last inputs.
fn in_a_plane(n: usize, function: impl for<'g> FnOnce(Vector<'g>) -> Vector<'g>) -> Template {
    Template::build(n + 2, |inputs| {
        inputs.graph.bind_coordinates(inputs.slice(n..n + 2).iter());
        function(inputs.slice(0..n))
    })
}

fn motion(system: &System) -> Result<Motion, &'static str> {
    let n = system.dimension();
    // The map that is followed may be dithered.
    if let Some(map) = system.stated.map() {
        return Ok(Motion::Map(in_a_plane(n, |state| map.apply(state))));
    }
    let [stated, flow] =
        [&system.stated, &system.problem].map(|problem| problem.flow().expect("it is no map"));
    if system.problem.in_plane {
        Err("in a parameter plane only a map is proved")
    } else if !flow.events.is_empty() {
        Err("sets of starts are not carried across events")
    } else if stated.integral.is_some() {
        Err("its starts lie on an integral's level, which only doubles find")
    } else if n != system.typed_variables() || system.relaxation.is_some() {
        Err("its forcing has no single period")
    } else if system.clock == Clock::Interval {
        Ok(Motion::Flow {
            field: flow.field.clone(),
            is_forced: false,
            time_scale: flow.time,
        })
    } else if flow.plane.is_some() {
        Err("it has both forcing and a plane section")
    } else {
        let field = Template::build(n + 1, |point| {
            let period = flow.exact_section.apply(point).get(0);
            period * flow.field.apply(point.with(n, period * point.get(n)))
        });
        Ok(Motion::Flow {
            field,
            is_forced: true,
            time_scale: 1.0,
        })
    }
}

fn start(experiment: &Experiment, system: &System) -> Result<Template, String> {
    let of_plane = experiment
        .plane
        .as_ref()
        .map(|plane| start_of_plane(experiment, plane));
    let of_plane = of_plane
        .transpose()
        .map_err(|error| error.message().to_owned())?;
    let section = system.stated.flow().filter(|flow| flow.plane.is_some());
    Ok(Template::build(2, |place| {
        let point = match of_plane {
            Some(start) => start_at(start, place, experiment.problem.dimension),
            None => experiment.grid.start_formula().apply(place),
        };
        let scaled = point
            .iter()
            .zip(&system.units.variables)
            .map(|(x, unit)| x * (1.0 / unit));
        scaled
            .chain(section.map(|flow| flow.exact_section.apply(place).get(0)))
            .collect()
    }))
}

fn core(system: &System, limit: &Limit, attractor: &Attractor) -> Option<Core> {
    let mut point: Intervals = system
        .units
        .scale_box(&Intervals::from_ends(attractor.enclosure.as_ref()?).entries);
    match &limit.shape {
        Shape::Points(..) if system.clock == Clock::Interval => {
            let rates = Prover::new(&equilibria(&system.problem));
            Core::of_a_flow(&point, &system.sizes, |region| {
                Some(rates.over(region)?.jacobian)
            })
        }
        Shape::Points(cycle, _) => {
            let step = if system.clock == Clock::Iteration {
                &system.stated
            } else {
                &system.problem
            };
            core_of_a_return(&step.with_period(cycle.points.len()), &point, &system.sizes)
        }
        Shape::Spread(spread) if system.dimension() > 1 => {
            let (section, cycle) = spread.cycle.as_ref()?;
            if point.rows() == system.dimension() {
                point.entries.remove(section.variable);
            }
            let returns = section.problem.with_period(cycle.points.len());
            let crossing = Crossing {
                field: &system.problem.flow()?.field,
                variable: section.variable,
                at: enclose(&returns.flow()?.exact_section, &[Interval::ZERO])?.values[0],
                core: core_of_a_return(&returns, &point, &section.finder.sizes)?,
            };
            core_of_a_cycle(&crossing, &system.sizes)
        }
        _ => None,
    }
}

/// `point` holds one of the problem's periodic points.
fn core_of_a_return(problem: &Problem, point: &Intervals, sizes: &[f64]) -> Option<Core> {
    let returns = Correction {
        residual: Prover::new(problem),
        gain: Gain::Picard,
    };
    Core::of_a_map(point, sizes, |region| returns.slopes(region))
}
