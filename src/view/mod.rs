//! The explorer: a page, and the server on the loopback interface that draws for it.

mod answers;
mod api;
mod assets;
mod editing;
mod form;
mod gallery;
mod request;
mod server;

pub use server::Server;
