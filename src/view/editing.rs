//! Applies the page's edits to a config, and places an error in the field that caused it.

use serde::Serialize;

use super::form::{editable, typed_values};
use super::request::Edit;
use crate::error::{ConfigError, Error};
use crate::model::{
    Document, Experiment, Value, keys, method_entry, method_parameter_path, names_a_follower,
    only_follows_orbits,
};

/// A run may cost no more than this here, so that a pixel cannot hold up the page for long.
const MOST_EVALUATIONS: u32 = 1_000_000;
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
        let path = place_of(&mut root, path);
        if root.get(&path).and_then(Value::text) == Some(value) {
            continue;
        }
        root.set(&path, value);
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
    Ok(Document::written("config", root).source.text)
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
    let placed = |error| match &error {
        Error::Config(error) => FormError::about(error, config),
        _ => error.into(),
    };
    let experiment = Experiment::from_yaml(config).map_err(placed)?;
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
