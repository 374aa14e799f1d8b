//! Holds other evaluators to the plain meaning of a problem's formulas, at one point.

use std::cell::OnceCell;

use crate::eval::{NoValue, Number, Outcome, PlainEvaluator};
use crate::formula::{Regularity, Transcript, enclose};
use crate::interval::Interval;
use crate::proof::ranges;
use crate::system::{Angle, Problem};

const BITS: usize = 128;
/// A disagreement counts only if it stays in so many bits. Constants are worked out in 1280.
const CONFIRMING_BITS: usize = 1536;
/// Doubles may be this many times as wrong as the worst of so many imitations of them. A power
/// such as x^y alone takes up to 700, since it goes through its logarithm.
const ALLOWANCE: f64 = 16_384.0;
const IMITATIONS: usize = 3;
/// After this many, doubles cannot count the turns of an angle.
const MOST_TURNS: f64 = 1e12;

pub(super) struct Comparison<'a> {
    transcript: &'a Transcript,
    problem: &'a Problem,
    point: &'a [f64],
    plain: PlainEvaluator<'a>,
    /// That of each equation.
    pub values: Vec<Outcome>,
}

impl<'a> Comparison<'a> {
    pub fn new(transcript: &'a Transcript, problem: &'a Problem, point: &'a [f64]) -> Self {
        let plain = PlainEvaluator::new(transcript, BITS);
        Self {
            values: plain.at(point),
            transcript,
            problem,
            point,
            plain,
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&'a str, [f64; 2])> {
        let names = self
            .transcript
            .parameters
            .iter()
            .map(|(name, _)| name.as_str());
        names.filter_map(|name| Some((name, self.plain.parameter(name).ok()?.to_doubles())))
    }

    /// A map gives an angle only up to whole turns.
    fn angle(&self, equation: usize) -> Option<&Angle> {
        self.problem.map().and(self.problem.angles.get(equation))
    }

    /// The first equation about which the intervals of a proof would be wrong: they miss its value,
    /// or are wrong about whether it has one.
    pub fn against_enclosures(&self) -> Option<usize> {
        self.confirmed(|values| self.misread(values))
    }

    fn confirmed(&self, disagreement: impl Fn(&[Outcome]) -> Option<usize>) -> Option<usize> {
        disagreement(&self.values)?;
        disagreement(&PlainEvaluator::new(self.transcript, CONFIRMING_BITS).at(self.point))
    }

    fn misread(&self, values: &[Outcome]) -> Option<usize> {
        let formula = self.problem.formula();
        let point: Vec<_> = self.point.iter().map(|&x| Interval::from(x)).collect();
        // This serves to prove that solutions exist, and the ranges to rule them out.
        let enclosure =
            enclose(formula, &point).filter(|found| found.regularity != Regularity::Broken);
        if let Some(k) = first_undefined(values) {
            return enclosure.map(|_| k);
        }
        let values: Vec<_> = values
            .iter()
            .map(|value| value.as_ref().ok())
            .collect::<Option<_>>()?;
        let Some(ranges) = ranges(formula, &point) else {
            return Some(0);
        };
        let parts = ranges.len() / values.len();
        let misses = |&output: &usize| {
            let value = values[output / parts].to_doubles()[output % parts];
            let holds = |range: Interval| holds(range, value, self.angle(output));
            !ranges[output].iter().any(holds)
                || enclosure
                    .as_ref()
                    .is_some_and(|found| !holds(found.values[output]))
        };
        (0..ranges.len()).find(misses).map(|output| output / parts)
    }

    /// The first equation whose value in doubles is further off than its rounding explains, and by
    /// more than `least_error` of itself.
    pub fn against_doubles(&self, found: &[[f64; 2]], least_error: f64) -> Option<usize> {
        self.against_imitations(found, least_error, |seed| {
            PlainEvaluator::imitating_doubles(self.transcript, seed)
        })
    }

    pub(super) fn against_imitations(
        &self,
        found: &[[f64; 2]],
        least_error: f64,
        imitation: impl Fn(u64) -> PlainEvaluator<'a>,
    ) -> Option<usize> {
        let imitations = [const { OnceCell::new() }; IMITATIONS];
        let is_off = |(k, exact): (usize, &Outcome)| {
            let exact = exact.as_ref().ok()?;
            let ([re, im], size) = (exact.to_doubles(), exact.log2().exp2());
            let mut error = [found[k][0] - re, found[k][1] - im];
            let mut turned = 0.0;
            if let Some(angle) = self.angle(k) {
                turned = angle.turns(error[0]) * angle.period;
                error[0] -= turned;
            }
            let error = error[0].hypot(error[1]);
            if error <= least_error * size + f64::MIN_POSITIVE {
                return None;
            }
            let exceeds = |rounding: f64| error.is_nan() || error > ALLOWANCE * rounding;
            // At a solution the first imitation nearly always explains the error, and the others are spared.
            let exceeds_imitation = |seed: usize| {
                let values = imitations[seed].get_or_init(|| imitation(seed as u64).at(self.point));
                values[k]
                    .as_ref()
                    .is_ok_and(|value| exceeds(distance(value, exact)))
            };
            (exceeds(f64::EPSILON * (size + turned.abs()))
                && (0..IMITATIONS).all(exceeds_imitation))
            .then_some(k)
        };
        self.confirmed(|values| values.iter().enumerate().find_map(is_off))
    }

    /// As [`Self::against_doubles`]. The function must also have no value where the formula has
    /// none, since a search passes over such places.
    pub fn against_function(&self, found: &[[f64; 2]]) -> Option<usize> {
        let is_a_value = |&[re, im]: &[f64; 2]| {
            re.is_finite() && im.is_finite() && (self.transcript.is_complex || im == 0.0)
        };
        let has_a_value = found.iter().all(is_a_value);
        self.confirmed(|values| first_undefined(values).filter(|_| has_a_value))
            .or_else(|| self.against_doubles(found, 0.0))
    }
}

fn first_undefined(values: &[Outcome]) -> Option<usize> {
    values
        .iter()
        .position(|value| matches!(value, Err(NoValue::Undefined)))
}

fn distance(a: &Number, b: &Number) -> f64 {
    (a - b).log2().exp2()
}

/// Whether a range may hold the number that is within one place of `value`.
fn holds(range: Interval, value: f64, angle: Option<&Angle>) -> bool {
    let range = match angle.filter(|_| range.is_finite()) {
        Some(angle) if range.magnitude().max(value.abs()) > MOST_TURNS * angle.period => {
            return true;
        }
        Some(angle) => range - angle.period_enclosure * angle.turns(range.midpoint() - value),
        None => range,
    };
    range.lo <= value.next_up() && value.next_down() <= range.hi
}
