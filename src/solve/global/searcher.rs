//! Runs a search from its domain to its answer. It works in the problem's [`Units`], and answers in
//! the user's.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::ceval::Ceval;
use super::choice::{Choice, HANSEN_SENGUPTA, MOST_DEGREE_TO_EXPAND, choose};
use super::clusters::neighbourhoods;
use super::contractor::Contractor;
use super::engine::{BoxListener, Observer, Subdivision, Test, descent, subdivide};
use super::fixed_point::FixedPoints;
use super::leaf::Leaf;
use super::monotone::Monotone;
use super::orbits::Orbits;
use super::residual::Residual;
use super::resolve::{BUDGET, OnlyOne, OpenRegion, Resolver, undecided, unique_in};
use super::roots::{Roots, roots};
use super::rule::Rule;
use super::system::System;
use super::tolerances::Tolerances;
use super::undefined::undefined_point;
use crate::eval::Backend;
use crate::interval::Interval;
use crate::model::{SearchAlgorithm, SearchPlan};
use crate::polynomial::{Expander, Polynomial};
use crate::proof::{Intervals, Operator, Preconditioner, boxes_around_poles};
use crate::solve::local::region::DEFAULT_TOLERANCE;
use crate::solve::solution::{FarRoot, Proof, Solution};
use crate::system::{Problem, Units, decade};

/// The tolerance of the second stage as a share of the box's size, if the plan's is coarser, and
/// the boxes that it may always take.
const FINE: f64 = 1e-16;
const SECOND_STAGE_BOXES: u64 = 200_000;
/// It may also take this many for each box of the first stage, since each small box needs a few
/// more.
const SECOND_STAGE_FACTOR: u64 = 4;
/// A side that is narrower than this share of its place has too few doubles in it to be searched
/// again.
const RESOLVABLE: f64 = 1e3 * f64::EPSILON;
/// What is still open is searched again this many times finer, this often, with this many boxes in
/// all.
const ZOOM: f64 = 1e-12;
const ZOOMS: usize = 3;
const ZOOM_BOXES: u64 = 20_000;
/// The starts along each of two axes on which a flow's integrator is tried.
const CALIBRATION_SIDE: usize = 8;

/// From this period on, `auto` searches for whole orbits where it can.
const LONG_PERIOD: usize = 8;

pub struct Searcher {
    pub algorithm: SearchAlgorithm,
    pub domain: Intervals,
    /// Whether the domain is proved to hold every solution that there is.
    pub is_whole_plane: bool,
    pub polynomial: Option<Polynomial>,
    units: Units,
    /// These three are in those units.
    problem: Problem,
    scaled_domain: Intervals,
    tolerances: Tolerances,
    is_tolerance_given: bool,
    is_auto: bool,
    preconditioner: Preconditioner,
    escape_radius: f64,
    /// These three are made when a subdivision first needs them.
    around_poles: OnceLock<Vec<Intervals>>,
    residual: OnceLock<Residual>,
    expander: OnceLock<Option<Expander>>,
    backend: Backend,
    /// For that algorithm.
    orbits: Option<Orbits>,
}

#[derive(Default)]
pub struct Answer {
    pub solutions: Vec<Solution>,
    pub undecided: Vec<OpenRegion>,
    /// A point of the domain at which the formula is proved to be undefined.
    pub undefined_at: Option<Vec<f64>>,
    /// Of the chosen algorithm, without a second stage.
    pub boxes: u64,
    pub depth: u32,
    pub by_rule: BTreeMap<Rule, u64>,
    pub second_stage_boxes: u64,
    pub beyond_doubles: Vec<FarRoot>,
}

impl Searcher {
    /// The error says what the algorithm needs.
    pub fn new(
        problem: &Problem,
        plan: &SearchPlan,
        backend: Backend,
    ) -> Result<Self, &'static str> {
        let Choice {
            mut algorithm,
            mut domain,
            is_whole_plane,
            mut polynomial,
            escape_radius,
        } = choose(problem, plan)?;
        // One turn of an angle holds all that more turns would.
        for (k, angle) in problem.angles.iter() {
            if angle.is_covered_by(domain.entries[k]) {
                domain.entries[k] = angle.one_turn();
            }
        }
        // The algorithms for polynomials compare only relative sizes.
        let units = if [
            SearchAlgorithm::Aberth,
            SearchAlgorithm::Ceval,
            SearchAlgorithm::Yakoubsohn,
        ]
        .contains(&algorithm)
        {
            Units::unchanged(domain.entries.iter().map(|side| side.magnitude()).collect())
        } else {
            Units::of(problem, &domain.ends())
        };
        let (mut problem, scaled_domain) = (
            problem.rescaled(&units),
            units.scale_box::<Intervals>(&domain.entries),
        );
        if !units.are_unchanged() {
            polynomial = polynomial.and_then(|_| Polynomial::of(&problem.residual_formula(false)?));
        }

        // A flow's proofs take over the error control that its sample orbits need.
        problem.calibrate(&lattice(&scaled_domain), DEFAULT_TOLERANCE, backend);
        let escape_radius =
            escape_radius.map_or(f64::INFINITY, |radius| radius / units.variables[0]);
        let is_long = plan.algorithm == SearchAlgorithm::Auto
            && algorithm != SearchAlgorithm::Aberth
            && problem.period() >= Some(LONG_PERIOD);
        let orbits = (is_long || algorithm == SearchAlgorithm::Orbits)
            .then(|| Orbits::new(&problem, &scaled_domain, escape_radius, backend))
            .flatten();
        if orbits.is_some() {
            algorithm = SearchAlgorithm::Orbits;
        } else if algorithm == SearchAlgorithm::Orbits {
            return Err(
                "a map without angles, at most 128 numbers in an orbit, and a bound on the periodic orbits through the box",
            );
        }
        Ok(Self {
            orbits,
            backend,
            tolerances: Tolerances::new(plan, &domain, &units),
            is_tolerance_given: plan.tolerance.is_some(),
            is_auto: plan.algorithm == SearchAlgorithm::Auto,
            preconditioner: plan.preconditioner,
            escape_radius,
            around_poles: OnceLock::new(),
            residual: OnceLock::new(),
            expander: OnceLock::new(),
            algorithm,
            domain,
            is_whole_plane,
            polynomial,
            units,
            problem,
            scaled_domain,
        })
    }

    fn residual(&self) -> &Residual {
        self.residual
            .get_or_init(|| Residual::new(&self.problem, self.backend))
    }

    /// An objective has none, since it may have a minimum where its gradient is undefined.
    fn around_poles(&self) -> &[Intervals] {
        self.around_poles.get_or_init(|| match self.residual() {
            Residual {
                formula: Some(formula),
                objective: None,
                ..
            } => boxes_around_poles(formula, &self.scaled_domain),
            _ => Vec::new(),
        })
    }

    fn expander(&self) -> Option<&Expander> {
        self.expander
            .get_or_init(|| {
                self.polynomial
                    .as_ref()
                    .filter(|p| p.degree() <= MOST_DEGREE_TO_EXPAND)
                    .map(Expander::new)
            })
            .as_ref()
    }

    fn fixed_points(&self, tolerances: &Tolerances) -> Option<FixedPoints> {
        let number = if let SearchAlgorithm::FixedPoint(number) = self.algorithm {
            number
        } else {
            1
        };
        FixedPoints::new(
            &self.problem,
            number,
            tolerances.clone(),
            self.escape_radius,
        )
    }

    /// `None` for Aberth's iteration, which has no boxes, and for orbits, whose boxes are of sequences.
    fn with_test<T>(
        &self,
        algorithm: SearchAlgorithm,
        tolerances: &Tolerances,
        work: impl FnOnce(&dyn Test<Leaf = Leaf>) -> T,
    ) -> Option<T> {
        let system = |centred_form, operator| System {
            residual: self.residual(),
            domain: &self.scaled_domain,
            tolerances,
            around_poles: self.around_poles(),
            contractor: None,
            centred_form,
            operator,
        };
        let ceval = |eight_point_test, least_width| {
            Some(Ceval {
                expander: self.expander()?,
                eight_point_test,
                least_width,
            })
        };
        Some(match algorithm {
            SearchAlgorithm::Auto | SearchAlgorithm::Aberth | SearchAlgorithm::Orbits => {
                return None;
            }
            SearchAlgorithm::Exclusion => work(&system(false, None)),
            SearchAlgorithm::Centred => work(&system(true, None)),
            SearchAlgorithm::Operator(Operator::Krawczyk(_)) => {
                work(&system(true, Some(Operator::Krawczyk(self.preconditioner))))
            }
            SearchAlgorithm::Operator(operator) => work(&system(true, Some(operator))),
            SearchAlgorithm::Propagation => {
                let contractor =
                    Contractor::new(self.residual().formula.as_ref()?, self.problem.dimension);
                work(&System {
                    contractor: Some(&contractor),
                    ..system(true, Some(Operator::HansenSengupta))
                })
            }
            SearchAlgorithm::FixedPoint(_) => work(&self.fixed_points(tolerances)?),
            SearchAlgorithm::Monotone => work(&Monotone {
                residual: self.residual(),
                expander: self.expander(),
                tolerances,
            }),
            SearchAlgorithm::Yakoubsohn => work(&ceval(false, tolerances.width[0])?),
            // It can isolate roots that are far closer than the tolerance.
            SearchAlgorithm::Ceval => {
                work(&ceval(true, self.fine(tolerances).width[0] * FINE.sqrt())?)
            }
        })
    }

    fn fine(&self, tolerances: &Tolerances) -> Tolerances {
        let widths = tolerances.width.iter().zip(&self.scaled_domain.entries);
        Tolerances {
            width: widths
                .map(|(width, side)| width.min(decade(FINE * side.magnitude())))
                .collect(),
            ..tolerances.clone()
        }
    }

    /// `budget` is the most boxes to examine.
    pub fn run(&self, budget: u64, observer: Observer) -> Answer {
        let restored = |region: &Intervals| self.units.restore_box::<Intervals>(&region.entries);
        let mut on_box = observer.on_box.map(|on_box| {
            move |region: &Intervals, depth, rule| on_box(&restored(region), depth, rule)
        });
        let observer = Observer {
            on_box: on_box.as_mut().map(|on_box| on_box as &mut BoxListener),
            on_progress: observer.on_progress,
        };
        let first = if let Some(orbits) = &self.orbits {
            Some(orbits.subdivide(&self.tolerances, budget, observer))
        } else if let Some(only) = self.problem.is_flow().then(|| self.only_orbit()).flatten() {
            Some(subdivide(
                &only,
                vec![self.scaled_domain.clone()],
                budget,
                observer,
            ))
        } else {
            self.with_test(self.algorithm, &self.tolerances, |test| {
                subdivide(test, vec![self.scaled_domain.clone()], budget, observer)
            })
        };
        let Some(mut first) = first else {
            let domain = (!self.is_whole_plane).then_some(&self.domain);
            let polynomial = self
                .polynomial
                .as_ref()
                .expect("the algorithm was checked against the problem");
            let Roots {
                solutions,
                undecided,
                beyond_doubles,
            } = roots(polynomial, self.problem.dimension, domain);
            return Answer {
                solutions,
                undecided,
                beyond_doubles,
                ..Answer::default()
            };
        };
        let second_stage_boxes = self.second_stage(&mut first, budget);
        if !first.waiting.is_empty() {
            first.waiting.extend(Leaf::take_undecided(&mut first.found));
        }

        let resolver = Resolver {
            residual: self.residual(),
            domain: &self.scaled_domain,
            angles: &self.problem.angles,
            units: &self.units.variables,
            expander: self.expander().filter(|_| self.problem.holomorphic),
            fixed_points: self.fixed_points(&self.tolerances),
            only_attracting: self.algorithm == SearchAlgorithm::FixedPoint(5),
            cluster_tolerance: &self.tolerances.cluster,
            is_holomorphic: self.problem.holomorphic,
            has_flat_boxes: first.by_rule.contains_key(&Rule::Flat),
        };
        let (mut solutions, mut open) = resolver.settle(first.found);
        open.extend(undecided(first.waiting, BUDGET));
        // Every proof of uniqueness by subdivision also shows that the derivative is not zero.
        for one in solutions
            .iter_mut()
            .filter(|one| one.proof == Proof::Unique && self.polynomial.is_some())
        {
            one.count = Some(1);
        }
        Answer {
            solutions: solutions
                .into_iter()
                .map(|one| one.restored(&self.units))
                .collect(),
            undecided: open
                .iter()
                .map(|(region, reason)| (restored(region), *reason))
                .collect(),
            undefined_at: self.undefined_point(),
            boxes: first.boxes,
            depth: first.depth,
            by_rule: first.by_rule,
            second_stage_boxes,
            beyond_doubles: Vec::new(),
        }
    }

    /// A small box around a flow's periodic point needs no subdivision, which would be slow.
    fn only_orbit(&self) -> Option<OnlyOne> {
        let (residual, domain) = (self.residual(), &self.scaled_domain);
        let orbit = self
            .is_auto
            .then(|| residual.orbit_near(domain.midpoints().as_slice()))??;
        let is_inside = domain
            .entries
            .iter()
            .zip(orbit)
            .all(|(side, x)| side.contains(x));
        is_inside.then(|| unique_in(residual, domain))?.map(OnlyOne)
    }

    /// The weaker tests leave small boxes around each solution, and all do around a very unstable
    /// orbit. A stronger and finer test takes those up. Returns its boxes.
    fn second_stage(&self, first: &mut Subdivision<Leaf>, budget: u64) -> u64 {
        let stronger = match self.algorithm {
            SearchAlgorithm::Yakoubsohn | SearchAlgorithm::Ceval => SearchAlgorithm::Ceval,
            SearchAlgorithm::Monotone => SearchAlgorithm::Monotone,
            SearchAlgorithm::Propagation if self.problem.dimension > 2 => {
                SearchAlgorithm::Propagation
            }
            _ => HANSEN_SENGUPTA,
        };
        let search = |starts: Vec<Intervals>, tolerances: &Tolerances, boxes: u64| {
            self.with_test(stronger, tolerances, |test| {
                subdivide(test, starts, boxes, Observer::default())
            })
        };
        let no_gap = vec![0.0; self.problem.dimension];
        let (mut tolerances, mut spent, rest) = (self.tolerances.clone(), 0, budget - first.boxes);
        if first.waiting.is_empty()
            && ![SearchAlgorithm::Ceval, SearchAlgorithm::Monotone].contains(&self.algorithm)
        {
            tolerances = self.fine(&tolerances);
            let starts = neighbourhoods(Leaf::take_undecided(&mut first.found), &no_gap);
            if let Some(second) = search(
                starts,
                &tolerances,
                rest.min(SECOND_STAGE_BOXES + SECOND_STAGE_FACTOR * first.boxes),
            ) {
                first.found.extend(second.found);
                (first.waiting, spent) = (second.waiting, second.boxes);
            }
        }

        // A generous box has coarse tolerances, and near zero doubles resolve far more than those.
        let most = rest.min(spent + ZOOM_BOXES);
        for _ in (0..ZOOMS).take_while(|_| first.waiting.is_empty() && !self.is_tolerance_given) {
            tolerances
                .width
                .iter_mut()
                .chain(&mut tolerances.cluster)
                .for_each(|length| *length *= ZOOM);
            let mut unsettled = Leaf::take_undecided(&mut first.found);
            let is_resolvable = |side: &Interval| side.width() > RESOLVABLE * side.magnitude();
            let coarse: Vec<_> = unsettled
                .extract_if(.., |region| region.entries.iter().any(is_resolvable))
                .collect();
            first
                .found
                .extend(unsettled.into_iter().map(Leaf::Undecided));
            let zoomed = (!coarse.is_empty())
                .then(|| search(coarse.clone(), &tolerances, most - spent))
                .flatten();
            spent += zoomed.as_ref().map_or(0, |zoomed| zoomed.boxes);
            match zoomed.filter(|zoomed| zoomed.waiting.is_empty()) {
                Some(zoomed) => first.found.extend(zoomed.found),
                None => {
                    first.found.extend(coarse.into_iter().map(Leaf::Undecided));
                    break;
                }
            }
        }
        spent
    }

    fn undefined_point(&self) -> Option<Vec<f64>> {
        // The domain may reach two doubles beyond the box as it was typed.
        let inner = self.scaled_domain.map(|side| {
            Interval::new(side.lo.next_up().next_up(), side.hi.next_down().next_down())
        });
        let Residual {
            formula, objective, ..
        } = self.residual();
        let formula = objective
            .as_ref()
            .or(formula.as_ref())
            .filter(|_| inner.is_finite());
        Some(
            self.units
                .restore_point(&undefined_point(formula?, &inner)?),
        )
    }

    /// The steps from the domain down to a solution, each with the width of its box.
    pub fn descent(&self, target: &Intervals) -> Vec<(Rule, f64)> {
        let target = self.units.scale_box(&target.entries);
        let steps = self.with_test(self.algorithm, &self.tolerances, |test| {
            descent(test, &self.scaled_domain, &target)
        });
        let unit = self.units.variables[..self.problem.dimension]
            .iter()
            .copied()
            .fold(0.0, f64::max);
        steps
            .into_iter()
            .flatten()
            .map(|(rule, width)| (rule, width * unit))
            .collect()
    }
}

/// Points across the box's first two variables, at the centre of the others.
fn lattice(region: &Intervals) -> Vec<Vec<f64>> {
    let point = |number: usize| {
        let places = [number % CALIBRATION_SIDE, number / CALIBRATION_SIDE];
        let share = |k: usize| {
            places
                .get(k)
                .map_or(0.5, |&place| (place as f64 + 0.5) / CALIBRATION_SIDE as f64)
        };
        region
            .entries
            .iter()
            .enumerate()
            .map(|(k, side)| side.lo + share(k) * side.width())
            .collect()
    };
    (0..CALIBRATION_SIDE.pow(region.rows().min(2) as u32))
        .map(point)
        .collect()
}
