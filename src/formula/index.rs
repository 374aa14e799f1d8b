//! Refuses a name with an index or an argument, such as `x[1]`, `x(2)` or `x(t)`.
//!
//! A product may leave out its `*`, so these would otherwise be read as products, which nobody
//! means by them. `x(1 - x)` and `y[x - 1]` are products.

use std::ops::Range;

use super::lexer::Token;
use super::syntax::FormulaError;
use super::vocabulary::Vocabulary;

/// The letters that count entries or steps.
const COUNTERS: [&str; 5] = ["i", "j", "k", "m", "n"];

/// `name` is the place of a value's name in the text, and `after` are the tokens that follow it.
pub(super) fn refuse_index(
    text: &str,
    name: &Range<usize>,
    after: &[(Token, Range<usize>)],
    vocabulary: &Vocabulary,
) -> Result<(), FormulaError> {
    let is_opening = |(token, _): &&(Token, _)| matches!(token, Token::Symbol('(' | '[' | '{'));
    let is_closing = |(token, _): &(Token, _)| matches!(token, Token::Symbol(')' | ']' | '}'));
    // Mathematica doubles the brackets.
    let depth = after.iter().take(2).take_while(is_opening).count();
    let Some(length) = after[depth..].iter().take(4).position(is_closing) else {
        return Ok(());
    };
    let (inner, closing) = after[depth..].split_at(length);
    if depth == 0 || !closing.iter().take(depth).all(is_closing) {
        return Ok(());
    }
    let is_square = after[0].0 == Token::Symbol('[');
    let is_whole = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_a_counter = |name: &str| COUNTERS.contains(&name) || name == "t";
    let is_an_index = match inner.iter().map(|(token, _)| token).collect::<Vec<_>>()[..] {
        // A method has components.
        [Token::Number(_)] if is_square && depth == 1 && vocabulary.is_a_methods() => {
            name.end != after[0].1.start
        }
        [Token::Number(digits)] | [Token::Symbol('-'), Token::Number(digits)] => is_whole(digits),
        [Token::Name(index)] => is_square || is_a_counter(index),
        [
            Token::Name(index),
            Token::Symbol('+' | '-'),
            Token::Number(_) | Token::Name(_),
        ] => is_square && is_a_counter(index),
        _ => false,
    };
    if !is_an_index {
        return Ok(());
    }
    let (whole, typed) = (name.start..closing[depth - 1].1.end, &text[name.clone()]);
    let index = &text[inner[0].1.start..inner[length - 1].1.end];
    let remedy = match index {
        "t" => format!("for its present value write `{typed}`"),
        _ if vocabulary.is_a_methods() && is_whole(index) => {
            format!("for a component write `{typed}[{index}]`")
        }
        _ => format!("give each entry a name of its own, such as `{typed}1` and `{typed}2`"),
    };
    let message = format!(
        "`{}` looks like an index or an argument, and `{typed}` takes none",
        &text[whole.clone()]
    );
    Err(FormulaError::new(whole, message)
        .help(format!("{remedy}; for a product write `{typed}*({index})`")))
}
