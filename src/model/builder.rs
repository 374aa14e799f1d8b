//! States an experiment, or changes one, without any YAML.

use super::algorithm::SEARCH_ALGORITHMS;
use super::check::experiment::{check_frame, check_statement};
use super::check::grid::{GRID_SIDES, LARGEST_COORDINATE};
use super::check::methods::{check_run_names, select_methods};
use super::check::search::{MAX_BOXES, MAX_SECONDS};
use super::document::Document;
use super::experiment::Experiment;
use super::figure::OTHER_SUBJECTS;
use super::key::{Key, choice_names};
use super::keys;
use super::run::RunPlan;
use super::spec::{MethodSpec, ProblemSpec};
use super::statement::Statement;
use super::value::{Content, Value};
use crate::error::{ConfigError, Error};
use crate::interval::Interval;
use crate::model::check::dynamics::check_runs;
use crate::suggest::{did_you_mean, find, folded, list_of_choices};

/// An experiment that is being stated. [`Self::build`] checks it.
///
/// ```
/// use basin_atlas::{Experiment, MethodSpec, ProblemSpec};
///
/// let henon = ProblemSpec::map(["x", "y"], ["1 - a*x^2 + y", "0.3*x"])
///     .parameter("a", 1.4)
///     .period(2);
/// let experiment = Experiment::builder(henon)
///     .window([-1.5, 1.5], [-0.5, 0.5])
///     .methods([MethodSpec::named("newton"), MethodSpec::named("cauchy").option("step", 0.05)])
///     .tolerance(1e-8)
///     .set("picture.palette", "colorblind")
///     .build()?;
///
/// let gentler = experiment.to_builder().parameter("a", 0.9).build()?;
/// assert!(gentler.to_yaml().contains("a: 0.9"));
/// # Ok::<(), basin_atlas::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ExperimentBuilder {
    root: Value,
    /// The first parameter that was to be changed, and does not exist.
    unknown_parameter: Option<String>,
}

impl ExperimentBuilder {
    pub(crate) fn new(root: Value) -> Self {
        Self {
            root,
            unknown_parameter: None,
        }
    }

    fn with(mut self, path: &[impl AsRef<str>], value: impl Into<Value>) -> Self {
        self.root.set(path, value);
        self
    }

    /// Replaces the problem.
    pub fn problem(self, problem: ProblemSpec) -> Self {
        self.with(&[keys::root::PROBLEM], problem)
    }

    /// Replaces the problem by several, each with its name. A render then compares the methods on
    /// all of them.
    pub fn problems<N: AsRef<str>>(
        mut self,
        problems: impl IntoIterator<Item = (N, ProblemSpec)>,
    ) -> Self {
        let named = |(name, problem): (N, ProblemSpec)| {
            let mut entry = Value::from(problem);
            entry.set(&["name"], name.as_ref());
            entry
        };
        self.root.remove(&[keys::root::PROBLEM]);
        self.with(
            &[keys::root::PROBLEMS],
            problems.into_iter().map(named).collect::<Value>(),
        )
    }

    /// Changes one of the problem's parameters. A list of values makes a series.
    pub fn parameter(mut self, name: &str, value: impl Into<Value>) -> Self {
        let path = [
            keys::root::PROBLEM.name,
            keys::problem::PARAMETERS.name,
            name,
        ];
        if self.root.get(&path).is_none() {
            self.unknown_parameter.get_or_insert(name.to_owned());
            return self;
        }
        self.with(&path, value)
    }

    /// The ranges of the horizontal and the vertical axis. The default is [−2, 2] for both.
    pub fn window(self, x: [impl Into<Value>; 2], y: [impl Into<Value>; 2]) -> Self {
        self.with(&[keys::root::GRID, keys::grid::X], x)
            .with(&[keys::root::GRID, keys::grid::Y], y)
    }

    /// The grid's pixels.
    pub fn size(self, width: usize, height: usize) -> Self {
        self.with(&[keys::root::GRID, keys::grid::SIZE], [width, height])
    }

    /// Replaces the methods. The default is Newton's alone.
    pub fn methods(self, methods: impl IntoIterator<Item: Into<MethodSpec>>) -> Self {
        self.with(
            &[keys::root::METHODS],
            methods
                .into_iter()
                .map(Into::<MethodSpec>::into)
                .collect::<Value>(),
        )
    }

    /// That of the stopping test, which by default is of the distance to a solution.
    pub fn tolerance(self, tolerance: f64) -> Self {
        self.with(&[keys::root::STOP, keys::stop::TOLERANCE], tolerance)
    }

    /// The most evaluations of a run.
    pub fn max_evaluations(self, evaluations: u32) -> Self {
        self.with(
            &[keys::root::STOP, keys::stop::MAX_EVALUATIONS],
            evaluations,
        )
    }

    /// The most iterations of a run.
    pub fn max_iterations(self, iterations: u32) -> Self {
        self.with(&[keys::root::STOP, keys::stop::MAX_ITERATIONS], iterations)
    }

    /// Sets any key that `basins keys` lists, by a path such as `noise.sigma` or `problem.period`.
    /// An item of a list goes by its index, as in `methods.0.step`.
    pub fn set(self, path: &str, value: impl Into<Value>) -> Self {
        self.with(&path.split('.').collect::<Vec<_>>(), value)
    }

    /// Removes the key at such a path, if it is there, so that its default holds.
    pub fn unset(mut self, path: &str) -> Self {
        self.root.remove(&path.split('.').collect::<Vec<_>>());
        self
    }

    /// Checks it. An error underlines its cause in the config that says the same.
    pub fn build(&self) -> Result<Experiment, Error> {
        if let Some(name) = &self.unknown_parameter {
            let known = self
                .root
                .get(&[keys::root::PROBLEM, keys::problem::PARAMETERS])
                .map_or(Vec::new(), Value::children);
            let help = list_of_choices(known.iter().map(|(name, _)| name.as_str()).collect());
            return Err(
                ConfigError::new(format!("the problem has no parameter `{name}`"))
                    .help(help)
                    .into(),
            );
        }
        Ok(check_statement(Statement::written(
            "experiment",
            self.root.clone(),
        )?)?)
    }
}

impl Experiment {
    /// Begins to state an experiment on this problem.
    pub fn builder(problem: ProblemSpec) -> ExperimentBuilder {
        ExperimentBuilder::new(Value::NULL).problem(problem)
    }

    /// A builder that starts as this experiment, to change some of it.
    pub fn to_builder(&self) -> ExperimentBuilder {
        ExperimentBuilder::new(self.stated())
    }

    /// A config that gives this experiment.
    pub fn to_yaml(&self) -> String {
        Document::written("config", self.stated()).source.text
    }

    /// Its statement, with all that has been replaced since.
    pub(crate) fn stated(&self) -> Value {
        use keys::root::{FIGURES, GRID, METHODS, SEARCH, TITLE};

        let mut root = self.provenance.statement.expanded();
        root.set(&[GRID, keys::grid::SIZE], self.picture_size());
        self.presentation
            .title
            .iter()
            .for_each(|title| root.set(&[TITLE], title));
        if !self.provenance.selections.is_empty() {
            root.set(&[METHODS], methods_labelled(&root, self.labels()));
            drop_panels_of_missing_runs(&mut root, &self.runs());
        }
        for (key, value) in self.search.replaced.children() {
            root.set(&[SEARCH.name, &key], value.clone());
        }
        if root
            .get(&[FIGURES])
            .is_some_and(|figures| figures.children().is_empty())
        {
            root.remove(&[FIGURES]);
        }
        root
    }

    /// Replaces the grid's size in pixels.
    pub fn with_size(mut self, width: usize, height: usize) -> Result<Self, Error> {
        if ![width, height].iter().all(|side| GRID_SIDES.contains(side)) {
            let (least, most) = GRID_SIDES.into_inner();
            return Err(ConfigError::new(format!(
                "each side of the grid must be from {least} to {most} pixels"
            ))
            .into());
        }
        let supersample = self.presentation.style.supersample;
        let grid = self
            .zoom
            .grid_of([width * supersample, height * supersample], &self.problem);
        self.grid = grid.map_err(|(_, message)| ConfigError::new(message))?;
        self.with_each_problem(|problem| problem.with_size(width, height))
    }

    /// Keeps only these methods: the experiment's entries of that name or label, or else the
    /// method's defaults.
    pub fn with_methods(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        self.methods = select_methods(&self.methods, names, &self.provenance.method_context)?;
        self.provenance
            .selections
            .push(names.iter().map(|name| name.as_ref().to_owned()).collect());
        check_run_names(&self.runs()).map_err(ConfigError::new)?;
        check_runs(&self.runs(), &self.problem).map_err(ConfigError::new)?;
        self.with_each_problem(|problem| problem.with_methods(names))
    }

    fn with_each_problem(
        mut self,
        change: impl Fn(Self) -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        let changed = self
            .problems
            .into_iter()
            .map(|(name, problem)| Ok((name, change(problem)?)));
        self.problems = changed.collect::<Result<_, Error>>()?;
        Ok(self)
    }

    /// Keeps only the one of its `problems` that has this name.
    pub fn with_problem(self, name: &str) -> Result<Self, Error> {
        let problems = self
            .problems
            .iter()
            .map(|(name, problem)| (name.as_str(), problem));
        let help = || {
            if self.problems.is_empty() {
                "the config has no list of `problems`".to_owned()
            } else {
                did_you_mean(name, problems.clone().map(|(name, _)| name))
            }
        };
        Ok(find(name, problems.clone())
            .ok_or_else(|| ConfigError::new(format!("there is no problem `{name}`")).help(help()))?
            .clone())
    }

    /// Keeps exactly one run for each name, in their order: the method at the last noise level.
    pub(crate) fn with_runs(mut self, names: &[String]) -> Result<Self, Error> {
        let entry = |name: &String| match self.methods.iter().find(|entry| entry.label == *name) {
            Some(entry) => Ok(entry.clone()),
            None => Ok(select_methods(&[], &[name], &self.provenance.method_context)?.remove(0)),
        };
        self.methods = names
            .iter()
            .map(entry)
            .collect::<Result<_, ConfigError>>()?;
        self.provenance.selections.push(names.to_vec());
        self.noise.drain(..self.noise.len() - 1);
        for run in self.runs().chunks(1) {
            check_runs(run, &self.problem).map_err(ConfigError::new)?;
        }
        Ok(self)
    }

    pub(crate) fn with_first_method(mut self) -> Self {
        self.methods.truncate(1);
        self.provenance
            .selections
            .push(vec![self.methods[0].label.clone()]);
        self
    }

    /// Replaces the algorithm of [`Self::solve`].
    pub fn with_algorithm(mut self, name: &str) -> Result<Self, Error> {
        let unknown = || {
            ConfigError::new(format!("unknown algorithm `{name}`"))
                .help(did_you_mean(name, choice_names(&SEARCH_ALGORITHMS)))
        };
        self.search.algorithm = find(name, SEARCH_ALGORITHMS).ok_or_else(unknown)?;
        self.search.replaced.set(&[keys::search::ALGORITHM], name);
        Ok(self)
    }

    /// Replaces the box of [`Self::solve`]: the lower and upper bound of each real variable.
    pub fn with_search_box(self, sides: &[[f64; 2]]) -> Result<Self, Error> {
        // A program's 0.1 is meant as the decimal.
        let enclosed: Vec<_> = sides
            .iter()
            .map(|ends| ends.map(Interval::as_printed))
            .collect();
        let mut experiment = self.with_enclosed_search_box(&enclosed)?;
        experiment
            .search
            .replaced
            .set(&[keys::search::BOX], sides.to_vec());
        Ok(experiment)
    }

    /// Each end lies in its interval.
    pub(crate) fn with_enclosed_search_box(
        mut self,
        sides: &[[Interval; 2]],
    ) -> Result<Self, Error> {
        let n = self.problem.dimension;
        let is_range = |&[low, high]: &[Interval; 2]| {
            -LARGEST_COORDINATE <= low.hi
                && low.hi < high.hi
                && high.lo <= LARGEST_COORDINATE
                && high.is_finite()
        };
        if sides.len() != n || !sides.iter().all(is_range) {
            let message = format!(
                "the box needs a low and a higher bound, within ±1e150, for each of the {n} \
                 real variables"
            );
            return Err(ConfigError::new(message).into());
        }
        self.search.bounds = sides.iter().map(|&[low, high]| low.hull(high)).collect();
        self.search.has_box = true;
        Ok(self)
    }

    /// Replaces either part of the budget of [`Self::solve`].
    pub fn with_search_budget(
        mut self,
        boxes: Option<u64>,
        seconds: Option<f64>,
    ) -> Result<Self, Error> {
        if boxes == Some(0)
            || seconds.is_some_and(|seconds| !(seconds > 0.0 && seconds <= MAX_SECONDS))
        {
            return Err(ConfigError::new(
                "a search needs at least one box, and from above 0 to 1e8 seconds",
            )
            .into());
        }
        let search = &mut self.search;
        search.max_boxes = boxes.or(search.max_boxes);
        search.max_seconds = seconds.unwrap_or(search.max_seconds);
        boxes.into_iter().for_each(|boxes| {
            search
                .replaced
                .set(&[keys::search::MAX_BOXES], boxes.min(MAX_BOXES as u64))
        });
        seconds
            .into_iter()
            .for_each(|seconds| search.replaced.set(&[keys::search::MAX_SECONDS], seconds));
        Ok(self)
    }

    /// A later frame of this series. Its solutions take their names and colours from the frame
    /// before.
    pub(crate) fn frame(&self, index: usize) -> Result<Self, Error> {
        let frame = check_frame(&self.provenance.statement, index)?;
        let mut frame = self
            .provenance
            .selections
            .iter()
            .try_fold(frame, |frame, names| frame.with_methods(names))?;
        let [width, height] = self.picture_size();
        frame = frame.with_size(width, height)?;
        frame.listing.hints.clear();
        frame.listing.attractors.clear();
        Ok(frame)
    }
}

/// Each item of a list; any other value stands for a list of itself.
fn items(root: &Value, key: Key) -> Vec<&Value> {
    match root.get(&[key]) {
        Some(Value {
            content: Content::List(items),
            ..
        }) => items.iter().collect(),
        other => Vec::from_iter(other),
    }
}

/// The statement's entries with these labels. A label that has none is a built-in method's name.
pub fn methods_labelled<'a>(root: &Value, labels: impl Iterator<Item = &'a str>) -> Value {
    let entries = items(root, keys::root::METHODS);
    let label_of = |entry: &Value| {
        let label = entry
            .get(&[keys::method::LABEL])
            .or(entry.get(&[keys::method::NAME]))
            .unwrap_or(entry);
        label.text().unwrap_or_default().to_owned()
    };
    let labelled: Vec<_> = entries
        .iter()
        .map(|&entry| (label_of(entry), entry))
        .collect();
    let entry = |label| {
        find(
            label,
            labelled.iter().map(|(own, entry)| (own.as_str(), *entry)),
        )
    };
    labels
        .map(|label| entry(label).cloned().unwrap_or(label.into()))
        .collect()
}

fn drop_panels_of_missing_runs(root: &mut Value, runs: &[RunPlan]) {
    let subjects: Vec<_> = runs
        .iter()
        .map(|run| run.name.as_str())
        .chain(OTHER_SUBJECTS.map(|(name, _)| name))
        .map(folded)
        .collect();
    let kept = |(number, figure): (usize, &Value)| {
        let mut panels = items(figure, keys::figure::PANELS);
        panels.retain(|panel| {
            panel
                .text()
                .is_some_and(|name| subjects.contains(&folded(name)))
        });
        let mut kept = figure.clone();
        kept.set(
            &[keys::figure::PANELS],
            panels.iter().map(|&panel| panel.clone()).collect::<Value>(),
        );
        // A default name counts the figures, and must not change when one is dropped.
        if figure.get(&[keys::figure::NAME]).is_none() {
            kept.set(&[keys::figure::NAME], format!("figure-{number}"));
        }
        (!panels.is_empty()).then_some(kept)
    };
    let figures: Value = (1..)
        .zip(items(root, keys::root::FIGURES))
        .filter_map(kept)
        .collect();
    root.set(&[keys::root::FIGURES], figures);
}
