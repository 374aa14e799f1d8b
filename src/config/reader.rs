//! From a file or a text to a checked experiment.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::data::with_data;
use super::document::read_config;
use super::pol::{Purpose, read_polynomial};
use super::presets::preset_named;
use super::source::{MAX_BYTES, decode_file};
use crate::error::{ConfigError, Error};
use crate::model::{Document, Experiment, Origin, Source, VERSION, Value, keys};
use crate::output::Stamp;

impl Experiment {
    /// Reads and checks a config file. If the name ends in `.pol` it is a polynomial in MPSolve's
    /// format, and if in `.png` a picture that carries its config.
    pub fn from_file(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        load_file(path.as_ref(), Purpose::Drawing)
    }

    /// Reads and checks the text of a config.
    pub fn from_yaml(text: &str) -> std::result::Result<Self, Error> {
        Ok(read_config(Source::new("config", text))?)
    }

    /// One of the presets that `basins list` shows, with its window and its methods.
    pub fn preset(name: &str) -> std::result::Result<Self, Error> {
        let (name, text) = preset_named(name)?;
        Ok(read_config(Source::new(&format!("preset {name}"), text))?)
    }
}

/// The config that has nothing but these equations, or this one name of a preset.
pub fn config_of_equations(equations: &[String]) -> String {
    let problem: Value = match equations {
        [only] => only.into(),
        several => several.iter().collect(),
    };
    Document::written("config", Value::table([(keys::root::PROBLEM, problem)]))
        .source
        .text
}

pub fn load_file(path: &Path, purpose: Purpose) -> std::result::Result<Experiment, Error> {
    let is = |kind: &str| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case(kind))
    };
    if is("png") {
        return from_origin(
            &origin_of_picture(path)?,
            &path.display().to_string(),
            purpose,
        );
    }
    let (source, remark) = decode_file(path)?;
    let title = || {
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let mut experiment = if is("pol") {
        read_polynomial(source, title(), purpose)
    } else {
        read_config(with_data(source, path.parent().unwrap_or(path))?)
    }?;
    experiment.provenance.remarks.extend(remark);
    Ok(experiment)
}

/// `name` is that of the file which carried the origin.
pub fn from_origin(
    origin: &Origin,
    name: &str,
    purpose: Purpose,
) -> std::result::Result<Experiment, Error> {
    let source = Source::new(name, &origin.config);
    let experiment = match &origin.polynomial {
        Some(title) => read_polynomial(source, title.clone(), purpose)?,
        None => read_config(source)?,
    };
    let experiment = experiment.with_size(origin.size[0], origin.size[1])?;
    let mut experiment = origin
        .methods
        .iter()
        .try_fold(experiment, |experiment, names| {
            experiment.with_methods(names)
        })?;
    experiment.presentation.all_figures = origin.figures;
    if origin.version != VERSION {
        let remark = format!(
            "{name} was made by version {}, and this is {VERSION}",
            origin.version.escape_debug()
        );
        experiment.provenance.remarks.push(remark);
    }
    Ok(experiment)
}

fn origin_of_picture(path: &Path) -> std::result::Result<Origin, ConfigError> {
    // A config's text may grow threefold when it is decoded.
    let origin =
        File::open(path).and_then(|file| Stamp::read_origin(BufReader::new(file), 3 * MAX_BYTES));
    origin
        .map_err(|cause| ConfigError::unreadable(path, cause))?
        .ok_or_else(|| {
            ConfigError::unreadable(path, "the picture carries no config")
                .help("an image editor may have removed it")
        })
}
