//! A YAML tree that keeps each value's place, and its text as typed: `0.24` stays a decimal.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};

use super::slips::DECIMAL_COMMA;
use crate::error::ConfigError;
use crate::model::{Content, Entry, Source, Value};

const MAX_DEPTH: usize = 32;
/// The most that a document may weigh with its aliases expanded: its text, plus this for each node.
const MAX_WEIGHT: usize = 32 << 20;
const NODE_WEIGHT: usize = 64;

pub(super) fn parse(source: &Source) -> Result<Value, ConfigError> {
    let offsets = source
        .text
        .char_indices()
        .map(|(offset, _)| offset)
        .collect();
    let mut builder = Builder {
        source,
        parser: Parser::new_from_str(&source.text),
        offsets,
        anchors: HashMap::new(),
        weight: 0,
    };
    let mut document = None;
    loop {
        match builder.next()? {
            (Event::StreamEnd, _) => {
                return Ok(document.unwrap_or(Value {
                    content: Content::Null,
                    span: 0..0,
                }));
            }
            (Event::DocumentStart(_), span) => {
                let node = builder
                    .node(0)?
                    .filter(|node| !matches!(node.content, Content::Null));
                if node.is_some() && document.is_some() {
                    return Err(source
                        .error(span, "a second YAML document starts here")
                        .help("a file holds one config"));
                }
                document = document.or(node);
            }
            _ => {}
        }
    }
}

struct Builder<'s> {
    source: &'s Source,
    parser: Parser<'s, StrInput<'s>>,
    /// The byte offset of each character, which is what the parser counts.
    offsets: Vec<usize>,
    anchors: HashMap<usize, (Value, usize)>,
    weight: usize,
}

impl<'s> Builder<'s> {
    fn byte(&self, character: usize) -> usize {
        self.offsets
            .get(character)
            .copied()
            .unwrap_or(self.source.text.len())
    }

    fn next(&mut self) -> Result<(Event<'s>, Range<usize>), ConfigError> {
        match self.parser.next() {
            Some(Ok((event, span))) => Ok((
                event,
                self.byte(span.start.index())..self.byte(span.end.index().max(span.start.index())),
            )),
            Some(Err(error)) => {
                let place = self.byte(error.marker().index());
                Err(self.source.error(
                    place..place,
                    format!("this is not valid YAML: {}", error.info()),
                ))
            }
            None => Ok((Event::StreamEnd, 0..0)),
        }
    }

    /// The next node, or `None` at the end of the enclosing list or map.
    fn node(&mut self, depth: usize) -> Result<Option<Value>, ConfigError> {
        let (event, mut span) = self.next()?;
        if depth > MAX_DEPTH {
            return Err(self
                .source
                .error(span, format!("the config nests more than {MAX_DEPTH} deep")));
        }
        let weight_before = self.weight;
        let (value, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => {
                self.weight += text.len();
                let is_null = style == ScalarStyle::Plain
                    && matches!(&*text, "" | "~" | "null" | "Null" | "NULL");
                (
                    if is_null {
                        Content::Null
                    } else {
                        Content::Scalar(text.into_owned())
                    },
                    anchor,
                )
            }
            Event::SequenceStart(anchor, _) => {
                let items = std::iter::from_fn(|| self.node(depth + 1).transpose())
                    .collect::<Result<Vec<_>, _>>()?;
                self.refuse_decimal_commas(&items)?;
                span.end = items
                    .last()
                    .map_or(span.end, |last| last.span.end.max(span.end));
                (Content::List(items), anchor)
            }
            Event::MappingStart(anchor, _) => {
                let entries = self.entries(depth)?;
                span.end = entries
                    .last()
                    .map_or(span.end, |last| last.value.span.end.max(span.end));
                (Content::Map(entries), anchor)
            }
            Event::Alias(anchor) => {
                let (node, weight) = self.anchors.get(&anchor).ok_or_else(|| {
                    self.source
                        .error(span.clone(), "this alias is inside its own anchor")
                })?;
                self.weight += weight;
                (node.content.clone(), 0)
            }
            _ => return Ok(None),
        };
        self.weight += NODE_WEIGHT;
        if self.weight > MAX_WEIGHT {
            return Err(self.source.error(
                span,
                "the config is too large once its aliases are expanded",
            ));
        }
        // A list or map in brackets ends at its closing one.
        if matches!(
            self.source.text[span.start..].chars().next(),
            Some('[' | '{')
        ) && span.len() > 1
        {
            span.end += usize::from(self.source.text[span.end..].starts_with([']', '}']));
        }
        let node = Value {
            content: value,
            span,
        };
        if anchor != 0 {
            self.anchors
                .insert(anchor, (node.clone(), self.weight - weight_before));
        }
        Ok(Some(node))
    }

    /// `[0,04]` would pass for 0 and 4.
    fn refuse_decimal_commas(&self, items: &[Value]) -> Result<(), ConfigError> {
        let is_split = |pair: &&[Value]| {
            let around = self
                .source
                .text
                .as_bytes()
                .get(pair[1].span.start.saturating_sub(2)..);
            pair[0].span.end + 1 == pair[1].span.start
                && matches!(around, Some([b'0'..=b'9', b',', b'0', b'0'..=b'9', ..]))
        };
        items.windows(2).find(is_split).map_or(Ok(()), |pair| {
            Err(self
                .source
                .error(
                    pair[0].span.start..pair[1].span.end,
                    "this looks like a decimal comma",
                )
                .help(DECIMAL_COMMA))
        })
    }

    fn entries(&mut self, depth: usize) -> Result<Vec<Entry>, ConfigError> {
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        while let Some(Value {
            content: key,
            span: key_span,
        }) = self.node(depth + 1)?
        {
            let Content::Scalar(key) = key else {
                return Err(self.source.error(key_span, "a key must be a name"));
            };
            if !seen.insert(key.clone()) {
                return Err(self
                    .source
                    .error(key_span, format!("the key `{key}` is repeated")));
            }
            let mut value = self.node(depth + 1)?.unwrap_or(Value {
                content: Content::Null,
                span: 0..0,
            });
            if matches!(value.content, Content::Null) {
                value.span = key_span.clone();
            }
            entries.push(Entry {
                key,
                key_span,
                value,
            });
        }
        Ok(entries)
    }
}
