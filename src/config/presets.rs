//! Problems that ship with the program. Each is an ordinary config.

use crate::error::ConfigError;
use crate::model::choice_names;
use crate::suggest::{did_you_mean, find};

pub const PRESETS: [(&str, &str); 29] = [
    ("cubic", include_str!("../../configs/cubic.yaml")),
    ("henon", include_str!("../../configs/henon.yaml")),
    ("duffing", include_str!("../../configs/duffing.yaml")),
    (
        "standard",
        include_str!("../../configs/presets/standard.yaml"),
    ),
    (
        "beam-beam",
        include_str!("../../configs/presets/beam-beam.yaml"),
    ),
    (
        "gingerbreadman",
        include_str!("../../configs/presets/gingerbreadman.yaml"),
    ),
    (
        "predator-prey",
        include_str!("../../configs/presets/predator-prey.yaml"),
    ),
    (
        "henon-classic",
        include_str!("../../configs/presets/henon-classic.yaml"),
    ),
    ("ikeda", include_str!("../../configs/presets/ikeda.yaml")),
    (
        "henon-4d",
        include_str!("../../configs/presets/henon-4d.yaml"),
    ),
    (
        "henon-heiles",
        include_str!("../../configs/presets/henon-heiles.yaml"),
    ),
    ("lorenz", include_str!("../../configs/presets/lorenz.yaml")),
    (
        "rossler",
        include_str!("../../configs/presets/rossler.yaml"),
    ),
    (
        "duffing-five",
        include_str!("../../configs/presets/duffing-five.yaml"),
    ),
    (
        "forced-pendulum",
        include_str!("../../configs/presets/forced-pendulum.yaml"),
    ),
    (
        "magnetic-pendulum",
        include_str!("../../configs/presets/magnetic-pendulum.yaml"),
    ),
    (
        "henon-attractor",
        include_str!("../../configs/presets/henon-attractor.yaml"),
    ),
    (
        "lorenz-84",
        include_str!("../../configs/presets/lorenz-84.yaml"),
    ),
    (
        "henon-heiles-escape",
        include_str!("../../configs/presets/henon-heiles-escape.yaml"),
    ),
    ("julia", include_str!("../../configs/presets/julia.yaml")),
    (
        "mandelbrot",
        include_str!("../../configs/presets/mandelbrot.yaml"),
    ),
    (
        "standard-chaos",
        include_str!("../../configs/presets/standard-chaos.yaml"),
    ),
    (
        "henon-heiles-chaos",
        include_str!("../../configs/presets/henon-heiles-chaos.yaml"),
    ),
    (
        "arnold-tongues",
        include_str!("../../configs/presets/arnold-tongues.yaml"),
    ),
    (
        "impact-oscillator",
        include_str!("../../configs/presets/impact-oscillator.yaml"),
    ),
    (
        "stick-slip",
        include_str!("../../configs/presets/stick-slip.yaml"),
    ),
    (
        "spiking-neuron",
        include_str!("../../configs/presets/spiking-neuron.yaml"),
    ),
    (
        "three-discs",
        include_str!("../../configs/presets/three-discs.yaml"),
    ),
    (
        "oscillator-ring",
        include_str!("../../configs/presets/oscillator-ring.yaml"),
    ),
];

/// Its name as we spell it, and its config.
pub fn preset_named(name: &str) -> std::result::Result<(&'static str, &'static str), ConfigError> {
    find(name, PRESETS.map(|preset| (preset.0, preset))).ok_or_else(|| {
        ConfigError::new(format!("unknown preset `{name}`"))
            .help(did_you_mean(name, choice_names(&PRESETS)))
    })
}
pub fn preset_title(config: &str) -> &str {
    let title = config.lines().find_map(|line| line.strip_prefix("title: "));
    title.unwrap_or_default()
}
