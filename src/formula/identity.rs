//! Proves that an expression is identically zero, by expanding it in exact rational arithmetic.
//!
//! Whatever is not a polynomial operation is an opaque factor, so sin² + cos² − 1 is not recognised.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::{Expr, Function, Node, NodeId, Primitive};

/// The most products of terms in one expansion, and the most bits in a coefficient.
const MAX_PRODUCTS: usize = 200_000;
const MAX_BITS: u64 = 20_000;

/// Each factor's number, with its power.
type Monomial = BTreeMap<usize, i32>;
type Polynomial = BTreeMap<Monomial, BigRational>;

impl Expr<'_> {
    /// Whether it is proved to be zero wherever it is defined.
    pub fn is_identically_zero(self) -> bool {
        let mut expansion = Expansion::default();
        let expanded = self
            .graph
            .reachable([self])
            .into_iter()
            .try_for_each(|id| expansion.expand(id, self.graph.node(id)));
        expanded.is_some() && expansion.nodes[&self.id].is_empty()
    }
}

#[derive(Default)]
struct Expansion {
    nodes: FxHashMap<NodeId, Polynomial>,
    /// Opaque factors, by their operation and their expanded arguments.
    factors: BTreeMap<(String, Vec<Polynomial>), usize>,
    products: usize,
}

impl Expansion {
    fn expand(&mut self, id: NodeId, node: Node) -> Option<()> {
        let arguments: Vec<_> =
            node.arguments().iter().map(|argument| self.nodes[argument].clone()).collect();
        let negated = |a: &Polynomial| {
            a.iter().map(|(monomial, coefficient)| (monomial.clone(), -coefficient)).collect::<Vec<_>>()
        };
        let polynomial = match (node, &arguments[..]) {
            (Node::Constant(bits), _) => {
                sum([(Monomial::new(), BigRational::from_float(f64::from_bits(bits))?)])
            }
            (Node::Literal(text), _) => exact_decimal(&text).map_or_else(
                || self.factor(text.to_string(), Vec::new()),
                |value| sum([(Monomial::new(), value)]),
            ),
            (Node::Input(index), _) => self.factor(format!("input {index}"), Vec::new()),
            (Node::Call(Function::Neg, _), [a]) => sum(negated(a)),
            (Node::Primitive(Primitive::Add, _), [a, b]) => sum(a.clone().into_iter().chain(b.clone())),
            (Node::Primitive(Primitive::Sub, _), [a, b]) => sum(a.clone().into_iter().chain(negated(b))),
            (Node::Primitive(Primitive::Mul, _), [a, b]) => self.product(a, b)?,
            (Node::Primitive(Primitive::Div, _), [a, b]) => {
                let reciprocal = self.reciprocal(b);
                self.product(a, &reciprocal)?
            }
            (Node::Primitive(primitive, _), _) => self.factor(format!("{primitive:?}"), arguments),
            (Node::Call(function, _), _) => self.factor(format!("{function:?}"), arguments),
        };
        self.nodes.insert(id, polynomial);
        Some(())
    }

    fn factor(&mut self, operation: String, arguments: Vec<Polynomial>) -> Polynomial {
        let next = self.factors.len();
        sum([(
            Monomial::from([(*self.factors.entry((operation, arguments)).or_insert(next), 1)]),
            BigRational::one(),
        )])
    }

    fn reciprocal(&mut self, divisor: &Polynomial) -> Polynomial {
        match divisor.first_key_value().filter(|_| divisor.len() == 1) {
            Some((monomial, coefficient)) => sum([(
                monomial.iter().map(|(&factor, &power)| (factor, -power)).collect(),
                coefficient.recip(),
            )]),
            None => self.factor("reciprocal".to_owned(), vec![divisor.clone()]),
        }
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.products += a.len() * b.len();
        let is_huge = |(monomial, value): (&Monomial, &BigRational)| {
            value.numer().bits() + value.denom().bits() > MAX_BITS
                || monomial.values().any(|power| power.abs() > 1 << 20)
        };
        if self.products > MAX_PRODUCTS || a.iter().chain(b).any(is_huge) {
            return None;
        }
        Some(sum(a.iter().flat_map(|(first, x)| {
            b.iter().map(move |(second, y)| {
                let mut monomial = first.clone();
                second.iter().for_each(|(&factor, power)| *monomial.entry(factor).or_default() += power);
                monomial.retain(|_, power| *power != 0);
                (monomial, x * y)
            })
        })))
    }
}

fn sum(terms: impl IntoIterator<Item = (Monomial, BigRational)>) -> Polynomial {
    let mut total = Polynomial::new();
    terms.into_iter().for_each(|(monomial, coefficient)| {
        *total.entry(monomial).or_insert_with(BigRational::zero) += coefficient
    });
    total.retain(|_, coefficient| !coefficient.is_zero());
    total
}

/// `None` for `pi` and `e`, and for a decimal too long to be worth it.
pub fn exact_decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let exponent =
        exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() < 400 && text.len() < 400)?;
    Some(
        mantissa.replace('.', "").parse::<BigRational>().ok()?
            * BigRational::from_integer(10.into()).pow(exponent - places as i32),
    )
}
