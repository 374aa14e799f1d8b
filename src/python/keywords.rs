//! Python's keywords as a config, alone or on top of a file's.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::config::read_config;
use crate::error::Error;
use crate::model::{Content, Document, Entry, Experiment, Source, Value, keys};

/// From dicts, lists, strings and `None`. The package has limited their depth.
pub fn tree(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Ok(table) = object.cast::<PyDict>() {
        let entry = |(key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            Ok(Entry {
                key: key.extract()?,
                key_span: 0..0,
                value: tree(&value)?,
            })
        };
        let entries = table.iter().map(entry).collect::<PyResult<_>>()?;
        Ok(Value::new(Content::Map(entries)))
    } else if let Ok(list) = object.cast::<PyList>() {
        list.iter().map(|item| tree(&item)).collect()
    } else {
        Ok(object
            .extract::<Option<String>>()?
            .map_or(Value::NULL, Value::from))
    }
}

/// The tree is written out and read as a config, so that an error has a text to underline.
pub fn source_of(root: Value) -> Source {
    Document::written("keywords", root).source
}

/// Names alone choose among the experiment's problems and its methods, as the flags do.
pub fn changed(mut experiment: Experiment, mut changes: Value) -> Result<Experiment, Error> {
    use keys::root::{FIGURES, METHODS, PROBLEM};

    if let Some(name) = changes.get(&[PROBLEM]).and_then(Value::text)
        && !experiment.problems.is_empty()
    {
        experiment = experiment.with_problem(name)?;
        changes.remove(&[PROBLEM]);
    }
    let names = changes.get(&[METHODS]).and_then(|methods| {
        let name = |(_, method): (String, &Value)| method.text().map(str::to_owned);
        methods
            .children()
            .into_iter()
            .map(name)
            .collect::<Option<Vec<_>>>()
    });
    if names.is_some() {
        changes.remove(&[METHODS]);
    }
    if !changes.children().is_empty() {
        let mut root = experiment.stated();
        if changes.get(&[METHODS]).is_some() {
            root.remove(&[FIGURES]);
        }
        overlay(&mut root, &mut Vec::new(), &changes);
        let remarks = experiment.provenance.remarks;
        experiment = read_config(source_of(root))?;
        experiment.provenance.remarks.extend(remarks);
    }
    match names {
        Some(names) => experiment.with_methods(&names),
        None => Ok(experiment),
    }
}

/// Tables are merged key by key, and `None` removes a key.
fn overlay(root: &mut Value, path: &mut Vec<String>, change: &Value) {
    match &change.content {
        Content::Map(entries) => {
            for entry in entries {
                path.push(entry.key.clone());
                overlay(root, path, &entry.value);
                path.pop();
            }
        }
        Content::Null => root.remove(path),
        _ => root.set(path, change.clone()),
    }
}
