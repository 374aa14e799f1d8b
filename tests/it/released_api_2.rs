//! A program that uses every public item which the second release added, with the type that it had
//! there. It must go on compiling and passing unchanged.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::path::PathBuf;
use std::sync::Arc;

use basin_atlas::*;
use serde::{Serialize, de::DeserializeOwned};

type Sides = Vec<[f64; 2]>;

stored! {
    Report { tolerance: Vec<f64>, attractors: Vec<Attractor>, problems: Vec<ProblemReport>, leftovers: Vec<PathBuf> }
    ProblemReport { name: String, folder: String, report: Report }
    GridReport { origin_digits: Option<Vec<String>> }
    RunReport {
        time_step: Option<f64>, sampling: Option<BoxShares>, seconds: Option<f64>,
        strange_fixed_points: Option<Vec<StrangeFixedPoint>>,
    }
    Statistics {
        mean_iterations_all: Option<f64>, failed_starts: Option<u64>, iteration_histogram: IterationHistogram,
        critical_orbits: Vec<f64>, attractors: Vec<AttractorBasin>,
    }
    IterationHistogram { width: u32, counts: Vec<u64> }
    StrangeFixedPoint { point: Option<[f64; 2]>, multiplier: [f64; 2] }
    Attractor {
        kind: AttractorKind, name: Option<String>, period: Option<Period>, time: Option<f64>,
        winding: Option<Vec<i64>>, points: Vec<Vec<f64>>, lyapunov: Vec<f64>, proof: Proof,
        enclosure: Option<Sides>, reason: Option<String>, color: String,
    }
    AttractorBasin {
        attractor: usize, share: f64, radius: Option<f64>, radius_is_lower_bound: bool, mean_iterations: Option<f64>,
    }
    BoxShares { bounds: Sides, samples: usize, seed: u64, attractors: Vec<SampledShare>, unsettled: f64 }
    SampledShare { attractor: usize, share: f64, standard_error: f64 }
    Frame { attractor_tracks: Vec<usize> }
    FrameRun { undrawn: f64, attractor_shares: Vec<f64>, statistics: BTreeMap<String, f64> }
    Completeness { on_edge: Vec<usize>, outside: Option<Vec<usize>>, partly_undefined: bool }
    SearchReport { whole_turns: Vec<String>, partly_undefined: bool, beyond_doubles: Vec<FarRoot> }
    FarRoot { point: [String; 2], radius: String, multiplicity: usize }
    Solution { tolerance: Option<Vec<f64>> }
    Orbit { winding: Option<Vec<i64>> }
    AttractorKind {}
    Period {}
}

/// As `stored`, for a structure that is only written.
macro_rules! written {
    ($($type:ty { $($field:ident: $field_type:ty),* $(,)? })*) => {$(
        const _: fn(&$type) = |value| {
            fn is_written<T: Clone + Debug + Send + Sync + Serialize>(_: &T) {}
            is_written(value);
            $(let _: &$field_type = &value.$field;)*
        };
    )*};
}

written! {
    Trace {
        run: String, points: Vec<Vec<f64>>, costs: Vec<u32>, objectives: Vec<f64>, iterations: u32, evaluations: u32,
        ending: String, attractor: Option<Attractor>, outcome: Result<Solution, Failure>, figure: Option<PathBuf>,
    }
    ErrorTable { format: u32, digits: Option<usize>, traces: Vec<ErrorTrace>, warnings: Vec<String> }
    ErrorTrace { name: String, iterates: Vec<Iterate>, ending: String }
    Iterate {
        point: Vec<String>, error: Option<String>, step: Option<String>, residual: Option<String>,
        order: Option<f64>, is_rounding: bool,
    }
}

const _: fn() = || {
    fn is_stated<T: Clone + Debug + Send + Sync + 'static>() {}
    fn is_ordered<T: Copy + Ord>() {}
    fn is_copied<T: Copy>() {}
    fn is_compared<T: PartialEq>() {}
    is_stated::<(ExperimentBuilder, ProblemSpec, MethodSpec, Value)>();
    is_ordered::<AttractorKind>();
    is_copied::<(Period, SampledShare)>();
    is_compared::<(Period, IterationHistogram)>();
    let _: IterationHistogram = Default::default();
    let _: fn(Progress) -> u64 = |progress| progress.boxes;
    let _ = (Backend::Neon, Period::Time(1.0), Failure::FalseConvergence);
    use AttractorKind::*;
    let _ = [Point, Cycle, Torus, Chaotic, Exit, Escape];
};

#[test]
fn a_program_states_each_kind_of_problem() -> Result<(), Error> {
    let flow = || ProblemSpec::flow(["x", "v"], ["v", "-x - v"]);
    let problems = [
        ("complex", ProblemSpec::complex("z^2 - c").parameter("c", 4)),
        ("system", ProblemSpec::system(["x"], ["x - 1"])),
        ("objective", ProblemSpec::objective(["x"], "(x - 1)^2")),
        (
            "map",
            ProblemSpec::map(["x"], ["x + sin(x)"])
                .wrap("x", ["-1", "2*pi - 1"])
                .period(1),
        ),
        ("sampled", flow().time_section(1.5)),
        ("returning", flow().plane_section("v", 0, "down")),
    ];
    let methods = [
        MethodSpec::named("newton")
            .label("damped")
            .option("step", 0.5),
        MethodSpec::formula("mine", ["x - h*solve(J(x), F(x))"]).parameter("h", 1),
    ];
    let all = Experiment::builder(flow())
        .problems(problems)
        .methods(methods)
        .size(4, 4)
        .build()?;
    let complex = all.with_problem("complex")?.to_builder();
    let experiment = complex
        .problem(ProblemSpec::complex("z^2 - c").parameter("c", 4))
        .parameter("c", 9)
        .window([-4, 4], [-1, 1])
        .tolerance(1e-8)
        .max_evaluations(500)
        .max_iterations(100)
        .set("noise", Value::table([("sigma", vec![0.1])]))
        .unset("noise")
        .build()?;
    let options = Options::default().time(true).wind_up_on(Arc::default());
    let (report, _) = Experiment::from_yaml(&experiment.to_yaml())?.compute(&options)?;
    assert_eq!(report.solutions[0].point, [3.0, 0.0]);
    assert!(report.runs.iter().all(|run| run.seconds.is_some()));
    Ok(())
}

#[test]
fn a_program_traces_and_measures_errors() -> Result<(), Error> {
    let cubic = Experiment::preset("cubic")?
        .with_size(8, 8)?
        .with_methods(&["newton"])?;
    let (options, folder) = (Options::default(), tempfile::tempdir().unwrap());
    // Newton's step for z³ − 1 takes 2 to 17/12.
    let traces = cubic.trace(&[2.0, 0.0], &options)?;
    crate::assert_close(traces[0].points[1][0], 17.0 / 12.0, 1e-15);
    assert!(
        cubic.trace_into(&[2.0, 0.0], &folder, &options)?[0]
            .figure
            .is_some()
    );
    let table: ErrorTable = cubic.errors(&["2", "0"], 40, &options)?;
    assert!(table.traces[0].iterates[1].point[0].starts_with("1.41666666666666666666"));
    for text in [
        table.to_text(),
        table.to_csv(),
        table.to_latex(),
        table.to_json(),
    ] {
        assert!(text.contains("newton"));
    }
    Ok(())
}

/// Hénon's map with a = 0.9 has an attracting cycle of period 2, and orbits that escape.
#[test]
fn a_program_finds_attractors() -> Result<(), Error> {
    let henon = ProblemSpec::map(["x", "y"], ["1 - 0.9*x^2 + y", "0.3*x"]);
    let (report, _) = Experiment::builder(henon)
        .methods(["dynamics"])
        .size(12, 12)
        .build()?
        .compute(&Options::default())?;
    let found: Vec<_> = report
        .attractors
        .iter()
        .map(|one| (one.kind, one.period))
        .collect();
    assert_eq!(
        found,
        [
            (AttractorKind::Cycle, Some(Period::Steps(2))),
            (AttractorKind::Escape, None)
        ]
    );
    Ok(())
}
