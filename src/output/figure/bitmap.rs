//! A figure as PNG.

use resvg::{tiny_skia, usvg};

use super::canvas::RESOLUTION;
use crate::model::Color;
use crate::output::picture::raster::Raster;

pub(super) fn tree_of(svg: &[u8]) -> usvg::Tree {
    usvg::Tree::from_str(
        &String::from_utf8_lossy(svg),
        &usvg::Options::default(),
        &usvg::Resolvers::default(),
    )
    .expect("the drawing is valid SVG")
}

pub fn png_of(svg: &[u8]) -> Vec<u8> {
    let tree = tree_of(svg);
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * RESOLUTION) as u32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).expect("a figure has a moderate size");
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(RESOLUTION, RESOLUTION),
        &mut pixmap.as_mut(),
    );
    let pixels = pixmap
        .pixels()
        .iter()
        .map(|pixel| Color([pixel.red(), pixel.green(), pixel.blue()]));
    Raster {
        width: width as usize,
        pixels: pixels.collect(),
    }
    .encode()
}
