//! The surfaces across which a formula changes its form: where the argument of `sign` or `abs` is zero, where
//! the two sides of a comparison or of `min` are equal, and where that of `floor` is whole.
//!
//! Once a side of each surface is chosen, the formula is smooth, and goes on smoothly beyond the surfaces.

use rustc_hash::FxHashMap;

use super::graph::{COORDINATES, Expr, Graph};
use super::linear::Vector;
use super::node::{Node, NodeId};
use super::operation::{Function, Primitive};
use super::template::Template;

#[derive(Clone, Debug)]
pub struct Switches {
    formula: Template,
    pub surfaces: Vec<Surface>,
    /// For each node that switches: its surface, and whether its argument falls as that one's height rises.
    switching: FxHashMap<NodeId, (usize, bool)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Surface {
    place: Place,
    /// Whether a value may jump there. Otherwise it has only a kink.
    pub jumps: bool,
}

/// A surface's height is the first node, less the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Place {
    nodes: (NodeId, Option<NodeId>),
    /// Whether it comes again at each whole number.
    repeats: bool,
}

impl Surface {
    pub fn repeats(self) -> bool {
        self.place.repeats
    }
}

/// Which side of a surface is meant, as two truth values. On the surface itself both are 0.
#[derive(Clone, Copy)]
pub struct Side<'g> {
    pub above: Expr<'g>,
    pub below: Expr<'g>,
    /// Of a surface that repeats, the whole number that is meant. Of any other it is 0.
    pub level: Expr<'g>,
}

impl<'g> Side<'g> {
    /// 1, −1 or 0.
    pub fn sign(self) -> Expr<'g> {
        self.above - self.below
    }

    /// The side above or below, at the same level.
    pub fn facing(self, is_above: bool) -> Self {
        let truth = |holds: bool| self.level.graph.constant(holds.into());
        Self {
            above: truth(is_above),
            below: truth(!is_above),
            ..self
        }
    }
}

/// A formula on chosen sides of its surfaces.
pub struct Piece<'g> {
    pub values: Vector<'g>,
    pub sides: Vec<Side<'g>>,
    /// Above each surface, at its chosen level.
    pub heights: Vec<Expr<'g>>,
}

impl Switches {
    /// `formula` has so many `inputs`. Its first outputs are the `rates` of a flow, and the rest are truth values.
    ///
    /// A rate must have a Taylor series on the surface itself, which |x|^1.5 lacks. Such a switch is left as it is.
    pub fn of(formula: &Template, inputs: usize, rates: usize) -> Self {
        let graph = Graph::default();
        let values = formula.apply_with(Vector::inputs(&graph, 0..inputs), |id, values| {
            let node = Some(&formula.nodes[id]).filter(|node| is_a_switch(node))?;
            let arguments: Vec<_> = node.arguments().iter().map(|&id| values[id]).collect();
            Some(outside_branches(node, &arguments))
        });
        let formula = Template::new(formula.outputs.iter().map(|&id| values[id]).collect());

        let nodes = &formula.nodes;
        let varies = downstream(
            nodes,
            |_, node| matches!(*node, Node::Input(index) if index < COORDINATES),
        );
        let is_used = upstream(nodes, formula.outputs.iter().copied());
        let places: Vec<_> = (0..nodes.len())
            .filter(|&id| is_used[id] && varies[id] && is_a_switch(&nodes[id]))
            .map(|id| (id, place_of(nodes, id)))
            .collect();
        let left_alone = left_alone(&formula, inputs, rates);
        let of_conditions = upstream(nodes, formula.outputs[rates..].iter().copied());
        let any_at = |place: Place, marks: &[bool]| {
            places
                .iter()
                .any(|&(id, (own, _))| own == place && marks[id])
        };

        let (mut surfaces, mut switching) = (Vec::<Surface>::new(), FxHashMap::default());
        for &(id, (place, is_reversed)) in &places {
            if any_at(place, &left_alone) && !any_at(place, &of_conditions) {
                continue;
            }
            let index = surfaces
                .iter()
                .position(|known| known.place == place)
                .unwrap_or_else(|| {
                    surfaces.push(Surface {
                        place,
                        jumps: false,
                    });
                    surfaces.len() - 1
                });
            surfaces[index].jumps |= !matches!(
                nodes[id],
                Node::Call(Function::Abs | Function::Min | Function::Max, _)
            );
            switching.insert(id, (index, is_reversed));
        }
        Self {
            formula,
            surfaces,
            switching,
        }
    }

    /// `side_of` gets the index of each surface in turn, with its height above the level 0.
    pub fn choosing<'g>(
        &self,
        inputs: Vector<'g>,
        mut side_of: impl FnMut(usize, Expr<'g>) -> Side<'g>,
    ) -> Piece<'g> {
        let (mut sides, mut heights) = (Vec::<Side>::new(), Vec::new());
        let values = self.formula.apply_with(inputs, |id, values| {
            let &(index, is_reversed) = self.switching.get(&id)?;
            if index == sides.len() {
                let (first, second) = self.surfaces[index].place.nodes;
                let height = second.map_or(values[first], |second| values[first] - values[second]);
                sides.push(side_of(index, height));
                heights.push(height - sides[index].level);
            }
            let Side {
                above,
                below,
                level,
            } = sides[index];
            let (above, below) = if is_reversed {
                (below, above)
            } else {
                (above, below)
            };
            Some(match self.formula.nodes[id] {
                Node::Call(Function::Step, _) => above,
                Node::Call(Function::Sign, _) => above - below,
                Node::Call(Function::Abs, [a, ..]) => (above - below) * values[a],
                Node::Call(Function::Max, [a, b, _]) => above.choose(values[a], values[b]),
                Node::Call(Function::Min, [a, b, _]) => above.choose(values[b], values[a]),
                _ => level - below,
            })
        });
        Piece {
            values: self.formula.outputs.iter().map(|&id| values[id]).collect(),
            sides,
            heights,
        }
    }

    pub fn on<'g>(&self, inputs: Vector<'g>, sides: &[Side<'g>]) -> Piece<'g> {
        self.choosing(inputs, |index, _| sides[index])
    }

    /// The surface whose truth this output is, if it is a bare comparison.
    pub fn surface_of(&self, output: usize) -> Option<usize> {
        Some(self.switching.get(&self.formula.outputs[output])?.0)
    }
}

fn is_a_switch(node: &Node) -> bool {
    use Function::{Abs, Max, Min, Sign, Step};
    matches!(
        node,
        Node::Call(Abs | Max | Min | Sign | Step, _) | Node::Primitive(Primitive::Floor, _)
    )
}

/// Writes f(if(c, x, ½)) as if(c, f(x), f(½)). So the surface of a switch within a branch does not depend on that branch.
fn outside_branches<'g>(switch: &Node, arguments: &[Expr<'g>]) -> Expr<'g> {
    let graph = arguments[0].graph;
    let branches = |argument: Expr<'g>| match argument.node() {
        Node::Call(Function::If, ids) => {
            Some(ids.map(|id| graph.expr(id))).filter(|[.., otherwise]| otherwise.exact().is_some())
        }
        _ => None,
    };
    let Some([condition, ..]) = arguments.iter().find_map(|&argument| branches(argument)) else {
        return match *switch {
            Node::Call(function, _) => {
                graph.call(function, arguments[0], arguments[arguments.len() - 1])
            }
            _ => arguments[0].floor(),
        };
    };
    let [then, otherwise] = [1, 2].map(|branch| {
        let within = |&argument: &Expr<'g>| {
            branches(argument)
                .filter(|own| own[0] == condition)
                .map_or(argument, |own| own[branch])
        };
        outside_branches(switch, &arguments.iter().map(within).collect::<Vec<_>>())
    });
    condition.choose(then, otherwise)
}

/// The place of a switch, and whether it is reversed. Signs and constant factors are taken off, so that `sign(v)`
/// and `2*v < 0` share one surface.
fn place_of(nodes: &[Node], switch: NodeId) -> (Place, bool) {
    let number = |id: NodeId| match &nodes[id] {
        Node::Constant(bits) => Some(f64::from_bits(*bits)),
        Node::Literal(literal) => Some(literal.nearest()),
        _ => None,
    };
    let (mut pair, mut is_reversed) = match nodes[switch] {
        Node::Call(Function::Min | Function::Max, [a, b, _]) => ((a, Some(b)), false),
        Node::Primitive(_, [a, ..]) => {
            return (
                Place {
                    nodes: (a, None),
                    repeats: true,
                },
                false,
            );
        }
        ref other => ((other.arguments()[0], None), false),
    };
    loop {
        let (next, reverses) = match (pair, &nodes[pair.0]) {
            ((a, Some(b)), _) if number(b) == Some(0.0) => ((a, None), false),
            ((a, Some(b)), _) if number(a) == Some(0.0) => ((b, None), true),
            ((a, Some(b)), _) if b < a => ((b, Some(a)), true),
            ((_, None), &Node::Call(Function::Neg, [a, ..])) => ((a, None), true),
            ((_, None), &Node::Primitive(Primitive::Sub, [a, b, _])) => ((a, Some(b)), false),
            ((_, None), &Node::Primitive(Primitive::Mul | Primitive::Div, [a, b, _]))
                if number(b).is_some() =>
            {
                ((a, None), number(b) < Some(0.0))
            }
            ((_, None), &Node::Primitive(Primitive::Mul, [a, b, _])) if number(a).is_some() => {
                ((b, None), number(a) < Some(0.0))
            }
            _ => {
                return (
                    Place {
                        nodes: pair,
                        repeats: false,
                    },
                    is_reversed,
                );
            }
        };
        (pair, is_reversed) = (next, is_reversed != reverses);
    }
}

/// The nodes under a root, a power or a logarithm of the rates. Also those that depend on a jump in the state: while
/// an orbit slides there both branches count, and such a node has no one side.
fn left_alone(formula: &Template, inputs: usize, rates: usize) -> Vec<bool> {
    let nodes = &formula.nodes;
    let of_rates = upstream(nodes, formula.outputs[..rates].iter().copied());
    let is_singular = |&id: &NodeId| {
        of_rates[id]
            && matches!(
                nodes[id],
                Node::Primitive(Primitive::Sqrt, _)
                    | Node::Call(Function::Log | Function::Power | Function::Cbrt, _)
            )
    };
    let under_roots = upstream(nodes, (0..nodes.len()).filter(is_singular));
    let of_state = downstream(
        nodes,
        |_, node| matches!(*node, Node::Input(index) if index + 1 < inputs),
    );
    let after_jumps = downstream(nodes, |id, node| {
        of_state[id] && matches!(node, Node::Call(Function::Sign | Function::Step, _))
    });
    (0..nodes.len())
        .map(|id| {
            under_roots[id]
                || nodes[id]
                    .arguments()
                    .iter()
                    .any(|&argument| after_jumps[argument])
        })
        .collect()
}

/// For each node, whether it is one of these or an argument of one, however far down.
fn upstream(nodes: &[Node], ends: impl Iterator<Item = NodeId>) -> Vec<bool> {
    let mut marks = vec![false; nodes.len()];
    ends.for_each(|id| marks[id] = true);
    for (id, node) in nodes.iter().enumerate().rev() {
        if marks[id] {
            node.arguments()
                .iter()
                .for_each(|&argument| marks[argument] = true);
        }
    }
    marks
}

/// For each node, whether it is a source or depends on one.
fn downstream(nodes: &[Node], is_a_source: impl Fn(NodeId, &Node) -> bool) -> Vec<bool> {
    let mut marks: Vec<bool> = Vec::with_capacity(nodes.len());
    for (id, node) in nodes.iter().enumerate() {
        marks.push(
            is_a_source(id, node) || node.arguments().iter().any(|&argument| marks[argument]),
        );
    }
    marks
}
