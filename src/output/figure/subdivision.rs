//! Pictures of a search: its boxes by the rule that dealt with each, and the widths on the way to a
//! solution.

use std::collections::BTreeSet;

use super::parts::Panel;
use crate::display::Key;
use crate::interval::Interval;
use crate::model::Color;
use crate::output::picture::raster::Raster;
use crate::proof::Intervals;
use crate::solve::Rule;

const SIDE: usize = 1000;
/// In one variable, the vertical axis is the depth, down to this.
const DEPTHS: u32 = 30;

struct Sheet {
    x: Interval,
    y: Interval,
    picture: Raster,
    rules: BTreeSet<Rule>,
}

impl Sheet {
    fn new(x: Interval, y: Interval) -> Self {
        Self {
            x,
            y,
            picture: Raster {
                width: SIDE,
                pixels: vec![Color::WHITE; SIDE * SIDE],
            },
            rules: BTreeSet::new(),
        }
    }

    fn fill(&mut self, x: Interval, y: Interval, rule: Rule) {
        let pixel = |share: f64| ((share * SIDE as f64) as usize).min(SIDE - 1);
        let [left, right] = [x.lo, x.hi].map(|x| pixel((x - self.x.lo) / self.x.width()));
        let [top, bottom] = [y.hi, y.lo].map(|y| pixel((self.y.hi - y) / self.y.width()));
        let fill = Color::hex(rule.style().1);
        let edge = Color(fill.0.map(|channel| channel - channel / 3));
        for row in top..=bottom {
            let line = &mut self.picture.pixels[row * SIDE..][left..=right];
            line.fill(if row == top || row == bottom {
                edge
            } else {
                fill
            });
            (line[0], line[right - left]) = (edge, edge);
        }
        self.rules.insert(rule);
    }

    fn into_panel(self, caption: String, vertical: Option<&str>) -> Panel {
        let names = self
            .rules
            .iter()
            .map(|rule| (Color::hex(rule.style().1), rule.style().0.to_owned()))
            .collect();
        let vertical = vertical.map(|name| ([self.y.lo, self.y.hi], name.to_owned()));
        Panel {
            vertical,
            ..Panel::new(caption, self.picture, Key::Names(names))
        }
    }
}

/// Boxes are painted as they come, children over their parents. Further variables are projected
/// out.
pub struct SubdivisionPicture {
    sheet: Sheet,
    is_strip: bool,
}

impl SubdivisionPicture {
    pub fn new(domain: &Intervals) -> Self {
        let y = domain
            .entries
            .get(1)
            .copied()
            .unwrap_or(Interval::new(0.0, DEPTHS.into()));
        Self {
            sheet: Sheet::new(domain.entries[0], y),
            is_strip: domain.rows() == 1,
        }
    }

    pub fn add(&mut self, region: &Intervals, depth: u32, rule: Rule) {
        if self.is_strip {
            let row = f64::from(depth.min(DEPTHS - 1));
            self.sheet
                .fill(region.entries[0], Interval::new(row, row + 1.0), rule);
        } else {
            // What the parts of a split box leave bare was cut off before the split.
            let rule = if rule == Rule::Split {
                Rule::Contracted
            } else {
                rule
            };
            let is_new = !self.sheet.rules.contains(&rule);
            self.sheet.fill(region.entries[0], region.entries[1], rule);
            if is_new && rule == Rule::Contracted {
                self.sheet.rules.remove(&rule);
            }
        }
    }

    pub fn into_panel(mut self, caption: String) -> Panel {
        if self
            .sheet
            .picture
            .pixels
            .contains(&Color::hex(Rule::Contracted.style().1))
        {
            self.sheet.rules.insert(Rule::Contracted);
        }
        self.sheet
            .into_panel(caption, self.is_strip.then_some("depth"))
    }
}

/// A bar for each step, and the range of the steps. A mark on a bar says that Brouwer's theorem
/// holds.
pub fn diameters(steps: &[(Rule, f64)], caption: String) -> (Panel, [f64; 2]) {
    let level = |width: f64| width.max(1e-20).log10();
    let levels = || steps.iter().map(|&(_, width)| level(width));
    let y = Interval::new(
        (levels().fold(f64::INFINITY, f64::min) - 1.0).floor(),
        (levels().fold(f64::NEG_INFINITY, f64::max) + 0.5).ceil(),
    );
    let x = Interval::new(
        0.0,
        steps
            .iter()
            .filter(|(rule, _)| *rule != Rule::Brouwer)
            .count()
            .max(8) as f64
            + 1.0,
    );
    let (mut sheet, mut place) = (Sheet::new(x, y), 0.0);
    for &(rule, width) in steps {
        place += f64::from(rule != Rule::Brouwer);
        let bottom = if rule == Rule::Brouwer {
            level(width) - 0.02 * y.width()
        } else {
            y.lo
        };
        sheet.fill(
            Interval::new(place - 0.4, place + 0.4),
            Interval::new(bottom, level(width)),
            rule,
        );
    }
    (
        sheet.into_panel(caption, Some("log₁₀ diameter")),
        [x.lo, x.hi],
    )
}
