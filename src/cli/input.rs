//! Where a command's experiment comes from: a file, or equations on the command line.

use std::path::{Path, PathBuf};

use super::console::warn;
use crate::config::{Purpose, config_of_equations, load_file, read_config};
use crate::error::Error;
use crate::model::{Experiment, Source};

/// For a command that takes one experiment.
#[derive(clap::Args)]
pub(super) struct InputArguments {
    /// A YAML file, or a polynomial in MPSolve's .pol format
    #[arg(required_unless_present = "equations")]
    config: Option<PathBuf>,
    #[command(flatten)]
    typed: Equations,
}

#[derive(clap::Args)]
#[group(id = "typed")]
pub(super) struct Equations {
    /// In place of a config: an equation (repeat it for a system), or a preset's name
    #[arg(
        long = "equation",
        short,
        value_name = "FORMULA",
        allow_hyphen_values = true,
        conflicts_with = "config"
    )]
    equations: Vec<String>,
}

impl Equations {
    pub(super) fn input(&self) -> Option<Input> {
        (!self.equations.is_empty()).then(|| Input::Equations(self.equations.clone()))
    }
}

impl InputArguments {
    pub(super) fn input(&self) -> Input {
        let file = || Input::File(self.config.clone().unwrap_or_default());
        self.typed.input().unwrap_or_else(file)
    }
}

pub(super) enum Input {
    File(PathBuf),
    Equations(Vec<String>),
}

impl Input {
    pub(super) fn read(&self, purpose: Purpose) -> Result<Experiment, Error> {
        let experiment = match self {
            Self::File(path) => load_file(path, purpose)?,
            Self::Equations(equations) => {
                read_config(Source::new("--equation", &config_of_equations(equations)))?
            }
        };
        warn(&experiment.provenance.remarks);
        Ok(experiment)
    }

    /// With the flags that change it.
    pub(super) fn load(
        &self,
        size: Option<[usize; 2]>,
        methods: &[String],
    ) -> Result<Experiment, Error> {
        let mut experiment = self.read(Purpose::Drawing)?;
        if let Some([width, height]) = size {
            experiment = experiment.with_size(width, height)?;
        }
        if methods.is_empty() {
            Ok(experiment)
        } else {
            experiment.with_methods(methods)
        }
    }

    pub(super) fn default_folder(&self, parent: &Path) -> PathBuf {
        let Self::File(config) = self else {
            return parent.join("equation");
        };
        // The stem of `...yaml` would climb out of the parent.
        let stem = config
            .file_stem()
            .filter(|stem| *stem != "." && *stem != "..")
            .or(config.file_name());
        parent.join(stem.unwrap_or_default())
    }
}
