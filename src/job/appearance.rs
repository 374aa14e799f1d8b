//! The names, colours and shades of a picture's basins.

use super::tracks::Tracks;
use crate::basin::{BasinMap, Follower, RunState, Statistics, Trap};
use crate::dynamics::Attractor;
use crate::model::{Experiment, Presentation, Style};
use crate::output::{Legend, Raster, Scale, TRAP_COLORS};
use crate::solve::{Region, Solution};

pub struct Appearance {
    /// The solutions of the last pass, named and coloured.
    pub solutions: Vec<Solution>,
    pub legend: Legend,
    /// The attractors of the last pass, named and coloured, and the track of each.
    pub attractors: Vec<Attractor>,
    pub track_of_attractor: Vec<usize>,
    /// For each run whose labels are no solutions: `dynamics`, and those that follow critical
    /// points.
    own_legends: Vec<Option<Legend>>,
    /// The shades of each run.
    pub scales: Vec<Scale>,
    /// The tracks before this picture and after it, and the track of each solution.
    inherited: Tracks,
    pub tracks: Tracks,
    pub track_of: Vec<usize>,
}

impl Appearance {
    /// Solutions that continue one of the `inherited` tracks will keep its name and its colour.
    pub fn new(style: Style, runs: &[RunState], inherited: Tracks) -> Self {
        Self {
            solutions: Vec::new(),
            legend: Legend::new(&[], style),
            own_legends: runs
                .iter()
                .map(|run| Some(Legend::of_counts(run.critical.as_ref()?.count(), style)))
                .collect(),
            scales: Vec::new(),
            attractors: Vec::new(),
            track_of_attractor: Vec::new(),
            inherited,
            tracks: Tracks::default(),
            track_of: Vec::new(),
        }
    }

    /// Names and colours these solutions, in place of the earlier ones.
    pub fn assign(&mut self, solutions: &[Solution], experiment: &Experiment, region: &Region) {
        (self.solutions, self.tracks) = (solutions.to_vec(), self.inherited.clone());
        let (track_of, colors) = self.tracks.follow(&mut self.solutions, experiment, region);
        (self.track_of, self.legend) = (track_of, Legend::new(&colors, self.legend.style));
    }

    /// The same for the attractors. It comes after [`Self::assign`].
    pub fn assign_attractors(&mut self, follower: &Follower, experiment: &Experiment) {
        self.attractors = follower.attractors();
        self.track_of_attractor =
            self.tracks
                .attractors
                .follow(&mut self.attractors, follower, experiment);
        let exponent_scale = follower
            .is_in_plane()
            .then(|| follower.system().exponent_scale);
        let legend = Legend::of_attractors(&self.attractors, self.legend.style, exponent_scale);
        for (own, run) in self.own_legends.iter_mut().zip(experiment.runs()) {
            if run.method.is_dynamics() {
                *own = Some(legend.clone());
            }
        }
    }

    /// Solutions that turn up from here on leave the colours of the others alone.
    pub fn keep_colors(&mut self) {
        self.inherited = self.tracks.clone();
    }

    /// Fits the shades to the costs in a coarse map of each run, unless the config sets them.
    pub fn fit_shades(
        &mut self,
        maps: &[BasinMap],
        runs: &[RunState],
        presentation: &Presentation,
    ) {
        let converged_costs = |(index, (map, run)): (usize, (&BasinMap, &RunState))| {
            let is_drawn = |label: i32| match &run.critical {
                _ if run.plan.method.is_dynamics() => self.legend_of(index).shows_cost(label),
                Some(critical) => label == critical.count() as i32,
                None => usize::try_from(label).is_ok_and(|index| self.solutions[index].drawn),
            };
            let pixels = map.labels.iter().zip(&map.evaluations);
            pixels
                .filter(|&(&label, _)| is_drawn(label))
                .map(|(_, &cost)| cost)
                .collect::<Vec<_>>()
        };
        let costs = maps.iter().zip(runs).enumerate().map(converged_costs);
        self.scales = if presentation.style.shared_scale {
            vec![Scale::fitting(costs.flatten().collect()); maps.len()]
        } else {
            costs.map(Scale::fitting).collect()
        };
        for (scale, run) in self.scales.iter_mut().zip(runs) {
            if let Some(&limits) = presentation.shade_limits.get(&run.plan.name) {
                *scale = Scale(limits);
            }
        }
    }

    /// Takes over the shades of the frame before.
    pub fn keep_shades(&mut self, earlier: &Self) {
        for (scale, earlier) in self.scales.iter_mut().zip(&earlier.scales) {
            // A run that converged nowhere has set no shades.
            if earlier.0[0] > 0 {
                *scale = *earlier;
            }
        }
    }

    /// A run's traps. The first `counted` were known when `statistics` were taken, and only those
    /// have a share and a colour.
    pub fn traps(&self, run: &RunState, counted: usize, statistics: &Statistics) -> Vec<Trap> {
        let describe = |(index, trap): (usize, &Trap)| Trap {
            share: (index < counted).then_some(statistics.trapped[index]),
            color: (index < counted && self.legend.style.traps)
                .then(|| TRAP_COLORS[index].to_string()),
            ..trap.clone()
        };
        run.traps.iter().enumerate().map(describe).collect()
    }

    pub fn legend_of(&self, run: usize) -> &Legend {
        self.own_legends[run].as_ref().unwrap_or(&self.legend)
    }

    pub fn paint(&self, run: usize, map: &BasinMap, scale: Scale) -> Raster {
        let (legend, mut indices) = (self.legend_of(run), Vec::new());
        legend.paint(scale, map, 0..map.labels.len(), &mut indices);
        Raster {
            width: map.width,
            pixels: indices
                .into_iter()
                .map(|index| legend.colors[index as usize])
                .collect(),
        }
    }
}
