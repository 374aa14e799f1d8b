//! The meaning of a problem's equations for its kind.

use std::ops::Range;

use crate::formula::{Complex, Scope, Syntax, Vector, names_in, parse, parse_angle, spellings};
use crate::model::choices::Kind;
use crate::model::field::{Field, Result};
use crate::model::formulation::{Head, Line};
use crate::model::notation::{Equation, Left};
use crate::suggest::list_of_choices;
use crate::system::Angle;

pub(super) struct Equations<'e, 'a, 'g> {
    pub field: &'e Field<'a>,
    pub entries: &'e [Equation<'a>],
    pub scope: &'e Scope<'g>,
    pub kind: Kind,
    /// Whether the formulas are to be zero, and are not the values of a map, a flow or an
    /// objective.
    pub are_equated: bool,
    /// In the config's order.
    pub variables: &'e [String],
}

impl<'g> Equations<'_, '_, 'g> {
    /// The real values, one for each variable in `order` unless they are an objective.
    /// A map's equation of the form `mod(…, L)` makes its variable an angle.
    pub fn read(&self, order: &[usize], angles: &mut [Option<Angle>]) -> Result<Vector<'g>> {
        let order = if self.kind == Kind::Objective {
            &[0]
        } else {
            order
        };
        self.check_count(order.len())?;
        let mut values = vec![None; order.len()];
        for (place, equation) in self.entries.iter().enumerate() {
            let index = self.variable_of(equation)?.unwrap_or(place);
            let value = if self.are_equated {
                self.residual(equation)?
            } else {
                self.value(equation, &mut angles[index])?
            };
            if values[index].replace(value).is_some() {
                let help = "give every equation its left side, or none";
                return Err(equation
                    .field
                    .error(format!(
                        "this is a second equation for `{}`",
                        self.variables[index]
                    ))
                    .help(help));
            }
        }
        let parts = 1 + usize::from(self.kind == Kind::Complex);
        Ok(order
            .iter()
            .filter_map(|&index| values[index])
            .flat_map(|value| value.parts(parts).iter())
            .collect())
    }

    /// The sides of the equations that [`Self::read`] has accepted, in the order of its values. Each
    /// has its place among the entries.
    pub fn syntax(&self, order: &[usize]) -> Result<Vec<(usize, Vec<Syntax>)>> {
        let mut equations = Vec::new();
        for (place, equation) in self.entries.iter().enumerate() {
            let sides = if self.are_equated {
                self.equated_sides(equation)?
            } else {
                equation.right_sides()
            };
            let syntax = |side: &Range<usize>| {
                self.scope
                    .syntax(&equation.text[side.clone()])
                    .map_err(|error| equation.field.formula_error(side.start, error))
            };
            let index = self.variable_of(equation)?.unwrap_or(place);
            let rank = order.iter().position(|&own| own == index);
            equations.push((
                rank,
                (place, sides.iter().map(syntax).collect::<Result<_>>()?),
            ));
        }
        equations.sort_by_key(|&(rank, _)| rank);
        Ok(equations
            .into_iter()
            .map(|(_, equation)| equation)
            .collect())
    }

    /// Each equation as it was understood, with what its left side means.
    pub fn lines(&self) -> Result<Vec<Line>> {
        let line = |(place, equation): (usize, &Equation)| {
            let side = |side: &Range<usize>| &equation.text[side.clone()];
            if self.are_equated {
                let sides = self.equated_sides(equation)?;
                return Ok(Line::equating(
                    side(&sides[0]),
                    sides.get(1).map_or("0", side),
                ));
            }
            let variable = self.variables[self.variable_of(equation)?.unwrap_or(place)].clone();
            let head = match self.kind {
                Kind::Objective => Head::Nothing,
                Kind::Flow => Head::Rate(variable),
                _ => Head::Next(variable),
            };
            Ok(Line::new(head, equation.right_text()))
        };
        self.entries.iter().enumerate().map(line).collect()
    }

    /// What to tell of a map that is written as assignments, if a program would run them
    /// differently.
    pub fn warning(&self) -> Option<String> {
        let assigned = |equation: &Equation| {
            if let Left::Name(name) = &equation.left {
                Some(name.clone())
            } else {
                None
            }
        };
        let is_read_later = |(place, name): &(usize, String)| {
            let reads = |later: &Equation| {
                names_in(later.right_text(), &|name| self.scope.has(name)).contains(name)
            };
            self.entries[place + 1..].iter().any(reads)
        };
        let names = self
            .entries
            .iter()
            .enumerate()
            .filter_map(|(place, equation)| Some((place, assigned(equation)?)));
        let (_, name) = names
            .filter(|_| self.kind == Kind::Map)
            .find(is_read_later)?;
        Some(format!(
            "on every right side `{name}` is its old value; for its new one write `{name}'`, \
             on the left too"
        ))
    }

    fn check_count(&self, wanted: usize) -> Result<()> {
        let defines_a_part = |equation: &&Equation| match &equation.left {
            Left::Name(name) | Left::Function(name, _) => {
                !self.is_formula(equation.left_text) && !self.scope.has(name)
            }
            _ => false,
        };
        match self.entries.iter().find(defines_a_part) {
            _ if self.entries.len() == wanted => Ok(()),
            Some(part) if self.entries.len() > wanted => {
                let line = format!(
                    "`where: {{\"{}\": \"{}\"}}`",
                    part.left_text,
                    part.right_text()
                );
                let help = format!(
                    "take it out of `equations`, and add the line {}",
                    if line.contains(',') {
                        line
                    } else {
                        line.replace('"', "")
                    }
                );
                Err(part
                    .left_error(format!(
                        "`{}` is no variable, so this line names a part",
                        part.left_text
                    ))
                    .help(help))
            }
            _ => {
                // A mistake in a formula, such as a comma at which YAML has split it, may be the
                // cause.
                self.entries
                    .iter()
                    .filter(|entry| entry.left == Left::Absent)
                    .try_for_each(|entry| self.side(entry, &entry.sides[0]).map(drop))?;
                let wanted = if wanted == 1 {
                    "one formula".to_owned()
                } else {
                    format!("{wanted} formulas, one for each variable")
                };
                Err(self
                    .field
                    .error(format!("expected {wanted}, not {}", self.entries.len())))
            }
        }
    }

    fn is_formula(&self, text: &str) -> bool {
        Syntax::parse(text, &self.scope.vocabulary()).is_ok()
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        spellings(name)
            .iter()
            .find_map(|name| self.variables.iter().position(|variable| variable == name))
    }

    /// The variable of a map or a flow that an equation's left side names, if it does.
    fn variable_of(&self, equation: &Equation) -> Result<Option<usize>> {
        let (is_flow, right) = (self.kind == Kind::Flow, equation.right_text());
        let refuse =
            |message: &str, help: String| Err(equation.left_error(message.to_owned()).help(help));
        let proper = |name: &str| {
            if is_flow {
                format!("write `d{name}/dt = {right}`")
            } else {
                format!("write `{name}' = {right}`")
            }
        };
        let name = match &equation.left {
            _ if self.are_equated => return Ok(None),
            Left::Absent => return Ok(None),
            Left::Name(name) | Left::Function(name, _)
                if self.kind == Kind::Objective
                    && self.index_of(name).is_none()
                    && !self.is_formula(equation.left_text) =>
            {
                return Ok(None);
            }
            _ if self.kind == Kind::Objective => {
                return refuse(
                    "an objective is a value, not an equation",
                    "write only what is to be minimised".to_owned(),
                );
            }
            Left::Primed(name, 2..) => {
                let help = if is_flow {
                    format!(
                        "give the rate a variable of its own: `{name}' = v` and `v' = \
                         {right}`, with `v` for `{name}'`"
                    )
                } else {
                    proper(name)
                };
                return refuse("an equation must be of first order", help);
            }
            Left::Rate(name, time) if is_flow && time != "t" => {
                return refuse(
                    "a flow's time is `t`",
                    format!("write `d{name}/dt`, and `t` for `{time}`"),
                );
            }
            Left::Rate(..) if !is_flow => {
                return refuse(
                    "this is a rate of change, and a map has none",
                    "write `kind: flow`".to_owned(),
                );
            }
            Left::Next(_) if is_flow => {
                return refuse(
                    "this is a next value, and a flow has none",
                    "write `kind: map`".to_owned(),
                );
            }
            Left::Name(name) if is_flow && self.index_of(name).is_some() && !equation.has_a_key => {
                return refuse("a flow's equation gives a rate of change", proper(name));
            }
            Left::Name(name) if is_flow => {
                let stem = name.strip_suffix("dot").or(name
                    .strip_prefix('d')
                    .map(|rest| rest.trim_end_matches("dt")));
                stem.filter(|_| self.index_of(name).is_none())
                    .map_or(name.as_str(), |stem| stem.trim_end_matches('_'))
            }
            Left::Rate(name, _) | Left::Primed(name, _) | Left::Next(name) | Left::Name(name) => {
                name
            }
            Left::Function(name, arguments)
                if self.index_of(name).is_none()
                    && !self.is_formula(equation.left_text)
                    && arguments.iter().all(|name| self.scope.has(name)) =>
            {
                return Ok(None);
            }
            _ => {
                let help = if is_flow && equation.left_text.contains("''") {
                    "give the rate a variable of its own, as in `x' = v` and `v' = …`".to_owned()
                } else {
                    format!(
                        "solve the equation for it, as in `{}' = …`",
                        self.variables.first().map_or("x", String::as_str)
                    )
                };
                return refuse("the left side must name one variable", help);
            }
        };
        let unknown = || {
            equation
                .left_error(format!("`{name}` is no variable"))
                .help(list_of_choices(
                    self.variables.iter().map(String::as_str).collect(),
                ))
        };
        self.index_of(name).ok_or_else(unknown).map(Some)
    }

    fn side(&self, equation: &Equation, side: &Range<usize>) -> Result<Complex<'g>> {
        parse(&equation.text[side.clone()], self.scope)
            .map_err(|error| equation.field.formula_error(side.start, error))
    }

    /// A left side that only names the formula, or a rate that is to vanish, is dropped.
    fn equated_sides<'s>(&self, equation: &'s Equation) -> Result<&'s [Range<usize>]> {
        let is_formula = self.is_formula(equation.left_text);
        let only_names = match &equation.left {
            Left::Next(_) | Left::Primed(..) if !is_formula => {
                let help = "for its fixed points write `kind: map`; for the equilibria of an ODE, \
                     write `dx/dt` or only the right sides";
                return Err(equation
                    .left_error("a system's equation gives no next value".to_owned())
                    .help(help));
            }
            Left::Function(name, arguments)
                if arguments.iter().all(|name| self.index_of(name).is_some()) =>
            {
                if is_formula
                    && self.scope.has(name)
                    && self.index_of(name).is_none()
                    && equation.right_text() != "0"
                {
                    let help =
                        format!("for the product write `{name}*(…)`; or else only the right side");
                    return Err(equation
                        .left_error(format!("`{name}` is a constant, so this has two readings"))
                        .help(help));
                }
                !is_formula && check_head(equation, name)?
            }
            Left::Name(name) => {
                !is_formula && equation.right_text() != "0" && check_head(equation, name)?
            }
            Left::Rate(..) => !is_formula,
            _ => false,
        };
        if equation.has_a_key && !only_names {
            let line = format!("`- {} = {}`", equation.left_text, equation.right_text());
            return Err(equation
                .left_error("a system's equations are a list".to_owned())
                .help(format!("write {line}")));
        }
        Ok(if only_names {
            equation.right_sides()
        } else {
            &equation.sides
        })
    }

    /// What is to be zero.
    fn residual(&self, equation: &Equation) -> Result<Complex<'g>> {
        match self.equated_sides(equation)? {
            [only] => self.side(equation, only),
            [left, right] => Ok(self.side(equation, left)? - self.side(equation, right)?),
            _ => Err(equation
                .field
                .error("an equation has only two sides")
                .help("write each equation on a line of its own")),
        }
    }

    fn value(&self, equation: &Equation, angle: &mut Option<Angle>) -> Result<Complex<'g>> {
        let [side] = equation.right_sides() else {
            return Err(equation
                .field
                .error("this has more than one `=`")
                .help("for its zeros, write `kind: system`"));
        };
        if self.kind != Kind::Map {
            return self.side(equation, side);
        }
        let period = angle.as_ref().map(|angle| angle.exact(self.scope.graph)[1]);
        let lifted = parse_angle(&equation.text[side.clone()], self.scope, period)
            .map_err(|error| equation.field.formula_error(side.start, error))?;
        if let (None, Some([low, period])) = (&angle, lifted.circle) {
            let unusable = || {
                equation
                    .field
                    .error("the ends of this `mod` are infinite or undefined")
            };
            *angle = Some(Angle::new(low, period).ok_or_else(unusable)?);
        }
        Ok(lifted.value.into())
    }
}

/// The usual names of a formula, which may be followed by a number.
const HEADS: [&str; 17] = [
    "f", "g", "h", "p", "q", "r", "y", "w", "F", "G", "P", "Q", "R", "eq", "func", "residual",
    "poly",
];

/// Another unknown name on the left, as in `sinc(x) = x/2`, may be meant as part of the equation.
fn check_head(equation: &Equation, name: &str) -> Result<bool> {
    let stem = name.trim_end_matches(|c: char| c.is_numeric() || c == '_');
    if equation.has_a_key || HEADS.contains(&stem) {
        return Ok(true);
    }
    let help = format!(
        "define it under `where` or `parameters`; or, if it only names the formula, write `{}`",
        equation.right_text()
    );
    Err(equation
        .left_error(format!("`{name}` is not known"))
        .help(help))
}
