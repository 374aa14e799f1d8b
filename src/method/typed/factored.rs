//! Cancels the 0/0 that methods like Steffensen's have at a solution s, for a proof in one
//! variable.
//!
//! With z = s + e, each value is kept as a·s + eᵏ·q. The mean value theorem gives f(s + d) =
//! d·f′(s + t·d) for an average over t in [0, 1], which an interval for t encloses. If the next
//! iterate comes out as s + e·S, then S is the slope that a contraction needs.

use rustc_hash::FxHashMap;

use crate::formula::{
    Complex, Expr, FormulaError, Graph, Operation, Scope, Template, VECTOR, Vector,
};
use crate::model::{FUNCTIONS, Question, TypedMethod};
use crate::system::Problem;

const HIGHEST_ORDER: i64 = 1000;

#[derive(Clone, Copy)]
struct Factored<'g> {
    anchor: Complex<'g>,
    order: i64,
    factor: Complex<'g>,
}

struct Factoring<'a, 'g> {
    problem: &'a Problem,
    scope: Scope<'g>,
    s: Complex<'g>,
    e: Complex<'g>,
    t: Expr<'g>,
}

/// S as a function of s, e and t.
pub(super) fn slope_formula(typed: &TypedMethod, problem: &Problem) -> Option<Template> {
    let (graph, n) = (Graph::default(), problem.dimension);
    let [s, e] = [0, n].map(|first| Complex::from_parts(Vector::inputs(&graph, first..first + n)));
    let factoring = Factoring {
        problem,
        scope: typed.constants.scope(&graph),
        s,
        e,
        t: graph.input(2 * n),
    };
    let mut last = Factored {
        anchor: s.one(),
        order: 1,
        factor: s.one(),
    };
    let mut names: FxHashMap<_, _> = typed.point_names.iter().map(|name| (name, last)).collect();
    for step in &typed.steps {
        last = step
            .formula
            .syntax
            .fold(|operation, arguments| match operation {
                Operation::Name(name) if names.contains_key(name) => Ok(names[name]),
                _ => factoring
                    .apply(operation, arguments)
                    .filter(|value| (0..HIGHEST_ORDER).contains(&value.order))
                    .ok_or(FormulaError::here("not factored")),
            })
            .ok()?;
        names.extend(step.name.as_ref().map(|name| (name, last)));
    }
    last.is_near_solution()
        .then(|| Template::new((last.factor * e.powi(last.order - 1)).parts(n)))
}

impl<'g> Factored<'g> {
    fn scaled(factor: Complex<'g>, order: i64) -> Self {
        Self {
            anchor: factor.re.graph.constant(0.0).into(),
            order,
            factor,
        }
    }

    fn is_near_solution(self) -> bool {
        self.order > 0 && self.anchor.is_real() && self.anchor.re.exact() == Some(1.0)
    }

    fn is_plain(self) -> bool {
        self.order == 0 && self.anchor.is_zero()
    }

    fn map(self, change: impl Fn(Complex<'g>) -> Complex<'g>) -> Self {
        Self {
            anchor: if self.anchor.is_zero() {
                self.anchor
            } else {
                change(self.anchor)
            },
            factor: change(self.factor),
            ..self
        }
    }
}

impl<'g> Factoring<'_, 'g> {
    fn value(&self, a: Factored<'g>) -> Complex<'g> {
        a.anchor * self.s + self.e.powi(a.order) * a.factor
    }

    fn unanchored(&self, a: Factored<'g>) -> Factored<'g> {
        if a.anchor.is_zero() {
            a
        } else {
            Factored::scaled(self.value(a), 0)
        }
    }

    fn derivative(&self, order: usize, z: Complex<'g>) -> Option<Complex<'g>> {
        Some(Complex::from_parts(
            self.problem
                .derivative_formula(order, true)?
                .apply(z.parts(self.problem.dimension)),
        ))
    }

    fn apply(&self, operation: &Operation, arguments: &[Factored<'g>]) -> Option<Factored<'g>> {
        let whole = |b: Factored| {
            b.factor.re.exact().filter(|n| {
                b.is_plain() && b.factor.is_real() && n.fract() == 0.0 && (1.0..=64.0).contains(n)
            })
        };
        Some(match (operation, arguments) {
            (Operation::Negate, &[a]) => a.map(|part| -part),
            (Operation::Binary('-'), &[a, b]) => {
                self.apply(&Operation::Binary('+'), &[a, b.map(|part| -part)])?
            }
            (Operation::Binary('+'), &[a, b]) => {
                let order = a.order.min(b.order);
                let lowered = |term: Factored<'g>| term.factor * self.e.powi(term.order - order);
                Factored {
                    anchor: a.anchor + b.anchor,
                    order,
                    factor: lowered(a) + lowered(b),
                }
            }
            (Operation::Binary('*'), &[a, b] | &[b, a]) if b.is_plain() => {
                a.map(|part| part * b.factor)
            }
            (Operation::Binary('/'), &[a, b]) if b.is_plain() => a.map(|part| part / b.factor),
            (Operation::Binary(sign @ ('*' | '/')), &[a, b]) => {
                let (a, b) = (self.unanchored(a), self.unanchored(b));
                if *sign == '*' {
                    Factored::scaled(a.factor * b.factor, a.order + b.order)
                } else {
                    Factored::scaled(a.factor / b.factor, a.order - b.order)
                }
            }
            (Operation::Binary('^'), &[a, b]) if whole(b).is_some() => {
                let (a, power) = (self.unanchored(a), whole(b)? as i64);
                Factored::scaled(a.factor.powi(power), a.order * power)
            }
            (Operation::Then, _) => return None,
            (Operation::Call(name, _), _)
                if FUNCTIONS.contains(&name.as_str()) || name.ends_with(VECTOR) =>
            {
                let (Question::Derivative(order), a) = (Question::of(name)?, arguments[0]) else {
                    return None;
                };
                if order == 0 && a.is_near_solution() {
                    let between =
                        self.s + Complex::from(self.t) * (self.e.powi(a.order) * a.factor);
                    Factored::scaled(a.factor * self.derivative(1, between)?, a.order)
                } else {
                    Factored::scaled(self.derivative(order, self.value(a))?, 0)
                }
            }
            _ => Factored::scaled(
                self.scope
                    .apply(
                        operation,
                        &arguments.iter().map(|&a| self.value(a)).collect::<Vec<_>>(),
                    )
                    .ok()?,
                0,
            ),
        })
    }
}
