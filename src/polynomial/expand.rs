//! Reads a formula as a polynomial, if it is one.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::dyadic::{Dyadic, Gaussian};
use super::exact::{MAX_DEGREE, Polynomial, gcd, trim};
use crate::formula::{Function, Node, Primitive, Regularity, Template, enclose};
use crate::interval::Interval;

/// About the most products of words in an expansion, and the most words that it keeps.
const MAX_WORK: u64 = 300_000_000;
const MAX_WORDS: u64 = 30_000_000;

/// A real polynomial, in one of two arithmetics.
trait Expansion: Sized {
    fn from_integers(coefficients: &[i32]) -> Self;
    /// A node without arguments, or any other constant that is no sum, product or quotient.
    fn constant(node: &Node, enclosure: Interval) -> Option<Self>;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Of a constant.
    fn reciprocal(&self) -> Option<Self>;
    /// Its coefficients and its words.
    fn size(&self) -> (usize, u64);
}

impl Polynomial {
    /// `formula` has one real variable, or the two parts of a complex one in which it is
    /// holomorphic. Its values on the real axis then say all.
    pub fn of(formula: &Template) -> Option<Self> {
        let mut varies = Vec::new();
        for node in &formula.nodes {
            varies.push(
                matches!(node, Node::Input(_)) || node.arguments().iter().any(|&id| varies[id]),
            );
            match node {
                Node::Input(_) | Node::Call(Function::Neg, _) => {}
                Node::Primitive(Primitive::Add | Primitive::Sub | Primitive::Mul, _) => {}
                Node::Primitive(Primitive::Div, [_, divisor, _]) if !varies[*divisor] => {}
                _ if varies.last() == Some(&true) => return None,
                _ => {}
            }
        }
        let every_node = Template {
            nodes: formula.nodes.clone(),
            outputs: (0..varies.len()).collect(),
        };
        let values = enclose(&every_node, &[Interval::ZERO; 2])
            .filter(|found| found.regularity < Regularity::Broken)?
            .values;
        match expand::<Exact>(formula, &values) {
            Some([re, im]) => {
                let [re, im] = [re.plus(&im.zero_like()), im.plus(&re.zero_like())];
                let part =
                    |part: &Exact, k: usize| part.numerators.get(k).cloned().unwrap_or_default();
                let length = re.numerators.len().max(im.numerators.len());
                Self::new(
                    (0..length)
                        .map(|k| Gaussian::new(part(&re, k), part(&im, k)))
                        .collect(),
                    re.denominator,
                )
            }
            None => Self::within(expand::<Vec<Interval>>(formula, &values)?),
        }
    }

    fn within(parts: [Vec<Interval>; 2]) -> Option<Self> {
        let length = parts[0].len().max(parts[1].len());
        let side = |part: usize, k: usize| parts[part].get(k).copied().unwrap_or(Interval::ZERO);
        let ends = |k: usize| {
            let [re, im] = [side(0, k), side(1, k)];
            let corners = [(re.lo, im.lo), (re.hi, im.hi)];
            (re.is_finite() && im.is_finite())
                .then(|| corners.map(|(re, im)| Dyadic::exactly(num_complex::Complex::new(re, im))))
        };
        let ends = (0..length).map(ends).collect::<Option<Vec<_>>>()?;
        let places = ends.iter().flatten().map(|end| end.places).max()?;
        let term = |[lo, hi]: &[Dyadic; 2]| {
            let [lo, hi] =
                [lo, hi].map(|end| &end.mantissa * (BigInt::from(1) << (places - end.places)));
            (&lo + &hi, (hi - lo).l1_norm())
        };
        let (coefficients, errors) = ends.iter().map(term).unzip();
        let polynomial = Self {
            coefficients,
            denominator: BigInt::from(2) << places,
            errors,
        };
        (length > 1 && polynomial.moduli(length - 1)[0].is_positive()).then_some(polynomial)
    }
}

/// The real and the imaginary part. `values` encloses each node at zero.
fn expand<T: Expansion>(formula: &Template, values: &[Interval]) -> Option<[T; 2]> {
    let (mut nodes, mut work, mut words) = (Vec::<Option<T>>::new(), 0, 0);
    let minus_one = T::from_integers(&[-1]);
    for (node, &value) in formula.nodes.iter().zip(values) {
        let argument = |k: usize| nodes[node.arguments()[k]].as_ref();
        let mut expanded = || match node {
            Node::Input(index) => Some(T::from_integers(if *index == 0 { &[0, 1] } else { &[] })),
            Node::Call(Function::Neg, _) => Some(argument(0)?.times(&minus_one)),
            Node::Primitive(Primitive::Add, _) => Some(argument(0)?.plus(argument(1)?)),
            Node::Primitive(Primitive::Sub, _) => {
                Some(argument(0)?.plus(&argument(1)?.times(&minus_one)))
            }
            Node::Primitive(Primitive::Div, _) => {
                Some(argument(0)?.times(&argument(1)?.reciprocal()?))
            }
            Node::Primitive(Primitive::Mul, _) => {
                let (a, b) = (argument(0)?, argument(1)?);
                work += a.size().1 * b.size().1;
                (a.size().0 + b.size().0 <= MAX_DEGREE + 2 && work <= MAX_WORK).then(|| a.times(b))
            }
            _ => T::constant(node, value),
        };
        let expanded = expanded();
        words += expanded.as_ref().map_or(0, |expanded| {
            4 * expanded.size().0 as u64 + expanded.size().1
        });
        if words > MAX_WORDS {
            return None;
        }
        nodes.push(expanded);
    }
    let part = |k: usize| match formula.outputs.get(k) {
        Some(&id) => nodes[id]
            .as_ref()
            .map(|part| part.times(&T::from_integers(&[1]))),
        None => Some(T::from_integers(&[])),
    };
    Some([part(0)?, part(1)?])
}

/// One denominator for all spares a gcd in every operation.
struct Exact {
    numerators: Vec<BigInt>,
    denominator: BigInt,
}

impl Exact {
    fn zero_like(&self) -> Self {
        Self {
            numerators: Vec::new(),
            denominator: self.denominator.clone(),
        }
    }
}

impl Expansion for Exact {
    fn from_integers(coefficients: &[i32]) -> Self {
        Self {
            numerators: coefficients.iter().map(|&term| term.into()).collect(),
            denominator: 1.into(),
        }
    }

    fn constant(node: &Node, _: Interval) -> Option<Self> {
        let (numerator, denominator) = match node {
            Node::Constant(bits) => BigRational::from_float(f64::from_bits(*bits))?.into_raw(),
            Node::Literal(literal) => literal.rational()?.into_raw(),
            _ => return None,
        };
        Some(Self {
            numerators: vec![numerator],
            denominator,
        })
    }

    fn plus(&self, other: &Self) -> Self {
        let common = gcd(&self.denominator, &other.denominator);
        let (own_factor, other_factor) =
            (&other.denominator / &common, &self.denominator / &common);
        let mut numerators: Vec<_> = self
            .numerators
            .iter()
            .map(|term| term * &own_factor)
            .collect();
        numerators.resize(numerators.len().max(other.numerators.len()), BigInt::zero());
        numerators
            .iter_mut()
            .zip(&other.numerators)
            .for_each(|(sum, term)| *sum += term * &other_factor);
        trim(&mut numerators);
        Self {
            numerators,
            denominator: &self.denominator * own_factor,
        }
    }

    fn times(&self, other: &Self) -> Self {
        let mut numerators = vec![BigInt::zero(); self.numerators.len() + other.numerators.len()];
        for (i, a) in self
            .numerators
            .iter()
            .enumerate()
            .filter(|(_, a)| !a.is_zero())
        {
            numerators[i..]
                .iter_mut()
                .zip(&other.numerators)
                .filter(|(_, b)| !b.is_zero())
                .for_each(|(sum, b)| *sum += a * b);
        }
        trim(&mut numerators);
        let denominator = if numerators.is_empty() {
            1.into()
        } else {
            &self.denominator * &other.denominator
        };
        Self {
            numerators,
            denominator,
        }
    }

    fn reciprocal(&self) -> Option<Self> {
        let value = self.numerators.first().filter(|value| !value.is_zero())?;
        Some(Self {
            numerators: vec![&self.denominator * value.signum()],
            denominator: value.abs(),
        })
    }

    fn size(&self) -> (usize, u64) {
        let words = self
            .numerators
            .iter()
            .chain([&self.denominator])
            .map(|term| term.bits().div_ceil(64));
        (self.numerators.len(), words.sum())
    }
}

impl Expansion for Vec<Interval> {
    fn from_integers(coefficients: &[i32]) -> Self {
        coefficients
            .iter()
            .map(|&term| f64::from(term).into())
            .collect()
    }

    fn constant(_: &Node, enclosure: Interval) -> Option<Self> {
        Some(vec![enclosure])
    }

    fn plus(&self, other: &Self) -> Self {
        let term = |part: &Self, k: usize| part.get(k).copied().unwrap_or(Interval::ZERO);
        (0..self.len().max(other.len()))
            .map(|k| term(self, k) + term(other, k))
            .collect()
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = vec![Interval::ZERO; self.len() + other.len()];
        for (i, &a) in self
            .iter()
            .enumerate()
            .filter(|(_, a)| **a != Interval::ZERO)
        {
            product[i..]
                .iter_mut()
                .zip(other)
                .for_each(|(sum, &b)| *sum = *sum + a * b);
        }
        while product.pop_if(|last| *last == Interval::ZERO).is_some() {}
        product
    }

    fn reciprocal(&self) -> Option<Self> {
        Some(vec![Interval::ONE / *self.first()?])
    }

    fn size(&self) -> (usize, u64) {
        (
            self.len(),
            2 * self.iter().filter(|term| **term != Interval::ZERO).count() as u64,
        )
    }
}
