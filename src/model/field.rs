//! Typed access to the YAML tree. Every error names the key and points at its value.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashSet;

use super::key::{Fallback, Key, key_names};
use super::value::{Content, Entry, Source, Value};
use crate::error::ConfigError;
use crate::formula::{
    Complex, Definitions, Expr, FormulaError, Graph, Scope, Template, Vector, parse,
};
use crate::interval::Interval;
use crate::suggest::{did_you_mean, find};

pub type Result<T> = std::result::Result<T, ConfigError>;

/// A value of the config.
#[derive(Clone)]
pub struct Field<'a> {
    source: &'a Source,
    node: &'a Value,
    pub key: &'a str,
    key_span: Range<usize>,
    /// The problem's parameters, which any number of the config may use.
    constants: Option<&'a Definitions>,
}

impl<'a> Field<'a> {
    pub fn root(source: &'a Source, node: &'a Value) -> Self {
        Self {
            source,
            node,
            key: "",
            key_span: 0..0,
            constants: None,
        }
    }

    pub fn named(source: &'a Source, node: &'a Value, key: &'a str) -> Self {
        Self {
            key,
            ..Self::root(source, node)
        }
    }

    pub fn with_constants<'b>(&self, constants: &'b Definitions) -> Field<'b>
    where
        'a: 'b,
    {
        Field {
            constants: Some(constants),
            ..self.clone()
        }
    }

    pub fn span(&self) -> Range<usize> {
        self.node.span.clone()
    }

    pub fn error(&self, message: impl Into<String>) -> ConfigError {
        self.source.error(self.span(), message)
    }

    pub fn key_error(&self, message: impl Into<String>) -> ConfigError {
        self.source.error(self.key_span.clone(), message)
    }

    pub fn must_be(&self, what: impl Display) -> ConfigError {
        if self.key.is_empty() {
            self.error(format!("a config must be {what}"))
        } else {
            self.error(format!("`{}` must be {what}", self.key))
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.node.content, Content::List(_))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.node.content, Content::Null)
    }

    pub fn is_table(&self) -> bool {
        matches!(self.node.content, Content::Map(_))
    }

    pub fn text(&self) -> Result<&'a str> {
        match &self.node.content {
            Content::Scalar(text) => Ok(text),
            Content::Null => Err(self
                .error(format!("`{}` has no value", self.key))
                .help("a value with `#` in it needs quotes")),
            _ => Err(self.must_be("a single value")),
        }
    }

    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let chosen = find(text, choices.iter().copied());
        chosen.ok_or_else(|| {
            self.error(format!("`{text}` is not a choice for `{}`", self.key))
                .help(did_you_mean(text, choices.iter().map(|&(name, _)| name)))
        })
    }

    pub fn boolean(&self) -> Result<bool> {
        self.choice(&[
            ("true", true),
            ("false", false),
            ("yes", true),
            ("no", false),
            ("on", true),
            ("off", false),
        ])
    }

    pub fn formula<'g>(&self, scope: &Scope<'g>) -> Result<Complex<'g>> {
        parse(self.text()?, scope).map_err(|error| self.formula_error(0, error))
    }

    /// Places the error of a formula that starts at byte `offset` of this scalar.
    pub fn formula_error(&self, offset: usize, error: FormulaError) -> ConfigError {
        let text = self.text().unwrap_or_default();
        let [first, last] = [
            error.span.start,
            error.span.end.max(error.span.start + 1) - 1,
        ]
        .map(|at| self.locate(text, offset + at));
        let width = self.source.text[last..self.node.span.end]
            .chars()
            .next()
            .map_or(0, char::len_utf8);
        error.help.into_iter().fold(
            self.source.error(first..last + width, error.message),
            ConfigError::help,
        )
    }

    /// Where the character at byte `offset` of this scalar's `text` stands in the file.
    ///
    /// Quotes and folded lines add characters, so the text's are matched in order.
    fn locate(&self, text: &str, offset: usize) -> usize {
        let span = self.span();
        let mut typed = self.source.text[span.clone()].char_indices();
        let mut place = span.start;
        for (_, character) in text
            .char_indices()
            .take_while(|&(at, _)| at <= offset)
            .filter(|(_, c)| !c.is_whitespace())
        {
            place = typed
                .find(|&(_, c)| c == character)
                .map_or(place, |(at, _)| span.start + at);
        }
        place
    }

    /// Reads a finite constant formula, and hands it to `take` with its value in doubles.
    fn with_constant<T>(
        &self,
        complex: bool,
        take: impl FnOnce(Complex, [f64; 2]) -> T,
    ) -> Result<T> {
        if !matches!(self.node.content, Content::Scalar(_) | Content::Null) {
            return Err(self.must_be("a number"));
        }
        let graph = Graph::default();
        // A config may have thousands of plain numbers, and long parameters.
        let is_plain = self
            .text()?
            .chars()
            .all(|c| c.is_ascii_digit() || "+-.".contains(c));
        let parameters = self
            .constants
            .filter(|_| !is_plain)
            .map(|constants| constants.scope(&graph));
        let value = self.formula(&parameters.unwrap_or_else(|| Scope::new(&graph, complex)))?;
        let parts = self.finite_value(value)?;
        if complex || parts[1] == 0.0 {
            Ok(take(value, parts))
        } else {
            Err(self.must_be("a real number"))
        }
    }

    /// A constant formula, as its real and imaginary parts.
    pub fn constant(&self, complex: bool) -> Result<[f64; 2]> {
        self.with_constant(complex, |_, parts| parts)
    }

    /// The number as it was typed, as a constant in `graph`.
    pub fn exact<'g>(&self, graph: &'g Graph) -> Result<Expr<'g>> {
        let formula = self.with_constant(false, |value, _| Template::pruned(value.parts(1)))?;
        Ok(formula.apply(Vector::constant(graph, &[0.0])).get(0))
    }

    /// An interval that holds the number as it was typed.
    pub fn enclosure(&self) -> Result<Interval> {
        let enclosure = self.with_constant(false, |value, _| Expr::tight_enclosure(value.re))?;
        let undefined = || self.error(format!("`{}` may be infinite or undefined", self.key));
        enclosure
            .filter(|enclosure| enclosure.is_finite())
            .ok_or_else(undefined)
    }

    pub fn finite_value(&self, value: Complex) -> Result<[f64; 2]> {
        match [value.re, value.im].map(|part| part.approximate().unwrap_or(f64::NAN)) {
            parts if parts.iter().all(|part| part.is_finite()) => Ok(parts),
            _ => Err(self.error(format!("`{}` is infinite or undefined", self.key))),
        }
    }

    pub fn number(&self) -> Result<f64> {
        Ok(self.constant(false)?[0])
    }

    pub fn number_that_is(&self, what: &str, holds: impl Fn(f64) -> bool) -> Result<f64> {
        Some(self.number()?)
            .filter(|&value| holds(value))
            .ok_or_else(|| self.must_be(what))
    }

    pub fn positive(&self) -> Result<f64> {
        self.number_that_is("above 0", |value| value > 0.0)
    }

    pub fn integer(&self, range: RangeInclusive<usize>) -> Result<usize> {
        let what = format!("a whole number from {} to {}", range.start(), range.end());
        Ok(self.number_that_is(&what, |value| {
            value.fract() == 0.0 && value >= 0.0 && range.contains(&(value as usize))
        })? as usize)
    }

    /// The items of a list; any other value stands for a list of itself.
    pub fn items(&self) -> Vec<Self> {
        match &self.node.content {
            Content::List(items) => items
                .iter()
                .map(|node| Self {
                    node,
                    ..self.clone()
                })
                .collect(),
            _ => vec![self.clone()],
        }
    }

    /// Between one and `most` items.
    pub fn some_items(&self, most: usize) -> Result<Vec<Self>> {
        Some(self.items())
            .filter(|items| (1..=most).contains(&items.len()))
            .ok_or_else(|| self.must_be(format!("a list of 1 to {most} items")))
    }

    pub fn numbers(&self, count: usize) -> Result<Vec<f64>> {
        match self.items() {
            items if items.len() == count => items.iter().map(Self::number).collect(),
            _ if count == 1 => Err(self.must_be("one number")),
            _ => Err(self.must_be(format!("a list of {count} numbers"))),
        }
    }

    /// A map with any keys.
    pub fn open_table(&self) -> Result<Table<'a>> {
        let entries: &[Entry] = match &self.node.content {
            Content::Map(entries) => entries,
            Content::Null => &[],
            _ => return Err(self.must_be("a map of `key: value` pairs")),
        };
        let field = |entry: &'a Entry| Self {
            node: &entry.value,
            key: &entry.key,
            key_span: entry.key_span.clone(),
            ..self.clone()
        };
        Ok(Table {
            owner: self.clone(),
            fields: entries.iter().map(field).collect(),
        })
    }

    /// A map with some of these keys, which get their standard spelling.
    pub fn table(&self, keys: &[Key]) -> Result<Table<'a>> {
        let names = key_names(keys);
        let table = self.open_table()?.respelt(&names)?;
        table.allow(&names)?;
        Ok(table)
    }
}

/// A map of the config.
#[derive(Clone)]
pub struct Table<'a> {
    owner: Field<'a>,
    pub fields: Vec<Field<'a>>,
}

impl<'a> Table<'a> {
    /// Gives the standard spelling to each key that is one of these.
    pub fn respelt(mut self, keys: &[&'a str]) -> Result<Self> {
        let mut seen = Vec::new();
        for field in &mut self.fields {
            let Some(key) = find(field.key, keys.iter().map(|&key| (key, key))) else {
                continue;
            };
            if seen.contains(&key) {
                return Err(field.key_error(format!("the key `{key}` is repeated")));
            }
            seen.push(key);
            field.key = key;
        }
        Ok(self)
    }

    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        let Some(field) = self.fields.iter().find(|field| !keys.contains(&field.key)) else {
            return Ok(());
        };
        let within = if self.owner.key.is_empty() {
            String::new()
        } else {
            format!(" in `{}`", self.owner.key)
        };
        let help = if field.key.contains(':') {
            "a colon needs a space after it".to_owned()
        } else {
            did_you_mean(field.key, keys.iter().copied())
        };
        Err(field
            .key_error(format!("unknown key `{}`{within}", field.key))
            .help(help))
    }

    pub fn with_constants<'b>(&self, constants: &'b Definitions) -> Table<'b>
    where
        'a: 'b,
    {
        Table {
            owner: self.owner.clone(),
            fields: self
                .fields
                .iter()
                .map(|field| field.with_constants(constants))
                .collect(),
        }
    }

    /// These fields, and those of `defaults` with other keys.
    pub fn over(mut self, defaults: Option<Self>) -> Self {
        let own: FxHashSet<_> = self.fields.iter().map(|field| field.key).collect();
        let inherited: Vec<_> = defaults
            .into_iter()
            .flat_map(|table| table.fields)
            .filter(|field| !own.contains(field.key))
            .collect();
        self.fields.extend(inherited);
        self
    }

    pub fn get(&self, key: impl AsRef<str>) -> Option<Field<'a>> {
        self.fields
            .iter()
            .find(|field| field.key == key.as_ref())
            .cloned()
    }

    /// Reads the key's value, or else its default, which must be [`Fallback::Is`].
    pub fn read<T>(&self, key: Key, read: impl FnOnce(&Field) -> Result<T>) -> Result<T> {
        if let Some(field) = self.get(key) {
            return read(&field);
        }
        let Fallback::Is(text) = key.fallback else {
            unreachable!("`{}` has no fixed default", key.name)
        };
        let default = match text.strip_prefix('[') {
            Some(items) => items.trim_end_matches(']').split(", ").collect(),
            None => Value::from(text),
        };
        read(&Field::named(self.owner.source, &default, key.name))
    }

    pub fn optional<T>(
        &self,
        key: Key,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    pub fn require(&self, Key { name: key, .. }: Key) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| match self.owner.key {
            "" => self.owner.key_error(format!("the config has no `{key}`")),
            owner if self.owner.span().start == self.owner.key_span.start => self
                .owner
                .key_error(format!("`{owner}` is empty; it needs `{key}`")),
            owner => self.owner.error(format!("`{owner}` needs `{key}`")),
        })
    }
}

/// The table of a key that may be missing; then it is empty.
pub fn table_or_empty<'a>(field: Option<Field<'a>>, keys: &[Key]) -> Result<Table<'a>> {
    static NOTHING: Value = Value::NULL;
    static NOWHERE: Source = Source {
        name: String::new(),
        text: String::new(),
    };
    field.unwrap_or(Field::root(&NOWHERE, &NOTHING)).table(keys)
}
