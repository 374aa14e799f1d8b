//! Runs each method from one start, and keeps its iterates.

use super::passes::Outcome;
use super::results::Results;
use crate::basin::{BasinMap, Pass, Scene, SingleRun, run_pass};
use crate::error::ConfigError;
use crate::model::{Experiment, Grid};
use crate::report::Trace;
use crate::supervision::announce;
use crate::text::counted;

/// One start, as a grid of one pixel that ends each run just as the map does.
pub struct SingleStart {
    pub grid: Grid,
    /// It keys the noise.
    pixel: u64,
}

impl SingleStart {
    /// In a deep zoom `start` has its high parts and then its low parts.
    pub fn new(map: &Grid, mut start: Vec<f64>) -> Self {
        let origin_low = start.split_off(map.origin.len());
        let pixel = map.pixel_at(map.project(&start));
        Self {
            grid: Grid {
                origin: start,
                origin_low,
                x: [-1.0, 1.0],
                y: [-1.0, 1.0],
                chart: None,
                ..map.resized(1, 1)
            },
            pixel,
        }
    }

    /// `at` is a place in the window, or a whole point. Each number has a high and a low part.
    pub fn at(experiment: &Experiment, at: &[[f64; 2]]) -> Result<Self, ConfigError> {
        let grid = &experiment.zoom.grid;
        let [mut start, low]: [Vec<f64>; 2] = match *at {
            _ if !at.iter().all(|[x, _]| x.is_finite()) => {
                return Err(ConfigError::new("the start of a trace must be finite"));
            }
            [a, b] if !grid.is_strip() => [
                grid.point(a[0], b[0]),
                grid.axes[0]
                    .iter()
                    .zip(&grid.axes[1])
                    .map(|(across, up)| a[1] * across + b[1] * up)
                    .collect(),
            ],
            _ if at.len() == grid.origin.len() => {
                [0, 1].map(|part| at.iter().map(|x| x[part]).collect())
            }
            _ => {
                let wanted = if grid.is_strip() {
                    experiment.variables[0].clone()
                } else {
                    grid.names.join(" and ")
                };
                return Err(ConfigError::new(format!(
                    "the start of a trace needs {wanted}, or a whole point, not {}",
                    counted(at.len(), "number")
                )));
            }
        };
        start.extend(low.into_iter().filter(|_| experiment.grid.is_deep()));
        Ok(Self::new(&experiment.grid, start))
    }

    fn scene<'a>(&'a self, results: Results<'a>) -> Scene<'a> {
        Scene {
            first_pixel: self.pixel,
            ..results.studies.engine.scene(&self.grid)
        }
    }

    /// How each run ends.
    pub fn run(&self, results: Results) -> Outcome<BasinMap> {
        let pass = Pass {
            region: &results.studies.engine.region,
            labellers: &results.studies.labellers(self.scene(results)),
            runs: &results.studies.runs,
            tiles: &self.grid.tiles(None),
            store: None,
            open_sink: &|_| Ok(BasinMap::default()),
            progress: &|_, _| {},
        };
        run_pass(&pass)
    }

    /// `ends` are what [`Self::run`] gave.
    pub fn traces(&self, results: Results, ends: &[BasinMap], most_iterates: usize) -> Vec<Trace> {
        announce("following the start");
        let doubt = results
            .studies
            .second_opinion
            .doubt
            .iter()
            .map(|doubt| &doubt.warning);
        let warnings: Vec<_> = results
            .experiment
            .warnings
            .iter()
            .chain(doubt)
            .cloned()
            .collect();
        let trace = |(index, end)| {
            let (study, run) = results.studies.of(index);
            Trace {
                warnings: warnings.clone(),
                ..study.trace(&SingleRun {
                    scene: self.scene(results),
                    run,
                    end,
                    most_iterates,
                })
            }
        };
        ends.iter().enumerate().map(trace).collect()
    }
}
