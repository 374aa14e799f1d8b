//! The questions that can be asked of a system.
//!
//! Each has a folder, and meets the rest of the program through three traits. An [`Analysis`] begins a
//! [`Study`] of one experiment, which labels its pixels and fills in its report. Its [`Account`] tells of a
//! finished report, which may have been stored long ago.
//!
//! `continuation/` and `boundary/` label no pixels. They ask why the picture looks as it does.

mod account;
mod attraction;
mod boundary;
mod continuation;
mod convergence;
mod facts;
mod indicator;
mod registry;
mod study;

pub use account::{Account, Headline};
pub use boundary::add_saddles;
pub use continuation::{
    Diagram, Loci, attractor_seed, bifurcation_report, branch_report, locus_report, scanned_seeds,
    solution_seed,
};
pub use facts::Facts;
pub use registry::analysis;
pub use study::{Beginning, Marks, News, Purpose, Study, Tracked};
