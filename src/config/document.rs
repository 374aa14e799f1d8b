//! From the text of a config to its statement, and on to the model's checks.

use super::presets::PRESETS;
use super::{slips, yaml};
use crate::model::{Document, Experiment, Field, Result, Source, Statement, check_statement, keys};
use crate::suggest::find;

pub fn read_statement(source: Source) -> Result<Statement> {
    let mut root = yaml::parse(&source)?;
    if let Some(name) = root
        .get(&[keys::root::PROBLEM])
        .filter(|problem| {
            problem
                .text()
                .is_some_and(|text| find(text, PRESETS).is_some())
        })
        .cloned()
    {
        root.set(&[keys::root::PROBLEM, keys::problem::PRESET], name);
    }
    Statement::new(Document { source, root }, &preset_of)
}

pub fn read_config(source: Source) -> Result<Experiment> {
    read_statement(source.clone())
        .and_then(check_statement)
        .map_err(|error| slips::explain(&source, error))
}

/// The preset that a `problem` starts from, if it names one.
fn preset_of(problem: &Field) -> Result<Option<Document>> {
    problem
        .open_table()?
        .respelt(&[keys::problem::PRESET.name])?
        .optional(keys::problem::PRESET, |name| {
            let source = Source::new(&format!("preset {}", name.text()?), name.choice(&PRESETS)?);
            Ok(Document {
                root: yaml::parse(&source)?,
                source,
            })
        })
}
