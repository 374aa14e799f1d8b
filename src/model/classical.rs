//! The built-in methods that are formulas. An entry of the same name sets their parameters.

use std::sync::LazyLock;

use super::document::Document;
use super::field::{Field, Table};
use super::keys;
use super::spec::MethodSpec;
use super::typed::steps::HIGHEST_DERIVATIVE;
use super::value::Value;
use crate::error::ConfigError;
use crate::system::Problem;

static CLASSICAL: LazyLock<Document> = LazyLock::new(|| {
    Document::written(
        "the built-in methods",
        Value::table([(keys::root::METHODS, methods())]),
    )
});

/// Mann's and Ishikawa's iterations average a point with its image under a map, here by the
/// `change` that it makes.
const NEWTONS_STEP: &str = "change(u) = -f(u)/df(u)";
const OWN_STEP: &str = "change(u) = f(u)";
const MANN: &str = "z + alpha*change(z)";
const ISHIKAWA: [&str; 2] = ["y = z + beta*change(z)", "z + alpha*(y + change(y) - z)"];

const NOOR: [&str; 3] = [
    "w = z + gamma*change(z)",
    "y = z + beta*(w + change(w) - z)",
    "z + alpha*(y + change(y) - z)",
];
const S_ITERATION: [&str; 3] = [
    "y = z + beta*change(z)",
    "w = z + change(z)",
    "w + alpha*(y + change(y) - w)",
];

/// z + d·(1/f)⁽ᵈ⁻¹⁾/(1/f)⁽ᵈ⁾ for d = `order` − 1. The cₖ are the Taylor coefficients of 1/f, scaled
/// so that none overflows near a root.
fn householder(order: usize) -> Vec<String> {
    let (mut steps, mut factorial) = (
        vec![
            "u = f(z)/df(z)".to_owned(),
            "c0 = 1".to_owned(),
            "c1 = 1".to_owned(),
        ],
        1u64,
    );
    for k in 2..order {
        factorial *= k as u64;
        steps.push(format!(
            "b{k} = (-u)^{}*d{k}f(z)/({factorial}*df(z))",
            k - 1
        ));
        let terms: String = (2..=k).map(|j| format!(" + b{j}*c{}", k - j)).collect();
        steps.push(format!("c{k} = c{}{terms}", k - 1));
    }
    steps.push(format!("z - u*c{}/c{}", order - 2, order - 1));
    steps
}

/// The steps of a built-in formula, where its problem or its `parameters` change them.
pub fn adapted_steps(
    name: &str,
    problem: &Problem,
    parameters: &[Field],
) -> Result<Option<Document>, ConfigError> {
    let steps: Value = match name {
        "householder" => householder(parameters[0].integer(2..=HIGHEST_DERIVATIVE + 1)?).into(),
        "steffensen" if !problem.is_scalar() => ["x - F(x)/F[x + F(x), x]"].into(),
        "mann" if problem.period().is_some() => [OWN_STEP, MANN].into(),
        "ishikawa" if problem.period().is_some() => [OWN_STEP, ISHIKAWA[0], ISHIKAWA[1]].into(),
        "noor" if problem.period().is_some() => [OWN_STEP].into_iter().chain(NOOR).collect(),
        "s-iteration" if problem.period().is_some() => {
            [OWN_STEP].into_iter().chain(S_ITERATION).collect()
        }
        _ => return Ok(None),
    };
    Ok(Some(Document::written(name, steps)))
}

fn methods() -> Vec<MethodSpec> {
    // Newton's correction u, and the degree of logarithmic convexity L = f·f″/f′².
    let with_u_and_l =
        |name, next| MethodSpec::formula(name, ["u = f(z)/df(z)", "L = d2f(z)*u/df(z)", next]);
    let with_velocity = |name, velocity| {
        let first = Value::table([("velocity_prev", "0*x")]);
        MethodSpec::formula(name, [velocity, "x + velocity"])
            .parameter("step", 0.01)
            .parameter("beta", 0.9)
            .option(keys::method::FIRST.name, first)
    };
    let with_squares = |name, square| {
        MethodSpec::formula(
            name,
            [
                "g = gradient(x)",
                square,
                "x - step*g./(sqrt(square) + epsilon)",
            ],
        )
        .parameter("epsilon", 1e-8)
        .option(
            keys::method::FIRST.name,
            Value::table([("square_prev", "0*x")]),
        )
    };
    vec![
        with_u_and_l("halley", "z - u/(1 - L/2)"),
        with_u_and_l("chebyshev", "z - (1 + L/2)*u"),
        with_u_and_l("super-halley", "z - u - L*u/(2 - 2*L)"),
        with_u_and_l("schroder", "z - u/(1 - L)"),
        MethodSpec::formula("steffensen", ["z - f(z)^2/(f(z + f(z)) - f(z))"]),
        MethodSpec::formula("secant", ["z - f(z)*(z - z_prev)/(f(z) - f(z_prev))"]),
        MethodSpec::formula(
            "traub-ostrowski",
            ["u = f(z)/df(z)", "y = z - u", "y - u*f(y)/(f(z) - 2*f(y))"],
        ),
        MethodSpec::formula(
            "jarratt",
            [
                "u = f(z)/df(z)",
                "d = df(z - 2/3*u)",
                "z - (3*d + df(z))*u/(6*d - 2*df(z))",
            ],
        ),
        MethodSpec::formula(
            "king",
            [
                "y = z - f(z)/df(z)",
                "y - f(y)/df(z)*(f(z) + beta*f(y))/(f(z) + (beta - 2)*f(y))",
            ],
        )
        .parameter("beta", 1),
        with_u_and_l("laguerre", "z - n*u/(1 + sqrt((n - 1)^2 - n*(n - 1)*L))")
            .parameter("n", "degree"),
        MethodSpec::formula(
            "kung-traub",
            [
                "u = f(z)/df(z)",
                "y = z - u",
                "s = f(y)/f(z)",
                "w = y - u*s/(1 - s)^2",
                "r = f(w)/f(z)",
                "w - u*s*r*(1 + s*(s - r))/((1 - s)^2*(1 - r)^2*(s - r))",
            ],
        ),
        MethodSpec::formula("householder", householder(4)).parameter("order", 4),
        MethodSpec::formula("modified-newton", ["z - multiplicity*(f(z)/df(z))"])
            .parameter("multiplicity", 2),
        MethodSpec::formula("mann", [NEWTONS_STEP, MANN]).parameter("alpha", 0.5),
        MethodSpec::formula("ishikawa", [NEWTONS_STEP, ISHIKAWA[0], ISHIKAWA[1]])
            .parameter("alpha", 0.5)
            .parameter("beta", 0.5),
        with_velocity(
            "momentum",
            "velocity = beta*velocity_prev - step*gradient(x)",
        ),
        with_velocity(
            "nesterov",
            "velocity = beta*velocity_prev - step*gradient(x + beta*velocity_prev)",
        ),
        MethodSpec::formula(
            "adam",
            [
                "g = gradient(x)",
                "mean = beta1*mean_prev + (1 - beta1)*g",
                "square = beta2*square_prev + (1 - beta2)*g.*g",
                "bias1 = beta1*bias1_prev",
                "bias2 = beta2*bias2_prev",
                "x - step*(mean/(1 - bias1))./(sqrt(square/(1 - bias2)) + epsilon)",
            ],
        )
        .parameter("step", 0.01)
        .parameter("beta1", 0.9)
        .parameter("beta2", 0.999)
        .parameter("epsilon", 1e-8)
        .option(
            keys::method::FIRST.name,
            Value::table([
                ("mean_prev", "0*x"),
                ("square_prev", "0*x"),
                ("bias1_prev", "1"),
                ("bias2_prev", "1"),
            ]),
        ),
        with_squares("rmsprop", "square = beta*square_prev + (1 - beta)*g.*g")
            .parameter("step", 0.01)
            .parameter("beta", 0.9),
        with_squares("adagrad", "square = square_prev + g.*g").parameter("step", 0.5),
        MethodSpec::formula("traub", ["y = z - f(z)/df(z)", "y - f(y)/df(z)"]),
        MethodSpec::formula(
            "muller",
            [
                "a = f[z, z_prev, z_prev2]",
                "b = f[z, z_prev] + (z - z_prev)*a",
                "root = sqrt(b^2 - 4*a*f(z))",
                "z - 2*f(z)/if(abs(b + root) >= abs(b - root), b + root, b - root)",
            ],
        ),
        MethodSpec::formula("noor", [NEWTONS_STEP].into_iter().chain(NOOR))
            .parameter("alpha", 0.5)
            .parameter("beta", 0.5)
            .parameter("gamma", 0.5),
        MethodSpec::formula("s-iteration", [NEWTONS_STEP].into_iter().chain(S_ITERATION))
            .parameter("alpha", 0.5)
            .parameter("beta", 0.5),
        MethodSpec::formula("relaxed-newton", ["z - step*(f(z)/df(z))"]).parameter("step", 0.5),
        MethodSpec::formula("schmelcher-diakonos", ["x + step*switching(matrix)*F(x)"])
            .parameter("step", 0.1)
            .parameter("matrix", 0),
        MethodSpec::formula(
            "davidchack-lai",
            [
                "C = switching(matrix)",
                "x + C*F(x)/(beta*norm(F(x)) - C*J(x))",
            ],
        )
        .parameter("beta", 1)
        .parameter("matrix", 0),
    ]
}

/// Each one's name with its table.
pub fn classical_methods() -> Vec<(&'static str, Table<'static>)> {
    let root = Field::root(&CLASSICAL.source, &CLASSICAL.root)
        .open_table()
        .into_iter();
    let entries = root
        .flat_map(|root| root.fields)
        .flat_map(|list| list.items());
    let named = |entry: Field<'static>| {
        let table = entry.open_table().ok()?;
        Some((table.get(keys::method::NAME)?.text().ok()?, table))
    };
    entries.filter_map(named).collect()
}
