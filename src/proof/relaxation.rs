//! Contracts a box by a linear relaxation of its network, as in affine arithmetic (Ninin, Messine
//! and Hansen 2015).
//!
//! Each nonlinear quantity is a linear function of its arguments, plus a remainder in a known
//! interval. So each equation is linear in the variables and the remainders. Linear programming
//! finds the combination of the equations that bounds a variable best, and interval arithmetic then
//! evaluates that combination. A term that several equations share cancels in it.

use super::network::Term;
use super::propagate::Bounds;
use super::simplex::{Outcome, Simplex};
use crate::formula::{Function, Node, Primitive};
use crate::interval::Interval;

/// A bound that can move by less than this share of the half side is left alone.
const LEAST_GAIN: f64 = 0.02;

struct Relaxation<'a> {
    terms: &'a [Term],
    equations: &'a [usize],
    /// That of a variable is its side.
    remainders: Vec<Interval>,
    /// Each quantity's arguments with their slopes, unless it is a sum.
    slopes: Vec<[(Interval, usize); 2]>,
}

impl Relaxation<'_> {
    fn parts(&self, id: usize) -> &[(Interval, usize)] {
        match &self.terms[id] {
            Term::Sum(_, terms) => terms,
            Term::Variable => &[],
            _ => &self.slopes[id],
        }
    }

    /// The factor of each remainder in an equation.
    fn factors(&self, equation: usize) -> Vec<f64> {
        let mut factors = vec![0.0; self.terms.len()];
        factors[equation] = 1.0;
        for id in (0..=equation).rev() {
            let own = factors[id];
            if own != 0.0 {
                self.parts(id)
                    .iter()
                    .for_each(|&(slope, argument)| factors[argument] += own * slope.lo);
            }
        }
        factors
    }

    /// Encloses `weight` times a variable, less a combination of the equations.
    fn range(
        &self,
        (variable, weight): (usize, f64),
        multipliers: impl Iterator<Item = f64>,
    ) -> Interval {
        let mut factors = vec![Interval::ZERO; self.terms.len()];
        factors[variable] = weight.into();
        for (&id, multiplier) in self.equations.iter().zip(multipliers) {
            if !multiplier.is_finite() {
                return Interval::ENTIRE;
            }
            factors[id] = factors[id] - multiplier;
        }
        let mut sum = Interval::ZERO;
        for id in (0..factors.len()).rev() {
            let own = factors[id];
            if own != Interval::ZERO {
                sum = sum + own * self.remainders[id];
                for &(slope, argument) in self
                    .parts(id)
                    .iter()
                    .filter(|(slope, _)| *slope != Interval::ZERO)
                {
                    factors[argument] = factors[argument]
                        + if slope == Interval::ONE {
                            own
                        } else {
                            own * slope
                        };
                }
            }
        }
        sum
    }

    /// The linear programme, whose first variables are the network's, and what each row was scaled by.
    fn programme(&self) -> Option<(Simplex, Vec<f64>)> {
        let is_free = |&id: &usize| !matches!(self.terms[id], Term::Sum(..));
        let free: Vec<_> = (0..self.terms.len()).filter(is_free).collect();
        let row = |&equation: &usize| {
            let factors = self.factors(equation);
            let mut row: Vec<_> = free
                .iter()
                .map(|&id| factors[id] * 0.5 * self.remainders[id].width())
                .collect();
            let scale = 1.0
                / row
                    .iter()
                    .fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
            row.push(
                -factors
                    .iter()
                    .zip(&self.remainders)
                    .map(|(factor, remainder)| factor * remainder.midpoint())
                    .sum::<f64>(),
            );
            row.iter_mut().for_each(|entry| *entry *= scale);
            row.iter()
                .all(|entry| entry.is_finite())
                .then_some((row, scale))
        };
        let (rows, scales) = self
            .equations
            .iter()
            .map(row)
            .collect::<Option<(Vec<_>, Vec<_>)>>()?;
        Some((Simplex::new(rows), scales))
    }
}

impl Bounds<'_> {
    pub fn relax(&mut self) -> Option<()> {
        let network = self.network;
        let linear = |id: usize| {
            let (value, flat) = (self.values[id], [(Interval::ZERO, 0); 2]);
            match network.terms[id] {
                Term::Sum(constant, _) => (constant, flat),
                ref term => self
                    .linearised(term, value)
                    .filter(|(remainder, _)| remainder.width() < value.width())
                    .unwrap_or((value, flat)),
            }
        };
        let (remainders, slopes) = (0..network.terms.len()).map(linear).unzip();
        let mut relaxation = Relaxation {
            terms: &network.terms,
            equations: &network.equations,
            remainders,
            slopes,
        };
        let Some((mut simplex, scales)) = relaxation.programme() else {
            return Some(());
        };
        let sides = self.sides().to_vec();
        // How far down and up each variable is known to be able to go.
        let mut reached = vec![[f64::INFINITY; 2]; sides.len()];
        for (variable, end) in (0..sides.len()).flat_map(|variable| [(variable, 0), (variable, 1)])
        {
            let (side, sign) = (sides[variable], [1.0, -1.0][end]);
            if reached[variable][end] < LEAST_GAIN - 1.0 || side.width() == 0.0 {
                continue;
            }
            let multipliers = match simplex.minimise(variable, sign) {
                Outcome::Least(multipliers) => multipliers,
                Outcome::Infeasible(multipliers) => {
                    let multipliers = multipliers.iter().zip(&scales).map(|(y, scale)| y * scale);
                    relaxation
                        .range((0, 0.0), multipliers)
                        .contains(0.0)
                        .then_some(())?;
                    break;
                }
            };
            for ([down, up], u) in reached.iter_mut().zip(&simplex.point) {
                (*down, *up) = (down.min(*u), up.min(-u));
            }
            if sign * simplex.point[variable] > LEAST_GAIN - 1.0 {
                let radius = 0.5 * side.width();
                let multipliers = multipliers
                    .iter()
                    .zip(&scales)
                    .map(|(y, scale)| sign * y * scale * radius);
                self.restrict(
                    variable,
                    relaxation.range((variable, 1.0), multipliers),
                    variable,
                )?;
                let narrowed = self.values[variable];
                relaxation.remainders[variable] = narrowed;
                simplex.bounds[variable] =
                    [narrowed.lo, narrowed.hi].map(|x| (x - side.midpoint()) / radius);
            }
        }
        self.propagate()
    }

    /// A quantity's remainder and slopes.
    fn linearised(
        &self,
        term: &Term,
        value: Interval,
    ) -> Option<(Interval, [(Interval, usize); 2])> {
        let centred = |x: Interval| (Interval::from(x.midpoint()), x - x.midpoint());
        let (argument, curvature) = match *term {
            Term::Product(a, b) => {
                let ((p, a_offset), (q, b_offset)) =
                    (centred(self.values[a]), centred(self.values[b]));
                return Some((a_offset * b_offset - p * q, [(q, a), (p, b)]));
            }
            // The same for a = value·b, solved for the value.
            Term::Other(Node::Primitive(Primitive::Div, [a, b, _]))
                if !self.values[b].contains(0.0) =>
            {
                let ((p, offset), (q, b_offset)) = (centred(value), centred(self.values[b]));
                return Some((
                    p - offset * b_offset / q,
                    [(Interval::ONE / q, a), (-p / q, b)],
                ));
            }
            Term::Power(base, power) => (
                base,
                self.values[base].powi(power - 2) * (f64::from(power) * f64::from(power - 1)),
            ),
            Term::Other(Node::Call(Function::Sin | Function::Cos, [a, ..])) => {
                (a, -self.image(term)?)
            }
            Term::Other(Node::Call(Function::Exp | Function::Sinh | Function::Cosh, [a, ..])) => {
                (a, self.image(term)?)
            }
            Term::Other(Node::Call(Function::Log, [a, ..])) => {
                (a, -Interval::ONE / self.values[a].square())
            }
            Term::Other(Node::Primitive(Primitive::Sqrt, [a, ..])) => (
                a,
                Interval::from(-0.25) / (self.values[a] * self.image(term)?),
            ),
            _ => return None,
        };
        let x = Some(self.values[argument])
            .filter(|x| x.is_finite() && x.width() > 0.0 && curvature.is_finite())?;
        let at = |end: f64| match *term {
            Term::Other(ref node) => super::network::image(node, |_| end.into()),
            Term::Power(_, power) => Some(Interval::from(end).powi(power)),
            _ => None,
        };
        let (left, right) = (at(x.lo)?, at(x.hi)?);
        let slope = Interval::from(
            Some((right.midpoint() - left.midpoint()) / x.width())
                .filter(|slope| slope.is_finite())?,
        );
        // A function leaves its chord by f″(ξ)·(x − lo)·(hi − x)/2.
        let sag = Interval::new(0.0, ((Interval::from(x.hi) - x.lo).square() * 0.125).hi);
        let remainder = (left - slope * x.lo).hull(right - slope * x.hi) - curvature * sag;
        Some((remainder, [(slope, argument), (Interval::ZERO, 0)]))
    }
}
