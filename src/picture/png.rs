//! Streams rows of palette indices into a PNG file.

use std::fs::File;
use std::io::{self, Write};

use png::{BitDepth, ColorType, DeflateCompression, Encoder, Filter, StreamWriter};

use super::Color;

pub struct PngWriter {
    stream: StreamWriter<'static, File>,
    /// The palette, if it is too long for the file to hold.
    long_palette: Option<Vec<Color>>,
    row: Vec<u8>,
}

impl PngWriter {
    pub fn new(file: File, width: usize, height: usize, palette: &[Color]) -> io::Result<Self> {
        let indexed = palette.len() <= 256;
        let mut encoder = Encoder::new(file, width as u32, height as u32);
        encoder.set_depth(BitDepth::Eight);
        encoder.set_color(if indexed { ColorType::Indexed } else { ColorType::Rgb });
        if indexed {
            encoder.set_palette(palette.iter().flat_map(|color| color.0).collect::<Vec<_>>());
        }
        // Maps are mostly flat colour: the fastest level, with no filter, already shrinks them tenfold.
        encoder.set_deflate_compression(DeflateCompression::Level(1));
        encoder.set_filter(Filter::NoFilter);
        let stream = encoder.write_header()?.into_stream_writer_with_size(1 << 16)?;
        Ok(Self { stream, long_palette: (!indexed).then(|| palette.to_vec()), row: Vec::new() })
    }

    pub fn write_row(&mut self, indices: &[u16]) -> io::Result<()> {
        self.row.clear();
        match &self.long_palette {
            Some(palette) => self.row.extend(indices.iter().flat_map(|&index| palette[usize::from(index)].0)),
            None => self.row.extend(indices.iter().map(|&index| index as u8)),
        }
        self.stream.write_all(&self.row)
    }

    pub fn finish(self) -> io::Result<()> {
        Ok(self.stream.finish()?)
    }
}
