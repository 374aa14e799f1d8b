//! Texts that a PNG file carries.

use std::io;
use std::io::{BufRead, Seek, Write};
use std::sync::Arc;

use png::text_metadata::{EncodableTextChunk, ITXtChunk};

use crate::model::Origin;

/// The last chunk of every PNG file.
pub const PNG_END: [u8; 12] = *b"\0\0\0\0IEND\xae\x42\x60\x82";
/// The signature and the header chunk, after which a stamp goes.
const HEAD_BYTES: usize = 33;
/// A longer text is compressed.
const LONGEST_PLAIN_TEXT: usize = 4096;

/// Encoded text chunks.
#[derive(Clone, Default)]
pub struct Stamp(Arc<[u8]>);

/// The keywords of the texts.
pub const SOFTWARE: &str = "Software";
const CONFIG: &str = "Config";
const SETTINGS: &str = "Settings";

impl Stamp {
    pub fn of(mut origin: Origin) -> Self {
        let config = std::mem::take(&mut origin.config);
        let software = format!("{} {}", env!("CARGO_PKG_NAME"), origin.version);
        Self::new(&[
            (SOFTWARE, &software),
            (CONFIG, &config),
            (SETTINGS, &origin.to_json()),
        ])
    }

    /// `None` if the picture carries none.
    pub fn read_origin(file: impl BufRead + Seek, most_bytes: usize) -> io::Result<Option<Origin>> {
        let [Some(config), Some(settings)] = Self::read(file, [CONFIG, SETTINGS], most_bytes)?
        else {
            return Ok(None);
        };
        Ok(Some(Origin {
            config,
            ..serde_json::from_str(&settings).map_err(io::Error::other)?
        }))
    }

    fn new(texts: &[(&str, &str)]) -> Self {
        let mut bytes = Vec::new();
        for &(keyword, text) in texts {
            let mut chunk = ITXtChunk::new(keyword, text);
            chunk.compressed = text.len() > LONGEST_PLAIN_TEXT;
            chunk.encode(&mut bytes).expect("the keywords are valid");
        }
        Self(bytes.into())
    }

    /// The text of each keyword that the file has, if it unpacks to no more than `most_bytes`.
    pub fn read<const N: usize>(
        file: impl BufRead + Seek,
        keywords: [&str; N],
        most_bytes: usize,
    ) -> io::Result<[Option<String>; N]> {
        let reader = png::Decoder::new(file).read_info()?;
        Ok(keywords.map(|keyword| {
            let mut chunk = reader
                .info()
                .utf8_text
                .iter()
                .find(|chunk| chunk.keyword == keyword)?
                .clone();
            chunk.decompress_text_with_limit(most_bytes).ok()?;
            chunk.get_text().ok()
        }))
    }
}

/// Adds a stamp to the PNG file that is written through it.
pub struct Stamped<W> {
    target: W,
    stamp: Option<Stamp>,
    written: usize,
}

impl<W> Stamped<W> {
    pub fn new(target: W, stamp: Stamp) -> Self {
        Self {
            target,
            stamp: Some(stamp),
            written: 0,
        }
    }
}

impl<W: Write> Write for Stamped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(stamp) = self.stamp.take_if(|_| self.written == HEAD_BYTES) {
            self.target.write_all(&stamp.0)?;
        }
        let room = if self.stamp.is_some() {
            HEAD_BYTES - self.written
        } else {
            usize::MAX
        };
        let count = self.target.write(&bytes[..bytes.len().min(room)])?;
        self.written += count;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target.flush()
    }
}
