//! A config with several `problems`. Each is the config with that one problem in place of the list.

use super::document::Document;
use super::field::Field;
use super::key::{Fallback, Key, Shape};
use super::keys;
use super::label::{file_stem_of, label};
use super::value::{Content, Value};
use crate::error::ConfigError;

const MAX_PROBLEMS: usize = 50;
/// Such files lie beside the problems' folders.
const ENDINGS_OF_FILES: [&str; 9] = [
    ".html", ".csv", ".md", ".tex", ".txt", ".json", ".png", ".svg", ".pdf",
];

/// What an entry of `problems` may have besides the keys of a problem.
pub const OWN_KEYS_OF_A_PROBLEM: &[Key] = &[
    NAME,
    keys::root::GRID,
    keys::root::SOLUTIONS,
    keys::root::SEARCH,
    keys::root::PROBLEM,
];
const NAME: Key = Key {
    name: "name",
    shape: Shape::Text,
    fallback: Fallback::Required,
    help: "What tables call it, and its folder",
};

/// Each problem's name and its own tree, whose values keep their places. It is empty without
/// `problems`.
pub fn split_problems(
    Document { source, root }: &Document,
) -> Result<Vec<(String, Value)>, ConfigError> {
    use keys::root::{GRID, PROBLEM, PROBLEMS, SEARCH, SOLUTIONS};
    let Some(list) = root.get(&[PROBLEMS]) else {
        return Ok(Vec::new());
    };
    let field = Field::named(source, list, PROBLEMS.name);
    if root.get(&[PROBLEM]).is_some() {
        return Err(field.error("give `problem` or `problems`, not both"));
    } else if !field.is_list() {
        return Err(field
            .must_be("a list")
            .help("for example `- {name: cubic, equation: z^3 - 1}`"));
    }
    let mut problems: Vec<(String, Value)> = Vec::new();
    for (item, (_, entry)) in field.some_items(MAX_PROBLEMS)?.iter().zip(list.children()) {
        let name = item
            .open_table()?
            .respelt(&[NAME.name])?
            .require(NAME)
            .map_err(|error| error.help("for example `- {name: cubic, equation: z^3 - 1}`"))?;
        let text = label(&name)?;
        if problems.iter().any(|(earlier, _)| {
            file_stem_of(earlier).to_lowercase() == file_stem_of(&text).to_lowercase()
        }) {
            return Err(name.error(format!(
                "a second problem would use the folder `{}`",
                file_stem_of(&text)
            )));
        }
        if ENDINGS_OF_FILES
            .iter()
            .any(|ending| text.to_lowercase().ends_with(ending))
        {
            return Err(name.error(format!(
                "`{text}` names the problem's folder, and must not end like a file"
            )));
        }
        let (mut own, mut problem) = (root.clone(), entry.clone());
        OWN_KEYS_OF_A_PROBLEM
            .iter()
            .for_each(|key| problem.remove(&[key]));
        own.remove(&[PROBLEMS]);
        own.set(
            &[PROBLEM],
            entry
                .get(&[PROBLEM])
                .filter(|_| problem.children().is_empty())
                .unwrap_or(&problem)
                .clone(),
        );
        if let Some(solutions) = entry.get(&[SOLUTIONS]) {
            own.set(&[SOLUTIONS], solutions.clone());
        }
        // Its own keys lie over the shared ones.
        for section in [GRID, SEARCH] {
            match entry.get(&[section]) {
                Some(
                    table @ Value {
                        content: Content::Map(_),
                        ..
                    },
                ) => {
                    table
                        .children()
                        .into_iter()
                        .for_each(|(key, value)| own.set(&[section.name, &key], value.clone()));
                }
                Some(other) => own.set(&[section], other.clone()),
                None => {}
            }
        }
        problems.push((text, own));
    }
    Ok(problems)
}
