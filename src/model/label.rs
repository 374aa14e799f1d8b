//! The names that users give to methods, problems and figures, and the files that are named after
//! them.

use super::field::Field;
use crate::error::ConfigError;

const MAX_LABEL_BYTES: usize = 100;
/// Some system forbids each of these in a file's name.
const FORBIDDEN: &str = r#"/\:*?"<>|"#;

/// A name for tables and figures, such as `β = 1/2`.
pub fn label(field: &Field) -> Result<String, ConfigError> {
    let label = field.text()?;
    if let Some(bad) = label.chars().find(|c| c.is_control()) {
        return Err(field.error(format!(
            "`{}` names files, so it cannot contain `{}`",
            field.key,
            bad.escape_debug()
        )));
    } else if label.is_empty() || label.len() > MAX_LABEL_BYTES || label.starts_with(['.', ' ']) {
        return Err(field.must_be(format!(
            "1 to {MAX_LABEL_BYTES} bytes long, and not start with a dot or a space"
        )));
    }
    Ok(label.to_owned())
}

/// The label as it starts a file's name on any system. It has as many bytes.
pub fn file_stem_of(label: &str) -> String {
    label.replace(|c| FORBIDDEN.contains(c), "_")
}

/// A name that is only a file's.
pub fn file_stem(field: &Field) -> Result<String, ConfigError> {
    match field.text()?.chars().find(|&c| FORBIDDEN.contains(c)) {
        Some(bad) => Err(field.error(format!(
            "`{}` names files, so it cannot contain `{}`",
            field.key,
            bad.escape_debug()
        ))),
        None => label(field),
    }
}
