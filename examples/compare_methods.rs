//! Compares three methods on a quartic without writing a file:
//! `cargo run --release --example compare_methods`.

use basin_atlas::{Error, Experiment, Options};

const CONFIG: &str = "
problem: {kind: complex, equation: z^4 - z + 1}
grid: {size: 400}
methods: [newton, broyden, bfgs]
";

fn main() -> Result<(), Error> {
    let (report, maps) = Experiment::from_yaml(CONFIG)?.compute(&Options::default())?;
    for solution in &report.solutions {
        println!("{:>9.6?} is {:?}", solution.point, solution.proof);
    }
    for (run, map) in report.runs.iter().zip(&maps) {
        let like_newton = map
            .labels
            .iter()
            .zip(&maps[0].labels)
            .filter(|(own, newtons)| own == newtons)
            .count();
        println!(
            "{:8} converges from {:.1}% of the starts, and goes where Newton's method goes \
             from {:.1}%",
            run.name,
            100.0 * run.statistics.converged,
            100.0 * like_newton as f64 / map.labels.len() as f64,
        );
    }
    Ok(())
}
