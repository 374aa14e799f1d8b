//! The `methods` section, and the names of runs.

use std::collections::HashSet;

use super::field::{Field, Result};
use crate::ConfigError;
use crate::method::{Algorithm, Derivatives, LineSearch, Method};
use crate::problem::Problem;
use crate::render::RunPlan;
use crate::suggest::did_you_mean;

const MAX_METHODS: usize = 200;
const MAX_LABEL_BYTES: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct MethodEntry {
    pub label: String,
    pub method: Method,
}

pub(super) fn read(field: Option<Field>, problem: &Problem) -> Result<Vec<MethodEntry>> {
    let Some(field) = field else { return select(&[], &["newton"], problem) };
    let mut entries: Vec<MethodEntry> = Vec::new();
    for item in field.some_items(MAX_METHODS)? {
        let entry = entry(&item, problem)?;
        if entries.iter().any(|earlier| earlier.label == entry.label) {
            return Err(item
                .error(format!("a second method is called `{}`", entry.label))
                .help("give one of them a `label`"));
        }
        entries.push(entry);
    }
    Ok(entries)
}

/// `error` places a message.
fn with_defaults(
    name: &str,
    problem: &Problem,
    error: impl Fn(String) -> ConfigError,
) -> Result<MethodEntry> {
    let method = Method::named(name)
        .ok_or_else(|| error(format!("unknown method `{name}`")).help(did_you_mean(name, Method::names())))?;
    if method.algorithm == Algorithm::Picard && problem.period().is_none() {
        let help = "for x = Φ(x), write Φ as `kind: map`, or add `period: 1` to a complex problem";
        return Err(error("`picard` iterates a map, and this problem has none".to_owned()).help(help));
    }
    Ok(MethodEntry { label: name.to_owned(), method })
}

fn entry(item: &Field, problem: &Problem) -> Result<MethodEntry> {
    if !item.is_table() {
        return with_defaults(item.text()?, problem, |message| item.error(message));
    }
    let table = item.open_table()?;
    let name =
        table.require("name").map_err(|error| error.help("for example `{name: cauchy, step: 0.01}`"))?;
    let MethodEntry { mut label, mut method } =
        with_defaults(name.text()?, problem, |message| name.error(message))?;
    let keys = [method.option_names(), &["label", "name"]].concat();
    for field in &table.fields {
        let fraction = || field.number_that_is("between 0 and 1", |value| value > 0.0 && value < 1.0);
        match field.key {
            key if !keys.contains(&key) => {
                return Err(field
                    .key_error(format!("`{}` has no option `{key}`", method.name))
                    .help(did_you_mean(key, keys)));
            }
            "label" => label = file_stem(field)?,
            "step" => method.step = field.positive()?,
            "difference_step" => method.difference_step = field.positive()?,
            "damping" => method.damping = field.positive()?,
            "min_step" => method.min_step = field.positive()?,
            "c1" => method.c1 = fraction()?,
            "c2" => method.c2 = fraction()?,
            "shrink" => method.shrink = fraction()?,
            "search_tolerance" => method.search_tolerance = fraction()?,
            "expand" => method.expand = field.number_that_is("above 1", |value| value > 1.0)?,
            "safeguard" => {
                method.safeguard =
                    field.number_that_is("above 0 and at most 0.5", |value| value > 0.0 && value <= 0.5)?
            }
            "max_trials" => method.max_trials = field.integer(1..=10_000)? as u32,
            "derivatives" => {
                method.derivatives = field.choice(&[
                    ("exact", Derivatives::Exact),
                    ("finite-difference", Derivatives::FiniteDifference),
                ])?
            }
            "line_search" if method.algorithm == Algorithm::Broyden => {
                method.line_search = field
                    .choice(&[("backtracking", LineSearch::Backtracking), ("none", LineSearch::None)])?;
            }
            "line_search" => {
                method.line_search =
                    field.choice(&[("wolfe", LineSearch::Wolfe), ("exact", LineSearch::Exact)])?
            }
            _ => {}
        }
    }
    Ok(MethodEntry { label, method })
}

/// Text that can start a file's name on any system.
pub(super) fn file_stem(field: &Field) -> Result<String> {
    let label = field.text()?;
    if let Some(bad) = label.chars().find(|&c| c.is_control() || r#"/\:*?"<>|"#.contains(c)) {
        return Err(field.error(format!(
            "`{}` names files, so it cannot contain `{}`",
            field.key,
            bad.escape_debug()
        )));
    }
    if label.is_empty() || label.len() > MAX_LABEL_BYTES || label.starts_with(['.', ' ']) {
        return Err(
            field.must_be(format!("1 to {MAX_LABEL_BYTES} bytes long, and not start with a dot or a space"))
        );
    }
    Ok(label.to_owned())
}

pub(super) fn select(
    entries: &[MethodEntry],
    names: &[impl AsRef<str>],
    problem: &Problem,
) -> Result<Vec<MethodEntry>> {
    let mut selected: Vec<MethodEntry> = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        let mut matches: Vec<_> = entries
            .iter()
            .filter(|entry| entry.label == name || entry.method.name == name)
            .cloned()
            .collect();
        if matches.is_empty() {
            matches.push(with_defaults(name, problem, ConfigError::new)?);
        }
        matches.retain(|entry| !selected.iter().any(|earlier| earlier.label == entry.label));
        selected.extend(matches);
    }
    if selected.is_empty() { Err(ConfigError::new("name at least one method")) } else { Ok(selected) }
}

/// σ as it appears in a run's name.
pub(super) fn sigma_name(sigma: f64) -> String {
    if (1e-12..1e12).contains(&sigma) { sigma.to_string() } else { format!("{sigma:e}") }
}

/// Some file systems ignore case.
pub(super) fn check_run_names(runs: &[RunPlan]) -> std::result::Result<(), String> {
    let mut seen = HashSet::new();
    match runs.iter().find(|run| !seen.insert(run.name.to_lowercase())) {
        Some(run) => Err(format!("two runs would share the files of `{}`", run.name)),
        None => Ok(()),
    }
}
