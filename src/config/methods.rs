//! The `methods` section, and the names of runs.

use std::collections::HashSet;

use super::field::{Field, Result, Table, table_or_empty};
use super::parameters::Free;
use super::recipe;
use crate::ConfigError;
use crate::formula::Definitions;
use crate::method::{Algorithm, Derivatives, LineSearch, Method};
use crate::problem::Problem;
use crate::render::RunPlan;
use crate::suggest::{did_you_mean, find, folded};

const MAX_METHODS: usize = 200;
const MAX_LABEL_BYTES: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct MethodEntry {
    pub label: String,
    pub method: Method,
}

/// What a method's formulas may refer to.
#[derive(Clone, Debug)]
pub(super) struct Context {
    pub nominal: Problem,
    /// The problem of a parameter plane, and its axes.
    pub varying: Option<Problem>,
    pub free: Vec<Free>,
    pub definitions: Definitions,
    /// The problem's variable, if it has just one.
    pub variable: Option<String>,
}

impl Context {
    pub fn problem(&self) -> &Problem {
        self.varying.as_ref().unwrap_or(&self.nominal)
    }

    pub fn point_names(&self) -> Vec<String> {
        let own = self.variable.clone().filter(|name| name != "x" && name != "z");
        own.into_iter().chain(["x", "z"].map(str::to_owned)).collect()
    }
}

/// Each built-in method with its options, and its formula if it has one.
pub(crate) fn catalogue() -> Vec<(&'static str, Vec<&'static str>, Option<String>)> {
    let coded =
        Method::names().filter_map(|name| Some((name, Method::named(name)?.option_names().to_vec(), None)));
    let typed = recipe::classical().into_iter().map(|(name, table)| {
        let options =
            recipe::own_parameters(&table).into_iter().flat_map(|table| table.fields).map(|field| field.key);
        let steps: Vec<_> =
            table.get("formula").iter().flat_map(Field::items).filter_map(|step| step.text().ok()).collect();
        (name, options.collect(), Some(steps.join("; ")))
    });
    coded.chain(typed).collect()
}

pub(super) fn read(field: Option<Field>, context: &Context) -> Result<Vec<MethodEntry>> {
    let Some(field) = field else { return select(&[], &["newton"], context) };
    let mut entries: Vec<MethodEntry> = Vec::new();
    for item in field.some_items(MAX_METHODS)? {
        let entry = entry(&item, context)?;
        if entries.iter().any(|earlier| earlier.label == entry.label) {
            return Err(item
                .error(format!("a second method is called `{}`", entry.label))
                .help("give one of them a `label`"));
        }
        entries.push(entry);
    }
    Ok(entries)
}

fn entry(item: &Field, context: &Context) -> Result<MethodEntry> {
    if !item.is_table() {
        return built_in(item.text()?, table_or_empty(None, &[])?, context, |message| item.error(message));
    }
    let table = item.open_table()?.respelt(&recipe::KEYS)?;
    let name =
        table.require("name").map_err(|error| error.help("for example `{name: cauchy, step: 0.01}`"))?;
    let label = table.optional("label", file_stem)?;
    let method = match table.get("formula") {
        Some(formula) => {
            table.allow(&recipe::KEYS)?;
            let lacks_degree = || formula.error("`degree` needs a polynomial in one variable");
            let constants =
                recipe::constants(&recipe::own_parameters(&table)?.fields, &formula, context, lacks_degree)?;
            Method::typed(&file_stem(&name)?, recipe::read(&formula, table.get("first"), constants, context)?)
        }
        None => built_in(name.text()?, table, context, |message| name.error(message))?.method,
    };
    Ok(MethodEntry { label: label.unwrap_or(method.name.clone()), method })
}

/// `table` has its options, and `error` places a message.
fn built_in(
    name: &str,
    table: Table,
    context: &Context,
    error: impl Fn(String) -> ConfigError,
) -> Result<MethodEntry> {
    let method = if let Some(method) =
        find(name, Method::names().map(|name| (name, name)).collect::<Vec<_>>()).and_then(Method::named)
    {
        if method.algorithm == Algorithm::Picard && context.nominal.period().is_none() {
            let help = "to solve F(x) = 0 by iterating x + F(x), add that as a method's `formula`. If your \
            formula is itself the map, say so with `kind: map`, or in a complex problem with `period: 1`";
            return Err(error("`picard` iterates a map, and this problem has none".to_owned()).help(help));
        }
        with_options(method, table)?
    } else {
        let classical = recipe::classical();
        let (name, defaults) =
            find(name, classical.iter().map(|entry| (entry.0, entry))).ok_or_else(|| {
                error(format!("unknown method `{name}`"))
                    .help(did_you_mean(name, catalogue().into_iter().map(|(name, ..)| name)))
            })?;
        let (parameters, formula) = (
            recipe::overridden(name, &table, recipe::own_parameters(defaults)?)?,
            defaults.require("formula")?,
        );
        let constants = recipe::constants(&parameters, &formula, context, || {
            error(format!("`{name}` needs a polynomial in one variable, or else its option `n`"))
        })?;
        let recipe = recipe::read(&formula, table.get("first"), constants, context).map_err(|cause| {
            match cause.message() {
                _ if table.get("first").is_some() => cause,
                message if message.contains("cannot join") || message.contains("takes numbers") => {
                    error(format!("`{name}` needs a problem in one real or complex variable"))
                }
                message => error(format!("`{name}` cannot run here: {message}")),
            }
        })?;
        Method::typed(name, recipe)
    };
    Ok(MethodEntry { label: method.name.clone(), method })
}

fn with_options(mut method: Method, table: Table) -> Result<Method> {
    let keys = [method.option_names(), &["label", "name"]].concat();
    for field in &table.respelt(&keys)?.fields {
        let fraction = || field.number_that_is("between 0 and 1", |value| value > 0.0 && value < 1.0);
        match field.key {
            key if !keys.contains(&key) => {
                return Err(field
                    .key_error(format!("`{}` has no option `{key}`", method.name))
                    .help(did_you_mean(key, keys)));
            }

            "step" => (method.step, method.step_enclosure) = (field.positive()?, field.enclosure()?),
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
    Ok(method)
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
    context: &Context,
) -> Result<Vec<MethodEntry>> {
    let mut selected: Vec<MethodEntry> = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        let mut matches: Vec<_> = entries
            .iter()
            .filter(|entry| [&entry.label, &entry.method.name].iter().any(|own| folded(own) == folded(name)))
            .cloned()
            .collect();
        if matches.iter().any(|entry| entry.label == name || entry.method.name == name) {
            matches.retain(|entry| entry.label == name || entry.method.name == name);
        } else if matches.is_empty() {
            matches.push(built_in(name, table_or_empty(None, &[])?, context, ConfigError::new)?);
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
