//! A run's map on a page, with its axes, its markers and the key to its shades.

use serde::Serialize;

use crate::display::{self, Bar};
use crate::model::{Color, Experiment, Grid};
use crate::output::picture::pyramid::pyramid_folder;
use crate::output::table::proved::{PROVED_FOLDER, at_least};
use crate::report::{Report, RunReport};
use crate::solve::Solution;
use crate::text::ticks;

/// More markers would hide the map.
const MOST_MARKERS: usize = 200;
/// A smooth ramp is shown in about this many steps.
const MOST_CELLS: usize = 48;
const LONGEST_LABEL: usize = 7;

pub struct MapFigure {
    pub name: String,
    pub url: String,
    pub tiles_url: String,
    pub outcome: String,
    pub bar: Option<ShadeBar>,
    /// In a map of proved pixels, the colour of the rest.
    pub undecided: Option<Color>,
}

impl MapFigure {
    pub fn of(run: &RunReport, prefix: &str, bar: Option<Bar>) -> Self {
        Self {
            name: run.title(),
            url: url(&format!("{prefix}{}.png", run.name)),
            tiles_url: url(&format!("{prefix}{}", pyramid_folder(&run.name))),
            outcome: match run.statistics.elsewhere() {
                0.0 if run.statistics.converged == 0.0 => "No start gets anywhere".to_owned(),
                _ => run.account().outcome(run),
            },
            bar: bar
                .filter(|_| run.statistics.converged > 0.0)
                .map(ShadeBar::from),
            undecided: None,
        }
    }

    /// The run's map of proved pixels, if it has one.
    pub fn of_proof(run: &RunReport, prefix: &str) -> Option<Self> {
        let (share, proof) = run.proved()?;
        Some(Self {
            name: format!("{}, proved", run.title()),
            url: url(&format!("{prefix}{PROVED_FOLDER}/{}.png", run.name)),
            tiles_url: url(&format!(
                "{prefix}{PROVED_FOLDER}/{}",
                pyramid_folder(&run.name)
            )),
            outcome: format!("{} of the pixels", at_least(share)),
            bar: None,
            undecided: Color::parse(proof.undecided_color.as_ref()?),
        })
    }
}

/// What a map's shades mean.
#[derive(Serialize)]
pub struct ShadeBar {
    pub name: &'static str,
    pub colors: Vec<String>,
    /// Each with its place along the bar, in per cent.
    pub labels: Vec<(f64, String)>,
}

impl From<Bar> for ShadeBar {
    fn from((name, colors, labels): Bar) -> Self {
        let shown = colors.iter().step_by(colors.len().div_ceil(MOST_CELLS));
        // Long ranges would run into each other, and their upper ends say as much.
        let is_crowded = labels
            .iter()
            .any(|(_, label)| label.chars().count() > LONGEST_LABEL);
        let placed = |(place, label): (f64, String)| {
            let upper = label
                .split_once('–')
                .filter(|_| is_crowded)
                .map(|(_, high)| format!("≤ {high}"));
            (100.0 * place / colors.len() as f64, upper.unwrap_or(label))
        };
        Self {
            name,
            colors: shown.map(ToString::to_string).collect(),
            labels: labels.into_iter().map(placed).collect(),
        }
    }
}

/// What the maps of one report share. Places are in per cent, from the left and from the bottom.
pub struct Axes {
    pub across: Axis,
    /// A strip has none.
    pub up: Option<Axis>,
    pub markers: Vec<Marker>,
}

pub struct Axis {
    pub name: String,
    pub ticks: Vec<(f64, String)>,
}

pub struct Marker {
    pub place: [f64; 2],
    pub caption: String,
    pub is_drawn: bool,
    pub shape: &'static str,
}

impl Axes {
    /// Without the experiment, the axes have no names and there are no markers.
    pub fn of(report: &Report, experiment: Option<&Experiment>) -> Self {
        let grid = experiment.map(|experiment| &experiment.grid);
        let name = |axis: usize| grid.map_or(String::new(), |grid| grid.names[axis].clone());
        let is_strip = report.grid.origin.len() == 1;
        // The solutions of a series move, and those of a parameter plane lie in another space.
        let marked = grid.filter(|grid| report.series.is_none() && !grid.is_parametric);
        Self {
            across: Axis::new(name(0), report.grid.x, true),
            up: (!is_strip).then(|| Axis::new(name(1), report.grid.y, false)),
            markers: marked.map_or(Vec::new(), |grid| markers(grid, &report.solutions)),
        }
    }
}

impl Axis {
    fn new(name: String, range: [f64; 2], is_across: bool) -> Self {
        let is_wide = ticks(range, 4)
            .iter()
            .any(|(_, label)| label.chars().count() > 5);
        let ticks = ticks(range, if is_wide && is_across { 2 } else { 4 }).into_iter();
        Self {
            name,
            ticks: ticks
                .map(|(value, label)| (share_of(value, range), label))
                .collect(),
        }
    }

    /// In characters.
    pub fn widest(&self) -> usize {
        self.ticks
            .iter()
            .map(|(_, label)| label.chars().count())
            .max()
            .unwrap_or(0)
    }
}

fn share_of(value: f64, [low, high]: [f64; 2]) -> f64 {
    100.0 * ((value - low) / (high - low))
}

fn markers(grid: &Grid, solutions: &[Solution]) -> Vec<Marker> {
    let mut markers = Vec::new();
    for (index, (solution, caption)) in solutions
        .iter()
        .zip(Solution::captions(solutions))
        .enumerate()
    {
        for at in grid
            .copies(&solution.point)
            .into_iter()
            .filter(|_| !solution.continuum)
        {
            let up = if grid.is_strip() {
                50.0
            } else {
                share_of(at.b, grid.y)
            };
            let place = [share_of(at.a, grid.x), up];
            if place.iter().all(|share| (0.0..=100.0).contains(share)) {
                markers.push(Marker {
                    place,
                    caption: format!("#{index} {caption}"),
                    is_drawn: solution.drawn,
                    shape: display::Marker::of_solution(solution).name(),
                });
            }
        }
        if markers.len() > MOST_MARKERS {
            return Vec::new();
        }
    }
    markers
}

pub fn url(file: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._/".contains(&byte);
    file.bytes()
        .map(|byte| {
            if is_plain(byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect()
}
