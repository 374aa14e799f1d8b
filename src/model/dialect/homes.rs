//! Moves keys from where people put them to their sections.

use super::config::Config;
use super::intervals::intervals;
use super::problem_keys::is_a_problems_key;
use super::synonyms::{home_of, standardise};
use super::window::is_a_windows_key;
use crate::formula::spellings;
use crate::model::field::Result;
use crate::model::key::Key;
use crate::model::keys::{
    self,
    problem::{EQUATION, PARAMETERS},
    root::{GRID, NOISE, PROBLEM},
};
use crate::model::notation::Left;
use crate::model::scan::{has_word, words};
use crate::model::value::{Content, Entry, Value};
use crate::suggest::folded;

const SWEEPS: [&str; 3] = ["sweep", "vary", "scan"];

/// Other names for the keys of a range of frames.
const RANGE: [(Key, &[&str]); 3] = [
    (keys::range::FROM, &["start", "min"]),
    (keys::range::TO, &["stop", "end", "max"]),
    (
        keys::range::COUNT,
        &["steps", "n", "num", "frames", "points"],
    ),
];

fn is_among(key: &str, keys: &[Key]) -> bool {
    keys.iter().any(|own| folded(own.name) == folded(key))
}

/// A key whose place is taken stays where it is, to be refused.
pub fn move_keys_home(config: &mut Config) -> Result<()> {
    let states_a_problem = |entry: &Entry| {
        folded(&entry.key) == PROBLEM.name
            || home_of(&entry.key).is_some_and(|[_, key]| key.starts_with(EQUATION.name))
    };
    let has_a_problem = config.root.entries().iter().any(states_a_problem);
    for entry in config.root.entries().to_vec() {
        let key = folded(&entry.key);
        let is_own = is_a_problems_key(&key)
            && !(key == "roots" && has_a_problem)
            && !is_mentioned(config, &entry.key)
            || Left::of(&entry.key).variable().is_some();
        if is_own {
            move_entry(config, &entry, [PROBLEM.name, &entry.key]);
        }
    }

    standardise(config.root);
    for entry in config.root.entries().to_vec() {
        let is_a_range =
            matches!(entry.value.content, Content::List(_)) || intervals(&entry.value).is_some();
        match home_of(&entry.key) {
            _ if is_a_windows_key(&entry.key) => {}
            Some([section, _]) if section == NOISE.name => {}
            Some(_) if !is_a_range && is_mentioned(config, &entry.key) => {}
            Some([_, key]) if key == PARAMETERS.name && entry.value.may_have_keys() => {
                let mut parameters = entry.value.clone();
                take_plane(config, &mut parameters);
                refuse_pairs(config, &parameters)?;
                config.root.take(&entry.key);
                for own in parameters.entries() {
                    add_parameter(config, own.clone())?;
                }
            }
            Some(home) => move_entry(config, &entry, home),
            None => {}
        }
    }

    // The window is sometimes thought to be part of the problem, and the budget part of the grid.
    for entry in config.entries_at(&[PROBLEM]) {
        let is_a_section = [
            GRID,
            keys::root::METHODS,
            keys::root::STOP,
            keys::root::TITLE,
        ]
        .iter()
        .any(|key| key.name == folded(&entry.key));
        if (is_a_section || is_a_windows_key(&entry.key))
            && config.root.get(&[&entry.key]).is_none()
        {
            config.root.get_mut(&[PROBLEM]).take(&entry.key);
            config.root.push(entry);
        }
    }
    Ok(())
}

fn move_entry(config: &mut Config, entry: &Entry, [section, key]: [&str; 2]) {
    if config.root.get(&[section, key]).is_none()
        && config.root.get(&[section]).is_none_or(Value::may_have_keys)
    {
        config.root.take(&entry.key);
        let table = config.root.get_mut(&[section]);
        if table.span.is_empty() {
            table.span = entry.value.span.clone();
        }
        table.push(Entry {
            key: key.to_owned(),
            ..entry.clone()
        });
    }
}

/// Whether the problem's formulas use a name.
fn is_mentioned(config: &Config, name: &str) -> bool {
    let names = spellings(name);
    let uses = |text: &&str| {
        name == "N" && text.contains('[')
            || names
                .iter()
                .any(|name| has_word(text, name) || text.contains(&format!("{name}_")))
    };
    let formulas = config
        .root
        .get(&[PROBLEM])
        .map_or(&[][..], Value::entries)
        .iter()
        .filter(|entry| entry.key != name && folded(&entry.key) != keys::problem::KIND.name);
    formulas
        .flat_map(|entry| entry.value.texts())
        .any(|text| uses(&text))
}

/// A range for a name that is no vector of data.
fn is_a_range_of_starts(config: &Config, Entry { key, value, .. }: &Entry) -> bool {
    let texts = config.root.get(&[PROBLEM]).map_or(Vec::new(), Value::texts);
    let is_a_series = value
        .entries()
        .iter()
        .any(|entry| RANGE[2].1.contains(&entry.key.as_str()) || entry.key == RANGE[2].0.name);
    intervals(value).is_some_and(|ranges| ranges.len() == 1)
        && !is_a_series
        && !is_data(&texts, key)
}

/// Whether a name has an index, or a function takes it apart.
fn is_data(texts: &[&str], name: &str) -> bool {
    texts.iter().any(|text| {
        ["[", "_i", "_j", "_{", "("].iter().any(|mark| {
            words(text).any(|word| text[word.start..].starts_with(&format!("{name}{mark}")))
        }) || text
            .lines()
            .any(|line| line.contains(',') && line.trim_end().ends_with(&format!("= {name}")))
    })
}

fn add_parameter(config: &mut Config, entry: Entry) -> Result<()> {
    if config
        .root
        .get(&[PROBLEM.name, PARAMETERS.name, &entry.key])
        .is_some()
    {
        return Err(config.error(
            &entry.key_span,
            format!("the parameter `{}` is given twice", entry.key),
        ));
    }
    config.root.get_mut(&[PROBLEM, PARAMETERS]).push(entry);
    Ok(())
}

/// Only one parameter can have a series, so two with a pair of numbers each span a plane.
fn take_plane(config: &mut Config, parameters: &mut Value) {
    let pairs = pairs_among(config, parameters);
    if pairs.len() == 2 && config.root.get(&[GRID]).is_none_or(Value::may_have_keys) {
        for pair in pairs {
            parameters.take(&pair.key);
            config.root.get_mut(&[GRID]).push(pair);
        }
        config.wishes.attractors = true;
    }
}

/// The parameters that have two numbers, and are neither data nor axes.
fn pairs_among(config: &Config, parameters: &Value) -> Vec<Entry> {
    let texts = config.root.get(&[PROBLEM]).map_or(Vec::new(), Value::texts);
    let is_a_pair = |Entry { key, value, .. }: &&Entry| {
        matches!(value.items(), [low, high] if low.text().and(high.text()).is_some())
            && !is_data(&texts, key)
            && config.root.get(&[GRID.name, key]).is_none()
    };
    parameters
        .entries()
        .iter()
        .filter(is_a_pair)
        .cloned()
        .collect()
}

/// Under `problem` a list is a series. Away from there, two numbers are as often the ends of a range.
fn refuse_pairs(config: &Config, parameters: &Value) -> Result<()> {
    for Entry {
        key: name, value, ..
    } in pairs_among(config, parameters)
    {
        if let [low, high] = value.texts()[..] {
            return Err(config.error(&value.span, format!("`{name}` may have these two values, or all between them")).help(format!(
"write `{name}: {{from: {low}, to: {high}, count: 2}}` for two frames, or `{name}: {{from: {low}, to: {high}, count: 50}}` for a series. With `methods: [dynamics]`, a series gives a bifurcation diagram")));
        }
    }
    Ok(())
}

/// Takes as parameters the keys that the formulas use, and those of a `sweep`.
pub fn gather_parameters(config: &mut Config) -> Result<()> {
    for (path, own_keys) in [
        (&[][..], keys::root::KEYS),
        (&[PROBLEM], keys::problem::KEYS),
    ] {
        for entry in config.entries_at(path) {
            let key = folded(&entry.key);
            if is_among(&key, own_keys) {
                continue;
            }
            if SWEEPS.contains(&key.as_str()) && !entry.value.entries().is_empty() {
                add_sweep(config, entry.value.clone())?;
            } else if is_mentioned(config, &entry.key) && !is_a_range_of_starts(config, &entry) {
                add_parameter(config, entry.clone())?;
            } else {
                continue;
            }
            config.root.get_mut(path).take(&entry.key);
        }
    }
    if config.of_problem(PARAMETERS).is_some() {
        for (_, range) in config.root.get_mut(&[PROBLEM, PARAMETERS]).entries_mut() {
            super::synonyms::rename(range, &RANGE);
        }
    }
    Ok(())
}

/// `{a: {from: …}}`, or `{parameter: a, from: …}`. It replaces the parameter's single value.
fn add_sweep(config: &mut Config, mut sweep: Value) -> Result<()> {
    let named = ["parameter", "param", "name"]
        .into_iter()
        .find_map(|key| sweep.take(key));
    if let Some(name) = named.as_ref().and_then(|entry| entry.value.text()) {
        let values = sweep.get(&["values"]).unwrap_or(&sweep).clone();
        config
            .root
            .set(&[PROBLEM.name, PARAMETERS.name, name], values);
        return Ok(());
    }
    refuse_pairs(config, &sweep)?;
    for entry in sweep.entries() {
        config.root.set(
            &[PROBLEM.name, PARAMETERS.name, &entry.key],
            entry.value.clone(),
        );
    }
    Ok(())
}
