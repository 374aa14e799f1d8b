//! Evaluates a transcript, one operation at a time.

use std::cell::RefCell;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::functions::Functions;
use super::outcome::{NoValue, Outcome};
use crate::eval::big::complex::Number;
use crate::eval::big::number::Big;
use crate::formula::{Operation, Syntax, Transcript};

/// The last bits of a number may be rounding.
const DOUBTFUL_BITS: usize = 32;
/// An imitation of doubles runs in this many bits, and doubts all but the first of them.
const IMITATING_BITS: usize = 128;
const TRUSTED_IN_DOUBLES: f64 = 40.0;
/// Doubles overflow, or lose digits to underflow, this many octaves from 1.
const OCTAVES_OF_DOUBLES: f64 = 1000.0;
/// A value below 2 to this power may be what rounding leaves of a zero, as of sin(π).
const LEAST_OCTAVE: f64 = -1100.0;
/// Doubles get these exactly right wherever the result is a double.
const EXACT_FUNCTIONS: [&str; 8] = ["abs", "sign", "floor", "re", "im", "conj", "min", "max"];

pub struct Evaluator<'a> {
    transcript: &'a Transcript,
    bits: usize,
    functions: Functions,
    /// If it imitates doubles: the source of its rounding errors, and the octaves from 1 within
    /// which all values must stay.
    rounding: Option<(RefCell<Rng>, f64)>,
    constants: FxHashMap<&'a str, Outcome>,
}

impl<'a> Evaluator<'a> {
    pub fn new(transcript: &'a Transcript, bits: usize) -> Self {
        let functions = Functions {
            is_complex: transcript.is_complex,
            trusted_bits: (bits - DOUBTFUL_BITS) as f64,
        };
        Self {
            transcript,
            bits,
            functions,
            rounding: None,
            constants: FxHashMap::default(),
        }
        .with_constants()
    }

    /// It gives each operation a random error of a double's size, as in Vignes (1993). So it shows
    /// what any evaluation of the formula as typed must lose in doubles. Its value is unknown where
    /// doubles would overflow.
    pub fn imitating_doubles(transcript: &'a Transcript, seed: u64) -> Self {
        Self {
            transcript,
            bits: IMITATING_BITS,
            functions: Functions {
                is_complex: transcript.is_complex,
                trusted_bits: TRUSTED_IN_DOUBLES,
            },
            rounding: Some((Rng::with_seed(seed).into(), OCTAVES_OF_DOUBLES)),
            constants: FxHashMap::default(),
        }
        .with_constants()
    }

    /// An imitation that also knows no value once a square of one would overflow.
    #[cfg(test)]
    pub fn within_squares(mut self) -> Self {
        self.rounding
            .iter_mut()
            .for_each(|(_, octaves)| *octaves /= 2.0);
        self
    }

    fn with_constants(mut self) -> Self {
        for (name, formula) in &self.transcript.parameters {
            let value = self.value(formula, &FxHashMap::default());
            self.constants.insert(name, value);
        }
        self
    }

    pub fn parameter(&self, name: &str) -> Outcome {
        self.constants[name].clone()
    }

    /// The value of each equation, at a point with the real coordinates of the inputs.
    pub fn at(&self, point: &[f64]) -> Vec<Outcome> {
        let parts = point.chunks(1 + usize::from(self.transcript.is_complex));
        let input = |parts: &[f64]| {
            Number::new([parts[0], parts.get(1).copied().unwrap_or(0.0)], self.bits)
        };
        self.at_inputs(parts.map(input).collect())
    }

    pub fn at_inputs(&self, inputs: Vec<Number>) -> Vec<Outcome> {
        let names = self.transcript.inputs.iter().map(String::as_str);
        let mut values: FxHashMap<_, _> = names
            .zip(inputs.into_iter().map(|x| self.rounded(x)))
            .collect();
        for (name, formula) in &self.transcript.parts {
            values.insert(name, self.value(formula, &values));
        }
        let equation = |sides: &Vec<Syntax>| match &sides[..] {
            [left, right] => {
                self.rounded(&self.value(left, &values)? - &self.value(right, &values)?)
            }
            _ => self.value(&sides[0], &values),
        };
        self.transcript.equations.iter().map(equation).collect()
    }

    fn value(&self, formula: &Syntax, values: &FxHashMap<&str, Outcome>) -> Outcome {
        let apply = |operation: &Operation, arguments: &[Outcome]| {
            Ok(match (operation, arguments) {
                (Operation::Name(name), _) => {
                    match values.get(&**name).or(self.constants.get(&**name)) {
                        Some(value) => value.clone(),
                        None => self.rounded(self.built_in(name)),
                    }
                }
                // Only the branch that is taken need be defined.
                (Operation::Call(name, _), [condition, then, otherwise]) if name == "if" => {
                    condition
                        .clone()
                        .and_then(|truth| if truth.is_zero() { otherwise } else { then }.clone())
                }
                _ if arguments
                    .iter()
                    .any(|one| matches!(one, Err(NoValue::Undefined))) =>
                {
                    Err(NoValue::Undefined)
                }
                _ => arguments
                    .iter()
                    .cloned()
                    .collect::<Result<Vec<_>, _>>()
                    .and_then(|arguments| self.apply(operation, &arguments))
                    .and_then(|value| self.rounded(value)),
            })
        };
        formula.fold(apply).expect("no operation fails")
    }

    fn built_in(&self, name: &str) -> Number {
        match name {
            "pi" => Big::pi(self.bits).into(),
            "e" => Big::new(1.0, self.bits).exp().into(),
            _ => Number::new([0.0, 1.0], self.bits),
        }
    }

    fn apply(&self, operation: &Operation, arguments: &[Number]) -> Outcome {
        Ok(match (operation, arguments) {
            (Operation::Number(text), _) => Big::of_decimal(text, self.bits).into(),
            (Operation::Negate, [a]) => -a.clone(),
            (Operation::Binary('+'), [a, b]) => a + b,
            (Operation::Binary('-'), [a, b]) => a - b,
            (Operation::Binary('*' | '⊙'), [a, b]) => a * b,
            (Operation::Binary('/' | '⊘'), [a, b]) if b.is_real() => a.over(b)?,
            (Operation::Binary('/' | '⊘'), [a, b]) => a.over(&self.disturbed(b))?,
            // Doubles take a complex power through the logarithm, which zero lacks.
            (Operation::Binary('^'), [a, _])
                if a.is_zero() && self.functions.is_complex && self.rounding.is_some() =>
            {
                return Err(NoValue::Unknown);
            }
            (Operation::Binary('^'), [a, b]) => self.functions.power(&self.disturbed(a), b)?,
            (&Operation::Compare { sign, of_modulus }, [a, b]) => {
                let a = if of_modulus {
                    a.abs().into()
                } else {
                    a.clone()
                };
                a.like(f64::from(self.holds(&a, sign, b)?))
            }
            (Operation::Call(name, _), [a, rest @ ..]) => {
                // A function may be as wrong as if its argument were rounded. Those of two
                // arguments end with the one that varies.
                let arguments = match rest {
                    [b] if name != "pow" => vec![a.clone(), self.disturbed(b)],
                    _ => [&[self.disturbed(a)], rest].concat(),
                };
                let value = self.functions.call(name, &arguments)?;
                if EXACT_FUNCTIONS.contains(&name.as_str()) {
                    value
                } else {
                    self.disturbed(&value)
                }
            }
            (Operation::Then | Operation::Else, [a]) => a.clone(),
            _ => unreachable!("a problem's formula has no {operation:?}"),
        })
    }

    fn holds(&self, a: &Number, sign: char, b: &Number) -> Result<bool, NoValue> {
        let order = self.functions.order(&a.re, &b.re)?;
        let are_equal = || Ok(order == 0.0 && self.functions.order(&a.im, &b.im)? == 0.0);
        Ok(match sign {
            '<' => order < 0.0,
            '≤' => order <= 0.0,
            '>' => order > 0.0,
            '≥' => order >= 0.0,
            '≡' => are_equal()?,
            _ => !are_equal()?,
        })
    }

    /// A result as this evaluator keeps it.
    fn rounded(&self, value: Number) -> Outcome {
        let is_residue = !value.is_zero() && value.log2() < LEAST_OCTAVE;
        if is_residue || !(value.re.is_finite() && value.im.is_finite()) {
            return Err(NoValue::Unknown);
        }
        match self.rounding {
            None => Ok(value),
            Some((_, octaves)) if !value.is_zero() && value.log2().abs() > octaves => {
                Err(NoValue::Unknown)
            }
            Some(_) if (&value - &Number::new(value.to_doubles(), self.bits)).is_zero() => {
                Ok(value)
            }
            Some(_) => Ok(self.disturbed(&value)),
        }
    }

    /// With an error of a double's size, if doubles are imitated. A real number stays real.
    fn disturbed(&self, value: &Number) -> Number {
        let Some((random, _)) = &self.rounding else {
            return value.clone();
        };
        let error = || f64::EPSILON * (2.0 * random.borrow_mut().f64() - 1.0);
        let errors = [error(), if value.is_real() { 0.0 } else { error() }];
        value + &(value * &Number::new(errors, self.bits))
    }
}
