//! The built-in methods that are formulas. An entry of the same name sets their parameters.

use std::sync::LazyLock;

use super::field::{Field, Table};
use super::keys;
use super::spec::MethodSpec;
use super::statement::Document;
use super::value::Value;

static CLASSICAL: LazyLock<Document> = LazyLock::new(|| {
    Document::written(
        "the built-in methods",
        Value::table([(keys::root::METHODS, methods())]),
    )
});

fn methods() -> Vec<MethodSpec> {
    // Newton's correction u, and the degree of logarithmic convexity L = f·f″/f′².
    let with_u_and_l =
        |name, next| MethodSpec::formula(name, ["u = f(z)/df(z)", "L = d2f(z)*u/df(z)", next]);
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
