//! An equation with `grad(f)` is one equation for each variable, with `diff(f, x)`.

use crate::formula::unknown_names;
use crate::model::keys::problem::{EQUATION, EQUATIONS, PARAMETERS, VARIABLES, WHERE};
use crate::model::keys::root::PROBLEM;
use crate::model::scan::{bracketed, has_word, rewrite_words};
use crate::model::value::Value;

pub fn write_out(root: &mut Value) {
    let key = if root.get(&[PROBLEM, EQUATION]).is_some() {
        EQUATION
    } else {
        EQUATIONS
    };
    let Some([equation]) = root.get(&[PROBLEM, key]).map(Value::items) else {
        return;
    };
    let Some(text) = equation.text().filter(|text| text.contains("grad(")) else {
        return;
    };
    let under = |key| root.get(&[PROBLEM, key]);
    let heads: Vec<_> = [PARAMETERS, WHERE]
        .into_iter()
        .filter_map(under)
        .flat_map(Value::entries)
        .map(|entry| entry.key.as_str())
        .collect();
    let is_defined = |name: &str| {
        heads
            .iter()
            .any(|head| head.split('(').next() == Some(name))
    };
    if is_defined("grad") {
        return;
    }

    let variables = under(VARIABLES).map_or_else(
        || {
            let parts = under(WHERE)
                .map_or(&[][..], Value::entries)
                .iter()
                .filter_map(|entry| Some((entry.key.as_str(), entry.value.text()?)));
            let unknown = |(head, text): (&str, &str)| {
                unknown_names(text, &|name| {
                    ["grad", "e"].contains(&name) || is_defined(name) || has_word(head, name)
                })
            };
            let mut names: Vec<_> = parts.chain([("", text)]).flat_map(unknown).collect();
            // As x2 comes before x10.
            names.sort_by_key(|name| {
                (
                    name.trim_end_matches(|c: char| c.is_ascii_digit())
                        .to_owned(),
                    name.len(),
                    name.clone(),
                )
            });
            names.dedup();
            names
        },
        |listed| listed.texts().into_iter().map(str::to_owned).collect(),
    );
    let partial = |variable: &String| {
        let text = rewrite_words(text, |_, word, after| {
            bracketed(after)
                .filter(|_| word == "grad")
                .map(|(inner, rest)| (format!("diff({inner}, {variable})"), rest))
        });
        Value::from(text).at(&equation.span)
    };
    let (equations, span) = (
        variables.iter().map(partial).collect::<Value>(),
        equation.span.clone(),
    );
    if !variables.is_empty() {
        root.set(&[PROBLEM, key], equations.at(&span));
        if root.get(&[PROBLEM, VARIABLES]).is_none() {
            root.set(&[PROBLEM, VARIABLES], Value::from(variables).at(&span));
        }
    }
}
