//! The `continuation` section.

use super::grid::range;
use super::problem::ReadProblem;
use crate::formula::{Graph, parse};
use crate::model::continuation_plan::{ContinuationPlan, Shown};
use crate::model::field::{Field, Result};
use crate::model::keys::continuation::{DOUBLINGS, FRAMES, KEYS, PARAMETER, RANGE, SHOW};
use crate::suggest::did_you_mean;
use crate::system::{Measure, Varied};

const MOST_FRAMES: usize = 1000;
const MOST_DOUBLINGS: usize = 7;
/// A range must be wider than this share of its ends.
const NARROWEST: f64 = 1e-9;

pub(super) fn read(field: &Field, problem: &ReadProblem) -> Result<ContinuationPlan> {
    let example = "for example `continuation: {parameter: a, range: [0, 1]}`";
    let table = field.table(KEYS).map_err(|error| error.or_help(example))?;
    let [names, ranges] =
        [PARAMETER, RANGE].map(|key| table.require(key).map_err(|error| error.or_help(example)));
    let (names, ranges) = (names?.some_items(2)?, ranges?);
    let each_range = if ranges.items().iter().all(Field::is_list) {
        ranges.items()
    } else {
        vec![ranges.clone()]
    };
    if each_range.len() != names.len() {
        return Err(ranges.must_be("a `[low, high]` for each parameter"));
    } else if let [first, second] = &names[..]
        && first.text()? == second.text()?
    {
        return Err(second.error("the two parameters must differ"));
    }
    let varied = |(name, ends): (&Field, &Field)| {
        let range @ [low, high] = range(ends)?;
        if high - low < NARROWEST * low.abs().max(high.abs()) {
            return Err(ends.must_be("wider than a billionth of its ends"));
        }
        Ok(Varied {
            nominal: nominal(name, problem)?,
            range,
        })
    };
    Ok(ContinuationPlan {
        varied: names
            .iter()
            .zip(&each_range)
            .map(varied)
            .collect::<Result<_>>()?,
        names: names
            .iter()
            .map(|name| Ok(name.text()?.to_owned()))
            .collect::<Result<_>>()?,
        frames: table.optional(FRAMES, |field| field.integer(0..=MOST_FRAMES))?,
        doublings: table.optional(DOUBLINGS, |field| {
            Ok(field.integer(0..=MOST_DOUBLINGS)? as u32)
        })?,
        shown: table
            .optional(SHOW, |field| shown(field, problem))?
            .unwrap_or(if problem.problem.dimension > 8 {
                Shown::Norm
            } else {
                Shown::Variable(0)
            }),
    })
}

fn nominal(field: &Field, problem: &ReadProblem) -> Result<f64> {
    let (name, graph) = (field.text()?, Graph::default());
    let known = problem
        .definitions
        .names
        .iter()
        .map(String::as_str)
        .filter(|own| !["pi", "e", "i"].contains(own));
    let value = parse(name, &problem.definitions.scope(&graph))
        .ok()
        .filter(|_| known.clone().any(|own| own == name));
    let value = value.ok_or_else(|| {
        field
            .error(format!("the problem has no parameter `{name}`"))
            .help(did_you_mean(name, known))
    })?;
    let real = value.re.approximate().filter(|_| value.is_real());
    real.ok_or_else(|| field.error(format!("`{name}` must be a real number, to be varied")))
}

fn shown(field: &Field, problem: &ReadProblem) -> Result<Shown> {
    let variables = || {
        problem
            .variables
            .iter()
            .chain(&problem.hidden_variables)
            .enumerate()
    };
    let means = problem
        .problem
        .observables
        .all
        .iter()
        .filter(|one| one.measure == Measure::Mean);
    let mut choices: Vec<_> = variables()
        .map(|(k, name)| (name.clone(), Shown::Variable(k)))
        .collect();
    choices.extend(means.map(|one| (one.name.clone(), Shown::Observable(one.name.clone()))));
    choices.extend(
        [
            ("amplitude", Shown::Amplitude(0)),
            ("norm", Shown::Norm),
            ("period", Shown::Period),
        ]
        .map(|(name, shown)| (name.to_owned(), shown)),
    );
    choices
        .extend(variables().map(|(k, name)| (format!("amplitude of {name}"), Shown::Amplitude(k))));
    let choices: Vec<_> = choices
        .iter()
        .map(|(name, shown)| (name.as_str(), shown))
        .collect();
    field.choice(&choices).cloned()
}
