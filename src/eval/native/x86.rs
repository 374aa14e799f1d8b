//! Encodes primitives as AVX2 or AVX-512 instructions.
//!
//! The function's four pointers come in the registers of the System V convention.

use iced_x86::Code::*;
use iced_x86::{
    Code, Encoder, IcedError, Instruction as X86Instruction, MemoryOperand, Register as X86,
};

use super::assembler::{Assembler, ConstantPool, Memory, Register, Source, Splat};
use crate::eval::backend::Backend;
use crate::formula::{Instruction, Primitive};

const LANE: X86 = X86::RDI;
const END: X86 = X86::RSI;
const CONSTANTS: X86 = X86::RDX;
const SCRATCH: X86 = X86::RCX;

pub(super) struct X86Assembler {
    set: InstructionSet,
    /// The floats from one column to the next.
    stride: usize,
    encoder: Encoder,
    length: usize,
    constants: ConstantPool,
    /// For each skip, where its jump ends and where it lands.
    jumps: Vec<[usize; 2]>,
    failed: bool,
}

/// Builds an instruction whose operand after the `;` may be a register or memory.
macro_rules! emit {
    ($self:ident, $with:ident, $code:expr, $($before:expr),*; $source:expr $(, $after:expr)?) => {{
        let instruction = match $source {
            Source::Register(register) => X86Instruction::$with($code, $($before,)* $self.vector(register) $(, $after)?),
            Source::Memory(memory) => X86Instruction::$with($code, $($before,)* $self.address(memory) $(, $after)?),
        };
        $self.push(instruction);
    }};
}

impl X86Assembler {
    /// Whether `backend` asks for an instruction set that the processor has.
    pub fn serves(backend: Backend) -> bool {
        InstructionSet::choose(backend).is_some()
    }

    pub fn new(backend: Backend, stride: usize) -> Option<Self> {
        Some(Self {
            set: InstructionSet::choose(backend)?,
            stride,
            encoder: Encoder::new(64),
            length: 0,
            constants: ConstantPool::default(),
            jumps: Vec::new(),
            failed: false,
        })
    }

    fn push(&mut self, instruction: Result<X86Instruction, IcedError>) {
        match instruction
            .and_then(|instruction| self.encoder.encode(&instruction, self.length as u64))
        {
            Ok(length) => self.length += length,
            Err(_) => self.failed = true,
        }
    }

    fn pick<T>(&self, avx2: T, avx512: T) -> T {
        if self.set == InstructionSet::Avx2 {
            avx2
        } else {
            avx512
        }
    }

    fn vector(&self, register: Register) -> X86 {
        self.pick(X86::YMM0, X86::ZMM0) + register as u32
    }

    fn address(&mut self, memory: Memory) -> MemoryOperand {
        let width = self.width();
        let (base, floats) = match memory {
            Memory::Column { column, copy } => (LANE, column * self.stride + copy * width),
            Memory::Scratch(slot) => (SCRATCH, slot * width),
            Memory::Constant(bits) => (CONSTANTS, self.constants.index_of(bits) * 8),
        };
        MemoryOperand::with_base_displ(base, (floats * size_of::<f64>()) as i64)
    }

    fn compare(&mut self, predicate: u32, target: X86, a: X86, b: Source) {
        if self.set == InstructionSet::Avx2 {
            emit!(self, with4, VEX_Vcmppd_ymm_ymm_ymmm256_imm8, target, a; b, predicate);
        } else {
            emit!(self, with4, EVEX_Vcmppd_kr_k1_zmm_zmmm512b64_imm8_sae, X86::K1, a; b, predicate);
            self.push(X86Instruction::with2(EVEX_Vpmovm2q_zmm_kr, target, X86::K1));
        }
    }
}

impl Assembler for X86Assembler {
    fn width(&self) -> usize {
        self.pick(4, 8)
    }

    fn registers(&self) -> usize {
        self.pick(16, 32)
    }

    /// These are typical of recent AMD and Intel cores.
    fn latency(&self, instruction: Instruction) -> usize {
        use Primitive::*;
        match instruction {
            Instruction::Compute(Sqrt, _) => 22,
            Instruction::Compute(Div, _) => 16,
            Instruction::Compute(Less | LessEqual | Equal, _) => self.pick(4, 7),
            Instruction::Compute(
                And | AndNot | Or | Xor | Select | AddBits | ShiftLeft(_) | ShiftRight(_),
                _,
            )
            | Instruction::Store(..)
            | Instruction::Guard(..) => 2,
            Instruction::Compute(..) => 4,
        }
    }

    fn has_blend(&self) -> bool {
        self.set == InstructionSet::Avx2
    }

    fn reads_memory(&self) -> bool {
        true
    }

    fn overwritten_operand(&self, _: Primitive) -> Option<usize> {
        None
    }

    fn skip_unless(&mut self, mask: Register) {
        let mask = self.vector(mask);
        if self.set == InstructionSet::Avx2 {
            self.push(X86Instruction::with2(VEX_Vtestpd_ymm_ymmm256, mask, mask));
        } else {
            self.push(X86Instruction::with2(EVEX_Vpmovq2m_kr_zmm, X86::K1, mask));
            self.push(X86Instruction::with2(VEX_Kortestb_kr_kr, X86::K1, X86::K1));
        }
        self.push(X86Instruction::with_branch(Je_rel32_64, 0));
        self.jumps.push([self.length; 2]);
    }

    fn land(&mut self) {
        self.jumps.last_mut().expect("a skip came before")[1] = self.length;
    }

    fn finish(mut self, lanes_per_pass: usize) -> Option<(Vec<u8>, Vec<Splat>)> {
        self.push(X86Instruction::with2(
            Add_rm64_imm32,
            LANE,
            (lanes_per_pass * size_of::<f64>()) as i32,
        ));
        self.push(X86Instruction::with2(Cmp_r64_rm64, LANE, END));
        self.push(X86Instruction::with_branch(Jb_rel32_64, 0));
        self.push(Ok(X86Instruction::with(VEX_Vzeroupper)));
        self.push(Ok(X86Instruction::with(Retnq)));
        let mut code = (!self.failed).then(|| self.encoder.take_buffer())?;
        for [from, to] in self.jumps {
            // A jump ends with its distance.
            code[from - 4..from].copy_from_slice(&i32::try_from(to - from).ok()?.to_le_bytes());
        }
        Some((code, self.constants.splats))
    }

    fn load(&mut self, target: Register, source: Source) {
        let code = self.pick(VEX_Vmovupd_ymm_ymmm256, EVEX_Vmovupd_zmm_k1z_zmmm512);
        emit!(self, with2, code, self.vector(target); source);
    }

    fn store(&mut self, target: Memory, source: Register) {
        let code = self.pick(VEX_Vmovupd_ymmm256_ymm, EVEX_Vmovupd_zmmm512_k1z_zmm);
        let address = self.address(target);
        self.push(X86Instruction::with2(code, address, self.vector(source)));
    }

    fn unary(&mut self, primitive: Primitive, target: Register, a: Register) {
        const ROUND_DOWN_QUIETLY: u8 = 9;
        let (target, a) = (self.vector(target), self.vector(a));
        let (avx2, avx512, immediate) = match primitive {
            Primitive::Floor => (
                VEX_Vroundpd_ymm_ymmm256_imm8,
                EVEX_Vrndscalepd_zmm_k1z_zmmm512b64_imm8_sae,
                ROUND_DOWN_QUIETLY,
            ),
            Primitive::ShiftLeft(by) => (
                VEX_Vpsllq_ymm_ymm_imm8,
                EVEX_Vpsllq_zmm_k1z_zmmm512b64_imm8,
                by,
            ),
            Primitive::ShiftRight(by) => (
                VEX_Vpsrlq_ymm_ymm_imm8,
                EVEX_Vpsrlq_zmm_k1z_zmmm512b64_imm8,
                by,
            ),
            Primitive::Sqrt => {
                let code = self.pick(VEX_Vsqrtpd_ymm_ymmm256, EVEX_Vsqrtpd_zmm_k1z_zmmm512b64_er);
                return self.push(X86Instruction::with2(code, target, a));
            }
            _ => unreachable!("{primitive:?} is not unary"),
        };
        self.push(X86Instruction::with3(
            self.pick(avx2, avx512),
            target,
            a,
            u32::from(immediate),
        ));
    }

    fn binary(&mut self, primitive: Primitive, target: Register, a: Register, b: Source) {
        let (target, a) = (self.vector(target), self.vector(a));
        let (avx2, avx512) = match primitive {
            Primitive::Add => (
                VEX_Vaddpd_ymm_ymm_ymmm256,
                EVEX_Vaddpd_zmm_k1z_zmm_zmmm512b64_er,
            ),
            Primitive::Sub => (
                VEX_Vsubpd_ymm_ymm_ymmm256,
                EVEX_Vsubpd_zmm_k1z_zmm_zmmm512b64_er,
            ),
            Primitive::Mul => (
                VEX_Vmulpd_ymm_ymm_ymmm256,
                EVEX_Vmulpd_zmm_k1z_zmm_zmmm512b64_er,
            ),
            Primitive::Div => (
                VEX_Vdivpd_ymm_ymm_ymmm256,
                EVEX_Vdivpd_zmm_k1z_zmm_zmmm512b64_er,
            ),
            Primitive::Lesser => (
                VEX_Vminpd_ymm_ymm_ymmm256,
                EVEX_Vminpd_zmm_k1z_zmm_zmmm512b64_sae,
            ),
            Primitive::Greater => (
                VEX_Vmaxpd_ymm_ymm_ymmm256,
                EVEX_Vmaxpd_zmm_k1z_zmm_zmmm512b64_sae,
            ),
            Primitive::And => (
                VEX_Vandpd_ymm_ymm_ymmm256,
                EVEX_Vandpd_zmm_k1z_zmm_zmmm512b64,
            ),
            Primitive::AndNot => (
                VEX_Vandnpd_ymm_ymm_ymmm256,
                EVEX_Vandnpd_zmm_k1z_zmm_zmmm512b64,
            ),
            Primitive::Or => (VEX_Vorpd_ymm_ymm_ymmm256, EVEX_Vorpd_zmm_k1z_zmm_zmmm512b64),
            Primitive::Xor => (
                VEX_Vxorpd_ymm_ymm_ymmm256,
                EVEX_Vxorpd_zmm_k1z_zmm_zmmm512b64,
            ),
            Primitive::AddBits => (
                VEX_Vpaddq_ymm_ymm_ymmm256,
                EVEX_Vpaddq_zmm_k1z_zmm_zmmm512b64,
            ),
            Primitive::MulBits => (
                VEX_Vpmuludq_ymm_ymm_ymmm256,
                EVEX_Vpmuludq_zmm_k1z_zmm_zmmm512b64,
            ),
            // The ordered, quiet predicates.
            Primitive::Equal => return self.compare(0x00, target, a, b),
            Primitive::Less => return self.compare(0x11, target, a, b),
            Primitive::LessEqual => return self.compare(0x12, target, a, b),
            _ => unreachable!("{primitive:?} is not binary"),
        };
        emit!(self, with3, self.pick(avx2, avx512), target, a; b);
    }

    fn blend(&mut self, target: Register, mask: Register, then: Source, otherwise: Register) {
        let (target, mask, otherwise) = (
            self.vector(target),
            self.vector(mask),
            self.vector(otherwise),
        );
        emit!(self, with4, VEX_Vblendvpd_ymm_ymm_ymmm256_ymm, target, otherwise; then, mask);
    }

    fn ternary(
        &mut self,
        primitive: Primitive,
        order: [usize; 3],
        target: Register,
        second: Register,
        third: Source,
    ) {
        let (target, second) = (self.vector(target), self.vector(second));
        let place = |operand: usize| {
            order
                .iter()
                .position(|&k| k == operand)
                .expect("a permutation")
        };
        // By the place of the term that is added: the forms 231, 132 and 213.
        let forms: [(Code, Code); 3] = match primitive {
            Primitive::Select => {
                let [mask, then, otherwise] =
                    [0, 1, 2].map(|operand| [0xf0, 0xcc, 0xaa][place(operand)]);
                let truth_table: u32 = mask & then | !mask & otherwise;
                return emit!(self, with4, EVEX_Vpternlogq_zmm_k1z_zmm_zmmm512b64_imm8, target, second; third, truth_table);
            }
            Primitive::MulAdd => [
                (
                    VEX_Vfmadd231pd_ymm_ymm_ymmm256,
                    EVEX_Vfmadd231pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
                (
                    VEX_Vfmadd132pd_ymm_ymm_ymmm256,
                    EVEX_Vfmadd132pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
                (
                    VEX_Vfmadd213pd_ymm_ymm_ymmm256,
                    EVEX_Vfmadd213pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
            ],
            Primitive::MulSub => [
                (
                    VEX_Vfmsub231pd_ymm_ymm_ymmm256,
                    EVEX_Vfmsub231pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
                (
                    VEX_Vfmsub132pd_ymm_ymm_ymmm256,
                    EVEX_Vfmsub132pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
                (
                    VEX_Vfmsub213pd_ymm_ymm_ymmm256,
                    EVEX_Vfmsub213pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
            ],
            Primitive::NegMulAdd => [
                (
                    VEX_Vfnmadd231pd_ymm_ymm_ymmm256,
                    EVEX_Vfnmadd231pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
                (
                    VEX_Vfnmadd132pd_ymm_ymm_ymmm256,
                    EVEX_Vfnmadd132pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
                (
                    VEX_Vfnmadd213pd_ymm_ymm_ymmm256,
                    EVEX_Vfnmadd213pd_zmm_k1z_zmm_zmmm512b64_er,
                ),
            ],
            _ => unreachable!("{primitive:?} is not ternary"),
        };
        let (avx2, avx512) = forms[place(2)];
        emit!(self, with3, self.pick(avx2, avx512), target, second; third);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InstructionSet {
    Avx2,
    Avx512,
}

impl InstructionSet {
    /// The set that `backend` asks for, if the processor has it.
    fn choose(backend: Backend) -> Option<Self> {
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        let avx512 = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq");
        match backend {
            Backend::Auto | Backend::Avx512 if avx512 => Some(Self::Avx512),
            Backend::Auto | Backend::Avx2 if avx2 => Some(Self::Avx2),
            _ => None,
        }
    }
}
