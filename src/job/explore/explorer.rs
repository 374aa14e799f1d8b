//! An experiment that is kept ready, to draw one view after another.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::Deserialize;

use crate::analysis::Marks;
use crate::analysis::{Purpose, Study};
use crate::basin::BasinMap;
use crate::display::{Overlay, ProvedColors, Scale, key_bar};
use crate::error::{ConfigError, Error};
use crate::job::continuation::files::draw_diagram;
use crate::job::continuation::follow::follow;
use crate::job::options::Options;
use crate::job::render::boundaries::add_boundaries;
use crate::job::render::figures::{draw_figure, panel_of};
use crate::job::render::frame::FrameJob;
use crate::job::render::passes::{PassKind, Passes};
use crate::job::render::proofs::{cells_of, colors_of};
use crate::job::render::results::Results;
use crate::job::render::single_start::SingleStart;
use crate::job::render::studies::Bequests;
use crate::model::{
    Color, Document, Experiment, FINEST_PIXEL, FigurePlan, Grid, Look, Subject, Value, in_decimal,
    keys, methods_labelled,
};
use crate::output::{Drawing, Raster, ShadeBar};
use crate::proved::Cells;
use crate::report::{ContinuationReport, Report, Trace};
use crate::supervision::check_not_stopped;

/// The starts of a first coarse picture; a flow's cost far more.
const COARSE_STARTS: usize = 64 * 64;
const COARSE_FLOW_STARTS: usize = 32 * 32;
/// The longer side of a saved figure's map, of a formula and of a flow. In one column they give over 400 and 300 to an inch.
const PRINTED_SIDES: [usize; 2] = [1200, 900];
const MOST_ITERATES: usize = 2000;

/// A window and its pixels.
#[derive(Clone, Copy, Deserialize, PartialEq)]
pub struct View {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub size: [usize; 2],
}

/// A small picture of one run, with the shades that suit its view.
pub struct Sketch {
    pub picture: Raster,
    pub scale: Scale,

    /// What each colour means, with its shades.
    pub key: Vec<(Vec<Color>, String)>,
    pub bar: Option<ShadeBar>,
    /// Why it shows next to nothing, if it does.
    pub blank: Option<String>,
}

/// Some rows of one run. If it can have no proof, the picture is the plain one.
pub struct ProvedRows {
    pub picture: Raster,
    pub proved: usize,
    /// What each colour in these rows means, that of undecided pixels first. Or else why none is proved.
    pub key: Result<Vec<(Color, String)>, String>,
}

/// A view, and a fingerprint of what was known when it was drawn.
type Seen = (View, u64);

pub struct Explorer {
    /// One for each run, of the last view that was proved.
    provers: Option<(Seen, Vec<Result<Cells, String>>)>,
    job: FrameJob,
    /// A draft serves only for sketches. Anything else [finishes](Self::finish) it first.
    is_draft: bool,
}

impl Explorer {
    /// Labels keep the colours of what they have `inherited`. After such an edit it begins as a draft, since
    /// the next may follow at once.
    pub fn new(experiment: &Experiment, inherited: Option<Bequests>) -> Result<Self, Error> {
        let mut experiment = experiment.clone();
        experiment.presentation.sampling.samples = 0;
        experiment.presentation.style.shows_shares = true;
        let is_draft = inherited.is_some();
        Self::begin(&experiment, inherited, is_draft)
    }

    pub fn bequests(&self) -> Bequests {
        self.job.studies.bequests()
    }

    fn begin(
        experiment: &Experiment,
        inherited: Option<Bequests>,
        is_draft: bool,
    ) -> Result<Self, Error> {
        let purpose = if is_draft {
            Purpose::Draft
        } else {
            Purpose::View
        };
        let passes = Passes::new(&Options::default());
        let mut job =
            FrameJob::unpreviewed(experiment, passes, inherited.unwrap_or_default(), purpose)?;
        job.begin_pass();
        // A search that was cut short must not be kept.
        check_not_stopped()?;
        let is_draft = is_draft && job.studies.all().any(Study::is_draft);
        Ok(Self {
            job,
            is_draft,
            provers: None,
        })
    }

    /// Replaces a draft by the whole study, and fixes the colours that have been shown.
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.is_draft {
            let mut finished = Self::begin(self.experiment(), Some(self.bequests()), false)?;
            finished.job.appearance.scales = std::mem::take(&mut self.job.appearance.scales);
            *self = finished;
        }
        self.job.studies.keep_colors();
        Ok(())
    }

    pub fn marks(&self) -> Marks<'_> {
        self.job.studies.marks()
    }

    pub fn experiment(&self) -> &Experiment {
        &self.job.experiment
    }

    /// Then it must not be used again.
    pub fn is_spoilt(&self) -> bool {
        self.job.is_spoilt
    }

    pub fn grid(&self, view: View) -> Grid {
        Grid {
            x: view.x,
            y: view.y,
            ..self.experiment().grid.resized(view.size[0], view.size[1])
        }
    }

    /// It fails beyond the reach of double-doubles. The page itself stops before that of doubles.
    fn check_resolved(&self, view: View) -> Result<(), ConfigError> {
        let grid = self.grid(view);
        if grid.is_deep()
            && grid
                .origin
                .iter()
                .any(|centre| grid.step() < FINEST_PIXEL * centre.abs())
        {
            return Err(
                ConfigError::new("double-doubles cannot tell these pixels apart").help("zoom out"),
            );
        }
        Ok(())
    }

    /// The experiment with another grid, for what measures and draws a map of it.
    fn over(&self, grid: Grid) -> Experiment {
        Experiment {
            grid,
            ..self.experiment().clone()
        }
    }

    fn results<'a>(&'a self, experiment: &'a Experiment) -> Results<'a> {
        Results {
            experiment,
            ..self.job.results()
        }
    }

    /// A page that knows only of shades gets the colour bars of the last sketches.
    pub fn completed(&self, mut scales: Vec<Scale>) -> Vec<Scale> {
        for (scale, last) in scales.iter_mut().zip(&self.job.appearance.scales) {
            scale.values = scale.values.or(last.values);
        }
        scales
    }

    /// One for each run, of about so many starts.
    pub fn sketches(&mut self, view: View, starts: Option<usize>) -> Result<Vec<Sketch>, Error> {
        self.check_resolved(view)?;
        self.job.studies.keep_colors();
        let least = if self.experiment().problem.is_flow() {
            COARSE_FLOW_STARTS
        } else {
            COARSE_STARTS
        };
        let experiment = self.over(self.grid(view).coarsened(least.max(starts.unwrap_or(0))));
        let maps = self.job.preview(&experiment.grid)?;
        let (results, appearance) = (self.results(&experiment), &self.job.appearance);
        let sketch = |(run, map): (usize, &BasinMap)| {
            let (scale, statistics) = (appearance.scales[run], results.statistics(run, map));
            let (picture, key) = (
                appearance.paint(run, map, scale),
                results.key(run, &statistics),
            );
            let (style, is_flat) = (
                experiment.presentation.style,
                picture
                    .pixels
                    .iter()
                    .all(|&pixel| pixel == picture.pixels[0]),
            );
            let bar = key_bar(&key.shades, style).filter(|_| statistics.converged > 0.0);
            Sketch {
                key: key.all_entries(self.marks().solutions, &statistics, style),
                bar: bar.map(ShadeBar::from),
                blank: results
                    .studies
                    .of(run)
                    .0
                    .why_blank(&experiment, &statistics, is_flat),
                picture,
                scale,
            }
        };
        Ok(maps.iter().enumerate().map(sketch).collect())
    }

    /// What `render` would report of this view, with about so many starts at most.
    pub fn report(&mut self, view: View, starts: usize) -> Result<Report, Error> {
        let mut grid = self.grid(view);
        let shrink = (starts as f64 / grid.pixels() as f64).sqrt().min(1.0);
        [grid.width, grid.height] = view
            .size
            .map(|side| ((side as f64 * shrink) as usize).max(1));
        // The rows of a strip are all alike.
        if grid.is_strip() {
            [grid.width, grid.height] = [view.size[0], 1];
        }
        let experiment = self.over(grid);
        self.finish()?;
        let maps = self.job.preview(&experiment.grid)?;
        let results = self.results(&experiment);
        let statistics = maps
            .iter()
            .enumerate()
            .map(|(run, map)| results.statistics(run, map));
        let report = results.report(statistics.collect());
        check_not_stopped()?;
        Ok(report)
    }

    /// The report of a coarse picture of this view, with what its boundaries are made of.
    pub fn boundaries(&mut self, view: View) -> Result<Report, Error> {
        let mut report = self.report(view, COARSE_FLOW_STARTS)?;
        add_boundaries(self.results(&self.over(self.grid(view))), &mut report);
        check_not_stopped().map(|()| report)
    }

    /// Its continuation along these parameters.
    pub fn diagram(
        &self,
        parameters: &[String],
        ranges: &[[f64; 2]],
    ) -> Result<(ContinuationReport, Drawing), Error> {
        let builder = self.experiment().to_builder().set(
            "continuation.parameter",
            parameters.iter().collect::<Value>(),
        );
        let experiment = builder.set("continuation.range", ranges.to_vec()).build()?;
        let options = &self.job.passes.options;
        let mut report = follow(&experiment, options)?;
        let drawing = draw_diagram(&experiment, &mut report, options)?;
        Ok((report, drawing))
    }

    /// A figure fit to print, as SVG, with a panel for each run.
    pub fn figure(&mut self, view: View, scales: &[Scale]) -> Result<Vec<u8>, Error> {
        let side = PRINTED_SIDES[usize::from(self.experiment().problem.is_flow())];
        let size = view
            .size
            .map(|own| (own * side).div_ceil(view.size[0].max(view.size[1])));
        let experiment = self.over(self.grid(View { size, ..view }));
        self.finish()?;
        let maps = self.job.preview(&experiment.grid)?;
        self.job.appearance.scales = scales.to_vec();
        let results = self.results(&experiment);
        let (mut panels, mut shown) = (Vec::new(), Vec::new());
        for (run, map) in maps.iter().enumerate() {
            shown.push(results.statistics(run, map));
            let overlay = Overlay::new(&results.drawn_sets(run), &experiment.grid, 1);
            let picture = results
                .appearance
                .paint_under(overlay, run, map, scales[run]);
            panels.push(panel_of(results, run, &shown[run], picture));
        }
        let formulas = experiment.formulation.in_plain_text().join(", ");
        let title = experiment
            .presentation
            .title
            .as_ref()
            .map_or(formulas.clone(), |title| format!("{title}: {formulas}"));
        let plan = FigurePlan {
            look: Look {
                is_for_a_journal: true,
                ..Look::default()
            },
            ..FigurePlan::single(
                "view",
                Some(title),
                Subject::Run(results.plan(0).name.clone()),
            )
        };
        Ok(draw_figure(
            results,
            &plan,
            &Vec::from_iter(&panels),
            &Vec::from_iter(&shown),
        ))
    }

    /// These rows of each run, as `render` draws them.
    pub fn rows(
        &mut self,
        view: View,
        rows: Range<usize>,
        scales: &[Scale],
    ) -> Result<Vec<Raster>, Error> {
        self.finish()?;
        let grid = self.grid(view);
        let tiles = grid.resized(grid.width, rows.len()).tiles(None);
        let tiles: Vec<_> = tiles
            .iter()
            .map(|tile| rows.start + tile.start..rows.start + tile.end)
            .collect();
        let in_memory = |_| Ok(BasinMap::default());
        let maps = self
            .job
            .settled(|job| job.pass(&grid, &tiles, &in_memory, PassKind::Preview))?;
        Ok(maps
            .iter()
            .zip(scales)
            .enumerate()
            .map(|(run, (map, &scale))| self.job.appearance.paint(run, map, scale))
            .collect())
    }

    /// These rows of each run, as `render` draws its proved pixels.
    pub fn proved_rows(
        &mut self,
        view: View,
        rows: Range<usize>,
        scales: &[Scale],
    ) -> Result<Vec<ProvedRows>, Error> {
        let plain = self.rows(view, rows.clone(), scales)?;
        let experiment = self.over(self.grid(view));
        let key = (view, self.job.studies.fingerprint(&experiment, 0));
        if self.provers.as_ref().is_none_or(|(own, _)| *own != key) {
            let provers = (0..plain.len())
                .map(|run| cells_of(self.results(&experiment), run))
                .collect();
            // A proof that was cut short must not be kept.
            check_not_stopped()?;
            self.provers = Some((key, provers));
        }
        let provers = self.provers.iter().flat_map(|(_, provers)| provers);
        let prove = |(run, (cells, picture)): (usize, (&Result<Cells, String>, Raster))| match cells
        {
            Ok(cells) => {
                let (colors, labels) = (
                    colors_of(self.results(&experiment), run, cells),
                    cells.rows(rows.clone(), "proving"),
                );
                let keys = self.job.studies.of(run).0.label_keys();
                let shown: BTreeSet<_> = labels
                    .iter()
                    .filter_map(|&label| usize::try_from(label).ok())
                    .collect();
                let color = |&label: &i32| colors.palette[ProvedColors::index(label) as usize];
                ProvedRows {
                    picture: Raster {
                        pixels: labels.iter().map(color).collect(),
                        ..picture
                    },
                    proved: labels.iter().filter(|&&label| label >= 0).count(),
                    key: Ok([(colors.undecided(), "undecided".to_owned())]
                        .into_iter()
                        .chain(shown.into_iter().map(|label| keys[label].clone()))
                        .collect()),
                }
            }
            Err(reason) => ProvedRows {
                picture,
                proved: 0,
                key: Err(reason.clone()),
            },
        };
        let proved = provers.zip(plain).enumerate().map(prove).collect();
        check_not_stopped().map(|()| proved)
    }

    /// Each run from one pixel.
    pub fn traces(&mut self, view: View, [column, row]: [usize; 2]) -> Result<Vec<Trace>, Error> {
        self.finish()?;
        let grid = self.grid(view);
        let start = SingleStart::new(&grid, grid.starts_in_row(row, column..column + 1));
        let ends = self.job.settled(|job| start.run(job.results()))?;
        Ok(start.traces(self.job.results(), &ends, MOST_ITERATES))
    }

    /// A config that renders this view with these colours and shades. `root` is the experiment's
    /// config as it was typed.
    pub fn config(&self, mut root: Value, view: View, scales: &[Scale]) -> String {
        use keys::root::{FIGURES, GRID, METHODS, NOISE, PICTURE};
        let runs = self.experiment().runs();
        for ((key, ends), side) in [(keys::grid::X, view.x), (keys::grid::Y, view.y)]
            .into_iter()
            .zip(&self.experiment().zoom.sides)
        {
            if self.experiment().grid.is_deep() {
                root.set(
                    &[GRID, key],
                    ends.map(|offset| format!("{} + {offset:e}", in_decimal(side.centre))),
                );
            } else {
                root.set(&[GRID, key], ends);
            }
        }
        root.set(&[GRID, keys::grid::SIZE], view.size);
        let whole = self.experiment().fitted_grid();
        if !whole.is_deep() {
            use keys::{grid::VIEW_OF, view_of};
            root.set(&[GRID, VIEW_OF, view_of::X], whole.x);
            root.set(&[GRID, VIEW_OF, view_of::Y], whole.y);
            root.set(&[GRID, VIEW_OF, view_of::SIZE], [whole.width, whole.height]);
        }
        let mut labels: Vec<_> = self.experiment().labels().collect();
        labels.dedup();
        root.set(&[METHODS], methods_labelled(&root, labels.into_iter()));
        match runs[0].noise {
            Some(noise) => root.set(&[NOISE, keys::noise::SIGMA], noise.sigma),
            None => root.remove(&[NOISE]),
        }
        self.job
            .studies
            .all()
            .for_each(|study| study.restate(self.experiment(), &mut root));
        root.remove(&[FIGURES]);
        root.remove(&[PICTURE, keys::picture::SUPERSAMPLE]);
        for (run, scale) in runs.iter().zip(scales) {
            root.set(
                &[PICTURE.name, keys::picture::SHADE_LIMITS.name, &run.name],
                scale.costs,
            );
            if let Some(range) = scale.values {
                root.set(
                    &[PICTURE.name, keys::picture::VALUE_RANGE.name, &run.name],
                    range,
                );
            }
        }
        Document::written("config", root).source.text
    }
}
