//! One panel: its picture, its axes, and what is marked on it.

use std::collections::BTreeSet;

use super::annotations::{self, draw_marker};
use super::canvas::{Anchor, Canvas, Frame};
use super::parts::{Panel, Setting};
use crate::display::{Marker, Swatch};
use crate::model::{Color, FigurePlan, Subject};
use crate::solve::{Curve, Solution};
use crate::text::ticks;

pub(super) const TICK_TEXT: f64 = 13.0;
const AXIS_TEXT: f64 = 15.0;
/// The share of a panel that a strip keeps below its graph.
const STRIP: f64 = 0.16;
/// A shorter axis has half as many ticks.
const LONG_AXIS: f64 = 250.0;
const TICK_LENGTH: f64 = 5.0;
pub(super) const CURVE_COLORS: [Color; 2] = [Color::hex(0x000000), Color::hex(0xd000d0)];
pub(super) const UNCERTIFIED: Color = Color::hex(0xff8c00);

/// From the plane's coordinates to the drawing's.
struct Axes {
    frame: Frame,
    x: [f64; 2],
    y: [f64; 2],
}

impl Axes {
    /// A far point is pulled in along its ray, since renderers mishandle huge coordinates.
    fn place(&self, a: f64, b: f64) -> [f64; 2] {
        let (across, up) = (
            (a - self.x[0]) / (self.x[1] - self.x[0]),
            (b - self.y[0]) / (self.y[1] - self.y[0]),
        );
        let pull = (across.abs().max(up.abs()) / 100.0).max(1.0);
        [
            self.frame.left + self.frame.width * across / pull,
            self.frame.bottom() - self.frame.height * up / pull,
        ]
    }
}

/// The range and the name of the vertical axis. A strip has none, and is centred on zero.
fn vertical(panel: &Panel, setting: &Setting) -> Option<([f64; 2], String)> {
    panel
        .vertical
        .clone()
        .or((!setting.grid.is_strip()).then(|| (setting.grid.y, setting.grid.names[1].clone())))
}

/// The room that the vertical axis needs to the left of the picture.
pub(super) fn left_margin(canvas: &Canvas, panel: &Panel, setting: &Setting) -> f64 {
    let labels = vertical(panel.above.as_deref().unwrap_or(panel), setting)
        .into_iter()
        .flat_map(|(range, _)| ticks(range, 6));
    (42.0
        + labels
            .map(|(_, label)| canvas.width_of(&label, TICK_TEXT))
            .fold(0.0, f64::max))
    .ceil()
}

pub(super) fn draw(
    canvas: &mut Canvas,
    frame: Frame,
    panel: &Panel,
    setting: &Setting,
    plan: &FigurePlan,
) {
    let strip = if panel.above.is_some() {
        (STRIP * frame.height).round()
    } else {
        frame.height
    };
    if let Some(graph) = &panel.above {
        draw_picture(
            canvas,
            Frame {
                height: frame.height - strip,
                ..frame
            },
            graph,
            setting,
            plan,
        );
    }
    let frame = Frame {
        top: frame.bottom() - strip,
        height: strip,
        ..frame
    };
    let axes = draw_picture(canvas, frame, panel, setting, plan);
    let is_wide = ticks(axes.x, 6)
        .iter()
        .any(|(_, label)| label.chars().count() > 6);
    for (value, label) in ticks(axes.x, if is_wide { 2 } else { tick_count(frame.width) }) {
        let [x, y] = axes.place(value, axes.y[0]);
        canvas.line([x, y], [x, y + TICK_LENGTH]);
        canvas.text(&label, [x, y + 20.0], TICK_TEXT, Anchor::Middle);
    }
    let name = panel
        .horizontal
        .as_ref()
        .map_or(&setting.grid.names[0], |(_, name)| name);
    let name = label(plan, 0, name, panel.horizontal.is_none());
    canvas.text(
        name,
        [frame.left + frame.width / 2.0, frame.bottom() + 40.0],
        AXIS_TEXT,
        Anchor::Middle,
    );
}

fn tick_count(length: f64) -> u32 {
    if length < LONG_AXIS { 3 } else { 6 }
}

/// The config's label for an axis of the window, or else the axis's name.
fn label<'a>(plan: &'a FigurePlan, axis: usize, name: &'a str, is_of_the_window: bool) -> &'a str {
    let is_meant = is_of_the_window
        || plan.panels.len() == 1
        || axis == 1 && !plan.panels.contains(&Subject::Histogram);
    plan.look.axis_labels[axis]
        .as_deref()
        .filter(|_| is_meant)
        .unwrap_or(name)
}

/// With what is marked on it, and its vertical axis.
fn draw_picture(
    canvas: &mut Canvas,
    frame: Frame,
    panel: &Panel,
    setting: &Setting,
    plan: &FigurePlan,
) -> Axes {
    let vertical = vertical(panel, setting);
    let across = panel
        .horizontal
        .as_ref()
        .map_or(setting.grid.x, |(range, _)| *range);
    let axes = Axes {
        frame,
        x: across,
        y: vertical.as_ref().map_or([-1.0, 1.0], |(range, _)| *range),
    };
    canvas.image(frame, &panel.picture);
    let clip = format!("clip{:.0}-{:.0}", frame.left, frame.top);
    canvas.add(format!(
        r#"<clipPath id="{clip}"><rect {}/></clipPath><g clip-path="url(#{clip})">"#,
        frame.attributes()
    ));
    if panel.horizontal.is_none() {
        if let Some(curves) = setting.curves.filter(|_| plan.zero_curves) {
            draw_curves(canvas, &axes, curves, setting);
        }
        draw_marks(canvas, &axes, panel, setting, plan);
    }
    annotations::draw(canvas, &panel.annotations, frame, |[a, b]| axes.place(a, b));
    canvas.add("</g>".to_owned());
    canvas.outline(frame);

    if let Some((range, name)) = vertical {
        for (value, label) in ticks(range, tick_count(frame.height.max(0.7 * frame.width))) {
            let [x, y] = axes.place(axes.x[0], value);
            canvas.line([x, y], [x - TICK_LENGTH, y]);
            canvas.text(&label, [x - 8.0, y + 4.5], TICK_TEXT, Anchor::End);
        }
        let x = frame.left - left_margin(canvas, panel, setting) + 24.0;
        canvas.text(
            label(plan, 1, &name, panel.vertical.is_none()),
            [x, frame.top + frame.height / 2.0],
            AXIS_TEXT,
            Anchor::Upright,
        );
    }
    axes
}

/// The solutions that get a marker.
fn marked<'a>(setting: &Setting<'a>, plan: &FigurePlan) -> impl Iterator<Item = &'a Solution> {
    let has_markers = plan.markers && !setting.grid.is_parametric;
    setting
        .solutions
        .iter()
        .filter(move |solution| has_markers && !solution.continuum)
}

/// What its lines and its markers mean.
pub(super) fn explained(
    panel: &Panel,
    setting: &Setting,
    plan: &FigurePlan,
) -> Vec<(Swatch, String)> {
    let is_in_view = |solution: &&Solution| {
        setting
            .grid
            .copies(&solution.point)
            .iter()
            .any(|at| setting.grid.shows([at.a, at.b]))
    };
    let periodic = marked(setting, plan)
        .filter(|solution| panel.horizontal.is_none() && solution.orbit.is_some());
    let markers: BTreeSet<_> = periodic
        .filter(is_in_view)
        .map(Marker::of_solution)
        .collect();
    let entry = |marker: Marker| {
        (
            Swatch::Marker(marker, Color::BLACK),
            marker.meaning().to_owned(),
        )
    };
    panel
        .annotations
        .legend
        .iter()
        .cloned()
        .chain(markers.into_iter().map(entry))
        .collect()
}

fn draw_curves(canvas: &mut Canvas, axes: &Axes, curves: &[Curve; 2], setting: &Setting) {
    let path = |segments: &mut dyn Iterator<Item = [[f64; 2]; 2]>| {
        let place = |point: [f64; 2]| {
            let at = setting.grid.project(&point);
            axes.place(at.a, at.b).map(|x| (4.0 * x).round() / 4.0)
        };
        // Cells far smaller than a pixel would repeat each stroke many times.
        let strokes: BTreeSet<_> = segments
            .map(|ends| ends.map(place))
            .map(|[[x, y], [u, v]]| format!("M{x} {y}L{u} {v}"))
            .collect();
        strokes.into_iter().collect::<String>()
    };
    let lines = curves
        .each_ref()
        .map(|curve| path(&mut curve.segments.iter().copied()));
    let doubts = path(
        &mut curves
            .iter()
            .flat_map(|curve| &curve.uncertified)
            .map(|&centre| [centre; 2]),
    );
    let layers = [
        (&lines.concat(), Color::WHITE, 2.6),
        (&doubts, UNCERTIFIED, 6.0),
        (&lines[0], CURVE_COLORS[0], 1.2),
        (&lines[1], CURVE_COLORS[1], 1.2),
    ];
    for (path, color, width) in layers.into_iter().filter(|(path, ..)| !path.is_empty()) {
        canvas.add(format!(
            r#"<path d="{path}" fill="none" stroke="{color}" stroke-width="{width}" stroke-linecap="round"/>"#
        ));
    }
}

fn draw_marks(
    canvas: &mut Canvas,
    axes: &Axes,
    panel: &Panel,
    setting: &Setting,
    plan: &FigurePlan,
) {
    let place = |point: &[f64]| {
        let at = setting.grid.project(point);
        axes.place(at.a, at.b)
    };
    let circles =
        panel
            .radii
            .iter()
            .filter(|_| plan.radius_circles)
            .flat_map(|&(solution, radius)| {
                setting
                    .grid
                    .copies(&setting.solutions[solution].point)
                    .into_iter()
                    .map(move |at| (at, radius))
            });
    for (at, radius) in circles {
        let in_plane = (radius * radius - at.offset_squared).max(0.0).sqrt();
        let ([x, y], [right, top]) = (
            axes.place(at.a, at.b),
            axes.place(at.a + in_plane, at.b + in_plane),
        );
        for (color, dashes) in [("black", "none"), ("white", "4 4")] {
            let (rx, ry) = (
                right - x,
                if setting.grid.is_strip() {
                    1e4
                } else {
                    y - top
                },
            );
            canvas.add(format!(r#"<ellipse cx="{x:.2}" cy="{y:.2}" rx="{rx:.2}" ry="{ry:.2}" fill="none" stroke="{color}" stroke-dasharray="{dashes}"/>"#));
        }
    }
    let dot = |canvas: &mut Canvas, [x, y]: [f64; 2], radius: f64, fill: &str, stroke: &str| {
        canvas.add(format!(
            r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}" fill="{fill}" stroke="{stroke}"/>"#
        ));
    };
    for solution in marked(setting, plan) {
        let color = if solution.drawn {
            Color::BLACK
        } else {
            Color::WHITE
        };
        for at in setting.grid.copies(&solution.point) {
            draw_marker(
                canvas,
                Marker::of_solution(solution),
                color,
                axes.place(at.a, at.b),
            );
        }
    }
    let path: Vec<_> = panel
        .path
        .iter()
        .map(|point| place(point))
        .filter(|at| at.iter().all(|x| x.is_finite()))
        .collect();
    if let Some(&start) = path.first() {
        let points: String = path
            .iter()
            .map(|[x, y]| format!("{x:.2},{y:.2} "))
            .collect();
        for (color, width) in [("white", 3.2), ("black", 1.3)] {
            canvas.add(format!(r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="{width}" stroke-linejoin="round"/>"#));
        }
        path.iter()
            .take(200)
            .for_each(|&at| dot(canvas, at, 2.2, "yellow", "black"));
        dot(canvas, start, 5.0, "yellow", "black");
    }
}
