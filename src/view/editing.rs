//! Applies the page's edits to a config, and places an error in the field that caused it.

use serde::Serialize;

use super::form::{Input, editable, inputs};
use crate::error::{ConfigError, Error};
use crate::model::{Document, Experiment, keys};

/// A run may cost no more than this here, so that a pixel cannot hold up the page for long.
const MOST_EVALUATIONS: u32 = 1_000_000;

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
        let inputs = editable(config).map_or(Vec::new(), |root| inputs(&root));
        let field = error.span().and_then(|span| {
            let input = inputs
                .into_iter()
                .find(|input| input.span.contains(&span.start))?;
            let before = config
                .get(input.span.start..span.start)?
                .trim_start_matches('"');
            Some((
                input.path,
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

/// The config with the edits made. Its listed solutions are dropped if the problem changes.
pub(super) fn edited(config: &str, edits: &[Input]) -> Result<String, FormError> {
    let mut root = editable(config).map_err(Error::from)?;
    let offered = inputs(&root);
    for edit in edits {
        let input = offered
            .iter()
            .find(|input| input.path == edit.path)
            .ok_or_else(|| FormError::new("there is no such field"))?;
        if input.value != edit.value {
            root.set(&edit.path, &edit.value);
            if edit.path[0] == keys::root::PROBLEM.name {
                [keys::root::SOLUTIONS, keys::root::OTHERS_DRAWN]
                    .into_iter()
                    .for_each(|key| root.remove(&[key]));
            }
        }
    }
    root.remove(&[keys::root::FIGURES]);
    Ok(Document::written("config", root).source.text)
}

/// One run for each of `methods`; with none, of the config's first.
pub(super) fn experiment(
    config: &str,
    methods: &[String],
) -> Result<(Experiment, Vec<String>), FormError> {
    let placed = |error| {
        if let Error::Config(error) = &error {
            FormError::about(error, config)
        } else {
            error.into()
        }
    };
    let experiment = Experiment::from_yaml(config).map_err(placed)?;
    let steps = if experiment.seeks_attractors() {
        experiment.stop.most_steps()
    } else {
        0
    };
    if experiment.stop.limits.evaluations.max(steps) > MOST_EVALUATIONS {
        return Err(FormError::new(format!(
            "the explorer takes `max_evaluations`, and steps of `dynamics`, up to \
                 {MOST_EVALUATIONS}"
        )));
    }
    let labels: Vec<_> = experiment.labels().map(str::to_owned).collect();
    Ok((
        experiment.with_runs(if methods.is_empty() {
            &labels[..1]
        } else {
            methods
        })?,
        labels,
    ))
}
