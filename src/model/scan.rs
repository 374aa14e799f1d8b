//! Finds the words, brackets and terms of a text that the parser cannot read yet.

use std::ops::Range;

use crate::formula::is_name_character;

/// A regular expression that is compiled when it is first used.
macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex_lite::Regex> = std::sync::LazyLock::new(|| {
            regex_lite::Regex::new($text).expect("the pattern is valid")
        });
        &*PATTERN
    }};
}
pub(super) use pattern;

fn change_of_depth(character: char) -> i32 {
    i32::from("([{".contains(character)) - i32::from(")]}".contains(character))
}

/// The characters outside all brackets, with their places.
pub fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |&(_, character)| {
        let before = depth;
        depth += change_of_depth(character);
        before == 0 && depth == 0
    })
}

/// What stands in the brackets that a text starts with, and what follows them.
pub fn bracketed(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let (end, _) = text.char_indices().find(|&(_, character)| {
        depth += change_of_depth(character);
        depth <= 0
    })?;
    (end > 0).then(|| (&text[1..end], &text[end + 1..]))
}

/// Where the brackets that a text ends with were opened.
pub fn opening(text: &str) -> Option<usize> {
    let mut depth = 0;
    let (start, first) = text.char_indices().rfind(|&(_, character)| {
        depth += change_of_depth(character);
        depth >= 0
    })?;
    (change_of_depth(first) > 0 && depth == 0).then_some(start)
}

/// What is inside, if the whole text is one pair of brackets.
pub fn inside(text: &str) -> Option<&str> {
    bracketed(text.trim())
        .filter(|(_, rest)| rest.is_empty())
        .map(|(inner, _)| inner)
}

/// The parts between those `separators` that stand outside all brackets, trimmed and without the empty ones.
pub fn split<'a>(text: &'a str, separators: &str) -> Vec<&'a str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (place, separator) in
        outermost(text).filter(|&(_, character)| separators.contains(character))
    {
        parts.push(text[start..place].trim());
        start = place + separator.len_utf8();
    }
    parts.push(text[start..].trim());
    parts.retain(|part| !part.is_empty());
    parts
}

/// The text before and after the first `word` that stands outside all brackets.
pub fn split_at_word<'a>(text: &'a str, word: &str) -> Option<(&'a str, &'a str)> {
    let is_outermost = |place: usize| text[..place].chars().map(change_of_depth).sum::<i32>() == 0;
    let found = words(text).find(|own| &text[own.clone()] == word && is_outermost(own.start))?;
    Some((text[..found.start].trim(), text[found.end..].trim()))
}

/// The places of the names. The `e` of `1e-3` is none.
pub fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        loop {
            let start = next + text[next..].find(is_name_character)?;
            let is_a_number = text[start..].starts_with(|c: char| c.is_ascii_digit());
            let goes_on = |c: char| {
                if is_a_number {
                    c.is_ascii_digit()
                } else {
                    is_name_character(c)
                }
            };
            next = text[start..]
                .find(|c| !goes_on(c))
                .map_or(text.len(), |length| start + length);
            if !is_a_number {
                return Some(start..next);
            }
            next += usize::from(begins_an_exponent(&text[next..]));
        }
    })
}

fn begins_an_exponent(text: &str) -> bool {
    text.strip_prefix(['e', 'E']).is_some_and(|rest| {
        rest.strip_prefix(['+', '-'])
            .unwrap_or(rest)
            .starts_with(|c: char| c.is_ascii_digit())
    })
}

pub fn has_word(text: &str, word: &str) -> bool {
    text.contains(word) && words(text).any(|own| &text[own] == word)
}

/// Lets `change` see each word with the text before and after it. It may give a replacement, and what is then left
/// of the text after.
pub fn rewrite_words<'a>(
    text: &'a str,
    mut change: impl FnMut(&str, &'a str, &'a str) -> Option<(String, &'a str)>,
) -> String {
    let (mut done, mut rest) = (String::new(), text);
    while let Some(word) = words(rest).next() {
        done += &rest[..word.start];
        let (word, after) = (&rest[word.clone()], &rest[word.end..]);
        let (replacement, after) = change(&done, word, after).unwrap_or((word.to_owned(), after));
        done += &replacement;
        rest = after;
    }
    done + rest
}

pub fn replace_word(text: &str, word: &str, replacement: &str) -> String {
    rewrite_words(text, |_, own, after| {
        (own == word).then(|| (replacement.to_owned(), after))
    })
}

/// Whether a factor after this text would multiply something, with no sign between them.
pub fn ends_with_a_value(text: &str) -> bool {
    text.trim_end()
        .ends_with(|c: char| is_name_character(c) || ")]}'²³".contains(c))
}

/// The terms of a sum, each with its sign if it has one.
pub fn terms(text: &str) -> Vec<&str> {
    let (mut terms, mut start, mut bars) = (Vec::new(), 0, 0);
    for (place, character) in outermost(text) {
        bars += usize::from(character == '|');
        let before = &text[..place];
        let is_in_a_number = before
            .strip_suffix(['e', 'E'])
            .is_some_and(|digits| digits.ends_with(|c: char| c.is_ascii_digit() || c == '.'))
            && begins_an_exponent(&text[place - 1..]);
        let follows_an_operator = before
            .trim_end()
            .ends_with(['*', '/', '^', '·', '×', '+', '-', '−'])
            || before.trim().is_empty();
        if "+-−".contains(character) && bars % 2 == 0 && !is_in_a_number && !follows_an_operator {
            terms.push(text[start..place].trim());
            start = place;
        }
    }
    terms.push(text[start..].trim());
    terms
}

/// A term's sign, as whether it is negative, and the rest.
pub fn signed(term: &str) -> (bool, &str) {
    match term.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest.trim()),
        None => (false, term.trim_start_matches('+').trim()),
    }
}

/// What multiplies the factor at `place` in a term without a sign. `None` unless the term is proportional to it.
pub fn coefficient(term: &str, place: Range<usize>) -> Option<String> {
    let (before, after) = (
        term[..place.start].trim_end_matches('\\').trim(),
        term[place.end..].trim(),
    );
    let before = ["*", "·", "\\cdot"]
        .iter()
        .find_map(|sign| before.strip_suffix(sign))
        .unwrap_or(before)
        .trim_end_matches('.')
        .trim();
    let is_a_factor = outermost(term).any(|(own, _)| own == place.start)
        && !term.contains('|')
        && (before.is_empty() || ends_with_a_value(before))
        && (after.is_empty()
            || after.starts_with(|c| is_name_character(c) || "*/·(\\".contains(c))
                && !after.starts_with("**"));
    // In `1/m x` the factor may be below the bar.
    let is_juxtaposed = ends_with_a_value(term[..place.start].trim_end_matches('\\'));
    let may_divide = is_juxtaposed
        && outermost(before)
            .filter(|(_, c)| "*/^".contains(*c))
            .last()
            .is_some_and(|(_, sign)| sign == '/');
    let before = if before.is_empty() { "1" } else { before };
    let times = if after.is_empty() || after.starts_with(['*', '/', '·']) {
        ""
    } else {
        "*"
    };
    (is_a_factor && !may_divide).then(|| format!("{before}{times}{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_is_parted_only_at_its_own_signs() {
        assert_eq!(
            terms("-a*-b + 1e-3*|x - y| - e^-(x + 1) − 2"),
            ["-a*-b", "+ 1e-3*|x - y|", "- e^-(x + 1)", "− 2"]
        );
    }

    #[test]
    fn only_a_plain_factor_has_a_coefficient() {
        let of =
            |term: &str| coefficient(term, term.find('h').map(|place| place..place + 1).unwrap());
        assert_eq!(of("2 m h/L").unwrap(), "2 m/L");
        assert_eq!(of("h (1 + x)").unwrap(), "1*(1 + x)");
        for term in [
            "1/h", "h^2", "h**2", "2^h", "2**h", "sin(h)", "1/m h", "h²", "|h|",
        ] {
            assert_eq!(of(term), None, "{term}");
        }
    }
}
