//! Constraint propagation (Benhamou et al. 1999): what zero equations say of each quantity of a
//! network, back to the variables. And shaving, which tries that on slices (Trombettoni and Chabert
//! 2007).
//!
//! For a map's power this runs the orbit backward as well as forward, until the two meet.

use super::matrix::Intervals;
use super::network::{Network, Term, image};
use super::pieces::{Pieces, apply};
use super::preimage::{by_halving, of_cosine, of_power, of_sine, within};
use crate::formula::{Function, Node, Primitive};
use crate::interval::Interval;

/// A quantity's users hear of it only if it shrinks to this share of its width.
const PROGRESS: f64 = 0.85;
/// The most sweeps forward and back, besides one for each variable.
const SWEEPS: usize = 6;
const SLICES: usize = 16;

/// Bounds on each quantity of a network, which hold at every solution in a box. Each method that
/// narrows them gives `None` once there can be none.
#[derive(Clone)]
pub struct Bounds<'a> {
    pub(super) network: &'a Network,
    pub(super) values: Vec<Interval>,
    duties: Vec<Duty>,
    /// The partial sums of the sum that is being narrowed.
    partial: Vec<Interval>,
}

#[derive(Clone, Copy, Default)]
struct Duty {
    /// One of its arguments has shrunk.
    forward: bool,
    /// It is narrower than its arguments imply.
    backward: bool,
}

impl Network {
    pub fn bounds(&self, region: &Intervals) -> Option<Bounds<'_>> {
        let mut values = region.entries.clone();
        values.resize(self.terms.len(), Interval::ENTIRE);
        for &id in &self.equations {
            values[id] = within(values[id], [Interval::ZERO])?;
        }
        let duties = vec![
            Duty {
                forward: true,
                backward: false
            };
            values.len()
        ];
        let mut bounds = Bounds {
            network: self,
            values,
            duties,
            partial: Vec::new(),
        };
        bounds.propagate().map(|()| bounds)
    }

    /// A part of the box that holds all its zeros. `None` if it has none.
    pub fn narrow(&self, region: &Intervals) -> Option<Intervals> {
        Some(self.bounds(region)?.region())
    }
}

#[inline(always)]
fn multiple(factor: Interval, value: Interval) -> Interval {
    match factor {
        Interval::ONE => value,
        Interval { lo: -1.0, hi: -1.0 } => -value,
        _ => factor * value,
    }
}

#[inline(always)]
fn has_shrunk(old: Interval, new: Interval) -> bool {
    new.width() < PROGRESS * old.width()
        || new.lo.is_finite() != old.lo.is_finite()
        || new.hi.is_finite() != old.hi.is_finite()
}

impl Bounds<'_> {
    pub fn sides(&self) -> &[Interval] {
        &self.values[..self.network.variables]
    }

    pub fn region(&self) -> Intervals {
        self.sides().iter().copied().collect()
    }

    pub(super) fn propagate(&mut self) -> Option<()> {
        let Network {
            terms, variables, ..
        } = self.network;
        // News may need a sweep to get from each equation to the next.
        for _ in 0..SWEEPS + variables {
            for (id, term) in terms.iter().enumerate().skip(*variables) {
                if std::mem::take(&mut self.duties[id].forward) {
                    let image = self.image(term)?;
                    self.restrict(id, image, id)?;
                    // An operation may also be undefined on part of its argument.
                    self.duties[id].backward = self.values[id] != image
                        || matches!(
                            term,
                            Term::Other(Node::Primitive(..) | Node::Call(Function::Log, _))
                        );
                }
            }
            for (id, term) in terms.iter().enumerate().skip(*variables).rev() {
                if std::mem::take(&mut self.duties[id].backward) {
                    self.project(id, term)?;
                }
            }
            if !self.duties[*variables..].iter().any(|duty| duty.forward) {
                break;
            }
        }
        Some(())
    }

    /// The quantity `cause` has worked out the new bounds, and need not hear of them.
    #[inline(always)]
    pub(super) fn restrict(&mut self, id: usize, to: Interval, cause: usize) -> Option<()> {
        let old = self.values[id];
        if to.lo <= old.lo && old.hi <= to.hi {
            return Some(());
        }
        let new = old.overlaps(to).then(|| old.intersection(to))?;
        (self.values[id], self.duties[id].backward) = (new, true);
        if has_shrunk(old, new) {
            for &user in &self.network.users[id] {
                self.duties[user].forward |= user != cause;
            }
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn image(&self, term: &Term) -> Option<Interval> {
        let values = &self.values;
        match *term {
            Term::Sum(constant, ref terms) => {
                Some(terms.iter().fold(constant, |sum, &(factor, id)| {
                    sum + multiple(factor, values[id])
                }))
            }
            Term::Product(a, b) => Some(values[a] * values[b]),
            Term::Power(base, power) => Some(values[base].powi(power)),
            Term::Other(ref node) => image(node, |id| values[id]),
            Term::Variable => Some(Interval::ENTIRE),
        }
    }

    /// Narrows the arguments of a quantity to where it can have its value.
    fn project(&mut self, id: usize, term: &Term) -> Option<()> {
        let value = self.values[id];
        match *term {
            Term::Sum(constant, ref terms) => self.project_sum(id, constant, terms),
            Term::Product(a, b) => {
                self.divide(a, value, self.values[b], id)?;
                self.divide(b, value, self.values[a], id)
            }
            Term::Power(base, power) => {
                self.restrict(base, of_power(self.values[base], power, value)?, id)
            }
            Term::Other(ref node) => self.project_operation(id, node),
            Term::Variable => Some(()),
        }
    }

    /// Restricts a quantity that gives `product` when it is multiplied by `factor`.
    #[inline(always)]
    fn divide(
        &mut self,
        id: usize,
        product: Interval,
        factor: Interval,
        cause: usize,
    ) -> Option<()> {
        let quotient = match (factor.contains(0.0), product.contains(0.0)) {
            (true, true) => return Some(()),
            (true, false) => within(self.values[id], Pieces::quotient(product, factor).iter())?,
            (false, _) => product / factor,
        };
        self.restrict(id, quotient, cause)
    }

    fn project_sum(
        &mut self,
        id: usize,
        constant: Interval,
        terms: &[(Interval, usize)],
    ) -> Option<()> {
        // Each term, and the sum of all before it.
        self.partial.clear();
        let mut total = constant;
        for &(factor, argument) in terms {
            let own = multiple(factor, self.values[argument]);
            self.partial.extend([own, total]);
            total = total + own;
        }
        let mut rest = within(self.values[id], [total])?;
        // A term that is narrower than this loses nothing, whatever the others are.
        let slack = (total.hi - rest.lo).min(rest.hi - total.lo);
        let may_shrink = |own: Interval| own.width() >= slack || !own.is_finite();
        let first = (0..terms.len()).find(|k| may_shrink(self.partial[2 * k]));
        for k in (first.unwrap_or(terms.len())..terms.len()).rev() {
            let ((factor, argument), own, before) =
                (terms[k], self.partial[2 * k], self.partial[2 * k + 1]);
            if may_shrink(own) && factor.abs() == Interval::ONE {
                self.restrict(argument, multiple(factor, rest - before), id)?;
            } else if may_shrink(own) {
                self.divide(argument, rest - before, factor, id)?;
            }
            rest = rest - own;
        }
        Some(())
    }

    fn project_operation(&mut self, id: usize, node: &Node) -> Option<()> {
        let (Node::Primitive(_, [i, j, _]) | Node::Call(_, [i, j, _])) = *node else {
            return Some(());
        };
        let (value, a, b) = (self.values[id], self.values[i], self.values[j]);
        let inverse = |function| apply(&Node::Call(function, [i; 3]), value, value).iter();
        let narrowed = match *node {
            // Floating point takes 1/(1/0) for 0, and a search must not rule out what a render may find.
            Node::Primitive(Primitive::Div, _) => {
                self.restrict(
                    i,
                    if value.is_finite() || !b.contains(0.0) {
                        value * b
                    } else {
                        Interval::ENTIRE
                    },
                    id,
                )?;
                return self.divide(j, a, value, id);
            }
            Node::Primitive(Primitive::Sqrt, _) => value.square(),
            Node::Call(Function::Abs, _) => within(a, [-value, value])?,
            Node::Call(Function::Log, _) => within(a, inverse(Function::Exp))?,
            Node::Call(Function::Exp, _) => within(a, inverse(Function::Log))?,
            Node::Call(Function::Cbrt, _) => value.powi(3),
            Node::Call(Function::Sin, _) => of_sine(a, value)?,
            Node::Call(Function::Cos, _) => of_cosine(a, value)?,
            _ => {
                for &argument in node.arguments() {
                    let misses = |part: Interval| {
                        let image = image(node, |id| {
                            if id == argument {
                                part
                            } else {
                                self.values[id]
                            }
                        });
                        image.is_none_or(|image| !image.overlaps(value))
                    };
                    self.restrict(argument, by_halving(self.values[argument], misses), id)?;
                }
                return Some(());
            }
        };
        self.restrict(i, narrowed, id)
    }

    /// Cuts off the slices at each end of a variable's side that propagation excludes. Every
    /// quantity then keeps only what the first slice, the last and all between them allow.
    pub fn shave(&mut self, variable: usize) -> Option<()> {
        let side = self.values[variable];
        if !side.width().is_finite() {
            return Some(());
        }
        let cut = |k: usize| {
            if k == SLICES {
                side.hi
            } else {
                side.hi
                    .min(side.lo + side.width() * (k as f64 / SLICES as f64))
            }
        };
        let mut trial = self.clone();
        let mut values_in = |first: usize, end: usize| {
            trial.values.copy_from_slice(&self.values);
            trial.duties.copy_from_slice(&self.duties);
            trial.values[variable] = Interval::new(cut(first), cut(end));
            self.network.users[variable]
                .iter()
                .for_each(|&user| trial.duties[user].forward = true);
            trial.propagate().map(|()| trial.values.clone())
        };
        let (first, mut hull) = (0..SLICES).find_map(|k| Some((k, values_in(k, k + 1)?)))?;
        if let Some((last, values)) = (first + 1..SLICES)
            .rev()
            .find_map(|k| Some((k, values_in(k, k + 1)?)))
        {
            let between = (last > first + 1)
                .then(|| values_in(first + 1, last))
                .flatten();
            for values in between.into_iter().chain([values]) {
                hull.iter_mut()
                    .zip(values)
                    .for_each(|(hull, value)| *hull = hull.hull(value));
            }
        }
        self.values = hull;
        Some(())
    }
}
