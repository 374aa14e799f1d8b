//! The first points of the branches that are born at a bifurcation.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::branch::Station;
use crate::report::BifurcationKind;
use crate::system::{
    Curve, Eigenpair, MAX_SWEEPS, Place, Shape, Shooting, across, eigenpairs, moved,
};

/// The first step, at most and at least.
const FIRST_STEPS: [f64; 2] = [2e-3, 1e-6];

/// Where a new branch leaves: its shape, the bifurcation in its own unknowns, and its direction.
pub struct Birth {
    pub shape: Shape,
    pub unknowns: Vec<f64>,
    pub direction: Vec<f64>,
}

/// Those at a station of the parent. A torus is not followed.
pub fn births(parent: &Shooting, station: &Station) -> Vec<Birth> {
    match station.event {
        Some((BifurcationKind::Hopf, value)) if parent.family.has_segments() => {
            oscillation(parent, &station.place, value)
                .into_iter()
                .collect()
        }
        Some((BifurcationKind::Flip, _)) => doubling(parent, &station.place).into_iter().collect(),
        Some((BifurcationKind::Branch, _)) => {
            crossing_branches(parent, &station.place).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

impl Birth {
    /// Its first place, and the step that led there. That is short enough to keep before the next bifurcation.
    pub fn first_place(&self, shooting: &Shooting) -> Option<(Place, f64)> {
        let direction = shooting.unit(&self.direction);
        let steps = std::iter::successors(Some(FIRST_STEPS[0]), |step| {
            Some(0.25 * step).filter(|&step| step > FIRST_STEPS[1])
        });
        steps.into_iter().find_map(|step| {
            let unknowns =
                shooting.corrected(&moved(&self.unknowns, step, &direction), &direction)?;
            let growths = shooting.spectrum(&unknowns)?.growths;
            let is_still_critical =
                shooting.shape == Shape::Rest || growths.iter().any(|growth| growth.abs() < 0.1);
            let is_near = shooting.separation(&unknowns, &self.unknowns) < 20.0 * step;
            Some((
                shooting
                    .oriented(unknowns, &direction)
                    .filter(|_| is_near && is_still_critical)?,
                step,
            ))
        })
    }
}

fn nearest_pair(matrix: &DMatrix<f64>, [re, im]: [f64; 2]) -> Option<Eigenpair> {
    let miss = |pair: &Eigenpair| (pair.value[0] - re).hypot(pair.value[1] - im);
    eigenpairs(matrix)?
        .into_iter()
        .min_by(|a, b| miss(a).total_cmp(&miss(b)))
}

/// The small cycle x + Re(v·eⁱᶿ) of a Hopf point.
fn oscillation(parent: &Shooting, place: &Place, [_, frequency]: [f64; 2]) -> Option<Birth> {
    let (n, nodes) = (
        parent.family.dimension,
        Shooting::new(parent.family, Shape::Cycle, &[]).nodes,
    );
    let pair = nearest_pair(
        &parent.monodromy(&parent.locals(&place.unknowns)?),
        [0.0, frequency.abs()],
    )?;
    let wave = |k: usize| {
        let (sin, cos) = (TAU * (k / n) as f64 / nodes as f64).sin_cos();
        pair.vector[k % n][0] * cos - pair.vector[k % n][1] * sin
    };
    let unknowns = [
        &place.unknowns[..n].repeat(nodes),
        &[(TAU / frequency.abs()).ln()][..],
        &place.unknowns[n..],
    ]
    .concat();
    let direction = (0..unknowns.len())
        .map(|k| if k < nodes * n { wave(k) } else { 0.0 })
        .collect();
    Some(Birth {
        shape: Shape::Cycle,
        unknowns,
        direction,
    })
}

/// The orbit twice over, pushed one way in the first round and the other way in the second.
fn doubling(parent: &Shooting, place: &Place) -> Option<Birth> {
    let (n, locals) = (parent.family.dimension, parent.locals(&place.unknowns)?);
    let pair = nearest_pair(&parent.monodromy(&locals), [-1.0, 0.0])?;
    let mut push = DVector::from_iterator(pair.vector.len(), pair.vector.iter().map(|[re, _]| *re));
    if parent.shape == Shape::Cycle {
        // A period takes it to its opposite and some way along the flow, of which half is taken back.
        let (velocity, flat) = (
            &locals[locals.len() - 1].velocity,
            across(&locals[locals.len() - 1].velocity) * push,
        );
        let drift = locals
            .iter()
            .fold(flat.clone(), |push, local| &local.by_point * push)
            + &flat;
        push = flat - velocity * (0.5 * drift.dot(velocity) / velocity.norm_squared());
    }
    let pushes = locals.iter().scan(push, |push, local| {
        Some(std::mem::replace(push, &local.by_point * &*push))
    });
    let once: Vec<f64> = pushes.flat_map(|push| push.as_slice().to_vec()).collect();
    let (nodes, rest) = place.unknowns.split_at(once.len());
    let (shape, every, mut rest) = match parent.shape {
        Shape::Periodic(period) => (Shape::Periodic(2 * period), 1, rest.to_vec()),
        _ => (Shape::Cycle, 2, rest.to_vec()),
    };
    if shape == Shape::Cycle {
        rest[0] += std::f64::consts::LN_2;
    }
    let twice = |values: &[f64], sign: f64, rest: &[f64]| {
        let both: Vec<_> = values
            .iter()
            .copied()
            .chain(values.iter().map(|x| sign * x))
            .collect();
        both.chunks(n)
            .step_by(every)
            .flatten()
            .chain(rest)
            .copied()
            .collect()
    };
    Some(Birth {
        shape,
        unknowns: twice(nodes, 1.0, &rest),
        direction: twice(&once, -1.0, &vec![0.0; rest.len()]),
    })
}

/// Both ways along the direction in the Jacobian's null space that is perpendicular to the parent.
fn crossing_branches(parent: &Shooting, place: &Place) -> Option<Vec<Birth>> {
    let (jacobian, weights) = (parent.at(&place.unknowns)?.jacobian, parent.weights());
    let rows = jacobian.nrows();
    let mut matrix = jacobian
        .insert_row(rows, 0.0)
        .map_with_location(|_, j, entry| entry / weights[j]);
    let size = matrix.amax().max(1.0);
    (0..=rows).for_each(|j| matrix[(rows, j)] = size * place.tangent[j] * weights[j]);
    let null = matrix
        .try_svd(false, true, f64::EPSILON, 10 * MAX_SWEEPS)?
        .v_t?;
    let birth = |sign: f64| Birth {
        shape: parent.shape,
        unknowns: place.unknowns.clone(),
        direction: (0..=rows)
            .map(|j| sign * null[(rows, j)] / weights[j])
            .collect(),
    };
    Some(vec![birth(1.0), birth(-1.0)])
}
