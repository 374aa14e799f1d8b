//! What only `dynamics` reads: `attractors` and the sampling of a box; and which methods
//! can share a problem with it.

use super::problem::ReadProblem;
use super::search::sides;
use super::settings::hint;
use crate::formula::{Complex, Expr, Graph, Matrix, Template, Vector, directional_derivative};
use crate::model::experiment::Hint;
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::key::Key;
use crate::model::keys;
use crate::model::method::{ALGORITHMS, Algorithm};
use crate::model::problem::residual::Problem;
use crate::model::run::RunPlan;
use crate::model::style::Sampling;
use crate::model::synonyms::standard_method_name;
use crate::suggest::{find, folded};

const MAX_NAMED_ATTRACTORS: usize = 1000;
const MAX_SAMPLES: usize = 100_000_000;

/// Whether `methods` names nothing but `dynamics`. A flow then needs no section, and a complex
/// formula is a map. This comes before the problem is read, so it leaves mistakes for later.
pub(super) fn is_the_only_method(methods: Option<Field>) -> bool {
    let is_dynamics = |item: &Field| {
        let table = item.is_table().then(|| item.open_table().ok()).flatten();
        let has = |key: Key| {
            table
                .iter()
                .flat_map(|table| &table.fields)
                .find(|field| folded(field.key) == key.name)
        };
        let name = has(keys::method::NAME).unwrap_or(item).text();
        has(keys::method::FORMULA).is_none()
            && name.is_ok_and(|name| {
                find(standard_method_name(name), ALGORITHMS) == Some(Algorithm::Dynamics)
            })
    };
    methods.is_some_and(|field| field.items().iter().all(is_dynamics))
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
        seed: table.read(SEED, |field| field.integer(0..=u32::MAX as usize))? as u64,
    })
}

/// Whether these runs can be made of this problem, whether the config or a flag chose them.
pub fn check_runs(runs: &[RunPlan], problem: &Problem) -> std::result::Result<(), String> {
    let (followers, others): (Vec<_>, Vec<_>) =
        runs.iter().partition(|run| run.method.is_dynamics());
    if followers.iter().any(|run| run.noise.is_some()) {
        Err("`dynamics` takes no `noise`".to_owned())
    } else if followers.len() > 1 {
        Err("`dynamics` may be listed only once".to_owned())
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
