//! A tape made ready to run.

use std::ops::Range;

use super::backend::Backend;
use super::columns::{Columns, GROUP};
use super::interpreter;
use crate::formula::Tape;

/// A tape made ready to run on [`Columns`] of a given number of lanes.
pub struct Kernel {
    engine: Engine,
}

enum Engine {
    Interpreter(interpreter::Interpreter),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Native(super::native::executable::Code),
}

impl Kernel {
    pub fn new(tape: &Tape, lanes: usize, backend: Backend) -> Self {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(code) = super::native::executable::Code::new(tape, lanes, backend) {
            return Self {
                engine: Engine::Native(code),
            };
        }
        let _ = (lanes, backend);
        Self {
            engine: Engine::Interpreter(interpreter::Interpreter::new(tape)),
        }
    }

    #[cfg(test)]
    pub fn is_native(&self) -> bool {
        !matches!(self.engine, Engine::Interpreter(_))
    }

    /// Runs the tape on `lanes`, which start a [`GROUP`], and perhaps on the rest of the last
    /// group.
    pub fn run(&self, columns: &mut Columns, lanes: Range<usize>) {
        assert!(lanes.start.is_multiple_of(GROUP) && lanes.end <= columns.lanes());
        if lanes.is_empty() {
            return;
        }
        match &self.engine {
            Engine::Interpreter(interpreter) => interpreter.run(columns, lanes),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Engine::Native(code) => code.run(columns, lanes),
        }
    }
}

impl Backend {
    /// Whether this processor has the back end. One that it lacks falls back on the interpreter.
    pub fn is_available(self) -> bool {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        let native = super::native::executable::Code::is_available(self);
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let native = false;
        native || matches!(self, Self::Auto | Self::Interpreter)
    }
}
