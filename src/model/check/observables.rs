//! The keys `observables` and `group_by`.

use super::events::on_circles;
use crate::formula::{Scope, Template, Vector, parse_condition};
use crate::model::field::{Field, Result, Table};
use crate::model::keys::problem::{GROUP_BY, OBSERVABLES};

use crate::model::scan::inside;
use crate::system::{Angles, Measure, Observable, Observables};

const MAX_OBSERVABLES: usize = 64;
const EXAMPLE: &str = "for example `observables: {energy: x^2 + v^2, spikes: rate(v > 0)}`";

/// `point` is the variables and the time. That may be read only if the problem `has_a_period`.
pub(super) fn read<'g>(
    problem: &Table,
    scope: &Scope<'g>,
    point: Vector<'g>,
    angles: &Angles,
    has_a_period: bool,
) -> Result<Observables> {
    let listed = problem.get(OBSERVABLES).filter(|field| !field.is_null());
    let fields = listed
        .map(|field| field.open_table().map_err(|error| error.help(EXAMPLE)))
        .transpose()?
        .map_or(Vec::new(), |table| table.fields);
    if let Some(extra) = fields.get(MAX_OBSERVABLES) {
        return Err(extra.key_error(format!(
            "there may be at most {MAX_OBSERVABLES} observables"
        )));
    }
    let observable = |field: &Field| {
        let text = field.text()?;
        let counted = [("rate", Measure::Rate), ("count", Measure::Count)]
            .into_iter()
            .find_map(|(word, measure)| {
                Some((
                    measure,
                    inside(text.trim().strip_prefix(word)?.trim_start())
                        .filter(|inner| inner.contains(['<', '>', '≤', '≥']))?,
                ))
            });
        let (measure, value) = match counted {
            Some((measure, condition)) => {
                let offset = condition.as_ptr() as usize - text.as_ptr() as usize;
                (
                    measure,
                    parse_condition(condition, scope)
                        .map_err(|error| field.formula_error(offset, error))?,
                )
            }
            None => {
                let value = field.formula(scope)?;
                if !value.is_real() {
                    return Err(field
                        .error("an observable must be real")
                        .help("take its `abs`, `re` or `im`"));
                }
                (Measure::Mean, value.re)
            }
        };
        let formula = Template::pruned(
            [on_circles(value, false, point, angles)]
                .into_iter()
                .collect(),
        );
        if !has_a_period && formula.inputs_read().contains(&(point.len() - 1)) {
            return Err(field.error(
                "an observable may depend on `t` only if the flow is forced with one period",
            ));
        }
        Ok(Observable {
            name: field.key.to_owned(),
            measure,
            formula,
        })
    };
    let all = fields.iter().map(observable).collect::<Result<Vec<_>>>()?;
    let group_by = problem.optional(GROUP_BY, |field| averaged(field, &all))?;
    Ok(Observables { all, group_by })
}

/// The index of the observable that `field` names, which must have a mean along any orbit.
pub(super) fn averaged(field: &Field, all: &[Observable]) -> Result<usize> {
    if all.is_empty() {
        return Err(field
            .error(format!(
                "`{}` names one of the `observables`, and there are none",
                field.key
            ))
            .help(EXAMPLE));
    }
    let index = field.choice(
        &all.iter()
            .map(|one| one.name.as_str())
            .zip(0..)
            .collect::<Vec<_>>(),
    )?;
    match all[index].measure {
        Measure::Count => Err(field
            .error("only a periodic orbit has a `count`")
            .help("use `rate` in its place")),
        _ => Ok(index),
    }
}
