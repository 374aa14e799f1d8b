//! `basins trace`.

use std::cell::LazyCell;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use super::arguments::{examples, one_problem, parse_size};
use super::console::{available, note, print, screen, warn};
use super::input::InputArguments;
use super::interrupt::{GRACE, interrupt};
use super::progress::ProgressLine;
use crate::error::Error;
use crate::eval::Backend;
use crate::job::{
    Options, errors_in_doubles, lettering_warnings, read_start, split_start, write_errors,
};
use crate::report::{ErrorTable, Reading, Trace};

/// Print one start's iterates and draw its path on the map, or with --digits a table of its errors
#[derive(clap::Args)]
#[command(after_help = examples(&[
    "trace roots.yaml --at -0.8,0.01",
    "trace -e \"x^3 = 2\" --at 1 --method halley --digits 500",
]))]
pub(super) struct TraceCommand {
    #[command(flatten)]
    input: InputArguments,
    /// The start, as a place in the window, a whole point or a complex number
    #[arg(
        long,
        required = true,
        value_name = "X,Y",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<String>,
    /// Run with this many decimal digits, up to 100000, and print the table of errors
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// Print the table of errors as JSON
    #[arg(long, group = "format")]
    json: bool,
    /// Print it as CSV
    #[arg(long, group = "format")]
    csv: bool,
    /// Print it as LaTeX
    #[arg(long, group = "format")]
    latex: bool,
    /// Which of the config's `problems` [default: the first]
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
    /// The method to follow (repeatable) [default: the config's first; with --digits, all]
    #[arg(long = "method", value_name = "NAME")]
    methods: Vec<String>,
    /// The folder for the figure or the tables [default: output/CONFIG]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The map's pixels, as N or WxH
    #[arg(long, value_parser = parse_size)]
    size: Option<[usize; 2]>,
    /// How formulas are run; the results are the same
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
}

impl TraceCommand {
    pub(super) fn run(&self) -> Result<(), Error> {
        let input = self.input.input();
        let mut experiment = one_problem(
            input.load(self.size, &self.methods)?,
            self.problem.as_deref(),
        )?;
        let folder = self
            .out
            .clone()
            .unwrap_or(input.default_folder(Path::new("output")));
        let line = ProgressLine::new(false);
        let options = line.following(
            Options::default()
                .backend(available(self.backend))
                .cancel_on(interrupt(GRACE)),
        );
        let reading = screen().prose(&Reading::of(&experiment).sentence()) + "\n";
        if let Some(digits) = self.digits {
            let errors = experiment.errors(&self.at, digits, &options)?;
            drop(line);
            print(
                &self
                    .formatted(&&errors)
                    .unwrap_or_else(|| reading + &errors.fitted(screen())),
            )?;
            warn(&errors.warnings);
            write_errors(&errors, &folder)?;
            note(&format!(
                "Wrote {}, .csv and .json",
                folder.join("errors.tex").display()
            ));
            return Ok(());
        }
        if self.methods.is_empty() {
            experiment = experiment.with_first_method();
        }
        let traces = experiment.trace_precisely_into(
            &split_start(&read_start(&experiment, &self.at)?),
            &folder,
            &options,
        )?;
        drop(line);
        let variables = [&experiment.variables[..], &experiment.hidden_variables].concat();
        let accounts = || {
            traces.iter().fold(reading, |text, trace| {
                text + &account(trace, &variables[..trace.points[0].len()])
            })
        };
        print(
            &self
                .formatted(&LazyCell::new(|| errors_in_doubles(&experiment, &traces)))
                .unwrap_or_else(accounts),
        )?;
        warn(&traces[0].warnings);
        warn(&lettering_warnings(&experiment));
        for figure in traces.iter().filter_map(|trace| trace.figure.as_ref()) {
            note(&format!("Wrote {}", figure.display()));
        }
        Ok(())
    }

    fn formatted(&self, errors: &impl Deref<Target = ErrorTable>) -> Option<String> {
        if self.json {
            Some(errors.to_json())
        } else if self.csv {
            Some(errors.to_csv())
        } else {
            self.latex.then(|| errors.to_latex())
        }
    }
}

fn account(trace: &Trace, variables: &[String]) -> String {
    let headings = ["iteration", "evaluations"]
        .into_iter()
        .chain(variables.iter().map(String::as_str))
        .chain(trace.objectives.first().map(|_| "objective"));
    let mut rows = vec![headings.map(str::to_owned).collect::<Vec<_>>()];
    for (iteration, (point, cost)) in trace.points.iter().zip(&trace.costs).enumerate() {
        let coordinates = point.iter().map(|&x| {
            if x == 0.0 || (1e-4..1e4).contains(&x.abs()) {
                format!("{x:.12}")
            } else {
                format!("{x:.9e}")
            }
        });
        rows.push(
            [iteration.to_string(), cost.to_string()]
                .into_iter()
                .chain(coordinates)
                .chain(
                    trace
                        .objectives
                        .get(iteration)
                        .map(|objective| format!("{objective:.3e}")),
                )
                .collect(),
        );
    }
    let Trace {
        run,
        ending,
        iterations,
        evaluations,
        ..
    } = trace;
    let ending =
        format!("{run} {ending}, after {iterations} iterations and {evaluations} evaluations.");
    screen().table(&rows, 0) + &screen().prose(&ending) + "\n"
}
