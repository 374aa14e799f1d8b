//! The command line. It alone prints.

mod arguments;
mod check;
mod commands;
mod console;
mod continuation;
mod gallery;
mod init;
mod input;
mod interrupt;
mod job;
mod list;
mod manual;
mod merge;
mod progress;
mod render;
mod solve;
mod trace;
#[cfg(feature = "explorer")]
mod view;

pub use commands::{basins, render};

#[cfg(feature = "python")]
pub(crate) use commands::{basins_with, render_with};
