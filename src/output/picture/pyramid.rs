//! A picture cut into tiles at every scale, in the Deep Zoom layout. Level 0 is one pixel.

use std::mem::take;

use super::raster::{Averager, Raster};
use crate::model::Color;

pub const PYRAMID_TILE: usize = 512;

/// The width and the height of each level, from the largest down.
fn levels(size: [usize; 2]) -> Vec<[usize; 2]> {
    let halved = |size: &[usize; 2]| {
        size.iter()
            .any(|&side| side > 1)
            .then(|| size.map(|side| side.div_ceil(2)))
    };
    std::iter::successors(Some(size), halved).collect()
}

/// The folder of the tiles that `<stem>.dzi` describes.
pub fn pyramid_folder(stem: &str) -> String {
    format!("{stem}_files")
}

fn tile_name(level: usize, column: usize, row: usize) -> String {
    format!("{level}/{column}_{row}.png")
}

/// The names of all the tiles within the pyramid's folder.
pub fn pyramid_tiles(size: [usize; 2]) -> impl Iterator<Item = String> {
    levels(size)
        .into_iter()
        .rev()
        .enumerate()
        .flat_map(|(level, size)| {
            let [columns, rows] = size.map(|side| side.div_ceil(PYRAMID_TILE));
            (0..rows)
                .flat_map(move |row| (0..columns).map(move |column| tile_name(level, column, row)))
        })
}

/// The `.dzi` file, by which other viewers open the pyramid.
pub fn pyramid_descriptor([width, height]: [usize; 2]) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Image xmlns="http://schemas.microsoft.com/deepzoom/2008" Format="png" Overlap="0" TileSize="{PYRAMID_TILE}">
  <Size Width="{width}" Height="{height}"/>
</Image>
"#
    )
}

/// Holds one band of tiles for each level.
pub struct Pyramid {
    levels: Vec<Level>,
}

struct Level {
    height: usize,
    rows: usize,
    band: Vec<Vec<Color>>,
    halver: Averager,
}

impl Pyramid {
    pub fn new(size: [usize; 2]) -> Self {
        let level = |[width, height]: [usize; 2]| Level {
            height,
            rows: 0,
            band: vec![Vec::new(); width.div_ceil(PYRAMID_TILE)],
            halver: Averager::new(width.next_multiple_of(2), [2, 2]),
        };
        Self {
            levels: levels(size).into_iter().rev().map(level).collect(),
        }
    }

    /// Takes the picture's next row, and returns the tiles that it completes, with their names.
    pub fn add(&mut self, mut row: Vec<Color>) -> Vec<(String, Raster)> {
        let mut tiles = Vec::new();
        for (number, level) in self.levels.iter_mut().enumerate().rev() {
            level
                .band
                .iter_mut()
                .zip(row.chunks(PYRAMID_TILE))
                .for_each(|(tile, part)| tile.extend(part));
            level.rows += 1;
            let is_last = level.rows == level.height;
            if is_last || level.rows.is_multiple_of(PYRAMID_TILE) {
                for (column, (tile, part)) in level
                    .band
                    .iter_mut()
                    .zip(row.chunks(PYRAMID_TILE))
                    .enumerate()
                {
                    let name = tile_name(number, column, (level.rows - 1) / PYRAMID_TILE);
                    tiles.push((
                        name,
                        Raster {
                            width: part.len(),
                            pixels: take(tile),
                        },
                    ));
                }
            }
            // An odd last column or row is averaged with itself.
            let mut halve = || level.halver.add(row.iter().chain(row.last()).copied());
            let Some(halved) = halve().or_else(|| is_last.then(halve)?) else {
                break;
            };
            row = halved;
        }
        tiles
    }
}
