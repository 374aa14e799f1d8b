//! Problems that ship with the program. Each is an ordinary config.

use super::Source;
use super::field::{Field, Result};
use super::yaml::{self, Node};

pub(crate) const PRESETS: [(&str, &str); 3] = [
    ("cubic", include_str!("../../configs/cubic.yaml")),
    ("henon", include_str!("../../configs/henon.yaml")),
    ("duffing", include_str!("../../configs/duffing.yaml")),
];

/// The preset that a `problem` starts from, if it names one.
pub(super) fn named_in(problem: &Field) -> Result<Option<(Source, Node)>> {
    problem.open_table()?.optional("preset", |name| {
        let source = Source::new(&format!("preset {}", name.text()?), name.choice(&PRESETS)?);
        let document = yaml::parse(&source)?;
        Ok((source, document))
    })
}
