//! The colours and the shades of each run's map.

use super::studies::Studies;
use crate::basin::BasinMap;
use crate::display::{Legend, Overlay, Painter, Scale};
use crate::model::Presentation;
use crate::output::Raster;

#[derive(Default)]
pub struct Appearance {
    pub legends: Vec<Legend>,
    pub scales: Vec<Scale>,
}

impl Appearance {
    /// Takes the colours of a new pass.
    pub fn recolor(&mut self, studies: &Studies) {
        let runs = (0..studies.runs.len()).map(|run| studies.of(run));
        self.legends = runs.map(|(study, run)| study.legend(run)).collect();
    }

    /// Fits the shades and the colour bars to a coarse map of each run, unless the config sets them.
    pub fn fit_scales(
        &mut self,
        maps: &[BasinMap],
        studies: &Studies,
        presentation: &Presentation,
    ) {
        let shaded_costs = |(index, map): (usize, &BasinMap)| {
            let (study, run) = studies.of(index);
            let pixels = map.labels.iter().zip(self.legends[index].costs_of(map));
            pixels
                .filter(|&(&label, _)| study.is_shaded(run, &self.legends[index], label))
                .map(|(_, &cost)| cost)
                .collect::<Vec<_>>()
        };
        let costs = maps.iter().enumerate().map(shaded_costs);
        self.scales = if presentation.style.shared_scale {
            vec![Scale::fitting(costs.flatten().collect()); maps.len()]
        } else {
            costs.map(Scale::fitting).collect()
        };
        for (index, (scale, map)) in self.scales.iter_mut().zip(maps).enumerate() {
            let (study, run) = studies.of(index);
            scale.costs = *presentation
                .shade_limits
                .get(&run.plan.name)
                .unwrap_or(&scale.costs);
            scale.values = study.value_range(run, map).map(|fitted| {
                *presentation
                    .value_ranges
                    .get(&run.plan.name)
                    .unwrap_or(&fitted)
            });
        }
    }

    /// Takes over the scales of the frame before.
    pub fn keep_scales(&mut self, earlier: &Self) {
        for (scale, earlier) in self.scales.iter_mut().zip(&earlier.scales) {
            // A run that converged nowhere has set no shades.
            if earlier.costs[0] > 0 {
                scale.costs = earlier.costs;
            }
            scale.values = earlier.values.or(scale.values);
        }
    }

    pub fn paint(&self, run: usize, map: &BasinMap, scale: Scale) -> Raster {
        self.paint_under(Overlay::default(), run, map, scale)
    }

    pub fn paint_under(
        &self,
        mut overlay: Overlay,
        run: usize,
        map: &BasinMap,
        scale: Scale,
    ) -> Raster {
        let (legend, mut indices) = (&self.legends[run], Vec::new());
        Painter::new(legend, scale).paint(map, 0..map.labels.len(), &mut indices);
        indices
            .chunks_mut(map.width)
            .for_each(|row| overlay.draw(legend, row));
        Raster {
            width: map.width,
            pixels: indices
                .into_iter()
                .map(|index| legend.colors[index as usize])
                .collect(),
        }
    }
}
