//! Searches a box for all solutions, and reports them.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::figures::search_figures;
use crate::disk::Folder;
use crate::error::{ConfigError, Error};
use crate::interval::Interval;
use crate::job::options::{Options, Progress};
use crate::job::render::figures::stage_drawing;
use crate::job::second_opinion::{WITHDRAWN, second_opinion};
use crate::model::{Experiment, Grid, Palette, SearchAlgorithm};
use crate::output::{Stamp, SubdivisionPicture};
use crate::proof::Intervals;
use crate::report::{FORMAT, Reading, SearchReport, Undecided};
use crate::solve::{
    Answer, BatchNewton, BoxListener, Observer, ProgressListener, Proof, Region, SearchSupplement,
    Searcher, Solution, group_orbits,
};
use crate::supervision::{Supervisor, announce, check_not_stopped};
use crate::system::Problem;

const REPORT_FILE: &str = "solve.json";
const DEFAULT_BOXES: u64 = 10_000_000;
/// Past this many solutions, orbits and types would take longer than the search.
const MOST_DESCRIBED: usize = 20_000;
/// Once a search's time is up, describing what it found may take this share more, or at least this
/// long.
const GRACE: f64 = 0.05;
const LEAST_GRACE: Duration = Duration::from_millis(200);
/// Newton's method looks for further solutions between these shares of the time, which leaves the
/// rest for proving them.
const NEWTON_BEGINS: f64 = 0.5;
const NEWTON_ENDS: f64 = 0.75;
/// The starts along each of two axes on which a flow's integrator is tried.
const CALIBRATION_SIDE: usize = 8;

pub fn solve(experiment: &Experiment, options: &Options) -> Result<SearchReport, Error> {
    SearchJob::new(experiment, options)?.run(None)
}

pub fn solve_into(
    experiment: &Experiment,
    folder: &Path,
    options: &Options,
) -> Result<SearchReport, Error> {
    let job = SearchJob::new(experiment, options)?;
    let folder = Folder::create(folder)?.stamping(Stamp::of(experiment.origin()));
    let mut picture = SubdivisionPicture::new(&job.searcher.domain);
    let mut report = job.run(Some(&mut |region, depth, rule| {
        picture.add(region, depth, rule)
    }))?;
    if options.is_wound_up() && !report.complete && folder.path.join(REPORT_FILE).exists() {
        report.warnings.push(format!(
            "the search was interrupted, so the earlier one in {} is kept",
            folder.path.display()
        ));
        return Ok(report);
    }
    let mut files = Vec::new();
    announce("drawing the search");
    let figures =
        job.in_the_last_moments(|| search_figures(experiment, &job.searcher, &report, picture))?;
    for (name, drawing) in figures {
        files.extend(stage_drawing(&folder, name, drawing)?);
    }
    files.push(folder.stage_bytes(REPORT_FILE, report.to_json().as_bytes())?);
    folder.commit(files)?;
    Ok(report)
}

/// A search with all that its report needs.
struct SearchJob<'a> {
    experiment: &'a Experiment,
    options: &'a Options,
    searcher: Searcher,
    /// That of the search itself, which ends it when its time is up.
    supervisor: Supervisor,
    began: Instant,
    allowed: Duration,
}

impl<'a> SearchJob<'a> {
    fn new(experiment: &'a Experiment, options: &'a Options) -> Result<Self, Error> {
        let Experiment {
            problem, search, ..
        } = experiment;
        if problem.lacks_a_section() {
            let help = "add a `section` for its periodic orbits, or write `kind: system` for its \
                 equilibria";
            return Err(ConfigError::new("a search needs a `section` of the flow")
                .help(help)
                .into());
        }
        let (began, allowed) = (Instant::now(), Duration::from_secs_f64(search.max_seconds));
        let supervisor = Supervisor::current().until(began + allowed);
        let supervisor = options
            .wound_up
            .iter()
            .fold(supervisor, Supervisor::or_when);
        announce("preparing the search");
        let searcher = supervisor
            .run(|| Searcher::new(problem, search, options.backend))?
            .map_err(|needs| {
                ConfigError::new(format!(
                    "the algorithm `{}` needs {needs}",
                    search.algorithm.name()
                ))
                .help("`auto` suits every problem")
            })?;
        Ok(Self {
            experiment,
            options,
            searcher,
            supervisor,
            began,
            allowed,
        })
    }

    fn run(&self, on_box: Option<&mut BoxListener>) -> Result<SearchReport, Error> {
        let progress = |fraction, boxes| {
            let run = self.searcher.algorithm.name();
            self.options.listener.iter().for_each(|listener| {
                listener(Progress {
                    run,
                    fraction,
                    boxes,
                })
            });
        };
        let on_progress = self
            .options
            .listener
            .is_some()
            .then_some(&progress as &ProgressListener);
        let answer = self.answer(Observer {
            on_box: on_box.map(|on_box| on_box as &mut BoxListener),
            on_progress,
        })?;
        check_not_stopped()?;
        if answer.undecided.is_empty() {
            progress(1.0, answer.boxes);
        }
        let undefined_at = answer.undefined_at.clone();
        let mut report = self.in_the_last_moments(|| self.report(answer))?;
        let solutions = report.solutions.iter().map(|solution| &solution.point);
        let places: Vec<_> = undefined_at
            .iter()
            .chain(solutions)
            .map(Vec::as_slice)
            .collect();
        // A search uses doubles only to guess.
        let doubt = second_opinion(self.experiment, &places, self.options);
        if let Some(doubt) = doubt.filter(|doubt| doubt.voids_proofs) {
            report.withdraw_proofs(WITHDRAWN);
            report.warnings.push(doubt.warning);
        }
        check_not_stopped()?;
        Ok(report)
    }

    /// Work on what the search has found, which may go on a little beyond its time.
    fn in_the_last_moments<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let end = self.last_moment().max(Instant::now() + LEAST_GRACE);
        Supervisor::current().until(end).run(work)
    }

    fn last_moment(&self) -> Instant {
        if self.options.is_wound_up() {
            return Instant::now() + LEAST_GRACE;
        }
        self.began + self.allowed + self.allowed.mul_f64(GRACE).max(LEAST_GRACE)
    }

    fn region(&self) -> Region {
        let (
            domain,
            Experiment {
                problem,
                stop,
                listing,
                ..
            },
        ) = (&self.searcher.domain, self.experiment);
        let half_widths = domain
            .entries
            .iter()
            .map(|side| 0.5 * side.width())
            .collect();
        Region::new(
            problem,
            domain.midpoints().as_slice().to_vec(),
            half_widths,
            stop.length(),
            listing.max_solutions,
        )
    }

    fn grid(&self) -> Grid {
        Grid::over(
            &self.searcher.domain,
            &self.experiment.variables,
            &self.experiment.problem.angles,
        )
    }

    /// The problem in the region's units, ready to be evaluated.
    fn scaled(&self, region: &Region) -> Problem {
        let mut scaled = self.experiment.problem.rescaled(&region.units);
        let grid = self.grid().resized(CALIBRATION_SIDE, CALIBRATION_SIDE);
        let samples: Vec<_> = grid
            .starts()
            .map(|start| region.units.scale_point(&start))
            .collect();
        scaled.calibrate(&samples, region.resolution(), self.options.backend);
        scaled
    }

    fn only_attracting(&self) -> bool {
        self.searcher.algorithm == SearchAlgorithm::FixedPoint(5)
    }

    /// The search's answer. If that is not complete, it also has the further solutions that
    /// Newton's method finds and a proof confirms. The two run side by side, so that both end
    /// within the budget.
    fn answer(&self, observer: Observer) -> Result<Answer, Error> {
        let max_boxes = self.experiment.search.max_boxes.unwrap_or(DEFAULT_BOXES);
        let search = || {
            self.supervisor
                .run(|| self.searcher.run(max_boxes, observer))
        };
        if self.only_attracting() || self.searcher.algorithm == SearchAlgorithm::Aberth {
            return search();
        }
        let ((ended, end), is_needless) = (mpsc::channel::<()>(), Arc::default());
        let beside = Supervisor::current().or_when(&is_needless);
        let beside = self
            .options
            .wound_up
            .iter()
            .fold(beside, Supervisor::or_when);
        let (answer, further) = std::thread::scope(|scope| {
            let newton = scope.spawn(move || {
                _ = end.recv_timeout(
                    self.allowed
                        .mul_f64(NEWTON_BEGINS)
                        .saturating_sub(self.began.elapsed()),
                );
                if beside.says_stop() {
                    return Ok(Vec::new());
                }
                beside.run(|| self.in_the_last_moments(|| self.found_by_newton()))??
            });
            let answer = search();
            let is_complete = answer
                .as_ref()
                .is_ok_and(|answer| answer.undecided.is_empty());
            is_needless.store(is_complete, Ordering::Relaxed);
            drop(ended);
            (
                answer,
                newton
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            )
        });
        let (mut answer, further) = (answer?, further?);
        let torus = self.experiment.problem.angles.torus();
        for enclosure in further.into_iter().filter(|_| !answer.undecided.is_empty()) {
            let solution = Solution::enclosed(&enclosure, Proof::Unique, "krawczyk");
            let is_known = answer
                .solutions
                .iter()
                .any(|known| known.may_meet(&solution, &torus));
            if !is_known && torus.may_meet(&enclosure, &self.searcher.domain) {
                answer.solutions.push(solution);
            }
        }
        Ok(answer)
    }

    fn found_by_newton(&self) -> Result<Vec<Intervals>, Error> {
        let (region, backend) = (self.region(), self.options.backend);
        let scaled = self.scaled(&region);
        let end =
            (self.began + self.allowed.mul_f64(NEWTON_ENDS)).max(Instant::now() + LEAST_GRACE);
        let seeds = Supervisor::current()
            .until(end)
            .run(|| BatchNewton::new(&scaled, &region, backend).seeds(&self.grid(), &region))?;
        let hints = self
            .experiment
            .listing
            .hints
            .iter()
            .map(|hint| hint.at.clone());
        Ok(SearchSupplement::new(&scaled, &region, backend)
            .unique_solutions(hints.chain(seeds.into_points())))
    }

    fn report(&self, answer: Answer) -> SearchReport {
        let (experiment, searcher) = (self.experiment, &self.searcher);
        let (plan, angles) = (&experiment.search, &experiment.problem.angles);
        let Answer {
            mut solutions,
            undecided,
            undefined_at,
            boxes,
            depth,
            by_rule,
            second_stage_boxes,
            beyond_doubles,
        } = answer;
        solutions.sort_by(|a, b| {
            a.point
                .partial_cmp(&b.point)
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        // Coordinates that differ only by rounding, as those of conjugate roots do, leave the order
        // to the next.
        solutions.sort_by_cached_key(|one| {
            one.point
                .iter()
                .map(|&x| leading_bits(x))
                .collect::<Vec<_>>()
        });
        let has_orbits = experiment.problem.period().is_some()
            && (1..=MOST_DESCRIBED).contains(&solutions.len());
        let region = has_orbits.then(|| self.region());
        let supplement = region.as_ref().map(|region| {
            SearchSupplement::new(&self.scaled(region), region, self.options.backend)
        });
        let colors =
            Palette::Default.assign(&vec![
                None;
                solutions.len().min(experiment.listing.max_solutions)
            ]);
        solutions
            .par_iter_mut()
            .enumerate()
            .for_each(|(index, solution)| {
                solution.on_edge =
                    !searcher.is_whole_plane && !plan.holds(&solution.bounds(), angles);
                solution.color = colors[index % colors.len()].to_string();
                solution.orbit = supplement
                    .as_ref()
                    .and_then(|supplement| supplement.orbit(solution));
                solution.reason = why_not_unique(solution);
                if solution.proof == Proof::Unique {
                    solution.roots.clear();
                }
            });
        let printable = |side: &Interval| side.printable().map(|end| end.clamp(f64::MIN, f64::MAX));
        let undecided = undecided.into_iter().map(|(region, reason)| Undecided {
            enclosure: region.entries.iter().map(printable).collect(),
            reason: reason.to_owned(),
        });
        let only_first_frame = experiment.sweep.as_ref().map(|sweep| {
            format!(
                "of the series, only {} = {} is searched",
                sweep.name, sweep.values[0]
            )
        });
        SearchReport {
            format: FORMAT,
            complete: undecided.len() == 0,
            title: experiment.presentation.title.clone(),
            read_as: Some(Reading::of(experiment)),
            formulas: experiment.formulation.in_plain_text(),
            variables: experiment.variables.clone(),
            bounds: (!searcher.is_whole_plane).then(|| plan.bounds.ends()),
            whole_turns: plan
                .whole_turns(angles)
                .into_iter()
                .map(|k| experiment.variables[k].clone())
                .collect(),
            partly_undefined: undefined_at.is_some(),
            algorithm: searcher.algorithm.name().to_owned(),
            only_attracting: self.only_attracting(),
            orbits: region.map_or(Vec::new(), |region| group_orbits(&solutions, &region)),
            solutions,
            beyond_doubles,
            undecided: undecided.collect(),
            boxes,
            depth,
            rules: by_rule
                .into_iter()
                .map(|(rule, count)| (rule.style().0.to_owned(), count))
                .collect(),
            second_stage_boxes,
            warnings: experiment
                .warnings
                .iter()
                .cloned()
                .chain(only_first_frame)
                .collect(),
        }
    }
}

/// The first 24 bits of a number, rounded, as an integer that rises with it.
fn leading_bits(x: f64) -> i64 {
    let size = ((x.abs().to_bits() + (1 << 28)) >> 29) as i64;
    if x < 0.0 { -size } else { size }
}

fn why_not_unique(solution: &Solution) -> Option<String> {
    Some(
        match (solution.proof, solution.count, solution.roots.len()) {
            (Proof::Unique, ..) => return None,
            (_, Some(count), 1) => format!("one root of multiplicity {count}"),
            (_, Some(count), 0) => format!("a cluster of {count} roots with multiplicity"),
            (_, Some(count), _) => format!("{count} roots, closer than doubles can show"),
            (_, None, _) => "a cluster: it may hold several, as at a multiple root".to_owned(),
        },
    )
}
