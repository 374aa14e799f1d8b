//! Writes out the ranges, sums and indices of texts.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::vectors::{Vectors, component, each_index, in_brackets, variable_of_rate};
use crate::error::ConfigError;
use crate::formula::{Scope, is_name_character, parse, parse_condition};
use crate::model::field::Result;
use crate::model::keys::event::{SET, WHEN};
use crate::model::keys::problem::{KIND, VARIABLES};
use crate::model::notation::equals_signs;
use crate::model::scan::{
    bracketed, ends_with_a_value, rewrite_words, split, split_at_word, words,
};
use crate::model::value::{Content, Entry, Source, Value};
use crate::text::counted;

/// The most values that all indices take together.
const MOST_TERMS: usize = 400_000;
const MOST_BYTES: usize = 32 << 20;
const MOST_NESTED: usize = 16;
const LARGEST_INDEX: f64 = 1e9;

/// The value of each index that is running.
type Bindings = Vec<(String, i64)>;

pub struct Expansion<'a, 'g> {
    source: &'a Source,
    constants: &'a Scope<'g>,
    vectors: &'a mut Vectors,
    /// That of the text at hand.
    span: Range<usize>,
    integers: FxHashMap<String, i64>,
    terms: usize,
    /// The indices of the event that is being written out.
    outer: Bindings,
    bytes: usize,
    depth: usize,
}

impl<'a, 'g> Expansion<'a, 'g> {
    pub fn new(source: &'a Source, constants: &'a Scope<'g>, vectors: &'a mut Vectors) -> Self {
        Self {
            source,
            constants,
            vectors,
            span: 0..0,
            outer: Vec::new(),
            integers: FxHashMap::default(),
            terms: 0,
            bytes: 0,
            depth: 0,
        }
    }

    fn error(&self, message: String) -> ConfigError {
        self.source.error(self.span.clone(), message)
    }

    /// Finds which components are variables, and which are parts.
    pub fn measure(
        &mut self,
        variables: Option<&Value>,
        parts: Option<&Value>,
        equations: Option<&Value>,
    ) -> Result<()> {
        for item in variables.map_or(&[][..], Value::items) {
            self.span = item.span.clone();
            let Some((stem, ranges, _)) = item.text().and_then(head) else {
                continue;
            };
            let ends = split(ranges, ",")
                .into_iter()
                .map(|range| self.ends(range, &Vec::new()))
                .collect::<Result<Vec<_>>>()?;
            let count = ends
                .iter()
                .map(|[first, last]| (last - first + 1).max(0) as f64)
                .product::<f64>();
            if ends.is_empty() || count < 1.0 || count > MOST_TERMS as f64 {
                return Err(self.error(format!("this would be {count} variables")));
            }
            let vector = self.vectors.unknown.entry(stem.to_owned()).or_default();
            [0, 1].into_iter().for_each(|end| {
                vector.include(&ends.iter().map(|ends| ends[end]).collect::<Vec<_>>())
            });
        }

        for (stem, indices) in self.heads(parts, false)? {
            self.vectors
                .unknown
                .entry(stem)
                .or_default()
                .defined
                .insert(indices);
        }
        let lefts = self.heads(equations, true)?;
        let unlisted: Vec<_> = lefts
            .iter()
            .filter(|(stem, _)| self.vectors.extent_of(stem).is_none())
            .collect();
        for (stem, indices) in unlisted {
            self.vectors
                .unknown
                .entry(stem.clone())
                .or_default()
                .include(indices);
        }

        // A ring that is not listed is as long as the range of its equations.
        if self
            .vectors
            .unknown
            .values()
            .any(|vector| vector.is_cyclic && vector.extent.is_none())
        {
            for (text, _) in equations.map_or(Vec::new(), lines) {
                for bindings in self
                    .each_binding(&text)?
                    .1
                    .iter()
                    .filter(|bindings| !bindings.is_empty())
                {
                    let indices: Vec<_> = bindings.iter().map(|&(_, index)| index).collect();
                    self.vectors
                        .unknown
                        .values_mut()
                        .filter(|vector| vector.is_cyclic)
                        .for_each(|vector| vector.include(&indices));
                }
            }
        }

        // Data are counted as the variables are, or as a sum runs over them.
        let starts_at_zero = |text: &String| text.contains(" in 0..");
        let firsts: Vec<_> = self
            .vectors
            .unknown
            .values()
            .filter_map(|vector| Some(vector.extent.as_ref()?[0][0]))
            .collect();
        let formulas: Vec<_> = [parts, equations]
            .into_iter()
            .flatten()
            .flat_map(lines)
            .map(|(text, _)| text)
            .collect();
        for (name, datum) in &mut self.vectors.data {
            let mut uses = formulas
                .iter()
                .filter(|text| text.contains(&format!("{name}[")));
            let from_zero = if firsts.is_empty() {
                uses.any(|text| starts_at_zero(text) || text.contains(&format!("{name}[0")))
            } else {
                firsts.iter().all(|&first| first == 0)
            };
            datum.first = i64::from(!from_zero);
        }
        Ok(())
    }

    /// The components that some lines give a value, or else a rate or a next value.
    fn heads(
        &mut self,
        value: Option<&Value>,
        are_changes: bool,
    ) -> Result<Vec<(String, Vec<i64>)>> {
        let mut heads = Vec::new();
        for (text, span) in value.map_or(Vec::new(), lines) {
            self.span = span;
            let Some((word, index, rest)) = equals_signs(&text)
                .first()
                .and_then(|sign| head(text[..sign.start].trim().trim_start_matches('\\')))
            else {
                continue;
            };
            let stem = variable_of_rate(word, rest).unwrap_or(word);
            let is_a_change = stem != word || rest == "'" || rest.starts_with("_{");
            if self.vectors.unknown.contains_key(stem)
                && if are_changes {
                    is_a_change
                } else {
                    rest.is_empty()
                }
            {
                for bindings in self.each_binding(&text)?.1 {
                    heads.push((stem.to_owned(), self.indices(index, &bindings)?));
                }
            }
        }
        Ok(heads)
    }

    /// Where it `takes_whole_vectors`, `u[1..N]` or a bare `u` stands for each component.
    pub fn value(&mut self, value: &Value, takes_whole_vectors: bool) -> Result<Value> {
        self.span = value.span.clone();
        let content = match &value.content {
            Content::Null => Content::Null,
            Content::Scalar(text) => match self.texts(text, takes_whole_vectors)? {
                texts if texts.len() == 1 && split_at_word(text, "for").is_none() => {
                    Content::Scalar(texts.concat())
                }
                texts => Content::List(
                    texts
                        .into_iter()
                        .map(|text| Value::from(text).at(&value.span))
                        .collect(),
                ),
            },
            Content::List(items) => {
                let mut all = Vec::new();
                for item in items {
                    let plain = self.value(item, takes_whole_vectors)?;
                    all.extend(if item.text().is_some() {
                        plain.items().to_vec()
                    } else {
                        vec![plain]
                    });
                }
                Content::List(all)
            }
            Content::Map(entries) => Content::Map(
                entries
                    .iter()
                    .map(|entry| self.entries(entry, takes_whole_vectors))
                    .collect::<Result<Vec<_>>>()?
                    .concat(),
            ),
        };
        Ok(Value::new(content).at(&value.span))
    }

    /// An event whose condition ends with a range stands for one event at each index, which its resets may use.
    pub fn events(&mut self, events: &Value) -> Result<Value> {
        let mut all = Vec::new();
        for event in events.items() {
            let Some((when, text)) = event
                .get(&[WHEN])
                .and_then(|when| Some((when, when.text()?)))
            else {
                all.push(event.clone());
                continue;
            };
            self.span = when.span.clone();
            let (condition, each) = self.each_binding(text)?;
            for bindings in each {
                let mut own = event.clone();
                own.set(
                    &[WHEN],
                    Value::from(self.formula(condition, &bindings)?).at(&when.span),
                );
                if let Some(resets) = event
                    .get(&[SET])
                    .filter(|resets| !resets.entries().is_empty())
                {
                    self.outer = bindings;
                    let plain = resets
                        .entries()
                        .iter()
                        .map(|entry| self.entries(entry, true))
                        .collect::<Result<Vec<_>>>();
                    self.outer.clear();
                    own.set(
                        &[SET],
                        Value::new(Content::Map(plain?.concat())).at(&resets.span),
                    );
                }
                all.push(own);
            }
        }
        Ok(Value::new(Content::List(all)).at(&events.span))
    }

    /// A key with an index takes the range that follows its value, or itself.
    fn entries(&mut self, entry: &Entry, takes_whole_vectors: bool) -> Result<Vec<Entry>> {
        self.span = entry.key_span.clone();
        let with = |key: String, value: Value| Entry {
            key,
            key_span: entry.key_span.clone(),
            value,
        };
        let Some(text) = entry.value.text().filter(|_| entry.key.contains('[')) else {
            let (keys, value) = (
                self.texts(&entry.key, takes_whole_vectors)?,
                self.value(&entry.value, false)?,
            );
            return Ok(keys
                .into_iter()
                .map(|key| with(key, value.clone()))
                .collect());
        };
        let line = line_of(&entry.key, text);
        let (line, all) = self.each_binding(&line)?;
        let (key, formula) = line.split_once(" = ").unwrap_or((line, ""));
        self.span = entry.key_span.start..entry.value.span.end.max(entry.key_span.end);
        all.iter()
            .map(|bindings| {
                Ok(with(
                    self.formula(key, bindings)?,
                    Value::from(self.formula(formula, bindings)?).at(&entry.value.span),
                ))
            })
            .collect()
    }

    fn texts(&mut self, text: &str, takes_whole_vectors: bool) -> Result<Vec<String>> {
        let (stem, ranges) =
            head(text).map_or((text, None), |(stem, ranges, _)| (stem, Some(ranges)));
        if takes_whole_vectors && let Some(whole) = self.vectors.extent_of(stem) {
            let extent = ranges.map_or(Ok(whole), |ranges| {
                split(ranges, ",")
                    .into_iter()
                    .map(|range| self.ends(range, &Vec::new()))
                    .collect()
            })?;
            self.spend(
                extent
                    .iter()
                    .map(|[first, last]| (last - first + 1).max(0) as usize)
                    .fold(1, usize::saturating_mul),
            )?;
            return Ok(each_index(&extent)
                .iter()
                .map(|indices| component(stem, indices))
                .collect());
        }
        let (formula, all) = self.each_binding(text)?;
        all.iter()
            .map(|bindings| self.formula(formula, bindings))
            .collect()
    }

    /// A formula without its `for`, and each value of the indices there.
    fn each_binding<'t>(&mut self, text: &'t str) -> Result<(&'t str, Vec<Bindings>)> {
        let Some((formula, mut rest)) =
            split_at_word(text, "for").filter(|(_, rest)| rest.contains(" in "))
        else {
            return Ok((text, vec![self.outer.clone()]));
        };
        let mut all = vec![self.outer.clone()];
        while !rest.is_empty() {
            let range;
            (range, rest) = split_at_word(rest, "for").unwrap_or((rest, ""));
            all = all
                .iter()
                .map(|outer| self.range(range, outer))
                .collect::<Result<Vec<_>>>()?
                .concat();
        }
        Ok((formula, all))
    }

    /// The values of `j in 1..N`, or of `j in 1..N if j != i`.
    fn range(&mut self, text: &str, outer: &Bindings) -> Result<Vec<Bindings>> {
        let (range, condition) = split_at_word(text, "if")
            .map_or((text, None), |(range, condition)| (range, Some(condition)));
        let (index, ends) = split_at_word(range, "in")
            .filter(|(index, ends)| {
                words(index).eq(std::iter::once(0..index.len())) && ends.contains("..")
            })
            .ok_or_else(|| {
                self.error(format!("`{text}` is no range"))
                    .help("for example `i in 1..N`")
            })?;
        let [first, last] = self.ends(ends, outer)?;
        self.spend((last - first + 1).max(0) as usize)?;
        let mut all = Vec::new();
        for value in first..=last {
            let bindings = [&outer[..], &[(index.to_owned(), value)]].concat();
            if let Some(condition) = condition {
                let plain = self.formula(condition, &bindings)?;
                let truth = parse_condition(&plain, self.constants)
                    .ok()
                    .and_then(|truth| truth.exact());
                if truth.ok_or_else(|| {
                    self.error(format!(
                        "`{condition}` must be a condition on indices and constants"
                    ))
                })? == 0.0
                {
                    continue;
                }
            }
            all.push(bindings);
        }
        Ok(all)
    }

    fn spend(&mut self, terms: usize) -> Result<()> {
        self.terms = self.terms.saturating_add(terms);
        if self.terms > MOST_TERMS || self.bytes > MOST_BYTES {
            return Err(self.error(format!(
                "written out, the ranges have more than {MOST_TERMS} terms, or {} MiB",
                MOST_BYTES >> 20
            )));
        }
        Ok(())
    }

    fn ends(&mut self, range: &str, bindings: &Bindings) -> Result<[i64; 2]> {
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        Ok([
            self.integer(first, bindings)?,
            self.integer(last, bindings)?,
        ])
    }

    fn indices(&mut self, text: &str, bindings: &Bindings) -> Result<Vec<i64>> {
        let indices = split(text, ",");
        if indices.is_empty() {
            return Err(self.error("an index is missing".to_owned()));
        }
        indices
            .into_iter()
            .map(|index| self.integer(index, bindings))
            .collect()
    }

    fn integer(&mut self, typed: &str, bindings: &Bindings) -> Result<i64> {
        let text = self.formula(typed.trim(), bindings)?;
        if let Some(known) = text
            .parse::<i32>()
            .ok()
            .map(i64::from)
            .or(self.integers.get(&text).copied())
        {
            return Ok(known);
        }
        let value = parse(&text, self.constants).map_err(|error| self.error(format!("in the index `{}`: {}", typed.trim(), error.message)).help("an index is made of whole numbers, parameters, and letters with a range, as in `for i in 1..N`"))?;
        let whole = value
            .re
            .exact()
            .filter(|whole| value.is_real() && whole.fract() == 0.0 && whole.abs() < LARGEST_INDEX);
        let whole = whole.ok_or_else(|| {
            self.error(format!("the index `{}` is no whole number", typed.trim()))
                .help("a letter that runs needs a range, as in `for i in 1..N`")
        })? as i64;
        self.integers.insert(text, whole);
        Ok(whole)
    }

    fn formula(&mut self, text: &str, bindings: &Bindings) -> Result<String> {
        if self.depth == MOST_NESTED {
            return Err(self.error(format!(
                "indices and sums nest more than {MOST_NESTED} deep"
            )));
        }
        self.depth += 1;
        let mut failure = None;
        let plain = rewrite_words(text, |before, word, after| {
            let (mut plain, rest) = failure
                .is_none()
                .then(|| self.word(before, word, after, bindings))?
                .map_err(|error| failure = Some(error))
                .ok()??;
            // A name must not run into its neighbours.
            plain.insert_str(
                0,
                if before.ends_with(|c: char| c.is_ascii_digit()) {
                    " "
                } else {
                    ""
                },
            );
            plain += if rest.starts_with(is_name_character) {
                " "
            } else {
                ""
            };
            Some((plain, rest))
        });
        (self.depth, self.bytes) = (self.depth - 1, self.bytes + plain.len());
        failure.map_or_else(|| self.spend(0).map(|()| plain), Err)
    }

    /// What takes the place of a word, and what is left after it.
    fn word<'t>(
        &mut self,
        before: &str,
        word: &str,
        after: &'t str,
        bindings: &Bindings,
    ) -> Result<Option<(String, &'t str)>> {
        if let Some((_, value)) = bindings.iter().rfind(|(index, _)| index == word) {
            return Ok(Some((as_a_factor(&value.to_string(), before), after)));
        }
        let Some((inner, rest)) = bracketed(after) else {
            return Ok(None);
        };
        let stem = variable_of_rate(word, rest)
            .filter(|stem| self.vectors.has(stem))
            .unwrap_or(word);
        let plain = match (word, self.vectors.extent_of(inner.trim())) {
            _ if self.vectors.has(stem) && after.starts_with('[') => {
                let indices = self.indices(inner, bindings)?;
                word[..word.len() - stem.len()].to_owned()
                    + &self.component(stem, indices, before)?
            }
            ("len" | "length" | "numel", Some(extent)) => {
                as_a_factor(&(extent[0][1] - extent[0][0] + 1).to_string(), before)
            }
            ("sum" | "product" | "prod", _) => match self.terms(inner, bindings)? {
                Some(terms) if terms.is_empty() => {
                    as_a_factor(if word == "sum" { "0" } else { "1" }, before)
                }
                Some(terms) => as_a_factor(
                    &format!(
                        "({})",
                        terms.join(if word == "sum" { ") + (" } else { ")*(" })
                    ),
                    before,
                ),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some((plain, rest)))
    }

    /// Those of a sum over a range, or else over the components of the whole vectors in it.
    fn terms(&mut self, arguments: &str, bindings: &Bindings) -> Result<Option<Vec<String>>> {
        const EACH: &str = "each_component";
        let (term, range) = match split(arguments, ",")[..] {
            [term, range] if range.contains(" in ") => (term.to_owned(), range.to_owned()),
            [term] => {
                let mut extent = None;
                let term = rewrite_words(term, |_, word, after| {
                    let own = self
                        .vectors
                        .extent_of(word)
                        .filter(|_| !after.starts_with('['))?;
                    extent.get_or_insert(own[0]);
                    Some((format!("{word}[{EACH}]"), after))
                });
                let Some([first, last]) = extent else {
                    return Ok(None);
                };
                (term, format!("{EACH} in {first}..{last}"))
            }
            _ => return Ok(None),
        };
        self.range(&range, bindings)?
            .iter()
            .map(|bindings| self.formula(&term, bindings))
            .collect::<Result<_>>()
            .map(Some)
    }

    fn component(&mut self, stem: &str, indices: Vec<i64>, before: &str) -> Result<String> {
        let plain = match self.vectors.unknown.get_mut(stem) {
            Some(vector) => vector
                .resolve(indices.clone())
                .map(|indices| component(stem, &indices)),
            None => self.vectors.data[stem]
                .get(&indices)
                .map(|number| as_a_factor(number, before)),
        };
        plain.ok_or_else(|| {
            let (typed, extent) = (
                in_brackets(stem, &indices),
                self.vectors.extent_of(stem).unwrap_or_default(),
            );
            let ranges: Vec<_> = extent
                .iter()
                .map(|[first, last]| format!("{first}..{last}"))
                .collect();
            let error = self.error(format!(
                "there is no `{typed}`, only `{stem}[{}]`",
                ranges.join(", ")
            ));
            if self.vectors.data.contains_key(stem) || extent.len() != indices.len() {
                error
            } else {
                error.help(ends_help(stem, &[typed]))
            }
        })
    }

    /// Where only the equations show the variables, a boundary without a value would be one too many.
    pub fn check_unknowns(&mut self, equations: &Value, problem: &Value) -> Result<()> {
        let count = lines(equations).len();
        let is_an_objective =
            count == 1 || problem.get(&[KIND]).and_then(Value::text) == Some("objective");
        let unlisted: Vec<_> = self
            .vectors
            .unknown
            .iter()
            .filter(|(_, vector)| vector.extent.is_none() && !vector.used.is_empty())
            .collect();
        let unknowns: usize = unlisted.iter().map(|(_, vector)| vector.used.len()).sum();
        let Some((stem, vector)) = unlisted.first().filter(|_| {
            unknowns > count && !is_an_objective && problem.get(&[VARIABLES]).is_none()
        }) else {
            return Ok(());
        };
        let ends: Vec<_> = [vector.used.first(), vector.used.last()]
            .into_iter()
            .flatten()
            .map(|indices| in_brackets(stem, indices))
            .collect();
        self.span = equations.span.clone();
        Err(self
            .error(format!(
                "there are {} in {unknowns} unknowns, from `{}`",
                counted(count, "equation"),
                ends.join("` to `")
            ))
            .help(ends_help(stem, &ends)))
    }

    /// `variables`, if it has the bare name of a vector whose components only the formulas show.
    pub fn listed_components(&self, listed: Option<&Value>) -> Option<Value> {
        let used = |item: &Value| {
            self.vectors.unknown.get(item.text()?).map(|vector| {
                vector
                    .used
                    .iter()
                    .map(|indices| {
                        Value::from(component(item.text().unwrap_or_default(), indices))
                            .at(&item.span)
                    })
                    .collect::<Vec<_>>()
            })
        };
        let listed =
            listed.filter(|listed| listed.items().iter().any(|item| used(item).is_some()))?;
        Some(
            listed
                .items()
                .iter()
                .flat_map(|item| used(item).unwrap_or(vec![item.clone()]))
                .collect::<Value>()
                .at(&listed.span),
        )
    }
}

fn ends_help(stem: &str, missing: &[String]) -> String {
    let values: Vec<_> = missing
        .iter()
        .map(|name| format!("\"{name}\": 0"))
        .collect();
    format!(
        "for a ring add the line `cyclic: {stem}`; for fixed ends, their values, as in `where: {{{}}}`",
        values.join(", ")
    )
}

/// A name with brackets after it: the name, what is in them, and the rest.
fn head(text: &str) -> Option<(&str, &str, &str)> {
    let open = text
        .find('[')
        .filter(|&open| open > 0 && text[..open].chars().all(is_name_character))?;
    bracketed(&text[open..]).map(|(index, rest)| (&text[..open], index, rest.trim()))
}

/// An entry as an equation, with any range of its key at the end.
fn line_of(key: &str, value: &str) -> String {
    split_at_word(key, "for").map_or(format!("{key} = {value}"), |(key, range)| {
        format!("{key} = {value} for {range}")
    })
}

/// Those of a list or of a table, with their places.
fn lines(value: &Value) -> Vec<(String, Range<usize>)> {
    let keyed = value.entries().iter().filter_map(|entry| {
        Some((
            line_of(&entry.key, entry.value.text()?),
            entry.value.span.clone(),
        ))
    });
    keyed
        .chain(
            value
                .items()
                .iter()
                .filter_map(|item| Some((item.text()?.to_owned(), item.span.clone()))),
        )
        .collect()
}

/// A formula that stands as one factor after the text `before`. After a name, `(2)` would be an index.
fn as_a_factor(formula: &str, before: &str) -> String {
    match (
        formula.bytes().all(|byte| byte.is_ascii_digit()),
        ends_with_a_value(before),
    ) {
        (true, false) => formula.to_owned(),
        (false, false) => format!("({formula})"),
        (_, true) => format!("(+{formula})"),
    }
}
