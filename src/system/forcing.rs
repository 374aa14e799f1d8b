//! Forcing for which the config gives no period.
//!
//! If it has one, that becomes the section. Otherwise some uses of the time are handed to *clocks*: further variables
//! that start at 0 and run with it. The clock of a further period goes round. That of forcing which levels off
//! comes to rest once the forcing has.

use num_integer::Integer;

use super::angle::{Angle, Angles};
use super::flow::Flow;
use super::problem::Problem;
use crate::formula::{
    Expr, Function, Graph, Node, Primitive, Template, Vector, directional_derivative, enclose,
};
use crate::interval::Interval;

/// The forcing does not repeat if a rate differs by more than this share of what it varies by.
const LARGEST_MISMATCH: f64 = 1e-7;
/// Two periods have a common one if their ratio is a fraction of numbers up to this.
const MOST_HARMONICS: i64 = 32;
/// Forcing has levelled off when it changes by less than the second of these shares. It must not take more than
/// so many times as long as for the first.
const LEVEL: [f64; 2] = [1e-2, 1e-10];
const SLOWEST_LEVELLING: f64 = 64.0;
const OCTAVES: std::ops::Range<i32> = -60..60;
/// The clock then relaxes in this share of the time that it has run.
const RELAXATION: f64 = 0.125;

/// A flow that `dynamics` can follow.
pub struct Clocked {
    pub problem: Problem,
    /// If the forcing levels off, the rate at which its clock comes to rest.
    pub relaxation: Option<f64>,
}

/// A point that meets no symmetry.
fn sample(variables: usize, size: f64) -> impl Iterator<Item = f64> {
    (0..variables).map(move |k| size * (0.31 + 0.173 * k as f64))
}

impl Flow {
    /// Whether the rates are seen to be the same one section's time later.
    pub fn repeats(&self) -> bool {
        // A switch or an event may change between the places that are tried.
        if self.switches().is_some() {
            return self.is_proved_to_repeat();
        }
        let (graph, n) = (Graph::default(), self.field.outputs.len());
        // The sizes are for a formula with a small domain, or in other units.
        let differs_at = |size: f64| {
            let rates = |share: f64| {
                let point: Vec<_> = sample(n, size).chain([share * self.time]).collect();
                let point = Vector::constant(&graph, &point);
                self.field
                    .apply(point)
                    .iter()
                    .map(|rate| rate.approximate().unwrap_or(f64::NAN))
                    .collect::<Vec<_>>()
            };
            let [a, b, later_a, later_b] = [0.137, 0.593, 1.137, 1.593].map(rates);
            (0..a.len()).any(|k| {
                let rounding = 1e3 * f64::EPSILON * a[k].abs().max(b[k].abs());
                let mismatch = (a[k] - later_a[k]).abs().max((b[k] - later_b[k]).abs());
                mismatch > LARGEST_MISMATCH * (a[k] - b[k]).abs() + rounding
            })
        };
        ![1.0, 1e-2, 1e-8].into_iter().any(differs_at)
    }

    fn is_proved_to_repeat(&self) -> bool {
        let (graph, n) = (Graph::default(), self.field.outputs.len());
        let period = self
            .exact_section
            .apply(Vector::constant(&graph, &[0.0]))
            .get(0);
        let angles: Angles = (0..=n)
            .map(|k| Angle::new(graph.constant(0.0), period).filter(|_| k == n))
            .collect();
        angles.get(n).is_some()
            && [&self.field]
                .into_iter()
                .chain(self.events.formulas())
                .all(|formula| angles.repeats(formula, n + 1, n, false))
    }

    /// Samples it after each such period.
    fn set_period(&mut self, period: Expr<'_>) -> Option<()> {
        self.time = period.approximate().filter(|time| time.is_normal())?;
        self.exact_section = Template::pruned([period].into_iter().collect());
        (self.has_section, self.max_step) = (true, self.max_step.min(self.time / 4.0));
        Some(())
    }
}

impl Problem {
    /// `None` if it is a flow whose forcing is neither a sum of periods nor levels off, or has periods that are not known.
    pub fn with_clocks(&self) -> Option<Clocked> {
        let Some(flow) = self
            .flow()
            .filter(|flow| flow.is_forced && !flow.has_section)
        else {
            return Some(Clocked {
                problem: self.clone(),
                relaxation: None,
            });
        };
        let (graph, n) = (Graph::default(), self.dimension);
        let point = Vector::inputs(&graph, 0..n + 1);
        let formulas = || [&flow.field].into_iter().chain(flow.events.formulas());
        let periods = common_periods(
            formulas()
                .flat_map(|formula| periods_of_nodes(formula, point))
                .flatten(),
        );
        let (typed, mut flow) = (flow, flow.clone());
        if let Some(&first) = periods.first() {
            flow.set_period(first)?;
            if periods.len() == 1 && flow.is_proved_to_repeat() {
                return Some(Clocked {
                    problem: self.with_flow(|own| *own = flow),
                    relaxation: None,
                });
            }
        }

        // The last clock is for what is not periodic, and is dropped if nothing reads it.
        let further = periods.len().saturating_sub(1);
        let clocked = |formula: &Template, levels: bool| {
            let (time, own_periods) = (
                n + further + usize::from(levels),
                periods_of_nodes(formula, point),
            );
            let at = |clock: usize| point.with(n, graph.input(clock));
            let by_clock: Vec<_> = [time]
                .into_iter()
                .chain(n..n + further)
                .map(|clock| formula.apply_to_nodes(at(clock)))
                .collect();
            let values = formula.apply_with(at(n + further), |id, _| {
                let period =
                    own_periods[id].filter(|_| matches!(formula.nodes[id], Node::Call(..)))?;
                Some(
                    by_clock[periods
                        .iter()
                        .position(|&common| ratio(common, period).is_some())?][id],
                )
            });
            Template::pruned(formula.outputs.iter().map(|&id| values[id]).collect())
        };
        let levels = formulas().any(|formula| {
            clocked(formula, true)
                .inputs_read()
                .contains(&(n + further))
        });
        let variables = n + further + usize::from(levels);
        let end = match levels {
            true => Some(
                formulas()
                    .map(|formula| time_to_level(&clocked(formula, true), variables))
                    .try_fold(0.0, |most, own| Some(own?.max(most)))?,
            ),
            false => None,
        };
        let end = end.filter(|&end| end > 0.0).or(levels.then_some(1.0));
        let field = clocked(&typed.field, levels);
        flow.field = Template::build(variables + 1, |inputs| {
            let one = inputs.graph.constant(1.0);
            let levelling = end.map(|end| {
                one.min(
                    (end * (1.0 + RELAXATION) - inputs.get(variables - 1))
                        * (1.0 / (RELAXATION * end)),
                )
            });
            field
                .apply(inputs)
                .iter()
                .chain((0..further).map(|_| one))
                .chain(levelling)
                .collect()
        });
        flow.events = flow.events.changed(|event| {
            let own = clocked(event, levels);
            Template::build(variables + 1, |inputs| {
                own.apply(inputs)
                    .iter()
                    .chain(inputs.iter().take(variables).skip(n))
                    .collect()
            })
        });
        flow.is_forced = !periods.is_empty();
        let turns = periods
            .iter()
            .skip(1)
            .map(|&period| Angle::new(graph.constant(0.0), period));
        let problem = Self {
            dimension: variables,
            angles: (0..n)
                .map(|k| self.angles.get(k).cloned())
                .chain(turns)
                .collect(),
            ..self.with_flow(|own| *own = flow)
        };
        Some(Clocked {
            problem,
            relaxation: end.map(|end| 1.0 / (RELAXATION * end)),
        })
    }
}

/// The constant rate at which a value grows with the time, if it has one.
fn pace<'g>(value: Expr<'g>, point: Vector<'g>) -> Option<Expr<'g>> {
    let time = point.slice(point.len() - 1..point.len());
    let pace = directional_derivative(
        [value].into_iter().collect(),
        time,
        Vector::constant(point.graph, &[1.0]),
    )
    .get(0);
    let size = pace.approximate().filter(|size| size.is_normal())?;
    Some(if size < 0.0 { -pace } else { pace })
}

/// For each node, its period if it is a sine, a cosine or a floor of a multiple of the time.
fn periods_of_nodes<'g>(formula: &Template, point: Vector<'g>) -> Vec<Option<Expr<'g>>> {
    let values = formula.apply_to_nodes(point);
    let period = |node: &Node| match *node {
        Node::Call(Function::Sin | Function::Cos, [phase, ..]) => {
            Some(2.0 * point.graph.number("pi") / pace(values[phase], point)?)
        }
        Node::Primitive(Primitive::Floor, [phase, ..]) => Some(1.0 / pace(values[phase], point)?),
        _ => None,
    };
    formula.nodes.iter().map(period).collect()
}

/// The numerator and the denominator of a/b, if that is exactly a simple fraction.
fn ratio(a: Expr<'_>, b: Expr<'_>) -> Option<[i64; 2]> {
    let rough = a.approximate()? / b.approximate()?;
    let fractions =
        (1..=MOST_HARMONICS).map(|below| [(rough * below as f64).round() as i64, below]);
    fractions
        .filter(|[above, below]| (1..=MOST_HARMONICS).contains(above) && above.gcd(below) == 1)
        .find(|&[above, below]| {
            (above as f64 / below as f64 / rough - 1.0).abs() < 1e-9
                && (a == b || (below as f64 * a - above as f64 * b).is_identically_zero())
        })
}

/// The least common multiple of each set of periods that have one.
fn common_periods<'g>(periods: impl Iterator<Item = Expr<'g>>) -> Vec<Expr<'g>> {
    let mut commons: Vec<Expr> = Vec::new();
    for period in periods {
        match commons
            .iter_mut()
            .find_map(|common| Some((ratio(*common, period)?, common)))
        {
            Some(([_, below], common)) => *common = *common * below as f64,
            None => commons.push(period),
        }
    }
    commons
}

/// The formula, followed by the heights of its surfaces that depend on both the state and the last of its `variables`.
/// A sample may lie far from those, and see nothing change. `None` if that variable is read in a branch that the state chooses.
fn with_moving_surfaces(formula: &Template, variables: usize) -> Option<Template> {
    let (mut reads, mut outputs) = (Vec::<[bool; 2]>::new(), formula.outputs.clone());
    for node in &formula.nodes {
        let own = match *node {
            Node::Input(index) => [index + 1 < variables, index + 1 == variables],
            _ => [0, 1].map(|k| node.arguments().iter().any(|&argument| reads[argument][k])),
        };
        match *node {
            Node::Call(Function::If, [condition, then, otherwise])
                if reads[condition][0] && (reads[then][1] || reads[otherwise][1]) =>
            {
                return None;
            }
            Node::Call(Function::Step | Function::Sign | Function::Min | Function::Max, _)
            | Node::Primitive(Primitive::Floor, _)
                if own == [true; 2] =>
            {
                outputs.extend(node.arguments())
            }
            _ => {}
        }
        reads.push(own);
    }
    Some(Template {
        nodes: formula.nodes.clone(),
        outputs,
    })
}

/// When a formula stops changing with the last of its `variables`. Intervals see even a brief pulse.
fn time_to_level(formula: &Template, variables: usize) -> Option<f64> {
    let formula = with_moving_surfaces(formula, variables)?;
    let at = |size: f64, times: Interval| {
        let mut point: Vec<_> = sample(variables + 1, size).map(Interval::from).collect();
        point[variables - 1] = times;
        Some(enclose(&formula, &point)?.values)
    };
    let sizes: Vec<_> = [1.0, -1.0, 37.0, -37.0]
        .into_iter()
        .filter(|&size| at(size, Interval::ONE).is_some())
        .collect();
    sizes.first()?;
    let over = |times: Interval| {
        Some(
            sizes
                .iter()
                .map(|&size| at(size, times))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        )
    };
    // An octave in which a term overflows is passed over.
    let octaves: Vec<_> = OCTAVES
        .map(|power| 2f64.powi(power))
        .filter_map(|start| Some((start, over(Interval::new(start, 2.0 * start))?)))
        .collect();
    let (_, last) = octaves.last()?;
    let change = |values: &[Interval], k: usize| {
        (values[k].hull(last[k]).width() - 64.0 * f64::EPSILON * last[k].magnitude()).max(0.0)
    };
    let whole: Vec<_> = (0..last.len())
        .map(|k| {
            octaves
                .iter()
                .map(|(_, values)| change(values, k))
                .fold(0.0, f64::max)
        })
        .collect();
    let [roughly, closely] = LEVEL.map(|share| {
        let changes = |(_, values): &&(f64, Vec<Interval>)| {
            (0..last.len()).any(|k| change(values, k) > share * whole[k])
        };
        octaves
            .iter()
            .rfind(changes)
            .map_or(0.0, |(start, _)| 2.0 * start)
    });
    (closely <= SLOWEST_LEVELLING * roughly && closely <= octaves[octaves.len() - 1].0)
        .then_some(closely)
}

/// The period of a forced flow whose parameters are coordinates, as a formula in those. It is the `nominal` problem's
/// at these `values`, and changes as the frequencies do. `None` unless they all change alike.
pub(super) fn period_along(nominal: &Problem, free: &Flow, values: &[f64]) -> Option<Template> {
    let clocked = nominal
        .with_clocks()
        .filter(|clocked| clocked.problem.dimension == nominal.dimension)?;
    let flow = clocked.problem.flow().filter(|flow| flow.plane.is_none())?;
    let (graph, n) = (Graph::default(), free.field.outputs.len());
    let point = Vector::inputs(&graph, 0..n + 1);
    let nodes = free.field.apply_to_nodes(point);
    let frequency = |node: &Node| {
        let (phase, turn) = match *node {
            Node::Call(Function::Sin | Function::Cos, [phase, ..]) => {
                (phase, 2.0 * graph.number("pi"))
            }
            Node::Primitive(Primitive::Floor, [phase, ..]) => (phase, graph.constant(1.0)),
            _ => return None,
        };
        let pace = directional_derivative(
            [nodes[phase]].into_iter().collect(),
            point.slice(n..n + 1),
            Vector::constant(&graph, &[1.0]),
        );
        Some(Template::pruned(pace / turn))
            .filter(|own| !pace.get(0).is_zero() && own.inputs_read().is_empty())
    };
    let frequencies: Vec<_> = free.field.nodes.iter().filter_map(frequency).collect();
    let at = |frequency: &Template, values: &[f64]| {
        let graph = Graph::default();
        graph.bind_coordinates(values.iter().map(|&value| graph.constant(value)));
        frequency
            .apply(Vector::constant(&graph, &[0.0]))
            .get(0)
            .approximate()
    };
    let elsewhere: Vec<_> = values
        .iter()
        .zip(sample(values.len(), 1.0))
        .map(|(value, share)| value * (1.0 + share) + f64::from(*value == 0.0))
        .collect();
    let changes = frequencies
        .iter()
        .map(|own| Some(at(own, &elsewhere)? / at(own, values)?))
        .collect::<Option<Vec<_>>>()?;
    if changes.iter().all(|&change| change == 1.0) {
        return Some(flow.exact_section.clone());
    }
    let turns = at(&frequencies[0], values)? * flow.time;
    let is_whole = |x: f64| (x - x.round()).abs() < 1e-9;
    let parts = (1..=MOST_HARMONICS)
        .map(|parts| parts as f64)
        .find(|parts| is_whole(parts * turns))?;
    changes
        .iter()
        .all(|change| (change / changes[0] - 1.0).abs() < 1e-9)
        .then(|| {
            Template::build(1, |nothing| {
                frequencies[0]
                    .apply(nothing)
                    .map(|frequency| (parts * turns).round() / (parts * frequency))
            })
        })
}
