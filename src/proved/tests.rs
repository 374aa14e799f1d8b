//! Affine forms on the tape, against narrow intervals at points of their sets.

use fastrand::Rng;

use crate::eval::{Backend, Columns, GROUP, Kernel};
use crate::formula::{Affine, Expr, Function, Graph, Tape, Template, Vector, enclose};
use crate::interval::Interval;

/// Each variable has a centre, three slopes and an error.
const PARTS: usize = 5;

fn random_formula<'g>(x: Vector<'g>, depth: usize, rng: &mut Rng) -> Expr<'g> {
    use Function::{Abs, Asinh, Cbrt, Cos, Cosh, Exp, Log, Sech, Sign, Sin, Sinh, Tanh};
    const FUNCTIONS: [Function; 12] = [
        Abs, Asinh, Cbrt, Cos, Cosh, Exp, Log, Sech, Sign, Sin, Sinh, Tanh,
    ];
    if depth == 0 {
        return match rng.usize(..6) {
            0 => x.graph.number(["0.1", "pi", "3"][rng.usize(..3)]),
            _ => x.get(rng.usize(..2)),
        };
    }
    let [a, b] = [depth - 1, rng.usize(..depth)].map(|depth| random_formula(x, depth, rng));
    match rng.usize(..16) {
        0 => a + b,
        1 => a - b,
        2 | 3 => a * b,
        4 => a / b,
        5 => a.square(),
        6 => a.sqrt(),
        7 => [a.min(b), a.max(b)][rng.usize(..2)],
        8 => a.atan2(b),
        9 => a.is_positive().choose(b, a),
        10 => a.floor(),
        _ => a.apply(FUNCTIONS[rng.usize(..FUNCTIONS.len())]),
    }
}

/// It reads both variables' parts, and then writes the value's parts and whether it is defined.
fn kernel(formula: &Template) -> Kernel {
    let graph = Graph::default();
    let variable = |k: usize| {
        let parts = Vector::inputs(&graph, k * PARTS..(k + 1) * PARTS);
        Affine::new(parts.get(0), parts.slice(1..4), parts.get(4))
    };
    let found = formula.apply_affine(&[variable(0), variable(1)]);
    let value = found.values[0].flattened();
    let parts = [value.centre].into_iter().chain(value.slopes().iter());
    let outputs = parts.chain([value.error, found.is_defined.select(1.0, 0.0)]);
    Kernel::new(
        &Tape::new(&(2 * PARTS..).zip(outputs).collect::<Vec<_>>()),
        GROUP,
        Backend::Auto,
    )
}

#[test]
fn a_form_holds_its_formula_at_every_point_and_is_defined_only_if_that_is() {
    let (mut rng, mut checked) = (Rng::with_seed(28), 0);
    for case in 0..600 {
        let formula = Template::build(2, |x| {
            [random_formula(x, 1 + case % 3, &mut rng)]
                .into_iter()
                .collect()
        });
        let mut columns = Columns::new(3 * PARTS + 1, GROUP);
        for lane in 0..GROUP {
            let scale = [1.0, 1.0, 8.0, 1e-9, 1e5][rng.usize(..5)];
            let width = scale * [0.0, 1e-14, 1e-4, 0.03, 0.3][rng.usize(..5)];
            let is_lean = rng.bool();
            for column in 0..2 * PARTS {
                let number = 2.0 * rng.f64() - 1.0;
                columns.set(
                    column,
                    lane,
                    match column % PARTS {
                        0 => 2.0 * scale * number,
                        3 | 4 if is_lean => 0.0,
                        4 => 0.1 * width * number.abs(),
                        _ => width * number,
                    },
                );
            }
        }
        kernel(&formula).run(&mut columns, 0..GROUP);
        for lane in (0..GROUP).filter(|&lane| columns.get(3 * PARTS, lane) == 1.0) {
            let part = |k: usize, j: usize| columns.get(k * PARTS + j, lane);
            for _ in 0..8 {
                let mut unknown = || [-1.0, 1.0, 2.0 * rng.f64() - 1.0][rng.usize(..3)];
                let shared = [1.0, unknown(), unknown(), unknown()];
                let linear = |k: usize| {
                    (0..4).fold(Interval::ZERO, |sum, j| {
                        sum + Interval::from(part(k, j)) * shared[j]
                    })
                };
                let point = [0, 1].map(|k| linear(k) + Interval::from(part(k, 4)) * unknown());
                let form = linear(2) + Interval::symmetric(part(2, 4));
                let exact = enclose(&formula, &point).map(|found| found.values[0]);
                // An intermediate value may overflow where the form is finite, but only from a large argument.
                if form.is_finite()
                    && (exact.is_some() || point.iter().all(|x| x.magnitude() < 0.1))
                {
                    assert!(
                        exact.is_some_and(|exact| exact.overlaps(form)),
                        "{formula:?} at {point:?}: {exact:?}, {form:?}"
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 80_000, "{checked}");
}

#[test]
fn the_quadratic_terms_of_a_long_formula_cancel() {
    // It is x, and plain affine forms would leave an error above 1e-5.
    let formula = Template::build(2, |x| {
        [x.get(0).square().square() / x.get(0).square() / x.get(0)]
            .into_iter()
            .collect()
    });
    let mut columns = Columns::new(3 * PARTS + 1, GROUP);
    columns.set_lane(0, &[1.0, 1e-3]);
    kernel(&formula).run(&mut columns, 0..GROUP);
    assert!((columns.get(2 * PARTS + 1, 0) - 1e-3).abs() < 1e-15);
    assert!(columns.get(2 * PARTS + 4, 0) < 2e-7);
}
