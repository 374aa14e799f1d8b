//! Encloses a long smooth formula quickly, in midpoints and radii (Rump 1999).
//!
//! Sums and products, which are nearly all of a Taylor series, then need no branch and no exact
//! error. For narrow arguments the results are about as tight as those of intervals.

use crate::formula::{Function, Node, Primitive, Regularity, Template, enclose_operation};
use crate::interval::Interval;

/// A midpoint is rounded by at most this share of itself, or by underflow.
const ROUNDING: f64 = f64::EPSILON / 2.0;
/// A radius is worked out with at most 8 roundings, and is raised by 16 to cover them.
const OUTWARD: f64 = 1.0 + 16.0 * ROUNDING;
/// It is far above any underflow, and keeps radii out of the slow subnormal doubles.
const LEAST_RADIUS: f64 = 1e-250;

#[derive(Clone, Copy)]
struct Ball {
    centre: f64,
    radius: f64,
}

impl Ball {
    /// From a rounded centre, and the radius before that rounding.
    #[inline(always)]
    fn rounded(centre: f64, radius: f64) -> Self {
        Self {
            centre,
            radius: (radius + (ROUNDING * centre.abs() + LEAST_RADIUS)) * OUTWARD,
        }
    }

    fn around(interval: Interval) -> Self {
        let centre = interval.midpoint();
        Self {
            centre,
            radius: (interval - centre).magnitude(),
        }
    }

    fn interval(self) -> Interval {
        Interval::symmetric(self.radius) + self.centre
    }
}

#[derive(Clone, Copy)]
enum Step {
    /// The first plus the second times a sign.
    Sum(u32, u32, f32),
    Product(u32, u32),
    /// The first times the second, plus the third.
    ProductAndSum(u32, u32, u32),
    /// The index of a node that is enclosed as an interval.
    Other(u32),
}

pub(super) struct BallFormula {
    /// Each with the node that it sets.
    steps: Vec<(u32, Step)>,
    formula: Template,
    /// The balls of the constants, in their places.
    constants: Vec<Ball>,
}

impl BallFormula {
    pub fn new(formula: Template) -> Self {
        let nodes = &formula.nodes;
        let mut uses = vec![0; nodes.len()];
        nodes
            .iter()
            .flat_map(Node::arguments)
            .chain(&formula.outputs)
            .for_each(|&id| uses[id] += 1);
        let factors = |id: usize| match nodes[id] {
            Node::Primitive(Primitive::Mul, [a, b, _]) if uses[id] == 1 && a != b => {
                Some((a as u32, b as u32))
            }
            _ => None,
        };
        let (mut steps, mut is_absorbed) = (Vec::new(), vec![false; nodes.len()]);
        let mut constants = vec![Ball::around(Interval::ZERO); nodes.len()];
        for (id, node) in nodes.iter().enumerate().rev() {
            let step = match *node {
                Node::Constant(bits) => {
                    constants[id] = Ball::around(f64::from_bits(bits).into());
                    continue;
                }
                Node::Literal(ref literal) => {
                    constants[id] = Ball::around(literal.enclosure());
                    continue;
                }
                _ if is_absorbed[id] => continue,
                Node::Primitive(Primitive::Add, [a, b, _]) => match factors(b) {
                    Some((p, q)) => {
                        is_absorbed[b] = true;
                        Step::ProductAndSum(p, q, a as u32)
                    }
                    None => Step::Sum(a as u32, b as u32, 1.0),
                },
                Node::Primitive(Primitive::Sub, [a, b, _]) => Step::Sum(a as u32, b as u32, -1.0),
                Node::Primitive(Primitive::Mul, [a, b, _]) if a != b => {
                    Step::Product(a as u32, b as u32)
                }
                _ => Step::Other(id as u32),
            };
            steps.push((id as u32, step));
        }
        steps.reverse();
        Self {
            steps,
            formula,
            constants,
        }
    }

    pub fn size(&self) -> usize {
        self.formula.nodes.len()
    }

    /// `None` unless the formula is proved to be finite and smooth over the box.
    pub fn enclose(&self, inputs: &[Interval]) -> Option<Vec<Interval>> {
        let (nodes, mut balls) = (&self.formula.nodes, self.constants.clone());
        let product = |a: Ball, b: Ball| {
            Ball::rounded(
                a.centre * b.centre,
                a.centre.abs() * b.radius + a.radius * (b.centre.abs() + b.radius),
            )
        };
        let sum = |a: Ball, b: Ball, sign: f64| {
            Ball::rounded(a.centre + sign * b.centre, a.radius + b.radius)
        };
        // An input keeps its own ends.
        let interval = |balls: &[Ball], id: usize| match nodes[id] {
            Node::Input(index) => Some(inputs[index]),
            _ => Some(balls[id].interval())
                .filter(|_| balls[id].centre.is_finite() && balls[id].radius.is_finite()),
        };
        for &(id, step) in &self.steps {
            let ball = |id: u32| balls[id as usize];
            balls[id as usize] = match step {
                Step::ProductAndSum(a, b, c) => sum(ball(c), product(ball(a), ball(b)), 1.0),
                Step::Product(a, b) => product(ball(a), ball(b)),
                Step::Sum(a, b, sign) => sum(ball(a), ball(b), sign.into()),
                Step::Other(id) => match nodes[id as usize] {
                    Node::Input(index) => Ball::around(inputs[index]),
                    Node::Call(Function::Neg, [a, ..]) => Ball {
                        centre: -balls[a].centre,
                        ..balls[a]
                    },
                    ref node @ (Node::Primitive(_, [a, b, c]) | Node::Call(_, [a, b, c])) => {
                        let (value, regularity) = enclose_operation(
                            node,
                            [
                                interval(&balls, a)?,
                                interval(&balls, b)?,
                                interval(&balls, c)?,
                            ],
                        )?;
                        (value.is_finite()
                            && (regularity == Regularity::Smooth
                                || self.needs_no_smoothness(node, id as usize, regularity)))
                        .then(|| Ball::around(value))?
                    }
                    _ => unreachable!("a constant is no step"),
                },
            };
        }
        self.formula
            .outputs
            .iter()
            .map(|&id| interval(&balls, id).filter(|value| value.is_finite()))
            .collect()
    }

    /// A constant, such as the root of a parameter that is zero, need only be defined.
    #[cold]
    fn needs_no_smoothness(&self, node: &Node, id: usize, regularity: Regularity) -> bool {
        let may_be_undefined =
            matches!(node, Node::Primitive(Primitive::Sqrt, _)) && regularity == Regularity::Broken;
        !may_be_undefined && !self.formula.varying(id + 1)[id]
    }
}
