//! One iteration of a typed method, with its costs, its noise and its memory.

use std::cell::{Cell, OnceCell, RefCell};

use crate::formula::{Expr, Mask, Matrix, Vector};
use crate::method::failure::Failure;
use crate::method::run::{Run, Value, Variable};
use crate::method::site::Site;
use crate::model::{Interpreter, Oracle, Question, TypedMethod};

const CHECKED: &str = "the method was checked with its problem";

struct Runner<'r, 'g> {
    run: &'r Run<'g>,
    is_scalar: bool,
    /// Where a flow's value and Jacobian at the iterate come from one integration.
    here: OnceCell<Site<'r, 'g>>,
    is_first: Mask<'g>,
    earlier: OnceCell<Vec<Vector<'g>>>,
    /// The values at earlier iterates that are handed on: the question, the iterate's index, and
    /// where it is kept.
    kept: RefCell<Vec<(Question, usize, Variable<'r, 'g, Vector<'g>>)>>,
    singular: Cell<Mask<'g>>,
    open_branches: Cell<usize>,
}

pub fn typed_tick(typed: &TypedMethod, run: &Run<'_>) {
    let (x, problem, no) = (run.point(), run.builder.problem, run.graph().truth(false));
    let first = typed.has_memory().then(|| run.flag(true));
    let runner = Runner {
        run,
        is_scalar: typed.is_scalar(problem),
        here: OnceCell::new(),
        is_first: first.map_or(no, Variable::get),
        earlier: OnceCell::new(),
        kept: RefCell::default(),
        singular: Cell::new(no),
        open_branches: Cell::new(0),
    };
    if typed.calls().any(|name| ["df", "J"].contains(&name)) {
        runner.here.get_or_init(|| run.site(x));
    }
    let mut interpreter = Interpreter::new(typed, problem, &runner, x);
    let mut memories = Vec::new();
    for index in 0..typed.earlier_iterates.len() + typed.earlier_steps.len() {
        let value = run
            .when(runner.is_first, || interpreter.first_value(index))
            .expect(CHECKED);
        memories.push(runner.remember(value.entries()));
        interpreter.recall(index, value.with_entries(memories[index].get()));
    }
    let (earlier_iterates, earlier_steps) = memories.split_at(typed.earlier_iterates.len());
    let earlier = runner
        .earlier
        .get_or_init(|| earlier_iterates.iter().map(|memory| memory.get()).collect());
    let (next, steps) = interpreter.iterate().expect(CHECKED);
    let substeps: Vec<_> = interpreter
        .residuals()
        .filter(|(point, _)| !earlier.contains(point))
        .collect();

    // Each earlier iterate, and what is known there, moves back one place.
    let newer = |index: usize| index.checked_sub(1).map_or(x, |index| earlier[index]);
    let mut handed_on = 0;
    while let Some((question, index, memory)) = runner.kept_at(handed_on) {
        memory.set(interpreter.evaluation(question, newer(index)));
        handed_on += 1;
    }
    earlier_iterates
        .iter()
        .enumerate()
        .for_each(|(index, memory)| memory.set(newer(index)));
    earlier_steps
        .iter()
        .zip(&typed.earlier_steps)
        .for_each(|(memory, (step, _))| memory.set(steps[*step].entries()));
    first.iter().for_each(|first| first.set(no));

    let singular = runner.singular.get();
    run.fail_if(singular, Failure::Singular);
    match best_substep(x, &substeps) {
        // A substep that lands on a solution makes a later one divide 0 by 0. So an iteration that
        // breaks down ends at its best substep, and the stopping test says whether that is a
        // failure.
        Some((best, is_better)) => {
            let breaks_down = singular | !next.is_finite();
            let is_rescued = breaks_down & is_better;
            run.fail_if(is_rescued, Failure::NotFinite);
            run.when(!singular | is_rescued, || {
                run.move_to(best.if_else(is_rescued, next))
            });
        }
        None => run.when(!singular, || run.move_to(next)),
    }
}

/// Of the points besides the iterate `x`, the one with the least residual, and where that is below
/// the iterate's.
fn best_substep<'g>(
    x: Vector<'g>,
    residuals: &[(Vector<'g>, Vector<'g>)],
) -> Option<(Vector<'g>, Mask<'g>)> {
    let size = |residual: Vector<'g>| residual.map(Expr::abs).sum();
    let here = residuals.iter().find(|(point, _)| *point == x);
    let at_iterate = here.map_or(x.graph.constant(f64::INFINITY), |&(_, residual)| {
        size(residual)
    });
    let mut others = residuals.iter().filter(|(point, _)| *point != x).peekable();
    others.peek()?;
    let (best, least) = others.fold((x, at_iterate), |(best, least), &(point, residual)| {
        (
            point.if_else(size(residual).lt(least), best),
            size(residual).at_most(least),
        )
    });
    Some((best, least.lt(at_iterate)))
}

impl<'r, 'g> Runner<'r, 'g> {
    /// State that starts as `first`.
    fn remember(&self, first: Vector<'g>) -> Variable<'r, 'g, Vector<'g>> {
        let memory = self.run.variable(first.map(|_| self.run.constant(0.0)));
        self.run.when(self.is_first, || memory.set(first));
        memory
    }

    fn kept_at(&self, place: usize) -> Option<(Question, usize, Variable<'r, 'g, Vector<'g>>)> {
        self.kept.borrow().get(place).copied()
    }

    fn evaluate(&self, question: Question, x: Vector<'g>) -> Vector<'g> {
        let here = self.here.get().filter(|_| x == self.run.point());
        match question {
            Question::Objective => self.run.objective(x).into_entries(),
            Question::Gradient => self.run.site(x).gradient(),
            Question::Derivative(0) => here.map_or_else(|| self.run.residual(x), Site::residual),
            Question::Derivative(1) => {
                let columns = here
                    .map_or_else(|| self.run.site(x).jacobian(), Site::jacobian)
                    .transpose();
                if self.is_scalar {
                    columns.row(0)
                } else {
                    columns.entries
                }
            }
            Question::Derivative(order) => self.run.higher_derivative(order, self.is_scalar, x),
        }
    }

    fn fail_where(&self, singular: Mask<'g>) {
        self.singular
            .set(self.singular.get() | self.run.mask() & singular);
    }
}

impl<'g> Oracle<'g> for Runner<'_, 'g> {
    fn answer(&self, question: Question, x: Vector<'g>) -> Vector<'g> {
        let Some(index) = self
            .earlier
            .get()
            // A value that only a branch asks for is not there to be handed on.
            .filter(|_| self.open_branches.get() == 0)
            .and_then(|earlier| earlier.iter().position(|&point| point == x))
        else {
            return self.evaluate(question, x);
        };
        let memory = self.remember(self.run.when(self.is_first, || self.evaluate(question, x)));
        self.kept.borrow_mut().push((question, index, memory));
        memory.get()
    }

    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g> {
        let (solution, singular) = matrix.solve(right);
        self.fail_where(singular);
        solution
    }

    fn enter_branch(&self, condition: Expr<'g>) {
        self.open_branches.set(self.open_branches.get() + 1);
        self.run.begin_when(condition.equals(1.0));
    }

    fn leave_branch(&self) {
        self.open_branches.set(self.open_branches.get() - 1);
        self.run.end_when();
    }

    fn divide_by(&self, magnitude: Expr<'g>) {
        self.fail_where(magnitude.equals(0.0));
    }
}
