//! `basins list`.

use super::console::print;
use crate::config::PRESETS;
use crate::error::Error;
use crate::model::{CatalogueEntry, method_catalogue};

pub(super) fn run() -> Result<(), Error> {
    let mut text = "Presets, for `basins init` and `problem: {preset: …}`:\n".to_owned();
    for (name, config) in PRESETS {
        text += &format!(
            "  {name:21}{}\n",
            config
                .lines()
                .find_map(|line| line.strip_prefix("title: "))
                .unwrap_or_default()
        );
    }
    text += "\nMethods, with their options and formulas:\n";
    for CatalogueEntry {
        name,
        options,
        formula,
    } in method_catalogue()
    {
        let details: Vec<_> = Some(options.join(", "))
            .filter(|options| !options.is_empty())
            .into_iter()
            .chain(formula)
            .collect();
        text += format!("  {name:21}{}", details.join(&format!("\n{:23}", ""))).trim_end();
        text.push('\n');
    }
    print(&text)
}
