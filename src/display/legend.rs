//! Which colour a label and a cost get.

use super::ramp::{RAMP_COLORS, Ramp};

use crate::basin::{BasinMap, MOST_TRAPS};
use crate::method::Failure;
use crate::model::{Color, Coloring, SHADES, Shading, Style};
use crate::solve::Solution;

pub(super) const SMOOTH_SHADES: usize = 48;

/// They are darker or paler than any shade of a basin.
pub const TRAP_COLORS: [Color; MOST_TRAPS] = [
    Color::hex(0x000000),
    Color::hex(0xffee00),
    Color::hex(0x6b6b6b),
    Color::hex(0x7dfcff),
    Color::hex(0x3a1f00),
    Color::hex(0xffc4f5),
    Color::hex(0x00302c),
    Color::hex(0xc8ffa0),
];

/// The colours of a basin, darkest first.
pub fn shades(color: Color, style: Style) -> Vec<Color> {
    let count = match style.shading {
        Shading::Steps if color != Color::WHITE => SHADES,
        Shading::Smooth if color != Color::WHITE => SMOOTH_SHADES,
        _ => return vec![color],
    };
    (0..count)
        .map(|k| style.palette.shade(color, k as f64 / (count - 1) as f64))
        .collect()
}

/// A palette, and the way from labels into it.
#[derive(Clone, Debug)]
pub struct Legend {
    pub colors: Vec<Color>,
    pub style: Style,
    /// For each label from the lowest: its first colour, and a mask that is zero if it has no
    /// shades.
    entries: Vec<[u32; 2]>,
    /// For each label from the lowest, the ramp that colours it in place of those.
    ramps: Vec<Option<PlacedRamp>>,
}

/// A ramp, with the index of its first colour in a legend.
#[derive(Clone, Copy, Debug)]
pub struct PlacedRamp(Ramp, u32);

impl Legend {
    /// A white solution is not drawn.
    pub fn new(solutions: &[Color], style: Style) -> Self {
        let mut legend = Self {
            colors: vec![Color::WHITE],
            style,
            entries: Vec::new(),
            ramps: Vec::new(),
        };
        for failure in Failure::ALL.into_iter().rev() {
            legend.push(&[failure_color(failure, style)]);
        }
        solutions
            .iter()
            .for_each(|&color| legend.push(&shades(color, style)));
        legend
            .colors
            .extend(TRAP_COLORS.iter().filter(|_| style.traps));
        legend
    }

    /// One with the failures alone. The labels from 0 are to be [pushed](Self::push).
    pub fn without_labels(style: Style) -> Self {
        Self::new(
            &[],
            Style {
                traps: false,
                ..style
            },
        )
    }

    pub fn add_ramp(&mut self, ramp: Ramp) -> PlacedRamp {
        self.colors.extend(ramp.colors());
        PlacedRamp(ramp, (self.colors.len() - RAMP_COLORS) as u32)
    }

    pub fn set_ramp(&mut self, label: i32, ramp: Option<PlacedRamp>) {
        self.ramps[slot(label)] = ramp;
    }

    /// If its style asks for that, these labels are coloured by their iterations alone.
    pub fn show_iterations(&mut self, labels: impl Iterator<Item = i32>) {
        if let Some(ramp) = Ramp::of_iterations(self.style) {
            let ramp = self.add_ramp(ramp);
            labels.for_each(|label| self.set_ramp(label, Some(ramp)));
        }
    }

    /// What the shades of a map stand for.
    pub fn costs_of<'m>(&self, map: &'m BasinMap) -> &'m [u32] {
        if self.style.coloring == Coloring::Iterations {
            &map.iterations
        } else {
            &map.evaluations
        }
    }

    /// Gives a label one colour in place of those that it had.
    pub fn recolor(&mut self, label: i32, color: Color) {
        self.entries[slot(label)] = [self.colors.len() as u32, 0];
        self.colors.push(color);
    }

    /// The ramp that shows most.
    pub fn ramp(&self) -> Option<Ramp> {
        self.ramps.iter().flatten().next().map(|placed| placed.0)
    }

    pub fn has_a_ramp(&self, label: i32) -> bool {
        matches!(self.ramps.get(slot(label)), Some(Some(_)))
    }

    /// Whether the cost changes a label's colour.
    pub fn shows_cost(&self, label: i32) -> bool {
        self.entries[slot(label)][1] != 0
            || matches!(
                self.ramps.get(slot(label)),
                Some(Some(PlacedRamp(Ramp::Time(..) | Ramp::Iterations(_), _)))
            )
    }

    /// Gives the next label these shades.
    pub fn push(&mut self, shades: &[Color]) {
        self.ramps.push(None);
        if shades == [Color::WHITE] {
            self.entries.push([0, 0]);
        } else {
            self.entries.push([
                self.colors.len() as u32,
                if shades.len() > 1 { u32::MAX } else { 0 },
            ]);
            self.colors.extend(shades);
        }
    }

    #[inline]
    fn index(&self, label: i32, shade: u32) -> u32 {
        let [first, shaded] = self.entries[slot(label)];
        first + (shade & shaded)
    }

    /// Turns shades into the indices of colours.
    #[inline(always)]
    pub(super) fn color_shades(&self, shades: &mut [u32], labels: &[i32]) {
        let ((blocks, rest), (label_blocks, other_labels)) =
            (shades.as_chunks_mut::<16>(), labels.as_chunks::<16>());
        let one_by_one = |shades: &mut [u32], labels: &[i32]| {
            shades
                .iter_mut()
                .zip(labels)
                .for_each(|(shade, &label)| *shade = self.index(label, *shade))
        };
        for (block, labels) in blocks.iter_mut().zip(label_blocks) {
            // Most blocks lie inside one basin, and are taken as vectors.
            if labels.iter().fold(0, |any, label| any | label ^ labels[0]) == 0 {
                let [first, shaded] = self.entries[slot(labels[0])];
                for shade in block {
                    *shade = first + (*shade & shaded);
                }
            } else {
                one_by_one(block, labels);
            }
        }
        one_by_one(rest, other_labels);
    }

    /// The colour of a label in the middle of one of the five ranges of cost.
    pub fn color(&self, label: i32, range: usize) -> Color {
        let shade = if self.style.shading == Shading::Smooth {
            (2 * range + 1) * SMOOTH_SHADES / (2 * SHADES)
        } else {
            range
        };
        self.colors[self.index(label, shade as u32) as usize]
    }

    /// The ramp that colours a label, with the index of its first colour.
    #[inline(always)]
    pub(super) fn ramp_of(&self, label: i32) -> Option<(Ramp, u32)> {
        self.ramps[slot(label)].map(|PlacedRamp(ramp, first)| (ramp, first))
    }

    /// The field of a map that its ramps show, or nothing.
    pub(super) fn field_of<'m>(&self, map: &'m BasinMap) -> &'m [f32] {
        self.ramps
            .iter()
            .flatten()
            .find_map(|placed| map.field(placed.0.field()?))
            .unwrap_or_default()
    }
}

pub fn solution_legend(solutions: &[Solution], style: Style) -> Legend {
    let color = |solution: &Solution| Color::parse(&solution.color).unwrap_or(Color::WHITE);
    // The colours of traps must come last.
    let mut legend = Legend::new(
        &solutions.iter().map(color).collect::<Vec<_>>(),
        Style {
            traps: false,
            ..style
        },
    );
    legend.show_iterations(
        (0..)
            .zip(solutions)
            .filter(|(_, solution)| solution.drawn)
            .map(|(label, _)| label),
    );
    legend
        .colors
        .extend(TRAP_COLORS.iter().filter(|_| style.traps));
    Legend { style, ..legend }
}

/// A label's place among all, from the lowest.
#[inline]
fn slot(label: i32) -> usize {
    (label + Failure::ALL.len() as i32) as usize
}

fn failure_color(failure: Failure, style: Style) -> Color {
    Color::hex(match failure {
        Failure::Unlisted => 0xc4c4c4,
        _ if !style.failure_reasons => 0xffffff,
        Failure::Budget => 0xe6e6e6,
        Failure::NotFinite => 0x111111,
        Failure::Singular => 0x555555,
        Failure::Stalled => 0x909090,
        Failure::Saddle => 0xf0e2bc,
        Failure::FalseConvergence => 0xd9c2f0,
    })
}
