//! What a finished report says of the iterative methods.

use super::findings::{findings, trap_sentences};
use super::legend::key;
use super::runs::basin_rows;
use super::terminal::sections;
use crate::analysis::account::Account;
use crate::display::{Certificate, Listed, MapKey, PageRow, PageTable, Scale, Screen};
use crate::model::{Color, Experiment, Style};
use crate::report::{Frame, Report, RunReport};
use crate::solve::Solution;
use crate::system::Form;
use crate::text::{decimals, percent};

/// The solutions whose basins a page lists.
const MOST_BASINS: usize = 128;

pub struct Convergence;

impl Account for Convergence {
    fn title(&self) -> &'static str {
        "Basins of convergence"
    }

    fn sought(&self, experiment: &Experiment) -> String {
        match experiment.problem.form {
            Form::Zeros(_) if experiment.zoom.is_complex => "complex solutions".to_owned(),
            Form::Zeros(_) => "solutions".to_owned(),
            Form::Minima(_) => "local minimisers".to_owned(),
            Form::Map { period: 1, .. } => "fixed points".to_owned(),
            Form::Map { period, .. } => format!("points of period {period}"),
            Form::Flow { period, .. } => format!("orbits of period {period}"),
        }
    }

    fn findings(&self, report: &Report) -> Vec<String> {
        findings(report)
    }

    fn remarks(&self, report: &Report) -> Vec<String> {
        trap_sentences(report)
    }

    fn sections(&self, report: &Report, screen: Screen) -> Vec<String> {
        sections(report, screen)
    }

    fn page_table(&self, report: &Report) -> Option<PageTable> {
        // A row for each basin, so that it has room for its name.
        let by_runs = basin_rows(report, MOST_BASINS, 0.0);
        let captions = Solution::captions_in(
            &report.solutions,
            report.read_as.as_ref().is_some_and(|own| own.complex),
        );
        let column = |k: usize| by_runs.iter().map(|row| row[k].clone()).collect::<Vec<_>>();
        let row = |k: usize| {
            let mut cells = column(k);
            let label: usize = cells[0].trim_start_matches('#').parse().ok()?;
            cells[0] += &format!(" {}", captions[label]);
            Some(PageRow {
                cells,
                color: Color::parse(&report.solutions[label].color),
                ..PageRow::default()
            })
        };
        let rows = (1..by_runs.first()?.len()).filter_map(row).collect();
        let mut terms = vec![("Share", "The part of the starts that reach the solution.")];
        if report.grid.parameters.is_none() {
            terms.push(("Radius", "The distance from the solution to the nearest start that does not reach it. It is good to \
                 the grid's step. With ≥, the window's edge came first."));
        }
        Some(PageTable {
            title: "Basins",
            class: "basins",
            is_a_detail: true,
            headings: column(0),
            rows,
            terms,
            sentences: Vec::new(),
        })
    }

    fn listed(&self, report: &Report, most: usize) -> Vec<Listed> {
        let solutions = report
            .solutions
            .iter()
            .zip(Solution::captions(&report.solutions));
        let entry = |(index, (solution, caption)): (usize, (&Solution, String))| {
            let basins = report.runs.iter().flat_map(|run| &run.statistics.basins);
            Listed {
                caption,
                shares: basins
                    .filter(|basin| basin.solution == index)
                    .map(|basin| percent(basin.share))
                    .collect(),
                certificate: Certificate::of(solution),
            }
        };
        solutions.enumerate().take(most).map(entry).collect()
    }

    fn meaning_of_colors(&self, report: &Report) -> &'static str {
        if report
            .runs
            .iter()
            .any(|run| !run.statistics.critical_orbits.is_empty())
        {
            "Black is where no critical orbit converges, and the shaded colour where all do."
        } else {
            "A start has the colour of the solution that it reaches, and darker is cheaper."
        }
    }

    fn outcome(&self, run: &RunReport) -> String {
        let converged = percent(run.statistics.converged);
        let cost = decimals(run.statistics.mean_evaluations, 1);
        match run.statistics.elsewhere() {
            0.0 => format!("{converged} converge, in {cost} evaluations"),
            share => format!(
                "{converged} converge to a drawn solution, in {cost} evaluations, and {} to one that is not drawn",
                percent(share)
            ),
        }
    }

    fn key(&self, _: &Report, run: &RunReport, style: Style) -> MapKey {
        key(
            &run.label,
            &run.statistics,
            &run.traps,
            style,
            Scale::of(run),
        )
    }

    fn check_shows_solutions(&self, run: &RunReport) -> Result<(), String> {
        match run.statistics.critical_orbits[..] {
            [] => Ok(()),
            _ => Err("a plane of critical orbits shows no solutions to compare".to_owned()),
        }
    }

    fn count(&self, frame: &Frame) -> Option<(&'static str, usize)> {
        Some(("solutions", frame.tracks.len()))
    }
}
