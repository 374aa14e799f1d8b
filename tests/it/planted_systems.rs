//! Random systems with a known solution. No contraction, through any function, may lose it.

use fastrand::Rng;

use crate::search::solve;

const TERMS: [&str; 24] = [
    "A*B",
    "A^2",
    "A^3*B",
    "A^4",
    "A/(B + 0.001)",
    "(A + 0.001)^-2",
    "sin(3*A)",
    "cos(A*B)",
    "tan(A/2)",
    "sin(A)*cos(B)",
    "exp(A - B)",
    "log(A + 2.5)",
    "sqrt(A + 2.5)",
    "(A + 2.5)^1.5",
    "2^A",
    "atan(2*A)",
    "asin(A/3)",
    "tanh(A)*B",
    "cosh(A)",
    "abs(A - 0.333)",
    "min(A, B^2)",
    "hypot(A, B)",
    "if(A < 0.111, B, A*B)",
    "(A - B)^2",
];

#[test]
fn no_contraction_loses_a_planted_solution() {
    let (mut random, mut proved) = (Rng::with_seed(17), 0);
    for _ in 0..150 {
        let n = random.usize(2..=4);
        let names = &["x", "y", "z", "w"][..n];
        let point: Vec<_> = (0..n)
            .map(|_| f64::from(random.i32(-190..190)) / 100.0)
            .collect();
        let mut equation = |own: usize| {
            let mut term = || {
                let pattern = random.choice(TERMS).unwrap();
                let (a, b) = (random.usize(..n), random.usize(..n));
                let at = |a: &str, b: &str| pattern.replace('A', a).replace('B', b);
                let there = at(&format!("({})", point[a]), &format!("({})", point[b]));
                let weight = random.choice([-3.0, -1.0, 0.1, 1.0, 2.0]).unwrap();
                format!("({weight})*({} - ({there}))", at(names[a], names[b]))
            };
            let (one, two) = (term(), term());
            format!("{} - ({}) + {one} + {two}", names[own], point[own])
        };
        let config = format!(
            "problem: {{kind: system, variables: {names:?}, equations: {:?}}}\n\
             search: {{box: {:?}, max_boxes: 3000}}",
            (0..n).map(&mut equation).collect::<Vec<_>>(),
            vec![[-2, 2]; n]
        );
        let report = solve(&config);
        let holds = |sides: &[[f64; 2]]| {
            (sides.iter().zip(&point)).all(|([low, high], x)| low <= x && x <= high)
        };
        let is_listed = (report.solutions.iter()).any(|one| holds(one.enclosure.as_ref().unwrap()));
        assert!(
            is_listed || report.undecided.iter().any(|open| holds(&open.enclosure)),
            "{point:?} is lost:\n{config}"
        );
        proved += usize::from(is_listed);
    }
    // "Undecided" is never false, so most answers must be more than that.
    assert!(proved > 130, "{proved}");
}

#[test]
fn an_arm_of_three_links_has_its_two_poses() {
    // The wrist is at (3, 4), so links of 4 and 3 meet at a right angle.
    let report = solve(
        "problem: {kind: system, variables: [a, b, c], equations: [
            '4*cos(a) + 3*cos(a + b) + cos(a + b + c) = 4',
            '4*sin(a) + 3*sin(a + b) + sin(a + b + c) = 4', 'a + b + c']}\n\
         search: {box: [[-3, 3], [-3, 3], [-3, 3]]}",
    );
    assert!(report.complete && report.solutions.len() == 2 && report.boxes < 100);
    for (solution, elbow) in report.solutions.iter().zip([1.0, -1.0]) {
        crate::assert_close(
            solution.point[1],
            elbow * std::f64::consts::FRAC_PI_2,
            1e-14,
        );
    }
}
