//! The parameters along which an experiment's solutions are followed.

use std::f64::consts::FRAC_1_PI;

use super::builder::ExperimentBuilder;
use super::check::experiment::{problem_with_free, written_out};
use super::continuation_plan::ContinuationPlan;
use super::experiment::Experiment;
use super::keys::{self, root};
use super::plane::Free;
use super::value::Value;
use crate::error::{ConfigError, Error};
use crate::system::{Problem, Varied};

impl Experiment {
    /// The same problem and window, with the first method alone and nothing that holds only at the config's own values.
    pub(crate) fn bare(&self) -> ExperimentBuilder {
        let mut tree = self.clone().with_first_method().stated();
        for key in [
            root::SOLUTIONS,
            root::ATTRACTORS,
            root::OTHERS_DRAWN,
            root::FIGURES,
            root::NOISE,
            root::CONTINUATION,
        ] {
            tree.remove(&[key]);
        }
        tree.remove(&[root::PICTURE, keys::picture::SUPERSAMPLE]);
        if let Some(plane) = &self.plane {
            tree.set(
                &[root::GRID],
                Value::table([(keys::grid::X, plane.space.x)]),
            );
            if !plane.space.is_strip() {
                tree.set(&[root::GRID, keys::grid::Y], plane.space.y);
            }
            tree.remove(&[root::PICTURE, keys::picture::COLOR_BY]);
        }
        ExperimentBuilder::new(tree)
    }

    /// Its problem with these real parameters as coordinates. A flow keeps the order of its variables, but not the time
    /// or the place of its section, which may depend on them.
    pub(crate) fn problem_along(&self, plan: &ContinuationPlan) -> Result<Problem, Error> {
        use keys::problem::{PERIOD, SECTION};
        let (mut tree, parameters) = (self.stated(), &plan.names);
        // Indices are written out once, at the config's own values.
        for (
            name,
            &Varied {
                nominal,
                range: [low, high],
            },
        ) in parameters.iter().zip(&plan.varied)
        {
            let at = |value: f64| {
                let mut tree = tree.clone();
                tree.set(
                    &[root::PROBLEM.name, keys::problem::PARAMETERS.name, name],
                    value,
                );
                written_out(tree).ok()
            };
            if at(low + FRAC_1_PI * (high - low)) != at(nominal) {
                return Err(ConfigError::new(format!(
                    "`{name}` cannot be varied, since an index or a size depends on it"
                ))
                .into());
            }
        }
        if let Some(flow) = self.problem.flow() {
            tree.set(&[root::METHODS], ["dynamics"]);
            tree.remove(&[root::PROBLEM, PERIOD]);
            match flow.plane {
                Some(_) => tree.set(&[root::PROBLEM, SECTION, keys::section::AT], 0),
                None => tree.set(
                    &[root::PROBLEM, SECTION],
                    Value::table([(keys::section::TIME, 1)]),
                ),
            }
        }
        let free = |(axis, name): (usize, &String)| Free {
            name: name.clone(),
            axis: Some(axis),
            first_axis: 0,
        };
        let problem = problem_with_free(
            tree,
            &parameters.iter().enumerate().map(free).collect::<Vec<_>>(),
        );
        Ok(problem.map_err(|error| {
            error.help("this cannot depend on a parameter of the `continuation`")
        })?)
    }

    /// The place of its plane section, if it has one.
    pub(crate) fn section_level(&self) -> Option<f64> {
        Some(self.problem.flow()?.plane.as_ref()?.at)
    }

    /// About so many starts of its window. Those on a plane section have that variable too.
    pub(crate) fn whole_starts(&self, count: usize) -> Vec<Vec<f64>> {
        let starts = self.space().samples(count).into_iter();
        starts
            .map(|start| start.into_iter().chain(self.section_level()).collect())
            .collect()
    }
}
