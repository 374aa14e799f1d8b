//! A flow's `section`, `integral` and `integrator`.

use super::field::{Field, Result, Table, table_or_empty};
use crate::formula::{Expr, Graph, Scope, Template, Vector, gradient};
use crate::problem::{Angles, ErrorControl, Flow, Integral, Plane};

fn section<'a>(problem: &Table<'a>) -> Result<Table<'a>> {
    let help = "for example `section: {time: 2*pi}` or `section: {variable: z, at: 27, direction: down}`";
    let section = problem.require("section").map_err(|error| error.help(help))?.table(&[
        "time",
        "variable",
        "at",
        "direction",
        "max_time",
    ])?;
    match section.fields.iter().find(|field| field.key != "time").filter(|_| section.get("time").is_some()) {
        Some(extra) => Err(extra
            .key_error(format!("`{}` belongs to a plane section, which has no `time`", extra.key))
            .help(help)),
        None => Ok(section),
    }
}

const INTEGRAL_KEYS: [&str; 4] = ["formula", "level", "solve_for", "near"];

/// The indices of the variables that a point leaves out: the integral's, then the plane section's.
pub(super) fn hidden_variables(problem: &Table, names: &[String]) -> Result<Vec<usize>> {
    let integral = problem.optional("integral", |field| field.table(&INTEGRAL_KEYS)?.require("solve_for"))?;
    let section = section(problem)?;
    if section.get("time").is_some() {
        return integral
            .map_or(Ok(Vec::new()), |field| Err(field.error("an integral needs a plane section")));
    }
    let variable = section.require("variable").map_err(|error| error.help("or give it a `time`"))?;
    let choices: Vec<_> = names.iter().map(String::as_str).zip(0..).collect();
    let hidden =
        integral.iter().chain([&variable]).map(|field| field.choice(&choices)).collect::<Result<Vec<_>>>()?;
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

/// `rates` are the right-hand sides, in the graph of `scope`. The integral's nodes join that graph, so
/// that a proof sees where the integral is not smooth.
pub(super) fn integral<'g>(
    field: &Field,
    rates: Vector<'g>,
    scope: &Scope<'g>,
    constants: &Scope,
) -> Result<Integral> {
    let table = field.table(&INTEGRAL_KEYS)?;
    let (formula, level) = (table.require("formula")?, table.require("level")?);
    level.finite_value(level.formula(constants)?)?;
    let excess: Vector = [formula.formula(scope)?.re - level.formula(scope)?.re].into_iter().collect();
    let slopes = gradient(
        excess,
        Vector::constant(scope.graph, &[1.0]),
        Vector::inputs(scope.graph, 0..rates.len() + 1),
    );
    let terms =
        slopes.zip(rates.iter().chain([scope.graph.constant(1.0)]).collect(), |slope, rate| slope * rate);

    // A sample tells a mistake from an identity that merely cannot be proved.
    let sample: Vec<_> = (0..terms.len()).map(|k| 0.31 + 0.173 * k as f64).collect();
    let sampled = Template::new(terms)
        .apply(Vector::constant(&Graph::default(), &sample))
        .iter()
        .filter_map(Expr::approximate)
        .collect::<Vec<_>>();
    let depends_on_time =
        scope.graph.is_read(scope.graph.input(rates.len())) || !slopes.get(rates.len()).is_zero();
    let is_conserved = terms.sum().is_identically_zero();
    let drifts =
        sampled.iter().sum::<f64>().abs() > 1e-9 * sampled.iter().map(|term| term.abs()).sum::<f64>();
    if depends_on_time || drifts && !is_conserved {
        return Err(formula
            .error("the flow does not conserve this")
            .help("a first integral is a function of the variables that stays constant on every orbit"));
    }
    Ok(Integral {
        excess: Template::new(excess.iter().chain(slopes.iter()).collect()),
        near: table.optional("near", Field::number)?.unwrap_or(1.0),
        is_conserved,
    })
}

/// `angles` are those of all the variables, and `constants` has only the parameters.
pub(super) fn read(
    problem: &Table,
    field: Template,
    integral: Option<Integral>,
    angles: &Angles,
    constants: &Scope,
) -> Result<Flow> {
    let section = section(problem)?;
    let (time, plane) = match section.optional("time", Field::positive)? {
        Some(time) => (time, None),
        None => {
            let direction = section
                .optional("direction", |field| field.choice(&[("up", 1.0), ("down", -1.0)]))?
                .unwrap_or(1.0);
            let at = section.optional("at", Field::number)?.unwrap_or(0.0);
            let angle = angles.get(field.outputs.len() - 1).cloned();
            (
                section.optional("max_time", Field::positive)?.unwrap_or(100.0),
                Some(Plane { at, direction, angle }),
            )
        }
    };
    let exact =
        section.get("time").or(section.get("at")).map(|field| field.formula(constants)).transpose()?;
    let exact_section =
        Template::new([exact.map_or(constants.graph.constant(0.0), |value| value.re)].into_iter().collect());
    let integrator = table_or_empty(problem.get("integrator"), &["accuracy", "max_step", "max_steps"])?;
    let accuracy = integrator.optional("accuracy", |field| {
        field.number_that_is("from 1e-14 to 0.01", |value| (1e-14..=0.01).contains(&value))
    })?;
    // An orbit keeps its level as it goes round only if the integral repeats too.
    let integral = integral.map(|integral| {
        let (excess, open) = angles.close(integral.excess, field.outputs.len() + 1, false);
        Integral { excess, is_conserved: integral.is_conserved && open.is_empty(), ..integral }
    });
    Ok(Flow {
        field,
        time,
        plane,
        integral,
        exact_section,
        accuracy,
        step_tolerance: f64::EPSILON,
        control: ErrorControl::Overall,
        point_units: None,
        max_step: integrator.optional("max_step", Field::positive)?.unwrap_or(time / 4.0),
        max_steps: integrator
            .optional("max_steps", |field| field.integer(1..=100_000_000))?
            .map(|steps| steps as u32),
    })
}
