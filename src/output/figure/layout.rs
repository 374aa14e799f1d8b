//! Arranges a figure's title, panels and legends.

use super::canvas::{Anchor, Canvas, Frame};
use super::key::{curve_entries, draw_entries, draw_key, entry_width, key_height};
use super::panel::{self, TICK_TEXT};
use super::parts::{Panel, Setting};
use crate::display::{Key, Swatch, key_bar, solution_entries};
use crate::model::{FigurePlan, LegendPlace};

/// With two pixels to a unit, a map of 1000 starts is shown start for start.
const PANEL_WIDTH: f64 = 500.0;
const NARROWEST: f64 = 40.0;
/// On a screen, and in print.
const RIGHT_MARGINS: [f64; 2] = [30.0, 16.0];
const CAPTION_TEXT: f64 = 15.0;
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
    let columns = plan.columns_of(count);
    let all = || {
        blocks
            .iter()
            .flat_map(|&(panels, setting)| panels.iter().map(move |&panel| (panel, setting)))
    };
    let margin = all()
        .map(|(panel, setting)| panel::left_margin(&canvas, panel, setting))
        .fold(0.0, f64::max);
    let beside = if plan.look.legend == LegendPlace::Right {
        legend_width(&canvas, blocks, plan)
    } else {
        0.0
    };
    let in_print = plan.look.in_print(columns);
    let (width, beside, right_margin) = match in_print {
        Some([width, font_size]) => {
            let width = (width / font_size * TICK_TEXT).round();
            (width, beside.min(0.4 * width), RIGHT_MARGINS[1])
        }
        None => (
            (columns as f64 * (margin + PANEL_WIDTH + RIGHT_MARGINS[0]) + beside).ceil(),
            beside,
            RIGHT_MARGINS[0],
        ),
    };
    let cell_width = (width - beside) / columns as f64;
    let mut top = 4.0;
    let title_size = if in_print.is_some() {
        CAPTION_TEXT
    } else {
        18.0
    };
    for line in plan
        .title
        .iter()
        .flat_map(|title| canvas.lines_of(title, title_size, width - 30.0))
        .collect::<Vec<_>>()
    {
        top += 1.3 * title_size;
        canvas.text(
            &line,
            [width / 2.0, top],
            canvas.fitting(&line, title_size, width - 30.0),
            Anchor::Middle,
        );
    }
    top += if plan.title.is_some() { 8.0 } else { 0.0 };
    let is_lettered = (2..=26).contains(&all().count());
    let mut page = Page {
        canvas,
        plan,
        columns,
        margin,
        cell_width,
        panel_width: (cell_width - margin - right_margin).max(NARROWEST),
        width,
        top,
        frames: Vec::new(),
        letters: ('a'..='z').filter(|_| is_lettered).rev().collect(),
    };
    for &(panels, setting) in blocks {
        let top = page.top;
        page.add_panels(panels, setting);
        page.add_legend(&legend_entries(panels, setting, plan), top);
    }
    let height = (page.top + 6.0).ceil();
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
        svg: page.canvas.finish(
            plan.title.as_ref().unwrap_or(&plan.name),
            [width, height],
            in_print.map(|[points, _]| points / width),
        ),
    }
}

/// A figure that is being filled from the top.
struct Page<'a> {
    canvas: Canvas,
    plan: &'a FigurePlan,
    columns: usize,
    margin: f64,
    cell_width: f64,
    panel_width: f64,
    width: f64,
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
            panel_width,
            ..
        } = *self;
        for row in panels.chunks(columns) {
            let height = row
                .iter()
                .map(|panel| (panel_width * aspect(panel, setting)).round())
                .fold(0.0, f64::max);
            for (column, panel) in row.iter().enumerate() {
                let frame = Frame {
                    left: column as f64 * cell_width + margin,
                    top: *top + CAPTION_HEIGHT,
                    width: panel_width,
                    height,
                };
                let letter = letters
                    .pop()
                    .map_or(String::new(), |letter| format!("({letter}) "));
                let caption = letter
                    + plan
                        .look
                        .panel_titles
                        .get(frames.len())
                        .unwrap_or(&panel.caption);
                canvas.text(
                    &caption,
                    [frame.left, frame.top - 10.0],
                    canvas.fitting(&caption, CAPTION_TEXT, panel_width + RIGHT_MARGINS[1]),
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
                .any(|panel| key_bar(&panel.key, setting.legend.style).is_some());
            *top += CAPTION_HEIGHT
                + height
                + AXIS_HEIGHT
                + if has_key {
                    key_height(panel_width)
                } else {
                    0.0
                };
        }
    }

    /// The panels that it is for begin at `top`.
    fn add_legend(&mut self, entries: &[(Swatch, String)], top: f64) {
        let (left, top) = match self.plan.look.legend {
            _ if entries.is_empty() => return,
            LegendPlace::Nowhere => return,
            LegendPlace::Below => (self.margin, self.top + 8.0),
            LegendPlace::Right => (self.columns as f64 * self.cell_width, top + CAPTION_HEIGHT),
        };
        let frame = Frame {
            left,
            top,
            width: self.width - left - 4.0,
            height: 0.0,
        };
        self.top = self
            .top
            .max(top + draw_entries(&mut self.canvas, frame, entries));
    }
}

/// Each colour, line and marker that the panels have, once.
fn legend_entries(
    panels: &[&Panel],
    setting: &Setting,
    plan: &FigurePlan,
) -> Vec<(Swatch, String)> {
    let mut colors = Vec::new();
    if panels.iter().any(|panel| panel.shows_solutions) {
        colors = solution_entries(setting.solutions, setting.legend, setting.runs);
    }
    for panel in panels {
        let names = if let Key::Names(names) = &panel.key {
            names
        } else {
            &panel.entries
        };
        colors.extend(
            names
                .iter()
                .map(|(color, name)| (vec![*color], name.clone())),
        );
    }
    let curves = setting.curves.filter(|_| plan.zero_curves);
    let colored = colors
        .into_iter()
        .map(|(colors, words)| (Swatch::Colors(colors), words))
        .chain(curves.into_iter().flat_map(curve_entries));
    let with_graphs = panels
        .iter()
        .flat_map(|&panel| panel.above.as_deref().into_iter().chain([panel]));
    let mut entries = Vec::new();
    for entry in colored.chain(with_graphs.flat_map(|panel| panel::explained(panel, setting, plan)))
    {
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    entries
}

/// That of one column of entries.
fn legend_width(canvas: &Canvas, blocks: &[Block], plan: &FigurePlan) -> f64 {
    let widths = blocks
        .iter()
        .map(|(panels, setting)| entry_width(canvas, &legend_entries(panels, setting, plan)));
    widths.fold(0.0, f64::max).ceil()
}

/// Its height over its width. Both axes have one scale, unless the window is too far from square for that.
fn aspect(panel: &Panel, setting: &Setting) -> f64 {
    let grid = setting.grid;
    panel
        .aspect
        .unwrap_or(match (grid.y[1] - grid.y[0]) / (grid.x[1] - grid.x[0]) {
            _ if panel.above.is_some() => 0.6,
            _ if panel.vertical.is_some() => 0.75,
            _ if grid.is_strip() => 0.2,
            shape @ 0.4..=1.6 => shape,
            _ => (grid.height as f64 / grid.width as f64).clamp(0.4, 1.6),
        })
}
