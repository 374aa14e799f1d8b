//! The `problem` section.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::equations::Equations;
use super::inference::Evidence;
use super::parts::{Part, define_parts, read_parts};
use super::{events, exits, flow, formulation, observables, wrap};
use crate::error::ConfigError;
use crate::formula::{
    Complex, Definitions, Graph, Scope, Template, Vector, derivative_count, names_in, primes,
    spellings,
};
use crate::model::choices::{KINDS, Kind};
use crate::model::field::{Field, Result, Table};
use crate::model::formulation::Formulation;
use crate::model::keys;
use crate::model::notation::{Equation, Left, drop_indices};
use crate::model::parameters::{self, MAX_PARAMETERS, check_name, mentioned};
use crate::model::plane::Free;
use crate::suggest::did_you_mean;
use crate::system::{Angles, Flow, Form, Problem, Units};

const MAX_VARIABLES: usize = 1000;
const MAX_PERIOD: usize = 1000;
/// The most that operations × period × variables may be, which is about the size of the Jacobian.
const MAX_OPERATIONS: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(super) struct ReadProblem {
    pub problem: Problem,
    pub formulation: Arc<Formulation>,
    /// The name of each coordinate of a point.
    pub variables: Vec<String>,
    pub hidden_variables: Vec<String>,
    /// The variables that only a `mod` makes angles, and in which the map does not repeat.
    pub cut_by_mod: Vec<usize>,
    pub complex: bool,
    pub warnings: Vec<String>,
    /// All the parameters, as exact formulas.
    pub definitions: Definitions,
}

/// `is_only_followed` says that `dynamics` is the only method.
pub(super) fn read(
    field: &Field,
    preset: Option<Field>,
    free: &[Free],
    is_only_followed: bool,
) -> Result<ReadProblem> {
    let own = field.table(keys::problem::KEYS)?;
    let preset = preset
        .map(|preset| preset.table(keys::problem::KEYS))
        .transpose()?;
    if let Some(name) = own.get(keys::problem::PRESET).filter(|_| preset.is_none()) {
        return Err(name
            .error("only a config can name a preset")
            .help("start from `Experiment::preset`"));
    }
    let table = own.clone().over(preset.clone());
    let equations = equations(&own, &table)?;
    let (mut entries, mut parts) = (
        Equation::all(&equations)?,
        read_parts(table.get(keys::problem::WHERE))?,
    );
    // With a parameter `n`, `x(n + 1) = 2` is a product.
    let is_system = table
        .get(keys::problem::KIND)
        .is_some_and(|kind| kind.choice(&KINDS).is_ok_and(|kind| kind == Kind::System));
    let parameters = table.optional(keys::problem::PARAMETERS, Field::open_table)?;
    let parameters: Vec<_> = parameters
        .iter()
        .flat_map(|table| &table.fields)
        .map(|field| field.key)
        .collect();
    if !is_system {
        drop_indices(&mut entries, &|name| {
            parameters.contains(&name) || parts.iter().any(|part| part.name == name)
        })?;
    }
    let evidence = Evidence {
        table: &table,
        field: &equations,
        equations: &entries,
        parts: &parts,
        parameters,
    };
    let kind = evidence.kind()?;
    refuse_keys_of_other_kinds(&own, kind)?;
    let complex = kind == Kind::Complex;
    let listed = variable_names(&evidence, kind)?;
    // The variables that a point leaves out go last.
    let hidden = if kind == Kind::Flow {
        flow::hidden_variables(&table, &listed, is_only_followed)?
    } else {
        Vec::new()
    };
    let order: Vec<_> = (0..listed.len())
        .filter(|index| !hidden.contains(index))
        .chain(hidden.clone())
        .collect();
    let names: Vec<_> = order.iter().map(|&index| listed[index].clone()).collect();
    let graph = Graph::default();
    let mut scope = Scope::new(&graph, complex);
    let parameters = merged_parameters(&own, preset.as_ref(), &equations, &names)?;
    let taken = |name: &str| {
        names.iter().any(|variable| variable == name) || kind == Kind::Flow && name == "t"
    };
    if let Some(clash) = parameters.iter().find(|parameter| taken(parameter.key)) {
        return Err(clash.key_error(format!("`{}` is already a variable", clash.key)));
    }
    parameters::define(&parameters, free, &mut scope)
        .map_err(|error| advise_on_parameters(error, &parameters, &names))?;
    let (definitions, constants_graph) = (scope.definitions(), Graph::default());
    let constants = definitions.scope(&constants_graph);
    // A preset's angles belong to its own equations.
    let has_own_equations = own
        .get(keys::problem::EQUATION)
        .or(own.get(keys::problem::EQUATIONS))
        .is_some();
    let wrap = if has_own_equations {
        own.get(keys::problem::WRAP)
    } else {
        table.get(keys::problem::WRAP)
    };
    let mut angles = wrap::read(wrap.clone(), &listed, &constants)?;
    let is_stated: Vec<_> = order.iter().map(|&index| angles[index].is_some()).collect();
    let variables = if complex {
        scope.define(
            &names[0],
            Complex {
                re: graph.input(0),
                im: graph.input(1),
            },
        );
        vec![format!("Re {}", names[0]), format!("Im {}", names[0])]
    } else {
        names
            .iter()
            .enumerate()
            .for_each(|(index, name)| scope.define(name, graph.input(index)));
        names[..names.len() - hidden.len()].to_vec()
    };
    if kind == Kind::Flow {
        scope.define("t", graph.input(names.len()));
    }

    let gives_next_value =
        |entry: &Equation| matches!(entry.left, Left::Next(_) | Left::Primed(..));
    let is_iterated = is_only_followed
        || table.get(keys::problem::PERIOD).is_some()
        || entries.iter().any(gives_next_value);
    let are_equated = kind == Kind::System || complex && !is_iterated;
    // One equation may use the value of another, as `q' = q + p'` does.
    for entry in entries.iter().filter(|_| !are_equated) {
        let name = entry.left.variable().map(|name| format!("{name}'"));
        let is_used = |name: &String| {
            entries.iter().any(|other| {
                other.right_text().contains(|c| primes(c).is_some())
                    && !names_in(other.right_text(), &|known| known == name).is_empty()
            })
        };
        parts.extend(
            name.filter(is_used)
                .filter(|_| !matches!(entry.left, Left::Primed(_, 2..)))
                .map(|name| Part::of(entry, name, Vec::new())),
        );
    }
    define_parts(&parts, &mut scope)?;
    let meaning = Equations {
        field: &equations,
        entries: &entries,
        scope: &scope,
        kind,
        are_equated,
        variables: &listed,
    };
    let outputs = meaning.read(&order, &mut angles)?;
    let time = (kind == Kind::Flow).then(|| graph.input(names.len()));
    let reads_time =
        time.is_some_and(|time| graph.is_read(time) || outputs.iter().any(|rate| rate == time));
    if let (&[solved, _], Some(wrap)) = (&hidden[..], &wrap)
        && angles[solved].is_some()
    {
        return Err(wrap.error("the variable that the integral is solved for cannot be an angle"));
    }
    let period = table.optional(keys::problem::PERIOD, |field| field.integer(1..=MAX_PERIOD))?;
    // One step has only the derivatives of each operation by the variables that it depends on.
    let size = match period.unwrap_or(1) {
        _ if kind == Kind::Flow => Flow::size_of_code(graph.size(), variables.len()),
        1 => derivative_count(outputs),
        period => graph.size() * period * variables.len(),
    };
    if size > MAX_OPERATIONS {
        return Err(equations
            .error("the problem is too large")
            .help("shorten the formulas or the period; docs/config.md gives the limit"));
    }
    let table = table.with_constants(&definitions);
    let integral = table
        .get(keys::problem::INTEGRAL)
        .filter(|_| kind == Kind::Flow);
    let integral = integral
        .map(|field| flow::integral(&field, outputs, &scope, &constants))
        .transpose()?;
    let angles: Angles = order.iter().map(|&index| angles[index].clone()).collect();
    let mut inputs = names.clone();
    inputs.extend(time.map(|_| "t".to_owned()));
    let (formula, open) = angles.close(Template::new(outputs), inputs.len(), kind == Kind::Map);
    let transcript = scope.transcript(inputs, meaning.syntax(&order)?);
    let cut_by_mod = open.iter().copied().filter(|&k| !is_stated[k]).collect();
    let open = open.into_iter().filter(|&k| is_stated[k]);
    let (is_holomorphic, doubt) = (scope.is_holomorphic(), scope.warning());
    let exits = exits::read(table.get(keys::problem::EXITS), &scope, kind == Kind::Flow)?;
    let events = events::read(table.get(keys::problem::EVENTS), &scope, &names, &angles)?;
    let is_forced = reads_time || events.read_input(names.len());
    if is_forced && !hidden.is_empty() {
        return Err(equations
            .error("a plane section needs equations without `t`")
            .help("for a forced flow use `section: {time: …}`"));
    }
    let mut warnings: Vec<_> = open
        .map(|k| wrap::warning(&names[k]))
        .chain(doubt)
        .chain(meaning.warning())
        .collect();

    let form = match kind {
        Kind::Objective => Form::Minima(formula),
        _ if are_equated => Form::Zeros(formula),
        Kind::Map | Kind::Complex | Kind::System => Form::Map {
            map: formula,
            period: period.unwrap_or(1),
        },
        Kind::Flow => {
            let flow = flow::read(
                &table,
                (formula, events),
                is_forced,
                integral,
                &angles,
                &constants,
            )?;
            warnings.extend(flow::forcing_warning(&flow));
            Form::Flow {
                flow: flow.into(),
                period: period.unwrap_or(1),
            }
        }
    };
    let problem = Problem {
        compiled: Default::default(),
        observables: Default::default(),
        dimension: variables.len(),
        form,
        holomorphic: complex && is_holomorphic,
        exits,
        in_plane: !free.is_empty(),
        angles: (0..variables.len())
            .map(|k| angles.get(k).cloned())
            .collect(),
        typical: vec![1.0; variables.len()],
        units: Units::unchanged(vec![1.0; variables.len()]),
    };
    let mut problem = flow::with_period_of_forcing(problem, &table)?;
    let point = Vector::inputs(&graph, 0..variables.len() + hidden.len() + 1);
    let has_a_period = problem
        .flow()
        .is_some_and(|flow| flow.is_forced && flow.has_section);
    problem.observables = observables::read(&table, &scope, point, &angles, has_a_period)?;
    Ok(ReadProblem {
        problem,
        formulation: formulation::read(&table, &meaning, &parts, &parameters, transcript)?.into(),
        cut_by_mod,
        variables,
        hidden_variables: names[names.len() - hidden.len()..].to_vec(),
        complex,
        warnings,
        definitions,
    })
}

fn refuse_keys_of_other_kinds(table: &Table, kind: Kind) -> Result<()> {
    use keys::problem::{EVENTS, EXITS, INTEGRAL, INTEGRATOR, OBSERVABLES, PERIOD, SECTION, WRAP};
    let refusals = [
        (
            OBSERVABLES,
            matches!(kind, Kind::System | Kind::Objective),
            "`kind: map`, `flow` or `complex`",
        ),
        (EVENTS, kind != Kind::Flow, "`kind: flow`"),
        (
            EXITS,
            matches!(kind, Kind::System | Kind::Objective),
            "`kind: map`, `flow` or `complex`",
        ),
        (
            PERIOD,
            matches!(kind, Kind::System | Kind::Objective),
            "`kind: map`, `flow` or `complex`",
        ),
        (WRAP, kind == Kind::Complex, "real variables"),
        (SECTION, kind != Kind::Flow, "`kind: flow`"),
        (INTEGRAL, kind != Kind::Flow, "`kind: flow`"),
        (INTEGRATOR, kind != Kind::Flow, "`kind: flow`"),
    ];
    for (key, is_refused, needs) in refusals {
        if let Some(field) = table.get(key).filter(|_| is_refused) {
            return Err(field.key_error(format!("`{}` needs {needs}", key.name)));
        }
    }
    Ok(())
}

/// `equation` and `equations` are one key, and the user's replaces the preset's.
fn equations<'a>(own: &Table<'a>, merged: &Table<'a>) -> Result<Field<'a>> {
    match (
        own.get(keys::problem::EQUATION),
        own.get(keys::problem::EQUATIONS),
    ) {
        (Some(_), Some(second)) => {
            Err(second.key_error("give `equation` or `equations`, not both"))
        }
        (one, several) => one
            .or(several)
            .or(merged.get(keys::problem::EQUATION))
            .map_or_else(|| merged.require(keys::problem::EQUATIONS), Ok),
    }
}

/// A parameter that uses a variable was meant as a named part.
fn advise_on_parameters(
    error: ConfigError,
    parameters: &[Field],
    variables: &[String],
) -> ConfigError {
    let is_at_fault = |parameter: &&Field| {
        error
            .span()
            .is_some_and(|span| parameter.span().contains(&span.start))
    };
    let uses_a_variable = |parameter: &&Field| {
        !mentioned(parameter, &|name| {
            variables.iter().any(|variable| variable == name)
        })
        .is_empty()
    };
    match parameters
        .iter()
        .find(is_at_fault)
        .filter(uses_a_variable)
        .map(|parameter| (parameter.key, parameter.text()))
    {
        Some((name, Ok(text))) => {
            let quote = if text.contains(',') { "\"" } else { "" };
            let line = format!("where: {{{name}: {quote}{text}{quote}}}");
            error.help(format!(
                "a parameter is a constant; in its place add the line `{line}`"
            ))
        }
        _ => error,
    }
}

fn variable_names(evidence: &Evidence, kind: Kind) -> Result<Vec<String>> {
    let items: Vec<_> = match evidence.table.get(keys::problem::VARIABLES) {
        Some(field) => field
            .some_items(MAX_VARIABLES)?
            .into_iter()
            .map(|item| Ok((item.text()?.to_owned(), item)))
            .collect::<Result<_>>()?,
        None => evidence
            .variables(kind)?
            .into_iter()
            .map(|name| (name, evidence.field.clone()))
            .collect(),
    };
    let mut names: Vec<String> = Vec::new();
    for (name, item) in items {
        check_name(&name).map_err(|message| item.error(message))?;
        if names.contains(&name) {
            return Err(item.error(format!("the variable `{name}` is repeated")));
        } else if names.len() == MAX_VARIABLES {
            return Err(item.error(format!("there may be at most {MAX_VARIABLES} variables")));
        } else if kind == Kind::Flow && name == "t" {
            return Err(item.error("`t` is a flow's time, and is not listed"));
        } else if kind == Kind::Complex && !names.is_empty() {
            return Err(item
                .error("a complex problem has one variable")
                .help("for real variables use `kind: system`"));
        }
        names.push(name);
    }
    Ok(names)
}

/// The user's parameters over the preset's.
fn merged_parameters<'a>(
    own: &Table<'a>,
    preset: Option<&Table<'a>>,
    equations: &Field,
    variables: &[String],
) -> Result<Vec<Field<'a>>> {
    let inherited = preset
        .map(|preset| preset.optional(keys::problem::PARAMETERS, Field::open_table))
        .transpose()?
        .flatten();
    let Some(field) = own.get(keys::problem::PARAMETERS) else {
        return Ok(inherited.map_or(Vec::new(), |table| table.fields));
    };
    let mut table = field.open_table()?;
    if table.fields.len() > MAX_PARAMETERS {
        return Err(field.key_error(format!("there may be at most {MAX_PARAMETERS} parameters")));
    }
    let known: Vec<_> = inherited
        .iter()
        .flat_map(|table| &table.fields)
        .map(|field| field.key)
        .collect();
    let all: FxHashSet<_> = table
        .fields
        .iter()
        .map(|field| field.key)
        .chain(known.iter().copied())
        .chain(variables.iter().map(String::as_str))
        .chain(["t", "i"])
        .collect();
    let formulas = own
        .fields
        .iter()
        .chain([equations])
        .filter(|_| preset.is_some());
    let used: FxHashSet<_> = formulas
        .flat_map(|field| mentioned(field, &|name| all.contains(name)))
        .collect();
    for parameter in &mut table.fields {
        check_name(parameter.key).map_err(|message| parameter.key_error(message))?;
        if preset.is_none() || known.contains(&parameter.key) || used.contains(parameter.key) {
            continue;
        }
        let spellings = spellings(parameter.key);
        if let Some(key) = known
            .iter()
            .find(|key| spellings.iter().any(|name| name == *key))
        {
            parameter.key = key;
        } else {
            return Err(parameter
                .key_error(format!("the preset has no parameter `{}`", parameter.key))
                .help(did_you_mean(parameter.key, known)));
        }
    }
    Ok(table.over(inherited).fields)
}
