//! Splits a formula into tokens. Signs as papers, Python and MATLAB write them become our own.

use std::ops::Range;

use super::syntax::FormulaError;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// Modules that a pasted function's name may start with.
const MODULES: [&str; 8] = [
    "np.", "numpy.", "math.", "cmath.", "mpmath.", "mp.", "sympy.", "sp.",
];

/// The names that a backslash may stand before, in lower case. Before any other it may be MATLAB's
/// left division.
const LATEX_NAMES: &str = "\
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi \
    pi rho varrho sigma tau upsilon phi varphi chi psi omega ell hbar frac dfrac tfrac sqrt exp \
    ln log sin cos tan cot sec csc sinh cosh tanh coth sech csch arcsin arccos arctan min max re \
    im sgn sign abs erf erfc";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(String),
    Name(String),
    /// The digits of a raised exponent, and whether it is negative.
    Superscript(String, bool),
    /// One of `+ - * / ^ √ , |`, a bracket, the element-wise `⊙ ⊘`, or the comparisons
    /// `< ≤ > ≥ ≡ ≠`.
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
        if let Some(after) = after_latex_spacing(rest) {
            rest = after.trim_start_matches(is_blank);
            continue;
        }
        let (token, length) = if let Some((symbol, length)) = symbol(rest) {
            (Token::Symbol(symbol), length)
        } else if first.is_ascii_digit() || first == '.' {
            let typed = &rest[..number_length(rest)];
            let (span, number) = (start..start + typed.len(), typed.replace('−', "-"));
            match number.parse::<f64>() {
                Ok(value) if value.is_finite() => match percent_length(&rest[typed.len()..]) {
                    Some(length) if !number.contains(['e', 'E']) => {
                        (Token::Number(number + "e-2"), typed.len() + length)
                    }
                    _ => (Token::Number(number), typed.len()),
                },
                Ok(_) => return Err(FormulaError::new(span, "this number is too large")),
                Err(_) => {
                    return Err(FormulaError::new(
                        span,
                        format!("`{typed}` is not a number"),
                    ));
                }
            }
        } else if let Some(name) = name(rest) {
            name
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
        // A backslash needs no escape to be seen.
        format!("unexpected `{}`", character.escape_debug()).replace(r"\\", r"\"),
    )
    .help(match character {
        '=' => "this is to be a value, not an equation",
        '&' | '!' => "conditions are joined with `and`, `or` and `not`",
        '\\' => {
            "for a left division write `solve(A, b)` in a method, or else `b/a`; of LaTeX, only \
             names, `\\frac`, `\\cdot` and brackets are read"
        }
        _ if is_raised_letter(character) => "write a power with `^`, as in `z^n`",
        '%' => "write `mod(a, b)` for a remainder with the sign of b",
        '“' | '”' | '‘' | '’' => "YAML's quotes are straight: \" or '",
        _ => "the operators are + - * / ^",
    })
}

fn after_latex_spacing(text: &str) -> Option<&str> {
    let commands = ["\\left", "\\right", "\\,", "\\;", "\\!"];
    commands
        .into_iter()
        .find_map(|command| after_word(text, command))
}

/// What follows a sign, unless the sign is a LaTeX command and more letters make it another.
fn after_word<'a>(text: &'a str, sign: &str) -> Option<&'a str> {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    text.strip_prefix(sign)
        .filter(|rest| !(sign.ends_with(is_letter) && rest.starts_with(is_letter)))
}

/// A `%` after a number is a hundredth, unless something follows that it could be the remainder of.
fn percent_length(text: &str) -> Option<usize> {
    let after = text.trim_start().strip_prefix('%')?;
    (after.trim().is_empty() || after.trim_start().starts_with([')', '*', '/', ',']))
        .then_some(text.len() - after.len())
}

/// A name, without a module or a backslash before it, and with its subscript and its primes.
fn name(text: &str) -> Option<(Token, usize)> {
    let starts_a_name = |text: &&str| text.starts_with(|c| is_letter(c) || c == '_');
    let is_latex = |name: &&str| {
        let letters = name.split(|c: char| !c.is_ascii_alphabetic()).next();
        LATEX_NAMES
            .split(' ')
            .any(|known| letters.is_some_and(|own| own.eq_ignore_ascii_case(known)))
    };
    let typed = MODULES
        .iter()
        .filter_map(|prefix| text.strip_prefix(prefix))
        .chain(text.strip_prefix('\\').filter(is_latex))
        .chain([text])
        .find(starts_a_name)?;
    let length = typed
        .find(|c: char| !is_name_character(c))
        .unwrap_or(typed.len());
    let (mut name, mut rest) = (typed[..length].to_owned(), &typed[length..]);
    let subscript = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    if let Some((index, after)) =
        subscript.filter(|(index, _)| name.ends_with('_') && index.chars().all(is_name_character))
    {
        (name, rest) = (name + index, after);
    }
    while let Some(count) = rest.chars().next().and_then(primes) {
        name += &"'".repeat(count);
        rest = &rest[rest.chars().next()?.len_utf8()..];
    }
    Some((Token::Name(name), text.len() - rest.len()))
}

/// How many primes a character stands for, if it is one.
pub fn primes(character: char) -> Option<usize> {
    match character {
        '\'' | '′' | '’' => Some(1),
        '″' => Some(2),
        '‴' => Some(3),
        _ => None,
    }
}

fn symbol(text: &str) -> Option<(char, usize)> {
    let longer = [
        ("**", '^'),
        (".^", '^'),
        (".*", '⊙'),
        ("./", '⊘'),
        ("<=", '≤'),
        (">=", '≥'),
        ("==", '≡'),
        ("!=", '≠'),
        ("\\cdot", '*'),
        ("\\times", '*'),
    ];
    if let Some(&(typed, symbol)) = longer
        .iter()
        .find(|(typed, _)| after_word(text, typed).is_some())
    {
        return Some((symbol, typed.len()));
    }
    let first = text.chars().next()?;
    let symbol = match first {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '·' | '⋅' | '×' | '∙' | '∗' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        _ if "+-*/^√,()[]{}|<>≤≥≠⊙⊘".contains(first) => first,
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

pub fn is_name_character(c: char) -> bool {
    is_letter(c) || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
}

/// Unicode counts `ⁿ` and `ˆ` as letters, which would make `zⁿ` the product of z and n.
fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !is_raised_letter(c)
}

fn is_raised_letter(c: char) -> bool {
    matches!(c, 'ª' | 'º' | 'ⁱ' | 'ⁿ' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1d61}' | '\u{1d9b}'..='\u{1dbf}')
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

pub fn check_characters(text: &str) -> Result<(), FormulaError> {
    tokens(text).map(drop)
}
