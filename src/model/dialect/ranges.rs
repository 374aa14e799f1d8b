//! The ways in which people write the range of an index. The plain one is `i in 1..N`.

use crate::model::scan::{
    bracketed, inside, outermost, pattern, rewrite_words, split, split_at_word, terms,
};

/// `1:N`, `1, 2, …, N` or `range(1, N + 1)` as `1..N`.
pub fn plain_ends(text: &str) -> Option<String> {
    let text = pattern!(r"\\[lc]?dots|…|\.\.\.")
        .replace_all(text.trim().trim_end_matches('.'), "..")
        .replace("\\{", "{")
        .replace("\\}", "}");
    let text = inside(&text).unwrap_or(&text);
    if let Some(arguments) = text.strip_prefix("range").and_then(inside) {
        return match split(arguments, ",")[..] {
            [end] => Some(format!("0..{end} - 1")),
            [first, end] => Some(format!("{first}..{end} - 1")),
            _ => None,
        };
    }
    let follows = |first: &str, second: &str| matches!((first.parse::<i32>(), second.parse::<i32>()), (Ok(a), Ok(b)) if b - 1 == a);
    let (first, last) = match split(text, ",")[..] {
        [first, "..", last] => (first, last),
        [first, second, "..", last] if follows(first, second) => (first, last),
        [_] if text.contains("..") => text.split_once("..")?,
        [_] => match split(text, ":")[..] {
            [first, last] => (first, last),
            _ => split_at_word(text, "to")?,
        },
        _ => return None,
    };
    Some(format!("{}..{}", first.trim(), last.trim()))
}

/// `i = 1:N`, `1 ≤ i ≤ N` or `{i, 1, N}` as `i in 1..N`. A condition after `if` is kept.
fn plain_range(text: &str) -> Option<String> {
    if let Some((range, condition)) = split_at_word(text, "if") {
        return Some(format!(
            "{} if {}",
            plain_range(range)?,
            condition.replace("~=", "!=")
        ));
    }
    let text = inside(text).unwrap_or(text).trim();
    if let Some(found) = pattern!(r"^([a-z])\s*(?:=|in\b|∈|\\in\b|from\b)(.*)$").captures(text) {
        return Some(format!("{} in {}", &found[1], plain_ends(&found[2])?));
    }
    if let Some(found) =
        pattern!(r"^(.+?)(?:<=|≤|\\leq?)\s*([a-z])\s*(?:<=|≤|\\leq?)(.+)$").captures(text)
    {
        return Some(format!(
            "{} in {}..{}",
            &found[2],
            found[1].trim(),
            found[3].trim()
        ));
    }
    let found = pattern!(r"^([a-z])\s*,([^,]+),([^,]+)$")
        .captures(text)
        .filter(|found| !found[0].contains('='))?;
    Some(format!(
        "{} in {}..{}",
        &found[1],
        found[2].trim(),
        found[3].trim()
    ))
}

/// A formula, and the ranges that follow it after `for` or a comma.
pub fn split_ranges(text: &str) -> (&str, Vec<String>) {
    if ![",", "for", "∀", "..", ":"]
        .iter()
        .any(|mark| text.contains(mark))
    {
        return (text, Vec::new());
    }
    let introduction = pattern!(r"^(?:,\s*)?(?:\\?for\s?(?:all|each)?\b|∀)|^,");
    for (place, _) in outermost(text).filter(|&(place, c)| {
        ",∀\\".contains(c) || c == 'f' && text[..place].ends_with([' ', ')', ']'])
    }) {
        let Some(found) = introduction.find(&text[place..]) else {
            continue;
        };
        let (first, mut ranges) = split_ranges(&text[place + found.end()..]);
        if let Some(range) = plain_range(first.trim()) {
            ranges.insert(0, range);
            return (text[..place].trim(), ranges);
        }
    }
    (text, Vec::new())
}

pub fn with_ranges(formula: &str, ranges: &[String]) -> String {
    ranges.iter().fold(formula.to_owned(), |text, range| {
        format!("{text} for {range}")
    })
}

/// Each sum or product over a range as `sum(term, j in 1..N)`.
pub fn plain_sums(text: &str) -> String {
    if !["um", "rod", "∑", "∏", "Σ_"]
        .iter()
        .any(|mark| text.contains(mark))
    {
        return text.to_owned();
    }
    let text = pattern!(r"\\sum|∑|Σ_").replace_all(text, |found: &regex_lite::Captures| {
        if found[0].ends_with('_') {
            " sum_"
        } else {
            " sum"
        }
    });
    let text = pattern!(r"\\prod|∏")
        .replace_all(&text, " prod")
        .replace("\\limits", "")
        .replace("np.sum", "sum")
        .replace("np.prod", "prod");
    rewrite_words(&text, |_, word, after| {
        let name = match word.to_lowercase().trim_end_matches('_') {
            "sum" => "sum",
            "prod" | "product" => "product",
            _ => return None,
        };
        let (term, ranges, rest) = if word.ends_with('_') {
            with_limits(after)?
        } else {
            let (inner, rest) = bracketed(after)?;
            let (term, ranges) = split_ranges(
                inside(inner)
                    .filter(|list| list.contains(" for "))
                    .unwrap_or(inner),
            );
            (term, ranges, rest)
        };
        let summed = ranges.iter().rfold(plain_sums(term), |term, range| {
            format!("{name}({term}, {range})")
        });
        (!ranges.is_empty()).then_some((summed, rest))
    })
}

/// After `\sum_`: the term, which reaches to the next sign, its range, and the rest.
fn with_limits(text: &str) -> Option<(&str, Vec<String>, &str)> {
    let (lower, rest) = bracketed(text)?;
    let (index, first) = lower.split_once('=')?;
    let upper = rest.strip_prefix('^')?;
    let (last, rest) = bracketed(upper).or_else(|| upper.split_at_checked(1))?;
    // It also ends with the brackets or the side that it stands in.
    let mut depth = 0;
    let ends = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth < 0 || depth == 0 && "=,".contains(c)
    };
    let rest = rest.trim_start();
    let within = &rest[..rest.find(ends).unwrap_or(rest.len())];
    let term = terms(split_at_word(within, "for").map_or(within, |(term, _)| term))[0];
    Some((
        term,
        vec![format!(
            "{} in {}..{}",
            index.trim(),
            first.trim(),
            last.trim()
        )],
        &rest[term.len()..],
    ))
}
