//! `basins trace`.

use std::path::{Path, PathBuf};

use super::{default_folder, load, note, parse_size, print};
use crate::config::constant;
use crate::job;
use crate::report::table;
use crate::{Error, Options};

/// Print one start's iterates and why the run ended, and draw its path on the map
#[derive(clap::Args)]
pub(super) struct Trace {
    config: PathBuf,
    /// The start, as a place in the window or a whole point
    #[arg(long, required = true, value_name = "X,Y", value_delimiter = ',', allow_hyphen_values = true, value_parser = constant)]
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
}

impl Trace {
    pub(super) fn run(&self) -> Result<(), Error> {
        let mut experiment = load(&self.config, self.size, &self.methods)?;
        if self.methods.is_empty() {
            experiment = experiment.with_first_method();
        }
        let folder = self.out.clone().unwrap_or(default_folder(Path::new("output"), &self.config));
        for trace in experiment.trace(&self.at, &folder, &Options::default())? {
            print(&account(&trace, &experiment.variables))?;
            note(&format!("Wrote {}", trace.figure.display()));
        }
        Ok(())
    }
}

fn account(trace: &job::Trace, variables: &[String]) -> String {
    let headings = ["iteration", "evaluations"]
        .into_iter()
        .chain(variables.iter().map(String::as_str))
        .chain(["objective"]);
    let mut rows = vec![headings.map(str::to_owned).collect::<Vec<_>>()];
    for (iteration, (iterate, objective)) in trace.iterates.iter().zip(&trace.objectives).enumerate() {
        let coordinates = iterate.point.iter().map(|&x| {
            if x == 0.0 || (1e-4..1e4).contains(&x.abs()) { format!("{x:.12}") } else { format!("{x:.9e}") }
        });
        rows.push(
            [iteration.to_string(), iterate.evaluations.to_string()]
                .into_iter()
                .chain(coordinates)
                .chain([format!("{objective:.3e}")])
                .collect(),
        );
    }
    let ending = match &trace.ending {
        Ok((index, solution)) => format!("converged to solution #{index}, {}", solution.caption()),
        Err(failure) => format!("failed: {}", failure.words()),
    };
    format!(
        "{}{} {ending}, after {} iterations and {} evaluations.\n\n",
        table(&rows, 0),
        trace.run,
        rows.len() - 2,
        trace.evaluations
    )
}
