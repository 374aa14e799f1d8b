//! The free critical points and the strange fixed points of a rational iteration, as exact
//! polynomials.
//!
//! The algebra is done modulo primes, and at sample values of the parameter. Interpolation and the
//! Chinese remainder theorem then give the true coefficients. Only a coincidence of about one in
//! 2³⁰ could mislead that, and none of it is called a proof.

use std::cell::Cell;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::modular::{Modular, ONE, PrimeField, Ratio, Residue, trimmed};
use crate::formula::{Expr, Function, Graph, Node, Primitive, Template, Vector};
use crate::supervision::must_stop;

/// About ten seconds of products.
const MAX_WORK: u64 = 600_000_000;
/// A part of a map with 128 free critical points stays well below this degree.
const HIGHEST_DEGREE: usize = 1024;
const MAX_PRIMES: usize = 200;
/// A fraction is believed once the product of the primes has this many more bits than it needs.
const SPARE_BITS: u64 = 30;

pub const NOT_RATIONAL: &str =
    "is no rational function of one complex variable and one complex parameter";
const TOO_LARGE: &str = "has too high a degree, or too many free critical points";

/// The real and the imaginary part of each coefficient, from the lowest.
pub type Coefficients = Vec<[BigRational; 2]>;

enum Instruction {
    Input(usize),
    Constant(BigRational),
    Negate(usize),
    Binary(Primitive, usize, usize),
}

/// A formula from the two parts of z and of the parameter to those of the next iterate and of the
/// residual.
pub struct RationalMap {
    instructions: Vec<Instruction>,
    outputs: Vec<usize>,
    work: Cell<u64>,
}

impl RationalMap {
    /// A constant that is no fraction is taken for its double. The error says what the formula is
    /// not.
    pub fn new(formula: &Template) -> Result<Self, &'static str> {
        let graph = Graph::default();
        let values = formula.apply_to_nodes(Vector::inputs(&graph, 0..4));
        let instruction = |(node, value): (&Node, Expr)| match *node {
            _ if value.enclosure().is_some() => value
                .rational()
                .or_else(|| BigRational::from_float(value.approximate()?))
                .map(Instruction::Constant),
            Node::Input(index) => Some(Instruction::Input(index)),
            Node::Call(Function::Neg, [a, ..]) => Some(Instruction::Negate(a)),
            Node::Primitive(
                primitive @ (Primitive::Add | Primitive::Sub | Primitive::Mul | Primitive::Div),
                [a, b, _],
            ) => Some(Instruction::Binary(primitive, a, b)),
            _ => None,
        };
        let instructions = formula
            .nodes
            .iter()
            .zip(values)
            .map(instruction)
            .collect::<Option<_>>()
            .ok_or(NOT_RATIONAL)?;
        let map = Self {
            instructions,
            outputs: formula.outputs.clone(),
            work: Cell::new(0),
        };
        if map.is_holomorphic() {
            Ok(map)
        } else {
            Err(NOT_RATIONAL)
        }
    }

    fn fields(&self) -> impl Iterator<Item = PrimeField<'_>> {
        let is_prime = |&n: &u64| {
            (3..)
                .step_by(2)
                .take_while(|k| k * k <= n)
                .all(|k| n % k != 0)
        };
        (0..)
            .map(|k| (1 << 31) - 1 - 4 * k)
            .filter(is_prime)
            .take(MAX_PRIMES)
            .map(|prime| PrimeField {
                prime,
                work: &self.work,
            })
    }

    /// A holomorphic function is given by its values on the real axes, and one point tells whether
    /// this one is.
    fn is_holomorphic(&self) -> bool {
        self.fields().take(1).all(|field| {
            let [x, y, u, v] = [0, 1, 2, 3].map(|k| sample(&field, k)[0]);
            let at = |inputs: [Residue; 4]| {
                self.evaluate(&field, inputs.map(|input| trimmed(vec![input])))
            };
            at([[x, 0], [y, 0], [u, 0], [v, 0]])
                .is_some_and(|values| at([[x, y], [0; 2], [u, v], [0; 2]]) == Some(values))
        })
    }

    /// The next iterate and the residual, where the inputs are these polynomials.
    fn evaluate(&self, field: &PrimeField, inputs: [Modular; 4]) -> Option<[Ratio; 2]> {
        let sum = |a: &Ratio, factor: Residue, b: &Ratio| {
            let top = field.combine(
                &field.product(&a.top, &b.bottom),
                factor,
                &field.product(&b.top, &a.bottom),
            );
            field.ratio(&top, &field.product(&a.bottom, &b.bottom))
        };
        let constant = |whole: &BigInt| {
            trimmed(vec![[
                whole.mod_floor(&field.prime.into()).to_u64().unwrap_or(0),
                0,
            ]])
        };
        let mut values: Vec<Ratio> = Vec::new();
        for instruction in &self.instructions {
            values.push(match *instruction {
                _ if self.work.get() > MAX_WORK || must_stop() => return None,
                _ if values
                    .last()
                    .is_some_and(|last| last.top.len() > HIGHEST_DEGREE) =>
                {
                    return None;
                }
                Instruction::Input(index) => Ratio {
                    top: inputs[index].clone(),
                    bottom: vec![ONE],
                },
                Instruction::Constant(ref value) => {
                    field.ratio(&constant(value.numer()), &constant(value.denom()))?
                }
                Instruction::Negate(a) => Ratio {
                    top: field.difference(&[], &values[a].top),
                    ..values[a].clone()
                },
                Instruction::Binary(primitive, a, b) => {
                    let (a, b) = (&values[a], &values[b]);
                    match primitive {
                        Primitive::Add => sum(a, ONE, b)?,
                        Primitive::Sub => sum(a, field.negate(ONE), b)?,
                        Primitive::Mul => field.ratio(
                            &field.product(&a.top, &b.top),
                            &field.product(&a.bottom, &b.bottom),
                        )?,
                        _ => field.ratio(
                            &field.product(&a.top, &b.bottom),
                            &field.product(&a.bottom, &b.top),
                        )?,
                    }
                }
            });
        }
        let joined = |first: usize| {
            sum(
                &values[self.outputs[first]],
                [0, 1],
                &values[self.outputs[first + 1]],
            )
        };
        Some([joined(0)?, joined(2)?])
    }

    fn at_parameter(&self, field: &PrimeField, parameter: Residue) -> Option<[Ratio; 2]> {
        self.evaluate(
            field,
            [
                vec![[0; 2], ONE],
                Vec::new(),
                trimmed(vec![parameter]),
                Vec::new(),
            ],
        )
    }

    /// The polynomial whose roots are the zeros of R′ that are no solutions, each once. For each
    /// power of z, it has a polynomial in the parameter. It may have `most` roots.
    pub fn critical_polynomial(&self, most: usize) -> Result<Vec<Coefficients>, &'static str> {
        self.reconstruct(|field| {
            let (mut places, mut samples): (Vec<_>, Vec<Modular>) = Default::default();
            let denominator = loop {
                for k in places.len()..(3 * places.len() / 2).max(6) {
                    places.push(sample(field, k));
                    let [Ratio { top, bottom }, residual] = self.at_parameter(field, places[k])?;
                    let slope = field.difference(
                        &field.product(&field.derivative(&top), &bottom),
                        &field.product(&top, &field.derivative(&bottom)),
                    );
                    samples.push(if slope.is_empty() {
                        vec![ONE]
                    } else {
                        let all =
                            field.product(&slope, &beyond_infinity(field, [&top, &bottom], &slope));
                        field.own_roots(&all, &[&bottom, &residual.top])
                    });
                    if samples[k].len() > most + 1 {
                        return None;
                    }
                }
                // The value at one z has the denominator that all the coefficients share.
                let values = samples
                    .iter()
                    .map(|polynomial| field.value(polynomial, sample(field, 1 << 20)));
                if let Some(denominator) = field.denominator_through(&places, values) {
                    break denominator;
                }
            };
            let cleared = |k: usize| {
                places
                    .iter()
                    .zip(&samples)
                    .map(|(&place, polynomial)| {
                        Some(field.mul(*polynomial.get(k)?, field.value(&denominator, place)))
                    })
                    .collect::<Option<Vec<_>>>()
            };
            (0..samples[0].len())
                .map(|k| Some(field.interpolate(&places, cleared(k)?).0))
                .collect()
        })
    }

    /// For a formula without a parameter: the polynomial of the fixed points that are no solutions,
    /// and the iteration's numerator and denominator.
    pub fn fixed_points(&self) -> Result<Vec<Coefficients>, &'static str> {
        self.reconstruct(|field| {
            let [Ratio { top, bottom }, residual] = self.at_parameter(field, [0; 2])?;
            let change = Some(field.difference(&top, &field.product(&[[0; 2], ONE], &bottom)))
                .filter(|change| !change.is_empty())?;
            Some(vec![
                field.own_roots(&change, &[&residual.top]),
                top,
                bottom,
            ])
        })
    }

    /// The fractions that have the residues which `modulo` gives for one prime after another.
    fn reconstruct(
        &self,
        modulo: impl Fn(&PrimeField) -> Option<Vec<Modular>>,
    ) -> Result<Vec<Coefficients>, &'static str> {
        let (mut modulus, mut known) = (BigInt::from(1), Vec::<Vec<[BigInt; 2]>>::new());
        for field in self.fields() {
            let (residues, prime) = (modulo(&field).ok_or(TOO_LARGE)?, BigInt::from(field.prime));
            let inverse = modulus.extended_gcd(&prime).x;
            known.resize(residues.len(), Vec::new());
            for (polynomial, residues) in known.iter_mut().zip(residues) {
                polynomial.resize(residues.len(), Default::default());
                for (whole, residue) in polynomial
                    .iter_mut()
                    .flatten()
                    .zip(residues.into_iter().flatten())
                {
                    *whole += ((residue - &*whole) * &inverse).mod_floor(&prime) * &modulus;
                }
            }
            modulus *= prime;
            let term =
                |[re, im]: &[BigInt; 2]| Some([fraction(re, &modulus)?, fraction(im, &modulus)?]);
            if let Some(exact) = known
                .iter()
                .map(|polynomial| polynomial.iter().map(term).collect())
                .collect()
            {
                return Ok(exact);
            }
        }
        Err(TOO_LARGE)
    }
}

/// Numbers with no pattern that a formula could share.
fn sample(field: &PrimeField, index: usize) -> Residue {
    [fingerprint_of(index as u64) % field.prime, 0]
}

fn fingerprint_of(index: u64) -> u64 {
    let mixed = (index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 16
}

/// The fraction with this residue, if one is clearly smaller than chance would give (Wang 1981).
fn fraction(residue: &BigInt, modulus: &BigInt) -> Option<BigRational> {
    let (mut before, mut top) = (modulus.clone(), residue.clone());
    let (mut earlier, mut bottom) = (BigInt::from(0), BigInt::from(1));
    while 2 * top.bits() > modulus.bits() {
        let (quotient, remainder) = before.div_rem(&top);
        (before, top) = (top, remainder);
        (bottom, earlier) = (earlier - quotient * &bottom, bottom);
    }
    (top.bits() + bottom.abs().bits() + SPARE_BITS <= modulus.bits())
        .then(|| BigRational::new(top, bottom))
}

/// A multiple pole is critical, and ∞ may be. Unless ∞ is fixed their orbits go on from R(∞), which
/// is then the root of this polynomial. `slope` is the numerator of R′.
fn beyond_infinity(field: &PrimeField, [top, bottom]: [&Modular; 2], slope: &Modular) -> Modular {
    let degree = bottom.len() - 1;
    // A map of this degree has 2·degree − 2 critical points, and those that `slope` lacks are at ∞.
    let is_critical = slope.len() + 1 < 2 * degree || field.gcd(slope, bottom).len() > 1;
    if top.len() <= bottom.len() && is_critical {
        vec![
            field.negate(top.get(degree).copied().unwrap_or_default()),
            bottom[degree],
        ]
    } else {
        vec![ONE]
    }
}
