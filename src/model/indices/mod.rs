//! Writes out the indices of a frame: `u[i]` for `i in 1..N` becomes `u1`, `u2`, … and a datum its number.
//!
//! The checks and all below them then see a problem with plain names.

mod expansion;
mod gradient;
mod vectors;

use expansion::Expansion;
use vectors::Vectors;

use super::field::{Field, Result};
use super::keys::problem::{
    CYCLIC, DATA, EQUATION, EQUATIONS, EVENTS, EXITS, INTEGRAL, OBSERVABLES, PARAMETERS, SECTION,
    VARIABLES, WHERE, WRAP,
};
use super::keys::root::{ATTRACTORS, GRID, PROBLEM, ROTATION, SOLUTIONS};
use super::parameters;
use super::value::{Source, Value};
use crate::formula::{Graph, Scope};

/// `root` is a frame, in which each parameter has one value.
pub fn write_out(source: &Source, root: &mut Value) -> Result<()> {
    let Some(problem) = root.get(&[PROBLEM]) else {
        return Ok(());
    };
    let has_indices = problem
        .texts()
        .iter()
        .any(|text| text.contains('[') || text.contains(".."))
        || problem.get(&[DATA]).or(problem.get(&[CYCLIC])).is_some();
    if has_indices {
        *root = with_plain_names(source, root, problem)?;
    }
    gradient::write_out(root);
    Ok(())
}

fn with_plain_names(source: &Source, root: &Value, problem: &Value) -> Result<Value> {
    let mut vectors = Vectors::of(source, problem)?;
    if vectors.is_empty() && !problem.texts().iter().any(|text| text.contains(" in ")) {
        return Ok(root.clone());
    }

    // Any problem's parameters can be read as complex ones.
    let graph = Graph::default();
    let mut constants = Scope::new(&graph, true);
    if let Some(table) = problem.get(&[PARAMETERS]) {
        parameters::define(
            &Field::named(source, table, PARAMETERS.name)
                .open_table()?
                .fields,
            &[],
            &mut constants,
        )?;
    }
    let mut expansion = Expansion::new(source, &constants, &mut vectors);
    let equations = problem.get(&[EQUATIONS]).or(problem.get(&[EQUATION]));
    expansion.measure(problem.get(&[VARIABLES]), problem.get(&[WHERE]), equations)?;

    let mut plain = root.clone();
    let of_problem = [
        VARIABLES,
        WHERE,
        EQUATION,
        EQUATIONS,
        WRAP,
        EXITS,
        OBSERVABLES,
        SECTION,
        INTEGRAL,
    ]
    .map(|key| vec![PROBLEM, key]);
    for path in of_problem
        .into_iter()
        .chain([GRID, SOLUTIONS, ATTRACTORS, ROTATION].map(|key| vec![key]))
    {
        let Some(value) = root.get(&path) else {
            continue;
        };
        let takes_whole_vectors = [VARIABLES.name, WRAP.name].contains(&path[path.len() - 1].name);
        plain.set(&path, expansion.value(value, takes_whole_vectors)?);
        if let Some(equations) = plain
            .get(&path)
            .filter(|_| path[path.len() - 1].name.starts_with(EQUATION.name))
        {
            expansion.check_unknowns(equations, problem)?;
        }
    }
    if let Some(events) = problem.get(&[EVENTS]) {
        plain.set(&[PROBLEM, EVENTS], expansion.events(events)?);
    }
    [DATA, CYCLIC]
        .into_iter()
        .for_each(|key| plain.remove(&[PROBLEM, key]));
    if let Some(components) = expansion.listed_components(plain.get(&[PROBLEM, VARIABLES])) {
        plain.set(&[PROBLEM, VARIABLES], components);
    }
    Ok(plain)
}
