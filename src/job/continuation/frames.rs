//! Coarse renders along a parameter: the seeds of branches, the basins' shares, and who inherits whose starts.

use std::collections::BTreeMap;

use crate::analysis::{Purpose, Tracked};
use crate::error::Error;
use crate::job::options::Options;
use crate::job::render::frame::FrameJob;
use crate::job::render::passes::{PassKind, Passes};
use crate::job::render::studies::Bequests;
use crate::model::{Experiment, ExperimentBuilder};
use crate::report::{BasinShare, Report, ShareFrame};
use crate::supervision::announce;
use crate::text::significant;

/// The starts of a frame: of a formula, of a flow, and of a system in many variables.
const STARTS: [usize; 3] = [64 * 64, 24 * 24, 6 * 6];
/// The starts that are drawn from a box, unless the config says how many.
const SAMPLES: usize = 500;

pub struct Frame {
    pub values: Vec<f64>,
    pub report: Report,
    pub section_level: Option<f64>,
    pub voids_proofs: bool,
    /// For each solution or attractor that is drawn, by its label.
    pub tracked: BTreeMap<usize, Tracked>,
    labels: Vec<i32>,
}

/// Renders one frame after another, so that each keeps the tracks of the one before.
pub struct Framer<'a> {
    pub builder: ExperimentBuilder,
    pub names: &'a [String],
    pub options: &'a Options,
    pub inherited: Bequests,
}

impl Framer<'_> {
    pub fn experiment(&self, values: &[f64]) -> Result<Experiment, Error> {
        let set = |builder: ExperimentBuilder, (name, &value): (&String, &f64)| {
            builder.parameter(name, value)
        };
        self.names
            .iter()
            .zip(values)
            .fold(self.builder.clone(), set)
            .build()
    }

    /// At the middles of equal parts of a range. A value at which the config is wrong gets a warning.
    pub fn frames(
        &mut self,
        [low, high]: [f64; 2],
        count: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Frame>, Error> {
        let mut frames = Vec::new();
        for index in 0..count {
            let value = low + (high - low) * (index as f64 + 0.5) / count as f64;
            announce(format_args!("rendering frame {} of {count}", index + 1));
            match self.frame(&[value]) {
                Ok(frame) => frames.push(frame),
                Err(Error::Config(error)) => warnings.push(format!(
                    "there is no frame at {}: {}",
                    significant(value),
                    error.message()
                )),
                Err(error) => return Err(error),
            }
        }
        Ok(frames)
    }

    fn frame(&mut self, values: &[f64]) -> Result<Frame, Error> {
        let experiment = self.experiment(values)?;
        let (problem, sampling) = (&experiment.problem, &experiment.presentation.sampling);
        let starts = STARTS[if problem.dimension > 20 {
            2
        } else {
            usize::from(problem.is_flow())
        }];
        let samples = if sampling.is_count_given {
            sampling.samples
        } else {
            SAMPLES
        };
        self.rendered(experiment, values, starts, samples)
    }

    /// One that only gives seeds. The search before a render finds most attractors, so few starts are needed.
    pub fn glance(&mut self, values: &[f64]) -> Result<Frame, Error> {
        self.rendered(self.experiment(values)?, values, STARTS[2], STARTS[2])
    }

    fn rendered(
        &mut self,
        mut experiment: Experiment,
        values: &[f64],
        starts: usize,
        samples: usize,
    ) -> Result<Frame, Error> {
        experiment.grid = experiment.grid.resized(starts, starts).coarsened(starts);
        experiment.presentation.sampling.samples = samples;
        let mut job = FrameJob::unpreviewed(
            &experiment,
            Passes::new(self.options),
            self.inherited.clone(),
            Purpose::Draft,
        )?;
        let map = job
            .settled(|job| job.maps(&experiment.grid, PassKind::Preview))?
            .remove(0);
        job.preview(&experiment.grid.coarsened(1))?;
        let report = job
            .results()
            .report(vec![job.results().statistics(0, &map)]);
        self.inherited = job.studies.bequests();
        let (run, setting) = (
            &report.runs[0],
            format!("{} = {}", self.names[0], significant(values[0])),
        );
        let labels = (run.statistics.basins.iter().map(|basin| basin.solution)).chain(
            run.statistics
                .attractors
                .iter()
                .map(|basin| basin.attractor),
        );
        Ok(Frame {
            values: values.to_vec(),
            section_level: experiment.section_level(),
            voids_proofs: job.studies.second_opinion.voids_proofs(),
            tracked: labels
                .zip(job.studies.of(0).0.tracked(run, &setting))
                .collect(),
            labels: map.labels,
            report,
        })
    }
}

impl Frame {
    /// Those of its solutions, and of its attractors that are bounded.
    pub fn points(&self) -> impl Iterator<Item = &Vec<f64>> {
        let attractors = self
            .report
            .attractors
            .iter()
            .filter(|own| own.kind.is_bounded());
        attractors
            .flat_map(|own| &own.points)
            .chain(self.report.solutions.iter().map(|own| &own.point))
    }

    /// `names` has each track's name where it is first seen.
    pub fn shares(&self, names: &mut BTreeMap<usize, String>) -> ShareFrame {
        let samples = self.report.runs[0]
            .sampling
            .as_ref()
            .map(|sampling| sampling.samples);
        let basin = |own: &Tracked| {
            let share = Some(own.box_share.unwrap_or(own.share)).filter(|&share| share > 0.0)?;
            Some(BasinShare {
                track: own.track,
                name: names
                    .entry(own.track)
                    .or_insert_with(|| own.caption.clone().unwrap_or_default())
                    .clone(),
                color: own.color.to_string(),
                share,
                standard_error: samples.map(|count| (share * (1.0 - share) / count as f64).sqrt()),
            })
        };
        ShareFrame {
            parameter: self.values[0],
            starts: samples.unwrap_or(self.labels.len()),
            basins: self.tracked.values().filter_map(basin).collect(),
        }
    }

    /// The track of `next` that has most of the starts which have this label here, and its share of them.
    pub fn heir(&self, label: usize, next: &Self) -> (Option<usize>, f64) {
        let mut counts: BTreeMap<_, usize> = BTreeMap::new();
        for (_, &later) in self
            .labels
            .iter()
            .zip(&next.labels)
            .filter(|&(&own, _)| own == label as i32)
        {
            *counts
                .entry(
                    usize::try_from(later)
                        .ok()
                        .and_then(|later| Some(next.tracked.get(&later)?.track)),
                )
                .or_default() += 1;
        }
        let all: usize = counts.values().sum();
        counts
            .into_iter()
            .max_by_key(|&(_, count)| count)
            .map_or((None, 0.0), |(track, count)| {
                (track, count as f64 / all as f64)
            })
    }
}
