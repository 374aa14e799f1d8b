//! The basins' shares along a series, stacked.

use super::parts::Panel;
use crate::display::Key;
use crate::model::Color;
use crate::output::picture::raster::Raster;

const WIDTH: usize = 1000;
const HEIGHT: usize = 750;

/// A bar for each frame, at its place, with the range that they span. The places must differ.
pub fn shares(
    caption: String,
    bars: &[(f64, Vec<(Color, f64)>)],
    names: Vec<(Color, String)>,
) -> (Panel, [f64; 2]) {
    let mut places: Vec<_> = bars.iter().map(|&(place, _)| place).collect();
    places.sort_by(f64::total_cmp);
    let margin = 0.5
        * places
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .reduce(f64::min)
            .unwrap_or(1.0);
    let range = [places[0] - margin, places[places.len() - 1] + margin];
    let mut pixels = vec![Color::WHITE; WIDTH * HEIGHT];
    for column in 0..WIDTH {
        let x = range[0] + (column as f64 + 0.5) / WIDTH as f64 * (range[1] - range[0]);
        let nearest = bars
            .iter()
            .min_by(|a, b| (a.0 - x).abs().total_cmp(&(b.0 - x).abs()));
        let mut below = 0.0;
        for &(color, share) in nearest.into_iter().flat_map(|(_, parts)| parts) {
            let [low, high] = [below, below + share]
                .map(|level| ((level * HEIGHT as f64).round() as usize).min(HEIGHT));
            (low..high).for_each(|level| pixels[(HEIGHT - 1 - level) * WIDTH + column] = color);
            below += share;
        }
    }
    let panel = Panel::new(
        caption,
        Raster {
            width: WIDTH,
            pixels,
        },
        Key::Names(names),
    );
    (
        Panel {
            vertical: Some(([0.0, 100.0], "per cent of the starts".to_owned())),
            ..panel
        },
        range,
    )
}
