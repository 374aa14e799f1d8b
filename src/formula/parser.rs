//! A recursive-descent parser that builds the graph as it reads.

use std::cell::Cell;
use std::ops::Range;

use super::lexer::{Token, is_name_character, tokens};
use super::{Complex, Graph, builtin};
use crate::suggest::did_you_mean;

const MAX_NESTING: usize = 200;

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
pub struct FormulaError {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl FormulaError {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// The names that a formula may use.
#[derive(Clone)]
pub struct Scope<'g> {
    pub graph: &'g Graph,
    complex: bool,
    names: Vec<(String, Complex<'g>)>,
    holomorphic: Cell<bool>,
}

impl<'g> Scope<'g> {
    pub fn new(graph: &'g Graph, complex: bool) -> Self {
        let mut scope = Self { graph, complex, names: Vec::new(), holomorphic: Cell::new(true) };
        scope.define("pi", graph.number("pi"));
        scope.define("e", graph.number("e"));
        if complex {
            scope.define("i", Complex::from(graph.constant(1.0)).times_i());
        }
        scope
    }

    /// A later definition hides an earlier one.
    pub fn define(&mut self, name: &str, value: impl Into<Complex<'g>>) {
        self.names.push((name.to_owned(), value.into()));
    }

    /// Whether all formulas read so far used only holomorphic functions of their inputs.
    pub fn is_holomorphic(&self) -> bool {
        self.holomorphic.get()
    }

    fn get(&self, name: &str) -> Option<Complex<'g>> {
        self.names.iter().rev().find(|(known, _)| known == name).map(|&(_, value)| value)
    }
}

/// Whether `name` cannot name a variable or a parameter.
pub fn is_reserved(name: &str) -> bool {
    let well_formed = name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_name_character);
    !well_formed || name == "pi" || builtin::arity(name).is_some()
}

pub fn parse<'g>(text: &str, scope: &Scope<'g>) -> Result<Complex<'g>, FormulaError> {
    let mut parser = Parser { tokens: tokens(text)?, position: 0, nesting: 0, scope };
    let value = parser.sum()?;
    match parser.peek() {
        Token::End => Ok(value),
        _ => Err(parser.missing_operator()),
    }
}

struct Parser<'a, 'g> {
    tokens: Vec<(Token<'a>, Range<usize>)>,
    position: usize,
    nesting: usize,
    scope: &'a Scope<'g>,
}

type Parsed<'g> = Result<Complex<'g>, FormulaError>;

impl<'a, 'g> Parser<'a, 'g> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.position].1.clone()
    }

    fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek() == Token::Symbol(symbol);
        self.position += usize::from(found);
        found
    }

    fn sum(&mut self) -> Parsed<'g> {
        let mut value = self.product()?;
        loop {
            if self.eat('+') {
                value = value + self.product()?;
            } else if self.eat('-') {
                value = value - self.product()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Parsed<'g> {
        let mut value = self.signed()?;
        loop {
            if self.eat('*') {
                value = value * self.signed()?;
            } else if self.eat('/') {
                value = value / self.signed()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn signed(&mut self) -> Parsed<'g> {
        if self.nesting == MAX_NESTING {
            return Err(FormulaError::new(
                self.span(),
                format!("the formula nests more than {MAX_NESTING} deep"),
            ));
        }
        self.nesting += 1;
        let value = if self.eat('-') {
            -self.signed()?
        } else if self.eat('+') {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.eat('^') { builtin::power(base, self.signed()?, self.scope.complex) } else { base }
        };
        self.nesting -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed<'g> {
        let (token, span) = (self.peek(), self.span());
        self.position += 1;
        match token {
            Token::Number(text) => Ok(self.scope.graph.number(text).into()),
            Token::Name(name) => match self.scope.get(name) {
                Some(value) => Ok(value),
                None if self.peek() == Token::Symbol('(') => self.call(name, span),
                None => Err(self.unknown_name(name, span)),
            },
            Token::Symbol('(') => {
                let value = self.sum()?;
                self.close(span).map(|()| value)
            }
            Token::Symbol(symbol) => {
                Err(FormulaError::new(span, format!("expected a number, a name or `(`, not `{symbol}`")))
            }
            Token::End => Err(FormulaError::new(span, "the formula ends where a value should follow")),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed<'g> {
        let Some(arity) = builtin::arity(name) else {
            let help = did_you_mean(if name == "ln" { "log" } else { name }, builtin::names());
            return Err(FormulaError::new(span, format!("unknown function `{name}`")).help(help));
        };
        let opening = self.span();
        self.position += 1;
        let mut arguments = vec![self.sum()?];
        while self.eat(',') {
            arguments.push(self.sum()?);
        }
        let whole = span.start..self.span().end;
        self.close(opening)?;
        if arguments.len() != arity {
            let wanted = if arity == 1 { "one argument" } else { "two arguments" };
            return Err(FormulaError::new(
                whole,
                format!("`{name}` takes {wanted}, not {}", arguments.len()),
            ));
        }
        let varies = |z: &Complex| z.re.approximate().and(z.im.approximate()).is_none();
        if self.scope.complex && !builtin::is_analytic(name) && arguments.iter().any(varies) {
            self.scope.holomorphic.set(false);
        }
        builtin::call(name, arguments[0], arguments[arity - 1], self.scope.complex).ok_or_else(|| {
            FormulaError::new(whole, format!("`{name}` needs real arguments"))
                .help("`re`, `im` and `abs` give real numbers")
        })
    }

    fn close(&mut self, opening: Range<usize>) -> Result<(), FormulaError> {
        match self.peek() {
            _ if self.eat(')') => Ok(()),
            Token::End => Err(FormulaError::new(opening, "this `(` is never closed").help(
                "YAML splits `[...]` and `{...}` at commas: there, put a formula with a comma in quotes",
            )),
            _ => Err(self.missing_operator()),
        }
    }

    fn missing_operator(&self) -> FormulaError {
        match self.peek() {
            Token::Symbol(')') => FormulaError::new(self.span(), "this `)` closes nothing"),
            Token::Symbol(',') => FormulaError::new(self.span(), "unexpected `,`")
                .help("decimals are written with a point, as in 0.5"),
            _ => FormulaError::new(self.span(), "an operator is missing before this")
                .help("write products with `*`, as in `2*x`"),
        }
    }

    fn unknown_name(&self, name: &str, span: Range<usize>) -> FormulaError {
        let help = if builtin::arity(name).is_some() {
            format!("a function's argument goes in brackets: `{name}(x)`")
        } else if name == "i" {
            "`i` exists only in problems of `kind: complex`".to_owned()
        } else {
            did_you_mean(name, self.scope.names.iter().rev().map(|(known, _)| known.as_str()))
        };
        FormulaError::new(span, format!("unknown name `{name}`")).help(help)
    }
}
