//! What a config leaves unsaid, where its equations or its methods allow only one reading.

use num_integer::Integer;

use super::config::{Config, Line};
use super::window::is_a_plane;
use crate::formula::unknown_names;
use crate::model::keys;
use crate::model::keys::problem::{
    EVENTS, GROUP_BY, INTEGRAL, KIND, OBSERVABLES, PERIOD, SECTION, VARIABLES, WHERE,
};
use crate::model::keys::root::{METHODS, PROBLEM, SOLUTIONS};
use crate::model::notation::Left;
use crate::model::scan::{bracketed, coefficient, has_word, rewrite_words, signed, terms, words};
use crate::model::value::Value;

/// Methods that people name for an objective, and not for a curve of zeros.
const MINIMISERS: [&str; 15] = [
    "cauchy",
    "armijo",
    "cauchy-wolfe",
    "fletcher-reeves",
    "polak-ribiere",
    "hestenes-stiefel",
    "dfp",
    "bfgs",
    "l-bfgs",
    "nelder-mead",
    "momentum",
    "nesterov",
    "adam",
    "rmsprop",
    "adagrad",
];

pub fn fill_in(config: &mut Config, lines: &[Line]) {
    let lefts: Vec<_> = lines
        .iter()
        .map(|line| {
            line.sides()
                .map_or(Left::Absent, |(left, _)| Left::of(left))
        })
        .collect();
    let has_rates = lines
        .iter()
        .any(|line| line.sides().is_some_and(|(left, _)| left.ends_with("/dt")))
        || lefts.iter().any(|left| matches!(left, Left::Rate(..)));
    let is_a_map = config.of_problem(PERIOD).is_some()
        || config.kind().as_deref() == Some("map")
        || lefts.iter().all(|left| matches!(left, Left::Next(_)));
    let observes = config
        .of_problem(OBSERVABLES)
        .or(config.of_problem(GROUP_BY))
        .is_some();
    if (config.wishes.attractors || observes)
        && (is_a_map || has_rates && config.of_problem(SECTION).is_some())
    {
        config.set_default(&[METHODS], ["dynamics"]);
    }
    // Branches are followed from attractors of any period.
    let is_forced = config.has(&[PROBLEM, SECTION, keys::section::TIME]);
    if (is_a_map || is_forced)
        && config.has(&[keys::root::CONTINUATION])
        && config.of_problem(PERIOD).is_none()
    {
        config.set_default(&[METHODS], ["dynamics"]);
    }
    let (kind, methods) = (config.kind(), config.method_names());
    match kind.as_deref() {
        Some("flow") => complete_flow(config, lines),
        None if has_rates => complete_flow(config, lines),
        None if config.of_problem(PERIOD).is_some() => {}
        // Picard's iteration of x = g(x) is that of g.
        None if methods.iter().any(|name| name == "picard")
            && lefts.iter().all(|left| matches!(left, Left::Name(_))) =>
        {
            config.set_default(&[PROBLEM, PERIOD], 1)
        }
        None if lefts.iter().all(|left| matches!(left, Left::Next(_))) => complete_map(config),
        Some("map") if config.of_problem(PERIOD).is_none() => complete_map(config),
        None if lines.len() == 1 && is_an_objective(config, &lines[0], &lefts[0], &methods) => {
            config.set_default(&[PROBLEM, KIND], "objective")
        }
        _ => {}
    }
}

fn complete_map(config: &mut Config) {
    if !config.has(&[METHODS]) && !is_a_plane(config) {
        config.remarks.push("these are the basins of Newton's method for the map's fixed points; for those of its attractors add `methods: [dynamics]`".to_owned());
    }
}

/// One formula in several variables, which its head, `variables` or the methods show not to be parameters.
fn is_an_objective(config: &Config, line: &Line, left: &Left, methods: &[String]) -> bool {
    let is_minimised = methods
        .iter()
        .any(|name| MINIMISERS.contains(&name.as_str()));
    let names = || {
        unknown_names(&line.text, &|name| {
            config.defines(name) || ["e", "i"].contains(&name)
        })
    };
    match left {
        Left::Function(name, arguments) => {
            arguments.len() > 1
                && !config.defines(name)
                && !unknown_names(&format!("{name}()"), &|_| false).is_empty()
                && arguments
                    .iter()
                    .all(|name| !config.is_under(keys::problem::PARAMETERS, name))
        }
        Left::Absent if line.text.contains(" for ") || line.text.starts_with("grad") => false,
        Left::Absent => match config.of_problem(VARIABLES) {
            Some(listed) => {
                is_minimised
                    && (listed.items().len() > 1
                        || listed.texts().iter().any(|text| text.contains("..")))
            }
            None => {
                is_minimised
                    && (line.text.contains("[2]")
                        || line.text.contains(" in ")
                        || ["x", "y"].iter().all(|name| has_word(&line.text, name))
                        || names().len() > 1 && names().iter().all(|name| name.starts_with('x')))
            }
        },
        _ => false,
    }
}

fn complete_flow(config: &mut Config, lines: &[Line]) {
    // A period that is no whole number of returns is that of the forcing.
    if config.of_problem(SECTION).is_none()
        && let Some(time) = config
            .of_problem(PERIOD)
            .filter(|period| {
                period
                    .text()
                    .is_some_and(|text| text.contains("pi") || text.contains('π'))
            })
            .cloned()
    {
        config.root.remove(&[PROBLEM, PERIOD]);
        config
            .root
            .set(&[PROBLEM, SECTION, keys::section::TIME], time);
        config.set_default(&[METHODS], ["dynamics"]);
    }
    if config
        .of_problem(SECTION)
        .or(config.of_problem(INTEGRAL))
        .is_some()
        || config.has(&[SOLUTIONS])
    {
        return;
    }
    let parts = config.of_problem(WHERE).map_or(Vec::new(), Value::texts);
    let formulas: Vec<_> = lines
        .iter()
        .map(|line| line.sides().map_or(&line.text[..], |(_, right)| right))
        .chain(parts)
        .chain(config.of_problem(EVENTS).map_or(Vec::new(), Value::texts))
        .collect();
    if let Some(period) = period_of_forcing(&formulas, &|name| config.defines(name)) {
        config.set_default(
            &[PROBLEM, SECTION, keys::section::TIME],
            Value::from(period).at(&lines[0].span),
        );
    }
    if config.of_problem(PERIOD).is_none() {
        config.set_default(&[METHODS], ["dynamics"]);
    }
}

/// If `t` stands only in sines and cosines of whole multiples of one frequency. The checks try the period too.
fn period_of_forcing(formulas: &[&str], is_defined: &dyn Fn(&str) -> bool) -> Option<String> {
    // `ωt` is a product.
    let parted = |text: &&str| {
        rewrite_words(text, |_, word, after| {
            let factor = word.strip_suffix('t').filter(|factor| {
                factor.chars().count() == 1 && is_defined(factor) && !is_defined(word)
            })?;
            Some((format!("{factor} t"), after))
        })
    };
    let mut frequencies = Vec::new();
    for formula in formulas.iter().map(parted) {
        let rest = rewrite_words(&formula, |_, word, after| {
            let (phase, rest) = bracketed(after).filter(|(phase, _)| {
                ["sin", "cos"].contains(&word.to_lowercase().as_str()) && has_word(phase, "t")
            })?;
            let [term] = terms(phase)
                .into_iter()
                .filter(|term| has_word(term, "t"))
                .collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let term = signed(term).1;
            let frequency = coefficient(term, words(term).find(|word| &term[word.clone()] == "t")?)
                .filter(|factor| !has_word(factor, "t"))?;
            frequencies.push(frequency);
            Some((String::new(), rest))
        });
        if has_word(&rest, "t") {
            return None;
        }
    }

    // Each as a whole number times the rest.
    let factored = |frequency: &String| {
        let digits = frequency
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(frequency.len());
        match (
            frequency[..digits].parse::<u32>(),
            frequency[digits..].trim_start_matches([' ', '*']),
        ) {
            (Ok(whole), rest)
                if !frequency[digits..].starts_with("**")
                    && !rest.starts_with(['.', '/', '^', 'e', 'E']) =>
            {
                (whole, rest.to_owned())
            }
            _ => (1, frequency.clone()),
        }
    };
    let (wholes, rests): (Vec<_>, Vec<_>) = frequencies.iter().map(factored).unzip();
    let rest = rests
        .first()
        .filter(|first| rests.iter().all(|rest| rest == *first))?;
    Some(
        match (wholes.into_iter().reduce(|a, b| a.gcd(&b))?, rest.as_str()) {
            (1, "") => "2*pi".to_owned(),
            (whole, "") => format!("2*pi/{whole}"),
            (1, rest) => format!("2*pi/({rest})"),
            (whole, rest) => format!("2*pi/({whole}*{rest})"),
        },
    )
}
