//! Compiles a tape to straight-line x86-64 vector code.

mod allocator;
mod assembler;
mod executable;
mod scheduler;

pub(super) use executable::Code;

use super::Backend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InstructionSet {
    Avx2,
    Avx512,
}

impl InstructionSet {
    /// The set that `backend` asks for, if the processor has it.
    pub(super) fn choose(backend: Backend) -> Option<Self> {
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        let avx512 = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq");
        match backend {
            Backend::Auto | Backend::Avx512 if avx512 => Some(Self::Avx512),
            Backend::Auto | Backend::Avx2 if avx2 => Some(Self::Avx2),
            _ => None,
        }
    }

    /// The floats in a register.
    fn width(self) -> usize {
        match self {
            Self::Avx2 => 4,
            Self::Avx512 => 8,
        }
    }

    fn registers(self) -> usize {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }
}
