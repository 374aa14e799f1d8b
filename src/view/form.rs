//! The values of a config that the page offers to edit.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::config::read_statement;
use crate::error::ConfigError;
use crate::model::{Content, Source, Value, keys, select_frame};
use crate::suggest::folded;

#[derive(Serialize, Deserialize)]
pub struct Input {
    /// The keys and the indices that lead to it.
    pub path: Vec<String>,
    pub value: String,
    #[serde(default)]
    pub caption: String,
    /// Its bytes in the config's text.
    #[serde(skip)]
    pub span: Range<usize>,
}

/// The config as the explorer shows it: with its preset written out, and at the first frame of a
/// series.
pub fn editable(config: &str) -> std::result::Result<Value, ConfigError> {
    let mut statement = read_statement(Source::new("config", config))?;
    if !statement.problems.is_empty() {
        statement = statement.problems.swap_remove(0).1;
    }
    select_frame(&statement.own.source, &mut statement.own.root, 0)?;
    Ok(statement.expanded())
}

/// The equations, the parameters, the start of a parameter plane, the methods' formulas and
/// options, and σ.
pub fn inputs(root: &Value) -> Vec<Input> {
    use keys::method::{LABEL, NAME};
    use keys::problem::{EQUATION, EQUATIONS, PARAMETERS, PERIOD};
    use keys::root::{GRID, METHODS, NOISE, PROBLEM};

    let mut inputs = Vec::new();
    for (section, key, caption) in [
        (PROBLEM, EQUATION, "equation"),
        (PROBLEM, EQUATIONS, "equation"),
        (PROBLEM, keys::problem::WHERE, ""),
        (PROBLEM, PARAMETERS, ""),
        (PROBLEM, keys::problem::EXITS, "exit"),
        (PROBLEM, PERIOD, "period"),
        (GRID, keys::grid::START, "start"),
    ] {
        inputs.extend(leaves(root, &[section.name, key.name], caption));
    }

    let entries: Vec<_> = match root.get(&[METHODS]) {
        Some(
            list @ Value {
                content: Content::List(_),
                ..
            },
        ) => list
            .children()
            .into_iter()
            .map(|(index, entry)| (Some(index), entry))
            .collect(),
        single => single.map(|entry| (None, entry)).into_iter().collect(),
    };
    for (index, entry) in entries {
        let label = entry
            .get(&[LABEL])
            .or(entry.get(&[NAME]))
            .and_then(Value::text)
            .unwrap_or_default();
        for (key, _) in entry
            .children()
            .iter()
            .filter(|(key, _)| ![NAME.name, LABEL.name].contains(&&*folded(key)))
        {
            let path: Vec<_> = [METHODS.name]
                .into_iter()
                .chain(index.as_deref())
                .chain([key.as_str()])
                .collect();
            inputs.extend(leaves(root, &path, &format!("{label}: {key}")));
        }
    }

    // Of several noise levels, the explorer shows the last.
    let path = [NOISE, keys::noise::SIGMA]
        .map(|key| key.name.to_owned())
        .to_vec();
    let sigma = root
        .get(&path)
        .map(|sigma| sigma.children().pop().map_or(sigma, |(_, last)| last));
    let (value, span) = sigma
        .and_then(|sigma| Some((sigma.text()?, sigma.span.clone())))
        .unwrap_or(("0", 0..0));
    inputs.push(Input {
        path,
        value: value.to_owned(),
        caption: "noise σ".to_owned(),
        span,
    });
    inputs
}

/// The value at this path, or each value in the list or the table there.
fn leaves(root: &Value, path: &[&str], caption: &str) -> Vec<Input> {
    let Some(value) = root.get(path) else {
        return Vec::new();
    };
    let children = Some(value.children()).filter(|children| !children.is_empty());
    let input = |(key, leaf): (String, &Value)| {
        let caption = match key.parse::<usize>() {
            Ok(index) => format!("{caption} {}", index + 1),
            Err(_) => format!(
                "{} {key}",
                caption.trim_end_matches(keys::method::PARAMETERS.name)
            )
            .trim()
            .to_owned(),
        };
        let path = path
            .iter()
            .map(|key| key.to_string())
            .chain(Some(key).filter(|key| !key.is_empty()))
            .collect();
        Some(Input {
            path,
            value: leaf.text()?.to_owned(),
            caption,
            span: leaf.span.clone(),
        })
    };
    children
        .unwrap_or(vec![(String::new(), value)])
        .into_iter()
        .filter_map(input)
        .collect()
}
