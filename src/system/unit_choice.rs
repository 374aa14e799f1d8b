//! Chooses a problem's units, by sampling its equations around the points of interest.

use super::problem::{Form, Problem};
use super::units::Units;
use crate::eval::{Backend, Columns, GROUP, Kernel};
use crate::formula::{Graph, Tape, Vector};

/// Sizes within these ranges keep the unit 1: of a variable, an equation's value and a flow's time
/// scale.
const ORDINARY_VARIABLES: std::ops::Range<f64> = 0.01..256.0;

const ORDINARY_VALUES: std::ops::Range<f64> = 1.0 / 64.0..16_384.0;

const ORDINARY_TIMES: std::ops::Range<f64> = 1.0 / 1024.0..1024.0;

/// No unit is further from 1, so that a margin of 1e-200 survives the change.
const EXTREME: f64 = 1e100;

const SAMPLES: usize = GROUP;

/// A change of an equation by this share is noticed, and it counts if it shows at a quarter of the
/// samples.
const NOTICEABLE: f64 = 0.1;

/// Among more variables than these, one that is held at zero takes the size of another if its own is within this factor.
const LONG_CHAIN: usize = 8;
const ALIKE: f64 = 16.0;

fn unit_for(size: f64, ordinary: std::ops::Range<f64>) -> f64 {
    if ordinary.contains(&size) || !(size > 0.0 && size.is_finite()) {
        return 1.0;
    }
    f64::from_bits(size.clamp(1.0 / EXTREME, EXTREME).to_bits() >> 52 << 52)
}

impl Units {
    /// The units of a problem whose points of interest lie in the box with these sides.
    ///
    /// A variable's size is the largest that it gets in the box. A small size may only be a zoom
    /// near zero, so it is raised, at most to 1, to where the equations have some feature.
    pub fn of(problem: &Problem, sides: &[[f64; 2]]) -> Self {
        let mut sides = sides.to_vec();
        if let Form::Flow { flow, .. } = &problem.form {
            sides.extend(flow.integral.iter().map(|integral| [integral.near; 2]));
            sides.extend(flow.plane.iter().map(|plane| [plane.at; 2]));
        }
        let mut probe = Probe::new(problem, &sides);
        probe.zoom_out();
        for k in 0..sides.len() {
            if probe.sizes[k] > 0.0 && probe.sizes[k] < ORDINARY_VARIABLES.start {
                probe.sizes[k] = probe.size_of_features(k);
            }
        }
        // A variable that is held at zero has only the equations to go by, and perhaps others of
        // its kind.
        for is_last_try in [false, true] {
            for k in 0..sides.len() {
                if probe.sizes[k] == 0.0 {
                    let own = probe.size_that_matters(k).unwrap_or(f64::from(is_last_try));
                    // Along a chain, each would otherwise get a fraction of its neighbour's size.
                    let is_alike = |size: &f64| {
                        sides.len() > LONG_CHAIN && (1.0 / ALIKE..ALIKE).contains(&(own / size))
                    };
                    probe.sizes[k] = probe.sizes.iter().copied().find(is_alike).unwrap_or(own);
                }
            }
        }
        if problem.holomorphic {
            probe.sizes = vec![probe.sizes[0].max(probe.sizes[1]); 2];
        }
        let variables: Vec<_> = probe
            .sizes
            .iter()
            .map(|&size| unit_for(size, ORDINARY_VARIABLES))
            .collect();
        let mut units = Self {
            variables,
            ..Self::unchanged(probe.sizes.clone())
        };
        let values = probe.usual_values();
        match &problem.form {
            Form::Zeros(_) if problem.holomorphic => units
                .equations
                .fill(unit_for(values[0].max(values[1]), ORDINARY_VALUES)),
            Form::Zeros(_) => {
                units.equations = values
                    .iter()
                    .map(|&size| unit_for(size, ORDINARY_VALUES))
                    .collect()
            }
            Form::Minima(_) => {
                let change = values
                    .iter()
                    .zip(&units.variables)
                    .map(|(slope, unit)| slope * unit)
                    .fold(0.0, f64::max);
                units.equations.fill(unit_for(change, ORDINARY_VALUES));
            }
            Form::Map { .. } => {}
            Form::Flow { flow, .. } => {
                let rate = values
                    .iter()
                    .zip(&units.sizes)
                    .map(|(rate, size)| rate / size)
                    .fold(0.0, f64::max);
                let time = if flow.plane.is_some() || !flow.has_section {
                    1.0 / rate
                } else {
                    flow.time.min(1.0 / rate)
                };
                units.time = unit_for(time, ORDINARY_TIMES);
            }
        }
        units
    }

    /// That of each entry of the problem's residual.
    pub fn of_residual(&self, problem: &Problem) -> Vec<f64> {
        let unit = |k: usize| match problem.form {
            Form::Zeros(_) => self.equations[k],
            Form::Minima(_) => self.equations[k] / self.variables[k],
            Form::Map { .. } | Form::Flow { .. } => self.variables[k],
        };
        (0..problem.dimension).map(unit).collect()
    }
}

/// The equations at sample points around a box: a residual, one step's change, or a flow's rates.
struct Probe {
    kernel: Kernel,
    centre: Vec<f64>,
    sizes: Vec<f64>,
    /// The samples of a flow lie between time 0 and this.
    time: f64,
}

impl Probe {
    fn new(problem: &Problem, sides: &[[f64; 2]]) -> Self {
        let (n, graph) = (sides.len(), Graph::default());
        let inputs = Vector::inputs(&graph, 0..n + 1);
        let (values, time) = match &problem.form {
            Form::Flow { flow, .. } => (flow.field.apply(inputs), flow.time),
            _ => (problem.with_period(1).residual(inputs.slice(0..n)), 0.0),
        };
        // So few values do not repay native code.
        let kernel = Kernel::new(
            &Tape::new(&values.iter().enumerate().collect::<Vec<_>>()),
            SAMPLES,
            Backend::Interpreter,
        );
        let centre = sides
            .iter()
            .map(|&[low, high]| low.midpoint(high))
            .collect();
        Self {
            kernel,
            centre,
            sizes: sides
                .iter()
                .map(|[low, high]| low.abs().max(high.abs()))
                .collect(),
            time,
        }
    }

    /// For each equation, its value at each sample. `moved` gets the sample's coordinate in one
    /// variable, and a number between −1 and 1, and gives the coordinate to take.
    fn values(&self, variable: usize, moved: impl Fn(f64, f64) -> f64) -> Vec<Vec<f64>> {
        let n = self.sizes.len();
        let mut columns = Columns::new(n + 1, SAMPLES);
        for sample in 0..SAMPLES {
            // Multiples of unrelated roots spread evenly, and meet no symmetry of the problem.
            let share = |k: usize| ((sample + 1) as f64 * (k as f64 + 2.13).sqrt()).fract();
            let spread = (0.5 + 0.5 * share(n + 1)) * if sample % 2 == 0 { 1.0 } else { -1.0 };
            for k in 0..n {
                let x = self.centre[k] + (share(k) - 0.5) * self.sizes[k];
                columns.set(k, sample, if k == variable { moved(x, spread) } else { x });
            }
            columns.set(n, sample, share(n) * self.time);
        }
        self.kernel.run(&mut columns, 0..SAMPLES);
        (0..n).map(|k| columns[k][..SAMPLES].to_vec()).collect()
    }

    fn is_common(&self, holds: impl Fn(usize, usize) -> bool) -> bool {
        let in_some_equation =
            |&sample: &usize| (0..self.sizes.len()).any(|equation| holds(equation, sample));
        4 * (0..SAMPLES).filter(in_some_equation).count() >= SAMPLES
    }

    /// An equation that hardly changes across a small box has its zeros far away, so the box is
    /// only a zoom. This widens the small variables until every equation changes, if that happens
    /// before they reach 1.
    fn zoom_out(&mut self) {
        let is_flat = |values: &Vec<f64>| {
            values[0].is_normal()
                && values
                    .iter()
                    .all(|value| (value / values[0] - 1.0).abs() < NOTICEABLE)
        };
        let is_small = |size: f64| size > 0.0 && size < ORDINARY_VARIABLES.start;
        let own = self.sizes.clone();
        let widened = |factor: f64| {
            own.iter()
                .map(|&size| {
                    if is_small(size) {
                        (size * factor).min(1.0)
                    } else {
                        size
                    }
                })
                .collect()
        };
        let smallest = own
            .iter()
            .copied()
            .filter(|&size| is_small(size))
            .fold(f64::INFINITY, f64::min);
        let mut factors = std::iter::successors(Some(1.0), |factor| Some(4.0 * factor))
            .take_while(|factor| factor * smallest < 4.0);
        let factor = factors.find(|&factor| {
            self.sizes = widened(factor);
            !self.values(0, |x, _| x).iter().any(is_flat)
        });
        self.sizes = widened(
            factor
                .filter(|&factor| factor > 1.0)
                .map_or(1.0, |factor| factor / NOTICEABLE),
        );
    }

    /// The least size, from the variable's own up to 1, at which some equation is not just a power
    /// of it. A power, such as a constant or y·g(x) in y, looks alike at every scale.
    fn size_of_features(&self, variable: usize) -> f64 {
        let has_features = |&size: &f64| {
            let [a, b, c] = [0.25, 0.5, 1.0]
                .map(|share| self.values(variable, |_, spread| share * spread * size));
            self.is_common(|k, sample| {
                let [a, b, c] = [a[k][sample], b[k][sample], c[k][sample]];
                let is_power = ((c / b) / (b / a) - 1.0).abs() <= NOTICEABLE * NOTICEABLE;
                [a, b, c].iter().any(|value| value.is_normal()) && !is_power
            })
        };
        let own = self.sizes[variable];
        let sizes = std::iter::successors(Some(own), |size| Some(4.0 * size))
            .take_while(|&size| size < 1.0 / NOTICEABLE);
        match sizes.into_iter().find(has_features) {
            Some(size) if size > own => (size / NOTICEABLE).min(1.0),
            _ => own,
        }
    }

    /// Ten times the shortest step from zero that the equations notice.
    fn size_that_matters(&self, variable: usize) -> Option<f64> {
        let before = self.values(variable, |x, _| x);
        let matters = |step: f64| {
            let after = self.values(variable, |x, spread| x + spread * step);
            self.is_common(|k, sample| {
                let (a, b) = (before[k][sample], after[k][sample]);
                a.is_normal() && ((b - a).abs() > NOTICEABLE * a.abs() || b.is_nan())
            })
        };
        let steps: Vec<_> = (-330..=330).map(|exponent| 2f64.powi(exponent)).collect();
        let first = steps.partition_point(|&step| !matters(step));
        // If the very shortest step matters, zero is a special place, and tells nothing of the
        // size.
        steps
            .get(first)
            .filter(|_| first > 0)
            .map(|step| step / NOTICEABLE)
    }

    /// The median size of each equation, or 0 if it has none.
    fn usual_values(&self) -> Vec<f64> {
        let median = |values: Vec<f64>| {
            let mut sizes: Vec<_> = values
                .into_iter()
                .filter(|value| value.is_normal())
                .map(f64::abs)
                .collect();
            sizes.sort_by(f64::total_cmp);
            sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
        };
        self.values(0, |x, _| x).into_iter().map(median).collect()
    }
}
