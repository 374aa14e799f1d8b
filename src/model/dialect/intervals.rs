//! The ways in which people write one or more intervals.

use super::settings::is_one_of;
use crate::model::scan::{inside, pattern, signed, split, split_at_word, terms};
use crate::model::value::Value;

pub fn pair(low: &Value, high: &Value) -> Value {
    Value::from([low.clone(), high.clone()]).at(&(low.span.start..high.span.end.max(low.span.end)))
}

/// Each as `[low, high]`, if the value has one of their forms.
pub fn intervals(value: &Value) -> Option<Vec<Value>> {
    let under = |names: &str| {
        value
            .entries()
            .iter()
            .find(|entry| is_one_of(&entry.key, names))
            .map(|entry| &entry.value)
    };
    if let Some((low, high)) =
        under("min from low lower start").zip(under("max to high upper stop end"))
    {
        return Some(
            low.items()
                .iter()
                .zip(high.items())
                .map(|(low, high)| pair(low, high))
                .collect(),
        );
    }
    if let Some(range) = under("range bounds interval").filter(|_| {
        value
            .entries()
            .iter()
            .all(|entry| is_one_of(&entry.key, "range bounds interval name periodic angle wrap"))
    }) {
        return intervals(range);
    }
    if let Some(text) = value.text() {
        return in_text(text, value);
    }

    let are_numbers = value.items().iter().all(|item| item.text().is_some());
    match value.items() {
        _ if value.may_have_keys() => None,
        [only] => intervals(only),
        [low, high] if are_numbers => match [low, high]
            .map(|corner| parts_of(corner.text().unwrap_or_default()))
        {
            [[_, low], [_, high]] if low == "0" && high == "0" => Some(vec![value.clone()]),
            [low, high] => Some(
                [0, 1]
                    .map(|part| {
                        Value::from(
                            [&low[part], &high[part]].map(|end| Value::from(end).at(&value.span)),
                        )
                        .at(&value.span)
                    })
                    .into(),
            ),
        },
        [left, right, bottom, top] if are_numbers => {
            Some(vec![pair(left, right), pair(bottom, top)])
        }
        [] => None,
        items => items
            .iter()
            .map(|item| intervals(item).filter(|own| own.len() == 1)?.pop())
            .collect(),
    }
}

/// `0..4`, `-2:0.01:2`, `linspace(0, 1, 500)`, `-10 20 -6 8`, `[-3, 3] x [-1, 1]` or `[-2, 2]^2`.
fn in_text(text: &str, value: &Value) -> Option<Vec<Value>> {
    let of = |parts: &[&str]| {
        intervals(
            &parts
                .iter()
                .map(|part| Value::from(part.trim()).at(&value.span))
                .collect::<Value>()
                .at(&value.span),
        )
    };
    let text = text.trim().trim_matches('$');
    let text = text
        .strip_suffix("^2")
        .or(text.strip_suffix('²'))
        .filter(|side| inside(side).is_some())
        .unwrap_or(text);
    if text.contains(['x', '×', '\\'])
        && let [first, second] = pattern!(r"[\])]\s*(?:x|×|\\times)\s*[\[(]")
            .split(text)
            .collect::<Vec<_>>()[..]
    {
        return of(&[
            split(first.get(1..)?, ","),
            split(second.get(..second.len().checked_sub(1)?)?, ","),
        ]
        .concat());
    }
    let arguments = ["np.linspace", "linspace", "range", "LinRange"]
        .iter()
        .find_map(|name| inside(text.strip_prefix(name)?));
    if let Some(arguments) = arguments {
        return of(split(arguments, ",;").get(..2)?);
    }
    if let Some((low, high)) = text.split_once("..").or(split_at_word(text, "to")) {
        return of(&[low, high]);
    }
    let listed = inside(text).unwrap_or(text);
    let words = split(listed, " ");
    match (&split(listed, ",")[..], &split(listed, ":")[..]) {
        (parts @ [_, _, ..], _) => of(parts),
        (_, [low, high] | [low, _, high]) => of(&[low, high]),
        _ if words.len() > 1
            && words
                .iter()
                .all(|word| word.parse::<f64>().is_ok() || word.ends_with("pi")) =>
        {
            of(&words)
        }
        _ => None,
    }
}

/// The real and the imaginary part of a number such as `-0.7 + 0.1i`.
pub fn parts_of(number: &str) -> [String; 2] {
    let mut parts = [String::new(), String::new()];
    for term in terms(number) {
        let factor = ["*im", "im", "*i", "i", "j", "*I", "I"]
            .iter()
            .find_map(|unit| term.strip_suffix(unit))
            .filter(|factor| !factor.ends_with(char::is_alphabetic));
        let one = if factor.is_some_and(|factor| signed(factor).1.is_empty()) {
            "1"
        } else {
            ""
        };
        parts[usize::from(factor.is_some())] += &format!("{}{one}", factor.unwrap_or(term));
    }
    parts.map(|part| {
        if part.is_empty() {
            "0".to_owned()
        } else {
            part
        }
    })
}
