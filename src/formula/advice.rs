//! What to write in place of a name that a formula may not use. No advice may change the meaning,
//! so a name that is merely spelt like another, as `sinc` is like `sin`, is never taken for it.

use super::builtin;
use crate::suggest::list_of_choices;

/// Functions that are not built in, and formulas with the same values.
const EQUIVALENTS: [(&str, &str); 15] = [
    ("factorial", "gamma(x + 1)"),
    ("j0", "besselj(0, x)"),
    ("j1", "besselj(1, x)"),
    ("heaviside", "if(x > 0, 1, 0)"),
    ("ceil", "-floor(-x)"),
    ("exp2", "2^x"),
    ("expm1", "exp(x) - 1"),
    ("log1p", "log(1 + x)"),
    ("square", "x^2"),
    ("sine", "sin(x)"),
    ("cosine", "cos(x)"),
    ("tangent", "tan(x)"),
    ("tg", "tan(x)"),
    ("exponential", "exp(x)"),
    ("signum", "sign(x)"),
];

pub(super) fn on_function<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> String {
    let (typed, known) = (typed.to_lowercase(), known.collect::<Vec<_>>());
    if let Some((name, formula)) = EQUIVALENTS.iter().find(|(name, _)| *name == typed) {
        return format!("write `{formula}` for {name}(x)");
    }
    match known.iter().find(|name| has_letters_swapped(&typed, name)) {
        Some(name) => format!("did you mean `{name}`?"),
        None => list_of_choices(known),
    }
}

/// `x2` is no slip for `x1`, nor `mu` for `nu`: they are other quantities, which lack a definition.
pub(super) fn on_value<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> String {
    const SHORTEST_WORD: usize = 4;
    let (typed, known) = (typed.to_lowercase(), known.collect::<Vec<_>>());
    let is_word =
        |name: &str| name.chars().count() >= SHORTEST_WORD && name.chars().all(char::is_alphabetic);
    let is_slip = |name: &&&str| {
        let name = name.to_lowercase();
        let is_misspelt = || {
            strsim::damerau_levenshtein(&typed, &name) == 1
                && typed.chars().next() == name.chars().next()
        };
        name == typed || is_word(&typed) && is_word(&name) && typed.len() < 64 && is_misspelt()
    };
    match known.iter().find(is_slip) {
        Some(name) => format!("did you mean `{name}`?"),
        None => list_of_choices(known),
    }
}

/// For a power that stands between a function and its argument, as in `sin^-1(x)`. `before` is the
/// formula up to the function, and `after` the formula from its argument's bracket on.
pub(super) fn on_power_of_function(
    function: &str,
    exponent: Option<&str>,
    [before, after]: [&str; 2],
) -> String {
    let inverse = format!("a{function}");
    match exponent {
        Some("-1") if builtin::names().any(|name| name == inverse) => {
            format!(
                "write `{before}{inverse}{after}` for the inverse function; the reciprocal is \
                 `1/{function}(x)`"
            )
        }
        Some("-1") => format!(
            "an inverse function needs a formula of its own; write `1/{function}(x)` for the \
             reciprocal"
        ),
        exponent => format!(
            "write `{function}(x)^{}` for a power of its value",
            exponent.unwrap_or("(…)")
        ),
    }
}

fn has_letters_swapped(typed: &str, name: &str) -> bool {
    let sorted = |word: &str| {
        let mut letters: Vec<_> = word.chars().collect();
        letters.sort_unstable();
        letters
    };
    sorted(typed) == sorted(name) && strsim::damerau_levenshtein(typed, name) == 1
}
