//! The explorer: a page, and the server on the loopback interface that draws for it.

mod answers;
mod api;
mod assets;
mod colors;
mod editing;
mod form;
mod gallery;
mod request;
mod server;
mod typed;

pub use server::Server;
