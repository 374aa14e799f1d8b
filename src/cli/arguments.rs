//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{StyledStr, Styles};

use super::console::note;
use crate::disk::files_at;
use crate::error::{ConfigError, Error};
use crate::model::Experiment;

pub(super) fn parse_size(text: &str) -> Result<[usize; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    width
        .parse()
        .and_then(|width| Ok([width, height.parse()?]))
        .map_err(|_| "expected N or WxH, as in 800 or 800x600".to_owned())
}

/// A folder stands for the configs in it.
pub(super) fn configs_at(path: &Path) -> Result<Vec<PathBuf>, ConfigError> {
    let is_hidden = |path: &Path| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let is_yaml = |path: &Path| {
        path.extension().is_some_and(|extension| {
            ["yaml", "yml"]
                .iter()
                .any(|yaml| extension.eq_ignore_ascii_case(yaml))
        })
    };
    files_at(path, "yaml", |path| {
        is_yaml(path) && !is_hidden(path) && !path.is_dir()
    })
}

/// The end of a command's help. Each line is what follows `basins`.
pub(super) fn examples(lines: &[&str]) -> StyledStr {
    let heading = *Styles::default().get_header();
    let lines = lines.iter().map(|line| format!("\n  basins {line}"));
    format!("{heading}Examples:{heading:#}{}", lines.collect::<String>()).into()
}

/// For a command that takes one problem: the one that is named, or else the first.
pub(super) fn one_problem(experiment: Experiment, name: Option<&str>) -> Result<Experiment, Error> {
    let first = experiment.problems.first().map(|(name, _)| name.clone());
    if let (None, Some(first), 2..) = (name, &first, experiment.problems.len()) {
        note(&format!(
            "note: this is the first problem, `{first}`; --problem chooses another"
        ));
    }
    match name.or(first.as_deref()) {
        Some(name) => experiment.with_problem(name),
        None => Ok(experiment),
    }
}
