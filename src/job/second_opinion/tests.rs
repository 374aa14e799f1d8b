//! Every evaluator against the plain meaning of seeded random formulas.
//!
//! `BASINS_MEANING_CASES` sets the number of formulas.

use std::sync::Arc;

use fastrand::Rng;

use super::comparison::Comparison;
use super::{pairs, within_ranges};
use crate::eval::{Backend, Big, Number, PlainEvaluator, evaluate_precisely};
use crate::formula::{Matrix, Template, derivative_along_first, directional_derivative};
use crate::interval::Interval;
use crate::job::options::{Options, Question};
use crate::model::Experiment;
use crate::proof::{Intervals, Network};
use crate::solve::Proof;
use crate::system::{BatchFormula, Form};

const ANALYTIC: &str = "sqrt cbrt exp log log2 log10 sin cos tan cot sec csc sinh cosh tanh coth \
    sech csch asin acos atan asinh acosh atanh";
const OTHERS: &str = "abs sign re im conj";
const OF_REALS: &str = "floor erf erfc gamma";
const OF_TWO_REALS: &str = "atan2 min max mod hypot";
const CONSTANTS: &str = "0 1 2 3 0.5 0.1 0.9 (-1) (-8) 1e-30 1e25 pi e a b (0.3/0.1)";
const PARAMETERS: &str = "{a: -1, b: a + 1}";
/// Where functions have their zeros, poles, jumps and cuts.
const SPECIAL: [f64; 7] = [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -8.0];

fn pick(rng: &mut Rng, words: &str) -> String {
    rng.choice(words.split(' ').collect::<Vec<_>>())
        .unwrap()
        .to_owned()
}

struct Writer {
    rng: Rng,
    is_complex: bool,
    /// The variables and the named parts.
    names: String,
}

impl Writer {
    fn formula(&mut self, depth: usize) -> String {
        if depth == 0 {
            let words = if self.rng.usize(0..3) == 0 {
                CONSTANTS
            } else {
                &self.names
            };
            return pick(&mut self.rng, words);
        }
        let lesser = self.rng.usize(0..depth);
        let (a, b) = (self.formula(depth - 1), self.formula(lesser));
        let [p, q] = [&a, &b].map(|x| self.real(x));
        match self.rng.usize(0..20) {
            0..6 => format!("{}({a})", pick(&mut self.rng, ANALYTIC)),
            6 => format!("{}({a})", pick(&mut self.rng, OTHERS)),
            7 => format!("{}({p})", pick(&mut self.rng, OF_REALS)),
            8 => format!("{}({p}, {q})", pick(&mut self.rng, OF_TWO_REALS)),
            9 => format!(
                "{}, {p})",
                pick(&mut self.rng, "besselj(0 besselj(-3 bessely(0 bessely(7")
            ),
            10 | 11 => format!("if({}, {a}, {b})", self.condition(lesser)),
            12 => format!(
                "({a})^{}",
                pick(&mut self.rng, "2 3 (-2) 0 0.5 1.5 (1/3) (1/0.2)")
            ),
            13 => format!("(-({a}))"),
            _ => format!("(({a}) {} ({b}))", pick(&mut self.rng, "+ + - - * * / / ^")),
        }
    }

    fn real(&mut self, formula: &str) -> String {
        if self.is_complex {
            format!("{}({formula})", pick(&mut self.rng, "re im abs"))
        } else {
            formula.to_owned()
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let [a, b, c] = [depth, 0, depth].map(|depth| {
            let formula = self.formula(depth);
            self.real(&formula)
        });
        let [first, second] = [(); 2].map(|()| pick(&mut self.rng, "< <= > >= == !="));
        match self.rng.usize(0..6) {
            0 => format!("{a} {first} {b} {second} {c}"),
            1 => format!("{a} {first} {b} and {c} {second} {b}"),
            2 => format!("not {a} {first} {b} or {c} {second} {b}"),
            3 => format!("abs({a}) {first} {b}"),
            _ => format!("{a} {first} {b}"),
        }
    }

    /// Sums of remainders, which a map reads as an angle.
    fn remainders(&mut self, depth: usize) -> String {
        if depth == 0 {
            return format!("{}*x + {}", pick(&mut self.rng, "1 2 0.5"), self.formula(1));
        }
        let inner = self.remainders(depth - 1);
        let modulus = pick(&mut self.rng, "1 1 1 0.9 2");
        let sign = pick(&mut self.rng, "+ + - 2*");
        format!(
            "{sign}mod({inner}, {modulus}) + {}",
            pick(&mut self.rng, "0 0.25 y")
        )
    }
}

fn random_problem(seed: u64) -> String {
    let is_complex = seed % 5 < 2;
    let names = if is_complex {
        "z z (i*z) (z+i)"
    } else {
        "x x y"
    };
    let mut writer = Writer {
        rng: Rng::with_seed(seed),
        is_complex,
        names: format!("{names} u"),
    };
    let function = writer.formula(1);
    writer.names = names.to_owned();
    let part = writer.formula(1);
    writer.names = format!("{names} p g(p) g(1)");
    let depth = writer.rng.usize(1..4);
    let kind = match seed % 5 {
        0 | 1 => format!(
            "kind: complex, variables: [z], equation: '{} = {}'",
            writer.formula(depth),
            writer.formula(0)
        ),
        2 | 3 => format!(
            "kind: objective, variables: [x, y], equation: '{}'",
            writer.formula(depth)
        ),
        _ => {
            let wrap = if writer.rng.bool() {
                "wrap: {x: [0, 1]}, "
            } else {
                ""
            };
            format!(
                "kind: map, variables: [x, y], {wrap}equations: ['{}', '{}']",
                writer.remainders(depth),
                writer.formula(1)
            )
        }
    };
    format!(
        "problem: {{{kind}, parameters: {PARAMETERS}, where: {{p: '{part}', g(u): '{function}'}}}}"
    )
}

fn random_coordinate(rng: &mut Rng) -> f64 {
    let sign = if rng.bool() { 1.0 } else { -1.0 };
    match rng.usize(0..8) {
        0 | 1 => rng.choice(SPECIAL).unwrap(),
        2..5 => sign * 4.0 * rng.f64(),
        5 => sign * (1.0 + 10f64.powf(-15.0 * rng.f64()) * (rng.f64() - 0.5)),
        6 => sign * 10f64.powf(24.0 * rng.f64() - 12.0),
        _ => sign * 10f64.powf(280.0 * rng.f64() - 140.0),
    }
}

fn read(yaml: &str) -> Experiment {
    Experiment::from_yaml(yaml).unwrap_or_else(|error| panic!("{error}"))
}

fn parts_of(experiment: &Experiment) -> usize {
    1 + usize::from(experiment.formulation.transcript.is_complex)
}

/// The first evaluator that is wrong at this point.
fn wrong_evaluator(
    experiment: &Experiment,
    compiled: &BatchFormula,
    point: &[f64],
) -> Option<&'static str> {
    let (transcript, formula) = (
        &experiment.formulation.transcript,
        experiment.problem.formula(),
    );
    let comparison = Comparison::new(transcript, &experiment.problem, point);
    if comparison.against_enclosures().is_some() {
        return Some("intervals");
    }
    // Complex arithmetic and `hypot` square their arguments.
    let is_off = |found: &[f64]| {
        let imitation = |seed| PlainEvaluator::imitating_doubles(transcript, seed).within_squares();
        let found = pairs(&found[..formula.outputs.len()], parts_of(experiment));
        comparison
            .against_imitations(&found, 0.0, imitation)
            .is_some()
    };
    let inputs: Vec<_> = point.iter().map(|&x| Big::new(x, 192)).collect();
    let precise: Vec<_> = evaluate_precisely(formula, &inputs, 192)
        .iter()
        .map(Big::to_double)
        .collect();
    let doubled = [point, &vec![0.0; point.len()]].concat();
    if is_off(&compiled.apply(point, false)) {
        Some("doubles")
    } else if !formula.has_special_functions() && is_off(&compiled.apply(&doubled, true)) {
        Some("double-doubles")
    } else if is_off(&precise) {
        Some("high precision")
    } else if is_contracted_away(experiment, point) {
        Some("contractors")
    } else {
        None
    }
}

/// Whether the contractors of a search would lose the point, as a solution of f = f(point).
fn is_contracted_away(experiment: &Experiment, point: &[f64]) -> bool {
    let values = PlainEvaluator::new(&experiment.formulation.transcript, 1536).at(point);
    let values: Option<Vec<_>> = values
        .iter()
        .map(|value| Some(value.as_ref().ok()?.to_doubles()))
        .collect();
    let Some(values) = values.filter(|values| {
        experiment.problem.angles.is_empty() && values.iter().flatten().all(|x| x.abs() < 1e300)
    }) else {
        return false;
    };
    let parts = parts_of(experiment);
    let residual = Template::build(point.len(), |x| {
        let target = |k: usize| {
            x.graph
                .within(Interval::from(values[k / parts][k % parts]).widened())
        };
        let outputs = experiment.problem.formula().apply(x);
        outputs
            .iter()
            .enumerate()
            .map(|(k, value)| value - target(k))
            .collect()
    });
    let network = Network::new(&residual, point.len());
    [0.0, 0.3, 10.0].into_iter().any(|radius| {
        let narrowed = network.narrow(&Intervals::around(point, radius));
        !narrowed.is_some_and(|sides| {
            sides
                .entries
                .iter()
                .zip(point)
                .all(|(side, &x)| side.contains(x))
        })
    })
}

fn compiled(formula: &Template) -> BatchFormula {
    BatchFormula::new(2, Backend::Auto, |x| formula.apply(x))
}

fn cases(usual: u64) -> u64 {
    std::env::var("BASINS_MEANING_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

#[test]
fn every_evaluator_gives_a_random_formula_its_plain_meaning() {
    let (mut failures, mut defined) = (Vec::new(), 0);
    for seed in 0..cases(400) {
        let (yaml, rng) = (random_problem(seed), &mut Rng::with_seed(seed));
        let experiment = read(&yaml);
        let compiled = compiled(experiment.problem.formula());
        for _ in 0..6 {
            let point = [(); 2].map(|()| random_coordinate(rng));
            let point = within_ranges(&point, &experiment.problem.angles);
            let plain = PlainEvaluator::new(&experiment.formulation.transcript, 128);
            defined += u64::from(plain.at(&point).iter().all(Result::is_ok));
            let wrong = wrong_evaluator(&experiment, &compiled, &point);
            failures.extend(wrong.map(|evaluator| format!("{evaluator} at {point:?} of {yaml}")));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(
        defined > 3 * cases(400),
        "only {defined} points had a value"
    );
}

/// Each function alone, in a real and in a complex problem. `equation` gets the function, as a text
/// for the name of its argument.
fn single_functions(
    equation: impl Fn(&dyn Fn(&str) -> String) -> String,
    parameter: &str,
) -> Vec<String> {
    let of = |names: &str| {
        names
            .split(' ')
            .map(|name| format!("{name}(#)"))
            .collect::<Vec<_>>()
    };
    let powers = [
        "#^1.5",
        "#^(1/3)",
        "#^(-2)",
        "2^#",
        "#^#",
        "(-1)^floor(re(#))",
        "1/#",
    ]
    .map(str::to_owned);
    let special = [
        "gamma(#)",
        "besselj(2, #)",
        "besselj(-15, #)",
        "bessely(0, #)",
        "bessely(3, #)",
    ]
    .map(str::to_owned);
    let common = [of(ANALYTIC), of(OTHERS), powers.to_vec(), special.to_vec()].concat();
    let others = ["mod(#, 0.75)", "atan2(#, -1)", "hypot(#, #)"];
    let real = [
        common.clone(),
        of(OF_REALS),
        others.map(str::to_owned).to_vec(),
    ]
    .concat();
    let problems = real
        .iter()
        .map(|call| ("system", call))
        .chain(common.iter().map(|call| ("complex", call)));
    let yaml = |(kind, call): (&str, &String)| {
        let equation = equation(&|name| call.replace('#', name));
        format!(
            "problem: {{kind: {kind}, variables: [z], equation: '{equation}', parameters: {{c: {parameter}}}}}"
        )
    };
    problems.map(yaml).collect()
}

/// The first and second derivative along the first coordinate, by differences of the plain values.
fn plain_slopes(experiment: &Experiment, point: [f64; 2]) -> Option<[Number; 3]> {
    const BITS: usize = 640;
    let (plain, z) = (
        PlainEvaluator::new(&experiment.formulation.transcript, BITS),
        Number::new(point, BITS),
    );
    let step = z.like(point[0].hypot(point[1]).min(1.0) * 1e-40);
    let [below, here, above] =
        [&z - &step, z.clone(), &z + &step].map(|z| plain.at_inputs(vec![z]).remove(0).ok());
    let (back, forth) = (&here.clone()? - &below?, &above? - &here.clone()?);
    Some([
        here?,
        (&back + &forth).over(&(&step + &step)).ok()?,
        (&forth - &back).over(&(&step * &step)).ok()?,
    ])
}

#[test]
fn each_function_and_its_derivatives_keep_their_digits_at_every_magnitude() {
    let (rng, mut failures) = (&mut Rng::with_seed(1), Vec::new());
    for yaml in single_functions(|call| call("z"), "0") {
        let experiment = read(&yaml);
        let (formula, parts) = (experiment.problem.formula(), parts_of(&experiment));
        let values = BatchFormula::new(parts, Backend::Auto, |x| formula.apply(x));
        let slopes = BatchFormula::new(parts, Backend::Auto, |x| {
            let first = directional_derivative(
                formula.apply(x),
                x,
                Matrix::identity(x.graph, parts).row(0),
            );
            first
                .iter()
                .chain(derivative_along_first(formula.apply(x), x, 2).iter())
                .collect()
        });
        for _ in 0..cases(400) / 20 {
            let point = [
                random_coordinate(rng),
                if parts == 2 {
                    random_coordinate(rng)
                } else {
                    0.0
                },
            ];
            let wrong = wrong_evaluator(&experiment, &values, &point[..parts]);
            failures.extend(wrong.map(|evaluator| format!("{evaluator} at {point:?} of {yaml}")));
            // A derivative squares more than a value does, and has no limit at a kink or on a cut.
            let size = point[0].hypot(point[1]);
            let is_ordinary = (1e-35..1e35).contains(&size)
                && point[..parts].iter().all(|x| !SPECIAL.contains(x));
            let exact = plain_slopes(&experiment, point)
                .filter(|exact| is_ordinary && exact[0].log2().abs() < 100.0);
            let Some(exact) = exact else { continue };
            let [value, first, second] = exact.clone().map(|x| x.log2().exp2());
            let found = pairs(&slopes.apply(&point[..parts], false), parts);
            // What rounding the argument or the value would change of each.
            let third = second * (1.0 + second / first.max(1e-300)) + first;
            let scales = [
                first + size * second + value / size,
                second + size * third + (first + value / size) / size,
            ];
            // Far from the real axis these two are constant, but for the rounding of a sine.
            let noise = if yaml.contains("'tan(") || yaml.contains("'cot(") {
                1e-14 * value
            } else {
                0.0
            };
            for order in 1..=2 {
                let error = (&Number::new(found[order - 1], 128) - &exact[order])
                    .log2()
                    .exp2();
                if error.is_nan() || error > 1e-11 * scales[order - 1] + noise {
                    failures.push(format!("derivative {order} at {point:?} of {yaml}"));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// c solves f(z) = f(c) wherever f has a value, even at a kink or on a cut.
#[test]
fn no_search_loses_a_solution_at_a_special_point() {
    let mut failures = Vec::new();
    for c in [0.0, 1.0, -1.0, -8.0] {
        for yaml in single_functions(
            |call| format!("{} = {}", call("z"), call("c")),
            &c.to_string(),
        ) {
            let parts = 1 + usize::from(yaml.contains("complex"));
            let sides = [[c - 0.3, c + 0.4], [-0.2, 0.3]];
            let experiment = read(&format!(
                "{yaml}\nsearch: {{box: {:?}, max_boxes: 300}}",
                &sides[..parts]
            ));
            let point = &[c, 0.0][..parts];
            if PlainEvaluator::new(&experiment.formulation.transcript, 128).at(point)[0].is_err() {
                continue;
            }
            let report = experiment.solve(&Options::default().threads(1)).unwrap();
            let solutions = report
                .solutions
                .iter()
                .filter_map(|solution| solution.enclosure.as_ref());
            let holds = |sides: &Vec<[f64; 2]>| {
                sides
                    .iter()
                    .zip(point)
                    .all(|([lo, hi], x)| lo <= x && x <= hi)
            };
            let is_kept = solutions
                .chain(report.undecided.iter().map(|region| &region.enclosure))
                .any(holds);
            failures.extend(
                (!is_kept || !report.warnings.is_empty())
                    .then(|| format!("{yaml} {:?}", report.warnings)),
            );
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// An experiment whose graph is that of another text, as after a bug in a rewrite.
fn misread(typed: &str, compiled: &str, rest: &str) -> Experiment {
    let yaml = |formula: &str| format!("problem: {{variables: [x], equation: '{formula}'{rest}");
    Experiment {
        problem: read(&yaml(compiled)).problem,
        ..read(&yaml(typed))
    }
}

#[test]
fn a_misread_formula_gets_no_proof() {
    let options = Options::default().prove_radius(true);
    // Everywhere, in the last digits, only at the solution, and only in where it is defined.
    for (typed, compiled) in [
        ("x^2 - 2", "x^2 - 3"),
        ("x - 1", "x - 1.000000000001"),
        ("if(abs(x - 1) < 1e-9, 5, x - 1)", "x - 1"),
        ("x + 1.99", "x + 1.99 + 0*sqrt(x + 1.98)"),
    ] {
        let experiment = misread(typed, compiled, "}\ngrid: {x: [-2, 2], size: [20, 2]}");
        let search = experiment.solve(&options).unwrap();
        let (render, _) = experiment.compute(&options).unwrap();
        assert!(!search.complete && render.completeness.is_none(), "{typed}");
        assert!(
            render.runs[0]
                .statistics
                .basins
                .iter()
                .all(|basin| basin.proved_radius.is_none())
        );
        for (solutions, warnings) in [
            (search.solutions, search.warnings),
            (render.solutions, render.warnings),
        ] {
            assert!(
                solutions
                    .iter()
                    .all(|one| one.proof == Proof::None && one.enclosure.is_none())
            );
            assert!(warnings[0].starts_with("nothing is proved"), "{warnings:?}");
        }
    }
    let map = misread(
        "x/2 + 1",
        "x/2",
        ", kind: map}\nmethods: [dynamics]\ngrid: 8",
    );
    assert!(matches!(map.problem.form, Form::Map { .. }));
    let (report, _) = map.compute(&options).unwrap();
    assert_eq!(report.attractors[0].proof, Proof::None);
    assert!(map.trace(&[1.0], &options).unwrap()[0].warnings[0].starts_with("nothing is proved"));
}

#[test]
fn a_function_that_differs_from_its_formula_voids_the_proofs() {
    let experiment = read("problem: {equation: x^2 - c, parameters: {c: 2}}");
    for (shift, is_proved) in [(0.0, true), (1e-9, false)] {
        let function = move |question: Question| {
            let ([("x", [x, _])], [("c", [c, _])]) = (question.inputs, question.parameters) else {
                panic!("the names are wrong");
            };
            vec![Some([x * x - c + shift, 0.0])]
        };
        let options = Options::default().witnessed_by(Some(Arc::new(function)));
        assert_eq!(experiment.solve(&options).unwrap().complete, is_proved);
    }
}

#[test]
fn doubles_that_lose_their_digits_get_a_warning() {
    // The divisor's square overflows, though no value of the formula does.
    let (report, _) =
        read("problem: exp(z)/(1 + exp(z)) - z/400\ngrid: {x: [380, 420], y: [-1, 1], size: 8}")
            .compute(&Options::default())
            .unwrap();
    assert!(
        report.warnings[0].starts_with("runs cannot be trusted around z = "),
        "{:?}",
        report.warnings
    );
}
