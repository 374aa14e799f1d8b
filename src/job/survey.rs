//! What is known of a problem's solutions and costs, and the passes that add to it.
//!
//! A coarse pass of every run comes first: it finds most solutions, and sets the shades. A pass
//! whose failed runs point to a new solution is repeated, so that solution's pixels get what they
//! would have got had it been listed.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use std::time::Instant;

use super::{Options, Progress, Stage, Tracks};
use crate::picture::{Legend, Scale, Shading};
use crate::problem::{ErrorControl, Form, Integration, Problem};
use crate::render::{BasinMap, Clues, Grid, PlanePrograms, RunPlan, Scene, Shelf, Sink, Targets, render};
use crate::search::Answer;
use crate::solution::{Catalogue, Leads, Polisher, Region, Solution, tolerance_warnings};
use crate::store::fingerprint;
use crate::{Error, Experiment};

const CALIBRATION_STARTS: usize = 16 * 16;
const SEEDS: usize = 47 * 47;
const PREVIEW_STARTS: usize = 40 * 40;
/// The most passes at full size, and the most coarse ones.
const MAX_PASSES: usize = 5;

pub(super) struct Survey {
    pub experiment: Experiment,
    pub options: Options,
    pub runs: Vec<RunPlan>,
    pub problem: Problem,
    pub integration: Option<Integration>,
    pub region: Region,
    pub search: Option<Answer>,
    plane: Option<PlanePrograms>,
    polisher: Polisher,
    catalogue: Catalogue,
    pub solutions: Vec<Solution>,
    /// The tracks before this picture and after it, and the track of each solution.
    pub inherited: Tracks,
    pub tracks: Tracks,
    pub track_of: Vec<usize>,
    /// For each run, how many of its traps were known in the last pass.
    pub counted_traps: Vec<usize>,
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
pub(super) fn seeds(polisher: &Polisher, grid: &Grid, region: &Region, deadline: Option<Instant>) -> Leads {
    let mut leads = Leads::default();
    for (_, lead) in
        polisher.polish_until(&mut polisher.machine(), &samples(grid, SEEDS).concat(), f64::MAX, deadline)
    {
        leads.insert(lead, region);
    }
    leads
}

impl Survey {
    pub(super) fn new(experiment: &Experiment, options: &Options) -> Result<Self, Error> {
        options.announce(Stage::Solving);
        let mut survey = Self::unpreviewed(
            experiment,
            options,
            Tracks::default(),
            experiment.short_search(options.backend),
        )?;
        survey.preview(&experiment.grid.coarsened(PREVIEW_STARTS))?;
        Ok(survey)
    }

    /// Goes on to this frame of `series` from the one before. A shard and a single render must step alike.
    pub(super) fn at_frame(self, series: &Experiment, index: usize) -> Result<Self, Error> {
        let mut survey = if index == 0 { self } else { self.next(&series.frame(index)?)? };
        survey.options.part = [index, series.frames()];
        Ok(survey)
    }

    /// The survey of the next picture of a series, which keeps this one's colours and shades.
    fn next(&self, experiment: &Experiment) -> Result<Self, Error> {
        let mut tracks = self.tracks.clone();
        // A point of another period is another solution, however near it lies.
        if experiment.problem.period() != self.problem.period() {
            tracks.forget_names();
        }
        let mut survey = Self::unpreviewed(
            experiment,
            &self.options,
            tracks,
            experiment.short_search(self.options.backend),
        )?;
        survey.preview(&experiment.grid.coarsened(PREVIEW_STARTS))?;
        // A run that converged nowhere has set no shades.
        survey
            .scales
            .iter_mut()
            .zip(&self.scales)
            .filter(|(_, earlier)| earlier.0[0] > 0)
            .for_each(|(scale, earlier)| *scale = *earlier);
        Ok(survey)
    }

    pub(super) fn unpreviewed(
        experiment: &Experiment,
        options: &Options,
        inherited: Tracks,
        search: Option<Answer>,
    ) -> Result<Self, Error> {
        let (Experiment { stop, max_solutions, .. }, grid) = (experiment, experiment.space());

        let region = Region::new(
            &experiment.problem,
            grid.centre(),
            grid.half_widths(),
            stop.tolerance,
            *max_solutions,
        );
        let mut scaled = experiment.problem.rescaled(&region.units);
        let samples: Vec<_> =
            samples(grid, CALIBRATION_STARTS).iter().map(|start| region.units.scale_point(start)).collect();
        let integration = scaled.calibrate(&samples, region.resolution(), options.backend);
        let ready = |problem: &Problem| Problem {
            typical: region.typical.clone(),
            units: region.units.clone(),
            ..problem.integrated_like(&scaled, &region.units)
        };
        let problem = ready(&experiment.problem);

        let mut catalogue = Catalogue::new(&scaled, &region, options.backend);
        for hint in &experiment.hints {
            catalogue.list(&hint.at).map_err(|error| {
                experiment.source.error(hint.span.clone(), error.message).help(error.help)
            })?;
        }
        let polisher = Polisher::new(&scaled, &region, options.backend);
        if let Some(answer) = &search {
            answer.located.iter().for_each(|one| catalogue.adopt(&one.point, &one.enclosure, one.proof));
            catalogue.trust_search(
                &experiment.search.domain(),
                answer.undecided.iter().map(|(region, _)| region.clone()),
            );
        }
        catalogue.absorb(seeds(&polisher, grid, &region, None));
        catalogue
            .absorb_points(search.iter().flat_map(|answer| &answer.located).map(|one| one.point.clone()));
        let plane = experiment.plane.as_ref().map(|(plane, _)| {
            PlanePrograms::new(plane, ready(&plane.problem), &region, stop.norm, options.backend)
        });
        let (solutions, scales, weights, tracks, track_of, counted_traps) = Default::default();
        Ok(Self {
            experiment: experiment.clone(),
            options: options.clone(),
            runs: experiment.runs(),
            legend: Legend::new(&[], experiment.style),
            problem,
            integration,
            region,
            search,
            plane,
            polisher,
            catalogue,
            solutions,
            inherited,
            tracks,
            track_of,
            counted_traps,
            scales,
            weights,
            unsettled: false,
        })
    }

    /// A coarse pass, which sets the shades.
    pub(super) fn preview(&mut self, grid: &Grid) -> Result<Vec<BasinMap>, Error> {
        let maps = self.settled(|survey| survey.render(grid, &|_| Ok(BasinMap::default()), false))?;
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
        for (scale, run) in self.scales.iter_mut().zip(&self.runs) {
            *scale = self.experiment.shade_limits.get(&run.name).copied().unwrap_or(*scale);
        }
        let total = |counts: &[u32]| counts.iter().map(|&count| u64::from(count)).sum::<u64>();
        self.weights = maps.iter().map(|map| 10 + total(&map.evaluations) / grid.pixels()).collect();
        for (run, map) in self.runs.iter_mut().zip(&maps) {
            run.method.iteration_cost =
                Some(total(&map.evaluations) as f64 / total(&map.iterations).max(1) as f64);
        }
        Ok(maps)
    }

    /// One pass of every run over `grid`. One that `is_full_size` tells of its progress, and keeps its tiles.
    pub(super) fn render<S: Sink>(
        &self,
        grid: &Grid,
        open_sink: &(dyn Fn(usize) -> Result<S, Error> + Sync),
        is_full_size: bool,
    ) -> Result<(Vec<S::Output>, Vec<Clues>), Error> {
        self.render_tiles(grid, &grid.tiles(self.options.tile_rows), open_sink, is_full_size)
    }

    pub(super) fn render_tiles<S: Sink>(
        &self,
        grid: &Grid,
        tiles: &[Range<usize>],
        open_sink: &(dyn Fn(usize) -> Result<S, Error> + Sync),
        is_full_size: bool,
    ) -> Result<(Vec<S::Output>, Vec<Clues>), Error> {
        let Self { runs, weights, options, .. } = self;
        options.announce(if is_full_size { Stage::Rendering } else { Stage::Previewing(0.0) });
        let pixels = tiles.iter().map(|rows| (rows.len() * grid.width) as f64).sum::<f64>();
        // Before the first pass, nothing is known of the runs' costs.
        let weight = |run: usize| weights.get(run).copied().unwrap_or(1);
        let (done, total) = (AtomicU64::new(0), pixels * (0..runs.len()).map(weight).sum::<u64>() as f64);
        let progress = |run: usize, pixels: u64| {
            let work = pixels * weight(run);
            let ([frame, frames], share) =
                (options.part, (done.fetch_add(work, Ordering::Relaxed) + work) as f64 / total);
            match &options.listener {
                _ if !is_full_size => options.announce(Stage::Previewing(share)),
                Some(listener) => listener(Progress {
                    run: &runs[run].name,
                    fraction: (frame as f64 + share) / frames.max(1) as f64,
                }),
                None => {}
            }
        };
        let shelf = is_full_size.then(|| options.store.shelf(self.pass_fingerprint()));
        let shelf = shelf.as_ref().map(|shelf| shelf as &dyn Shelf);
        self.with_scene(grid, |scene| render(&Scene { tiles, shelf, ..*scene }, runs, open_sink, &progress))
    }

    /// It covers all that a tile depends on beyond the config. Shards hold it, so it is part of their format.
    pub(super) fn pass_fingerprint(&self) -> u64 {
        let solutions: Vec<_> =
            self.solutions.iter().map(|solution| (&solution.point, solution.continuum)).collect();
        let saddles = self.catalogue.saddles();
        let traps: Vec<Vec<_>> =
            self.runs.iter().map(|run| run.traps.iter().map(|trap| &trap.points).collect()).collect();
        let facts = (self.options.part[0], solutions, saddles, self.catalogue.overflowed, traps);
        if self.is_labelled_as_ever() {
            fingerprint(&facts)
        } else {
            fingerprint(&(facts, "with units and angles"))
        }
    }

    /// Whether every release gives these runs the same labels and costs, so that any shard's tiles will do.
    fn is_labelled_as_ever(&self) -> bool {
        let is_plain = match &self.problem.form {
            Form::Minima(_) => false,
            Form::Flow { flow, .. } => {
                flow.control == ErrorControl::Overall
                    && flow.plane.as_ref().is_none_or(|plane| plane.angle.is_none())
            }
            Form::Zeros(_) | Form::Map { .. } => true,
        };
        is_plain
            && self.problem.angles.is_empty()
            && self.region.units.are_unchanged()
            && self.solutions.iter().all(|solution| solution.tolerance.is_none())
            && self.runs.iter().all(|run| run.method.recipe.is_none())
    }

    /// The scene has no tiles yet.
    pub(super) fn with_scene<T>(&self, grid: &Grid, work: impl FnOnce(&Scene) -> T) -> T {
        let Self { problem, polisher, region, options, .. } = self;
        let Experiment { stop, style, .. } = self.experiment;
        let targets = &Targets::new(
            &self.solutions,
            self.catalogue.saddles(),
            self.catalogue.overflowed,
            region,
            stop.norm,
        );
        let (limits, backend, with_depths) = (stop.limits, options.backend, style.shading == Shading::Smooth);
        let plane = self.plane.as_ref();
        work(&Scene {
            problem: plane.map_or(problem, |plane| &plane.problem),
            plane,
            cancelled: &options.cancelled,
            grid,
            limits,
            targets,
            polisher,
            region,
            backend,
            tiles: &[],
            shelf: None,
            first_pixel: 0,
            with_depths,
        })
    }

    /// Repeats a pass until its leads point to nothing new.
    pub(super) fn settled<T>(
        &mut self,
        pass: impl Fn(&Self) -> Result<(T, Vec<Clues>), Error>,
    ) -> Result<T, Error> {
        let mut passes = 0;
        loop {
            self.list_solutions();
            self.counted_traps = self.runs.iter().map(|run| run.traps.len()).collect();
            let (output, clues) = pass(self)?;
            passes += 1;
            self.options.announce(Stage::FollowingFailures);
            let lacks_colors = self.find_traps(&clues) && self.experiment.style.traps;
            let mut leads = Leads::default();
            clues.into_iter().for_each(|clues| leads.merge(clues.leads, &self.region));
            self.unsettled = self.catalogue.absorb(leads);
            // The solutions of the last pass stand, since its labels point into them.
            if !(self.unsettled || lacks_colors) || passes == MAX_PASSES {
                return Ok(output);
            }
        }
    }

    pub(super) fn list_solutions(&mut self) {
        (self.solutions, self.tracks) = (self.catalogue.solutions(), self.inherited.clone());
        let (track_of, colors) = self.tracks.follow(&mut self.solutions, &self.experiment, &self.region);
        (self.track_of, self.legend) = (track_of, Legend::new(&colors, self.experiment.style));
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.experiment.warnings.clone();
        // In a parameter plane, each pixel has other solutions.
        warnings.extend(
            tolerance_warnings(&self.solutions, &self.region).into_iter().filter(|_| self.plane.is_none()),
        );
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
