//! The table of errors: each method from one start, in doubles or with any number of digits.

use std::f64::consts::LOG2_10;
use std::path::Path;

use rayon::prelude::*;

use crate::disk::Folder;
use crate::error::{ConfigError, Error};
use crate::eval::{Big, evaluate_precisely, log2_distance, log2_norm};
use crate::formula::{Expr, Graph, Template, Vector, parse};
use crate::job::options::Options;
use crate::job::render::single_start::SingleStart;
use crate::job::second_opinion::second_opinion;
use crate::method::IterationFormula;
use crate::model::{Experiment, RunPlan};
use crate::report::{ErrorTable, ErrorTrace, FORMAT, Measured, Trace};
use crate::solve::PreciseRoot;
use crate::supervision::{announce, check_not_stopped, must_stop};

const MOST_DIGITS: usize = 100_000;
const GUARD_BITS: usize = 64;
/// The iterations of a run where the config sets no `max_iterations`.
const DEFAULT_ITERATIONS: usize = 100;
/// The most iterates of one run, and the most bits that they may hold together.
const MOST_ITERATES: usize = 10_000;
const MOST_STORED_BITS: usize = 1 << 31;
/// In doubles, an error below 2 to this power of the point's size is rounding.
const DOUBLES_FLOOR: f64 = -48.0;

/// The start as constant formulas: a place in the window, a whole point, or one complex number.
pub fn read_start(
    experiment: &Experiment,
    at: &[impl AsRef<str>],
) -> Result<Template, ConfigError> {
    let (graph, context) = (Graph::default(), &experiment.provenance.method_context);
    let scope = context.definitions.scope(&graph);
    let read = |text: &str| {
        parse(text, &scope).map_err(|error| {
            ConfigError::new(format!(
                "the start `{text}` is no number: {}",
                error.message
            ))
        })
    };
    let numbers = at
        .iter()
        .map(|text| read(text.as_ref()))
        .collect::<Result<Vec<_>, _>>()?;
    match numbers[..] {
        [only] if scope.complex => Ok(Template::pruned(only.parts(2))),
        [_, ..] if numbers.iter().all(|number| number.is_real()) => Ok(Template::pruned(
            numbers.iter().map(|number| number.re).collect(),
        )),
        _ => Err(ConfigError::new(
            "the start needs real coordinates, or one complex number",
        )),
    }
}

/// The coordinates of [`read_start`] in doubles.
fn rounded_start(start: &Template) -> Vec<f64> {
    let graph = Graph::default();
    start
        .apply(Vector::constant(&graph, &[0.0]))
        .iter()
        .map(|x| x.approximate().unwrap_or(f64::NAN))
        .collect()
}

/// The same, each with what its double leaves of it.
pub fn split_start(start: &Template) -> Vec<[f64; 2]> {
    let graph = Graph::default();
    let split = |(x, rounded): (Expr, f64)| {
        [
            rounded,
            x.double_double()
                .map_or(0.0, |[high, low]| high - rounded + low),
        ]
    };
    start
        .apply(Vector::constant(&graph, &[0.0]))
        .iter()
        .zip(rounded_start(start))
        .map(split)
        .collect()
}

/// Of runs that were traced in doubles.
pub fn errors_in_doubles(experiment: &Experiment, traces: &[Trace]) -> ErrorTable {
    let angles = &experiment.problem.angles;
    let of_run = |(trace, plan): (&Trace, RunPlan)| {
        let solution = trace
            .outcome
            .as_ref()
            .ok()
            .filter(|solution| !solution.continuum && experiment.plane.is_none());
        let measure = |(k, point): (usize, &Vec<f64>)| Measured {
            point: point.iter().map(|x| format!("{x:?}")).collect(),
            error: solution.map_or(f64::NAN, |solution| {
                angles.distance(point, &solution.point).log2()
            }),
            step: k.checked_sub(1).map_or(f64::NAN, |before| {
                angles.distance(point, &trace.points[before]).log2()
            }),
            residual: trace
                .residuals
                .get(k)
                .map_or(f64::NAN, |length| length.log2()),
        };
        let size = trace
            .points
            .last()
            .into_iter()
            .flatten()
            .fold(0.0, |size, x| x.abs().max(size));
        ErrorTrace::new(
            plan.caption(),
            trace.points.iter().enumerate().map(measure).collect(),
            size.log2() + DOUBLES_FLOOR,
            trace.ending.clone(),
        )
    };
    ErrorTable {
        format: FORMAT,
        digits: None,
        traces: traces.iter().zip(experiment.runs()).map(of_run).collect(),
        warnings: traces
            .first()
            .map_or(Vec::new(), |trace| trace.warnings.clone()),
    }
}

pub fn precise_errors(
    experiment: &Experiment,
    at: &[impl AsRef<str>],
    digits: usize,
    options: &Options,
) -> Result<ErrorTable, Error> {
    let problem = &experiment.problem;
    if !(1..=MOST_DIGITS).contains(&digits) {
        return Err(ConfigError::new(format!("the digits must be from 1 to {MOST_DIGITS}")).into());
    } else if problem.is_flow() || experiment.plane.is_some() {
        return Err(
            ConfigError::new("a flow and a parameter plane are run only in doubles").into(),
        );
    }
    let start = whole_start(experiment, &read_start(experiment, at)?)?;
    let formulas = experiment.methods.iter().map(|entry| {
        (
            &entry.label,
            IterationFormula::of(&entry.method, problem, digits),
        )
    });
    let (formulas, others): (Vec<_>, Vec<_>) = formulas.partition(|(_, formula)| formula.is_some());
    let others: Vec<_> = others
        .iter()
        .map(|(label, _)| format!("`{label}`"))
        .collect();
    let limit = format!(
        "{} cannot have more digits: only formulas, and `newton`, `cauchy` and `picard` with \
         their fixed steps, can",
        others.join(", ")
    );
    if formulas.is_empty() {
        return Err(ConfigError::new(limit).into());
    }
    let mut warnings = experiment.warnings.clone();
    let doubt = second_opinion(experiment, &[&rounded_start(&start)], options);
    warnings.extend(
        doubt
            .filter(|doubt| doubt.voids_proofs)
            .map(|doubt| doubt.warning),
    );
    warnings.extend((!others.is_empty()).then_some(limit));
    warnings.extend(
        experiment
            .noise
            .iter()
            .any(Option::is_some)
            .then(|| "these runs have no noise".to_owned()),
    );
    let run = PreciseRun {
        experiment,
        start: &start,
        digits,
    };
    let traces = formulas
        .par_iter()
        .filter_map(|(label, formula)| Some(run.trace(label, formula.as_ref()?)))
        .collect();
    check_not_stopped()?;
    Ok(ErrorTable {
        format: FORMAT,
        digits: Some(digits),
        traces,
        warnings,
    })
}

/// A place in the window becomes its point.
fn whole_start(experiment: &Experiment, start: &Template) -> Result<Template, ConfigError> {
    let (graph, grid) = (Graph::default(), &experiment.grid);
    SingleStart::at(experiment, &split_start(start))?;
    let given = start.apply(Vector::constant(&graph, &[0.0]));
    if given.len() != 2 || grid.is_strip() {
        return Ok(start.clone());
    }
    if let Some(chart) = &grid.chart {
        return Ok(Template::pruned(chart.formula.apply(given)));
    }
    let typed = |x: f64| graph.number(&format!("{:e}", x.abs())) * x.signum();
    let coordinate = |k: usize| {
        typed(grid.origin[k]) + given.get(0) * grid.axes[0][k] + given.get(1) * grid.axes[1][k]
    };
    Ok(Template::pruned(
        (0..grid.origin.len()).map(coordinate).collect(),
    ))
}

struct PreciseRun<'a> {
    experiment: &'a Experiment,
    start: &'a Template,
    digits: usize,
}

impl PreciseRun<'_> {
    fn wanted_bits(&self) -> f64 {
        self.digits as f64 * LOG2_10
    }

    /// The start and the iterates, and why they end.
    fn iterate(&self, formula: &IterationFormula, bits: usize) -> (Vec<Vec<Big>>, &'static str) {
        let most = self
            .experiment
            .stop
            .limits
            .iterations
            .map_or(DEFAULT_ITERATIONS, |most| most as usize);
        let mut points = vec![evaluate_precisely(self.start, &[], bits)];
        let size_of_start = log2_norm(points[0].iter().cloned());
        for point in formula.iterates(&points[0].clone(), bits) {
            let floor = size_of_start.max(log2_norm(point.iter().cloned())) - self.wanted_bits();
            if log2_distance(&point, &points[points.len() - 1]) <= floor {
                return (points, "it no longer moves");
            }
            points.push(point);
            announce(format_args!(
                "iteration {}, in {} digits",
                points.len() - 1,
                self.digits
            ));
            if points.len() > most || must_stop() {
                return (points, "its iterations are used up");
            } else if points.len() > MOST_ITERATES
                || points.len() * formula.dimension * bits > MOST_STORED_BITS
            {
                return (points, "the table is full");
            }
        }
        (points, "its next step is undefined or overflows")
    }

    fn trace(&self, label: &str, formula: &IterationFormula) -> ErrorTrace {
        let problem = &self.experiment.problem;
        let residual = problem
            .residual_formula(false)
            .expect("the problem is no flow");
        let residuals = |points: &[Vec<Big>]| -> Vec<_> {
            points
                .iter()
                .map(|point| log2_norm(evaluate_precisely(&residual, point, point[0].bits)))
                .collect()
        };
        let bits = self.wanted_bits() as usize + GUARD_BITS;
        let (mut points, mut ending) = self.iterate(formula, bits);
        let mut sizes = residuals(&points);

        let best = &points[(0..points.len())
            .min_by(|&a, &b| sizes[a].total_cmp(&sizes[b]))
            .unwrap_or(0)];
        let scale = Some(log2_norm(best.iter().chain(&points[0]).cloned()))
            .filter(|scale| scale.is_finite())
            .unwrap_or(0.0);
        announce("refining the solution");
        let root = PreciseRoot::any(problem, best, scale, bits + 2 * GUARD_BITS);
        // Newton's method may find a solution from anywhere, but only one that the run has neared
        // is its own.
        let root = root.filter(|root| {
            points.len() == 1
                || log2_distance(best, &root.point) < log2_distance(&points[0], &root.point)
        });
        if let Some(multiplicity @ 2..) = root.as_ref().map(|root| root.multiplicity) {
            // The residual is the error to this power, and must still stand out from its rounding.
            (points, ending) = self.iterate(formula, bits * multiplicity);
            sizes = residuals(&points);
        }

        let (floor, mut measured) = (scale - self.wanted_bits(), Vec::new());
        for (k, point) in points.iter().enumerate() {
            let error = root
                .as_ref()
                .map_or(f64::NAN, |root| log2_distance(point, &root.point));
            measured.push(Measured {
                point: point.iter().map(|x| x.to_decimal(self.digits)).collect(),
                error,
                step: k
                    .checked_sub(1)
                    .map_or(f64::NAN, |before| log2_distance(point, &points[before])),
                residual: sizes[k],
            });
            if error <= floor {
                ending = "its digits are used up";
                break;
            }
        }
        ErrorTrace::new(label.to_owned(), measured, floor, ending.to_owned())
    }
}

/// Writes it as `errors.json`, `errors.csv` and `errors.tex`.
pub fn write_errors(table: &ErrorTable, folder: &Path) -> Result<(), Error> {
    let folder = Folder::create(folder)?;
    let texts = [
        ("errors.csv", table.to_csv()),
        ("errors.tex", table.to_latex()),
        ("errors.json", table.to_json()),
    ];
    folder.commit(
        texts
            .iter()
            .map(|(name, text)| folder.stage_bytes(name, text.as_bytes()))
            .collect::<Result<_, _>>()?,
    )
}
