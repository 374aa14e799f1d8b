//! The text of a file, in whatever encoding it was saved.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::ConfigError;
use crate::model::Source;

pub(super) const MAX_BYTES: usize = 4 << 20;

/// The text of a file, with a warning if its encoding had to be guessed.
pub(super) fn decode_file(path: &Path) -> Result<(Source, Option<String>), ConfigError> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| ConfigError::unreadable(path, cause))?;
    if bytes.len() > MAX_BYTES {
        return Err(ConfigError::unreadable(
            path,
            format!("a config may have at most {} MiB", MAX_BYTES >> 20),
        ));
    }
    let (encoding, mark) =
        Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let line = |place: usize| text[..place].matches('\n').count() + 1;
    if let Some(place) =
        text.find(|c| c == '\0' || is_malformed && c == char::REPLACEMENT_CHARACTER)
    {
        let cause = format!("line {} is not {} text", line(place), encoding.name());
        return Err(ConfigError::unreadable(path, cause).help("save the file as UTF-8"));
    }
    let remark = text
        .char_indices()
        .find(|(_, c)| encoding == WINDOWS_1252 && !c.is_ascii())
        .map(|(place, c)| {
            format!(
                "{name} is not UTF-8, so it is read as Windows-1252, with `{}` in line {}",
                c.escape_debug(),
                line(place)
            )
        });
    Ok((Source::new(&name, &text), remark))
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        // A file with any UTF-8 beyond ASCII is UTF-8, though it may be damaged.
        _ if bytes.is_ascii() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            UTF_8
        }
        _ => WINDOWS_1252,
    }
}
