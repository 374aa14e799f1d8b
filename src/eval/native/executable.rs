//! A tape as native code, and the call into it.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::allocator::Allocator;
use super::assembler::{Assembler, Splat};
use super::mapping::Mapping;
use super::recent::{Recent, name_of};
use super::scheduler::copies;
use crate::eval::backend::Backend;
use crate::eval::columns::{Columns, GROUP};
use crate::formula::Tape;

#[cfg(target_arch = "aarch64")]
use super::neon::NeonAssembler as HostAssembler;
#[cfg(target_arch = "x86_64")]
use super::x86::X86Assembler as HostAssembler;

/// On x86-64 it has the System V convention, on Windows too.
#[cfg(target_arch = "x86_64")]
type Function = unsafe extern "sysv64" fn(*mut f64, *mut f64, *const Splat, *mut f64);
#[cfg(target_arch = "aarch64")]
type Function = unsafe extern "C" fn(*mut f64, *mut f64, *const Splat, *mut f64);

/// On ARM, new code needs its cache flushed. `dynasmrt` does that by reading a register which Windows
/// does not expose, so there the interpreter runs.
const CAN_RUN_NEW_CODE: bool = !cfg!(all(windows, target_arch = "aarch64"));

/// The code of a tape's shape. It reads its constants from memory, so it serves any values of them.
struct Routine {
    instructions: Mapping,
    bytes: usize,
    /// For each place in that memory, the number of its constant.
    constants: Vec<usize>,
    /// The floats of scratch space that it spills to.
    scratch: usize,
}

impl Routine {
    fn compile(shape: &Tape, lanes: usize, backend: Backend) -> Option<Self> {
        let mut assembler =
            HostAssembler::new(backend, Columns::stride(lanes)).filter(|_| CAN_RUN_NEW_CODE)?;
        let (copies, width) = (copies(shape), assembler.width());
        assert!(GROUP.is_multiple_of(copies * width));
        let scratch = Allocator::emit(shape, copies, &mut assembler) * width;
        let (bytes, numbers) = assembler.finish(copies * width)?;
        Some(Self {
            instructions: Mapping::of(&bytes)?,
            bytes: bytes.len(),
            constants: numbers.iter().map(|number| number.0[0] as usize).collect(),
            scratch,
        })
    }
}

static ROUTINES: Mutex<Recent<Routine>> = Mutex::new(Recent::new());

pub(in crate::eval) struct Code {
    routine: Arc<Routine>,
    constants: Vec<Splat>,
    columns: usize,
    lanes: usize,
}

impl Code {
    pub(in crate::eval) fn is_available(backend: Backend) -> bool {
        CAN_RUN_NEW_CODE && HostAssembler::serves(backend)
    }

    /// `None` if the processor lacks the back end or the system refuses executable memory.
    pub(in crate::eval) fn new(tape: &Tape, lanes: usize, backend: Backend) -> Option<Self> {
        if !Self::is_available(backend) {
            return None;
        }
        let (shape, values) = tape.shape();
        let name = name_of(&(shape.instructions(), lanes, backend as u8));
        let routines = || ROUTINES.lock().unwrap_or_else(PoisonError::into_inner);
        let known = routines().get(&name);
        let routine = known.or_else(|| {
            let routine = Arc::new(Routine::compile(&shape, lanes, backend)?);
            routines().keep(name, routine.clone(), routine.bytes);
            Some(routine)
        })?;
        Some(Self {
            constants: routine
                .constants
                .iter()
                .map(|&number| Splat([values[number]; 8]))
                .collect(),
            routine,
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
        let memory = columns.memory(self.routine.scratch).as_mut_ptr();
        // SAFETY: the mapping holds a whole function of this signature, for an instruction set that
        // the processor has. It touches only the groups of `lanes` in the columns checked above,
        // its own constants, and the scratch space that `memory` has just reserved after the
        // columns.
        unsafe {
            let function =
                std::mem::transmute::<*const u8, Function>(self.routine.instructions.start());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Graph;

    #[test]
    fn new_values_of_parameters_reuse_the_code_and_reach_it() {
        let graph = Graph::default();
        let code = |a: f64, b: f64| {
            Code::new(
                &Tape::new(&[(0, a * graph.input(0).square() + b)]),
                GROUP,
                Backend::Auto,
            )
        };
        let (Some(first), Some(second)) = (code(1.5, 0.25), code(-3.0, 7.0)) else {
            return println!("SKIPPED: this processor runs no native code");
        };
        assert!(Arc::ptr_eq(&first.routine, &second.routine));
        for (code, expected) in [(first, 6.25), (second, -5.0)] {
            let mut columns = Columns::new(1, GROUP);
            columns.set(0, 0, 2.0);
            code.run(&mut columns, 0..1);
            assert_eq!(columns.get(0, 0), expected);
        }
    }
}
