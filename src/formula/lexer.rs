//! Splits a formula into tokens. Signs as papers, Python and MATLAB write them become our own.

use std::ops::Range;

use super::syntax::FormulaError;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// Modules that a pasted function's name may start with.
const MODULES: [&str; 8] = [
    "np.", "numpy.", "math.", "cmath.", "mpmath.", "mp.", "sympy.", "sp.",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(String),
    Name(String),
    /// The digits of a raised exponent, and whether it is negative.
    Superscript(String, bool),
    /// One of `+ - * / ^ √ ,` or a bracket.
    Symbol(char),
    End,
}

pub(super) type Tokens = Vec<(Token, Range<usize>)>;

/// The tokens with their byte ranges; the last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Tokens, FormulaError> {
    let is_blank = |c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}'..='\u{2062}' | '\u{feff}')
    };
    let text = text.trim_end_matches(is_blank).trim_end_matches(';');
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(is_blank);
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, length) = if let Some((symbol, length)) = symbol(rest) {
            (Token::Symbol(symbol), length)
        } else if first.is_ascii_digit() || first == '.' {
            let typed = &rest[..number_length(rest)];
            let (span, number) = (start..start + typed.len(), typed.replace('−', "-"));
            match number.parse::<f64>() {
                Ok(value) if value.is_finite() => (Token::Number(number), typed.len()),
                Ok(_) => return Err(FormulaError::new(span, "this number is too large")),
                Err(_) => {
                    return Err(FormulaError::new(
                        span,
                        format!("`{typed}` is not a number"),
                    ));
                }
            }
        } else if first.is_alphabetic() || first == '_' {
            let name = MODULES
                .iter()
                .find_map(|module| {
                    rest.strip_prefix(module)
                        .filter(|name| name.starts_with(char::is_alphabetic))
                })
                .unwrap_or(rest);
            let length = name
                .find(|c: char| !is_name_character(c))
                .unwrap_or(name.len());
            (
                Token::Name(name[..length].to_owned()),
                rest.len() - name.len() + length,
            )
        } else if let Some(superscript) = superscript(rest) {
            superscript
        } else {
            return Err(unexpected(first, start));
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start_matches(is_blank);
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}

fn unexpected(character: char, at: usize) -> FormulaError {
    FormulaError::new(
        at..at + character.len_utf8(),
        format!("unexpected `{}`", character.escape_debug()),
    )
    .help(match character {
        '=' => "this is to be a value, not an equation",
        '|' => "write `abs(x)` for |x|",
        '\\' => "formulas are plain text, not LaTeX: write `sin(pi*x)/2`",
        '%' => "write `mod(a, b)` for a remainder with the sign of b, and 0.05 for 5%",
        '“' | '”' | '‘' | '’' => "YAML's quotes are straight: \" or '",
        _ => "the operators are + - * / ^",
    })
}

fn symbol(text: &str) -> Option<(char, usize)> {
    let pairs = [("**", '^'), (".^", '^'), (".*", '*'), ("./", '/')];
    if let Some(&(_, symbol)) = pairs.iter().find(|(pair, _)| text.starts_with(pair)) {
        return Some((symbol, 2));
    }
    let first = text.chars().next()?;
    let symbol = match first {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '·' | '⋅' | '×' | '∙' | '∗' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        _ if "+-*/^√,()[]{}".contains(first) => first,
        _ => return None,
    };
    Some((symbol, first.len_utf8()))
}

fn superscript(text: &str) -> Option<(Token, usize)> {
    let unsigned = text.strip_prefix('⁻').unwrap_or(text);
    let digit = |c: char| {
        SUPERSCRIPTS
            .chars()
            .zip('0'..)
            .find_map(|(raised, digit)| (raised == c).then_some(digit))
    };
    let length = Some(
        unsigned
            .find(|c| digit(c).is_none())
            .unwrap_or(unsigned.len()),
    )
    .filter(|length| (1..100).contains(length))?;
    let sign = text.len() - unsigned.len();
    Some((
        Token::Superscript(
            unsigned[..length].chars().filter_map(digit).collect(),
            sign > 0,
        ),
        sign + length,
    ))
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mantissa = text
        .bytes()
        .take_while(|&byte| byte.is_ascii_digit() || byte == b'.')
        .count();
    let Some(signed) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return mantissa;
    };
    let exponent = signed.strip_prefix(['+', '-', '−']).unwrap_or(signed);
    if digits(exponent) == 0 {
        mantissa
    } else {
        text.len() - exponent.len() + digits(exponent)
    }
}
