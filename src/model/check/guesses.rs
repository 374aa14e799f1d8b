//! Gives a flow a section, if it has none but its `solutions` are guesses of periodic orbits.

use super::problem::ReadProblem;
use crate::eval::Backend;
use crate::model::field::{Field, Result, Table};
use crate::model::keys;
use crate::model::value::Value;
use crate::system::{Cut, Evaluator, Loop, refine};

/// A search that is given no box looks this share of the orbit's extent around it, and a render this
/// share.
const SEARCHED: f64 = 1e-7;
const DRAWN: f64 = 0.05;
const MOST_RETURNS: usize = 200;

pub(super) struct Guesses {
    cut: Cut,
    name: String,
    returns: usize,
    longest_time: f64,
    /// On the section.
    points: Vec<Vec<f64>>,
    extents: Vec<f64>,
}

/// Whether the config is such a one, if its problem is a flow.
pub(super) fn are_given(root: &Value) -> bool {
    let has = |key| root.get(&[keys::root::PROBLEM, key]).is_some();
    let has_guesses = root
        .get(&[keys::root::SOLUTIONS])
        .is_some_and(|list| !list.children().is_empty());
    has_guesses && !has(keys::problem::SECTION) && !has(keys::problem::PERIOD)
}

impl Guesses {
    /// `read` is the flow without a section.
    pub fn follow(root: &Table, read: &ReadProblem) -> Result<Self> {
        let (problem, entries) = (&read.problem, root.require(keys::root::SOLUTIONS)?.items());
        let follow = |entry: &Field| {
            let table = entry
                .is_table()
                .then(|| entry.table(keys::solution::KEYS))
                .transpose()?;
            let at = table
                .as_ref()
                .map_or(Ok(entry.clone()), |table| table.require(keys::solution::AT))?;
            let period = table
                .and_then(|table| table.get(keys::solution::PERIOD))
                .map(|field| field.positive())
                .transpose()?;
            Loop::through(problem, &at.numbers(problem.dimension)?, period).ok_or_else(|| {
                entry
                    .error("the orbit from this point does not come back")
                    .help("give a point nearer to the periodic orbit, and its `period`")
            })
        };
        let loops = entries.iter().map(follow).collect::<Result<Vec<_>>>()?;
        let needs_a_section = |entry: &Field, message: &str| {
            entry.error(message).help("give the problem a `section`")
        };
        let cut = loops[0]
            .best_cut(problem)
            .ok_or_else(|| needs_a_section(&entries[0], "no variable changes at this point"))?;
        let (mut points, mut returns) = (Vec::new(), 1);
        for (entry, orbit) in entries.iter().zip(&loops) {
            let crossings = orbit
                .crossings(cut)
                .filter(|&(_, count)| num_integer::lcm(returns, count) <= MOST_RETURNS);
            let (point, count) = crossings.ok_or_else(|| {
                needs_a_section(entry, "this orbit shares no section with the first")
            })?;
            returns = num_integer::lcm(returns, count);
            points.push(point);
        }
        let mut extents = loops[0].extents();
        extents.remove(cut.variable);
        let longest_time = loops.iter().map(|orbit| orbit.time).fold(0.0, f64::max);
        Ok(Self {
            name: read.variables[cut.variable].clone(),
            cut,
            returns,
            longest_time,
            points,
            extents,
        })
    }

    fn direction(&self) -> &'static str {
        if self.cut.is_upward { "up" } else { "down" }
    }

    pub fn write_section(&self, root: &mut Value) {
        use keys::section::{AT, DIRECTION, MAX_TIME, VARIABLE};
        let mut section = Value::table([
            (VARIABLE.name, &self.name[..]),
            (DIRECTION.name, self.direction()),
        ]);
        section.set(&[AT], self.cut.at);
        section.set(&[MAX_TIME], 4.0 * self.longest_time);
        root.set(&[keys::root::PROBLEM, keys::problem::SECTION], section);
        root.set(
            &[keys::root::PROBLEM, keys::problem::PERIOD],
            self.returns.to_string(),
        );
    }

    /// Puts the guesses on the section, and a window around them unless there is one. `read` is the
    /// flow with that section.
    pub fn write_points(&self, root: &mut Value, read: &ReadProblem) {
        let evaluator = Evaluator::new(&read.problem.tightened(), Backend::Auto);
        let points: Vec<_> = self
            .points
            .iter()
            .map(|point| refine(&evaluator, point))
            .collect();
        let entries = root
            .get(&[keys::root::SOLUTIONS])
            .map_or(Vec::new(), Value::children);
        let entry = |((_, old), point): ((String, &Value), &Vec<f64>)| {
            let mut entry = if old.get(&[keys::solution::AT]).is_some() {
                old.clone()
            } else {
                Value::table::<&str, Value>([])
            };
            entry.remove(&[keys::solution::PERIOD]);
            entry.set(&[keys::solution::AT], point.clone());
            entry
        };
        let entries: Value = entries.into_iter().zip(&points).map(entry).collect();
        root.set(&[keys::root::SOLUTIONS], entries);

        let around = |share: f64| -> Vec<[f64; 2]> {
            let side = |(k, &extent): (usize, &f64)| {
                let margin = share
                    * if extent > 0.0 {
                        extent
                    } else {
                        points[0][k].abs().max(1.0)
                    };
                let places = || points.iter().map(move |point| point[k]);
                [
                    places().fold(f64::INFINITY, f64::min) - margin,
                    places().fold(f64::NEG_INFINITY, f64::max) + margin,
                ]
            };
            self.extents.iter().enumerate().map(side).collect()
        };
        if root.get(&[keys::root::GRID, keys::grid::X]).is_none() {
            for (key, side) in [keys::grid::X, keys::grid::Y]
                .into_iter()
                .zip(around(DRAWN))
            {
                root.set(&[keys::root::GRID, key], side);
            }
            if points[0].len() > 2 && root.get(&[keys::root::GRID, keys::grid::AT]).is_none() {
                root.set(&[keys::root::GRID, keys::grid::AT], points[0].clone());
            }
            if root.get(&[keys::root::SEARCH, keys::search::BOX]).is_none() {
                root.set(&[keys::root::SEARCH, keys::search::BOX], around(SEARCHED));
            }
        }
    }

    /// What the reader must know to read the points.
    pub fn remark(&self) -> String {
        let Self {
            name, cut, returns, ..
        } = self;
        format!(
            "the flow has no section, so points are those of `section: {{variable: {name}, at: {:?}, direction: {}}}` with `period: {returns}`",
            cut.at,
            self.direction()
        )
    }
}
