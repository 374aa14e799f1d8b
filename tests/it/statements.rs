//! Each sentence of a report holds as it is printed.

use std::fs;

use basin_atlas::Failure;

use crate::command_line::basins;
use crate::nothing_lost::{stderr, with_config};
use crate::{assert_close, compute};

/// What a command prints of a config, and then its warnings.
pub fn printed(command: &str, yaml: &str) -> String {
    let run = basins(&with_config(yaml), &[command, "a.yaml"]).success();
    String::from_utf8_lossy(&run.get_output().stdout).into_owned() + &stderr(&run)
}

#[test]
fn a_run_that_ends_at_a_root_has_no_false_convergence() {
    // The restricted four-body problem has three roots within 0.02.
    let (report, _) = compute(
        "problem:\n  variables: [x, y]\n  parameters: {m: 0.44, M: 0.12, a: sqrt(3)*m, b: -sqrt(3)*M/2}\n  \
         where: {'g(u, v)': (u^2 + v^2)^-1.5}\n  equations:\n  \
         - x - M*(x - a)*g(x - a, y) - m*(x - b)*(g(x - b, y - 1/2) + g(x - b, y + 1/2))\n  \
         - y - M*y*g(x - a, y) - m*(y - 1/2)*g(x - b, y - 1/2) - m*(y + 1/2)*g(x - b, y + 1/2)\n\
         grid: {x: [-2, 2], y: [-2, 2], size: 50}\nstop: {test: step, tolerance: 1e-15, max_iterations: 500}",
    );
    assert_eq!(report.solutions.len(), 10);
    assert_eq!(
        report.runs[0]
            .statistics
            .share_failing(Failure::FalseConvergence),
        0.0
    );
}

#[test]
fn straight_boundaries_pass_the_wada_test_at_no_size() {
    for size in [12, 16, 24, 32, 48, 100] {
        // Small steps of Newton's flow part the plane by three rays.
        let (report, _) = compute(&format!(
            "problem: z^3 = 1\nmethods: [{{name: newton, step: 0.02}}]\nstop: {{max_evaluations: 1e5}}\ngrid: {size}"
        ));
        let geometry = &report.runs[0].statistics.geometry;
        assert!(geometry.wada.is_none_or(|wada| !wada.holds), "{size}");
        assert!(
            geometry
                .uncertainty_exponent
                .is_none_or(|exponent| exponent < 1.15),
            "{size}"
        );
    }
}

#[test]
fn the_most_robust_run_counts_the_solutions_that_are_not_drawn() {
    let config = "problem: z^3 = 1\nsolutions: [{at: [1, 0]}]\nothers: white\ngrid: 30\n\
         methods: [newton, {name: biased, formula: 'z - f(z)/(z^2 + z + 1)*if(re(z) > -0.5, 0.5, 0)'}]";
    let (report, text) = (compute(config).0, printed("render", config));
    let [newton, biased] = [0, 1].map(|run| report.runs[run].statistics.converged);
    assert!(biased > newton, "it reaches the drawn root more often");
    assert!(text.contains("newton converges most often"), "{text}");
}

#[test]
fn a_method_with_memory_has_its_order_in_a_system() {
    let (report, _) = compute(
        "problem: [5*x - 5 - x^3/50 - y^3/40 - z^3/90, 5*y - 5 - x^3/70 - y^3/30 - z^3/20, 5*z - 5 - x^3/60 - y^3/80 - z^3/10]\n\
         grid: 12\nmethods: [{name: memory, formula: ['w = x - solve(F[x, x_prev], F(x))', 'x - solve(F[w, x], F(x))']}]",
    );
    assert_close(report.runs[0].order.unwrap(), 1.0 + 2f64.sqrt(), 0.02);
}

#[test]
fn a_search_says_what_its_proof_is_about() {
    let forced = |time: &str| {
        printed(
            "solve",
            &format!(
                "problem: {{equation: dx/dt = (0.1 - cos(t))*x, section: {{time: {time}}}}}\nsearch: {{box: [-1, 1]}}"
            ),
        )
    };
    assert!(forced("1").contains("does not repeat") && !forced("2*pi").contains("warning"));
    let text = printed(
        "solve",
        "problem:\n  equations: [dx/dt = -y + x*(1 - x^2 - y^2)/10, dw/dt = 0, dy/dt = x + y*(1 - x^2 - y^2)/10]\n  \
         section: {variable: y}\n  integral: {formula: w^2, level: 1, solve_for: w, near: -1}\nsearch: {box: [0.999, 1.001]}",
    );
    assert!(text.contains("branch with w near −1"), "{text}");
}

#[test]
fn copies_of_a_solution_and_a_singular_slice_get_advice() {
    let text = printed(
        "render",
        "problem: [cos(a) + cos(a + b) = 1, sin(a) + sin(a + b) = c, c = 0.5]\ngrid: {axes: [a, c], size: 20}\nmax_solutions: 16",
    );
    for words in [
        "singular all over this slice",
        "wrap: {a: [-pi, pi], b: [-pi, pi]}",
        "one slice, where b = 0",
    ] {
        assert!(text.contains(words), "{text}");
    }
}

/// Thomas's flow is the same when its variables are rotated, so its three cycles share a cube evenly.
#[test]
fn a_series_in_three_variables_charts_its_box_too() {
    let folder = with_config(
        "problem:\n  parameters: {b: [0.16, 0.165]}\n  equations: [dx/dt = sin(y) - b*x, dy/dt = sin(z) - b*y, dz/dt = sin(x) - b*z]\n\
         grid: {x: [-5, 5], y: [-5, 5], size: 10}\nstatistics: {samples: 1000}\nmethods: [dynamics]",
    );
    basins(&folder, &["render", "a.yaml"]).success();
    let output = folder.path().join("output/a");
    assert!(output.join("shares-dynamics-box.pdf").exists());
    let table = fs::read_to_string(output.join("series.csv")).unwrap();
    let [headings, first] = [0, 1].map(|row| table.lines().nth(row).unwrap().split(','));
    let shares: Vec<f64> = headings
        .zip(first)
        .filter(|(name, _)| name.starts_with("box_share"))
        .filter_map(|(_, share)| share.parse().ok())
        .collect();
    assert_eq!(shares.len(), 3);
    shares
        .iter()
        .for_each(|&share| assert_close(share, 1.0 / 3.0, 0.05));
}

#[test]
fn a_saddle_with_a_singular_hessian_is_no_minimiser() {
    let minimisers = |objective: &str| {
        let (report, _) = crate::compute(&format!(
            "problem: {{kind: objective, equation: {objective}}}\ngrid: 10"
        ));
        report
            .solutions
            .iter()
            .map(|solution| solution.point.clone())
            .collect::<Vec<_>>()
    };
    for saddle in [
        "(y - x^2)*(y - 2*x^2)",
        "(y - x^2)^2 - x^6",
        "(x - y^2)^2 + y^5",
    ] {
        assert_eq!(minimisers(saddle), Vec::<Vec<f64>>::new(), "{saddle}");
    }
    assert_eq!(minimisers("(y - x^2)^2 + x^4"), [[0.0, 0.0]]);
    for a in [1e-4f64, 1e-6] {
        let found = minimisers(&format!("x^4 + y^4 - {a}*x^2"));
        assert_eq!(found.len(), 2, "{a}: {found:?}");
        found
            .iter()
            .for_each(|point| crate::assert_close(point[0].abs(), (a / 2.0).sqrt(), 1e-9));
    }
}

/// Nine starts in ten go to the fivefold root, linearly.
#[test]
fn a_runs_order_is_that_of_most_starts() {
    let (report, _) = crate::compute("problem: (z - 1)^5*(z + 1)\ngrid: 30");
    assert_eq!(report.runs[0].order, Some(1.0));
}

#[test]
fn matlabs_chained_powers_and_mixed_numbers_are_refused() {
    let read = |formula: &str| basin_atlas::Experiment::from_yaml(&format!("problem: '{formula}'"));
    for formula in ["2.^x.^2 - 16", "2.^(x).^2 - 16", r"x - 2\frac{1}{2}"] {
        assert!(
            read(formula).unwrap_err().to_string().contains("ambiguous"),
            "{formula}"
        );
    }
    for formula in ["2.^(x.^2) - 16", "2^x^2 - 16", r"x - 2\frac{x}{3}"] {
        read(formula).unwrap();
    }
}

/// Both tests skip the review for a run that ends beside a simple root.
#[test]
fn the_step_and_the_residual_test_label_as_a_plain_loop_does() {
    let size = 96;
    for test in ["step", "residual"] {
        let (report, maps) = compute(&format!(
            "problem: z^7 - 1\ngrid: {{x: [-2, 2.1], y: [-2, 2.1], size: {size}}}\nstop: {{test: {test}, tolerance: 1e-10}}"
        ));
        let centre = |index: usize| 4.1 * (index as f64 + 0.5) / size as f64;
        let mut compared = 0;
        for (pixel, (&label, &iterations)) in
            maps[0].labels.iter().zip(&maps[0].iterations).enumerate()
        {
            // Rounding decides where a long run ends.
            if iterations > 20 {
                continue;
            }
            let start =
                num_complex::Complex64::new(centre(pixel % size) - 2.0, 2.1 - centre(pixel / size));
            let end = (0..25).fold(start, |z, _| z - (z.powu(7) - 1.0) / (7.0 * z.powu(6)));
            let root = &report.solutions[label as usize].point;
            assert!(
                (end.re - root[0]).hypot(end.im - root[1]) < 1e-9,
                "{test} from {start}"
            );
            compared += 1;
        }
        assert!(compared > size * size / 2);
    }
}
