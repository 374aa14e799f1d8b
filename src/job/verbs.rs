//! What a program can do with an experiment.

use std::path::Path;

use super::continuation::files::follow_into;
use super::continuation::follow::follow;
use super::options::Options;
use super::render::problems::render_problems;
use super::render::staging::{compute, render};
use super::search::solve::{solve, solve_into};
use super::trace::errors::precise_errors;
use super::trace::start::{trace, trace_into};
use crate::basin::BasinMap;
use crate::error::Error;
use crate::model::Experiment;
use crate::report::{ContinuationReport, ErrorTable, Report, SearchReport, Trace};

impl Experiment {
    /// Renders every run into `folder`. Its files are replaced only once all are complete. Of a
    /// series, this returns the first frame's report with [`Report::series`], and of several
    /// problems the first one's with [`Report::problems`].
    pub fn render(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| {
            if self.problems.is_empty() {
                render(self, &[], folder, options)
            } else {
                render_problems(self, folder, options)
            }
        })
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

    /// Follows the solutions and the periodic orbits along the parameters of its `continuation`, and locates and proves
    /// their bifurcations.
    pub fn continuation(&self, options: &Options) -> Result<ContinuationReport, Error> {
        options.on_threads(|| follow(self, options))
    }

    /// As [`Self::continuation`], and writes the diagram, the tables and a page into `folder`.
    pub fn continuation_into(
        &self,
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<ContinuationReport, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| follow_into(self, folder, options))
    }

    /// Follows each run from one start, and writes nothing. `at` is a place in the window, or a
    /// whole point.
    pub fn trace(&self, at: &[f64], options: &Options) -> Result<Vec<Trace>, Error> {
        options.on_threads(|| trace(self, &without_low_parts(at), options))
    }

    /// Runs each method from one start with so many decimal digits, up to 100,000, and measures
    /// every iterate's error.
    ///
    /// `at` is as for [`Self::trace`], but in formulas, so that `0.1` is exact. Methods that search
    /// along lines are left out, with a warning.
    pub fn errors(
        &self,
        at: &[impl AsRef<str> + Sync],
        digits: usize,
        options: &Options,
    ) -> Result<ErrorTable, Error> {
        options.on_threads(|| precise_errors(self, at, digits, options))
    }

    /// As [`Self::trace`], and draws each path on its run's map as a [figure](Trace::figure) in
    /// `folder`.
    pub fn trace_into(
        &self,
        at: &[f64],
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Vec<Trace>, Error> {
        self.trace_precisely_into(&without_low_parts(at), folder.as_ref(), options)
    }

    /// Each number of `at` has a high and a low part, for a deep zoom.
    pub(crate) fn trace_precisely_into(
        &self,
        at: &[[f64; 2]],
        folder: &Path,
        options: &Options,
    ) -> Result<Vec<Trace>, Error> {
        options.on_threads(|| trace_into(self, at, folder, options))
    }
}

fn without_low_parts(at: &[f64]) -> Vec<[f64; 2]> {
    at.iter().map(|&x| [x, 0.0]).collect()
}
