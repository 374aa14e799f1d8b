//! Answers the page's requests. Each names its config, so the server only keeps a cache.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::answers::{
    boundaries, coarse, data_url, marks, measurements, proved_tile, tile, traced,
};
use super::colors::ColorMemory;
use super::editing::{FormError, edited, experiment, new_equation};
use super::form::{editable, inputs, new_method, parameter_values};
use super::gallery::Gallery;
use super::request::{Request, Task};
use super::typed::config_of_typed;
use crate::config::preset_named;
use crate::error::Error;
use crate::job::{Explorer, Options, applicable_methods, lettering_warnings};
use crate::model::Grid;
use crate::output::{pdf_of, typeset};

const MOST_CACHED: usize = 6;

struct Cached {
    config: String,
    family: String,
    methods: Vec<String>,
    /// The labels of all the config's methods.
    labels: Vec<String>,
    explorer: Explorer,
}

pub(super) struct Api {
    /// Without one, the page opens the gallery.
    config: Option<String>,
    /// The one used last comes last.
    cache: Vec<Cached>,
    colors: ColorMemory,
    gallery: Gallery,
}

impl Api {
    /// Checks the config, and has it ready for the first request.
    pub(super) fn new(config: Option<&str>) -> Result<Self, FormError> {
        let mut api = Self {
            config: config.map(|config| edited(config, &[], &[])).transpose()?,
            cache: Vec::new(),
            colors: ColorMemory::default(),
            gallery: Gallery::default(),
        };
        if let Some(config) = api.config.clone() {
            api.explorer(config, Vec::new(), String::new())?;
        }
        Ok(api)
    }

    fn explorer(
        &mut self,
        config: String,
        methods: Vec<String>,
        family: String,
    ) -> Result<&mut Cached, FormError> {
        let is_wanted = |cached: &Cached| {
            let methods = if methods.is_empty() {
                &cached.labels[..1]
            } else {
                &methods
            };
            cached.config == config && cached.family == family && cached.methods == methods
        };
        let cached = match self.cache.iter().position(is_wanted) {
            Some(index) => self.cache.remove(index),
            None => {
                let (experiment, labels) = experiment(&config, &methods)?;
                if let Some(last) = self.cache.iter().rfind(|cached| cached.family == family) {
                    self.colors.remember(
                        &family,
                        parameter_values(last.explorer.experiment()),
                        last.explorer.bequests(),
                    );
                }
                Cached {
                    explorer: Explorer::new(
                        &experiment,
                        self.colors.nearest(&family, &parameter_values(&experiment)),
                    )?,
                    methods: experiment.labels().map(str::to_owned).collect(),
                    config,
                    family,
                    labels,
                }
            }
        };
        // Its own family gives way first, so that a slider leaves a linked plane alone.
        if self.cache.len() == MOST_CACHED {
            let own = self
                .cache
                .iter()
                .position(|old| old.family == cached.family);
            self.cache.remove(own.unwrap_or(0));
        }
        self.cache.push(cached);
        Ok(self.cache.last_mut().expect("one was just added"))
    }

    pub(super) fn answer(
        &mut self,
        request: Request,
        cancelled: Arc<AtomicBool>,
    ) -> Result<Value, FormError> {
        let answer = Options::default()
            .cancel_on(cancelled)
            .on_threads(|| Ok(self.respond(request)));
        self.cache.retain(|cached| !cached.explorer.is_spoilt());
        answer?
    }

    fn respond(&mut self, request: Request) -> Result<Value, FormError> {
        request.check_limits().map_err(FormError::new)?;
        let Request {
            config,
            preset,
            equation,
            methods,
            family,
            task,
        } = request;
        let preset = preset
            .map(|name| preset_named(&name))
            .transpose()
            .map_err(Error::from)?;
        let config = config
            .or(preset.map(|(_, config)| config.to_owned()))
            .or(equation.as_deref().map(config_of_typed).transpose()?)
            .or_else(|| self.config.clone());
        let config = match (&task, preset, config) {
            (Task::Presets, ..) => return Ok(Gallery::list(self.config.is_some())),
            (Task::Thumbnail, Some((name, _)), _) => {
                return Ok(self.gallery.thumbnail(name)?);
            }
            (Task::Open { .. }, _, None) => return Ok(Value::Null),
            (Task::Open { edits }, _, Some(config)) => edited(&config, &methods, edits)?,
            (Task::Thumbnail, ..) | (_, _, None) => {
                return Err(FormError::new("the request names no problem"));
            }
            (_, _, Some(config)) => config,
        };
        Ok(self.explorer(config, methods, family)?.answer(task)?)
    }
}

impl Cached {
    fn answer(&mut self, task: Task) -> Result<Value, Error> {
        let explorer = &mut self.explorer;

        let mut answer = match task {
            Task::Methods => json!({"methods": applicable_methods(explorer.experiment())}),
            Task::Coarse { view, starts } => coarse(explorer, view, starts)?,
            Task::Tile {
                view,
                rows: [first, end],
                shades,
                proved,
            } => {
                let shades = explorer.completed(shades);
                if proved {
                    proved_tile(&explorer.proved_rows(view, first..end, &shades)?)
                } else {
                    tile(&explorer.rows(view, first..end, &shades)?)
                }
            }
            Task::Measure { view, starts } => measurements(&explorer.report(view, starts)?),
            Task::Trace { view, pixel } => traced(explorer, editable(&self.config)?, view, pixel)?,
            Task::Boundaries { view } => {
                boundaries(&explorer.boundaries(view)?, &explorer.grid(view))
            }
            Task::Diagram { parameters, ranges } => {
                let (report, drawing) = explorer.diagram(&parameters, &ranges)?;
                let warnings = report
                    .warnings
                    .iter()
                    .map(|warning| format!("Warning: {warning}."));
                let findings: Vec<_> = report.findings().into_iter().chain(warnings).collect();
                json!({"file": data_url("image/svg+xml", &drawing.svg), "panels": drawing.panels, "findings": findings})
            }
            Task::Save { view, shades } => {
                explorer.finish()?;
                json!({"yaml": explorer.config(editable(&self.config)?, view, &explorer.completed(shades))})
            }
            Task::Figure { view, shades, pdf } => {
                let svg = explorer.figure(view, &explorer.completed(shades))?;
                let file = if pdf {
                    data_url("application/pdf", &pdf_of(&svg))
                } else {
                    data_url("image/svg+xml", &svg)
                };
                json!({"file": file, "warnings": lettering_warnings(explorer.experiment())})
            }
            Task::Open { .. } | Task::Presets | Task::Thumbnail => self.description()?,
        };
        answer["marks"] = marks(&self.explorer);
        Ok(answer)
    }

    fn description(&self) -> Result<Value, Error> {
        let experiment = self.explorer.experiment();
        let Grid {
            x,
            y,
            names,
            is_parametric,
            ..
        } = &experiment.grid;
        let continuation = experiment.continuation.as_ref().map(|plan| {
            json!({"parameters": plan.names, "ranges": plan.varied.iter().map(|one| one.range).collect::<Vec<_>>()})
        });
        Ok(json!({
            "continuation": continuation,
            "moves": experiment.problem.period().is_some() || experiment.problem.is_flow(),
            "config": self.config,
            "methods": self.methods,
            "labels": self.labels,
            "title": experiment.presentation.title,
            "formulas": experiment.formulation.in_plain_text()[..experiment.formulation.equations.len()].join("; "),
            "mayGrow": new_equation(&editable(&self.config)?, experiment).is_some(),
            "typeset": typeset(experiment),
            "x": x,
            "y": y,
            "axes": names,
            "isStrip": experiment.grid.is_strip(),
            "isParametric": is_parametric,
            "isFlow": experiment.problem.is_flow(),
            "newMethod": new_method(experiment),
            "inputs": inputs(editable(&self.config)?, experiment),
        }))
    }
}
