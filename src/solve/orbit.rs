//! The orbit of a periodic point and its linear stability, in floating point.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::interval::Interval;
use crate::system::{Angles, Evaluator, Units, distance, scale, sorted_eigenvalues};

/// A multiplier whose modulus is this close to 1 counts as on the unit circle.
const ON_THE_CIRCLE: f64 = 1e-7;
/// An orbit in doubles closes to no better than this share of the point, times its stretching.
const LEAST_BLUR: f64 = 1e-12;

/// The type of a periodic point, read from its multipliers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stability {
    /// All multipliers lie inside the unit circle.
    Attracting,
    /// All lie outside it.
    Repelling,
    /// Some lie inside and the rest outside: a saddle.
    Hyperbolic,
    /// All lie on it, and none is real.
    Elliptic,
    /// Any other case with a multiplier on the circle.
    Neutral,
}

impl Stability {
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// What a periodic point does under its map.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Orbit {
    /// The fewest steps after which it returns.
    pub minimal_period: usize,
    /// The point and its images, until it returns.
    #[serde(rename = "orbit")]
    pub points: Vec<Vec<f64>>,
    /// The eigenvalues of the Jacobian over the minimal period, as `[re, im]`, largest first.
    pub multipliers: Vec<[f64; 2]>,
    /// The trace of that Jacobian.
    pub trace: f64,
    /// What the multipliers say.
    pub stability: Stability,
    /// Whether the minimal period is proved.
    pub minimal_period_proved: bool,
    /// Whether the type is proved. An elliptic point needs |trace| < 2, and a problem that
    /// preserves area.
    pub stability_proved: bool,
    /// Proved bounds on the trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace_enclosure: Option<[f64; 2]>,
    /// On a plane section, proved bounds on the time that the orbit takes to close.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub return_time: Option<[f64; 2]>,
    /// If some variables are angles: the whole turns that each variable makes until the point
    /// returns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub winding: Option<Vec<i64>>,
}

impl Orbit {
    /// `single_step` evaluates `Problem::single_step`.
    /// `None` if the map has no derivative on the orbit.
    pub(super) fn of(
        point: &[f64],
        blur: f64,
        period: usize,
        single_step: &Evaluator,
        angles: &Angles,
    ) -> Option<Self> {
        let mut winding = vec![0; point.len()];
        let identity = DMatrix::identity(point.len(), point.len());
        let (mut points, mut monodromy) = (vec![point.to_vec()], identity.clone());
        for steps in 1..=period {
            let at = single_step.at(&points[steps - 1]);
            monodromy = (at.jacobian + &identity) * monodromy;
            let image: Vec<_> = points[steps - 1]
                .iter()
                .zip(&at.residual)
                .map(|(x, change)| x + change)
                .collect();
            let error = blur.max(LEAST_BLUR * scale(point)) * monodromy.amax().max(1.0);
            let returns = steps == period
                || period.is_multiple_of(steps) && angles.distance(&image, point) <= error;
            let next = if returns {
                point.to_vec()
            } else {
                angles.reduce(&image)
            };
            angles.iter().for_each(|(k, angle)| {
                winding[k] = i64::saturating_add(winding[k], angle.turns(image[k] - next[k]) as i64)
            });
            if returns {
                break;
            }
            points.push(next);
        }

        let trace = monodromy.trace();
        let multipliers = sorted_eigenvalues(&monodromy)?;
        Some(Self {
            minimal_period: points.len(),
            points,
            stability: stability(&multipliers),
            multipliers,
            trace,
            minimal_period_proved: false,
            stability_proved: false,
            trace_enclosure: None,
            return_time: None,
            winding: (!angles.is_empty()).then_some(winding),
        })
    }

    /// The same orbit in the user's units.
    pub(super) fn restored(self, units: &Units) -> Self {
        let points = self
            .points
            .iter()
            .map(|point| units.restore_point(point))
            .collect();
        let restored_time = |[lo, hi]: [f64; 2]| Interval::new(lo, hi) * units.time;
        let return_time = self
            .return_time
            .map(restored_time)
            .map(|time| [time.lo, time.hi]);
        Self {
            points,
            return_time,
            ..self
        }
    }

    /// For a table.
    pub(super) fn notes(&self) -> String {
        let mut notes = format!("period {}, {}", self.minimal_period, self.stability.name());
        if !self.stability_proved {
            notes += " (not proved)";
        }
        if let Some(winding) = self
            .winding
            .as_ref()
            .filter(|winding| winding.iter().any(|&turns| turns != 0))
        {
            notes += &format!(", winding {winding:?}");
        }
        notes
    }
}

fn modulus(multiplier: &[f64; 2]) -> f64 {
    distance(multiplier, &[0.0; 2])
}

fn stability(multipliers: &[[f64; 2]]) -> Stability {
    let count = |holds: &dyn Fn(f64) -> bool| {
        multipliers
            .iter()
            .filter(|multiplier| holds(modulus(multiplier)))
            .count()
    };
    let (inside, outside) = (
        count(&|modulus| modulus < 1.0 - ON_THE_CIRCLE),
        count(&|modulus| modulus > 1.0 + ON_THE_CIRCLE),
    );
    match multipliers.len() {
        all if inside == all => Stability::Attracting,
        all if outside == all => Stability::Repelling,
        all if inside + outside == all => Stability::Hyperbolic,
        _ if inside + outside == 0
            && multipliers.iter().all(|[_, im]| im.abs() > ON_THE_CIRCLE) =>
        {
            Stability::Elliptic
        }
        _ => Stability::Neutral,
    }
}
