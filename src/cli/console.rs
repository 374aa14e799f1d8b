//! Results to stdout, and warnings and errors to stderr.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::error::Error;
use crate::eval::Backend;

/// The exit status that shells give a process which Ctrl-C ended.
pub(super) const INTERRUPTED: u8 = 130;

pub(super) fn exit(result: Result<(), Error>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Config(error)) => {
            note(
                &error.report(
                    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none(),
                ),
            );
            ExitCode::from(2)
        }
        Err(Error::Cancelled) => {
            note(
                "Interrupted. No file was replaced, and the same command goes on from the \
                 tiles that were kept.",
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
pub(super) fn available(backend: Backend) -> Backend {
    static WARNING: std::sync::Once = std::sync::Once::new();
    if !backend.is_available() {
        WARNING.call_once(|| {
            note("warning: this processor lacks that back end, so the interpreter takes over")
        });
    }
    backend
}

/// Writes a result to stdout. A reader that has had enough, like `head`, is no error.
pub(super) fn print(text: &str) -> Result<(), Error> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::writing(Path::new("standard output"))(error))
        }
        _ => Ok(()),
    }
}

/// Writes a line to stderr. If that fails there is nowhere left to say so.
pub(super) fn note(line: &str) {
    _ = writeln!(std::io::stderr(), "{line}");
}

pub(super) fn warn(warnings: &[String]) {
    warnings
        .iter()
        .for_each(|warning| note(&format!("warning: {warning}")));
}
