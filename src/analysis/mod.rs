//! The questions that can be asked of a system.
//!
//! Each has a folder, and meets the rest of the program through three traits. An [`Analysis`] begins a
//! [`Study`] of one experiment, which labels its pixels and fills in its report. Its [`Account`] tells of a
//! finished report, which may have been stored long ago.

mod account;
mod attraction;
mod convergence;
mod facts;
mod indicator;
mod registry;
mod study;

pub use account::{Account, Headline};
pub use facts::Facts;
pub use registry::analysis;
pub use study::{Beginning, Marks, News, Purpose, Study, Tracked};
