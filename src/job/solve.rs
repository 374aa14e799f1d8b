//! Searches a box for all solutions, and reports them.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Options;
use super::survey::seeds;
use crate::figure::SubdivisionPicture;
use crate::picture::Palette;
use crate::problem::Problem;
use crate::proof::{Interval, Intervals};
use crate::render::Grid;
use crate::report::{FORMAT, Folder, SearchReport, Undecided};
use crate::search::{Algorithm, Answer, Located, Observer, Searcher};
use crate::solution::{Describer, Polisher, Proof, Region, Solution, group_orbits};
use crate::{Backend, ConfigError, Error, Experiment};

const DEFAULT_BOXES: u64 = 10_000_000;
/// Past this many solutions, orbits and types would take longer than the search.
const MOST_DESCRIBED: usize = 20_000;
/// Once a search's time is up, describing what it found may take this share more, or at least this long.
const GRACE: f64 = 0.05;
const LEAST_GRACE: Duration = Duration::from_millis(200);

/// A search with all that its report needs.
struct Job<'a> {
    experiment: &'a Experiment,
    searcher: Searcher,
    began: Instant,
    allowed: Duration,
    backend: Backend,
}

impl Experiment {
    /// Finds every solution in the config's search box, within its budget.
    pub fn solve(&self, options: &Options) -> Result<SearchReport, Error> {
        options.on_threads(|| Ok(Job::new(self, options)?.report(&mut |_, _, _| {})))
    }

    /// As [`Self::solve`], and writes the report and the pictures of the search into `folder`.
    pub fn solve_into(&self, folder: impl AsRef<Path>, options: &Options) -> Result<SearchReport, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| {
            let job = Job::new(self, options)?;
            let folder = Folder::create(folder)?.stamping(self.origin().stamp());
            let mut picture = SubdivisionPicture::new(&job.searcher.domain);
            let report = job.report(&mut |region, depth, rule| picture.add(region, depth, rule));
            let mut files = Vec::new();
            for (name, [svg, png]) in self.search_figures(&job.searcher, &report, picture) {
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
}

impl<'a> Job<'a> {
    fn new(experiment: &'a Experiment, options: &Options) -> Result<Self, ConfigError> {
        let Experiment { problem, search, polynomial, .. } = experiment;
        let (began, allowed) = (Instant::now(), Duration::from_secs_f64(search.max_seconds));
        let searcher =
            Searcher::new(problem, search, polynomial.as_ref(), options.backend).map_err(|needs| {
                ConfigError::new(format!("the algorithm `{}` needs {needs}", search.algorithm.name()))
                    .help("`auto` suits every problem")
            })?;
        Ok(Self {
            experiment,
            searcher: searcher.stopping_at(began + allowed),
            began,
            allowed,
            backend: options.backend,
        })
    }

    fn region(&self) -> Region {
        let (domain, Experiment { problem, stop, max_solutions, .. }) =
            (&self.searcher.domain, self.experiment);
        let half_widths = domain.entries.iter().map(|side| 0.5 * side.width()).collect();
        Region::new(
            problem,
            domain.midpoints().as_slice().to_vec(),
            half_widths,
            stop.tolerance,
            *max_solutions,
        )
    }

    fn only_attracting(&self) -> bool {
        self.searcher.algorithm == Algorithm::FixedPoint(5)
    }

    /// The search's answer. If that is not complete, it also has the further solutions that Newton's method
    /// finds and a proof confirms. Newton's method begins at half time, so that both end within the budget.
    fn answer(&self, observe: &mut Observer) -> Answer {
        let max_boxes = self.experiment.search.max_boxes.unwrap_or(DEFAULT_BOXES);
        if self.only_attracting() || self.searcher.algorithm == Algorithm::Aberth {
            return self.searcher.run(max_boxes, observe);
        }
        let ((ended, end), is_wanted) = (mpsc::channel::<()>(), &AtomicBool::new(true));
        let (mut answer, further) = std::thread::scope(|scope| {
            let newton = scope.spawn(move || {
                _ = end.recv_timeout((self.allowed / 2).saturating_sub(self.began.elapsed()));
                let is_wanted = || is_wanted.load(Ordering::Relaxed);
                if is_wanted() { self.found_by_newton(is_wanted) } else { Vec::new() }
            });
            let answer = self.searcher.run(max_boxes, observe);
            is_wanted.store(!answer.undecided.is_empty(), Ordering::Relaxed);
            drop(ended);
            (answer, newton.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let torus = self.experiment.problem.angles.torus();
        for enclosure in further.into_iter().filter(|_| !answer.undecided.is_empty()) {
            let is_known = answer.located.iter().any(|one| torus.may_meet(&one.enclosure, &enclosure));
            if !is_known && torus.may_meet(&enclosure, &self.searcher.domain) {
                answer.located.push(Located::new(enclosure, Proof::Unique, "krawczyk"));
            }
        }
        answer
    }

    fn found_by_newton(&self, is_wanted: impl Fn() -> bool) -> Vec<Intervals> {
        let region = self.region();
        let (scaled, grid) = (self.scaled(&region), self.grid());
        let leads = seeds(
            &Polisher::new(&scaled, &region, self.backend),
            &grid,
            &region,
            Some(self.began + self.allowed.mul_f64(0.75)).max(Some(Instant::now() + LEAST_GRACE)),
        );
        Describer::new(&scaled, &region, self.last_moment(), self.backend).unique_solutions(leads, is_wanted)
    }

    fn grid(&self) -> Grid {
        Grid::over(&self.searcher.domain, &self.experiment.variables, &self.experiment.problem.angles)
    }

    /// The problem in the region's units, ready to be evaluated.
    fn scaled(&self, region: &Region) -> Problem {
        let mut scaled = self.experiment.problem.rescaled(&region.units);
        let samples: Vec<_> =
            self.grid().resized(8, 8).starts().map(|start| region.units.scale_point(&start)).collect();
        scaled.calibrate(&samples, region.resolution(), self.backend);
        scaled
    }

    fn last_moment(&self) -> Instant {
        self.began + self.allowed + self.allowed.mul_f64(GRACE).max(LEAST_GRACE)
    }

    fn report(&self, observe: &mut Observer) -> SearchReport {
        let (experiment, searcher) = (self.experiment, &self.searcher);
        let Answer { mut located, undecided, is_partly_undefined, boxes, depth, by_rule, second_stage_boxes } =
            self.answer(observe);
        located.sort_by(|a, b| a.point.partial_cmp(&b.point).unwrap_or(std::cmp::Ordering::Equal));
        // Coordinates that differ only by rounding, as those of conjugate roots do, leave the order to the next.
        located.sort_by_cached_key(|one| one.point.iter().map(|&x| leading_bits(x)).collect::<Vec<_>>());

        let region = (experiment.problem.period().is_some() && (1..=MOST_DESCRIBED).contains(&located.len()))
            .then(|| self.region());
        let describer = region.as_ref().map(|region| {
            let last_moment = self.last_moment().max(Instant::now() + LEAST_GRACE);
            Describer::new(&self.scaled(region), region, last_moment, self.backend)
        });
        let colors = Palette::Default.assign(&vec![None; located.len().min(experiment.max_solutions)]);
        let describe = |(index, one): (usize, &Located)| Solution {
            on_edge: !searcher.is_whole_plane && !experiment.is_inside_search_box(&one.enclosure),
            color: colors[index % colors.len()].to_string(),
            ..describe(one, describer.as_ref())
        };
        let solutions: Vec<_> = located.par_iter().enumerate().map(describe).collect();

        let printable = |side: &Interval| side.printable().map(|end| end.clamp(f64::MIN, f64::MAX));
        let undecided = undecided.into_iter().map(|(region, reason)| Undecided {
            enclosure: region.entries.iter().map(printable).collect(),
            reason: reason.to_owned(),
        });
        let only_first_frame = experiment
            .sweep
            .as_ref()
            .map(|sweep| format!("of the series, only {} = {} is searched", sweep.name, sweep.values[0]));
        SearchReport {
            format: FORMAT,
            complete: undecided.len() == 0,
            title: experiment.title.clone(),
            variables: experiment.variables.clone(),
            bounds: (!searcher.is_whole_plane).then(|| experiment.search.bounds.ends()),
            whole_turns: experiment.whole_turns().map(|k| experiment.variables[k].clone()).collect(),
            partly_undefined: is_partly_undefined,
            algorithm: searcher.algorithm.name().to_owned(),
            only_attracting: self.only_attracting(),
            orbits: region.map_or(Vec::new(), |region| group_orbits(&solutions, &region)),
            solutions,
            undecided: undecided.collect(),
            boxes,
            depth,
            rules: by_rule.into_iter().map(|(rule, count)| (rule.style().0.to_owned(), count)).collect(),
            second_stage_boxes,
            warnings: experiment.warnings.iter().cloned().chain(only_first_frame).collect(),
        }
    }
}

impl Experiment {
    /// The angles whose whole circle a search covers.
    fn whole_turns(&self) -> impl Iterator<Item = usize> {
        let domain = self.search.domain();
        self.problem
            .angles
            .iter()
            .filter(move |(k, angle)| angle.is_covered_by(domain.entries[*k]))
            .map(|(k, _)| k)
    }

    /// Whether all of an enclosure lies in the search box, both as that was typed and as it is printed.
    pub(super) fn is_inside_search_box(&self, enclosure: &Intervals) -> bool {
        let bounds = &self.search.bounds;
        let copy = self.problem.angles.torus().nearest_copy(enclosure, bounds);
        let whole_turns: Vec<_> = self.whole_turns().collect();
        (0..copy.rows())
            .all(|k| whole_turns.contains(&k) || copy.entries[k].is_strictly_inside(bounds.entries[k]))
    }
}

/// The first 24 bits of a number, rounded, as an integer that rises with it.
fn leading_bits(x: f64) -> i64 {
    let size = ((x.abs().to_bits() + (1 << 28)) >> 29) as i64;
    if x < 0.0 { -size } else { size }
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
