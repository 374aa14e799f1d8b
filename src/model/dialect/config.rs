//! A config while it is made plain.

use std::ops::Range;

use crate::error::ConfigError;
use crate::formula::spellings;
use crate::model::key::Key;
use crate::model::keys;
use crate::model::keys::problem::{DATA, EQUATION, EQUATIONS, KIND, PARAMETERS, VARIABLES, WHERE};
use crate::model::keys::root::{METHODS, PROBLEM};
use crate::model::notation::equals_signs;
use crate::model::scan::words;
use crate::model::value::{Content, Entry, Source, Value};
use crate::suggest::folded;

use super::synonyms::standard_method_name;

/// Longer formulas were written by a program, in the plain form.
const LONGEST_TYPED: usize = 20_000;

pub struct Config<'a> {
    pub source: &'a Source,
    pub root: &'a mut Value,
    pub remarks: Vec<String>,
    pub wishes: Wishes,
}

/// What a config asks for in words.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub maximum: bool,
    pub attractors: bool,
}

/// An equation, with the place of the value that it came from.
#[derive(Clone, PartialEq)]
pub struct Line {
    pub text: String,
    pub span: Range<usize>,
}

impl Line {
    pub fn with(&self, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            span: self.span.clone(),
        }
    }

    /// Its two sides, if it has exactly one `=`.
    pub fn sides(&self) -> Option<(&str, &str)> {
        sides(&self.text)
    }
}

pub fn sides(text: &str) -> Option<(&str, &str)> {
    let [sign] = &equals_signs(text)[..] else {
        return None;
    };
    Some((text[..sign.start].trim(), text[sign.end..].trim()))
}

impl Config<'_> {
    pub fn has(&self, path: &[Key]) -> bool {
        self.root.get(path).is_some()
    }

    /// A copy of a table's entries, so that a loop over them may change the config.
    pub fn entries_at(&self, path: &[Key]) -> Vec<Entry> {
        self.root
            .get(path)
            .map_or(Vec::new(), |table| table.entries().to_vec())
    }

    pub fn of_problem(&self, key: Key) -> Option<&Value> {
        self.root.get(&[PROBLEM, key])
    }

    pub fn error(&self, span: &Range<usize>, message: impl Into<String>) -> ConfigError {
        self.source.error(span.clone(), message)
    }

    /// The stated one. A preset brings its own.
    pub fn kind(&self) -> Option<String> {
        let of_preset = self
            .of_problem(keys::problem::PRESET)
            .map(|_| "preset".to_owned());
        self.of_problem(KIND)
            .and_then(Value::text)
            .map(folded)
            .or(of_preset)
    }

    /// Sets a key that the author has left out.
    pub fn set_default(&mut self, path: &[Key], value: impl Into<Value>) {
        let is_in_a_table = (1..path.len()).all(|depth| {
            self.root
                .get(&path[..depth])
                .is_none_or(Value::may_have_keys)
        });
        if !self.has(path) && is_in_a_table {
            self.root.set(path, value);
        }
    }

    /// The equations, unless one of them is not a text of moderate length.
    pub fn lines(&self) -> Option<Vec<Line>> {
        let value = self.of_problem(EQUATIONS).xor(self.of_problem(EQUATION))?;
        let line = |prefix: String, value: &Value| {
            let text = value.text().filter(|text| text.len() <= LONGEST_TYPED)?;
            Some(Line {
                // MATLAB continues a line with three dots.
                text: prefix + &text.replace("...\n", " "),
                span: value.span.clone(),
            })
        };
        let lines: Option<Vec<_>> = match &value.content {
            Content::Map(entries) => entries
                .iter()
                .map(|entry| line(format!("{} = ", entry.key), &entry.value))
                .collect(),
            _ => value
                .items()
                .iter()
                .map(|item| line(String::new(), item))
                .collect(),
        };
        lines.filter(|lines| !lines.is_empty())
    }

    pub fn set_lines(&mut self, lines: &[Line]) {
        let key = if self.of_problem(EQUATION).is_some() {
            EQUATION
        } else {
            EQUATIONS
        };
        let span = self
            .of_problem(key)
            .map_or(0..0, |value| value.span.clone());
        let items: Value = lines
            .iter()
            .map(|line| Value::from(&line.text).at(&line.span))
            .collect();
        self.root.set(&[PROBLEM, key], items.at(&span));
    }

    /// The names under one key of the problem, without their arguments or indices.
    pub fn names_under(&self, key: Key) -> Vec<String> {
        let Some(value) = self.of_problem(key) else {
            return Vec::new();
        };
        let heads: Vec<_> = match &value.content {
            Content::Map(entries) => entries.iter().map(|entry| entry.key.as_str()).collect(),
            _ => value.items().iter().filter_map(Value::text).collect(),
        };
        heads
            .into_iter()
            .filter_map(|head| Some(head[words(head).next()?].to_owned()))
            .collect()
    }

    pub fn is_under(&self, key: Key, name: &str) -> bool {
        let names = self.names_under(key);
        spellings(name).iter().any(|name| names.contains(name))
    }

    /// Whether a name is a parameter, data, a part or a listed variable.
    pub fn defines(&self, name: &str) -> bool {
        [PARAMETERS, DATA, WHERE, VARIABLES]
            .into_iter()
            .any(|key| self.is_under(key, name))
    }

    /// Adds a parameter or a part, unless its name is taken.
    pub fn define(&mut self, key: Key, name: &str, value: Value) {
        match self.root.get_mut(&[PROBLEM, key]) {
            table if table.may_have_keys() => {
                if table.entries().iter().all(|entry| entry.key != name) {
                    table.push(Entry {
                        key: name.to_owned(),
                        key_span: value.span.clone(),
                        value,
                    });
                }
            }
            list => {
                let line = Value::from(format!("{name} = {}", value.text().unwrap_or_default()))
                    .at(&value.span);
                list.content = Content::List(list.items().iter().cloned().chain([line]).collect());
            }
        }
    }

    /// Changes each text and each key under one of the problem's keys.
    pub fn rewrite(&mut self, key: Key, change: &mut dyn FnMut(&str) -> String) {
        if self.of_problem(key).is_some() {
            self.root.get_mut(&[PROBLEM, key]).rewrite(&mut |text| {
                if text.len() > LONGEST_TYPED {
                    text.to_owned()
                } else {
                    change(text)
                }
            });
        }
    }

    /// Those of the built-in methods among the config's, in their standard spelling.
    pub fn method_names(&self) -> Vec<String> {
        let items = self.root.get(&[METHODS]).map_or(&[][..], Value::items);
        let built_in = items
            .iter()
            .filter(|item| item.get(&[keys::method::FORMULA]).is_none());
        built_in
            .filter_map(|item| item.get(&[keys::method::NAME]).unwrap_or(item).text())
            .map(|name| folded(standard_method_name(name)))
            .collect()
    }
}
