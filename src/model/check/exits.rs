//! The `exits` at which an orbit of `dynamics` ends.

use crate::formula::{Scope, Template, parse_condition};
use crate::model::field::{Field, Result};
use crate::model::parameters::mentioned;
use crate::system::Exits;

const MAX_EXITS: usize = 64;

/// The exits' nodes join the graph of `scope`, so this comes after the equations are frozen.
pub(super) fn read(field: Option<Field>, scope: &Scope, is_flow: bool) -> Result<Exits> {
    let Some(field) = field.filter(|field| !field.is_null()) else {
        return Ok(Exits::default());
    };
    let example = "for example `exits: {far: abs(x) > 10}`";
    let table = field.open_table().map_err(|error| error.help(example))?;
    if table.fields.len() > MAX_EXITS {
        return Err(field.key_error(format!("there may be at most {MAX_EXITS} exits")));
    }
    let mut truths = Vec::new();
    for exit in &table.fields {
        if is_flow && !mentioned(exit, &|name| name == "t").is_empty() {
            return Err(exit
                .error("an exit cannot depend on `t`")
                .help("`stop.max_iterations` limits the time"));
        }
        let truth =
            parse_condition(exit.text()?, scope).map_err(|error| exit.formula_error(0, error))?;
        truths.push(truth);
    }
    Ok(Exits {
        names: table
            .fields
            .iter()
            .map(|exit| exit.key.to_owned())
            .collect(),
        conditions: (!truths.is_empty()).then(|| Template::pruned(truths.into_iter().collect())),
    })
}
