//! Problems that ship with the program. Each is an ordinary config.

use super::Source;
use super::field::{Field, Result};
use super::yaml::{self, Node};

pub(crate) const PRESETS: [(&str, &str); 13] = [
    ("cubic", include_str!("../../configs/cubic.yaml")),
    ("henon", include_str!("../../configs/henon.yaml")),
    ("duffing", include_str!("../../configs/duffing.yaml")),
    ("standard", include_str!("../../configs/presets/standard.yaml")),
    ("beam-beam", include_str!("../../configs/presets/beam-beam.yaml")),
    ("gingerbreadman", include_str!("../../configs/presets/gingerbreadman.yaml")),
    ("predator-prey", include_str!("../../configs/presets/predator-prey.yaml")),
    ("henon-classic", include_str!("../../configs/presets/henon-classic.yaml")),
    ("ikeda", include_str!("../../configs/presets/ikeda.yaml")),
    ("henon-4d", include_str!("../../configs/presets/henon-4d.yaml")),
    ("henon-heiles", include_str!("../../configs/presets/henon-heiles.yaml")),
    ("lorenz", include_str!("../../configs/presets/lorenz.yaml")),
    ("rossler", include_str!("../../configs/presets/rossler.yaml")),
];

/// The preset that a `problem` starts from, if it names one.
pub(super) fn named_in(problem: &Field) -> Result<Option<(Source, Node)>> {
    problem.open_table()?.respelt(&["preset"])?.optional("preset", |name| {
        let source = Source::new(&format!("preset {}", name.text()?), name.choice(&PRESETS)?);
        let document = yaml::parse(&source)?;
        Ok((source, document))
    })
}
