//! The programs of a parameter plane, in which each pixel has its own problem and its own start.

use crate::eval::Backend;
use crate::formula::{Expr, Graph, Template, Vector};
use crate::model::{
    BatchFormula, Machine, Norm, ParameterPlane, Problem, Program, ProgramBuilder, start_at,
};
use crate::solve::Region;

/// The steps of the straight way from a pixel's parameters to the config's.
const CONTINUATION_STEPS: u32 = 24;
/// Newton's steps after each of those, and after the last, which must settle on a solution.
const CORRECTIONS: usize = 2;
const LAST_CORRECTIONS: usize = 6;

pub struct PlanePrograms {
    pub problem: Problem,
    nominal: [f64; 2],
    /// From a place to its start, followed by the place. Without it, runs start at their method's
    /// critical points.
    pub(super) start: Option<BatchFormula>,
    /// One step. Its columns are the point, the coordinates, and the step's length.
    pub(super) newton: Program,
}

/// The step, and its length with each variable multiplied by its weight.
pub(super) fn newton_step<'g>(
    builder: &ProgramBuilder<'g>,
    x: Vector<'g>,
    norm: Norm,
    weights: &[f64],
) -> (Vector<'g>, Expr<'g>) {
    let at = builder.evaluate(x, x.graph.truth(true), true);
    let is_zero = at.residual.map(Expr::abs).sum().equals(0.0);
    let step = at
        .residual
        .if_else(is_zero, at.jacobian.solve(at.residual).0);
    let weighted = step.zip(Vector::constant(x.graph, weights), |step, weight| {
        step * weight
    });
    let length = match norm {
        Norm::Euclidean => weighted.norm_squared().sqrt(),
        Norm::Max => weighted.is_finite().select(weighted.max_norm(), f64::NAN),
    };
    (step, length)
}

impl PlanePrograms {
    pub fn new(
        plane: &ParameterPlane,
        problem: Problem,
        region: &Region,
        norm: Norm,
        backend: Backend,
    ) -> Self {
        let weights: Vec<_> = region
            .tolerance
            .iter()
            .map(|own| region.tolerance[0] / own)
            .collect();
        let (graph, n) = (Graph::default(), problem.dimension);
        let builder = ProgramBuilder::new(&graph, &problem);
        let x = Vector::inputs(&graph, builder.add_columns(n));
        builder.add_coordinates();
        let length_column = builder.add_columns(1).start;
        let (step, length) = newton_step(&builder, x, norm, &weights);
        let assignments: Vec<_> = (x - step)
            .iter()
            .enumerate()
            .chain([(length_column, length)])
            .collect();
        let start = |start: &Template| {
            BatchFormula::new(2, backend, |place| {
                start_at(start, place, n)
                    .iter()
                    .chain(place.iter())
                    .collect()
            })
        };
        Self {
            start: plane.start.as_ref().map(start),
            newton: builder.finish(&assignments, backend),
            nominal: plane.nominal,
            problem,
        }
    }

    /// Follows each lane's zero as its parameters move to the config's values.
    pub(super) fn continue_to_nominal(&self, machine: &mut Machine, lanes: usize) {
        let n = self.problem.dimension;
        let places = [0, 1].map(|axis| machine.columns[n + axis][..lanes].to_vec());
        let mut earlier: Vec<_> = (0..n)
            .map(|column| [(); 2].map(|()| machine.columns[column][..lanes].to_vec()))
            .collect();
        for step in 1..=CONTINUATION_STEPS {
            // The first steps are the shortest, since a pixel may be beside a point where zeros
            // meet.
            let share = (f64::from(step) / f64::from(CONTINUATION_STEPS)).powi(2);
            for (axis, (place, nominal)) in places.iter().zip(self.nominal).enumerate() {
                (0..lanes).for_each(|lane| {
                    machine.columns.set(
                        n + axis,
                        lane,
                        (1.0 - share) * place[lane] + share * nominal,
                    )
                });
            }
            // A parabola through the last three zeros keeps to their branch where another crosses
            // it.
            for (column, [last, before]) in earlier.iter_mut().enumerate() {
                for lane in 0..lanes {
                    let x = machine.columns.get(column, lane);
                    let guess = if step > 2 {
                        3.0 * (x - last[lane]) + before[lane]
                    } else {
                        x
                    };
                    (before[lane], last[lane]) = (last[lane], x);
                    machine.columns.set(column, lane, guess);
                }
            }
            (0..if step == CONTINUATION_STEPS {
                LAST_CORRECTIONS
            } else {
                CORRECTIONS
            })
                .for_each(|_| self.newton.run(machine, lanes));
        }
    }
}
