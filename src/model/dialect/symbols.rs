//! Signs and names of other languages that the parser does not know.

use super::config::{Config, Line, sides};
use super::ranges::{split_ranges, with_ranges};
use crate::model::keys::problem::{PARAMETERS, WHERE};
use crate::model::scan::{bracketed, has_word, inside, outermost, pattern, rewrite_words};
use crate::model::value::Value;

/// Functions that are formulas in those of the parser: their names, and their values at `u`.
const DEFINED: [(&[&str], &str); 5] = [
    (&["normcdf", "ndtr", "pnorm"], "erfc(-u/sqrt(2))/2"),
    (&["normpdf", "dnorm"], "exp(-u^2/2)/sqrt(2*pi)"),
    (&["sigmoid", "expit"], "1/(1 + exp(-u))"),
    (&["factorial"], "gamma(u + 1)"),
    (&["ceil"], "-floor(-u)"),
];

/// Without what only lays a formula out on a page.
pub fn without_layout(text: &str) -> String {
    // A lone `$` or `&` is a slip, for the parser to refuse.
    let is_typeset = text.contains('\\') || text.contains("&=") || text.matches('$').count() > 1;
    if !is_typeset {
        return text.to_owned();
    }
    let text = pattern!(r"\\begin\{array\}\{\w*\}|\\(begin|end)\{\w*\*?\}|\$|\\[()\[\]]|\\displaystyle|\\nonumber|\\[bB]igg?[lr]?\b|\\left\\\{|\\right\.").replace_all(&text.replace("\\\\", "\n"), "").into_owned();
    let text = pattern!(r"\\(?:mathrm|operatorname|text|mathit|mathbf)\{\s*([^{}]*?)\s*\}")
        .replace_all(&text, |found: &regex_lite::Captures| {
            if &found[1] == "d" {
                "d".to_owned()
            } else {
                format!(" {} ", &found[1])
            }
        });
    let text = pattern!(r"\\q?quad|\\[ ,;]|\\left\b|\\right\b")
        .replace_all(&text, " ")
        .replace("&&", "\0")
        .replace('&', "")
        .replace('\0', "&&");
    let lines: Vec<_> = text
        .lines()
        .map(|line| line.trim().trim_end_matches([',', '.']))
        .filter(|line| !line.is_empty())
        .collect();
    lines.join("\n")
}

pub fn spell(config: &mut Config, lines: Vec<Line>) -> Vec<Line> {
    let all = lines
        .iter()
        .map(|line| line.text.as_str())
        .chain(config.of_problem(WHERE).map_or(Vec::new(), Value::texts))
        .collect::<Vec<_>>()
        .join(" ");
    let is_mathematica = all.contains("==")
        || all.contains("E^")
        || all.contains('[') && pattern!(r"[A-Z][a-z]+\[").is_match(&all);
    let constants: Vec<_> = [
        ("im", "i", true),
        ("I", "i", lines.len() == 1 && has_word(&all, "z")),
        ("E", "e", is_mathematica && all.contains("E^")),
    ]
    .into_iter()
    .filter(|&(name, _, applies)| applies && !config.defines(name))
    .map(|(name, plain, _)| (name, plain))
    .collect();
    let mut spelt = |text: &str| {
        rewrite_words(&plain_signs(text), |_, word, after| {
            let (_, plain) = constants
                .iter()
                .find(|(name, _)| *name == word)
                .filter(|_| !after.trim_start().starts_with(['(', '[']))?;
            Some((plain.to_string(), after))
        })
    };
    let lines: Vec<_> = lines
        .iter()
        .map(|line| {
            let (formula, ranges) = split_ranges(&line.text);
            line.with(with_ranges(
                &with_mod_as_a_function(&spelt(formula)),
                &ranges,
            ))
        })
        .collect();
    config.rewrite(WHERE, &mut spelt);
    config.rewrite(PARAMETERS, &mut |text| {
        if text == "I" || text == "E" || text == "im" {
            text.to_owned()
        } else {
            spelt(text)
        }
    });

    let all = plain_signs(&all);
    for (names, formula) in DEFINED {
        for name in names
            .iter()
            .filter(|name| all.contains(&format!("{name}(")) && has_word(&all, name))
        {
            if !config.defines(name) {
                config.define(WHERE, &format!("{name}(u)"), formula.into());
            }
        }
    }
    lines
}

/// For any formula, a method's too.
pub fn plain_signs(text: &str) -> String {
    let mut text = text.to_owned();
    if text.contains('.') {
        text = pattern!(r"\b(?:scipy\.)?(?:stats\.)?norm\.(cdf|pdf)\b")
            .replace_all(&text, "norm$1")
            .into_owned();
        text = pattern!(
            r"\b(?:(?:scipy\.)?special|jnp|torch|Math|(?:np|numpy|scipy)\.linalg)\.([A-Za-z])"
        )
        .replace_all(&text, "$1")
        .into_owned();
        text = text.replace(" .+ ", " + ").replace(" .- ", " - ");
    }
    if text.contains("[[") {
        text = pattern!(r"(\w)\[\[([^\[\]]*)\]\]")
            .replace_all(&text, "$1[$2]")
            .into_owned();
    }
    if text.contains("][") {
        // Mathematica's `x[i][t]` has a time there.
        text = pattern!(r"(\w\[[^\[\]]*)\]\[([^t]|t[^\]])")
            .replace_all(&text, "$1, $2")
            .into_owned();
    }
    if ["sin", "cos", "tan", "exp", "ln", "log"]
        .iter()
        .any(|name| text.contains(name))
    {
        text = with_arguments_in_brackets(&text);
    }
    text
}

/// `sin x` and `\cos 2\theta`, where what follows cannot belong to the argument.
fn with_arguments_in_brackets(text: &str) -> String {
    let is_a_function = |word: &str| {
        [
            "sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "ln", "log",
        ]
        .contains(&word)
    };
    rewrite_words(text, |_, word, after| {
        if !is_a_function(word) || after.starts_with('(') {
            return None;
        }
        let found = pattern!(r"^(\^\d|\^\{\d\}|²)?(?:\s+|\b|\B)((?:\d+ ?)?\\?[A-Za-zα-ω]+\d*(?:_\w+|_\{[^}]*\}|\[[^\]]*\])?)").captures(after)?;
        let rest = &after[found.get(0)?.end()..];
        let next = rest.trim_start().trim_start_matches('\\');
        let next_word = next.split(|c: char| !c.is_ascii_alphabetic()).next()?;
        let ends = next.is_empty()
            || next.starts_with(['+', '-', '−', '=', ')', ']', '}', ','])
            || is_a_function(next_word)
            || ["for", "mod", "pmod"].contains(&next_word);
        let power = found.get(1).map_or("", |power| power.as_str());
        (ends && !is_a_function(found[2].trim_start_matches('\\')))
            .then(|| (format!("{word}{power}({})", &found[2]), rest))
    })
}

/// A `mod` after a right side applies to all of it. Python's `%` is read only after brackets.
fn with_mod_as_a_function(text: &str) -> String {
    let Some((left, right)) =
        (text.contains("mod") || text.contains('%')).then(|| sides(text).unwrap_or(("", text)))
    else {
        return text.to_owned();
    };
    let trailing = pattern!(
        r"^(?s)(.*?[^\s*/+^(,-])(?:\s+mod\s+(.+)|\s*\(mod\s+(.+)\)|\s*\\[pb]?mod\s*(.+))$"
    )
    .captures(right)
    .and_then(|found| {
        let (value, modulus) = (
            found.get(1)?,
            (2..=4).find_map(|k| found.get(k))?.as_str().trim(),
        );
        // `x mod (a, b)` is a product with a call.
        let is_one_value =
            outermost(inside(modulus).unwrap_or(modulus)).all(|(_, c)| !",+".contains(c));
        let is_outermost =
            value.as_str().matches('(').count() == value.as_str().matches(')').count();
        (is_one_value && is_outermost).then(|| (value.as_str(), modulus))
    });
    let remainder = || {
        let (value, rest) = bracketed(right)?;
        let modulus = rest.trim_start().strip_prefix('%')?.trim();
        (inside(modulus).is_some()
            || !modulus.is_empty() && modulus.chars().all(|c| c.is_alphanumeric() || c == '.'))
        .then_some((value, modulus))
    };
    match trailing.or_else(remainder) {
        Some((value, modulus)) => format!(
            "{left}{}mod({value}, {})",
            if left.is_empty() { "" } else { " = " },
            inside(modulus).unwrap_or(modulus)
        ),
        None => text.to_owned(),
    }
}
