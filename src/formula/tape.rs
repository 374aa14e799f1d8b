//! A straight-line program of primitives that reads and writes columns of lanes.

use rustc_hash::FxHashMap;

use super::graph::{Expr, Graph};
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

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Compute(Primitive, [Operand; 3]),
    Store(Column, Operand),
}

impl Instruction {
    pub fn operands(&self) -> &[Operand] {
        match self {
            Self::Compute(primitive, operands) => &operands[..primitive.arity()],
            Self::Store(_, operand) => std::slice::from_ref(operand),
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
        let graph = Graph::rounding();
        let values = lower(
            assignments.iter().map(|&(_, value)| value).collect(),
            &graph,
        );
        let columns = assignments.iter().map(|&(column, _)| column);
        Self::of_primitives(&graph, columns.zip(values.iter()))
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
        Self::of_primitives(&graph, parts.flatten())
    }

    fn of_primitives<'g>(
        graph: &'g Graph,
        assignments: impl Iterator<Item = (Column, Expr<'g>)>,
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
        let ids = graph.reachable(stores.iter().map(|&(_, id)| graph.expr(id)));

        let mut last_reader: FxHashMap<Column, NodeId> = FxHashMap::default();
        for &id in &ids {
            for &argument in graph.node(id).arguments() {
                if let Node::Input(column) = graph.node(argument) {
                    last_reader.insert(column, id);
                }
            }
        }
        let mut stores_after: FxHashMap<NodeId, Vec<(Column, NodeId)>> = FxHashMap::default();
        for (column, id) in stores {
            let ready = last_reader
                .get(&column)
                .map_or(id, |&reader| reader.max(id));
            stores_after.entry(ready).or_default().push((column, id));
        }

        let mut instructions = Vec::new();
        let mut operands: FxHashMap<NodeId, Operand> = FxHashMap::default();
        for id in ids {
            let operand = match graph.node(id) {
                Node::Input(column) => Operand::Column(column),
                Node::Constant(bits) => Operand::Constant(bits),
                Node::Primitive(primitive, arguments) => {
                    instructions.push(Instruction::Compute(
                        primitive,
                        arguments.map(|id| operands[&id]),
                    ));
                    Operand::Result(instructions.len() - 1)
                }
                Node::Literal(_) | Node::Call(..) => {
                    unreachable!("lowering leaves only primitives")
                }
            };
            operands.insert(id, operand);
            let stores = stores_after.remove(&id).unwrap_or_default();
            instructions.extend(
                stores
                    .into_iter()
                    .map(|(column, id)| Instruction::Store(column, operands[&id])),
            );
        }
        Self { instructions }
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
                Instruction::Compute(..) => None,
            })
        });
        touched.max().map_or(0, |column| column + 1)
    }
}
