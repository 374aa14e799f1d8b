//! A straight-line program of primitives that reads and writes columns of lanes.

use rustc_hash::FxHashMap;

use super::graph::{Expr, Graph, Mask};
use super::guards::{Block, blocks};
use super::lower::lower;
use super::lower_doubled::{LowColumns, lower_doubled};
use super::node::{Node, NodeId};
use super::operation::Primitive;

/// The index of a column. A graph's input `k` reads column `k`.
pub type Column = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Column(Column),
    Constant(u64),
    /// The result of the instruction at this index.
    Result(usize),
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum Instruction {
    Compute(Primitive, [Operand; 3]),
    Store(Column, Operand),
    /// The so many instructions that follow may be skipped for lanes in which the mask is not set.
    Guard(usize, Operand),
}

impl Instruction {
    pub fn operands(&self) -> &[Operand] {
        match self {
            Self::Compute(primitive, operands) => &operands[..primitive.arity()],
            Self::Store(_, operand) | Self::Guard(_, operand) => std::slice::from_ref(operand),
        }
    }
}

/// No instruction reads a column after the store to it, so a tape updates its columns in place.
#[derive(Debug)]
pub struct Tape {
    instructions: Vec<Instruction>,
}

impl Tape {
    /// A tape that assigns each expression to its column, all at once.
    pub fn new(assignments: &[(Column, Expr<'_>)]) -> Self {
        Self::branching(assignments, &[])
    }

    /// The same, where long work that matters only under one of the `masks` gets a guard.
    pub fn branching<'g>(assignments: &[(Column, Expr<'g>)], masks: &[Mask<'g>]) -> Self {
        let graph = Graph::rounding();
        let values = assignments.iter().map(|&(_, value)| value);
        let values = lower(
            values.chain(masks.iter().map(|mask| mask.0)).collect(),
            &graph,
        );
        let masks: Vec<_> = values
            .iter()
            .skip(assignments.len())
            .map(|mask| mask.id)
            .collect();
        let columns = assignments.iter().map(|&(column, _)| column);
        Self::of_primitives(&graph, columns.zip(values.iter()), &masks)
    }

    /// The same in double-doubles. A column without a low part is read as exact, and gets the
    /// nearest double.
    pub fn doubled(assignments: &[(Column, Expr<'_>)], lows: &LowColumns) -> Self {
        let graph = Graph::rounding();
        let values = lower_doubled(
            assignments.iter().map(|&(_, value)| value).collect(),
            lows,
            &graph,
        );
        let parts = assignments
            .iter()
            .zip(values)
            .flat_map(|(&(column, _), value)| {
                [
                    Some((column, value.high)),
                    lows.get(&column).map(|&low| (low, value.low)),
                ]
            });
        Self::of_primitives(&graph, parts.flatten(), &[])
    }

    fn of_primitives<'g>(
        graph: &'g Graph,
        assignments: impl Iterator<Item = (Column, Expr<'g>)>,
        masks: &[NodeId],
    ) -> Self {
        let stores: Vec<(Column, NodeId)> = assignments
            .filter(|&(column, value)| value.node() != Node::Input(column))
            .map(|(column, value)| match value.node() {
                // The column read may be overwritten first, so copy it.
                Node::Input(_) => (
                    column,
                    graph
                        .insert(Node::Primitive(Primitive::Or, [value.id; 3]))
                        .id,
                ),
                _ => (column, value.id),
            })
            .collect();
        Self::of_blocks(graph, &blocks(graph, &stores, masks), &stores)
    }

    /// Each store comes as soon as its value is there and its column has been read for the last time.
    fn of_blocks(graph: &Graph, blocks: &[Block], stores: &[(Column, NodeId)]) -> Self {
        // A place is a block, and the number of its operations that come before.
        let mut places: FxHashMap<NodeId, (usize, usize)> = FxHashMap::default();
        let mut last_read: FxHashMap<Column, (usize, usize)> = FxHashMap::default();
        for (index, block) in blocks.iter().enumerate() {
            let mut read = |id: NodeId, place| {
                if let Node::Input(column) = graph.node(id) {
                    last_read.insert(column, place);
                }
            };
            block
                .guard
                .into_iter()
                .for_each(|mask| read(mask, (index, 0)));
            for (count, &id) in (1..).zip(&block.nodes) {
                places.insert(id, (index, count));
                graph
                    .node(id)
                    .arguments()
                    .iter()
                    .for_each(|&argument| read(argument, (index, count)));
            }
        }
        let mut stores_at: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &(column, id) in stores {
            let own = places.get(&id).copied();
            let place = match own.max(last_read.get(&column).copied()) {
                // Only a block's own results are stored inside it.
                Some(place) if Some(place) != own && blocks[place.0].guard.is_some() => {
                    (place.0 + 1, 0)
                }
                place => place.unwrap_or_default(),
            };
            stores_at.entry(place).or_default().push((column, id));
        }

        let mut instructions = Vec::new();
        let mut results: FxHashMap<NodeId, usize> = FxHashMap::default();
        let operand = |results: &FxHashMap<NodeId, usize>, id: NodeId| match graph.node(id) {
            Node::Input(column) => Operand::Column(column),
            Node::Constant(bits) => Operand::Constant(bits),
            _ => Operand::Result(results[&id]),
        };
        let mut stores_at = |place, results: &FxHashMap<NodeId, usize>| -> Vec<_> {
            let stores = stores_at.remove(&place).into_iter().flatten();
            stores
                .map(|(column, id)| Instruction::Store(column, operand(results, id)))
                .collect()
        };
        for (index, block) in blocks.iter().enumerate() {
            instructions.extend(stores_at((index, 0), &results));
            let (first, mask) = (
                instructions.len(),
                block.guard.map(|mask| operand(&results, mask)),
            );
            instructions.extend(mask.map(|mask| Instruction::Guard(0, mask)));
            for (count, &id) in (1..).zip(&block.nodes) {
                let Node::Primitive(primitive, arguments) = graph.node(id) else {
                    unreachable!("lowering leaves only primitives")
                };
                instructions.push(Instruction::Compute(
                    primitive,
                    arguments.map(|id| operand(&results, id)),
                ));
                results.insert(id, instructions.len() - 1);
                instructions.extend(stores_at((index, count), &results));
            }
            if let Some(mask) = mask {
                instructions[first] = Instruction::Guard(instructions.len() - first - 1, mask);
            }
        }
        instructions.extend(stores_at((blocks.len(), 0), &results));
        Self { instructions }
    }

    /// The same tape with each constant replaced by its number, and the bits of each. Tapes that differ
    /// only in the values of their parameters have one shape.
    pub fn shape(&self) -> (Self, Vec<u64>) {
        let (mut numbers, mut constants) = (FxHashMap::default(), Vec::new());
        let mut numbered = |operand: Operand| match operand {
            Operand::Constant(bits) => {
                Operand::Constant(*numbers.entry(bits).or_insert_with(|| {
                    constants.push(bits);
                    constants.len() as u64 - 1
                }))
            }
            other => other,
        };
        let instruction = |&instruction: &Instruction| match instruction {
            Instruction::Compute(primitive, operands) => {
                Instruction::Compute(primitive, operands.map(&mut numbered))
            }
            Instruction::Store(column, value) => Instruction::Store(column, numbered(value)),
            Instruction::Guard(length, mask) => Instruction::Guard(length, numbered(mask)),
        };
        (
            Self {
                instructions: self.instructions.iter().map(instruction).collect(),
            },
            constants,
        )
    }

    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// One more than the last column that it reads or writes.
    pub fn columns(&self) -> usize {
        let touched = self.instructions.iter().flat_map(|instruction| {
            let read = instruction
                .operands()
                .iter()
                .filter_map(|operand| match operand {
                    Operand::Column(column) => Some(*column),
                    _ => None,
                });
            read.chain(match instruction {
                Instruction::Store(column, _) => Some(*column),
                Instruction::Compute(..) | Instruction::Guard(..) => None,
            })
        });
        touched.max().map_or(0, |column| column + 1)
    }
}
