//! An experiment's problem, with parameters that are given at run time.

use super::check::experiment::problem_with_free;
use super::experiment::Experiment;
use super::keys;
use super::plane::Free;
use super::value::Value;
use crate::error::{ConfigError, Error};
use crate::suggest::list_of_choices;
use crate::system::ParametricSystem;

impl Experiment {
    /// Its problem as a function of a point and of these parameters, with derivatives by both. Of a series
    /// or of several problems, it is the first.
    ///
    /// ```
    /// use basin_atlas::{Experiment, ProblemSpec};
    ///
    /// let henon = ProblemSpec::map(["x", "y"], ["1 - a*x^2 + y", "0.3*x"]).parameter("a", 1.4);
    /// let system = Experiment::builder(henon).build()?.system(&["a"])?;
    /// let local = system.at(&[0.5, 0.0], &[1.0])?;
    /// assert_eq!(local.step, Some(vec![0.75, 0.15]));
    /// assert_eq!(local.tangent[0], [-1.0, 1.0]);
    /// assert_eq!(local.by_parameters, [[-0.25], [0.0]]);
    /// # Ok::<(), basin_atlas::Error>(())
    /// ```
    pub fn system(&self, parameters: &[&str]) -> Result<ParametricSystem, Error> {
        let root = self
            .problems
            .first()
            .map_or(self, |(_, first)| first)
            .stated();
        let known = root
            .get(&[keys::root::PROBLEM, keys::problem::PARAMETERS])
            .map_or(Vec::new(), Value::children);
        let parts = 1 + usize::from(self.zoom.is_complex);
        let free = |(index, &name): (usize, &&str)| {
            if parameters[..index].contains(&name) {
                return Err(ConfigError::new(format!(
                    "the parameter `{name}` is named twice"
                )));
            } else if !known.iter().any(|(own, _)| own == name) {
                let help = list_of_choices(known.iter().map(|(own, _)| own.as_str()).collect());
                return Err(
                    ConfigError::new(format!("the problem has no parameter `{name}`")).help(help),
                );
            }
            Ok(Free {
                name: name.to_owned(),
                axis: (parts == 1).then_some(index),
                first_axis: parts * index,
            })
        };
        let free: Vec<_> = parameters
            .iter()
            .enumerate()
            .map(free)
            .collect::<Result<_, _>>()?;
        let problem = problem_with_free(root, &free).map_err(|error| {
            error.or_help("this cannot depend on a parameter that is given at run time")
        })?;
        Ok(ParametricSystem::new(&problem, parts * parameters.len()))
    }
}
