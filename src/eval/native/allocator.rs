//! Register allocation for straight-line code: evict the value needed last (Belady 1966).

use rustc_hash::FxHashMap;

use super::assembler::{Assembler, Memory, Register, Source};
use super::scheduler::schedule;
use crate::formula::{Instruction, Operand, Primitive, Tape};

/// A value in one copy of the tape.
struct Value {
    /// The positions of its remaining uses, the next one last.
    uses: Vec<usize>,
    register: Option<Register>,
    home: Option<Memory>,
}

type ValueId = usize;

/// A value that is used again this soon is loaded into a register rather than read in place.
const SOON: usize = 24;

pub(super) struct Allocator<'a, A> {
    assembler: &'a mut A,
    values: Vec<Value>,
    registers: Vec<Option<ValueId>>,
    free_slots: Vec<usize>,
    slots: usize,
    position: usize,
    /// The operands of the current instruction, which must not be evicted.
    pinned: Vec<ValueId>,
}

impl<'a, A: Assembler> Allocator<'a, A> {
    /// Emits interleaved copies of `tape` for consecutive lanes. Returns the scratch slots used.
    pub(super) fn emit(tape: &Tape, copies: usize, assembler: &'a mut A) -> usize {
        let mut values = Vec::new();
        let mut ids = FxHashMap::default();
        let mut id = |operand: Operand, copy: usize| {
            let (copy, home) = match operand {
                Operand::Column(column) => (copy, Some(Memory::Column { column, copy })),
                Operand::Constant(bits) => (0, Some(Memory::Constant(bits))),
                Operand::Result(_) => (copy, None),
            };
            *ids.entry((operand, copy)).or_insert_with(|| {
                values.push(Value {
                    uses: Vec::new(),
                    register: None,
                    home,
                });
                values.len() - 1
            })
        };
        let mut program = Vec::new();
        for (index, copy) in schedule(tape, assembler, copies) {
            let instruction = &tape.instructions()[index];
            let operands: Vec<_> = instruction
                .operands()
                .iter()
                .map(|&operand| id(operand, copy))
                .collect();
            program.push((
                instruction,
                copy,
                operands,
                id(Operand::Result(index), copy),
            ));
        }
        for (position, (_, _, operands, _)) in program.iter().enumerate().rev() {
            operands
                .iter()
                .for_each(|&operand| values[operand].uses.push(position));
        }

        let registers = vec![None; assembler.registers()];
        let mut this = Self {
            assembler,
            values,
            registers,
            free_slots: Vec::new(),
            slots: 0,
            position: 0,
            pinned: Vec::new(),
        };
        // The masks so far of a guard's copies, and the last position of its block.
        let (mut masks, mut block_end) = (Vec::new(), None);
        for (position, (instruction, copy, operands, result)) in program.into_iter().enumerate() {
            this.position = position;
            operands
                .iter()
                .for_each(|&operand| _ = this.values[operand].uses.pop());
            this.pinned.clone_from(&operands);
            match *instruction {
                Instruction::Store(column, _) => {
                    let register = this.in_register(operands[0]);
                    this.assembler
                        .store(Memory::Column { column, copy }, register);
                    this.release_dead_operands();
                }
                Instruction::Compute(primitive, _) => {
                    let register = this.compute(primitive, &operands);
                    this.release_dead_operands();
                    this.assign(register, result);
                }
                Instruction::Guard(length, _) => {
                    masks.push(operands[0]);
                    if masks.len() == copies {
                        this.skip_unless_any(std::mem::take(&mut masks));
                        block_end = Some(position + copies * length);
                    }
                }
            }
            if block_end == Some(position) {
                this.land();
            }
        }
        this.slots
    }

    /// What is needed after the block gets a home first, since the block may take its register.
    fn skip_unless_any(&mut self, masks: Vec<ValueId>) {
        self.pinned = masks;
        let any = self.free_register();
        self.assembler.load(any, self.location(self.pinned[0]));
        for k in 1..self.pinned.len() {
            let mask = self.pinned[k];
            let mut source = self.location(mask);
            if !self.assembler.reads_memory() {
                // It must not be loaded into `any`.
                self.registers[any] = Some(mask);
                source = Source::Register(self.in_register(mask));
                self.registers[any] = None;
            }
            self.assembler.binary(Primitive::Or, any, any, source);
        }
        self.release_dead_operands();
        (0..self.registers.len()).for_each(|register| self.give_a_home(register));
        self.assembler.skip_unless(any);
    }

    /// Both ways to get here must leave the registers alike: empty.
    fn land(&mut self) {
        (0..self.registers.len()).for_each(|register| self.evict(register));
        self.assembler.land();
    }

    fn give_a_home(&mut self, register: Register) {
        if let Some(id) = self.registers[register]
            && self.values[id].home.is_none()
        {
            let slot = self.free_slots.pop().unwrap_or(self.slots);
            self.slots = self.slots.max(slot + 1);
            self.values[id].home = Some(Memory::Scratch(slot));
            self.assembler.store(Memory::Scratch(slot), register);
        }
    }

    fn evict(&mut self, register: Register) {
        self.give_a_home(register);
        if let Some(id) = self.registers[register].take() {
            self.values[id].register = None;
        }
    }

    /// Emits one operation and says where its result is.
    fn compute(&mut self, primitive: Primitive, operands: &[ValueId]) -> Register {
        match *operands {
            [a] => {
                let a = self.in_register(a);
                let target = self.target();
                self.assembler.unary(primitive, target, a);
                target
            }
            [a, b] => {
                let swap = primitive.commutes() && self.values[a].register.is_none();
                let (a, b) = if swap { (b, a) } else { (a, b) };
                let (a, b) = (self.in_register(a), self.source(b));
                let target = self.target();
                self.assembler.binary(primitive, target, a, b);
                target
            }
            [mask, then, otherwise]
                if primitive == Primitive::Select && self.assembler.has_blend() =>
            {
                let (mask, otherwise, then) = (
                    self.in_register(mask),
                    self.in_register(otherwise),
                    self.source(then),
                );
                let target = self.target();
                self.assembler.blend(target, mask, then, otherwise);
                target
            }
            _ => self.compute_in_place(primitive, operands),
        }
    }

    /// A three-operand instruction overwrites one operand, and may read one other from memory.
    fn compute_in_place(&mut self, primitive: Primitive, operands: &[ValueId]) -> Register {
        let mut order = [0, 1, 2];
        order.sort_by_key(|&k| {
            let value = &self.values[operands[k]];
            match value.register {
                Some(_) if value.uses.is_empty() => 0,
                None => 1,
                Some(_) => 2,
            }
        });
        if self.values[operands[order[2]]].register.is_some() {
            order.swap(1, 2);
        }
        if let Some(overwritten) = self.assembler.overwritten_operand(primitive) {
            order.sort_by_key(|&k| k != overwritten);
        }
        let [first, second, third] = order.map(|k| operands[k]);
        let (second, third) = (self.in_register(second), self.source(third));
        let target = match self.values[first].register {
            Some(register) if self.values[first].uses.is_empty() => register,
            _ => {
                let target = self.free_register();
                self.assembler.load(target, self.location(first));
                target
            }
        };
        self.assembler
            .ternary(primitive, order, target, second, third);
        target
    }

    fn location(&self, id: ValueId) -> Source {
        let value = &self.values[id];
        value
            .register
            .map(Source::Register)
            .or(value.home.map(Source::Memory))
            .expect("a live value is somewhere")
    }

    fn source(&mut self, id: ValueId) -> Source {
        let needed_soon = self.values[id]
            .uses
            .last()
            .is_some_and(|&next| next <= self.position + SOON);
        if needed_soon && self.registers.contains(&None) || !self.assembler.reads_memory() {
            self.in_register(id);
        }
        self.location(id)
    }

    fn in_register(&mut self, id: ValueId) -> Register {
        self.values[id].register.unwrap_or_else(|| {
            let register = self.free_register();
            self.assembler.load(register, self.location(id));
            self.assign(register, id);
            register
        })
    }

    fn assign(&mut self, register: Register, id: ValueId) {
        self.registers[register] = Some(id);
        self.values[id].register = Some(register);
    }

    /// A register for a result, which may be that of an operand on its last use.
    fn target(&mut self) -> Register {
        let dying = self
            .pinned
            .iter()
            .map(|&id| &self.values[id])
            .filter(|value| value.uses.is_empty());
        dying
            .filter_map(|value| value.register)
            .next()
            .unwrap_or_else(|| self.free_register())
    }

    fn free_register(&mut self) -> Register {
        if let Some(register) = self.registers.iter().position(Option::is_none) {
            return register;
        }
        let victim = (self
            .registers
            .iter()
            .flatten()
            .copied()
            .filter(|id| !self.pinned.contains(id)))
        .max_by_key(|&id| {
            // A value that is already in memory costs no store to evict.
            let value = &self.values[id];
            (value.uses[value.uses.len() - 1] - self.position)
                * if value.home.is_some() { 3 } else { 1 }
        })
        .expect("there are more registers than operands");
        let register = self.values[victim]
            .register
            .expect("the victim is in a register");
        self.evict(register);
        register
    }

    fn release_dead_operands(&mut self) {
        for &id in &self.pinned {
            let value = &mut self.values[id];
            if value.uses.is_empty() {
                if let Some(register) = value.register.take() {
                    self.registers[register] = None;
                }
                if let Some(Memory::Scratch(slot)) = value.home.take() {
                    self.free_slots.push(slot);
                }
            }
        }
    }
}
