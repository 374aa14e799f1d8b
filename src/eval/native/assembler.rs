//! What the scheduler and the register allocator need from a processor.
//!
//! The code is a function of four pointers: the first lane of column 0, the end of the lanes to
//! run, the constants, and the scratch space.

use crate::formula::{Column, Instruction, Primitive};
use rustc_hash::FxHashMap;

pub type Register = usize;

#[derive(Clone, Copy)]
pub enum Memory {
    Column { column: Column, copy: usize },
    Constant(u64),
    Scratch(usize),
}

#[derive(Clone, Copy)]
pub enum Source {
    Register(Register),
    Memory(Memory),
}

/// One constant, repeated to fill any register.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Splat(pub [u64; 8]);

/// The constants of some code, each once.
#[derive(Default)]
pub struct ConstantPool {
    pub splats: Vec<Splat>,
    indices: FxHashMap<u64, usize>,
}

impl ConstantPool {
    pub fn index_of(&mut self, bits: u64) -> usize {
        *self.indices.entry(bits).or_insert_with(|| {
            self.splats.push(Splat([bits; 8]));
            self.splats.len() - 1
        })
    }
}

/// Encodes primitives for one instruction set. Each must round as the interpreter does.
pub trait Assembler {
    /// The floats in a register.
    fn width(&self) -> usize;

    /// How many registers the allocator may use. They are numbered from 0.
    fn registers(&self) -> usize;

    /// The cycles until an instruction's result can be used.
    fn latency(&self, instruction: Instruction) -> usize;

    /// Whether a select goes to [`Self::blend`], which keeps its operands, or to [`Self::ternary`].
    fn has_blend(&self) -> bool;

    /// Whether an operation's last operand may be in memory.
    fn reads_memory(&self) -> bool;

    /// The one of its three operands that a primitive must overwrite, unless any will do.
    fn overwritten_operand(&self, primitive: Primitive) -> Option<usize>;

    fn load(&mut self, target: Register, source: Source);

    fn store(&mut self, target: Memory, source: Register);

    fn unary(&mut self, primitive: Primitive, target: Register, a: Register);

    fn binary(&mut self, primitive: Primitive, target: Register, a: Register, b: Source);

    fn blend(&mut self, target: Register, mask: Register, then: Source, otherwise: Register);

    /// It overwrites one operand. `order` says which of the primitive's operands `target`, `second`
    /// and `third` hold.
    fn ternary(
        &mut self,
        primitive: Primitive,
        order: [usize; 3],
        target: Register,
        second: Register,
        third: Source,
    );

    /// Jumps to the next [`Self::land`] if no lane of the mask is set.
    fn skip_unless(&mut self, mask: Register);

    fn land(&mut self);

    /// Closes the loop over lanes, and gives the code with its constants. `None` if something could
    /// not be encoded.
    fn finish(self, lanes_per_pass: usize) -> Option<(Vec<u8>, Vec<Splat>)>;
}
