//! All that an experiment is checked from: a document in the standard words, and its preset.

use super::dialect::{make_plain, names_a_follower};
use super::document::Document;
use super::field::Field;
use super::keys;
use super::problems::split_problems;
use super::value::Value;
use crate::error::ConfigError;
use crate::formula::spellings;

#[derive(Clone, Debug)]
pub struct Statement {
    pub own: Document,
    /// The config that its `preset` names.
    pub preset: Option<Document>,
    /// If it has several `problems`: each one's name, and the statement of it alone.
    pub problems: Vec<(String, Statement)>,
    /// What the reader should know of how it was read.
    pub remarks: Vec<String>,
}

impl Statement {
    /// `preset_of` looks up the preset that a `problem` names.
    pub fn new(
        mut own: Document,
        preset_of: &dyn Fn(&Field) -> Result<Option<Document>, ConfigError>,
    ) -> Result<Self, ConfigError> {
        let remarks = make_plain(&mut own)?;
        let alone = |(name, root)| {
            Ok((
                name,
                Self::new(
                    Document {
                        source: own.source.clone(),
                        root,
                    },
                    preset_of,
                )?,
            ))
        };
        let problems = split_problems(&own)?
            .into_iter()
            .map(alone)
            .collect::<Result<_, ConfigError>>()?;
        // A problem that is no table is for the checks to refuse.
        let problem = own
            .root
            .get(&[keys::root::PROBLEM])
            .map(|problem| Field::named(&own.source, problem, keys::root::PROBLEM.name));
        let preset = problem
            .filter(Field::is_table)
            .map(|problem| preset_of(&problem))
            .transpose()?
            .flatten();
        let statement = Self {
            own,
            preset,
            problems,
            remarks,
        };
        // Indices are written out within one tree, since the config may change their ranges.
        let has_indices = |preset: &Document| {
            preset
                .root
                .get(&[keys::root::PROBLEM])
                .is_some_and(|problem| problem.texts().iter().any(|text| text.contains('[')))
        };
        if statement.preset.as_ref().is_some_and(has_indices) {
            return Ok(Self {
                remarks: statement.remarks.clone(),
                ..Self::written(&statement.own.source.name, statement.expanded())?
            });
        }
        Ok(statement)
    }

    /// That of a tree which a program has built.
    pub fn written(name: &str, root: Value) -> Result<Self, ConfigError> {
        Self::new(Document::written(name, root), &|_| Ok(None))
    }

    /// The `methods` of a preset whose methods all follow orbits. They are a config's default.
    pub fn preset_followers(&self) -> Option<&Value> {
        let methods = self.preset.as_ref()?.root.get(&[keys::root::METHODS])?;
        let follows = |(_, name): &(String, &Value)| name.text().is_some_and(names_a_follower);
        methods.children().iter().all(follows).then_some(methods)
    }

    /// The same experiment as one tree, with what it takes from its preset written out.
    pub fn expanded(&self) -> Value {
        use keys::problem::{EQUATION, EQUATIONS, PARAMETERS, PRESET, WRAP};
        use keys::root::{GRID, METHODS, PROBLEM};

        let mut root = self.own.root.clone();
        let Some(Document { root: preset, .. }) = &self.preset else {
            return root;
        };
        let mut preset = preset.clone();
        root.remove(&[PROBLEM, PRESET]);
        preset.remove(&[GRID, keys::grid::SIZE]);
        if root
            .get(&[PROBLEM, EQUATION])
            .or(root.get(&[PROBLEM, EQUATIONS]))
            .is_some()
        {
            [EQUATION, EQUATIONS, WRAP]
                .into_iter()
                .for_each(|key| preset.remove(&[PROBLEM, key]));
        }
        // The window of a parameter plane is no window of starts, nor that of another plane.
        let is_a_plane = preset.get(&[GRID, keys::grid::START]).is_some();
        if root
            .get(&[
                GRID,
                if is_a_plane {
                    keys::grid::AXES
                } else {
                    keys::grid::START
                },
            ])
            .is_some()
        {
            preset.remove(&[GRID]);
        }
        if let Some(methods) = self
            .preset_followers()
            .filter(|_| root.get(&[METHODS]).is_none())
        {
            root.set(&[METHODS], methods.clone());
        }
        for section in [
            &[PROBLEM.name][..],
            &[PROBLEM.name, PARAMETERS.name],
            &[GRID.name],
        ] {
            for (key, value) in preset.get(section).map_or(Vec::new(), Value::children) {
                let is_given = |name: &String| root.get(&[section, &[name]].concat()).is_some();
                if !spellings(&key).iter().any(is_given) {
                    root.set(&[section, &[&key]].concat(), value.clone());
                }
            }
        }
        root
    }
}
