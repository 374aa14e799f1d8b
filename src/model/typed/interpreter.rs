//! Turns a method's formulas into a graph. An oracle answers for the problem.

use rustc_hash::FxHashMap;

use super::oracle::Oracle;
use super::quantity::{MOST_FOR_MATRICES, Quantity, switching};
use super::steps::{EVALUATIONS, FUNCTIONS, Formula, Memory, StepError, TypedMethod};
use crate::formula::{Complex, Expr, FormulaError, Matrix, Operation, Scope, Vector};
use crate::model::problem::residual::Problem;

/// By default each earlier iterate of a start lies this much further along every real variable, in
/// its typical size.
const FIRST_OFFSET: f64 = 0.01;

pub struct Interpreter<'a, 'g> {
    typed: &'a TypedMethod,
    problem: &'a Problem,
    oracle: &'a dyn Oracle<'g>,
    is_scalar: bool,
    scope: Scope<'g>,
    x: Vector<'g>,
    names: FxHashMap<&'a str, Quantity<'g>>,
    /// Each order and point that was asked for, with the answer: it is paid for once.
    known: Vec<(usize, Vector<'g>, Vector<'g>)>,
}

impl<'a, 'g> Interpreter<'a, 'g> {
    pub fn new(
        typed: &'a TypedMethod,
        problem: &'a Problem,
        oracle: &'a dyn Oracle<'g>,
        x: Vector<'g>,
    ) -> Self {
        let (is_scalar, scope) = (typed.is_scalar(problem), typed.constants.scope(x.graph));
        let mut this = Self {
            typed,
            problem,
            oracle,
            is_scalar,
            scope,
            x,
            names: FxHashMap::default(),
            known: Vec::new(),
        };
        this.names = typed
            .point_names
            .iter()
            .map(|name| (name.as_str(), this.point(x)))
            .collect();
        this
    }

    fn point(&self, x: Vector<'g>) -> Quantity<'g> {
        if self.is_scalar {
            Quantity::Number(Complex::from_parts(x))
        } else {
            Quantity::Vector(x)
        }
    }

    fn coordinates(&self, point: Quantity<'g>, what: &str) -> Result<Vector<'g>, FormulaError> {
        match point {
            Quantity::Number(number) if self.is_scalar => Ok(number.parts(self.x.len())),
            Quantity::Vector(x) => Ok(x),
            _ => Err(FormulaError::here(format!(
                "{what} must be a point, not {}",
                point.sort()
            ))),
        }
    }

    /// The memories are numbered with the earlier iterates first.
    fn memory(&self, index: usize) -> &'a Memory {
        let TypedMethod {
            earlier_iterates,
            earlier_steps,
            ..
        } = self.typed;
        earlier_iterates
            .get(index)
            .unwrap_or_else(|| &earlier_steps[index - earlier_iterates.len()].1)
    }

    /// In a real problem a number has one entry.
    fn stored(&self, value: Quantity<'g>) -> Stored<'g> {
        let entries = match value {
            Quantity::Number(number) if !self.scope.complex => number.parts(1),
            _ => value.entries(),
        };
        Stored { value, entries }
    }

    /// What a memory holds in a run's first iteration.
    pub fn first_value(&mut self, index: usize) -> Result<Stored<'g>, StepError> {
        let Some(formula) = &self.memory(index).first else {
            let moved = |(axis, x): (usize, Expr<'g>)| {
                if self.is_scalar && axis > 0 {
                    x
                } else {
                    x + FIRST_OFFSET * (index + 1) as f64 * self.problem.typical[axis]
                }
            };
            return Ok(self.stored(self.point(self.x.iter().enumerate().map(moved).collect())));
        };
        let value = self.evaluate(formula)?;
        // Later iterations skip these evaluations, and so cannot share them.
        self.known.clear();
        if index < self.typed.earlier_iterates.len() {
            self.coordinates(value, "an earlier iterate")
                .map_err(|error| (formula.place, error))?;
        }
        Ok(self.stored(value))
    }

    pub fn recall(&mut self, index: usize, stored: Stored<'g>) {
        self.names.extend(
            self.memory(index)
                .names
                .iter()
                .map(|name| (name.as_str(), stored.value)),
        );
    }

    /// The next iterate, and the value of each step.
    pub fn iterate(&mut self) -> Result<(Vector<'g>, Vec<Stored<'g>>), StepError> {
        let mut values = Vec::new();
        for step in &self.typed.steps {
            let value = self.evaluate(&step.formula)?;
            self.names
                .extend(step.name.as_deref().map(|name| (name, value)));
            values.push(self.stored(value));
        }
        let last = values.len() - 1;
        let next = self
            .coordinates(values[last].value, "the last line")
            .map_err(|error| (self.typed.steps[last].formula.place, error))?;
        Ok((next, values))
    }

    fn evaluate(&mut self, formula: &Formula) -> Result<Quantity<'g>, StepError> {
        formula
            .syntax
            .fold(|operation, arguments| self.apply(operation, arguments))
            .map_err(|error| (formula.place, error))
    }

    fn apply(
        &mut self,
        operation: &Operation,
        arguments: &[Quantity<'g>],
    ) -> Result<Quantity<'g>, FormulaError> {
        self.scope.check_size()?;
        let numbers: Vec<_> = arguments
            .iter()
            .filter_map(|argument| {
                if let Quantity::Number(number) = argument {
                    Some(*number)
                } else {
                    None
                }
            })
            .collect();
        match (operation, arguments) {
            (Operation::Name(name), _) if self.names.contains_key(name.as_str()) => {
                Ok(self.names[name.as_str()])
            }
            (Operation::Call(name, _), _) if FUNCTIONS.contains(&name.as_str()) => {
                self.call(name, arguments)
            }
            (Operation::Binary('/'), &[Quantity::Number(a), Quantity::Number(b)]) => {
                self.oracle
                    .divide_by(if b.is_real() { b.re } else { b.norm_squared() });
                // The quotient stays in the graph, so a proof still sees its pole.
                let quotient = a / b;
                Ok(Quantity::Number(if a.is_zero() { a } else { quotient }))
            }
            _ if numbers.len() == arguments.len() => {
                self.scope.apply(operation, &numbers).map(Quantity::Number)
            }
            (Operation::Negate, &[a]) => Ok(a.with_entries(-a.entries())),
            (Operation::Binary(sign), &[a, b]) => a.binary(*sign, b, self.oracle),
            _ => Err(FormulaError::here("this function takes numbers")
                .help("`norm` and `dot` make numbers of vectors")),
        }
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Quantity<'g>],
    ) -> Result<Quantity<'g>, FormulaError> {
        let order = EVALUATIONS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, order)| order);
        Ok(match (name, order, arguments) {
            (_, Some(order), &[point]) => self.derivative(name, order, point)?,
            ("solve", _, &[matrix, right]) => {
                self.apply(&Operation::Binary('/'), &[right, matrix])?
            }
            ("norm", _, &[a]) => Quantity::Number(a.entries().norm_squared().sqrt().into()),
            ("dot", _, &[a, b]) if a.sort() == b.sort() => {
                Quantity::Number(a.entries().dot(b.entries()).into())
            }
            ("transpose", _, &[Quantity::Matrix(matrix)]) => Quantity::Matrix(matrix.transpose()),
            ("transpose", _, &[Quantity::Number(number)]) => Quantity::Number(number.conj()),
            ("switching", _, &[Quantity::Number(number)]) => {
                let n = self.x.len();
                let matrix = number
                    .re
                    .exact()
                    .and_then(|number| switching(self.x.graph, n, number))
                    .ok_or_else(|| {
                        FormulaError::here(format!(
                            "`switching` takes a constant whole number from 0, and below \
                             2ⁿ·n! for n = {n}"
                        ))
                    })?;
                if n == 1 {
                    Quantity::Number(matrix.get(0, 0).into())
                } else {
                    Quantity::Matrix(matrix)
                }
            }
            _ => {
                let sorts: Vec<_> = arguments.iter().map(|argument| argument.sort()).collect();
                return Err(FormulaError::here(format!(
                    "`{name}` cannot take {}",
                    sorts.join(" and ")
                ))
                .help("write `f(x)`, `solve(A, b)`, `norm(v)`, `dot(u, v)` or `transpose(A)`"));
            }
        })
    }

    fn derivative(
        &mut self,
        name: &str,
        order: usize,
        point: Quantity<'g>,
    ) -> Result<Quantity<'g>, FormulaError> {
        let x = self.coordinates(point, &format!("the argument of `{name}`"))?;
        let refusal = match order {
            2.. if self.problem.is_flow() => Some("a flow has only `f` and `df`".to_owned()),
            3 if !self.is_scalar => Some("`d3f` needs one real or complex variable".to_owned()),
            2 if x.len() > MOST_FOR_MATRICES => {
                Some(format!("`d2f` takes at most {MOST_FOR_MATRICES} variables"))
            }
            _ => None,
        };
        if let Some(message) = refusal {
            return Err(FormulaError::here(message));
        }
        let entries = self.evaluation(order, x);
        Ok(match order {
            _ if self.is_scalar => Quantity::Number(Complex::from_parts(entries)),
            0 => Quantity::Vector(entries),
            1 => Quantity::Matrix(Matrix { entries }.transpose()),
            _ => Quantity::Bilinear(entries),
        })
    }

    /// Each point at which the residual has been asked for, with the residual.
    pub fn residuals(&self) -> impl Iterator<Item = (Vector<'g>, Vector<'g>)> {
        self.known
            .iter()
            .filter(|(order, ..)| *order == 0)
            .map(|&(_, point, residual)| (point, residual))
    }

    pub fn evaluation(&mut self, order: usize, x: Vector<'g>) -> Vector<'g> {
        if let Some(&(.., entries)) = self
            .known
            .iter()
            .find(|&&(known, at, _)| known == order && at == x)
        {
            return entries;
        }
        let entries = self.oracle.derivative(order, x);
        self.known.push((order, x, entries));
        entries
    }
}

/// A quantity, with the entries that a run keeps of it.
#[derive(Clone, Copy)]
pub struct Stored<'g> {
    value: Quantity<'g>,
    entries: Vector<'g>,
}

impl<'g> Stored<'g> {
    pub fn sort(self) -> &'static str {
        self.value.sort()
    }

    pub fn entries(self) -> Vector<'g> {
        self.entries
    }

    pub fn with_entries(self, entries: Vector<'g>) -> Self {
        Self {
            value: self.value.with_entries(entries),
            entries,
        }
    }
}
