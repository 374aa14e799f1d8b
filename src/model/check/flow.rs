//! A flow's `section`, `integral` and `integrator`.

use crate::formula::{Expr, Graph, Scope, Template, Vector, gradient};
use crate::model::choices::{DIRECTIONS, STEPPINGS};
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::keys;
use crate::model::parameters::mentioned;
use crate::system::{Angles, ErrorControl, Events, Flow, Integral, Plane, Problem, Stepping};

/// An integral whose rate of change is above this share of its terms is not conserved, beyond any
/// rounding.
const LARGEST_DRIFT: f64 = 1e-9;

fn section<'a>(problem: &Table<'a>) -> Result<Table<'a>> {
    let help =
        "for example `section: {time: 2*pi}` or `section: {variable: z, at: 27, direction: down}`";
    let section = problem
        .require(keys::problem::SECTION)
        .map_err(|error| error.help(help))?
        .table(keys::section::KEYS)?;
    match section
        .fields
        .iter()
        .find(|field| field.key != keys::section::TIME.name)
        .filter(|_| section.get(keys::section::TIME).is_some())
    {
        Some(extra) => Err(extra
            .key_error(format!(
                "`{}` belongs to a plane section, which has no `time`",
                extra.key
            ))
            .help(help)),
        None => Ok(section),
    }
}

/// The indices of the variables that a point leaves out: the integral's, then the plane section's.
pub(super) fn hidden_variables(
    problem: &Table,
    names: &[String],
    is_only_followed: bool,
) -> Result<Vec<usize>> {
    if problem.get(keys::problem::SECTION).is_none() {
        let uses_time = |field: &Field| {
            ![
                keys::problem::KIND.name,
                keys::problem::EXITS.name,
                keys::problem::OBSERVABLES.name,
                keys::problem::GROUP_BY.name,
            ]
            .contains(&field.key)
                && !mentioned(field, &|name| name == "t").is_empty()
        };
        let is_forced = problem.fields.iter().any(uses_time);
        if is_only_followed && problem.get(keys::problem::INTEGRAL).is_none() {
            return Ok(Vec::new());
        }
        let help = match names {
            [_, .., last] if !is_forced => format!(
                "for its periodic orbits add a plane that they cross, such as `section: \
                 {{variable: {last}, at: 0, direction: up}}`, or list a point near one in `solutions`; for its equilibria write `kind: \
                 system`; for its attractors, `methods: [dynamics]`"
            ),
            _ => "add the period of its forcing, such as `section: {time: 2*pi}`".to_owned(),
        };
        problem
            .require(keys::problem::SECTION)
            .map_err(|error| error.help(help))?;
    }
    let integral = problem.optional(keys::problem::INTEGRAL, |field| {
        field
            .table(keys::integral::KEYS)?
            .require(keys::integral::SOLVE_FOR)
    })?;
    let section = section(problem)?;
    if section.get(keys::section::TIME).is_some() {
        return integral.map_or(Ok(Vec::new()), |field| {
            Err(field.error("an integral needs a plane section"))
        });
    }
    let variable = section
        .require(keys::section::VARIABLE)
        .map_err(|error| error.help("or give it a `time`"))?;
    let choices: Vec<_> = names.iter().map(String::as_str).zip(0..).collect();
    let hidden = integral
        .iter()
        .chain([&variable])
        .map(|field| field.choice(&choices))
        .collect::<Result<Vec<_>>>()?;
    match hidden[..] {
        [solved, cut] if solved == cut => {
            Err(variable.error("the section and `solve_for` need different variables"))
        }
        _ if hidden.len() >= names.len() => {
            Err(variable.error("no variable is left for a point on this section"))
        }
        _ => Ok(hidden),
    }
}

/// `rates` are the right-hand sides, in the graph of `scope`. The integral's nodes join that graph,
/// so that a proof sees where the integral is not smooth.
pub(super) fn integral<'g>(
    field: &Field,
    rates: Vector<'g>,
    scope: &Scope<'g>,
    constants: &Scope,
) -> Result<Integral> {
    let table = field.table(keys::integral::KEYS)?;
    let (formula, level) = (
        table.require(keys::integral::FORMULA)?,
        table.require(keys::integral::LEVEL)?,
    );
    level.finite_value(level.formula(constants)?)?;
    let excess: Vector = [formula.formula(scope)?.re - level.formula(scope)?.re]
        .into_iter()
        .collect();
    let slopes = gradient(
        excess,
        Vector::constant(scope.graph, &[1.0]),
        Vector::inputs(scope.graph, 0..rates.len() + 1),
    );
    let terms = slopes.zip(
        rates.iter().chain([scope.graph.constant(1.0)]).collect(),
        |slope, rate| slope * rate,
    );

    // A sample tells a mistake from an identity that merely cannot be proved.
    let sample: Vec<_> = (0..terms.len()).map(|k| 0.31 + 0.173 * k as f64).collect();
    let sampled = Template::new(terms)
        .apply(Vector::constant(&Graph::default(), &sample))
        .iter()
        .filter_map(Expr::approximate)
        .collect::<Vec<_>>();
    let depends_on_time =
        scope.graph.is_read(scope.graph.input(rates.len())) || !slopes.get(rates.len()).is_zero();
    // One that jumps may be constant on each side of a surface, and change at each crossing.
    let is_conserved =
        terms.sum().is_identically_zero() && !Template::pruned(excess).may_jump(rates.len());
    let drifts = sampled.iter().sum::<f64>().abs()
        > LARGEST_DRIFT * sampled.iter().map(|term| term.abs()).sum::<f64>();
    if depends_on_time || drifts && !is_conserved {
        return Err(formula.error("the flow does not conserve this").help(
            "a first integral is a function of the variables that stays constant on every orbit",
        ));
    }
    Ok(Integral {
        excess: Template::new(excess.iter().chain(slopes.iter()).collect()),
        near: table.read(keys::integral::NEAR, |field| field.number())?,
        is_conserved,
    })
}

/// `angles` are those of all the variables, and `constants` has only the parameters.
pub(super) fn read(
    problem: &Table,
    (field, events): (Template, Events),
    is_forced: bool,
    integral: Option<Integral>,
    angles: &Angles,
    constants: &Scope,
) -> Result<Flow> {
    let has_section = problem.get(keys::problem::SECTION).is_some();
    let section = if has_section {
        section(problem)?
    } else {
        table_or_empty(None, keys::section::KEYS)?
    };
    let (time, plane) = match section.optional(keys::section::TIME, Field::positive)? {
        Some(time) => (time, None),
        None if !has_section => (1.0, None),
        None => {
            let direction =
                section.read(keys::section::DIRECTION, |field| field.choice(&DIRECTIONS))?;
            let at = section.read(keys::section::AT, |field| field.number())?;
            let angle = angles.get(field.outputs.len() - 1).cloned();
            (
                section.read(keys::section::MAX_TIME, |field| field.positive())?,
                Some(Plane {
                    at,
                    direction,
                    angle,
                }),
            )
        }
    };
    let exact = section
        .get(keys::section::TIME)
        .or(section.get(keys::section::AT))
        .map(|field| field.formula(constants))
        .transpose()?;
    let exact_section = Template::new(
        [exact.map_or(constants.graph.constant(0.0), |value| value.re)]
            .into_iter()
            .collect(),
    );
    let integrator = table_or_empty(
        problem.get(keys::problem::INTEGRATOR),
        keys::integrator::KEYS,
    )?;
    let accuracy = integrator.optional(keys::integrator::ACCURACY, |field| {
        field.number_that_is("from 1e-14 to 0.01", |value| {
            (1e-14..=0.01).contains(&value)
        })
    })?;
    let stepping =
        integrator.optional(keys::integrator::METHOD, |field| field.choice(&STEPPINGS))?;
    if let Some(field) = problem
        .get(keys::problem::INTEGRAL)
        .filter(|_| !events.is_empty())
    {
        return Err(field
            .key_error("a flow with `events` takes no `integral`")
            .help("give the starts on its level as formulas, in `grid.start`"));
    }
    // An orbit keeps its level as it goes round only if the integral repeats too.
    let integral = integral.map(|integral| {
        let (excess, open) = angles.close(integral.excess, field.outputs.len() + 1, false);
        Integral {
            excess,
            is_conserved: integral.is_conserved && open.is_empty(),
            ..integral
        }
    });
    Ok(Flow {
        field,
        events,
        stepping: stepping.unwrap_or(Stepping::Taylor),
        is_stepping_given: stepping.is_some(),
        is_forced,
        has_section,
        halt: None,
        time,
        plane,
        integral,
        exact_section,
        accuracy,
        step_tolerance: f64::EPSILON,
        control: ErrorControl::Overall,
        point_units: None,
        totals: 0,
        max_step: integrator
            .optional(keys::integrator::MAX_STEP, Field::positive)?
            .unwrap_or(if has_section {
                time / 4.0
            } else {
                f64::INFINITY
            }),
        max_steps: integrator
            .optional(keys::integrator::MAX_STEPS, |field| {
                field.integer(1..=100_000_000)
            })?
            .map(|steps| steps as u32),
    })
}

pub(super) const APERIODIC_FORCING: &str = "the forcing does not repeat after the section's `time`. So all results are about \
    a map that starts it afresh each time, and not about the ODE's own solutions";

/// A warning if the rates are seen to differ one section's time later. Every job restarts the time
/// at each return.
pub(super) fn forcing_warning(flow: &Flow) -> Option<String> {
    (flow.is_forced && flow.has_section && !flow.repeats()).then(|| APERIODIC_FORCING.to_owned())
}

/// Gives a forced flow without a section its period, if it has one. Any other forcing must be one that clocks can keep.
pub(super) fn with_period_of_forcing(problem: Problem, table: &Table) -> Result<Problem> {
    let Some(clocked) = problem.with_clocks() else {
        let help = "its forcing is not seen to have one or several periods, or to level off quickly. If it has a period, add \
            that, such as `section: {time: 2*pi}`";
        return table
            .require(keys::problem::SECTION)
            .map(|_| problem)
            .map_err(|error| error.help(help));
    };
    Ok(if clocked.problem.dimension == problem.dimension {
        clocked.problem
    } else {
        problem
    })
}
