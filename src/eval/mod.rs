//! Runs a tape on lanes of floats: as native code where it can, else in an interpreter.

mod columns;
mod interpreter;
#[cfg(target_arch = "x86_64")]
mod native;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use columns::{Columns, GROUP};

use crate::formula::Tape;

/// How formulas are run. Every back end gives the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this machine has.
    #[default]
    Auto,
    /// Native code for AVX-512.
    Avx512,
    /// Native code for AVX2 with FMA.
    Avx2,
    /// The portable interpreter.
    Interpreter,
}

impl Backend {
    /// Whether this processor has the back end. One that it lacks falls back on the interpreter.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        let native = native::InstructionSet::choose(self).is_some();
        #[cfg(not(target_arch = "x86_64"))]
        let native = false;
        native || matches!(self, Self::Auto | Self::Interpreter)
    }
}

/// A tape made ready to run on [`Columns`] of a given number of lanes.
pub struct Kernel {
    engine: Engine,
}

enum Engine {
    Interpreter(interpreter::Interpreter),
    #[cfg(target_arch = "x86_64")]
    Native(native::Code),
}

impl Kernel {
    pub fn new(tape: &Tape, lanes: usize, backend: Backend) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(code) = native::Code::new(tape, lanes, backend) {
            return Self { engine: Engine::Native(code) };
        }
        let _ = (lanes, backend);
        Self { engine: Engine::Interpreter(interpreter::Interpreter::new(tape)) }
    }

    /// Runs the tape on `lanes`, which start a [`GROUP`], and perhaps on the rest of the last group.
    pub fn run(&self, columns: &mut Columns, lanes: Range<usize>) {
        assert!(lanes.start.is_multiple_of(GROUP) && lanes.end <= columns.lanes());
        if lanes.is_empty() {
            return;
        }
        match &self.engine {
            Engine::Interpreter(interpreter) => interpreter.run(columns, lanes),
            #[cfg(target_arch = "x86_64")]
            Engine::Native(code) => code.run(columns, lanes),
        }
    }
}
