//! The `methods` section, and the names of runs.

use std::collections::HashSet;

use super::options::{typed_method, with_options};
use super::typed;
use crate::error::ConfigError;
use crate::model::catalogue::{method_catalogue, own_parameters};
use crate::model::classical::{adapted_steps, classical_methods};
use crate::model::dialect::standard_method_name;
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::key::key_names;
use crate::model::keys;
use crate::model::label::label;
use crate::model::method::{ALGORITHMS, Algorithm};
use crate::model::method_context::MethodContext;
use crate::model::run::{MethodEntry, RunPlan};
use crate::model::simultaneous::{MOST_SIMULTANEOUS, Simultaneous};
use crate::suggest::{did_you_mean, find, folded};

const MAX_METHODS: usize = 200;
const MOST_FOR_A_FULL_MATRIX: usize = 100;

pub(super) fn read(field: &Field, context: &MethodContext) -> Result<Vec<MethodEntry>> {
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

fn entry(item: &Field, context: &MethodContext) -> Result<MethodEntry> {
    if !item.is_table() {
        return built_in(
            item.text()?,
            table_or_empty(None, &[])?,
            context,
            |message| item.error(message),
        );
    }
    let table = item.open_table()?.respelt(&key_names(keys::method::KEYS))?;
    let name = table
        .require(keys::method::NAME)
        .map_err(|error| error.help("for example `{name: cauchy, step: 0.01}`"))?;
    let own_label = table.optional(keys::method::LABEL, label)?;
    let method = match table.get(keys::method::FORMULA) {
        Some(formula) => {
            table.allow(&key_names(keys::method::KEYS))?;
            let lacks_degree = || formula.error("`degree` needs a polynomial in one variable");
            let constants = typed::constants(
                &own_parameters(&table)?.fields,
                &formula,
                context,
                lacks_degree,
            )?;
            let name = label(&name)?;
            typed_method(
                &name,
                typed::read(&formula, table.get(keys::method::FIRST), constants, context)?,
            )?
        }
        None => built_in(name.text()?, table, context, |message| name.error(message))?.method,
    };
    Ok(MethodEntry {
        label: own_label.unwrap_or(method.name.clone()),
        method,
    })
}

/// `table` has its options, and `error` places a message.
fn built_in(
    name: &str,
    table: Table,
    context: &MethodContext,
    error: impl Fn(String) -> ConfigError,
) -> Result<MethodEntry> {
    let name = standard_method_name(name);
    let method = if let Some((name, algorithm)) =
        find(name, ALGORITHMS.map(|entry| (entry.0, entry)))
    {
        if algorithm == Algorithm::Picard && context.nominal.period().is_none() {
            let help = "to solve F(x) = 0 by iterating x + F(x), add that as a method's `formula`. \
                 If your formula is itself the map, say so with `kind: map`, or in a complex \
                 problem with `period: 1`";
            return Err(
                error("`picard` iterates a map, and this problem has none".to_owned()).help(help),
            );
        }
        if matches!(algorithm, Algorithm::Follow(_)) && context.nominal.period().is_none() {
            let help = "say what the formulas are with `kind: map` or `kind: flow`, or in a complex \
                        problem with `period: 1`";
            let message = format!("`{name}` follows a map or a flow, and this problem is neither");
            return Err(error(message).help(help));
        }
        let keeps_a_matrix = matches!(
            algorithm,
            Algorithm::QuasiNewton(_) | Algorithm::Broyden | Algorithm::NelderMead
        );
        if keeps_a_matrix && context.nominal.dimension > MOST_FOR_A_FULL_MATRIX {
            return Err(error(format!(
                "`{name}` keeps a full matrix, and takes at most {MOST_FOR_A_FULL_MATRIX} variables"
            ))
            .help("`newton`, `l-bfgs` and conjugate gradients take more"));
        }
        let mut method = with_options(name, algorithm, table)?;
        if matches!(algorithm, Algorithm::Weierstrass | Algorithm::EhrlichAberth) {
            let needs = format!(
                "`{name}` needs a complex polynomial of degree 2 to {MOST_SIMULTANEOUS}, and \
                 a grid of starts"
            );
            method.simultaneous =
                Some(Simultaneous::of(context.problem()).ok_or_else(|| error(needs))?);
        }
        method
    } else {
        let classical = classical_methods();
        let (name, defaults) = find(name, classical.iter().map(|entry| (entry.0, entry)))
            .ok_or_else(|| {
                let help = if name.contains('(') {
                    format!("for a formula write `{{name: mine, formula: \"{name}\"}}`")
                } else if name.contains(',') {
                    format!("for several write `[{name}]`")
                } else {
                    did_you_mean(
                        name,
                        method_catalogue().into_iter().map(|method| method.name),
                    )
                };
                error(format!("unknown method `{name}`")).help(help)
            })?;
        let (parameters, formula) = (
            typed::overridden(name, &table, own_parameters(defaults)?)?,
            defaults.require(keys::method::FORMULA)?,
        );
        let adapted = adapted_steps(name, context.problem(), &parameters)?;
        let formula = adapted
            .as_ref()
            .map_or(formula, |steps| Field::root(&steps.source, &steps.root));
        let first = table
            .get(keys::method::FIRST)
            .or(defaults.get(keys::method::FIRST));
        let constants = typed::constants(&parameters, &formula, context, || {
            error(format!(
                "`{name}` needs a polynomial in one variable, or else its option `n`"
            ))
        })?;
        let typed =
            typed::read(&formula, first, constants, context).map_err(|cause| {
                match cause.message() {
                    _ if table.get(keys::method::FIRST).is_some() => cause,
                    message
                        if message.contains("cannot join") || message.contains("takes numbers") =>
                    {
                        error(format!(
                            "`{name}` needs a problem in one real or complex variable"
                        ))
                    }
                    message => error(format!("`{name}` cannot run here: {message}")),
                }
            })?;
        typed_method(name, typed)?
    };
    Ok(MethodEntry {
        label: method.name.clone(),
        method,
    })
}

pub fn select_methods(
    entries: &[MethodEntry],
    names: &[impl AsRef<str>],
    context: &MethodContext,
) -> Result<Vec<MethodEntry>> {
    let mut selected: Vec<MethodEntry> = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        let mut matches: Vec<_> = entries
            .iter()
            .filter(|entry| {
                [&entry.label, &entry.method.name].iter().any(|own| {
                    [name, standard_method_name(name)]
                        .iter()
                        .any(|name| folded(own) == folded(name))
                })
            })
            .cloned()
            .collect();
        if matches
            .iter()
            .any(|entry| entry.label == name || entry.method.name == name)
        {
            matches.retain(|entry| entry.label == name || entry.method.name == name);
        } else if matches.is_empty() {
            matches.push(built_in(
                name,
                table_or_empty(None, &[])?,
                context,
                ConfigError::new,
            )?);
        }
        matches.retain(|entry| !selected.iter().any(|earlier| earlier.label == entry.label));
        selected.extend(matches);
    }
    if selected.is_empty() {
        Err(ConfigError::new("name at least one method"))
    } else {
        Ok(selected)
    }
}

/// Some file systems ignore case.
pub fn check_run_names(runs: &[RunPlan]) -> std::result::Result<(), String> {
    let mut seen = HashSet::new();
    match runs
        .iter()
        .find(|run| !seen.insert(run.name.to_lowercase()))
    {
        Some(run) => Err(format!("two runs would share the files of `{}`", run.name)),
        None => Ok(()),
    }
}
