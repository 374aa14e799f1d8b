//! Keys that state a problem and say what it is, such as `minimize`, `ode` and `coefficients`.

use super::config::{Config, Line, sides};
use super::settings::{is_one_of, wrap};
use crate::model::field::Result;
use crate::model::keys::problem::{CYCLIC, EQUATION, EQUATIONS, KIND, PERIOD, VARIABLES, WHERE};
use crate::model::keys::root::PROBLEM;
use crate::model::notation::Left;
use crate::model::scan::{bracketed, has_word, pattern, split};
use crate::model::value::{Content, Entry, Value};
use crate::suggest::folded;

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Minimum,
    Maximum,
    Map,
    Flow,
    System,
    Coefficients,
    Roots,
    Parts,
    Ring,
    Range,
    CriticalPoints,
}

const MEANINGS: [(Meaning, &[&str]); 11] = [
    (Meaning::Range, &["index", "indices", "for", "i"]),
    (
        Meaning::CriticalPoints,
        &["critical-points", "stationary-points"],
    ),
    (
        Meaning::Minimum,
        &["minimize", "minimise", "min", "objective", "cost", "loss"],
    ),
    (Meaning::Maximum, &["maximize", "maximise", "max"]),
    (Meaning::Map, &["map", "recurrence", "iterate"]),
    (
        Meaning::Flow,
        &[
            "ode",
            "odes",
            "derivatives",
            "rates",
            "flow",
            "vector-field",
            "dynamics",
            "differential-equation",
        ],
    ),
    (Meaning::System, &["system", "solve"]),
    (
        Meaning::Coefficients,
        &["coefficients", "coeffs", "polynomial", "poly"],
    ),
    (Meaning::Roots, &["roots", "zeros"]),
    (
        Meaning::Parts,
        &[
            "boundary",
            "boundary-conditions",
            "bc",
            "definitions",
            "define",
            "let",
        ],
    ),
    (Meaning::Ring, &["ring", "periodic"]),
];

const ORDER: &str = "order";

const MAXIMA: &str =
    "the maxima are found as the minima of the negative, whose values the results give";

fn has_indices(problem: &Value) -> bool {
    problem
        .texts()
        .iter()
        .any(|text| text.contains('[') || text.contains("_{"))
}

fn meaning_of(key: &str) -> Option<Meaning> {
    let key = folded(key);
    MEANINGS
        .iter()
        .find(|(_, names)| names.contains(&key.as_str()))
        .map(|&(meaning, _)| meaning)
}

pub fn is_a_problems_key(key: &str) -> bool {
    meaning_of(key).is_some() || is_numbered(key)
}

/// `f1` or `eq_2`.
fn is_numbered(key: &str) -> bool {
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
    stem != key && is_one_of(stem, "f eq equation")
}

pub fn read_other_keys(config: &mut Config) -> Result<()> {
    gather_keyed_equations(config);
    let mut range = None;
    for entry in config.entries_at(&[PROBLEM]) {
        let has_equations = config
            .of_problem(EQUATIONS)
            .or(config.of_problem(EQUATION))
            .is_some();
        match meaning_of(&entry.key) {
            Some(Meaning::Parts)
                if entry
                    .value
                    .text()
                    .is_some_and(|text| folded(text) == "periodic") =>
            {
                config.set_default(&[PROBLEM, CYCLIC], Value::from(true).at(&entry.value.span))
            }
            Some(Meaning::Parts) => add_parts(config, &entry.value)?,
            Some(Meaning::CriticalPoints) if entry.value.text() == Some("all") => continue,
            Some(Meaning::Ring)
                if !config.root.get(&[PROBLEM]).is_some_and(has_indices)
                    && entry.value.text() != Some("true") =>
            {
                for name in entry.value.texts() {
                    wrap(
                        config,
                        name,
                        Value::from(["-pi", "pi"]).at(&entry.value.span),
                    );
                }
            }
            Some(Meaning::Range) => {
                range = Some(
                    match (
                        entry.value.entries().first(),
                        entry.value.texts().join(".."),
                    ) {
                        (Some(own), ends) => format!("{} in {ends}", own.key),
                        (None, text) if text.contains('=') || text.contains(" in ") => text,
                        (None, ends) => format!("i in {ends}"),
                    },
                );
            }
            Some(Meaning::Ring) => config.set_default(&[PROBLEM, CYCLIC], entry.value),
            Some(meaning) if !has_equations => state(config, meaning, entry.value)?,
            _ => continue,
        }
        config.root.get_mut(&[PROBLEM]).take(&entry.key);
    }

    if let Some((range, lines)) = range.zip(config.lines()) {
        let has_it = |line: &&Line| {
            range
                .get(..1)
                .is_some_and(|letter| has_word(&line.text.replace('_', " "), letter))
        };
        config.set_lines(
            &lines
                .iter()
                .map(|line| {
                    if has_it(&line) {
                        line.with(format!("{} for {range}", line.text.trim_end()))
                    } else {
                        line.clone()
                    }
                })
                .collect::<Vec<_>>(),
        );
    }
    if config.wishes.maximum
        && let Some([line]) = config.lines().as_deref()
        && !config.remarks.iter().any(|remark| remark == MAXIMA)
        && !line.text.starts_with("max")
    {
        config.root.remove(&[PROBLEM, EQUATION]);
        state(
            config,
            Meaning::Maximum,
            Value::from(&line.text).at(&line.span),
        )?;
    }

    // The same words may begin the formula. `min(x, y)` is a function.
    if let Some([line]) = config.lines().as_deref()
        && line
            .text
            .trim_start()
            .starts_with(['m', 'M', 's', 'S', '\\'])
        && let Some(found) = pattern!(
            r"(?is)^\s*\\?(min(?:imi[sz]e)?|max(?:imi[sz]e)?|solve)(?:_\{[^}]*\}|_\w)?(\s.*)$"
        )
        .captures(&line.text)
        && bracketed(found[2].trim()).is_none_or(|(arguments, _)| split(arguments, ",").len() == 1)
        && !config.defines(&found[1])
        && let Some(meaning) = meaning_of(&found[1])
    {
        config.root.remove(&[PROBLEM, EQUATION]);
        state(config, meaning, Value::from(found[2].trim()).at(&line.span))?;
    }

    if let Some(entry) = config
        .root
        .get(&[PROBLEM.name, "critical_points"])
        .filter(|value| value.text() == Some("all"))
        .and(config.of_problem(EQUATIONS).or(config.of_problem(EQUATION)))
        .cloned()
    {
        [EQUATION.name, "critical_points"]
            .into_iter()
            .for_each(|key| config.root.remove(&[PROBLEM.name, key]));
        state(config, Meaning::CriticalPoints, entry)?;
    }
    Ok(())
}

/// `dx/dt: y` among the problem's keys, and Mathematica's `{x == y, …}`, which YAML reads as keys without values.
fn gather_keyed_equations(config: &mut Config) {
    let Some(problem) = config
        .root
        .get(&[PROBLEM])
        .filter(|_| config.of_problem(EQUATIONS).is_none())
    else {
        return;
    };
    let line = |Entry {
                    key,
                    key_span,
                    value,
                }: &Entry| {
        let text = match value.text() {
            Some(formula) if is_numbered(key) => formula.to_owned(),
            Some(right) => Left::of(key)
                .variable()
                .map(|_| format!("{key} = {right}"))?,
            None if value.is_null() && key.contains(['=', '^', '+', '*']) => key.clone(),
            None => return None,
        };
        Some((
            key.clone(),
            Value::from(text).at(&(key_span.start..value.span.end)),
        ))
    };
    let (keys, lines): (Vec<_>, Vec<_>) = problem.entries().iter().filter_map(line).unzip();
    if !lines.is_empty() {
        let lines = Value::from(lines).at(&problem.span);
        for key in keys {
            config.root.get_mut(&[PROBLEM]).take(&key);
        }
        config.root.set(&[PROBLEM, EQUATIONS], lines);
    }
}

fn add_parts(config: &mut Config, parts: &Value) -> Result<()> {
    for entry in parts.entries() {
        config.define(WHERE, &entry.key, entry.value.clone());
    }
    for item in parts.items().iter().filter(|_| !parts.may_have_keys()) {
        for line in split(item.text().unwrap_or("?"), ",;\n") {
            // `u[0] = u[N+1] = 0` gives both their value.
            let [names @ .., value] = &split(line, "=")[..] else {
                continue;
            };
            if names.is_empty() {
                return Err(config
                    .error(&item.span, "this gives no name a value")
                    .help("for example `u[0] = 0`"));
            }
            for name in names {
                config.define(WHERE, name, Value::from(*value).at(&item.span));
            }
        }
    }
    Ok(())
}

fn state(config: &mut Config, meaning: Meaning, value: Value) -> Result<()> {
    let variable = config
        .names_under(VARIABLES)
        .into_iter()
        .next()
        .unwrap_or("z".to_owned());
    let numbers = || {
        value
            .items()
            .iter()
            .map(|item| {
                item.text()
                    .ok_or_else(|| config.error(&item.span, "this must be a number"))
            })
            .collect::<Result<Vec<_>>>()
    };
    let is_a_list = matches!(&value.content, Content::List(items) if !items.is_empty());
    let formula = match meaning {
        Meaning::Coefficients if !value.entries().is_empty() => {
            let mut table = value;
            let order = table.take(ORDER);
            let Some(Entry { key, value, .. }) = table
                .entries()
                .first()
                .cloned()
                .filter(|_| table.entries().len() == 1)
            else {
                return Err(config
                    .error(
                        &table.span,
                        "a polynomial takes one list, and perhaps its `order`",
                    )
                    .help("write `coefficients: [1, 0, -1]` or `roots: [1, -1]`"));
            };
            order.into_iter().for_each(|order| config.root.push(order));
            return state(config, meaning_of(&key).unwrap_or(meaning), value);
        }
        Meaning::Coefficients if is_a_list => {
            let mut coefficients = numbers()?;
            let order = config
                .root
                .take(ORDER)
                .or_else(|| config.root.get_mut(&[PROBLEM]).take(ORDER));
            match order
                .as_ref()
                .map(|order| (order.value.text().unwrap_or_default(), &order.value.span))
            {
                Some((word, _)) if is_one_of(word, "ascending increasing lowestfirst") => {
                    coefficients.reverse()
                }
                Some((word, span)) if !is_one_of(word, "descending decreasing highestfirst") => {
                    return Err(
                        config.error(span, "the `order` must be `ascending` or `descending`")
                    );
                }
                _ => {}
            }
            let formula = by_coefficients(&coefficients, &variable);
            if order.is_none() {
                config.remarks.push(format!("the coefficients are read from the highest power down, as {formula}; for the reverse add `order: ascending`"));
            }
            Some(formula)
        }
        Meaning::Roots => Some(
            numbers()?
                .iter()
                .map(|root| format!("({variable} - ({root}))"))
                .collect::<Vec<_>>()
                .join("*"),
        ),
        Meaning::CriticalPoints => {
            let [text] = numbers()?[..] else {
                return Err(config.error(&value.span, "an objective is one formula"));
            };
            Some(format!(
                "grad({})",
                sides(text).map_or(text, |(_, right)| right)
            ))
        }
        Meaning::Maximum => {
            let [text] = numbers()?[..] else {
                return Err(config.error(&value.span, "an objective is one formula"));
            };
            let formula = match sides(text) {
                Some((head, right)) => format!("{head} = -({right})"),
                None => format!("-({text})"),
            };
            config.remarks.push(MAXIMA.to_owned());
            Some(formula)
        }
        _ => None,
    };
    let is_complex = matches!(value.texts()[..], [text] if ["z", "z_n", "z_"].iter().any(|name| has_word(text, name)));
    match meaning {
        Meaning::Minimum | Meaning::Maximum => config.set_default(&[PROBLEM, KIND], "objective"),
        Meaning::Map if is_complex => config.set_default(&[PROBLEM, PERIOD], 1),
        Meaning::Map => config.set_default(&[PROBLEM, KIND], "map"),
        Meaning::CriticalPoints => config.root.set(&[PROBLEM, KIND], "system"),
        Meaning::Flow => config.set_default(&[PROBLEM, KIND], "flow"),
        _ => {}
    }
    config.root.set(
        &[PROBLEM, EQUATIONS],
        formula.map_or(value.clone(), |formula| {
            Value::from(formula).at(&value.span)
        }),
    );
    Ok(())
}

fn by_coefficients(coefficients: &[&str], variable: &str) -> String {
    let term = |(coefficient, power): (&&str, usize)| match (*coefficient, power) {
        ("0", _) => None,
        (_, 0) => Some(format!("({coefficient})")),
        _ => Some(format!("({coefficient})*{variable}^{power}")),
    };
    coefficients
        .iter()
        .zip((0..coefficients.len()).rev())
        .filter_map(term)
        .collect::<Vec<_>>()
        .join(" + ")
}
