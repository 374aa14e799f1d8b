//! The colours of an indicator's map, and their key.

use super::classes::{LASTING, LOCKED};
use super::growth::{CHAOTIC_GROWTH, Growth};
use super::meter::VALUE;
use super::rotation::LARGEST_DENOMINATOR;
use crate::basin::{Class, Statistics};
use crate::display::{Gradient, Legend, MapKey, Ramp, Scale, Spacing, bulk, ramp_key, round_ends};
use crate::method::Failure;
use crate::model::{Color, Colormap, Style};

const DARKNESS_OF_LOCKED: f64 = 0.4;
const ALIGNMENTS: [f64; 2] = [1e-20, 1.0];

/// `None` is for the rotation number.
pub fn growth_of(method: &str) -> Option<Growth> {
    match method {
        "ftle" => Some(Growth::Ftle),
        "fli" => Some(Growth::Fli),
        "sali" => Some(Growth::Sali),
        _ => None,
    }
}

/// `colors` are those of all the labels.
pub fn legend(growth: Option<Growth>, colors: impl Iterator<Item = Color>, style: Style) -> Legend {
    let colormap = |usual| style.colormap.unwrap_or(usual);
    let (caption, spacing) = match growth {
        Some(Growth::Ftle) => ("FTLE", Spacing::Linear(colormap(Colormap::Magma))),
        Some(Growth::Fli) => ("FLI", Spacing::Linear(colormap(Colormap::Magma))),
        Some(Growth::Sali) => ("SALI", Spacing::Logarithmic(colormap(Colormap::Magma))),
        None => ("rotation", Spacing::Linear(colormap(Colormap::Turbo))),
    };
    let mut legend = Legend::without_labels(style);
    let gradient = Gradient {
        field: VALUE,
        caption,
        spacing,
        darkness: 0.0,
    };
    let mut ramps = [legend.add_ramp(Ramp::Field(gradient)); LASTING];
    if growth.is_none() {
        ramps[LOCKED as usize] = legend.add_ramp(Ramp::Field(Gradient {
            darkness: DARKNESS_OF_LOCKED,
            ..gradient
        }));
    }
    for (label, color) in colors.enumerate() {
        legend.push(&[color]);
        legend.set_ramp(label as i32, ramps.get(label).copied());
    }
    legend
}

pub fn key(growth: Option<Growth>, statistics: &Statistics, style: Style, scale: Scale) -> MapKey {
    let legend = legend(growth, statistics.classes.iter().map(color_of), style);
    let ended = statistics
        .classes
        .iter()
        .skip(LASTING)
        .filter(|class| class.share > 0.0);
    let locked = statistics
        .classes
        .get(LOCKED as usize)
        .filter(|class| growth.is_none() && class.share > 0.0)
        .map(|class| {
            (
                color_of(class),
                format!("darker: locked at p/q, q ≤ {LARGEST_DENOMINATOR}"),
            )
        });
    let lost = (statistics.share_failing(Failure::NotFinite) > 0.0).then(|| {
        (
            legend.color(Failure::NotFinite.label(), 0),
            "not finite".to_owned(),
        )
    });
    MapKey {
        shades: ramp_key(&legend, scale),
        entries: ended
            .map(|class| (color_of(class), class.name.clone()))
            .chain(locked)
            .chain(lost)
            .collect(),
        shows_solutions: false,
    }
}

pub fn color_of(class: &Class) -> Color {
    Color::parse(&class.color).unwrap_or(Color::WHITE)
}

/// Round ends that hold nearly all of these values.
pub fn fitting_range(growth: Option<Growth>, values: &[f32]) -> [f64; 2] {
    let [low, high] = bulk(values);
    match growth {
        Some(Growth::Sali) => ALIGNMENTS,
        // All chaos gets the last colour, which leaves the rest for the tori and their resonances.
        Some(Growth::Fli) if low < 0.5 * CHAOTIC_GROWTH => {
            round_ends([low, high.min(CHAOTIC_GROWTH)])
        }
        _ => round_ends([low, high]),
    }
}
