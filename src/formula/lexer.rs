//! Splits a formula into tokens.

use std::ops::Range;

use super::FormulaError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'t> {
    Number(&'t str),
    Name(&'t str),
    /// One of `+ - * / ^ ( ) ,`.
    Symbol(char),
    End,
}

/// The tokens with their byte ranges; the last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, FormulaError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            let number = &rest[..number_length(rest)];
            let span = start..start + number.len();
            match number.parse::<f64>() {
                Ok(value) if value.is_finite() => (Token::Number(number), number.len()),
                Ok(_) => return Err(FormulaError::new(span, "this number is too large")),
                Err(_) => return Err(FormulaError::new(span, format!("`{number}` is not a number"))),
            }
        } else if first.is_alphabetic() || first == '_' {
            let length = rest.find(|c: char| !is_name_character(c)).unwrap_or(rest.len());
            (Token::Name(&rest[..length]), length)
        } else if rest.starts_with("**") {
            (Token::Symbol('^'), 2)
        } else if "+-*/^(),".contains(first) {
            (Token::Symbol(first), 1)
        } else {
            let error = FormulaError::new(
                start..start + first.len_utf8(),
                format!("unexpected `{}`", first.escape_debug()),
            );
            return Err(match first {
                '=' => error.help("write one side only: `a = b` becomes `a - (b)`"),
                _ => error.help("the operators are + - * / ^"),
            });
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    let end = text.trim_end().len();
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mantissa = bytes.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count();
    let marker = match bytes[mantissa..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
        [b'e' | b'E', b'0'..=b'9', ..] => 1,
        _ => return mantissa,
    };
    mantissa + marker + bytes[mantissa + marker..].iter().take_while(|byte| byte.is_ascii_digit()).count()
}
