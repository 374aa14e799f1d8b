//! Joins finished outputs in one page.

use std::path::{Path, PathBuf};

use super::difference;
use crate::disk::{Finished, Folder};
use crate::error::{ConfigError, Error};
use crate::model::Experiment;
use crate::output::{Section, page};

/// The page does without it if the config is lost, or no longer fits the report.
fn experiment_of(output: &Finished) -> Option<Experiment> {
    let experiment = Experiment::from_yaml(output.config.as_ref()?).ok()?;
    // A frame's folder has the config of its whole series.
    if experiment.sweep.is_some() && output.report.series.is_none() {
        return None;
    }
    let (own, stored) = (&experiment.grid, &output.report.grid);
    ((own.x, own.y, &own.origin) == (stored.x, stored.y, &stored.origin)).then_some(experiment)
}

/// Joins finished outputs in one page in `out`, with copies of their pictures.
/// Each pair of `differences` names two runs, as `RUN` or `FOLDER/RUN`.
pub fn join(folders: &[PathBuf], differences: &[[String; 2]], out: &Path) -> Result<(), Error> {
    let outputs = folders
        .iter()
        .map(|folder| Finished::open(folder))
        .collect::<Result<Vec<_>, _>>()?;
    let differences = differences
        .iter()
        .map(|names| difference::between(&outputs, names))
        .collect::<Result<Vec<_>, _>>()?;
    if out.join("results.json").exists() {
        return Err(
            ConfigError::new(format!("{} has a page of its own", out.display()))
                .help("choose another folder with --out")
                .into(),
        );
    }
    let (folder, mut files, mut sections) = (Folder::create(out)?, Vec::new(), Vec::new());
    let experiments: Vec<_> = outputs.iter().map(experiment_of).collect();
    for ((number, output), experiment) in (1..).zip(&outputs).zip(&experiments) {
        let prefix = format!("{number}-");
        for name in output.pictures().into_iter().chain(output.pyramid_tiles()) {
            files.push(folder.stage_from(&format!("{prefix}{name}"), &mut output.file(&name)?)?);
        }
        sections.push(Section {
            name: Some(&output.name),
            report: &output.report,
            config: output.config.as_deref(),
            experiment: experiment.as_ref(),
            prefix,
        });
    }
    let mut shown = Vec::new();
    for (number, (caption, picture)) in (1..).zip(differences) {
        let name = format!("difference-{number}.png");
        files.push(folder.stage_bytes(&name, &picture.encode())?);
        shown.push((name, caption));
    }
    files.push(folder.stage_bytes("index.html", page(&sections, &shown).as_bytes())?);
    folder.commit(files)
}
