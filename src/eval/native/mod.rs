//! Compiles a tape to straight-line vector code. Only `x86`, `neon` and `executable` know the
//! processor, and only `mapping` the system.

mod allocator;
mod assembler;
pub mod executable;
mod mapping;
#[cfg(target_arch = "aarch64")]
mod neon;
mod recent;
mod scheduler;
#[cfg(target_arch = "x86_64")]
mod x86;
