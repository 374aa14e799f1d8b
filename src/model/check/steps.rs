//! The lines of a method's `formula`: its steps, and the functions that it defines.

use super::parts::check_definition;
use crate::error::ConfigError;
use crate::formula::{FormulaError, Syntax, Vocabulary, is_well_formed};
use crate::model::field::{Field, Result};
use crate::model::notation::{Left, equals_signs, stem_of, with_memories};
use crate::model::parameters::check_name;
use crate::model::typed::steps::RESERVED_FUNCTIONS;

const MAX_STEPS: usize = 200;

/// A formula's text, with its place in a scalar.
pub struct Line<'a> {
    field: Field<'a>,
    offset: usize,
    text: String,
    pub name: Option<String>,
}

/// A line such as `H(t) = 1 + 2*t`.
pub struct FunctionLine<'a> {
    pub line: Line<'a>,
    pub arguments: Vec<String>,
    /// How many steps stand before it.
    pub place: usize,
}

impl<'a> Line<'a> {
    pub fn whole(field: Field<'a>) -> Result<Self> {
        Ok(Self {
            text: field.text()?.to_owned(),
            offset: 0,
            name: None,
            field,
        })
    }

    pub fn error(&self, error: FormulaError) -> ConfigError {
        let span = if error.span == (0..0) {
            0..self.text.len()
        } else {
            error.span.clone()
        };
        self.field
            .formula_error(self.offset, FormulaError { span, ..error })
    }

    pub fn parse(&self, vocabulary: &Vocabulary) -> Result<Syntax> {
        Syntax::parse(&self.text, vocabulary).map_err(|error| self.error(error))
    }
}

pub fn check_own_name(name: &str) -> std::result::Result<(), String> {
    if RESERVED_FUNCTIONS.contains(&name) {
        Err(format!(
            "`{name}` is a function in a method, and cannot be a name"
        ))
    } else {
        check_name(name)
    }
}

/// Lines are the items of a list, or are parted by line breaks or semicolons. If the last gives
/// `x_{n+1}`, all may have indices.
pub fn read_lines<'a>(
    formula: &Field<'a>,
    point_names: &[String],
    is_defined: &dyn Fn(&str) -> bool,
) -> Result<(Vec<Line<'a>>, Vec<FunctionLine<'a>>)> {
    let (mut steps, mut functions) = (Vec::new(), Vec::new());
    for field in formula.some_items(MAX_STEPS)? {
        let mut start = 0;
        for text in field.text()?.split([';', '\n']) {
            let sign = equals_signs(text).first().cloned();
            let (left, skipped) = sign.map_or((None, 0), |sign| {
                (Some(text[..sign.start].trim()), sign.end)
            });
            let mut line = Line {
                field: field.clone(),
                offset: start + skipped,
                text: text[skipped..].to_owned(),
                name: left.map(str::to_owned),
            };
            let placed = move |field: &Field, message| {
                field.formula_error(
                    start,
                    FormulaError {
                        span: 0..skipped,
                        ..FormulaError::here(message)
                    },
                )
            };
            start += text.len() + 1;
            match left.map(Left::of) {
                Some(Left::Function(name, arguments)) => {
                    check_own_name(&name)
                        .and_then(|()| check_definition(&name, &arguments))
                        .map_err(|message| placed(&field, message))?;
                    line.name = Some(name);
                    functions.push(FunctionLine {
                        line,
                        arguments,
                        place: steps.len(),
                    });
                }
                _ if text.trim().is_empty() => {}
                _ => steps.push((line, placed)),
            }
        }
    }
    if steps.is_empty() || steps.len() + functions.len() > MAX_STEPS {
        return Err(formula.must_be(format!("1 to {MAX_STEPS} steps")));
    }
    let gives_next = |left: &String| {
        !is_well_formed(left) && matches!(Left::of(left), Left::Next(_) | Left::Primed(_, 1))
    };
    if steps
        .last_mut()
        .is_some_and(|(last, _)| last.name.take_if(|left| gives_next(left)).is_some())
    {
        for name in steps.iter_mut().filter_map(|(line, _)| line.name.as_mut()) {
            *name = stem_of(name).to_owned();
        }
        let names: Vec<_> = steps
            .iter()
            .filter_map(|(line, _)| line.name.clone())
            .chain(point_names.iter().cloned())
            .collect();
        for line in steps
            .iter_mut()
            .map(|(line, _)| line)
            .chain(functions.iter_mut().map(|function| &mut function.line))
        {
            line.text = with_memories(&line.text, &names, is_defined);
        }
    }
    for (line, placed) in &steps {
        line.name
            .as_deref()
            .map_or(Ok(()), check_own_name)
            .map_err(|message| placed(&line.field, message))?;
    }
    Ok((steps.into_iter().map(|(line, _)| line).collect(), functions))
}
