//! The order of work on a continuation: render some frames, follow the branches through what they find, and prove the
//! bifurcations.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::frames::{Frame, Framer};
use super::tracks::{Places, link, part_at_folds};
use crate::analysis::{
    Diagram, Loci, attractor_seed, bifurcation_report, branch_report, locus_report, scanned_seeds,
    solution_seed,
};
use crate::basin::Engine;
use crate::error::{ConfigError, Error};
use crate::job::options::Options;
use crate::job::second_opinion::WITHDRAWN;
use crate::model::{ContinuationPlan, Experiment, Palette};
use crate::report::{Bifurcation, Branch, CONTINUATION_FORMAT, ContinuationReport, PerParameter};
use crate::supervision::{announce, check_not_stopped};
use crate::system::{Family, Found, Shooting, Varied};

/// By default, of a formula and of a flow or a large system.
const FRAMES: [usize; 2] = [24, 12];
/// By default, of a map and of a flow; and in two parameters.
const DOUBLINGS: [u32; 3] = [4, 3, 2];
/// Newton's method runs from so many starts, at these shares of the range.
const STARTS: usize = 25;
const SHARES: [f64; 3] = [0.13, 0.52, 0.91];
/// What it finds beyond this many sizes is no seed. An angle that is not wrapped has copies without end.
const NEAR: f64 = 4.0;

pub fn plan_of(experiment: &Experiment) -> Result<&ContinuationPlan, ConfigError> {
    let help = "add one, such as `continuation: {parameter: a, range: [0, 1]}`";
    experiment
        .continuation
        .as_ref()
        .ok_or_else(|| ConfigError::new("the config has no `continuation`").help(help))
}

pub fn follow(experiment: &Experiment, options: &Options) -> Result<ContinuationReport, Error> {
    let plan = plan_of(experiment)?;
    let mut framer = Framer {
        builder: experiment.bare(),
        names: &plan.names,
        options,
        inherited: Default::default(),
    };
    let nominal: Vec<_> = plan.varied.iter().map(|one| one.nominal).collect();
    let bare = framer.experiment(&nominal)?;
    let units = Engine::region_of(&bare).units;
    let mut family = Family::new(
        &bare.problem,
        &bare.problem_along(plan)?,
        &plan.varied,
        &units,
        options.backend,
    )
    .map_err(|reason| ConfigError::new(format!("no branch can be followed: {reason}")))?;
    announce("finding what there is at the config's own values");
    let first = rayon::join(|| framer.glance(&nominal), || family.compile()).0?;
    framer.inherited.clear();
    let mut warnings = experiment.warnings.clone();
    if !bare.problem.exits.names.is_empty() {
        warnings.push(
            "the branches and their proofs are of the formula alone, and pass through its exits"
                .to_owned(),
        );
    }
    let mut frames = match plan.varied[..] {
        [Varied { range, .. }] => {
            let count = plan
                .frames
                .unwrap_or(FRAMES[usize::from(family.has_segments() || family.dimension > 20)]);
            framer.frames(range, count, &mut warnings)?
        }
        _ => Vec::new(),
    };
    family.widen_to(
        frames.iter().chain([&first]).flat_map(Frame::points),
        &bare.space().half_widths(),
    );
    let no_proof = [
        (first.voids_proofs, WITHDRAWN),
        (options.skips_proofs, "no proof was asked for"),
    ];
    let mut job = Continuation {
        starts: bare
            .whole_starts(STARTS)
            .iter()
            .map(|start| units.scale_point(start))
            .collect(),
        no_proof: no_proof
            .into_iter()
            .find_map(|(holds, reason)| holds.then_some(reason))
            .or(family.doubt),
        report: ContinuationReport {
            format: CONTINUATION_FORMAT,
            title: experiment.presentation.title.clone(),
            parameter: PerParameter::of(plan.names.clone()),
            range: PerParameter::of(plan.varied.iter().map(|one| one.range).collect()),
            variables: [&bare.variables[..], &bare.hidden_variables].concat(),
            shares_of: match &first.report {
                report if report.runs[0].sampling.is_some() => "box",
                report if report.is_a_slice() => "slice",
                _ => "window",
            }
            .to_owned(),
            method: (!bare.follows_orbits()).then(|| first.report.runs[0].label.clone()),
            branches: Vec::new(),
            curves: Vec::new(),
            bifurcations: Vec::new(),
            frames: Vec::new(),
            endings: Vec::new(),
            warnings,
        },
        family: &family,
        plan,
    };
    match plan.names[..] {
        [_] => job.along_one(&first, &mut frames, bare.presentation.style.palette)?,
        _ => job.in_two(&first),
    }
    check_not_stopped()?;
    Ok(job.sorted())
}

struct Continuation<'a> {
    plan: &'a ContinuationPlan,
    family: &'a Family,
    starts: Vec<Vec<f64>>,
    no_proof: Option<&'static str>,
    report: ContinuationReport,
}

impl Continuation<'_> {
    fn scaled(&self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .zip(&self.family.parameter_units)
            .map(|(value, unit)| value / unit)
            .collect()
    }

    /// The seed of each of a frame's labels that is periodic.
    fn seeds_of(&self, frame: &Frame) -> BTreeMap<usize, Found> {
        let (family, values, level) = (
            self.family,
            &self.scaled(&frame.values),
            frame.section_level,
        );
        let of_solutions = frame
            .report
            .solutions
            .par_iter()
            .map(|own| solution_seed(family, own, level, values));
        let of_attractors = frame
            .report
            .attractors
            .par_iter()
            .map(|own| attractor_seed(family, own, level, values));
        let seeds: Vec<_> = of_solutions.chain(of_attractors).collect();
        seeds
            .into_iter()
            .enumerate()
            .filter_map(|(label, seed)| Some((label, seed?)))
            .collect()
    }

    /// Those that no render is needed for, along one parameter. `values` has that of any other.
    fn further_seeds(&self, parameter: usize, values: &[f64]) -> Vec<Found> {
        let [low, high] = self.family.ranges[parameter];
        let by_newton = SHARES.into_par_iter().flat_map_iter(|share| {
            let mut values = values.to_vec();
            values[parameter] = low + share * (high - low);
            self.family.simplest_orbits(&self.starts, &values)
        });
        let is_near = |seed: &Found| {
            Shooting::new(self.family, seed.shape, &[]).extent(&seed.unknowns) < NEAR
        };
        let mut seeds: Vec<_> = by_newton.filter(is_near).collect();
        seeds.extend(scanned_seeds(self.family, &self.starts, parameter, values));
        seeds
    }

    fn along_one(
        &mut self,
        first: &Frame,
        frames: &mut [Frame],
        palette: Palette,
    ) -> Result<(), Error> {
        let family = self.family;
        let seeds: Vec<_> = frames.iter().map(|frame| self.seeds_of(frame)).collect();
        let doublings = self
            .plan
            .doublings
            .unwrap_or(DOUBLINGS[usize::from(family.has_segments())]);
        let mut diagram = Diagram::new(family, 0, &[], doublings);
        let rendered = self
            .seeds_of(first)
            .into_values()
            .chain(seeds.iter().flat_map(|own| own.values().cloned()));
        diagram.grow_from(
            rendered
                .chain(self.further_seeds(0, &self.scaled(&first.values)))
                .collect(),
        );

        announce("proving the bifurcations");
        let bifurcations = diagram.bifurcations.par_iter().map(|own| Bifurcation {
            resonance: own.resonance,
            ..bifurcation_report(
                family,
                own.kind,
                &own.orbit,
                own.value,
                own.branch,
                self.no_proof.or(own
                    .resonance
                    .map(|_| "it is a resonance, which has no defining system here")),
            )
        });
        self.report.bifurcations = bifurcations.collect();
        let branches = (0..diagram.branches.len())
            .into_par_iter()
            .map(|index| branch_report(&diagram, index));
        self.report.branches = branches.collect::<Option<_>>().ok_or(Error::Cancelled)?;
        if diagram.is_full {
            self.report.warnings.push(format!(
                "only the first {} branches are followed; narrow the range",
                diagram.branches.len()
            ));
        } else if diagram.branches.is_empty() {
            self.report.warnings.push(
                "no solution or periodic orbit was found in the range, so there is no branch"
                    .to_owned(),
            );
        }

        let places_of = |seeds: &BTreeMap<usize, Found>| -> Places {
            let placed = |(&label, seed)| Some((label, diagram.find(seed)?));
            seeds.iter().filter_map(placed).collect()
        };
        let places: Vec<_> = seeds.par_iter().map(places_of).collect();
        part_at_folds(&self.report, frames, &places, palette);
        let mut names = BTreeMap::new();
        self.report.frames = frames
            .iter()
            .map(|frame| frame.shares(&mut names))
            .collect();
        for (index, frame) in frames.iter().enumerate() {
            let neighbours =
                [index.checked_sub(1), Some(index + 1)].map(|other| frames.get(other?));
            link(&mut self.report, frame, neighbours, &places[index]);
        }
        Ok(())
    }

    /// Bifurcations are sought along some lines across the plane, and their curves are then followed.
    fn in_two(&mut self, first: &Frame) {
        let (family, nominal) = (self.family, self.scaled(&first.values));
        let lines = [0, 1].into_iter().flat_map(|parameter| {
            let [low, high] = family.ranges[1 - parameter];
            let own = Some(nominal[1 - parameter]).filter(|value| (low..=high).contains(value));
            own.into_iter()
                .chain(SHARES.map(|share| low + share * (high - low)))
                .map(move |value| (parameter, value))
        });
        let follow_line = |(parameter, value): (usize, f64)| {
            let (mut values, doublings) =
                (nominal.clone(), self.plan.doublings.unwrap_or(DOUBLINGS[2]));
            values[1 - parameter] = value;
            let mut diagram = Diagram::new(family, parameter, &[(1 - parameter, value)], doublings);
            let rendered = if values == nominal {
                self.seeds_of(first)
            } else {
                BTreeMap::new()
            };
            diagram.grow_from(
                rendered
                    .into_values()
                    .chain(self.further_seeds(parameter, &values))
                    .collect(),
            );
            (parameter, diagram)
        };
        let diagrams: Vec<_> = lines
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(follow_line)
            .collect();
        let mut loci = Loci::new(family);
        for (parameter, diagram) in &diagrams {
            diagram
                .bifurcations
                .iter()
                .for_each(|seed| _ = loci.add(seed, *parameter));
        }
        announce("proving the bifurcations");
        let points = loci.points.par_iter().map(|(kind, orbit, curve)| {
            bifurcation_report(family, *kind, orbit, [0.0; 2], *curve, self.no_proof)
        });
        self.report.bifurcations = points.collect();
        self.report.curves = loci
            .curves
            .iter()
            .map(|locus| locus_report(family, locus))
            .collect();
        if loci.curves.is_empty() {
            self.report.warnings.push(
                "no bifurcation was found along some lines across the plane, so there is no curve"
                    .to_owned(),
            );
        }
    }

    /// The report, with its bifurcations in the order of their first parameter.
    fn sorted(self) -> ContinuationReport {
        let mut report = self.report;
        let mut sorted: Vec<_> = report.bifurcations.drain(..).enumerate().collect();
        sorted.sort_by(|a, b| a.1.parameter.all()[0].total_cmp(&b.1.parameter.all()[0]));
        let of_branches = report
            .branches
            .iter_mut()
            .flat_map(|Branch { points, ends, .. }| {
                points
                    .iter_mut()
                    .map(|point| &mut point.bifurcation)
                    .chain(ends.iter_mut().map(|end| &mut end.bifurcation))
            });
        let of_curves = report
            .curves
            .iter_mut()
            .flat_map(|curve| curve.ends.iter_mut().map(|end| &mut end.bifurcation));
        for index in of_branches.chain(of_curves).chain(
            report
                .endings
                .iter_mut()
                .map(|ending| &mut ending.bifurcation),
        ) {
            *index = index.and_then(|old| sorted.iter().position(|&(own, _)| own == old));
        }
        report.bifurcations = sorted
            .into_iter()
            .map(|(_, bifurcation)| bifurcation)
            .collect();
        report
    }
}
