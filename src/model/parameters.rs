//! The named constants of a problem or a method.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Scope, is_reserved, names_in};
use crate::model::field::{Field, Result};
use crate::model::plane::Free;

pub(super) const MAX_PARAMETERS: usize = 1000;

pub(super) fn check_name(name: &str) -> std::result::Result<(), String> {
    if is_reserved(name) {
        return Err(format!(
            "`{name}` cannot be a name: use letters, digits and `_`, but not `pi` or a \
             function's name"
        ));
    }
    Ok(())
}

/// The names that a formula, or those in a list or a map, may use if these are the `known` ones.
pub(super) fn mentioned(field: &Field, known: &dyn Fn(&str) -> bool) -> FxHashSet<String> {
    let Ok(text) = field.text() else {
        let inner = field
            .open_table()
            .map_or_else(|_| field.items(), |table| table.fields);
        return inner
            .iter()
            .flat_map(|field| mentioned(field, known))
            .collect();
    };
    names_in(text, known).into_iter().collect()
}

/// Defines each parameter after those that it uses.
pub fn define(parameters: &[Field], free: &[Free], scope: &mut Scope) -> Result<()> {
    let indices: FxHashMap<_, _> = parameters
        .iter()
        .map(|parameter| parameter.key)
        .zip(0..)
        .collect();
    let uses = |parameter: &Field| -> Vec<usize> {
        let names = mentioned(parameter, &|name| {
            indices.contains_key(name) || scope.has(name)
        });
        // A method's parameter may take its value from the problem's of the same name.
        names
            .iter()
            .filter(|name| *name != parameter.key || !scope.has(name))
            .filter_map(|name| indices.get(name.as_str()).copied())
            .collect()
    };
    let uses: Vec<_> = parameters.iter().map(uses).collect();
    let order = dependency_order(&uses)
        .map_err(|first| parameters[first].error("the parameters are defined in a circle"))?;
    for parameter in order.into_iter().map(|k| &parameters[k]) {
        if let Some(free) = free.iter().find(|free| free.name == parameter.key) {
            scope.define(parameter.key, free.value(scope.graph));
            continue;
        }
        let placed = |error| parameter.formula_error(0, error);
        let syntax = scope.syntax(parameter.text()?).map_err(placed)?;
        let value = scope.value(&syntax).map_err(placed)?;
        if value.re.enclosure().and(value.im.enclosure()).is_some() {
            parameter.finite_value(value)?;
        }
        scope.define_parameter(parameter.key, syntax, value);
    }
    Ok(())
}

/// An order in which each item comes after those that it `uses`. The error is an item that waits on
/// a circle.
pub(super) fn dependency_order(uses: &[Vec<usize>]) -> std::result::Result<Vec<usize>, usize> {
    let (mut order, mut is_placed) = (Vec::new(), vec![false; uses.len()]);
    while let Some(first) = is_placed.iter().position(|&is_placed| !is_placed) {
        let is_ready = |&k: &usize| !is_placed[k] && uses[k].iter().all(|&other| is_placed[other]);
        let ready = (first..uses.len()).find(is_ready).ok_or(first)?;
        order.push(ready);
        is_placed[ready] = true;
    }
    Ok(order)
}
