//! Experiments that are stated, changed and run from Rust, with no YAML.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use basin_atlas::{
    Error, Experiment, ExperimentBuilder, Failure, MethodSpec, Options, ProblemSpec, Proof,
};

use crate::{assert_close, config_path, encloses};

/// Kepler's equation for the eccentric anomaly.
fn kepler() -> ExperimentBuilder {
    let problem = ProblemSpec::system(["E"], ["E - ecc*sin(E) - M"])
        .parameter("ecc", 0.5)
        .parameter("M", 1);
    Experiment::builder(problem)
        .set("grid.x", [-4, 4])
        .size(64, 1)
}

fn json_of(experiment: &Experiment) -> String {
    experiment.compute(&Options::default()).unwrap().0.to_json()
}

#[test]
fn a_built_experiment_gives_what_its_config_gives() {
    let problem = ProblemSpec::map(["q", "p"], ["q + p + k*sin(q)", "p + k*sin(q)"])
        .parameter("k", 0.9)
        .wrap("q", ["-pi", "pi"])
        .period(2);
    let built = Experiment::builder(problem)
        .window([-3, 3], [-1.5, 1.5])
        .size(30, 20)
        .methods([
            MethodSpec::named("newton"),
            MethodSpec::named("cauchy")
                .option("step", 0.05)
                .label("slow"),
        ])
        .tolerance(1e-6)
        .max_evaluations(300)
        .build()
        .unwrap();
    let typed = Experiment::from_yaml(
        "problem: {kind: map, variables: [q, p], equations: [q + p + k*sin(q), p + k*sin(q)],
          parameters: {k: 0.9}, wrap: {q: [-pi, pi]}, period: 2}\n\
         grid: {x: [-3, 3], y: [-1.5, 1.5], size: [30, 20]}\n\
         methods: [newton, {name: cauchy, step: 0.05, label: slow}]\n\
         stop: {tolerance: 1e-6, max_evaluations: 300}",
    );
    assert_eq!(json_of(&built), json_of(&typed.unwrap()));
}

#[test]
fn a_parameter_can_be_changed() {
    let first = kepler().build().unwrap();
    let second = first.to_builder().parameter("ecc", 0.9).build().unwrap();
    // From mpmath's findroot.
    for (experiment, anomaly) in [
        (first, "1.4987011335178483141"),
        (second, "1.8620866868745322549"),
    ] {
        let search = experiment.solve(&Options::default()).unwrap();
        assert!(search.complete && search.solutions.len() == 1);
        assert!(
            encloses(&search.solutions[0], &[anomaly]),
            "{:?}",
            search.solutions[0]
        );
    }
}

#[test]
fn a_float_is_taken_for_its_decimal() {
    // With the double nearest to 0.1 in its place, the constant would be 5.6e-17.
    let problem = ProblemSpec::system(["x"], ["x - 1e17*(10*a - 1)"]).parameter("a", 0.1);
    let search = Experiment::builder(problem)
        .build()
        .unwrap()
        .solve(&Options::default())
        .unwrap();
    assert_eq!(search.solutions[0].proof, Proof::Unique);
    assert_close(search.solutions[0].point[0], 0.0, 1e-100);
}

#[test]
fn a_mistake_is_named_and_underlined() {
    let message = |builder: ExperimentBuilder| builder.build().unwrap_err().to_string();
    let misspelt = message(Experiment::builder(ProblemSpec::complex("z^3 - sinn(z)")));
    assert!(
        misspelt.contains("z^3 - sinn(z)") && misspelt.contains("^^^^"),
        "{misspelt}"
    );
    assert!(message(kepler().parameter("e", 0.1)).contains("no parameter `e`"));
    assert!(message(kepler().tolerance(f64::NAN)).contains("tolerance: NaN"));
    assert!(message(kepler().set("stop.nrom", "max")).contains("did you mean `norm`"));
    assert!(message(kepler().methods(["newtn"])).contains("newton"));
    assert!(message(kepler().size(0, 1)).contains("size"));
}

#[test]
fn a_config_that_is_written_back_means_the_same() {
    for name in [
        "cubic",
        "henon",
        "examples/mandelbrot",
        "examples/classical",
        "paper/figures-06-07",
        "presets/standard",
    ] {
        let read = Experiment::from_file(config_path(name))
            .unwrap()
            .with_size(12, 9)
            .unwrap();
        for experiment in [read.clone(), read.with_methods(&["newton"]).unwrap()] {
            let again = Experiment::from_yaml(&experiment.to_yaml()).unwrap();
            assert_eq!(json_of(&again), json_of(&experiment), "{name}");
        }
    }
}

#[test]
fn a_picture_of_a_built_experiment_carries_it() {
    let (folder, experiment) = (tempfile::tempdir().unwrap(), kepler().build().unwrap());
    let report = experiment
        .render(folder.path(), &Options::default())
        .unwrap();
    let carried = Experiment::from_file(folder.path().join("newton.png")).unwrap();
    assert_eq!(json_of(&carried), report.to_json());
}

#[test]
fn a_trace_has_herons_iterates() {
    let experiment = Experiment::builder(ProblemSpec::system(["x"], ["x^2 - 2"]))
        .size(16, 1)
        .tolerance(1e-5)
        .build()
        .unwrap();
    let trace = experiment
        .trace(&[1.0], &Options::default())
        .unwrap()
        .remove(0);
    assert_eq!(trace.points.len(), 4);
    for (point, expected) in trace
        .points
        .iter()
        .zip([1.0, 3.0 / 2.0, 17.0 / 12.0, 577.0 / 408.0])
    {
        assert_close(point[0], expected, 1e-15);
    }
    assert_close(
        trace.outcome.unwrap().point[0],
        std::f64::consts::SQRT_2,
        1e-15,
    );

    let from_zero = experiment
        .trace(&[0.0], &Options::default())
        .unwrap()
        .remove(0);
    assert_eq!(from_zero.outcome.unwrap_err(), Failure::Singular);
    for bad in [&[f64::NAN][..], &[], &[1.0, 2.0, 3.0]] {
        assert!(matches!(
            experiment.trace(bad, &Options::default()),
            Err(Error::Config(_))
        ));
    }
}

/// It has some 4,000 solutions, so its search takes many batches.
fn lattice() -> Experiment {
    let problem = ProblemSpec::system(["x", "y"], ["sin(x + 0.3*y)", "sin(y - 0.2*x)"]);
    Experiment::builder(problem)
        .window([-100, 100], [-100, 100])
        .build()
        .unwrap()
}

#[test]
fn a_search_tells_how_much_is_decided() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let ear = heard.clone();
    let options =
        Options::default().on_progress(move |progress| ear.lock().unwrap().push(progress.fraction));
    assert!(lattice().solve(&options).unwrap().complete);
    let heard = heard.lock().unwrap();
    assert!(
        heard.is_sorted() && heard.iter().any(|share| (0.05..0.95).contains(share)),
        "{heard:?}"
    );
    // The last is told by the job, and the one before is the sum of all the boxes.
    assert_close(heard[heard.len() - 2], 1.0, 1e-9);
    assert_eq!(heard.last(), Some(&1.0));
}

#[test]
fn a_cancelled_search_stops_at_once_and_writes_nothing() {
    let (flag, calls) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(0)));
    let (setter, counter) = (flag.clone(), calls.clone());
    let options = Options::default().cancel_on(flag).on_progress(move |_| {
        *counter.lock().unwrap() += 1;
        setter.store(true, Ordering::Relaxed);
    });
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(
        lattice().solve_into(folder.path(), &options),
        Err(Error::Cancelled)
    ));
    assert_eq!(*calls.lock().unwrap(), 1);
    assert!(!folder.path().join("solve.json").exists());
    assert!(matches!(
        kepler().build().unwrap().trace(&[1.0], &options),
        Err(Error::Cancelled)
    ));
}
