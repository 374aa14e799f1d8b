//! The keys of the methods that follow orbits, and which methods can share a problem with them.

use super::problem::ReadProblem;
use super::search::sides;
use super::settings::hint;
use crate::formula::{Complex, Expr, Graph, Matrix, Template, Vector, directional_derivative};
use crate::model::analysis::Turning;
use crate::model::dialect::names_a_follower;
use crate::model::experiment::Hint;
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::key::Key;
use crate::model::keys;
use crate::model::run::RunPlan;
use crate::model::style::Sampling;
use crate::suggest::folded;
use crate::system::Problem;

const MAX_NAMED_ATTRACTORS: usize = 1000;
const MAX_SAMPLES: usize = 100_000_000;

/// Whether `methods` names only methods that follow orbits. A flow then needs no section, and a complex
/// formula is a map. This comes before the problem is read, so it leaves mistakes for later.
pub(super) fn all_follow_orbits(methods: Option<Field>) -> bool {
    let follows = |item: &Field| {
        let table = item.is_table().then(|| item.open_table().ok()).flatten();
        let has = |key: Key| {
            table
                .iter()
                .flat_map(|table| &table.fields)
                .find(|field| folded(field.key) == key.name)
        };
        let name = has(keys::method::NAME).unwrap_or(item).text();
        has(keys::method::FORMULA).is_none() && name.is_ok_and(names_a_follower)
    };
    methods.is_some_and(|field| field.items().iter().all(follows))
}

/// The entries of `attractors`.
pub(super) fn named_attractors(root: &Table, problem: &ReadProblem) -> Result<Vec<Hint>> {
    let listed = root
        .get(keys::root::ATTRACTORS)
        .filter(|field| !field.items().is_empty());
    let items = listed.map_or(Ok(Vec::new()), |field| {
        field.some_items(MAX_NAMED_ATTRACTORS)
    })?;
    items.into_iter().map(|item| hint(item, problem)).collect()
}

pub(super) fn sampling(root: &Table, dimension: usize) -> Result<Sampling> {
    use keys::statistics::{BOX, KEYS, SAMPLES, SEED};
    let table = table_or_empty(root.get(keys::root::STATISTICS), KEYS)?;
    Ok(Sampling {
        sides: table.optional(BOX, |field| Ok(sides(field, dimension)?.ends()))?,
        samples: table.read(SAMPLES, |field| field.integer(0..=MAX_SAMPLES))?,
        is_count_given: table.get(SAMPLES).is_some(),
        seed: table.read(SEED, |field| field.integer(0..=u32::MAX as usize))? as u64,
    })
}

pub(super) fn turning(root: &Table, problem: &ReadProblem) -> Result<Option<Turning>> {
    use keys::rotation::{CENTRE, KEYS, VARIABLE};
    let table = table_or_empty(root.get(keys::root::ROTATION), KEYS)?;
    let names = problem.variables.iter().chain(&problem.hidden_variables);
    let names: Vec<_> = names.map(String::as_str).zip(0..).collect();
    match (table.get(VARIABLE), table.get(CENTRE)) {
        (Some(_), Some(centre)) => Err(centre.key_error("give either a `variable` or a `centre`")),
        (Some(variable), None) => Ok(Some(Turning::Variable(variable.choice(&names)?))),
        (None, Some(centre)) if names.len() < 2 => {
            Err(centre.key_error("a `centre` needs two variables"))
        }
        (None, Some(centre)) => Ok(Some(Turning::Around(
            centre.numbers(2).map(|at| [at[0], at[1]])?,
        ))),
        (None, None) => Ok(None),
    }
}

/// Whether these runs can be made of this problem, whether the config or a flag chose them.
pub fn check_runs(runs: &[RunPlan], problem: &Problem) -> std::result::Result<(), String> {
    let (followers, others): (Vec<_>, Vec<_>) =
        runs.iter().partition(|run| run.method.follows_orbits());
    let is_repeated = |run: &&&RunPlan| {
        followers
            .iter()
            .filter(|other| other.method.name == run.method.name)
            .count()
            > 1
    };
    if let Some(run) = followers.iter().find(|run| run.noise.is_some()) {
        Err(format!("`{}` takes no `noise`", run.method.name))
    } else if let Some(run) = followers.iter().find(is_repeated) {
        Err(format!("`{}` may be listed only once", run.method.name))
    } else if let Some(other) = others.first().filter(|_| problem.lacks_a_section()) {
        Err(format!("`{}` needs a `section` of the flow", other.label))
    } else {
        Ok(())
    }
}

/// The critical point of a map in one variable that has only one: a parabola's vertex, or else 0.
/// Every attracting cycle draws a critical orbit (Fatou 1919).
pub(super) fn critical_point(problem: &Problem) -> Option<Template> {
    let (map, graph) = (
        problem.map().filter(|_| problem.is_scalar())?,
        Graph::default(),
    );
    let x = Vector::inputs(&graph, 0..problem.dimension);
    let along = Matrix::identity(&graph, x.len()).row(0);
    let [first, second, third] = {
        let mut values = map.apply(x);
        [(); 3].map(|()| {
            values = directional_derivative(values, x, along);
            values
        })
    };
    let zero = Vector::constant(&graph, &vec![0.0; x.len()]);
    let at_zero = |values| Template::pruned(values).apply(zero);
    let vanishes = |values: Vector| values.iter().all(Expr::is_identically_zero);
    let number = |parts| match x.len() {
        1 => Complex::from(at_zero(parts).get(0)),
        _ => Complex {
            re: at_zero(parts).get(0),
            im: at_zero(parts).get(1),
        },
    };
    if vanishes(at_zero(first)) {
        Some(Template::pruned(zero))
    } else if vanishes(third) && !vanishes(second) {
        Some(Template::pruned(
            (-(number(first) / number(second))).parts(x.len()),
        ))
    } else {
        None
    }
}
