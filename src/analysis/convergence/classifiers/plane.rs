//! The programs of a parameter plane, in which each pixel has its own problem and its own start.

use crate::eval::Backend;
use crate::formula::{Expr, Template, Vector};
use crate::model::{Norm, ParameterPlane, start_at};
use crate::solve::Region;
use crate::system::{BatchFormula, Machine, Problem, Program, Solver};
use crate::vectorised::vectorised;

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
    pub start: Option<BatchFormula>,
    /// One step. Its columns are the point, the coordinates, and the step's length.
    pub newton: Program,
}

/// With each variable multiplied by its weight.
pub fn length_of<'g>(step: Vector<'g>, norm: Norm, weights: &[f64]) -> Expr<'g> {
    let weighted = step.zip(Vector::constant(step.graph, weights), |step, weight| {
        step * weight
    });
    match norm {
        Norm::Euclidean => weighted.norm_squared().sqrt(),
        Norm::Max => weighted.is_finite().select(weighted.max_norm(), f64::NAN),
    }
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
        let n = problem.dimension;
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
            newton: Solver::Plain
                .compile(&problem, backend, |step| length_of(step, norm, &weights)),
            nominal: plane.nominal,
            problem,
        }
    }

    /// Follows each lane's zero as its parameters move to the config's values.
    pub fn continue_to_nominal(&self, machine: &mut Machine, lanes: usize) {
        vectorised(
            #[inline(always)]
            || self.continue_in_steps(machine, lanes),
        );
    }

    #[inline(always)]
    fn continue_in_steps(&self, machine: &mut Machine, lanes: usize) {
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
                for (x, place) in machine.columns[n + axis].iter_mut().zip(place) {
                    *x = (1.0 - share) * place + share * nominal;
                }
            }
            // A parabola through the last three zeros keeps to their branch where another crosses
            // it.
            for (column, [last, before]) in earlier.iter_mut().enumerate() {
                for ((x, last), before) in machine.columns[column].iter_mut().zip(last).zip(before)
                {
                    let guess = if step > 2 {
                        3.0 * (*x - *last) + *before
                    } else {
                        *x
                    };
                    (*before, *last, *x) = (*last, *x, guess);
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
