//! Proves that an expression has one value wherever it is defined, by expanding it in exact
//! arithmetic.
//!
//! Whatever is no polynomial operation is an opaque factor. The expansion also knows that √a² = a
//! and sin² = 1 − cos², and how a sine, a cosine and a floor change when their argument is shifted.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::graph::Expr;
use super::node::{Node, NodeId};
use super::operation::{Function, Primitive};
use crate::supervision::must_stop;

/// The most terms that one expansion may handle, and the most bits in a coefficient.
const MAX_TERMS: usize = 400_000;
const MAX_BITS: u64 = 20_000;
const BITS_OF_A_TERM: u64 = 128;
/// The highest power of a square root.
const MOST_HALVES: i32 = 64;

/// Each factor's number, with its power.
type Monomial = BTreeMap<usize, i32>;
type Polynomial = BTreeMap<Monomial, BigRational>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Pi,
    /// An input, or a literal that is no fraction.
    Leaf(NodeId),
    Reciprocal(Polynomial),
    Sqrt(Polynomial),
    Floor(Polynomial),
    Call(Function, Vec<Polynomial>),
}

impl Expr<'_> {
    /// The fraction that it is proved to equal wherever it is defined.
    pub fn exact_value(self) -> Option<BigRational> {
        let mut expansion = Expansion::default();
        for id in self.graph.reachable([self]) {
            let polynomial = expansion.expand(id, self.graph.node(id))?;
            expansion.nodes.insert(id, polynomial);
        }
        as_constant(&expansion.nodes[&self.id])
    }

    pub fn is_identically_zero(self) -> bool {
        self.exact_value().is_some_and(|value| value.is_zero())
    }
}

#[derive(Default)]
struct Expansion {
    nodes: FxHashMap<NodeId, Polynomial>,
    factors: BTreeMap<Factor, usize>,
    /// What the squares of some factors are, in terms of earlier factors.
    squares: FxHashMap<usize, Polynomial>,
    /// The nodes that are k·log(a)/2 for a whole number k, each with a and k.
    halves: FxHashMap<NodeId, (Polynomial, i32)>,
    terms: usize,
}

impl Expansion {
    fn expand(&mut self, id: NodeId, node: Node) -> Option<Polynomial> {
        let arguments: Vec<_> = node
            .arguments()
            .iter()
            .map(|argument| self.nodes[argument].clone())
            .collect();
        self.spend(
            arguments.iter().map(weight).sum(),
            &arguments.iter().collect::<Vec<_>>(),
        )?;
        self.note_logarithm(id, &node, &arguments);
        Some(match (node, &arguments[..]) {
            (Node::Constant(bits), _) => constant(BigRational::from_float(f64::from_bits(bits))?),
            (Node::Literal(literal), _) if literal.is_pi() => self.factor(Factor::Pi),
            (Node::Literal(literal), _) => literal
                .rational()
                .map_or_else(|| self.factor(Factor::Leaf(id)), constant),
            (Node::Input(_), _) => self.factor(Factor::Leaf(id)),
            (Node::Primitive(Primitive::Add, _), [a, b]) => plus(a, b),
            (Node::Primitive(Primitive::Sub, _), [a, b]) => plus(a, &minus(b)),
            (Node::Primitive(Primitive::Mul, _), [a, b]) => self.product(a, b)?,
            (Node::Primitive(Primitive::Div, _), [a, b]) => {
                let reciprocal = self.reciprocal(b);
                self.product(a, &reciprocal)?
            }
            (Node::Primitive(Primitive::Sqrt, _), [a]) => self.sqrt(a),
            (Node::Primitive(Primitive::Floor, _), [a]) => self.floor(a),
            (Node::Primitive(..), _) => return None,
            (Node::Call(Function::Neg, _), [a]) => minus(a),
            (Node::Call(Function::Sin, _), [a]) => self.sine(a, 0)?,
            (Node::Call(Function::Cos, _), [a]) => self.sine(a, 1)?,
            (Node::Call(Function::Exp, [exponent, ..]), _)
                if self.halves.contains_key(&exponent) =>
            {
                let (base, halves) = self.halves[&exponent].clone();
                self.power_of_root(&base, halves)?
            }
            (Node::Call(Function::Sech, _), _) => {
                let cosh = self.call(Function::Cosh, arguments);
                self.reciprocal(&cosh)
            }
            (Node::Call(function, _), _) => self.call(function, arguments),
        })
    }

    /// A power such as a^1.5 is exp(1.5·log a) in the graph.
    fn note_logarithm(&mut self, id: NodeId, node: &Node, arguments: &[Polynomial]) {
        let multiple = |of: NodeId, factor: Option<BigRational>| {
            let (base, halves) = self.halves.get(&of)?;
            let halves = Some(factor? * BigRational::from_integer((*halves).into()))
                .filter(BigRational::is_integer)?;
            Some((
                base.clone(),
                halves
                    .to_i32()
                    .filter(|halves| halves.abs() <= MOST_HALVES)?,
            ))
        };
        let found = match *node {
            Node::Call(Function::Log, _) => Some((arguments[0].clone(), 2)),
            Node::Call(Function::Neg, [a, ..]) => multiple(a, Some(-BigRational::one())),
            Node::Primitive(Primitive::Mul, [a, b, _]) => multiple(a, as_constant(&arguments[1]))
                .or_else(|| multiple(b, as_constant(&arguments[0]))),
            _ => None,
        };
        self.halves.extend(found.map(|found| (id, found)));
    }

    /// It stays a power of one factor, whose reciprocal is then a power too.
    fn power_of_root(&mut self, square: &Polynomial, power: i32) -> Option<Polynomial> {
        let root = self.sqrt(square);
        let root = if power < 0 {
            self.reciprocal(&root)
        } else {
            root
        };
        let (monomial, coefficient) = root.first_key_value()?;
        let powers = monomial
            .iter()
            .filter(|_| power != 0)
            .map(|(&factor, own)| (factor, own * power.abs()));
        Some(sum([(powers.collect(), coefficient.pow(power.abs()))]))
    }

    /// `None` once the expansion has grown too large.
    fn spend(&mut self, terms: usize, on: &[&Polynomial]) -> Option<()> {
        self.terms += terms;
        let is_huge = |(monomial, value): (&Monomial, &BigRational)| {
            value.numer().bits() + value.denom().bits() > MAX_BITS
                || monomial.values().any(|power| power.abs() > 1 << 20)
        };
        (self.terms <= MAX_TERMS && !must_stop() && !on.iter().copied().flatten().any(is_huge))
            .then_some(())
    }

    fn number(&mut self, factor: Factor) -> usize {
        let next = self.factors.len();
        *self.factors.entry(factor).or_insert(next)
    }

    fn factor(&mut self, factor: Factor) -> Polynomial {
        sum([(
            Monomial::from([(self.number(factor), 1)]),
            BigRational::one(),
        )])
    }

    fn call(&mut self, function: Function, arguments: Vec<Polynomial>) -> Polynomial {
        let values: Option<Vec<_>> = arguments.iter().map(as_constant).collect();
        match (function, values.as_deref()) {
            (Function::Exp | Function::Cosh, Some([a])) if a.is_zero() => {
                constant(BigRational::one())
            }
            (Function::Sinh | Function::Tanh, Some([a])) if a.is_zero() => Polynomial::new(),
            (Function::Log, Some([a])) if a.is_one() => Polynomial::new(),
            (Function::Abs, Some([a])) => constant(a.abs()),
            (Function::Sign, Some([a])) => constant(a.signum()),
            (Function::Min, Some([a, b])) => constant(a.min(b).clone()),
            (Function::Max, Some([a, b])) => constant(a.max(b).clone()),
            _ => self.factor(Factor::Call(function, arguments)),
        }
    }

    fn sqrt(&mut self, square: &Polynomial) -> Polynomial {
        let root = as_constant(square)
            .filter(|value| !value.is_negative())
            .and_then(|value| {
                Some(BigRational::new(value.numer().sqrt(), value.denom().sqrt()))
                    .filter(|root| root * root == value)
            });
        root.map(constant).unwrap_or_else(|| {
            let number = self.number(Factor::Sqrt(square.clone()));
            self.squares.insert(number, square.clone());
            self.factor(Factor::Sqrt(square.clone()))
        })
    }

    /// ⌊a + k⌋ = ⌊a⌋ + k for a whole number k.
    fn floor(&mut self, argument: &Polynomial) -> Polynomial {
        let whole = constant(
            argument
                .get(&Monomial::new())
                .map_or_else(BigRational::zero, BigRational::floor),
        );
        if as_constant(argument).is_some() {
            return whole;
        }
        plus(
            &self.factor(Factor::Floor(plus(argument, &minus(&whole)))),
            &whole,
        )
    }

    /// sin(`angle` + `quarter_turns`·π/2), with the whole quarter turns taken out of the angle.
    fn sine(&mut self, angle: &Polynomial, quarter_turns: u8) -> Option<Polynomial> {
        let (pi, two) = (
            Monomial::from([(self.number(Factor::Pi), 1)]),
            BigRational::from_integer(2.into()),
        );
        let quarters = angle
            .get(&pi)
            .map_or_else(BigRational::zero, |half_turns| (half_turns * &two).floor());
        let rest = plus(angle, &sum([(pi, -&quarters / two)]));
        let quadrant = (quarters.to_integer() + quarter_turns)
            .mod_floor(&4.into())
            .to_u8()?;
        let [sin, cos] = if rest.is_empty() {
            [Polynomial::new(), constant(BigRational::one())]
        } else {
            let cos = self.factor(Factor::Call(Function::Cos, vec![rest.clone()]));
            let sin = Factor::Call(Function::Sin, vec![rest]);
            let square = plus(
                &constant(BigRational::one()),
                &minus(&self.product(&cos, &cos)?),
            );
            let number = self.number(sin.clone());
            self.squares.insert(number, square);
            [self.factor(sin), cos]
        };
        let value = if quadrant % 2 == 0 { sin } else { cos };
        Some(if quadrant < 2 { value } else { minus(&value) })
    }

    fn reciprocal(&mut self, divisor: &Polynomial) -> Polynomial {
        match divisor.first_key_value().filter(|_| divisor.len() == 1) {
            Some((monomial, coefficient)) => sum([(
                monomial
                    .iter()
                    .map(|(&factor, &power)| (factor, -power))
                    .collect(),
                coefficient.recip(),
            )]),
            None => self.factor(Factor::Reciprocal(divisor.clone())),
        }
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.spend(weight(a) * weight(b), &[a, b])?;
        let mut pending: Vec<_> = a.iter().flat_map(|term| times(term, b)).collect();
        let mut terms = Vec::new();
        while let Some((monomial, coefficient)) = pending.pop() {
            let known_square = |(factor, &power): (&usize, &i32)| {
                Some((
                    *factor,
                    self.squares.get(factor).filter(|_| power >= 2)?.clone(),
                ))
            };
            let Some((factor, square)) = monomial.iter().find_map(known_square) else {
                terms.push((monomial, coefficient));
                continue;
            };
            let rest = joined(&monomial, &Monomial::from([(factor, -2)]));
            let term = sum([(rest.clone(), coefficient.clone())]);
            self.spend(weight(&term) * weight(&square), &[&term])?;
            pending.extend(times((&rest, &coefficient), &square));
        }
        Some(sum(terms))
    }
}

/// Its terms, of which one with a long coefficient counts as several.
fn weight(polynomial: &Polynomial) -> usize {
    let bits = |value: &BigRational| value.numer().bits() + value.denom().bits();
    polynomial
        .values()
        .map(|value| 1 + (bits(value) / BITS_OF_A_TERM) as usize)
        .sum()
}

fn joined(first: &Monomial, second: &Monomial) -> Monomial {
    let mut monomial = first.clone();
    second
        .iter()
        .for_each(|(&factor, power)| *monomial.entry(factor).or_default() += power);
    monomial.retain(|_, power| *power != 0);
    monomial
}

fn times(
    (first, x): (&Monomial, &BigRational),
    other: &Polynomial,
) -> Vec<(Monomial, BigRational)> {
    other
        .iter()
        .map(|(second, y)| (joined(first, second), x * y))
        .collect()
}

fn constant(value: BigRational) -> Polynomial {
    sum([(Monomial::new(), value)])
}

fn as_constant(polynomial: &Polynomial) -> Option<BigRational> {
    polynomial
        .keys()
        .all(Monomial::is_empty)
        .then(|| polynomial.values().sum())
}

fn plus(a: &Polynomial, b: &Polynomial) -> Polynomial {
    sum(a.clone().into_iter().chain(b.clone()))
}

fn minus(a: &Polynomial) -> Polynomial {
    a.iter()
        .map(|(monomial, coefficient)| (monomial.clone(), -coefficient))
        .collect()
}

fn sum(terms: impl IntoIterator<Item = (Monomial, BigRational)>) -> Polynomial {
    let mut total = Polynomial::new();
    for (monomial, coefficient) in terms {
        match total.get_mut(&monomial) {
            Some(earlier) => *earlier += coefficient,
            None => _ = total.insert(monomial, coefficient),
        }
    }
    total.retain(|_, coefficient| !coefficient.is_zero());
    total
}
