//! Makes a config of what is typed into the gallery, where there is no place for a key.

use super::editing::FormError;
use crate::config::{config_of_equations, constant};
use crate::error::Error;
use crate::formula::{is_well_formed, unknown_names};
use crate::model::keys::problem::{EQUATIONS, KIND, PARAMETERS, VARIABLES};
use crate::model::keys::root::{METHODS, PROBLEM};
use crate::model::{Document, Experiment, Value};

const MOST_PARAMETERS: usize = 12;
const ARROWS: [&str; 3] = ["->", "→", "↦"];

/// By custom, as x, y and z are; and x1, x2 and so on.
fn is_a_variable(name: &str) -> bool {
    name.starts_with(['x', 'y', 'z']) && name[1..].chars().all(|rest| rest.is_ascii_digit())
}

/// The name and the value of a part such as `r = 3.2`.
fn assignment(part: &str) -> Option<(&str, &str)> {
    let (name, value) = part.split_once('=')?;
    let (name, value) = (name.trim(), value.trim());
    (is_well_formed(name) && !is_a_variable(name) && constant(value).is_ok())
        .then_some((name, value))
}

/// The variable and the image of a part such as `y -> b*x`.
fn arrow(part: &str) -> Option<(&str, &str)> {
    let (name, image) = ARROWS.iter().find_map(|sign| part.split_once(sign))?;
    is_well_formed(name.trim()).then(|| (name.trim(), image.trim()))
}

/// `;` parts the equations, and any values of parameters. A map is iterated, one formula in several variables is
/// minimised, and any other name becomes a parameter with the value 1.
pub(super) fn config_of_typed(text: &str) -> Result<String, FormError> {
    let parts: Vec<_> = text
        .split(';')
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect();
    let mut given: Vec<_> = parts.iter().filter_map(|part| assignment(part)).collect();
    if given.len() == parts.len() {
        given.clear();
    }
    let equations: Vec<_> = parts
        .into_iter()
        .filter(|part| given.is_empty() || assignment(part).is_none())
        .collect();
    let text = &equations.join("; ");
    let squeezed: String = text.split_whitespace().collect();
    let is_a_map = ARROWS
        .iter()
        .chain(&["n+1", "k+1"])
        .any(|sign| squeezed.contains(sign));
    let arrows: Option<(Vec<_>, Vec<_>)> = equations.iter().map(|part| arrow(part)).collect();
    let arrows = arrows.filter(|(names, _)| names.len() > 1);
    // Given values and several arrows have no plain reading.
    let mut first_error = None;
    if given.is_empty() && arrows.is_none() {
        let plain = config_of_equations(
            &equations
                .iter()
                .map(|&own| own.to_owned())
                .collect::<Vec<_>>(),
        );
        match Experiment::from_yaml(&plain) {
            Ok(experiment) if !is_a_map || experiment.problem.period().is_none() => {
                return Ok(plain);
            }
            Ok(_) => {}
            Err(error) => first_error = Some(FormError::within(error, &plain)),
        }
    }
    let mut root = Value::table([(
        PROBLEM,
        Value::table([(EQUATIONS, equations.iter().copied().collect::<Value>())]),
    )]);
    if let Some((names, images)) = arrows {
        root.set(&[PROBLEM, KIND], "map");
        root.set(&[PROBLEM, VARIABLES], names);
        root.set(&[PROBLEM, EQUATIONS], images);
    }
    for &(name, value) in &given {
        root.set(&[PROBLEM.name, PARAMETERS.name, name], value);
    }
    let mut names = unknown_names(&text.replace(';', ","), &|name| {
        ["e", "i", "pi"].contains(&name) || given.iter().any(|&(own, _)| own == name)
    });
    names.sort();
    names.dedup();
    let variables = names.iter().filter(|name| is_a_variable(name)).count();
    let names_its_variables = is_a_map || text.contains('\'') || squeezed.contains("/dt");
    if is_a_map {
        root.set(&[METHODS], ["dynamics"]);
    } else if equations.len() == 1
        && !text.contains('=')
        && (variables > 1 || variables == 0 && names.len() > 1)
    {
        root.set(&[PROBLEM, KIND], "objective");
        // Newton's method would stop at saddles too.
        root.set(&[METHODS], ["bfgs"]);
    }
    let mut parameters = if names_its_variables || variables < equations.len() {
        Vec::new()
    } else {
        names
    };
    parameters.retain(|name| !is_a_variable(name));
    loop {
        parameters
            .iter()
            .for_each(|name| root.set(&[PROBLEM.name, PARAMETERS.name, name], 1));
        let config = Document::written("config", root.clone()).source.text;
        let Err(error) = Experiment::from_yaml(&config) else {
            return Ok(config);
        };
        let message = if let Error::Config(own) = &error {
            own.message()
        } else {
            ""
        };
        // A longer word is more likely a function that is misspelt.
        let unknown = message
            .strip_prefix("unknown name `")
            .and_then(|rest| rest.split('`').next());
        let is_new = |name: &&str| {
            !parameters.iter().any(|own| own == name) && parameters.len() < MOST_PARAMETERS
        };
        match unknown
            .filter(is_new)
            .filter(|name| !squeezed.contains(&format!("{name}(")) || name.chars().count() == 1)
        {
            Some(name) => parameters.push(name.to_owned()),
            None if message.contains("needs `kind`") && text.contains('\'') => {
                return Err(FormError::new(
                    "a prime has two readings: write `dx/dt = …` for a flow, or `x_{n+1} = …` for a map",
                ));
            }
            None => {
                return Err(first_error
                    .filter(|_| parameters.is_empty() && !is_a_map)
                    .unwrap_or_else(|| FormError::within(error, &config)));
            }
        }
    }
}
