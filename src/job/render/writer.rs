//! Stages a frame's files: its figures, its pyramids, its tables and its page.

use rayon::prelude::*;

use super::figures::{figure_plans, lettering_warnings, stage_figures};
use super::proofs::prove_into;
use super::results::Results;
use super::run_files::RunOutput;
use crate::disk::{CONFIG_FILE, Folder, StagedFile};
use crate::display::Annotations;
use crate::error::Error;
use crate::model::Origin;
use crate::output::{
    PROVED_FOLDER, Pyramid, Rows, Section, Stamp, comparison, page, pyramid_descriptor,
    pyramid_folder, stats_csv, timing_csv, warnings_of_proofs,
};
use crate::report::Report;
use crate::supervision::check_not_stopped;

/// Browsers and image viewers fail on pictures with a longer side.
const LONGEST_OPENABLE: usize = 16_384;

pub struct Writer<'a> {
    pub results: Results<'a>,
    pub folder: &'a Folder,
}

impl Writer<'_> {
    /// `outputs` are those of each run's last pass.
    pub fn stage_frame(
        &self,
        report: &mut Report,
        mut outputs: Vec<RunOutput>,
    ) -> Result<Vec<StagedFile>, Error> {
        let Results {
            experiment,
            options,
            ..
        } = self.results;
        let proved_maps = if options.prove_basins {
            self.prove_basins(report, &mut outputs)?
        } else {
            Vec::new()
        };
        let maps: Vec<_> = outputs.iter().map(|output| &output.png).collect();

        let all_figures = options.figures || experiment.presentation.all_figures;
        let has_boundaries = !Annotations::of_boundaries(report, &experiment.grid)
            .legend
            .is_empty();
        let plans = figure_plans(experiment, all_figures, has_boundaries);
        report.figures = plans.iter().map(|plan| plan.name.clone()).collect();
        // A series says this once, for all its frames.
        if !plans.is_empty() && experiment.sweep.is_none() {
            report.warnings.extend(lettering_warnings(experiment));
        }
        let stamp = Stamp::of(Origin {
            figures: all_figures,
            ..experiment.origin()
        });
        let mut files = stage_figures(
            self.results,
            &self.folder.stamping(stamp),
            &plans,
            report,
            &maps,
        )?;

        let size = experiment.picture_size();
        if options.pyramid || size.iter().any(|&side| side > LONGEST_OPENABLE) {
            report.pyramid = Some(size);
            for (run, map) in report.runs.iter().zip(&maps) {
                files.extend(stage_pyramid(self.folder, &run.name, map, size)?);
            }
            for (run, map) in &proved_maps {
                files.extend(stage_pyramid(
                    &self.folder.within(PROVED_FOLDER),
                    run,
                    map,
                    size,
                )?);
            }
        }
        files.extend(proved_maps.into_iter().map(|(_, map)| map));
        files.extend(
            outputs
                .into_iter()
                .flat_map(|output| [output.png].into_iter().chain(output.files)),
        );
        files.extend(stage_timing(self.folder, report)?);
        files.extend(self.stage_report(report)?);
        Ok(files)
    }

    /// Returns the pictures, each with its run's name.
    fn prove_basins(
        &self,
        report: &mut Report,
        outputs: &mut [RunOutput],
    ) -> Result<Vec<(String, StagedFile)>, Error> {
        let mut pictures = Vec::new();
        for (run, (report, output)) in report.runs.iter_mut().zip(outputs).enumerate() {
            let mut arrays = std::mem::take(&mut output.arrays);
            let picture = prove_into(self.folder, self.results, run, &mut arrays, report)?;
            pictures.extend(picture.map(|picture| (report.name.clone(), picture)));
            output.files.extend(
                self.folder
                    .stage_arrays(&format!("{}.npz", report.name), arrays)?,
            );
        }
        report.warnings.extend(warnings_of_proofs(report));
        Ok(pictures)
    }

    pub fn stage_report(&self, report: &Report) -> Result<Vec<StagedFile>, Error> {
        let config = &self.results.experiment.source().text;
        let section = Section {
            name: None,
            report,
            config: Some(config),
            experiment: Some(self.results.experiment),
            prefix: String::new(),
        };
        // results.json comes last, so that its presence says the rest are there.
        let texts = [
            (CONFIG_FILE, config.clone()),
            ("stats.csv", stats_csv(report)),
            ("table.md", comparison::markdown(report)),
            ("table.tex", comparison::latex(report)),
            ("index.html", page(&[section], &[])),
            ("results.json", report.to_json()),
        ];
        texts
            .iter()
            .map(|(name, text)| self.folder.stage_bytes(name, text.as_bytes()))
            .collect()
    }
}

/// Cuts a run's picture into tiles at each level of zoom.
fn stage_pyramid(
    folder: &Folder,
    run: &str,
    map: &StagedFile,
    size: [usize; 2],
) -> Result<Vec<StagedFile>, Error> {
    let tiles = folder
        .within(&pyramid_folder(run))
        .stamping(Stamp::default());
    let mut rows = map
        .reopen()
        .and_then(Rows::open)
        .map_err(Error::writing(&map.path))?;
    let (mut pyramid, mut files) = (Pyramid::new(size), Vec::new());
    while let Some(row) = rows.next_row().map_err(Error::writing(&map.path))? {
        check_not_stopped()?;
        let staged = pyramid
            .add(row)
            .into_par_iter()
            .map(|(name, tile)| tiles.stage_bytes(&name, &tile.encode()));
        files.extend(staged.collect::<Result<Vec<_>, _>>()?);
    }
    files.push(folder.stage_bytes(&format!("{run}.dzi"), pyramid_descriptor(size).as_bytes())?);
    Ok(files)
}

/// Times vary, so they have a file of their own.
pub fn stage_timing(folder: &Folder, report: &Report) -> Result<Option<StagedFile>, Error> {
    timing_csv(report)
        .map(|text| folder.stage_bytes("timing.csv", text.as_bytes()))
        .transpose()
}
