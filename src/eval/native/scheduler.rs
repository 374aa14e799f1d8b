//! Orders the instructions of several copies of a tape so that a processor seldom waits.
//!
//! A tape is mostly long chains of dependent instructions, longer than a processor looks ahead.
//! This plays a simple model of one: each cycle it issues the earliest instructions whose operands
//! are ready. A later copy starts only when the earlier ones stall, which keeps few values alive.

use rustc_hash::FxHashMap;

use super::assembler::Assembler;
use crate::formula::{Instruction, Operand, Tape};

/// How many instructions the model looks at in all copies together, and how many it issues a cycle.
const LOOKAHEAD: usize = 8;
const ISSUE_WIDTH: usize = 3;

/// How many copies of a tape to interleave. A long tape has independent work of its own, and more
/// copies of it would only spill registers and overflow the instruction cache.
pub(super) fn copies(tape: &Tape) -> usize {
    match tape.instructions().len() {
        ..500 => 4,
        500..1000 => 2,
        _ => 1,
    }
}

/// The order to emit in, as pairs of an instruction's index and a copy. Nothing moves into or out
/// of a guarded block, and a guard's copies come together.
pub(super) fn schedule(
    tape: &Tape,
    assembler: &impl Assembler,
    copies: usize,
) -> Vec<(usize, usize)> {
    let instructions = tape.instructions();
    let prerequisites = prerequisites(instructions);
    // For each copy: when each result is ready, and the instructions that may be issued next.
    let mut ready_at = vec![vec![usize::MAX; instructions.len()]; copies];
    let mut first_unissued = vec![0; copies];
    let mut order = Vec::with_capacity(copies * instructions.len());
    let mut ends = vec![instructions.len()];
    for (index, instruction) in instructions.iter().enumerate().rev() {
        if let Instruction::Guard(length, _) = instruction {
            ends.extend([index + 1 + length, index + 1, index]);
        }
    }
    let mut cycle = 0;
    while let Some(&end) = ends.last() {
        if order.len() == copies * end {
            ends.pop();
            continue;
        }
        let mut issued = 0;
        for copy in 0..copies {
            let (ready_at, first) = (&mut ready_at[copy], &mut first_unissued[copy]);
            for index in *first..end.min(*first + LOOKAHEAD / copies) {
                let waits = || {
                    prerequisites[index]
                        .iter()
                        .any(|&earlier| ready_at[earlier] > cycle)
                };
                if issued < ISSUE_WIDTH && ready_at[index] == usize::MAX && !waits() {
                    ready_at[index] = cycle + assembler.latency(instructions[index]);
                    order.push((index, copy));
                    issued += 1;
                }
            }
            *first += ready_at[*first..]
                .iter()
                .take_while(|&&ready| ready != usize::MAX)
                .count();
        }
        cycle += 1;
    }
    order
}

/// What each instruction must follow: its operands, and for a store the readers of its column.
fn prerequisites(instructions: &[Instruction]) -> Vec<Vec<usize>> {
    let mut readers: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let of = |(index, instruction): (usize, &Instruction)| {
        let mut earlier = match instruction {
            Instruction::Store(column, _) => readers.remove(column).unwrap_or_default(),
            Instruction::Compute(..) | Instruction::Guard(..) => Vec::new(),
        };
        for &operand in instruction.operands() {
            match operand {
                Operand::Result(source) => earlier.push(source),
                Operand::Column(column) => readers.entry(column).or_default().push(index),
                Operand::Constant(_) => {}
            }
        }
        earlier
    };
    instructions.iter().enumerate().map(of).collect()
}
