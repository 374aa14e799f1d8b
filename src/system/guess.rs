//! From a guess of a flow's periodic orbit to a plane that the orbit crosses cleanly.

use nalgebra::DMatrix;

use super::evaluator::Evaluator;
use super::problem::Problem;
use super::spectrum::eigenvalues;
use crate::eval::Backend;
use crate::formula::{Graph, Template, Vector, jacobian};

/// A period that is given is followed in this many steps.
const STEPS: usize = 2048;
/// Without one, a step takes this share of the flow's fastest time scale at the point, and so many
/// are tried.
const SHARE_OF_TIME_SCALE: f64 = 0.02;
const MOST_STEPS: usize = 50_000;
/// The orbit has come back within this share of its extent.
const BACK: f64 = 0.05;
/// The guess may be short of the period by this share.
const SLACK: f64 = 0.1;

/// The states of an orbit at equal times, until a little after it has come back.
pub struct Loop {
    states: Vec<Vec<f64>>,
    /// The steps until it comes back.
    steps: usize,
    pub time: f64,
}

/// A plane on which one variable has the value `at`.
#[derive(Clone, Copy)]
pub struct Cut {
    pub variable: usize,
    pub at: f64,
    pub is_upward: bool,
}

/// The rates at a point, and then their Jacobian by rows.
fn linearised(field: &Template, point: &[f64]) -> Option<Vec<f64>> {
    let formula = Template::build(point.len() + 1, |inputs| {
        let rates = field.apply(inputs);
        rates
            .iter()
            .chain(jacobian(rates, inputs.slice(0..point.len())).entries.iter())
            .collect()
    });
    let graph = Graph::default();
    let values = formula.apply(Vector::constant(&graph, &[point, &[0.0]].concat()));
    values
        .iter()
        .map(|value| value.approximate().filter(|value| value.is_finite()))
        .collect()
}

impl Loop {
    /// `problem` is a flow without a section. `None` if the orbit does not come back.
    pub fn through(problem: &Problem, point: &[f64], period: Option<f64>) -> Option<Self> {
        let n = point.len();
        let fastest = || {
            let slopes =
                DMatrix::from_row_slice(n, n, &linearised(&problem.flow()?.field, point)?[n..]);
            // This norm of an eigenvalue is within √2 of its modulus.
            Some(
                eigenvalues(&slopes)?
                    .iter()
                    .fold(0.0, |most, [re, im]| (re.abs() + im.abs()).max(most)),
            )
        };
        let step = period
            .map(|period| period / STEPS as f64)
            .or_else(|| Some(SHARE_OF_TIME_SCALE / fastest()?))
            .filter(|step| step.is_normal())?;
        let stepping = problem.with_flow(|flow| (flow.time, flow.max_step) = (step, step));
        let evaluator = Evaluator::new(&stepping.single_step(), Backend::Auto);
        let next = |state: &Vec<f64>| {
            let image: Vec<_> = state
                .iter()
                .zip(&evaluator.at(state).residual)
                .map(|(x, change)| x + change)
                .collect();
            image.iter().all(|x| x.is_finite()).then_some(image)
        };
        let mut orbit = std::iter::successors(Some(point.to_vec()), next);
        let (mut states, mut extents, mut gaps) = (Vec::new(), vec![0.0; n], Vec::new());
        let most = period.map_or(MOST_STEPS, |_| ((1.0 + SLACK) * STEPS as f64) as usize);
        let mut steps = None;
        while steps.is_none() && states.len() < most {
            let state = orbit.next()?;
            let offset = |k: usize| problem.angles.difference(k, state[k], point[k]).abs();
            extents
                .iter_mut()
                .enumerate()
                .for_each(|(k, extent)| *extent = offset(k).max(*extent));
            gaps.push((0..n).map(|k| offset(k) / extents[k]).fold(0.0, f64::max));
            states.push(state);
            steps = matches!(gaps[..], [_, .., near, last] if period.is_none() && near < BACK && near <= last).then(|| gaps.len() - 2);
        }
        let nearest = || (2 * STEPS - most..most).min_by(|&a, &b| gaps[a].total_cmp(&gaps[b]));
        let steps = steps.or_else(|| period.and_then(|_| nearest()))?;
        states.extend(orbit.take(1 + (SLACK * steps as f64) as usize));
        extents.iter().any(|&extent| extent > 0.0).then_some(Self {
            states,
            steps,
            time: step * steps as f64,
        })
    }

    /// The steps in which it passes `at`, either way. It may start on the plane.
    fn passages(&self, variable: usize, at: f64) -> impl Iterator<Item = usize> {
        let is_above = move |step: usize| self.states[step][variable] > at;
        (1..self.states.len() - 1).filter(move |&step| is_above(step) != is_above(step + 1))
    }

    fn rise(&self, variable: usize, step: usize) -> f64 {
        self.states[step + 1][variable] - self.states[step][variable]
    }

    /// The plane through its first point whose slowest crossing is the fastest, as a share of the
    /// variable's extent. An angle is never chosen.
    pub fn best_cut(&self, problem: &Problem) -> Option<Cut> {
        let first = &self.states[0];
        let speed = |variable: usize| {
            let extent = self
                .states
                .iter()
                .map(|state| (state[variable] - first[variable]).abs())
                .fold(0.0, f64::max);
            let speeds = self
                .passages(variable, first[variable])
                .chain([0])
                .map(|step| self.rise(variable, step).abs() / extent);
            (speeds.fold(f64::INFINITY, f64::min), variable)
        };
        let speeds = (0..first.len())
            .filter(|&k| problem.angles.get(k).is_none())
            .map(speed);
        let (_, variable) = speeds
            .filter(|(speed, _)| speed.is_normal())
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Cut {
            variable,
            at: first[variable],
            is_upward: self.rise(variable, 0) > 0.0,
        })
    }

    /// The other variables where it first crosses the plane, and how often it does so in a period.
    pub fn crossings(
        &self,
        Cut {
            variable,
            at,
            is_upward,
        }: Cut,
    ) -> Option<(Vec<f64>, usize)> {
        let has_direction = |&step: &usize| (self.rise(variable, step) > 0.0) == is_upward;
        let starts_on_it = self.states[0][variable] == at && has_direction(&0);
        let steps: Vec<_> = starts_on_it
            .then_some(0)
            .into_iter()
            .chain(self.passages(variable, at).filter(has_direction))
            .collect();
        let first = *steps.first()?;
        // The crossing nearest to a period later is the first again.
        let again = (1..steps.len()).min_by_key(|&k| steps[k].abs_diff(first + self.steps));
        let count = again
            .filter(|&k| steps[k].abs_diff(first + self.steps) as f64 <= SLACK * self.steps as f64)
            .unwrap_or(steps.len());
        let share = (at - self.states[first][variable]) / self.rise(variable, first);
        let others = (0..self.states[0].len()).filter(|&k| k != variable);
        Some((
            others
                .map(|k| self.states[first][k] + share * self.rise(k, first))
                .collect(),
            count,
        ))
    }

    /// How far each variable goes from its start.
    pub fn extents(&self) -> Vec<f64> {
        let extent = |k: usize| {
            self.states
                .iter()
                .map(|state| (state[k] - self.states[0][k]).abs())
                .fold(0.0, f64::max)
        };
        (0..self.states[0].len()).map(extent).collect()
    }
}
