//! What a job asks of an analysis while it renders.

use std::any::Any;
use std::sync::Arc;

use super::account::Account;
use super::boundary::Edges;
use super::facts::Facts;
use crate::basin::{
    BasinMap, Engine, FailedRuns, Labeller, Labels, RunState, Scene, SingleRun, Statistics, Tally,
};
use crate::display::{Legend, MapKey, Scale};
use crate::dynamics::start_of_plane;
use crate::error::ConfigError;
use crate::model::{Color, Experiment, RunPlan, Value};
use crate::proved::Claim;
use crate::report::{Frame, Report, RunReport, Trace};
use crate::solve::Solution;
use crate::system::Family;

pub trait Analysis: Account + Sync {
    /// Finds what it can before any pixel is run.
    fn begin(&self, beginning: Beginning) -> Result<Box<dyn Study>, ConfigError>;

    /// Checks what reading the config cannot, and yet need not wait for a render. By default, that is
    /// whether the orbits of a parameter plane have a start.
    fn check(&self, experiment: &Experiment) -> Result<(), ConfigError> {
        experiment
            .plane
            .iter()
            .try_for_each(|plane| start_of_plane(experiment, plane).map(drop))
    }

    /// Those of the explorer's optional keys that bear on its runs.
    fn settings(&self) -> &'static [crate::model::Key];
}

pub struct Beginning<'a> {
    pub experiment: &'a Experiment,
    pub engine: &'a Arc<Engine>,
    /// What its study of the picture before has left, if there was one.
    pub bequest: Option<&'a (dyn Any + Send + Sync)>,
    pub purpose: Purpose,
}

/// What a study is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Render,
    /// The explorer. The picture before was of another config, and a search that no picture needs is left out.
    View,
    /// A coarse picture while a slider moves, which a view will replace. Nothing need be audited or proved.
    Draft,
}

/// What a pass has shown that it did not know itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum News {
    Nothing,
    /// Its labels hold, but some need a colour of their own.
    Colors,
    /// Some of its pixels would get another label.
    Labels,
}

/// An analysis at work on one experiment. It is only ever given its own runs.
///
/// A job calls [`Self::begin_pass`], runs every start under a [`Self::labeller`], and hands the failed
/// runs to [`Self::learn`]. It repeats that until nothing is new, and then has the report completed.
pub trait Study: Send + Sync {
    fn run_state(&self, plan: RunPlan) -> RunState {
        RunState::new(plan, None)
    }

    /// Fixes what the labels of the next pass stand for, with their names and colours.
    fn begin_pass(&mut self, _experiment: &Experiment) {}

    fn labeller<'a>(&'a self, run: &RunState, scene: Scene<'a>) -> Labeller<'a>;

    fn learn(&mut self, _experiment: &Experiment, _runs: Vec<(&mut RunState, FailedRuns)>) -> News {
        News::Nothing
    }

    /// Adds all that its tiles depend on, beyond the config.
    fn add_facts(&self, _experiment: &Experiment, _facts: &mut Facts) {}

    /// The points of which it claims something. The formula gets a second opinion there.
    fn claimed_points(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }

    fn withdraw_proofs(&mut self, _reason: &str) {}

    fn labels(&self, run: &RunState) -> Labels<'_>;

    fn statistics(&self, run: &RunState, tally: &Tally) -> Statistics;

    /// Adds its findings, its audits and its warnings. The report has a run for each of `runs`, which are
    /// those of every analysis.
    fn complete(&self, experiment: &Experiment, runs: &[RunState], report: &mut Report);

    /// Adds proved radii of convergence, which are made only if asked for. Returns whether any run allows
    /// them.
    fn prove_radii(&self, _experiment: &Experiment, _report: &mut Report) -> bool {
        false
    }

    /// What can be proved of a run's basins. The error says why nothing can, as in "it has noise".
    fn claim(&self, _experiment: &Experiment, _run: &RunState) -> Result<Claim, String> {
        Err("its labels are measured, and are no basins".to_owned())
    }

    /// The plain colour and the caption of each label that a [claim](Self::claim) may have.
    fn label_keys(&self) -> Vec<(Color, String)> {
        Vec::new()
    }

    /// Adds what it knows of the boundaries between its basins. A problem has
    /// no `family` if its orbits cannot be closed by shooting.
    fn boundaries(
        &self,
        _experiment: &Experiment,
        _family: Option<&Family>,
        _no_proof: Option<&str>,
        _report: &mut Report,
    ) -> Option<Edges> {
        None
    }

    fn trace(&self, single: &SingleRun) -> Trace;

    fn legend(&self, run: &RunState) -> Legend;

    /// Whether the costs of the pixels with this label set the shades.
    fn is_shaded(&self, _run: &RunState, legend: &Legend, label: i32) -> bool {
        legend.shows_cost(label)
    }

    /// The ends of a colour bar that suits a coarse map, if a field is drawn.
    fn value_range(&self, _run: &RunState, _map: &BasinMap) -> Option<[f64; 2]> {
        None
    }

    fn key(&self, run: &RunState, statistics: &Statistics, scale: Scale) -> MapKey;

    fn marks(&self) -> Marks<'_> {
        Marks::default()
    }

    /// Says why a map shows next to nothing, if it does, and what to try. It `is_flat` if it has one colour.
    fn why_blank(
        &self,
        experiment: &Experiment,
        statistics: &Statistics,
        is_flat: bool,
    ) -> Option<String>;

    /// What the next picture needs, to keep the names and the colours of this one.
    fn bequest(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        None
    }

    /// Whether it has left out work because its purpose is a [draft](Purpose::Draft).
    fn is_draft(&self) -> bool {
        false
    }

    /// What turns up from here on leaves the colours of the rest alone.
    fn keep_colors(&mut self) {}

    /// Writes its names and colours into a config.
    fn restate(&self, _experiment: &Experiment, _config: &mut Value) {}

    /// A run's labels, as the charts of a series follow them. `setting` names the frame.
    fn tracked(&self, run: &RunReport, setting: &str) -> Vec<Tracked>;

    fn add_tracks(&self, _frame: &mut Frame) {}

    /// The name of what the [marks](Tracked::marks) of a bifurcation diagram are values of.
    fn marked_quantity(&self, _experiment: &Experiment) -> Option<String> {
        None
    }
}

/// What is drawn over a map.
#[derive(Default)]
pub struct Marks<'a> {
    /// Figures and the explorer give each a marker.
    pub solutions: &'a [Solution],
    /// The colour of each set, and its points end to end. They are drawn into the picture itself.
    pub sets: Vec<(&'a str, &'a [f64])>,
}

/// One label of one frame of a series.
pub struct Tracked {
    /// A number that it keeps from frame to frame.
    pub track: usize,
    pub color: Color,
    /// If this frame gives it a place in the key.
    pub caption: Option<String>,
    pub share: f64,
    pub box_share: Option<f64>,
    pub marks: Vec<f64>,
}

/// A picture is blank if one outcome has this share of it.
pub const NEARLY_ALL: f64 = 0.97;
