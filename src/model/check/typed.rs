//! A method that is typed as formulas.

use super::steps::{FunctionLine, Line, check_own_name, read_lines};
use crate::error::ConfigError;
use crate::formula::{Definitions, Graph, Macro, Operation, Vocabulary, spellings};
use crate::model::catalogue::own_parameters;
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::key::key_names;
use crate::model::keys;
use crate::model::method_context::MethodContext;
use crate::model::parameters::{self, MAX_PARAMETERS, mentioned};
use crate::model::typed::steps::{
    FUNCTIONS, Formula, Memory, RESERVED_FUNCTIONS, Step, TypedMethod,
};
use crate::polynomial::Polynomial;
use crate::suggest::{did_you_mean, find};

const MAX_EARLIER_ITERATES: usize = 9;
const MOST_OPERATIONS: usize = 100_000;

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

pub(super) fn read(
    formula: &Field,
    first: Option<Field>,
    constants: Definitions,
    context: &MethodContext,
) -> Result<TypedMethod> {
    let point_names = context.point_names();
    let is_a_constant = |name: &str| constants.names.iter().any(|own| own == name);
    let (mut lines, functions) = read_lines(formula, &point_names, &is_a_constant)?;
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
        .filter_map(|(index, line)| Some((index, format!("{}_prev", line.name.as_ref()?))));
    let step_names: Vec<_> = named
        .filter(|(_, name)| !iterate_names[0].contains(name))
        .collect();
    // A parameter of the problem does not hide `f` or `J`.
    let always = constants
        .names
        .iter()
        .chain(&point_names)
        .map(String::as_str);
    let always: Vec<_> = always
        .filter(|name| !RESERVED_FUNCTIONS.contains(name))
        .collect();
    let parse = |line: &Line, names: &[&String], macros: &[Macro], arguments: &[String]| {
        let values = names
            .iter()
            .map(|name| name.as_str())
            .chain(always.iter().map(|name| &**name));
        line.parse(
            &Vocabulary::new(values)
                .with_method_functions(&FUNCTIONS)
                .with_macros(macros)
                .with_arguments(arguments),
        )
    };
    let define = |FunctionLine {
                      line, arguments, ..
                  }: &FunctionLine,
                  names: &[&String],
                  macros: &[Macro]|
     -> Result<Macro> {
        Ok(Macro {
            name: line.name.clone().unwrap_or_default(),
            arity: arguments.len(),
            body: parse(line, names, macros, arguments)?,
        })
    };
    let mut names: Vec<_> = iterate_names
        .iter()
        .rev()
        .flatten()
        .chain(step_names.iter().map(|(_, name)| name))
        .collect();
    // A function that uses no step may stand anywhere, as it does after the "where" of a paper.
    let (mut macros, mut waiting) = (Vec::new(), functions.iter().collect::<Vec<_>>());
    while let Some((k, function)) = waiting
        .iter()
        .enumerate()
        .find_map(|(k, function)| Some((k, define(function, &names, &macros).ok()?)))
    {
        waiting.remove(k);
        macros.push(function);
        if macros
            .iter()
            .map(|function: &Macro| function.body.operations().count())
            .sum::<usize>()
            > MOST_OPERATIONS
        {
            return Err(formula.error("written out, the method's functions are too long"));
        }
    }
    let mut steps = Vec::new();
    for (place, line) in lines.iter().enumerate() {
        for function in waiting.extract_if(.., |function| function.place <= place) {
            macros.push(define(function, &names, &macros)?);
        }
        let syntax = parse(line, &names, &macros, &[]);
        // A function that could not be read is the likelier cause.
        let syntax = syntax.map_err(|error| {
            waiting
                .iter()
                .find_map(|function| define(function, &names, &macros).err())
                .unwrap_or(error)
        })?;
        steps.push(Step {
            name: line.name.clone(),
            formula: Formula { syntax, place },
        });
        names.extend(&line.name);
    }
    waiting
        .iter()
        .try_for_each(|function| define(function, &names, &macros).map(drop))?;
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
        let line = Line::whole(field)?;
        let names_of_newer: Vec<_> = iterate_names[..newer].iter().flatten().collect();
        let formula = Formula {
            syntax: parse(&line, &names_of_newer, &[], &[])?,
            place: lines.len(),
        };
        lines.push(line);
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
