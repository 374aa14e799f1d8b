//! The means by which an analysis shows its results: colours, keys and tables.

mod certificate;
mod key;
mod layout;
mod legend;
mod marks;
mod overlay;
mod painter;
mod proved;
mod ramp;
mod range;
mod scale;
mod screen;
mod table;

pub use certificate::{Certificate, Listed};
pub use key::{Bar, Key, KeyEntry, MapKey, key_bar, ramp_key, solution_entries, with_share};
pub use layout::{coordinates, printable, without_empty_notes};
pub use legend::{Legend, TRAP_COLORS, shades, solution_legend};
pub use marks::{Annotations, Mark, Marker, Pen, Swatch};
pub use overlay::Overlay;
pub use painter::Painter;
pub use proved::ProvedColors;
pub use ramp::{EXTREME, Gradient, Ramp, Spacing};
pub use range::{bulk, round_ends};
pub use scale::Scale;
pub use screen::Screen;
pub use table::{Cell, Heading, PageRow, PageTable};
