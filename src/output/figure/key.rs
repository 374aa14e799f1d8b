//! Draws the keys of a figure.

use super::annotations::{draw_line, draw_marker};
use super::canvas::{Anchor, Canvas, Frame};
use super::panel::{CURVE_COLORS, UNCERTIFIED};
use super::parts::Setting;
use crate::display::{Key, Pen, Swatch, key_bar};
use crate::solve::Curve;

const TEXT: f64 = 12.0;
/// The height of an entry of one line, and of each further line.
const ROW: f64 = 20.0;
const LINE: f64 = 14.0;
/// The least room between two labels of a bar.
const GAP: f64 = 5.0;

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
    let Some((name, colors, mut labels)) = key_bar(key, setting.legend.style) else {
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
    let room = bar.width / labels.len().max(1) as f64 - GAP;
    let fit = |labels: &[(f64, String)]| {
        labels
            .iter()
            .all(|(_, label)| canvas.width_of(label, TEXT) <= room)
    };
    // Where they would run together, a range is given by its upper end; and then every other is left out.
    if !fit(&labels) {
        for (_, label) in &mut labels {
            if let Some((_, high)) = label.split_once('–') {
                *label = format!("≤ {high}");
            }
        }
    }
    let stride = if fit(&labels) { 1 } else { 2 };
    for (position, label) in labels.into_iter().step_by(stride) {
        canvas.text(
            &label,
            [bar.left + position * cell, bar.bottom() + 15.0],
            canvas.fitting(&label, TEXT, 2.0 * room + GAP),
            Anchor::Middle,
        );
    }
}

pub(super) fn curve_entries(curves: &[Curve; 2]) -> Vec<(Swatch, String)> {
    let mut entries: Vec<_> = CURVE_COLORS
        .iter()
        .zip(["F₁ = 0", "F₂ = 0"])
        .map(|(&color, name)| (Swatch::Line(Pen::solid(color, 1.2)), name.to_owned()))
        .collect();
    let is_certified = curves.iter().all(|curve| curve.uncertified.is_empty());
    entries.extend((!is_certified).then(|| {
        (
            Swatch::Colors(vec![UNCERTIFIED]),
            "shape not certified here".to_owned(),
        )
    }));
    entries
}

/// Lists them in rows within `frame`. A long one takes several lines. Returns the height taken.
pub(super) fn draw_entries(canvas: &mut Canvas, frame: Frame, entries: &[(Swatch, String)]) -> f64 {
    let columns = ((frame.width / entry_width(canvas, entries)) as usize).clamp(1, entries.len());
    let width = frame.width / columns as f64;
    let (room, mut top) = (width - SWATCH - 9.0, frame.top);
    for row in entries.chunks(columns) {
        let mut further_lines = 0;
        for (column, (shown, text)) in row.iter().enumerate() {
            let swatch = Frame {
                left: frame.left + column as f64 * width,
                top,
                width: SWATCH,
                height: 12.0,
            };
            draw_swatch(canvas, swatch, shown);
            for (index, line) in canvas.lines_of(text, TEXT, room).iter().enumerate() {
                let place = [swatch.right() + 7.0, top + 10.5 + index as f64 * LINE];
                canvas.text(line, place, canvas.fitting(line, TEXT, room), Anchor::Start);
                further_lines = further_lines.max(index);
            }
        }
        top += ROW + further_lines as f64 * LINE;
    }
    top - frame.top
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
