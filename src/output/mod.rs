//! Results as bytes: reports, pictures, figures, pages and tables.

mod figure;
mod html;
mod picture;
mod report;
mod table;

pub use figure::bifurcation::{Branch, bifurcation_diagram};
pub use figure::canvas::undrawable;
pub use figure::contour::contour;
pub use figure::key::{
    attractor_entries, count_entries, dynamics_key, key_bar, occurring_failures, solution_entries,
};
pub use figure::layout::{draw, draw_blocks};
pub use figure::lines::{histograms, line_chart};
pub use figure::parts::{Key, LONGEST_PICTURE, Panel, Setting};
pub use figure::pdf::pdf_of;
pub use figure::portrait::portrait;
pub use figure::shares::shares;
#[cfg(feature = "python")]
pub use figure::stored::stored_legend;
pub use figure::stored::{own_key, solution_legend};
pub use figure::subdivision::{SubdivisionPicture, diameters};
pub use html::certificate::Certificate;
pub use html::map::ShadeBar;
pub use html::page::{THEME, page, page_of_problems};
pub use html::part::Section;
pub use html::problem::typeset;
pub use picture::animation::animate;
pub use picture::legend::{Legend, Scale, TRAP_COLORS, shades};
pub use picture::overlay::Overlay;
pub use picture::png::PngWriter;
pub use picture::pyramid::{Pyramid, pyramid_descriptor, pyramid_folder, pyramid_tiles};
pub use picture::raster::{Raster, Rows};
pub use picture::stamp::{PNG_END, SOFTWARE, Stamp, Stamped};
pub use report::completeness::Completeness;
pub use report::errors::{ErrorTable, ErrorTrace, Iterate, Measured};
pub use report::reading::Reading;
pub use report::render::{FORMAT, GridReport, ProblemReport, Report, RunReport};
pub use report::sampling::{BoxShares, SampledShare};
pub use report::search::{SearchReport, Undecided};
pub use report::series::{Frame, FrameRun, Series};

pub use table::comparison;
pub use table::csv::{statistic, stats_csv, timing_csv};

pub use table::npz::{NPY_HEADER, NpzWriter};
pub use table::screen::Screen;
pub use table::terminal::summary;
