//! Encodes primitives as NEON instructions, which every 64-bit ARM processor has.
//!
//! The function's four pointers come in x0 to x3. No instruction reads memory, so the allocator
//! loads every operand.

// `dynasm!` converts each register's number, whatever its type.
#![allow(clippy::useless_conversion)]

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynasmApi, VecAssembler, dynasm};

use super::assembler::{Assembler, ConstantPool, Memory, Register, Source, Splat};
use crate::eval::backend::Backend;
use crate::formula::{Instruction, Primitive};

const LANE: u8 = 0;
const END: u8 = 1;
const CONSTANTS: u8 = 2;
const SCRATCH: u8 = 3;
/// It holds an address that is too far for an instruction's own offset.
const FAR: u8 = 9;
/// The two vector registers that the allocator does not get.
const SPARE: [u8; 2] = [30, 31];
const VECTOR_BYTES: usize = 16;
/// A load reaches this far from its base, and an addition of a shifted number this far.
const NEAR_BYTES: usize = 4096 * VECTOR_BYTES;
const FAR_BYTES: usize = 1 << 24;
/// The reach of a branch.
const LONGEST_CODE: usize = 1 << 27;

macro_rules! emit {
    ($self:ident; $($instructions:tt)*) => {
        dynasm!($self.code; .arch aarch64; $($instructions)*)
    };
}

pub(super) struct NeonAssembler {
    code: VecAssembler<Aarch64Relocation>,
    /// The floats from one column to the next.
    stride: usize,
    /// Where the loop over lanes begins.
    top: usize,
    constants: ConstantPool,
    /// The register and the offset whose sum `FAR` holds.
    far: Option<(u8, usize)>,
    /// For each skip, where its branch is and where it lands.
    branches: Vec<[usize; 2]>,
    failed: bool,
}

impl NeonAssembler {
    /// Whether `backend` asks for it.
    pub fn serves(backend: Backend) -> bool {
        matches!(backend, Backend::Auto | Backend::Neon)
    }

    pub fn new(backend: Backend, stride: usize) -> Option<Self> {
        let mut this = Self {
            code: VecAssembler::new(0),
            stride,
            top: 0,
            constants: ConstantPool::default(),
            far: None,
            branches: Vec::new(),
            failed: false,
        };
        // A function must keep the lower halves of these.
        emit!(this; stp d8, d9, [sp, -64]!; stp d10, d11, [sp, 16]; stp d12, d13, [sp, 32]; stp d14, d15, [sp, 48]);
        this.top = this.code.offset().0;
        Self::serves(backend).then_some(this)
    }

    /// A base register, and an offset that a load or a store can add to it.
    fn address(&mut self, memory: Memory) -> (u8, u32) {
        let (base, offset) = match memory {
            Memory::Column { column, copy } => (
                LANE,
                column * self.stride * size_of::<f64>() + copy * VECTOR_BYTES,
            ),
            Memory::Scratch(slot) => (SCRATCH, slot * VECTOR_BYTES),
            Memory::Constant(bits) => (
                CONSTANTS,
                self.constants.index_of(bits) * size_of::<Splat>(),
            ),
        };
        let (page, within) = (
            offset / NEAR_BYTES * NEAR_BYTES,
            (offset % NEAR_BYTES) as u32,
        );
        if page == 0 {
            return (base, within);
        }
        self.failed |= page >= FAR_BYTES;
        if self.far.replace((base, page)) != Some((base, page)) {
            let shifted = ((page % FAR_BYTES) >> 12) as u32;
            emit!(self; add XSP(FAR), XSP(base), shifted, lsl 12);
        }
        (FAR, within)
    }

    /// `then` where `mask` is set, and `otherwise` elsewhere. Each instruction overwrites one of
    /// the three.
    fn select(&mut self, target: u8, mask: u8, then: u8, otherwise: u8) {
        if target == mask {
            emit!(self; bsl V(target).B16, V(then).B16, V(otherwise).B16);
        } else if target == then {
            emit!(self; bif V(target).B16, V(otherwise).B16, V(mask).B16);
        } else {
            emit!(self; bit V(target).B16, V(then).B16, V(mask).B16);
        }
    }
}

fn in_register(source: Source) -> u8 {
    match source {
        Source::Register(register) => register as u8,
        Source::Memory(_) => unreachable!("the allocator loads every operand"),
    }
}

impl Assembler for NeonAssembler {
    fn width(&self) -> usize {
        VECTOR_BYTES / size_of::<f64>()
    }

    fn registers(&self) -> usize {
        usize::from(SPARE[0])
    }

    /// These are typical of Apple's cores and of Arm's Neoverse.
    fn latency(&self, instruction: Instruction) -> usize {
        use Primitive::*;
        match instruction {
            Instruction::Compute(Sqrt, _) => 14,
            Instruction::Compute(Div, _) => 11,
            Instruction::Compute(Mul | MulAdd | NegMulAdd | Lesser | Greater, _) => 4,
            Instruction::Compute(MulSub | MulBits, _) => 6,
            Instruction::Compute(Add | Sub | Floor, _) => 3,
            Instruction::Compute(..) | Instruction::Store(..) | Instruction::Guard(..) => 2,
        }
    }

    fn has_blend(&self) -> bool {
        false
    }

    fn reads_memory(&self) -> bool {
        false
    }

    fn overwritten_operand(&self, primitive: Primitive) -> Option<usize> {
        (primitive != Primitive::Select).then_some(2)
    }

    fn load(&mut self, target: Register, source: Source) {
        let target = target as u8;
        match source {
            Source::Register(source) => emit!(self; mov V(target).B16, V(source as u8).B16),
            Source::Memory(memory) => {
                let (base, offset) = self.address(memory);
                emit!(self; ldr Q(target), [XSP(base), offset]);
            }
        }
    }

    fn store(&mut self, target: Memory, source: Register) {
        let (base, offset) = self.address(target);
        emit!(self; str Q(source as u8), [XSP(base), offset]);
    }

    fn unary(&mut self, primitive: Primitive, target: Register, a: Register) {
        let (target, a) = (target as u8, a as u8);
        match primitive {
            Primitive::Sqrt => emit!(self; fsqrt V(target).D2, V(a).D2),
            Primitive::Floor => emit!(self; frintm V(target).D2, V(a).D2),
            Primitive::ShiftLeft(by) => emit!(self; shl V(target).D2, V(a).D2, u32::from(by)),
            Primitive::ShiftRight(0) => emit!(self; mov V(target).B16, V(a).B16),
            Primitive::ShiftRight(by) => emit!(self; ushr V(target).D2, V(a).D2, u32::from(by)),
            _ => unreachable!("{primitive:?} is not unary"),
        }
    }

    fn binary(&mut self, primitive: Primitive, target: Register, a: Register, b: Source) {
        let (target, a, b, [first, second]) = (target as u8, a as u8, in_register(b), SPARE);
        match primitive {
            Primitive::Add => emit!(self; fadd V(target).D2, V(a).D2, V(b).D2),
            Primitive::Sub => emit!(self; fsub V(target).D2, V(a).D2, V(b).D2),
            Primitive::Mul => emit!(self; fmul V(target).D2, V(a).D2, V(b).D2),
            Primitive::Div => emit!(self; fdiv V(target).D2, V(a).D2, V(b).D2),
            Primitive::Less => emit!(self; fcmgt V(target).D2, V(b).D2, V(a).D2),
            Primitive::LessEqual => emit!(self; fcmge V(target).D2, V(b).D2, V(a).D2),
            Primitive::Equal => emit!(self; fcmeq V(target).D2, V(a).D2, V(b).D2),
            Primitive::And => emit!(self; and V(target).B16, V(a).B16, V(b).B16),
            Primitive::AndNot => emit!(self; bic V(target).B16, V(b).B16, V(a).B16),
            Primitive::Or => emit!(self; orr V(target).B16, V(a).B16, V(b).B16),
            Primitive::Xor => emit!(self; eor V(target).B16, V(a).B16, V(b).B16),
            Primitive::AddBits => emit!(self; add V(target).D2, V(a).D2, V(b).D2),
            Primitive::MulBits => {
                emit!(self; xtn V(first).S2, V(a).D2; xtn V(second).S2, V(b).D2; umull V(target).D2, V(first).S2, V(second).S2)
            }
            // NEON's own minimum and maximum treat NaN and signed zeros otherwise.
            Primitive::Lesser | Primitive::Greater => {
                let (above, below) = if primitive == Primitive::Lesser {
                    (b, a)
                } else {
                    (a, b)
                };
                let mask = if target == a || target == b {
                    first
                } else {
                    target
                };
                emit!(self; fcmgt V(mask).D2, V(above).D2, V(below).D2);
                self.select(target, mask, a, b);
            }
            _ => unreachable!("{primitive:?} is not binary"),
        }
    }

    fn blend(&mut self, _: Register, _: Register, _: Source, _: Register) {
        unreachable!("a select overwrites an operand")
    }

    fn ternary(
        &mut self,
        primitive: Primitive,
        order: [usize; 3],
        target: Register,
        second: Register,
        third: Source,
    ) {
        let (target, mut operands) = (target as u8, [0; 3]);
        for (place, register) in order
            .into_iter()
            .zip([target, second as u8, in_register(third)])
        {
            operands[place] = register;
        }
        let [a, b, c] = operands;
        match primitive {
            Primitive::Select => self.select(target, a, b, c),
            Primitive::MulAdd => emit!(self; fmla V(target).D2, V(a).D2, V(b).D2),
            Primitive::NegMulAdd => emit!(self; fmls V(target).D2, V(a).D2, V(b).D2),
            // The term may be a factor too, so it is negated beside them.
            Primitive::MulSub if target == a || target == b => {
                let sum = SPARE[0];
                emit!(self; fneg V(sum).D2, V(c).D2; fmla V(sum).D2, V(a).D2, V(b).D2; mov V(target).B16, V(sum).B16);
            }
            Primitive::MulSub => {
                emit!(self; fneg V(target).D2, V(c).D2; fmla V(target).D2, V(a).D2, V(b).D2)
            }
            _ => unreachable!("{primitive:?} is not ternary"),
        }
    }

    fn skip_unless(&mut self, mask: Register) {
        let any = SPARE[0];
        emit!(self; umaxv S(any), V(mask as u8).S4; fmov w10, S(any); cbnz w10, 8);
        self.branches.push([self.code.offset().0; 2]);
        emit!(self; b 0);
    }

    fn land(&mut self) {
        self.branches.last_mut().expect("a skip came before")[1] = self.code.offset().0;
        self.far = None;
    }

    fn finish(mut self, lanes_per_pass: usize) -> Option<(Vec<u8>, Vec<Splat>)> {
        let bytes = (lanes_per_pass * size_of::<f64>()) as u32;
        // A conditional branch reaches only a megabyte, so it skips one that reaches further.
        emit!(self; add XSP(LANE), XSP(LANE), bytes; cmp X(LANE), X(END); b.hs 8);
        let back = Some(self.code.offset().0 - self.top)
            .filter(|&back| back < LONGEST_CODE && !self.failed)? as i32;
        emit!(self; b -back; ldp d14, d15, [sp, 48]; ldp d12, d13, [sp, 32]; ldp d10, d11, [sp, 16]; ldp d8, d9, [sp], 64; ret);
        let mut code = self.code.finalize().ok()?;
        for [from, to] in self.branches {
            // The low bits of a branch count instructions.
            let distance = ((to - from) as u32 / 4).to_le_bytes();
            code[from..]
                .iter_mut()
                .zip(distance)
                .for_each(|(byte, bits)| *byte |= bits);
        }
        Some((code, self.constants.splats))
    }
}
