//! The subcommands of `basins`.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::arguments::examples;
use super::check::Check;
use super::console::{exit, print};
use super::continuation::Continue;
use super::gallery::Gallery;
use super::init::Init;
use super::merge::Merge;
use super::render::Render;
use super::solve::Solve;
use super::trace::TraceCommand;
#[cfg(feature = "explorer")]
use super::view::ViewCommand;
use super::{list, manual};
use crate::config::{reference, schema};
use crate::error::ConfigError;
use crate::text::without_controls;

/// Draws, measures and certifies the basins of convergence of iterative methods.
#[derive(Parser)]
#[command(name = "basins", version, after_help = examples(&[
    #[cfg(feature = "explorer")]
"view",
    "render -e \"z^3 - 1\"",
    "init ikeda",
    "render ikeda.yaml",
    "solve ikeda.yaml",
]))]
struct Basins {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(Render),
    Solve(Solve),
    Continue(Continue),
    Trace(TraceCommand),
    #[cfg(feature = "explorer")]
    View(ViewCommand),
    Gallery(Gallery),
    Merge(Merge),
    Init(Init),
    Check(Check),
    /// Show the presets and the methods
    List,
    /// Print the JSON Schema of a config, for editors
    Schema,
    /// Print every key of a config, with its default and its meaning
    Keys,
    /// Print the completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

/// The `basins` binary.
pub fn basins() -> ExitCode {
    basins_with(std::env::args_os().collect())
}

/// What to say if a config or an equation stands where a command should.
fn missing_command(argument: &OsString) -> Option<ConfigError> {
    let (path, text) = (Path::new(argument), argument.to_string_lossy());
    let text = without_controls(&text);
    let is_a_command = text == "help" || Command::has_subcommand(&text);
    let quoted = match text.contains([' ', '^', '*', '(']) {
        true => format!("\"{text}\""),
        false => text.clone(),
    };
    let rest = match &*text {
        "-e" | "--equation" => format!("{text} …"),
        _ if is_a_command || text.starts_with('-') => return None,
        _ if !path.exists() && text.contains(['^', '=', '(']) => format!("-e {quoted}"),
        _ if path.exists() || path.extension().is_some() => quoted,
        _ => return None,
    };
    let error = ConfigError::new(format!("a command must come before `{text}`"));
    Some(error.help(format!("to draw it, run `basins render {rest}`")))
}

/// The first argument is the program's name.
pub(crate) fn basins_with(arguments: Vec<OsString>) -> ExitCode {
    if let Some(error) = arguments.get(1).and_then(missing_command) {
        return exit(Err(error.into()));
    }
    exit(match Basins::parse_from(arguments).command {
        Command::Render(command) => command.run(),
        Command::Solve(command) => return command.run().unwrap_or_else(|error| exit(Err(error))),
        Command::Continue(command) => command.run(),
        Command::Trace(command) => command.run(),
        #[cfg(feature = "explorer")]
        Command::View(command) => command.run(),
        Command::Gallery(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::Merge(command) => command.run(),
        Command::Check(command) => return command.run(),
        Command::List => list::run(),
        Command::Schema => print(&format!("{:#}\n", schema())),
        Command::Keys => print(&reference()),
        Command::Completions { shell } => manual::completions(shell, Basins::command()),
        Command::Man => manual::man(Basins::command()),
    })
}

/// The `render` binary.
pub fn render() -> ExitCode {
    render_with(std::env::args_os().collect())
}

pub(crate) fn render_with(arguments: Vec<OsString>) -> ExitCode {
    exit(Render::parse_from(arguments).run())
}
