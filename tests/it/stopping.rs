//! Long work stops when it is told to, and leaves earlier results as they were.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use basin_atlas::{Error, Experiment, Options};

use crate::command_line::{basins, names, picture};
use crate::nothing_lost::{contents, stderr, with_config};

/// Runs `work`, and cancels it after a delay.
fn cancelled_after<T>(
    delay: Duration,
    work: impl FnOnce(&Options) -> Result<T, Error>,
) -> Result<T, Error> {
    let flag = Arc::new(AtomicBool::new(false));
    let options = Options::default().cancel_on(flag.clone());
    std::thread::spawn(move || {
        std::thread::sleep(delay);
        flag.store(true, Ordering::Relaxed);
    });
    work(&options)
}

/// Each of these would take hours.
#[test]
fn endless_work_can_be_cancelled() {
    let (delay, load) = (Duration::from_millis(300), |yaml: &str| {
        Experiment::from_yaml(yaml).unwrap()
    });
    let digits = cancelled_after(delay, |options| {
        load("problem: gamma(x) = 3").errors(&["3.3"], 100_000, options)
    });
    assert!(matches!(digits, Err(Error::Cancelled)));
    let orbit = load(
        "problem: {preset: standard}\ngrid: 2\nmethods: [dynamics]\nstop: {max_iterations: 1e9}",
    );
    assert!(matches!(
        cancelled_after(delay, |options| orbit.trace(&[0.1, 0.1], options)),
        Err(Error::Cancelled)
    ));
}

/// A loop that stops early hands NaN or "not proved" to its caller, which must bear that.
#[test]
fn work_that_is_cancelled_at_any_moment_gives_all_or_nothing() {
    let configs = [
        "problem: {preset: henon}\nmethods: [newton, halley]",
        "problem: z^7 = z + 1\nmethods: [{name: chord, formula: 'z - f(z)/f[z, z_prev]'}]",
        "problem: {preset: duffing-five}",
        "problem: {preset: henon-attractor}",
        "problem: {preset: mandelbrot}",
        "problem: {preset: lorenz-84}\nstatistics: {samples: 100}",
        "problem: {equation: z^3 + c*z - 1, parameters: {c: 1}}\ngrid: {axes: c}",
    ];
    for config in configs {
        let experiment = Experiment::from_yaml(config)
            .unwrap()
            .with_size(12, 12)
            .unwrap();
        let compute = |options: &Options| {
            experiment
                .compute(options)
                .map(|(report, _)| report.to_json())
        };
        let whole = compute(&Options::default()).unwrap();
        for delay in std::iter::successors(Some(100), |microseconds| Some(microseconds * 8 / 5)) {
            match cancelled_after(Duration::from_micros(delay), compute) {
                Err(error) => assert!(matches!(error, Error::Cancelled), "{config}: {error}"),
                Ok(found) => {
                    assert_eq!(found, whole);
                    break;
                }
            }
        }
    }
}

#[test]
fn a_search_of_a_high_period_ends_with_its_time() {
    let stalling = [
        "problem: {kind: map, equation: (1 - 1.5*x^2)*sin(x), period: 14}\nsearch: {box: [-2, 2], max_seconds: 0.5}",
        "problem: {equation: 'dx/dt = tan(sin(t)/2 - 1.2) - x', section: {time: 2*pi}}\nsearch: {box: [-9, 9], max_seconds: 0.5}",
    ];
    for config in stalling {
        let report = Experiment::from_yaml(config)
            .unwrap()
            .solve(&Options::default())
            .unwrap();
        assert!(!report.complete && !report.undecided.is_empty(), "{config}");
    }
}

fn problems(count: usize) -> String {
    let entry = |k: usize| format!("- {{name: p{k}, equation: z^3 = {}}}\n", k + 1);
    format!(
        "grid: 16\nproblems:\n{}",
        (0..count).map(entry).collect::<String>()
    )
}

#[test]
fn problems_replace_earlier_ones_only_once_all_are_finished() {
    let folder = with_config(&problems(3));
    basins(&folder, &["render", "a.yaml", "--size", "8"]).success();
    let output = folder.path().join("output/a");
    let (earlier, experiment) = (
        contents(&output),
        Experiment::from_yaml(&problems(3)).unwrap(),
    );
    // It is cancelled at each of its reports of progress in turn.
    for last in 0.. {
        let (flag, reports) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
        let options = Options::default()
            .cancel_on(flag.clone())
            .on_progress(move |_| {
                flag.fetch_or(
                    reports.fetch_add(1, Ordering::Relaxed) == last,
                    Ordering::Relaxed,
                );
            });
        match experiment.render(&output, &options) {
            Err(error) => assert!(
                matches!(error, Error::Cancelled) && contents(&output) == earlier,
                "{last}: {error}"
            ),
            Ok(_) => {
                assert!(last >= 3);
                break;
            }
        }
    }
    assert!((0..3).all(|k| picture(&output.join(format!("p{k}/newton.png"))).0 == 16));
}

#[test]
fn many_problems_are_drawn_on_pages() {
    let folder = with_config(&problems(10));
    basins(&folder, &["render", "a.yaml"]).success();
    let pages: Vec<_> = names(&folder.path().join("output/a"))
        .into_iter()
        .filter(|name| name.ends_with(".png"))
        .collect();
    assert_eq!(
        pages,
        [
            "problems-2.png",
            "problems-3.png",
            "problems-4.png",
            "problems.png"
        ]
    );
}

#[test]
fn a_shard_does_not_replace_that_of_another_problem() {
    let folder = with_config(&problems(2));
    let shard = |name| {
        basins(
            &folder,
            &["render", "a.yaml", "--problem", name, "--shard", "1/2"],
        )
    };
    shard("p0").success();
    assert!(stderr(&shard("p1").code(2)).contains("is a shard of `p0`"));
    shard("p0").success();
}

#[test]
fn a_search_that_has_used_up_its_time_still_draws_what_it_found() {
    let config = "problem: {preset: henon-classic, period: 64}\nsearch: {max_seconds: 2}";
    let (folder, experiment) = (
        tempfile::tempdir().unwrap(),
        basin_atlas::Experiment::from_yaml(config).unwrap(),
    );
    let report = experiment
        .solve_into(&folder, &basin_atlas::Options::default())
        .unwrap();
    assert!(!report.complete && folder.path().join("subdivision.png").exists());
}
