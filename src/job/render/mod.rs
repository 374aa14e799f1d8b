//! From an experiment to its maps, its report and its files.

mod appearance;
pub mod boundaries;
mod branches;
pub mod figures;
pub mod frame;
pub mod passes;
pub mod problems;
pub mod proofs;
pub mod results;
mod run_files;
mod series;
pub mod shards;
pub mod single_start;
pub mod staging;
pub mod studies;
mod writer;
