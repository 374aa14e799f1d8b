//! The `wrap` key, which makes variables angles.

use crate::formula::{Scope, spellings};
use crate::model::field::{Field, Result};
use crate::suggest::did_you_mean;
use crate::system::Angle;

/// The angle of each variable that `wrap` names. `constants` has only the parameters.
pub(super) fn read(
    field: Option<Field>,
    variables: &[String],
    constants: &Scope,
) -> Result<Vec<Option<Angle>>> {
    let mut angles = vec![None; variables.len()];
    let Some(field) = field else {
        return Ok(angles);
    };
    let example = || format!("for example `wrap: {{{}: [-pi, pi]}}`", variables[0]);
    for entry in field
        .open_table()
        .map_err(|error| error.help(example()))?
        .fields
    {
        let index = spellings(entry.key)
            .iter()
            .find_map(|name| variables.iter().position(|known| known == name));
        let index = index.ok_or_else(|| {
            entry
                .key_error(format!("`{}` is no variable", entry.key))
                .help(did_you_mean("", variables.iter().map(String::as_str)))
        })?;
        let [low, high] = &entry.items()[..] else {
            return Err(entry
                .must_be("`[low, high]`, the two ends that are one point")
                .help(example()));
        };
        let (low, high) = (low.formula(constants)?.re, high.formula(constants)?.re);
        let angle =
            Angle::new(low, high - low).filter(|angle| angle.low.abs().max(angle.period) <= 1e150);
        let angle = angle.ok_or_else(|| {
            entry.must_be("`[low, high]` with low below high, both within ±1e150")
        })?;
        if angles[index].replace(angle).is_some() {
            return Err(entry.key_error(format!("the variable `{}` is repeated", variables[index])));
        }
    }
    Ok(angles)
}

pub(super) fn warning(variable: &str) -> String {
    format!(
        "the equations are not proved to repeat when `{variable}` goes round once. They are \
         read with `{variable}` inside its range, and a solution at the ends of that range \
         cannot be proved"
    )
}
