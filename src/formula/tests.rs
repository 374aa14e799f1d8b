//! What formulas mean, and what their errors say.

use super::graph::Graph;
use super::scope::{Scope, parse};

fn value(text: &str, complex: bool) -> [f64; 2] {
    let graph = Graph::default();
    let value = parse(text, &Scope::new(&graph, complex)).unwrap();
    [value.re, value.im].map(|part| part.approximate().unwrap())
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("1 - 2 - 3", -4.0),
        ("12/2/3", 2.0),
        ("1 + 2*3^2", 19.0),
        ("(-2)^3", -8.0),
        ("2*-3", -6.0),
        ("1e2 + .5E-1*10", 100.5),
        ("mod(-1, 3)", 2.0),
        ("9^0.5", 3.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text, false), [expected, 0.0], "{text}");
    }
}

/// The expected values are mpmath's.
#[test]
fn complex_functions_take_their_principal_values() {
    let cases: [(&str, [f64; 2]); 17] = [
        (
            "sqrt(-0.5 + 1.25*i)",
            [0.6504964265019547, 0.9608046632337985],
        ),
        (
            "exp(-0.5 + 1.25*i)",
            [0.19125268048574837, 0.575588267234886],
        ),
        (
            "log(-0.5 + 1.25*i)",
            [0.2973535538733464, 1.9513027039072615],
        ),
        (
            "sin(-0.5 + 1.25*i)",
            [-0.9053586344209572, 1.4058162504314682],
        ),
        (
            "cos(-0.5 + 1.25*i)",
            [1.6572478640539148, 0.7680009178735728],
        ),
        (
            "tan(-0.5 + 1.25*i)",
            [-0.12610856648423438, 0.9067248043194309],
        ),
        (
            "asin(-0.5 + 1.25*i)",
            [-0.3079813715721186, 1.0855765577207785],
        ),
        (
            "acos(-0.5 + 1.25*i)",
            [1.8787776983670152, -1.0855765577207785],
        ),
        (
            "atan(-0.5 + 1.25*i)",
            [-1.1265564408348223, 0.708303336014054],
        ),
        (
            "sinh(-0.5 + 1.25*i)",
            [-0.16431300276137265, 1.0700996973668528],
        ),
        (
            "cosh(-0.5 + 1.25*i)",
            [0.355565683247121, -0.49451143013196674],
        ),
        (
            "tanh(-0.5 + 1.25*i)",
            [-1.583963548284424, 0.8066346988510736],
        ),
        ("sqrt(-4)", [0.0, 2.0]),
        ("log(-3)/5", [0.21972245773362195, 0.6283185307179586]),
        ("(1 + i)^(2 - i)", [1.4900141243594482, 4.12574447016181]),
        ("(1 + 2*i)^-3", [-0.088, 0.016]),
        ("abs(3 - 4*i)/i", [0.0, -5.0]),
    ];
    for (text, expected) in cases {
        let found = value(text, true);
        assert!(
            (found[0] - expected[0]).hypot(found[1] - expected[1]) < 1e-14,
            "{text}: {found:?}"
        );
    }
}

#[test]
fn errors_point_at_the_cause() {
    let cases = [
        ("1 + sine(2)", "sine", "unknown function"),
        ("pi 2", "2", "operator is missing"),
        ("1/2pi", "pi", "ambiguous"),
        ("1/2 (3)", "(", "ambiguous"),
        ("e^2pi", "pi", "ambiguous"),
        ("√2π", "π", "ambiguous"),
        ("sin⁻¹(1)", "sin", "power before"),
        ("0,5", ",", "unexpected"),
        ("(1]", "]", "closes nothing"),
        ("²", "²", "no base"),
        ("(1 + 2", "(", "never closed"),
        ("1 + 2)", ")", "closes nothing"),
        ("ω + 1", "ω", "unknown name"),
        ("1 + * 2", "*", "expected a number"),
        ("min(1)", "min(1)", "two arguments"),
        ("1.2.3", "1.2.3", "not a number"),
        ("1e999", "1e999", "too large"),
        ("1 = 2", "=", "unexpected"),
        ("1 +", "", "ends"),
        (&"(".repeat(100_000), "(", "nests"),
    ];
    for (text, underlined, message) in cases {
        let error = parse(text, &Scope::new(&Graph::default(), false))
            .err()
            .unwrap();
        assert!(
            &text[error.span.clone()] == underlined && error.message.contains(message),
            "{error:?}"
        );
    }
}

#[test]
fn identities_are_exact() {
    let is_zero = |text: &str| {
        let graph = Graph::default();
        let mut scope = Scope::new(&graph, false);
        scope.define("x", graph.input(0));
        parse(text, &scope).unwrap().re.is_identically_zero()
    };
    for text in [
        "(x + 0.1)^2 - x^2 - x/5 - 1e-2",
        "3*sin(x + 1)/3 - sin(1 + x)",
        "x/(pi*x^3) - x^-2/pi",
    ] {
        assert!(is_zero(text), "{text}");
    }
    for text in [
        "x/3 - 0.33333333333333333333*x",
        "x + 1e-300 - x",
        "sin(x) - cos(x)",
        "pi - e",
        "(1 + x)^100000",
    ] {
        assert!(!is_zero(text), "{text}");
    }
}

#[test]
fn pasted_formulas_mean_what_they_say() {
    let graph = Graph::default();
    let mut scope = Scope::new(&graph, true);
    for (index, name) in ["x", "y", "z", "omega", "x1", "β"].into_iter().enumerate() {
        scope.define(name, graph.input(index));
    }
    let cases = [
        ("z³ − 1", "z^3 - 1"),
        ("2x + 3x²y", "2*x + 3*x^2*y"),
        ("x·y ÷ 2 × z", "x*y/2*z"),
        ("2πω", "2*pi*omega"),
        ("ln(x) + Sin[y]", "log(x) + sin(y)"),
        ("x.^2 .* y ./ z;", "x^2*y/z"),
        ("2.^x", "2^x"),
        ("np.exp(-x**2) * math.pi", "exp(-x^2)*pi"),
        ("z(z − 1)² (z + 2)", "z*(z - 1)^2*(z + 2)"),
        ("xy^2", "x*y^2"),
        ("100iz + 2.5j", "100*i*z + 2.5*i"),
        ("𝑥₁ + beta + x_1", "x1 + β + x1"),
        ("z⁻² + √(x + 1)", "z^-2 + sqrt(x + 1)"),
        ("1E−04 + 1.5 × 10⁻³", "1E-04 + 1.5*10^-3"),
        ("e^{2x} cos(y)", "exp(2*x)*cos(y)"),
        ("pow(x, 3) - x^2 y", "x^3 - x^2*y"),
    ];
    for (pasted, plain) in cases {
        let [a, b] = [pasted, plain].map(|text| parse(text, &scope).unwrap());
        assert!(a.re == b.re && a.im == b.im, "{pasted}");
    }
    assert!((value("log10(1000) + log2(8)", false)[0] - 6.0).abs() < 1e-14);
}
