//! `diff(f, x)` in a formula. It is taken on the syntax, so that every evaluator reads the same derivative.

use std::ops::Range;

use super::syntax::{FormulaError, Operation};

/// Each operation's partial derivatives, as formulas in its arguments `u` and `v`.
const PARTIALS: [(&str, &[&str]); 34] = [
    ("+", &["1", "1"]),
    ("-", &["1", "-1"]),
    ("*", &["v", "u"]),
    ("/", &["1/v", "-u/v^2"]),
    ("^", &["v*u^(v - 1)", "u^v*log(u)"]),
    ("negate", &["-1"]),
    ("sqrt", &["1/(2*sqrt(u))"]),
    ("cbrt", &["1/(3*cbrt(u)^2)"]),
    ("exp", &["exp(u)"]),
    ("log", &["1/u"]),
    ("log2", &["1/(u*log(2))"]),
    ("log10", &["1/(u*log(10))"]),
    ("sin", &["cos(u)"]),
    ("cos", &["-sin(u)"]),
    ("tan", &["sec(u)^2"]),
    ("cot", &["-csc(u)^2"]),
    ("sec", &["sec(u)*tan(u)"]),
    ("csc", &["-csc(u)*cot(u)"]),
    ("sinh", &["cosh(u)"]),
    ("cosh", &["sinh(u)"]),
    ("tanh", &["sech(u)^2"]),
    ("coth", &["-csch(u)^2"]),
    ("sech", &["-sech(u)*tanh(u)"]),
    ("csch", &["-csch(u)*coth(u)"]),
    ("asin", &["1/sqrt(1 - u^2)"]),
    ("acos", &["-1/sqrt(1 - u^2)"]),
    ("atan", &["1/(1 + u^2)"]),
    ("asinh", &["1/sqrt(1 + u^2)"]),
    ("acosh", &["1/(sqrt(u - 1)*sqrt(u + 1))"]),
    ("atanh", &["1/(1 - u^2)"]),
    ("erf", &["2/sqrt(pi)*exp(-u^2)"]),
    ("erfc", &["-2/sqrt(pi)*exp(-u^2)"]),
    ("hypot", &["u/hypot(u, v)", "v/hypot(u, v)"]),
    ("atan2", &["v/(u^2 + v^2)", "-u/(u^2 + v^2)"]),
];

/// The derivative of `formula` by the leaf `variable`. `read` gives the operations of a partial, with its arguments
/// as [`Operation::Argument`]. It stops at `most` operations.
pub(super) fn derivative(
    formula: &[Operation],
    variable: &Operation,
    most: usize,
    read: impl Fn(&str) -> Vec<Operation>,
) -> Result<Vec<Operation>, FormulaError> {
    // For each value: where its operations are, and those of its derivative unless that is zero.
    let mut stack: Vec<(Range<usize>, Vec<Operation>)> = Vec::new();
    for (place, operation) in formula.iter().enumerate() {
        let mut arguments = stack.split_off(stack.len() - operation.arity());
        let mut rate = if operation == variable {
            read("1")
        } else {
            Vec::new()
        };
        for k in 0..arguments.len() {
            let mut term = std::mem::take(&mut arguments[k].1);
            if term.is_empty() {
                continue;
            }
            for part in read(&partial(operation, k)?) {
                match part {
                    Operation::Argument(own) => {
                        term.extend_from_slice(&formula[arguments[own].0.clone()])
                    }
                    other => term.push(other),
                }
            }
            term.push(Operation::Binary('*'));
            if rate.is_empty() {
                rate = term;
            } else {
                rate.extend(term.into_iter().chain([Operation::Binary('+')]));
            }
        }
        if rate.len() > most {
            return Err(FormulaError::here(format!(
                "written out, the derivative has more than {most} operations"
            )));
        }
        stack.push((
            arguments.first().map_or(place, |(own, _)| own.start)..place + 1,
            rate,
        ));
    }
    Ok(stack
        .pop()
        .map(|(_, rate)| rate)
        .filter(|rate| !rate.is_empty())
        .unwrap_or_else(|| read("0")))
}

fn partial(operation: &Operation, argument: usize) -> Result<String, FormulaError> {
    let name = match operation {
        Operation::Binary(sign) => sign.to_string().replace('⊙', "*").replace('⊘', "/"),
        Operation::Negate => "negate".to_owned(),
        Operation::Call(name, _) if name == "pow" => "^".to_owned(),
        Operation::Call(name, 2) if name.starts_with("bessel") && argument == 1 => {
            return Ok(format!("({name}(u - 1, v) - {name}(u + 1, v))/2"));
        }
        Operation::Call(name, _) => name.clone(),
        _ => "if".to_owned(),
    };
    let partials = PARTIALS
        .iter()
        .find(|(own, partials)| *own == name && partials.len() == operation.arity());
    partials
        .map(|(_, partials)| partials[argument].to_owned())
        .ok_or_else(|| {
            FormulaError::here(format!("`diff` cannot take the derivative of `{name}`"))
                .help("write the derivative out")
        })
}
