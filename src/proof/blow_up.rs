//! A formula around one of its poles, with the pole divided out.
//!
//! Each point of a box around the pole c, but for c itself, is c + t²·d with 0 < t ≤ 1 and d on the
//! boundary of the box moved to the origin. There an equation is tᵏ·S(t, d), where S stays finite as t falls
//! to 0, and has the equation's zeros. With t² and not t, the root of a complex number has a whole k too.
//!
//! Leading terms may cancel, as in (1 − exp √z)/z. If S and its first m − 1 derivatives by t are identically
//! zero at t = 0, Taylor's theorem gives S(t, d) = tᵐ/m! · S⁽ᵐ⁾(ξ, d) for some ξ between 0 and t. So the
//! equation has no zero wherever S is smooth and that derivative has none.

use super::matrix::Intervals;
use super::pieces::{Pieces, ranges_by_branch};
use crate::formula::{
    Complex, Expr, Function, Node, Primitive, Regularity, Template, Vector, directional_derivative,
    enclose_operation,
};
use crate::interval::Interval;
use crate::supervision::must_stop;

/// The most leading terms that may cancel, and the highest power of t.
const MOST_CANCELLED: usize = 4;
const HIGHEST_ORDER: f64 = 256.0;
/// The most bundles of directions that are tried on one box, and the narrowest, as a share of a face.
const MOST_BUNDLES: usize = 2000;
const NARROWEST_BUNDLE: f64 = 1.0 / 64.0;

/// The inputs of its template are t and then d.
pub(super) struct BlowUp {
    /// For each equation, S⁽ᵐ⁾ and then S.
    factors: Template,
    /// For each equation, whether m > 0.
    has_cancelled: Vec<bool>,
}

/// A node's value at c + t²·d.
#[derive(Clone, Copy)]
enum Scaled<'g> {
    /// t to this whole power, times the expression. With a positive power the node is 0 at c.
    Power(f64, Expr<'g>),
    /// This multiple of log t, plus the expression. A power such as r^1.5 is exp(1.5·log r) in the graph.
    Logarithm(f64, Expr<'g>),
}

use Scaled::{Logarithm, Power};

impl BlowUp {
    /// `slopes` has an entry for each node. For one that is linear in a single variable and exactly zero at
    /// `pole`, it is that variable and the node's derivative by it. `None` unless the formula is proved to be
    /// undefined at `pole`.
    pub fn new<'g>(
        formula: &Template,
        pole: Vector<'g>,
        slopes: &[Option<(usize, Expr<'g>)>],
    ) -> Option<Self> {
        let inputs = Vector::inputs(pole.graph, 0..pole.len() + 1);
        let (t, at_pole) = (inputs.get(0), formula.apply_to_nodes(pole));
        let varies = formula.varying(formula.nodes.len());
        let (mut values, mut is_undefined) = (Vec::<Scaled>::new(), false);
        for (id, node) in formula.nodes.iter().enumerate() {
            let value = match (node, slopes[id]) {
                (_, Some((variable, slope))) => Power(2.0, slope * inputs.get(variable + 1)),
                _ if !varies[id] => Power(0.0, at_pole[id]),
                (&Node::Input(variable), _) => Power(
                    0.0,
                    pole.get(variable) + t.square() * inputs.get(variable + 1),
                ),
                (&Node::Primitive(_, [a, b, _]) | &Node::Call(_, [a, b, _]), _) => {
                    operate(node, values[a], values[b], t)?
                }
                _ => return None,
            };
            is_undefined |= match (node, value) {
                (&Node::Primitive(Primitive::Div, [_, divisor, _]), _) => {
                    matches!(values[divisor], Power(order, _) if order > 0.0)
                }
                (_, Power(order, _)) => order < 0.0,
                _ => false,
            };
            if matches!(value, Power(order, _) if order.fract() != 0.0 || order.abs() > HIGHEST_ORDER)
            {
                return None;
            }
            values.push(value);
        }
        let (mut factors, mut has_cancelled) = (Vec::new(), Vec::new());
        for &id in is_undefined.then_some(&formula.outputs)? {
            let Power(_, factor) = values[id] else {
                return None;
            };
            let leading = leading_derivative(factor, inputs);
            factors.extend([leading, factor]);
            has_cancelled.push(leading != factor);
        }
        Some(Self {
            factors: Template::pruned(factors.into_iter().collect()),
            has_cancelled,
        })
    }

    /// Whether the formula is proved to have no zero within `reach` of the pole, in each variable.
    pub fn has_no_zero_within(&self, reach: &[f64]) -> bool {
        let whole: Intervals = reach.iter().copied().map(Interval::symmetric).collect();
        let faces = (0..reach.len()).flat_map(|axis| {
            [-1.0, 1.0].map(|end| whole.with_side(axis, (end * reach[axis]).into()))
        });
        let mut bundles: Vec<_> = faces.collect();
        for _ in (0..MOST_BUNDLES).take_while(|_| !must_stop()) {
            let Some(bundle) = bundles.pop() else {
                return true;
            };
            if !self.has_no_zero_along(&bundle) {
                let shares = bundle.zip(&whole, |side, whole| side / whole.width());
                if shares.width() <= NARROWEST_BUNDLE {
                    return false;
                }
                bundles.extend(bundle.halves(shares.widest()));
            }
        }
        false
    }

    fn has_no_zero_along(&self, directions: &Intervals) -> bool {
        let inputs = [&[Interval::new(0.0, 1.0)], &directions.entries[..]].concat();
        let misses_zero = |values: &Vec<Pieces>| {
            let leading = self.factors.outputs.iter().step_by(2);
            leading
                .zip(&self.has_cancelled)
                .any(|(&id, has_cancelled)| {
                    values[id].misses_zero() && (!has_cancelled || self.is_smooth_in_t(values))
                })
        };
        let branches = ranges_by_branch(&self.factors, &inputs);
        !branches.is_empty() && branches.iter().all(misses_zero)
    }

    /// `values` are those of each node.
    fn is_smooth_in_t(&self, values: &[Pieces]) -> bool {
        let range = |id: usize| values[id].hull().unwrap_or(Interval::ENTIRE);
        let mut varies: Vec<bool> = Vec::new();
        self.factors.nodes.iter().enumerate().all(|(id, node)| {
            let has_varying_argument = node.arguments().iter().any(|&id| varies[id]);
            varies.push(has_varying_argument || *node == Node::Input(0));
            range(id).is_finite()
                && match *node {
                    Node::Primitive(_, ids) | Node::Call(_, ids) if has_varying_argument => {
                        enclose_operation(node, ids.map(range)).is_some_and(
                            |(value, regularity)| {
                                value.is_finite() && regularity == Regularity::Smooth
                            },
                        )
                    }
                    _ => true,
                }
        })
    }
}

/// `None` where the result has no such form.
fn operate<'g>(node: &Node, a: Scaled<'g>, b: Scaled<'g>, t: Expr<'g>) -> Option<Scaled<'g>> {
    use Primitive::{Add, Div, Mul, Sqrt, Sub};
    let times_t_to = |power: f64, factor: Expr<'g>| Complex::from(t).powi(power as i64).re * factor;
    Some(match (node, a, b) {
        (Node::Call(Function::Neg, _), Logarithm(k, rest), _) => Logarithm(-k, -rest),
        (Node::Primitive(Mul, _), Logarithm(k, rest), Power(0.0, constant))
        | (Node::Primitive(Mul, _), Power(0.0, constant), Logarithm(k, rest)) => {
            let multiple = Interval::from(k) * constant.exact()?;
            Logarithm(
                (multiple.lo == multiple.hi).then_some(multiple.lo)?,
                constant * rest,
            )
        }
        (Node::Call(Function::Exp, _), Logarithm(k, rest), _) => Power(k, rest.exp()),
        (_, Power(k, a), Power(l, b)) => {
            let least = k.min(l);
            let aligned = || (times_t_to(k - least, a), times_t_to(l - least, b));
            match *node {
                Node::Primitive(Mul, _) => Power(k + l, a * b),
                Node::Primitive(sum @ (Add | Sub), _) => {
                    let (a, b) = aligned();
                    Power(least, a.binary(sum, b))
                }
                Node::Call(sign @ (Function::Neg | Function::Abs), _) => Power(k, a.apply(sign)),
                Node::Primitive(Sqrt, _) => Power(0.5 * k, a.sqrt()),
                Node::Primitive(Div, _) if l >= 0.0 => Power(k - l, a / b),
                // Floating point gives 1/(1/0) and exp(−1/0) a value, and a search must not rule out what a
                // render may find.
                _ if least < 0.0 => return None,
                Node::Call(Function::Atan2, _) => {
                    let (a, b) = aligned();
                    Power(0.0, a.atan2(b))
                }
                Node::Call(Function::Log, _) if k > 0.0 => Logarithm(k, a.log()),
                Node::Call(function, _) if function.arity() == 1 => {
                    Power(0.0, times_t_to(k, a).apply(function))
                }
                _ => return None,
            }
        }
        _ => return None,
    })
}

/// The first of `factor` and its derivatives by t that is not proved to be zero at t = 0 for every d.
fn leading_derivative<'g>(factor: Expr<'g>, inputs: Vector<'g>) -> Expr<'g> {
    let (graph, alone) = (factor.graph, |value: Expr<'g>| Vector::from_iter([value]));
    let at_the_pole = |value: Expr<'g>, direction: &dyn Fn(usize) -> Expr<'g>| {
        let point = std::iter::once(graph.constant(0.0)).chain((1..inputs.len()).map(direction));
        Template::pruned(alone(value)).apply(point.collect()).get(0)
    };
    // One direction shows most terms not to cancel, and spares their expansion.
    let cancels = |value: Expr<'g>| {
        let sample = at_the_pole(value, &|axis| graph.constant(1.0 / (axis as f64 + 0.3)));
        sample
            .enclosure()
            .is_some_and(|sample| sample.contains(0.0))
            && at_the_pole(value, &|axis| inputs.get(axis)).is_identically_zero()
    };
    let mut derivative = factor;
    for _ in 0..MOST_CANCELLED {
        if !cancels(derivative) {
            break;
        }
        let (t, one) = (alone(inputs.get(0)), alone(graph.constant(1.0)));
        derivative = directional_derivative(alone(derivative), t, one).get(0);
    }
    derivative
}
