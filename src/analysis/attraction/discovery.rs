//! What is known of the attractors that the labels of `dynamics` point to, and the audit of that.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::audit::findings::{Findings, of_plane, of_starts};
use super::audit::trails::{Audit, Fate};
use super::captures::Captures;
use super::census::limit::Limit;
use super::census::search::Census;
use super::plane::periods::{Periods, classes};
use super::sample_box::{SEARCHED_SAMPLES, Sampled, box_of_samples};
use crate::analysis::facts::Facts;
use crate::basin::{FailedRuns, Labeller, Scene, audited_pixels, audited_starts};
use crate::dynamics::{Follower, Setup, System};
use crate::error::ConfigError;
use crate::eval::Backend;
use crate::method::Failure;
use crate::model::{Experiment, Grid};
use crate::report::Attractor;
use crate::solve::Region;

use crate::system::Integration;

/// More attractors than this would make the tick too long.
const MOST_ATTRACTORS: usize = 1000;

/// So many pixels may fail an audit before the render takes the careful route, which is slower.
const TOLERATED: usize = 1;

pub struct Discovery {
    pub census: Census,
    pub integration: Option<Integration>,
    /// For each label, its index among the census's limits. A parameter plane has none.
    pub listed: Vec<usize>,
    /// For each entry of the config's `attractors`, the limit that it leads to.
    pub named: Vec<Option<usize>>,
    pub sampled: Option<Sampled>,
    /// With the grid whose pixels it has followed. A deep zoom has none, since it runs in doubles.
    audit: Option<(Audit, Grid)>,
    /// Whether the render takes the careful route, since the usual one failed its audit.
    pub is_careful: bool,
    pub follower: Follower,
    seeds: Vec<Vec<f64>>,
    surroundings: Vec<Vec<f64>>,
}

impl Discovery {
    /// It knows no attractor yet.
    pub fn new(
        experiment: &Experiment,
        region: &Region,
        backend: Backend,
        is_draft: bool,
    ) -> Result<Self, ConfigError> {
        let Setup {
            system,
            start,
            integration,
            seeds,
            surroundings,
        } = Setup::new(experiment, region, backend)?;
        let system = System { is_draft, ..system };
        let follower = Follower::new(experiment, region, &system, start);
        let largest_unit = region.units.variables.iter().copied().fold(0.0, f64::max);
        let tolerance = experiment.stop.length().map(|length| length / largest_unit);
        let most = experiment.listing.max_solutions.min(MOST_ATTRACTORS);
        Ok(Self {
            census: Census::new(system, follower.budget as usize, most, tolerance),
            listed: Vec::new(),
            named: Vec::new(),
            sampled: None,
            audit: None,
            is_careful: false,
            integration,
            follower,
            seeds,
            surroundings,
        })
    }

    pub fn system(&self) -> &System {
        self.census.system()
    }

    pub fn is_in_plane(&self) -> bool {
        self.system().problem.in_plane
    }

    /// Searches from the window, from the config's named attractors and from the sampled box; and
    /// if asked, first from the surroundings.
    pub fn search(&mut self, experiment: &Experiment, surveys: bool) {
        if self.is_in_plane() {
            return;
        }
        if surveys {
            self.census.survey(self.surroundings.clone());
        }
        // A view begins with what its whole grid has found, in the same order.
        if let Some(whole) = &experiment.view_of {
            self.take_audited_census(whole, &[], surveys);
        }
        let hints = experiment.listing.attractors.iter();
        let named: Vec<_> = hints.map(|hint| hint.at.clone()).collect();
        self.take_audited_census(&experiment.grid, &named, surveys);
        if let Some((sides, batches)) = box_of_samples(experiment, self.system()) {
            self.sampled = Some(self.sample(sides, batches));
        }
    }

    /// If it fails its audit, it is taken anew by the careful route.
    fn take_audited_census(&mut self, grid: &Grid, named: &[Vec<f64>], surveys: bool) {
        self.take_census(grid, named);
        if !self.is_careful && self.fails_its_audit() {
            (self.census, self.is_careful) = (self.census.anew(self.system().careful()), true);
            if let Some((integration, flow)) = self
                .integration
                .as_mut()
                .zip(self.census.system().problem.flow())
            {
                integration.max_steps = flow.max_steps.unwrap_or(integration.max_steps);
            }
            if surveys {
                self.census.survey(self.surroundings.clone());
            }
            self.take_census(grid, named);
        }
    }

    fn take_census(&mut self, grid: &Grid, named: &[Vec<f64>]) {
        let named = self.follower.start.apply_to_each(named);
        self.census.explore([&named[..], &self.seeds].concat());
        // A named attractor may lie among the cells of another.
        let starts = || [audited_starts(grid, &self.follower.start), named.clone()].concat();
        let is_audited = !(grid.is_deep() || self.system().is_draft);
        self.audit = is_audited.then(|| (Audit::new(&mut self.census, starts()), grid.clone()));
        self.named = self.census.fates(&named);
    }

    /// Whether pixels would be wrong for a reason that the careful route may mend: their integration, or
    /// the radius of escape.
    fn fails_its_audit(&self) -> bool {
        let Some((audit, grid)) = &self.audit else {
            return false;
        };
        let count = audited_pixels(grid).len();
        let rendered = Audit::rendered(&self.census, &audit.starts[..count]);
        let has_ended = |fate: Fate| match fate {
            Fate::Limit(index) => !self.census.limits[index].kind().is_bounded(),
            fate => fate == Fate::Lost,
        };
        let labelled: Vec<_> = rendered
            .into_iter()
            .map(|fate| (i32::from(has_ended(fate)), fate))
            .collect();
        let wrong =
            of_starts(audit, &self.census, grid, &self.follower.start, &labelled).disagreements;
        let is_flow = self.system().problem.is_flow();
        wrong
            .iter()
            .filter(|&&(ended, _)| is_flow || ended == 1)
            .count()
            > TOLERATED
    }

    /// Holds a map against the audit. `labels` are those of its audited pixels.
    pub fn findings(&self, grid: &Grid, labels: &[i32]) -> Option<Findings> {
        if self.is_in_plane() && !grid.is_deep() {
            return Some(of_plane(
                self.system(),
                self.follower.budget as usize,
                &audited_starts(grid, &self.follower.start),
                labels,
            ));
        }
        let (audit, audited) = self.audit.as_ref()?;
        let is_the_same =
            (audited.x, audited.y, audited.pixels()) == (grid.x, grid.y, grid.pixels());
        let fate = |&label: &i32| match Failure::from_label(label) {
            None => (label, Fate::Limit(self.listed[label as usize])),
            Some(Failure::NotFinite) => (label, Fate::Lost),
            Some(_) => (label, Fate::Wandering),
        };
        is_the_same.then(|| {
            of_starts(
                audit,
                &self.census,
                grid,
                &self.follower.start,
                &labels.iter().map(fate).collect::<Vec<_>>(),
            )
        })
    }

    fn sample(
        &mut self,
        sides: Vec<[f64; 2]>,
        batches: impl Iterator<Item = Vec<Vec<f64>>>,
    ) -> Sampled {
        let mut counts = BTreeMap::new();
        for points in batches {
            let mut states = self.follower.start.apply_to_each(&points);
            // Those that the known attractors do not capture get a search, and a second run.
            for is_last in [false, true] {
                let known = self.census.limits.len();
                self.census
                    .explore(states.iter().take(SEARCHED_SAMPLES).cloned().collect());
                if is_last && self.census.limits.len() == known {
                    *counts.entry(None).or_default() += states.len();
                    break;
                }
                let mut fates = self.census.fates(&states).into_iter();
                states.retain(|_| {
                    let fate = fates.next().flatten();
                    *counts.entry(fate).or_default() += usize::from(fate.is_some() || is_last);
                    fate.is_none()
                });
            }
        }
        counts
            .keys()
            .flatten()
            .for_each(|&index| self.census.limits[index].is_reached = true);
        Sampled { sides, counts }
    }

    /// Follows the runs that did not settle. Returns whether that changes the list.
    pub fn learn_from(&mut self, failed: &FailedRuns) -> bool {
        self.census
            .explore(failed.ends().map(<[f64]>::to_vec).collect())
    }

    /// Fixes the labels of the next pass: the named attractors, and then the rest that are reached.
    pub fn begin_pass(&mut self) {
        self.listed.clear();
        let reached = self
            .census
            .in_order()
            .into_iter()
            .filter(|&index| self.census.limits[index].is_reached);
        for index in self.named.iter().flatten().copied().chain(reached) {
            if !self.listed.contains(&index) {
                self.listed.push(index);
            }
        }
    }

    /// What each label stands for. They are not yet coloured.
    pub fn attractors(&self) -> Vec<Attractor> {
        if self.is_in_plane() {
            return classes(self.system());
        }
        self.listed
            .par_iter()
            .map(|&index| self.census.describe(index).clone())
            .collect()
    }

    pub fn labeller<'a>(&'a self, pass: Scene<'a>) -> Labeller<'a> {
        let (system, budget) = (self.system(), self.follower.budget);
        let scene = self.follower.scene(system, pass);
        if self.is_in_plane() {
            Labeller::new(scene, Arc::new(Periods::new(system, budget)))
        } else {
            Labeller::new(
                scene,
                Arc::new(Captures::new(&self.census, &self.listed, budget)),
            )
        }
    }

    pub fn add_facts(&self, facts: &mut Facts) {
        let firsts: Vec<_> = self.census.limits.iter().map(Limit::first_state).collect();
        facts.add(&(firsts, &self.listed));
        let route = (
            self.census.patience,
            self.is_careful,
            self.census.overflowed,
        );
        if route != (0, false, false) {
            facts.add(&route);
        }
    }
}
