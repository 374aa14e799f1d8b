//! The values of a formula wherever it is defined in a box, across poles, jumps and overflow.

use crate::formula::{Function, Node, Primitive, Template, enclose_function};
use crate::interval::Interval;
use crate::supervision::must_stop;

const MOST_PIECES: usize = 3;
/// A box that more cuts and jumps cross is not taken apart at the rest.
const MOST_BRANCHES: usize = 8;
/// Beyond this pole of Γ, its neighbourhood is narrower than doubles resolve.
const LEFTMOST_POLE: f64 = -30.0;

/// A union of a few intervals, which may be unbounded or none.
#[derive(Clone, Copy, Debug)]
pub struct Pieces {
    count: usize,
    pieces: [Interval; MOST_PIECES],
}

impl FromIterator<Interval> for Pieces {
    fn from_iter<I: IntoIterator<Item = Interval>>(intervals: I) -> Self {
        let mut union = Self {
            count: 0,
            pieces: [Interval::ZERO; MOST_PIECES],
        };
        for interval in intervals {
            match union
                .iter()
                .position(|piece| piece.overlaps(interval))
                .or((union.count == MOST_PIECES).then_some(0))
            {
                Some(k) => union.pieces[k] = union.pieces[k].hull(interval),
                None => (union.pieces[union.count], union.count) = (interval, union.count + 1),
            }
        }
        union
    }
}

impl Pieces {
    pub fn iter(self) -> impl Iterator<Item = Interval> {
        self.pieces.into_iter().take(self.count)
    }

    pub fn hull(self) -> Option<Interval> {
        self.iter().reduce(Interval::hull)
    }

    pub fn misses_zero(self) -> bool {
        !self.iter().any(|piece| piece.contains(0.0))
    }

    /// Every q with a = q·b for some a and b within these; of those, b = 0 counts only beside a =
    /// 0.
    pub fn quotient(a: Interval, b: Interval) -> Self {
        if !b.contains(0.0) || a.contains(0.0) {
            return Self::from_iter([a / b]);
        }
        let least = if a.lo > 0.0 { a.lo } else { a.hi };
        let ray = |end: f64| {
            let start = if end.is_finite() {
                Interval::from(least) / end
            } else {
                Interval::ZERO
            };
            if (least > 0.0) == (end > 0.0) {
                Interval::new(start.lo, f64::INFINITY)
            } else {
                Interval::new(f64::NEG_INFINITY, start.hi)
            }
        };
        [b.lo, b.hi]
            .into_iter()
            .filter(|&end| end != 0.0)
            .map(ray)
            .collect()
    }
}

/// `None` if the formula is defined nowhere in the box.
pub fn ranges(formula: &Template, inputs: &[Interval]) -> Option<Vec<Pieces>> {
    let values = in_branches(formula, inputs, 1).pop()?;
    Some(formula.outputs.iter().map(|&id| values[id]).collect())
}

/// The values of every node, once for each side of the branch cuts and jumps that cross the box. Taken
/// together, √z above its cut would meet 1/√z below it. A side on which the formula is nowhere defined is
/// left out.
pub(super) fn ranges_by_branch(formula: &Template, inputs: &[Interval]) -> Vec<Vec<Pieces>> {
    in_branches(formula, inputs, MOST_BRANCHES)
}

/// Why a box holds no zero.
pub enum NoZero {
    NowhereDefined,
    OutOfRange,
}

/// `None` if the formula may have a zero in the box.
pub fn excludes_zero(formula: &Template, inputs: &[Interval]) -> Option<NoZero> {
    let branches = ranges_by_branch(formula, inputs);
    let misses_zero =
        |values: &Vec<Pieces>| formula.outputs.iter().any(|&id| values[id].misses_zero());
    if branches.is_empty() {
        Some(NoZero::NowhereDefined)
    } else {
        branches
            .iter()
            .all(misses_zero)
            .then_some(NoZero::OutOfRange)
    }
}

fn in_branches(formula: &Template, inputs: &[Interval], most: usize) -> Vec<Vec<Pieces>> {
    let (mut begun, mut finished, mut count) =
        (vec![Vec::with_capacity(formula.nodes.len())], Vec::new(), 1);
    'branches: while let Some(mut values) = begun.pop() {
        for node in &formula.nodes[values.len()..] {
            let mut value = range_of(node, &values, inputs);
            let jumps = matches!(
                node,
                Node::Call(Function::Atan2 | Function::Sign | Function::Step, _)
                    | Node::Primitive(Primitive::Floor, _)
            );
            if value.count == 0 {
                continue 'branches;
            } else if jumps && count + value.count - 1 <= most {
                count += value.count - 1;
                let with_side = |side| [&values[..], &[Pieces::from_iter([side])]].concat();
                begun.extend(value.iter().skip(1).map(with_side));
                value.count = 1;
            }
            values.push(value);
        }
        finished.push(values);
    }
    finished
}

/// `values` are those of the nodes before it.
fn range_of(node: &Node, values: &[Pieces], inputs: &[Interval]) -> Pieces {
    match *node {
        Node::Input(index) => Pieces::from_iter([inputs[index]]),
        Node::Constant(bits) => Pieces::from_iter([f64::from_bits(bits).into()]),
        Node::Literal(ref literal) => Pieces::from_iter([literal.enclosure()]),
        Node::Primitive(Primitive::Mul, [a, b, _]) if a == b => {
            values[a].iter().map(Interval::square).collect()
        }
        Node::Call(Function::If, [truth, then, otherwise]) => {
            let may_be = |value: f64| values[truth].iter().any(|piece| piece.contains(value));
            let branches = [(1.0, then), (0.0, otherwise)]
                .into_iter()
                .filter(|&(truth, _)| may_be(truth));
            branches
                .flat_map(|(_, branch)| values[branch].iter())
                .collect()
        }
        Node::Primitive(_, [a, b, _]) | Node::Call(_, [a, b, _]) => {
            let pairs = values[a]
                .iter()
                .flat_map(|first| values[b].iter().map(move |second| (first, second)));
            pairs
                .flat_map(|(first, second)| apply(node, first, second).iter())
                .collect()
        }
    }
}

fn log_where_defined(a: Interval) -> Interval {
    let at = |x: f64| Interval::from(x.clamp(f64::from_bits(1), f64::MAX)).log();
    let lo = if a.lo > 0.0 {
        at(a.lo).lo
    } else {
        f64::NEG_INFINITY
    };
    Interval::new(lo, if a.hi.is_finite() { at(a.hi).hi } else { a.hi })
}

pub(super) fn apply(node: &Node, a: Interval, b: Interval) -> Pieces {
    let value = match *node {
        Node::Primitive(Primitive::Add, _) => a + b,
        Node::Primitive(Primitive::Sub, _) => a - b,
        Node::Primitive(Primitive::Mul, _) => a * b,
        // Floating point takes 1/(1/0) for 0, and a search must not rule out what a render may
        // find.
        Node::Primitive(Primitive::Div, _) if b == Interval::ZERO => Interval::ENTIRE,
        Node::Primitive(Primitive::Div, _) => return Pieces::quotient(a, b),
        Node::Primitive(Primitive::Sqrt, _) | Node::Call(Function::Log, _) if a.hi < 0.0 => {
            return Pieces::from_iter([]);
        }
        Node::Primitive(Primitive::Sqrt, _) => a.sqrt(),
        Node::Primitive(Primitive::Floor, _) => {
            let (first, last) = (a.lo.floor(), a.hi.floor());
            let are_neighbours = a.magnitude() < 1e15 && last - first <= 1.0;
            return Pieces::from_iter(if are_neighbours {
                [first.into(), last.into()]
            } else {
                [Interval::new(first, last); 2]
            });
        }
        Node::Call(Function::Sign, _) => {
            let signs = [
                (a.lo < 0.0, -1.0),
                (a.contains(0.0), 0.0),
                (a.hi > 0.0, 1.0),
            ];
            return signs
                .into_iter()
                .filter(|&(occurs, _)| occurs)
                .map(|(_, sign)| sign.into())
                .collect();
        }
        Node::Call(Function::Step, _) => {
            let truths = [(a.lo <= 0.0, 0.0), (a.hi > 0.0, 1.0)]
                .into_iter()
                .filter(|&(occurs, _)| occurs);
            return truths.map(|(_, truth)| truth.into()).collect();
        }
        Node::Call(Function::BesselY(_), _) if a.hi < 0.0 => return Pieces::from_iter([]),
        Node::Call(Function::BesselY(order), _) if a.hi > 0.0 && !must_stop() => a.bessel_y(order),
        Node::Call(Function::Gamma, _)
            if a.holds_a_pole_of_gamma() && a.lo > LEFTMOST_POLE && a.lo < a.hi =>
        {
            // Γ(x) = Γ(x + m)/(x·(x + 1)·…), where only the divisor passes through zero.
            let steps = (1.0 - a.lo).ceil();
            let divisor =
                (0..steps as u32).fold(Interval::ONE, |product, k| product * (a + f64::from(k)));
            return Pieces::quotient((a + steps).gamma(), divisor);
        }
        Node::Call(Function::Log, _) => log_where_defined(a),
        Node::Call(Function::Power, _) => {
            let size = |base: Interval| (b * log_where_defined(base)).exp();
            let of_negative = (a.lo < 0.0 && b.holds_an_integer()).then(|| [size(-a), -size(-a)]);
            return (a.hi >= 0.0)
                .then(|| size(a))
                .into_iter()
                .chain(of_negative.into_iter().flatten())
                .collect();
        }
        Node::Call(Function::Sin | Function::Cos, _) if !a.is_finite() => Interval::symmetric(1.0),
        Node::Call(Function::Atan2, _) if !(a.is_finite() && b.is_finite()) => {
            Interval::symmetric(std::f64::consts::PI.next_up())
        }
        // On the cut the angle is π, and just below it nearly −π.
        Node::Call(Function::Atan2, _) if a.lo < 0.0 && a.hi >= 0.0 && b.hi < 0.0 => {
            let angles = |height: f64| Interval::new(0.0, height).atan2(b);
            return Pieces::from_iter([angles(a.hi), -angles(-a.lo)]);
        }
        Node::Call(function, _) => enclose_function(function, a, b).0,
        _ => unreachable!("formulas never contain {node:?}"),
    };
    Pieces::from_iter([value])
}
