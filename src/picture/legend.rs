//! Which colour a label and a cost get.

use super::Color;
use crate::method::Failure;

pub const SHADES: usize = 5;

const UNLISTED: Color = Color::hex(0xc4c4c4);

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
            let limit = rest.get(rest.len().saturating_sub(1) / (SHADES - shade)).copied().unwrap_or(lowest);
            rest = &rest[rest.partition_point(|&cost| cost <= limit)..];
            lowest = limit + 1;
            limit
        }))
    }

    #[inline]
    fn shade(self, cost: u32) -> u16 {
        self.0.iter().map(|&limit| u16::from(cost > limit)).sum()
    }
}

/// A palette, and the way from labels into it.
#[derive(Clone, Debug)]
pub struct Legend {
    pub colors: Vec<Color>,
    /// For each label from the lowest: its first colour, and a mask that is zero if it has no shades.
    entries: Vec<[u16; 2]>,
}

impl Legend {
    /// A white solution is not drawn.
    pub fn new(solutions: &[Color]) -> Self {
        let mut colors = vec![Color::WHITE, UNLISTED];
        let mut entries: Vec<_> =
            Failure::ALL.iter().rev().map(|&failure| [u16::from(failure == Failure::Unlisted), 0]).collect();
        for &color in solutions {
            if color == Color::WHITE {
                entries.push([0, 0]);
            } else {
                entries.push([colors.len() as u16, u16::MAX]);
                colors.extend((0..SHADES).map(|shade| color.shade(shade as f64 / (SHADES - 1) as f64)));
            }
        }
        Self { colors, entries }
    }

    /// Writes each pixel's index into [`Self::colors`].
    pub fn paint(&self, scale: Scale, labels: &[i32], costs: &[u32], indices: &mut Vec<u16>) {
        indices.clear();
        indices.extend(costs.iter().map(|&cost| scale.shade(cost)));
        for (index, &label) in indices.iter_mut().zip(labels) {
            let [first, shaded] = self.entries[(label + Failure::ALL.len() as i32) as usize];
            *index = first + (*index & shaded);
        }
    }
}
