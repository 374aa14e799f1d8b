//! Holds generated code in memory that is first writable and then executable, never both.

use std::ops::Range;

use memmap2::{Mmap, MmapMut};

use super::allocator::Allocator;
use super::assembler::{Assembler, Splat};
use super::scheduler::copies;
use super::x86::{InstructionSet, X86Assembler};
use crate::eval::backend::Backend;
use crate::eval::columns::{Columns, GROUP};
use crate::formula::Tape;

pub(in crate::eval) struct Code {
    instructions: Mmap,
    constants: Vec<Splat>,
    /// The floats of scratch space that it spills to.
    scratch: usize,
    columns: usize,
    lanes: usize,
}

impl Code {
    /// `None` if the processor lacks the back end or the system refuses executable memory.
    pub(in crate::eval) fn new(tape: &Tape, lanes: usize, backend: Backend) -> Option<Self> {
        let mut assembler =
            X86Assembler::new(InstructionSet::choose(backend)?, Columns::stride(lanes));
        let (copies, width) = (copies(tape), assembler.width());
        assert!(GROUP.is_multiple_of(copies * width));
        let scratch = Allocator::emit(tape, copies, &mut assembler) * width;
        let (bytes, constants) = assembler.finish(copies * width)?;
        let mut writable = MmapMut::map_anon(bytes.len()).ok()?;
        writable.copy_from_slice(&bytes);
        Some(Self {
            instructions: writable.make_exec().ok()?,
            constants,
            scratch,
            columns: tape.columns(),
            lanes,
        })
    }

    #[allow(unsafe_code)]
    pub(in crate::eval) fn run(&self, columns: &mut Columns, lanes: Range<usize>) {
        type Function = unsafe extern "sysv64" fn(*mut f64, *mut f64, *const Splat, *mut f64);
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
            let function = std::mem::transmute::<*const u8, Function>(self.instructions.as_ptr());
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
