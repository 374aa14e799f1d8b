//! Slips of typing that YAML reads as something else, so that the error alone would not name them.

use std::ops::Range;

use crate::error::ConfigError;
use crate::model::Source;

pub(super) const DECIMAL_COMMA: &str =
    "a decimal needs a point, as in `0.5`; a comma parts two values";

/// Adds the likely cause to an error, or replaces the error by it.
pub(super) fn explain(source: &Source, error: ConfigError) -> ConfigError {
    let Some(span) = error.span().filter(|_| error.is_in(&source.text)) else {
        return error;
    };
    let text = source.text.as_str();
    let line_start = |place: usize| text[..place].rfind('\n').map_or(0, |end| end + 1);
    let line = line_start(span.start);
    // The parser may notice bad indentation a line early or late.
    let next_line = text[span.start..]
        .find('\n')
        .map_or(line, |end| span.start + end + 1);
    for start in [line, next_line, line_start(line.saturating_sub(1))] {
        let first = text[start..].trim_start_matches(' ');
        let place = text.len() - first.len();
        match first.chars().next() {
            Some('\t')
                if error.message().contains("YAML")
                    || start == line && error.message().contains("key") =>
            {
                return source
                    .error(place..place + 1, "this line is indented with a tab")
                    .help("YAML takes only spaces");
            }
            Some(space) if is_special_space(space) => {
                return special_space(source, place, "this line is indented with a special space");
            }
            _ => {}
        }
        let after_key =
            first.trim_start_matches(|c: char| c.is_alphanumeric() || "_- {".contains(c));
        if let Some(value) = after_key.strip_prefix(':').or(first.strip_prefix('-'))
            && value.starts_with(is_special_space)
        {
            return special_space(
                source,
                text.len() - value.len(),
                "YAML needs a plain space here",
            );
        }
    }
    if error.message().contains("not valid YAML")
        && let Some(help) = needs_quotes(text[line..].lines().next().unwrap_or_default())
    {
        return error.help(help);
    }
    if has_comma_in_number(text, span)
        && error
            .advice()
            .is_none_or(|help| !help.starts_with("did you mean"))
    {
        return error.help(DECIMAL_COMMA);
    }
    error
}

/// A pasted function has signs that YAML takes for its own.
fn needs_quotes(line: &str) -> Option<String> {
    let (key, value) = line.trim().split_once(": ")?;
    let has_an_index = value
        .as_bytes()
        .windows(2)
        .any(|pair| pair[0].is_ascii_alphabetic() && pair[1] == b'[');
    if value.starts_with(['[', '{']) && has_an_index && !value.contains(['\'', '"']) {
        return Some(
            "inside `[…]` or `{…}`, a name with an index needs quotes, as in `\"u[0]\"`".to_owned(),
        );
    }
    let is_a_function =
        value.starts_with('@') || value.contains("lambda ") || value.starts_with("def ");
    is_a_function.then(|| format!("put it in quotes: `{key}: '{}'`", value.replace('\'', "''")))
}

fn is_special_space(c: char) -> bool {
    matches!(
        c,
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}'
    )
}

fn special_space(source: &Source, place: usize, message: &str) -> ConfigError {
    let width = source.text[place..]
        .chars()
        .next()
        .map_or(0, char::len_utf8);
    source
        .error(place..place + width, message)
        .help("retype it; pasting from a page or a PDF brings no-break spaces")
}

/// Whether a comma between digits is in or beside a short span.
fn has_comma_in_number(text: &str, span: Range<usize>) -> bool {
    let around = &text.as_bytes()[span.start.saturating_sub(2)..text.len().min(span.end + 2)];
    span.len() < 80
        && around
            .windows(3)
            .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}
