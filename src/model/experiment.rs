//! A checked experiment. Nothing that is given one meets a bad value.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use super::analysis::{AnalysisKind, Turning};
use super::color::Color;
use super::continuation_plan::ContinuationPlan;
use super::figure::{FigurePlan, Subject};
use super::formulation::Formulation;
use super::grid::Grid;
use super::method_context::MethodContext;
use super::noise::Noise;
use super::origin::{Origin, VERSION};
use super::plane::ParameterPlane;
use super::run::{MethodEntry, RunPlan};
use super::search::SearchPlan;
use super::statement::Statement;
use super::stop::Stop;
use super::style::Coloring;
use super::style::{BoxSizes, SHADES, Sampling, Style};
use super::sweep::Sweep;
use super::value::Source;
use super::zoom::Zoom;
use crate::interval::Interval;
use crate::system::Problem;

/// A problem, a grid of starts, and the methods to run from them. All of it has been checked.
///
/// It comes from [a builder](Self::builder) or from [a config](Self::from_file).
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) problem: Problem,
    pub(crate) formulation: Arc<Formulation>,
    /// The name of each coordinate of a point.
    pub(crate) variables: Vec<String>,
    /// Those of a flow's variables that its section or its integral takes out of a point.
    pub(crate) hidden_variables: Vec<String>,
    /// With supersampling it has several starts for each pixel.
    pub(crate) grid: Grid,
    /// The grid that this one is a view of, if the config names one.
    pub(crate) view_of: Option<Grid>,
    pub(crate) zoom: Zoom,
    pub(crate) plane: Option<ParameterPlane>,
    /// If it is a series, the rest describes the first frame.
    pub(crate) sweep: Option<Sweep>,
    /// If there are several problems, each with its name. The rest describes the first.
    pub(crate) problems: Vec<(String, Experiment)>,
    pub(crate) methods: Vec<MethodEntry>,
    /// One entry for each noise level; `None` is no noise.
    pub(crate) noise: Vec<Option<Noise>>,
    pub(crate) stop: Stop,
    pub(crate) listing: Listing,
    pub(crate) turning: Option<Turning>,
    pub(crate) continuation: Option<ContinuationPlan>,
    pub(crate) presentation: Presentation,
    pub(crate) search: SearchPlan,
    pub(crate) warnings: Vec<String>,
    pub(crate) provenance: Provenance,
}

/// Which solutions are listed, and how.
#[derive(Clone, Debug)]
pub struct Listing {
    pub hints: Vec<Hint>,
    pub attractors: Vec<Hint>,
    pub draw_others: bool,
    pub max_solutions: usize,
}

/// An entry of `solutions` or of `attractors`.
#[derive(Clone, Debug)]
pub struct Hint {
    pub at: Vec<f64>,
    pub name: Option<String>,
    pub color: Option<Color>,
    pub span: Range<usize>,
}

/// How results are shown and measured. None of it changes a label or a cost.
#[derive(Clone, Debug)]
pub struct Presentation {
    pub title: Option<String>,
    pub style: Style,
    /// For each run that has its own, the highest cost of each shade but the last.
    pub shade_limits: BTreeMap<String, [u32; SHADES - 1]>,
    /// For each run that has its own, the values at the ends of its colour bar.
    pub value_ranges: BTreeMap<String, [f64; 2]>,
    pub box_sizes: BoxSizes,
    pub sampling: Sampling,
    /// The statistics that a series charts against its parameter.
    pub charts: Vec<String>,
    /// Whether to list the methods' strange fixed points.
    pub fixed_points: bool,
    pub figures: Vec<FigurePlan>,
    /// Whether every run also gets a figure, since the experiment came from a picture that
    /// `--figures` drew.
    pub all_figures: bool,
    /// In a frame of a series: the other folders that its page links to, each after its caption.
    pub neighbours: Vec<(String, String)>,
}

impl Presentation {
    /// A figure that no config lists. It is set for a journal if one of the listed ones is.
    pub fn chart(&self, name: &str) -> FigurePlan {
        let mut plan = FigurePlan::single(name, self.title.clone(), Subject::Portrait);
        let mut looks = self.figures.iter().map(|figure| &figure.look);
        if let Some(look) = looks.find(|look| look.is_for_a_journal) {
            (plan.look.is_for_a_journal, plan.look.font_size) = (true, look.font_size);
        }
        plan
    }
}

/// What an experiment was made from. Other frames, other methods and a picture's stamp are made
/// from it too.
#[derive(Clone, Debug)]
pub struct Provenance {
    pub statement: Arc<Statement>,
    pub method_context: MethodContext,
    /// The lists of methods that were asked for in place of the statement's, in turn.
    pub selections: Vec<Vec<String>>,
    /// If the statement stands for a `.pol` file, that file's text.
    pub pol_text: Option<String>,
    /// Warnings about the file rather than its meaning, which stay out of the results.
    pub remarks: Vec<String>,
}

impl Experiment {
    /// Whether `dynamics` measures the mean of an observable from each start, in place of seeking attractors.
    pub(crate) fn measures_means(&self) -> bool {
        self.problem.observables.group_by.is_some()
            || matches!(self.presentation.style.coloring, Coloring::Observable(_))
    }

    pub(crate) fn source(&self) -> &Source {
        &self.provenance.statement.own.source
    }

    pub(crate) fn picture_size(&self) -> [usize; 2] {
        [self.grid.width, self.grid.height].map(|side| side / self.presentation.style.supersample)
    }

    pub(crate) fn frames(&self) -> usize {
        self.sweep.as_ref().map_or(1, |sweep| sweep.values.len())
    }

    /// Whether some iterative method is run.
    pub(crate) fn seeks_solutions(&self) -> bool {
        self.methods
            .iter()
            .any(|entry| !entry.method.follows_orbits())
    }

    pub(crate) fn follows_orbits(&self) -> bool {
        self.methods
            .iter()
            .any(|entry| entry.method.follows_orbits())
    }

    pub(crate) fn analyses(&self) -> BTreeSet<AnalysisKind> {
        self.methods
            .iter()
            .map(|entry| entry.method.analysis())
            .collect()
    }

    pub(crate) fn follows_critical_points(&self) -> bool {
        self.seeks_solutions()
            && self
                .plane
                .as_ref()
                .is_some_and(|plane| plane.start.is_none())
    }

    /// The window in the problem's own space.
    pub(crate) fn space(&self) -> &Grid {
        self.plane.as_ref().map_or(&self.grid, |plane| &plane.space)
    }

    /// The grid that tolerances and time steps are fitted to.
    pub(crate) fn fitted_grid(&self) -> &Grid {
        self.view_of.as_ref().unwrap_or(&self.grid)
    }

    /// As [`Self::space`], of the [fitted grid](Self::fitted_grid).
    pub(crate) fn fitted_space(&self) -> &Grid {
        self.plane
            .as_ref()
            .map_or(self.fitted_grid(), |plane| &plane.space)
    }

    /// For each axis, they hold the two ends of the grid's range, both as typed and as rounded. The explorer's views
    /// were never typed.
    pub(crate) fn window_ends(&self) -> [[Interval; 2]; 2] {
        let [across, up] = &self.zoom.sides;
        [(self.grid.x, across), (self.grid.y, up)].map(|(ends, side)| {
            let typed = |k: usize| {
                if ends == side.ends {
                    side.enclosures[k]
                } else {
                    ends[k].into()
                }
            };
            [0, 1].map(|k| typed(k).hull(ends[k].into()))
        })
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.methods.iter().map(|entry| entry.label.as_str())
    }

    /// Each method at each noise level.
    pub(crate) fn runs(&self) -> Vec<RunPlan> {
        RunPlan::all(&self.methods, &self.noise)
    }

    pub(crate) fn origin(&self) -> Origin {
        let Provenance {
            pol_text,
            selections,
            ..
        } = &self.provenance;
        Origin {
            version: VERSION.to_owned(),
            config: pol_text.as_ref().unwrap_or(&self.source().text).clone(),
            polynomial: pol_text.as_ref().and(self.presentation.title.clone()),
            size: self.picture_size(),
            methods: selections.clone(),
            figures: false,
        }
    }
}
