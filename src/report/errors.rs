//! The errors of each iterate, as `trace --json` prints them.

use std::f64::consts::LOG10_2;

use serde::Serialize;

/// Several runs from one start. Numbers that doubles cannot hold are decimal strings.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorTable {
    /// The version of this structure as JSON.
    pub format: u32,
    /// The decimal digits that the runs had; `None` for doubles.
    pub digits: Option<usize>,
    /// One for each run.
    pub traces: Vec<ErrorTrace>,
    /// What the reader should know.
    pub warnings: Vec<String>,
}

/// The iterates of one run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorTrace {
    /// The run's label.
    pub name: String,
    /// The first is the start.
    pub iterates: Vec<Iterate>,
    /// Why it ended, in words.
    pub ending: String,
}

/// One iterate. Lengths are Euclidean, and have six digits.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Iterate {
    /// Its coordinates.
    pub point: Vec<String>,
    /// Its distance from the solution, if the run nears one.
    pub error: Option<String>,
    /// Its distance from the iterate before.
    pub step: Option<String>,
    /// The length of the residual.
    pub residual: Option<String>,
    /// The computational order ln(eₖ/eₖ₋₁)/ln(eₖ₋₁/eₖ₋₂), of the errors or, without them, of the
    /// steps.
    pub order: Option<f64>,
    /// Whether its error is only rounding, and says nothing of the method.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_rounding: bool,
}

/// An iterate with log₂ of each length, which is NaN where that is not known.
pub struct Measured {
    pub point: Vec<String>,
    pub error: f64,
    pub step: f64,
    pub residual: f64,
}

impl ErrorTrace {
    /// `floor` is log₂ of the least length that is not rounding.
    pub(crate) fn new(name: String, measured: Vec<Measured>, floor: f64, ending: String) -> Self {
        let lengths: Vec<_> = measured
            .iter()
            .map(|one| {
                if one.error.is_nan() {
                    one.step
                } else {
                    one.error
                }
            })
            .collect();
        let iterate = |(k, one): (usize, Measured)| Iterate {
            order: match lengths[..=k] {
                [.., a, b, c] if [a, b, c].iter().all(|&length| length > floor) => {
                    Some((c - b) / (b - a)).filter(|order| order.is_finite())
                }
                _ => None,
            }
            .map(|order| (1e6 * order).round() / 1e6),
            is_rounding: one.error <= floor,
            point: one.point,
            error: scientific(one.error),
            step: scientific(one.step),
            residual: scientific(one.residual),
        };
        Self {
            name,
            iterates: measured.into_iter().enumerate().map(iterate).collect(),
            ending,
        }
    }
}

fn scientific(log2: f64) -> Option<String> {
    let exponent = (log2 * LOG10_2).floor();
    match log2 {
        f64::NEG_INFINITY => Some("0".to_owned()),
        _ => log2.is_finite().then(|| {
            with_digits(
                &format!("{}e{exponent}", 10f64.powf(log2 * LOG10_2 - exponent)),
                6,
            )
        }),
    }
}

/// A number in scientific notation, rounded to so many digits.
pub fn with_digits(number: &str, digits: usize) -> String {
    let parts = |text: &str| {
        text.split_once('e').and_then(|(mantissa, exponent)| {
            mantissa
                .parse::<f64>()
                .ok()
                .zip(exponent.parse::<i64>().ok())
        })
    };
    let Some((mantissa, exponent)) = parts(number) else {
        return number.to_owned();
    };
    let (mantissa, carry) = parts(&format!("{mantissa:.0$e}", digits - 1)).unwrap_or_default();
    format!("{mantissa:.0$}e{1}", digits - 1, exponent + carry)
}

impl ErrorTable {
    /// The text that `basins trace --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("it has only string keys") + "\n"
    }
}
