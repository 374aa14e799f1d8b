//! Indices as papers and MATLAB write them, `x_{i+1}` and `x(2)`, become brackets.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::config::{Config, Line};
use super::ranges::split_ranges;
use crate::formula::{is_well_formed, unknown_names};
use crate::model::keys::problem::{DATA, PARAMETERS, VARIABLES, WHERE};
use crate::model::keys::root::PROBLEM;
use crate::model::notation::Left;
use crate::model::scan::{bracketed, has_word, pattern, rewrite_words, words};
use crate::model::value::{Content, Value};

/// The letters that are taken for an index when no range names them.
const USUAL_INDICES: [&str; 2] = ["i", "j"];

/// Each `i in 1..N` of a text, as its letter and its ends.
fn ranges_in(text: &str) -> Vec<(String, String)> {
    if !text.contains(" in ") {
        return Vec::new();
    }
    let found = pattern!(r"\b([a-z]) in ([^.]+\.\.(?:\([^()]*\)|[^(),])+?)(?:\)| for | if |$)")
        .captures_iter(text);
    found
        .map(|found| (found[1].to_owned(), found[2].to_owned()))
        .collect()
}

fn all_texts(config: &Config, lines: &[Line]) -> Vec<String> {
    let parts = config.of_problem(WHERE).into_iter().flat_map(|parts| {
        parts
            .texts()
            .into_iter()
            .chain(parts.entries().iter().map(|entry| entry.key.as_str()))
    });
    lines
        .iter()
        .map(|line| line.text.as_str())
        .chain(parts)
        .map(str::to_owned)
        .collect()
}

fn declared(config: &Config) -> Vec<(String, String)> {
    let listed = config
        .of_problem(VARIABLES)
        .map_or(Vec::new(), Value::texts);
    listed
        .into_iter()
        .filter_map(|text| {
            let (stem, ends) = text.strip_suffix(']')?.split_once('[')?;
            Some((stem.to_owned(), ends.to_owned()))
        })
        .collect()
}

fn is_a_list(config: &Config, name: &str) -> bool {
    config
        .root
        .get(&[PROBLEM.name, PARAMETERS.name, name])
        .is_some_and(|value| matches!(value.content, Content::List(_)))
}

pub fn bracket(config: &mut Config, lines: Vec<Line>) -> Vec<Line> {
    let lines: Vec<_> = lines
        .iter()
        .map(|line| line.with(with_indices_inside(&line.text)))
        .collect();
    let texts = all_texts(config, &lines);
    let mut letters: BTreeSet<_> = texts
        .iter()
        .flat_map(|text| ranges_in(text))
        .map(|(letter, _)| letter)
        .collect();
    let mut stems: BTreeSet<_> = declared(config)
        .into_iter()
        .map(|(stem, _)| stem)
        .chain(config.names_under(DATA))
        .collect();
    if !letters.is_empty() || !stems.is_empty() {
        letters.extend(
            USUAL_INDICES
                .into_iter()
                .filter(|letter| !config.defines(letter))
                .map(str::to_owned),
        );
    }
    let parameters = config.names_under(PARAMETERS);
    let scalars: Vec<_> = parameters
        .iter()
        .filter(|name| !is_a_list(config, name))
        .cloned()
        .collect();
    let functions: Vec<_> = config
        .of_problem(WHERE)
        .map_or(&[][..], Value::entries)
        .iter()
        .filter_map(|entry| match Left::of(&entry.key) {
            Left::Function(name, arguments)
                if !arguments
                    .iter()
                    .any(|own| letters.contains(own) || scalars.contains(own)) =>
            {
                Some(name)
            }
            _ => None,
        })
        .collect();
    let may_be_a_vector = |word: &str| {
        !scalars.iter().chain(&functions).any(|own| own == word)
            && !unknown_names(&format!("{word}()"), &|_| false).is_empty()
            && !["sum", "product", "diff", "grad", "len"].contains(&word)
    };
    let is_an_index = |text: &str| {
        words(text).all(|word| {
            letters.contains(&text[word.clone()])
                || scalars.iter().any(|own| *own == text[word.clone()])
        }) && text
            .chars()
            .all(|c| c.is_alphanumeric() || " +-*,".contains(c))
    };

    // First those that an index letter shows to be vectors, and then the same names with any other index.
    let mut bracketed_in = |text: &str, is_known: bool| {
        rewrite_words(text, |_, word, after| {
            let (stem, index, rest) = subscript(word, after, &letters)?;
            let is_counted = letters.iter().any(|letter| has_word(&index, letter));
            let applies = !parameters.iter().any(|own| own == word && word != stem)
                && may_be_a_vector(stem)
                && is_an_index(&index)
                && (is_counted || is_known && stems.contains(stem));
            stems.extend(applies.then(|| stem.to_owned()));
            applies.then(|| (format!("{stem}[{index}]"), rest))
        })
    };
    let mut lines = lines;
    if !letters.is_empty() {
        texts.iter().for_each(|text| _ = bracketed_in(text, false));
        lines = lines
            .iter()
            .map(|line| line.with(bracketed_in(&line.text, true)))
            .collect();
        config.rewrite(WHERE, &mut |text| bracketed_in(text, true));
    }

    let called = called_with_numbers(&all_texts(config, &lines), &|word| {
        may_be_a_vector(word) && !config.is_under(WHERE, word)
    });
    let mut of_matlab = |text: &str| {
        rewrite_words(text, |_, word, after| {
            let (index, rest) = bracketed(after).filter(|_| called.contains(word))?;
            Some((format!("{word}[{index}]"), rest))
        })
    };
    if !called.is_empty() {
        lines = lines
            .iter()
            .map(|line| line.with(of_matlab(&line.text)))
            .collect();
        config.rewrite(WHERE, &mut of_matlab);
    }
    gather_data(config, &lines);
    lines
}

/// `\dot{x}_i` and `x'_i` are `\dot{x_i}` and `x_i'`.
fn with_indices_inside(text: &str) -> String {
    if !(text.contains("}_") || text.contains("'_")) {
        return text.to_owned();
    }
    let text =
        pattern!(r"(\\d+ot\s*\{[^{}]+)\}_(?:\{([ij])\}|([ij])\b)").replace_all(text, "${1}_$2$3}");
    pattern!(r"('+)_(?:\{([ij])\}|([ij])\b)")
        .replace_all(&text, "_$2$3$1")
        .into_owned()
}

/// The stem and the index of a word, with what follows that index.
fn subscript<'a>(
    word: &'a str,
    after: &'a str,
    letters: &BTreeSet<String>,
) -> Option<(&'a str, String, &'a str)> {
    // `A_ij` has two.
    let parted = |index: &str| match index.chars().map(String::from).collect::<Vec<_>>() {
        each if each.iter().all(|one| letters.contains(one)) => each.join(", "),
        _ => index.to_owned(),
    };
    if let Some(lowered) = word.find(['ᵢ', 'ⱼ', 'ₖ']) {
        let rest = after.trim_start_matches(|c| "₊₋₀₁₂₃".contains(c));
        let index: String = word[lowered..]
            .nfkc()
            .chain(after[..after.len() - rest.len()].nfkc())
            .collect();
        return Some((&word[..lowered], parted(&index.replace('−', "-")), rest))
            .filter(|_| lowered > 0);
    }
    match (bracketed(after), word.rsplit_once('_')) {
        (Some((index, rest)), Some((stem, ""))) => Some((stem, parted(index), rest)),
        (Some((index, rest)), _) if after.starts_with('[') => Some((word, index.to_owned(), rest)),
        (_, Some((stem, index))) if !index.is_empty() => Some((stem, parted(index), after)),
        (Some((index, rest)), _) if after.starts_with('(') => Some((word, index.to_owned(), rest)),
        _ => None,
    }
    .filter(|(stem, ..)| is_well_formed(stem))
}

/// The names that only ever stand as `x(1)`, `x(2)`, …. One such call may be that of an unknown function.
fn called_with_numbers(
    texts: &[String],
    may_be_a_vector: &dyn Fn(&str) -> bool,
) -> BTreeSet<String> {
    let (mut calls, mut others) = (BTreeSet::new(), BTreeSet::new());
    for text in texts {
        for word in words(text) {
            match bracketed(&text[word.end..])
                .and_then(|(index, _)| index.trim().parse::<usize>().ok())
            {
                Some(index) => {
                    _ = calls.insert((
                        &text[word.clone()],
                        index,
                        text[word.end..].starts_with('('),
                    ))
                }
                None => _ = others.insert(&text[word]),
            }
        }
    }
    let has_several = |name: &str| calls.iter().filter(|(own, ..)| *own == name).count() > 1;
    calls
        .iter()
        .filter(|&&(name, _, is_round)| {
            is_round && !others.contains(name) && has_several(name) && may_be_a_vector(name)
        })
        .map(|(name, ..)| name.to_string())
        .collect()
}

/// A parameter that is a list, and is used with an index, is no series.
fn gather_data(config: &mut Config, lines: &[Line]) {
    let texts = all_texts(config, lines);
    let has_an_index = |name: &str| {
        texts.iter().any(|text| {
            words(text).any(|word| &text[word.clone()] == name && text[word.end..].starts_with('['))
        })
    };
    for name in config.names_under(PARAMETERS) {
        if is_a_list(config, &name)
            && has_an_index(&name)
            && let Some(entry) = config.root.get_mut(&[PROBLEM, PARAMETERS]).take(&name)
        {
            config.define(DATA, &name, entry.value);
        }
    }
}

/// An equation whose index has no range is meant for every component, if all ranges of the problem agree on them.
pub fn complete_ranges(config: &mut Config, lines: Vec<Line>) -> Vec<Line> {
    let texts = all_texts(config, &lines);
    if !texts.iter().any(|text| text.contains('[')) {
        return lines;
    }
    let one_of = |all: Vec<String>| {
        all.first()
            .filter(|first| {
                all.iter()
                    .all(|own| own.replace(' ', "") == first.replace(' ', ""))
            })
            .cloned()
    };
    let lengths = config
        .of_problem(DATA)
        .map_or(&[][..], Value::entries)
        .iter()
        .map(|entry| format!("1..{}", entry.value.items().len()));
    let sources = [
        declared(config)
            .into_iter()
            .map(|(_, ends)| ends)
            .filter(|ends| ends.contains("..") && !ends.contains(','))
            .collect(),
        texts
            .iter()
            .flat_map(|text| ranges_in(text))
            .map(|(_, ends)| ends)
            .collect(),
        lengths.collect(),
        ["N", "n"]
            .into_iter()
            .filter(|name| config.is_under(PARAMETERS, name))
            .map(|name| format!("1..{name}"))
            .collect::<Vec<_>>(),
    ];
    let Some(ends) = sources
        .into_iter()
        .find(|all| !all.is_empty())
        .and_then(one_of)
    else {
        return lines;
    };
    let completed = |text: &str, left: &str| {
        let bound = ranges_in(text);
        let is_free = |letter: &&str| {
            !config.defines(letter)
                && bound.iter().all(|(own, _)| own != letter)
                && words(text).any(|word| {
                    text[word.end..].starts_with('[')
                        && bracketed(&text[word.end..])
                            .is_some_and(|(index, _)| has_word(index, letter))
                        && !unknown_names(&format!("{}()", &text[word]), &|_| false).is_empty()
                })
        };
        // In `x[i+1] = …` the letter counts steps.
        let is_a_step = matches!(Left::of(left), Left::Next(_)) && declared(config).is_empty();
        USUAL_INDICES
            .into_iter()
            .find(is_free)
            .filter(|_| !is_a_step && split_ranges(text).1.is_empty())
            .map(|letter| format!(" for {letter} in {ends}"))
            .unwrap_or_default()
    };
    let lines = lines
        .iter()
        .map(|line| {
            line.with(
                line.text.clone()
                    + &completed(&line.text, line.sides().map_or("", |(left, _)| left)),
            )
        })
        .collect();
    let parts = config
        .of_problem(WHERE)
        .map_or(&[][..], Value::entries)
        .iter()
        .filter_map(|entry| {
            let range = completed(&format!("{} = {}", entry.key, entry.value.text()?), "");
            (!range.is_empty()).then(|| {
                Some((
                    entry.key.clone(),
                    Value::from(entry.value.text()?.to_owned() + &range).at(&entry.value.span),
                ))
            })?
        });
    for (name, value) in parts.collect::<Vec<_>>() {
        config.root.set(&[PROBLEM.name, WHERE.name, &name], value);
    }
    lines
}
