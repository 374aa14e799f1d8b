//! The ways to run a tape.

/// How formulas are run. Every back end gives the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
    /// Native code for 64-bit ARM.
    Neon,
}
