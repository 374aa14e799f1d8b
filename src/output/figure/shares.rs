//! The basins' shares along a series, stacked.

use super::parts::Panel;
use crate::display::{Annotations, Key, Pen, Swatch};
use crate::model::Color;
use crate::output::picture::raster::Raster;

const WIDTH: usize = 1000;
const HEIGHT: usize = 750;
const WHISKER: Pen = Pen::solid(Color::BLACK, 1.0);

/// The shares of one frame, from the bottom up.
pub struct Bar {
    pub place: f64,
    pub parts: Vec<(Color, f64)>,
    /// The number of random starts, if they are counted from such.
    pub samples: Option<usize>,
}

impl Bar {
    /// Across the top of each part, a standard error each way.
    fn whiskers(&self) -> impl Iterator<Item = (Pen, Vec<[f64; 2]>)> {
        let tops = self.parts.iter().scan(0.0, |top, (_, share)| {
            *top += share;
            Some(*top)
        });
        tops.filter_map(|top: f64| {
            let error = (top * (1.0 - top) / self.samples? as f64).sqrt();
            let ends = [top - error, top + error].map(|level| [self.place, 100.0 * level]);
            (error > 1e-6).then(|| (WHISKER, ends.to_vec()))
        })
    }
}

/// With the range that the bars span, unless one is given. Their places must differ.
pub fn shares(
    caption: String,
    bars: &[Bar],
    mut names: Vec<(Color, String)>,
    range: Option<[f64; 2]>,
) -> (Panel, [f64; 2]) {
    let mut places: Vec<_> = bars.iter().map(|bar| bar.place).collect();
    places.sort_by(f64::total_cmp);
    let margin = 0.5
        * places
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .reduce(f64::min)
            .unwrap_or(1.0);
    let range = range.unwrap_or([places[0] - margin, places[places.len() - 1] + margin]);
    let mut pixels = vec![Color::WHITE; WIDTH * HEIGHT];
    for column in 0..WIDTH {
        let x = range[0] + (column as f64 + 0.5) / WIDTH as f64 * (range[1] - range[0]);
        let nearest = bars
            .iter()
            .min_by(|a, b| (a.place - x).abs().total_cmp(&(b.place - x).abs()));
        let mut below = 0.0;
        for &(color, share) in nearest.into_iter().flat_map(|bar| &bar.parts) {
            let [low, high] = [below, below + share]
                .map(|level| ((level * HEIGHT as f64).round() as usize).min(HEIGHT));
            (low..high).for_each(|level| pixels[(HEIGHT - 1 - level) * WIDTH + column] = color);
            below += share;
        }
    }
    let has_a_rest = pixels.contains(&Color::WHITE);
    names.extend(has_a_rest.then(|| (Color::WHITE, "none of these".to_owned())));
    let mut annotations = Annotations::default();
    annotations
        .lines
        .extend(bars.iter().flat_map(Bar::whiskers));
    if !annotations.lines.is_empty() {
        annotations.explain(Swatch::Line(WHISKER), "a standard error each way");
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
            annotations,
            ..panel
        },
        range,
    )
}
