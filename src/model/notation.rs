//! The ways in which people write an equation: `z^3 = 1`, `f(z) = …`, `dx/dt = …`, `x' = …`,
//! `x_{n+1} = …`.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::error::ConfigError;
use crate::formula::{FormulaError, is_name_character, is_well_formed, primes};
use crate::model::field::{Field, Result};

/// The letters that count a map's steps.
const INDICES: &str = "nktijm";

/// What the left side of an equation looks like. What it means depends on the kind of problem.
#[derive(Clone, Debug, PartialEq)]
pub enum Left {
    /// There is no `=`.
    Absent,
    Name(String),
    Function(String, Vec<String>),
    /// `dx/dt`, with the two names.
    Rate(String, String),
    /// `x'`, with the number of primes.
    Primed(String, usize),
    /// `x_{n+1}`.
    Next(String),
    Formula,
}

impl Left {
    pub fn of(text: &str) -> Self {
        // `sin x` and `a b` are no names.
        let words: Vec<_> = text.split_whitespace().collect();
        if words.len() > 1
            && words
                .iter()
                .all(|word| word.trim_start_matches('\\').chars().all(is_name_character))
        {
            return Self::Formula;
        }
        let text: String = text.nfd().filter(|c| !c.is_whitespace()).collect();
        let timeless = text.replace("(t)", "");
        let quotient = timeless
            .strip_prefix("\\frac{")
            .and_then(|rest| rest.strip_suffix('}')?.split_once("}{"));
        let rate = quotient
            .or(timeless.split_once('/'))
            .and_then(|(top, bottom)| top.strip_prefix('d').zip(bottom.strip_prefix('d')));
        let dotted = timeless.strip_suffix('\u{307}').or(timeless
            .strip_prefix("\\dot{")
            .and_then(|rest| rest.strip_suffix('}')));
        let stem = timeless.trim_end_matches(|c| primes(c).is_some());
        let call = text.strip_suffix(')').and_then(|rest| rest.split_once('('));
        let name = |text: &str| {
            let name: String = text
                .trim_start_matches('\\')
                .replace(['{', '}'], "")
                .nfc()
                .collect();
            is_well_formed(&name).then_some(name)
        };
        if let Some((variable, time)) = rate
            .or(dotted.zip(Some("t")))
            .and_then(|(top, bottom)| name(top).zip(name(bottom)))
        {
            Self::Rate(variable, time)
        } else if let Some(variable) = name(stem).filter(|_| stem != timeless) {
            Self::Primed(
                variable,
                timeless[stem.len()..].chars().filter_map(primes).sum(),
            )
        } else if let Some(variable) = indexed(&text)
            .filter(|(_, _, shift)| *shift == 1)
            .and_then(|(stem, ..)| name(stem))
        {
            Self::Next(variable)
        } else if let Some((function, arguments)) = call.and_then(|(function, arguments)| {
            name(function).zip(arguments.split(',').map(name).collect())
        }) {
            Self::Function(function, arguments)
        } else {
            name(&text).map_or(Self::Formula, Self::Name)
        }
    }

    /// The variable whose rate or next value the equation gives.
    pub fn variable(&self) -> Option<&str> {
        match self {
            Self::Rate(name, _) | Self::Primed(name, _) | Self::Next(name) => Some(name),
            _ => None,
        }
    }
}

/// The `=` signs outside all brackets, but not those of `<=`, `>=` and `!=`. `==` and `:=` count as
/// one.
pub fn equals_signs(text: &str) -> Vec<Range<usize>> {
    let (mut signs, mut depth) = (Vec::<Range<usize>>::new(), 0);
    for (place, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            '=' if depth <= 0 && !text[..place].ends_with(['<', '>', '!']) => {
                match signs.last_mut() {
                    Some(last) if last.end == place => last.end += 1,
                    _ => signs.push(place - usize::from(text[..place].ends_with(':'))..place + 1),
                }
            }
            _ => {}
        }
    }
    signs
}

/// The text as a YAML list, if it holds equations that are parted by lines, semicolons or commas.
fn several_equations(text: &str) -> Option<String> {
    let mut depth = 0;
    let is_a_separator = |character: char| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        depth == 0 && "\n;,".contains(character)
    };
    let parts: Vec<_> = text
        .split(is_a_separator)
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect();
    let are_equations = parts.len() > 1 && parts.iter().all(|part| equals_signs(part).len() == 1);
    are_equations.then(|| format!("{parts:?}"))
}

/// The index that a text starts with, as in `_{n+1}`, `_n`, `[n-1]` or `ₙ`: its letter, its shift
/// and its bytes.
fn index(text: &str) -> Option<(char, i32, usize)> {
    let bare = text.strip_prefix('_').unwrap_or(text);
    let length = match bare.chars().next()? {
        '{' | '(' | '[' => bare.find(['}', ')', ']'])? + 1,
        _ if bare != text => bare.find(|c| !is_name_character(c)).unwrap_or(bare.len()),
        _ => bare.find(|c| !"ₙₖₜ₊₋₁₂".contains(c)).unwrap_or(bare.len()),
    };
    let inner: String = bare[..length]
        .nfkc()
        .filter(|c| !c.is_whitespace() && !"{}()[]".contains(*c))
        .collect();
    let letter = inner
        .chars()
        .next()
        .filter(|&letter| INDICES.contains(letter))?;
    let shift = match inner[1..].replace('−', "-") {
        shift if shift.is_empty() => 0,
        shift => shift
            .parse()
            .ok()
            .filter(|_| shift.starts_with(['+', '-']))?,
    };
    Some((letter, shift, text.len() - bare.len() + length))
}

/// A name with an index that ends the text: the name, the index's letter and its shift.
fn indexed(text: &str) -> Option<(&str, char, i32)> {
    let worded = ["_next", "_new", "_n+1"]
        .into_iter()
        .find_map(|suffix| Some((text.strip_suffix(suffix)?, 'n', 1)));
    worded.or_else(|| {
        text.char_indices().skip(1).take(64).find_map(|(place, _)| {
            let (letter, shift, length) = index(&text[place..])?;
            (place + length == text.len()).then_some((&text[..place], letter, shift))
        })
    })
}

/// One entry of `equations`.
pub struct Equation<'a> {
    pub field: Field<'a>,
    pub left: Left,
    /// The left side as it was typed.
    pub left_text: &'a str,
    /// The entry's text. Indices are blanked out of it, so that every place in it stays.
    pub text: String,
    /// The parts of that text between its `=` signs. A left side that is a key is not among them.
    pub sides: Vec<Range<usize>>,
    pub has_a_key: bool,
}

impl<'a> Equation<'a> {
    /// The entries of a list, or of a table whose keys are the left sides.
    pub fn all(field: &Field<'a>) -> Result<Vec<Self>> {
        let entries = if field.is_table() {
            field.open_table()?.fields
        } else {
            field.items()
        };
        entries
            .into_iter()
            .map(|entry| Self::new(entry, field.is_table()))
            .collect()
    }

    fn new(field: Field<'a>, has_a_key: bool) -> Result<Self> {
        let text = field.text()?;
        let signs = equals_signs(text);
        if let Some(list) = several_equations(text) {
            return Err(field
                .error("these are several equations")
                .help(format!("make them a list: `{list}`")));
        }
        let starts = [0].into_iter().chain(signs.iter().map(|sign| sign.end));
        let sides: Vec<_> = starts
            .zip(signs.iter().map(|sign| sign.start).chain([text.len()]))
            .map(|(start, end)| start..end)
            .collect();
        let left_text = if has_a_key {
            field.key
        } else {
            text[sides[0].clone()].trim()
        };
        let left = if has_a_key || sides.len() > 1 {
            Left::of(left_text)
        } else {
            Left::Absent
        };
        Ok(Self {
            left,
            left_text,
            text: text.to_owned(),
            sides,
            has_a_key,
            field,
        })
    }

    /// The sides after the left one, or the only one.
    pub fn right_sides(&self) -> &[Range<usize>] {
        &self.sides[usize::from(self.sides.len() > 1 && !self.has_a_key)..]
    }

    pub fn right_text(&self) -> &str {
        self.text[self.right_sides()[0].start..].trim()
    }

    pub fn left_error(&self, message: String) -> ConfigError {
        if self.has_a_key {
            return self.field.key_error(message);
        }
        self.field.formula_error(
            0,
            FormulaError {
                span: self.sides[0].clone(),
                ..FormulaError::here(message)
            },
        )
    }
}

/// On the right sides, `x_n` and a flow's `x(t)` become `x`, and `x_{n+1}` becomes `x'`. A name
/// that `is_defined`, such as a threshold `V_t` beside the variable `V`, stays whole.
pub fn drop_indices(equations: &mut [Equation], is_defined: &dyn Fn(&str) -> bool) -> Result<()> {
    let variables: Vec<_> = equations
        .iter()
        .filter_map(|equation| equation.left.variable().map(str::to_owned))
        .collect();
    for equation in equations {
        let letter = match &equation.left {
            Left::Next(_) => {
                indexed(&equation.left_text.replace(' ', "")).map_or('n', |(_, letter, _)| letter)
            }
            Left::Rate(..) | Left::Primed(..) => 't',
            _ => continue,
        };
        let (typed, start) = (equation.text.clone(), equation.right_sides()[0].start);
        for variable in &variables {
            for end in typed[start..]
                .match_indices(variable.as_str())
                .map(|(place, _)| start + place + variable.len())
            {
                let worded = ["_next", "_new"].into_iter().find(|word| {
                    typed[end..]
                        .strip_prefix(word)
                        .is_some_and(|rest| !rest.starts_with(is_name_character))
                });
                let found = worded
                    .map(|word| (letter, 1, word.len()))
                    .or_else(|| index(&typed[end..]));
                // In `max(t, 1)` the x is no variable.
                let is_in_a_word = typed[..end - variable.len()].ends_with(char::is_alphabetic)
                    && typed[end..].starts_with('(');
                let is_an_index = |&(own, _, length): &(char, i32, usize)| {
                    own == letter
                        && !is_in_a_word
                        && !is_defined(&name_before(&typed[..end + length]))
                };
                let Some((_, shift, length)) = found.filter(is_an_index) else {
                    continue;
                };
                let is_map = matches!(equation.left, Left::Next(_));
                if shift != 0 && !(shift == 1 && is_map) {
                    let help = if is_map {
                        format!(
                            "give the earlier value a variable of its own, as in \
                             `u_{{{letter}+1}} = {variable}_{letter}`"
                        )
                    } else {
                        format!("delays are not supported; for a product write `{variable}*(…)`")
                    };
                    let error = FormulaError {
                        span: end - variable.len()..end + length,
                        ..FormulaError::here("an equation may use only the present values")
                    };
                    return Err(equation.field.formula_error(0, error.help(help)));
                }
                equation.text.replace_range(
                    end..end + length,
                    &format!("{:length$}", if shift == 1 { "'" } else { "" }),
                );
            }
        }
    }
    Ok(())
}

/// The name that ends a text, without the braces of its subscript or a factor before it.
fn name_before(text: &str) -> String {
    let text = text.replace(['{', '}'], "");
    let start = text.trim_end_matches(is_name_character).len();
    text[start..]
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .to_owned()
}

/// A method's step with indices: after each of `names`, that of the present step goes, and `_{n-1}`
/// becomes `_prev`. The text keeps its length, unless an index is too short for that.
pub fn with_memories(typed: &str, names: &[String], is_defined: &dyn Fn(&str) -> bool) -> String {
    let mut text = typed.to_owned();
    for name in names {
        for end in typed
            .match_indices(name.as_str())
            .map(|(place, _)| place + name.len())
        {
            let Some((_, shift @ -9..=0, length)) =
                index(&typed[end..]).filter(|_| !typed[end..].starts_with('('))
            else {
                continue;
            };
            if is_defined(&name_before(&typed[..end + length])) {
                continue;
            }
            let suffix = match shift {
                0 => String::new(),
                -1 => "_prev".to_owned(),
                _ => format!("_prev{}", -shift),
            };
            if suffix.len() <= length {
                text.replace_range(end..end + length, &format!("{suffix:length$}"));
            }
        }
    }
    text
}

/// The name without its index, as `y` of `y_n`.
pub fn stem_of(left: &str) -> &str {
    indexed(left).map_or(left, |(stem, ..)| stem)
}
