//! Searches a box for all solutions, and reports them.

use std::path::Path;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Options;
use super::survey::seeds;
use crate::figure::{self, FigurePlan, Panel, Setting, SubdivisionPicture, Subject};
use crate::picture::{Legend, Palette};
use crate::proof::Intervals;
use crate::render::Grid;
use crate::report::{FORMAT, Folder, SearchReport, Undecided};
use crate::search::{Algorithm, Answer, Budget, Located, Observer, Searcher, zero_curves};
use crate::solution::{Catalogue, Describer, Polisher, Proof, Region, Solution, group_orbits};
use crate::{Backend, ConfigError, Error, Experiment};

const DEFAULT_BOXES: u64 = 10_000_000;
/// Past this many solutions, orbits and types would take longer than the search.
const MOST_DESCRIBED: usize = 20_000;

impl Experiment {
    /// Finds every solution in the config's search box, within its budget.
    pub fn solve(&self, options: &Options) -> Result<SearchReport, Error> {
        options.on_threads(|| Ok(self.search_report(&self.searcher()?, &mut |_, _, _| {})))
    }

    /// As [`Self::solve`], and writes the report and the pictures of the search into `folder`.
    pub fn solve_into(&self, folder: impl AsRef<Path>, options: &Options) -> Result<SearchReport, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| {
            let searcher = self.searcher()?;
            let folder = Folder::create(folder)?.stamping(self.origin().stamp());
            let mut picture = SubdivisionPicture::new(&searcher.domain);
            let report =
                self.search_report(&searcher, &mut |region, depth, rule| picture.add(region, depth, rule));
            let mut files = Vec::new();
            for (name, [svg, png]) in self.search_figures(&searcher, &report, picture) {
                files.extend([
                    folder.stage_bytes(&format!("{name}.svg"), &svg)?,
                    folder.stage_bytes(&format!("{name}.png"), &png)?,
                ]);
            }
            files.push(folder.stage_bytes("solve.json", report.to_json().as_bytes())?);
            folder.commit(files)?;
            Ok(report)
        })
    }

    fn searcher(&self) -> Result<Searcher<'_>, ConfigError> {
        Searcher::new(&self.problem, &self.search, self.polynomial.as_ref()).map_err(|needs| {
            ConfigError::new(format!("the algorithm `{}` needs {needs}", self.search.algorithm.name()))
                .help("`auto` suits every problem")
        })
    }

    fn search_report(&self, searcher: &Searcher, observe: &mut Observer) -> SearchReport {
        let deadline = Some(Instant::now() + Duration::from_secs_f64(self.search.max_seconds));
        let Answer { mut located, undecided, boxes, depth, by_rule, second_stage_boxes } =
            searcher.run(Budget { boxes: self.search.max_boxes.unwrap_or(DEFAULT_BOXES), deadline }, observe);
        let (domain, only_attracting) = (&searcher.domain, searcher.algorithm == Algorithm::FixedPoint(5));
        let region = Region {
            centre: domain.midpoints().as_slice().to_vec(),
            half_widths: domain.entries.iter().map(|side| 0.5 * side.width()).collect(),
            tolerance: self.stop.tolerance,
            max_solutions: self.max_solutions,
        };
        if !undecided.is_empty() && !only_attracting && searcher.algorithm != Algorithm::Aberth {
            located.extend(self.found_by_newton(&region, domain, &located));
        }
        // Coordinates that differ only by rounding, as those of conjugate roots do, leave the order to the next.
        located.sort_by_cached_key(|one| {
            one.point
                .iter()
                .map(|&x| (x as f32).to_bits() as i32)
                .map(|bits| bits ^ (bits >> 31) & i32::MAX)
                .collect::<Vec<_>>()
        });
        let describer = self
            .problem
            .period()
            .filter(|_| (1..=MOST_DESCRIBED).contains(&located.len()))
            .map(|_| Describer::new(&self.problem, &region));
        let colors = Palette::Default.assign(&vec![None; located.len().min(self.max_solutions)]);
        let describe = |(index, one): (usize, &Located)| Solution {
            on_edge: !searcher.is_whole_plane && !one.enclosure.is_within(domain),
            color: colors[index % colors.len()].to_string(),
            ..describe(one, describer.as_ref())
        };
        let solutions: Vec<_> = located.par_iter().enumerate().map(describe).collect();
        let undecided = undecided.into_iter().map(|(region, reason)| Undecided {
            enclosure: region
                .entries
                .iter()
                .map(|side| side.printable().map(|end| end.clamp(f64::MIN, f64::MAX)))
                .collect(),
            reason: reason.to_owned(),
        });
        SearchReport {
            format: FORMAT,
            complete: undecided.len() == 0,
            title: self.title.clone(),
            variables: self.variables.clone(),
            bounds: (!searcher.is_whole_plane).then(|| domain.ends()),
            algorithm: searcher.algorithm.name().to_owned(),
            only_attracting,
            orbits: group_orbits(&solutions),
            solutions,
            undecided: undecided.collect(),
            boxes,
            depth,
            rules: by_rule.into_iter().map(|(rule, count)| (rule.style().0.to_owned(), count)).collect(),
            second_stage_boxes,
            warnings: self
                .warnings
                .iter()
                .cloned()
                .chain(self.sweep.as_ref().map(|sweep| {
                    format!("of the series, only {} = {} is searched", sweep.name, sweep.values[0])
                }))
                .collect(),
        }
    }

    /// A search that is cut short still lists the further solutions that Newton's method finds and a proof confirms.
    fn found_by_newton(&self, region: &Region, domain: &Intervals, known: &[Located]) -> Vec<Located> {
        let grid = Grid::over(domain, &self.variables);
        let mut problem = self.problem.clone();
        problem.calibrate(&grid.resized(8, 8).starts().collect::<Vec<_>>(), Backend::Auto);
        let mut catalogue = Catalogue::new(&problem, region, Backend::Auto);
        catalogue.absorb(seeds(&Polisher::new(&problem, region.tolerance, Backend::Auto), &grid, region));
        let located = |solution: Solution| {
            let enclosure = Intervals::from_ends(&solution.enclosure?);
            let is_new = solution.proof == Proof::Unique
                && enclosure.meets(domain)
                && !known.iter().any(|one| one.enclosure.meets(&enclosure));
            is_new.then(|| Located::new(enclosure, Proof::Unique, "krawczyk"))
        };
        catalogue.solutions().into_iter().filter_map(located).collect()
    }

    /// Each figure's name with its SVG and its PNG.
    fn search_figures(
        &self,
        searcher: &Searcher,
        report: &SearchReport,
        picture: SubdivisionPicture,
    ) -> Vec<(&'static str, [Vec<u8>; 2])> {
        let (grid, legend) = (Grid::over(&searcher.domain, &self.variables), Legend::new(&[], self.style));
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
            let (panel, x) =
                figure::diameters(&steps, format!("{}: the way to {}", report.algorithm, target.caption()));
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

fn describe(one: &Located, describer: Option<&Describer>) -> Solution {
    let reason = match (one.proof, one.count, one.roots.len()) {
        (Proof::Unique, ..) => None,
        (_, Some(count), 1) => Some(format!("one root of multiplicity {count}")),
        (_, Some(count), 0) => Some(format!("a cluster of {count} roots with multiplicity")),
        (_, Some(count), _) => Some(format!("{count} roots, closer than doubles can show")),
        (_, None, _) => Some("a cluster: it may hold several, as at a multiple root".to_owned()),
    };
    let plain = Solution::new(one.point.clone(), one.proof, Some(&one.enclosure), one.alone_in.as_ref());
    Solution {
        reason,
        theorem: Some(one.theorem.to_owned()),
        count: one.count,
        roots: if one.proof == Proof::Unique { Vec::new() } else { one.roots.clone() },
        orbit: describer.and_then(|describer| {
            describer.orbit(&one.point, &one.enclosure, one.alone_in.as_ref(), one.proof)
        }),
        ..plain
    }
}
