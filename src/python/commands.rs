//! The two programs, for the scripts that the wheel installs.

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

use crate::cli::{basins_with, render_with};

/// Returns the exit status. Bad usage and `--help` end the process.
#[pyfunction]
pub fn command(py: Python<'_>, program: &str, mut arguments: Vec<OsString>) -> u8 {
    let run = if program == "render" {
        render_with
    } else {
        basins_with
    };
    arguments.insert(0, program.into());
    let status = py.detach(|| run(arguments));
    // An `ExitCode` does not tell its number.
    (0..=u8::MAX)
        .find(|&number| ExitCode::from(number) == status)
        .unwrap_or(1)
}
