//! Reads configs, `.pol` files and pictures into the model, and describes its keys to editors.

mod constant;
mod data;
mod document;
mod pol;
mod presets;
mod reader;
mod reference;
mod schema;
mod slips;
mod source;
#[cfg(test)]
mod tests;
mod yaml;

pub use constant::{constant, enclosed_constant};
pub use document::{read_config, read_statement};
pub use pol::Purpose;
pub use presets::{PRESETS, preset_named, preset_title};
pub use reader::{config_of_equations, from_origin, load_file};
pub use reference::reference;
pub use schema::schema;
