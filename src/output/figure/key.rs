//! Draws the keys of a figure.

use super::annotations::{draw_line, draw_marker};
use super::canvas::{Anchor, Canvas, Frame};
use super::panel::{CURVE_COLORS, UNCERTIFIED};
use super::parts::Setting;
use crate::display::{Key, KeyEntry, Swatch, key_bar};
use crate::solve::Curve;

const TEXT: f64 = 12.0;
const ROW: f64 = 20.0;

/// The width of a legend's swatch.
const SWATCH: f64 = 30.0;
/// Below a narrower panel, a bar has its name under it.
const WIDE: f64 = 400.0;

/// The height that [`draw_key`] takes, below a panel of this width.
pub(super) fn key_height(width: f64) -> f64 {
    if width < WIDE { 48.0 } else { 36.0 }
}

/// The room that the longest of some entries needs.
pub(super) fn entry_width(canvas: &Canvas, entries: &[(Swatch, String)]) -> f64 {
    entries
        .iter()
        .map(|(_, text)| canvas.width_of(text, TEXT) + SWATCH + 19.0)
        .fold(0.0, f64::max)
}

/// A bar below a panel, as wide as `frame`.
pub(super) fn draw_key(canvas: &mut Canvas, frame: Frame, key: &Key, setting: &Setting) {
    let Some((name, colors, labels)) = key_bar(key, setting.legend.style) else {
        return;
    };
    let indent = if frame.width < WIDE { 0.0 } else { 84.0 };
    let bar = Frame {
        left: frame.left + indent,
        width: frame.width - indent,
        height: 11.0,
        ..frame
    };
    let cell = bar.width / colors.len() as f64;
    if frame.width < WIDE {
        canvas.text(
            name,
            [bar.left + bar.width / 2.0, bar.bottom() + 30.0],
            TEXT,
            Anchor::Middle,
        );
    } else {
        canvas.text(name, [frame.left, bar.bottom() - 1.0], TEXT, Anchor::Start);
    }
    (0..).zip(colors).for_each(|(k, color)| {
        canvas.fill(
            Frame {
                left: bar.left + f64::from(k) * cell,
                width: cell,
                ..bar
            },
            color,
        )
    });
    canvas.outline(bar);
    for (position, label) in labels {
        // A range is given by its upper end where it would not fit.
        let is_long = canvas.width_of(&label, TEXT) > bar.width / 5.2;
        let label = label
            .split_once('–')
            .filter(|_| is_long)
            .map_or(label.clone(), |(_, high)| format!("≤ {high}"));
        let size = canvas.fitting(&label, TEXT, bar.width / 5.2);
        canvas.text(
            &label,
            [bar.left + position * cell, bar.bottom() + 15.0],
            size,
            Anchor::Middle,
        );
    }
}

pub(super) fn curve_entries(curves: &[Curve; 2]) -> Vec<KeyEntry> {
    let mut entries: Vec<_> = CURVE_COLORS
        .iter()
        .zip(["F₁ = 0", "F₂ = 0"])
        .map(|(&color, name)| (vec![color], name.to_owned()))
        .collect();
    let is_certified = curves.iter().all(|curve| curve.uncertified.is_empty());
    entries.extend(
        (!is_certified).then(|| (vec![UNCERTIFIED], "shape not certified here".to_owned())),
    );
    entries
}

/// Lists them in rows within `frame`. Returns the height taken.
pub(super) fn draw_entries(canvas: &mut Canvas, frame: Frame, entries: &[(Swatch, String)]) -> f64 {
    let columns = ((frame.width / entry_width(canvas, entries)) as usize).clamp(1, entries.len());
    let width = frame.width / columns as f64;
    for (index, (shown, text)) in entries.iter().enumerate() {
        let (left, top) = (
            frame.left + (index % columns) as f64 * width,
            frame.top + (index / columns) as f64 * ROW,
        );
        let swatch = Frame {
            left,
            top,
            width: SWATCH,
            height: 12.0,
        };
        draw_swatch(canvas, swatch, shown);
        canvas.text(
            text,
            [swatch.right() + 7.0, top + 10.5],
            canvas.fitting(text, TEXT, width - SWATCH - 9.0),
            Anchor::Start,
        );
    }
    entries.len().div_ceil(columns) as f64 * ROW
}

fn draw_swatch(canvas: &mut Canvas, frame: Frame, swatch: &Swatch) {
    let middle = frame.top + frame.height / 2.0;
    match swatch {
        Swatch::Colors(colors) if colors.is_empty() => {}
        Swatch::Colors(colors) => {
            let width = frame.width / colors.len() as f64;
            for (k, &color) in (0..).zip(colors) {
                canvas.fill(
                    Frame {
                        left: frame.left + f64::from(k) * width,
                        width,
                        ..frame
                    },
                    color,
                );
            }
            canvas.outline(frame);
        }
        &Swatch::Line(pen) => draw_line(
            canvas,
            pen,
            &[[frame.left, middle], [frame.right(), middle]],
        ),
        &Swatch::Marker(marker, color) => draw_marker(
            canvas,
            marker,
            color,
            [frame.left + frame.width / 2.0, middle],
        ),
    }
}
