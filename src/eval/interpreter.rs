//! The portable back end, and the native one's oracle: one instruction at a time over a group of
//! lanes.

use crate::vectorised::vectorised;
use std::ops::Range;

use super::columns::{Columns, GROUP};
use crate::formula::{Column, Instruction, Operand, Primitive, Tape};

pub type Lanes = [f64; GROUP];

pub(super) struct Interpreter {
    steps: Vec<Step>,
    /// Results and constants live in slots of the scratch space.
    slots: usize,
    constants: Vec<(usize, f64)>,
    columns: usize,
}

#[derive(Clone, Copy)]
enum Place {
    Column(Column),
    Slot(usize),
}

struct Step {
    primitive: Primitive,
    sources: [Place; 3],
    target: Place,
    /// Unless it is 0, this step only skips so many where its first source is clear in every lane.
    skips: usize,
}

impl Interpreter {
    pub(super) fn new(tape: &Tape) -> Self {
        let instructions = tape.instructions();
        let mut last_use = rustc_hash::FxHashMap::default();
        for (index, instruction) in instructions.iter().enumerate() {
            last_use.extend(
                instruction
                    .operands()
                    .iter()
                    .map(|&operand| (operand, index)),
            );
        }
        let mut this = Self {
            steps: Vec::new(),
            slots: 0,
            constants: Vec::new(),
            columns: tape.columns(),
        };
        let mut slot_of = rustc_hash::FxHashMap::default();
        let mut free = Vec::new();
        for (index, instruction) in instructions.iter().enumerate() {
            let operands = instruction.operands();
            let sources = [0, 1, 2].map(|k| match operands[k.min(operands.len() - 1)] {
                Operand::Column(column) => Place::Column(column),
                constant @ Operand::Constant(bits) => {
                    Place::Slot(*slot_of.entry(constant).or_insert_with(|| {
                        this.constants.push((this.slots, f64::from_bits(bits)));
                        this.slots += 1;
                        this.slots - 1
                    }))
                }
                result => Place::Slot(slot_of[&result]),
            });
            for operand in operands {
                if matches!(operand, Operand::Result(_)) && last_use[operand] == index {
                    free.extend(slot_of.remove(operand));
                }
            }
            this.steps.push(match *instruction {
                Instruction::Store(column, _) => Step {
                    primitive: Primitive::Or,
                    sources,
                    target: Place::Column(column),
                    skips: 0,
                },
                Instruction::Guard(skips, _) => Step {
                    primitive: Primitive::Or,
                    sources,
                    target: sources[0],
                    skips,
                },
                Instruction::Compute(primitive, _) => {
                    let slot = free.pop().unwrap_or(this.slots);
                    this.slots = this.slots.max(slot + 1);
                    slot_of.insert(Operand::Result(index), slot);
                    Step {
                        primitive,
                        sources,
                        target: Place::Slot(slot),
                        skips: 0,
                    }
                }
            });
        }
        this
    }

    pub(super) fn run(&self, columns: &mut Columns, lanes: Range<usize>) {
        assert!(self.columns <= columns.count());
        let stride = Columns::stride(columns.lanes());
        let scratch = columns.count() * stride;
        let memory = columns.memory(self.slots * GROUP);
        for &(slot, value) in &self.constants {
            memory[scratch + slot * GROUP..][..GROUP].fill(value);
        }
        vectorised(
            #[inline(always)]
            || {
                for first in lanes.step_by(GROUP) {
                    let offset = |place| match place {
                        Place::Column(column) => column * stride + first,
                        Place::Slot(slot) => scratch + slot * GROUP,
                    };
                    let mut next = 0;
                    while let Some(step) = self.steps.get(next) {
                        next += 1;
                        let read = |k: usize| {
                            memory[offset(step.sources[k])..]
                                .first_chunk()
                                .expect("within memory")
                        };
                        if step.skips > 0 {
                            let mask: &Lanes = read(0);
                            let is_clear =
                                mask.iter().fold(0, |any, lane| any | lane.to_bits()) == 0;
                            next += usize::from(is_clear) * step.skips;
                            continue;
                        }
                        let result = apply(step.primitive, read(0), read(1), read(2));
                        memory[offset(step.target)..][..GROUP].copy_from_slice(&result);
                    }
                }
            },
        );
    }
}

/// Each arm fixes the primitive before its loop, so that the loop is vectorised.
#[inline(always)]
fn apply(primitive: Primitive, a: &Lanes, b: &Lanes, c: &Lanes) -> Lanes {
    use Primitive::*;
    let mut result = [0.0; GROUP];
    macro_rules! loops {
        ($($name:ident $(($by:ident))?),*) => {
            match primitive {$(
                $name $(($by))? => for lane in 0..GROUP {
                    result[lane] = $name $(($by))?.apply(a[lane], b[lane], c[lane]);
                },
            )*}
        };
    }
    loops! {
        Add, Sub, Mul, Div, Sqrt, Floor, Lesser, Greater, MulAdd, MulSub, NegMulAdd, Less, LessEqual, Equal,
        And, AndNot, Or, Xor, Select, AddBits, MulBits, ShiftLeft(by), ShiftRight(by)
    }
    result
}
