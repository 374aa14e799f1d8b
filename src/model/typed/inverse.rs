//! `inv(A)*b` and `A^-1*b` solve with the matrix. Its inverse is formed only if nothing follows that it multiplies.

use super::quantity::Quantity;
use crate::formula::{FormulaError, Graph, Operation};

type Apply<'a, 'g> =
    dyn FnMut(&Operation, &[Quantity<'g>]) -> Result<Quantity<'g>, FormulaError> + 'a;

#[derive(Clone, Copy)]
pub(super) enum Operand<'g> {
    Plain(Quantity<'g>),
    /// A number times the inverse of a matrix.
    Inverse {
        factor: Quantity<'g>,
        of: Quantity<'g>,
    },
}

impl<'g> Operand<'g> {
    pub fn apply(
        operation: &Operation,
        operands: &[Self],
        graph: &'g Graph,
        apply: &mut Apply<'_, 'g>,
    ) -> Result<Self, FormulaError> {
        use Operand::{Inverse, Plain};
        let (one, times) = (
            Quantity::Number(graph.constant(1.0).into()),
            Operation::Binary('*'),
        );
        Ok(match (operation, operands) {
            (Operation::Call(name, _), &[operand]) if name == "inv" => Inverse {
                factor: one,
                of: operand.formed(apply)?,
            },
            (
                Operation::Binary('^'),
                &[
                    Plain(of @ Quantity::Matrix(_)),
                    Plain(Quantity::Number(power)),
                ],
            ) if power.is_real() && power.re.exact() == Some(-1.0) => Inverse { factor: one, of },
            (Operation::Negate, &[Inverse { factor, of }]) => Inverse {
                factor: apply(operation, &[factor])?,
                of,
            },
            (
                Operation::Binary('*'),
                &[Plain(number @ Quantity::Number(_)), Inverse { factor, of }],
            ) => Inverse {
                factor: apply(&times, &[number, factor])?,
                of,
            },
            (Operation::Binary('*'), &[Inverse { factor, of }, right]) => {
                let right = right.formed(apply)?;
                let solution = apply(&Operation::Binary('/'), &[right, of])?;
                Plain(apply(&times, &[factor, solution])?)
            }
            _ => {
                let arguments = operands
                    .iter()
                    .map(|operand| operand.formed(apply))
                    .collect::<Result<Vec<_>, _>>()?;
                Plain(apply(operation, &arguments)?)
            }
        })
    }

    pub fn formed(self, apply: &mut Apply<'_, 'g>) -> Result<Quantity<'g>, FormulaError> {
        match self {
            Self::Plain(quantity) => Ok(quantity),
            Self::Inverse { factor, of } => apply(&Operation::Binary('/'), &[factor, of]),
        }
    }
}
