//! Turns a config as its author typed it into the one plain form, which is all that the checks know.
//!
//! A text with one reading is rewritten, and keeps its place for errors. One with two is left for the checks to
//! refuse, or is refused here with the lines to write. The plain form of a plain form is itself.

mod config;
mod defaults;
mod derivatives;
mod homes;
mod intervals;
mod lines;
mod methods;
mod problem_keys;
mod programs;
mod ranges;
mod settings;
mod shapes;
mod subscripts;
mod symbols;
mod synonyms;
mod window;

pub use synonyms::{home_of, names_a_follower, standard_method_name};

use super::document::Document;
use super::field::Result;
use super::keys;
use config::Config;

/// Returns what the reader should know of how it was read.
pub fn make_plain(Document { source, root }: &mut Document) -> Result<Vec<String>> {
    let mut config = Config {
        source,
        root,
        remarks: Vec::new(),
        wishes: Default::default(),
    };
    // Each of several problems becomes a config of its own, and is made plain then.
    // A key behind a special space was meant to be indented, which the checks say.
    let is_misplaced = config
        .root
        .entries()
        .iter()
        .any(|entry| entry.key.starts_with(char::is_whitespace));
    if config.has(&[keys::root::PROBLEMS]) || config.root.entries().is_empty() || is_misplaced {
        synonyms::standardise(config.root);
        return Ok(Vec::new());
    }

    settings::open_groups(&mut config);
    shapes::reshape(&mut config);
    if config.has(&[keys::root::PROBLEM]) {
        synonyms::put_under(
            keys::problem::EQUATIONS,
            config.root.get_mut(&[keys::root::PROBLEM]),
        );
    }
    config.wishes = settings::read_wishes(&mut config);
    homes::move_keys_home(&mut config)?;
    problem_keys::read_other_keys(&mut config)?;
    homes::gather_parameters(&mut config)?;
    settings::read_names(&mut config);
    synonyms::standardise(config.root);
    window::ranges_of_variables(&mut config);
    methods::read_methods(&mut config)?;

    if let Some(typed) = config.lines() {
        let lines = programs::read_programs(&mut config, typed.clone())?;
        let lines = lines::part(&mut config, lines);
        let lines = symbols::spell(&mut config, lines);
        let lines = subscripts::bracket(&mut config, lines);
        let lines = derivatives::to_first_order(&mut config, lines)?;
        let lines = lines::name_constants(&mut config, lines);
        let lines = subscripts::complete_ranges(&mut config, lines);
        if lines != typed {
            config.set_lines(&lines);
        }
        window::read_window(&mut config, &lines);
        defaults::fill_in(&mut config, &lines);
    } else {
        window::read_window(&mut config, &[]);
    }
    settings::drop_unused(&mut config);
    Ok(config.remarks)
}
