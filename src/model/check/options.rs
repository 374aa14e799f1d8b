//! The options of the built-in methods, and their defaults.

use std::sync::Arc;

use crate::interval::Interval;
use crate::model::catalogue::options_of;
use crate::model::choices::{DERIVATIVES, LINE_SEARCHES};
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::key::{Key, Shape, choice_names, key_names};
use crate::model::keys;
use crate::model::method::{Algorithm, Derivatives, LineSearch, Method};
use crate::model::typed::steps::TypedMethod;
use crate::suggest::did_you_mean;

const MAX_TRIALS: usize = 10_000;
const MAX_MEMORY: usize = 50;

/// The options that make a difference with its line search and its derivatives, each with its
/// value, and its choices if it is a word.
pub fn options_in_use(method: &Method) -> Vec<(Key, String, Vec<&'static str>)> {
    use keys::option::{
        C1, C2, CONTRACT, DAMPING, DIFFERENCE_STEP, EXPAND, LINE_SEARCH, MIN_STEP, SAFEGUARD,
        SEARCH_TOLERANCE, SHRINK, STEP,
    };

    let options = options_of(method.algorithm);
    let has = |key: Key| options.iter().any(|own| own.name == key.name);
    let with =
        |searches: &[LineSearch]| !has(LINE_SEARCH) || searches.contains(&method.line_search);
    let [backtracks, interpolates, wolfe, exact] = [
        LineSearch::Backtracking,
        LineSearch::Interpolating,
        LineSearch::Wolfe,
        LineSearch::Exact,
    ];
    let takes_differences =
        !has(keys::option::DERIVATIVES) || method.derivatives == Derivatives::FiniteDifference;
    let numbers = [
        (STEP, method.step, true),
        (DAMPING, method.damping, true),
        (keys::option::MEMORY, method.memory as f64, true),
        (C1, method.c1, with(&[backtracks, interpolates, wolfe])),
        (C2, method.c2, with(&[wolfe])),
        (SHRINK, method.shrink, with(&[backtracks])),
        (CONTRACT, method.contract, true),
        (EXPAND, method.expand, with(&[wolfe, exact])),
        (SAFEGUARD, method.safeguard, with(&[wolfe])),
        (
            keys::option::MAX_TRIALS,
            method.max_trials.into(),
            with(&[wolfe, exact]),
        ),
        (SEARCH_TOLERANCE, method.search_tolerance, with(&[exact])),
        (MIN_STEP, method.min_step, with(&[backtracks, interpolates])),
        (DIFFERENCE_STEP, method.difference_step, takes_differences),
    ];
    fn word<T: PartialEq>(
        key: Key,
        value: T,
        choices: &[(&'static str, T)],
    ) -> (Key, String, Vec<&'static str>) {
        let chosen = choices.iter().find(|(_, own)| *own == value);
        (
            key,
            chosen.map_or("", |(name, _)| name).to_owned(),
            choice_names(choices),
        )
    }
    let words = [
        word(
            LINE_SEARCH,
            method.line_search,
            &line_searches(method.algorithm),
        ),
        word(keys::option::DERIVATIVES, method.derivatives, &DERIVATIVES),
    ];
    let numbers = numbers.into_iter().filter(|&(_, _, matters)| matters);
    let numbers = numbers.map(|(key, value, _)| {
        (
            key,
            format!("{value:?}").trim_end_matches(".0").to_owned(),
            Vec::new(),
        )
    });
    words
        .into_iter()
        .chain(numbers)
        .filter(|&(key, ..)| has(key))
        .collect()
}

/// The first is the default.
fn line_searches(algorithm: Algorithm) -> Vec<(&'static str, LineSearch)> {
    let searches: &[_] = match algorithm {
        Algorithm::Newton => &[LineSearch::None, LineSearch::Interpolating],
        Algorithm::Broyden => &[
            LineSearch::Backtracking,
            LineSearch::None,
            LineSearch::Interpolating,
        ],
        _ => &[
            LineSearch::Wolfe,
            LineSearch::Exact,
            LineSearch::Interpolating,
        ],
    };
    let named = |search: &LineSearch| LINE_SEARCHES.into_iter().find(|(_, own)| own == search);
    searches.iter().filter_map(named).collect()
}

/// The method with the options in `table`, which may also have its name and its label.
pub(super) fn with_options(name: &str, algorithm: Algorithm, table: Table) -> Result<Method> {
    use keys::option;

    let known = key_names(
        &[
            options_of(algorithm),
            &[keys::method::LABEL, keys::method::NAME],
        ]
        .concat(),
    );
    let table = table.respelt(&known)?;
    if let Some(field) = table
        .fields
        .iter()
        .find(|field| !known.contains(&field.key))
    {
        let is_its_section = |key: &Key| {
            key.name == name
                && matches!(key.shape, Shape::Section(keys) if key_names(keys).contains(&field.key))
        };
        let help = match keys::root::KEYS.iter().any(is_its_section) {
            true => format!(
                "it has a key of its own, beside `methods`: `{name}: {{{}: …}}`",
                field.key
            ),
            false => did_you_mean(field.key, known),
        };
        return Err(field
            .key_error(format!("`{name}` has no option `{}`", field.key))
            .help(help));
    }
    let positive = |field: &Field| field.positive();
    let fraction =
        |field: &Field| field.number_that_is("between 0 and 1", |value| value > 0.0 && value < 1.0);
    let above_one = |field: &Field| field.number_that_is("above 1", |value| value > 1.0);

    let step = match algorithm {
        Algorithm::Cauchy => 0.01,
        Algorithm::NelderMead => 0.05,
        _ => 1.0,
    };
    let choices = line_searches(algorithm);
    let shrink =
        table
            .optional(option::SHRINK, fraction)?
            .unwrap_or(if algorithm == Algorithm::Dogleg {
                0.25
            } else {
                0.5
            });
    Ok(Method {
        name: name.to_owned(),
        typed: None,
        simultaneous: None,
        algorithm,
        derivatives: table.read(option::DERIVATIVES, |field| field.choice(&DERIVATIVES))?,
        difference_step: table.read(option::DIFFERENCE_STEP, positive)?,
        step: table.optional(option::STEP, positive)?.unwrap_or(step),
        step_enclosure: table
            .optional(option::STEP, Field::enclosure)?
            .unwrap_or(Interval::as_printed(step)),
        damping: table.read(option::DAMPING, positive)?,
        memory: table.read(option::MEMORY, |field| field.integer(1..=MAX_MEMORY))?,
        line_search: table
            .optional(option::LINE_SEARCH, |field| field.choice(&choices))?
            .unwrap_or(choices[0].1),
        c1: table
            .optional(option::C1, fraction)?
            .unwrap_or(if algorithm == Algorithm::Armijo {
                0.5
            } else {
                1e-4
            }),
        c2: table.optional(option::C2, fraction)?.unwrap_or(
            if matches!(algorithm, Algorithm::Conjugate(_)) {
                0.1
            } else {
                0.9
            },
        ),
        shrink,
        // A config that gives only `shrink` means both.
        contract: table
            .optional(option::CONTRACT, fraction)?
            .unwrap_or(shrink),
        min_step: table.read(option::MIN_STEP, positive)?,
        refresh: table.optional(option::REFRESH, |field| field.boolean())?,
        expand: table.optional(option::EXPAND, above_one)?.unwrap_or(
            if algorithm == Algorithm::LevenbergMarquardt {
                10.0
            } else {
                2.0
            },
        ),
        safeguard: table.read(option::SAFEGUARD, |field| {
            field.number_that_is("above 0 and at most 0.5", |value| {
                value > 0.0 && value <= 0.5
            })
        })?,
        max_trials: table.read(option::MAX_TRIALS, |field| field.integer(1..=MAX_TRIALS))? as u32,
        search_tolerance: table.read(option::SEARCH_TOLERANCE, fraction)?,
    })
}

pub(super) fn typed_method(name: &str, steps: TypedMethod) -> Result<Method> {
    Ok(Method {
        typed: Some(Arc::new(steps)),
        ..with_options(name, Algorithm::Typed, table_or_empty(None, &[])?)?
    })
}
