//! The `where` key: named parts of a problem's formulas, and its own functions.

use crate::formula::{MAX_OPERATIONS, Macro, Scope, Syntax, names_in};
use crate::model::field::{Field, Result};
use crate::model::notation::{Equation, Left};
use crate::model::parameters::{check_name, dependency_order};

const MAX_PARTS: usize = 4000;

pub struct Part<'a> {
    pub name: String,
    pub arguments: Vec<String>,
    pub field: Field<'a>,
    /// Its formula, and where that starts in the field.
    pub text: String,
    pub offset: usize,
}

impl<'a> Part<'a> {
    /// The right side of an equation, under this name.
    pub fn of(equation: &Equation<'a>, name: String, arguments: Vec<String>) -> Self {
        let offset = equation.right_sides()[0].start;
        Self {
            name,
            arguments,
            field: equation.field.clone(),
            text: equation.text[offset..].to_owned(),
            offset,
        }
    }
}

/// A table of names and formulas, or a list of `name = formula`.
pub fn read_parts(field: Option<Field>) -> Result<Vec<Part>> {
    let Some(field) = field.filter(|field| !field.is_null()) else {
        return Ok(Vec::new());
    };
    let mut parts: Vec<Part> = Vec::new();
    for entry in Equation::all(&field)? {
        let (name, arguments) = match entry.left.clone() {
            Left::Name(name) => (name, Vec::new()),
            Left::Function(name, arguments) => (name, arguments),
            _ => {
                return Err(entry
                    .left_error("this is no name".to_owned())
                    .help("for example `where: {r: sqrt(x^2 + y^2), g(u): u^3}`"));
            }
        };
        check_definition(&name, &arguments).map_err(|message| entry.left_error(message))?;
        if parts.iter().any(|earlier| earlier.name == name) {
            return Err(entry.left_error(format!("`{name}` is defined twice")));
        } else if parts.len() == MAX_PARTS {
            return Err(field.key_error(format!("there may be at most {MAX_PARTS} parts")));
        }
        parts.push(Part::of(&entry, name, arguments));
    }
    Ok(parts)
}

pub fn check_definition(name: &str, arguments: &[String]) -> std::result::Result<(), String> {
    check_name(name)?;
    for (place, argument) in arguments.iter().enumerate() {
        check_name(argument)?;
        if arguments[..place].contains(argument) {
            return Err(format!("the argument `{argument}` is repeated"));
        }
    }
    Ok(())
}

/// Defines each part after those that it uses.
pub fn define_parts(parts: &[Part], scope: &mut Scope) -> Result<()> {
    let place = |name: &str| parts.iter().position(|part| part.name == name);
    let uses = |part: &Part| {
        let is_own = |name: &str| part.arguments.iter().any(|own| own == name);
        let names = names_in(&part.text, &|name| {
            place(name).is_some() || scope.has(name) || is_own(name)
        });
        names
            .iter()
            .filter(|name| !is_own(name))
            .filter_map(|name| place(name))
            .collect()
    };
    let order = dependency_order(&parts.iter().map(uses).collect::<Vec<_>>());
    let mut operations = 0;
    for part in order
        .map_err(|first| {
            parts[first]
                .field
                .error(format!("`{}` is defined in a circle", parts[first].name))
        })?
        .into_iter()
        .map(|k| &parts[k])
    {
        if scope.has(&part.name) && !["e", "i"].contains(&part.name.as_str()) {
            return Err(part.field.error(format!(
                "`{}` is already a variable or a parameter",
                part.name
            )));
        }
        let body = Syntax::parse(
            &part.text,
            &scope.vocabulary().with_arguments(&part.arguments),
        );
        let body = body.map_err(|error| part.field.formula_error(part.offset, error))?;
        operations += body.operations().count();
        if operations > MAX_OPERATIONS {
            return Err(part.field.error(format!(
                "written out, the parts have more than {MAX_OPERATIONS} operations"
            )));
        }
        scope.add_macro(Macro {
            name: part.name.clone(),
            arity: part.arguments.len(),
            body,
        });
    }
    Ok(())
}
