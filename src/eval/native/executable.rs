//! A tape as native code, and the call into it.

use std::ops::Range;

use super::allocator::Allocator;
use super::assembler::{Assembler, Splat};
use super::mapping::Mapping;
#[cfg(target_arch = "aarch64")]
use super::neon::NeonAssembler as HostAssembler;
use super::scheduler::copies;
#[cfg(target_arch = "x86_64")]
use super::x86::X86Assembler as HostAssembler;
use crate::eval::backend::Backend;
use crate::eval::columns::{Columns, GROUP};
use crate::formula::Tape;

/// On x86-64 it has the System V convention, on Windows too.
#[cfg(target_arch = "x86_64")]
type Function = unsafe extern "sysv64" fn(*mut f64, *mut f64, *const Splat, *mut f64);
#[cfg(target_arch = "aarch64")]
type Function = unsafe extern "C" fn(*mut f64, *mut f64, *const Splat, *mut f64);

/// On ARM, new code needs its cache flushed. `dynasmrt` does that by reading a register which Windows
/// does not expose, so there the interpreter runs.
const CAN_RUN_NEW_CODE: bool = !cfg!(all(windows, target_arch = "aarch64"));

pub(in crate::eval) struct Code {
    instructions: Mapping,
    constants: Vec<Splat>,
    /// The floats of scratch space that it spills to.
    scratch: usize,
    columns: usize,
    lanes: usize,
}

impl Code {
    pub(in crate::eval) fn is_available(backend: Backend) -> bool {
        CAN_RUN_NEW_CODE && HostAssembler::serves(backend)
    }

    /// `None` if the processor lacks the back end or the system refuses executable memory.
    pub(in crate::eval) fn new(tape: &Tape, lanes: usize, backend: Backend) -> Option<Self> {
        let mut assembler =
            HostAssembler::new(backend, Columns::stride(lanes)).filter(|_| CAN_RUN_NEW_CODE)?;
        let (copies, width) = (copies(tape), assembler.width());
        assert!(GROUP.is_multiple_of(copies * width));
        let scratch = Allocator::emit(tape, copies, &mut assembler) * width;
        let (bytes, constants) = assembler.finish(copies * width)?;
        Some(Self {
            instructions: Mapping::of(&bytes)?,
            constants,
            scratch,
            columns: tape.columns(),
            lanes,
        })
    }

    #[allow(unsafe_code)]
    pub(in crate::eval) fn run(&self, columns: &mut Columns, lanes: Range<usize>) {
        assert!(self.lanes == columns.lanes() && self.columns <= columns.count());
        assert!(
            lanes.start < lanes.end && lanes.end <= self.lanes && lanes.start.is_multiple_of(GROUP)
        );
        let scratch_offset = columns.count() * Columns::stride(self.lanes);
        let memory = columns.memory(self.scratch).as_mut_ptr();
        // SAFETY: the mapping holds a whole function of this signature, for an instruction set that
        // the processor has. It touches only the groups of `lanes` in the columns checked above,
        // its own constants, and the scratch space that `memory` has just reserved after the
        // columns.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.instructions.start());
            let (first, end) = (
                memory.wrapping_add(lanes.start),
                memory.wrapping_add(lanes.end),
            );
            function(
                first,
                end,
                self.constants.as_ptr(),
                memory.wrapping_add(scratch_offset),
            );
        }
    }
}
