//! Which colour a label and a cost get.

use crate::vectorised::vectorised;
use std::ops::Range;

use super::ramp::{RAMP_COLORS, Ramp, exponent_index, time_index};
use crate::basin::{BasinMap, MOST_TRAPS};
use crate::dynamics::{Attractor, AttractorKind};
use crate::method::Failure;
use crate::model::{Color, Coloring, SHADES, Shading, Style};

const SMOOTH_SHADES: usize = 48;
const UNSETTLED: Color = Color::hex(0x3c3c3c);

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

/// The highest cost of each shade but the lightest.
#[derive(Clone, Copy, Debug)]
pub struct Scale(pub [u32; SHADES - 1]);

impl Scale {
    /// Shades that each cover about a fifth of `costs`.
    pub fn fitting(mut costs: Vec<u32>) -> Self {
        costs.sort_unstable();
        let mut rest = &costs[..];
        let mut lowest = 0;
        Self(std::array::from_fn(|shade| {
            // Equal costs share a shade, and the later shades divide what is left.
            let limit = rest
                .get(rest.len().saturating_sub(1) / (SHADES - shade))
                .copied()
                .unwrap_or(lowest);
            rest = &rest[rest.partition_point(|&cost| cost <= limit)..];
            lowest = limit + 1;
            limit
        }))
    }

    #[inline(always)]
    fn shade(self, cost: u32) -> u32 {
        let [a, b, c, d] = self.0;
        u32::from(cost > a) + u32::from(cost > b) + u32::from(cost > c) + u32::from(cost > d)
    }

    /// From 0 to 1, passing through a fifth at each limit, and linear in the logarithm between
    /// them.
    fn level(self, cost: f32) -> f32 {
        let [first, second, third, last] = self.0.map(|limit| limit as f32 + 0.5);
        let knots = [0.4 * first, first, second, third, last, 2.5 * last];
        let piece = knots[1..SHADES].iter().filter(|&&knot| cost > knot).count();
        let within = (cost / knots[piece]).ln() / (knots[piece + 1] / knots[piece]).ln();
        ((piece as f32 + within) / SHADES as f32).clamp(0.0, 1.0)
    }
}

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
    /// For each label from the lowest, if any has one: the ramp that colours it, and its first
    /// colour.
    ramps: Vec<Option<(Ramp, u32)>>,
}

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

    /// For labels that count how many of `all` critical orbits converge. Only where all do is the
    /// cost shown.
    pub fn of_counts(all: usize, style: Style) -> Self {
        let mut legend = Self::new(
            &[],
            Style {
                traps: false,
                ..style
            },
        );
        for (count, color) in count_colors(all, style).into_iter().enumerate() {
            legend.push(&if count == all {
                shades(color, style)
            } else {
                vec![color]
            });
        }
        legend
    }

    /// For the labels of `dynamics`. In a parameter plane they are classes, and `exponent_scale` is
    /// the size of a usual exponent. Black comes last, for the attractors' points.
    pub fn of_attractors(
        attractors: &[Attractor],
        style: Style,
        exponent_scale: Option<f64>,
    ) -> Self {
        let mut legend = Self::new(
            &[],
            Style {
                traps: false,
                ..style
            },
        );

        legend.ramps = vec![None; slot(attractors.len() as i32)];
        let mut add = |ramp: Ramp| {
            legend.colors.extend(ramp.colors());
            (ramp, (legend.colors.len() - RAMP_COLORS) as u32)
        };
        let escape = style
            .colormap
            .filter(|_| style.shading != Shading::Flat)
            .map(|colormap| add(Ramp::Time(colormap)));
        let exponent = exponent_scale
            .filter(|_| style.coloring == Coloring::Exponent)
            .map(|scale| add(Ramp::Exponent(scale)));
        for (label, attractor) in (0..).zip(attractors) {
            let color = Color::parse(&attractor.color).unwrap_or(Color::WHITE);
            let is_bounded = attractor.kind.is_bounded();
            legend.push(&match style.coloring {
                Coloring::Escape if is_bounded => vec![Color::BLACK],
                // The shades are those of the time to escape.
                _ if is_bounded && (escape.is_some() || exponent_scale.is_some()) => vec![color],
                _ => shades(color, style),
            });
            legend.ramps[slot(label)] = if is_bounded {
                exponent
            } else {
                escape.filter(|_| attractor.kind == AttractorKind::Escape)
            };
        }
        // An orbit that has not settled has not escaped either, and has an exponent.
        legend.ramps[slot(Failure::Budget.label())] = exponent;
        if !style.failure_reasons {
            legend.entries[slot(Failure::Budget.label())] = [legend.colors.len() as u32, 0];
            legend.colors.push(match style.coloring {
                Coloring::Escape => Color::BLACK,
                // There, chaos is dark.
                _ if exponent_scale.is_some() && escape.is_none() => Color::WHITE,
                _ => UNSETTLED,
            });
        }
        legend.colors.push(Color::BLACK);
        if escape.or(exponent).is_none() {
            legend.ramps.clear();
        }
        legend
    }

    /// The ramp that shows most.
    pub fn ramp(&self) -> Option<Ramp> {
        self.ramps.iter().flatten().next().map(|&(ramp, _)| ramp)
    }

    pub fn has_a_ramp(&self, label: i32) -> bool {
        matches!(self.ramps.get(slot(label)), Some(Some(_)))
    }

    /// Whether the cost changes a label's colour.
    pub fn shows_cost(&self, label: i32) -> bool {
        self.entries[slot(label)][1] != 0
            || matches!(self.ramps.get(slot(label)), Some(Some((Ramp::Time(_), _))))
    }

    fn push(&mut self, shades: &[Color]) {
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
    fn color_shades(&self, shades: &mut [u32], labels: &[i32]) {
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

    /// Writes the index into [`Self::colors`] of each of these pixels.
    pub fn paint(
        &self,
        scale: Scale,
        map: &BasinMap,
        pixels: Range<usize>,
        indices: &mut Vec<u32>,
    ) {
        vectorised(
            #[inline(always)]
            || self.paint_as_vectors(scale, map, pixels, indices),
        );
    }

    #[inline(always)]
    fn paint_as_vectors(
        &self,
        scale: Scale,
        map: &BasinMap,
        pixels: Range<usize>,
        indices: &mut Vec<u32>,
    ) {
        indices.clear();
        let is_smooth = self.style.shading == Shading::Smooth;
        let cost = |k: usize| {
            map.evaluations[k] as f32
                * if is_smooth {
                    1.0 - (map.depths[k] - 0.5) / map.iterations[k].max(1) as f32
                } else {
                    1.0
                }
        };
        if !self.ramps.is_empty() {
            let index = |k: usize| match self.ramps[slot(map.labels[k])] {
                Some((Ramp::Time(_), first)) => first + time_index(scale.0, cost(k)),
                Some((Ramp::Exponent(usual), first)) => {
                    first + exponent_index(usual, map.depths[k])
                }
                None if is_smooth => self.index(
                    map.labels[k],
                    (scale.level(cost(k)) * (SMOOTH_SHADES - 1) as f32).round() as u32,
                ),
                None => self.index(map.labels[k], scale.shade(map.evaluations[k])),
            };
            return indices.extend(pixels.map(index));
        } else if is_smooth {
            indices.extend(
                pixels
                    .clone()
                    .map(|k| (scale.level(cost(k)) * (SMOOTH_SHADES - 1) as f32).round() as u32),
            );
        } else {
            indices.resize(pixels.len(), 0);
            for (index, &cost) in indices.iter_mut().zip(&map.evaluations[pixels.clone()]) {
                *index = scale.shade(cost);
            }
        }
        self.color_shades(indices, &map.labels[pixels.clone()]);
        let trapped = &map.trapped[map
            .trapped
            .partition_point(|&(pixel, _)| pixel < pixels.start)..];
        for &(pixel, trap) in trapped
            .iter()
            .take_while(|&&(pixel, _)| self.style.traps && pixel < pixels.end)
        {
            indices[pixel - pixels.start] = (self.colors.len() - MOST_TRAPS + trap) as u32;
        }
    }
}

/// A label's place among all, from the lowest.
#[inline]
fn slot(label: i32) -> usize {
    (label + Failure::ALL.len() as i32) as usize
}

/// The colour of each number of critical orbits that converge, from none, which is black, to `all`.
pub fn count_colors(all: usize, style: Style) -> Vec<Color> {
    [Color::hex(0x000000)]
        .into_iter()
        .chain(style.palette.assign(&vec![None; all]).into_iter().rev())
        .collect()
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
