//! The colours of a map of attractors, and their key.

use super::plane::periods::EXPONENT;
use crate::basin::Statistics;
use crate::display::{
    Gradient, Legend, MapKey, Ramp, Scale, Spacing, ramp_key, shades, with_share,
};
use crate::method::Failure;
use crate::model::{Color, Coloring, Colormap, SHADES, Shading, Style};
use crate::report::{Attractor, AttractorKind};

/// The name of the field that holds the mean of an observable.
pub const MEAN: &str = "mean";
const UNSETTLED: Color = Color::hex(0x3c3c3c);
const ATTRACTORS_LISTED: usize = 14;
const EXPONENTS: Gradient = Gradient {
    field: EXPONENT,
    caption: "exponent",
    spacing: Spacing::Signed,
    darkness: 0.0,
};

/// In a parameter plane the attractors are classes. Black comes last, for the attractors' points.
pub fn legend(attractors: &[Attractor], style: Style, is_a_plane: bool) -> Legend {
    let mut legend = Legend::without_labels(style);
    let escape = style
        .colormap
        .filter(|_| {
            style.shading != Shading::Flat
                && !matches!(
                    style.coloring,
                    Coloring::Observable(_) | Coloring::Iterations
                )
        })
        .map(|colormap| legend.add_ramp(Ramp::Time(colormap)));
    let gradient = match style.coloring {
        Coloring::Exponent if is_a_plane => Some(EXPONENTS),
        Coloring::Observable(_) => Some(Gradient {
            field: MEAN,
            caption: "mean",
            spacing: Spacing::Linear(style.colormap.unwrap_or(Colormap::Viridis)),
            darkness: 0.0,
        }),
        _ => None,
    };
    let exponent = gradient.map(|gradient| legend.add_ramp(Ramp::Field(gradient)));
    for (label, attractor) in (0..).zip(attractors) {
        let color = Color::parse(&attractor.color).unwrap_or(Color::WHITE);
        let is_bounded = attractor.kind.is_bounded();
        legend.push(&match style.coloring {
            Coloring::Escape if is_bounded => vec![Color::BLACK],
            // The shades are those of the time to escape.
            _ if is_bounded && (escape.is_some() || is_a_plane) => vec![color],
            _ => shades(color, style),
        });
        let ramp = if is_bounded {
            exponent
        } else {
            escape.filter(|_| attractor.kind == AttractorKind::Escape)
        };
        legend.set_ramp(label, ramp);
    }
    legend.show_iterations(0..attractors.len() as i32);
    // An orbit that has not settled has not escaped either, and has an exponent.
    legend.set_ramp(Failure::Budget.label(), exponent);
    if !style.failure_reasons {
        let color = match style.coloring {
            Coloring::Escape => UNSETTLED,
            // There, chaos is dark.
            _ if is_a_plane && escape.is_none() => Color::WHITE,
            _ => UNSETTLED,
        };
        legend.recolor(Failure::Budget.label(), color);
    }
    legend.colors.push(Color::BLACK);
    legend
}

pub fn key(
    attractors: &[Attractor],
    statistics: &Statistics,
    legend: &Legend,
    scale: Scale,
) -> MapKey {
    MapKey {
        shades: ramp_key(legend, scale),
        entries: attractor_entries(attractors, statistics, legend),
        shows_solutions: false,
    }
}

/// The attractors that a map of `dynamics` shows in colours of their own, and its failures.
fn attractor_entries(
    attractors: &[Attractor],
    statistics: &Statistics,
    legend: &Legend,
) -> Vec<(Color, String)> {
    let occurring = statistics
        .largest_attractors(ATTRACTORS_LISTED)
        .into_iter()
        .filter(|&label| statistics.attractors[label].share > 0.0);
    let caption = |label: usize| {
        with_share(
            attractors[label].caption(),
            statistics.attractors[label].share,
            legend.style,
        )
    };
    let named = occurring.map(|label| (label as i32, caption(label)));
    let failures = [
        (Failure::Budget, "not settled"),
        (Failure::NotFinite, "not finite"),
    ]
    .into_iter();
    let failed = failures
        .filter(|&(failure, _)| statistics.share_failing(failure) > 0.0)
        .map(|(failure, name)| (failure.label(), name.to_owned()));
    let mut entries: Vec<_> = named
        .chain(failed)
        .filter(|&(label, _)| !legend.has_a_ramp(label))
        .map(|(label, name)| (legend.color(label, SHADES / 2), name))
        .collect();
    if legend.style.coloring == Coloring::Escape
        && entries.iter().any(|&(color, _)| color == Color::BLACK)
    {
        entries.retain(|&(color, _)| color != Color::BLACK);
        entries.push((Color::BLACK, "no escape".to_owned()));
    }
    entries
}
