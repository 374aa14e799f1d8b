//! Reads a map's equation whose value is an angle.
//!
//! `mod` jumps where the circle is cut, and nothing can be proved across a jump. So a `mod` that
//! only removes whole turns from the value is left out, and the formula gives the angle on the real
//! line.

use super::complex::Complex;
use super::graph::Expr;
use super::scope::Scope;
use super::syntax::{FormulaError, Operation};

/// An equation's value up to whole turns.
pub struct Lifted<'g> {
    pub value: Expr<'g>,
    /// The lower end and the length of the circle, if the equation is `mod(…, L)` plus a constant.
    pub circle: Option<[Expr<'g>; 2]>,
}

/// What a first reading learns of a part of the formula.
#[derive(Clone, Default)]
struct Outline<'g> {
    constant: Option<Complex<'g>>,
    circle: Option<[Expr<'g>; 2]>,
    /// Each `mod` that is only added or subtracted, perhaps within others: its place among the
    /// operations, and its modulus with those of the others.
    terms: Vec<(usize, Vec<Expr<'g>>)>,
}

/// `period` is that of the equation's variable, if the config states it.
pub fn parse_angle<'g>(
    text: &str,
    scope: &Scope<'g>,
    period: Option<Expr<'g>>,
) -> Result<Lifted<'g>, FormulaError> {
    let (syntax, mut place) = (scope.syntax(text)?, 0);
    let mut open_branches = 0;
    let whole = syntax.fold(|operation, arguments| {
        place += 1;
        // Nothing may be worked out ahead in a branch, which may never be taken.
        open_branches += usize::from(*operation == Operation::Then);
        if open_branches > 0 {
            open_branches -=
                usize::from(matches!(operation, Operation::Call(name, _) if name == "if"));
            return Ok(Outline::default());
        }
        outline(scope, operation, arguments, place)
    })?;
    let period = period.or(whole.circle.map(|[_, period]| period));
    let is_a_turn =
        |modulus: Expr<'g>| period.is_some_and(|period| (modulus - period).is_identically_zero());
    let left_out: Vec<_> = whole
        .terms
        .iter()
        // Under a `mod` of another length, a whole turn changes the value.
        .filter(|(_, moduli)| moduli.iter().copied().all(is_a_turn))
        .map(|term| term.0)
        .collect();
    place = 0;
    let value = syntax.fold(|operation, arguments| {
        place += 1;
        if left_out.contains(&place) {
            Ok(arguments[0])
        } else {
            scope.apply(operation, arguments)
        }
    })?;
    Ok(Lifted {
        value: value.re,
        circle: whole.circle,
    })
}

fn outline<'g>(
    scope: &Scope<'g>,
    operation: &Operation,
    arguments: &[Outline<'g>],
    place: usize,
) -> Result<Outline<'g>, FormulaError> {
    if let Some(constants) = arguments
        .iter()
        .map(|argument| argument.constant)
        .collect::<Option<Vec<_>>>()
    {
        let constant = Some(scope.apply(operation, &constants)?)
            .filter(|value| value.re.enclosure().is_some());
        return Ok(Outline {
            constant,
            ..Outline::default()
        });
    }
    let terms = || {
        arguments
            .iter()
            .flat_map(|argument| argument.terms.clone())
            .collect::<Vec<_>>()
    };
    let shifted = |angle: &Outline<'g>, by: Option<Expr<'g>>| {
        angle
            .circle
            .zip(by)
            .map(|([low, period], by)| [low + by, period])
    };
    let real = |part: &Outline<'g>| part.constant.map(|value| value.re);
    let is_positive = |value: &Expr| {
        value
            .enclosure()
            .is_some_and(|value| value.lo > 0.0 && value.is_finite())
    };
    let (circle, terms) = match (operation, arguments) {
        (Operation::Call(name, _), [_, modulus]) if name == "mod" => {
            match real(modulus).filter(is_positive) {
                Some(period) => {
                    let mut terms = terms();
                    terms.push((place, Vec::new()));
                    terms.iter_mut().for_each(|(_, moduli)| moduli.push(period));
                    (Some([scope.graph.constant(0.0), period]), terms)
                }
                None => (None, Vec::new()),
            }
        }
        (Operation::Binary('+'), [a, b]) => {
            (shifted(a, real(b)).or_else(|| shifted(b, real(a))), terms())
        }
        (Operation::Binary('-'), [a, b]) => (shifted(a, real(b).map(|by| -by)), terms()),
        (Operation::Negate, _) => (None, terms()),
        _ => (None, Vec::new()),
    };
    Ok(Outline {
        constant: None,
        circle,
        terms,
    })
}
