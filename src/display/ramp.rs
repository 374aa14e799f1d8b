//! Colours for a quantity that varies smoothly: the time to escape, or a field.

use super::scale::Scale;
use crate::model::{Color, Coloring, Colormap, SHADES, Style};
use crate::text::significant;

/// With a basin or two, they still fit the palette of a PNG file.
pub const RAMP_COLORS: usize = 192;
/// The times of a fifth to four fifths of the starts span this many halves of the way up to where
/// the ramp flattens.
const SPREAD: f32 = 3.0;
/// A signed ramp is linear near zero, and logarithmic from its end divided by this.
pub const EXTREME: f64 = 8.0;
/// From the most stable through zero to the most chaotic. Zero is a sharp edge.
const STABLE: [Color; 3] = [
    Color::hex(0x0b1a4a),
    Color::hex(0x3d8fd1),
    Color::hex(0xf4fbff),
];
const CHAOTIC: [Color; 3] = [
    Color::hex(0xffe066),
    Color::hex(0xe8501e),
    Color::hex(0x4a0416),
];

#[derive(Clone, Copy, Debug)]
pub enum Ramp {
    /// The time to escape.
    Time(Colormap),
    /// Linear in a run's iterations.
    Iterations(Colormap),
    Field(Gradient),
}

/// How a field of a map is coloured.
#[derive(Clone, Copy, Debug)]
pub struct Gradient {
    pub field: &'static str,
    /// What its colour bar is called.
    pub caption: &'static str,
    pub spacing: Spacing,
    /// The share of black in its colours.
    pub darkness: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Spacing {
    Linear(Colormap),
    Logarithmic(Colormap),
    /// Blue below zero, and yellow to red above.
    Signed,
}

impl Gradient {
    /// The index of a value's colour, if the colours span `range`.
    pub(super) fn index(self, [low, high]: [f64; 2], value: f32) -> u32 {
        let value = f64::from(value);
        index_at(match self.spacing {
            Spacing::Linear(_) => ((value - low) / (high - low)) as f32,
            Spacing::Logarithmic(_) => {
                ((value / positive(low)).ln() / (high / positive(low)).ln()) as f32
            }
            Spacing::Signed => {
                0.5 + 0.5 * ((value / (high.max(-low) / EXTREME)).asinh() / EXTREME.asinh()) as f32
            }
        })
    }

    /// The value at a level from 0 to 1.
    fn value(self, [low, high]: [f64; 2], level: f64) -> f64 {
        match self.spacing {
            Spacing::Linear(_) => (1.0 - level) * low + level * high,
            Spacing::Logarithmic(_) => positive(low) * (high / positive(low)).powf(level),
            Spacing::Signed => {
                high.max(-low) / EXTREME * ((2.0 * level - 1.0) * EXTREME.asinh()).sinh()
            }
        }
    }
}

impl Ramp {
    /// If the style shows those.
    pub fn of_iterations(style: Style) -> Option<Self> {
        (style.coloring == Coloring::Iterations)
            .then(|| Self::Iterations(style.colormap.unwrap_or(Colormap::Viridis)))
    }

    pub fn colors(self) -> Vec<Color> {
        let color = |index: usize| {
            let level = index as f64 / (RAMP_COLORS - 1) as f64;
            match self.colormap() {
                Some(colormap) => Color(
                    gradient(colormap)
                        .eval_continuous(if colormap == Colormap::Grey {
                            1.0 - level
                        } else {
                            level
                        })
                        .into_array(),
                ),
                None => {
                    let quarter = ((4.0 * level) as usize).min(3);
                    let stops = &[STABLE, CHAOTIC][quarter / 2][quarter % 2..];
                    stops[0].mix(stops[1], 4.0 * level - quarter as f64)
                }
            }
        };
        let darkened = |color: Color| match self {
            Self::Field(Gradient { darkness, .. }) if darkness > 0.0 => {
                color.mix(Color::BLACK, darkness)
            }
            _ => color,
        };
        (0..RAMP_COLORS).map(color).map(darkened).collect()
    }

    fn colormap(self) -> Option<Colormap> {
        match self {
            Self::Time(colormap) | Self::Iterations(colormap) => Some(colormap),
            Self::Field(gradient) => match gradient.spacing {
                Spacing::Linear(colormap) | Spacing::Logarithmic(colormap) => Some(colormap),
                Spacing::Signed => None,
            },
        }
    }

    /// The name of the field that it shows.
    pub(super) fn field(self) -> Option<&'static str> {
        match self {
            Self::Time(..) | Self::Iterations(_) => None,
            Self::Field(gradient) => Some(gradient.field),
        }
    }

    /// Its caption, and the label at each of these levels from 0 to 1. `None` if the scale lacks its values.
    pub(super) fn labels(
        self,
        scale: Scale,
        levels: [f64; 5],
    ) -> Option<(&'static str, [String; 5])> {
        Some(match self {
            Self::Time(_) => {
                let (least, spread) = span(scale.costs);
                let time = |level: f64| {
                    f64::from(least) + f64::from(spread) * ((1.0 - level).powi(-2) - 1.0)
                };
                (
                    "escape time",
                    levels.map(|level| format!("{:.0}", time(level))),
                )
            }
            Self::Iterations(_) => {
                let [least, spread] = span_of_iterations(scale.costs).map(f64::from);
                (
                    "iterations",
                    levels.map(|level| format!("{:.0}", least + spread * level)),
                )
            }
            Self::Field(gradient) => {
                let range = scale.values?;
                (
                    gradient.caption,
                    levels.map(|level| significant(gradient.value(range, level))),
                )
            }
        })
    }
}

/// The least value of a field stands in for a logarithmic bar that is to begin at 0.
fn positive(value: f64) -> f64 {
    value.max(f32::MIN_POSITIVE.into())
}

fn gradient(colormap: Colormap) -> colorous::Gradient {
    match colormap {
        Colormap::Magma => colorous::MAGMA,
        Colormap::Inferno => colorous::INFERNO,
        Colormap::Viridis => colorous::VIRIDIS,
        Colormap::Cividis => colorous::CIVIDIS,
        Colormap::Cubehelix => colorous::CUBEHELIX,
        Colormap::Turbo => colorous::TURBO,
        Colormap::Grey => colorous::GREYS,
    }
}

/// The time at the ramp's start, and its scale.
#[inline(always)]
fn span(limits: [u32; SHADES - 1]) -> (f32, f32) {
    let [first, second, _, last] = limits.map(|limit| limit as f32);
    (
        (first - 1.5 * (second - first)).max(0.0),
        0.5 * SPREAD * (last - first),
    )
}

/// Times have a long tail, so the ramp nears its end without ever getting there.
#[inline(always)]
pub(super) fn time_index(limits: [u32; SHADES - 1], time: f32) -> u32 {
    let (least, spread) = span(limits);
    index_at(1.0 - (1.0 + ((time - least) / spread).max(0.0)).sqrt().recip())
}

/// The count at the ramp's start, and how many more lie within it. That is some tens, so that the bar's labels are whole.
#[inline(always)]
fn span_of_iterations(limits: [u32; SHADES - 1]) -> [f32; 2] {
    let (least, spread) = span(limits);
    let least = least.floor();
    let most = limits[SHADES - 2] as f32 + spread;
    [least, 10.0 * ((most - least) / 10.0).round().max(1.0)]
}

/// The longest runs all get the last colour.
#[inline(always)]
pub(super) fn iterations_index(limits: [u32; SHADES - 1], count: f32) -> u32 {
    let [least, spread] = span_of_iterations(limits);
    index_at((count - least) / spread)
}

#[inline(always)]
fn index_at(level: f32) -> u32 {
    // Unlike `as`, this conversion is vector code.
    let place = (level * RAMP_COLORS as f32)
        .floor()
        .max(0.0)
        .min(RAMP_COLORS as f32 - 1.0);
    (place + (1 << (f32::MANTISSA_DIGITS - 1)) as f32).to_bits() & 0xff
}
