//! Programs over lanes: a tape, preceded by the integrations that it needs if the problem is a
//! flow.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use super::flow::Flow;
use super::integrator::Integrator;
use super::problem::{Evaluation, Form, Problem};
use crate::eval::{Backend, Columns, Kernel};
use crate::formula::{Column, Expr, Graph, LowColumns, Mask, Matrix, Tape, Template, Vector};

const LANES: usize = 64;
/// An integrator packs the lanes that want it, which takes a wide batch to fill its vectors. The
/// columns of a large flow would take too much memory for that.
const LANES_OF_A_FLOW: usize = 512;

/// Collects the columns and the evaluations of a program while its graph is built.
pub struct ProgramBuilder<'g> {
    pub graph: &'g Graph,
    pub problem: &'g Problem,
    formula: OnceCell<Arc<Template>>,
    columns: Cell<usize>,
    calls: RefCell<Vec<(Call, Vector<'g>)>>,
    branches: RefCell<Vec<Mask<'g>>>,
}

/// An integration, whose columns hold a mask of the lanes that want it and their points.
/// The image replaces the point. The image's Jacobian follows it if asked for, and then the time.
struct Call {
    wanted: Column,
    with_jacobian: bool,
}

/// One step of a map, or one return of a flow.
#[derive(Clone, Copy)]
pub struct Advance<'g> {
    pub image: Vector<'g>,
    /// The same with its angles on the real line, so that turns can be counted.
    pub lifted: Vector<'g>,
    pub jacobian: Matrix<'g>,
    /// The time that it took, which for a map is 1.
    pub time: Expr<'g>,
}

impl<'g> ProgramBuilder<'g> {
    pub fn new(graph: &'g Graph, problem: &'g Problem) -> Self {
        Self {
            graph,
            problem,
            formula: OnceCell::new(),
            columns: Cell::new(0),
            calls: RefCell::default(),
            branches: RefCell::default(),
        }
    }

    pub fn add_columns(&self, count: usize) -> Range<Column> {
        let first = self.columns.replace(self.columns.get() + count);
        first..first + count
    }

    /// Says that some work matters only under this mask, so that it may be skipped elsewhere.
    pub fn add_branch(&self, mask: Mask<'g>) {
        self.branches.borrow_mut().push(mask);
    }

    /// Gives the coordinates of a parameter plane the next columns, if the problem is in one.
    pub fn add_coordinates(&self) -> Range<Column> {
        let columns = self.add_columns(if self.problem.in_plane { 2 } else { 0 });
        if self.problem.in_plane {
            self.graph.bind_coordinates(
                [0, 1].map(|axis| Vector::inputs(self.graph, columns.clone()).get(axis)),
            );
        }
        columns
    }

    /// The problem at `x`. Only the lanes in `wanted`, and derivatives only if asked, are valid.
    pub fn evaluate(
        &self,
        x: Vector<'g>,
        wanted: Mask<'g>,
        with_derivatives: bool,
    ) -> Evaluation<'g> {
        let n = x.len();
        let Form::Flow { flow, .. } = &self.problem.form else {
            return Evaluation::unpack(
                self.formula
                    .get_or_init(|| {
                        self.problem
                            .compiled
                            .evaluation(|| self.problem.evaluation_formula())
                    })
                    .apply(x),
                n,
            );
        };
        let unit = |k: usize| flow.point_units.as_ref().map_or(1.0, |units| units[k]);
        let scaled: Vector = (0..n).map(|k| x.get(k) * (1.0 / unit(k))).collect();
        let (image, jacobian) = match flow.integral.as_ref().zip(flow.plane.as_ref()) {
            Some((integral, plane)) => {
                let start = integral.lift(scaled, plane.at);
                let Advance {
                    image, jacobian, ..
                } = self.integrate(start, wanted, with_derivatives);
                integral.reduce(start, image, jacobian, plane.at)
            }
            None => {
                let Advance {
                    image, jacobian, ..
                } = self.integrate(scaled, wanted, with_derivatives);
                (image, jacobian)
            }
        };
        let image: Vector = (0..n).map(|k| image.get(k) * unit(k)).collect();
        let jacobian = Matrix::from_fn(n, |i, j| jacobian.get(i, j) * (unit(i) / unit(j)));
        let angles = &self.problem.angles;
        Evaluation {
            image: angles.reduced(image),
            ..Evaluation::of_zeros(
                x,
                angles.shortest(image - x),
                jacobian - Matrix::identity(self.graph, n),
            )
        }
    }

    /// One step from `x` of a map, or of a flow that has no integral and is in the problem's units.
    /// Only the lanes in `wanted`, and the Jacobian only if asked, are valid.
    pub fn advance(&self, x: Vector<'g>, wanted: Mask<'g>, with_jacobian: bool) -> Advance<'g> {
        let (n, angles) = (x.len(), &self.problem.angles);
        let advance = match self.problem.step_formula() {
            Some(formula) => {
                let values = formula.apply(x);
                Advance {
                    image: values.slice(0..n),
                    lifted: values.slice(0..n),
                    jacobian: Matrix {
                        entries: values.slice(n..values.len()),
                    },
                    time: self.graph.constant(1.0),
                }
            }
            None => self.integrate(x, wanted, with_jacobian),
        };
        Advance {
            image: angles.reduced(advance.image),
            ..advance
        }
    }
    fn integrate(&self, x: Vector<'g>, wanted: Mask<'g>, with_jacobian: bool) -> Advance<'g> {
        let n = x.len();
        let coordinates: Vec<_> = (0..2)
            .filter(|_| self.problem.in_plane)
            .map(|axis| self.graph.coordinate(axis))
            .collect();
        let entries = if with_jacobian { n * n } else { 0 };
        let columns = self.add_columns(1 + n + coordinates.len().max(entries + 1));
        let call = Call {
            wanted: columns.start,
            with_jacobian,
        };
        self.calls.borrow_mut().push((
            call,
            [wanted.0]
                .into_iter()
                .chain(x.iter())
                .chain(coordinates)
                .collect(),
        ));
        let results = Vector::inputs(self.graph, columns.start + 1..columns.end);
        let entry = |i: usize, j: usize| {
            if with_jacobian {
                results.get(n + i * n + j)
            } else {
                self.graph.constant(f64::NAN)
            }
        };
        Advance {
            image: results.slice(0..n),
            lifted: results.slice(0..n),
            jacobian: Matrix::from_fn(n, entry),
            time: results.get(n + entries),
        }
    }

    /// As [`Self::finish`], in double-doubles. The problem must be no flow.
    pub fn finish_doubled(
        &self,
        assignments: &[(Column, Expr<'g>)],
        lows: &LowColumns,
        backend: Backend,
    ) -> Program {
        assert!(self.calls.borrow().is_empty(), "a flow was refused");
        let tape = Tape::doubled(assignments, lows);
        Program {
            calls: Vec::new(),
            integrators: [None, None],
            last: Kernel::new(&tape, LANES, backend),
            length: tape.instructions().len(),
            columns: self.columns.get(),
            lanes: LANES,
        }
    }

    /// A program without integrations that runs on the machines of `other`.
    pub fn finish_beside(
        &self,
        other: &Program,
        assignments: &[(Column, Expr<'g>)],
        backend: Backend,
    ) -> Program {
        let tape = Tape::new(assignments);
        Program {
            calls: Vec::new(),
            integrators: [None, None],
            last: Kernel::new(&tape, other.lanes, backend),
            length: tape.instructions().len(),
            columns: other.columns,
            lanes: other.lanes,
        }
    }

    /// Compiles the program that makes these assignments, all at once.
    pub fn finish(&self, assignments: &[(Column, Expr<'g>)], backend: Backend) -> Program {
        let lanes =
            if self.calls.borrow().is_empty() || self.problem.flow().is_some_and(Flow::is_large) {
                LANES
            } else {
                LANES_OF_A_FLOW
            };
        let kernel =
            |assignments: &[(Column, Expr)]| Kernel::new(&Tape::new(assignments), lanes, backend);
        let last = Tape::branching(assignments, &self.branches.borrow());
        let mut integrators = [None, None];
        let mut calls = Vec::new();
        for (call, arguments) in self.calls.take() {
            let Form::Flow { flow, period } = &self.problem.form else {
                unreachable!("only flows make calls")
            };
            let with_jacobian = call.with_jacobian;
            let new = || {
                Integrator::new(
                    flow,
                    *period,
                    with_jacobian,
                    self.problem.in_plane,
                    lanes,
                    backend,
                )
            };
            integrators[usize::from(with_jacobian)].get_or_insert_with(|| {
                self.problem
                    .compiled
                    .integrator(backend, with_jacobian, new)
            });
            calls.push((
                kernel(&(call.wanted..).zip(arguments.iter()).collect::<Vec<_>>()),
                call,
            ));
        }
        Program {
            calls,
            integrators,
            last: Kernel::new(&last, lanes, backend),
            length: last.instructions().len(),
            columns: self.columns.get(),
            lanes,
        }
    }
}

/// Compiled code, shared by all threads.
pub struct Program {
    calls: Vec<(Kernel, Call)>,
    /// Without and with the Jacobian.
    integrators: [Option<Arc<Integrator>>; 2],
    last: Kernel,
    /// The instructions of that kernel.
    length: usize,
    columns: usize,
    pub lanes: usize,
}

/// One thread's memory for a [`Program`].
pub struct Machine {
    pub columns: Columns,
    integrators: [Option<Columns>; 2],
}

impl Program {
    /// The instructions that one run of it takes, unless it integrates.
    pub fn length(&self) -> Option<usize> {
        self.calls.is_empty().then_some(self.length)
    }
    pub fn machine(&self) -> Machine {
        let integrators = self
            .integrators
            .each_ref()
            .map(|integrator| integrator.as_deref().map(Integrator::memory));
        Machine {
            columns: Columns::new(self.columns, self.lanes),
            integrators,
        }
    }

    /// Runs once on the first `lanes` lanes. The lanes after them may change too.
    pub fn run(&self, machine: &mut Machine, lanes: usize) {
        for (arguments, call) in &self.calls {
            arguments.run(&mut machine.columns, 0..lanes);
            let kind = usize::from(call.with_jacobian);
            if let (Some(integrator), Some(memory)) =
                (&self.integrators[kind], &mut machine.integrators[kind])
            {
                integrator.run(&mut machine.columns, call.wanted, lanes, memory);
            }
        }
        self.last.run(&mut machine.columns, 0..lanes);
    }
}
