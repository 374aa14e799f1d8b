//! `cargo bench --bench formula` times Newton's method typed as a formula against the built-in.

use std::time::Instant;

use basin_atlas::{Experiment, Options};

fn main() {
    for problem in [
        "preset: cubic",
        "preset: henon",
        "preset: henon-4d",
        "preset: ikeda",
    ] {
        let methods = "[newton, {name: typed, formula: x - F(x)/J(x)}]";
        let config =
            format!("problem: {{{problem}}}\nmethods: {methods}\nstop: {{tolerance: 1e-10}}");
        let time = |method| {
            let experiment = Experiment::from_yaml(&config)
                .unwrap()
                .with_methods(&[method])
                .unwrap();
            let began = Instant::now();
            let (_, maps) = experiment.compute(&Options::default().threads(1)).unwrap();
            (began.elapsed().as_secs_f64(), maps)
        };
        let ratio = |_| {
            let [(built_in, expected), (typed, maps)] = ["newton", "typed"].map(time);
            assert!(maps[0].labels == expected[0].labels, "the labels differ");
            built_in / typed
        };
        let mut ratios: Vec<_> = (0..5).map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        println!(
            "{problem}: the formula runs at {:.0}% of the built-in's speed",
            100.0 * ratios[2]
        );
    }
}
