//! Variables that are angles: the two ends of their range are one point.

use crate::formula::{Expr, Function, Graph, Node, Primitive, Template, Vector};
use crate::interval::Interval;
use crate::proof::Torus;

/// A point this close below the upper end, as a share of a turn, is listed at the lower end.
const SEAM: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Angle {
    pub low: f64,
    /// The length of a turn.
    pub period: f64,
    pub low_enclosure: Interval,
    pub period_enclosure: Interval,
    /// The lower end and the period as they were typed.
    exact: Template,
}

impl Angle {
    /// `None` unless both are finite constants, and the period is positive.
    pub fn new(low: Expr<'_>, period: Expr<'_>) -> Option<Self> {
        let (low_enclosure, period_enclosure) = (low.tight_enclosure()?, period.tight_enclosure()?);
        (low_enclosure.is_finite() && period_enclosure.is_finite() && period_enclosure.lo > 0.0)
            .then_some(Self {
                low: low.approximate()?,
                period: period.approximate()?,
                low_enclosure,
                period_enclosure,
                exact: Template::pruned([low, period].into_iter().collect()),
            })
    }

    /// The lower end and the period.
    pub fn exact<'g>(&self, graph: &'g Graph) -> [Expr<'g>; 2] {
        let values = self.exact.apply(Vector::constant(graph, &[0.0]));
        [values.get(0), values.get(1)]
    }

    /// The same angle, measured in `unit`, which is a power of two.
    pub(super) fn in_unit(&self, unit: f64) -> Self {
        Self {
            low: self.low / unit,
            period: self.period / unit,
            low_enclosure: self.low_enclosure / unit,
            period_enclosure: self.period_enclosure / unit,
            exact: Template::build(1, |nothing| (1.0 / unit) * self.exact.apply(nothing)),
        }
    }

    /// The range, with both its ends.
    pub fn one_turn(&self) -> Interval {
        self.low_enclosure
            .hull(self.low_enclosure + self.period_enclosure)
    }

    /// Whether a side of a box is a whole turn or more, up to the rounding of its ends.
    pub fn is_covered_by(&self, side: Interval) -> bool {
        side.width() >= self.period - 4.0 * f64::EPSILON * side.magnitude()
    }

    /// The whole turns that are nearest to a difference.
    #[inline]
    pub fn turns(&self, difference: f64) -> f64 {
        (difference / self.period).round()
    }

    /// The copy of `x` that lies in the range.
    pub fn reduce(&self, x: f64) -> f64 {
        (-((x - self.low) / self.period + SEAM).floor()).mul_add(self.period, x)
    }

    /// As [`Self::reduce`], in a formula.
    pub fn reduced<'g>(&self, x: Expr<'g>) -> Expr<'g> {
        let [low, period] = self.exact(x.graph);
        x - period * ((x - low) / period).floor()
    }

    /// A difference taken the short way round. It jumps only half a turn away from zero.
    pub fn shortest<'g>(&self, difference: Expr<'g>) -> Expr<'g> {
        let [_, period] = self.exact(difference.graph);
        difference - period * (difference * (1.0 / period) + 0.5).floor()
    }
}

/// For each variable, its angle if it is one.
#[derive(Clone, Debug, Default)]
pub struct Angles(Vec<Option<Angle>>);

impl FromIterator<Option<Angle>> for Angles {
    fn from_iter<I: IntoIterator<Item = Option<Angle>>>(angles: I) -> Self {
        let angles: Vec<_> = angles.into_iter().collect();
        Self(if angles.iter().any(Option::is_some) {
            angles
        } else {
            Vec::new()
        })
    }
}

impl Angles {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, variable: usize) -> Option<&Angle> {
        self.0.get(variable)?.as_ref()
    }

    /// Each angle with the index of its variable.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Angle)> {
        self.0
            .iter()
            .enumerate()
            .filter_map(|(variable, angle)| Some((variable, angle.as_ref()?)))
    }

    pub fn torus(&self) -> Torus {
        Torus(
            self.0
                .iter()
                .map(|angle| angle.as_ref().map(|angle| angle.period_enclosure))
                .collect(),
        )
    }

    pub(super) fn in_units(&self, units: &[f64]) -> Self {
        self.0
            .iter()
            .zip(units)
            .map(|(angle, &unit)| angle.as_ref().map(|angle| angle.in_unit(unit)))
            .collect()
    }

    /// The point with each angle in its range.
    pub fn reduce(&self, point: &[f64]) -> Vec<f64> {
        (0..point.len())
            .map(|k| self.get(k).map_or(point[k], |angle| angle.reduce(point[k])))
            .collect()
    }

    /// The copy of `point` that is nearest to `to`.
    pub fn nearest_copy(&self, point: &[f64], to: &[f64]) -> Vec<f64> {
        let mut copy = point.to_vec();
        for (k, angle) in self.iter() {
            copy[k] = angle
                .turns(to[k] - point[k])
                .mul_add(angle.period, point[k]);
        }
        copy
    }

    /// The Euclidean distance, with each angle taken the short way round.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        (0..a.len())
            .map(|k| self.difference(k, a[k], b[k]).powi(2))
            .sum::<f64>()
            .sqrt()
    }

    /// `a − b` in one variable. An angle of so many turns that doubles have lost its place is near
    /// nothing.
    #[inline(always)]
    pub fn difference(&self, variable: usize, a: f64, b: f64) -> f64 {
        let Some(angle) = self.get(variable) else {
            return a - b;
        };
        let turns = angle.turns(a - b);
        let shortest = (-turns).mul_add(angle.period, a - b);
        shortest + (f64::EPSILON * turns * angle.period).copysign(shortest)
    }

    pub fn reduced<'g>(&self, x: Vector<'g>) -> Vector<'g> {
        self.iter()
            .fold(x, |x, (k, angle)| x.with(k, angle.reduced(x.get(k))))
    }

    pub fn shortest<'g>(&self, difference: Vector<'g>) -> Vector<'g> {
        self.iter().fold(difference, |difference, (k, angle)| {
            difference.with(k, angle.shortest(difference.get(k)))
        })
    }

    /// The formula as a function on the circles, and the variables in which it is not proved to
    /// repeat. It reads each of those within its range, and so may jump at the ends.
    ///
    /// It has `inputs` arguments. The values of a map may change by whole turns.
    pub fn close(&self, formula: Template, inputs: usize, is_map: bool) -> (Template, Vec<usize>) {
        let open: Vec<_> = self
            .iter()
            .map(|(k, _)| k)
            .filter(|&k| !self.repeats(&formula, inputs, k, is_map))
            .collect();
        if open.is_empty() {
            return (formula, open);
        }
        let cut: Self = (0..self.0.len())
            .map(|k| self.0[k].clone().filter(|_| open.contains(&k)))
            .collect();
        (
            Template::build(inputs, |x| formula.apply(cut.reduced(x))),
            open,
        )
    }

    /// Whether a turn of this variable is proved to change neither the values nor the domain.
    pub fn repeats(
        &self,
        formula: &Template,
        inputs: usize,
        variable: usize,
        is_map: bool,
    ) -> bool {
        let graph = Graph::default();
        let x = Vector::inputs(&graph, 0..inputs);
        let period = |k: usize| self.get(k).map(|angle| angle.exact(&graph)[1]);
        let turned = x.with(
            variable,
            x.get(variable) + period(variable).expect("it is an angle"),
        );
        let (before, after) = (formula.apply_to_nodes(x), formula.apply_to_nodes(turned));
        let stays =
            |id: usize| before[id] == after[id] || (after[id] - before[id]).is_identically_zero();
        let keeps_domain = |node: &Node| match *node {
            Node::Primitive(Primitive::Div, [_, divisor, _]) => {
                stays(divisor) || (after[divisor] + before[divisor]).is_identically_zero()
            }
            Node::Primitive(Primitive::Sqrt, _)
            | Node::Call(
                Function::Log
                | Function::Power
                | Function::Gamma
                | Function::BesselY(_)
                | Function::RealPart(_)
                | Function::ImaginaryPart(_),
                _,
            ) => node.arguments().iter().all(|&argument| stays(argument)),
            _ => true,
        };
        let keeps_value = |(k, &id): (usize, &usize)| match period(k).filter(|_| is_map) {
            Some(period) => ((after[id] - before[id]) / period)
                .exact_value()
                .is_some_and(|turns| turns.is_integer()),
            None => stays(id),
        };
        formula.outputs.iter().enumerate().all(keeps_value)
            && formula.nodes.iter().all(keeps_domain)
    }
}
