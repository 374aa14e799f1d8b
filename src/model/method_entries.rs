//! Finds and changes the entries of `methods` in a config's tree, however they were typed.

use super::catalogue::method_catalogue;
use super::dialect::{names_a_follower, standard_method_name};
use super::keys::method::{FORMULA, LABEL, NAME, PARAMETERS};
use super::keys::root::METHODS;
use super::value::{Content, Value};
use crate::formula::spellings;
use crate::suggest::find;

/// Makes `methods` a list of tables, so that any option has a place to go.
pub fn spell_out_methods(root: &mut Value) {
    let entries = match root
        .get(&[METHODS])
        .map(|methods| (methods, &methods.content))
    {
        Some((_, Content::List(entries))) => entries.clone(),
        None | Some((_, Content::Null)) => vec!["newton".into()],
        Some((only, _)) => vec![only.clone()],
    };
    let table = |entry: Value| {
        entry
            .text()
            .map_or(entry.clone(), |name| Value::table([(NAME, name)]))
    };
    root.set(
        &[METHODS],
        entries.into_iter().map(table).collect::<Value>(),
    );
}

/// The catalogue's spelling of the name of an entry that is no formula.
fn built_in_name(entry: &Value) -> Option<&'static str> {
    let name = entry
        .get(&[NAME])
        .filter(|_| entry.get(&[FORMULA]).is_none())?
        .text()?;
    find(
        standard_method_name(name),
        method_catalogue()
            .iter()
            .map(|method| (method.name, method.name)),
    )
}

/// The methods must have been spelt out.
pub fn only_follows_orbits(root: &Value) -> bool {
    let entries = root.get(&[METHODS]).map_or(Vec::new(), Value::children);
    entries
        .iter()
        .all(|(_, entry)| built_in_name(entry).is_some_and(names_a_follower))
}

/// The index of the entry with this label, which is added if there is none. The methods must have
/// been spelt out.
pub fn method_entry(root: &mut Value, label: &str) -> usize {
    let listed = root.get(&[METHODS]).map_or(Vec::new(), Value::children);
    let mut entries: Vec<_> = listed.into_iter().map(|(_, entry)| entry.clone()).collect();
    let has_it = |entry: &Value| {
        let text = |key| entry.get(&[key]).and_then(Value::text).map(str::trim);
        text(LABEL).or_else(|| built_in_name(entry)).or(text(NAME)) == Some(label)
    };
    entries.iter().position(has_it).unwrap_or_else(|| {
        entries.push(Value::table([(NAME, label)]));
        let index = entries.len() - 1;
        root.set(&[METHODS], entries);
        index
    })
}

/// Where an entry's parameter or option stands, or would; `None` if its method has no such.
pub fn method_parameter_path(root: &Value, index: usize, name: &str) -> Option<Vec<String>> {
    let start = [METHODS.name.to_owned(), index.to_string()];
    let entry = root.get(&start)?;
    let (spellings, mut paths) = (spellings(name), Vec::new());
    paths.extend(spellings.iter().map(|name| vec![PARAMETERS.name, name]));
    paths.extend(spellings.iter().map(|name| vec![name.as_str()]));
    let is_an_option = || {
        let own = built_in_name(entry);
        method_catalogue()
            .iter()
            .any(|method| Some(method.name) == own && method.options.contains(&name))
    };
    let given = paths.into_iter().find(|path| entry.get(path).is_some());
    let path = given.or_else(|| is_an_option().then(|| vec![name]))?;
    Some(
        start
            .into_iter()
            .chain(path.into_iter().map(str::to_owned))
            .collect(),
    )
}
