//! The `figures` section.

use std::ops::RangeInclusive;

use crate::model::choices::{FIGURE_STYLES, LEGEND_PLACES};
use crate::model::field::{Field, Result, Table};
use crate::model::figure::{
    FigurePlan, LegendPlace, Look, OTHER_SUBJECTS, POINTS_IN_A_CENTIMETRE, Subject, other_subjects,
};
use crate::model::keys;
use crate::model::label::file_stem;
use crate::model::run::RunPlan;
use crate::system::Problem;

const MAX_FIGURES: usize = 200;
/// One for each letter.
const MAX_PANELS: usize = 26;
/// With its axis, in the size of its font.
const LEAST_PANEL: f64 = 14.0;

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
        let plan = FigurePlan {
            look: look(&table, panels.len())?,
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
        };
        let columns = plan.columns_of(panels.len());
        if let Some([width, font_size]) = plan.look.in_print(columns) {
            let least = font_size
                * (LEAST_PANEL * columns as f64
                    + if plan.look.legend == LegendPlace::Right {
                        LEAST_PANEL
                    } else {
                        0.0
                    });
            if width < least {
                let help = format!(
                    "take {}fewer `columns`, a smaller `font_size`, or a `width` of {:.1}cm",
                    if plan.look.legend == LegendPlace::Right {
                        "`legend: below`, "
                    } else {
                        ""
                    },
                    least / POINTS_IN_A_CENTIMETRE + 0.05
                );
                return Err(table
                    .get(keys::figure::WIDTH)
                    .unwrap_or(item)
                    .error("the figure is too narrow for its text")
                    .help(help));
            }
        }
        figures.push(plan);
    }
    Ok(figures)
}

fn look(table: &Table, panels: usize) -> Result<Look> {
    use keys::figure::{FONT_SIZE, LEGEND, PANEL_TITLES, STYLE, WIDTH, X_LABEL, Y_LABEL};
    let text = |field: &Field| field.text().map(str::to_owned);
    let titles = table.optional(PANEL_TITLES, |field| {
        field.some_items(panels)?.iter().map(text).collect()
    })?;
    Ok(Look {
        is_for_a_journal: table.read(STYLE, |field| field.choice(&FIGURE_STYLES))?,
        width: table.optional(WIDTH, |field| {
            length(
                field,
                None,
                50.0..=1200.0,
                "a length from 2cm to 42cm, such as `8.6cm`",
            )
        })?,
        font_size: table.optional(FONT_SIZE, |field| {
            length(field, Some(1.0), 3.0..=72.0, "a size from 3pt to 72pt")
        })?,
        axis_labels: [
            table.optional(X_LABEL, text)?,
            table.optional(Y_LABEL, text)?,
        ],
        panel_titles: titles.unwrap_or_default(),
        legend: table.read(LEGEND, |field| field.choice(&LEGEND_PLACES))?,
    })
}

/// In points. A bare number has the `usual` unit, if there is one.
fn length(
    field: &Field,
    usual: Option<f64>,
    allowed: RangeInclusive<f64>,
    what: &str,
) -> Result<f64> {
    let text = field.text()?.trim();
    let units = [
        ("cm", POINTS_IN_A_CENTIMETRE),
        ("mm", 0.1 * POINTS_IN_A_CENTIMETRE),
        ("in", 72.0),
        ("pt", 1.0),
    ];
    let mut readings = units.into_iter().chain(usual.map(|unit| ("", unit)));
    let points = readings
        .find_map(|(name, unit)| Some(text.strip_suffix(name)?.trim().parse::<f64>().ok()? * unit));
    points
        .filter(|points| allowed.contains(points))
        .ok_or_else(|| field.must_be(what))
}
