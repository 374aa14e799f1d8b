//! Follows the fixed points of Hénon's map as a parameter grows, with no config file:
//! `cargo run --release --example sweep_parameter`.

use basin_atlas::{Error, Experiment, MethodSpec, Options, ProblemSpec};

fn main() -> Result<(), Error> {
    let henon = ProblemSpec::map(["x", "y"], ["1 - a*x^2 + y", "b*x"])
        .parameter("a", 1.4)
        .parameter("b", 0.3)
        .period(2);
    let stated = Experiment::builder(henon)
        .window([-1.5, 1.5], [-0.5, 0.5])
        .size(300, 100)
        .methods([MethodSpec::named("newton"), MethodSpec::named("broyden")])
        .tolerance(1e-8);

    // An orbit of period 2 is born at a = 3(1 − b)²/4 = 0.3675.
    println!("   a  points  proved all  attracting  newton  broyden");
    for tenths in 2..=12 {
        let a = f64::from(tenths) / 10.0;
        let experiment = stated.clone().parameter("a", a).build()?;
        let search = experiment.solve(&Options::default())?;
        let (report, _maps) = experiment.compute(&Options::default())?;

        let orbits = search
            .solutions
            .iter()
            .filter_map(|solution| solution.orbit.as_ref());
        let attracting = orbits
            .filter(|orbit| orbit.stability == basin_atlas::Stability::Attracting)
            .count();
        let [newton, broyden] = [0, 1].map(|run| 100.0 * report.runs[run].statistics.converged);
        println!(
            "{a:4.1}  {:6}  {:>10}  {attracting:10}  {newton:5.1}%  {broyden:6.1}%",
            search.solutions.len(),
            search.complete
        );
    }
    Ok(())
}
