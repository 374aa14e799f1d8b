//! The page's requests and their answers. Each names its config, so the server only keeps a cache.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use base64::Engine;
use serde::Deserialize;
use serde_json::{Value, json};

use super::editing::{FormError, edited, experiment};
use super::form::{Input, editable, inputs};
use crate::dynamics::{Attractor, thinned};
use crate::error::Error;
use crate::job::{Explorer, View};
use crate::model::{Grid, method_catalogue};
use crate::output::{Raster, Scale};
use crate::solve::Solution;

const LONGEST_SIDE: usize = 4096;
const MOST_TILE_PIXELS: usize = 1 << 19;
const MOST_METHODS: usize = 2;
const MOST_CACHED: usize = 4;
/// The points of an attractor that the page draws, and the periods of a parameter plane that it
/// names.
const MOST_DOTS: usize = 2000;
const PERIODS_LISTED: usize = 8;

#[derive(Deserialize)]
pub(super) struct Request {
    /// By default, the one that the server was started with.
    config: Option<String>,
    #[serde(default)]
    methods: Vec<String>,
    #[serde(flatten)]
    task: Task,
}

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "lowercase")]
enum Task {
    Open {
        #[serde(default)]
        edits: Vec<Input>,
    },
    Coarse {
        view: View,
    },
    Tile {
        view: View,
        rows: [usize; 2],
        shades: Vec<[u32; 4]>,
    },
    Trace {
        view: View,
        pixel: [usize; 2],
    },
    Save {
        view: View,
        shades: Vec<[u32; 4]>,
    },
}

struct Cached {
    config: String,
    methods: Vec<String>,
    /// The labels of all the config's methods.
    labels: Vec<String>,
    explorer: Explorer,
}

pub(super) struct Api {
    config: String,
    /// The one used last comes last.
    cache: Vec<Cached>,
}

impl Api {
    /// Checks the config, and has it ready for the first request.
    pub(super) fn new(config: &str) -> Result<Self, FormError> {
        let mut api = Self {
            config: edited(config, &[])?,
            cache: Vec::new(),
        };
        api.explorer(api.config.clone(), Vec::new())?;
        Ok(api)
    }

    fn explorer(&mut self, config: String, methods: Vec<String>) -> Result<&mut Cached, FormError> {
        let is_wanted = |cached: &Cached| {
            cached.config == config
                && cached.methods
                    == if methods.is_empty() {
                        &cached.labels[..1]
                    } else {
                        &methods
                    }
        };
        let cached = match self.cache.iter().position(is_wanted) {
            Some(index) => self.cache.remove(index),
            None => {
                let (experiment, labels) = experiment(&config, &methods)?;
                let explorer = Explorer::new(
                    &experiment,
                    self.cache.last().map(|cached| &cached.explorer),
                )?;
                Cached {
                    config,
                    methods: experiment.labels().map(str::to_owned).collect(),
                    labels,
                    explorer,
                }
            }
        };
        self.cache
            .drain(..self.cache.len().saturating_sub(MOST_CACHED - 1));
        self.cache.push(cached);
        Ok(self.cache.last_mut().expect("one was just added"))
    }

    pub(super) fn answer(
        &mut self,
        request: Request,
        cancelled: Arc<AtomicBool>,
    ) -> Result<Value, FormError> {
        let Request {
            config,
            methods,
            task,
        } = request;
        if methods.len() > MOST_METHODS || !task.is_within_limits(methods.len().max(1)) {
            return Err(FormError::new(format!(
                "a request may have {MOST_METHODS} methods, a view of {LONGEST_SIDE} pixels a \
                 side, and a tile of {MOST_TILE_PIXELS} within it"
            )));
        }
        let config = config.unwrap_or_else(|| self.config.clone());
        let config = if let Task::Open { edits } = &task {
            edited(&config, edits)?
        } else {
            config
        };
        let cached = self.explorer(config, methods)?;
        let explorer = &mut cached.explorer;
        explorer.stop_on(cancelled);
        let scales = |shades: Vec<[u32; 4]>| shades.into_iter().map(Scale).collect::<Vec<_>>();
        let mut answer = match task {
            Task::Open { .. } => cached.description()?,
            Task::Coarse { view } => {
                let (pictures, shades): (Vec<_>, Vec<_>) = explorer
                    .coarse(view)?
                    .iter()
                    .map(|(picture, scale)| (encoded(picture), scale.0))
                    .unzip();
                json!({"pictures": pictures, "shades": shades})
            }
            Task::Tile {
                view,
                rows: [first, end],
                shades,
            } => {
                let pictures = explorer.rows(view, first..end, &scales(shades))?;
                json!({"pictures": pictures.iter().map(encoded).collect::<Vec<_>>()})
            }
            Task::Trace { view, pixel } => {
                let (traces, grid) = (explorer.traces(view, pixel)?, explorer.grid(view));
                let start = || vec![place(&grid, &grid.start(pixel[0], pixel[1]))];
                let paths: Vec<_> = traces
                    .iter()
                    .map(|trace| {
                        if grid.is_deep() {
                            vec![[
                                grid.column_coordinate(pixel[0]),
                                grid.row_coordinate(pixel[1]),
                            ]]
                        } else if grid.is_parametric {
                            start()
                        } else {
                            trace
                                .drawn(grid.origin.len())
                                .map(|point| place(&grid, point))
                                .collect()
                        }
                    })
                    .collect();
                json!({"traces": traces, "paths": paths})
            }
            Task::Save { view, shades } => {
                let root = editable(&cached.config).map_err(Error::from)?;
                json!({"yaml": explorer.config(root, view, &scales(shades))})
            }
        };
        let grid = &cached.explorer.experiment().grid;
        let solutions = cached.explorer.solutions();
        let solutions = solutions.iter().zip(Solution::captions(solutions));
        let solutions = solutions.map(|(solution, caption)| {
            let at =
                (!grid.is_parametric && !solution.continuum).then(|| place(grid, &solution.point));
            json!({"caption": caption, "color": solution.color, "proof": solution.proof, "at": at})
        });
        let is_listed = |attractor: &&Attractor| {
            !grid.is_parametric
                || attractor
                    .steps()
                    .is_none_or(|period| period <= PERIODS_LISTED)
        };
        let attractors = cached.explorer.attractors().iter().filter(is_listed).map(|attractor| {
let dots: Vec<_> = attractor.dots.chunks(grid.origin.len()).collect();
let dots: Vec<_> = thinned(&dots, MOST_DOTS).iter().map(|dot| place(grid, dot)).collect();
json!({"caption": attractor.caption(), "color": attractor.color, "proof": attractor.proof, "dots": dots})
});
        answer["solutions"] = solutions.collect();
        answer["attractors"] = attractors.collect();
        Ok(answer)
    }
}

impl Cached {
    fn description(&self) -> Result<Value, Error> {
        let (experiment, mut choices) = (self.explorer.experiment(), self.labels.clone());
        choices.extend(
            method_catalogue()
                .into_iter()
                .map(|method| method.name.to_owned())
                .filter(|name| !self.labels.contains(name)),
        );
        let Grid { x, y, names, .. } = &experiment.grid;
        Ok(json!({
            "config": self.config, "methods": self.methods, "choices": choices,
            "title": experiment.presentation.title,
            "x": x, "y": y, "axes": names, "inputs": inputs(&editable(&self.config)?),
        }))
    }
}

impl Task {
    fn is_within_limits(&self, methods: usize) -> bool {
        let (view, fits) = match self {
            Self::Open { .. } => return true,
            Self::Coarse { view } => (view, true),
            Self::Tile {
                view,
                rows: [first, end],
                shades,
            } => (
                view,
                first < end
                    && *end <= view.size[1]
                    && (end - first).saturating_mul(view.size[0]) <= MOST_TILE_PIXELS
                    && shades.len() == methods,
            ),
            Self::Trace { view, pixel } => {
                (view, pixel[0] < view.size[0] && pixel[1] < view.size[1])
            }
            Self::Save { view, shades } => (view, shades.len() == methods),
        };
        let is_range = |&[low, high]: &[f64; 2]| -1e150 <= low && low < high && high <= 1e150;
        fits && [view.x, view.y].iter().all(is_range)
            && view
                .size
                .iter()
                .all(|side| (1..=LONGEST_SIDE).contains(side))
    }
}

fn place(grid: &Grid, point: &[f64]) -> [f64; 2] {
    let at = grid.project(point);
    [at.a, at.b]
}

fn encoded(picture: &Raster) -> String {
    format!(
        "data:image/png;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(picture.encode())
    )
}
