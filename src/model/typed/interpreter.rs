//! Turns a method's formulas into a graph. An oracle answers for the problem.

use rustc_hash::FxHashMap;

use super::inverse::Operand;
use super::oracle::Oracle;
use super::quantity::{Quantity, switching};
use super::steps::{
    FUNCTIONS, Formula, HIGHEST_DERIVATIVE, Memory, Question, StepError, TypedMethod,
};
use crate::formula::{Complex, Expr, FormulaError, Matrix, Operation, Scope, VECTOR, Vector};
use crate::system::Problem;

/// By default each earlier iterate of a start lies this much further along every real variable, in
/// its typical size.
const FIRST_OFFSET: f64 = 0.01;
/// Beyond these, a system's derivative is too much code.
const MOST_ENTRIES: f64 = 4096.0;
const HIGHEST_ORDER_OF_A_SYSTEM: usize = 6;

pub struct Interpreter<'a, 'g> {
    typed: &'a TypedMethod,
    problem: &'a Problem,
    oracle: &'a dyn Oracle<'g>,
    is_scalar: bool,
    scope: Scope<'g>,
    x: Vector<'g>,
    names: FxHashMap<&'a str, Quantity<'g>>,
    /// Each question and point that was asked, with the answer: it is paid for once.
    known: Vec<(Question, Vector<'g>, Vector<'g>)>,
    /// For each branch that is open, its condition and how much was known before it.
    branches: Vec<(Expr<'g>, usize)>,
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
            branches: Vec::new(),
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
            Quantity::Number(number)
                if !self.scope.complex || !self.is_scalar && number.is_real() =>
            {
                number.parts(1)
            }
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
        let graph = self.x.graph;
        let apply = &mut |operation: &Operation, arguments: &[Quantity<'g>]| {
            self.apply(operation, arguments)
        };
        let value = formula
            .syntax
            .fold(|operation, operands| Operand::apply(operation, operands, graph, apply));
        value
            .and_then(|value| value.formed(apply))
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
            (Operation::Then, &[condition]) => {
                self.enter_branch(numbers[0].re);
                Ok(condition)
            }
            (Operation::Else, &[then]) => {
                let condition = self.leave_branch();
                self.enter_branch(1.0 - condition);
                Ok(then)
            }
            (Operation::Call(name, _), &[_, then, otherwise]) if name == "if" => {
                // The branch that ends here is the second.
                then.if_else(1.0 - self.leave_branch(), otherwise)
            }
            (Operation::Call(name, _), _) if name == VECTOR => {
                Quantity::from_items(arguments, self.x.len())
            }
            (Operation::Call(name, _), _) if name.ends_with(VECTOR) => {
                self.divided_difference(arguments)
            }
            (Operation::Call(name, _), _) if FUNCTIONS.contains(&name.as_str()) => {
                self.call(name, arguments)
            }
            (Operation::Binary('/' | '⊘'), &[Quantity::Number(a), Quantity::Number(b)]) => {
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
            (&Operation::Component(index), &[a]) => a.component(index),
            (Operation::Binary(sign @ ('+' | '-' | '*' | '/' | '⊙' | '⊘')), &[a, b]) => {
                a.binary(*sign, b, self.oracle)
            }
            _ => {
                let entries = Quantity::entry_by_entry(arguments)
                    .filter(|_| !matches!(operation, Operation::Compare { .. }));
                let entries = entries.ok_or_else(|| {
                    FormulaError::here("this takes numbers")
                        .help("`norm` and `dot` make numbers of vectors")
                })?;
                let values = entries
                    .iter()
                    .map(|numbers| self.scope.apply_to_reals(operation, numbers));
                Ok(Quantity::Vector(
                    values.collect::<Result<Vec<_>, _>>()?.into_iter().collect(),
                ))
            }
        }
    }

    fn enter_branch(&mut self, condition: Expr<'g>) {
        self.oracle.enter_branch(condition);
        self.branches.push((condition, self.known.len()));
    }

    /// Returns its condition. What was evaluated in it is not known outside it.
    fn leave_branch(&mut self) -> Expr<'g> {
        let (condition, known) = self.branches.pop().expect("the parser pairs the branches");
        self.oracle.leave_branch();
        self.known.truncate(known);
        condition
    }

    /// f[a, b, …]. Points that are the same formula give derivatives.
    fn divided_difference(
        &mut self,
        points: &[Quantity<'g>],
    ) -> Result<Quantity<'g>, FormulaError> {
        let coordinates = points
            .iter()
            .map(|&point| self.coordinates(point, "each point of a divided difference"));
        let mut points = coordinates.collect::<Result<Vec<_>, _>>()?;
        match points[..] {
            [a, b] if !self.is_scalar => return Ok(Quantity::Matrix(self.difference_matrix(a, b))),
            _ if !self.is_scalar => {
                return Err(FormulaError::here(
                    "in several variables a divided difference has two points",
                ));
            }
            _ if points.len() > HIGHEST_DERIVATIVE => {
                return Err(FormulaError::here(format!(
                    "it may have at most {HIGHEST_DERIVATIVE} points"
                )));
            }
            _ => {}
        }
        let typed = points.clone();
        points.sort_by_key(|point| typed.iter().position(|other| other == point));
        let [minus, over] = ['-', '/'].map(Operation::Binary);
        let (mut table, mut factorial) = (Vec::new(), 1.0);
        for order in 0..points.len() {
            factorial *= order.max(1) as f64;
            let mut next = Vec::new();
            for (k, ends) in points.windows(order + 1).enumerate() {
                let [first, last] = [ends[0], ends[order]].map(|x| self.point(x));
                let quotient = if ends[0] == ends[order] {
                    [
                        self.ask("f", Question::Derivative(order), first)?,
                        Quantity::Number(self.x.graph.constant(factorial).into()),
                    ]
                } else {
                    [
                        self.apply(&minus, &[table[k + 1], table[k]])?,
                        self.apply(&minus, &[last, first])?,
                    ]
                };
                next.push(self.apply(&over, &quotient)?);
            }
            table = next;
        }
        Ok(table[0])
    }

    /// The matrix with F[a, b]·(a − b) = F(a) − F(b) of Ortega and Rheinboldt (1970): it goes from
    /// b to a one coordinate at a time. Where a coordinate of the two is the same, the Jacobian's
    /// column takes that place.
    fn difference_matrix(&mut self, a: Vector<'g>, b: Vector<'g>) -> Matrix<'g> {
        let resolution = self.oracle.resolution(a.graph);
        let differs = a.zip(b, |a, b| {
            ((a - b).abs() - resolution * b.abs()).is_positive()
        });
        self.enter_branch(
            1.0 - differs
                .iter()
                .fold(a.graph.constant(1.0), |all, one| all * one),
        );
        let slopes = Matrix {
            entries: self.evaluation(Question::Derivative(1), b),
        };
        self.leave_branch();
        let (mut point, mut columns) = (b, Vec::new());
        for j in 0..a.len() {
            let before = self.evaluation(Question::RESIDUAL, point);
            point = point.with(j, a.get(j));
            let quotient =
                (self.evaluation(Question::RESIDUAL, point) - before) / (a.get(j) - b.get(j));
            columns.push(quotient.zip(slopes.row(j), |quotient, slope| {
                differs.get(j).choose(quotient, slope)
            }));
        }
        Matrix::from_columns(&columns)
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Quantity<'g>],
    ) -> Result<Quantity<'g>, FormulaError> {
        Ok(match (name, Question::of(name), arguments) {
            (_, Some(question), &[point]) => self.ask(name, question, point)?,
            ("sum", _, &[Quantity::Vector(entries)]) => Quantity::Number(entries.sum().into()),
            ("sum", _, &[number @ Quantity::Number(_)]) => number,
            ("solve", _, &[matrix, right]) => {
                self.apply(&Operation::Binary('/'), &[right, matrix])?
            }
            ("norm", _, &[a]) => Quantity::Number(a.entries().norm_squared().sqrt().into()),
            ("dot", _, &[a, b]) if a.is_like(b) => {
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

    fn ask(
        &mut self,
        name: &str,
        question: Question,
        point: Quantity<'g>,
    ) -> Result<Quantity<'g>, FormulaError> {
        let x = self.coordinates(point, &format!("the argument of `{name}`"))?;
        if let Question::Derivative(order @ 2..) = question {
            let entries = (x.len() as f64).powi(order as i32 + 1);
            if self.problem.is_flow() {
                return Err(FormulaError::here("a flow has only `f` and `df`"));
            } else if !self.is_scalar
                && (entries > MOST_ENTRIES || order > HIGHEST_ORDER_OF_A_SYSTEM)
            {
                let message = format!(
                    "in several variables a derivative may have order \
                     {HIGHEST_ORDER_OF_A_SYSTEM} and {MOST_ENTRIES} entries; `{name}` has \
                     {entries}"
                );
                return Err(FormulaError::here(message));
            }
        }
        let entries = self.evaluation(question, x);
        Ok(match question {
            _ if self.is_scalar || question == Question::Objective => {
                Quantity::Number(Complex::from_parts(entries))
            }
            Question::Derivative(1) => Quantity::Matrix(Matrix { entries }.transpose()),
            Question::Derivative(2..) => Quantity::Multilinear(entries),
            _ => Quantity::Vector(entries),
        })
    }

    /// Each point at which the residual has been asked for, with the residual.
    pub fn residuals(&self) -> impl Iterator<Item = (Vector<'g>, Vector<'g>)> {
        self.known
            .iter()
            .filter(|(question, ..)| *question == Question::RESIDUAL)
            .map(|&(_, point, residual)| (point, residual))
    }

    pub fn evaluation(&mut self, question: Question, x: Vector<'g>) -> Vector<'g> {
        if let Some(&(.., entries)) = self
            .known
            .iter()
            .find(|&&(known, at, _)| known == question && at == x)
        {
            return entries;
        }
        let entries = self.oracle.answer(question, x);
        self.known.push((question, x, entries));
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
