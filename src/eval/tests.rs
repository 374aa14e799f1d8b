//! Every back end against the interpreter, and the functions against the platform's.

use std::io::Write;

use super::backend::Backend;
use super::columns::Columns;
use super::kernel::Kernel;
use crate::formula::{
    Expr, Graph, Instruction, Mask, Scope, Tape, Vector, gradient, jacobian, parse,
};

const LANES: usize = 64;
const AWKWARD: [f64; 12] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    5e-324,
    f64::MAX,
    -1e300,
    1e-308,
    710.0,
];

fn run(tape: &Tape, backend: Backend, inputs: &[Vec<f64>], columns: usize) -> Columns {
    let mut memory = Columns::new(columns, LANES);
    inputs
        .iter()
        .enumerate()
        .for_each(|(column, values)| memory[column].copy_from_slice(values));
    Kernel::new(tape, LANES, backend).run(&mut memory, 0..LANES);
    memory
}

fn formula<'g>(graph: &'g Graph, text: &str) -> Expr<'g> {
    let mut scope = Scope::new(graph, false);
    ["x", "y", "z"]
        .iter()
        .enumerate()
        .for_each(|(index, name)| scope.define(name, graph.input(index)));
    parse(text, &scope).unwrap().re
}

fn random_formula(random: &mut fastrand::Rng, depth: usize) -> String {
    const UNARY: [&str; 25] = [
        "cbrt", "cot", "csch", "asinh", "acosh", "atanh", "erf", "erfc", "gamma", "-", "sqrt",
        "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "abs",
        "sign", "floor",
    ];
    if depth == 0 {
        return random
            .choice(["x", "y", "z", "x", "y", "z", "0", "1", "2", "0.1", "pi"])
            .unwrap()
            .to_owned();
    }
    let [a, b] = [depth - 1, random.usize(0..depth)].map(|depth| random_formula(random, depth));
    match random.usize(0..10) {
        0..3 => format!("{}({a})", random.choice(UNARY).unwrap()),
        3 => format!(
            "{}({a}, {b})",
            random
                .choice(["atan2", "min", "max", "mod", "hypot"])
                .unwrap()
        ),
        4 => match random.usize(0..3) {
            0 => format!("besselj(2, {a})"),
            1 => format!("bessely(1, {b})"),
            _ => format!("if(x < y, {a}, {b})"),
        },
        _ => format!(
            "({a}) {} ({b})",
            random
                .choice(["+", "+", "-", "-", "*", "*", "*", "/", "^"])
                .unwrap()
        ),
    }
}

/// A NaN's sign and payload depend on the order of operands, and nothing reads them.
fn canonical_bits(value: f64) -> u64 {
    if value.is_nan() {
        f64::NAN.to_bits()
    } else {
        value.to_bits()
    }
}

#[test]
fn avx2_agrees_with_the_interpreter_to_the_bit() {
    compare_on_random_formulas(Backend::Avx2);
}

#[test]
fn avx512_agrees_with_the_interpreter_to_the_bit() {
    compare_on_random_formulas(Backend::Avx512);
}

#[test]
fn neon_agrees_with_the_interpreter_to_the_bit() {
    compare_on_random_formulas(Backend::Neon);
}

/// Formulas use few of the bit operations, and no operand twice. These far columns also need
/// more than an instruction's own offset.
#[test]
fn every_primitive_agrees_on_any_operands() {
    use crate::formula::Primitive::*;
    const FAR: usize = 2000;
    let binary = [
        Add, Sub, Mul, Div, Lesser, Greater, Less, LessEqual, Equal, And, AndNot, Or, Xor, AddBits,
        MulBits,
    ];
    let inputs = [1, 5, 7].map(|stride| {
        (0..LANES)
            .map(|lane| AWKWARD[(lane * stride + lane / 12) % 12])
            .collect::<Vec<_>>()
    });
    for picks in 0..27 {
        let graph = Graph::default();
        let [a, b, c] = [1, 3, 9].map(|place| graph.input(picks / place % 3));
        let unary = [
            Sqrt,
            Floor,
            ShiftLeft(1),
            ShiftLeft(63),
            ShiftRight(1),
            ShiftRight(52),
        ]
        .map(|primitive| a.unary(primitive));
        let ternary = [
            a.mul_add(b, c),
            a * b - c,
            c - a * b,
            a.lt(c).select(b, c),
            a.le(b).select(a, c),
        ];
        for value in binary
            .map(|primitive| a.binary(primitive, b))
            .into_iter()
            .chain(unary)
            .chain(ternary)
        {
            let tape = Tape::new(&[(FAR, value)]);
            let [found, expected] = [Backend::Auto, Backend::Interpreter].map(|backend| {
                run(&tape, backend, &inputs, FAR + 1)[FAR]
                    .iter()
                    .map(|&x| canonical_bits(x))
                    .collect::<Vec<_>>()
            });
            assert_eq!(found, expected, "{tape:?}");
        }
    }
}

fn compare_on_random_formulas(backend: Backend) {
    if !backend.is_available() {
        // The harness hides what `eprintln!` says in a test that passes.
        return writeln!(
            std::io::stderr(),
            "SKIPPED: this processor has no {backend:?} to compare"
        )
        .unwrap();
    }
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..400 {
        let graph = Graph::default();
        let texts = [(); 3].map(|()| random_formula(&mut random, 1 + case % 6));
        let values: Vector = texts.iter().map(|text| formula(&graph, text)).collect();
        // The values overwrite the inputs, and the Jacobian keeps many registers busy.
        let results = values.iter().chain(
            jacobian(values, Vector::inputs(&graph, 0..3))
                .entries
                .iter(),
        );
        let tape = Tape::new(&results.enumerate().collect::<Vec<_>>());
        let mut input = || match random.usize(0..8) {
            0 => random.choice(AWKWARD).unwrap(),
            1 => f64::from_bits(random.u64(..)),
            _ => 6.0 * random.f64() - 3.0,
        };
        let inputs = [(); 3].map(|()| (0..LANES).map(|_| input()).collect::<Vec<_>>());
        let expected = run(&tape, Backend::Interpreter, &inputs, 12);
        assert!(
            Kernel::new(&tape, LANES, backend).is_native(),
            "{backend:?} refused {texts:?}"
        );
        let found = run(&tape, backend, &inputs, 12);
        for (column, lane) in (0..12).flat_map(|column| (0..LANES).map(move |lane| (column, lane)))
        {
            let [found, expected] =
                [&found, &expected].map(|memory| canonical_bits(memory.get(column, lane)));
            assert_eq!(
                found, expected,
                "{backend:?}, column {column}, lane {lane} of {texts:?}"
            );
        }
    }
}

#[test]
fn a_tape_assigns_all_its_columns_at_once() {
    let graph = Graph::default();
    let [x, y, z] = [0, 1, 2].map(|column| graph.input(column));
    let tape = Tape::new(&[(0, y), (1, x), (2, x * y + z), (3, z)]);
    for backend in [
        Backend::Interpreter,
        Backend::Avx2,
        Backend::Avx512,
        Backend::Neon,
    ] {
        let memory = run(
            &tape,
            backend,
            &[2.0, 3.0, 5.0].map(|value| vec![value; LANES]),
            4,
        );
        assert_eq!(
            [0, 1, 2, 3].map(|column| memory.get(column, LANES - 1)),
            [3.0, 2.0, 11.0, 5.0]
        );
    }
}

#[test]
fn functions_are_within_a_few_ulps_of_the_platforms() {
    type Reference = fn(f64, f64) -> f64;
    let functions: [(&str, Reference); 12] = [
        ("exp(x)", |x, _| x.exp()),
        ("log(x)", |x, _| x.ln()),
        ("sin(x)", |x, _| x.sin()),
        ("cos(x)", |x, _| x.cos()),
        ("tan(x)", |x, _| x.tan()),
        ("asin(x)", |x, _| x.asin()),
        ("acos(x)", |x, _| x.acos()),
        ("atan(x)", |x, _| x.atan()),
        ("sinh(x)", |x, _| x.sinh()),
        ("cosh(x)", |x, _| x.cosh()),
        ("tanh(x)", |x, _| x.tanh()),
        ("atan2(x, y)", f64::atan2),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for (text, reference) in functions {
        let graph = Graph::default();
        let tape = Tape::new(&[(2, formula(&graph, text))]);
        for scale in [
            1e-300, 1e-9, 0.1, 1.0, 1.0, 3.0, 10.0, 40.0, 700.0, 1e6, 1e12,
        ]
        .repeat(8)
        {
            let mut inputs = [(); 2].map(|()| {
                (0..LANES)
                    .map(|_| scale * (2.0 * random.f64() - 1.0))
                    .collect::<Vec<_>>()
            });
            inputs[0][..7].copy_from_slice(&[
                0.0,
                1.0,
                -1.0,
                f64::NAN,
                f64::INFINITY,
                f64::NEG_INFINITY,
                1e-310,
            ]);
            let memory = run(&tape, Backend::Auto, &inputs, 3);
            for (lane, (&x, &y)) in inputs[0].iter().zip(&inputs[1]).enumerate() {
                let (found, expected) = (memory.get(2, lane), reference(x, y));
                let close = (found - expected).abs()
                    <= 6.0 * f64::EPSILON * expected.abs() + 1e-323
                    && expected.is_finite();
                assert!(
                    close || canonical_bits(found) == canonical_bits(expected),
                    "{text} at {x}: {found}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn forward_and_reverse_derivatives_match_closed_forms() {
    let (x, y) = (0.3f64, 1.7f64);
    let cases = [
        ("x^3*y - y/x", 3.0 * x * x * y + y / (x * x)),
        ("sqrt(x*y)", 0.5 * (y / x).sqrt()),
        ("exp(-x^2) + log(x)", -2.0 * x * (-x * x).exp() + 1.0 / x),
        (
            "sin(x)*cos(y*x)",
            x.cos() * (y * x).cos() - y * x.sin() * (y * x).sin(),
        ),
        ("tan(x) + tanh(x)", x.cos().powi(-2) + x.cosh().powi(-2)),
        (
            "2*asin(x) + acos(x) + atan(x)",
            1.0 / (1.0 - x * x).sqrt() + 1.0 / (1.0 + x * x),
        ),
        ("sinh(x) - 3*cosh(x)", x.cosh() - 3.0 * x.sinh()),
        ("atan2(y, x)", -y / (x * x + y * y)),
        ("x^y + y^x", y * x.powf(y - 1.0) + y.ln() * y.powf(x)),
        (
            "abs(x - y) + sign(x) + 2*min(x, y) + 4*max(x, y) + mod(8*x, 1)",
            9.0,
        ),
    ];
    for (text, expected) in cases {
        let graph = Graph::default();
        let (value, input): (Vector, _) = (
            [formula(&graph, text)].into_iter().collect(),
            Vector::inputs(&graph, 0..1),
        );
        let derivatives = [
            jacobian(value, input).get(0, 0),
            gradient(value, Vector::constant(&graph, &[1.0]), input).get(0),
        ];
        let memory = run(
            &Tape::new(&[(0, derivatives[0]), (1, derivatives[1])]),
            Backend::Auto,
            &[vec![x; LANES], vec![y; LANES]],
            2,
        );
        for column in 0..2 {
            assert!(
                (memory.get(column, 0) / expected - 1.0).abs() < 1e-14,
                "{text}: {}, not {expected}",
                memory.get(column, 0)
            );
        }
    }
}

/// The reference is a float of 256 bits, which shares no code with the tape.
#[test]
fn double_doubles_have_thirty_digits_on_every_back_end() {
    use super::big::formula::evaluate_precisely;
    use super::big::number::Big;

    let formulas = [
        "x*y - 0.1/x + pi",
        "sqrt(x + 3) - y^3",
        "exp(10*x)",
        "log(x + 2.5)",
        "sin(40*x)",
        "cos(x*y)",
        "tan(x/2)",
        "atan2(y, x)",
        "sinh(x) + cosh(y)",
        "tanh(30*x)",
        "(x + 3)^y",
        "cbrt(x)",
        "asinh(9*y)",
        "mod(x, 0.3)",
        "max(abs(x), y) - min(x, y)",
        "if(x < y, x, -y)",
    ];
    let mut rng = fastrand::Rng::with_seed(15);
    let mut column = |size: f64| {
        (0..LANES)
            .map(|_| size * (2.0 * rng.f64() - 1.0))
            .collect::<Vec<_>>()
    };
    let inputs = [column(2.0), column(2.0), column(1e-19), column(1e-19)];
    let lows = [(0, 2), (1, 3), (4, 5)].into_iter().collect();
    for text in formulas {
        let graph = Graph::default();
        let mut scope = Scope::new(&graph, false);
        scope.define("x", graph.input(0));
        scope.define("y", graph.input(1));
        let value = parse(text, &scope)
            .unwrap_or_else(|error| panic!("{}", error.message))
            .parts(1);
        let tape = Tape::doubled(&[(4, value.get(0))], &lows);
        let [native, interpreted] =
            [Backend::Auto, Backend::Interpreter].map(|backend| run(&tape, backend, &inputs, 6));
        assert!(
            native[4] == interpreted[4] && native[5] == interpreted[5],
            "{text}"
        );
        for lane in (0..LANES).step_by(4) {
            let sum = |high: f64, low: f64| &Big::new(high, 256) + &Big::new(low, 256);
            let point = [0, 1].map(|k| sum(inputs[k][lane], inputs[k + 2][lane]));
            let exact =
                &evaluate_precisely(&crate::formula::Template::pruned(value), &point, 256)[0];
            let error = (&sum(native[4][lane], native[5][lane]) - exact)
                .roughly()
                .abs();
            assert!(
                error < 3e-30 * exact.roughly().abs().max(1.0),
                "{text} is off by {error:e}"
            );
        }
    }
}

/// A random program of nested branches, which assigns to its first columns as a method does.
fn branching_program<'g>(
    graph: &'g Graph,
    random: &mut fastrand::Rng,
    length: usize,
) -> (Vec<(usize, Expr<'g>)>, Vec<Mask<'g>>) {
    let mut state: Vec<_> = (0..6).map(|column| graph.input(column)).collect();
    let (mut masks, mut open) = (Vec::new(), vec![graph.truth(true)]);
    for _ in 0..12 {
        let pick = |random: &mut fastrand::Rng| state[random.usize(..state.len())];
        let (outer, [a, b]) = (
            open[random.usize(..open.len())],
            [(); 2].map(|()| pick(random)),
        );
        let condition = match random.u8(..4) {
            0 => Mask(graph.input(6)),
            1 => !Mask(graph.input(6)),
            2 => Mask(graph.input(7)) | a.lt(b - 1.5),
            _ => a.lt(b),
        };
        let mask = outer & condition;
        let mut values = vec![a, b, pick(random)];
        for _ in 0..random.usize(..length) {
            let (last, earlier) = (
                values[values.len() - 1],
                values[random.usize(..values.len())],
            );
            values.push((last * random.f64() - earlier).at_most(1.0).at_least(-1.0));
        }
        for value in values.iter().rev().take(2) {
            let column = random.usize(..state.len());
            state[column] = mask.select(*value, state[column]);
        }
        masks.push(mask);
        open.push(mask);
    }
    let flags = [(6, state[0].lt(0.0).0), (7, graph.input(6))];
    (state.into_iter().enumerate().chain(flags).collect(), masks)
}

#[test]
fn guards_change_no_result() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut guards = 0;
    for case in 0..40 {
        let graph = Graph::default();
        let (assignments, masks) =
            branching_program(&graph, &mut random, if case < 3 { 500 } else { 40 });
        // Neighbours are alike, so that whole vectors skip a branch.
        let alike = 1 << (case % 7);
        let mut column = |value: fn(f64) -> f64| -> Vec<_> {
            (0..LANES / alike)
                .flat_map(|_| vec![value(random.f64()); alike])
                .collect()
        };
        let mut inputs: Vec<_> = (0..6).map(|_| column(|x| 2.0 * x - 1.0)).collect();
        inputs.extend(
            [(); 2].map(|()| column(|x| f64::from_bits(u64::from(x < 0.3).wrapping_neg()))),
        );
        let expected = run(
            &Tape::new(&assignments),
            Backend::Interpreter,
            &inputs,
            inputs.len(),
        );

        let tape = Tape::branching(&assignments, &masks);
        guards += tape
            .instructions()
            .iter()
            .filter(|one| matches!(one, Instruction::Guard(..)))
            .count();

        for backend in [
            Backend::Interpreter,
            Backend::Avx2,
            Backend::Avx512,
            Backend::Neon,
        ]
        .into_iter()
        .filter(|backend| backend.is_available())
        {
            let found = run(&tape, backend, &inputs, inputs.len());
            let bits = |columns: &Columns| -> Vec<_> {
                (0..inputs.len())
                    .flat_map(|column| columns[column].to_vec())
                    .map(f64::to_bits)
                    .collect()
            };
            assert!(
                bits(&found) == bits(&expected),
                "case {case} on {backend:?}"
            );
        }
    }
    assert!(guards > 40, "only {guards} guards");
}
