pub mod files;
pub mod follow;
mod frames;
mod tracks;
