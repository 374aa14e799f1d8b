//! From the text of a config to its statement, and on to the model's checks.

use super::presets::PRESETS;
use super::{slips, yaml};
use crate::model::{Document, Experiment, Field, Result, Source, Statement, check_statement, keys};

pub fn read_statement(source: Source) -> Result<Statement> {
    let root = yaml::parse(&source)?;
    // A problem that is no table is for the checks to refuse.
    let problem = root
        .get(&[keys::root::PROBLEM])
        .map(|problem| Field::named(&source, problem, keys::root::PROBLEM.name));
    let preset = problem
        .filter(Field::is_table)
        .map(|problem| preset_of(&problem))
        .transpose()?
        .flatten();
    Ok(Statement {
        own: Document { source, root },
        preset,
    })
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
