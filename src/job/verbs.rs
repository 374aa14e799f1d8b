//! What a program can do with an experiment.

use std::path::Path;

use super::options::Options;
use super::render::{compute, render};
use super::solve::{solve, solve_into};
use super::trace::{Trace, trace, trace_into};
use crate::basin::BasinMap;
use crate::error::Error;
use crate::model::Experiment;
use crate::output::{Report, SearchReport};

impl Experiment {
    /// Renders every run into `folder`. Its files are replaced only once all are complete.
    /// Of a series, this returns the first frame's report with [`Report::series`].
    pub fn render(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| render(self, &[], folder, options))
    }

    /// Computes every run in memory and writes nothing. The maps are in the order of
    /// [`Report::runs`]. Of a series, this computes the first frame.
    pub fn compute(&self, options: &Options) -> Result<(Report, Vec<BasinMap>), Error> {
        options.on_threads(|| compute(self, options))
    }

    /// Finds every solution in the search box, within the search's budget.
    pub fn solve(&self, options: &Options) -> Result<SearchReport, Error> {
        options.on_threads(|| solve(self, options))
    }

    /// As [`Self::solve`], and writes the report and the pictures of the search into `folder`.
    pub fn solve_into(
        &self,
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<SearchReport, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| solve_into(self, folder, options))
    }

    /// Follows each run from one start, and writes nothing. `at` is a place in the window, or a
    /// whole point.
    pub fn trace(&self, at: &[f64], options: &Options) -> Result<Vec<Trace>, Error> {
        options.on_threads(|| trace(self, at, options))
    }

    /// As [`Self::trace`], and draws each path on its run's map as a [figure](Trace::figure) in
    /// `folder`.
    pub fn trace_into(
        &self,
        at: &[f64],
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Vec<Trace>, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| trace_into(self, at, folder, options))
    }
}
