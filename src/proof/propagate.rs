//! Constraint propagation (Benhamou et al. 1999): what a zero output says of each node, back to the
//! inputs.
//!
//! For a map's power this runs the orbit backward as well as forward, until the two meet.

use super::matrix::Intervals;
use super::pieces::{Pieces, apply};
use crate::formula::{Function, Node, Primitive, Template, choose};
use crate::interval::Interval;

/// A node is passed on only if it shrinks to this share of its width.
const PROGRESS: f64 = 0.7;
/// The most visits to a node, on average.
const VISITS: usize = 6;

pub struct Propagator {
    formula: Template,
    /// For each node, those that it is an argument of.
    users: Vec<Vec<usize>>,
}

struct Narrowing<'a> {
    users: &'a [Vec<usize>],
    values: Vec<Interval>,
    /// The nodes whose operation is to be visited, and a bound above them.
    due: Vec<bool>,
    top: usize,
}

impl Propagator {
    pub fn new(formula: Template) -> Self {
        let mut users = vec![Vec::new(); formula.nodes.len()];
        for (id, node) in formula.nodes.iter().enumerate() {
            node.arguments()
                .iter()
                .for_each(|&argument| users[argument].push(id));
        }
        Self { formula, users }
    }

    /// A part of the box that holds all its zeros. `None` if it has none.
    pub fn narrow(&self, region: &Intervals) -> Option<Intervals> {
        let nodes = &self.formula.nodes;
        let mut state = Narrowing {
            users: &self.users,
            values: Vec::with_capacity(nodes.len()),
            due: vec![false; nodes.len()],
            top: 0,
        };
        for node in nodes {
            state.values.push(match *node {
                Node::Input(index) => region.entries[index],
                Node::Constant(bits) => f64::from_bits(bits).into(),
                Node::Literal(ref literal) => literal.enclosure(),
                _ => state.forward(node)?,
            });
        }
        self.formula
            .outputs
            .iter()
            .try_for_each(|&output| state.restrict(output, Interval::ZERO))?;
        for _ in 0..VISITS * nodes.len() {
            let Some(id) = state.due[..state.top].iter().rposition(|&due| due) else {
                break;
            };
            state.top = id + 1;
            state.visit(id, &nodes[id])?;
            state.due[id] = false;
        }
        // An input that is only read in other units has yet to hear of their small gains.
        for (id, node) in nodes.iter().enumerate() {
            if let [only_user] = self.users[id][..]
                && matches!(node, Node::Input(_))
            {
                state.visit(only_user, &nodes[only_user])?;
            }
        }
        let mut narrowed = region.clone();
        for (node, &value) in nodes.iter().zip(&state.values) {
            if let Node::Input(index) = *node {
                narrowed.entries[index] = value;
            }
        }
        Some(narrowed)
    }
}

impl Narrowing<'_> {
    fn forward(&self, node: &Node) -> Option<Interval> {
        match *node {
            Node::Primitive(Primitive::Mul, [a, b, _]) if a == b => Some(self.values[a].square()),
            Node::Call(Function::If, [a, b, c]) => {
                Some(choose(self.values[a], self.values[b], self.values[c]))
            }
            Node::Primitive(_, [a, b, _]) | Node::Call(_, [a, b, _]) => {
                apply(node, self.values[a], self.values[b]).hull()
            }
            _ => Some(Interval::ENTIRE),
        }
    }

    fn restrict(&mut self, id: usize, to: Interval) -> Option<()> {
        let old = self.values[id];
        self.values[id] = old.overlaps(to).then(|| old.intersection(to))?;
        let new = self.values[id];
        if new.width() < PROGRESS * old.width()
            || new.lo.is_finite() != old.lo.is_finite()
            || new.hi.is_finite() != old.hi.is_finite()
        {
            for &node in self.users[id].iter().chain([&id]) {
                (self.due[node], self.top) = (true, self.top.max(node + 1));
            }
        }
        Some(())
    }

    fn restrict_to_any(&mut self, id: usize, pieces: impl Iterator<Item = Interval>) -> Option<()> {
        let old = self.values[id];
        self.restrict(
            id,
            pieces
                .filter(|piece| piece.overlaps(old))
                .map(|piece| piece.intersection(old))
                .reduce(Interval::hull)?,
        )
    }

    fn visit(&mut self, id: usize, node: &Node) -> Option<()> {
        let (Node::Primitive(_, [i, j, _]) | Node::Call(_, [i, j, _])) = *node else {
            return Some(());
        };
        self.restrict(id, self.forward(node)?)?;
        let (value, a, b) = (self.values[id], self.values[i], self.values[j]);
        match *node {
            Node::Primitive(Primitive::Add, _) => self
                .restrict(i, value - b)
                .and_then(|()| self.restrict(j, value - a)),
            Node::Primitive(Primitive::Sub, _) => self
                .restrict(i, value + b)
                .and_then(|()| self.restrict(j, a - value)),
            Node::Primitive(Primitive::Mul, _) if i == j => {
                self.restrict_to_any(i, [-value.sqrt(), value.sqrt()].into_iter())
            }
            Node::Primitive(Primitive::Mul, _) => {
                self.restrict_to_any(i, Pieces::quotient(value, b).iter())?;
                self.restrict_to_any(j, Pieces::quotient(value, a).iter())
            }
            Node::Primitive(Primitive::Div, _) => {
                self.restrict(i, value * b)?;
                self.restrict_to_any(j, Pieces::quotient(a, value).iter())
            }
            Node::Primitive(Primitive::Sqrt, _) => self.restrict(i, value.square()),
            Node::Call(Function::Neg, _) => self.restrict(i, -value),
            Node::Call(Function::Abs, _) => self.restrict_to_any(i, [-value, value].into_iter()),
            Node::Call(Function::Log, _) => self.restrict(i, value.exp()),
            Node::Call(Function::Exp, _) => self.restrict_to_any(
                i,
                apply(&Node::Call(Function::Log, [i; 3]), value, value).iter(),
            ),
            _ => Some(()),
        }
    }
}
