//! Words as people spell them, and help for a misspelt one.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A key or a name without what people vary: case, accents, the sort of dash, and British spelling.
pub fn folded(name: &str) -> String {
    // Nearly every name is folded already, and each is asked for many times.
    let is_plain = |c: u8| c.is_ascii_lowercase() || c.is_ascii_digit() || c == b'-';
    if name.bytes().all(is_plain) && !name.contains("colour") && !name.contains("centre") {
        return name.to_owned();
    }
    let plain = name
        .trim()
        .nfkd()
        .filter(|&c| !is_combining_mark(c))
        .flat_map(char::to_lowercase);
    let joined: String = plain
        .map(|c| {
            if "_ ‐‑‒–—−".contains(c) {
                '-'
            } else {
                c
            }
        })
        .collect();
    joined
        .replace("colour", "color")
        .replace("centre", "center")
}

/// The choice that is spelt like `word`, or else differs only as [`folded`] allows.
pub fn find<'a, T>(
    word: &str,
    choices: impl IntoIterator<Item = (&'a str, T)> + Clone,
) -> Option<T> {
    let exact = choices.clone().into_iter().find(|(name, _)| *name == word);
    let similar = || {
        let word = folded(word);
        choices.into_iter().find(|(name, _)| folded(name) == word)
    };
    exact.or_else(similar).map(|(_, value)| value)
}

/// Names the choice nearest to `word`, or lists them if none is near.
pub fn did_you_mean<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<_> = choices.into_iter().collect();
    let word: String = word.to_lowercase().chars().take(64).collect();
    let length = word.chars().count();
    let distance = |choice: &str| {
        let choice = choice.to_lowercase();
        let edits = strsim::damerau_levenshtein(&word, &choice);
        // `tol` may stand for `tolerance` and `maximum` for `max`, but `newton-cg` is not `newton`.
        let extends =
            word.starts_with(&choice) && word[choice.len()..].chars().all(char::is_alphabetic);
        let abbreviates = length.min(choice.len()) >= 3 && (choice.starts_with(&word) || extends);
        // Nor is `l-bfgs` a slip for `bfgs`.
        if word.contains(&choice) && !abbreviates && !word.chars().all(|c| choice.contains(c)) {
            usize::MAX
        } else if abbreviates {
            edits.min(1)
        } else {
            edits
        }
    };
    match choices.iter().min_by_key(|choice| distance(choice)) {
        Some(choice) if distance(choice) <= (length + 1) / 3 => format!("did you mean `{choice}`?"),
        _ => list_of_choices(choices),
    }
}

pub fn list_of_choices(choices: Vec<&str>) -> String {
    const LISTED: usize = 40;
    if choices.is_empty() {
        return "nothing is expected here".to_owned();
    }
    let listed: Vec<_> = choices
        .iter()
        .take(LISTED)
        .map(|choice| format!("`{choice}`"))
        .collect();
    format!(
        "the choices are {}{}",
        listed.join(", "),
        if choices.len() > LISTED { ", …" } else { "" }
    )
}
