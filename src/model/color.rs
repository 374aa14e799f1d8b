//! Colours and their shades, made in the perceptual space Oklch (Ottosson 2020).

use std::fmt;

use palette::convert::FromColorUnclamped;
use palette::{FromColor, IsWithinBounds, Mix, Oklab, Oklch, Srgb};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 3]);

/// The first colours in order. These names mean these colours, whose shades stay apart, not CSS's.
const DISTINCT: [(&str, u32); 10] = [
    ("red", 0xe0282e),
    ("green", 0x1f9e3a),
    ("blue", 0x2b5fe8),
    ("orange", 0xf58a12),
    ("purple", 0x9337e0),
    ("cyan", 0x12b5c9),
    ("yellow", 0xcfc012),
    ("pink", 0xee55b5),
    ("brown", 0x8a6247),
    ("slate", 0x5f7290),
];

/// After Okabe and Ito (2008), in the nearest order to red, green and blue.
const COLORBLIND: [u32; 10] = [
    0xd55e00, 0x009e73, 0x0072b2, 0xf0e442, 0x56b4e9, 0xcc79a7, 0xe69f00, 0x222222, 0x332288,
    0x882255,
];

/// The first five are evenly spaced in lightness, so that they differ to any eye and in grey. Each is as far as it can
/// be from those before.
const PRINT: [u32; 10] = [
    0x1b2a63, 0xf2d95c, 0xcf5a20, 0x72b6e4, 0x16695f, 0xcc79a7, 0x009e73, 0x882255, 0xe69f00,
    0x0072b2,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Palette {
    Default,
    Colorblind,
    Print,
}

impl Color {
    pub const WHITE: Self = Self([255; 3]);
    pub const BLACK: Self = Self([0; 3]);

    pub const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        DISTINCT
            .iter()
            .map(|&(name, _)| name)
            .chain(palette::named::names())
    }

    /// A name, `#rrggbb` or `#rgb`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let own = DISTINCT
            .iter()
            .find(|(name, _)| *name == text)
            .map(|&(_, code)| Self::hex(code));
        let is_code = text
            .strip_prefix('#')
            .is_some_and(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()));
        let standard = if is_code {
            text.parse().ok()
        } else {
            palette::named::from_str(&text)
        };
        own.or(standard.map(|color| Self(color.into())))
    }

    fn lch(self) -> Oklch<f64> {
        Oklch::from_color(Srgb::from(self.0).into_format::<f64>())
    }

    /// Gives up chroma, never hue or lightness, until a screen can show it.
    fn from_lch(mut color: Oklch<f64>) -> Self {
        while color.chroma > 0.002 && !Srgb::<f64>::from_color_unclamped(color).is_within_bounds() {
            color.chroma -= 0.002;
        }
        Self(Srgb::<f64>::from_color(color).into_format::<u8>().into())
    }

    /// The colour `share` of the way to `other`.
    pub fn mix(self, other: Self, share: f64) -> Self {
        let [a, b] = [self, other].map(|color| Oklab::from_color(color.lch()));
        Self::from_lch(Oklch::from_color(a.mix(b, share)))
    }

    /// The perceptual distance; about 0.02 can just be seen.
    pub fn distance(self, other: Self) -> f64 {
        let [a, b] = [self, other].map(|color| Oklab::from_color(color.lch()));
        ((a.l - b.l).powi(2) + (a.a - b.a).powi(2) + (a.b - b.b).powi(2)).sqrt()
    }
}

impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "#{:02x}{:02x}{:02x}",
            self.0[0], self.0[1], self.0[2]
        )
    }
}

impl Palette {
    /// Fills the gaps in `chosen`, passing over colours that look like a chosen one.
    /// Any other palette than the default replaces every chosen colour but white.
    pub fn assign(self, chosen: &[Option<Color>]) -> Vec<Color> {
        const GOLDEN_ANGLE: f64 = 137.507_764;
        let further = (0u32..).map(|k| {
            let (lightness, chroma) = [(0.7, 0.15), (0.52, 0.12), (0.64, 0.07)][k as usize % 3];
            Color::from_lch(Oklch::new(
                lightness,
                chroma,
                165.0 + GOLDEN_ANGLE * f64::from(k),
            ))
        });
        let kept: Vec<_> = chosen
            .iter()
            .map(|color| color.filter(|&color| self == Self::Default || color == Color::WHITE))
            .collect();
        let is_free = |color: &Color| {
            kept.iter()
                .flatten()
                .all(|taken| taken.distance(*color) > 0.09)
        };
        let first = match self {
            Self::Default => DISTINCT.map(|(_, code)| code),
            Self::Colorblind => COLORBLIND,
            Self::Print => PRINT,
        };
        let mut defaults = first
            .map(Color::hex)
            .into_iter()
            .filter(is_free)
            .chain(further);
        kept.iter()
            .filter_map(|color| color.or_else(|| defaults.next()))
            .collect()
    }

    /// The first of its colours that is not taken.
    pub fn unused(self, taken: &[Color]) -> Option<Color> {
        let colors = self.assign(&vec![None; taken.len() + 1]);
        colors.into_iter().find(|color| !taken.contains(color))
    }

    /// The shade at `level`, from 0 for the darkest to 1 for the lightest, which is never near
    /// white.
    pub fn shade(self, color: Color, level: f64) -> Color {
        // Where hues are confused, lightness tells colours apart, so shades may use less of it.
        let spread = match self {
            Self::Default => 0.17,
            Self::Colorblind => 0.06,
            Self::Print => 0.035,
        };
        let Oklch { l, chroma, hue } = color.lch();
        Color::from_lch(Oklch::new(
            l.clamp(0.13 + spread, 0.93 - spread) + spread * (2.0 * level - 1.0),
            chroma,
            hue,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_solutions_in_five_shades_stay_apart() {
        let shades = |(solution, color): (usize, Color)| {
            [0.0, 0.25, 0.5, 0.75, 1.0]
                .map(|level| (solution, Palette::Default.shade(color, level)))
        };
        let mut all: Vec<_> = Palette::Default
            .assign(&[None; 10])
            .into_iter()
            .enumerate()
            .flat_map(shades)
            .collect();
        all.push((10, Color::WHITE));
        for (k, (solution, a)) in all.iter().enumerate() {
            for (other, b) in &all[..k] {
                assert!(
                    a.distance(*b) > 0.05,
                    "{a} of {solution} and {b} of {other} are {} apart",
                    a.distance(*b)
                );
            }
        }
    }

    /// In linear light: protanopia, deuteranopia and tritanopia (Machado, Oliveira and Fernandes 2009), and grey.
    const SIGHTS: [[[f64; 3]; 3]; 4] = [
        [
            [0.152, 1.053, -0.205],
            [0.115, 0.786, 0.099],
            [-0.004, -0.048, 1.052],
        ],
        [
            [0.367, 0.861, -0.228],
            [0.280, 0.673, 0.047],
            [-0.012, 0.043, 0.969],
        ],
        [
            [1.256, -0.077, -0.179],
            [-0.078, 0.931, 0.148],
            [0.005, 0.691, 0.304],
        ],
        [[0.2126, 0.7152, 0.0722]; 3],
    ];

    /// The least distance between shades of two basins, or of one and white, to an eye with this sight.
    fn least_contrast(palette: Palette, basins: usize, sight: [[f64; 3]; 3]) -> f64 {
        let seen = |color: Color| {
            let light: [f64; 3] = Srgb::from(color.0)
                .into_format::<f64>()
                .into_linear::<f64>()
                .into();
            let [red, green, blue] = sight.map(|row| {
                (0..3)
                    .map(|k| row[k] * light[k])
                    .sum::<f64>()
                    .clamp(0.0, 1.0)
            });
            Color(
                Srgb::<f64>::from_linear(palette::LinSrgb::new(red, green, blue))
                    .into_format::<u8>()
                    .into(),
            )
        };
        let shades =
            |color| [0.0, 0.25, 0.5, 0.75, 1.0].map(|level| seen(palette.shade(color, level)));
        let all: Vec<_> = palette
            .assign(&vec![None; basins])
            .into_iter()
            .map(shades)
            .chain([[Color::WHITE; 5]])
            .collect();
        let pairs = (0..all.len()).flat_map(|k| (0..k).map(move |other| (k, other)));
        pairs
            .flat_map(|(k, other)| all[k].map(|a| all[other].map(|b| a.distance(b))))
            .flatten()
            .fold(f64::MAX, f64::min)
    }

    #[test]
    fn colours_for_print_survive_colour_blindness_and_grey() {
        for sight in SIGHTS {
            let [three, five] = [3, 5].map(|basins| least_contrast(Palette::Print, basins, sight));
            assert!(
                three > 0.07 && five > 0.04,
                "{three} and {five} under {sight:?}"
            );
        }
        // The simulation does see what the default colours lack.
        assert!(least_contrast(Palette::Default, 3, SIGHTS[1]) < 0.04);
    }

    #[test]
    fn defaults_avoid_the_colours_that_are_taken() {
        let [red, green, blue] = ["red", "green", "blue"].map(|name| Color::parse(name).unwrap());
        assert_eq!(
            Palette::Default.assign(&[None, Some(red), None]),
            [green, red, blue]
        );
    }
}
