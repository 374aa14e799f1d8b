//! `basins check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::arguments::{configs_at, examples};
use super::console::{exit, print, warn};
use super::input::Input;
use crate::display::printable;
use crate::error::Error;
use crate::job::check_with_analyses;
use crate::model::{Document, Experiment};
use crate::report::Reading;
use crate::text::counted;

/// Check configs, and write nothing
#[derive(clap::Args)]
#[command(after_help = examples(&["check roots.yaml", "check configs"]))]
pub(super) struct Check {
    /// The files; a folder stands for the configs in it
    #[arg(required = true, value_name = "CONFIG")]
    configs: Vec<PathBuf>,
}

impl Check {
    /// Goes on after a bad config, so that one run names them all.
    pub(super) fn run(&self) -> ExitCode {
        let mut statuses = Vec::new();
        for path in &self.configs {
            match configs_at(path) {
                Ok(configs) => statuses.extend(configs.iter().map(|config| exit(check(config)))),
                Err(error) => statuses.push(exit(Err(error.into()))),
            }
        }
        statuses
            .into_iter()
            .rfind(|&status| status != ExitCode::SUCCESS)
            .unwrap_or(ExitCode::SUCCESS)
    }
}

fn check(config: &Path) -> Result<(), Error> {
    let experiment = Input::File(config.to_owned()).load(None, &[])?;
    check_with_analyses(&experiment)?;
    warn(&experiment.warnings);
    let ([width, height], runs) = (
        experiment.picture_size(),
        counted(experiment.runs().len(), "run"),
    );
    let problems = if experiment.problems.is_empty() {
        String::new()
    } else {
        format!(", on {}", counted(experiment.problems.len(), "problem"))
    };
    let frames = experiment.sweep.as_ref().map_or(String::new(), |sweep| {
        format!(", in {}", counted(sweep.values.len(), "frame"))
    });
    let reading = if experiment.problems.is_empty() {
        format!(
            "{}\nIts plain form is:\n\n{}",
            Reading::of(&experiment).sentence(),
            plain_form(&experiment)
        )
    } else {
        String::new()
    };
    print(&format!(
        "{} is valid: {runs} of {width} × {height} pixels{frames}{problems}\n{reading}",
        config.display()
    ))
}

/// The config as it was understood, cut off where its data make it long.
fn plain_form(experiment: &Experiment) -> String {
    const MOST_LINES: usize = 80;
    let text = Document::written("config", experiment.provenance.statement.own.root.clone())
        .source
        .text;
    let more = text.lines().nth(MOST_LINES).map(|_| "…");
    text.lines()
        .take(MOST_LINES)
        .chain(more)
        .map(|line| format!("  {}\n", printable(line)))
        .collect()
}
