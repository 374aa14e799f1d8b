//! Pictures in memory, and averaging them down.

use std::io;
use std::io::{BufRead, Seek, Write};

use palette::{LinSrgb, Srgb};

use crate::model::Color;

pub struct Raster {
    pub width: usize,
    pub pixels: Vec<Color>,
}

impl Raster {
    pub fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    /// Reads one of our PNG files a row at a time, averaging it down until no side exceeds
    /// `longest`.
    pub fn decode(file: impl BufRead + Seek, longest: usize) -> io::Result<Self> {
        let mut rows = Rows::open(file)?;
        let mut averager =
            Averager::new(rows.size[0], rows.size.map(|side| side.div_ceil(longest)));
        let mut pixels = Vec::new();
        while let Some(row) = rows.next_row()? {
            pixels.extend(averager.add(row.into_iter()).unwrap_or_default());
        }
        Ok(Self {
            width: averager.sums.len(),
            pixels,
        })
    }

    pub(super) fn encoder<W: Write>(&self, target: W) -> png::Encoder<'static, W> {
        let mut encoder = png::Encoder::new(target, self.width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(4));
        encoder.set_filter(png::Filter::NoFilter);
        encoder
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|color| color.0).collect()
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut file = Vec::new();
        self.encoder(&mut file)
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&self.bytes()))
            .expect("a raster has pixels");
        file
    }
}

/// Reads one of our PNG files from the top.
pub struct Rows<R: BufRead + Seek> {
    reader: png::Reader<R>,
    pub size: [usize; 2],
}

impl<R: BufRead + Seek> Rows<R> {
    pub fn open(file: R) -> io::Result<Self> {
        let mut decoder = png::Decoder::new(file);
        decoder.set_transformations(png::Transformations::EXPAND | png::Transformations::STRIP_16);
        let reader = decoder.read_info()?;
        if reader.output_color_type().0 != png::ColorType::Rgb || reader.info().interlaced {
            return Err(io::Error::other("it is not a basin map"));
        }
        Ok(Self {
            size: [reader.info().width as usize, reader.info().height as usize],
            reader,
        })
    }

    pub fn next_row(&mut self) -> io::Result<Option<Vec<Color>>> {
        Ok(self.reader.next_row()?.map(|row| {
            row.data()
                .as_chunks()
                .0
                .iter()
                .map(|&channels| Color(channels))
                .collect()
        }))
    }
}

/// Averages blocks of pixels in linear light. Pixels left over at the right and the bottom are
/// dropped.
pub(super) struct Averager {
    block: [usize; 2],
    sums: Vec<LinSrgb<f32>>,
    rows: usize,
}

impl Averager {
    pub(super) fn new(width: usize, block: [usize; 2]) -> Self {
        Self {
            block,
            sums: vec![LinSrgb::default(); width / block[0]],
            rows: 0,
        }
    }

    /// Takes a row, and returns an averaged one whenever that is complete.
    pub(super) fn add(&mut self, mut row: impl Iterator<Item = Color>) -> Option<Vec<Color>> {
        let [across, down] = self.block;
        if across * down == 1 {
            return Some(row.collect());
        }
        for sum in &mut self.sums {
            row.by_ref()
                .take(across)
                .for_each(|color| *sum += Srgb::from(color.0).into_linear());
        }
        self.rows += 1;
        let average = |sum: &mut LinSrgb<f32>| {
            Color(Srgb::<u8>::from_linear(std::mem::take(sum) / (across * down) as f32).into())
        };
        self.rows
            .is_multiple_of(down)
            .then(|| self.sums.iter_mut().map(average).collect())
    }
}
