//! The same config gives the same bytes.

use std::collections::BTreeMap;

use basin_atlas::{Backend, Experiment, Options};

fn files(experiment: &Experiment, options: Options) -> BTreeMap<std::ffi::OsString, Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    experiment
        .render(folder.path(), &options.data(true))
        .unwrap();
    let entries = std::fs::read_dir(folder.path())
        .unwrap()
        .map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name(), std::fs::read(entry.path()).unwrap()))
        .collect()
}

#[test]
fn threads_tiles_and_back_ends_change_nothing() {
    let configs = [
        "problem: {preset: henon}\n\
         methods: [newton, broyden, armijo, perry, bfgs]\n\
         noise: {sigma: [0, 0.5]}",
        "problem: {kind: flow, variables: [x, v], equations: [v, cos(t) - v - sin(x)], \
         section: {time: 1}}\n\
         methods: [newton, armijo, {name: dfp, line_search: exact}]",
        "problem: {kind: complex, equation: sin(z^2)}\nmax_solutions: 9",
        "problem: {kind: objective, variables: [x, y], equation: (x^2 + y^2 - 1)^2}\n\
         methods: [cauchy-wolfe]",
    ];
    for config in configs {
        let experiment = Experiment::from_yaml(&format!(
            "{config}\ngrid: {{size: [45, 23]}}\nstop: {{max_evaluations: 200}}"
        ))
        .unwrap();
        let expected = files(
            &experiment,
            Options::default()
                .threads(1)
                .backend(Backend::Interpreter)
                .tile_rows(23),
        );
        assert!(expected.len() >= 4);
        for (threads, backend, rows) in [(2, Backend::Avx2, 1), (7, Backend::Auto, 5)] {
            let found = files(
                &experiment,
                Options::default()
                    .threads(threads)
                    .backend(backend)
                    .tile_rows(rows),
            );
            assert!(found == expected, "{backend:?} differs on {config}");
        }
    }
}

#[test]
fn noise_depends_on_its_seed() {
    let map = |seed: u64| {
        crate::compute(&format!(
            "problem: {{preset: cubic}}\ngrid: {{size: 20}}\nnoise: {{sigma: 0.1, seed: {seed}}}"
        ))
        .1
    };
    assert_ne!(map(1), map(2));
    assert_ne!(map(u64::MAX), map(u64::MAX - 1));
}
