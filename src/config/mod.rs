//! YAML to a checked [`Experiment`]. Nothing after this module sees YAML or meets a bad value.

mod draft;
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
mod yaml;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

pub(crate) use draft::{Draft, Input};
use field::Field;
pub(crate) use methods::catalogue as method_catalogue;
use methods::{Context, MethodEntry};
pub(crate) use origin::Origin;
pub(crate) use presets::PRESETS;
pub(crate) use schema::schema;
use source::Source;
use sweep::Sweep;

use crate::figure::FigurePlan;
use crate::formula::{self, Graph, Scope};
use crate::method::{Limits, Noise};
use crate::picture::{Color, Scale, Style};
use crate::polynomial::Polynomial;
use crate::problem::Problem;
use crate::render::{Grid, Norm, ParameterPlane, RunPlan};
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
    /// Reads and checks a config file. If the name ends in `.pol` it is a polynomial in MPSolve's format,
    /// and if in `.png` a picture that carries its config.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(path.as_ref(), true)
    }

    /// A polynomial gets a window around its roots only if it is `to_draw`, since that means finding them.
    pub(crate) fn load(path: &Path, to_draw: bool) -> Result<Self, Error> {
        let is = |kind: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(kind));
        if is("png") {
            return Origin::of_picture(path)?.experiment(&path.display().to_string(), to_draw);
        }
        let (source, remark) = Source::from_file(path)?;
        let experiment = if is("pol") {
            pol::experiment(
                source,
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                to_draw,
            )
        } else {
            Self::read(&source)
        };
        Ok(Self { remarks: Vec::from_iter(remark), ..experiment? })
    }

    /// Reads and checks the text of a config.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        Ok(Self::read(&Source::new("config", text))?)
    }

    fn read(source: &Source) -> Result<Self, ConfigError> {
        Self::read_frames(source).map_err(|error| slips::explain(source, error))
    }

    fn read_frames(source: &Source) -> Result<Self, ConfigError> {
        let document = yaml::parse(source)?;
        let first = Self::read_frame(source, document.clone(), 0)?;
        for (frame, value) in first.sweep.iter().flat_map(|sweep| sweep.values.iter().enumerate()).skip(1) {
            Self::read_frame(source, document.clone(), frame).map_err(|error| {
                error.or_help(format!("this is in frame {}, at the value {value}", frame + 1))
            })?;
        }
        Ok(first)
    }

    /// A later frame of this series. Its solutions take their names and colours from the frame before.
    pub(crate) fn frame(&self, index: usize) -> Result<Self, Error> {
        let frame = Self::read_frame(&self.source, yaml::parse(&self.source)?, index)?;
        let frame = self.selections.iter().try_fold(frame, |frame, names| frame.with_methods(names))?;
        Ok(Self { grid: frame.grid.resized(self.grid.width, self.grid.height), hints: Vec::new(), ..frame })
    }

    fn read_frame(source: &Source, mut document: yaml::Node, frame: usize) -> Result<Self, ConfigError> {
        let sweep = sweep::select_frame(source, &mut document, frame)?;
        let root = Field::root(source, &document).table(&KEYS)?;
        let preset = presets::named_in(&root.require("problem")?)?;
        let preset = preset
            .as_ref()
            .map(|(source, document)| Field::root(source, document).table(&KEYS))
            .transpose()?;
        let inherited = |key| preset.as_ref().and_then(|preset| preset.get(key));

        let read_problem =
            |free| problem::read(&root.require("problem")?, inherited("problem"), root.get("stop"), free);
        let read = read_problem(&[])?;
        let root = root.with_constants(&read.constants);
        let stop = settings::stop(root.get("stop"))?;
        let hints = settings::hints(root.get("solutions"), &read)?;
        let max_solutions = root
            .optional("max_solutions", |field| field.integer(1..=10_000))?
            .unwrap_or(128)
            .max(hints.len());
        let axes = plane::axes(root.get("grid"), &read)?;
        let free = axes.as_ref().map_or(&[][..], |axes| &axes.free);
        let varying = axes.as_ref().map(|_| read_problem(free)).transpose();
        let varying = varying
            .map_err(|error| error.help("this cannot depend on a parameter that is an axis of the grid"))?;
        let context = Context {
            nominal: read.problem.clone(),
            varying: varying.as_ref().map(|varying| varying.problem.clone()),
            free: free.to_vec(),
            definitions: varying.as_ref().unwrap_or(&read).definitions.clone(),
            variable: (read.complex || read.variables.len() == 1)
                .then(|| read.variables[0].trim_start_matches("Re ").to_owned()),
        };
        let methods = methods::read(root.get("methods"), &context)?;
        let own_grid = root.get("grid").filter(|_| axes.is_none());
        let window = grid::read(own_grid.clone(), inherited("grid"), &read)?;
        let has_ranges = |field: Field| {
            field.table(&grid::KEYS).is_ok_and(|table| table.get("x").or(table.get("y")).is_some())
        };
        let search = search::read(
            root.get("search"),
            &window,
            own_grid.into_iter().chain(inherited("grid")).any(has_ranges),
        )?;
        let (grid, plane) = match axes.as_ref().zip(varying) {
            Some((axes, varying)) => {
                let space = if search.has_box { Grid::over(&search.domain, &read.variables) } else { window };
                (axes.grid()?, Some((axes.plane(&read, varying, &methods)?, space)))
            }
            None => (window, None),
        };
        let (style, shade_limits) = settings::style(root.get("picture"))?;
        let mut experiment = Self {
            source: source.clone(),
            search,
            plane,
            sweep,
            context,
            selections: Vec::new(),
            shade_limits,
            polynomial: None,
            pol_text: None,
            all_figures: false,
            remarks: Vec::new(),
            warnings: Vec::new(),
            title: root.optional("title", |field| field.text().map(str::to_owned))?,
            grid,
            methods,
            noise: settings::noise(root.get("noise"))?,
            stop,
            hints,
            draw_others: root
                .optional("others", |field| field.choice(&[("color", true), ("white", false)]))?
                .unwrap_or(true),
            max_solutions,
            style,
            box_sizes: settings::box_sizes(root.get("statistics"))?,
            figures: Vec::new(),
            problem: read.problem.clone(),
            variables: read.variables.clone(),
        };
        methods::check_run_names(&experiment.runs()).map_err(|message| match root.get("methods") {
            Some(field) => field.error(message),
            None => ConfigError::new(message),
        })?;
        experiment.figures = figures::read(
            root.get("figures"),
            &experiment.runs(),
            &experiment.problem,
            experiment.plane.is_some(),
        )?;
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

    pub(crate) fn picture_size(&self) -> [usize; 2] {
        [self.grid.width, self.grid.height].map(|side| side / self.style.supersample)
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
    let graph = Graph::default();
    let value = formula::parse(text, &Scope::new(&graph, false)).map_err(|error| error.message)?;
    value
        .re
        .approximate()
        .filter(|value| value.is_finite())
        .ok_or_else(|| "it is infinite or undefined".to_owned())
}
