//! A config that is being edited: changes to its tree, and its text again.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::field::{Field, Result};
use super::yaml::{self, Entry, Node, Value};
use super::{Source, presets, sweep};
use crate::suggest::folded;

pub(crate) struct Draft {
    document: Node,
}

/// A value that an editor offers.
#[derive(Serialize, Deserialize)]
pub(crate) struct Input {
    /// The keys and the indices that lead to it.
    pub path: Vec<String>,
    pub value: String,
    #[serde(default)]
    pub caption: String,
    /// Its bytes in the text that the draft was read from.
    #[serde(skip)]
    pub span: Range<usize>,
}

impl Node {
    fn new(value: Value) -> Self {
        Self { value, span: 0..0 }
    }

    fn children(&self) -> Vec<(String, &Self)> {
        match &self.value {
            Value::Map(entries) => entries.iter().map(|entry| (entry.key.clone(), &entry.value)).collect(),
            Value::List(items) => {
                items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn position(&self, key: &str) -> Option<usize> {
        let children = self.children();
        crate::suggest::find(key, children.iter().map(|(key, _)| key.as_str()).zip(0..))
    }

    fn child(&self, key: &str) -> Option<&Self> {
        Some(self.children()[self.position(key)?].1)
    }

    /// A missing key is added, and a value that cannot have it becomes a map.
    fn child_mut(&mut self, key: &str) -> &mut Self {
        let position = self.position(key);
        if position.is_none() && !matches!(self.value, Value::Map(_)) {
            self.value = Value::Map(Vec::new());
        }
        match (&mut self.value, position) {
            (Value::List(items), Some(index)) => &mut items[index],
            (Value::Map(entries), _) => {
                entries.extend(position.is_none().then(|| Entry {
                    key: key.to_owned(),
                    key_span: 0..0,
                    value: Self::new(Value::Null),
                }));
                let last = entries.len() - 1;
                &mut entries[position.unwrap_or(last)].value
            }
            _ => unreachable!("only maps and lists have children"),
        }
    }

    fn remove(&mut self, key: &str) {
        if let (Some(index), Value::Map(entries)) = (self.position(key), &mut self.value) {
            entries.remove(index);
        }
    }

    /// Adds the keys of `defaults` that it lacks.
    fn inherit(&mut self, defaults: Option<&Self>) {
        for (key, node) in defaults.iter().flat_map(|defaults| defaults.children()) {
            let own = |key: &str| self.child(key).is_some();
            if !(own(&key) || key.starts_with("equation") && (own("equation") || own("equations"))) {
                *self.child_mut(&key) = node.clone();
            }
        }
    }

    fn from_json(json: &serde_json::Value) -> Self {
        Self::new(match json {
            serde_json::Value::Array(items) => Value::List(items.iter().map(Self::from_json).collect()),
            serde_json::Value::Object(map) => {
                let present = map.iter().filter(|(_, value)| !value.is_null());
                Value::Map(
                    present
                        .map(|(key, value)| Entry {
                            key: key.clone(),
                            key_span: 0..0,
                            value: Self::from_json(value),
                        })
                        .collect(),
                )
            }
            serde_json::Value::String(text) => Value::Scalar(text.clone()),
            other => Value::Scalar(other.to_string()),
        })
    }

    /// On one line.
    fn inline(&self) -> String {
        match &self.value {
            Value::Null => "null".to_owned(),
            Value::Scalar(text) => quoted(text),
            Value::List(items) => {
                format!("[{}]", items.iter().map(Self::inline).collect::<Vec<_>>().join(", "))
            }
            Value::Map(entries) => format!(
                "{{{}}}",
                entries
                    .iter()
                    .map(|entry| format!("{}: {}", quoted(&entry.key), entry.value.inline()))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        }
    }

    /// What follows a key's colon, at this depth.
    fn block(&self, depth: usize) -> String {
        let (inline, indent) = (self.inline(), "  ".repeat(depth));
        match &self.value {
            Value::List(items) if inline.len() > 70 => {
                items.iter().map(|item| format!("\n{indent}- {}", item.inline())).collect()
            }
            Value::Map(entries) if inline.len() > 70 || depth == 0 => entries
                .iter()
                .map(|entry| format!("\n{indent}{}:{}", quoted(&entry.key), entry.value.block(depth + 1)))
                .collect(),
            _ => format!(" {inline}"),
        }
    }
}

fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || " +-*/^().=_".contains(c))
        && text.trim() == text
        && !text.starts_with('*')
        && !text.starts_with("- ")
        && !text.starts_with("--")
        && !text.ends_with('-')
        && !["", "null"].contains(&text.to_lowercase().as_str());
    if is_plain { text.to_owned() } else { serde_json::Value::from(text).to_string() }
}

impl Draft {
    /// A preset is written out, and a series becomes its first frame.
    pub fn new(text: &str) -> Result<Self> {
        let source = Source::new("config", text);
        let mut document = yaml::parse(&source)?;
        sweep::select_frame(&source, &mut document, 0)?;
        let preset = document
            .child("problem")
            .map(|problem| presets::named_in(&Field::named(&source, problem, "problem")))
            .transpose()?
            .flatten();
        if let Some((_, preset)) = preset {
            let (problem, defaults) = (document.child_mut("problem"), preset.child("problem"));
            problem.remove("preset");
            problem.inherit(defaults);
            if let Some(parameters) = defaults.and_then(|defaults| defaults.child("parameters")) {
                problem.child_mut("parameters").inherit(Some(parameters));
            }
            if document.child("grid").is_none_or(|grid| grid.child("start").is_none()) {
                let mut window = preset.child("grid").cloned();
                window.iter_mut().for_each(|window| window.remove("size"));
                document.child_mut("grid").inherit(window.as_ref());
            }
        }
        Ok(Self { document })
    }

    /// `null` removes the last key of the path.
    pub fn set(&mut self, path: &[impl AsRef<str>], value: impl Serialize) {
        let Some((last, path)) = path.split_last() else { return };
        match serde_json::to_value(value).unwrap_or_default() {
            serde_json::Value::Null if path.is_empty() => self.document.remove(last.as_ref()),
            value => {
                let parent = path.iter().fold(&mut self.document, |node, key| node.child_mut(key.as_ref()));
                if value.is_null() {
                    parent.remove(last.as_ref())
                } else {
                    *parent.child_mut(last.as_ref()) = Node::from_json(&value)
                }
            }
        }
    }

    /// Keeps the entries with these labels, and adds the others by name.
    pub fn keep_methods(&mut self, labels: &[String]) {
        let entries = self.methods();
        let label = |entry: &Node| match &entry.child("label").or(entry.child("name")).unwrap_or(entry).value
        {
            Value::Scalar(text) => folded(text),
            _ => String::new(),
        };
        let entry = |wanted: &String| {
            entries
                .iter()
                .find(|(_, entry)| label(entry) == folded(wanted))
                .map_or(Node::new(Value::Scalar(wanted.clone())), |&(_, entry)| entry.clone())
        };
        let kept = Value::List(labels.iter().map(entry).collect());
        self.document.child_mut("methods").value = kept;
    }

    /// Each entry with its path.
    fn methods(&self) -> Vec<(Vec<String>, &Node)> {
        let path = |index: Option<String>| ["methods".to_owned()].into_iter().chain(index).collect();
        match self.document.child("methods") {
            Some(list @ Node { value: Value::List(_), .. }) => {
                list.children().into_iter().map(|(index, entry)| (path(Some(index)), entry)).collect()
            }
            other => other.map(|entry| (path(None), entry)).into_iter().collect(),
        }
    }

    /// The equations, the parameters, the start of a parameter plane, the methods' formulas and options, and σ.
    pub fn inputs(&self) -> Vec<Input> {
        let mut inputs = Vec::new();
        let mut offer = |path: Vec<String>, caption: &str| {
            let node = path.iter().try_fold(&self.document, |node, key| node.child(key));
            let leaves = node.map_or(Vec::new(), |node| {
                if node.children().is_empty() { vec![(String::new(), node)] } else { node.children() }
            });
            for (key, leaf) in leaves {
                let Value::Scalar(value) = &leaf.value else { continue };
                let caption = match key.parse::<usize>() {
                    Ok(index) => format!("{caption} {}", index + 1),
                    Err(_) => format!("{} {key}", caption.trim_end_matches("parameters")).trim().to_owned(),
                };
                let path = path.iter().cloned().chain(Some(key).filter(|key| !key.is_empty())).collect();
                inputs.push(Input { path, value: value.clone(), caption, span: leaf.span.clone() });
            }
        };
        for (section, key, caption) in [
            ("problem", "equation", "equation"),
            ("problem", "equations", "equation"),
            ("problem", "parameters", ""),
            ("problem", "period", "period"),
            ("grid", "start", "start"),
        ] {
            offer(vec![section.to_owned(), key.to_owned()], caption);
        }
        for (path, entry) in self.methods() {
            let label = entry.child("label").or(entry.child("name")).map(Node::inline).unwrap_or_default();
            for (key, _) in entry
                .children()
                .into_iter()
                .filter(|(key, _)| !["name", "label"].contains(&folded(key).as_str()))
            {
                offer([&path[..], std::slice::from_ref(&key)].concat(), &format!("{label}: {key}"));
            }
        }
        let sigma = self.document.child("noise").and_then(|noise| noise.child("sigma"));
        let (value, span) = match sigma.map(|sigma| sigma.children().pop().map_or(sigma, |(_, last)| last)) {
            Some(Node { value: Value::Scalar(value), span }) => (value.clone(), span.clone()),
            _ => ("0".to_owned(), 0..0),
        };
        inputs.push(Input {
            path: ["noise", "sigma"].map(str::to_owned).to_vec(),
            value,
            caption: "noise σ".to_owned(),
            span,
        });
        inputs
    }

    pub fn to_yaml(&self) -> String {
        self.document.block(0).trim_start().to_owned() + "\n"
    }
}
