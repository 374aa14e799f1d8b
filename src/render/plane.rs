//! A parameter plane: each pixel has its own problem or method, and so its own solutions.
//!
//! A run has converged where Newton's step is within the tolerance and the next is shorter, which it is
//! not beside a pole. Its label is the solution, at the config's own values, that its zero continues to.

use super::driver::{AlertTable, Runs, drive};
use super::worker::Tiles;
use super::{BasinMap, Clues, Norm, Scene, Targets};
use crate::eval::Backend;
use crate::formula::{Expr, Graph, Template, Vector};
use crate::method::{Failure, Lanes, Stepper};
use crate::problem::{Machine, Problem, Program, ProgramBuilder};
use crate::solution::Region;

/// The steps of the straight way from a pixel's parameters to the config's.
const CONTINUATION_STEPS: u32 = 24;

#[derive(Clone, Debug)]
pub struct ParameterPlane {
    pub problem: Problem,
    /// The start of each pixel's run.
    pub start: Template,
    /// The coordinates of the config's own values.
    pub nominal: [f64; 2],
}

/// Both programs have the point in their first columns, and then the coordinates.
pub struct PlanePrograms {
    pub problem: Problem,
    nominal: [f64; 2],
    start: Program,
    /// One step, whose length goes in the next column.
    newton: Program,
}

/// The step, and its length with each variable multiplied by its weight.
fn newton_step<'g>(
    builder: &ProgramBuilder<'g>,
    x: Vector<'g>,
    norm: Norm,
    weights: &[f64],
) -> (Vector<'g>, Expr<'g>) {
    let at = builder.evaluate(x, x.graph.truth(true), true);
    let is_zero = at.residual.map(Expr::abs).sum().equals(0.0);
    let step = at.residual.if_else(is_zero, at.jacobian.solve(at.residual).0);
    let weighted = step.zip(Vector::constant(x.graph, weights), |step, weight| step * weight);
    let length = match norm {
        Norm::Euclidean => weighted.norm_squared().sqrt(),
        Norm::Max => weighted.is_finite().select(weighted.max_norm(), f64::NAN),
    };
    (step, length)
}

/// The bits of 1 where a run may have converged.
pub(super) fn digest<'g>(builder: &ProgramBuilder<'g>, x: Vector<'g>, targets: &Targets) -> Expr<'g> {
    newton_step(builder, x, targets.norm, &targets.weights).1.le(targets.tolerance).0.and_bits(1)
}

impl PlanePrograms {
    pub fn new(
        plane: &ParameterPlane,
        problem: Problem,
        region: &Region,
        norm: Norm,
        backend: Backend,
    ) -> Self {
        let weights: Vec<_> = region.tolerance.iter().map(|own| region.tolerance[0] / own).collect();
        let program = |is_start: bool| {
            let graph = Graph::default();
            let builder = ProgramBuilder::new(&graph, &problem);
            let x = Vector::inputs(&graph, builder.add_columns(problem.dimension));
            builder.add_coordinates();
            let length_column = builder.add_columns(1).start;
            let assignments: Vec<_> = if is_start {
                plane.start.apply(x).iter().enumerate().collect()
            } else {
                let (step, length) = newton_step(&builder, x, norm, &weights);
                (x - step).iter().enumerate().chain([(length_column, length)]).collect()
            };
            builder.finish(&assignments, backend)
        };
        Self { start: program(true), newton: program(false), nominal: plane.nominal, problem }
    }

    /// For each place, its start and then itself, end to end.
    pub(super) fn starts(&self, places: &[[f64; 2]]) -> Vec<f64> {
        let (n, machine) = (self.problem.dimension, &mut self.start.machine());
        let mut starts = Vec::with_capacity(places.len() * (n + 2));
        for batch in places.chunks(self.start.lanes) {
            for (lane, place) in batch.iter().enumerate() {
                (0..2).for_each(|axis| machine.columns.set(n + axis, lane, place[axis]));
            }
            self.start.run(machine, batch.len());
            (0..batch.len())
                .for_each(|lane| starts.extend((0..n + 2).map(|column| machine.columns.get(column, lane))));
        }
        starts
    }

    /// Follows each lane's zero as its parameters move to the config's values.
    fn continue_to_nominal(&self, machine: &mut Machine, lanes: usize) {
        let n = self.problem.dimension;
        let places = [0, 1].map(|axis| machine.columns[n + axis][..lanes].to_vec());
        let mut earlier: Vec<_> =
            (0..n).map(|column| [(); 2].map(|()| machine.columns[column][..lanes].to_vec())).collect();
        for step in 1..=CONTINUATION_STEPS {
            // The first steps are the shortest, since a pixel may be beside a point where zeros meet.
            let share = (f64::from(step) / f64::from(CONTINUATION_STEPS)).powi(2);
            for (axis, (place, nominal)) in places.iter().zip(self.nominal).enumerate() {
                (0..lanes).for_each(|lane| {
                    machine.columns.set(n + axis, lane, (1.0 - share) * place[lane] + share * nominal)
                });
            }
            // A parabola through the last three zeros keeps to their branch where another crosses it.
            for (column, [last, before]) in earlier.iter_mut().enumerate() {
                for lane in 0..lanes {
                    let x = machine.columns.get(column, lane);
                    let guess = if step > 2 { 3.0 * (x - last[lane]) + before[lane] } else { x };
                    (before[lane], last[lane]) = (last[lane], x);
                    machine.columns.set(column, lane, guess);
                }
            }
            (0..if step == CONTINUATION_STEPS { 6 } else { 2 }).for_each(|_| self.newton.run(machine, lanes));
        }
    }

    /// Replaces the labels of the runs that ended on a zero. `ends` are as [`Self::starts`].
    fn judge(
        &self,
        machine: &mut Machine,
        Scene { targets, region, .. }: &Scene,
        ends: &[f64],
        labels: &mut [i32],
        may_count: impl Fn(usize) -> bool,
    ) {
        let (n, lanes) = (self.problem.dimension, labels.len());
        let end = |lane: usize| &ends[lane * (n + 2)..][..n + 2];
        (0..lanes).for_each(|lane| {
            (0..n + 2).for_each(|column| machine.columns.set(column, lane, end(lane)[column]))
        });
        let [first, second] = [(); 2].map(|()| {
            self.newton.run(machine, lanes);
            machine.columns[n + 2][..lanes].to_vec()
        });
        // A point's size as steps are measured, or its first variable's typical size.
        let size = |point: &[f64]| {
            point
                .iter()
                .zip(&targets.weights)
                .map(|(x, weight)| x.abs() * weight)
                .fold(region.typical[0], f64::max)
        };
        let rounding = |lane: usize| 1e-6 * targets.tolerance + 1e-14 * size(&end(lane)[..n]);
        let converged: Vec<_> = (0..lanes)
            .filter(|&lane| {
                may_count(lane)
                    && first[lane] <= targets.tolerance
                    && (second[lane] < first[lane] || second[lane] <= rounding(lane))
            })
            .collect();
        if !converged.is_empty() && targets.count() > 1 {
            self.continue_to_nominal(machine, lanes);
        }
        let mut continued = vec![0.0; n];
        for lane in converged {
            (0..n).for_each(|column| continued[column] = machine.columns.get(column, lane));
            let has_arrived = machine.columns.get(n + 2, lane) <= 1e-2 * size(&continued);
            labels[lane] = targets
                .nearest(if has_arrived { &continued } else { &end(lane)[..n] })
                .unwrap_or(Failure::Unlisted.label());
        }
    }
}

pub(super) fn work(scene: &Scene, plane: &PlanePrograms, stepper: &Stepper, mut tiles: impl Tiles) {
    let (grid, mut batch, mut machine) = (scene.grid, stepper.batch(), plane.newton.machine());
    let mut alerts: Box<AlertTable> = Box::new([1; _]);
    alerts[Stepper::FIRST_DIGEST] = 0;
    while let Some(rows) = tiles.next() {
        let places = rows.clone().flat_map(|row| {
            (0..grid.width).map(move |column| [grid.column_coordinate(column), grid.row_coordinate(row)])
        });
        let mut runs = TileRuns {
            points: plane.starts(&places.collect::<Vec<_>>()),
            stride: scene.problem.dimension + 2,
            first_pixel: scene.first_pixel + rows.start as u64 * grid.width as u64,
            next: 0,
            map: BasinMap::blank(grid.width, rows.len(), scene.with_depths),
        };
        drive(&mut batch, &alerts, scene.cancelled, &mut runs);
        let TileRuns { points, stride, mut map, .. } = runs;
        let lanes = plane.newton.lanes;
        for ((ends, labels), costs) in
            points.chunks(lanes * stride).zip(map.labels.chunks_mut(lanes)).zip(map.evaluations.chunks(lanes))
        {
            plane.judge(&mut machine, scene, ends, labels, |lane| costs[lane] <= scene.limits.evaluations);
        }
        tiles.finished(rows.start, map, Clues::default());
    }
}

struct TileRuns {
    /// Each run's end replaces its start.
    points: Vec<f64>,
    stride: usize,
    first_pixel: u64,
    next: usize,
    map: BasinMap,
}

impl Runs for TileRuns {
    type Ticket = usize;

    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<usize> {
        let start = self.points.get(self.next * self.stride..(self.next + 1) * self.stride)?;
        lanes.start(lane, self.first_pixel + self.next as u64, start);
        self.next += 1;
        Some(self.next - 1)
    }

    fn has_ended(&mut self, lanes: &Lanes, lane: usize, index: usize) -> bool {
        let end = &mut self.points[index * self.stride..][..self.stride];
        lanes.read_point(lane, end);
        let failure = Failure::from_label(-(lanes.signal(lane) as i32)).unwrap_or(Failure::Stalled);
        self.map.set(index, failure.at(end).label(), lanes.cost(lane));
        true
    }
}
