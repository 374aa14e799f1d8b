//! Encodes primitives as AVX2 or AVX-512 instructions.
//!
//! The code is a System V function of four pointers: the first lane of column 0, the end of the
//! lanes to run, the constants, and the scratch space.

use iced_x86::Code::{self, *};
use iced_x86::{Encoder, IcedError, Instruction, MemoryOperand, Register as X86};
use rustc_hash::FxHashMap;

use super::InstructionSet;
use crate::formula::{Column, Primitive};

const LANE: X86 = X86::RDI;
const END: X86 = X86::RSI;
const CONSTANTS: X86 = X86::RDX;
const SCRATCH: X86 = X86::RCX;

pub(super) type Register = usize;

#[derive(Clone, Copy)]
pub(super) enum Memory {
    Column { column: Column, copy: usize },
    Constant(u64),
    Scratch(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Register(Register),
    Memory(Memory),
}

/// One constant, repeated to fill any register.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Splat([u64; 8]);

pub(super) struct Assembler {
    set: InstructionSet,
    /// The floats from one column to the next.
    stride: usize,
    encoder: Encoder,
    length: usize,
    constants: Vec<Splat>,
    constant_indices: FxHashMap<u64, usize>,
    failed: bool,
}

/// Builds an instruction whose operand after the `;` may be a register or memory.
macro_rules! emit {
    ($self:ident, $with:ident, $code:expr, $($before:expr),*; $source:expr $(, $after:expr)?) => {{
        let instruction = match $source {
            Source::Register(register) => Instruction::$with($code, $($before,)* $self.vector(register) $(, $after)?),
            Source::Memory(memory) => Instruction::$with($code, $($before,)* $self.address(memory) $(, $after)?),
        };
        $self.push(instruction);
    }};
}

impl Assembler {
    pub(super) fn new(set: InstructionSet, stride: usize) -> Self {
        let encoder = Encoder::new(64);
        Self {
            set,
            stride,
            encoder,
            length: 0,
            constants: Vec::new(),
            constant_indices: FxHashMap::default(),
            failed: false,
        }
    }

    /// Closes the loop over lanes. `None` if something could not be encoded.
    pub(super) fn finish(mut self, lanes_per_pass: usize) -> Option<(Vec<u8>, Vec<Splat>)> {
        self.push(Instruction::with2(Add_rm64_imm32, LANE, (lanes_per_pass * size_of::<f64>()) as i32));
        self.push(Instruction::with2(Cmp_r64_rm64, LANE, END));
        self.push(Instruction::with_branch(Jb_rel32_64, 0));
        self.push(Ok(Instruction::with(VEX_Vzeroupper)));
        self.push(Ok(Instruction::with(Retnq)));
        (!self.failed).then(|| (self.encoder.take_buffer(), self.constants))
    }

    fn push(&mut self, instruction: Result<Instruction, IcedError>) {
        match instruction.and_then(|instruction| self.encoder.encode(&instruction, self.length as u64)) {
            Ok(length) => self.length += length,
            Err(_) => self.failed = true,
        }
    }

    fn pick<T>(&self, avx2: T, avx512: T) -> T {
        if self.set == InstructionSet::Avx2 { avx2 } else { avx512 }
    }

    fn vector(&self, register: Register) -> X86 {
        self.pick(X86::YMM0, X86::ZMM0) + register as u32
    }

    fn address(&mut self, memory: Memory) -> MemoryOperand {
        let width = self.set.width();
        let (base, floats) = match memory {
            Memory::Column { column, copy } => (LANE, column * self.stride + copy * width),
            Memory::Scratch(slot) => (SCRATCH, slot * width),
            Memory::Constant(bits) => {
                let index = *self.constant_indices.entry(bits).or_insert(self.constants.len());
                if index == self.constants.len() {
                    self.constants.push(Splat([bits; 8]));
                }
                (CONSTANTS, index * 8)
            }
        };
        MemoryOperand::with_base_displ(base, (floats * size_of::<f64>()) as i64)
    }

    pub(super) fn load(&mut self, target: Register, source: Source) {
        let code = self.pick(VEX_Vmovupd_ymm_ymmm256, EVEX_Vmovupd_zmm_k1z_zmmm512);
        emit!(self, with2, code, self.vector(target); source);
    }

    pub(super) fn store(&mut self, target: Memory, source: Register) {
        let code = self.pick(VEX_Vmovupd_ymmm256_ymm, EVEX_Vmovupd_zmmm512_k1z_zmm);
        let address = self.address(target);
        self.push(Instruction::with2(code, address, self.vector(source)));
    }

    pub(super) fn unary(&mut self, primitive: Primitive, target: Register, a: Register) {
        const ROUND_DOWN_QUIETLY: u8 = 9;
        let (target, a) = (self.vector(target), self.vector(a));
        let (avx2, avx512, immediate) = match primitive {
            Primitive::Floor => (
                VEX_Vroundpd_ymm_ymmm256_imm8,
                EVEX_Vrndscalepd_zmm_k1z_zmmm512b64_imm8_sae,
                ROUND_DOWN_QUIETLY,
            ),
            Primitive::ShiftLeft(by) => (VEX_Vpsllq_ymm_ymm_imm8, EVEX_Vpsllq_zmm_k1z_zmmm512b64_imm8, by),
            Primitive::ShiftRight(by) => (VEX_Vpsrlq_ymm_ymm_imm8, EVEX_Vpsrlq_zmm_k1z_zmmm512b64_imm8, by),
            Primitive::Sqrt => {
                let code = self.pick(VEX_Vsqrtpd_ymm_ymmm256, EVEX_Vsqrtpd_zmm_k1z_zmmm512b64_er);
                return self.push(Instruction::with2(code, target, a));
            }
            _ => unreachable!("{primitive:?} is not unary"),
        };
        self.push(Instruction::with3(self.pick(avx2, avx512), target, a, u32::from(immediate)));
    }

    pub(super) fn binary(&mut self, primitive: Primitive, target: Register, a: Register, b: Source) {
        let (target, a) = (self.vector(target), self.vector(a));
        let (avx2, avx512) = match primitive {
            Primitive::Add => (VEX_Vaddpd_ymm_ymm_ymmm256, EVEX_Vaddpd_zmm_k1z_zmm_zmmm512b64_er),
            Primitive::Sub => (VEX_Vsubpd_ymm_ymm_ymmm256, EVEX_Vsubpd_zmm_k1z_zmm_zmmm512b64_er),
            Primitive::Mul => (VEX_Vmulpd_ymm_ymm_ymmm256, EVEX_Vmulpd_zmm_k1z_zmm_zmmm512b64_er),
            Primitive::Div => (VEX_Vdivpd_ymm_ymm_ymmm256, EVEX_Vdivpd_zmm_k1z_zmm_zmmm512b64_er),
            Primitive::Lesser => (VEX_Vminpd_ymm_ymm_ymmm256, EVEX_Vminpd_zmm_k1z_zmm_zmmm512b64_sae),
            Primitive::Greater => (VEX_Vmaxpd_ymm_ymm_ymmm256, EVEX_Vmaxpd_zmm_k1z_zmm_zmmm512b64_sae),
            Primitive::And => (VEX_Vandpd_ymm_ymm_ymmm256, EVEX_Vandpd_zmm_k1z_zmm_zmmm512b64),
            Primitive::AndNot => (VEX_Vandnpd_ymm_ymm_ymmm256, EVEX_Vandnpd_zmm_k1z_zmm_zmmm512b64),
            Primitive::Or => (VEX_Vorpd_ymm_ymm_ymmm256, EVEX_Vorpd_zmm_k1z_zmm_zmmm512b64),
            Primitive::Xor => (VEX_Vxorpd_ymm_ymm_ymmm256, EVEX_Vxorpd_zmm_k1z_zmm_zmmm512b64),
            Primitive::AddBits => (VEX_Vpaddq_ymm_ymm_ymmm256, EVEX_Vpaddq_zmm_k1z_zmm_zmmm512b64),
            Primitive::MulBits => (VEX_Vpmuludq_ymm_ymm_ymmm256, EVEX_Vpmuludq_zmm_k1z_zmm_zmmm512b64),
            // The ordered, quiet predicates.
            Primitive::Equal => return self.compare(0x00, target, a, b),
            Primitive::Less => return self.compare(0x11, target, a, b),
            Primitive::LessEqual => return self.compare(0x12, target, a, b),
            _ => unreachable!("{primitive:?} is not binary"),
        };
        emit!(self, with3, self.pick(avx2, avx512), target, a; b);
    }

    fn compare(&mut self, predicate: u32, target: X86, a: X86, b: Source) {
        if self.set == InstructionSet::Avx2 {
            emit!(self, with4, VEX_Vcmppd_ymm_ymm_ymmm256_imm8, target, a; b, predicate);
        } else {
            emit!(self, with4, EVEX_Vcmppd_kr_k1_zmm_zmmm512b64_imm8_sae, X86::K1, a; b, predicate);
            self.push(Instruction::with2(EVEX_Vpmovm2q_zmm_kr, target, X86::K1));
        }
    }

    /// AVX2's select.
    pub(super) fn blend(&mut self, target: Register, mask: Register, then: Source, otherwise: Register) {
        let (target, mask, otherwise) = (self.vector(target), self.vector(mask), self.vector(otherwise));
        emit!(self, with4, VEX_Vblendvpd_ymm_ymm_ymmm256_ymm, target, otherwise; then, mask);
    }

    /// `order` says which of the primitive's operands `target`, `second` and `third` hold.
    pub(super) fn ternary(
        &mut self,
        primitive: Primitive,
        order: [usize; 3],
        target: Register,
        second: Register,
        third: Source,
    ) {
        let (target, second) = (self.vector(target), self.vector(second));
        let place = |operand: usize| order.iter().position(|&k| k == operand).expect("a permutation");
        // By the place of the term that is added: the forms 231, 132 and 213.
        let forms: [(Code, Code); 3] = match primitive {
            Primitive::Select => {
                let [mask, then, otherwise] = [0, 1, 2].map(|operand| [0xf0, 0xcc, 0xaa][place(operand)]);
                let truth_table: u32 = mask & then | !mask & otherwise;
                return emit!(self, with4, EVEX_Vpternlogq_zmm_k1z_zmm_zmmm512b64_imm8, target, second; third, truth_table);
            }
            Primitive::MulAdd => [
                (VEX_Vfmadd231pd_ymm_ymm_ymmm256, EVEX_Vfmadd231pd_zmm_k1z_zmm_zmmm512b64_er),
                (VEX_Vfmadd132pd_ymm_ymm_ymmm256, EVEX_Vfmadd132pd_zmm_k1z_zmm_zmmm512b64_er),
                (VEX_Vfmadd213pd_ymm_ymm_ymmm256, EVEX_Vfmadd213pd_zmm_k1z_zmm_zmmm512b64_er),
            ],
            Primitive::MulSub => [
                (VEX_Vfmsub231pd_ymm_ymm_ymmm256, EVEX_Vfmsub231pd_zmm_k1z_zmm_zmmm512b64_er),
                (VEX_Vfmsub132pd_ymm_ymm_ymmm256, EVEX_Vfmsub132pd_zmm_k1z_zmm_zmmm512b64_er),
                (VEX_Vfmsub213pd_ymm_ymm_ymmm256, EVEX_Vfmsub213pd_zmm_k1z_zmm_zmmm512b64_er),
            ],
            Primitive::NegMulAdd => [
                (VEX_Vfnmadd231pd_ymm_ymm_ymmm256, EVEX_Vfnmadd231pd_zmm_k1z_zmm_zmmm512b64_er),
                (VEX_Vfnmadd132pd_ymm_ymm_ymmm256, EVEX_Vfnmadd132pd_zmm_k1z_zmm_zmmm512b64_er),
                (VEX_Vfnmadd213pd_ymm_ymm_ymmm256, EVEX_Vfnmadd213pd_zmm_k1z_zmm_zmmm512b64_er),
            ],
            _ => unreachable!("{primitive:?} is not ternary"),
        };
        let (avx2, avx512) = forms[place(2)];
        emit!(self, with3, self.pick(avx2, avx512), target, second; third);
    }
}
