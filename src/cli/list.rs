//! `basins list`.

use super::print;
use crate::Error;
use crate::config::PRESETS;
use crate::method::Method;

pub(super) fn run() -> Result<(), Error> {
    let mut text = "Presets, for `basins init` and `problem: {preset: …}`:\n".to_owned();
    for (name, config) in PRESETS {
        text += &format!(
            "  {name:21}{}\n",
            config.lines().find_map(|line| line.strip_prefix("title: ")).unwrap_or_default()
        );
    }
    text += "\nMethods, with their options:\n";
    for method in Method::names().filter_map(Method::named) {
        text += format!("  {:21}{}", method.name, method.option_names().join(", ")).trim_end();
        text.push('\n');
    }
    print(&text)
}
