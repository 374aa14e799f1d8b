//! A problem's `kind` and `variables`, where its equations leave only one reading.

use super::parts::Part;
use crate::formula::{check_characters, unknown_names};
use crate::model::choices::{KINDS, Kind};
use crate::model::field::{Field, Result, Table};
use crate::model::key::Key;
use crate::model::keys;
use crate::model::notation::{Equation, Left};
use crate::text::counted;

/// What a problem says besides its kind and its variables.
pub struct Evidence<'e, 'a> {
    pub table: &'e Table<'a>,
    pub field: &'e Field<'a>,
    pub equations: &'e [Equation<'a>],
    pub parts: &'e [Part<'a>],
    pub parameters: Vec<&'a str>,
}

impl Evidence<'_, '_> {
    fn is_defined(&self, name: &str) -> bool {
        ["pi", "e"].contains(&name)
            || self.parameters.contains(&name)
            || self.parts.iter().any(|part| part.name == name)
    }

    /// The arguments on the left of `f(x, y) = …`.
    fn arguments<'s>(&self, equation: &'s Equation) -> Option<&'s [String]> {
        let Left::Function(name, arguments) = &equation.left else {
            return None;
        };
        let is_undefined =
            !unknown_names(&format!("{name}()"), &|name| self.is_defined(name)).is_empty();
        is_undefined.then_some(arguments)
    }

    /// The names that the formulas use and nothing defines, in the order x, y, z, w and x1, x2,
    /// x10.
    fn unknowns(&self) -> Vec<String> {
        let mut names = Vec::new();
        for equation in self.equations {
            let has_a_head = equation.has_a_key
                || equation.left.variable().is_some()
                || self.arguments(equation).is_some();
            names.extend(unknown_names(
                if has_a_head {
                    equation.right_text()
                } else {
                    &equation.text
                },
                &|name| self.is_defined(name),
            ));
        }
        for part in self.parts {
            names.extend(unknown_names(&part.text, &|name| {
                self.is_defined(name) || part.arguments.iter().any(|own| own == name)
            }));
        }
        // `xy` is a product if its letters also stand alone.
        let all = names.clone();
        let is_a_letter = |letter: char| {
            all.contains(&letter.to_string()) || self.is_defined(&letter.to_string())
        };
        names.retain(|name| name.chars().count() == 1 || !name.chars().all(is_a_letter));
        names.sort_by_key(|name| {
            let (stem, number) = stem_and_number(name);
            (
                stem == "w" && all.iter().any(|name| name == "z"),
                stem.to_owned(),
                number,
            )
        });
        names.dedup();
        names
    }

    pub fn kind(&self) -> Result<Kind> {
        use keys::problem::{KIND, PERIOD, SECTION, VARIABLES};
        if let Some(field) = self.table.get(KIND) {
            return field.choice(&KINDS);
        }
        let any =
            |holds: fn(&Left) -> bool| self.equations.iter().any(|equation| holds(&equation.left));
        let has = |key: Key| self.table.get(key).is_some();
        let lacking = |help: &str| {
            self.table
                .require(KIND)
                .err()
                .expect("it is missing")
                .help(help)
        };
        if has(SECTION) || any(|left| matches!(left, Left::Rate(..))) {
            return Ok(Kind::Flow);
        } else if any(|left| matches!(left, Left::Primed(..))) && !has(PERIOD) {
            return Err(lacking(
                "a prime has two readings: add `kind: map` for the next value, or `kind: \
                 flow` for the rate",
            ));
        }
        let listed = self.table.get(VARIABLES).map(|field| {
            field
                .items()
                .iter()
                .filter_map(|item| Some(item.text().ok()?.to_owned()))
                .collect()
        });
        let (mut names, count): (Vec<_>, _) = (
            listed
                .or_else(|| self.named())
                .unwrap_or_else(|| self.unknowns()),
            self.equations.len(),
        );
        let has_i = count == 1
            && !has(VARIABLES)
            && self.unknowns().iter().any(|name| is_imaginary_unit(name));
        names.retain(|name| !(has_i && is_imaginary_unit(name)));
        if count == 1
            && (names.iter().any(|name| name == "z")
                && (names.len() == 1 || !names.iter().any(|name| name == "x"))
                || has_i && names.len() == 1)
        {
            Ok(Kind::Complex)
        } else if has(PERIOD) || any(|left| matches!(left, Left::Next(_))) {
            Ok(Kind::Map)
        } else if count == 1 && names.len() > 1 {
            let names = names.join(", ");
            Err(lacking(&format!(
                "one formula in {names} may be minimised, with `kind: objective`; or give the \
                 constants among them as `parameters`"
            )))
        } else {
            Ok(Kind::System)
        }
    }

    /// The variables as the left sides name them.
    fn named(&self) -> Option<Vec<String>> {
        let own = self
            .equations
            .iter()
            .map(|equation| equation.left.variable().map(str::to_owned));
        own.collect::<Option<Vec<_>>>()
            .filter(|names| !names.is_empty())
            .or_else(|| Some(self.arguments(self.equations.first()?)?.to_vec()))
    }

    /// For a problem that lists none.
    pub fn variables(&self, kind: Kind) -> Result<Vec<String>> {
        let assigned = self.equations.iter().map(|equation| match &equation.left {
            Left::Name(name) if kind == Kind::Map => Some(name.clone()),
            _ => None,
        });
        if let Some(names) = self.named().or_else(|| {
            assigned
                .collect::<Option<Vec<_>>>()
                .filter(|names| !names.is_empty())
        }) {
            return Ok(names);
        }
        let mut names = self.unknowns();
        // A stray character hides all the names beside it.
        for equation in self.equations {
            for side in equation.right_sides().iter().chain(
                equation
                    .sides
                    .first()
                    .filter(|_| equation.left == Left::Formula),
            ) {
                check_characters(&equation.text[side.clone()])
                    .map_err(|error| equation.field.formula_error(side.start, error))?;
            }
        }
        names.retain(|name| {
            !(kind == Kind::Flow && name == "t" || kind == Kind::Complex && is_imaginary_unit(name))
        });
        let has_one_each = names.len() == self.equations.len();
        // Where each equation belongs to a variable, or no count checks them, only the usual names
        // have a sure order.
        let is_usual = |(k, name): (usize, &String)| {
            let [(first_stem, first), (stem, number)] =
                [&names[0], name].map(|name| stem_and_number(name));
            ["x", "y", "z", "w"].get(k) == Some(&name.as_str())
                || stem == first_stem && first.is_some_and(|first| number == Some(first + k))
        };
        let are_usual =
            names.len() == 1 || !names.is_empty() && names.iter().enumerate().all(is_usual);
        match kind {
            Kind::Complex if names.len() != 1 => Ok(vec![
                names
                    .into_iter()
                    .find(|name| name == "x" || name == "z")
                    .unwrap_or("z".to_owned()),
            ]),
            Kind::Complex => Ok(names),
            Kind::System if has_one_each && !names.is_empty() => Ok(names),
            Kind::Map | Kind::Flow if has_one_each && are_usual => Ok(names),
            Kind::Objective if are_usual => Ok(names),
            _ if names.is_empty() => Err(self
                .field
                .error("the problem has no variable")
                .help("for example `x^2 - 2`")),
            _ => {
                let (line, message) = (
                    format!("`variables: [{}]`", names.join(", ")),
                    format!(
                        "the problem needs `variables`: its formulas use {}",
                        names.join(", ")
                    ),
                );
                let help = if has_one_each || kind == Kind::Objective {
                    format!("if these are all variables, and in this order, add {line}")
                } else {
                    format!(
                        "there is one variable for each of the {}; constants go under `parameters`",
                        counted(self.equations.len(), "equation")
                    )
                };
                Err(self.field.error(message).help(help))
            }
        }
    }
}

fn is_imaginary_unit(name: &str) -> bool {
    ["i", "j", "I"].contains(&name)
}

fn stem_and_number(name: &str) -> (&str, Option<usize>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem, name[stem.len()..].parse().ok())
}
