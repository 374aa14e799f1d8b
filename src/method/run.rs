//! The language that methods are written in.
//!
//! A method describes one *tick* of a run. Its code runs once, at start-up, and builds a graph;
//! [`Run::when`] turns a branch into a mask, so that lanes in different branches share one tape.

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;

use super::failure::Failure;
use crate::formula::{Column, Expr, Graph, Mask, Matrix, Vector};
use crate::model::{Method, Noise, RunPlan};
use crate::system::ProgramBuilder;

/// What a [`Variable`] can hold.
pub trait Value<'g>: Copy {
    fn into_entries(self) -> Vector<'g>;
    fn from_entries(entries: Vector<'g>) -> Self;

    /// This value where `condition` holds, and the other elsewhere.
    fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        Self::from_entries(Vector::if_else(
            self.into_entries(),
            condition,
            otherwise.into_entries(),
        ))
    }
}

macro_rules! values {
    ($($type:ident: |$this:ident| $into:expr, |$entries:ident| $from:expr;)*) => {$(
        impl<'g> Value<'g> for $type<'g> {
            fn into_entries($this) -> Vector<'g> {
                $into
            }

            fn from_entries($entries: Vector<'g>) -> Self {
                $from
            }
        }
    )*};
}

values! {
    Expr: |self| [self].into_iter().collect(), |entries| entries.get(0);
    Mask: |self| self.0.into_entries(), |entries| Mask(entries.get(0));
    Vector: |self| self, |entries| entries;
    Matrix: |self| self.entries, |entries| Matrix { entries };
}

/// A place, as a point or a step along a line, and the objective there.
#[derive(Clone, Copy)]
pub struct Sample<'g, T> {
    pub at: T,
    pub f: Expr<'g>,
}

impl<'g, T: Value<'g>> Sample<'g, T> {
    pub fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        let at = self.at.if_else(condition, otherwise.at);
        Self {
            at,
            f: condition.select(self.f, otherwise.f),
        }
    }
}

/// State that a run keeps from tick to tick.
#[derive(Clone, Copy)]
pub struct Variable<'r, 'g, T> {
    run: &'r Run<'g>,
    index: usize,
    holds: PhantomData<T>,
}

pub(super) struct Slot<'g> {
    pub(super) first_column: Column,
    pub(super) initial: Option<Vector<'g>>,
    pub(super) value: Vector<'g>,
    /// The last assignment with its mask. Under that mask a read need not wait for the select.
    assigned: Option<(Mask<'g>, Vector<'g>)>,
}

impl<'g, T: Value<'g>> Variable<'_, 'g, T> {
    pub fn get(self) -> T {
        let slot = &self.run.slots.borrow()[self.index];
        let assigned = slot
            .assigned
            .filter(|(mask, _)| self.run.masks.borrow().contains(mask));
        T::from_entries(assigned.map_or(slot.value, |(_, value)| value))
    }

    pub fn set(self, value: T) {
        let (mask, value) = (self.run.mask(), value.into_entries());
        let slot = &mut self.run.slots.borrow_mut()[self.index];
        slot.value = value.if_else(mask, slot.value);
        slot.assigned = Some((mask, value));
    }
}

/// One run of a method from one start.
pub struct Run<'g> {
    pub method: &'g Method,
    /// How many trials of a line search share a tick, and with it the cost of the rest of the
    /// method. A run is charged only for those that it needs, so without noise this changes no
    /// result.
    pub trials_per_tick: usize,
    /// Whether it works in double-doubles.
    pub is_doubled: bool,
    pub(super) noise: Option<Noise>,
    pub builder: &'g ProgramBuilder<'g>,
    pub(super) slots: RefCell<Vec<Slot<'g>>>,
    /// The conditions of the enclosing `when`s, each joined with those outside it.
    masks: RefCell<Vec<Mask<'g>>>,
    /// The columns that hold this tick's noise.
    pub(super) draws: RefCell<Vec<Column>>,
    /// The evaluations and the iterations of this tick.
    pub(super) cost: Cell<Expr<'g>>,
    pub(super) moves: Cell<Expr<'g>>,
    /// Where the run fails in this tick, and why; the earlier entry wins.
    pub(super) failures: RefCell<Vec<(Mask<'g>, Failure)>>,
}

impl<'g> Run<'g> {
    /// The point takes the builder's next columns.
    pub(super) fn new(
        builder: &'g ProgramBuilder<'g>,
        plan: &'g RunPlan,
        trials_per_tick: usize,
        is_doubled: bool,
    ) -> Self {
        let zero = builder.graph.constant(0.0);
        let run = Self {
            method: &plan.method,
            is_doubled,
            trials_per_tick,
            noise: plan.noise,
            builder,
            slots: RefCell::default(),
            masks: RefCell::new(vec![builder.graph.truth(true)]),
            draws: RefCell::default(),
            cost: Cell::new(zero),
            moves: Cell::new(zero),
            failures: RefCell::default(),
        };
        run.reserve::<Vector>(run.dimension(), None);
        run
    }

    pub fn graph(&self) -> &'g Graph {
        self.builder.graph
    }

    pub fn dimension(&self) -> usize {
        self.builder.problem.dimension
    }

    pub fn is_noisy(&self) -> bool {
        self.noise.is_some()
    }

    /// Whether a line search evaluates its start afresh. A noisy value that was accepted is biased
    /// low, and few trials could beat it.
    pub fn refreshes(&self) -> bool {
        self.noise
            .is_some_and(|noise| self.method.refresh.unwrap_or(noise.refresh))
    }

    /// Each coordinate's size, or its variable's typical size if that is more.
    pub fn sizes(&self, x: Vector<'g>) -> Vector<'g> {
        x.iter()
            .zip(&self.builder.problem.typical)
            .map(|(x, &typical)| x.abs().at_least(typical))
            .collect()
    }

    pub fn constant(&self, value: f64) -> Expr<'g> {
        self.graph().constant(value)
    }

    /// The method's fixed step. In double-doubles, 0.01 is the decimal.
    pub fn fixed_step(&self) -> Expr<'g> {
        let step = self.method.step;
        if self.is_doubled {
            self.graph().number(&format!("{step:e}"))
        } else {
            self.constant(step)
        }
    }

    pub fn zeros(&self) -> Vector<'g> {
        Vector::constant(self.graph(), &vec![0.0; self.dimension()])
    }

    pub fn identity(&self) -> Matrix<'g> {
        Matrix::identity(self.graph(), self.dimension())
    }

    /// New state; `initial` must be constant.
    pub fn variable<T: Value<'g>>(&self, initial: T) -> Variable<'_, 'g, T> {
        let initial = initial.into_entries();
        self.reserve(initial.len(), Some(initial))
    }

    /// New state of so many numbers, which a run sets before it matters. That saves setting it at
    /// each start.
    pub fn uninitialized<T: Value<'g>>(&self, entries: usize) -> Variable<'_, 'g, T> {
        self.reserve(entries, None)
    }

    fn reserve<T>(&self, entries: usize, initial: Option<Vector<'g>>) -> Variable<'_, 'g, T> {
        let columns = self.builder.add_columns(entries);
        let mut slots = self.slots.borrow_mut();
        slots.push(Slot {
            first_column: columns.start,
            initial,
            value: Vector::inputs(self.graph(), columns),
            assigned: None,
        });
        Variable {
            run: self,
            index: slots.len() - 1,
            holds: PhantomData,
        }
    }

    pub fn number(&self, initial: f64) -> Variable<'_, 'g, Expr<'g>> {
        self.variable(self.constant(initial))
    }

    pub fn flag(&self, initial: bool) -> Variable<'_, 'g, Mask<'g>> {
        self.variable(self.graph().truth(initial))
    }

    /// The lanes that the code being described applies to.
    pub(super) fn mask(&self) -> Mask<'g> {
        *self
            .masks
            .borrow()
            .last()
            .expect("the outermost mask stays")
    }

    /// Assignments, costs, moves and failures in `body` happen only where `condition` holds.
    pub fn when<T>(&self, condition: Mask<'g>, body: impl FnOnce() -> T) -> T {
        self.begin_when(condition);
        let result = body();
        self.end_when();
        result
    }

    /// [`Self::when`] in two halves, for a branch that is no closure.
    pub fn begin_when(&self, condition: Mask<'g>) {
        let mask = self.mask() & condition;
        self.masks.borrow_mut().push(mask);
        self.builder.add_branch(mask);
    }

    pub fn end_when(&self) {
        self.masks.borrow_mut().pop();
    }

    fn position(&self) -> Variable<'_, 'g, Vector<'g>> {
        Variable {
            run: self,
            index: 0,
            holds: PhantomData,
        }
    }

    /// The current iterate.
    pub fn point(&self) -> Vector<'g> {
        self.position().get()
    }

    /// Ends an iteration. The point is judged when the tick ends, so evaluate nothing after this.
    pub fn move_to(&self, next: Vector<'g>) {
        if self.is_noisy() {
            self.fail_if(!next.is_finite(), Failure::NotFinite);
        } else {
            // One test for a step of zero and one that is not finite; a look at the point tells
            // which.
            let length = (next - self.point()).map(Expr::abs).sum();
            self.fail_if(!(2.0 * length).gt(length), Failure::Stalled);
        }
        self.report(next);
    }

    /// As [`Self::move_to`], for a method that makes progress even when its point stays.
    pub fn report(&self, next: Vector<'g>) {
        self.position().set(next);
        self.moves
            .set(self.moves.get() + self.mask().select(1.0, 0.0));
    }

    /// Ends the run, unless its point has converged.
    pub fn fail_if(&self, condition: Mask<'g>, failure: Failure) {
        self.failures
            .borrow_mut()
            .push((self.mask() & condition, failure));
    }
}
