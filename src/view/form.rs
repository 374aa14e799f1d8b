//! The values of a config that the page offers to edit: those that bear on the runs in view.

use std::ops::Range;

use serde::Serialize;

use crate::analysis::analysis;
use crate::config::read_statement;
use crate::error::ConfigError;
use crate::formula::{Graph, parse};
use crate::model::keys::root::{GRID, METHODS, NOISE, PICTURE, PROBLEM, STOP};
use crate::model::{
    Experiment, Key, Method, Shape, Source, Value, keys, method_catalogue, method_entry,
    method_parameter_path, options_in_use, select_frame, spell_out_methods,
};

/// More variables than this get no fields of their own.
const MOST_VARIABLES: usize = 6;

#[derive(Default, Serialize)]
pub struct Input {
    /// As in an [`Edit`](super::request::Edit).
    path: Vec<String>,
    caption: String,
    /// What the config says, if anything.
    value: String,
    /// What holds if it says nothing.
    fallback: String,
    help: &'static str,
    /// If it is one of a few words.
    choices: Vec<&'static str>,
    /// If it is a parameter: its value, as one number or as a real and an imaginary part.
    numbers: Vec<f64>,
}

/// The config as the explorer shows it: with its preset and its methods written out, and at the
/// first frame of a series.
pub fn editable(config: &str) -> Result<Value, ConfigError> {
    let mut statement = read_statement(Source::new("config", config))?;
    if !statement.problems.is_empty() {
        statement = statement.problems.swap_remove(0).1;
    }
    select_frame(&statement.own.source, &mut statement.own.root, 0)?;
    let mut root = statement.expanded();
    spell_out_methods(&mut root);
    Ok(root)
}

/// The path and the place of each text in a config.
pub fn typed_values(root: &Value) -> Vec<(Vec<String>, Range<usize>)> {
    let (mut values, mut pending) = (Vec::new(), vec![(Vec::<String>::new(), root)]);
    while let Some((path, value)) = pending.pop() {
        values.extend(value.text().map(|_| (path.clone(), value.span.clone())));
        for (key, child) in value.children() {
            let label = [keys::method::LABEL, keys::method::NAME]
                .into_iter()
                .find_map(|key| child.get(&[key])?.text());
            let step = label
                .filter(|_| path == [METHODS.name])
                .map_or(key, str::to_owned);
            pending.push(([&path[..], &[step]].concat(), child));
        }
    }
    values
}

/// The formula that a method of the user's own starts from: Newton's, or for a flow without a
/// section none.
pub fn new_method(experiment: &Experiment) -> Option<&'static str> {
    let problem = &experiment.problem;
    (!problem.lacks_a_section()).then_some(match problem.is_scalar() && !problem.is_flow() {
        true if experiment.zoom.is_complex => "z - f(z)/f'(z)",
        true => "x - f(x)/f'(x)",
        false => "x - solve(J(x), F(x))",
    })
}

/// The real and the imaginary part of each of the problem's named constants.
pub fn parameter_values(experiment: &Experiment) -> Vec<f64> {
    let (definitions, graph) = (
        &experiment.provenance.method_context.definitions,
        Graph::default(),
    );
    let scope = definitions.scope(&graph);
    let values = definitions
        .names
        .iter()
        .filter_map(|name| parse(name, &scope).ok());
    values
        .flat_map(|value| [value.re, value.im])
        .filter_map(|part| part.approximate())
        .collect()
}

pub fn inputs(root: Value, experiment: &Experiment) -> Vec<Input> {
    let mut form = Form {
        root,
        experiment,
        inputs: Vec::new(),
    };
    form.add_problem();
    form.add_variables();
    let mut labels = Vec::new();
    for entry in &experiment.methods {
        if !labels.contains(&&entry.label) {
            labels.push(&entry.label);
            form.add_method(&entry.label, &entry.method);
        }
    }
    form.add_settings();
    form.inputs
}

struct Form<'a> {
    root: Value,
    experiment: &'a Experiment,
    inputs: Vec<Input>,
}

fn owned(path: &[&str]) -> Vec<String> {
    path.iter().map(|key| key.to_string()).collect()
}

impl Form<'_> {
    fn text(&self, path: &[impl AsRef<str>]) -> String {
        self.root
            .get(path)
            .and_then(Value::text)
            .unwrap_or_default()
            .to_owned()
    }

    /// For each analysis of the runs in view, whether this key bears on it.
    fn readers(&self, key: Key) -> Vec<bool> {
        let reads = |kind| {
            analysis(kind)
                .settings()
                .iter()
                .any(|own| own.name == key.name)
        };
        self.experiment.analyses().into_iter().map(reads).collect()
    }

    fn is_read(&self, key: Key) -> bool {
        self.readers(key).contains(&true)
    }

    /// The value at this path, or each value in the list or the table there.
    fn leaves(&self, path: &[&str], caption: &str) -> Vec<Input> {
        let Some(value) = self.root.get(path) else {
            return Vec::new();
        };
        let children = value.children();
        let input = |key: Option<&String>, caption: String, leaf: &Value| {
            let path = owned(path).into_iter().chain(key.cloned()).collect();
            Some(Input {
                path,
                caption,
                value: leaf.text()?.to_owned(),
                ..Input::default()
            })
        };
        let child = |(key, leaf): &(String, &Value)| {
            let caption = match key.parse::<usize>() {
                Ok(_) if children.len() == 1 => caption.to_owned(),
                Ok(index) => format!("{caption} {}", index + 1),
                Err(_) => key.clone(),
            };
            input(Some(key), caption, leaf)
        };
        children
            .iter()
            .filter_map(child)
            .chain(input(None, caption.to_owned(), value))
            .collect()
    }

    /// With its value, unless it is an axis of the grid.
    fn add_parameter(&mut self, input: Input, method: Option<&Method>) {
        let context = &self.experiment.provenance.method_context;
        if context.free.iter().any(|free| free.name == input.caption) {
            return;
        }
        let typed = method.and_then(|method| method.typed.as_ref());
        let graph = Graph::default();
        let scope = typed
            .map_or(&context.definitions, |typed| &typed.constants)
            .scope(&graph);
        let parts = parse(&input.caption, &scope)
            .ok()
            .and_then(|value| value.re.approximate().zip(value.im.approximate()));
        let numbers = match parts {
            Some((re, 0.0)) if !input.value.ends_with("*i") => vec![re],
            parts => parts.map_or(Vec::new(), |(re, im)| vec![re, im]),
        };
        self.inputs.push(Input { numbers, ..input });
    }

    fn add_key(&mut self, section: Key, key: Key, fallback: &str) {
        let path = owned(&[section.name, key.name]);
        self.inputs.push(Input {
            value: self.text(&path),
            caption: key.name.replace('_', " "),
            fallback: fallback.to_owned(),
            help: key.help,
            choices: if let Shape::Choice(choices) = key.shape {
                choices()
            } else {
                Vec::new()
            },
            path,
            ..Input::default()
        });
    }

    fn add_problem(&mut self) {
        use keys::problem::{
            EQUATION, EQUATIONS, EVENTS, EXITS, OBSERVABLES, PARAMETERS, PERIOD, WHERE,
        };

        let experiment = self.experiment;
        for (key, caption) in [
            (EQUATION, "equation"),
            (EQUATIONS, "equation"),
            (WHERE, "where"),
        ] {
            self.inputs
                .extend(self.leaves(&[PROBLEM.name, key.name], caption));
        }
        self.inputs
            .extend(self.leaves(&[PROBLEM.name, EVENTS.name], "event"));
        for (key, caption) in [(EXITS, "exit"), (OBSERVABLES, "observable")] {
            if self.is_read(key) {
                self.inputs
                    .extend(self.leaves(&[PROBLEM.name, key.name], caption));
            }
        }
        self.inputs
            .extend(self.leaves(&[GRID.name, keys::grid::START.name], "start"));
        for input in self.leaves(&[PROBLEM.name, PARAMETERS.name], "") {
            self.add_parameter(input, None);
        }
        if self.is_read(PERIOD) && experiment.problem.period().is_some() {
            self.add_key(PROBLEM, PERIOD, "1");
        }
    }

    /// For each real variable, its range if it is an angle; and its value if the window holds it fixed.
    fn add_variables(&mut self) {
        let Experiment {
            variables,
            grid,
            zoom,
            ..
        } = self.experiment;
        if zoom.is_complex || variables.len() > MOST_VARIABLES {
            return;
        }
        let (wrap, at) = (keys::problem::WRAP, keys::grid::AT);
        for (k, name) in variables.iter().enumerate() {
            let path = owned(&[PROBLEM.name, wrap.name, name]);
            let ends = self
                .root
                .get(&path)
                .map(Value::children)
                .unwrap_or_default();
            let ends: Vec<_> = ends.iter().filter_map(|(_, end)| end.text()).collect();
            self.inputs.push(Input {
                path,
                caption: format!("wrap {name}"),
                value: ends.join(", "),
                fallback: "as in -pi, pi".to_owned(),
                help: wrap.help,
                ..Input::default()
            });
            let is_fixed = !grid.is_parametric
                && grid.chart.is_none()
                && grid.axes.iter().all(|axis| axis[k] == 0.0);
            let key = match self.root.get(&[GRID, at]) {
                _ if !is_fixed => continue,
                Some(all) if all.text().is_some() => continue,
                Some(list) if list.entries().is_empty() => k.to_string(),
                _ => name.clone(),
            };
            self.inputs.push(Input {
                path: owned(&[GRID.name, at.name, &key]),
                caption: format!("{name} at"),
                value: grid.origin[k].to_string(),
                help: at.help,
                numbers: vec![grid.origin[k]],
                ..Input::default()
            });
        }
    }

    fn add_method(&mut self, label: &str, method: &Method) {
        use keys::method::{FIRST, FORMULA, PARAMETERS};

        let index = method_entry(&mut self.root, label);
        let own = |form: &Self, key: Key, caption: &str| {
            let mut inputs = form.leaves(&[METHODS.name, &index.to_string(), key.name], caption);
            inputs
                .iter_mut()
                .for_each(|input| input.path[1] = label.to_owned());
            inputs
        };
        let option = |form: &Self, name: &str, fallback: String| Input {
            path: owned(&[METHODS.name, label, name]),
            caption: name.to_owned(),
            value: method_parameter_path(&form.root, index, name)
                .map_or(String::new(), |path| form.text(&path)),
            fallback,
            ..Input::default()
        };
        let steps = own(self, FORMULA, "formula");
        if !steps.is_empty() {
            self.inputs.extend(steps);
            self.inputs.extend(own(self, FIRST, "first"));
            own(self, PARAMETERS, "")
                .into_iter()
                .for_each(|input| self.add_parameter(input, Some(method)));
        } else if let Some(classical) = method_catalogue()
            .into_iter()
            .find(|own| own.name == method.name && own.formula.is_some())
        {
            for (name, fallback) in classical.options.into_iter().zip(classical.defaults) {
                let input = option(self, name, fallback);
                // These count something, so a slider would give them wrong values.
                if ["order", "matrix", "n"].contains(&name) {
                    self.inputs.push(input);
                } else {
                    self.add_parameter(input, Some(method));
                }
            }
        }
        for (key, value, choices) in options_in_use(method) {
            let caption = key.name.replace('_', " ");
            self.inputs.push(Input {
                caption,
                choices,
                help: key.help,
                ..option(self, key.name, value)
            });
        }
    }

    fn add_settings(&mut self) {
        use keys::picture::{COLOR_BY, COLORMAP, FAILURES, PALETTE, SHADING};

        let experiment = self.experiment;
        if self.is_read(keys::stop::TOLERANCE) {
            self.add_key(STOP, keys::stop::TOLERANCE, "automatic");
        }
        let stop = experiment.stop;
        if stop.limits.iterations.is_some() || experiment.follows_orbits() && !stop.is_budget_given
        {
            self.add_key(
                STOP,
                keys::stop::MAX_ITERATIONS,
                &stop.most_steps().to_string(),
            );
        } else {
            self.add_key(
                STOP,
                keys::stop::MAX_EVALUATIONS,
                &stop.limits.evaluations.to_string(),
            );
        }
        // Noise is for all the runs or for none.
        if !self.readers(keys::noise::SIGMA).contains(&false) {
            self.add_key(NOISE, keys::noise::SIGMA, "0");
            // Of several noise levels, the explorer shows the last.
            let levels = self.leaves(&[NOISE.name, keys::noise::SIGMA.name], "");
            let sigma = self.inputs.last_mut().expect("it was just added");
            sigma.caption = "noise σ".to_owned();
            sigma.value = levels
                .last()
                .map_or(String::new(), |last| last.value.clone());
        }
        self.add_key(PICTURE, PALETTE, "default");
        for (key, fallback) in [
            (SHADING, ""),
            (COLOR_BY, "attractor"),
            (COLORMAP, ""),
            (FAILURES, "white"),
        ] {
            if self.is_read(key) {
                self.add_key(PICTURE, key, fallback);
            }
        }
    }
}
