//! Reads a whole config, a section at a time.

use std::path::Path;

use super::field::Field;
use super::methods::{self, Context};
use super::source::Source;
use super::{
    Experiment, Origin, figures, grid, plane, pol, presets, problem, search, settings, slips, sweep, yaml,
};
use crate::render::Grid;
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

    pub(super) fn read(source: &Source) -> Result<Self, ConfigError> {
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

        let read_problem = |free| problem::read(&root.require("problem")?, inherited("problem"), free);
        let read = read_problem(&[])?;
        let root = root.with_constants(&read.definitions);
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
            grid::exact_ranges(own_grid.clone(), inherited("grid"))?,
            own_grid.into_iter().chain(inherited("grid")).any(has_ranges),
        )?;
        let (grid, plane) = match axes.as_ref().zip(varying) {
            Some((axes, varying)) => {
                let space = if search.has_box {
                    Grid::over(&search.bounds, &read.variables, &read.problem.angles)
                } else {
                    plane::space(window, &read)
                };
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
            warnings: read.warnings.clone(),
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
}
