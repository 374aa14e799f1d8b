//! Applies the page's edits to a config, and places an error in the field that caused it.

use serde::Serialize;

use super::form::{editable, typed_values};
use super::request::Edit;
use crate::error::{ConfigError, Error};
use crate::model::{
    Document, Experiment, Value, keys, method_entry, method_parameter_path, names_a_follower,
    only_follows_orbits,
};
use crate::report::Reading;

/// A run may cost no more than this here, so that a pixel cannot hold up the page for long.
const MOST_EVALUATIONS: u32 = 1_000_000;
/// The first key of an edit that adds an equation, with the value `+`, or removes one.
const EQUATION_COUNT: &str = "equations";
const EDITED: &str = ", edited";

#[derive(Serialize)]
pub(super) struct FormError {
    pub message: String,
    help: Option<String>,
    /// The field at fault, with its text before the mistake and the mistake itself.
    field: Option<(Vec<String>, String, String)>,
}

impl From<Error> for FormError {
    fn from(error: Error) -> Self {
        match error {
            Error::Config(error) => Self::about(&error, ""),
            other => Self::new(other.to_string()),
        }
    }
}

impl FormError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
            field: None,
        }
    }

    /// With its place among the values of this config, if it has one.
    pub(super) fn within(error: Error, config: &str) -> Self {
        match &error {
            Error::Config(error) => Self::about(error, config),
            _ => error.into(),
        }
    }

    fn about(error: &ConfigError, config: &str) -> Self {
        let values = editable(config).map_or(Vec::new(), |root| typed_values(&root));
        let field = error.span().and_then(|span| {
            let (path, whole) = values
                .into_iter()
                .find(|(_, whole)| (whole.start..=whole.end).contains(&span.start))?;
            let before = config.get(whole.start..span.start)?.trim_start_matches('"');
            Some((
                path,
                before.to_owned(),
                config.get(span)?.trim_matches('"').to_owned(),
            ))
        });
        Self {
            message: error.message().to_owned(),
            help: error.advice().map(str::to_owned),
            field,
        }
    }
}

/// The config with an entry for each of `methods`, and with the edits made. If the problem changes,
/// its listed solutions are dropped, and its title is too or says so.
pub(super) fn edited(
    config: &str,
    methods: &[String],
    edits: &[Edit],
) -> Result<String, FormError> {
    use keys::root::{FIGURES, OTHERS_DRAWN, PROBLEM, SOLUTIONS, TITLE};

    let mut root = editable(config).map_err(Error::from)?;
    // A complex formula whose orbits are only followed is a map, and must stay one beside other methods.
    let period = [PROBLEM, keys::problem::PERIOD];
    if only_follows_orbits(&root)
        && methods.iter().any(|label| !names_a_follower(label))
        && root.get(&period).is_none()
    {
        root.set(&period, 1);
    }
    methods
        .iter()
        .for_each(|label| _ = method_entry(&mut root, label));
    for Edit { path, value } in edits {
        if path[0] == EQUATION_COUNT {
            change_count(&mut root, value == "+")?;
            continue;
        }
        let path = place_of(&mut root, path);
        if root.get(&path).and_then(Value::text) == Some(value) {
            continue;
        }
        if path.starts_with(&[PROBLEM, keys::problem::WRAP].map(|key| key.name.to_owned())) {
            let ends = value.trim_matches(['[', ']']).split(',');
            root.set(&path, ends.map(str::trim).collect::<Value>());
        } else {
            root.set(&path, value);
        }
        if path[0] == PROBLEM.name {
            [SOLUTIONS, OTHERS_DRAWN]
                .into_iter()
                .for_each(|key| root.remove(&[key]));
            let is_a_parameter = path
                .get(1)
                .is_some_and(|key| key == keys::problem::PARAMETERS.name);
            match root
                .get(&[TITLE])
                .and_then(Value::text)
                .filter(|_| is_a_parameter)
            {
                Some(title) => root.set(
                    &[TITLE],
                    format!("{}{EDITED}", title.trim_end_matches(EDITED)),
                ),
                None => root.remove(&[TITLE]),
            }
        }
    }
    root.remove(&[FIGURES]);
    let changes_a_formula = |edit: &Edit| {
        edit.path
            .get(1)
            .is_some_and(|key| key.starts_with(keys::problem::EQUATION.name))
    };
    if edits.iter().any(changes_a_formula) {
        keep_variables(&mut root, config);
    }
    Ok(text_of(&root))
}

fn text_of(root: &Value) -> String {
    Document::written("config", root.clone()).source.text
}

/// If an edited formula leaves it open which names are the variables, they stay those of the `original` config. Any
/// other name is then marked in its field, where it can become a parameter.
fn keep_variables(root: &mut Value, original: &str) {
    let is_open = |error: &ConfigError| {
        ["`kind`", "`variables`"]
            .iter()
            .any(|key| error.message().contains(key))
    };
    if matches!(Experiment::from_yaml(&text_of(root)), Err(Error::Config(error)) if is_open(&error))
        && let Ok(original) = Experiment::from_yaml(original)
    {
        let Reading {
            kind,
            variables,
            complex,
            ..
        } = Reading::of(&original);
        root.set(
            &[keys::root::PROBLEM, keys::problem::KIND],
            if complex { "complex" } else { &kind },
        );
        root.set(&[keys::root::PROBLEM, keys::problem::VARIABLES], variables);
    }
}

/// If the problem is a plain list of real equations: a further variable, and a harmless equation for it.
pub(super) fn new_equation(root: &Value, experiment: &Experiment) -> Option<(String, String)> {
    let Reading {
        kind,
        variables,
        complex,
        ..
    } = Reading::of(experiment);
    let equations = root.get(&[keys::root::PROBLEM, keys::problem::EQUATIONS])?;
    let is_plain = equations.entries().is_empty() && equations.texts().len() == variables.len();
    let taken = |name: &str| {
        text_of(root)
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| *word == name)
            .count()
            > usize::from(name == "y")
            || variables.iter().any(|own| own == name)
    };
    let name = ["y", "z", "w", "u", "v", "p", "q"]
        .into_iter()
        .find(|name| !taken(name));
    let name = name.filter(|_| is_plain && !complex && experiment.plane.is_none())?;
    let has_left_sides = equations.texts()[0].contains('=');
    let equation = match (kind.as_str(), has_left_sides) {
        ("flow", true) => format!("d{name}/dt = -{name}"),
        ("flow", false) => format!("-{name}"),
        ("map", true) => format!("{name}' = {name}/2"),
        ("map", false) => format!("{name}/2"),
        ("system", _) => format!("{name} = 0"),
        _ => return None,
    };
    Some((name.to_owned(), equation))
}

/// Adds an equation, or removes the last. Its variable then stays as a parameter, since the others may use it.
fn change_count(root: &mut Value, adds: bool) -> Result<(), FormError> {
    use keys::problem::{EQUATIONS, KIND, PARAMETERS, VARIABLES, WRAP};
    use keys::root::{ATTRACTORS, GRID, PROBLEM, SOLUTIONS, TITLE};
    let (experiment, _) = experiment(&text_of(root), &[])?;
    let (name, equation) = new_equation(root, &experiment)
        .ok_or_else(|| FormError::new("this problem is no plain list of equations"))?;
    let Reading {
        kind,
        mut variables,
        ..
    } = Reading::of(&experiment);
    let mut equations: Vec<_> = root
        .get_mut(&[PROBLEM, EQUATIONS])
        .texts()
        .into_iter()
        .map(str::to_owned)
        .collect();
    if adds {
        variables.push(name);
        equations.push(equation);
    } else if let Some(last) = variables.pop_if(|_| equations.len() > 1) {
        equations.pop();
        root.set(&[PROBLEM.name, PARAMETERS.name, &last], 0);
        root.remove(&[PROBLEM.name, WRAP.name, &last]);
    }
    [SOLUTIONS, ATTRACTORS, TITLE]
        .into_iter()
        .for_each(|key| root.remove(&[key]));
    [keys::grid::AT, keys::grid::AXES]
        .into_iter()
        .chain((variables.len() == 1).then_some(keys::grid::Y))
        .for_each(|key| root.remove(&[GRID, key]));
    root.set(&[PROBLEM, KIND], kind);
    root.set(&[PROBLEM, VARIABLES], variables);
    root.set(&[PROBLEM, EQUATIONS], equations);
    Ok(())
}

/// The path in the tree, for the one that the page knows.
fn place_of(root: &mut Value, path: &[String]) -> Vec<String> {
    match path {
        [methods, label, rest @ ..] if methods == keys::root::METHODS.name => {
            let index = method_entry(root, label);
            let parameter = rest
                .first()
                .and_then(|name| method_parameter_path(root, index, name));
            let plain = [&[methods.clone(), index.to_string()], rest].concat();
            parameter.filter(|_| rest.len() == 1).unwrap_or(plain)
        }
        _ => path.to_vec(),
    }
}

/// One run for each of `methods`; with none, of the config's first. It comes with the labels of all
/// the config's methods.
pub(super) fn experiment(
    config: &str,
    methods: &[String],
) -> Result<(Experiment, Vec<String>), FormError> {
    let experiment =
        Experiment::from_yaml(config).map_err(|error| FormError::within(error, config))?;
    let labels: Vec<_> = experiment.labels().map(str::to_owned).collect();
    let experiment = experiment.with_runs(if methods.is_empty() {
        &labels[..1]
    } else {
        methods
    })?;
    let steps = if experiment.follows_orbits() {
        experiment.stop.most_steps()
    } else {
        0
    };
    if experiment.stop.limits.evaluations.max(steps) > MOST_EVALUATIONS {
        return Err(FormError::new(format!(
            "the explorer takes `max_evaluations`, and steps of an orbit, up to {MOST_EVALUATIONS}"
        )));
    }
    Ok((experiment, labels))
}
