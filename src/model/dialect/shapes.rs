//! Values in the shapes of other programs, such as parameters as a list of assignments.

use super::config::Config;
use super::intervals::intervals;
use super::settings::is_one_of;
use crate::model::keys::grid::AXES;
use crate::model::keys::root::{GRID, PROBLEM};
use crate::model::scan::{inside, pattern, split};
use crate::model::value::{Content, Entry, Value};

/// The name under which a window is read later, when the variables are known.
const WINDOW: &str = "domain";

pub fn reshape(config: &mut Config) {
    reshape_table(config.root);
    if config.has(&[PROBLEM]) {
        reshape_table(config.root.get_mut(&[PROBLEM]));
    }
    take_axes(config);
}

fn reshape_table(table: &mut Value) {
    let has_a_window = table.get(&[WINDOW]).is_some();
    let Content::Map(entries) = &mut table.content else {
        return;
    };
    for Entry { key, value, .. } in entries {
        if is_one_of(key, "parameters parameter params constants fixed") {
            *value = assignments(value).unwrap_or(value.clone());
        } else if is_one_of(key, "variables vars unknowns") {
            *value = run_of_names(value).unwrap_or(value.clone());
        } else if is_one_of(key, "equations problem system") {
            for item in value.items_mut() {
                *item = with_its_range(item).unwrap_or(item.clone());
            }
        } else if let Some(ranges) = named_ranges(value) {
            *value = ranges;
        }
        let is_a_window = if is_one_of(key, "vary scan sweep") {
            value.entries().len() == 2 && value.entries().iter().all(|own| is_a_pair(&own.value))
        } else {
            is_one_of(key, "window") && value.entries().is_empty() && intervals(value).is_some()
        };
        if is_a_window && !has_a_window {
            WINDOW.clone_into(key);
        }
    }
}

fn is_a_pair(value: &Value) -> bool {
    matches!(&value.content, Content::List(ends) if ends.len() == 2)
}

/// `[a = 1, b = 2]`, `"a = 1; b = 2"`, `[{a: 1}, {b: 2}]` or Mathematica's `{a -> 1}`, as a table.
fn assignments(value: &Value) -> Option<Value> {
    let is_written_out = |entry: &Entry| entry.value.is_null();
    if value.may_have_keys() && !value.entries().iter().any(is_written_out) {
        return None;
    }
    let mut table = Vec::new();
    let mut texts = Vec::new();
    for item in value.items() {
        texts.extend(item.text().map(|text| (text, &item.span)));
        for entry in item.entries() {
            if is_written_out(entry) {
                texts.push((&entry.key, &entry.key_span));
            } else {
                table.push(entry.clone());
            }
        }
    }
    for (text, span) in texts {
        for line in split(inside(text).unwrap_or(text), ",;\n") {
            let (name, formula) = line.split_once("->").or(line.split_once('='))?;
            table.push(Entry {
                key: name.trim().to_owned(),
                key_span: span.clone(),
                value: Value::from(formula.trim()).at(span),
            });
        }
    }
    (!table.is_empty()).then(|| Value {
        content: Content::Map(table),
        span: value.span.clone(),
    })
}

/// `u_1..u_N` or `x1, ..., x10` as `u[1..N]`.
fn run_of_names(value: &Value) -> Option<Value> {
    let text =
        Some(value.texts().join(",")).filter(|text| text.contains("..") || text.contains('…'))?;
    let found = pattern!(
        r"^([A-Za-z]+)_?\{?(\d+)\}?[ ,]*(?:[A-Za-z]+_?\d+[ ,]*)?(?:\.{2,3}|…)[ ,]*([A-Za-z_{}\d]+)$"
    )
    .captures(&text)?;
    let last = found[3]
        .strip_prefix(&found[1])?
        .trim_matches(['_', '{', '}']);
    Some(Value::from(format!("{}[{}..{last}]", &found[1], &found[2])).at(&value.span))
}

/// `{for: i in 1..N, eq: …}` as one line.
fn with_its_range(item: &Value) -> Option<Value> {
    let [_, _] = item.entries() else {
        return None;
    };
    let under = |names| {
        item.entries()
            .iter()
            .find(|entry| is_one_of(&entry.key, names))?
            .value
            .text()
    };
    let (formula, range) = under("eq equation formula expr").zip(under("for range over"))?;
    Some(Value::from(format!("{formula} for {range}")).at(&item.span))
}

/// Mathematica's `{x, -3, 3}, {y, -3, 3}` as a table.
fn named_ranges(value: &Value) -> Option<Value> {
    let text = value.text().filter(|text| text.starts_with('{'))?;
    let range = |text| match split(inside(text)?, ",")[..] {
        [name, low, high] if name.starts_with(char::is_alphabetic) => Some((
            name,
            Value::from([low, high].map(|end| Value::from(end).at(&value.span))).at(&value.span),
        )),
        _ => None,
    };
    let ranges: Vec<_> = split(text, ",")
        .into_iter()
        .map(range)
        .collect::<Option<_>>()?;
    Some(Value::table(ranges).at(&value.span))
}

/// `x: theta` and `y: omega` name the axes.
fn take_axes(config: &mut Config) {
    let named = |names| {
        let is_a_name = |value: &Value| {
            value.text().is_some_and(|text| {
                text.starts_with(char::is_alphabetic) && !text.starts_with("pi")
            }) && intervals(value).is_none()
        };
        config
            .root
            .entries()
            .iter()
            .find(|entry| is_one_of(&entry.key, names) && is_a_name(&entry.value))
            .cloned()
    };
    if let (Some(x), Some(y)) = (named("x xaxis horizontal"), named("y yaxis vertical"))
        && !config.has(&[AXES])
        && !config.has(&[GRID, AXES])
    {
        config.root.take(&x.key);
        config.root.take(&y.key);
        let span = x.value.span.clone();
        config
            .root
            .set(&[AXES], Value::from([x.value, y.value]).at(&span));
    }
}
