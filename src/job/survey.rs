//! What is known of a problem's solutions and costs, and the passes that add to it.
//!
//! A coarse pass of every run comes first: it finds most solutions, and sets the shades. A pass
//! whose failed runs point to a new solution is repeated, so that solution's pixels get what they
//! would have got had it been listed.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Options, Progress};
use crate::picture::{Color, Legend, Scale, Shading};
use crate::problem::{Integration, Problem};
use crate::render::{BasinMap, Grid, RunPlan, Scene, Sink, Targets, render};
use crate::search::Answer;
use crate::solution::{Catalogue, Lead, Leads, Polisher, Rank, Region, Solution};
use crate::{Error, Experiment};

const CALIBRATION_STARTS: usize = 16 * 16;
const SEEDS: usize = 47 * 47;
const PREVIEW_STARTS: usize = 40 * 40;
const TILE_STARTS: usize = 8192;
/// The most passes at full size, and the most coarse ones.
const MAX_PASSES: usize = 5;

pub(super) struct Survey<'a> {
    pub experiment: &'a Experiment,
    pub options: &'a Options,
    pub runs: Vec<RunPlan>,
    pub problem: Problem,
    pub integration: Option<Integration>,
    pub region: Region,
    pub search: Option<Answer>,
    polisher: Polisher,
    catalogue: Catalogue,
    pub solutions: Vec<Solution>,
    pub legend: Legend,
    pub scales: Vec<Scale>,
    /// The mean work of a start in each run, for the time left.
    weights: Vec<u64>,
    unsettled: bool,
}

fn samples(grid: &Grid, count: usize) -> Vec<Vec<f64>> {
    grid.resized(count, count).coarsened(count).starts().collect()
}

/// The zeros that Newton's method reaches from starts across the window.
pub(super) fn seeds(polisher: &Polisher, grid: &Grid, region: &Region) -> Leads {
    let mut leads = Leads::default();
    for (_, lead) in polisher.polish(&mut polisher.machine(), &samples(grid, SEEDS).concat(), f64::MAX) {
        leads.insert(lead, region);
    }
    leads
}

impl<'a> Survey<'a> {
    pub(super) fn new(experiment: &'a Experiment, options: &'a Options) -> Result<Self, Error> {
        let Experiment { grid, stop, max_solutions, .. } = experiment;

        let mut problem = experiment.problem.clone();
        let integration = problem.calibrate(&samples(grid, CALIBRATION_STARTS), options.backend);
        let region = Region {
            centre: grid.centre(),
            half_widths: grid.half_widths(),
            tolerance: stop.tolerance,
            max_solutions: *max_solutions,
        };

        let mut catalogue = Catalogue::new(&problem, &region, options.backend);
        for hint in &experiment.hints {
            catalogue.list(&hint.at).map_err(|error| {
                experiment.source.error(hint.span.clone(), error.message).help(error.help)
            })?;
        }
        let polisher = Polisher::new(&problem, stop.tolerance, options.backend);
        let search = experiment.short_search();
        // Only a polynomial is searched in more precision than the methods have.
        if let Some(answer) = search.as_ref().filter(|answer| answer.undecided.is_empty() && answer.located.iter().any(|one| one.count.is_some())) {
            answer.located.iter().for_each(|one| catalogue.adopt(&one.point, &one.enclosure, one.proof));
            catalogue.searched = Some(experiment.search.domain.clone());
        }
        catalogue.absorb(seeds(&polisher, grid, &region));
        let mut leads = Leads::default();
        for one in search.iter().flat_map(|answer| &answer.located) {
            leads.insert(Lead { point: one.point.clone(), rank: Rank::Full }, &region);
        }
        catalogue.absorb(leads);
        let (solutions, scales, weights) = Default::default();
        let legend = Legend::new(&[], experiment.style);
        let runs = experiment.runs();
        let mut survey = Self {
            experiment,
            options,
            runs,
            problem,
            integration,
            region,
            search,
            polisher,
            catalogue,
            solutions,
            legend,
            scales,
            weights,
            unsettled: false,
        };
        survey.preview()?;
        Ok(survey)
    }

    fn preview(&mut self) -> Result<(), Error> {
        let grid = self.experiment.grid.coarsened(PREVIEW_STARTS);
        let maps = self.settled(|survey| survey.render(&grid, &|_| Ok(BasinMap::default()), false))?;
        let converged_costs = |map: &BasinMap| {
            let is_drawn = |label: i32| usize::try_from(label).is_ok_and(|index| self.solutions[index].drawn);
            map.labels
                .iter()
                .zip(&map.evaluations)
                .filter(|&(&label, _)| is_drawn(label))
                .map(|(_, &cost)| cost)
                .collect::<Vec<_>>()
        };
        self.scales = if self.experiment.style.shared_scale {
            vec![Scale::fitting(maps.iter().flat_map(converged_costs).collect()); maps.len()]
        } else {
            maps.iter().map(|map| Scale::fitting(converged_costs(map))).collect()
        };
        let total = |counts: &[u32]| counts.iter().map(|&count| u64::from(count)).sum::<u64>();
        self.weights = maps.iter().map(|map| 10 + total(&map.evaluations) / grid.pixels()).collect();
        for (run, map) in self.runs.iter_mut().zip(&maps) {
            run.method.iteration_cost =
                Some(total(&map.evaluations) as f64 / total(&map.iterations).max(1) as f64);
        }
        Ok(())
    }

    /// One pass of every run over `grid`.
    pub(super) fn render<S: Sink>(
        &self,
        grid: &Grid,
        open_sink: &(dyn Fn(usize) -> Result<S, Error> + Sync),
        announce: bool,
    ) -> Result<(Vec<S::Output>, Leads), Error> {
        let Self { runs, weights, options, .. } = self;
        let (done, total) = (AtomicU64::new(0), grid.pixels() as f64 * weights.iter().sum::<u64>() as f64);
        let progress = |run: usize, pixels: u64| {
            if let Some(listener) = options.listener.as_ref().filter(|_| announce) {
                let work = pixels * weights[run];
                listener(Progress {
                    run: &runs[run].name,
                    fraction: (done.fetch_add(work, Ordering::Relaxed) + work) as f64 / total,
                });
            }
        };
        self.with_scene(grid, 0, |scene| render(scene, runs, open_sink, &progress))
    }

    pub(super) fn with_scene<T>(&self, grid: &Grid, first_pixel: u64, work: impl FnOnce(&Scene) -> T) -> T {
        let Self { problem, polisher, region, options, .. } = self;
        let Experiment { stop, style, .. } = *self.experiment;
        let saddles = self.catalogue.saddles().map(<[f64]>::to_vec).collect();
        let targets = &Targets::new(
            problem.dimension,
            &self.solutions,
            saddles,
            self.catalogue.overflowed,
            stop.tolerance,
            stop.norm,
        );
        // A small grid is still cut up, so that every thread has work.
        let tile_rows = options.tile_rows.unwrap_or((TILE_STARTS / grid.width).min(grid.height / 16));
        let tile_rows = tile_rows.clamp(1, (u32::MAX as usize / grid.width).min(grid.height));
        let (limits, backend, with_depths) = (stop.limits, options.backend, style.shading == Shading::Smooth);
        work(&Scene {
            problem,
            grid,
            limits,
            targets,
            polisher,
            region,
            backend,
            tile_rows,
            first_pixel,
            with_depths,
        })
    }

    /// Repeats a pass until its leads point to nothing new.
    pub(super) fn settled<T>(
        &mut self,
        pass: impl Fn(&Self) -> Result<(T, Leads), Error>,
    ) -> Result<T, Error> {
        let mut passes = 0;
        loop {
            self.list_solutions();
            let (output, leads) = pass(self)?;
            passes += 1;
            self.unsettled = self.catalogue.absorb(leads);
            // The solutions of the last pass stand, since its labels point into them.
            if !self.unsettled || passes == MAX_PASSES {
                return Ok(output);
            }
        }
    }

    fn list_solutions(&mut self) {
        let Experiment { hints, draw_others, style, .. } = self.experiment;
        self.solutions = self.catalogue.solutions();
        let others = (!draw_others).then_some(Color::WHITE);
        let colors = style.palette.assign(
            &(0..self.solutions.len())
                .map(|index| hints.get(index).map_or(others, |hint| hint.color))
                .collect::<Vec<_>>(),
        );
        for (index, (solution, &color)) in self.solutions.iter_mut().zip(&colors).enumerate() {
            solution.name = hints.get(index).and_then(|hint| hint.name.clone());
            solution.drawn = color != Color::WHITE;
            solution.color = color.to_string();
        }
        self.legend = Legend::new(&colors, *style);
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.experiment.warnings.clone();
        if self.catalogue.overflowed {
            let limit = self.region.max_solutions;
            warnings.push(format!("there are more than {limit} solutions; runs that reach the farther ones count as `unlisted` (see `max_solutions`)"));
        }
        if self.unsettled {
            warnings.push(format!("new solutions still turned up after {MAX_PASSES} passes; runs that reach them count as failed"));
        }
        if let Some(Integration { accuracy, measured_error, .. }) =
            self.integration.filter(|found| found.measured_error > found.accuracy)
        {
            warnings.push(format!("the flow is too sensitive to integrate to {accuracy:.1e}; its error reaches {measured_error:.1e}"));
        }
        if let Some(Integration { without_image, max_steps, .. }) =
            self.integration.filter(|found| found.without_image > 0.0)
        {
            let percent = 100.0 * without_image;
            warnings.push(format!("{percent:.1}% of the starts sampled have no image and count as not finite: their orbits blow up, never return, miss the level or need over {max_steps} steps"));
        }
        warnings
    }
}
