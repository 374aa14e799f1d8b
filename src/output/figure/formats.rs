//! The files that a figure is written as.

#[cfg(feature = "figures")]
use super::{bitmap::png_of, pdf::pdf_of};

/// The extension of the one that a page shows.
pub const SHOWN_FORMAT: &str = if cfg!(feature = "figures") {
    "png"
} else {
    "svg"
};

/// Each with its extension. The one that is shown comes last.
pub fn in_each_format(svg: Vec<u8>) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        #[cfg(feature = "figures")]
        ("pdf", pdf_of(&svg)),
        ("svg", svg.clone()),
        #[cfg(feature = "figures")]
        ("png", png_of(&svg)),
    ]
}
