//! Help for a misspelt word.

/// Names the choice nearest to `word`, or lists them if none is near.
pub fn did_you_mean<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 24;
    let choices: Vec<_> = choices.into_iter().collect();
    let word: String = word.to_lowercase().chars().take(64).collect();
    let length = word.chars().count();
    let distance = |choice: &str| {
        let choice = choice.to_lowercase();
        let edits = strsim::damerau_levenshtein(&word, &choice);
        let abbreviates =
            length.min(choice.len()) >= 3 && (choice.starts_with(&word) || word.starts_with(&choice));
        if abbreviates { edits.min(1) } else { edits }
    };
    match choices.iter().min_by_key(|choice| distance(choice)) {
        Some(choice) if distance(choice) <= (length + 1) / 3 => format!("did you mean `{choice}`?"),
        Some(_) => {
            let listed: Vec<_> = choices.iter().take(LISTED).map(|choice| format!("`{choice}`")).collect();
            format!(
                "the choices are {}{}",
                listed.join(", "),
                if choices.len() > LISTED { ", …" } else { "" }
            )
        }
        None => "nothing is expected here".to_owned(),
    }
}
