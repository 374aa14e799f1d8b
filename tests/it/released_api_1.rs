//! A program that uses every public item of the first release, with the type that it had there.
//! It must go on compiling and passing unchanged.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use basin_atlas::{
    Backend, Basin, BasinMap, Completeness, ConfigError, Error, Experiment, Failure, Fit, Frame,
    FrameRun, Geometry, GridReport, Integration, Options, Orbit, Progress, Proof, Quantiles,
    Report, Root, RunReport, SearchReport, Series, Solution, Stability, Statistics, Trap,
    Undecided, Wada,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if each field is public, with this type, and the structure can be stored and sent.
macro_rules! stored {
    ($($type:ty { $($field:ident: $field_type:ty),* $(,)? })*) => {$(
        const _: fn(&$type) = |value| {
            fn is_stored<T: Clone + Debug + Send + Sync + Serialize + DeserializeOwned>(_: &T) {}
            is_stored(value);
            $(let _: &$field_type = &value.$field;)*
        };
    )*};
}

type Sides = Vec<[f64; 2]>;

stored! {
    Report {
        format: u32, title: Option<String>, variables: Vec<String>, grid: GridReport,
        integration: Option<Integration>, solutions: Vec<Solution>, completeness: Option<Completeness>,
        runs: Vec<RunReport>, series: Option<Series>, pyramid: Option<[usize; 2]>, figures: Vec<String>,
        warnings: Vec<String>,
    }
    GridReport {
        x: [f64; 2], y: [f64; 2], size: [usize; 2], step: f64, origin: Vec<f64>, axes: [Vec<f64>; 2],
        parameters: Option<[String; 2]>,
    }
    RunReport {
        name: String, method: String, label: String, sigma: f64, statistics: Statistics,
        shade_limits: Vec<u32>, order: Option<f64>, traps: Vec<Trap>,
    }
    Statistics {
        converged: f64, mean_evaluations: Option<f64>, mean_iterations: Option<f64>, undrawn: f64,
        failed: BTreeMap<String, f64>, nearest_share: Option<f64>, evaluation_quantiles: Option<Quantiles>,
        geometry: Geometry, basins: Vec<Basin>,
    }
    Basin {
        solution: usize, share: f64, radius: Option<f64>, radius_is_lower_bound: bool,
        proved_radius: Option<f64>, order: Option<f64>, mean_evaluations: Option<f64>,
    }
    Geometry {
        basin_entropy: Option<f64>, boundary_entropy: Option<f64>, entropy_box: usize,
        uncertainty_exponent: Option<f64>, uncertainty_fit: Option<Fit>, wada: Option<Wada>,
    }
    Fit { box_sizes: Vec<usize>, boundary_shares: Vec<f64>, standard_error: f64, r_squared: f64 }
    Wada { share: f64, holds: bool }
    Quantiles { min: u32, p25: u32, median: u32, p75: u32, p90: u32, p99: u32, max: u32 }
    Trap { points: Vec<Vec<f64>>, share: Option<f64>, color: Option<String> }
    Integration { accuracy: f64, measured_error: f64, max_steps: u32, without_image: f64 }
    Solution {
        point: Vec<f64>, proof: Proof, enclosure: Option<Sides>, isolating_box: Option<Sides>,
        reason: Option<String>, drawn: bool, name: Option<String>, color: String, continuum: bool,
        theorem: Option<String>, count: Option<usize>, roots: Vec<Root>, on_edge: bool, orbit: Option<Orbit>,
    }
    Root { point: Vec<String>, radius: f64, multiplicity: usize }
    Orbit {
        minimal_period: usize, points: Vec<Vec<f64>>, multipliers: Sides, trace: f64, stability: Stability,
        minimal_period_proved: bool, stability_proved: bool, trace_enclosure: Option<[f64; 2]>,
        return_time: Option<[f64; 2]>,
    }
    Completeness { complete: bool, bounds: Sides, is_window: bool, solutions: Vec<usize>, unreached: Vec<usize> }
    Series { parameter: String, frames: Vec<Frame> }
    Frame { value: String, folder: String, tracks: Vec<usize>, runs: Vec<FrameRun> }
    FrameRun { converged: f64, mean_evaluations: Option<f64>, shares: Vec<f64> }
    SearchReport {
        format: u32, complete: bool, title: Option<String>, variables: Vec<String>, bounds: Option<Sides>,
        algorithm: String, only_attracting: bool, solutions: Vec<Solution>, undecided: Vec<Undecided>,
        orbits: Vec<Vec<usize>>, boxes: u64, depth: u32, rules: BTreeMap<String, u64>,
        second_stage_boxes: u64, warnings: Vec<String>,
    }
    Undecided { enclosure: Sides, reason: String }
    Proof {}
    Stability {}
}

const _: fn() = || {
    fn is_a_choice<T: Copy + Debug + Eq + Send + Sync>() {}
    fn is_shared<T: Clone + Send + Sync + 'static>() {}
    fn is_an_error<T: std::error::Error + Send + Sync + 'static>() {}
    fn is_compared<T: PartialEq + Debug>() {}
    fn is_copied<T: Copy + Debug>() {}
    fn survives_a_panic<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_a_choice::<Proof>();
    is_a_choice::<Stability>();
    is_a_choice::<Failure>();
    is_a_choice::<Backend>();
    is_shared::<Experiment>();
    is_shared::<Options>();
    is_shared::<BasinMap>();
    is_an_error::<Error>();
    is_an_error::<ConfigError>();
    is_compared::<BasinMap>();
    is_compared::<GridReport>();
    is_compared::<Quantiles>();
    is_copied::<Progress>();
    is_copied::<Integration>();
    is_copied::<Quantiles>();
    is_copied::<Wada>();
    survives_a_panic::<Experiment>();
    survives_a_panic::<Report>();
    let _: [fn() -> std::process::ExitCode; 2] =
        [basin_atlas::cli::basins, basin_atlas::cli::render];
    let _: fn(ConfigError) -> Error = Error::from;
    let _: &[Backend] = <Backend as clap::ValueEnum>::value_variants();
    let _ = [
        Stability::Attracting,
        Stability::Repelling,
        Stability::Hyperbolic,
        Stability::Elliptic,
        Stability::Neutral,
    ];
    let _ = [Proof::Unique, Proof::Exists, Proof::None];
    let _ = [
        Backend::Auto,
        Backend::Avx512,
        Backend::Avx2,
        Backend::Interpreter,
    ];
    let _ = |error: Error| match error {
        Error::Write { path, source, .. } => drop::<(PathBuf, std::io::Error)>((path, source)),
        Error::Busy { path, .. } => drop::<PathBuf>(path),
        Error::Threads(cause) => drop::<String>(cause),
        Error::Serve(cause) => drop::<std::io::Error>(cause),
        _ => {}
    };
};

/// Newton's method on z² − 1 reaches the root of its start's half-plane.
const CONFIG: &str = "problem: {kind: complex, equation: z^2 - 1}\ngrid: {x: [-1, 3]}";

#[test]
fn a_program_renders() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let path: &Path = &folder.path().join("roots.yaml");
    std::fs::write(path, CONFIG).unwrap();
    let experiment = Experiment::from_file(path)?
        .with_size(8, 4)?
        .with_methods(&["newton"])?;
    assert!(format!("{experiment:?}").contains("Experiment"));

    let finished = Arc::new(AtomicBool::new(false));
    let heard = finished.clone();
    let options = Options::default()
        .threads(2)
        .data(true)
        .figures(false)
        .prove_radius(false)
        .pyramid(false)
        .resume(false)
        .backend(Backend::default())
        .tile_rows(2)
        .cancel_on(Arc::new(AtomicBool::new(false)))
        .on_progress(move |progress: Progress<'_>| {
            let (run, fraction): (&str, f64) = (progress.run, progress.fraction);
            heard.fetch_or(run == "newton" && fraction == 1.0, Ordering::Relaxed);
        });
    let (computed, maps): (Report, Vec<BasinMap>) = experiment.compute(&options)?;
    let rendered: Report = experiment.render(folder.path().join("out"), &options)?;
    assert!(finished.load(Ordering::Relaxed) && Backend::Interpreter.is_available());
    assert_eq!(computed.to_json(), rendered.to_json());
    assert_eq!(
        computed.runs[0].statistics.share_failing(Failure::Budget),
        0.0
    );

    let BasinMap {
        width,
        labels,
        evaluations,
        iterations,
        ..
    } = &maps[0];
    let _: (&usize, &Vec<i32>, &Vec<u32>, &Vec<u32>) = (width, labels, evaluations, iterations);
    assert_eq!(
        (*width, maps[0].height(), BasinMap::default().height()),
        (8, 4, 0)
    );
    assert_eq!(labels[..8], [1, 1, 0, 0, 0, 0, 0, 0]);

    let cancelled = Options::default().cancel_on(Arc::new(AtomicBool::new(true)));
    assert!(matches!(
        experiment.compute(&cancelled),
        Err(Error::Cancelled)
    ));
    Ok(())
}

#[test]
fn a_program_solves() -> Result<(), Error> {
    let experiment = Experiment::from_yaml(CONFIG)?
        .with_algorithm("krawczyk")?
        .with_search_box(&[[0.1, 2.0], [-1.0, 1.0]])?
        .with_search_budget(Some(10_000), Some(60.0))?;
    let folder = tempfile::tempdir().unwrap();
    let report: SearchReport = experiment.solve(&Options::default())?;
    assert_eq!(
        report.to_json(),
        experiment
            .solve_into(&folder, &Options::default())?
            .to_json()
    );
    assert!(report.complete && report.algorithm == "krawczyk");
    assert_eq!(
        report
            .solutions
            .iter()
            .map(|solution| &solution.point[..])
            .collect::<Vec<_>>(),
        [[1.0, 0.0]]
    );
    Ok(())
}

#[test]
fn a_program_reads_errors_and_failures() {
    let Err(Error::Config(error)) =
        Experiment::from_yaml("problem: {kind: complex, equation: z - w}")
    else {
        panic!("w is not defined");
    };
    assert_eq!(error.message(), "unknown name `w`");
    use Failure::*;
    let failures = [Budget, NotFinite, Singular, Stalled, Saddle, Unlisted];
    assert_eq!(
        failures.map(Failure::name),
        [
            "out_of_budget",
            "not_finite",
            "singular",
            "stalled",
            "saddle",
            "unlisted"
        ]
    );
    for (failure, label) in failures.into_iter().zip([-1, -2, -3, -4, -5, -6]) {
        assert_eq!(
            (failure.label(), failure as i32, Failure::from_label(label)),
            (label, label, Some(failure))
        );
    }
}
