//! Streams rows of palette indices into a PNG file.

use std::io;
use std::io::Write;

use png::{BitDepth, ColorType, DeflateCompression, Encoder, Filter, StreamWriter};

use super::raster::Averager;
use super::stamp::Stamped;
use crate::model::Color;

pub struct PngWriter {
    stream: StreamWriter<'static, Stamped<Box<dyn Write + Send>>>,
    /// The palette, where the file cannot hold it or its colours are mixed.
    true_color: Option<(Vec<Color>, Averager)>,
    row: Vec<u8>,
}

impl PngWriter {
    /// The file is `supersample` times smaller than the `width` and `height` that it is given.
    pub fn new(
        file: Stamped<Box<dyn Write + Send>>,
        [width, height]: [usize; 2],
        supersample: usize,
        palette: &[Color],
    ) -> io::Result<Self> {
        let indexed = palette.len() <= 256 && supersample == 1;
        let mut encoder = Encoder::new(
            file,
            (width / supersample) as u32,
            (height / supersample) as u32,
        );
        encoder.set_depth(BitDepth::Eight);
        encoder.set_color(if indexed {
            ColorType::Indexed
        } else {
            ColorType::Rgb
        });
        if indexed {
            encoder.set_palette(palette.iter().flat_map(|color| color.0).collect::<Vec<_>>());
        }
        // Maps are mostly flat colour: the fastest level, with no filter, already shrinks them
        // tenfold.
        encoder.set_deflate_compression(DeflateCompression::Level(1));
        encoder.set_filter(Filter::NoFilter);
        let stream = encoder
            .write_header()?
            .into_stream_writer_with_size(1 << 16)?;
        let true_color =
            (!indexed).then(|| (palette.to_vec(), Averager::new(width, [supersample; 2])));
        Ok(Self {
            stream,
            true_color,
            row: Vec::new(),
        })
    }

    pub fn write_row(&mut self, indices: &[u32]) -> io::Result<()> {
        self.row.clear();
        match &mut self.true_color {
            Some((palette, averager)) => {
                let colors = averager.add(indices.iter().map(|&index| palette[index as usize]));
                self.row
                    .extend(colors.iter().flatten().flat_map(|color| color.0));
            }
            None => self.row.extend(indices.iter().map(|&index| index as u8)),
        }
        self.stream.write_all(&self.row)
    }

    pub fn finish(self) -> io::Result<()> {
        Ok(self.stream.finish()?)
    }
}
