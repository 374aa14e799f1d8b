//! The explorer: a page, and the server on the loopback interface that draws for it.

mod api;
mod editing;
mod form;
mod server;

pub use server::Server;
