//! `basins check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::render::configs_in;
use super::{exit, load, print};
use crate::Error;
use crate::text::counted;

/// Check configs, and write nothing
#[derive(clap::Args)]
pub(super) struct Check {
    /// The files; a folder stands for the configs in it
    #[arg(required = true, value_name = "CONFIG")]
    configs: Vec<PathBuf>,
}

impl Check {
    /// Goes on after a bad config, so that one run names them all.
    pub(super) fn run(&self) -> ExitCode {
        let mut status = ExitCode::SUCCESS;
        for path in &self.configs {
            let results: Vec<_> = match if path.is_dir() { configs_in(path) } else { Ok(vec![path.clone()]) }
            {
                Ok(configs) => configs.iter().map(|config| exit(check(config))).collect(),
                Err(error) => vec![exit(Err(error.into()))],
            };
            status = results.into_iter().find(|&code| code != ExitCode::SUCCESS).unwrap_or(status);
        }
        status
    }
}

fn check(config: &Path) -> Result<(), Error> {
    let experiment = load(config, None, &[])?;
    experiment.check()?;
    experiment.warnings.iter().for_each(|warning| super::note(&format!("warning: {warning}")));
    let ([width, height], runs) = (experiment.picture_size(), counted(experiment.runs().len(), "run"));
    let frames = experiment
        .sweep
        .as_ref()
        .map_or(String::new(), |sweep| format!(", in {}", counted(sweep.values.len(), "frame")));
    print(&format!("{} is valid: {runs} of {width} × {height} pixels{frames}\n", config.display()))
}
