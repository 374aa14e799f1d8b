//! YAML to a checked [`Experiment`]. Nothing after this module sees YAML or meets a bad value.

mod document;
mod draft;
mod equations;
mod field;
mod figures;
mod flow;
mod grid;
mod methods;
mod origin;
mod parameters;
mod plane;
mod pol;
mod presets;
mod problem;
mod recipe;
mod schema;
mod search;
mod settings;
mod slips;
mod source;
mod sweep;
mod wrap;
mod yaml;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use draft::{Draft, Input};
pub(crate) use methods::catalogue as method_catalogue;
use methods::{Context, MethodEntry};
pub(crate) use origin::Origin;
pub(crate) use presets::PRESETS;
pub(crate) use schema::schema;
use source::Source;
use sweep::Sweep;

use crate::figure::FigurePlan;
use crate::formula::{self, Graph, Scope};
use crate::interval::Interval;
use crate::method::{Limits, Noise};
use crate::picture::{Color, Scale, Style};
use crate::polynomial::Polynomial;
use crate::problem::Problem;
use crate::render::{Grid, Norm, ParameterPlane, RunPlan};
use crate::search::Plan;
use crate::stats::BoxSizes;

use crate::{ConfigError, Error};

/// A checked config: a problem, a grid of starts, and the methods to run from them.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) source: Source,
    pub(crate) title: Option<String>,
    pub(crate) problem: Problem,
    pub(crate) variables: Vec<String>,
    /// With supersampling it has several starts for each pixel.
    pub(crate) grid: Grid,
    /// If the grid has a parameter as an axis: what varies, and the window in which solutions are sought.
    pub(crate) plane: Option<(ParameterPlane, Grid)>,
    /// If it is a series, the rest describes the first frame.
    pub(crate) sweep: Option<Sweep>,
    context: Context,
    methods: Vec<MethodEntry>,
    /// The lists of methods that were asked for in place of the config's, in turn.
    selections: Vec<Vec<String>>,
    /// One entry for each noise level; `None` is no noise.
    noise: Vec<Option<Noise>>,
    pub(crate) stop: Stop,
    pub(crate) hints: Vec<Hint>,
    pub(crate) draw_others: bool,
    pub(crate) max_solutions: usize,
    pub(crate) style: Style,
    pub(crate) shade_limits: BTreeMap<String, Scale>,
    pub(crate) box_sizes: BoxSizes,
    pub(crate) figures: Vec<FigurePlan>,
    pub(crate) search: Plan,
    /// The problem, if it came from a `.pol` file.
    pub(crate) polynomial: Option<Polynomial>,
    pol_text: Option<String>,
    /// Whether it came from a figure that `--figures` drew.
    pub(crate) all_figures: bool,
    pub(crate) warnings: Vec<String>,
    /// Warnings about the file rather than its meaning, which stay out of the results.
    pub(crate) remarks: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    /// Without one, it follows the sizes of the variables and of the gaps between solutions.
    pub tolerance: Option<f64>,
    pub norm: Norm,
    pub limits: Limits,
}

/// An entry of `solutions`.
#[derive(Clone, Debug)]
pub(crate) struct Hint {
    pub at: Vec<f64>,
    pub name: Option<String>,
    pub color: Option<Color>,
    pub span: Range<usize>,
}

impl Experiment {
    /// Replaces the grid's size in pixels.
    pub fn with_size(mut self, width: usize, height: usize) -> Result<Self, Error> {
        if ![width, height].iter().all(|side| grid::SIDES.contains(side)) {
            let message = format!(
                "each side of the grid must be from {} to {} pixels",
                grid::SIDES.start(),
                grid::SIDES.end()
            );
            return Err(ConfigError::new(message).into());
        }
        self.resize(width, height);
        Ok(self)
    }

    fn resize(&mut self, width: usize, height: usize) {
        self.grid = self.grid.resized(width * self.style.supersample, height * self.style.supersample);
    }

    pub(crate) fn picture_size(&self) -> [usize; 2] {
        [self.grid.width, self.grid.height].map(|side| side / self.style.supersample)
    }

    pub(crate) fn frames(&self) -> usize {
        self.sweep.as_ref().map_or(1, |sweep| sweep.values.len())
    }

    /// The window in the problem's own space.
    pub(crate) fn space(&self) -> &Grid {
        self.plane.as_ref().map_or(&self.grid, |(_, space)| space)
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.methods.iter().map(|entry| entry.label.as_str())
    }

    /// Keeps exactly one run for each name, in their order: the method at the last noise level.
    pub(crate) fn with_runs(mut self, names: &[String]) -> Result<Self, Error> {
        let entry = |name: &String| match self.methods.iter().find(|entry| entry.label == *name) {
            Some(entry) => Ok(entry.clone()),
            None => Ok(methods::select(&[], &[name], &self.context)?.remove(0)),
        };
        self.methods = names.iter().map(entry).collect::<Result<_, ConfigError>>()?;
        self.noise.drain(..self.noise.len() - 1);
        Ok(self)
    }

    pub(crate) fn with_first_method(mut self) -> Self {
        self.methods.truncate(1);
        self.selections.push(vec![self.methods[0].label.clone()]);
        self
    }

    /// Keeps only these methods: the config's entries of that name or label, or else the method's defaults.
    pub fn with_methods(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        self.methods = methods::select(&self.methods, names, &self.context)?;
        self.selections.push(names.iter().map(|name| name.as_ref().to_owned()).collect());
        methods::check_run_names(&self.runs()).map_err(ConfigError::new)?;
        Ok(self)
    }

    /// Each method at each noise level.
    pub(crate) fn runs(&self) -> Vec<RunPlan> {
        let plan = |entry: &MethodEntry, noise: Option<Noise>| RunPlan {
            name: noise.map_or(entry.label.clone(), |noise| {
                format!("{}-sigma-{}", entry.label, methods::sigma_name(noise.sigma))
            }),
            label: entry.label.clone(),
            method: entry.method.clone(),
            noise,
            traps: Vec::new(),
        };
        self.methods
            .iter()
            .flat_map(|entry| self.noise.iter().map(move |&noise| plan(entry, noise)))
            .collect()
    }
}

/// The value of a constant formula on the command line.
pub(crate) fn constant(text: &str) -> Result<f64, String> {
    Ok(evaluated(text)?.0)
}

/// An interval that holds it.
pub(crate) fn enclosed_constant(text: &str) -> Result<Interval, String> {
    Ok(evaluated(text)?.1)
}

fn evaluated(text: &str) -> Result<(f64, Interval), String> {
    let graph = Graph::default();
    let value = formula::parse(text, &Scope::new(&graph, false)).map_err(|error| error.message)?.re;
    let evaluated = value.approximate().zip(value.tight_enclosure());
    evaluated
        .filter(|(nearest, enclosure)| nearest.is_finite() && enclosure.is_finite())
        .ok_or_else(|| "it is infinite or undefined".to_owned())
}
