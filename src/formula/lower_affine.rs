//! From exact mathematics to primitives that enclose it in affine forms.

use super::affine::Affine;
use super::enclose::{Regularity, enclose_operation};
use super::graph::Mask;
use super::node::{Node, NodeId};
use super::operation::{Function, Primitive};
use super::template::Template;
use crate::interval::Interval;

pub struct AffineValues<'g> {
    pub values: Vec<Affine<'g>>,
    /// Where the formula is proved to have a value at every point. Elsewhere the forms mean nothing.
    pub is_defined: Mask<'g>,
    /// Where it is also proved to have no kink and no jump.
    pub is_smooth: Mask<'g>,
}

impl Template {
    /// Whether each function that it applies to a variable has an affine form.
    pub fn has_affine_form(&self) -> bool {
        let varies = self.varying(self.nodes.len());
        let is_special =
            |node: &Node| matches!(node, Node::Call(function, _) if function.is_special());
        !(self.nodes.iter().zip(varies)).any(|(node, varies)| varies && is_special(node))
    }

    /// Like any proof it reads every node, and so sees the pole in `0*(1/x)`.
    pub fn apply_affine<'g>(&self, inputs: &[Affine<'g>]) -> AffineValues<'g> {
        let everywhere = inputs[0].centre.graph.truth(true);
        let mut lowering = Lowering {
            like: inputs[0],
            is_defined: everywhere,
            is_smooth: everywhere,
        };
        let (mut forms, mut constants, mut is_nonnegative) = (Vec::new(), Vec::new(), Vec::new());
        for node in &self.nodes {
            let constant = constant_value(node, &constants);
            forms.push(match (node, constant) {
                (_, Some(value)) => lowering.constant(value),
                (&Node::Input(index), _) => inputs[index],
                _ => lowering.operation(node, &forms, &is_nonnegative),
            });
            is_nonnegative.push(constant.map_or_else(
                || is_never_negative(node, &is_nonnegative),
                |value| value.lo >= 0.0,
            ));
            constants.push(constant);
        }
        AffineValues {
            values: self.outputs.iter().map(|&id| forms[id]).collect(),
            is_defined: lowering.is_defined,
            is_smooth: lowering.is_defined & lowering.is_smooth,
        }
    }
}

/// `None` unless the node is a constant. One that may be undefined gets the whole line.
fn constant_value(node: &Node, constants: &[Option<Interval>]) -> Option<Interval> {
    let [a, b, c] = match node {
        Node::Input(_) => return None,
        Node::Constant(bits) => return Some(f64::from_bits(*bits).into()),
        Node::Literal(literal) => return Some(literal.enclosure()),
        Node::Primitive(_, ids) | Node::Call(_, ids) => ids.map(|id| constants[id]),
    };
    let (arguments, is_a_root) = (
        [a?, b?, c?],
        matches!(node, Node::Primitive(Primitive::Sqrt, _)),
    );
    let value = Some(arguments)
        .filter(|arguments| arguments.iter().all(|argument| argument.is_finite()))
        .and_then(|arguments| enclose_operation(node, arguments))
        .filter(|&(_, regularity)| !(is_a_root && regularity == Regularity::Broken));
    Some(value.map_or(Interval::ENTIRE, |(value, _)| value))
}

/// By its shape alone, as a sum of squares is. Its root has a value even where its form reaches below 0.
fn is_never_negative(node: &Node, is_nonnegative: &[bool]) -> bool {
    match *node {
        Node::Primitive(Primitive::Mul, [a, b, _]) if a == b => true,
        Node::Primitive(Primitive::Add | Primitive::Mul | Primitive::Div, [a, b, _]) => {
            is_nonnegative[a] && is_nonnegative[b]
        }
        Node::Primitive(Primitive::Sqrt, _) | Node::Call(Function::Abs | Function::Exp, _) => true,
        _ => false,
    }
}

struct Lowering<'g> {
    /// Any form in the unknowns.
    like: Affine<'g>,
    is_defined: Mask<'g>,
    is_smooth: Mask<'g>,
}

impl<'g> Lowering<'g> {
    fn needs(&mut self, condition: Mask<'g>) {
        self.is_defined = self.is_defined & condition;
    }

    fn has_a_kink_unless(&mut self, condition: Mask<'g>) {
        self.is_smooth = self.is_smooth & condition;
    }

    fn undefined(&mut self) -> Affine<'g> {
        self.needs(self.like.centre.graph.truth(false));
        self.like
    }

    fn constant(&mut self, value: Interval) -> Affine<'g> {
        if value.is_finite() {
            self.like.constant(value)
        } else {
            self.undefined()
        }
    }

    fn operation(
        &mut self,
        node: &Node,
        forms: &[Affine<'g>],
        is_nonnegative: &[bool],
    ) -> Affine<'g> {
        let arguments = |ids: [NodeId; 3]| ids.map(|id| forms[id]);
        match *node {
            Node::Primitive(Primitive::Mul, [a, b, _]) if a == b => forms[a].square(),
            Node::Primitive(Primitive::Sqrt, [a, ..]) if is_nonnegative[a] => {
                self.has_a_kink_unless(forms[a].is_positive());
                forms[a].sqrt()
            }
            Node::Primitive(primitive, ids) => self.primitive(primitive, arguments(ids)),
            Node::Call(function, ids) => self.function(function, arguments(ids)),
            _ => unreachable!("a leaf is no operation"),
        }
    }

    fn primitive(&mut self, primitive: Primitive, [a, b, _]: [Affine<'g>; 3]) -> Affine<'g> {
        match primitive {
            Primitive::Add => a + b,
            Primitive::Sub => a - b,
            Primitive::Mul => a * b,
            Primitive::Div
                if a.centre.exact() == Some(1.0) && a.error.is_zero() && a.is_constant() =>
            {
                self.reciprocal(b)
            }
            Primitive::Div => a * self.reciprocal(b),
            Primitive::Sqrt => {
                self.needs(a.is_positive());
                a.sqrt()
            }
            Primitive::Floor => {
                self.has_a_kink_unless(a.high().floor().lt(a.low()));
                a.floor()
            }
            _ => unreachable!("formulas never contain {primitive:?}"),
        }
    }

    fn function(&mut self, function: Function, [a, b, c]: [Affine<'g>; 3]) -> Affine<'g> {
        let number = |value: f64| a.constant(value.into());
        match function {
            Function::Neg => -a,
            Function::Abs => self.abs(a),
            Function::Sign | Function::Step => {
                self.has_a_kink_unless(a.excludes_zero());
                a.step(if function == Function::Sign {
                    -1.0
                } else {
                    0.0
                })
            }
            Function::Min => (a + b - self.abs(a - b)) * number(0.5),
            Function::Max => (a + b + self.abs(a - b)) * number(0.5),
            Function::If => a.choose(b, c),
            Function::Exp => a.exp(),
            Function::Log => self.log(a),
            Function::Sin => a.sin(),
            Function::Cos => a.cos(),
            Function::Sinh => (a.exp() - (-a).exp()) * number(0.5),
            Function::Cosh => (a.exp() + (-a).exp()) * number(0.5),
            Function::Tanh => a.tanh(),
            Function::Sech => a.sech(),
            Function::Atan2 => {
                let (angle, is_valid) = a.atan2(b);
                self.needs(is_valid);
                angle
            }
            Function::Power => (b * self.log(a)).exp(),
            Function::Cbrt => {
                let third = a.constant(Interval::ONE / 3.0);
                (third * self.log(a.times_sign_of(a)))
                    .exp()
                    .times_sign_of(a)
            }
            Function::Asinh => {
                let sum = a.times_sign_of(a) + (a.square() + number(1.0)).sqrt();
                self.log(sum).times_sign_of(a)
            }
            _ => self.undefined(),
        }
    }

    fn reciprocal(&mut self, a: Affine<'g>) -> Affine<'g> {
        self.needs(a.has_a_reciprocal());
        a.reciprocal()
    }

    fn log(&mut self, a: Affine<'g>) -> Affine<'g> {
        self.needs(a.is_positive() & a.has_a_reciprocal());
        a.log()
    }

    fn abs(&mut self, a: Affine<'g>) -> Affine<'g> {
        self.has_a_kink_unless(a.excludes_zero());
        a.abs()
    }
}
