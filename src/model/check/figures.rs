//! The `figures` section.

use crate::model::field::{Field, Result};
use crate::model::figure::{FigurePlan, OTHER_SUBJECTS, Subject, other_subjects};
use crate::model::keys;
use crate::model::label::file_stem;
use crate::model::run::RunPlan;
use crate::system::Problem;

const MAX_FIGURES: usize = 200;
/// One for each letter.
const MAX_PANELS: usize = 26;

pub(super) fn read(
    field: Option<Field>,
    runs: &[RunPlan],
    problem: &Problem,
    in_plane: bool,
) -> Result<Vec<FigurePlan>> {
    let Some(field) = field else {
        return Ok(Vec::new());
    };
    let subjects: Vec<_> = runs
        .iter()
        .map(|run| Subject::Run(run.name.clone()))
        .chain(
            other_subjects(in_plane)
                .filter(|_| !problem.lacks_a_section())
                .map(|(_, subject)| subject),
        )
        .collect();
    let names = runs
        .iter()
        .map(|run| run.name.as_str())
        .chain(OTHER_SUBJECTS.map(|(name, _)| name));
    let mut choices: Vec<_> = names.zip(&subjects).collect();
    choices.extend(
        runs.iter()
            .zip(&subjects)
            .filter(|(run, _)| run.noise.is_none() && run.label != run.name)
            .map(|(run, subject)| (run.label.as_str(), subject)),
    );
    let mut figures: Vec<FigurePlan> = Vec::new();
    for (number, item) in (1..).zip(field.some_items(MAX_FIGURES)?) {
        let table = item.table(keys::figure::KEYS)?;
        let name = table
            .optional(keys::figure::NAME, file_stem)?
            .unwrap_or(format!("figure-{number}"));
        let mut taken = runs
            .iter()
            .map(|run| &run.name)
            .chain(figures.iter().map(|figure| &figure.name));
        if taken.any(|taken| taken.to_lowercase() == name.to_lowercase()) {
            return Err(table
                .get(keys::figure::NAME)
                .unwrap_or(item)
                .error(format!("a run or another figure is called `{name}`")));
        }
        let panels = table
            .require(keys::figure::PANELS)?
            .some_items(MAX_PANELS)?;
        let zero_curves = table.read(keys::figure::ZERO_CURVES, |field| {
            match field.boolean()? {
                true if problem.dimension != 2 || problem.is_flow() || in_plane => {
                    Err(field.key_error("`zero_curves` needs a grid of two variables, and no flow"))
                }
                wanted => Ok(wanted),
            }
        })?;
        figures.push(FigurePlan {
            zero_curves,
            name,
            title: table.optional(keys::figure::TITLE, |field| field.text().map(str::to_owned))?,
            panels: panels
                .iter()
                .map(|panel| panel.choice(&choices).cloned())
                .collect::<Result<_>>()?,
            columns: table
                .optional(keys::figure::COLUMNS, |field| field.integer(1..=MAX_PANELS))?,
            markers: table.read(keys::figure::MARKERS, |field| field.boolean())?,
            radius_circles: table.read(keys::figure::RADIUS_CIRCLES, |field| field.boolean())?,
        });
    }
    Ok(figures)
}
