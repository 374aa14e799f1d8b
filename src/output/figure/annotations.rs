//! Draws lines and markers.

use super::canvas::{Anchor, Canvas, Frame};
use crate::display::{Annotations, Marker, Pen};
use crate::model::Color;

const LABEL_TEXT: f64 = 11.0;
const MARKER_RADIUS: f64 = 3.4;

/// Black or white, whichever it is less like.
fn rim_of(color: Color) -> Color {
    if color.distance(Color::WHITE) < 0.25 {
        Color::BLACK
    } else {
        Color::WHITE
    }
}

pub(super) fn draw_line(canvas: &mut Canvas, pen: Pen, places: &[[f64; 2]]) {
    let mut points: Vec<_> = places
        .iter()
        .map(|[x, y]| format!("{x:.2},{y:.2}"))
        .collect();
    points.dedup();
    let (points, dashes) = (
        points.join(" "),
        if pen.is_dashed {
            r#" stroke-dasharray="5 4""#
        } else {
            ""
        },
    );
    let rim = pen.has_rim.then_some((rim_of(pen.color), pen.width + 1.2));
    for (color, width) in rim.into_iter().chain([(pen.color, pen.width)]) {
        canvas.add(format!(r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}" stroke-linejoin="round"{dashes}/>"#));
    }
}

pub(super) fn draw_marker(canvas: &mut Canvas, marker: Marker, color: Color, [x, y]: [f64; 2]) {
    let paint = format!(r#"fill="{color}" stroke="{}""#, rim_of(color));
    let corners = marker.corners().iter().map(|[right, down]| {
        format!(
            "{:.2},{:.2} ",
            x + MARKER_RADIUS * right,
            y + MARKER_RADIUS * down
        )
    });
    canvas.add(match corners.collect::<String>() {
        corners if corners.is_empty() => {
            format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{MARKER_RADIUS}" {paint}/>"#)
        }
        corners => format!(r#"<polygon points="{corners}" {paint}/>"#),
    });
}

/// A label takes the first corner of its mark that is free. One that has none is left out.
pub(super) fn draw(
    canvas: &mut Canvas,
    annotations: &Annotations,
    frame: Frame,
    place: impl Fn([f64; 2]) -> [f64; 2],
) {
    for (pen, points) in &annotations.lines {
        draw_line(
            canvas,
            *pen,
            &points.iter().map(|&point| place(point)).collect::<Vec<_>>(),
        );
    }
    let around = |[x, y]: [f64; 2]| Frame {
        left: x - MARKER_RADIUS,
        top: y - MARKER_RADIUS,
        width: 2.0 * MARKER_RADIUS,
        height: 2.0 * MARKER_RADIUS,
    };
    let mut taken: Vec<_> = annotations
        .marks
        .iter()
        .map(|mark| around(place(mark.at)))
        .collect();
    for mark in &annotations.marks {
        draw_marker(canvas, mark.marker, mark.color, place(mark.at));
    }
    for mark in annotations
        .marks
        .iter()
        .filter(|mark| !mark.label.is_empty())
    {
        let ([x, y], width) = (place(mark.at), canvas.width_of(&mark.label, LABEL_TEXT));
        let corners = [
            [-width - 5.0, -15.0],
            [5.0, -15.0],
            [-width - 5.0, 5.0],
            [5.0, 5.0],
        ];
        let boxes = corners.map(|[right, down]| Frame {
            left: x + right,
            top: y + down,
            width,
            height: 10.0,
        });
        if let Some(own) = boxes
            .into_iter()
            .find(|own| frame.holds(*own) && !taken.iter().any(|other| other.meets(*own)))
        {
            canvas.fill(own, Color::WHITE);
            canvas.text(
                &mark.label,
                [own.left, own.bottom() - 1.0],
                LABEL_TEXT,
                Anchor::Start,
            );
            taken.push(own);
        }
    }
}
