//! A problem's `equation` or `equations`.

use crate::error::ConfigError;
use crate::formula::{Complex, Scope, Vector, parse, parse_angle};
use crate::model::choices::Kind;
use crate::model::field::{Field, Result};
use crate::model::problem::angle::Angle;

pub(super) struct Equations<'a, 'g> {
    pub field: &'a Field<'a>,
    pub scope: &'a Scope<'g>,
    pub kind: Kind,
    /// Whether the formulas are to be zero, and are not the values of a map, a flow or an
    /// objective.
    pub are_equated: bool,
    /// In the config's order.
    pub variables: &'a [String],
}

impl<'g> Equations<'_, 'g> {
    /// The real values, one for each variable in `order` unless they are an objective.
    /// A map's equation of the form `mod(…, L)` makes its variable an angle.
    pub fn read(&self, order: &[usize], angles: &mut [Option<Angle>]) -> Result<Vector<'g>> {
        let (items, order) = (
            self.field.items(),
            if self.kind == Kind::Objective {
                &[0]
            } else {
                order
            },
        );
        let mut values = Vec::new();
        for (index, equation) in items.iter().enumerate() {
            values.push(self.value(equation, angles.get_mut(index))?);
        }
        if values.len() != order.len() {
            let wanted = match order.len() {
                1 => "one formula".to_owned(),
                count => format!("{count} formulas, one for each variable"),
            };
            return Err(self
                .field
                .error(format!("expected {wanted}, not {}", values.len())));
        }
        let parts = 1 + usize::from(self.kind == Kind::Complex);
        Ok(order
            .iter()
            .flat_map(|&index| values[index].parts(parts).iter())
            .collect())
    }

    fn value(&self, equation: &Field, angle: Option<&mut Option<Angle>>) -> Result<Complex<'g>> {
        let (text, placed) = (equation.text()?, |error| equation.formula_error(0, error));
        match (text.split_once('='), angle) {
            (Some((left, right)), _) if self.are_equated && right.trim() == "0" => {
                parse(left, self.scope).map_err(placed)
            }
            (Some(sides), _) => equation
                .formula(self.scope)
                .map_err(|error| self.advise_on_sides(error, sides)),
            (None, Some(angle)) if self.kind == Kind::Map => {
                let period = angle.as_ref().map(|angle| angle.exact(self.scope.graph)[1]);
                let lifted = parse_angle(text, self.scope, period).map_err(placed)?;
                if let (None, Some([low, period])) = (&angle, lifted.circle) {
                    let unusable =
                        || equation.error("the ends of this `mod` are infinite or undefined");
                    *angle = Some(Angle::new(low, period).ok_or_else(unusable)?);
                }
                Ok(lifted.value.into())
            }
            (None, _) => equation.formula(self.scope),
        }
    }

    /// `a = b` is an equation in a system, and an assignment anywhere else.
    fn advise_on_sides(&self, error: ConfigError, (left, right): (&str, &str)) -> ConfigError {
        if !error.message().contains("`=`") {
            return error;
        }
        let (left, right) = (left.trim(), right.trim_start_matches('=').trim());
        let in_order = match self.variables {
            [_] => String::new(),
            several => format!(", in the order of `variables`: {}", several.join(", ")),
        };
        error.help(match self.kind {
            _ if self.are_equated
                && [left, right]
                    .iter()
                    .all(|side| parse(side, self.scope).is_ok()) =>
            {
                format!("write what is to be zero: `{left} - ({right})`")
            }
            _ if self.are_equated => {
                "write only what is to be zero, without a name for it".to_owned()
            }
            Kind::Objective => {
                "write only what is to be minimised, without a name for it".to_owned()
            }
            Kind::Flow => format!("write only each variable's rate of change{in_order}"),
            _ => format!(
                "write only each variable's next value, in terms of the present ones{in_order}"
            ),
        })
    }
}
