//! Everything that can be proved of one solution, for each kind of problem.

use std::cmp::Ordering;
use std::sync::OnceLock;

use crate::formula::{Template, enclose};
use crate::interval::Interval;
use crate::proof::{
    Function, Intervals, Iterated, Level, Linear, MOST_UNKNOWNS, Piecewise, PoincareMap, Section,
    Shooting, Torus, contracts, decays, eigenvalues_inside, is_positive_definite,
};
use crate::solve::orbit::{Orbit, Stability};
use crate::system::{ErrorControl, Flow, Form, MANY_VARIABLES, Problem};

/// The most variables of a flow; its variational equation has their square.
const MOST_FLOW_VARIABLES: usize = 8;

/// An isolating box is sought between the window's size and that size halved this often. The number
/// of halvings is bisected to within a sixteenth; where every trial is slow, as for a flow or in
/// many variables, to within a half.
const MOST_HALVINGS: f64 = 32.0;
const BISECTIONS: usize = 9;
const SLOW_BISECTIONS: usize = 6;

pub struct Prover {
    /// The residual with its Jacobian, unless the problem is a flow.
    formula: Option<Template>,
    /// One step of a map with its Jacobian.
    map: Option<Template>,
    flow: Option<PoincareMap>,
    returns_to_plane: bool,
    period: usize,
    torus: Torus,
    problem: Problem,
    /// It is worked out when a point first looks elliptic.
    area_change: OnceLock<Option<Ordering>>,
}

impl Prover {
    pub fn new(problem: &Problem) -> Self {
        let flow = if let Form::Flow { flow, .. } = &problem.form {
            Some(flow)
        } else {
            None
        };
        let poincare = flow
            .filter(|_| problem.dimension <= MOST_FLOW_VARIABLES)
            .and_then(|flow| {
                let value = enclose(&flow.exact_section, &[Interval::ZERO])?.values[0];
                let section =
                    flow.plane
                        .as_ref()
                        .map_or(Section::Time(value), |plane| Section::Plane {
                            at: value,
                            direction: plane.direction,
                            max_time: flow.time,
                            period: plane.angle.as_ref().map(|angle| angle.period_enclosure),
                        });
                let integral = flow.integral.as_ref();
                let level = integral.map(|integral| Level {
                    excess: integral.excess.clone(),
                    near: integral.near,
                    plane: value,
                });
                integral
                    .is_none_or(|integral| integral.is_conserved)
                    .then(|| {
                        let switches = Flow {
                            halt: None,
                            ..(**flow).clone()
                        }
                        .switches();
                        let each_variable = flow.control == ErrorControl::EachVariable;
                        PoincareMap::new(
                            Piecewise::new(
                                &flow.field,
                                switches,
                                flow.events.resets(),
                                each_variable,
                            ),
                            section,
                            level,
                        )
                    })
            });
        Self {
            formula: problem.residual_formula(true),
            map: problem.step_formula(),
            flow: poincare,
            returns_to_plane: flow.is_some_and(|flow| flow.plane.is_some()),
            period: problem.period().unwrap_or(1),
            torus: problem.angles.torus(),
            problem: problem.clone(),
            area_change: OnceLock::new(),
        }
    }

    fn iterated(&self, period: usize) -> Option<Iterated<'_>> {
        let map = self
            .map
            .as_ref()
            .map(|map| map as &dyn Function)
            .or(self.flow.as_ref().map(|flow| flow as &dyn Function))?;
        Some(Iterated {
            map,
            period,
            torus: &self.torus,
        })
    }

    /// A box near `point` that holds a solution, and whether it is proved to hold no other.
    /// `orbit` gives the point and its images over one period, end to end.
    pub(super) fn enclose(
        &self,
        point: &[f64],
        orbit: impl FnOnce() -> Vec<f64>,
    ) -> Option<(Intervals, bool)> {
        if let Some(enclosure) = self.prove_by_formula(point) {
            return Some((enclosure, true));
        }
        let iterated = self
            .iterated(self.period)
            .filter(|_| self.period * point.len() <= MOST_UNKNOWNS)?;
        let enclosure = self.enclose_orbit(&orbit(), point.len())?;
        // Shooting says nothing of an orbit that starts in the first box and leaves the others.
        let is_unique =
            self.period == 1 || iterated.is_injective(&enclosure.map(Interval::widened));
        Some((enclosure, is_unique))
    }

    pub fn prove_by_formula(&self, point: &[f64]) -> Option<Intervals> {
        self.formula.as_ref()?.prove_unique(point)
    }

    /// A box that holds the first point of a periodic orbit near `orbit`.
    pub fn enclose_orbit(&self, orbit: &[f64], dimension: usize) -> Option<Intervals> {
        let shooting = Shooting {
            map: self.iterated(self.period)?.map,
            dimension,
            torus: &self.torus,
        };
        let mut enclosure = shooting.prove_unique(orbit)?;
        enclosure.entries.truncate(dimension);
        Some(enclosure)
    }

    /// A box that holds exactly one point of the period of `orbit`, which is its least, and whose
    /// orbit attracts. The error says what could not be proved.
    pub fn attracting_cycle(&self, orbit: &[Vec<f64>]) -> Result<Intervals, &'static str> {
        let (period, dimension) = (orbit.len(), orbit[0].len());
        if period * dimension > MOST_UNKNOWNS {
            return Err("the period is too long for a proof");
        }
        let obstacle = || {
            if self.problem.is_flow() {
                self.obstacle(&orbit[0])
            } else {
                "a multiplier is near 1, or the map is not smooth on the orbit"
            }
        };
        let shooting = Shooting {
            map: self.iterated(period).ok_or_else(obstacle)?.map,
            dimension,
            torus: &self.torus,
        };
        let all = shooting
            .prove_unique(&orbit.concat())
            .ok_or_else(obstacle)?;
        let boxes: Vec<Intervals> = all
            .entries
            .chunks(dimension)
            .map(|sides| sides.iter().copied().collect())
            .collect();
        if (1..period).any(|steps| {
            period.is_multiple_of(steps) && self.torus.may_meet(&boxes[steps], &boxes[0])
        }) {
            return Err("a shorter period is not ruled out");
        }
        // A map that contracts throughout the first box has no second fixed point there.
        attraction(shooting.monodromy(&boxes), contracts).map(|()| boxes[0].clone())
    }

    /// The same for a zero near `point`, as an equilibrium of the flow that the residual drives.
    pub fn attracting_equilibrium(&self, point: &[f64]) -> Result<Intervals, &'static str> {
        let enclosure = self
            .prove_unique(point)
            .ok_or("an eigenvalue is near 0, or the field is not smooth there")?;
        attraction(self.over(&enclosure).map(|found| found.jacobian), decays).map(|()| enclosure)
    }

    /// Why a flow's periodic point at `point` has no proof.
    pub(super) fn obstacle(&self, point: &[f64]) -> &'static str {
        match self.flow {
            None if point.len() > MOST_FLOW_VARIABLES => {
                "the flow has too many variables for a proof"
            }
            None => "the integral is not proved to be conserved",
            Some(_) if self.over(&Intervals::around(point, 0.0)).is_none() => {
                match self.problem.flow().and_then(|flow| {
                    Flow {
                        halt: None,
                        ..flow.clone()
                    }
                    .switches()
                }) {
                    Some(_) => {
                        "the orbit has no enclosure: it slides, grazes a surface, or meets two at once, as a switch in time \
                 may meet the section"
                    }
                    None => {
                        "the orbit has no enclosure: the flow is stiff or not smooth along it, or it \
                 grazes the section"
                    }
                }
            }
            Some(_) => {
                "a multiplier is 1 or near it, as at a bifurcation or in a flow with a first \
                 integral"
            }
        }
    }

    pub(super) fn is_minimiser(&self, enclosure: &Intervals) -> bool {
        self.formula
            .as_ref()
            .and_then(|formula| formula.over(enclosure))
            .is_some_and(|found| is_positive_definite(found.jacobian))
    }

    /// A box around the enclosure of a unique solution that holds no other: the widest found, up to
    /// `size` a side.
    pub(super) fn isolate(&self, enclosure: &Intervals, size: f64) -> Intervals {
        let around = |halvings: f64| {
            enclosure.map(|side| side + Interval::symmetric(size * 0.5f64.powf(halvings)))
        };
        // One more double makes room for printing the ends.
        let isolates = |region: Intervals| self.is_injective(&region.map(Interval::widened));
        let (mut fails, mut holds, mut widest) = (0.0, MOST_HALVINGS, enclosure.clone());
        let is_slow = self.flow.is_some() || enclosure.rows() > MANY_VARIABLES;
        for _ in 0..if is_slow { SLOW_BISECTIONS } else { BISECTIONS } {
            let middle = 0.5 * (fails + holds);
            if isolates(around(middle)) {
                (holds, widest) = (middle, around(middle));
            } else {
                fails = middle;
            }
        }
        widest
    }

    /// Adds what can be proved of the orbit through `enclosure`, which is alone in `isolating`.
    pub(super) fn confirm(
        &self,
        orbit: &mut Orbit,
        enclosure: &Intervals,
        isolating: Option<&Intervals>,
    ) {
        let area_change = || *self.area_change.get_or_init(|| self.problem.area_change());
        // Floating point cannot tell a determinant of 1 from one that is very near it.
        if orbit.stability == Stability::Elliptic {
            orbit.stability = match area_change() {
                Some(Ordering::Less) => Stability::Attracting,
                Some(Ordering::Greater) => Stability::Repelling,
                _ => Stability::Elliptic,
            };
        }
        let period = orbit.minimal_period;
        let Some(images) = self
            .iterated(period)
            .and_then(|iterated| iterated.orbit(enclosure))
        else {
            return;
        };
        // The image of a solution is a solution, so in the isolating box it is the same one.
        let returns = period == self.period
            || isolating.is_some_and(|alone| {
                self.torus
                    .nearest_copy(&images[period - 1].value, alone)
                    .all(alone, Interval::is_strictly_inside)
            });
        let stays_away = |steps: usize| !self.torus.may_meet(&images[steps - 1].value, enclosure);
        orbit.minimal_period_proved = returns
            && (1..period)
                .filter(|&steps| period.is_multiple_of(steps))
                .all(stays_away);
        if !returns {
            return;
        }
        let monodromy = &images[period - 1].jacobian;
        let trace = monodromy.trace();
        orbit.trace_enclosure = trace.is_finite().then(|| trace.printable());
        orbit.stability_proved = has_stability(monodromy, orbit)
            && (orbit.stability != Stability::Elliptic || area_change() == Some(Ordering::Equal));
        if let Some(flow) = self.flow.as_ref().filter(|_| self.returns_to_plane) {
            let starts = [enclosure]
                .into_iter()
                .chain(images[..period - 1].iter().map(|image| &image.value));
            let times = starts.map(|start| flow.first_return(start).map(|(_, time)| time));
            orbit.return_time = times
                .into_iter()
                .try_fold(Interval::ZERO, |sum, time| Some(sum + time?))
                .map(Interval::printable);
        }
    }
}

/// The residual.
impl Function for Prover {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        match &self.formula {
            Some(formula) => formula.over(region),
            None => self.iterated(self.period)?.over(region),
        }
    }

    fn is_injective(&self, region: &Intervals) -> bool {
        self.formula
            .as_ref()
            .is_some_and(|formula| formula.is_injective(region))
            || self
                .iterated(self.period)
                .is_some_and(|iterated| iterated.is_injective(region))
    }
}

/// Whether every matrix within `monodromy` has the orbit's type; if that is elliptic, every one
/// with determinant ±1.
fn has_stability(monodromy: &Intervals, orbit: &Orbit) -> bool {
    let n = monodromy.columns;
    if n != 2 {
        return eigenvalues_inside(monodromy, &orbit.multipliers).is_some_and(
            |inside| match inside {
                0 => orbit.stability == Stability::Repelling,
                _ if inside == n => orbit.stability == Stability::Attracting,
                _ => orbit.stability == Stability::Hyperbolic,
            },
        );
    }
    // The signs of the characteristic polynomial at ±1 place two multipliers, however large one is.
    let trace = monodromy.trace();
    let determinant = monodromy[(0, 0)] * monodromy[(1, 1)] - monodromy[(0, 1)] * monodromy[(1, 0)];
    let (at_one, at_minus_one) = (determinant + 1.0 - trace, determinant + 1.0 + trace);
    let both_positive = at_one.lo > 0.0 && at_minus_one.lo > 0.0;
    match orbit.stability {
        Stability::Attracting => both_positive && determinant.hi < 1.0,
        Stability::Repelling => {
            both_positive && determinant.lo > 1.0 || at_one.hi < 0.0 && at_minus_one.hi < 0.0
        }
        Stability::Hyperbolic => (at_one * at_minus_one).hi < 0.0,
        Stability::Elliptic => trace.abs().hi < 2.0 && determinant.lo > 0.0,
        Stability::Neutral => false,
    }
}

/// Whether every matrix in this enclosure of a derivative `attracts`, or else why that is not proved.
fn attraction(
    derivative: Option<Intervals>,
    attracts: fn(&Intervals) -> bool,
) -> Result<(), &'static str> {
    match derivative {
        Some(all) if attracts(&all) => Ok(()),
        Some(all) if !attracts(&Intervals::from(&all.midpoints())) => {
            Err("it attracts too weakly for a proof, as at a bifurcation")
        }
        _ => Err(
            "it exists, but the enclosure of its derivative is too wide to show that it attracts",
        ),
    }
}
