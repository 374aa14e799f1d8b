//! Results as bytes: reports, pictures, figures, pages and tables.

mod figure;
mod findings;
mod html;
mod picture;
mod table;

pub use figure::bifurcation::{Branch, bifurcation_diagram};
pub use figure::canvas::undrawable;
pub use figure::contour::contour;
pub use figure::diagram::diagram;
pub use figure::formats::{SHOWN_FORMAT, in_each_format};
pub use figure::graph::graph;
pub use figure::layout::{Drawing, draw, draw_blocks};
pub use figure::lines::{histograms, line_chart};
pub use figure::mathematics::unknown_commands;
pub use figure::parts::{LONGEST_PICTURE, Panel, Setting};
#[cfg(feature = "explorer")]
pub use figure::pdf::pdf_of;
pub use figure::portrait::portrait;
pub use figure::shares::{Bar, shares};
#[cfg(feature = "python")]
pub use figure::stored::stored_legend;
pub use figure::subdivision::{SubdivisionPicture, diameters};
pub use html::continuation::continuation_page;
pub use html::map::ShadeBar;
pub use html::page::{THEME, page, page_of_problems};
pub use html::part::Section;
pub use html::problem::typeset;
pub use picture::animation::animate;
pub use picture::png::PngWriter;
pub use picture::pyramid::{Pyramid, pyramid_descriptor, pyramid_folder, pyramid_tiles};
pub use picture::raster::{Raster, Rows};
pub use picture::stamp::{PNG_END, SOFTWARE, Stamp, Stamped};
pub use table::comparison;
pub use table::continuation::{bifurcations_csv, branches_csv};
pub use table::csv::{statistic, stats_csv, timing_csv};
pub use table::npz::{NPY_HEADER, NpyWriter, npy_header, pack_arrays};
pub use table::proved::{PROVED_FOLDER, warnings_of_proofs};
pub use table::terminal::summary;
