//! A flow's `section` and `integrator`.

use super::field::{Field, Result, Table, table_or_empty};
use crate::formula::{Scope, Template};
use crate::problem::{Flow, Plane};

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

/// The index of the variable that a plane section fixes.
pub(super) fn section_variable(problem: &Table, names: &[String]) -> Result<Option<usize>> {
    let section = section(problem)?;
    if section.get("time").is_some() {
        return Ok(None);
    }
    let variable = section.require("variable").map_err(|error| error.help("or give it a `time`"))?;
    if names.len() < 2 {
        return Err(variable.error("a plane section needs two variables or more"));
    }
    variable.choice(&names.iter().map(String::as_str).zip(0..).collect::<Vec<_>>()).map(Some)
}

/// `tolerance` is that of the stopping test, and `constants` has only the parameters.
pub(super) fn read(problem: &Table, field: Template, tolerance: f64, constants: &Scope) -> Result<Flow> {
    let section = section(problem)?;
    let (time, plane) = match section.optional("time", Field::positive)? {
        Some(time) => (time, None),
        None => {
            let direction = section
                .optional("direction", |field| field.choice(&[("up", 1.0), ("down", -1.0)]))?
                .unwrap_or(1.0);
            let at = section.optional("at", Field::number)?.unwrap_or(0.0);
            (section.optional("max_time", Field::positive)?.unwrap_or(100.0), Some(Plane { at, direction }))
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
    let accuracy = accuracy.unwrap_or((tolerance / 100.0).clamp(1e-13, 1e-5));
    Ok(Flow {
        field,
        time,
        plane,
        exact_section,
        accuracy,
        step_tolerance: accuracy,
        max_step: integrator.optional("max_step", Field::positive)?.unwrap_or(time / 4.0),
        max_steps: integrator
            .optional("max_steps", |field| field.integer(1..=100_000_000))?
            .map(|steps| steps as u32),
    })
}
