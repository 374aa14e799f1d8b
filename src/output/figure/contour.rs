//! The objective's contours: bands of equal area, from deep blue through yellow to deep red.

use rayon::prelude::*;

use super::parts::Panel;
use crate::display::Key;
use crate::model::{Color, Grid, Palette};
use crate::output::picture::raster::Raster;
use crate::system::Evaluator;

const BANDS: usize = 24;
const RAMP: [u32; 7] = [
    0x0a1172, 0x1560d8, 0x2fc4de, 0xfbf236, 0xfb9a1c, 0xe02b16, 0x7a0403,
];

pub fn contour(evaluator: &Evaluator, grid: &Grid, palette: Palette) -> Panel {
    let grid = grid.coarsened(1_000_000);
    let row = |row: usize| {
        evaluator.at_each(
            &(0..grid.width)
                .map(|column| grid.start(column, row))
                .collect::<Vec<_>>(),
        )
    };
    let values: Vec<_> = (0..grid.height)
        .into_par_iter()
        .flat_map_iter(row)
        .map(|at| at.objective)
        .collect();

    // An objective may span many orders of magnitude, so the levels are its quantiles.
    let mut sorted: Vec<_> = values
        .iter()
        .copied()
        .filter(|value| value.is_finite())
        .collect();
    sorted.par_sort_unstable_by(f64::total_cmp);
    let levels: Vec<_> = (1..BANDS)
        .filter_map(|band| sorted.get(band * sorted.len() / BANDS).copied())
        .collect();
    let bands: Vec<_> = values
        .iter()
        .map(|&value| (!value.is_nan()).then(|| levels.partition_point(|&level| level < value)))
        .collect();

    let colors: Vec<_> = (0..BANDS)
        .map(|band| ramp(band as f64 / (BANDS - 1) as f64, palette))
        .collect();
    let lines: Vec<_> = colors
        .iter()
        .map(|color| color.mix(Color::hex(0), 0.3))
        .collect();
    let pixel = |(index, band): (usize, &Option<usize>)| {
        let right = bands
            .get(index + 1)
            .filter(|_| (index + 1) % grid.width > 0);
        let on_line = [right, bands.get(index + grid.width)]
            .into_iter()
            .flatten()
            .any(|neighbour| neighbour != band);
        band.map_or(Color::WHITE, |band| {
            if on_line { lines[band] } else { colors[band] }
        })
    };
    let picture = Raster {
        width: grid.width,
        pixels: bands.iter().enumerate().map(pixel).collect(),
    };
    Panel::new(
        "Contours of the objective",
        picture,
        Key::Levels(colors, levels),
    )
}

fn ramp(level: f64, palette: Palette) -> Color {
    // Its lightness only rises, so it reads alike in grey.
    if palette == Palette::Print {
        return Color(colorous::VIRIDIS.eval_continuous(level).into_array());
    }
    let position = level * (RAMP.len() - 1) as f64;
    let stop = (position as usize).min(RAMP.len() - 2);
    Color::hex(RAMP[stop]).mix(Color::hex(RAMP[stop + 1]), position - stop as f64)
}
