//! Gives each pixel of a map its place in a legend's palette.

use std::ops::Range;

use super::legend::{Legend, SMOOTH_SHADES};
use super::ramp::{Ramp, iterations_index, time_index};
use super::scale::Scale;
use crate::basin::{BasinMap, MOST_TRAPS};
use crate::model::Shading;
use crate::vectorised::vectorised;

/// Costs are put in bins by all but so many of their bits, which makes 128 bins to an octave.
const BINNED_OUT: u32 = 16;

pub struct Painter<'a> {
    legend: &'a Legend,
    scale: Scale,
    smooth: Option<SmoothShades>,
    /// Those of the pixels at hand, if a shade or a ramp needs them.
    costs: Vec<f32>,
}

impl<'a> Painter<'a> {
    pub fn new(legend: &'a Legend, scale: Scale) -> Self {
        let smooth = (legend.style.shading == Shading::Smooth).then(|| SmoothShades::new(scale));
        Self {
            legend,
            scale,
            smooth,
            costs: Vec::new(),
        }
    }

    /// Writes the index into [`Legend::colors`] of each of these pixels.
    pub fn paint(&mut self, map: &BasinMap, pixels: Range<usize>, indices: &mut Vec<u32>) {
        indices.resize(pixels.len(), 0);
        vectorised(
            #[inline(always)]
            || {
                if self.smooth.is_some() || self.legend.ramp().is_some() {
                    self.take_costs(map, pixels.clone());
                }
                self.paint_shades(map, pixels.clone(), indices);
                if self.legend.ramp().is_some() {
                    self.paint_ramps(map, pixels.clone(), indices);
                }
            },
        );
        if self.legend.style.traps {
            self.paint_traps(map, pixels, indices);
        }
    }

    #[inline(always)]
    fn take_costs(&mut self, map: &BasinMap, pixels: Range<usize>) {
        self.costs.resize(pixels.len(), 0.0);
        for (cost, &evaluations) in self
            .costs
            .iter_mut()
            .zip(&self.legend.costs_of(map)[pixels.clone()])
        {
            *cost = evaluations as f32;
        }
        if self.smooth.is_some() {
            let ends = map.depths[pixels.clone()]
                .iter()
                .zip(&map.iterations[pixels]);
            for (cost, (depth, &iterations)) in self.costs.iter_mut().zip(ends) {
                *cost *= 1.0 - (depth - 0.5) / iterations.max(1) as f32;
            }
        }
    }

    #[inline(always)]
    fn paint_shades(&self, map: &BasinMap, pixels: Range<usize>, indices: &mut [u32]) {
        match &self.smooth {
            Some(smooth) => {
                for (index, &cost) in indices.iter_mut().zip(&self.costs) {
                    *index = smooth.of(cost);
                }
            }
            None => {
                for (index, &cost) in indices.iter_mut().zip(&map.evaluations[pixels.clone()]) {
                    *index = self.scale.shade(cost);
                }
            }
        }
        self.legend.color_shades(indices, &map.labels[pixels]);
    }

    #[inline(always)]
    fn paint_ramps(&self, map: &BasinMap, pixels: Range<usize>, indices: &mut [u32]) {
        let (field, range) = (
            self.legend.field_of(map),
            self.scale.values.unwrap_or([0.0, 1.0]),
        );
        let mut stretch = 0..0;
        for labels in map.labels[pixels.clone()].chunk_by(|a, b| a == b) {
            stretch = stretch.end..stretch.end + labels.len();
            let indices = indices[stretch.clone()].iter_mut();
            match self.legend.ramp_of(labels[0]) {
                Some((Ramp::Time(..), first)) => {
                    for (index, &cost) in indices.zip(&self.costs[stretch.clone()]) {
                        *index = first + time_index(self.scale.costs, cost);
                    }
                }
                Some((Ramp::Iterations(_), first)) => {
                    for (index, &cost) in indices.zip(&self.costs[stretch.clone()]) {
                        *index = first + iterations_index(self.scale.costs, cost);
                    }
                }
                Some((Ramp::Field(gradient), first)) => {
                    for (index, &value) in indices.zip(&field[pixels.start + stretch.start..]) {
                        *index = first + gradient.index(range, value);
                    }
                }
                None => {}
            }
        }
    }

    fn paint_traps(&self, map: &BasinMap, pixels: Range<usize>, indices: &mut [u32]) {
        let [first, end] = [pixels.start, pixels.end]
            .map(|limit| map.trapped.partition_point(|&(pixel, _)| pixel < limit));
        for &(pixel, trap) in &map.trapped[first..end] {
            indices[pixel - pixels.start] = (self.legend.colors.len() - MOST_TRAPS + trap) as u32;
        }
    }
}

/// The smooth shade of a cost, from tables in place of logarithms.
struct SmoothShades {
    /// The least cost of each shade after the first, and then NaN.
    thresholds: Vec<f32>,
    first_bin: u32,
    /// The shade at the start of each bin from that on.
    bins: Vec<u8>,
}

impl SmoothShades {
    fn new(scale: Scale) -> Self {
        // Positive floats are in the order of their bits.
        let threshold = |shade: usize| {
            let (mut below, mut within) = (0, f32::MAX.to_bits());
            while within - below > 1 {
                let middle = u32::midpoint(below, within);
                if exact_shade(scale, f32::from_bits(middle)) < shade {
                    below = middle;
                } else {
                    within = middle;
                }
            }
            f32::from_bits(within)
        };
        let mut thresholds: Vec<_> = (1..SMOOTH_SHADES).map(threshold).collect();
        let [first_bin, last_bin] = [thresholds[0].next_down(), thresholds[SMOOTH_SHADES - 2]]
            .map(|cost| cost.to_bits() >> BINNED_OUT);
        let shade_at = |bin: u32| {
            thresholds.partition_point(|least| least.to_bits() <= bin << BINNED_OUT) as u8
        };
        let bins = (first_bin..=last_bin).map(shade_at).collect();
        thresholds.push(f32::NAN);
        Self {
            thresholds,
            first_bin,
            bins,
        }
    }

    #[inline(always)]
    fn of(&self, cost: f32) -> u32 {
        let bin = (cost.max(0.0).to_bits() >> BINNED_OUT).saturating_sub(self.first_bin) as usize;
        let mut shade = usize::from(self.bins[bin.min(self.bins.len() - 1)]);
        while cost >= self.thresholds[shade] {
            shade += 1;
        }
        shade as u32
    }
}

fn exact_shade(scale: Scale, cost: f32) -> usize {
    (scale.level(cost) * (SMOOTH_SHADES - 1) as f32).round() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_give_the_shades_of_the_logarithms() {
        let mut rng = fastrand::Rng::with_seed(5);
        for costs in [[0, 1, 2, 3], [4, 4, 9, 9], [30, 90, 1000, 4_000_000]] {
            let scale = Scale {
                costs,
                values: None,
            };
            let shades = SmoothShades::new(scale);
            let drawn = std::iter::repeat_with(|| (30.0 * rng.f32() - 4.0).exp2()).take(20_000);
            for cost in drawn.chain([0.0, f32::NAN]) {
                assert_eq!(
                    shades.of(cost) as usize,
                    exact_shade(scale, cost),
                    "{cost} under {costs:?}"
                );
            }
        }
    }
}
