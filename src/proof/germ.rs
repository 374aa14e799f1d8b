//! Interval arithmetic for how a value behaves as a distance r falls to zero.
//!
//! A value is a constant plus f·rᵏ·Lᵐ, where L = −log r and f lies in an interval, for all r up to
//! a radius. So sin r / r is near 1, where plain intervals would divide by zero.

use crate::formula::{Function, enclose_function};
use crate::interval::Interval;

/// f·rᵏ·Lᵐ. The powers are halves of whole numbers, so their sums are exact.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub factor: Interval,
    k: f64,
    m: f64,
}

impl Term {
    const ZERO: Self = Self::bounded(Interval::ZERO);

    const fn bounded(factor: Interval) -> Self {
        Self {
            factor,
            k: 0.0,
            m: 0.0,
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            factor: self.factor * other.factor,
            k: self.k + other.k,
            m: self.m + other.m,
        }
    }

    fn scaled(self, factor: Interval) -> Self {
        self.times(Self::bounded(factor))
    }

    /// Its place in the order of growth as r falls.
    fn growth(self) -> (f64, f64) {
        (-self.k, self.m)
    }

    pub fn is_unbounded(self) -> bool {
        self.factor != Interval::ZERO && self.growth() > (0.0, 0.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Germ {
    pub constant: Interval,
    pub rest: Term,
}

impl Germ {
    pub fn constant(constant: Interval) -> Self {
        Self {
            constant,
            rest: Term::ZERO,
        }
    }

    /// `from` + r·`direction`.
    pub fn ray(from: Interval, direction: Interval) -> Self {
        Self {
            constant: from,
            rest: Term {
                factor: direction,
                k: 1.0,
                m: 0.0,
            },
        }
    }

    fn of(rest: Term) -> Self {
        Self {
            constant: Interval::ZERO,
            rest,
        }
    }

    pub fn negated(self) -> Self {
        Self {
            constant: -self.constant,
            rest: self.rest.scaled(-Interval::ONE),
        }
    }

    /// Whether it tends to its constant.
    pub fn settles(self) -> bool {
        self.rest.factor == Interval::ZERO || self.rest.growth() < (0.0, 0.0)
    }
}

/// The arithmetic for 0 < r ≤ ρ < 1/e. An operation gives `None` where it cannot bound its result.
pub(super) struct Germs {
    /// L at ρ.
    least_log: Interval,
}

impl Germs {
    pub fn within(radius: f64) -> Self {
        Self {
            least_log: -Interval::from(radius).log(),
        }
    }

    /// The values of a term that is not unbounded. rᵏ·Lᵐ rises with r while k·L ≥ m.
    fn range(&self, term: Term) -> Option<Interval> {
        if term.growth() == (0.0, 0.0) || term.factor == Interval::ZERO {
            return Some(term.factor);
        }
        let largest = (self.least_log.log() * term.m - self.least_log * term.k).exp();
        (!term.is_unbounded() && (self.least_log * term.k).lo >= term.m)
            .then(|| term.factor * Interval::new(0.0, largest.hi))
    }

    fn sum(&self, a: Term, b: Term) -> Option<Term> {
        let is_larger =
            b.factor == Interval::ZERO || a.factor != Interval::ZERO && a.growth() >= b.growth();
        let (large, small) = if is_larger { (a, b) } else { (b, a) };
        let share = self.range(Term {
            k: small.k - large.k,
            m: small.m - large.m,
            ..small
        })?;
        Some(Term {
            factor: large.factor + share,
            ..large
        })
    }

    /// The whole value as one term.
    pub fn leading(&self, a: Germ) -> Option<Term> {
        self.sum(Term::bounded(a.constant), a.rest)
    }

    pub fn add(&self, a: Germ, b: Germ) -> Option<Germ> {
        Some(Germ {
            constant: a.constant + b.constant,
            rest: self.sum(a.rest, b.rest)?,
        })
    }

    pub fn mul(&self, a: Germ, b: Germ) -> Option<Germ> {
        let linear = self.sum(a.rest.scaled(b.constant), b.rest.scaled(a.constant))?;
        Some(Germ {
            constant: a.constant * b.constant,
            rest: self.sum(linear, a.rest.times(b.rest))?,
        })
    }

    pub fn square(&self, a: Germ) -> Option<Germ> {
        let rest = Term {
            factor: a.rest.factor.square(),
            ..a.rest.times(a.rest)
        };
        Some(Germ {
            constant: a.constant.square(),
            rest: self.sum(a.rest.scaled(a.constant * 2.0), rest)?,
        })
    }

    /// By the mean-value theorem, f(c + d) = f(c) + f′(ξ)·d.
    fn smooth(
        &self,
        a: Germ,
        value: impl Fn(Interval) -> Interval,
        slope: impl Fn(Interval) -> Interval,
    ) -> Option<Germ> {
        let between = a.constant + self.range(a.rest)?.hull(Interval::ZERO);
        let slope = Some(between)
            .filter(|between| between.is_finite())
            .map(slope)
            .filter(|slope| slope.is_finite())?;
        Some(Germ {
            constant: value(a.constant),
            rest: a.rest.scaled(slope),
        })
    }

    pub fn reciprocal(&self, a: Germ) -> Option<Germ> {
        self.smooth(a, |x| Interval::ONE / x, |x| -Interval::ONE / x.square())
            .or_else(|| {
                let Term { factor, k, m } =
                    self.leading(a).filter(|term| !term.factor.contains(0.0))?;
                Some(Germ::of(Term {
                    factor: Interval::ONE / factor,
                    k: -k,
                    m: -m,
                }))
            })
    }

    /// For a value that is positive.
    pub fn sqrt(&self, a: Germ) -> Option<Germ> {
        let Term { factor, k, m } = self.leading(a).filter(|term| term.factor.lo >= 0.0)?;
        self.smooth(a, Interval::sqrt, |x| Interval::from(0.5) / x.sqrt())
            .or(Some(Germ::of(Term {
                factor: factor.sqrt(),
                k: 0.5 * k,
                m: 0.5 * m,
            })))
    }

    pub fn call(&self, function: Function, a: Germ, b: Germ) -> Option<Germ> {
        let value = |x: Interval| enclose_function(function, x, x).0;
        let smooth = match function {
            // cos d = 1 − cos ξ·d²/2, and cosh d = 1 + cosh ξ·d²/2.
            Function::Cos | Function::Cosh if a.constant == Interval::ZERO && a.settles() => {
                let curvature =
                    value(self.range(a.rest)?) * if function == Function::Cos { -0.5 } else { 0.5 };
                Some(Germ {
                    constant: Interval::ONE,
                    rest: self.square(a)?.rest.scaled(curvature),
                })
            }
            Function::Sin => self.smooth(a, value, Interval::cos),
            Function::Cos => self.smooth(a, value, |x| -x.sin()),
            Function::Exp => self.smooth(a, value, Interval::exp),
            Function::Sinh => self.smooth(a, value, Interval::cosh),
            Function::Cosh => self.smooth(a, value, Interval::sinh),
            Function::Tanh => self.smooth(a, value, |x| Interval::ONE / x.cosh().square()),
            Function::Sech => self.smooth(a, value, |x| -x.tanh() / x.cosh()),
            Function::Log => self
                .smooth(a, value, |x| {
                    Interval::ONE / x.intersection(Interval::new(0.0, f64::INFINITY))
                })
                .or_else(|| {
                    let Term { factor, k, .. } = self
                        .leading(a)
                        .filter(|term| term.factor.lo > 0.0 && term.m == 0.0)?;
                    self.sum(
                        Term {
                            factor: (-k).into(),
                            k: 0.0,
                            m: 1.0,
                        },
                        Term::bounded(factor.log()),
                    )
                    .map(Germ::of)
                }),
            Function::Abs => self.leading(a).map(|term| {
                Germ::of(Term {
                    factor: term.factor.abs(),
                    ..term
                })
            }),
            _ => None,
        };
        smooth.or_else(|| {
            let range = |germ: Germ| {
                self.range(self.leading(germ)?)
                    .filter(|range| range.is_finite())
            };
            let values = match (function, range(a).zip(range(b))) {
                (_, Some((a, b))) => enclose_function(function, a, b).0,
                (Function::Sin | Function::Cos, None) => Interval::symmetric(1.0),
                _ => return None,
            };
            Some(Germ::of(Term::bounded(values)))
        })
    }
}
