//! The reference of a config's keys, in Markdown.

use crate::model::{Fallback, Key, Shape, keys};

const HEAD: &str = "# Keys

`basins keys` prints this page. [Config](config.md) explains the keys with examples.
A *number* may be any
constant formula, and a *series* is a number, a list of numbers, or a [range](#a-range).
";

pub fn reference() -> String {
    let mut text = HEAD.to_owned();
    add_section(&mut text, "The top level", "", keys::root::KEYS);
    add_section(&mut text, "A range", "", keys::range::KEYS);
    text
}

/// A table of the keys, and then those of the sections among them.
fn add_section(text: &mut String, heading: &str, path: &str, keys: &[Key]) {
    *text += &format!("\n## {heading}\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n");
    for key in keys {
        let default = match key.fallback {
            Fallback::Required => "required".to_owned(),
            Fallback::Nothing => String::new(),
            Fallback::Is(value) => format!("`{value}`"),
            Fallback::Depends(words) => words.to_owned(),
        };
        *text += &format!(
            "| `{}` | {} | {default} | {} |\n",
            key.name,
            words(key.shape),
            key.help
        );
    }
    for key in keys {
        let path = format!("{path}{}", key.name);
        for (suffix, inner) in sections(key.shape) {
            add_section(
                text,
                &format!("`{path}`{suffix}"),
                &format!("{path}."),
                inner,
            );
        }
    }
}

fn sections(shape: Shape) -> Vec<(&'static str, &'static [Key])> {
    match shape {
        Shape::Section(keys) => vec![("", keys)],
        Shape::Method => vec![("", keys::method::KEYS), (": options", keys::option::KEYS)],
        Shape::OneOrMore(item) => sections(*item),
        Shape::Either(shapes) => shapes.iter().copied().flat_map(sections).collect(),
        _ => Vec::new(),
    }
}

fn words(shape: Shape) -> String {
    match shape {
        Shape::Number => "number".to_owned(),
        Shape::Swept => "series".to_owned(),
        Shape::Formula => "formula".to_owned(),
        Shape::Text => "text".to_owned(),
        Shape::Boolean => "`true`, `false`".to_owned(),
        Shape::Range => "`[low, high]`".to_owned(),
        Shape::Choice(names) => names()
            .iter()
            .map(|name| format!("`{name}`"))
            .collect::<Vec<_>>()
            .join(", "),
        Shape::List(item) => format!("list of {}", words(*item)),
        Shape::OneOrMore(Shape::OneOrMore(item)) => words(Shape::OneOrMore(item)),
        Shape::OneOrMore(Shape::Either(shapes)) => words(Shape::OneOrMore(&shapes[0])),
        Shape::OneOrMore(item) => format!("{}, or a list", words(*item)),
        Shape::Either(shapes) => shapes
            .iter()
            .copied()
            .map(words)
            .collect::<Vec<_>>()
            .join(", or "),
        Shape::Named(value) => format!("name: {}", words(*value)),
        Shape::Section(_) | Shape::NamedProblem => "table".to_owned(),
        Shape::Preset => "a [preset](presets.md)".to_owned(),
        Shape::Method => "name or table".to_owned(),
    }
}
