//! A tree of values together with a text that spells it, so that errors can point at their cause.
//!
//! A config brings its own text. A tree that a program has built is written out as one.

use super::value::{Content, Entry, Source, Value};

/// A list or a table that is longer than this gets a line for each item.
const LONGEST_LINE: usize = 70;

#[derive(Clone, Debug)]
pub struct Document {
    pub source: Source,
    pub root: Value,
}

impl Document {
    /// Writes the tree as YAML, and gives each value its place in that text.
    pub fn written(name: &str, mut root: Value) -> Self {
        let mut text = String::new();
        write_block(&mut root, 0, &mut text);
        text.push('\n');
        Self {
            source: Source {
                name: name.to_owned(),
                text,
            },
            root,
        }
    }
}

/// What follows a key's colon, at this depth.
fn write_block(value: &mut Value, depth: usize, text: &mut String) {
    let (start, indent) = (text.len(), "  ".repeat(depth));
    let mut one_line = String::new();
    write_inline(&mut value.clone(), &mut one_line);
    match &mut value.content {
        Content::List(items) if one_line.len() > LONGEST_LINE => {
            for item in items {
                *text += &format!("\n{indent}- ");
                write_inline(item, text);
            }
        }
        Content::Map(entries) if one_line.len() > LONGEST_LINE || depth == 0 => {
            for entry in entries {
                if !text.is_empty() {
                    *text += &format!("\n{indent}");
                }
                write_key(entry, text);
                write_block(&mut entry.value, depth + 1, text);
            }
        }
        _ => {
            text.push(' ');
            return write_inline(value, text);
        }
    }
    value.span = text.len() - text[start..].trim_start().len()..text.len();
}

fn write_inline(value: &mut Value, text: &mut String) {
    let start = text.len();
    let separate = |index: usize, text: &mut String| *text += if index > 0 { ", " } else { "" };
    match &mut value.content {
        Content::Null => *text += "null",
        Content::Scalar(scalar) => *text += &quoted(scalar),
        Content::List(items) => {
            text.push('[');
            for (index, item) in items.iter_mut().enumerate() {
                separate(index, text);
                write_inline(item, text);
            }
            text.push(']');
        }
        Content::Map(entries) => {
            text.push('{');
            for (index, entry) in entries.iter_mut().enumerate() {
                separate(index, text);
                write_key(entry, text);
                text.push(' ');
                write_inline(&mut entry.value, text);
            }
            text.push('}');
        }
    }
    value.span = start..text.len();
}

fn write_key(entry: &mut Entry, text: &mut String) {
    let start = text.len();
    *text += &quoted(&entry.key);
    entry.key_span = start..text.len();
    text.push(':');
}

fn quoted(text: &str) -> String {
    let is_plain = text
        .chars()
        .all(|c| c.is_alphanumeric() || " +-*/^().=_".contains(c))
        && text.trim() == text
        && !["*", "- ", "--", "..."]
            .iter()
            .any(|start| text.starts_with(start))
        && !text.ends_with('-')
        && !["", "null"].contains(&text.to_lowercase().as_str());
    if is_plain {
        return text.to_owned();
    }
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control()
            || matches!(
                c,
                '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
            ) =>
        {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
