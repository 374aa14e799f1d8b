//! Parameters that are given a list or a range of values. Each frame is the config with one of
//! each.

use super::field::{Field, Result};
use super::key::key_names;
use super::keys;
use super::value::{Content, Source, Value};
use crate::suggest::folded;

const MAX_FRAMES: usize = 1000;

#[derive(Clone, Debug)]
pub struct Sweep {
    /// The first swept parameter, and its values.
    pub name: String,
    pub values: Vec<String>,
}

/// Replaces each list or range by its value in this frame. Several advance together.
pub fn select_frame(source: &Source, document: &mut Value, frame: usize) -> Result<Option<Sweep>> {
    let mut sweep: Option<Sweep> = None;
    for (name, node) in sweepable(document)
        .into_iter()
        .filter(|(_, node)| matches!(node.content, Content::List(_) | Content::Map(_)))
    {
        let field = Field::named(source, node, name);
        let values = values(&field)?;
        let first = sweep.get_or_insert_with(|| Sweep {
            name: name.to_owned(),
            values: values.iter().map(|(text, _)| text.clone()).collect(),
        });
        if first.values.len() != values.len() {
            let message = format!(
                "`{name}` has {} values, and `{}` has {}",
                values.len(),
                first.name,
                first.values.len()
            );
            return Err(field
                .error(message)
                .help("the parameters of a series advance together"));
        }
        let (text, span) = values[frame].clone();
        *node = Value {
            content: Content::Scalar(text),
            span,
        };
    }
    Ok(sweep)
}

/// The problem's parameters and period, and the methods' parameters and options.
fn sweepable(document: &mut Value) -> Vec<(&str, &mut Value)> {
    let mut found = Vec::new();
    for (section, node) in document
        .entries_mut()
        .map(|(key, node)| (folded(key), node))
    {
        let is_methods = section == keys::root::METHODS.name;
        let owners = match &node.content {
            Content::List(_) if is_methods => node.items_mut(),
            _ if is_methods || section == keys::root::PROBLEM.name => std::slice::from_mut(node),
            _ => continue,
        };
        for (key, node) in owners.iter_mut().flat_map(Value::entries_mut) {
            let name = folded(key);
            let is_an_option =
                is_methods && !key_names(keys::method::KEYS).contains(&name.as_str());
            if name == keys::problem::PARAMETERS.name {
                found.extend(node.entries_mut());
            } else if is_an_option || name == keys::problem::PERIOD.name {
                found.push((key, node));
            }
        }
    }
    found
}

/// Each value's text and place.
fn values(field: &Field) -> Result<Vec<(String, std::ops::Range<usize>)>> {
    if field.is_list() {
        return field
            .some_items(MAX_FRAMES)?
            .iter()
            .map(|item| Ok((item.text()?.to_owned(), item.span())))
            .collect();
    }
    let range = field
        .table(keys::range::KEYS)
        .map_err(|error| error.help("a range is `{from: 0, to: 1, count: 11}`"))?;
    let (from, to) = (
        range.require(keys::range::FROM)?.constant(true)?,
        range.require(keys::range::TO)?.constant(true)?,
    );
    let count = range.read(keys::range::COUNT, |field| field.integer(2..=MAX_FRAMES))?;
    let value = |index: usize| {
        let share = index as f64 / (count - 1) as f64;
        let [re, im] = [0, 1].map(|part| {
            // Fourteen digits of the larger end hide the rounding, so that 0.3 is the decimal.
            let (value, size) = (
                (1.0 - share) * from[part] + share * to[part],
                from[part].abs().max(to[part].abs()),
            );
            let digits = 13.0 + value.abs().log10().floor() - size.log10().floor();
            if digits >= 0.0 {
                format!("{value:.0$e}", digits as usize)
                    .parse()
                    .unwrap_or(value)
            } else {
                0.0
            }
        });
        let text = |x: f64| format!("{x:?}").trim_end_matches(".0").to_owned();
        let sign = if im < 0.0 { '-' } else { '+' };
        (
            if im == 0.0 {
                text(re)
            } else {
                format!("{} {sign} {}*i", text(re), text(im.abs()))
            },
            field.span(),
        )
    };
    Ok((0..count).map(value).collect())
}
