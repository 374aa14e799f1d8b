//! The ways to run a tape.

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
        let native = super::native::x86::InstructionSet::choose(self).is_some();
        #[cfg(not(target_arch = "x86_64"))]
        let native = false;
        native || matches!(self, Self::Auto | Self::Interpreter)
    }
}
