//! Keeps the formulas of a problem that has passed its checks.

use super::equations::Equations;
use super::parts::Part;
use crate::formula::Transcript;
use crate::model::field::{Field, Result, Table};
use crate::model::formulation::{Formulation, Head, Line};
use crate::model::key::Key;
use crate::model::keys;

pub(super) fn read(
    table: &Table,
    equations: &Equations,
    parts: &[Part],
    parameters: &[Field],
    transcript: Transcript,
) -> Result<Formulation> {
    use keys::problem::{EVENTS, EXITS, INTEGRAL, OBSERVABLES, SECTION};

    let text = |section: Key, keys: &[Key], key: Key| {
        table.get(section)?.table(keys).ok()?.get(key)?.text().ok()
    };
    let section = |key| text(SECTION, keys::section::KEYS, key);
    let integral = |key| text(INTEGRAL, keys::integral::KEYS, key);
    let constraints = [
        section(keys::section::TIME).map(|time| Line::new(Head::Multiples, time)),
        section(keys::section::VARIABLE)
            .map(|name| Line::equating(name, section(keys::section::AT).unwrap_or("0"))),
        integral(keys::integral::FORMULA)
            .zip(integral(keys::integral::LEVEL))
            .map(|(formula, level)| Line::equating(formula, level)),
    ];
    let named = |fields: &[Field], head: fn(String) -> Head| {
        let line = |field: &Field| Some(Line::new(head(field.key.to_owned()), field.text().ok()?));
        fields.iter().filter_map(line).collect()
    };
    let exits = table.get(EXITS).and_then(|exits| exits.open_table().ok());
    let event = |item: Field| {
        let event = item.table(keys::event::KEYS).ok()?;
        let resets: Vec<Line> = named(
            &event.get(keys::event::SET)?.open_table().ok()?.fields,
            Head::Next,
        );
        Some(
            [Line::new(
                Head::Exit("when".to_owned()),
                event.get(keys::event::WHEN)?.text().ok()?,
            )]
            .into_iter()
            .chain(resets),
        )
    };
    let observables = table
        .get(OBSERVABLES)
        .and_then(|field| field.open_table().ok());
    let part = |part: &Part| {
        Line::new(
            Head::Definition(part.name.clone(), part.arguments.clone()),
            &part.text,
        )
    };
    Ok(Formulation {
        equations: equations.lines()?,
        constraints: constraints.into_iter().flatten().collect(),
        parts: parts.iter().map(part).collect(),
        parameters: named(parameters, |name| Head::Definition(name, Vec::new())),
        exits: exits.map_or(Vec::new(), |exits| named(&exits.fields, Head::Exit)),
        events: table
            .get(EVENTS)
            .iter()
            .flat_map(Field::items)
            .filter_map(event)
            .flatten()
            .collect(),
        observables: observables.map_or(Vec::new(), |table| {
            named(&table.fields, |name| Head::Definition(name, Vec::new()))
        }),
        names: equations.scope.names().to_vec(),
        transcript,
    })
}
