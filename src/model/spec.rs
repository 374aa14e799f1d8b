//! A problem and a method as a program states them.

use super::choices::{KINDS, Kind};
use super::keys;
use super::value::Value;

/// A problem, for [`Experiment::builder`](crate::Experiment::builder). Its formulas are checked
/// when the experiment is built.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemSpec(Value);

impl ProblemSpec {
    fn new(kind: Kind, equations: Value) -> Self {
        let name = KINDS
            .iter()
            .find(|(_, own)| *own == kind)
            .map_or("", |(name, _)| name);
        Self(Value::table([
            (keys::problem::KIND, name.into()),
            (keys::problem::EQUATIONS, equations),
        ]))
    }

    fn real(
        kind: Kind,
        variables: impl IntoIterator<Item: AsRef<str>>,
        equations: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        Self::new(kind, texts(equations)).with(&[keys::problem::VARIABLES.name], texts(variables))
    }

    fn with(mut self, path: &[&str], value: impl Into<Value>) -> Self {
        self.0.set(path, value);
        self
    }

    /// The zeros of a formula in `z`. With a [period](Self::period) the formula is a map.
    pub fn complex(equation: &str) -> Self {
        Self::new(Kind::Complex, equation.into())
    }

    /// The common zeros of as many formulas as there are real variables.
    pub fn system(
        variables: impl IntoIterator<Item: AsRef<str>>,
        equations: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        Self::real(Kind::System, variables, equations)
    }

    /// The periodic points of the map that takes the variables to these values.
    pub fn map(
        variables: impl IntoIterator<Item: AsRef<str>>,
        values: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        Self::real(Kind::Map, variables, values)
    }

    /// The periodic orbits of the ODE with these right-hand sides, in which `t` is the time. It
    /// needs a [time section](Self::time_section) or a [plane section](Self::plane_section).
    pub fn flow(
        variables: impl IntoIterator<Item: AsRef<str>>,
        rates: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        Self::real(Kind::Flow, variables, rates)
    }

    /// The local minimisers of a formula.
    pub fn objective(variables: impl IntoIterator<Item: AsRef<str>>, formula: &str) -> Self {
        Self::real(Kind::Objective, variables, [formula])
    }

    /// Defines a name, as a number or a constant formula. A list of values makes a series.
    pub fn parameter(self, name: &str, value: impl Into<Value>) -> Self {
        self.with(&[keys::problem::PARAMETERS.name, name], value)
    }

    /// The period of the points that are sought.
    pub fn period(self, period: usize) -> Self {
        self.with(&[keys::problem::PERIOD.name], period)
    }

    /// Makes a variable an angle, whose two `ends` are one point, as in `["-pi", "pi"]`.
    pub fn wrap(self, variable: &str, ends: [impl Into<Value>; 2]) -> Self {
        self.with(&[keys::problem::WRAP.name, variable], ends)
    }

    /// A flow's Poincaré map integrates from time 0 to `time`.
    pub fn time_section(self, time: impl Into<Value>) -> Self {
        self.with(
            &[keys::problem::SECTION.name],
            Value::table([(keys::section::TIME, time)]),
        )
    }

    /// A flow's Poincaré map integrates until `variable` next crosses `at`, in the direction `up`
    /// or `down`.
    pub fn plane_section(self, variable: &str, at: impl Into<Value>, direction: &str) -> Self {
        use keys::section::{AT, DIRECTION, VARIABLE};
        let section = [
            (VARIABLE, variable.into()),
            (AT, at.into()),
            (DIRECTION, direction.into()),
        ];
        self.with(&[keys::problem::SECTION.name], Value::table(section))
    }
}

/// A method with its options. A `&str` converts to the built-in method of that name.
#[derive(Clone, Debug)]
#[must_use]
pub struct MethodSpec(Value);

impl MethodSpec {
    /// One of the methods that `basins list` shows.
    pub fn named(name: &str) -> Self {
        Self(Value::table([(keys::method::NAME, name)]))
    }

    /// A method of your own. Its steps are formulas such as `u = f(z)/df(z)`, and the last is the
    /// next iterate.
    pub fn formula(name: &str, steps: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self::named(name).option(keys::method::FORMULA.name, texts(steps))
    }

    /// What files and tables call it, in place of its name.
    pub fn label(self, label: &str) -> Self {
        self.option(keys::method::LABEL.name, label)
    }

    /// Sets an option of a built-in method, such as `step`.
    pub fn option(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.set(&[key], value);
        self
    }

    /// Defines a constant of the method's formula.
    pub fn parameter(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.set(&[keys::method::PARAMETERS.name, name], value);
        self
    }
}

impl From<&str> for MethodSpec {
    fn from(name: &str) -> Self {
        Self::named(name)
    }
}

impl From<ProblemSpec> for Value {
    fn from(problem: ProblemSpec) -> Self {
        problem.0
    }
}

impl From<MethodSpec> for Value {
    fn from(method: MethodSpec) -> Self {
        method.0
    }
}

fn texts(items: impl IntoIterator<Item: AsRef<str>>) -> Value {
    items
        .into_iter()
        .map(|item| Value::from(item.as_ref()))
        .collect()
}
