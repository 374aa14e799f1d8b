//! Animated PNG files.

use std::io;
use std::io::{BufWriter, Write};

use super::raster::Raster;

/// The frames must have one size. The animation loops, and takes about five seconds if that allows
/// 2 to 25 frames a second.
pub fn animate(
    file: impl Write,
    mut frames: impl ExactSizeIterator<Item = io::Result<Raster>>,
) -> io::Result<()> {
    let count = frames.len();
    let first = frames
        .next()
        .ok_or_else(|| io::Error::other("there is no frame"))??;
    let mut encoder = first.encoder(BufWriter::new(file));
    encoder.set_animated(count as u32, 0)?;
    encoder.set_frame_delay(1, (count / 5).clamp(2, 25) as u16)?;
    let mut writer = encoder.write_header()?;
    for frame in [Ok(first)].into_iter().chain(frames) {
        writer.write_image_data(&frame?.bytes())?;
    }
    Ok(writer.finish()?)
}
