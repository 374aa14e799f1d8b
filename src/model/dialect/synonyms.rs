//! The other ways in which people state the same thing: `method` for `methods`, `80x60`, a bare
//! formula for a problem. They are rewritten once, with their places kept, so that nothing else
//! needs to know them.

use crate::model::key::Key;
use crate::model::keys;
use crate::model::method::{ALGORITHMS, Algorithm};
use crate::model::value::{Content, Entry, Value};
use crate::suggest::{find, folded};

/// For a section, each key with its other names, as [`folded`] spells them.
pub(super) type Synonyms = [(Key, &'static [&'static str])];

const ROOT: &Synonyms = &[
    (
        keys::root::METHODS,
        &[
            "method",
            "solver",
            "solvers",
            "algorithms",
            "algorithm",
            "optimizer",
            "optimizers",
            "optimiser",
            "optimisers",
            "indicator",
            "indicators",
        ],
    ),
    (keys::root::GRID, &["window"]),
    (keys::root::SOLUTIONS, &["roots"]),
    (keys::root::FIGURES, &["figure"]),
];
const PROBLEM: &Synonyms = &[
    (keys::problem::KIND, &["type"]),
    (
        keys::problem::EQUATIONS,
        &["function", "functions", "formula", "formulas", "f", "rhs"],
    ),
    (keys::problem::VARIABLES, &["variable", "vars", "unknowns"]),
    (
        keys::problem::PARAMETERS,
        &["parameter", "params", "constants"],
    ),
];
const GRID: &Synonyms = &[
    (
        keys::grid::X,
        &["range", "xlim", "xrange", "x-range", "re", "real", "xlims"],
    ),
    (
        keys::grid::Y,
        &["ylim", "yrange", "y-range", "im", "imag", "ylims"],
    ),
    (
        keys::grid::SIZE,
        &["resolution", "pixels", "grid-size", "points"],
    ),
];
const STOP: &Synonyms = &[
    (
        keys::stop::TOLERANCE,
        &["tol", "eps", "epsilon", "precision"],
    ),
    (
        keys::stop::MAX_ITERATIONS,
        &[
            "maxiter",
            "max-iter",
            "maxit",
            "max-iters",
            "iterations",
            "max-steps",
            "nmax",
            "itmax",
            "maxiters",
        ],
    ),
    (
        keys::stop::MAX_EVALUATIONS,
        &["maxfev", "max-evals", "evaluations"],
    ),
    (keys::stop::TEST, &["criterion"]),
];

const METHOD_NAMES: [(&str, &str); 32] = [
    ("lyapunov", "ftle"),
    ("lyapunov-exponent", "ftle"),
    ("rotation-number", "rotation"),
    ("trust-region-dogleg", "dogleg"),
    ("nr", "newton"),
    ("gradient-ascent", "cauchy"),
    ("steepest-ascent", "cauchy"),
    ("conjugate-gradient", "polak-ribiere"),
    ("cg", "polak-ribiere"),
    ("lbfgs", "l-bfgs"),
    ("rms-prop", "rmsprop"),
    ("mueller", "muller"),
    ("potra-ptak", "traub"),
    ("s", "s-iteration"),
    ("gd", "cauchy"),
    ("newton-raphson", "newton"),
    ("gradient-descent", "cauchy"),
    ("steepest-descent", "cauchy"),
    ("fixed-point", "picard"),
    ("lm", "levenberg-marquardt"),
    ("simplex", "nelder-mead"),
    ("trust-region", "dogleg"),
    ("durand-kerner", "weierstrass"),
    ("aberth", "ehrlich-aberth"),
    ("aberth-ehrlich", "ehrlich-aberth"),
    ("ostrowski", "traub-ostrowski"),
    ("heavy-ball", "momentum"),
    ("damped-newton", "relaxed-newton"),
    ("schroeder", "schroder"),
    ("euler-chebyshev", "chebyshev"),
    ("krasnoselskii-mann", "mann"),
    ("newtons-method", "newton"),
];

/// Our name for a built-in method, if `name` is another.
pub fn standard_method_name(name: &str) -> &str {
    // "Halley's method" is `halley`.
    let without = |name, endings: &[&str]| {
        endings
            .iter()
            .find_map(|ending| str::strip_suffix(name, ending))
            .unwrap_or(name)
    };
    let name = without(without(name, &[" method", " Method"]), &["'s", "’s"]);
    find(name, METHOD_NAMES).unwrap_or(name)
}

/// The section and the standard name of a key that does not belong at the top level.
pub fn home_of(key: &str) -> Option<[&'static str; 2]> {
    use keys::root;
    let sections = [
        (root::PROBLEM, keys::problem::KEYS, PROBLEM),
        (root::GRID, keys::grid::KEYS, GRID),
        (root::STOP, keys::stop::KEYS, STOP),
        (root::NOISE, keys::noise::KEYS, &[]),
    ];
    let is_among = |own: &[Key]| find(key, own.iter().map(|own| (own.name, own.name)));
    let home = sections.into_iter().find_map(|(section, own, synonyms)| {
        let other = synonyms
            .iter()
            .find(|(_, others)| others.contains(&folded(key).as_str()));
        Some([
            section.name,
            is_among(own).or(other.map(|(standard, _)| standard.name))?,
        ])
    });
    home.filter(|_| is_among(root::KEYS).is_none())
}

pub fn standardise(root: &mut Value) {
    use keys::root;
    rename(root, ROOT);
    for (key, value) in root.entries_mut() {
        let is = |standard: Key| folded(key) == folded(standard.name);
        if is(root::PROBLEM) {
            standardise_problem(value);
        } else if is(root::PROBLEMS) {
            value.items_mut().iter_mut().for_each(standardise_problem);
        } else if is(root::GRID) {
            standardise_grid(value);
        } else if is(root::STOP) {
            rename(value, STOP);
        } else if is(root::NOISE) {
            put_under(keys::noise::SIGMA, value);
        } else if is(root::METHODS) {
            standardise_methods(value);
        }
    }
}

fn standardise_problem(problem: &mut Value) {
    put_under(keys::problem::EQUATIONS, problem);
    rename(problem, PROBLEM);
    for (key, value) in problem.entries_mut() {
        if folded(key) == keys::root::GRID.name {
            standardise_grid(value);
        } else if folded(key) == keys::root::PROBLEM.name {
            standardise_problem(value);
        }
    }
}

fn standardise_grid(grid: &mut Value) {
    if matches!(grid.content, Content::Scalar(_)) {
        put_under(keys::grid::SIZE, grid);
    }
    rename(grid, GRID);
    for (_, size) in grid
        .entries_mut()
        .filter(|(key, _)| folded(key) == keys::grid::SIZE.name)
    {
        let sides = size
            .text()
            .and_then(|text| text.split_once(['x', 'X', '×']))
            .map(|(width, height)| [width.trim(), height.trim()]);
        if let Some(sides) =
            sides.filter(|sides| sides.iter().all(|side| side.parse::<u64>().is_ok()))
        {
            size.content = Content::List(
                sides
                    .map(|side| Value {
                        span: size.span.clone(),
                        ..side.into()
                    })
                    .into(),
            );
        }
    }
}

/// `newton: {step: 0.5}` is `{name: newton, step: 0.5}`, and a table of such is a list of them.
fn standardise_methods(methods: &mut Value) {
    let named = |Entry {
                     key,
                     key_span,
                     value,
                 }: &Entry| {
        let mut method = value.clone();
        let name = Value {
            span: key_span.clone(),
            ..key.into()
        };
        let is_options = matches!(value.content, Content::Map(_) | Content::Null)
            && value.get(&[keys::method::NAME]).is_none();
        let is_a_key = find(key, keys::method::KEYS.iter().map(|key| (key.name, ()))).is_some();
        (is_options && !is_a_key).then(|| {
            method.set(&[keys::method::NAME], name);
            method
        })
    };
    let listed = |value: &Value| match &value.content {
        Content::Map(entries) if !entries.is_empty() => {
            entries.iter().map(named).collect::<Option<Vec<_>>>()
        }
        _ => None,
    };
    if let Some(list) = listed(methods) {
        methods.content = Content::List(list);
    } else if let Content::List(items) = &mut methods.content {
        *items = items
            .iter()
            .flat_map(|item| listed(item).unwrap_or(vec![item.clone()]))
            .collect();
    }
}

/// A value or a list in place of a section stands for the section's main key.
pub(super) fn put_under(key: Key, section: &mut Value) {
    if matches!(section.content, Content::Scalar(_) | Content::List(_)) {
        let entry = Entry {
            key: key.name.to_owned(),
            key_span: section.span.clone(),
            value: section.clone(),
        };
        section.content = Content::Map(vec![entry]);
    }
}

/// A key that is also there under its own name is left to be refused.
pub(super) fn rename(section: &mut Value, synonyms: &Synonyms) {
    for (standard, others) in synonyms {
        let is_taken = section.get(&[standard]).is_some();
        if let Content::Map(entries) = &mut section.content
            && let Some(entry) = entries
                .iter_mut()
                .find(|entry| !is_taken && others.contains(&folded(&entry.key).as_str()))
        {
            entry.key = standard.name.to_owned();
        }
    }
}

/// Whether this is the name of a method that follows orbits.
pub fn names_a_follower(name: &str) -> bool {
    matches!(
        find(standard_method_name(name), ALGORITHMS),
        Some(Algorithm::Follow(_))
    )
}
