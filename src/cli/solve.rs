//! `basins solve`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::builder::PossibleValuesParser;

use super::arguments::{examples, one_problem};
use super::console::{INTERRUPTED, available, note, print, screen, warn};
use super::input::InputArguments;
use super::interrupt::interrupt;
use super::progress::ProgressLine;
use crate::config::{Purpose, enclosed_constant};
use crate::error::Error;
use crate::eval::Backend;
use crate::interval::Interval;
use crate::job::{Options, lettering_warnings};
use crate::model::SEARCH_ALGORITHMS;

/// After Ctrl-C, a search has this long to sort and print what it has.
const GRACE: Duration = Duration::from_secs(10);

/// Find every solution in a box, with a proof that none is missing
#[derive(clap::Args)]
#[command(after_help = examples(&[
    "solve -e \"cos(x) = x/10\" --box -12,12",
    "solve henon.yaml --json",
]))]
pub(super) struct Solve {
    #[command(flatten)]
    input: InputArguments,
    /// Which of the config's `problems` [default: the first]
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
    /// The algorithm [default: the config's, or auto]
    #[arg(
        long,
        value_name = "NAME",
        value_parser = PossibleValuesParser::new(SEARCH_ALGORITHMS.map(|(name, _)| name))
    )]
    algorithm: Option<String>,
    /// The box, as the low and high bound of each variable in turn [default: the config's]
    #[arg(
        long = "box",
        value_name = "LOW,HIGH,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        value_parser = enclosed_constant
    )]
    bounds: Vec<Interval>,
    /// Also write solve.json and pictures of the search into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The most boxes to examine [default: the config's, or 10 million]
    #[arg(long, value_name = "N")]
    max_boxes: Option<u64>,
    /// The most time to take [default: the config's, or 60]
    #[arg(long, value_name = "SECONDS")]
    max_seconds: Option<f64>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print nothing; the exit status is 3 if anything is undecided
    #[arg(long, short)]
    quiet: bool,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
    /// How formulas are run in floating point; the results are the same
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
}

impl Solve {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let mut experiment = one_problem(
            self.input.input().read(Purpose::Solving)?,
            self.problem.as_deref(),
        )?
        .with_search_budget(self.max_boxes, self.max_seconds)?;

        if let Some(name) = &self.algorithm {
            experiment = experiment.with_algorithm(name)?;
        }
        if !self.bounds.is_empty() {
            let sides: Vec<_> = self
                .bounds
                .chunks(2)
                .map(|ends| [ends[0], ends[ends.len() - 1]])
                .collect();
            experiment = experiment.with_enclosed_search_box(&sides)?;
        }
        let (interrupted, line) = (interrupt(GRACE), ProgressLine::new(self.quiet));
        let options = Options::default()
            .threads(self.threads.map_or(0, usize::from))
            .backend(available(self.backend))
            .wind_up_on(interrupted.clone());
        let options = line.following(options);
        let report = match &self.out {
            Some(folder) => experiment.solve_into(folder, &options),
            None => experiment.solve(&options),
        };
        drop(line);
        let report = report?;
        if self.json {
            print(&report.to_json())?;
        } else if !self.quiet {
            print(&report.summary(screen()))?;
        }
        warn(&report.warnings);
        if self.out.is_some() {
            warn(&lettering_warnings(&experiment));
        }
        let was_cut_short = interrupted.load(Ordering::Relaxed) && !report.complete;
        if let Some(folder) = self.out.as_ref().filter(|_| !self.quiet && !was_cut_short) {
            note(&format!("Wrote {}", folder.display()));
        }
        if was_cut_short {
            note("Interrupted. This is what the search had found.");
            return Ok(ExitCode::from(INTERRUPTED));
        }
        Ok(ExitCode::from(if report.complete { 0 } else { 3 }))
    }
}
