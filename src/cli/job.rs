//! What `render` and `merge` share: their flags, the progress bar, Ctrl-C and the summary.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::console::{available, note, point_to_page, print, screen, warn};
use super::interrupt::{GRACE, interrupt};
use super::progress::ProgressLine;
use crate::error::Error;
use crate::eval::Backend;
use crate::job::Options;
use crate::output::summary;
use crate::report::Report;

#[derive(clap::Args)]
pub(super) struct Job {
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Also write each run's labels and costs as RUN.npz
    #[arg(long)]
    data: bool,
    /// Also draw each run, the contours and the portrait as figures with axes and legends
    #[arg(long)]
    figures: bool,
    /// Prove a radius of convergence for each basin of newton, cauchy, picard and formulas without
    /// memory
    #[arg(long)]
    prove_radius: bool,
    /// Prove the fate of each pixel's whole cell, and bounds on the basins' shares; it implies --data
    #[arg(long)]
    prove_basins: bool,
    /// Also find the edge states and the minimal shocks, and draw the saddles' manifolds over the basins
    #[arg(long)]
    boundaries: bool,
    /// Also cut each map into tiles that the page zooms into [default: above 16384 pixels a side]
    #[arg(long)]
    pyramid: bool,
    /// Also time each run alone, and write timing.csv; it takes a second pass
    #[arg(long)]
    time: bool,
    /// Keep no tiles to resume from, and take up none
    #[arg(long)]
    no_resume: bool,
    /// Print no tables and no progress
    #[arg(long, short)]
    quiet: bool,
    /// Print results.json in place of the tables
    #[arg(long)]
    json: bool,
    /// How formulas are run; the results are the same
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
}

impl Job {
    /// Runs `work` under a progress bar.
    pub(super) fn watch<T>(
        &self,
        work: impl FnOnce(&Options) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let options = Options::default()
            .threads(self.threads.map_or(0, usize::from))
            .data(self.data)
            .prove_radius(self.prove_radius)
            .prove_basins(self.prove_basins)
            .boundaries(self.boundaries)
            .figures(self.figures)
            .pyramid(self.pyramid)
            .time(self.time)
            .resume(!self.no_resume)
            .cancel_on(interrupt(GRACE))
            .backend(available(self.backend));
        let line = ProgressLine::new(self.quiet);
        let found = options.found.clone();
        let result = work(&line.following(options));
        drop(line);
        if let (Err(Error::Cancelled), Ok(found)) = (&result, found.lock())
            && !found.is_empty()
        {
            note(&found);
        }
        if matches!(result, Err(Error::Cancelled)) && !self.no_resume {
            note("The same command goes on from the tiles that were kept.");
        }
        result
    }

    pub(super) fn present(&self, report: &Report) -> Result<(), Error> {
        if self.json {
            print(&report.to_json())?;
        } else if !self.quiet {
            print(&(summary(report, screen()) + "\n"))?;
        }
        warn(&report.warnings);
        if !report.leftovers.is_empty() {
            const NAMED: usize = 6;
            let name = |path: &PathBuf| path.display().to_string();
            let mut names: Vec<_> = report.leftovers.iter().take(NAMED).map(name).collect();
            names.extend(
                (report.leftovers.len() > NAMED)
                    .then(|| format!("and {} more", report.leftovers.len() - NAMED)),
            );
            warn(&[format!(
                "these are left from an earlier render, and do not belong to this one: {}",
                names.join(", ")
            )]);
        }
        Ok(())
    }

    /// `path` is a shard's file, or a folder with a page.
    pub(super) fn announce(&self, path: &Path, began: Instant, [reused, computed]: [u64; 2]) {
        if !self.quiet {
            let tiles = if reused > 0 {
                format!(
                    ", with {reused} of {} tiles already finished",
                    reused + computed
                )
            } else {
                String::new()
            };
            note(&format!(
                "Wrote {} in {:.2} s{tiles}",
                path.display(),
                began.elapsed().as_secs_f64()
            ));
            if path.is_dir() {
                point_to_page(path);
            }
        }
    }
}
