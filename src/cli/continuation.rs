//! `basins continue`.

use std::path::{Path, PathBuf};

use super::arguments::{examples, one_problem};
use super::console::{available, note, print, screen, warn};
use super::input::InputArguments;
use super::interrupt::{GRACE, interrupt};
use super::progress::ProgressLine;
use crate::config::Purpose;
use crate::error::Error;
use crate::eval::Backend;
use crate::job::Options;

/// Follow solutions and periodic orbits along a parameter, and locate their bifurcations
#[derive(clap::Args)]
#[command(after_help = examples(&["continue logistic.yaml", "continue logistic.yaml --json"]))]
pub(super) struct Continue {
    #[command(flatten)]
    input: InputArguments,
    /// Which of the config's `problems` [default: the first]
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
    /// The folder for the diagram, the tables and the page [default: output/<config's stem>-branches, or none with --json]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Only measure the bifurcations
    #[arg(long)]
    no_proofs: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print no tables and no progress
    #[arg(long, short)]
    quiet: bool,
    /// Print continuation.json in place of the tables
    #[arg(long)]
    json: bool,
    /// How formulas are run; the results are the same
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
}

impl Continue {
    pub(super) fn run(&self) -> Result<(), Error> {
        let input = self.input.input();
        let experiment = one_problem(input.read(Purpose::Drawing)?, self.problem.as_deref())?;
        let line = ProgressLine::new(self.quiet);
        let options = Options::default()
            .threads(self.threads.map_or(0, usize::from))
            .backend(available(self.backend))
            .prove_bifurcations(!self.no_proofs)
            .cancel_on(interrupt(GRACE));
        let usual = || {
            let mut folder = input.default_folder(Path::new("output"));
            folder.as_mut_os_string().push("-branches");
            folder
        };
        let (options, folder) = (
            line.following(options),
            self.out.clone().or_else(|| (!self.json).then(usual)),
        );
        let report = match &folder {
            Some(folder) => experiment.continuation_into(folder, &options),
            None => experiment.continuation(&options),
        };
        drop(line);
        let report = report?;
        if self.json {
            print(&report.to_json())?;
        } else if !self.quiet {
            print(&report.summary(screen()))?;
        }
        warn(&report.warnings);
        if let Some(folder) = folder.filter(|_| !self.quiet) {
            note(&format!(
                "Wrote {0}\nOpen {1}",
                folder.display(),
                folder.join("diagram.html").display()
            ));
        }
        Ok(())
    }
}
