//! Tests of the product as its users meet it: the library and the real binaries.

mod angles;
mod architecture;
mod audit;
mod bifurcations;
mod boundaries;
mod builder;
mod claims;
mod command_line;
mod critical_orbits;
mod deep_zoom;
mod dialects;
mod digits;
mod dynamics;
mod dynamics_along_parameters;
mod errors;
mod explorer;
mod family;
mod figures_in_print;
mod flows;
mod functions;
mod hybrid_flows;
mod indicators;
mod indices;
mod limits;
mod long_orbits;
mod manual;
mod meaning;
mod methods;
mod more_methods;
mod notation;
mod nothing_lost;
mod observables;
mod outputs;
mod paper;
mod parametric;
mod planted_roots;
mod planted_systems;
mod polynomials;
mod posters;
mod proved_basins;
mod recipes;
#[macro_use]
mod released_api_1;
mod released_api_2;
mod released_outputs;
mod reproducible;
mod saved_configs;
mod search;
mod series;
mod singular_places;
mod solutions;
mod statements;
mod statistics;
mod stopping;
mod tables;
mod terminal;
mod units;

use basin_atlas::{BasinMap, Experiment, Options, Report};

fn compute(yaml: &str) -> (Report, Vec<BasinMap>) {
    Experiment::from_yaml(yaml)
        .and_then(|experiment| experiment.compute(&Options::default()))
        .unwrap_or_else(|error| panic!("{error}"))
}

fn config_path(name: &str) -> String {
    format!("{}/configs/{name}.yaml", env!("CARGO_MANIFEST_DIR"))
}

fn shipped(name: &str, size: usize) -> Experiment {
    Experiment::from_file(config_path(name))
        .unwrap()
        .with_size(size, size)
        .unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// Whether the enclosure holds the decimals `digits`, with a double to spare at each end for their
/// rounding.
fn encloses(solution: &basin_atlas::Solution, digits: &[&str]) -> bool {
    let holds = |([lo, hi], digits): (&[f64; 2], &&str)| {
        digits.parse().is_ok_and(|x: f64| *lo < x && x < *hi)
    };
    solution
        .enclosure
        .as_ref()
        .is_some_and(|sides| sides.iter().zip(digits).all(holds))
}

/// The four bytes of each entry of an array in an `.npz` file.
fn array_in(path: &std::path::Path, name: &str) -> Vec<[u8; 4]> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut bytes = Vec::new();
    std::io::Read::read_to_end(
        &mut archive.by_name(&format!("{name}.npy")).unwrap(),
        &mut bytes,
    )
    .unwrap();
    bytes[128..].as_chunks().0.to_vec()
}
