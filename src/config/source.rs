//! A config's text, and errors that point into it.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::ConfigError;

const MAX_BYTES: u64 = 4 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub(super) fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"),
        }
    }

    pub(super) fn from_file(path: &Path) -> Result<Self, ConfigError> {
        let name = path.display().to_string();
        let unreadable =
            |cause: &dyn std::fmt::Display| ConfigError::new(format!("cannot read {name}: {cause}"));
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| unreadable(&cause))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(unreadable(&format!("a config may have at most {} MiB", MAX_BYTES >> 20)));
        }
        let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            let (pairs, odd_byte) = rest.as_chunks();
            String::from_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
                .ok()
                .filter(|_| odd_byte.is_empty())
        };
        let text = match &bytes[..] {
            [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ => String::from_utf8(bytes).ok(),
        };
        let text = text.filter(|text| !text.contains('\0'));
        Ok(Self::new(
            &name,
            &text.ok_or_else(|| unreadable(&"it is not UTF-8 text").help("save the file as UTF-8"))?,
        ))
    }

    pub(crate) fn error(&self, span: Range<usize>, message: impl Into<String>) -> ConfigError {
        ConfigError::new(message).at(&self.name, &self.text, span)
    }
}
