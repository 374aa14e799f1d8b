//! Finished outputs, joined and compared.

mod difference;
pub mod join;
