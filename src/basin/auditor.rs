//! Holds a sample of a map's pixels against the audit of their orbits.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::periods::classes;
use crate::dynamics::{Audit, Census, Fate, System, behaviours};
use crate::method::Failure;
use crate::model::{BatchFormula, Grid};

const STARTS: usize = 200;
/// A flow's start is sensitive if one of so many starts within this share of a pixel has its careful
/// fate by the render's route.
const NEIGHBOURS: usize = 32;
const NEIGHBOURHOOD: f64 = 0.01;

/// How a seeded sample of the pixels fared when it was followed again: with no captures, for longer,
/// and in tighter steps.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AuditReport {
    /// The pixels of the sample.
    pub starts: usize,
    /// Those whose label held.
    pub agreed: usize,
    /// Of those, the pixels on a flow's fractal boundary: the second fate is not that of the centre, but
    /// of a start within a hundredth of a pixel.
    #[serde(default)]
    pub sensitive: usize,
}

impl AuditReport {
    pub(crate) fn sentence(self) -> String {
        let Self {
            starts,
            agreed,
            sensitive,
        } = self;
        let near = if sensitive > 0 {
            format!(", {sensitive} to 0.01 pixel")
        } else {
            String::new()
        };
        format!("Audit: {agreed} of {starts} pixels agree by another route{near}.")
    }
}

/// What an audit has found of a map.
pub struct Findings {
    pub report: AuditReport,
    /// For each pixel that disagrees: its label, and on a grid of starts its careful fate.
    pub disagreements: Vec<(i32, Option<Fate>)>,
    /// The careful fate of each pixel that has not settled, with the steps that it was followed for.
    pub unsettled: Vec<(Fate, usize)>,
}

/// The numbers of the audited pixels, rising. One is drawn from each of as many equal stretches.
pub fn audited_pixels(grid: &Grid) -> Vec<u64> {
    let (count, mut rng) = (grid.pixels().min(STARTS as u64), Rng::with_seed(8));
    let end = |stretch: u64| stretch * grid.pixels() / count;
    (0..count)
        .map(|stretch| rng.u64(end(stretch)..end(stretch + 1)))
        .collect()
}

/// The coordinates of those pixels in the window.
fn places(grid: &Grid) -> Vec<[f64; 2]> {
    let place = |pixel: u64| {
        let (row, column) = (pixel / grid.width as u64, pixel % grid.width as u64);
        [
            grid.column_coordinate(column as usize),
            grid.row_coordinate(row as usize),
        ]
    };
    audited_pixels(grid).into_iter().map(place).collect()
}

/// What the runs of the audited pixels start from. `start` makes that of a point of the grid.
pub(super) fn audited_starts(grid: &Grid, start: &BatchFormula) -> Vec<Vec<f64>> {
    start.apply_to_each(
        &places(grid)
            .iter()
            .map(|&[a, b]| grid.point(a, b))
            .collect::<Vec<_>>(),
    )
}

/// `rendered` are the labels of the audited pixels, each with the fate that it stands for.
pub(super) fn of_starts(
    audit: &Audit,
    census: &Census,
    grid: &Grid,
    start: &BatchFormula,
    rendered: &[(i32, Fate)],
) -> Findings {
    let (careful, places, rng) = (audit.fates(census), places(grid), &mut Rng::with_seed(9));
    let contradicted = |&k: &usize| audit.contradicts(census, k, careful[k], rendered[k].1);
    let mut wrong: Vec<_> = (0..rendered.len()).filter(contradicted).collect();
    let count = wrong.len();
    // A map's orbit is the same by both routes.
    if census.system().problem.is_flow() {
        let sides = [(grid.x, grid.width), (grid.y, grid.height)]
            .map(|([low, high], pixels)| NEIGHBOURHOOD * (high - low) / pixels as f64);
        let mut beside = |k: usize| {
            let [a, b] = [0, 1].map(|axis| places[k][axis] + sides[axis] * (2.0 * rng.f64() - 1.0));
            grid.point(a, b)
        };
        let neighbours: Vec<_> = wrong
            .iter()
            .flat_map(|&k| [k; NEIGHBOURS])
            .map(&mut beside)
            .collect();
        let fates = Audit::rendered(census, &start.apply_to_each(&neighbours));
        let mut fates = fates.chunks(NEIGHBOURS);
        wrong.retain(|&k| {
            !fates.next().is_some_and(|fates| {
                matches!(careful[k], Fate::Limit(_)) && fates.contains(&careful[k])
            })
        });
    }
    let is_unsettled = |&k: &usize| rendered[k].0 == Failure::Budget.label();
    Findings {
        report: AuditReport {
            starts: rendered.len(),
            agreed: rendered.len() - wrong.len(),
            sensitive: count - wrong.len(),
        },
        disagreements: wrong
            .iter()
            .map(|&k| (rendered[k].0, Some(careful[k])))
            .collect(),
        unsettled: (0..rendered.len())
            .filter(is_unsettled)
            .map(|k| (careful[k], audit.steps(k)))
            .collect(),
    }
}

/// The same for a parameter plane, with these labels of its audited pixels.
pub(super) fn of_plane(
    system: &System,
    budget: usize,
    starts: &[Vec<f64>],
    labels: &[i32],
) -> Findings {
    let classes = classes(system);
    // A pixel that has not settled claims nothing.
    let (starts, claims): (Vec<_>, Vec<i32>) = starts
        .iter()
        .cloned()
        .zip(labels)
        .filter(|&(_, &label)| label != Failure::Budget.label())
        .unzip();
    let behaviours = behaviours(system, &starts, budget);
    let class = |label: i32| classes.get(usize::try_from(label).ok()?);
    let wrong = claims
        .iter()
        .zip(behaviours)
        .filter(|(label, behaviour)| !behaviour.fits(class(**label), system));
    let disagreements: Vec<_> = wrong.map(|(&label, _)| (label, None)).collect();
    Findings {
        report: AuditReport {
            starts: labels.len(),
            agreed: labels.len() - disagreements.len(),
            sensitive: 0,
        },
        disagreements,
        unsettled: Vec::new(),
    }
}
