//! A `grid` that has a parameter among its axes.

use super::dynamics::critical_point;
use super::grid::{side, size};
use super::problem::ReadProblem;
use crate::formula::{Graph, Template, Vector, parse};
use crate::model::field::{Field, Result, Table, table_or_empty};
use crate::model::grid::Grid;
use crate::model::keys;
use crate::model::plane::{Free, ParameterPlane};
use crate::model::run::MethodEntry;
use crate::model::search::SearchPlan;
use crate::model::zoom::Side;
use crate::polynomial::Polynomial;
use crate::suggest::{did_you_mean, folded};

pub(super) struct Axes<'a> {
    table: Table<'a>,
    /// One complex parameter, or two names.
    items: Vec<Field<'a>>,
    pub free: Vec<Free>,
}

/// Whether a preset's `grid` is a parameter plane.
pub(super) fn has_a_start(preset: &Field) -> bool {
    preset
        .table(keys::grid::KEYS)
        .is_ok_and(|table| table.get(keys::grid::START).is_some())
}

/// `None` for a grid of starts. A preset's plane stands unless the config has its own `axes`.
pub(super) fn axes<'a>(
    grid: Option<Field<'a>>,
    preset: Option<Field<'a>>,
    read: &ReadProblem,
) -> Result<Option<Axes<'a>>> {
    let own = table_or_empty(grid, keys::grid::KEYS)?;
    let preset = preset.filter(|preset| has_a_start(preset) && own.get(keys::grid::AXES).is_none());
    let mut preset = table_or_empty(preset, keys::grid::KEYS)?;
    preset
        .fields
        .retain(|field| field.key != keys::grid::SIZE.name);
    let table = own.over(Some(preset));
    let items = table
        .get(keys::grid::AXES)
        .map_or(Vec::new(), |field| field.items());
    let Ok(names) = items.iter().map(Field::text).collect::<Result<Vec<_>>>() else {
        return Ok(None);
    };
    let is_parameter = |name: &str| {
        read.definitions.names.iter().any(|known| known == name)
            || !read
                .variables
                .iter()
                .any(|variable| folded(variable) == folded(name))
    };
    let free: Vec<_> = match names[..] {
        [name] if read.complex && folded(name) != "hessian" => {
            vec![Free {
                name: name.to_owned(),
                axis: None,
                first_axis: 0,
            }]
        }
        [across, up] if across != up => (0..2)
            .filter(|&axis| is_parameter(names[axis]))
            .map(|axis| Free {
                name: names[axis].to_owned(),
                axis: Some(axis),
                first_axis: 0,
            })
            .collect(),
        _ => Vec::new(),
    };
    Ok((!free.is_empty()).then_some(Axes { table, items, free }))
}

/// Where the solutions of a plane are sought: in the search's box, or else in the default `window`,
/// unless the problem is a polynomial whose roots are on quite another scale.
pub(super) fn space(window: Grid, search: &SearchPlan, read: &ReadProblem) -> Grid {
    if search.has_box {
        return Grid::over(&search.bounds, &read.variables, &read.problem.angles);
    }
    let residual = read
        .problem
        .is_scalar()
        .then(|| read.problem.residual_formula(false))
        .flatten();
    let bound = residual
        .as_ref()
        .and_then(Polynomial::of)
        .map(|polynomial| polynomial.root_bound());
    match bound.filter(|bound| (1e-100..1e-2).contains(bound) || (1e8..1e100).contains(bound)) {
        Some(bound) => Grid {
            x: [-bound, bound],
            y: [-bound, bound],
            ..window
        },
        None => window,
    }
}

impl Axes<'_> {
    /// Whether there is a `start`, and no axis is a parameter of the problem or of its methods.
    pub fn only_name_coordinates(
        &self,
        read: &ReadProblem,
        methods: impl Fn() -> Result<Vec<MethodEntry>>,
    ) -> bool {
        let is_among = |names: &[String]| self.free.iter().any(|free| names.contains(&free.name));
        self.items.len() == 2
            && self.table.get(keys::grid::START).is_some()
            && !is_among(&read.definitions.names)
            && methods().is_ok_and(|methods| {
                methods
                    .iter()
                    .filter_map(|entry| entry.method.typed.as_ref())
                    .all(|typed| !is_among(&typed.constants.names))
            })
    }

    pub fn grid(&self) -> Result<(Grid, [Side; 2])> {
        let [width, height] = self
            .table
            .optional(keys::grid::SIZE, size)?
            .unwrap_or([1000; 2]);
        let sides = [
            self.table.read(keys::grid::X, side)?,
            self.table.read(keys::grid::Y, side)?,
        ];
        let names = match &self.items[..] {
            [across, up] => [across.text()?, up.text()?].map(str::to_owned),
            _ => ["Re", "Im"].map(|part| format!("{part} {}", self.free[0].name)),
        };
        let grid = Grid {
            width,
            height,
            x: sides[0].ends,
            y: sides[1].ends,
            origin_low: Vec::new(),
            origin: vec![0.0; 2],
            axes: [vec![1.0, 0.0], vec![0.0, 1.0]],
            names,
            is_parametric: true,
            chart: None,
            angles: Default::default(),
        };
        Ok((grid, sides))
    }

    /// `varying` is the problem read with the free parameters.
    pub fn plane(
        &self,
        read: &ReadProblem,
        varying: ReadProblem,
        methods: &[MethodEntry],
        nominal_methods: Vec<MethodEntry>,
        space: Grid,
    ) -> Result<ParameterPlane> {
        let (graph, mut nominal) = (Graph::default(), [0.0; 2]);
        let of_methods = methods
            .iter()
            .filter_map(|entry| entry.method.typed.as_ref())
            .flat_map(|typed| &typed.constants.names);
        let known: Vec<_> = read
            .definitions
            .names
            .iter()
            .chain(of_methods)
            .map(String::as_str)
            .filter(|name| !["pi", "e", "i"].contains(name))
            .collect();
        let (constants, mut scope) = (
            read.definitions.scope(&graph),
            varying.definitions.scope(&graph),
        );
        for free in &self.free {
            if !known.contains(&free.name.as_str()) {
                let help = did_you_mean(
                    &free.name,
                    read.variables.iter().map(String::as_str).chain(known),
                );
                let message = format!(
                    "`{}` is no variable, and no parameter of the problem or of a method's formula",
                    free.name
                );
                return Err(self.items[free.axis.unwrap_or(0)].error(message).help(help));
            }
            if let Ok(value) = parse(&free.name, &constants) {
                let parts = [value.re, value.im].map(|part| part.approximate().unwrap_or(0.0));
                free.axis.iter().for_each(|&axis| nominal[axis] = parts[0]);
                nominal = if free.axis.is_none() { parts } else { nominal };
            }
            scope.define(&free.name, free.value(&graph));
        }
        let n = read.problem.dimension;
        let own_axis = |axis: usize| {
            read.variables.iter().position(|variable| {
                self.items.get(axis).is_some_and(|item| {
                    item.text()
                        .is_ok_and(|name| folded(name) == folded(variable))
                })
            })
        };
        let variable_axes: Vec<_> = (0..self.items.len())
            .filter(|&axis| {
                !self
                    .free
                    .iter()
                    .any(|free| free.axis.is_none_or(|own| own == axis))
            })
            .filter_map(|axis| Some((axis, own_axis(axis)?)))
            .collect();
        let given = self
            .table
            .get(keys::grid::START)
            .or(self.table.get(keys::grid::AT));
        let is_given = given.is_some() || !variable_axes.is_empty();
        let mut start = match given {
            Some(field) if field.is_table() && !read.complex => {
                let table = field.open_table()?;
                table.allow(
                    &read
                        .variables
                        .iter()
                        .map(String::as_str)
                        .collect::<Vec<_>>(),
                )?;
                let coordinate = |name| {
                    table
                        .get(name)
                        .map_or(Ok(graph.constant(0.0)), |own| Ok(own.formula(&scope)?.re))
                };
                read.variables
                    .iter()
                    .map(coordinate)
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .collect()
            }
            Some(field) if read.complex && !field.is_list() => field.formula(&scope)?.parts(2),
            Some(field) if field.items().len() == n => field
                .items()
                .iter()
                .map(|item| Ok(item.formula(&scope)?.re))
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .collect(),
            Some(field) => {
                return Err(field.must_be(format!("a formula for each of the {n} variables")));
            }
            None if !is_given && self.items.len() > 1 => {
                return Err(self.items[0]
                    .error("a plane of two real parameters needs a `start`")
                    .help("it is a formula, as in `start: 0` or `start: -c/3`"));
            }
            None => Vector::constant(&graph, &vec![0.0; n]),
        };
        for (axis, variable) in variable_axes {
            start = start.with(variable, graph.coordinate(axis));
        }
        Ok(ParameterPlane {
            critical_point: (!is_given)
                .then(|| critical_point(&varying.problem))
                .flatten(),
            problem: varying.problem,
            start: is_given.then(|| Template::new(start)),
            span: self.items[0].span(),
            nominal_methods,
            nominal,
            space,
        })
    }
}
