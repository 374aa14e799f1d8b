//! Past a limit, the refusal is clear and needs little time and memory. No text makes a reader
//! panic.

use basin_atlas::Experiment;

fn many(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[cfg(target_os = "linux")]
#[test]
fn refusals_come_under_a_cap_on_memory_and_time() {
    let complex = |equation: String| format!("problem: {{kind: complex, equation: '{equation}'}}");
    let cubic = |rest: String| format!("problem: {{preset: cubic}}\n{rest}");
    let bomb: String = (1..30)
        .map(|k| format!("a{k}: &a{k} [{}]\n", many(9, |_| format!("*a{}", k - 1))))
        .collect();
    let cases = [
        (" ".repeat(5 << 20), "at most 4 MiB"),
        (format!("a0: &a0 x\n{bomb}"), "aliases"),
        (format!("title: {}", "[".repeat(100)), "nests more than"),
        ("- ".repeat(1_000_000), "nests more than"),
        (complex("(".repeat(1_000_000)), "nest"),
        (complex("-".repeat(1_000_000) + "z"), "nest"),
        (complex("z^".repeat(1_000_000) + "z"), "nest"),
        (
            complex((0..300_000).map(|k| format!("+tan({k}z)")).collect()),
            "expand to more than",
        ),
        (
            "problem: {preset: henon, period: 1e9}".to_owned(),
            "from 1 to 1000",
        ),
        (
            format!(
                "problem: {{kind: system, variables: [{}], equation: 1}}",
                many(1001, |k| format!("x{k}"))
            ),
            "1 to 1000",
        ),
        (
            format!(
                "problem: {{preset: cubic, parameters: {{{}}}}}",
                many(100_000, |k| format!("p{k}: 1"))
            ),
            "at most 1000",
        ),
        (
            "problem: {preset: henon, parameters: {c: {from: 0, to: 1, count: 1e9}}}".to_owned(),
            "to 1000",
        ),
        (cubic("grid: {size: 1e7}".to_owned()), "to 1000000"),
        (
            cubic(format!(
                "methods: [{}]",
                many(201, |k| format!("{{name: newton, label: m{k}}}"))
            )),
            "1 to 200",
        ),
        (
            cubic(format!(
                "noise: {{sigma: [{}]}}",
                many(201, |k| k.to_string())
            )),
            "1 to 200",
        ),
        (cubic("max_solutions: 1e6".to_owned()), "to 10000"),
        (
            cubic(format!("solutions: [{}]", many(10_001, |k| k.to_string()))),
            "1 to 10000",
        ),
        ("dri 0 999999999".to_owned(), "from 0 to 20000"),
        ("drf 0 1 1e999999999 1".to_owned(), "digits"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (text, cause) in cases {
        let name = if text.starts_with("dr") {
            "a.pol"
        } else {
            "a.yaml"
        };
        std::fs::write(folder.path().join(name), &text).unwrap();
        let script = "ulimit -v 1000000; ulimit -t 20; exec \"$0\" render \"$1\"";
        let run = std::process::Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_basins"), name])
            .current_dir(&folder)
            .output()
            .unwrap();
        let error = String::from_utf8_lossy(&run.stderr);
        assert!(
            run.status.code() == Some(2) && error.contains(cause) && error.len() < 3000,
            "{text:.80}\n{error:.500}"
        );
    }
}

/// `BASINS_FUZZ_CASES=1000000 cargo test --release mutated` runs it for longer.
#[test]
fn mutated_files_never_panic() {
    let cases = std::env::var("BASINS_FUZZ_CASES").map_or(4000, |count| count.parse().unwrap());
    let samples = [
        include_str!("../../configs/henon.yaml"),
        include_str!("../../configs/presets/henon-heiles.yaml"),
        include_str!("../../configs/examples/mandelbrot.yaml"),
        "problem: {kind: complex, equation: z³ − c·sin(2πz), parameters: {c: [1, 2]}}\n\
         methods: [laguerre, {name: m, formula: [u = f(z)/df(z), z - u_prev], first: {u_prev: \
         1}}]",
        "problem: &p {kind: objective, variables: [x, y], equation: 'max(x, y)^2'}\n\
         grid: {axes: hessian, at: [0, 0]}",
        "Degree=3;\nRational;\nSparse;\n3 1/2 0\n0 -1 2e3 ! end",
        "drq 0 2\n1 2 0 1 -3 4",
    ];
    let pieces: Vec<_> =
        "é ³ − √ π \u{a0} \t \n , : [ ] { } ( ) ' \" *p &p | > ^ / - 0 1e999 . ; = ! # _prev"
            .split(' ')
            .chain([" "])
            .collect();
    let (folder, mut refused) = (tempfile::tempdir().unwrap(), 0);
    for seed in 0..cases {
        let mut random = fastrand::Rng::with_seed(seed);
        let sample = random.choice(samples).unwrap();
        let mut text: Vec<_> = sample.chars().collect();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=text.len());
            let end = text.len().min(start + random.usize(..4));
            text.splice(start..end, random.choice(&pieces).unwrap().chars());
        }
        let path = folder.path().join(if sample.contains("problem") {
            "a.yaml"
        } else {
            "a.pol"
        });
        std::fs::write(&path, String::from_iter(&text)).unwrap();
        let outcome = std::panic::catch_unwind(|| {
            Experiment::from_file(&path)
                .map_err(|error| error.to_string())
                .is_err()
        });
        refused += u64::from(outcome.unwrap_or_else(|_| panic!("{:?}", String::from_iter(text))));
    }
    assert!(0 < refused && refused < cases);
}
