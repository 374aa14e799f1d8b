//! The pictures of a search.

use crate::Experiment;
use crate::figure::{self, FigurePlan, Panel, Setting, SubdivisionPicture, Subject};
use crate::picture::Legend;
use crate::proof::Intervals;
use crate::render::Grid;
use crate::report::SearchReport;
use crate::search::{Searcher, zero_curves};
use crate::solution::Solution;
use crate::text::place;

impl Experiment {
    /// Each figure's name with its SVG and its PNG.
    pub(super) fn search_figures(
        &self,
        searcher: &Searcher,
        report: &SearchReport,
        picture: SubdivisionPicture,
    ) -> Vec<(&'static str, [Vec<u8>; 2])> {
        let (grid, legend) = (
            Grid::over(&searcher.domain, &self.variables, &self.problem.angles),
            Legend::new(&[], self.style),
        );
        let draw = |name: &'static str, panel: Panel, grid: &Grid, solutions: &[Solution]| {
            let plan = FigurePlan::single(name, self.title.clone(), Subject::Portrait);
            (
                name,
                figure::draw(
                    &plan,
                    &[&panel],
                    &Setting { grid, solutions, legend: &legend, failures: &[], curves: None },
                ),
            )
        };
        let caption = if report.boxes == 0 {
            "aberth: the roots, with no subdivision".to_owned()
        } else {
            format!("{}: {} boxes", report.algorithm, report.boxes)
        };
        let mut figures = vec![draw("subdivision", picture.into_panel(caption), &grid, &report.solutions)];
        if let Some(curves) = zero_curves(&self.problem, &searcher.domain) {
            let plan = FigurePlan {
                zero_curves: true,
                ..FigurePlan::single("curves", self.title.clone(), Subject::Portrait)
            };
            let panel = SubdivisionPicture::new(&searcher.domain).into_panel("Zero curves".to_owned());
            let setting = Setting {
                grid: &grid,
                solutions: &report.solutions,
                legend: &legend,
                failures: &[],
                curves: Some(&curves),
            };
            figures.push(("curves", figure::draw(&plan, &[&panel], &setting)));
        }
        // The chart follows the solution nearest the config's first listed one, or else the most attracting.
        let rank = |solution: &Solution| match (self.hints.first(), &solution.orbit) {
            (Some(hint), _) => crate::solution::distance(&hint.at, &solution.point),
            (None, orbit) => {
                orbit.as_ref().map_or(0.0, |orbit| orbit.multipliers[0][0].hypot(orbit.multipliers[0][1]))
            }
        };
        if let Some(target) =
            report.solutions.iter().min_by(|a, b| rank(a).total_cmp(&rank(b))).filter(|_| report.boxes > 0)
        {
            let steps = searcher.descent(&Intervals::around(&target.point, 0.0));
            let (panel, x) = figure::diameters(
                &steps,
                format!("{}: the way to {}", report.algorithm, place(&target.point)),
            );
            figures.push(draw(
                "diameters",
                panel,
                &Grid { x, names: ["step".to_owned(), String::new()], ..grid },
                &[],
            ));
        }
        figures
    }
}
