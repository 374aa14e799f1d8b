//! A method as its bare formula, under other keys, or with the matrix notation of MATLAB and Python.

use super::config::{Config, sides};
use super::symbols::{plain_signs, without_layout};
use super::synonyms::standard_method_name;
use crate::formula::is_name_character;
use crate::model::catalogue::method_catalogue;
use crate::model::field::Result;
use crate::model::keys;
use crate::model::keys::method::{FIRST, FORMULA, LABEL, NAME, PARAMETERS};
use crate::model::keys::root::METHODS;

use crate::model::scan::{bracketed, inside, opening, pattern, rewrite_words, split, words};
use crate::model::value::{Content, Entry, Value};
use crate::suggest::folded;

const FORMULAS: [&str; 7] = [
    "step",
    "steps",
    "iteration",
    "update",
    "scheme",
    "rule",
    "equation",
];

/// The standard name of an option, and others. A method's own options keep their names.
const OPTIONS: [(&str, &[&str]); 4] = [
    (
        "step",
        &[
            "learning-rate",
            "lr",
            "step-size",
            "stepsize",
            "eta",
            "h",
            "damping-factor",
            "relaxation",
            "factor",
            "alpha",
            "gamma",
            "omega",
            "lambda",
            "damping",
        ],
    ),
    ("multiplicity", &["m"]),
    ("beta", &["momentum", "decay"]),
    ("memory", &["history"]),
];

const LINE_SEARCH: &str = "line_search";

/// What stands for itself at the iterate, when it has no argument.
const AT_THE_ITERATE: [&str; 5] = ["f", "F", "J", "df", "d2f"];

/// The letters that count iterations.
const COUNTERS: [&str; 2] = ["k", "n"];

pub fn read_methods(config: &mut Config) -> Result<()> {
    let Some(methods) = config.root.get(&[METHODS]).cloned() else {
        return Ok(());
    };
    let is_a_list_of_names = |text: &&str| text.contains(',') && !text.contains('(');
    let mut items: Vec<_> = match methods.text().filter(is_a_list_of_names) {
        Some(names) => split(names, ",")
            .into_iter()
            .map(|name| Value::from(name).at(&methods.span))
            .collect(),
        None => methods.items().iter().flat_map(named_formulas).collect(),
    };
    // A method that is defined may also be listed by its name.
    let defined: Vec<_> = items
        .iter()
        .filter_map(|item| Some(item.get(&[NAME])?.text()?.to_owned()))
        .filter(|name| {
            items.iter().any(|item| {
                item.get(&[NAME]).and_then(Value::text) == Some(name) && is_a_formula(item)
            })
        })
        .filter(|name| !is_built_in(name))
        .collect();
    items.retain(|item| {
        item.text()
            .is_none_or(|name| !defined.iter().any(|own| own == name))
    });
    let shared = shared_step(config);
    let mut unnamed = 0;
    for item in &mut items {
        read_call(item);
        name_method(item);
        name_formula(item, &mut unnamed);
        if let Some(step) = &shared
            && item
                .get(&[keys::option::STEP])
                .or(item.get(&[FORMULA]))
                .is_none()
            && takes_a_small_step(item)
        {
            *item = if item.text().is_some() {
                Value::table([(NAME, item.clone())]).at(&item.span)
            } else {
                item.clone()
            };
            item.set(&[keys::option::STEP], step.value.clone());
            config.root.take(&step.key);
        }
        if item.get(&[FORMULA]).is_some() {
            gather_steps(item);
            read_formula(config, item)?;
        } else {
            rename_options(item);
        }
    }
    label_repeats(&mut items);
    let value = if items.len() == 1 && !matches!(methods.content, Content::List(_)) {
        items.remove(0)
    } else {
        Value::from(items).at(&methods.span)
    };
    config.root.set(&[METHODS], value);
    Ok(())
}

/// A built-in method that is listed again is told apart by its options.
fn label_repeats(items: &mut [Value]) {
    let is_called_by_name = |item: &Value| item.get(&[LABEL]).or(item.get(&[FORMULA])).is_none();
    let names: Vec<_> = items
        .iter()
        .filter(|item| is_called_by_name(item))
        .map(name_of)
        .collect();
    for item in items.iter_mut().filter(|item| is_called_by_name(item)) {
        let name = name_of(item);
        let options = item.entries().iter().filter(|entry| entry.key != NAME.name);
        let options: Vec<_> = options
            .map(|entry| format!("{} {}", entry.key, entry.value.texts().join(" ")))
            .collect();
        if !options.is_empty() && names.iter().filter(|other| **other == name).count() > 1 {
            item.set(
                &[LABEL],
                Value::from(format!("{name} {}", options.join(" "))).at(&item.span),
            );
        }
    }
}

fn is_a_formula(value: &Value) -> bool {
    value.texts().iter().any(|text| {
        text.contains("f(")
            || text.contains("F(")
            || text.contains("f'")
            || text.contains("gradient(")
            || text.contains("/df")
            || text.contains("+1} =")
    })
}

/// `mine: z - f(z)/df(z)` has a name and a formula.
fn named_formulas(item: &Value) -> Vec<Value> {
    let is_a_key = |key: &str| {
        keys::method::KEYS
            .iter()
            .map(|own| own.name)
            .chain(FORMULAS)
            .any(|own| own == folded(key))
    };
    let is_named = |entry: &Entry| !is_a_key(&entry.key) && is_a_formula(&entry.value);
    let named = |entry: &Entry| {
        if entry.value.may_have_keys() {
            let mut method = entry.value.clone();
            method.set(&[NAME], Value::from(&entry.key).at(&entry.key_span));
            return method;
        }
        Value::table([
            (NAME, Value::from(&entry.key).at(&entry.key_span)),
            (FORMULA, entry.value.clone()),
        ])
        .at(&item.span)
    };
    match item.entries() {
        entries @ [_, ..] if entries.iter().all(is_named) => entries.iter().map(named).collect(),
        _ => vec![item.clone()],
    }
}

fn is_built_in(name: &str) -> bool {
    let name = folded(standard_method_name(name));
    method_catalogue().iter().any(|method| method.name == name)
}

/// `householder(order=3)` is `{name: householder, order: 3}`.
fn read_call(item: &mut Value) {
    let call = || {
        let text = item.text()?;
        let (name, rest) = text.split_at(text.find('(')?);
        let options = split(inside(rest).filter(|_| is_built_in(name.trim()))?, ",;")
            .into_iter()
            .map(sides);
        let entries: Vec<_> = [Some((NAME.name, name.trim()))]
            .into_iter()
            .chain(options)
            .collect::<Option<_>>()?;
        Some(
            Value::table(
                entries
                    .into_iter()
                    .map(|(key, value)| (key, Value::from(value).at(&item.span))),
            )
            .at(&item.span),
        )
    };
    if let Some(method) = call() {
        *item = method;
    }
}

/// `{method: gradient descent, line_search: armijo}` is `{name: armijo}`.
fn name_method(item: &mut Value) {
    if item.get(&[NAME]).is_none()
        && let Some(entry) = ["method", "type", "algorithm"]
            .into_iter()
            .find_map(|key| item.take(key))
    {
        item.set(&[NAME], entry.value);
    }
    if name_of(item) == "newton" && item.get(&["multiplicity"]).or(item.get(&["m"])).is_some() {
        item.set(&[NAME], "modified-newton");
    }
    // Householder's method with d derivatives has the order d + 1.
    if name_of(item) == "householder"
        && item.get(&["order"]).is_none()
        && let Some(Entry { value, .. }) = item.take("d")
    {
        item.set(
            &["order"],
            Value::from(format!("{} + 1", value.text().unwrap_or_default())).at(&value.span),
        );
    }
    let searching = match item
        .get(&[LINE_SEARCH])
        .and_then(Value::text)
        .map(folded)
        .as_deref()
    {
        Some("armijo" | "backtracking") => "armijo",
        Some("wolfe") => "cauchy-wolfe",
        _ => return,
    };
    if name_of(item) == "cauchy" {
        item.take(LINE_SEARCH);
        item.set(&[NAME], searching);
    }
}

/// The steps in a function's body, after those under `let`.
fn gather_steps(item: &mut Value) {
    let mut formula = item.get(&[FORMULA]).cloned().unwrap_or(Value::NULL);
    formula.rewrite(&mut |text| {
        if text.contains("return") {
            pattern!(r"(?m)^\s*(?:def .*:|function .*|end)\s*$|\breturn\b")
                .replace_all(text, "")
                .trim()
                .to_owned()
        } else {
            text.to_owned()
        }
    });
    let parts = ["let", "where"].into_iter().find(|key| {
        item.get(&[key])
            .is_some_and(|parts| !parts.entries().is_empty())
    });
    if let Some(parts) = parts.and_then(|key| item.take(key)) {
        let step = |part: &Entry| {
            Value::from(format!(
                "{} = {}",
                part.key,
                part.value.text().unwrap_or_default()
            ))
            .at(&part.value.span)
        };
        let steps: Value = parts
            .value
            .entries()
            .iter()
            .map(step)
            .chain(formula.items().iter().cloned())
            .collect();
        formula = steps.at(&formula.span);
    }
    item.set(&[FORMULA], formula);
}

fn name_formula(item: &mut Value, unnamed: &mut usize) {
    if item.text().is_some() && is_a_formula(item) {
        *item = Value::table([(FORMULA, item.clone())]).at(&item.span);
    }
    let other = item
        .entries()
        .iter()
        .find(|entry| FORMULAS.contains(&folded(&entry.key).as_str()) && is_a_formula(&entry.value))
        .cloned();
    if let Some(entry) = other.filter(|_| item.get(&[FORMULA]).is_none()) {
        item.take(&entry.key);
        item.push(Entry {
            key: FORMULA.name.to_owned(),
            ..entry
        });
    }
    if item.get(&[FORMULA]).is_some() && item.get(&[NAME]).is_none() {
        *unnamed += 1;
        item.set(
            &[NAME],
            if *unnamed == 1 {
                "own".to_owned()
            } else {
                format!("own-{unnamed}")
            },
        );
    }
}

/// A `learning_rate` at the top.
fn shared_step(config: &Config) -> Option<Entry> {
    let is_a_step = |entry: &&Entry| {
        folded(&entry.key) == OPTIONS[0].0
            || OPTIONS[0].1[..4].contains(&folded(&entry.key).as_str())
    };
    config.root.entries().iter().find(is_a_step).cloned()
}

fn name_of(item: &Value) -> String {
    folded(standard_method_name(
        item.get(&[NAME]).unwrap_or(item).text().unwrap_or_default(),
    ))
}

fn takes_a_small_step(item: &Value) -> bool {
    [
        "cauchy", "momentum", "nesterov", "adam", "rmsprop", "adagrad",
    ]
    .contains(&name_of(item).as_str())
}

fn rename_options(item: &mut Value) {
    let name = name_of(item);
    let Some(method) = (!item.entries().is_empty())
        .then(method_catalogue)
        .and_then(|all| all.into_iter().find(|method| method.name == name))
    else {
        return;
    };
    let has = |option: &str| {
        method
            .options
            .iter()
            .any(|own| folded(own) == folded(option))
    };
    for (standard, others) in OPTIONS {
        let other = item
            .entries()
            .iter()
            .find(|entry| {
                has(standard) && !has(&entry.key) && others.contains(&folded(&entry.key).as_str())
            })
            .cloned();
        if let Some(entry) = other.filter(|_| item.get(&[standard]).is_none()) {
            item.take(&entry.key);
            item.push(Entry {
                key: standard.to_owned(),
                ..entry
            });
        }
    }
}

fn read_formula(config: &Config, item: &mut Value) -> Result<()> {
    // A parameter may stand beside the formula that uses it.
    let formula = item.get(&[FORMULA]).cloned().unwrap_or(Value::NULL);
    let uses = |name: &str| {
        formula
            .texts()
            .iter()
            .any(|text| words(text).any(|word| &text[word] == name))
    };
    for entry in item.entries().to_vec() {
        if uses(&entry.key)
            && !keys::method::KEYS
                .iter()
                .any(|own| own.name == folded(&entry.key))
            && item.get(&[PARAMETERS.name, &entry.key]).is_none()
        {
            item.take(&entry.key);
            item.get_mut(&[PARAMETERS]).push(entry);
        }
    }

    let steps: Vec<_> = formula
        .texts()
        .into_iter()
        .flat_map(|text| text.split([';', '\n']))
        .collect();
    let is_defined = |name: &str| {
        config.defines(name)
            || config.of_problem(keys::problem::PRESET).is_some() && COUNTERS.contains(&name)
            || item.get(&[PARAMETERS.name, name]).is_some()
            || steps
                .iter()
                .filter_map(|step| sides(step))
                .any(|(left, _)| {
                    words(left).any(|word| {
                        &left[word.clone()] == name && !left[..word.start].contains(['_', '[', '{'])
                    })
                })
    };
    let counters: Vec<_> = COUNTERS
        .into_iter()
        .filter(|letter| !is_defined(letter) && steps.iter().any(|step| stands_alone(step, letter)))
        .collect();
    let mut plain = formula.clone();
    let mut doubt = None;
    plain.rewrite(&mut |text| {
        let text = with_iterate(&plain_signs(&without_layout(text)).replace('@', "*"));
        with_solves(&text).unwrap_or_else(|| {
            doubt = Some(text.clone());
            text
        })
    });
    if let Some(text) = doubt {
        return Err(config
            .error(
                &formula.span,
                format!("in `{text}` the `\\` may divide by the last factor or by all before it"),
            )
            .help("write `a*solve(A, b)` or `solve(a*A, b)`"));
    }
    if !counters.is_empty() {
        let counts = counters
            .iter()
            .map(|letter| Value::from(format!("{letter} = {letter}_prev + 1")).at(&formula.span));
        plain = counts
            .chain(plain.items().iter().cloned())
            .collect::<Value>()
            .at(&formula.span);
        counters
            .iter()
            .for_each(|letter| item.set(&[FIRST.name, &format!("{letter}_prev")], -1));
    }
    item.set(&[FORMULA], plain);
    Ok(())
}

/// Whether a letter is a number in a step, and not only an index as in `x_{k+1}`.
fn stands_alone(step: &str, letter: &str) -> bool {
    step.contains(letter) && {
        let bare = pattern!(
            r"_\{[^}]*\}|_\([^)]*\)|_[a-z]\+1\s*=|\w\[[^\]]*\]|^\s*\w\([a-z]\s*\+\s*1\)\s*="
        )
        .replace_all(step, "_");
        words(&bare).any(|word| &bare[word] == letter)
    }
}

/// `x - f/f'` is `x - f(x)/f'(x)`.
fn with_iterate(text: &str) -> String {
    rewrite_words(text, |_, word, after| {
        let rest = after.trim_start_matches(['\'', '′', '″']);
        let is_bare = !rest.trim_start().starts_with(['(', '[', '{', '='])
            && (!rest.starts_with(['^', '⁻', '²']) || word == "J" && !rest.contains("(x)"));
        (AT_THE_ITERATE.contains(&word) && is_bare).then(|| {
            (
                format!("{word}{}(x)", &after[..after.len() - rest.len()]),
                rest,
            )
        })
    })
}

/// `A\b` is `solve(A, b)`. `None` if a factor stands before `A`.
fn with_solves(text: &str) -> Option<String> {
    let mut text = text.to_owned();
    let mut from = 0;
    while let Some(sign) = text[from..].find('\\').map(|place| from + place) {
        from = sign + 1;
        let (before, after) = (text[..sign].trim_end(), text[sign + 1..].trim_start());
        let is_latex = text[sign + 1..]
            .chars()
            .take_while(char::is_ascii_alphabetic)
            .count()
            > 1;
        let name = after.len() - after.trim_start_matches(is_name_character).len();
        let end = after.len()
            - bracketed(&after[name..]).map_or(after.len() - name, |(_, rest)| rest.len());
        let head = before[..opening(before).unwrap_or(before.len())]
            .trim_end_matches('\'')
            .trim_end_matches(is_name_character);
        if is_latex || end == 0 || head.len() == before.len() {
            continue;
        }
        if !(head.trim().is_empty()
            || head
                .trim_end()
                .ends_with(['+', '-', '−', '(', ',', '=', ';'])
            || head.ends_with('\n'))
            || after[end..].trim_start().starts_with('^')
        {
            return None;
        }
        let solved = format!(
            "{head}solve({}, {}){}",
            &before[head.len()..],
            &after[..end],
            &after[end..]
        );
        (from, text) = (head.len(), solved);
    }
    Some(text)
}
