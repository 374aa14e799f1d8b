//! A flow's `events`.

use crate::formula::{
    Expr, Function, Node, Scope, Side, Switches, Template, Vector, directional_derivative,
    gradient, parse, parse_condition, spellings,
};
use crate::model::field::{Field, Result};
use crate::model::keys::event::{KEYS, SET, WHEN};
use crate::model::scan::{has_word, split_at_word};
use crate::suggest::did_you_mean;
use crate::system::{Angles, Event, Events};

const MAX_EVENTS: usize = 256;
const EXAMPLE: &str = "for example `events: [{when: v >= 30, set: {v: -65, u: u + 8}}]`";

/// Their nodes join the graph of `scope`, so this comes after the equations are frozen.
pub(super) fn read(
    field: Option<Field>,
    scope: &Scope,
    names: &[String],
    angles: &Angles,
) -> Result<Events> {
    let mut events = Events::default();
    let Some(field) = field.filter(|field| !field.items().is_empty()) else {
        return Ok(events);
    };
    let point = Vector::inputs(scope.graph, 0..names.len() + 1);
    for item in field.some_items(MAX_EVENTS)? {
        if !item.is_table() {
            return Err(item.must_be("a map with `when` and `set`").help(EXAMPLE));
        }
        let table = item.table(KEYS)?;
        let [when, set] =
            [WHEN, SET].map(|key| table.require(key).map_err(|error| error.help(EXAMPLE)));
        let when = when?;
        let (holds, crossing) = condition(&when, scope)?;
        check_equation(&when, holds, crossing, point)?;
        let mut reset = point.slice(0..names.len());
        for entry in set?
            .open_table()
            .map_err(|error| error.help(EXAMPLE))?
            .fields
        {
            let index = spellings(entry.key)
                .iter()
                .find_map(|name| names.iter().position(|known| known == name));
            let index = index.ok_or_else(|| {
                entry
                    .key_error(format!("`{}` is no variable", entry.key))
                    .help(did_you_mean(entry.key, names.iter().map(String::as_str)))
            })?;
            let (value, own) = (entry.formula(scope)?.re, point.get(index));
            // An angle's new value may change by a turn with its old one.
            let repeats = |value| on_circles(value, false, point, angles) == value;
            let turns_along =
                angles.get(index).is_some() && (repeats(value - own) || repeats(value + own));
            reset = reset.with(
                index,
                if turns_along {
                    value
                } else {
                    on_circles(value, false, point, angles)
                },
            );
        }
        // An angle runs on along the real line within a step, and so meets an equation once in each turn.
        let [holds, crossing] = [(holds, false), (crossing, true)]
            .map(|(value, is_an_equation)| on_circles(value, is_an_equation, point, angles));
        let crossing = if crossing.is_zero() {
            crossing
        } else {
            crossing.is_positive()
        };
        events.push(Event {
            holds,
            crossing,
            reset,
        });
    }
    Ok(events)
}

/// A formula of the point, with its angles in their ranges. If it `is_an_equation` of one angle, that is taken within
/// half a turn of the equation's zero, which may be an end of the range.
pub(super) fn on_circles<'g>(
    value: Expr<'g>,
    is_an_equation: bool,
    point: Vector<'g>,
    angles: &Angles,
) -> Expr<'g> {
    let formula = Template::pruned([value].into_iter().collect());
    if let ([k], true) = (&formula.inputs_read()[..], is_an_equation)
        && let Some(angle) = angles.get(*k)
        && [value - point.get(*k), value + point.get(*k)]
            .into_iter()
            .any(|rest| is_constant(rest, point.get(*k)))
    {
        return angle.shortest(value);
    }
    let read = formula.inputs_read();
    let open = angles
        .iter()
        .filter(|&(k, _)| read.contains(&k) && !angles.repeats(&formula, point.len(), k, false));
    formula
        .apply(open.fold(point, |point, (k, angle)| {
            point.with(k, angle.reduced(point.get(k)))
        }))
        .get(0)
}

fn is_constant<'g>(value: Expr<'g>, variable: Expr<'g>) -> bool {
    let [value, variable, one] =
        [value, variable, value.graph.constant(1.0)].map(|entry| [entry].into_iter().collect());
    directional_derivative(value, variable, one)
        .get(0)
        .is_zero()
}

/// The truth of a condition, and the constant 0. If it has an equation: the truth of the rest, and the difference of the two sides.
fn condition<'g>(field: &Field, scope: &Scope<'g>) -> Result<(Expr<'g>, Expr<'g>)> {
    let (text, graph) = (field.text()?, scope.graph);
    let offset = |part: &str| part.as_ptr() as usize - text.as_ptr() as usize;
    let truth = |part: &str| {
        parse_condition(part, scope).map_err(|error| field.formula_error(offset(part), error))
    };
    let varying = |value: Expr<'g>| match value.enclosure() {
        Some(_) => Err(field
            .error("this depends on neither a variable nor `t`, so it never happens")
            .help(EXAMPLE)),
        None => Ok(value),
    };
    if sides(text).is_none() {
        return Ok((varying(truth(text)?)?, graph.constant(0.0)));
    }
    let (mut rest, mut holds, mut difference) = (text, graph.constant(1.0), None);
    while !rest.is_empty() {
        let part;
        (part, rest) = split_at_word(rest, "and").unwrap_or((rest, ""));
        match sides(part) {
            None => holds = holds * truth(part)?,
            Some(both)
                if difference.is_none() && !has_word(text, "or") && !has_word(part, "not") =>
            {
                let [left, right] = both.map(|side| {
                    parse(side, scope).map_err(|error| field.formula_error(offset(side), error))
                });
                difference = Some(varying(left?.re - right?.re)?);
            }
            Some(_) => {
                return Err(field.error("an event may have one equation, joined to the rest of its condition by `and`").help("list an event for each equation"));
            }
        }
    }
    Ok((holds, difference.expect("a part has the equation")))
}

/// The two sides of an equation must be able to meet, and the rest of the condition must have a value there.
fn check_equation<'g>(
    field: &Field,
    holds: Expr<'g>,
    difference: Expr<'g>,
    point: Vector<'g>,
) -> Result<()> {
    if difference.is_zero() {
        return Ok(());
    }
    let (graph, alone) = (point.graph, [difference].into_iter().collect());
    let is_a_jump = |node: &Node| matches!(node, Node::Call(Function::Sign | Function::Step, _));
    if Template::pruned(alone).nodes.iter().any(is_a_jump)
        || gradient(alone, Vector::constant(graph, &[1.0]), point)
            .iter()
            .all(Expr::is_zero)
    {
        return Err(field
            .error("the sides of this equation may jump past each other")
            .help("equate what is inside the `if`, `sign` or `floor`, or write an inequality"));
    }
    let switches = Switches::of(
        &Template::pruned([holds, difference.is_positive()].into_iter().collect()),
        point.len(),
        0,
    );
    let [above, below] = [true, false].map(|is_above| {
        let side = |surface: usize, _| {
            let [above, below, level] =
                [0, 1, 2].map(|k| graph.input(point.len() + 3 * surface + k));
            let any = Side {
                above,
                below,
                level,
            };
            if Some(surface) == switches.surface_of(1) {
                any.facing(is_above)
            } else {
                any
            }
        };
        switches.choosing(point, side).values.get(0)
    });
    if above != below {
        return Err(field
            .error("the rest of this condition tests the same surface as its equation")
            .help("for one direction write an inequality alone, such as `x > 0`"));
    }
    Ok(())
}

/// What stands around the first `=` or `==` that is no part of an inequality.
fn sides(text: &str) -> Option<[&str; 2]> {
    let (start, _) = text
        .match_indices('=')
        .find(|&(place, _)| !text[..place].ends_with(['<', '>', '!', '~']))?;
    Some([&text[..start], text[start..].trim_start_matches('=')])
}
