//! Results to stdout, and warnings and errors to stderr.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use console::Term;

use crate::display::Screen;
use crate::error::Error;
use crate::eval::Backend;

/// The exit status that shells give a process which Ctrl-C ended.
pub(super) const INTERRUPTED: u8 = 130;

/// A narrower terminal could not show a point beside its number.
const NARROWEST: usize = 30;

/// `COLUMNS` comes before the terminal's own width, and `NO_COLOR` before `CLICOLOR_FORCE`.
fn screen_of(terminal: &Term) -> Screen {
    let setting = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let measured = || Some(usize::from(terminal.size_checked()?.1));
    let width = setting("COLUMNS").and_then(|columns| columns.parse().ok());
    let is_forced = setting("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    Screen {
        width: width.or_else(measured).map(|width| width.max(NARROWEST)),
        is_colored: setting("NO_COLOR").is_none()
            && (is_forced || terminal.features().colors_supported()),
    }
}

/// That of the results.
pub(super) fn screen() -> Screen {
    screen_of(&Term::stdout())
}

pub(super) fn exit(result: Result<(), Error>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Config(error)) => {
            let is_colored = screen_of(&Term::stderr()).is_colored;
            _ = writeln!(std::io::stderr(), "{}", error.report(is_colored));
            ExitCode::from(2)
        }
        Err(Error::Cancelled) => {
            note("Interrupted. The unfinished job has replaced no file.");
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
            warn(&["this processor lacks that back end, so the interpreter takes over".to_owned()])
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
    _ = write!(
        std::io::stderr(),
        "{}",
        screen_of(&Term::stderr()).prose(line)
    );
}

pub(super) fn warn(warnings: &[String]) {
    let word = screen_of(&Term::stderr()).verdict("warning:", false);
    warnings
        .iter()
        .for_each(|warning| note(&format!("{word} {warning}")));
}

/// The last line of a job. It is not wrapped, so that the path can be copied.
pub(super) fn point_to_page(folder: &Path) {
    let (screen, page) = (screen_of(&Term::stderr()), folder.join("index.html"));
    let page = screen.strong(&page.display().to_string());
    _ = writeln!(std::io::stderr(), "Open {page}");
}
