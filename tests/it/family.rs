//! The polynomials ±∏(x − k)^eₖ, k from −5 to 5, with which Mascarenhas (2020) tests a root finder.

use basin_atlas::{Experiment, Options, Proof};

/// What became of one polynomial's distinct roots.
#[derive(Default)]
pub struct Tally {
    pub roots: usize,
    pub unique: usize,
    pub undecided: usize,
    pub regions: usize,
    pub boxes: u64,
}

/// Solves a member in expanded form, and panics if a root is lost or a claim is false.
pub fn check(seed: u64) -> Tally {
    let mut random = fastrand::Rng::with_seed(seed);
    // Stars and bars: every way to give 20 factors or fewer to the 11 roots is as likely as any
    // other.
    let mut bars = random.choose_multiple(0..31usize, 11);
    bars.sort_unstable();
    let mut exponents: Vec<_> = (0..11)
        .map(|k| bars[k] - if k == 0 { 0 } else { bars[k - 1] + 1 })
        .collect();
    exponents[5] += usize::from(exponents.iter().all(|&exponent| exponent == 0));
    let mut coefficients = vec![if random.bool() { 1i64 } else { -1 }];
    for root in (-5..)
        .zip(&exponents)
        .flat_map(|(root, &exponent)| std::iter::repeat_n(root, exponent))
    {
        coefficients.push(0);
        (1..coefficients.len())
            .rev()
            .for_each(|k| coefficients[k] -= root * coefficients[k - 1]);
    }
    let horner = coefficients[1..]
        .iter()
        .fold(coefficients[0].to_string(), |inner, term| {
            format!("({inner})*x + {term}")
        });
    let (low, high) = (-5 - i32::from(random.bool()), 5 + i32::from(random.bool()));
    let tolerances = random
        .choice([
            "1e-6, cluster_tolerance: 1e-3, value_tolerance: 1e-6",
            "0.01, cluster_tolerance: 0.1",
            "1e-12",
        ])
        .unwrap();
    let yaml = format!(
        "problem: {{kind: system, variables: [x], equation: {horner}}}\n\
         search: {{box: [{low}, {high}], algorithm: monotone, tolerance: {tolerances}}}"
    );
    let report = Experiment::from_yaml(&yaml)
        .unwrap()
        .solve(&Options::default().threads(1))
        .unwrap();

    let roots: Vec<_> = (-5..)
        .map(f64::from)
        .zip(exponents)
        .filter(|&(_, exponent)| exponent > 0)
        .collect();
    let within = |sides: &[[f64; 2]]| {
        roots
            .iter()
            .filter(|(root, _)| (sides[0][0]..=sides[0][1]).contains(root))
            .copied()
            .collect::<Vec<_>>()
    };
    let (mut tally, mut covered) = (
        Tally {
            roots: roots.len(),
            boxes: report.boxes,
            ..Tally::default()
        },
        Vec::new(),
    );
    for solution in &report.solutions {
        let inside = within(solution.enclosure.as_ref().unwrap());
        assert!(
            !inside.is_empty()
                && (solution.proof != Proof::Unique || matches!(inside[..], [(_, 1)])),
            "false claim:\n{yaml}"
        );
        tally.unique += usize::from(solution.proof == Proof::Unique);
        covered.extend(inside);
    }
    tally.undecided = roots.len() - covered.len();
    tally.regions = report.solutions.len() + report.undecided.len();
    covered.extend(
        report
            .undecided
            .iter()
            .flat_map(|region| within(&region.enclosure)),
    );
    assert!(
        roots.iter().all(|root| covered.contains(root)),
        "lost root:\n{yaml}"
    );
    tally
}
