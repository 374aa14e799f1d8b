//! Checks a whole statement, a section at a time.

use std::sync::Arc;

use super::flow::APERIODIC_FORCING;
use super::guesses::Guesses;
use super::methods::check_run_names;
use super::{
    continuation, dynamics, figures, grid, guesses, methods, plane, problem, search, settings,
};
use crate::error::ConfigError;
use crate::model::analysis::AnalysisKind;
use crate::model::dialect::home_of;
use crate::model::document::Document;
use crate::model::experiment::{Experiment, Provenance};
use crate::model::field::{Field, Result, Table};
use crate::model::indices;
use crate::model::key::Key;
use crate::model::keys;
use crate::model::method_context::MethodContext;
use crate::model::plane::Free;
use crate::model::run::RunPlan;
use crate::model::statement::Statement;
use crate::model::stop::StopTest;
use crate::model::sweep::select_frame;
use crate::model::value::{Source, Value};
use crate::model::zoom::Zoom;
use crate::system::Problem;

/// The first of several problems, with all of them. Each has a config of its own, which its
/// pictures carry.
fn check_problems(statement: Statement) -> Result<Experiment> {
    let title = statement
        .own
        .root
        .get(&[keys::root::TITLE])
        .and_then(Value::text)
        .map(str::to_owned);
    let mut problems = Vec::new();
    for (name, alone) in &statement.problems {
        // Its errors point into the config as it was typed.
        let typed = check_statement(alone.clone())
            .map_err(|error| error.or_help(format!("this is in the problem `{name}`")))?;
        if typed.sweep.is_some() {
            return Err(
                ConfigError::new(format!("the problem `{name}` is a series"))
                    .help("a config has either `problems` or a series"),
            );
        }
        let mut root = alone.own.root.clone();
        root.set(&[keys::root::TITLE], name);
        let own = Document::written(&format!("the problem `{name}`"), root);
        problems.push((
            name.clone(),
            check_statement(Statement {
                own,
                ..alone.clone()
            })?,
        ));
    }
    let mut first = problems[0].1.clone();
    (
        first.problems,
        first.presentation.title,
        first.provenance.statement,
    ) = (problems, title, Arc::new(statement));
    Ok(first)
}

/// The first frame, once all frames have been checked.
pub fn check_statement(statement: Statement) -> Result<Experiment> {
    if !statement.problems.is_empty() {
        return check_problems(statement);
    }
    let statement = Arc::new(statement);
    let first = check_frame(&statement, 0)?;
    for (frame, value) in first
        .sweep
        .iter()
        .flat_map(|sweep| sweep.values.iter().enumerate())
        .skip(1)
    {
        check_frame(&statement, frame).map_err(|error| {
            error.or_help(format!(
                "this is in frame {}, at the value {value}",
                frame + 1
            ))
        })?;
    }
    Ok(first)
}

fn top_level<'a>(root: &Field<'a>) -> Result<Table<'a>> {
    for field in root.open_table()?.fields {
        if let Some([section, key]) = home_of(field.key) {
            let help = format!(
                "write `{section}: {{{key}: {}}}`",
                field.text().unwrap_or("…")
            );
            return Err(field
                .key_error(format!("`{}` belongs in `{section}`", field.key))
                .help(help));
        }
    }
    root.table(keys::root::KEYS)
}

/// Gives a flow that has only guesses of its orbits a section, and says which.
fn add_section(source: &Source, root: &mut Value, preset: Option<Field>) -> Result<Option<String>> {
    let read = |root: &Value, is_only_followed: bool| {
        problem::read(
            &top_level(&Field::root(source, root))?.require(keys::root::PROBLEM)?,
            preset.clone(),
            &[],
            is_only_followed,
        )
    };
    let table = top_level(&Field::root(source, root))?;
    let applies =
        guesses::are_given(root) && !dynamics::all_follow_orbits(table.get(keys::root::METHODS));
    // Any error comes again when the problem is read for good.
    let Some(flow) = applies
        .then(|| read(root, true).ok())
        .flatten()
        .filter(|read| read.problem.lacks_a_section())
    else {
        return Ok(None);
    };
    let guesses = Guesses::follow(&table.with_constants(&flow.definitions), &flow)?;
    guesses.write_section(root);
    let with_section = read(root, false)?;
    guesses.write_points(root, &with_section);
    Ok(Some(guesses.remark()))
}

/// The texts of a config's problem, but for its parameters, once its indices are written out.
pub fn written_out(root: Value) -> Result<Vec<String>> {
    let Document { source, mut root } = Statement::written("experiment", root)?.own;
    select_frame(&source, &mut root, 0)?;
    indices::write_out(&source, &mut root)?;
    root.remove(&[keys::root::PROBLEM, keys::problem::PARAMETERS]);
    Ok(root
        .get_mut(&[keys::root::PROBLEM])
        .texts()
        .into_iter()
        .map(str::to_owned)
        .collect())
}

/// The problem of a config's tree, with these parameters as coordinates.
pub fn problem_with_free(root: Value, free: &[Free]) -> Result<Problem> {
    let Document { source, mut root } = Statement::written("experiment", root)?.own;
    select_frame(&source, &mut root, 0)?;
    indices::write_out(&source, &mut root)?;
    add_section(&source, &mut root, None)?;
    let root = top_level(&Field::root(&source, &root))?;
    let only_follows_orbits = dynamics::all_follow_orbits(root.get(keys::root::METHODS));
    Ok(problem::read(
        &root.require(keys::root::PROBLEM)?,
        None,
        free,
        only_follows_orbits,
    )?
    .problem)
}

pub fn check_frame(statement: &Arc<Statement>, frame: usize) -> Result<Experiment> {
    let Document { source, root } = &statement.own;
    let mut root = root.clone();
    let sweep = select_frame(source, &mut root, frame)?;
    indices::write_out(source, &mut root)?;
    if let Some(methods) = statement
        .preset_followers()
        .filter(|_| root.get(&[keys::root::METHODS]).is_none())
    {
        root.set(
            &[keys::root::METHODS],
            methods
                .children()
                .iter()
                .filter_map(|(_, name)| name.text())
                .collect::<Value>(),
        );
    }
    let preset = statement
        .preset
        .as_ref()
        .map(|preset| Field::root(&preset.source, &preset.root).table(keys::root::KEYS))
        .transpose()?;
    let inherited = |key: Key| preset.as_ref().and_then(|preset| preset.get(key));

    let remark = add_section(source, &mut root, inherited(keys::root::PROBLEM))?;
    let root = top_level(&Field::root(source, &root))?;
    let only_follows_orbits = dynamics::all_follow_orbits(root.get(keys::root::METHODS));
    let read_problem = |free| {
        problem::read(
            &root.require(keys::root::PROBLEM)?,
            inherited(keys::root::PROBLEM),
            free,
            only_follows_orbits,
        )
    };
    let read = read_problem(&[])?;
    let root = root.with_constants(&read.definitions);
    let (stop, listing) = (
        settings::stop(root.get(keys::root::STOP))?,
        settings::listing(&root, &read, dynamics::named_attractors(&root, &read)?)?,
    );

    // A parameter plane has a second problem, in which its axes vary from pixel to pixel.
    let nominal = MethodContext {
        nominal: read.problem.clone(),
        varying: None,
        free: Vec::new(),
        definitions: read.definitions.clone(),
        variable: (read.complex || read.variables.len() == 1)
            .then(|| read.variables[0].trim_start_matches("Re ").to_owned()),
    };
    let nominal_methods = || root.read(keys::root::METHODS, |field| methods::read(field, &nominal));
    let axes = plane::axes(
        root.get(keys::root::GRID),
        inherited(keys::root::GRID),
        &read,
    )?;
    let axes = axes.filter(|axes| !axes.only_name_coordinates(&read, nominal_methods));
    let free = axes.as_ref().map_or(&[][..], |axes| &axes.free);
    let varying = axes.as_ref().map(|_| read_problem(free)).transpose();
    let varying = varying.map_err(|error| {
        error.help("this cannot depend on a parameter that is an axis of the grid")
    })?;

    let method_context = MethodContext {
        varying: varying.as_ref().map(|varying| varying.problem.clone()),
        free: free.to_vec(),
        definitions: varying.as_ref().unwrap_or(&read).definitions.clone(),
        ..nominal.clone()
    };
    let methods = root.read(keys::root::METHODS, |field| {
        methods::read(field, &method_context)
    })?;

    let own_grid = root.get(keys::root::GRID).filter(|_| axes.is_none());
    let preset_grid = inherited(keys::root::GRID).filter(|grid| !plane::has_a_start(grid));
    let window = grid::read(own_grid, preset_grid, &read)?;
    let search = search::read(root.get(keys::root::SEARCH), &window)?;
    let mut warnings = [
        &read.warnings[..],
        &window.warnings,
        &grid::starts_beyond_a_mod(&read, &window.grid),
    ]
    .concat();
    let ((grid, sides), plane) = match axes.as_ref().zip(varying) {
        Some((axes, varying)) => {
            if let Some(field) = root
                .get(keys::root::STOP)
                .filter(|_| stop.test != StopTest::Distance)
            {
                let help = "remove `test`: a run there converges when Newton's step is within the \
                     tolerance";
                return Err(field
                    .error("a parameter plane has its own stopping test")
                    .help(help));
            }
            let nominal_methods = nominal_methods().unwrap_or_default();
            let space = plane::space(window.grid, &search, &read);
            (
                axes.grid()?,
                Some(axes.plane(&read, varying, &methods, nominal_methods, space)?),
            )
        }
        None => ((window.grid, window.sides), None),
    };

    let noise = settings::noise(root.get(keys::root::NOISE))?;
    let runs = RunPlan::all(&methods, &noise);
    // A single step never starts the forcing afresh.
    if stop.most_steps() == 1
        && runs
            .iter()
            .all(|run| run.method.analysis() == AnalysisKind::Indicator)
    {
        warnings.retain(|warning| warning != APERIODIC_FORCING);
    }
    check_run_names(&runs)
        .and_then(|()| dynamics::check_runs(&runs, &read.problem))
        .map_err(|message| match root.get(keys::root::METHODS) {
            Some(field) => field.error(message),
            None => ConfigError::new(message),
        })?;
    let figures = figures::read(
        root.get(keys::root::FIGURES),
        &runs,
        &read.problem,
        plane.is_some(),
    )?;
    let subject = settings::Subject {
        observables: &read.problem.observables.all,
        is_complex: read.complex,
        is_a_plane: plane.is_some(),
        follows_orbits: runs.iter().any(|run| run.method.follows_orbits()),
        only_follows_orbits,
    };
    let sampling = dynamics::sampling(&root, read.problem.dimension)?;
    let presentation = settings::presentation(&root, subject, figures, sampling)?;
    let supersample = presentation.style.supersample;

    let size = [grid.width, grid.height].map(|side| side * supersample);
    let zoom = Zoom {
        grid,
        sides,
        is_complex: read.complex,
    };
    let grid = zoom
        .grid_of(size, &read.problem)
        .map_err(|(side, message)| source.error(side.span.clone(), message))?;
    Ok(Experiment {
        problem: read.problem.clone(),
        formulation: read.formulation.clone(),
        variables: read.variables.clone(),
        hidden_variables: read.hidden_variables.clone(),
        view_of: grid::viewed(root.get(keys::root::GRID), &grid)?,
        grid,
        zoom,
        plane,
        sweep,
        problems: Vec::new(),
        methods,
        noise,
        stop,
        listing,
        turning: dynamics::turning(&root, &read)?,
        continuation: root.optional(keys::root::CONTINUATION, |field| {
            continuation::read(field, &read)
        })?,
        presentation,
        search,
        warnings: warnings.into_iter().chain(remark).collect(),
        provenance: Provenance {
            statement: statement.clone(),
            method_context,
            selections: Vec::new(),
            pol_text: None,
            remarks: statement.remarks.clone(),
        },
    })
}
