//! What a user states, before it is checked: a tree of texts.
//!
//! Numbers stay text, because a proof is about the decimal `0.24` and not about its nearest double.

use std::ops::Range;

use super::keys;
use crate::error::ConfigError;
use crate::suggest::{find, folded};

/// A number, a formula, a word, or a list or a table of those.
///
/// It is made with `into()`. A float stands for the shortest decimal that gives it, so proofs take
/// `0.1` for one tenth.
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) content: Content,
    /// Its bytes in the text of its config.
    pub(crate) span: Range<usize>,
}

#[derive(Clone, Debug)]
pub enum Content {
    Null,
    Scalar(String),
    List(Vec<Value>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub key_span: Range<usize>,
    pub value: Value,
}

/// The text of a config, and the name of its file.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        let text = text
            .trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        Self {
            name: name.to_owned(),
            text,
        }
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> ConfigError {
        ConfigError::new(message).at(&self.name, &self.text, span)
    }
}

impl Value {
    pub(crate) const NULL: Self = Self::new(Content::Null);

    pub(crate) const fn new(content: Content) -> Self {
        Self {
            content,
            span: 0..0,
        }
    }

    /// A table of keys and their values, as in `Value::table([("from", 0), ("to", 1)])`.
    pub fn table<K: AsRef<str>, V: Into<Self>>(entries: impl IntoIterator<Item = (K, V)>) -> Self {
        let mut table = Self::new(Content::Map(Vec::new()));
        entries
            .into_iter()
            .for_each(|(key, value)| table.set(&[key], value));
        table
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Content::Scalar(text) = &self.content {
            Some(text)
        } else {
            None
        }
    }

    /// The same value with this place.
    pub(crate) fn at(self, span: &Range<usize>) -> Self {
        Self {
            span: span.clone(),
            ..self
        }
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self.content, Content::Null)
    }

    /// Whether it is a table, or nothing yet.
    pub(crate) fn may_have_keys(&self) -> bool {
        matches!(self.content, Content::Map(_) | Content::Null)
    }

    /// Those of a list; any other value stands for a list of itself.
    pub(crate) fn items(&self) -> &[Self] {
        if let Content::List(items) = &self.content {
            items
        } else {
            std::slice::from_ref(self)
        }
    }

    /// Those of a table; any other value has none.
    pub(crate) fn entries(&self) -> &[Entry] {
        if let Content::Map(entries) = &self.content {
            entries
        } else {
            &[]
        }
    }

    /// All in it, without its keys.
    pub(crate) fn texts(&self) -> Vec<&str> {
        self.text().map_or_else(
            || {
                self.children()
                    .into_iter()
                    .flat_map(|(_, child)| child.texts())
                    .collect()
            },
            |text| vec![text],
        )
    }

    /// Changes all its texts and keys.
    pub(crate) fn rewrite(&mut self, change: &mut dyn FnMut(&str) -> String) {
        match &mut self.content {
            Content::Null => {}
            Content::Scalar(text) => *text = change(text),
            Content::List(items) => items.iter_mut().for_each(|item| item.rewrite(change)),
            Content::Map(entries) => {
                for entry in entries {
                    entry.key = change(&entry.key);
                    entry.value.rewrite(change);
                }
            }
        }
    }

    /// Adds an entry to a table, or makes the value a table of it.
    pub(crate) fn push(&mut self, entry: Entry) {
        match &mut self.content {
            Content::Map(entries) => entries.push(entry),
            content => *content = Content::Map(vec![entry]),
        }
    }

    /// Removes the entry with exactly this key.
    pub(crate) fn take(&mut self, key: &str) -> Option<Entry> {
        let Content::Map(entries) = &mut self.content else {
            return None;
        };
        Some(entries.remove(entries.iter().position(|entry| entry.key == key)?))
    }

    /// Those of a list; any other value has none.
    pub(crate) fn items_mut(&mut self) -> &mut [Self] {
        if let Content::List(items) = &mut self.content {
            items
        } else {
            &mut []
        }
    }

    /// Those of a table, with their keys; any other value has none.
    pub(crate) fn entries_mut(&mut self) -> impl Iterator<Item = (&str, &mut Self)> {
        let entries = if let Content::Map(entries) = &mut self.content {
            &mut entries[..]
        } else {
            &mut []
        };
        entries
            .iter_mut()
            .map(|entry| (entry.key.as_str(), &mut entry.value))
    }

    /// Each entry of a table with its key, or each item of a list with its index.
    pub(crate) fn children(&self) -> Vec<(String, &Self)> {
        match &self.content {
            Content::Map(entries) => entries
                .iter()
                .map(|entry| (entry.key.clone(), &entry.value))
                .collect(),
            Content::List(items) => items
                .iter()
                .enumerate()
                .map(|(index, item)| (index.to_string(), item))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The keys of these tables are the user's names, in which `a` and `A` differ. Other keys are
    /// ours.
    fn position(&self, key: &str, is_a_name: bool) -> Option<usize> {
        let children = self.children();
        let keys = children.iter().map(|(key, _)| key.as_str());
        if is_a_name {
            keys.into_iter().position(|own| own == key)
        } else {
            find(key, keys.zip(0..))
        }
    }

    pub(crate) fn get(&self, path: &[impl AsRef<str>]) -> Option<&Self> {
        (0..path.len()).try_fold(self, |value, depth| {
            Some(
                value.children()
                    [value.position(path[depth].as_ref(), holds_names(&path[..depth]))?]
                .1,
            )
        })
    }

    /// A missing key is added, and a value that cannot have it becomes a table.
    fn child_mut(&mut self, key: &str, is_a_name: bool) -> &mut Self {
        let position = self.position(key, is_a_name);
        if position.is_none() && !matches!(self.content, Content::Map(_)) {
            self.content = Content::Map(Vec::new());
        }
        match (&mut self.content, position) {
            (Content::List(items), Some(index)) => &mut items[index],
            (Content::Map(entries), _) => {
                let index = position.unwrap_or(entries.len());
                entries.extend(position.is_none().then(|| Entry {
                    key: key.to_owned(),
                    key_span: 0..0,
                    value: Self::NULL,
                }));
                &mut entries[index].value
            }
            _ => unreachable!("only tables and lists have children"),
        }
    }

    pub(crate) fn get_mut(&mut self, path: &[impl AsRef<str>]) -> &mut Self {
        (0..path.len()).fold(self, |value, depth| {
            value.child_mut(path[depth].as_ref(), holds_names(&path[..depth]))
        })
    }

    pub(crate) fn set(&mut self, path: &[impl AsRef<str>], value: impl Into<Self>) {
        *self.get_mut(path) = value.into();
    }

    pub(crate) fn remove(&mut self, path: &[impl AsRef<str>]) {
        let Some((last, path)) = path.split_last().filter(|_| self.get(path).is_some()) else {
            return;
        };
        let parent = self.get_mut(path);
        if let (Some(index), Content::Map(entries)) = (
            parent.position(last.as_ref(), holds_names(path)),
            &mut parent.content,
        ) {
            entries.remove(index);
        }
    }
}

/// Whether the table at this path is keyed by the user's own names. One that stands alone may be.
fn holds_names(path: &[impl AsRef<str>]) -> bool {
    let named = [
        keys::problem::PARAMETERS,
        keys::problem::WRAP,
        keys::problem::DATA,
        keys::problem::WHERE,
        keys::problem::EQUATIONS,
        keys::method::FIRST,
        keys::picture::SHADE_LIMITS,
    ];
    path.last().is_some_and(|key| {
        named
            .iter()
            .any(|table| folded(table.name) == folded(key.as_ref()))
    })
}

macro_rules! scalars {
    ($($type:ty),*) => {$(
        impl From<$type> for Value {
            fn from(scalar: $type) -> Self {
                Self::new(Content::Scalar(scalar.to_string()))
            }
        }
    )*};
}

scalars!(&str, String, &String, bool, i32, i64, u32, u64, usize);

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        format!("{number:?}").into()
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::new(Content::List(items.into_iter().map(Into::into).collect()))
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}
