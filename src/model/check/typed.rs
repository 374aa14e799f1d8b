//! A method that is typed as formulas.

use std::ops::Range;

use super::parameters;
use super::parameters::{MAX_PARAMETERS, check_name, mentioned};
use crate::error::ConfigError;
use crate::formula::{Definitions, FormulaError, Graph, Operation, Syntax, Vocabulary, spellings};
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::key::key_names;
use crate::model::keys;
use crate::model::method_context::MethodContext;
use crate::model::typed::steps::{FUNCTIONS, Formula, Memory, Step, TypedMethod};
use crate::polynomial::Polynomial;
use crate::suggest::{did_you_mean, find};

const MAX_STEPS: usize = 200;
const MAX_EARLIER_ITERATES: usize = 9;

pub(super) fn own_parameters<'a>(table: &Table<'a>) -> Result<Table<'a>> {
    table
        .get(keys::method::PARAMETERS)
        .map_or_else(|| table_or_empty(None, &[]), |field| field.open_table())
}

/// The parameters of a built-in formula: the entry's, under `parameters` or beside its name, over
/// the defaults.
pub(super) fn overridden<'a>(
    name: &str,
    entry: &Table<'a>,
    defaults: Table<'a>,
) -> Result<Vec<Field<'a>>> {
    let mut given = own_parameters(entry)?;
    given.fields.extend(
        entry
            .fields
            .iter()
            .filter(|field| !key_names(keys::method::KEYS).contains(&field.key))
            .cloned(),
    );
    let names: Vec<_> = defaults.fields.iter().map(|field| field.key).collect();
    for field in &mut given.fields {
        let key = spellings(field.key)
            .iter()
            .find_map(|spelling| find(spelling, names.iter().map(|&key| (key, key))));
        field.key = key.ok_or_else(|| {
            field
                .key_error(format!("`{name}` has no option `{}`", field.key))
                .help(did_you_mean(
                    field.key,
                    names.iter().copied().chain([keys::method::LABEL.name]),
                ))
        })?;
    }
    Ok(given.respelt(&names)?.over(Some(defaults)).fields)
}

/// The problem's constants and the method's. `lacks_degree` is the error if `degree` is used
/// without a polynomial.
pub(super) fn constants(
    parameters: &[Field],
    formula: &Field,
    context: &MethodContext,
    lacks_degree: impl FnOnce() -> ConfigError,
) -> Result<Definitions> {
    let graph = Graph::default();
    let mut scope = context.definitions.scope(&graph);
    if let Some(extra) = parameters.get(MAX_PARAMETERS) {
        return Err(extra.key_error(format!("there may be at most {MAX_PARAMETERS} parameters")));
    }
    for parameter in parameters {
        check_own_name(parameter.key).map_err(|message| parameter.key_error(message))?;
        if context
            .point_names()
            .iter()
            .any(|name| name == parameter.key)
        {
            return Err(parameter.key_error(format!("`{}` is the current iterate", parameter.key)));
        }
    }
    let is_given =
        scope.has("degree") || parameters.iter().any(|parameter| parameter.key == "degree");
    if !is_given
        && parameters
            .iter()
            .chain([formula])
            .any(|field| !mentioned(field, &|name| name == "degree").is_empty())
    {
        let residual = context
            .nominal
            .residual_formula(false)
            .filter(|_| context.nominal.is_scalar());
        let polynomial = residual
            .as_ref()
            .and_then(Polynomial::of)
            .ok_or_else(lacks_degree)?;
        scope.define("degree", graph.constant(polynomial.degree() as f64));
    }
    parameters::define(parameters, &context.free, &mut scope)?;
    Ok(scope.definitions())
}

fn check_own_name(name: &str) -> std::result::Result<(), String> {
    if FUNCTIONS.contains(&name) {
        Err(format!(
            "`{name}` is a function in a method, and cannot be a name"
        ))
    } else {
        check_name(name)
    }
}

/// A formula's text, as bytes of a scalar.
struct Line<'a> {
    field: Field<'a>,
    span: Range<usize>,
    name: Option<&'a str>,
}

impl Line<'_> {
    fn error(&self, error: FormulaError) -> ConfigError {
        let span = if error.span == (0..0) {
            0..self.span.len()
        } else {
            error.span.clone()
        };
        self.field
            .formula_error(self.span.start, FormulaError { span, ..error })
    }
}

/// Steps are the items of a list, or are parted by line breaks or semicolons.
fn lines<'a>(formula: &Field<'a>) -> Result<Vec<Line<'a>>> {
    let mut lines = Vec::new();
    for field in formula.some_items(MAX_STEPS)? {
        let mut start = 0;
        for text in field.text()?.split([';', '\n']) {
            let (name, skipped) = text
                .split_once('=')
                .map_or((None, 0), |(name, _)| (Some(name.trim()), name.len() + 1));
            if !text.trim().is_empty() {
                name.map_or(Ok(()), check_own_name).map_err(|message| {
                    field.formula_error(
                        start,
                        FormulaError {
                            span: 0..skipped,
                            ..FormulaError::here(message)
                        },
                    )
                })?;
                lines.push(Line {
                    field: field.clone(),
                    span: start + skipped..start + text.len(),
                    name,
                });
            }
            start += text.len() + 1;
        }
    }
    if (1..=MAX_STEPS).contains(&lines.len()) {
        Ok(lines)
    } else {
        Err(formula.must_be(format!("1 to {MAX_STEPS} steps")))
    }
}

pub(super) fn read(
    formula: &Field,
    first: Option<Field>,
    constants: Definitions,
    context: &MethodContext,
) -> Result<TypedMethod> {
    let (mut lines, point_names) = (lines(formula)?, context.point_names());
    let suffix = |back: usize| {
        if back == 0 {
            "_prev".to_owned()
        } else {
            format!("_prev{}", back + 1)
        }
    };
    let iterate_names: Vec<Vec<_>> = (0..MAX_EARLIER_ITERATES)
        .map(|back| {
            point_names
                .iter()
                .map(|name| name.clone() + &suffix(back))
                .collect()
        })
        .collect();
    let named = lines
        .iter()
        .enumerate()
        .filter_map(|(index, line)| Some((index, format!("{}_prev", line.name?))));
    let step_names: Vec<_> = named
        .filter(|(_, name)| !iterate_names[0].contains(name))
        .collect();
    // A parameter of the problem does not hide a function.
    let always = || {
        constants
            .names
            .iter()
            .chain(&point_names)
            .map(String::as_str)
            .filter(|name| !FUNCTIONS.contains(name))
    };
    let parse = |lines: &[Line], place: usize, names: Vec<&str>| {
        let line = &lines[place];
        let vocabulary = Vocabulary::new(
            names
                .into_iter()
                .chain(always().map(|name| -> &str { name })),
            &FUNCTIONS,
        );
        let syntax = Syntax::parse(&line.field.text()?[line.span.clone()], &vocabulary);
        syntax
            .map(|syntax| Formula { syntax, place })
            .map_err(|error| line.error(error))
    };
    let mut steps = Vec::new();
    for (place, line) in lines.iter().enumerate() {
        let memories = iterate_names
            .iter()
            .rev()
            .flatten()
            .chain(step_names.iter().map(|(_, name)| name))
            .map(String::as_str);
        let names = memories
            .chain(lines[..place].iter().filter_map(|line| line.name))
            .collect();
        steps.push(Step {
            name: line.name.map(str::to_owned),
            formula: parse(&lines, place, names)?,
        });
    }

    let is_used = |name: &String| {
        !constants.names.contains(name)
            && steps.iter().any(|step| {
                step.formula
                    .syntax
                    .operations()
                    .any(|operation| matches!(operation, Operation::Name(used) if used == name))
            })
    };
    let depth = iterate_names
        .iter()
        .rposition(|names| names.iter().any(is_used))
        .map_or(0, |oldest| oldest + 1);
    // Of steps with one name, the last is remembered.
    let is_last = |&(index, ref name): &(usize, String)| {
        !step_names
            .iter()
            .any(|(later, same)| *later > index && same == name)
    };
    let remembered: Vec<_> = step_names
        .iter()
        .filter(|step| is_used(&step.1) && is_last(step))
        .collect();
    let first = first.map_or_else(|| table_or_empty(None, &[]), |field| field.open_table())?;
    first.allow(
        &iterate_names[..depth]
            .iter()
            .flatten()
            .chain(remembered.iter().map(|(_, name)| name))
            .map(String::as_str)
            .collect::<Vec<_>>(),
    )?;
    let mut memory = |names: Vec<String>, newer: usize| {
        let Some(field) = names.iter().find_map(|name| first.get(name)) else {
            return Ok(Memory { names, first: None });
        };
        lines.push(Line {
            span: 0..field.text()?.len(),
            field,
            name: None,
        });
        let formula = parse(
            &lines,
            lines.len() - 1,
            iterate_names[..newer]
                .iter()
                .flatten()
                .map(String::as_str)
                .collect(),
        )?;
        Ok(Memory {
            names,
            first: Some(formula),
        })
    };
    let earlier_iterates = (0..depth)
        .map(|back| memory(iterate_names[back].clone(), back))
        .collect::<Result<_>>()?;
    let mut earlier_steps = Vec::new();
    for (index, name) in remembered {
        let memory =
            Some(memory(vec![name.clone()], depth)?).filter(|memory| memory.first.is_some());
        earlier_steps.push((
            *index,
            memory.ok_or_else(|| {
                formula
                    .error(format!("`{name}` has no value in the first iteration"))
                    .help(format!("add `first: {{{name}: …}}`"))
            })?,
        ));
    }

    let typed = TypedMethod {
        constants,
        point_names,
        earlier_iterates,
        earlier_steps,
        steps,
    };
    typed
        .check(context.problem())
        .map_err(|(place, error)| lines[place].error(error))?;
    Ok(typed)
}
