//! The definition of each function. Complex ones take their principal values, with the angle in
//! (−π, π], as in Olver et al. (2010), chapter 4.

use super::outcome::NoValue::{Undefined, Unknown};
use super::outcome::{NoValue, Outcome};
use crate::eval::big::complex::Number;
use crate::eval::big::number::Big;
use crate::eval::big::series;

/// Beyond this argument the series of Γ, J and Y would slow every job down.
const LARGEST_IN_A_SERIES: f64 = 200.0;
/// An inverse function's definition cancels up to twice as many bits as its argument is octaves
/// from 1. Beyond this many, doubles have overflowed.
const MOST_OCTAVES: f64 = 1100.0;

#[derive(Clone, Copy)]
pub(super) struct Functions {
    pub is_complex: bool,
    /// Two numbers that differ, but share this many bits, may be equal after all.
    pub trusted_bits: f64,
}

impl Functions {
    /// The sign of a − b.
    pub fn order(self, a: &Big, b: &Big) -> Result<f64, NoValue> {
        self.sign_beside(&(a - b), a.log2().max(b.log2()))
    }

    /// The sign of a number that was computed from terms of the size 2 to this power.
    fn sign_beside(self, x: &Big, log2_size: f64) -> Result<f64, NoValue> {
        let is_rounding = x.log2() < log2_size - self.trusted_bits;
        if is_rounding && x.sign() != 0.0 {
            Err(Unknown)
        } else {
            Ok(x.sign())
        }
    }

    fn floor(self, x: &Big) -> Result<Big, NoValue> {
        if x.log2() > self.trusted_bits {
            return Err(Unknown);
        }
        self.order(x, &(x.clone() + 0.5).floor())?;
        Ok(x.floor())
    }

    fn is_whole(self, x: &Big) -> Result<bool, NoValue> {
        Ok((x - self.floor(x)?).sign() == 0.0)
    }

    fn angle(self, z: &Number) -> Result<Big, NoValue> {
        if z.re.sign() < 0.0 {
            self.sign_beside(&z.im, z.re.log2())?;
        }
        Ok(z.im.atan2(&z.re))
    }

    fn sin_cos(self, angle: &Big) -> Result<[Big; 2], NoValue> {
        let is_placed = angle.log2() < self.trusted_bits;
        is_placed.then(|| [angle.sin(), angle.cos()]).ok_or(Unknown)
    }

    fn exp(self, z: &Number) -> Outcome {
        (z.im.log2() < self.trusted_bits)
            .then(|| z.exp())
            .ok_or(Unknown)
    }

    /// One of the six trigonometric functions.
    fn circular(self, name: &str, z: &Number) -> Outcome {
        let ([s, c], sinh, cosh) = (self.sin_cos(&z.re)?, z.im.sinh(), z.im.cosh());
        let sin = Number {
            re: &s * &cosh,
            im: &c * &sinh,
        };
        let cos = Number {
            re: c * cosh,
            im: -(s * sinh),
        };
        match name {
            "sin" => Ok(sin),
            "cos" => Ok(cos),
            "tan" => sin.over(&cos),
            "cot" => cos.over(&sin),
            "sec" => z.like(1.0).over(&cos),
            _ => z.like(1.0).over(&sin),
        }
    }

    fn log(self, z: &Number) -> Outcome {
        if z.is_zero() {
            return Err(Undefined);
        }
        Ok(Number {
            im: self.angle(z)?,
            re: z.abs().log(),
        })
    }

    fn sqrt(self, z: &Number) -> Outcome {
        if z.is_zero() {
            return Ok(z.clone());
        }
        let larger = ((z.abs() + z.re.abs()) * 0.5).sqrt();
        let smaller = &z.im / &larger * 0.5;
        if z.re.sign() >= 0.0 {
            return Ok(Number {
                re: larger,
                im: smaller,
            });
        }
        let is_below = self.sign_beside(&z.im, z.re.log2())? < 0.0;
        Ok(Number {
            re: smaller.abs(),
            im: if is_below { -larger } else { larger },
        })
    }

    pub fn power(self, base: &Number, exponent: &Number) -> Outcome {
        let n = exponent.re.to_double();
        let is_whole = || Ok(exponent.is_real() && self.is_whole(&exponent.re)?);
        let value = if is_whole() == Ok(true) && n.abs() < 1e15 {
            let power = whole_power(base, n.abs() as u64);
            if n < 0.0 {
                base.like(1.0).over(&power)?
            } else {
                power
            }
        } else if base.is_zero() {
            (n > 0.0).then(|| base.clone()).ok_or(Undefined)?
        } else if self.is_complex || base.re.sign() > 0.0 {
            self.exp(&(exponent * &self.log(base)?))?
        } else {
            return Err(if is_whole()? { Unknown } else { Undefined });
        };
        Ok(value)
    }

    pub fn call(self, name: &str, arguments: &[Number]) -> Outcome {
        let (z, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        let value = match name {
            "pow" => self.power(z, last)?,
            "sqrt" => self.sqrt(z)?,
            "cbrt" if !self.is_complex => z.re.cbrt().into(),
            "cbrt" => self.power(z, &z.like(1.0).over(&z.like(3.0))?)?,
            "exp" => self.exp(z)?,
            "log" => self.log(z)?,
            "log2" => self.log(z)?.over(&self.log(&z.like(2.0))?)?,
            "log10" => self.log(z)?.over(&self.log(&z.like(10.0))?)?,
            "sin" | "cos" | "tan" | "cot" | "sec" | "csc" => self.circular(name, z)?,
            "tanh" if z.is_real() => z.re.tanh().into(),
            "sinh" | "tanh" => -self.circular(&name[..3], &z.times_i())?.times_i(),
            "cosh" | "sech" => self.circular(&name[..3], &z.times_i())?,
            "coth" | "csch" => self.circular(&name[..3], &z.times_i())?.times_i(),
            "asin" | "acos" | "atan" | "asinh" | "acosh" | "atanh" => self.inverse(name, z)?,
            "gamma" | "besselj" | "bessely" => self.special(name, &z.re, last)?,
            "abs" => z.abs().into(),
            "sign" if z.is_zero() => z.clone(),
            "sign" => z.over(&z.abs().into())?,
            "re" => z.re.clone().into(),
            "im" => z.im.clone().into(),
            "conj" => z.conj(),
            _ => self.of_reals(name, &z.re, &last.re)?.into(),
        };
        let has_left_the_reals = !self.is_complex && value.im.sign().abs() == 1.0;
        if has_left_the_reals {
            Err(Undefined)
        } else {
            Ok(value)
        }
    }

    fn inverse(self, name: &str, argument: &Number) -> Outcome {
        let octaves = if argument.is_zero() {
            0.0
        } else {
            argument.log2().abs()
        };
        if octaves > MOST_OCTAVES {
            return Err(Unknown);
        }
        let z = &argument.with_bits(argument.re.bits + 64 + 2 * octaves as usize);
        let (one, half, square) = (&z.like(1.0), &z.like(0.5), &(z * z));
        let asin = || {
            Ok(-self
                .log(&(&z.times_i() + &self.sqrt(&(one - square))?))?
                .times_i())
        };
        let atanh = |w: &Number| Ok(half * &(&self.log(&(one + w))? - &self.log(&(one - w))?));
        let value = match name {
            "asin" => asin()?,
            "acos" => &(half * &Big::pi(z.re.bits).into()) - &asin()?,
            "atan" => -atanh(&z.times_i())?.times_i(),
            "asinh" => self.log(&(z + &self.sqrt(&(square + one))?))?,
            "acosh" => self.log(&(z + &(&self.sqrt(&(z + one))? * &self.sqrt(&(z - one))?)))?,
            _ => atanh(z)?,
        };
        // On the way through the complex plane, a real value picks up an imaginary rounding error.
        let is_real = z.is_real()
            && match name {
                "asin" | "acos" | "atanh" => self.order(&z.re.abs(), &one.re)? <= 0.0,
                "acosh" => self.order(&z.re, &one.re)? >= 0.0,
                _ => true,
            };
        let value = if is_real { value.re.into() } else { value };
        Ok(value.with_bits(argument.re.bits))
    }

    /// Only Bessel's functions have an `order`.
    fn special(self, name: &str, order: &Big, z: &Number) -> Outcome {
        if z.log2().exp2() > LARGEST_IN_A_SERIES {
            return Err(Unknown);
        }
        let order = order.to_double().round();
        let reflection = if order < 0.0 && order % 2.0 != 0.0 {
            -1.0
        } else {
            1.0
        };
        let is_on_the_left = z.is_real() && z.re.sign() <= 0.0;
        Ok(match name {
            "gamma" if is_on_the_left && self.is_whole(&z.re)? => return Err(Undefined),
            "gamma" => series::gamma(z),
            "besselj" => series::bessel_j(order.abs() as u8, z).times(reflection),
            // In a complex formula it has a value there, unless its argument is real everywhere, as `re(z)` is.
            _ if is_on_the_left && self.is_complex && !z.is_zero() => return Err(Unknown),
            _ if is_on_the_left => return Err(Undefined),
            _ => self
                .angle(z)
                .map(|_| series::bessel_y(order.abs() as u8, z).times(reflection))?,
        })
    }

    /// A function of one argument has it as both `a` and `b`.
    fn of_reals(self, name: &str, a: &Big, b: &Big) -> Result<Big, NoValue> {
        Ok(match name {
            "floor" => self.floor(a)?,
            "atan2" => self.angle(&Number {
                re: b.clone(),
                im: a.clone(),
            })?,
            "min" => if (a - b).sign() < 0.0 { a } else { b }.clone(),
            "max" => if (a - b).sign() < 0.0 { b } else { a }.clone(),
            "mod" if b.sign() == 0.0 => return Err(Undefined),
            "mod" => a - b * self.floor(&(a / b))?,
            "hypot" => (a * a + b * b).sqrt(),
            "erf" => series::erf(a),
            "erfc" => series::erfc(a),

            _ => unreachable!("the parser checked the name `{name}`"),
        })
    }
}

fn whole_power(base: &Number, exponent: u64) -> Number {
    match exponent {
        0 => base.like(1.0),
        1 => base.clone(),
        _ if exponent % 2 == 1 => base * &whole_power(base, exponent - 1),
        _ => whole_power(&(base * base), exponent / 2),
    }
}
