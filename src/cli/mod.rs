//! The command line. It alone prints.

mod check;
mod gallery;
mod init;
mod job;
mod list;
mod manual;
mod merge;
mod render;
mod solve;
mod trace;
mod view;

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::listing::files_at;
use crate::{Backend, ConfigError, Error, Experiment};

/// The exit status that shells give a process which Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// Draws, measures and certifies the basins of convergence of iterative methods.
#[derive(Parser)]
#[command(name = "basins", version)]
struct Basins {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Render),
    Solve(solve::Solve),
    Trace(trace::Trace),
    View(view::View),
    Gallery(gallery::Gallery),
    Merge(merge::Merge),
    Init(init::Init),
    Check(check::Check),
    /// Show the presets and the methods
    List,
    /// Print the JSON Schema of a config, for editors
    Schema,
    /// Print the completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

/// The `basins` binary.
pub fn basins() -> ExitCode {
    exit(match Basins::parse().command {
        Command::Render(command) => command.run(),
        Command::Solve(command) => return command.run().unwrap_or_else(|error| exit(Err(error))),
        Command::Trace(command) => command.run(),
        Command::View(command) => command.run(),
        Command::Gallery(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::Merge(command) => command.run(),
        Command::Check(command) => return command.run(),
        Command::List => list::run(),
        Command::Schema => print(&format!("{:#}\n", crate::config::schema())),
        Command::Completions { shell } => manual::completions(shell, Basins::command()),
        Command::Man => manual::man(Basins::command()),
    })
}

/// The `render` binary.
pub fn render() -> ExitCode {
    exit(render::Render::parse().run())
}

fn exit(result: Result<(), Error>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Config(error)) => {
            note(&error.report(std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()));
            ExitCode::from(2)
        }
        Err(Error::Cancelled) => {
            note(
                "Interrupted. No file was replaced, and the same command goes on from the tiles that were kept.",
            );
            ExitCode::from(INTERRUPTED)
        }
        Err(error) => {
            note(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

/// Warns, once, if this processor lacks the back end.
fn available(backend: Backend) -> Backend {
    static WARNING: std::sync::Once = std::sync::Once::new();
    if !backend.is_available() {
        WARNING
            .call_once(|| note("warning: this processor lacks that back end, so the interpreter takes over"));
    }
    backend
}

fn parse_size(text: &str) -> Result<[usize; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    width
        .parse()
        .and_then(|width| Ok([width, height.parse()?]))
        .map_err(|_| "expected N or WxH, as in 800 or 800x600".to_owned())
}

/// A folder stands for the configs in it.
fn configs_at(path: &Path) -> Result<Vec<PathBuf>, ConfigError> {
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let is_yaml = |path: &Path| {
        path.extension()
            .is_some_and(|extension| ["yaml", "yml"].iter().any(|yaml| extension.eq_ignore_ascii_case(yaml)))
    };
    files_at(path, "yaml", |path| is_yaml(path) && !is_hidden(path) && !path.is_dir())
}

/// A config with the flags that change it.
fn load(config: &Path, size: Option<[usize; 2]>, methods: &[String]) -> Result<Experiment, Error> {
    let mut experiment = Experiment::from_file(config)?;
    warn(&experiment.remarks);
    if let Some([width, height]) = size {
        experiment = experiment.with_size(width, height)?;
    }
    if methods.is_empty() { Ok(experiment) } else { experiment.with_methods(methods) }
}

fn default_folder(parent: &Path, config: &Path) -> PathBuf {
    // The stem of `...yaml` would climb out of the parent.
    let stem = config.file_stem().filter(|stem| *stem != "." && *stem != "..").or(config.file_name());
    parent.join(stem.unwrap_or_default())
}

/// Writes a result to stdout. A reader that has had enough, like `head`, is no error.
fn print(text: &str) -> Result<(), Error> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::writing(Path::new("standard output"))(error))
        }
        _ => Ok(()),
    }
}

/// Writes a line to stderr. If that fails there is nowhere left to say so.
fn note(line: &str) {
    _ = writeln!(std::io::stderr(), "{line}");
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
}
