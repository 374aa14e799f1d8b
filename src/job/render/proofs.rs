//! Proves a run's basins after its last pass, a band of rows at a time, and holds the plain labels against them.

use std::io::{self, Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use super::results::Results;
use crate::basin::BasinMap;
use crate::disk::{Folder, StagedFile};
use crate::display::ProvedColors;
use crate::error::Error;
use crate::interval::Interval;
use crate::job::second_opinion::WITHDRAWN;
use crate::output::{NPY_HEADER, PROVED_FOLDER, PngWriter, npy_header};
use crate::proved::{BAND, BasinProver, Cells, UNDECIDED};
use crate::report::{BasinProof, RunReport};
use crate::supervision::{announce, check_not_stopped};

/// A run that is ready for its proof. The error says why it can have none.
pub fn cells_of(results: Results, run: usize) -> Result<Cells, String> {
    let (experiment, (study, state)) = (results.experiment, results.studies.of(run));
    if results.studies.second_opinion.voids_proofs() {
        return Err(WITHDRAWN.to_owned());
    } else if experiment.grid.is_deep() {
        return Err("doubles cannot tell its pixels apart".to_owned());
    }
    announce(format_args!("proving the targets of {}", state.plan.name));
    let prover = BasinProver::new(study.claim(experiment, state)?, results.options.backend)?;
    let cells = Cells::new(prover, &experiment.grid, experiment.window_ends());
    if cells.prover.labels.is_empty() {
        return Err("none of its ends has a neighbourhood that is proved to lead there".to_owned());
    }
    Ok(cells)
}

pub fn colors_of(results: Results, run: usize, cells: &Cells) -> ProvedColors {
    let keys = results.studies.of(run).0.label_keys();
    ProvedColors::new(
        keys.into_iter().map(|(color, _)| color).collect(),
        &cells.prover.labels,
    )
}

/// The proof of one run, as far as it has come.
struct Proving<'a> {
    results: Results<'a>,
    run: usize,
    cells: Result<Cells, String>,
    /// The proved pixels of each label.
    counts: Vec<u64>,
    proof: BasinProof,
}

impl<'a> Proving<'a> {
    fn new(results: Results<'a>, run: usize) -> Self {
        Self {
            cells: cells_of(results, run),
            counts: vec![0; results.studies.of(run).0.label_keys().len()],
            proof: BasinProof::default(),
            results,
            run,
        }
    }

    /// The proved labels of the band that begins at `first_row`, whose `plain` labels are given.
    fn band(&mut self, first_row: usize, plain: &[i32]) -> Result<Vec<i32>, Error> {
        let Ok(cells) = &self.cells else {
            return Ok(vec![UNDECIDED; plain.len()]);
        };
        let (grid, name) = (
            &self.results.experiment.grid,
            &self.results.plan(self.run).name,
        );
        let activity = format!("proving {name} from row {first_row} of {}", grid.height);
        let proved = cells.rows(first_row..first_row + plain.len() / grid.width, &activity);
        check_not_stopped()?;
        for (&proved, &plain) in proved.iter().zip(plain).filter(|&(&proved, _)| proved >= 0) {
            self.counts[proved as usize] += 1;
            self.proof.unfinished += u64::from(plain < 0);
            self.proof.mislabelled += u64::from(plain >= 0 && plain != proved);
        }
        Ok(proved)
    }

    fn finish(mut self, report: &mut RunReport) {
        let (pixels, proved) = (
            self.results.experiment.grid.pixels(),
            self.counts.iter().sum::<u64>(),
        );
        let share = |count: u64| match count {
            0 => [0.0; 2],
            _ if count == pixels => [1.0; 2],
            _ => (Interval::from(count as f64) / pixels as f64).printable(),
        };
        let statistics = &mut report.statistics;
        let of_solutions = (statistics.basins.iter_mut())
            .map(|own| (own.solution, own.share, &mut own.share_bounds));
        let of_attractors = (statistics.attractors.iter_mut())
            .map(|own| (own.attractor, own.share, &mut own.share_bounds));
        for (label, sampled, bounds) in of_solutions.chain(of_attractors) {
            let own = self.counts.get(label).copied().unwrap_or(0);
            *bounds = Some([share(own)[0], share(pixels - proved + own)[1]]);
            if let Ok(Cells { prover, .. }) = &self.cells
                && sampled > 0.0
                && !prover.labels.contains(&(label as i32))
            {
                self.proof.without_target.push(label);
            }
        }
        match &self.cells {
            Ok(cells) => {
                self.proof.trapping_regions = cells
                    .prover
                    .trapped
                    .iter()
                    .map(|&label| label as usize)
                    .collect();
                self.proof.undecided_color = Some(
                    colors_of(self.results, self.run, cells)
                        .undecided()
                        .to_string(),
                );
            }
            Err(reason) => self.proof.reason = Some(reason.clone()),
        }
        (report.proved_share, report.basin_proof) =
            (Some(proved as f64 / pixels as f64), Some(self.proof));
    }
}

pub fn prove_in_memory(
    results: Results,
    run: usize,
    map: &mut BasinMap,
    report: &mut RunReport,
) -> Result<(), Error> {
    let mut proving = Proving::new(results, run);
    for (first_row, plain) in (0..).step_by(BAND).zip(map.labels.chunks(BAND * map.width)) {
        map.proved.extend(proving.band(first_row, plain)?);
    }
    proving.finish(report);
    Ok(())
}

/// Adds the array `proved` to the run's `arrays`, whose first has its labels. Stages its picture, if it has one.
pub fn prove_into(
    folder: &Folder,
    results: Results,
    run: usize,
    arrays: &mut Vec<(String, SpooledTempFile)>,
    report: &mut RunReport,
) -> Result<Option<StagedFile>, Error> {
    let (mut proving, grid) = (Proving::new(results, run), &results.experiment.grid);
    let (size, name) = ([grid.width, grid.height], &results.plan(run).name);
    let open_picture = |cells: &Cells| {
        let (file, staged) = folder
            .within(PROVED_FOLDER)
            .stage_picture(&format!("{name}.png"))?;
        let (colors, supersample) = (
            colors_of(results, run, cells),
            results.experiment.presentation.style.supersample,
        );
        let png = PngWriter::new(file, size, supersample, &colors.palette)
            .map_err(Error::writing(&staged.path))?;
        Ok::<_, Error>((png, staged))
    };
    let mut picture = proving.cells.as_ref().ok().map(open_picture).transpose()?;
    let archive = folder.path.join(format!("{name}.npz"));
    let (labels, mut spool) = (&mut arrays[0].1, folder.spool());
    labels
        .seek(SeekFrom::Start(NPY_HEADER as u64))
        .map_err(Error::writing(&archive))?;
    spool
        .write_all(&npy_header("<i4", size))
        .map_err(Error::writing(&archive))?;

    for first_row in (0..grid.height).step_by(BAND) {
        let plain = read_labels(labels, BAND.min(grid.height - first_row) * grid.width);
        let proved = proving.band(first_row, &plain.map_err(Error::writing(&archive))?)?;
        let bytes: Vec<_> = proved
            .iter()
            .flat_map(|label| label.to_le_bytes())
            .collect();
        spool.write_all(&bytes).map_err(Error::writing(&archive))?;
        if let Some((png, staged)) = &mut picture {
            for row in proved.chunks(grid.width) {
                let indices: Vec<_> = row
                    .iter()
                    .map(|&label| ProvedColors::index(label))
                    .collect();
                png.write_row(&indices)
                    .map_err(Error::writing(&staged.path))?;
            }
        }
    }
    arrays.push(("proved.npy".to_owned(), spool));
    proving.finish(report);
    let finish = |(png, staged): (PngWriter, StagedFile)| {
        png.finish().map_err(Error::writing(&staged.path))?;
        Ok(staged)
    };
    picture.map(finish).transpose()
}

fn read_labels(spool: &mut impl Read, count: usize) -> io::Result<Vec<i32>> {
    let mut bytes = vec![[0; 4]; count];
    spool.read_exact(bytes.as_flattened_mut())?;
    Ok(bytes.into_iter().map(i32::from_le_bytes).collect())
}
