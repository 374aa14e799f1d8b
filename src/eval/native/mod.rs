//! Compiles a tape to straight-line vector code. Only `x86` and `executable` know the processor.

mod allocator;
mod assembler;
pub mod executable;
mod scheduler;
pub mod x86;
