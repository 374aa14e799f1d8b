//! Arranges a figure's title, panels and legends.

use super::canvas::{Anchor, Canvas, Frame};
use super::key::{KEY_HEIGHT, curve_entries, draw_entries, draw_key};
use super::panel;
use super::parts::{Panel, Setting};
use crate::display::{Key, Swatch, solution_entries};
use crate::model::FigurePlan;

/// With two pixels to a unit, a map of 1000 starts is shown start for start.
const PANEL_WIDTH: f64 = 500.0;
const RIGHT_MARGIN: f64 = 30.0;
const CAPTION_HEIGHT: f64 = 34.0;
const AXIS_HEIGHT: f64 = 52.0;

/// Panels that share their grid and their legend.
pub type Block<'a> = (&'a [&'a Panel], &'a Setting<'a>);

/// The SVG file.
pub fn draw(plan: &FigurePlan, panels: &[&Panel], setting: &Setting) -> Vec<u8> {
    draw_blocks(plan, &[(panels, setting)])
}

/// One block below the other, each with its legend.
pub fn draw_blocks(plan: &FigurePlan, blocks: &[Block]) -> Vec<u8> {
    draw_placed(plan, blocks).svg
}

/// A figure, and where its panels are.
pub struct Drawing {
    pub svg: Vec<u8>,
    /// The edges of each picture, as shares of the figure's width or height: left, top, right and bottom.
    pub panels: Vec<[f64; 4]>,
}

pub fn draw_placed(plan: &FigurePlan, blocks: &[Block]) -> Drawing {
    let mut canvas = Canvas::new();
    let count = blocks
        .iter()
        .map(|(panels, _)| panels.len())
        .max()
        .unwrap_or(1);
    let columns = plan
        .columns
        .unwrap_or(if count <= 3 {
            3
        } else {
            (count - 1).isqrt() + 1
        })
        .min(count);
    let all = || {
        blocks
            .iter()
            .flat_map(|&(panels, setting)| panels.iter().map(move |&panel| (panel, setting)))
    };
    let margin = all()
        .map(|(panel, setting)| panel::left_margin(&canvas, panel, setting))
        .fold(0.0, f64::max);
    let cell_width = margin + PANEL_WIDTH + RIGHT_MARGIN;
    let width = columns as f64 * cell_width;
    let mut top = 4.0;
    if let Some(title) = &plan.title {
        canvas.text(
            title,
            [width / 2.0, 28.0],
            canvas.fitting(title, 18.0, width - 30.0),
            Anchor::Middle,
        );
        top = 38.0;
    }
    let is_lettered = (2..=26).contains(&all().count());
    let mut page = Page {
        canvas,
        plan,
        columns,
        margin,
        cell_width,
        top,
        frames: Vec::new(),
        letters: ('a'..='z').filter(|_| is_lettered).rev().collect(),
    };
    for &(panels, setting) in blocks {
        page.add_panels(panels, setting);
        page.add_legend(panels, setting);
    }
    let (width, height) = (width.ceil(), (page.top + 6.0).ceil());
    let edges = |frame: &Frame| {
        [
            frame.left / width,
            frame.top / height,
            frame.right() / width,
            frame.bottom() / height,
        ]
    };
    Drawing {
        panels: page.frames.iter().map(edges).collect(),
        svg: page
            .canvas
            .finish(plan.title.as_ref().unwrap_or(&plan.name), width, height),
    }
}

/// A figure that is being filled from the top.
struct Page<'a> {
    canvas: Canvas,
    plan: &'a FigurePlan,
    columns: usize,
    margin: f64,
    cell_width: f64,
    top: f64,
    /// Those of the panels to come, the next one last.
    letters: Vec<char>,
    frames: Vec<Frame>,
}

impl Page<'_> {
    fn add_panels(&mut self, panels: &[&Panel], setting: &Setting) {
        let Self {
            ref mut canvas,
            ref mut letters,
            ref mut top,
            ref mut frames,
            plan,
            columns,
            margin,
            cell_width,
        } = *self;
        for row in panels.chunks(columns) {
            let height = row
                .iter()
                .map(|panel| picture_height(panel, setting))
                .fold(0.0, f64::max);
            for (column, panel) in row.iter().enumerate() {
                let frame = Frame {
                    left: column as f64 * cell_width + margin,
                    top: *top + CAPTION_HEIGHT,
                    width: PANEL_WIDTH,
                    height,
                };
                let letter = letters
                    .pop()
                    .map_or(String::new(), |letter| format!("({letter}) "));
                let caption = letter + &panel.caption;
                canvas.text(
                    &caption,
                    [frame.left, frame.top - 10.0],
                    canvas.fitting(&caption, 15.0, PANEL_WIDTH),
                    Anchor::Start,
                );
                frames.push(frame);
                panel::draw(canvas, frame, panel, setting, plan);
                draw_key(
                    canvas,
                    Frame {
                        top: frame.bottom() + AXIS_HEIGHT,
                        ..frame
                    },
                    &panel.key,
                    setting,
                );
            }
            let has_key = row
                .iter()
                .any(|panel| matches!(panel.key, Key::Costs(_) | Key::Levels(..) | Key::Bar(..)));
            *top += CAPTION_HEIGHT + height + AXIS_HEIGHT + if has_key { KEY_HEIGHT } else { 0.0 };
        }
    }

    fn add_legend(&mut self, panels: &[&Panel], setting: &Setting) {
        let (plan, margin, top, width) = (
            self.plan,
            self.margin,
            self.top,
            self.columns as f64 * self.cell_width,
        );
        let mut entries = Vec::new();
        if panels.iter().any(|panel| panel.shows_solutions) {
            entries = solution_entries(setting.solutions, setting.legend, setting.failures);
        }
        for panel in panels {
            let names = if let Key::Names(names) = &panel.key {
                names
            } else {
                &panel.entries
            };
            entries.extend(
                names
                    .iter()
                    .map(|(color, name)| (vec![*color], name.clone())),
            );
        }
        entries.extend(
            setting
                .curves
                .filter(|_| plan.zero_curves)
                .into_iter()
                .flat_map(curve_entries),
        );
        let colored = entries
            .into_iter()
            .map(|(colors, words)| (Swatch::Colors(colors), words));
        let mut entries: Vec<_> = colored.collect();
        for entry in panels
            .iter()
            .flat_map(|panel| panel::explained(panel, setting, plan))
        {
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
        if !entries.is_empty() {
            let frame = Frame {
                left: margin,
                top: top + 8.0,
                width: width - margin - RIGHT_MARGIN,
                height: 0.0,
            };
            self.top += 8.0 + draw_entries(&mut self.canvas, frame, &entries);
        }
    }
}

/// Both axes have one scale, unless the window is too far from square for that.
fn picture_height(panel: &Panel, setting: &Setting) -> f64 {
    let grid = setting.grid;
    let shape = match (grid.y[1] - grid.y[0]) / (grid.x[1] - grid.x[0]) {
        _ if panel.vertical.is_some() => 0.75,
        _ if grid.is_strip() => 0.2,
        shape @ 0.4..=1.6 => shape,
        _ => (grid.height as f64 / grid.width as f64).clamp(0.4, 1.6),
    };
    (PANEL_WIDTH * panel.aspect.unwrap_or(shape)).round()
}
