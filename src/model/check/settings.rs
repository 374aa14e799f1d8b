//! The small sections: `stop`, `noise`, `solutions`, `picture` and `statistics`.

use super::observables::averaged;
use super::problem::ReadProblem;
use crate::model::choices::{
    CHARTED_STATISTICS, COLORINGS, COLORMAPS, FAILURE_STYLES, NOISE_KINDS, NORMS, OTHERS, PALETTES,
    SCALES, SHADINGS, STOP_TESTS,
};
use crate::model::color::{Color, Palette};
use crate::model::experiment::{Hint, Listing, Presentation};
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::figure::FigurePlan;
use crate::model::keys;
use crate::model::noise::Noise;
use crate::model::stop::{Limits, Stop};
use crate::model::style::{BoxSizes, Coloring, Colormap, SHADES, Sampling, Shading, Style};
use crate::suggest::did_you_mean;
use crate::system::Observable;

const MAX_BUDGET: usize = 1_000_000_000;
const MAX_NOISE_LEVELS: usize = 200;
const MAX_SOLUTIONS: usize = 10_000;

/// Its square must be a normal double.
pub(super) fn tolerance(field: &Field) -> Result<f64> {
    field.number_that_is("from 1e-100 to 1e100", |value| {
        (1e-100..=1e100).contains(&value)
    })
}

pub(super) fn stop(field: Option<Field>) -> Result<Stop> {
    use keys::stop::*;

    let table = table_or_empty(field, KEYS)?;
    let budget = |field: &Field| Ok(field.integer(1..=MAX_BUDGET)? as u32);
    Ok(Stop {
        tolerance: table.optional(TOLERANCE, tolerance)?,
        test: table.read(TEST, |field| field.choice(&STOP_TESTS))?,
        norm: table.read(NORM, |field| field.choice(&NORMS))?,
        is_budget_given: table.get(MAX_EVALUATIONS).is_some(),
        limits: Limits {
            evaluations: table.read(MAX_EVALUATIONS, budget)?,
            iterations: table.optional(MAX_ITERATIONS, budget)?,
        },
    })
}

pub(super) fn noise(field: Option<Field>) -> Result<Vec<Option<Noise>>> {
    use keys::noise::*;

    let Some(field) = field else {
        return Ok(vec![None]);
    };
    let table = field.table(KEYS)?;
    let kind = table.read(KIND, |field| field.choice(&NOISE_KINDS))?;
    // A large seed would lose digits as a float.
    let seed = table.read(SEED, |field| {
        field
            .text()?
            .parse()
            .or_else(|_| Ok(field.integer(0..=u32::MAX as usize)? as u64))
    })?;
    let derivatives = table.read(DERIVATIVES, |field| field.boolean())?;
    let refresh = table.read(REFRESH, |field| field.boolean())?;
    let mut levels = Vec::new();
    for item in table.require(SIGMA)?.some_items(MAX_NOISE_LEVELS)? {
        let sigma = item.number_that_is("0 or more", |sigma| sigma >= 0.0)?;
        let level = (sigma > 0.0).then_some(Noise {
            kind,
            sigma,
            seed,
            derivatives,
            refresh,
        });
        if levels.contains(&level) {
            return Err(item.error("this σ is repeated"));
        }
        levels.push(level);
    }
    Ok(levels)
}

pub(super) fn listing(
    root: &Table,
    problem: &ReadProblem,
    attractors: Vec<Hint>,
) -> Result<Listing> {
    let listed = root
        .get(keys::root::SOLUTIONS)
        .filter(|field| !field.items().is_empty());
    let listed = listed.map_or(Ok(Vec::new()), |field| field.some_items(MAX_SOLUTIONS))?;
    let hints = listed
        .into_iter()
        .map(|item| hint(item, problem))
        .collect::<Result<Vec<_>>>()?;
    Ok(Listing {
        max_solutions: root
            .read(keys::root::MAX_SOLUTIONS, |field| {
                field.integer(1..=MAX_SOLUTIONS)
            })?
            .max(hints.len()),
        draw_others: root.read(keys::root::OTHERS_DRAWN, |field| field.choice(&OTHERS))?,
        hints,
        attractors,
    })
}

pub(super) fn hint(item: Field, problem: &ReadProblem) -> Result<Hint> {
    use keys::solution::*;

    let table = table_or_empty(Some(item.clone()).filter(Field::is_table), KEYS)?;
    if let Some(field) = table.get(PERIOD) {
        let help = "it is for a flow with no `section`; otherwise `problem.period` counts the steps or the returns";
        return Err(field
            .key_error("this solution can have no `period` of its own")
            .help(help));
    }
    let at = if item.is_table() {
        table.require(AT)?
    } else {
        item
    };
    Ok(Hint {
        at: if problem.complex && !at.is_list() {
            at.constant(true)?.to_vec()
        } else {
            at.numbers(problem.problem.dimension)?
        },
        name: table.optional(NAME, |field| field.text().map(str::to_owned))?,
        color: table.optional(COLOR, color)?,
        span: at.span(),
    })
}

fn color(field: &Field) -> Result<Color> {
    let text = field.text()?;
    Color::parse(text).ok_or_else(|| {
        let help = format!(
            "{} A colour is a CSS name or \"#rrggbb\"",
            did_you_mean(text, Color::names())
        );
        field.error(format!("unknown colour `{text}`")).help(help)
    })
}

/// What decides the defaults of a picture, and what it can show.
pub(super) struct Subject<'a> {
    pub observables: &'a [Observable],
    pub is_complex: bool,
    pub is_a_plane: bool,
    pub only_follows_orbits: bool,
    /// Whether any run does.
    pub follows_orbits: bool,
}

pub(super) fn presentation(
    root: &Table,
    subject: Subject,
    figures: Vec<FigurePlan>,
    sampling: Sampling,
) -> Result<Presentation> {
    use keys::picture::*;

    let picture = table_or_empty(root.get(keys::root::PICTURE), KEYS)?;
    let choice = |field: &Field| match field.choice(&COLORINGS) {
        Err(_) if !subject.observables.is_empty() => {
            averaged(field, subject.observables).map(Coloring::Observable)
        }
        usual => usual,
    };
    let coloring = picture.optional(COLOR_BY, |field| match choice(field)? {
        Coloring::Exponent if !subject.is_a_plane => Err(field
            .error("only a parameter plane is coloured by its exponents")
            .help("name parameters as the grid's `axes`")),
        coloring => Ok(coloring),
    })?;
    let colormap = picture.optional(COLORMAP, |field| field.choice(&COLORMAPS))?;
    // A method has nothing else for a colour map to show.
    let shows_iterations = colormap.flatten().is_some() && !subject.follows_orbits;
    let coloring = coloring.unwrap_or(if shows_iterations {
        Coloring::Iterations
    } else {
        Coloring::Attractor
    });
    let is_for_a_journal = figures.iter().any(|figure| figure.look.is_for_a_journal);
    let usual_colormap =
        (subject.is_complex || coloring == Coloring::Escape).then_some(Colormap::Magma);
    let usual_shading = if subject.only_follows_orbits && usual_colormap.is_some() {
        Shading::Smooth
    } else if is_for_a_journal {
        // Colours that must differ in grey leave no room for shades.
        Shading::Flat
    } else {
        Shading::Steps
    };

    let style = Style {
        coloring,
        colormap: colormap.unwrap_or(usual_colormap),
        is_complex: subject.is_complex,
        shows_shares: false,
        attractors: picture.read(ATTRACTORS, |field| field.boolean())?,
        palette: picture
            .optional(PALETTE, |field| field.choice(&PALETTES))?
            .unwrap_or(if is_for_a_journal {
                Palette::Print
            } else {
                Palette::Default
            }),
        shading: picture
            .optional(SHADING, |field| field.choice(&SHADINGS))?
            .unwrap_or(usual_shading),
        shared_scale: picture.read(SCALE, |field| field.choice(&SCALES))?,
        failure_reasons: picture.read(FAILURES, |field| field.choice(&FAILURE_STYLES))?,
        traps: picture.read(TRAPS, |field| field.boolean())?,
        supersample: picture.read(SUPERSAMPLE, |field| field.integer(1..=8))?,
    };
    let statistics = table_or_empty(root.get(keys::root::STATISTICS), keys::statistics::KEYS)?;
    let runs = picture
        .optional(SHADE_LIMITS, Field::open_table)?
        .map_or(Vec::new(), |table| table.fields);
    let ranges = picture
        .optional(VALUE_RANGE, Field::open_table)
        .map_err(|error| error.help("for example `value_range: {ftle: [0, 0.5]}`"))?
        .map_or(Vec::new(), |table| table.fields);
    Ok(Presentation {
        title: root.optional(keys::root::TITLE, |field| field.text().map(str::to_owned))?,
        style,
        shade_limits: runs
            .iter()
            .map(|run| Ok((run.key.to_owned(), shade_limits(run)?)))
            .collect::<Result<_>>()?,
        value_ranges: ranges
            .iter()
            .map(|run| Ok((run.key.to_owned(), value_range(run)?)))
            .collect::<Result<_>>()?,
        box_sizes: box_sizes(&statistics)?,
        sampling,
        charts: statistics
            .optional(keys::statistics::CHARTS, |field| {
                field
                    .some_items(CHARTED_STATISTICS.len())?
                    .iter()
                    .map(statistic)
                    .collect()
            })?
            .unwrap_or_default(),
        fixed_points: statistics.read(keys::statistics::FIXED_POINTS, |field| field.boolean())?,
        figures,
        all_figures: false,
        neighbours: Vec::new(),
    })
}

fn shade_limits(field: &Field) -> Result<[u32; SHADES - 1]> {
    let limits = field
        .items()
        .iter()
        .map(|item| Ok(item.integer(0..=2 * MAX_BUDGET)? as u32))
        .collect::<Result<Vec<_>>>()?;
    let limits = limits
        .try_into()
        .ok()
        .filter(|limits: &[u32; _]| limits.is_sorted_by(|a, b| a < b));
    limits.ok_or_else(|| field.must_be("four rising costs"))
}

fn value_range(field: &Field) -> Result<[f64; 2]> {
    match field.numbers(2)?[..] {
        [low, high] if low < high => Ok([low, high]),
        _ => Err(field.must_be("two rising values")),
    }
}

/// The name of a column of `stats.csv`. That of a basin ends with the solution's number.
fn statistic(field: &Field) -> Result<String> {
    let text = field.text()?;
    match text.rsplit_once('_') {
        Some(("share" | "radius" | "attractor_share" | "attractor_radius", number))
            if number.parse::<usize>().is_ok() =>
        {
            Ok(text.to_owned())
        }
        _ => Ok(field
            .choice(&CHARTED_STATISTICS.map(|name| (name, name)))?
            .to_owned()),
    }
}

pub fn box_sizes(table: &Table) -> Result<BoxSizes> {
    use keys::statistics::*;
    let scaling = table.read(SCALING_BOXES, |field| {
        let sides = field
            .some_items(32)?
            .iter()
            .map(|item| item.integer(1..=10_000))
            .collect::<Result<Vec<_>>>()?;
        let rises = sides.len() >= 3 && sides.is_sorted_by(|a, b| a < b);
        if rises {
            Ok(sides)
        } else {
            Err(field.must_be("a rising list of three sizes or more"))
        }
    })?;
    Ok(BoxSizes {
        entropy: table.read(ENTROPY_BOX, |field| field.integer(2..=200))?,
        scaling,
    })
}
