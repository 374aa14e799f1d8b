//! Gathers the panels of a job's figures, each once, and draws the figures.

use std::collections::HashMap;

use rayon::prelude::*;

use super::survey::Survey;
use crate::figure::{self, FigurePlan, Key, LONGEST_PICTURE, Panel, Setting, Subject};
use crate::method::Failure;
use crate::picture::{Color, Raster};
use crate::problem::Evaluator;
use crate::render::Trap;
use crate::report::{Folder, Report, StagedFile};
use crate::search::zero_curves;
use crate::stats::Statistics;
use crate::{Error, Experiment};

impl Experiment {
    /// The config's figures, less the panels of methods that were left out; and if asked, one of everything.
    pub(super) fn figure_plans(&self, one_of_each: bool) -> Vec<FigurePlan> {
        let runs = self.runs();
        let mut plans = self.figures.clone();
        for plan in &mut plans {
            plan.panels.retain(
                |subject| !matches!(subject, Subject::Run(name) if !runs.iter().any(|run| run.name == *name)),
            );
        }
        if one_of_each {
            let views = [("contour", Subject::Contour), ("portrait", Subject::Portrait)]
                .into_iter()
                .filter(|_| self.plane.is_none());
            let maps = runs.iter().map(|run| (run.name.as_str(), Subject::Run(run.name.clone())));
            for (name, subject) in views.chain(maps) {
                plans.push(FigurePlan::single(&format!("figure-{name}"), self.title.clone(), subject));
            }
        }
        let mut taken: std::collections::HashSet<_> =
            runs.iter().map(|run| run.name.to_lowercase()).collect();
        plans.retain(|plan| !plan.panels.is_empty() && taken.insert(plan.name.to_lowercase()));
        plans
    }
}

impl Survey {
    /// `maps` are the runs' pictures.
    pub(super) fn stage_figures(
        &self,
        folder: &Folder,
        plans: &[FigurePlan],
        report: &Report,
        maps: &[&StagedFile],
    ) -> Result<Vec<StagedFile>, Error> {
        let (grid, backend) = (&self.experiment.grid, self.options.backend);
        let wanted = |subject: &Subject| plans.iter().any(|plan| plan.panels.contains(subject));
        let mut shared = HashMap::new();
        if wanted(&Subject::Contour) {
            shared.insert(Subject::Contour, figure::contour(&Evaluator::new(&self.problem, backend), grid));
        }
        if wanted(&Subject::Portrait) {
            shared.insert(Subject::Portrait, figure::portrait(&self.problem, grid, &self.solutions, backend));
        }
        let stage = |plan: &FigurePlan| {
            let runs: Vec<_> = (0..self.runs.len())
                .filter(|&run| plan.panels.contains(&Subject::Run(self.runs[run].name.clone())))
                .collect();
            let panel = |&run: &usize| {
                Ok((
                    Subject::Run(self.runs[run].name.clone()),
                    self.map_panel(run, &report.runs[run].statistics, maps[run])?,
                ))
            };
            let own = runs.iter().map(panel).collect::<Result<HashMap<_, _>, Error>>()?;
            let panels: Vec<_> =
                plan.panels.iter().filter_map(|subject| own.get(subject).or(shared.get(subject))).collect();
            self.stage_figure(
                folder,
                plan,
                &panels,
                &runs.iter().map(|&run| &report.runs[run].statistics).collect::<Vec<_>>(),
            )
        };
        Ok(plans.par_iter().map(stage).collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }

    pub(super) fn map_panel(
        &self,
        run: usize,
        statistics: &Statistics,
        map: &StagedFile,
    ) -> Result<Panel, Error> {
        let picture = map
            .reopen()
            .and_then(|file| Raster::decode(file, LONGEST_PICTURE))
            .map_err(Error::writing(&map.path))?;
        let radii =
            statistics.basins.iter().filter_map(|basin| Some((basin.solution, basin.radius?))).collect();
        let name = |trap: Trap| {
            Some((
                Color::parse(trap.color.as_ref()?)?,
                format!("{}: {}", self.runs[run].label, trap.caption()),
            ))
        };
        let traps = self.traps(run, statistics).into_iter().filter_map(name).collect();
        Ok(Panel {
            radii,
            traps,
            ..Panel::new(self.runs[run].caption(), picture, Key::Costs(self.scales[run]))
        })
    }

    /// `shown` are the statistics of the runs in its panels.
    pub(super) fn stage_figure(
        &self,
        folder: &Folder,
        plan: &FigurePlan,
        panels: &[&Panel],
        shown: &[&Statistics],
    ) -> Result<[StagedFile; 2], Error> {
        let failures: Vec<_> = Failure::ALL
            .into_iter()
            .filter(|&failure| shown.iter().any(|run| run.share_failing(failure) > 0.0))
            .collect();
        let curves =
            plan.zero_curves.then(|| zero_curves(&self.problem, &self.experiment.grid.hull())).flatten();
        let setting = Setting {
            grid: &self.experiment.grid,
            solutions: &self.solutions,
            legend: &self.legend,
            failures: &failures,
            curves: curves.as_ref(),
        };
        let [svg, png] = figure::draw(plan, panels, &setting);
        Ok([
            folder.stage_bytes(&format!("{}.svg", plan.name), &svg)?,
            folder.stage_bytes(&format!("{}.png", plan.name), &png)?,
        ])
    }
}
