//! `basins list`.

use super::console::{print, screen};
use crate::config::{PRESETS, preset_title};
use crate::error::Error;
use crate::model::{CatalogueEntry, method_catalogue};

pub(super) fn run() -> Result<(), Error> {
    let row = |name: &str, text: &str| vec![name.to_owned(), text.to_owned()];
    let mut presets = vec![row(
        "preset",
        "for `basins init` and `problem: {preset: …}`",
    )];
    presets.extend(PRESETS.map(|(name, config)| row(name, preset_title(config))));
    let mut methods = vec![row("method", "its options, and its formula")];
    for CatalogueEntry {
        name,
        options,
        formula,
        ..
    } in method_catalogue()
    {
        let options = Some(options.join(", ")).filter(|options| !options.is_empty());
        let mut details = options.into_iter().chain(formula);
        methods.push(row(name, &details.next().unwrap_or_default()));
        methods.extend(details.map(|formula| row("", &formula)));
    }
    print(
        &[presets, methods]
            .map(|rows| screen().table(&rows, 2))
            .join("\n"),
    )
}
