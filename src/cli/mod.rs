//! The command line. It alone prints.

mod render;

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Error;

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
}

/// The `basins` binary.
pub fn basins() -> ExitCode {
    exit(match Basins::parse().command {
        Command::Render(command) => command.run(),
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
        Err(error) => {
            note(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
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
