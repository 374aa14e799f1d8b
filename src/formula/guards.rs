//! Finds the work of a tape that matters only under a mask, and gathers it into blocks that can be
//! skipped.
//!
//! A method's branches are masks, so a tape computes both sides and selects. Where one side is long
//! and no lane of a vector takes it, a back end jumps over it. What it leaves unset is never
//! selected, so skipping changes no result.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::node::{Node, NodeId};
use super::operation::Primitive;

/// A jump may be mispredicted, and empties the registers. Fewer operations than this are not worth
/// one.
const SHORTEST_BLOCK: usize = 24;

/// A value that waits this many operations for its only use would be spilled.
const LONG_WAIT: usize = 256;

/// A set of masks, with a bit for each.
type Masks = u64;

/// Operations in the order of the tape. They matter only in the lanes of the `guard`, if it has one.
pub(super) struct Block {
    pub guard: Option<NodeId>,
    pub nodes: Vec<NodeId>,
}

/// All that these stores of a value to a column need. `masks` are the conditions of branches, an
/// outer one before those inside it.
pub(super) fn blocks(graph: &Graph, stores: &[(usize, NodeId)], masks: &[NodeId]) -> Vec<Block> {
    let mut distinct = Vec::new();
    for &mask in masks {
        let is_constant = matches!(graph.node(mask), Node::Constant(_));
        if !is_constant && !distinct.contains(&mask) && distinct.len() < Masks::BITS as usize {
            distinct.push(mask);
        }
    }
    if !distinct.is_empty() {
        // A mask is computed in any case, so one that guards little is dropped first.
        let needs = Needs::new(graph, stores, &distinct).needs;
        let guarded = |bit: &usize| {
            needs
                .values()
                .filter(|&masks| masks >> bit & 1 == 1)
                .count()
        };
        distinct = (0..distinct.len())
            .filter(|bit| guarded(bit) >= SHORTEST_BLOCK)
            .map(|bit| distinct[bit])
            .collect();
    }
    loop {
        let blocks = Order::of(&Needs::new(graph, stores, &distinct), stores);
        let count = distinct.len();
        distinct.retain(|&mask| blocks.iter().any(|block| block.guard == Some(mask)));
        if distinct.len() == count {
            return blocks;
        }
    }
}

/// Moves each operation that would wait long for its only use to just before that use. So a formula
/// in whole matrices is computed an entry at a time.
fn postponed(
    operations: Vec<(NodeId, Node)>,
    roots: impl Iterator<Item = NodeId>,
) -> Vec<(NodeId, Node)> {
    if operations.len() <= 4 * LONG_WAIT {
        return operations;
    }
    // The place of each node's only use, or `None` if it has more.
    let mut only_use: FxHashMap<_, _> = roots.map(|id| (id, None)).collect();
    let mut placed = Vec::with_capacity(operations.len());
    for (own, (id, node)) in operations.into_iter().enumerate().rev() {
        let place = only_use[&id]
            .filter(|&used| used > own + LONG_WAIT)
            .unwrap_or(own);
        for &argument in node.arguments() {
            only_use
                .entry(argument)
                .and_modify(|used| *used = None)
                .or_insert(Some(place));
        }
        placed.push((place, id, node));
    }
    placed.sort_unstable_by_key(|&(place, id, _)| (place, id));
    placed.into_iter().map(|(_, id, node)| (id, node)).collect()
}

struct Needs<'a> {
    graph: &'a Graph,
    masks: &'a [NodeId],
    operations: Vec<(NodeId, Node)>,
    /// The masks that hold wherever a node has a bit clear, and wherever it has one set.
    implied: FxHashMap<NodeId, [Masks; 2]>,
    /// The masks that hold wherever a node's value matters.
    needs: FxHashMap<NodeId, Masks>,
}

impl<'a> Needs<'a> {
    fn new(graph: &'a Graph, stores: &[(usize, NodeId)], masks: &'a [NodeId]) -> Self {
        let roots = || {
            stores
                .iter()
                .map(|&(_, id)| id)
                .chain(masks.iter().copied())
        };
        let ids = graph.reachable(roots().map(|id| graph.expr(id)));
        let nodes = ids.into_iter().map(|id| (id, graph.node(id)));
        let operations = nodes
            .filter(|(_, node)| !node.arguments().is_empty())
            .collect();
        let mut this = Self {
            graph,
            masks,
            operations: postponed(operations, roots()),
            implied: FxHashMap::default(),
            needs: roots().map(|id| (id, 0)).collect(),
        };
        if !masks.is_empty() {
            this.find_implications();
            this.find_needs();
        }
        this
    }

    fn implied(&self, id: NodeId) -> [Masks; 2] {
        self.implied.get(&id).copied().unwrap_or_default()
    }

    fn is_all_ones(&self, id: NodeId) -> bool {
        self.graph.node(id) == Node::Constant(u64::MAX)
    }

    fn find_implications(&mut self) {
        use Primitive::{And, AndNot, Or, Xor};
        for (bit, &mask) in self.masks.iter().enumerate() {
            let causes = match self.graph.node(mask) {
                Node::Primitive(Or, [a, b, _]) => vec![(a, true), (b, true)],
                Node::Primitive(Xor, [a, ones, _]) if self.is_all_ones(ones) => vec![(a, false)],
                _ => Vec::new(),
            };
            for (id, is_set) in causes.into_iter().chain([(mask, true)]) {
                self.implied.entry(id).or_default()[usize::from(is_set)] |= 1 << bit;
            }
        }
        for (id, node) in &self.operations {
            let Node::Primitive(primitive @ (And | AndNot | Or | Xor), [a, b, _]) = *node else {
                continue;
            };
            let ([a_clear, a_set], [b_clear, b_set]) = (self.implied(a), self.implied(b));
            let [clear, set] = match primitive {
                And => [0, a_set | b_set],
                AndNot => [0, a_clear | b_set],
                Or => [a_clear | b_clear, a_set & b_set],
                _ if self.is_all_ones(b) => [a_set, a_clear],
                _ => continue,
            };
            let own = self.implied.entry(*id).or_default();
            *own = [own[0] | clear, own[1] | set];
        }
    }

    fn find_needs(&mut self) {
        use Primitive::{And, AndNot, Select};
        for (id, node) in self.operations.iter().rev() {
            // The masks under which this operation reads each argument.
            let gates = match *node {
                Node::Primitive(Select, [mask, ..]) => {
                    [0, self.implied(mask)[1], self.implied(mask)[0]]
                }
                Node::Primitive(AndNot, [mask, ..]) => [0, self.implied(mask)[0], 0],
                // Only one side may excuse the other.
                Node::Primitive(And, [a, b, _]) => match self.implied(a)[1] {
                    0 => [self.implied(b)[1], 0, 0],
                    masks => [0, masks, 0],
                },
                _ => [0; 3],
            };
            let own = self.needs[id];
            for (&argument, gate) in node.arguments().iter().zip(gates) {
                *self.needs.entry(argument).or_insert(Masks::MAX) &= own | gate;
            }
        }
    }

    /// The innermost mask of each operation that has one, as an index into the masks.
    fn guards(&self, stores: &[(usize, NodeId)]) -> FxHashMap<NodeId, usize> {
        let innermost = |masks: Masks| Some(masks.checked_ilog2()? as usize);
        let needs = self.needs.iter();
        let mut guards: FxHashMap<_, _> = needs
            .filter_map(|(&id, &masks)| Some((id, innermost(masks)?)))
            .collect();
        if guards.is_empty() {
            return guards;
        }
        let mut users: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        let uses = self
            .operations
            .iter()
            .flat_map(|(id, node)| node.arguments().iter().map(|&argument| (argument, *id)));
        // A store or a jump uses a node too.
        let roots = stores
            .iter()
            .map(|&(_, id)| id)
            .chain(self.masks.iter().copied());
        for (argument, user) in uses.chain(roots.map(|id| (id, NodeId::MAX))) {
            users.entry(argument).or_default().push(user);
        }
        let places: FxHashMap<_, _> = self.operations.iter().map(|&(id, _)| id).zip(0..).collect();
        let is_before =
            |a: &NodeId, b: &NodeId| places.get(a).is_some_and(|place| *place < places[b]);
        // Where a column keeps its value unless a mask holds, even the store can be skipped. It must
        // then stay in the block, so nothing may read the column later.
        for &(column, id) in stores {
            if let Node::Primitive(Primitive::Select, [mask, _, old]) = self.graph.node(id)
                && self.graph.node(old) == Node::Input(column)
                && let Some(guard) = innermost(self.implied(mask)[1])
                && users[&id].len() == 1
                && users[&old].iter().all(|user| {
                    *user == id
                        || is_before(user, &id) && guards.get(user).is_none_or(|&own| own == guard)
                })
            {
                guards.insert(id, guard);
            }
        }
        guards
    }
}

/// Holds guarded operations back until one is used, so that they come together.
struct Order<'a> {
    masks: &'a [NodeId],
    blocks: Vec<Block>,
    /// The operations that wait under each mask.
    waiting: Vec<Vec<NodeId>>,
    waits_in: FxHashMap<NodeId, usize>,
}

impl Order<'_> {
    fn of(needs: &Needs, stores: &[(usize, NodeId)]) -> Vec<Block> {
        let (masks, guards) = (needs.masks, needs.guards(stores));
        let mut order = Order {
            masks,
            blocks: Vec::new(),
            waiting: vec![Vec::new(); masks.len()],
            waits_in: FxHashMap::default(),
        };
        for (id, node) in &needs.operations {
            order.take(*id, node.arguments(), guards.get(id).copied());
        }
        (0..masks.len()).for_each(|guard| order.release(guard, NodeId::MAX));
        order.blocks
    }

    fn take(&mut self, id: NodeId, arguments: &[NodeId], guard: Option<usize>) {
        for argument in arguments {
            if let Some(&other) = self
                .waits_in
                .get(argument)
                .filter(|&&other| Some(other) != guard)
            {
                self.release(other, id);
            }
        }
        match guard {
            Some(guard) => {
                self.waiting[guard].push(id);
                self.waits_in.insert(id, guard);
            }
            None => self.push(None, &[id]),
        }
    }

    /// Places what waits under a mask, before the node `next`.
    fn release(&mut self, guard: usize, next: NodeId) {
        let (nodes, mask) = (std::mem::take(&mut self.waiting[guard]), self.masks[guard]);
        nodes.iter().for_each(|id| _ = self.waits_in.remove(id));
        self.push(
            (nodes.len() >= SHORTEST_BLOCK && mask < next).then_some(mask),
            &nodes,
        );
    }

    fn push(&mut self, guard: Option<NodeId>, nodes: &[NodeId]) {
        match self.blocks.last_mut() {
            Some(last) if last.guard.is_none() && guard.is_none() => last.nodes.extend(nodes),
            _ => self.blocks.push(Block {
                guard,
                nodes: nodes.to_vec(),
            }),
        }
    }
}
