//! An attractor as a report describes it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::solve::Proof;
use crate::text::{measured, place, significant, without_controls};

/// What sort of thing the orbits of a basin tend to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AttractorKind {
    /// An equilibrium, or a fixed point of the map or of the Poincaré map.
    Point,
    /// A periodic orbit.
    Cycle,
    /// A set on which the motion is quasi-periodic.
    Torus,
    /// A set whose largest Lyapunov exponent is positive.
    Chaotic,
    /// One of the problem's `exits`.
    Exit,
    /// Infinity.
    Escape,
    /// A set that is no smooth torus, though no exponent is positive: a strange nonchaotic attractor.
    Strange,
    /// Saddles and the orbits that join them. An orbit lingers at each in turn, for ever longer.
    Heteroclinic,
    /// Equilibria or fixed points that are not isolated, as on a line or a circle. Each orbit comes to rest at its own.
    Equilibria,
    /// The orbits that have one mean of the observable that `group_by` names.
    Group,
}

impl AttractorKind {
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Its place in a report's order.
    pub(crate) fn rank(self) -> (bool, Self) {
        (!self.is_bounded(), self)
    }

    pub(crate) fn is_bounded(self) -> bool {
        !matches!(self, Self::Exit | Self::Escape)
    }
}

/// How long a periodic orbit takes to close. In JSON it is a plain number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Period {
    /// Iterations of a map, or returns to a flow's section.
    Steps(usize),
    /// The time, for a cycle that crosses no section.
    Time(f64),
}

/// Where some orbits end up. In a parameter plane each pixel has its own, and this is a class of
/// them: a kind and perhaps a period.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attractor {
    /// Its sort.
    pub kind: AttractorKind,
    /// That of an exit, or the name that the config gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The least period of a cycle, or of a map's fixed point.
    pub period: Option<Period>,
    /// For a flow's periodic orbit, the measured time that it takes to close.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// If some variables are angles: the whole turns that each variable makes in a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub winding: Option<Vec<i64>>,
    /// Its points in the order of the orbit, or a sample of them. If it does not cross a flow's
    /// plane section, each also has the variables that the section leaves out.
    pub points: Vec<Vec<f64>>,
    /// Its Lyapunov exponents from the largest down, for each iteration of a map or each unit of a
    /// flow's time. They are measured.
    pub lyapunov: Vec<f64>,
    /// The standard error of each. `None` says that it is not resolved: it lies far below the others,
    /// and may be −∞. Early reports lack them all.
    #[serde(default)]
    pub lyapunov_error: Vec<Option<f64>>,
    /// The measured mean of each observable, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub observables: BTreeMap<String, f64>,
    /// The error of each of those. For a group it is the standard deviation among its orbits.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub observables_error: BTreeMap<String, f64>,
    /// `Unique` if the enclosure is proved to hold exactly one point that has this period, and its
    /// orbit is proved to attract.
    pub proof: Proof,
    /// The lower and upper bound of each coordinate of the first point, if anything is proved.
    pub enclosure: Option<Vec<[f64; 2]>>,
    /// Why nothing is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// If the [boundaries](crate::Options::boundaries) were asked for: the length of the least push that was found to
    /// lose it. It is measured, and the true one may be shorter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minimal_shock: Option<f64>,
    /// That push.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shock: Option<Shock>,
    /// The colour that its basin's shades are made from, as `#rrggbb`.
    pub color: String,
    /// A larger sample for pictures, end to end, in the coordinates of the grid's space.
    #[serde(skip)]
    pub(crate) dots: Vec<f64>,
    /// What a bifurcation diagram shows of it.
    #[serde(skip)]
    pub(crate) marks: Vec<f64>,
}

/// The least push that was found to lose an attractor.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shock {
    /// The point of the attractor that is pushed.
    pub from: Vec<f64>,
    /// Where it is pushed to.
    pub to: Vec<f64>,
    /// The attractor that it then reaches, if that is a listed one.
    pub reaches: Option<usize>,
}

impl Attractor {
    /// One of which only the kind is known.
    pub(crate) fn of_kind(kind: AttractorKind) -> Self {
        Self {
            kind,
            name: None,
            period: None,
            time: None,
            winding: None,
            points: Vec::new(),
            lyapunov: Vec::new(),
            lyapunov_error: Vec::new(),
            observables: BTreeMap::new(),
            observables_error: BTreeMap::new(),
            proof: Proof::None,
            enclosure: None,
            reason: Some("it is measured, and not proved".to_owned()),
            minimal_shock: None,
            shock: None,
            color: String::new(),
            dots: Vec::new(),
            marks: Vec::new(),
        }
    }

    pub(crate) fn set_mean(&mut self, observable: &str, value: f64, error: f64) {
        if value.is_finite() && error.is_finite() {
            self.observables.insert(observable.to_owned(), value);
            self.observables_error.insert(observable.to_owned(), error);
        }
    }

    /// Each mean after its name, with the digits that its error supports.
    pub(crate) fn means_in_words(&self) -> impl Iterator<Item = String> {
        self.observables.iter().map(|(name, &value)| {
            let (value, error) = measured(
                value,
                self.observables_error.get(name).copied().unwrap_or(0.0),
            );
            format!(
                "{} = {value}{}",
                without_controls(name),
                error.map_or(String::new(), |error| format!(" ± {error}"))
            )
        })
    }

    /// Takes back its proof, if it has one.
    pub(crate) fn withdraw_proof(&mut self, reason: &str) {
        if self.enclosure.take().is_some() {
            (self.proof, self.reason) = (Proof::None, Some(reason.to_owned()));
        }
    }

    /// How it is known. An exit, escape and a class of a parameter plane have no word.
    pub(crate) fn verdict(&self) -> &'static str {
        match self.proof {
            _ if self.points.is_empty() => "",
            Proof::Unique => "proved",
            _ => "measured",
        }
    }

    /// Each exponent with the digits that its error supports. The largest also shows that error.
    pub(crate) fn exponents_in_words(&self) -> impl Iterator<Item = String> {
        self.lyapunov
            .iter()
            .enumerate()
            .map(|(k, &value)| match self.lyapunov_error.get(k) {
                None => significant(value),
                Some(None) => "unresolved".to_owned(),
                Some(&Some(error)) => match measured(value, error) {
                    (value, Some(error)) if k == 0 => format!("{value} ± {error}"),
                    (value, _) => value,
                },
            })
    }

    /// For a legend: its name, its sort and roughly its place.
    pub(crate) fn caption(&self) -> String {
        let name = self.name.as_ref().map(|name| without_controls(name));
        let (sort, link) = match (self.kind, self.period) {
            (AttractorKind::Exit, _) => return format!("exit {}", name.unwrap_or_default()),
            (AttractorKind::Group, _) => return name.unwrap_or_default(),
            (AttractorKind::Equilibria, _) => ("set of equilibria".to_owned(), "through"),
            (AttractorKind::Point, _) => ("point".to_owned(), "at"),
            (AttractorKind::Cycle, Some(Period::Steps(steps))) => {
                (format!("cycle of period {steps}"), "through")
            }
            (AttractorKind::Cycle, Some(Period::Time(time))) => {
                (format!("cycle of period {}", significant(time)), "through")
            }
            (AttractorKind::Cycle, None) => ("cycle of an unknown period".to_owned(), "through"),
            (AttractorKind::Chaotic, _) => ("chaos".to_owned(), "through"),
            (AttractorKind::Strange, _) => ("strange nonchaotic set".to_owned(), "through"),
            (AttractorKind::Heteroclinic, _) => ("heteroclinic cycle".to_owned(), "through"),
            (kind, _) => (kind.name(), "through"),
        };
        let place = self
            .points
            .first()
            .map_or(String::new(), |point| format!(" {link} {}", place(point)));
        format!(
            "{}{sort}{place}",
            name.map_or(String::new(), |name| name + ": ")
        )
    }
}
