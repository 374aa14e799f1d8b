//! Gives each name of a formula its known spelling, or says what is wrong with it.

use std::ops::Range;

use super::advice;
use super::index::refuse_index;
use super::lexer::{Token, Tokens, tokens};
use super::syntax::FormulaError;
use super::vocabulary::{KEYWORDS, Vocabulary, is_reserved};

/// In `sin^2(x)` the power is that of the value. On any other function it may mean an iterate.
const POWERED_FUNCTIONS: [&str; 13] = [
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "log",
];

/// It also parts a run of letters into its factors. A power before an argument becomes one
/// superscript.
pub(super) fn resolve_names(text: &str, vocabulary: &Vocabulary) -> Result<Tokens, FormulaError> {
    let (tokens, mut resolved, mut next) = (tokens(text)?, Tokens::new(), 0);
    let opens =
        |index: usize| matches!(tokens.get(index), Some((Token::Symbol('(' | '[' | '{'), _)));
    while let Some((token, span)) = tokens.get(next) {
        next += 1;
        let Token::Name(typed) = token else {
            resolved.push((token.clone(), span.clone()));
            continue;
        };
        let named = |name: &str| (Token::Name(name.to_owned()), span.clone());
        let error =
            |message: String, help: String| FormulaError::new(span.clone(), message).help(help);
        let follows_number =
            matches!(resolved.last(), Some((Token::Number(_), before)) if before.end == span.start);
        let imaginary = || {
            vocabulary
                .value("i")
                .filter(|_| follows_number && typed == "j")
        };
        let has_a_power = matches!(tokens[next].0, Token::Symbol('^') | Token::Superscript(..));
        match (
            vocabulary.value(typed).or_else(imaginary),
            vocabulary.function(typed),
        ) {
            (Some(name), _) => {
                refuse_index(text, span, &tokens[next..], vocabulary)?;
                resolved.push(named(name));
            }
            (None, Some(function)) if opens(next) => resolved.push(named(function)),
            (None, None) if KEYWORDS.contains(&typed.as_str()) => resolved.push(named(typed)),
            (None, Some(function)) if has_a_power => {
                let power = exponent(&tokens[next..]).filter(|(_, length)| opens(next + length));
                let (exponent, length) =
                    power.map_or((None, 0), |(exponent, length)| (Some(exponent), length));
                let whole = exponent
                    .as_ref()
                    .and_then(|digits| digits.parse::<usize>().ok());
                let is_bracketed = tokens[next..next + length]
                    .iter()
                    .any(|(token, _)| *token == Token::Symbol('('));
                match (
                    whole,
                    whole
                        .filter(|_| is_bracketed)
                        .and_then(|order| vocabulary.derivative(function, order)),
                ) {
                    (_, Some(derivative)) => resolved.push(named(derivative)),
                    (Some(power), _) if POWERED_FUNCTIONS.contains(&function) => {
                        resolved.extend([
                            named(function),
                            (Token::Superscript(power.to_string(), false), span.clone()),
                        ]);
                    }
                    _ => {
                        let around = [
                            text[..span.start].trim_start(),
                            text[tokens[next + length].1.start..].trim_end(),
                        ];
                        let help =
                            advice::on_power_of_function(function, exponent.as_deref(), around);
                        return Err(error(
                            format!("`{typed}` has a power before its argument"),
                            help,
                        ));
                    }
                }
                next += length;
            }
            (None, function) => {
                let letters = vocabulary
                    .letters(typed)
                    .filter(|_| !function.is_some_and(is_reserved));
                let letters = letters.ok_or_else(|| {
                    let (sort, help) = match function {
                        Some(function)
                            if is_reserved(function)
                                || vocabulary.is_a_methods()
                                || typed == function && typed != "gamma" =>
                        {
                            (
                                "name",
                                format!("a function's argument goes in brackets: `{function}(x)`"),
                            )
                        }
                        None if opens(next) => ("function", vocabulary.function_help(typed)),
                        _ => ("name", vocabulary.value_help(typed)),
                    };
                    error(format!("unknown {sort} `{typed}`"), help)
                })?;
                refuse_index(text, span, &tokens[next..], vocabulary)?;
                resolved.extend(letters.into_iter().map(named));
            }
        }
    }
    Ok(resolved)
}

/// The number that these tokens raise to, as in `^-1`, `^(-1)`, `^{(4)}` or `⁻¹`, and how many of
/// them say so.
fn exponent(tokens: &[(Token, Range<usize>)]) -> Option<(String, usize)> {
    if let Token::Superscript(digits, is_negative) = &tokens[0].0 {
        return Some((
            format!("{}{digits}", if *is_negative { "-" } else { "" }),
            1,
        ));
    }
    let count = |from: usize, symbols: &str| {
        tokens
            .iter()
            .skip(from)
            .take_while(
                |(token, _)| matches!(token, Token::Symbol(symbol) if symbols.contains(*symbol)),
            )
            .count()
    };
    let brackets = count(1, "({");
    let minus = count(1 + brackets, "-").min(1);
    let place = 1 + brackets + minus;
    match &tokens.get(place)?.0 {
        Token::Number(digits) if count(place + 1, ")}") == brackets => {
            Some(("-".repeat(minus) + digits, place + 1 + brackets))
        }
        _ => None,
    }
}
