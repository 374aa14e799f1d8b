//! `basins trace`.

use std::path::{Path, PathBuf};

use super::arguments::{default_folder, load, parse_size};
use super::console::{available, note, print};
use crate::config::constant;
use crate::error::Error;
use crate::eval::Backend;
use crate::job::{Options, Trace};
use crate::output::table;

/// Print one start's iterates and why the run ended, and draw its path on the map
#[derive(clap::Args)]
pub(super) struct TraceCommand {
    config: PathBuf,
    /// The start, as a place in the window or a whole point
    #[arg(
        long,
        required = true,
        value_name = "X,Y",
        value_delimiter = ',',
        allow_hyphen_values = true,
        value_parser = constant
    )]
    at: Vec<f64>,
    /// The method to follow (repeatable) [default: the config's first]
    #[arg(long = "method", value_name = "NAME")]
    methods: Vec<String>,
    /// The folder for the figure [default: output/CONFIG]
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
        let mut experiment = load(&self.config, self.size, &self.methods)?;
        if self.methods.is_empty() {
            experiment = experiment.with_first_method();
        }
        let folder = self
            .out
            .clone()
            .unwrap_or(default_folder(Path::new("output"), &self.config));
        for trace in experiment.trace_into(
            &self.at,
            &folder,
            &Options::default().backend(available(self.backend)),
        )? {
            print(&account(&trace, &experiment.variables))?;
            if let Some(figure) = &trace.figure {
                note(&format!("Wrote {}", figure.display()));
            }
        }
        Ok(())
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
    format!(
        "{}{run} {ending}, after {iterations} iterations and {evaluations} evaluations.\n\n",
        table(&rows, 0)
    )
}
