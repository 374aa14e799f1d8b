//! A figure as PNG.

use resvg::{tiny_skia, usvg};

use super::canvas::resolution_of;
use crate::model::Color;
use crate::output::picture::raster::Raster;

pub(super) fn tree_of(svg: &[u8]) -> usvg::Tree {
    usvg::Tree::from_str(
        &String::from_utf8_lossy(svg),
        // So a unit is a point, whether or not the drawing says so.
        &usvg::Options {
            dpi: 72.0,
            ..Default::default()
        },
        &usvg::Resolvers::default(),
    )
    .expect("the drawing is valid SVG")
}

pub fn png_of(svg: &[u8]) -> Vec<u8> {
    let (tree, resolution) = (tree_of(svg), resolution_of(svg));
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * resolution) as u32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).expect("a figure has a moderate size");
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(resolution, resolution),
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
