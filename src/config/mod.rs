//! YAML to a checked [`Experiment`]. Nothing after this module sees YAML or meets a bad value.

mod field;
mod figures;
mod flow;
mod grid;
mod methods;
mod pol;
mod presets;
mod problem;
mod search;
mod settings;
mod source;
mod yaml;

use std::ops::Range;
use std::path::Path;

use field::Field;
use methods::MethodEntry;
pub(crate) use presets::PRESETS;
use source::Source;

use crate::figure::FigurePlan;
use crate::formula::{self, Graph, Scope};
use crate::method::{Limits, Noise};
use crate::picture::{Color, Style};
use crate::polynomial::Polynomial;
use crate::problem::Problem;
use crate::render::{Grid, Norm, RunPlan};
use crate::search::Plan;
use crate::stats::BoxSizes;

use crate::{ConfigError, Error};

const KEYS: [&str; 13] = [
    "title",
    "problem",
    "grid",
    "methods",
    "stop",
    "noise",
    "solutions",
    "others",
    "max_solutions",
    "picture",
    "figures",
    "statistics",
    "search",
];

/// A checked config: a problem, a grid of starts, and the methods to run from them.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) source: Source,
    pub(crate) title: Option<String>,
    pub(crate) problem: Problem,
    pub(crate) variables: Vec<String>,
    /// With supersampling it has several starts for each pixel.
    pub(crate) grid: Grid,
    methods: Vec<MethodEntry>,
    /// One entry for each noise level; `None` is no noise.
    noise: Vec<Option<Noise>>,
    pub(crate) stop: Stop,
    pub(crate) hints: Vec<Hint>,
    pub(crate) draw_others: bool,
    pub(crate) max_solutions: usize,
    pub(crate) style: Style,
    pub(crate) box_sizes: BoxSizes,
    pub(crate) figures: Vec<FigurePlan>,
    pub(crate) search: Plan,
    /// The problem, if it came from a `.pol` file.
    pub(crate) polynomial: Option<Polynomial>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub tolerance: f64,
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
    /// Reads and checks a config file, or a polynomial in MPSolve's format if the name ends in `.pol`.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(path.as_ref(), true)
    }

    /// A polynomial gets a window around its roots only if it is `to_draw`, since that means finding them.
    pub(crate) fn load(path: &Path, to_draw: bool) -> Result<Self, Error> {
        let source = Source::from_file(path)?;
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pol")) {
            return Ok(Self::read(&source)?);
        }
        let (polynomial, warning) = pol::read(&source)?;
        let text = pol::config(&polynomial, to_draw.then(|| pol::window(&polynomial)));
        let mut experiment = Self::read(&Source::new(&source.name, &text))?;
        experiment.search.has_window = false;
        let title = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
        Ok(Self { title, polynomial: Some(polynomial), warnings: Vec::from_iter(warning), ..experiment })
    }

    /// Reads and checks the text of a config.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        Ok(Self::read(&Source::new("config", text))?)
    }

    fn read(source: &Source) -> Result<Self, ConfigError> {
        let document = yaml::parse(source)?;
        let root = Field::root(source, &document).table(&KEYS)?;
        let preset = presets::named_in(&root.require("problem")?)?;
        let preset = preset
            .as_ref()
            .map(|(source, document)| Field::root(source, document).table(&KEYS))
            .transpose()?;
        let inherited = |key| preset.as_ref().and_then(|preset| preset.get(key));

        let read = problem::read(&root.require("problem")?, inherited("problem"), root.get("stop"))?;
        let root = root.with_constants(&read.constants);
        let stop = settings::stop(root.get("stop"))?;
        let hints = settings::hints(root.get("solutions"), &read)?;
        let max_solutions = root
            .optional("max_solutions", |field| field.integer(1..=10_000))?
            .unwrap_or(128)
            .max(hints.len());
        let grid = grid::read(root.get("grid"), inherited("grid"), &read)?;
        let has_ranges =
            |field: Field| field.open_table().is_ok_and(|table| table.get("x").or(table.get("y")).is_some());
        let has_window = root.get("grid").into_iter().chain(inherited("grid")).any(has_ranges);
        let mut experiment = Self {
            source: source.clone(),
            search: search::read(root.get("search"), &grid, has_window)?,
            polynomial: None,
            warnings: Vec::new(),
            title: root.optional("title", |field| field.text().map(str::to_owned))?,
            grid,
            methods: methods::read(root.get("methods"), &read.problem)?,
            noise: settings::noise(root.get("noise"))?,
            stop,
            hints,
            draw_others: root
                .optional("others", |field| field.choice(&[("color", true), ("white", false)]))?
                .unwrap_or(true),
            max_solutions,
            style: settings::style(root.get("picture"))?,
            box_sizes: settings::box_sizes(root.get("statistics"))?,
            figures: Vec::new(),
            problem: read.problem,
            variables: read.variables,
        };
        methods::check_run_names(&experiment.runs()).map_err(|message| match root.get("methods") {
            Some(field) => field.error(message),
            None => ConfigError::new(message),
        })?;
        experiment.figures = figures::read(root.get("figures"), &experiment.runs(), &experiment.problem)?;
        experiment.resize(experiment.grid.width, experiment.grid.height);
        Ok(experiment)
    }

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

    pub(crate) fn with_first_method(mut self) -> Self {
        self.methods.truncate(1);
        self
    }

    /// Keeps only these methods: the config's entries of that name or label, or else the method's defaults.
    pub fn with_methods(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        self.methods = methods::select(&self.methods, names, &self.problem)?;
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
        };
        self.methods
            .iter()
            .flat_map(|entry| self.noise.iter().map(move |&noise| plan(entry, noise)))
            .collect()
    }
}

/// The value of a constant formula on the command line.
pub(crate) fn constant(text: &str) -> Result<f64, String> {
    let graph = Graph::default();
    let value = formula::parse(text, &Scope::new(&graph, false)).map_err(|error| error.message)?;
    value
        .re
        .approximate()
        .filter(|value| value.is_finite())
        .ok_or_else(|| "it is infinite or undefined".to_owned())
}
