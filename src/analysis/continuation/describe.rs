//! From branches and bifurcations as they are followed to those of a report, in the user's units.

use super::defining::prove;
use super::diagram::Diagram;
use super::locus::Locus;
use crate::interval::Interval;
use crate::report::{
    Bifurcation, BifurcationCurve, BifurcationKind, Branch, BranchEnd, BranchPoint, CurvePoint,
    EndReason, PerParameter, Period,
};
use crate::solve::Proof;
use crate::system::{Family, Found, Law, Shape, Shooting};

fn parameters(shooting: &Shooting, unknowns: &[f64]) -> Vec<f64> {
    shooting
        .parameters(unknowns)
        .iter()
        .zip(&shooting.family.parameter_units)
        .map(|(value, unit)| value * unit)
        .collect()
}

fn period(shooting: &Shooting, unknowns: &[f64]) -> Option<Period> {
    match shooting.shape {
        Shape::Rest => None,
        Shape::Periodic(period) => Some(Period::Steps(period)),
        Shape::Cycle => Some(Period::Time(
            shooting.time(unknowns) * shooting.family.units.time,
        )),
    }
}

/// The greatest value of a smooth periodic function, from the parabola through its greatest sample.
fn peak(values: &[f64]) -> f64 {
    let top = (0..values.len())
        .max_by(|&a, &b| values[a].total_cmp(&values[b]))
        .unwrap_or(0);
    let [rise, fall] =
        [values.len() - 1, 1].map(|shift| values[top] - values[(top + shift) % values.len()]);
    // An angle that goes round has no peak.
    let is_smooth = rise + fall > 0.0
        && rise.max(fall) < 0.1 * (values[top] - values.iter().copied().fold(f64::MAX, f64::min));
    values[top]
        + if is_smooth {
            (rise - fall).powi(2) / (8.0 * (rise + fall))
        } else {
            0.0
        }
}

/// Its stability is left open.
fn branch_point(shooting: &Shooting, unknowns: &[f64]) -> Option<BranchPoint> {
    let (family, samples) = (shooting.family, shooting.samples(unknowns)?);
    let inputs: Vec<_> = samples
        .iter()
        .map(|(point, time)| {
            [
                shooting.parameters(unknowns),
                &family.angles.reduce(point),
                &[*time],
            ]
            .concat()
        })
        .collect();
    let measures = family.measures.apply_to_each(&inputs);
    let mean =
        |k: usize| measures.iter().map(|values| values[k]).sum::<f64>() / measures.len() as f64;
    let restored: Vec<_> = samples
        .iter()
        .map(|(point, _)| family.restored(point))
        .collect();
    let is_integrated = shooting.shape != Shape::Rest && family.law != Law::Map;
    let extremes = |sign: f64| {
        let of = |k: usize| {
            sign * peak(
                &restored
                    .iter()
                    .map(|point| sign * point[k])
                    .collect::<Vec<_>>(),
            )
        };
        is_integrated.then(|| (0..family.dimension).map(of).collect())
    };
    let count = if let Shape::Periodic(period) = shooting.shape {
        period
    } else {
        1
    };
    let means = family
        .observables
        .iter()
        .enumerate()
        .map(|(k, name)| (name.clone(), mean(k)));
    Some(BranchPoint {
        parameter: parameters(shooting, unknowns)[0],
        points: restored
            .iter()
            .step_by(restored.len() / count)
            .cloned()
            .collect(),
        time: is_integrated.then(|| shooting.time(unknowns) * mean(family.observables.len())),
        low: extremes(-1.0),
        high: extremes(1.0),
        observables: means.filter(|(_, value)| value.is_finite()).collect(),
        stable: None,
        unstable: None,
        bifurcation: None,
        track: None,
    })
}

fn ends(
    shooting: &Shooting,
    points: [&[f64]; 2],
    ends: [(EndReason, Option<usize>); 2],
) -> [BranchEnd; 2] {
    [0, 1].map(|side| BranchEnd {
        reason: ends[side].0,
        bifurcation: ends[side].1,
        parameter: PerParameter::of(parameters(shooting, points[side])),
    })
}

/// It has a point for each station. `None` if the work was stopped.
pub fn branch_report(diagram: &Diagram, index: usize) -> Option<Branch> {
    let (family, branch) = (diagram.family, &diagram.branches[index]);
    let shooting = Shooting::new(family, branch.shape, &[]);
    let point = |(station, &bifurcation): (&super::branch::Station, _)| {
        let unstable = (family.law != Law::Equations).then(|| station.spectrum.unstable());
        // At a bifurcation the count is decided by rounding.
        let unstable = unstable.filter(|_| station.event.is_none());
        Some(BranchPoint {
            stable: unstable.map(|count| count == 0),
            unstable,
            bifurcation,
            ..branch_point(&shooting, &station.place.unknowns)?
        })
    };
    let outermost =
        [0, branch.stations.len() - 1].map(|at| &branch.stations[at].place.unknowns[..]);
    let mut ends = ends(&shooting, outermost, branch.ends);
    for end in &mut ends {
        if let Some(Found { shape, unknowns }) =
            end.bifurcation.map(|own| &diagram.bifurcations[own].orbit)
        {
            end.parameter =
                PerParameter::of(parameters(&Shooting::new(family, *shape, &[]), unknowns));
        }
    }
    Some(Branch {
        kind: branch.shape.word(family).to_owned(),
        period: if let Shape::Periodic(period) = branch.shape {
            Some(period)
        } else {
            None
        },
        points: branch
            .stations
            .iter()
            .zip(&branch.marks)
            .map(point)
            .collect::<Option<_>>()?,
        ends,
    })
}

impl Shape {
    fn word(self, family: &Family) -> &'static str {
        match self {
            Self::Rest if family.has_segments() => "equilibrium",
            Self::Rest => "solution",
            Self::Periodic(_) => "periodic",
            Self::Cycle => "cycle",
        }
    }
}

pub fn locus_report(family: &Family, locus: &Locus) -> BifurcationCurve {
    let shooting = Shooting::new(family, locus.shape, &[]);
    let point = |unknowns: &Vec<f64>| CurvePoint {
        parameter: [0, 1].map(|k| parameters(&shooting, unknowns)[k]),
        point: family.restored(&unknowns[..family.dimension]),
    };
    BifurcationCurve {
        kind: locus.kind,
        orbit: locus.shape.word(family).to_owned(),
        period: if let Shape::Periodic(period) = locus.shape {
            Some(period)
        } else {
            None
        },
        points: locus.points.iter().map(point).collect(),
        ends: ends(
            &shooting,
            [&locus.points[0], &locus.points[locus.points.len() - 1]],
            locus.ends,
        ),
    }
}

/// The eigenvalue `value` crosses there. It is proved unless there is a reason why not.
pub fn bifurcation_report(
    family: &Family,
    kind: BifurcationKind,
    orbit: &Found,
    value: [f64; 2],
    branch: usize,
    no_proof: Option<&str>,
) -> Bifurcation {
    let shooting = Shooting::new(family, orbit.shape, &[]);
    let proof = no_proof.map_or_else(|| prove(family, orbit, Some(kind), value), Err);
    let (mut parameter, mut point) = (
        parameters(&shooting, &orbit.unknowns),
        family.restored(&orbit.unknowns[..family.dimension]),
    );
    let enclosures = proof.as_ref().ok().map(|found| {
        let of_parameters: Vec<_> = found
            .parameters
            .iter()
            .zip(&family.parameter_units)
            .map(|(&side, &unit)| side * unit)
            .collect();
        let of_point: Vec<Interval> = family.units.restore_box(&found.point);
        // The proof knows them better, and a coordinate that may be 0 reads best so.
        let best = |side: &Interval| {
            if side.contains(0.0) {
                0.0
            } else {
                side.midpoint()
            }
        };
        (parameter, point) = (
            of_parameters.iter().map(best).collect(),
            of_point.iter().map(best).collect(),
        );
        [of_parameters, of_point].map(|sides| {
            sides
                .into_iter()
                .map(Interval::printable)
                .collect::<Vec<_>>()
        })
    });
    let (enclosure, point_enclosure) = enclosures
        .map(|[parameters, point]| (PerParameter::of(parameters), point))
        .unzip();
    Bifurcation {
        kind,
        parameter: PerParameter::of(parameter),
        period: period(&shooting, &orbit.unknowns),
        point,
        branch,
        resonance: None,
        proof: if proof.is_ok() {
            Proof::Unique
        } else {
            Proof::None
        },
        enclosure,
        point_enclosure,
        claim: proof.is_ok().then(|| claim(kind, orbit.shape)),
        reason: proof.err().map(str::to_owned),
    }
}

/// What the defining system of a kind says, in words.
fn claim(kind: BifurcationKind, shape: Shape) -> String {
    let (orbit, number, one) = match shape {
        Shape::Rest => ("a solution".to_owned(), "eigenvalue", "0"),
        Shape::Periodic(period) => (
            format!("an orbit of least period {period}"),
            "multiplier",
            "1",
        ),
        Shape::Cycle => (
            "a periodic orbit".to_owned(),
            "multiplier",
            "1 a second time",
        ),
    };
    let property = match kind {
        BifurcationKind::Fold | BifurcationKind::Branch => format!("the {number} {one}"),
        BifurcationKind::Flip => "the multiplier −1".to_owned(),
        BifurcationKind::Hopf => "two eigenvalues ±iω with ω ≠ 0".to_owned(),
        BifurcationKind::Torus => "two multipliers on the unit circle that are not real".to_owned(),
        BifurcationKind::Cusp => {
            format!("the {number} {one} and a vanishing quadratic term in its normal form")
        }
        BifurcationKind::BogdanovTakens => format!("the {number} {one} in a Jordan block"),
    };
    format!("At some parameter in the enclosure, {orbit} has {property}")
}
