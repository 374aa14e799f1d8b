//! An SVG drawing whose text is outlines of a built-in font, so that it needs none to be shown.

use std::collections::BTreeMap;

use base64::Engine;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::PathStyle;
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::mathematics::{Letter, letters};
use crate::model::Color;
use crate::output::picture::raster::Raster;
use crate::text::escape_markup;

/// Pixels of the PNG to a unit of the drawing.
const RESOLUTION: f32 = 2.0;
/// The same to a point, for print: 600 to an inch.
const PRINT_RESOLUTION: f32 = 600.0 / 72.0;
const MOST_LINES: usize = 5;

/// Pixels of the PNG to a unit of this drawing's width.
pub fn resolution_of(svg: &[u8]) -> f32 {
    let mut opening = svg
        .split(|&byte| byte == b'>')
        .take(1)
        .flat_map(|tag| tag.windows(3));
    if opening.any(|own| own == b"pt\"") {
        PRINT_RESOLUTION
    } else {
        RESOLUTION
    }
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    pub fn holds(self, other: Self) -> bool {
        self.left <= other.left
            && other.right() <= self.right()
            && self.top <= other.top
            && other.bottom() <= self.bottom()
    }

    pub fn meets(self, other: Self) -> bool {
        self.left < other.right()
            && other.left < self.right()
            && self.top < other.bottom()
            && other.top < self.bottom()
    }

    pub fn attributes(self) -> String {
        format!(
            r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#,
            self.left, self.top, self.width, self.height
        )
    }
}

/// Which point of a text's baseline is placed.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text reading upward.
    Upright,
}

fn font(is_italic: bool) -> FontRef<'static> {
    FontRef::new(if is_italic {
        dejavu::sans::oblique()
    } else {
        dejavu::sans::regular()
    })
    .expect("the built-in font is valid")
}

/// The characters of a text that a figure would get wrong, each once. The font lacks some; and
/// Hebrew and Arabic, which it has, would run backward.
pub fn undrawable(text: &str) -> String {
    let (glyphs, mut wrong) = (font(false).charmap(), String::new());
    for character in text.chars().filter(|character| !character.is_control()) {
        let runs_backward = ('\u{590}'..='\u{8ff}').contains(&character);
        if (runs_backward || glyphs.map(character).is_none()) && !wrong.contains(character) {
            wrong.push(character);
        }
    }
    wrong
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Glyph {
    is_italic: bool,
    id: GlyphId,
}

impl std::fmt::Display for Glyph {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "{}{}",
            if self.is_italic { 'i' } else { 'g' },
            self.id.to_u32()
        )
    }
}

pub(super) struct Canvas {
    body: String,
    /// The upright and the italic one.
    fonts: [FontRef<'static>; 2],
    units_per_em: f64,
    outlines: BTreeMap<Glyph, Outline>,
}

impl Canvas {
    pub fn new() -> Self {
        Self {
            body: String::new(),
            fonts: [false, true].map(font),
            units_per_em: font(false)
                .metrics(Size::unscaled(), LocationRef::default())
                .units_per_em
                .into(),
            outlines: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, element: String) {
        self.body += &(element + "\n");
    }

    pub fn fill(&mut self, frame: Frame, color: Color) {
        self.add(format!(
            r#"<rect {} fill="{color}" shape-rendering="crispEdges"/>"#,
            frame.attributes()
        ));
    }

    pub fn outline(&mut self, frame: Frame) {
        self.add(format!(
            r#"<rect {} fill="none" stroke="black" stroke-width="0.8"/>"#,
            frame.attributes()
        ));
    }

    pub fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) {
        self.add(format!(
            r#"<path d="M{x1:.2} {y1:.2}L{x2:.2} {y2:.2}" stroke="black" stroke-width="0.8"/>"#
        ));
    }

    pub fn image(&mut self, frame: Frame, picture: &Raster) {
        let data = base64::engine::general_purpose::STANDARD.encode(picture.encode());
        // Enlarged pixels stay sharp; reduced ones are blended.
        let is_enlarged = picture.width as f64 <= frame.width * f64::from(RESOLUTION);
        let sharp = if is_enlarged {
            r#" image-rendering="optimizeSpeed" style="image-rendering:pixelated""#
        } else {
            ""
        };
        self.add(format!(
            r#"<image {} preserveAspectRatio="none"{sharp} xlink:href="data:image/png;base64,{data}"/>"#,
            frame.attributes()
        ));
    }

    /// Each glyph with its place along the line, and the line's length. They are in the font's units.
    fn set(&self, text: &str) -> (Vec<(Glyph, Letter, f64)>, f64) {
        let charmaps = self.fonts.each_ref().map(MetadataProvider::charmap);
        let (mut glyphs, mut pen, mut last_width) = (Vec::new(), 0.0, 0.0);
        // A subscript and a superscript both begin where their base ends.
        let (mut base_end, mut furthest, mut last_rise) = (0.0, 0.0_f64, 0.0);
        for letter in letters(text) {
            if letter.rise == 0.0 {
                pen = furthest;
            } else if letter.rise * last_rise < 0.0 {
                pen = base_end;
            }
            let character = if letter.character.is_control() {
                ' '
            } else {
                letter.character
            };
            let is_italic = letter.is_italic && charmaps[1].map(character).is_some();
            let id = charmaps[usize::from(is_italic)]
                .map(character)
                .unwrap_or_default();
            let metrics = self.fonts[usize::from(is_italic)]
                .glyph_metrics(Size::unscaled(), LocationRef::default());
            let width = letter.size * metrics.advance_width(id).map_or(0.0, f64::from);
            if letter.is_an_accent {
                glyphs.push((
                    Glyph { is_italic, id },
                    letter,
                    pen - 0.5 * (last_width + width),
                ));
            } else {
                glyphs.push((Glyph { is_italic, id }, letter, pen));
                (pen, last_width) = (pen + width, width);
            }
            (furthest, last_rise) = (furthest.max(pen), letter.rise);
            if letter.rise == 0.0 {
                base_end = pen;
            }
        }
        (glyphs, furthest)
    }

    pub fn width_of(&self, text: &str, size: f64) -> f64 {
        self.set(text).1 * size / self.units_per_em
    }

    /// The largest size up to `size` at which the text fits in `width`.
    pub fn fitting(&self, text: &str, size: f64, width: f64) -> f64 {
        size * (width / self.width_of(text, size)).min(1.0)
    }

    /// A text, broken at spaces outside its mathematics. Beyond a few lines it is left to shrink.
    pub fn lines_of(&self, text: &str, size: f64, width: f64) -> Vec<String> {
        let mut lines = vec![String::new()];
        for word in text.split_inclusive(' ') {
            let (count, last) = (lines.len(), lines.last_mut().expect("there is a line"));
            let is_in_mathematics = last.matches('$').count() % 2 == 1;
            let may_break = count < MOST_LINES && !last.is_empty() && !is_in_mathematics;
            if may_break && self.width_of(format!("{last}{word}").trim_end(), size) > width {
                last.truncate(last.trim_end().len());
                lines.push(word.to_owned());
            } else {
                *last += word;
            }
        }
        lines
    }

    pub fn text(&mut self, text: &str, [x, y]: [f64; 2], size: f64, anchor: Anchor) {
        let (back, angle) = match anchor {
            Anchor::Start => (0.0, 0),
            Anchor::Middle => (0.5, 0),
            Anchor::End => (1.0, 0),
            Anchor::Upright => (0.5, -90),
        };
        let scale = size / self.units_per_em;
        let ((glyphs, length), mut uses) = (self.set(text), String::new());
        for (glyph, Letter { size, rise, .. }, pen) in glyphs {
            self.outlines.entry(glyph).or_insert_with(|| {
                Outline::of(&self.fonts[usize::from(glyph.is_italic)], glyph.id)
            });
            let (x, y) = (pen - back * length, rise * self.units_per_em);
            uses += &if size == 1.0 {
                format!(r##"<use xlink:href="#{glyph}" x="{x:.0}"/>"##)
            } else {
                format!(
                    r##"<use xlink:href="#{glyph}" transform="translate({x:.0} {y:.0}) scale({size:.3})"/>"##
                )
            };
        }
        let place =
            format!("translate({x:.2} {y:.2}) rotate({angle}) scale({scale:.6} -{scale:.6})");
        self.add(format!(
            r#"<g aria-label="{}" transform="{place}">{uses}</g>"#,
            escape_markup(text)
        ));
    }

    /// The SVG file. For print, a unit has so many `points`.
    pub fn finish(self, title: &str, [width, height]: [f64; 2], points: Option<f64>) -> Vec<u8> {
        let [across, down] = [width, height].map(|side| {
            points.map_or(side.to_string(), |points| format!("{:.2}pt", side * points))
        });
        let glyphs: String = self
            .outlines
            .iter()
            .map(|(glyph, outline)| format!(r#"<path id="{glyph}" d="{}"/>"#, outline.0))
            .collect();
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{across}" height="{down}" viewBox="0 0 {width} {height}">
<title>{}</title>
<defs>{glyphs}</defs>
<rect width="{width}" height="{height}" fill="white"/>
{}</svg>
"#,
            escape_markup(title),
            self.body,
        );
        svg.into_bytes()
    }
}

struct Outline(String);

impl Outline {
    fn of(font: &FontRef, glyph: GlyphId) -> Self {
        let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default())
            .with_path_style(PathStyle::HarfBuzz);
        let mut outline = Self(String::new());
        if let Some(glyph) = font.outline_glyphs().get(glyph) {
            glyph
                .draw(settings, &mut outline)
                .expect("the built-in font is valid");
        }
        outline
    }
}

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("M{x} {y}");
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("L{x} {y}");
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0 += &format!("Q{x1} {y1} {x} {y}");
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0 += &format!("C{x1} {y1} {x2} {y2} {x} {y}");
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}
