//! The JSON Schema of a config. It has the standard spellings, though the reader takes others too.

use serde_json::{Map, Value, json};

use super::{PRESETS, method_catalogue};
use crate::search::ALGORITHMS;

/// Each entry is a key, its type and what it means.
fn table<const N: usize>(entries: [(&str, Value, &str); N]) -> Value {
    let described = |(key, mut kind, meaning): (&str, Value, &str)| {
        kind["description"] = meaning.into();
        (key.to_owned(), kind)
    };
    json!({"type": ["object", "null"], "properties": Map::from_iter(entries.map(described)), "additionalProperties": false})
}

/// A number, a constant formula or a text.
fn scalar() -> Value {
    json!({"type": ["number", "string"]})
}

fn boolean() -> Value {
    json!({"type": "boolean"})
}

fn choice(names: &[&str]) -> Value {
    json!({"enum": names})
}

fn list(item: Value) -> Value {
    json!({"type": "array", "items": item})
}

fn either<const N: usize>(kinds: [Value; N]) -> Value {
    json!({"anyOf": kinds.as_slice()})
}

fn one_or_more(item: Value) -> Value {
    either([item.clone(), list(item)])
}

fn map_of(value: Value) -> Value {
    json!({"type": ["object", "null"], "additionalProperties": value})
}

fn range() -> Value {
    json!({"type": "array", "items": scalar(), "minItems": 2, "maxItems": 2})
}

/// A value, or the values of a series.
fn swept() -> Value {
    let steps = [
        ("from", scalar(), "The first value"),
        ("to", scalar(), "The last value"),
        ("count", scalar(), "The frames; default 11"),
    ];
    either([scalar(), list(scalar()), table(steps)])
}

fn problem() -> Value {
    let section = table([
        ("time", scalar(), "The Poincaré map integrates from 0 to this time"),
        ("variable", scalar(), "Or it integrates until this variable crosses `at`"),
        ("at", scalar(), "Default 0"),
        ("direction", choice(&["up", "down"]), "Of the crossing"),
        ("max_time", scalar(), "An orbit that has not returned by then has no image; default 100"),
    ]);
    let integral = table([
        ("formula", scalar(), "A first integral"),
        ("level", scalar(), "Its value"),
        ("solve_for", scalar(), "The variable that the level determines"),
        ("near", scalar(), "Chooses its branch; default 1"),
    ]);
    let integrator = table([
        ("accuracy", scalar(), "The error allowed in an image"),
        ("max_step", scalar(), "The longest step"),
        ("max_steps", scalar(), "The most steps of one return"),
    ]);
    table([
        ("preset", choice(&PRESETS.map(|(name, _)| name)), "A problem and a window to start from"),
        ("kind", choice(&["complex", "system", "map", "flow", "objective"]), "What the equations are"),
        ("variables", one_or_more(scalar()), "Their names"),
        ("parameters", map_of(swept()), "Constant formulas; a list or a range makes a series"),
        ("equation", one_or_more(scalar()), "A formula"),
        ("equations", one_or_more(scalar()), "A formula for each variable"),
        ("period", swept(), "Of the points sought"),
        ("wrap", map_of(range()), "For each variable that is an angle, the two ends that are one point"),
        ("section", section, "A flow's Poincaré section"),
        ("integral", integral, "Fixes the level of a first integral"),
        ("integrator", integrator, "A flow's accuracy"),
    ])
}

fn method() -> Value {
    let catalogue = method_catalogue();
    let names = choice(&catalogue.iter().map(|&(name, ..)| name).collect::<Vec<_>>());
    let mut entry = table([
        ("name", either([names.clone(), scalar()]), "A built-in method, or the name of this formula"),
        ("label", scalar(), "Replaces the name in files and tables"),
        ("formula", one_or_more(scalar()), "Steps such as `u = f(z)/df(z)`; the last is the next iterate"),
        ("parameters", map_of(swept()), "The formula's constants"),
        ("first", map_of(scalar()), "What a method with memory remembers in its first iteration"),
    ]);
    for option in catalogue.iter().flat_map(|(_, options, _)| options) {
        let owners: Vec<_> = catalogue
            .iter()
            .filter(|(_, options, _)| options.contains(option))
            .map(|&(name, ..)| name)
            .collect();
        entry["properties"][option] = swept();
        entry["properties"][option]["description"] = format!("An option of {}", owners.join(", ")).into();
    }
    entry["required"] = json!(["name"]);
    either([names, entry])
}

fn picture() -> Value {
    table([
        ("palette", choice(&["default", "colorblind"]), "The solutions' colours"),
        ("shading", choice(&["steps", "smooth", "flat"]), "How the cost is shown"),
        ("scale", choice(&["per-run", "shared"]), "Whether runs share their shades"),
        ("failures", choice(&["white", "reason"]), "The colours of failed starts"),
        ("traps", boolean(), "Colours the cycles in which runs get stuck"),
        ("shade_limits", map_of(list(scalar())), "For a run, the highest cost of its first four shades"),
        ("supersample", scalar(), "The starts along a pixel's side, up to 8"),
    ])
}

fn figure() -> Value {
    table([
        ("name", scalar(), "The stem of its files"),
        ("title", scalar(), "Above the panels"),
        ("panels", one_or_more(scalar()), "Names of runs, `contour` or `portrait`"),
        ("columns", scalar(), "The panels in a row"),
        ("markers", boolean(), "A dot on each solution"),
        ("radius_circles", boolean(), "Each basin's radius"),
        ("zero_curves", boolean(), "The curves F₁ = 0 and F₂ = 0"),
    ])
}

fn search() -> Value {
    table([
        ("box", either([range(), list(range())]), "[low, high] for each real variable"),
        ("algorithm", choice(&ALGORITHMS.map(|(name, _)| name)), "The test of a box"),
        ("preconditioner", choice(&["centre", "midpoint", "inverse", "identity"]), "Krawczyk's"),
        ("tolerance", scalar(), "A narrower box is not split; default 1e-12 of the box's size"),
        ("cluster_tolerance", scalar(), "Undecided boxes this close are one cluster"),
        ("value_tolerance", scalar(), "In one variable, a smaller value counts as zero"),
        ("max_boxes", scalar(), "Default 10 million"),
        ("max_seconds", scalar(), "Default 60"),
    ])
}

pub(crate) fn schema() -> Value {
    let grid = table([
        ("x", range(), "The window's horizontal range; default [-2, 2]"),
        ("y", range(), "Its vertical range"),
        ("size", one_or_more(scalar()), "Pixels a side, or [width, height]; default 1000"),
        (
            "axes",
            one_or_more(one_or_more(scalar())),
            "Two variables, parameters or vectors; a complex parameter; or `hessian`",
        ),
        ("at", one_or_more(scalar()), "A point that the plane passes through"),
        ("start", one_or_more(scalar()), "In a parameter plane, the start as a formula"),
    ]);
    let stop = table([
        ("tolerance", scalar(), "A run converges this near a solution; default 1e-4, or to suit the units"),
        ("norm", choice(&["euclidean", "max"]), "Of that distance"),
        ("max_evaluations", scalar(), "The budget of a run; default 5000"),
        ("max_iterations", scalar(), "A second budget"),
    ]);
    let noise = table([
        ("kind", choice(&["multiplicative", "additive"]), "How it enters each value"),
        ("sigma", one_or_more(scalar()), "Each method runs at each level"),
        ("seed", scalar(), "Default 1"),
        ("derivatives", boolean(), "False spares exact derivatives"),
    ]);
    let solution = table([
        ("at", one_or_more(scalar()), "A point near it"),
        ("name", scalar(), "For legends and tables"),
        ("color", scalar(), "A CSS name or \"#rrggbb\"; white leaves it undrawn"),
    ]);
    let statistics = table([
        ("entropy_box", scalar(), "The side in pixels of the entropies' boxes; default 5"),
        ("scaling_boxes", list(scalar()), "The sides for the uncertainty exponent"),
    ]);
    let mut root = table([
        ("title", scalar(), "For the page and the figures"),
        ("problem", problem(), "The equation, map, flow or objective"),
        ("grid", grid, "The starts"),
        ("methods", one_or_more(method()), "Default [newton]"),
        ("stop", stop, "When a run ends"),
        ("noise", noise, "Added to each evaluation"),
        (
            "solutions",
            one_or_more(either([solution, one_or_more(scalar())])),
            "Fixes their order, names and colours",
        ),
        ("others", choice(&["color", "white"]), "The solutions that are not listed"),
        ("max_solutions", scalar(), "Default 128"),
        ("picture", picture(), "Colours and shades"),
        ("figures", one_or_more(figure()), "Pictures with axes and legends"),
        ("statistics", statistics, "The sizes of their boxes"),
        ("search", search(), "For `basins solve`"),
    ]);
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = "Basin Atlas config".into();
    root["required"] = json!(["problem"]);
    root
}
