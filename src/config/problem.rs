//! The `problem` section.

use rustc_hash::FxHashSet;

use super::equations::Equations;
use super::field::{Field, Result, Table};
use super::parameters::{self, Free, MAX_PARAMETERS, check_name, mentioned};
use super::{flow, wrap};
use crate::formula::{Complex, Definitions, Graph, Scope, Template, spellings};
use crate::problem::{Angles, Form, Problem, Units};
use crate::suggest::did_you_mean;

const MAX_VARIABLES: usize = 64;
const MAX_PERIOD: usize = 1000;
/// The most that operations × period × variables may be, which is about the size of the Jacobian.
const MAX_OPERATIONS: usize = 2_000_000;

const KEYS: [&str; 11] = [
    "preset",
    "kind",
    "variables",
    "parameters",
    "equation",
    "equations",
    "period",
    "wrap",
    "section",
    "integral",
    "integrator",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Complex,
    System,
    Map,
    Flow,
    Objective,
}

const KINDS: [(&str, Kind); 5] = [
    ("complex", Kind::Complex),
    ("system", Kind::System),
    ("map", Kind::Map),
    ("flow", Kind::Flow),
    ("objective", Kind::Objective),
];

#[derive(Clone, Debug)]
pub(super) struct ReadProblem {
    pub problem: Problem,
    /// The name of each coordinate of a point.
    pub variables: Vec<String>,
    pub complex: bool,
    pub warnings: Vec<String>,
    /// All the parameters, as exact formulas.
    pub definitions: Definitions,
}

pub(super) fn read(field: &Field, preset: Option<Field>, free: &[Free]) -> Result<ReadProblem> {
    let own = field.table(&KEYS)?;
    let preset = preset.map(|preset| preset.table(&KEYS)).transpose()?;
    let table = own.clone().over(preset.clone());
    let kind = table
        .require("kind")
        .map_err(|error| error.help(did_you_mean("", KINDS.map(|(name, _)| name))))?
        .choice(&KINDS)?;
    refuse_keys_of_other_kinds(&own, kind)?;
    let complex = kind == Kind::Complex;
    let listed = variable_names(&table, kind)?;
    // The variables that a point leaves out go last.
    let hidden = if kind == Kind::Flow { flow::hidden_variables(&table, &listed)? } else { Vec::new() };
    let order: Vec<_> =
        (0..listed.len()).filter(|index| !hidden.contains(index)).chain(hidden.clone()).collect();
    let names: Vec<_> = order.iter().map(|&index| listed[index].clone()).collect();
    let equations = equations(&own, &table)?;

    let graph = Graph::default();
    let mut scope = Scope::new(&graph, complex);
    let parameters = merged_parameters(&own, preset.as_ref(), &equations, &names)?;
    let taken =
        |name: &str| names.iter().any(|variable| variable == name) || kind == Kind::Flow && name == "t";
    if let Some(clash) = parameters.iter().find(|parameter| taken(parameter.key)) {
        return Err(clash.key_error(format!("`{}` is already a variable", clash.key)));
    }
    parameters::define(&parameters, free, &mut scope)?;
    let (definitions, constants_graph) = (scope.definitions(), Graph::default());
    let constants = definitions.scope(&constants_graph);
    // A preset's angles belong to its own equations.
    let has_own_equations = own.get("equation").or(own.get("equations")).is_some();
    let wrap = if has_own_equations { own.get("wrap") } else { table.get("wrap") };
    let mut angles = wrap::read(wrap.clone(), &listed, &constants)?;
    let is_stated: Vec<_> = order.iter().map(|&index| angles[index].is_some()).collect();
    let variables = if complex {
        scope.define(&names[0], Complex { re: graph.input(0), im: graph.input(1) });
        vec![format!("Re {}", names[0]), format!("Im {}", names[0])]
    } else {
        names.iter().enumerate().for_each(|(index, name)| scope.define(name, graph.input(index)));
        names[..names.len() - hidden.len()].to_vec()
    };
    if kind == Kind::Flow {
        scope.define("t", graph.input(names.len()));
    }

    let are_equated = kind == Kind::System || complex && table.get("period").is_none();
    let outputs = Equations { field: &equations, scope: &scope, kind, are_equated, variables: &listed }
        .read(&order, &mut angles)?;
    let time = (!hidden.is_empty()).then(|| graph.input(names.len()));
    if time.is_some_and(|time| graph.is_read(time) || outputs.iter().any(|rate| rate == time)) {
        return Err(equations
            .error("a plane section needs equations without `t`")
            .help("for a forced flow use `section: {time: …}`"));
    }
    if let (&[solved, _], Some(wrap)) = (&hidden[..], &wrap)
        && angles[solved].is_some()
    {
        return Err(wrap.error("the variable that the integral is solved for cannot be an angle"));
    }
    let period = table.optional("period", |field| field.integer(1..=MAX_PERIOD))?;
    let repeats = if kind == Kind::Flow { 100 } else { period.unwrap_or(1) };
    if graph.size() * repeats * variables.len() > MAX_OPERATIONS {
        return Err(equations
            .error("the problem is too large")
            .help("shorten the formulas or the period; docs/config.md gives the limit"));
    }
    let table = table.with_constants(&definitions);
    let integral = table.get("integral").filter(|_| kind == Kind::Flow);
    let integral = integral.map(|field| flow::integral(&field, outputs, &scope, &constants)).transpose()?;
    let angles: Angles = order.iter().map(|&index| angles[index].clone()).collect();
    let inputs = names.len() + usize::from(kind == Kind::Flow);
    let (formula, open) = angles.close(Template::new(outputs), inputs, kind == Kind::Map);
    let open = open.into_iter().filter(|&k| is_stated[k]);
    let warnings = open.map(|k| wrap::warning(&names[k])).chain(scope.warning()).collect();

    let form = match (kind, period) {
        (Kind::Objective, _) => Form::Minima(formula),
        (Kind::System, _) | (Kind::Complex, None) => Form::Zeros(formula),
        (Kind::Map | Kind::Complex, _) => Form::Map { map: formula, period: period.unwrap_or(1) },
        (Kind::Flow, _) => {
            let flow = flow::read(&table, formula, integral, &angles, &constants)?;
            Form::Flow { flow: flow.into(), period: period.unwrap_or(1) }
        }
    };
    let problem = Problem {
        dimension: variables.len(),
        form,
        holomorphic: complex && scope.is_holomorphic(),
        in_plane: !free.is_empty(),
        angles: (0..variables.len()).map(|k| angles.get(k).cloned()).collect(),
        typical: vec![1.0; variables.len()],
        units: Units::unchanged(vec![1.0; variables.len()]),
    };
    Ok(ReadProblem { problem, variables, complex, warnings, definitions })
}

fn refuse_keys_of_other_kinds(table: &Table, kind: Kind) -> Result<()> {
    for field in &table.fields {
        match (field.key, kind) {
            ("period", Kind::System | Kind::Objective) => {
                return Err(field.key_error("`period` needs `kind: map`, `flow` or `complex`"));
            }
            ("wrap", Kind::Complex) => return Err(field.key_error("`wrap` needs real variables")),
            ("section" | "integral" | "integrator", _) if kind != Kind::Flow => {
                return Err(field.key_error(format!("`{}` needs `kind: flow`", field.key)));
            }
            _ => {}
        }
    }
    Ok(())
}

/// `equation` and `equations` are one key, and the user's replaces the preset's.
fn equations<'a>(own: &Table<'a>, merged: &Table<'a>) -> Result<Field<'a>> {
    match (own.get("equation"), own.get("equations")) {
        (Some(_), Some(second)) => Err(second.key_error("give `equation` or `equations`, not both")),
        (one, several) => {
            one.or(several).or(merged.get("equation")).map_or_else(|| merged.require("equations"), Ok)
        }
    }
}

fn variable_names(table: &Table, kind: Kind) -> Result<Vec<String>> {
    if kind == Kind::Complex && table.get("variables").is_none() {
        return Ok(vec!["z".to_owned()]);
    }
    let field = table.require("variables").map_err(|error| error.help("for example `variables: [x, y]`"))?;
    let mut names: Vec<String> = Vec::new();
    for item in field.some_items(MAX_VARIABLES)? {
        let name = item.text()?;
        check_name(name).map_err(|message| item.error(message))?;
        if names.iter().any(|earlier| earlier == name) {
            return Err(item.error(format!("the variable `{name}` is repeated")));
        } else if kind == Kind::Flow && name == "t" {
            return Err(item.error("`t` is a flow's time, and is not listed"));
        } else if kind == Kind::Complex && !names.is_empty() {
            return Err(item
                .error("a complex problem has one variable")
                .help("for real variables use `kind: system`"));
        }
        names.push(name.to_owned());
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
    let inherited =
        preset.map(|preset| preset.optional("parameters", Field::open_table)).transpose()?.flatten();
    let Some(field) = own.get("parameters") else {
        return Ok(inherited.map_or(Vec::new(), |table| table.fields));
    };
    let mut table = field.open_table()?;
    if table.fields.len() > MAX_PARAMETERS {
        return Err(field.key_error(format!("there may be at most {MAX_PARAMETERS} parameters")));
    }
    let known: Vec<_> = inherited.iter().flat_map(|table| &table.fields).map(|field| field.key).collect();
    let all: FxHashSet<_> = table
        .fields
        .iter()
        .map(|field| field.key)
        .chain(known.iter().copied())
        .chain(variables.iter().map(String::as_str))
        .chain(["t", "i"])
        .collect();
    let formulas = own.fields.iter().chain([equations]).filter(|_| preset.is_some());
    let used: FxHashSet<_> =
        formulas.flat_map(|field| mentioned(field, &|name| all.contains(name))).collect();
    for parameter in &mut table.fields {
        check_name(parameter.key).map_err(|message| parameter.key_error(message))?;
        if preset.is_none() || known.contains(&parameter.key) || used.contains(parameter.key) {
            continue;
        }
        let spellings = spellings(parameter.key);
        if let Some(key) = known.iter().find(|key| spellings.iter().any(|name| name == *key)) {
            parameter.key = key;
        } else {
            return Err(parameter
                .key_error(format!("the preset has no parameter `{}`", parameter.key))
                .help(did_you_mean(parameter.key, known)));
        }
    }
    Ok(table.over(inherited).fields)
}
