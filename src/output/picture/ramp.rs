//! Colours for a quantity that varies smoothly: the time to escape, and the Lyapunov exponent.

use crate::model::{Color, Colormap, SHADES};

/// With a basin or two, they still fit the palette of a PNG file.
pub const RAMP_COLORS: usize = 192;
/// The times of a fifth to four fifths of the starts span this many halves of the way up to where
/// the ramp flattens.
const SPREAD: f32 = 3.0;
/// The ramp of exponents ends at this many times the usual one.
const EXTREME_EXPONENT: f64 = 8.0;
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
    Time(Colormap),
    /// With the size of a usual one.
    Exponent(f64),
}

impl Ramp {
    pub fn colors(self) -> Vec<Color> {
        let color = |index: usize| {
            let level = index as f64 / (RAMP_COLORS - 1) as f64;
            match self {
                Self::Time(colormap) => Color(
                    gradient(colormap)
                        .eval_continuous(if colormap == Colormap::Grey {
                            1.0 - level
                        } else {
                            level
                        })
                        .into_array(),
                ),
                Self::Exponent(_) => {
                    let quarter = ((4.0 * level) as usize).min(3);
                    let stops = &[STABLE, CHAOTIC][quarter / 2][quarter % 2..];
                    stops[0].mix(stops[1], 4.0 * level - quarter as f64)
                }
            }
        };
        (0..RAMP_COLORS).map(color).collect()
    }

    /// The value at a level from 0 to 1. `limits` are those of the shades.
    pub fn value(self, limits: [u32; SHADES - 1], level: f64) -> f64 {
        match self {
            Self::Time(_) => {
                let (least, spread) = span(limits);
                f64::from(least) + f64::from(spread) * ((1.0 - level).powi(-2) - 1.0)
            }
            Self::Exponent(usual) => {
                usual * ((2.0 * level - 1.0) * EXTREME_EXPONENT.asinh()).sinh()
            }
        }
    }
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
#[inline]
fn span(limits: [u32; SHADES - 1]) -> (f32, f32) {
    let [first, second, _, last] = limits.map(|limit| limit as f32);
    (
        (first - 1.5 * (second - first)).max(0.0),
        0.5 * SPREAD * (last - first),
    )
}

/// Times have a long tail, so the ramp nears its end without ever getting there.
#[inline]
pub(super) fn time_index(limits: [u32; SHADES - 1], time: f32) -> u32 {
    let (least, spread) = span(limits);
    index_at(1.0 - (1.0 + ((time - least) / spread).max(0.0)).sqrt().recip())
}

pub(super) fn exponent_index(usual: f64, exponent: f32) -> u32 {
    index_at(0.5 + 0.5 * ((f64::from(exponent) / usual).asinh() / EXTREME_EXPONENT.asinh()) as f32)
}

#[inline]
fn index_at(level: f32) -> u32 {
    ((level * RAMP_COLORS as f32) as u32).min(RAMP_COLORS as u32 - 1)
}
