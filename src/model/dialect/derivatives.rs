//! An ODE of any order, as it is written, becomes rates of first order: `x'' = -x` is `dx/dt = x_dot` and
//! `dx_dot/dt = -x`.

use std::collections::BTreeMap;
use std::ops::Range;

use regex_lite::Captures;
use unicode_normalization::UnicodeNormalization;

use super::config::{Config, Line, sides};
use super::ranges::{split_ranges, with_ranges};
use crate::formula::primes;
use crate::model::field::Result;
use crate::model::keys::problem::{
    EQUATIONS, EVENTS, EXITS, KIND, OBSERVABLES, PERIOD, SECTION, VARIABLES, WHERE, WRAP,
};
use crate::model::keys::root::{GRID, PROBLEM};
use crate::model::notation::Left;
use crate::model::scan::{
    bracketed, coefficient, has_word, pattern, replace_word, rewrite_words, signed, terms, words,
};
use crate::model::value::Value;

/// A name with its primes, as `x[i]''`.
struct Derivative<'a> {
    name: &'a str,
    index: &'a str,
    order: usize,
    place: Range<usize>,
}

fn derivatives(text: &str) -> impl Iterator<Item = Derivative<'_>> {
    words(text).filter_map(|word| {
        let after = &text[word.end..];
        let index = &after[..bracketed(after)
            .filter(|_| after.starts_with('['))
            .map_or(0, |(inner, _)| inner.len() + 2)];
        let order = after[index.len()..]
            .chars()
            .take_while(|&c| c == '\'')
            .count();
        let place = word.start..word.end + index.len() + order;
        (order > 0).then(|| Derivative {
            name: &text[word],
            index,
            order,
            place,
        })
    })
}

/// The names of the variables that stand for rates.
struct Rates {
    orders: BTreeMap<String, usize>,
    chosen: BTreeMap<String, String>,
}

impl Rates {
    fn name(&self, variable: &str, order: usize) -> String {
        match (order, self.chosen.get(variable)) {
            (0, _) => variable.to_owned(),
            (1, Some(name)) => name.clone(),
            _ => format!("{variable}_{}ot", "d".repeat(order)),
        }
    }

    /// The text with those names. A highest derivative is the rate of the last of them.
    fn named(&self, text: &str) -> String {
        let mut named = text.to_owned();
        for Derivative {
            name,
            index,
            order,
            place,
        } in derivatives(text).collect::<Vec<_>>().into_iter().rev()
        {
            if let Some(&highest) = self.orders.get(name).filter(|&&highest| order <= highest) {
                let prime = if order == highest { "'" } else { "" };
                let start = place.start - usize::from(text[..place.start].ends_with('\\'));
                named.replace_range(
                    start..place.end,
                    &format!(
                        "{}{}{index}{prime}",
                        if start < place.start { " " } else { "" },
                        self.name(name, order.min(highest - 1))
                    ),
                );
            }
        }
        named
    }
}

pub fn to_first_order(config: &mut Config, lines: Vec<Line>) -> Result<Vec<Line>> {
    if config.kind().is_some_and(|kind| kind != "flow") {
        return Ok(lines);
    }
    let lines = with_assigned_rates(config, lines);
    let mut times = Vec::new();
    let mut primed: Vec<_> = lines
        .iter()
        .map(|line| {
            line.with(with_primes(
                &line.text,
                &|name| config.defines(name),
                &mut times,
            ))
        })
        .collect();
    let mut orders = BTreeMap::new();
    for one in primed.iter().flat_map(|line| derivatives(&line.text)) {
        let highest = orders.entry(one.name.to_owned()).or_insert(0);
        *highest = one.order.max(*highest);
    }
    let is_of_first_order = orders.values().all(|&order| order == 1);
    let has_time = !config.defines("t")
        && !orders.contains_key("t")
        && primed.iter().any(|line| has_word(&line.text, "t"));
    let is_a_flow = !times.is_empty()
        || !is_of_first_order
        || config.kind().is_some()
        || config.of_problem(SECTION).is_some()
        || has_time && config.of_problem(PERIOD).is_none();
    if orders.is_empty() {
        return Ok(lines);
    } else if !is_a_flow {
        // Nobody takes the remainder of a rate.
        if primed.iter().any(|line| {
            line.sides()
                .is_some_and(|(_, right)| right.starts_with("mod("))
        }) {
            config.set_default(&[PROBLEM, KIND], "map");
        }
        return Ok(if lines.iter().any(|line| line.text.contains("'[")) {
            primed
        } else {
            lines
        });
    }

    let is_plain = |line: &Line| {
        line.sides().is_some_and(|(left, _)| match Left::of(left) {
            Left::Rate(_, time) => time == "t",
            Left::Primed(..) => config.kind().is_some() || config.of_problem(SECTION).is_some(),
            Left::Name(_) | Left::Function(..) => true,
            _ => false,
        })
    };
    if is_of_first_order && lines.iter().all(is_plain) {
        return Ok(lines);
    }
    if let Some(time) = times.iter().find(|time| *time != "t") {
        if has_time || times.iter().any(|other| other != time) {
            return Ok(lines);
        }
        config
            .remarks
            .push(format!("`{time}` is the time, which the results call `t`"));
        config.rewrite(WHERE, &mut |text| replace_word(text, time, "t"));
        primed = primed
            .iter()
            .map(|line| line.with(replace_word(&line.text, time, "t")))
            .collect();
    }

    let primed: Vec<_> = primed
        .iter()
        .map(|line| line.with(without_time(&line.text, &orders)))
        .collect();
    let rates = Rates {
        chosen: chosen_names(config, &primed, &orders),
        orders,
    };
    let mut reduced = Vec::new();
    for line in &primed {
        reduced.extend(reduce(config, line, &rates)?);
    }
    rename_elsewhere(config, &rates);
    Ok(reduced)
}

/// Each way to write a derivative becomes primes. `times` gets what it is taken by, where that is said.
fn with_primes(text: &str, is_defined: &dyn Fn(&str) -> bool, times: &mut Vec<String>) -> String {
    let mut text: String = text
        .nfd()
        .map(|c| primes(c).map_or(c.to_string(), |count| "'".repeat(count)))
        .collect();
    if text.contains(['\u{307}', '\u{308}']) || text.contains("dot") {
        let before = text.clone();
        let dots = |found: &Captures| {
            format!(
                "{}{}{}",
                &found[1],
                &found[3],
                if &found[2] == "\u{307}" { "'" } else { "''" }
            )
        };
        text = pattern!(r"(\S)([\x{307}\x{308}])(_\w+|\d*)")
            .replace_all(&text, dots)
            .into_owned();
        let latex = |found: &Captures| {
            format!(
                " {}{}{}",
                found
                    .get(2)
                    .or(found.get(3))
                    .map_or("", |name| name.as_str()),
                &found[4],
                "'".repeat(found[1].len())
            )
        };
        text = pattern!(r"\\(d+)ot\s*(?:\{\s*\\?([^{}]+?)\s*\}|\\?([A-Za-z]+))(_\w+|\[[^\]]*\]|)")
            .replace_all(&text, latex)
            .into_owned();
        times.extend((text != before).then(|| "t".to_owned()));
    }
    if text.contains('d') && (text.contains('/') || text.contains("frac")) {
        let flat = pattern!(
            r"\\[dt]?frac\{\s*(d(?:[^{}]|\{[^{}]*\})*)\}\{\s*(d\s*[a-z](?:\^\{?\d\}?)?)\s*\}"
        )
        .replace_all(&text, " $1/$2 ")
        .into_owned();
        let quotient = pattern!(
            r"(^|[^\w\\])d(?:\^\{?(\d)\}?|([²³⁴])|(\d)|)\s*\\?([A-Za-zα-ωΑ-Ω][\w]*(?:\[[^\]]*\])?)(?:\([a-z]\))?\s*/\s*d\s*([a-z])(?:\^\{?\d\}?|[²³⁴]|\d?\b)"
        );
        let count = times.len();
        let primed = quotient.replace_all(&flat, |found: &Captures| {
            // With a parameter `dx`, this is a quotient.
            if is_defined(&format!("d{}", &found[6])) {
                return found[0].to_owned();
            }
            let order = (2..=4).find_map(|k| {
                found
                    .get(k)?
                    .as_str()
                    .nfkc()
                    .collect::<String>()
                    .parse()
                    .ok()
            });
            times.push(found[6].to_owned());
            format!(
                "{}{}{}",
                &found[1],
                &found[5],
                "'".repeat(order.unwrap_or(1))
            )
        });
        if times.len() > count {
            text = primed.into_owned();
        }
    }
    if text.contains('\'') {
        if text.contains("'(t)") || text.contains("'[t]") {
            times.push("t".to_owned());
        }
        text = pattern!(r"('+)(\[[^\]t][^\]]*\]|_\w+)")
            .replace_all(&text, "$2$1")
            .into_owned();
    }
    text.trim().nfc().collect()
}

/// `x(t)` and Mathematica's `x''[t]` lose their argument.
fn without_time(text: &str, variables: &BTreeMap<String, usize>) -> String {
    rewrite_words(text, |_, word, after| {
        let rest = after.trim_start_matches('\'');
        let beyond = rest
            .strip_prefix("(t)")
            .or(rest.strip_prefix("[t]"))
            .filter(|_| variables.contains_key(word))?;
        Some((
            format!("{word}{} ", &after[..after.len() - rest.len()]),
            beyond,
        ))
    })
}

/// A program calls the rates `du[1]`, `dxdt` or `xdot`.
fn with_assigned_rates(config: &Config, lines: Vec<Line>) -> Vec<Line> {
    let is_keyed = config
        .of_problem(EQUATIONS)
        .is_some_and(|equations| !equations.entries().is_empty());
    let rate = |line: &Line| {
        let (left, right) = sides(split_ranges(&line.text).0)?;
        if !(left.starts_with('d') || left.contains("dot")) || left.contains('/') {
            return None;
        }
        let found = pattern!(r"^(?:d(\w+?)(?:_?dt)?|(\w+?)_?dot)(\[[^\]]*\]|)$").captures(left)?;
        let name = found.get(1).or(found.get(2))?.as_str();
        let is_used = lines.iter().any(|other| {
            other
                .sides()
                .is_some_and(|(_, right)| has_word(right, name))
        });
        (!config.defines(&left[..found.get(3)?.start()]))
            .then(|| {
                (
                    is_used,
                    line.with(
                        line.text
                            .replacen(left, &format!("d{name}{}/dt", &found[3]), 1),
                    ),
                )
            })
            .filter(|_| !right.is_empty())
    };
    let rates: Vec<_> = lines.iter().map(rate).collect();
    let is_a_constant = |line: &Line| {
        line.sides()
            .is_some_and(|(left, _)| matches!(Left::of(left), Left::Name(_)))
    };
    let is_a_flow = rates.iter().flatten().any(|(is_used, _)| *is_used)
        && rates
            .iter()
            .zip(&lines)
            .all(|(rate, line)| rate.is_some() || is_a_constant(line));
    if is_keyed || !is_a_flow {
        return lines;
    }
    rates
        .into_iter()
        .zip(&lines)
        .map(|(rate, line)| rate.map_or(line.clone(), |(_, line)| line))
        .collect()
}

/// With `variables: [x, v]`, a `v` that no equation uses is the rate of `x`.
fn chosen_names(
    config: &Config,
    lines: &[Line],
    orders: &BTreeMap<String, usize>,
) -> BTreeMap<String, String> {
    let listed = config.names_under(VARIABLES);
    let unused: Vec<_> = listed
        .iter()
        .filter(|name| !lines.iter().any(|line| has_word(&line.text, name)))
        .collect();
    let of_second_order: Vec<_> = listed
        .iter()
        .filter(|name| orders.get(*name) == Some(&2))
        .collect();
    if unused.len() != of_second_order.len() {
        return BTreeMap::new();
    }
    of_second_order
        .into_iter()
        .cloned()
        .zip(unused.into_iter().cloned())
        .collect()
}

/// The rates of one variable, from the equation that has its highest derivative.
fn reduce(config: &Config, line: &Line, rates: &Rates) -> Result<Vec<Line>> {
    let (equation, ranges) = split_ranges(&line.text);
    let (left, right) = sides(equation).unwrap_or((equation, "0"));
    let is_highest = |one: &Derivative| rates.orders[one.name] == one.order;
    let is_explicit = derivatives(left)
        .next()
        .is_some_and(|one| one.place == (0..left.len()) && is_highest(&one));
    let Some(own) = derivatives(equation)
        .find(is_highest)
        .filter(|_| !left.ends_with("(0)"))
    else {
        return Ok(vec![line.clone()]);
    };
    let typed = &equation[own.place.clone()];
    let value = if is_explicit && !right.contains(typed) {
        Some(right.to_owned())
    } else {
        solved(left, right, typed, &is_highest)
    };
    let value = value.ok_or_else(|| {
        config
            .error(
                &line.span,
                format!("this equation cannot be solved for `{typed}` as it stands"),
            )
            .help(format!(
                "give each highest derivative an equation of its own, as in `{typed} = …`"
            ))
    })?;
    let rate = |order: usize| {
        let next = if order + 1 == own.order {
            rates.named(&value)
        } else {
            rates.name(own.name, order + 1) + own.index
        };
        line.with(with_ranges(
            &format!(
                "d{}{}/dt = {}",
                rates.name(own.name, order),
                own.index,
                next.trim()
            ),
            &ranges,
        ))
    };
    Ok((0..own.order).map(rate).collect())
}

/// The value of `unknown`, if the equation is linear in it and has no other highest derivative.
fn solved(
    left: &str,
    right: &str,
    unknown: &str,
    is_highest: &dyn Fn(&Derivative) -> bool,
) -> Option<String> {
    let (mut factors, mut rest) = (String::new(), String::new());
    let add = |sum: &mut String, is_negative: bool, term: &str| {
        *sum += match (is_negative, sum.is_empty()) {
            (true, true) => "-",
            (true, false) => " - ",
            (false, true) => "",
            (false, false) => " + ",
        };
        *sum += term;
    };
    for (side, is_moved) in [(right, false), (left, true)] {
        for (is_negative, term) in terms(side)
            .into_iter()
            .map(signed)
            .filter(|&(_, term)| term != "0")
        {
            match &derivatives(term).filter(is_highest).collect::<Vec<_>>()[..] {
                [] => add(&mut rest, is_negative != is_moved, term),
                [one] if &term[one.place.clone()] == unknown => add(
                    &mut factors,
                    is_negative == is_moved,
                    &coefficient(term, one.place.clone())?,
                ),
                _ => return None,
            }
        }
    }
    let rest = if rest.is_empty() { "0" } else { &rest };
    Some(if factors == "1" {
        rest.to_owned()
    } else {
        format!("({rest})/({factors})")
    })
}

/// Other keys may speak of `x'` too, and `variables` may leave it out.
fn rename_elsewhere(config: &mut Config, rates: &Rates) {
    let mut renamed = |text: &str| rates.named(text);
    for key in [WHERE, EVENTS, EXITS, OBSERVABLES, WRAP, VARIABLES, SECTION] {
        config.rewrite(key, &mut renamed);
    }
    if config.has(&[GRID]) {
        config.root.get_mut(&[GRID]).rewrite(&mut renamed);
    }
    let Some(listed) = config.of_problem(VARIABLES).cloned() else {
        return;
    };
    let with_rates = |item: &Value| {
        let text = item.text().unwrap_or_default();
        let (name, index) = text.split_at(text.find('[').unwrap_or(text.len()));
        let missing = (1..rates.orders.get(name).copied().unwrap_or(1))
            .map(|order| rates.name(name, order))
            .filter(|name| !config.is_under(VARIABLES, name));
        [item.clone()]
            .into_iter()
            .chain(missing.map(|name| Value::from(name + index).at(&item.span)))
            .collect::<Vec<_>>()
    };
    let all: Value = listed.items().iter().flat_map(with_rates).collect();
    config.root.set(&[PROBLEM, VARIABLES], all.at(&listed.span));
}
