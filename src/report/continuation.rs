//! The branches and the bifurcations of a problem along one or two parameters.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::attractor::Period;
use crate::solve::Proof;

/// The version of `continuation.json`.
pub const CONTINUATION_FORMAT: u32 = 1;

/// One thing for each parameter that varies. In JSON it is that thing, or a list of two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PerParameter<T> {
    /// Along one parameter.
    One(T),
    /// In a plane of two.
    Two([T; 2]),
}

impl<T> PerParameter<T> {
    pub(crate) fn of(items: Vec<T>) -> Self {
        <[T; 2]>::try_from(items).map_or_else(|mut items| Self::One(items.remove(0)), Self::Two)
    }

    /// Its one or two things.
    pub fn all(&self) -> &[T] {
        match self {
            Self::One(only) => std::slice::from_ref(only),
            Self::Two(both) => both,
        }
    }
}

/// All that a continuation found. The same config gives the same report.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContinuationReport {
    /// The version of this structure as JSON.
    pub format: u32,
    /// The config's title.
    pub title: Option<String>,
    /// The name of each parameter.
    pub parameter: PerParameter<String>,
    /// The ends of each one's range.
    pub range: PerParameter<[f64; 2]>,
    /// The name of each coordinate of a point. A flow's points have all its variables, whatever its section.
    pub variables: Vec<String>,
    /// Along one parameter, the branches of solutions and periodic orbits.
    pub branches: Vec<Branch>,
    /// In two, the curves on which they bifurcate.
    pub curves: Vec<BifurcationCurve>,
    /// By their first parameter. In two parameters they are the cusps and the Bogdanov–Takens points.
    pub bifurcations: Vec<Bifurcation>,
    /// Along one parameter, the basins' shares at some of its values.
    pub frames: Vec<ShareFrame>,
    /// What those are shares of: `window`, `slice` or `box`.
    pub shares_of: String,
    /// The method whose basins those are, unless they are basins of attraction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    /// Where an attractor of one frame is gone in the next, or in the one before.
    pub endings: Vec<AttractorEnding>,
    /// What the reader should know.
    pub warnings: Vec<String>,
}

/// A curve of solutions or periodic orbits.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Branch {
    /// `solution`, `equilibrium`, `periodic` for a map or a forced flow, or `cycle` for a flow without forcing.
    pub kind: String,
    /// The least period of a `periodic` one.
    pub period: Option<usize>,
    /// Why it goes no further, before its first point and after its last.
    pub ends: [BranchEnd; 2],
    /// In order along it. They are measured.
    pub points: Vec<BranchPoint>,
}

/// A solution or a periodic orbit at one value of the parameter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BranchPoint {
    /// That value.
    pub parameter: f64,
    /// The point and its images over a period. A cycle has one of its points.
    pub points: Vec<Vec<f64>>,
    /// Whether no eigenvalue is unstable. An equation has no stability, nor has a bifurcation.
    pub stable: Option<bool>,
    /// The number of unstable eigenvalues.
    pub unstable: Option<usize>,
    /// For a flow's periodic orbit, the time that it takes to close.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// For the same, the least value of each variable along it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub low: Option<Vec<f64>>,
    /// And the greatest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub high: Option<Vec<f64>>,
    /// The mean of each observable, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub observables: BTreeMap<String, f64>,
    /// If it is one, an index into the bifurcations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bifurcation: Option<usize>,
    /// If it is known to be one of the frames' basins, that basin's [track](BasinShare::track).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub track: Option<usize>,
}

/// An end of a branch or a curve.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BranchEnd {
    /// Why it ends.
    pub reason: EndReason,
    /// Where.
    pub parameter: PerParameter<f64>,
    /// An index into the bifurcations, if it ends at one that was located.
    pub bifurcation: Option<usize>,
}

/// Why a branch or a curve ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EndReason {
    /// It leaves the range.
    Range,
    /// It is born there, or merges with a simpler orbit.
    Bifurcation,
    /// It comes back to its start.
    Closes,
    /// It runs off, far beyond the window.
    Unbounded,
    /// Its period grows while the parameter stands still, as beside a homoclinic or heteroclinic orbit.
    Homoclinic,
    /// Its period has grown many times over, as before a fold on the cycle.
    LongPeriod,
    /// No step converges, as at a kink, at the edge of the formula's domain, or in a very stiff flow.
    Stalls,
    /// It has used up its points.
    TooLong,
}

/// What happens at a bifurcation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BifurcationKind {
    /// The branch turns back.
    Fold,
    /// A multiplier passes −1, and an orbit of twice the period is born.
    Flip,
    /// Two eigenvalues of an equilibrium cross the imaginary axis, and a cycle is born.
    Hopf,
    /// Two multipliers cross the unit circle.
    Torus,
    /// Two branches cross.
    Branch,
    /// Two curves of folds meet.
    Cusp,
    /// The critical eigenvalue of a fold is double.
    BogdanovTakens,
}

/// A located bifurcation.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bifurcation {
    /// What happens there.
    pub kind: BifurcationKind,
    /// Where.
    pub parameter: PerParameter<f64>,
    /// That of the orbit which bifurcates. A solution or an equilibrium has none.
    pub period: Option<Period>,
    /// One of its points.
    pub point: Vec<f64>,
    /// An index into the branches, or in two parameters into the curves.
    pub branch: usize,
    /// If orbits of a higher period leave here, since a multiplier is a root of unity: that period.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resonance: Option<usize>,
    /// `Unique` if a box is proved to hold exactly one solution of its defining system. Otherwise it is measured.
    pub proof: Proof,
    /// The lower and upper bound of each parameter in that box.
    pub enclosure: Option<PerParameter<[f64; 2]>>,
    /// The same for each coordinate of the point.
    pub point_enclosure: Option<Vec<[f64; 2]>>,
    /// What is proved, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    /// Why nothing is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The bifurcations of one kind in a plane of two parameters. It is measured.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BifurcationCurve {
    /// Their kind.
    pub kind: BifurcationKind,
    /// What bifurcates, as in [`Branch::kind`].
    pub orbit: String,
    /// Its least period, if it is `periodic`.
    pub period: Option<usize>,
    /// Why it goes no further, before its first point and after its last.
    pub ends: [BranchEnd; 2],
    /// In order along it.
    pub points: Vec<CurvePoint>,
}

/// A bifurcation on a curve of them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The two parameters.
    pub parameter: [f64; 2],
    /// A point of the orbit.
    pub point: Vec<f64>,
}

/// The basins at one value of the parameter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShareFrame {
    /// That value.
    pub parameter: f64,
    /// The number of starts that the shares are counted from.
    pub starts: usize,
    /// Those that some start reaches.
    pub basins: Vec<BasinShare>,
}

/// One basin of a frame.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BasinShare {
    /// A number that its attractor or solution keeps from frame to frame.
    pub track: usize,
    /// What that is, where it is first seen.
    pub name: String,
    /// Its colour, as `#rrggbb`.
    pub color: String,
    /// Its share of the starts.
    pub share: f64,
    /// The standard error of that, if the starts are drawn at random from a box.
    pub standard_error: Option<f64>,
}

/// An attractor that is gone at the next frame.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AttractorEnding {
    /// Its [track](BasinShare::track).
    pub track: usize,
    /// The last value of the parameter at which it is seen, and the first at which it is not. The second may be the lower.
    pub between: [f64; 2],
    /// The first bifurcation on its branch between those. Without one it ends by none that was found, as in a crisis.
    pub bifurcation: Option<usize>,
    /// The track that then has most of its starts, if any has.
    pub heir: Option<usize>,
    /// The share of its starts that go there.
    pub inherited: f64,
}

impl ContinuationReport {
    /// The text of `continuation.json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only string keys") + "\n"
    }

    pub(crate) fn basin_of(&self, track: usize) -> Option<&BasinShare> {
        self.frames
            .iter()
            .flat_map(|frame| &frame.basins)
            .find(|basin| basin.track == track)
    }
}

impl BifurcationKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::Flip => "flip",
            Self::Hopf => "Hopf",
            Self::Torus => "torus",
            Self::Branch => "branch",
            Self::Cusp => "cusp",
            Self::BogdanovTakens => "Bogdanov–Takens",
        }
    }

    /// As it is stored.
    pub(crate) fn key(self) -> String {
        self.name().to_lowercase().replace('–', "-")
    }

    /// As the literature abbreviates it.
    pub(crate) fn initials(self) -> &'static str {
        match self {
            Self::Fold => "LP",
            Self::Flip => "PD",
            Self::Hopf => "H",
            Self::Torus => "NS",
            Self::Branch => "BP",
            Self::Cusp => "CP",
            Self::BogdanovTakens => "BT",
        }
    }
}
