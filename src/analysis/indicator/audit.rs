//! A second opinion on a sample of an indicator's pixels.
//!
//! Each orbit is followed again by the [careful](System::careful) route, for twice the budget. Its growth is
//! taken from a twin that is pulled back after each step, with no derivative (Benettin, Galgani and Strelcyn
//! 1976). Its rotation number is a plain mean.

use rayon::prelude::*;

use super::classes::{CHAOTIC, REGULAR};
use super::growth::{CHAOTIC_GROWTH, oblique};
use super::rotation::{Rotation, duration};
use crate::basin::{AuditReport, Statistics};
use crate::dynamics::System;
use crate::formula::{Expr, Graph, Vector};
use crate::supervision::{announce, must_stop};
use crate::system::ProgramBuilder;
use crate::text::percent;

/// The twin is kept this share of the largest size away.
const TWIN: f64 = 1e-7;
/// A step counts as shrinking the twin's offset by no more than this, which is its rounding.
const LEAST_STRETCH: f64 = 1e-9;
/// The twin starts in one direction only, so its growth may differ from the frame's by e to this power.
const SLACK: f64 = 3.0;
/// A plain mean may be off by so many turns in the whole run.
const TURNS_OF_SLACK: f64 = 4.0;
/// The share of the sample from which a disagreement gets a warning, and that from which late chaos does.
const MANY: f64 = 0.05;
const MANY_LATE: f64 = 0.025;
const BATCH: usize = 32;

/// For each start, a sum over the budget and over twice the budget. It is NaN once the orbit has ended.
pub type Sums = Vec<[f64; 2]>;

/// `step` takes an orbit on from its state, and gives its image and the term of the sum. It may keep an
/// offset.
fn sums(
    system: &System,
    starts: &[Vec<f64>],
    budget: u32,
    step: impl for<'g> FnOnce(
        &ProgramBuilder<'g>,
        Vector<'g>,
        &mut Vector<'g>,
    ) -> (Vector<'g>, Expr<'g>),
) -> Sums {
    announce("auditing the indicator");
    let (careful, graph, n) = (
        system.careful().escaping_at(system.escape_radius),
        Graph::default(),
        system.dimension(),
    );
    let builder = ProgramBuilder::new(&graph, &careful.problem);
    let state = Vector::inputs(&graph, builder.add_columns(n));
    builder.add_coordinates();
    let (sum, offsets) = (builder.add_columns(1).start, builder.add_columns(n));
    let mut offset = Vector::inputs(&graph, offsets.clone());
    let (image, term) = step(&builder, state, &mut offset);
    let has_ended = careful
        .ending(state, image, graph.bits(0))
        .integer_to_float()
        .gt(0.0);
    let kept = image
        .iter()
        .enumerate()
        .chain([(sum, graph.input(sum) + term)])
        .map(|(column, value)| (column, has_ended.select(f64::NAN, value)));
    let program = builder.finish(
        &kept.chain(offsets.zip(offset.iter())).collect::<Vec<_>>(),
        system.backend,
    );
    let follow = |batch: &[Vec<f64>]| {
        let mut machine = program.machine();
        for (lane, start) in batch.iter().enumerate() {
            machine.columns.set_lane(
                lane,
                &[start, &[0.0][..], oblique(n, 0).as_slice()].concat(),
            );
        }
        let [once, twice] = [(); 2].map(|()| {
            (0..budget)
                .take_while(|_| !must_stop())
                .for_each(|_| program.run(&mut machine, batch.len()));
            machine.columns[sum][..batch.len()].to_vec()
        });
        once.into_iter().zip(twice).map(<[f64; 2]>::from)
    };
    starts.par_chunks(BATCH).flat_map_iter(follow).collect()
}

/// The logarithms of the growth of each orbit's twin.
pub fn growths(system: &System, starts: &[Vec<f64>], budget: u32) -> Sums {
    let distance = TWIN * system.sizes.iter().copied().fold(0.0, f64::max);
    sums(system, starts, budget, |builder, state, offset| {
        let [own, twin] = [state, state + distance * *offset]
            .map(|start| builder.advance(start, state.is_finite(), false).image);
        let image = (1.0 / distance) * system.problem.angles.shortest(twin - own);
        let stretch = image.norm_squared().sqrt();
        let is_resolved = stretch.gt(LEAST_STRETCH) & stretch.is_finite();
        *offset = (image / stretch).if_else(is_resolved, *offset);
        (own, is_resolved.select(stretch, LEAST_STRETCH).log())
    })
}

/// The whole advance of each orbit.
pub fn advances(system: &System, rotation: Rotation, starts: &[Vec<f64>], budget: u32) -> Sums {
    sums(system, starts, budget, |builder, state, _| {
        let step = builder.advance(state, state.is_finite(), false);
        (step.image, rotation.advance(system, state, &step))
    })
}

/// What the audit of one run has found, and its warnings.
pub type Audited = (AuditReport, Vec<String>);

/// A pixel agrees if both routes end its orbit, or if neither does and it `holds`.
fn count(labels: &[i32], sums: &Sums, holds: impl Fn(usize) -> bool) -> AuditReport {
    let agrees = |&k: &usize| match labels[k] {
        REGULAR | CHAOTIC => !sums[k][0].is_nan() && holds(k),
        _ => sums[k][0].is_nan(),
    };
    AuditReport {
        starts: labels.len(),
        agreed: (0..labels.len()).filter(agrees).count(),
        sensitive: 0,
    }
}

fn disagreement(AuditReport { starts, agreed, .. }: AuditReport, meaning: &str) -> Option<String> {
    ((starts - agreed) as f64 > MANY * starts as f64)
        .then(|| format!("{} of {starts} audited pixels {meaning}", starts - agreed))
}

pub fn of_classes(labels: &[i32], growths: &Sums) -> Audited {
    let is_chaotic = |growth: f64| growth > CHAOTIC_GROWTH;
    let holds = |k: usize| {
        is_chaotic(growths[k][0]) == (labels[k] == CHAOTIC)
            || (growths[k][0] - CHAOTIC_GROWTH).abs() < SLACK
    };
    let report = count(labels, growths, holds);
    let meaning = "get another class by a more careful route. So single pixels are not reliable, as where \
                   orbits linger beside tori or before they escape";
    // Chaos that has not yet shown, and chaos that does not last.
    let changing = |label: i32| {
        let changes = |k: &usize| {
            labels[*k] == label
                && !growths[*k][0].is_nan()
                && is_chaotic(growths[*k][0]) == (label == CHAOTIC)
                && is_chaotic(growths[*k][1]) != (label == CHAOTIC)
        };
        (0..labels.len()).filter(changes).count() as f64 / labels.len() as f64
    };
    let too_short = [(REGULAR, "turn out chaotic", "low"), (CHAOTIC, "settle or escape", "high")].map(|(label, change, verdict)| {
(changing(label) >= MANY_LATE).then(|| format!("about {} of the starts {change} only in twice as many steps, so the chaotic share is too \
                     {verdict} (see `stop.max_iterations`)", percent(changing(label)))) });
    (
        report,
        disagreement(report, meaning)
            .into_iter()
            .chain(too_short.into_iter().flatten())
            .collect(),
    )
}

pub fn of_rotations(
    statistics: &Statistics,
    advances: &Sums,
    system: &System,
    rotation: Rotation,
    budget: u32,
) -> Audited {
    let holds = |k: usize| {
        let (times, advance) = match advances[k] {
            [once, twice] if twice.is_nan() => (1.0, once),
            [_, twice] => (2.0, twice),
        };
        let expected =
            f64::from(statistics.audited_values[k]) * duration(system) * times * f64::from(budget);
        (expected - advance).abs()
            <= TURNS_OF_SLACK * rotation.turn(system) + f64::from(f32::EPSILON) * advance.abs()
    };
    let report = count(&statistics.audited_labels, advances, holds);
    let meaning = "have another rotation number over twice as many steps. A chaotic orbit may have none, and \
                   `ftle` shows where those are; a slow one needs more `stop.max_iterations`";
    (report, disagreement(report, meaning).into_iter().collect())
}
