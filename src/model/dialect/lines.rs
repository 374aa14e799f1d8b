//! Parts a text that holds several equations, and takes the definitions out from among them.

use super::config::{Config, Line, sides};
use super::ranges::{plain_ends, plain_sums, split_ranges, with_ranges};
use super::symbols::without_layout;
use crate::model::keys::problem::{PARAMETERS, VARIABLES, WHERE};
use crate::model::keys::root::PROBLEM;
use crate::model::notation::Left;
use crate::model::scan::{inside, pattern, split};
use crate::model::value::Value;

pub fn part(config: &mut Config, lines: Vec<Line>) -> Vec<Line> {
    list_variables(config);
    config.rewrite(WHERE, &mut plain_line);
    let parts = |line: &Line| {
        equations_in(&without_layout(&line.text))
            .into_iter()
            .map(|text| line.with(text))
            .collect::<Vec<_>>()
    };
    lines.iter().flat_map(parts).collect()
}

/// `variables: x, y` is a list, and `u[1:N]` or `u(1..N)` is `u[1..N]`.
fn list_variables(config: &mut Config) {
    if let Some(listed) = config.of_problem(VARIABLES)
        && let Some(text) = listed.text()
        && split(text, ", ").len() > 1
    {
        let names: Value = split(text, ", ")
            .into_iter()
            .map(|name| Value::from(name).at(&listed.span))
            .collect();
        config
            .root
            .set(&[PROBLEM, VARIABLES], names.at(&listed.span.clone()));
    }
    config.rewrite(VARIABLES, &mut |text| {
        let plain = text.find(['[', '(']).and_then(|open| {
            Some(format!(
                "{}[{}]",
                &text[..open],
                plain_ends(inside(&text[open..])?)?
            ))
        });
        plain.unwrap_or(text.to_owned())
    });
}

fn plain_line(text: &str) -> String {
    let summed = plain_sums(text);
    let (formula, ranges) = split_ranges(&summed);
    with_ranges(formula, &ranges)
}

fn equations_in(text: &str) -> Vec<String> {
    let is_an_equation = |part: &&str| sides(split_ranges(&plain_sums(part)).0).is_some();
    let all = |parts: Vec<&str>| parts.into_iter().flat_map(equations_in).collect();
    let joined = text.replace("&&", ";");

    // One formula may also run over several lines.
    let by_lines = split(&joined, ";\n");
    if by_lines.len() > 1 && by_lines.iter().all(is_an_equation) {
        return all(by_lines);
    }
    if split(&joined, ";").len() > 1 {
        return all(split(&joined, ";"));
    }
    if let Some(list) = inside(text).filter(|list| split(list, ",;").len() > 1) {
        return all(split(list, ",;"));
    }

    let summed = plain_sums(text);
    let (formula, ranges) = split_ranges(&summed);
    let has_a_decimal_comma = formula.contains(',') && pattern!(r"\d,\d").is_match(formula);
    let with_commas = formula.replace(" and ", ", ");
    let listed = split(&with_commas, ",");
    let is_a_list = listed.iter().all(is_an_equation)
        || !has_a_decimal_comma
            && !formula.contains('=')
            && split(formula, ",").len() == listed.len();
    let formulas = if listed.len() > 1 && is_a_list {
        listed
    } else {
        vec![formula]
    };
    formulas
        .into_iter()
        .map(|formula| with_ranges(formula, &ranges))
        .collect()
}

/// Among rates or next values, a line such as `a = 1.4` is a parameter or a part, and `x(0) = 1` is not used.
pub fn name_constants(config: &mut Config, mut lines: Vec<Line>) -> Vec<Line> {
    let left = |line: &Line| {
        line.sides()
            .map_or(Left::Absent, |(left, _)| Left::of(left))
    };
    let has_a_start = |line: &Line| {
        line.sides().is_some_and(|(left, _)| {
            left.ends_with("(0)") || left.ends_with("[0]") && !left.contains("/d")
        })
    };
    let is_dynamic = |line: &Line| matches!(left(line), Left::Rate(..) | Left::Next(_));
    let are_named = lines.iter().all(|line| {
        is_dynamic(line)
            || has_a_start(line)
            || matches!(left(line), Left::Name(_) | Left::Function(..))
    });
    if !are_named
        || !lines.iter().any(is_dynamic)
        || config
            .kind()
            .is_some_and(|kind| !["flow", "map"].contains(&kind.as_str()))
    {
        return lines;
    }

    lines.retain(|line| {
        let Some((name, formula)) = line.sides().filter(|_| !is_dynamic(line)) else {
            return true;
        };
        let is_listed = config.of_problem(VARIABLES).is_some();
        match left(line) {
            _ if has_a_start(line) => config.remarks.push(format!(
                "`{}` is not used: every pixel is a start",
                line.text
            )),
            // With listed variables, `y = …` and `dydt = …` are equations too.
            _ if is_listed
                && (config.defines(name)
                    || name.starts_with('d')
                    || name.ends_with("dot")
                    || name.contains('(')) =>
            {
                return true;
            }
            Left::Name(name) if formula.parse::<f64>().is_ok() => {
                config.define(PARAMETERS, &name, Value::from(formula).at(&line.span))
            }
            _ => config.define(WHERE, name, Value::from(formula).at(&line.span)),
        }
        false
    });
    lines
}
