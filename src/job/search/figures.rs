//! The pictures of a search.

use crate::display::Legend;
use crate::model::{Experiment, FigurePlan, Grid, Subject};
use crate::output::{Panel, Setting, SubdivisionPicture, diameters, draw};
use crate::proof::Intervals;
use crate::report::SearchReport;
use crate::solve::{Searcher, Solution, zero_curves};
use crate::system::distance;
use crate::text::place;

/// Each figure's name with its SVG.
pub(super) fn search_figures(
    experiment: &Experiment,
    searcher: &Searcher,
    report: &SearchReport,
    picture: SubdivisionPicture,
) -> Vec<(&'static str, Vec<u8>)> {
    let Experiment {
        problem,
        variables,
        listing,
        presentation,
        ..
    } = experiment;
    let grid = Grid::over(&searcher.domain, variables, &problem.angles);
    let legend = Legend::new(&[], presentation.style);
    let single = |name: &'static str, panel: Panel, grid: &Grid, solutions: &[Solution]| {
        let plan = FigurePlan::single(name, presentation.title.clone(), Subject::Portrait);
        (
            name,
            draw(&plan, &[&panel], &Setting::new(grid, solutions, &legend)),
        )
    };
    let caption = if report.boxes == 0 {
        "aberth: the roots, with no subdivision".to_owned()
    } else {
        format!("{}: {} boxes", report.algorithm, report.boxes)
    };
    let mut figures = vec![single(
        "subdivision",
        picture.into_panel(caption),
        &grid,
        &report.solutions,
    )];
    if let Some(curves) = zero_curves(problem, &searcher.domain) {
        let plan = FigurePlan {
            zero_curves: true,
            ..FigurePlan::single("curves", presentation.title.clone(), Subject::Portrait)
        };
        let panel = SubdivisionPicture::new(&searcher.domain).into_panel("Zero curves".to_owned());
        let setting = Setting {
            curves: Some(&curves),
            ..Setting::new(&grid, &report.solutions, &legend)
        };
        figures.push(("curves", draw(&plan, &[&panel], &setting)));
    }
    // The chart follows the solution nearest the config's first listed one, or else the most
    // attracting.
    let rank = |solution: &Solution| match (listing.hints.first(), &solution.orbit) {
        (Some(hint), _) => distance(&hint.at, &solution.point),
        (None, orbit) => orbit.as_ref().map_or(0.0, |orbit| {
            orbit.multipliers[0][0].hypot(orbit.multipliers[0][1])
        }),
    };
    // There are no steps once the time is up.
    if let Some(target) = report
        .solutions
        .iter()
        .min_by(|a, b| rank(a).total_cmp(&rank(b)))
        .filter(|_| report.boxes > 0)
        && let steps = searcher.descent(&Intervals::around(&target.point, 0.0))
        && !steps.is_empty()
    {
        let (panel, x) = diameters(
            &steps,
            format!("{}: the way to {}", report.algorithm, place(&target.point)),
        );
        figures.push(single(
            "diameters",
            panel,
            &Grid {
                x,
                names: ["step".to_owned(), String::new()],
                ..grid
            },
            &[],
        ));
    }
    figures
}
