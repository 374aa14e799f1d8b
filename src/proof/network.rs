//! A system of equations as a network of simple relations, for contracting boxes.
//!
//! The formula's own graph would do, but this one gives tighter bounds for less work: sums are
//! flattened and their like terms collected, constant factors are taken out of products, and x·x·x
//! is one power.

use rustc_hash::FxHashMap;

use super::pieces::apply;
use crate::formula::{Function, Node, Primitive, Template, choose};
use crate::interval::Interval;

/// A higher power is left as a product.
const HIGHEST_POWER: u32 = 1 << 16;

/// A quantity of the network, in terms of earlier ones.
#[derive(Clone)]
pub(super) enum Term {
    Variable,
    /// A constant, plus multiples of quantities.
    Sum(Interval, Vec<(Interval, usize)>),
    Product(usize, usize),
    Power(usize, u32),
    /// Any other operation. The node's arguments are quantities.
    Other(Node),
}

impl Term {
    pub(super) fn arguments(&self) -> Vec<usize> {
        match self {
            Self::Variable => Vec::new(),
            Self::Sum(_, terms) => terms.iter().map(|&(_, id)| id).collect(),
            Self::Product(a, b) => vec![*a, *b],
            Self::Power(base, _) => vec![*base],
            Self::Other(node) => node.arguments().to_vec(),
        }
    }
}

pub struct Network {
    /// The variables come first.
    pub(super) terms: Vec<Term>,
    pub(super) variables: usize,
    /// For each quantity, those that it is an argument of.
    pub(super) users: Vec<Vec<usize>>,
    /// The quantities that must be zero.
    pub(super) equations: Vec<usize>,
}

impl Network {
    pub fn new(formula: &Template, variables: usize) -> Self {
        let mut uses = vec![0; formula.nodes.len()];
        formula.outputs.iter().for_each(|&id| uses[id] += 1);
        for (id, node) in formula.nodes.iter().enumerate().rev() {
            if uses[id] > 0 {
                node.arguments()
                    .iter()
                    .for_each(|&argument| uses[argument] += 1);
            }
        }
        let mut builder = Builder {
            terms: vec![Term::Variable; variables],
            known: FxHashMap::default(),
            forms: Vec::new(),
            uses,
        };
        for (id, node) in formula.nodes.iter().enumerate() {
            let form = if builder.uses[id] > 0 {
                builder.form_of(node)
            } else {
                Form::constant(Interval::ZERO)
            };
            // A sum that is used twice is a quantity of its own, so that what one use learns of it
            // reaches the other.
            let is_shared =
                builder.uses[id] > 1 && !form.terms.is_empty() && form.multiple().is_none();
            let form = if is_shared {
                Form::of(builder.quantity(form))
            } else {
                form
            };
            builder.forms.push(form);
        }
        let equation = |&id: &usize| {
            let form = builder.take(id);
            builder.quantity(form)
        };
        let equations = formula.outputs.iter().map(equation).collect();
        let mut users = vec![Vec::new(); builder.terms.len()];
        for (id, term) in builder.terms.iter().enumerate() {
            term.arguments()
                .into_iter()
                .for_each(|argument| users[argument].push(id));
        }
        Self {
            terms: builder.terms,
            variables,
            users,
            equations,
        }
    }
}

/// The values of an operation wherever it is defined, given those of its arguments.
pub(super) fn image(node: &Node, value_of: impl Fn(usize) -> Interval) -> Option<Interval> {
    match *node {
        Node::Call(Function::If, [a, b, c]) => Some(choose(value_of(a), value_of(b), value_of(c))),
        Node::Primitive(_, [a, b, _]) | Node::Call(_, [a, b, _]) => {
            apply(node, value_of(a), value_of(b)).hull()
        }
        _ => unreachable!("a leaf is no operation"),
    }
}

/// A constant plus multiples of quantities, some of which may repeat.
#[derive(Clone)]
struct Form {
    constant: Interval,
    terms: Vec<(Interval, usize)>,
}

impl Form {
    fn constant(constant: Interval) -> Self {
        Self {
            constant,
            terms: Vec::new(),
        }
    }

    fn of(quantity: usize) -> Self {
        Self {
            constant: Interval::ZERO,
            terms: vec![(Interval::ONE, quantity)],
        }
    }

    /// Its factor and its quantity, if it is no more than that.
    fn multiple(&self) -> Option<(Interval, usize)> {
        (self.constant == Interval::ZERO && self.terms.len() == 1).then(|| self.terms[0])
    }

    fn times(mut self, factor: Interval) -> Self {
        self.constant = self.constant * factor;
        self.terms
            .iter_mut()
            .for_each(|(own, _)| *own = *own * factor);
        self
    }

    fn plus(mut self, other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            return other.plus(self);
        }
        self.constant = self.constant + other.constant;
        self.terms.extend(other.terms);
        self
    }
}

struct Builder {
    terms: Vec<Term>,
    /// The quantities other than sums, each once. Two sums with the same intervals for their factors
    /// may still differ.
    known: FxHashMap<(Node, u32), usize>,
    /// For each node of the formula: its form, and how often it is used.
    forms: Vec<Form>,
    uses: Vec<usize>,
}

impl Builder {
    fn take(&mut self, id: usize) -> Form {
        match self.uses[id] {
            1 => std::mem::replace(&mut self.forms[id], Form::constant(Interval::ENTIRE)),
            _ => self.forms[id].clone(),
        }
    }

    fn form_of(&mut self, node: &Node) -> Form {
        let mut arguments: Vec<_> = node.arguments().iter().map(|&id| self.take(id)).collect();
        let is_constant = |form: &Form| form.terms.is_empty();
        match *node {
            Node::Input(index) => return Form::of(index),
            Node::Constant(bits) => return Form::constant(f64::from_bits(bits).into()),
            Node::Literal(ref literal) => return Form::constant(literal.enclosure()),
            _ if arguments.iter().all(is_constant) => {
                let value = image(&with_arguments(node, &[0, 1, 2]), |k| arguments[k].constant);
                return Form::constant(value.unwrap_or(Interval::ENTIRE));
            }
            Node::Call(Function::Neg, _) => return arguments.remove(0).times(-Interval::ONE),
            Node::Primitive(
                primitive @ (Primitive::Add | Primitive::Sub | Primitive::Mul | Primitive::Div),
                _,
            ) => {
                let (b, a) = (arguments.remove(1), arguments.remove(0));
                match primitive {
                    Primitive::Add => return a.plus(b),
                    Primitive::Sub => return a.plus(b.times(-Interval::ONE)),
                    Primitive::Mul if is_constant(&a) => return b.times(a.constant),
                    Primitive::Mul if is_constant(&b) => return a.times(b.constant),
                    Primitive::Mul => return self.product(a, b),
                    _ if is_constant(&b) && !b.constant.contains(0.0) => {
                        return a.times(Interval::ONE / b.constant);
                    }
                    _ => arguments = vec![a, b],
                }
            }
            _ => {}
        }
        let quantities: Vec<_> = arguments
            .into_iter()
            .map(|form| self.quantity(form))
            .collect();
        let node = with_arguments(node, &quantities);
        Form::of(self.once((node.clone(), 0), Term::Other(node)))
    }

    fn product(&mut self, a: Form, b: Form) -> Form {
        let [(p, a), (q, b)] = [a, b].map(|form| {
            form.multiple()
                .unwrap_or_else(|| (Interval::ONE, self.quantity(form)))
        });
        let as_power = |id: usize| {
            if let Term::Power(base, power) = self.terms[id] {
                (base, power)
            } else {
                (id, 1)
            }
        };
        let key = |a: usize, b: usize, power| {
            (
                Node::Primitive(Primitive::Mul, [a.min(b), a.max(b), 0]),
                power,
            )
        };
        let product = match (as_power(a), as_power(b)) {
            ((base, j), (other, k)) if base == other && j + k <= HIGHEST_POWER => {
                self.once(key(base, base, j + k), Term::Power(base, j + k))
            }
            _ => self.once(key(a, b, 0), Term::Product(a, b)),
        };
        Form::of(product).times(p * q)
    }

    fn once(&mut self, key: (Node, u32), term: Term) -> usize {
        *self.known.entry(key).or_insert_with(|| {
            self.terms.push(term);
            self.terms.len() - 1
        })
    }

    fn quantity(&mut self, mut form: Form) -> usize {
        form.terms.sort_by_key(|&(_, id)| id);
        let collected = |like: &[(Interval, usize)]| {
            (
                like.iter()
                    .fold(Interval::ZERO, |sum, &(factor, _)| sum + factor),
                like[0].1,
            )
        };
        form.terms = form
            .terms
            .chunk_by(|a, b| a.1 == b.1)
            .map(collected)
            .filter(|&(factor, _)| factor != Interval::ZERO)
            .collect();
        match form.multiple() {
            Some((Interval::ONE, id)) => id,
            _ => {
                self.terms.push(Term::Sum(form.constant, form.terms));
                self.terms.len() - 1
            }
        }
    }
}

fn with_arguments(node: &Node, arguments: &[usize]) -> Node {
    let arguments = [0, 1, 2].map(|k| arguments[if k < node.arguments().len() { k } else { 0 }]);
    match *node {
        Node::Primitive(primitive, _) => Node::Primitive(primitive, arguments),
        Node::Call(function, _) => Node::Call(function, arguments),
        _ => unreachable!("a leaf has no arguments"),
    }
}
