//! Runs ordinary code with the vector instructions that the processor turns out to have.

/// `work` is compiled once for each instruction set. That covers only what is inlined into it, so it
/// and its hot callees need `#[inline(always)]`.
///
/// The bound matters: a closure that is passed to `pulp` directly may be called through a shim,
/// which is compiled for the oldest processor.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
