//! A recursive-descent parser. A product may leave out its `*` where that leaves no doubt.

use std::ops::Range;

use super::advice;
use super::lexer::{Token, Tokens, tokens};
use super::syntax::{FormulaError, Operation, Syntax};
use super::vocabulary::Vocabulary;

const MAX_NESTING: usize = 200;

impl Syntax {
    pub fn parse(text: &str, vocabulary: &Vocabulary) -> Result<Self, FormulaError> {
        let tokens = resolve_names(tokens(text)?, vocabulary)?;
        let mut parser = Parser {
            tokens,
            position: 0,
            nesting: 0,
            vocabulary,
            operations: Vec::new(),
        };
        parser.sum()?;
        match parser.peek() {
            Token::End => Ok(Self(parser.operations)),
            _ => Err(parser.missing_operator()),
        }
    }
}

/// Gives each name its known spelling, and parts a run of letters into its factors.
fn resolve_names(tokens: Tokens, vocabulary: &Vocabulary) -> Result<Tokens, FormulaError> {
    let mut resolved = Tokens::new();
    for (index, (token, span)) in tokens.iter().enumerate() {
        let Token::Name(typed) = token else {
            resolved.push((token.clone(), span.clone()));
            continue;
        };
        let is_called = matches!(tokens[index + 1].0, Token::Symbol('(' | '[' | '{'));
        let follows_number =
            matches!(resolved.last(), Some((Token::Number(_), before)) if before.end == span.start);
        let imaginary = || {
            vocabulary
                .value("i")
                .filter(|_| follows_number && typed == "j")
        };
        let names = match (
            vocabulary.value(typed).or_else(imaginary),
            vocabulary.function(typed),
        ) {
            (Some(name), _) => vec![name],
            (None, Some(function)) if is_called => vec![function],
            (None, Some(function))
                if matches!(
                    tokens[index + 1].0,
                    Token::Symbol('^') | Token::Superscript(..)
                ) =>
            {
                return Err(FormulaError::new(
                    span.clone(),
                    format!("`{typed}` has a power before its argument"),
                )
                .help(advice::on_power_of_function(
                    function,
                    exponent(&tokens[index + 1..]).as_deref(),
                )));
            }
            (None, function) => vocabulary
                .letters(typed)
                .filter(|_| function.is_none())
                .ok_or_else(|| {
                    let (sort, help) = match function {
                        Some(function) => (
                            "name",
                            format!("a function's argument goes in brackets: `{function}(x)`"),
                        ),
                        None if is_called => ("function", vocabulary.function_help(typed)),
                        None => ("name", vocabulary.value_help(typed)),
                    };
                    FormulaError::new(span.clone(), format!("unknown {sort} `{typed}`")).help(help)
                })?,
        };
        resolved.extend(
            names
                .into_iter()
                .map(|name| (Token::Name(name.to_owned()), span.clone())),
        );
    }
    Ok(resolved)
}

/// The number that these tokens raise to, as in `^-1`, `^(-1)` or `⁻¹`.
fn exponent(tokens: &[(Token, Range<usize>)]) -> Option<String> {
    let tokens: Vec<_> = tokens.iter().take(5).map(|(token, _)| token).collect();
    let number = match tokens[..] {
        [Token::Superscript(digits, is_negative), ..] => {
            return Some(format!("{}{digits}", if *is_negative { "-" } else { "" }));
        }
        [_, Token::Symbol('(' | '{'), ref inner @ ..] => {
            &inner[..inner
                .iter()
                .position(|token| matches!(token, Token::Symbol(')' | '}')))?]
        }
        [_, Token::Symbol('-'), _, ..] => &tokens[1..3],
        _ => tokens.get(1..2)?,
    };
    match number {
        [Token::Number(digits)] => Some(digits.clone()),
        [Token::Symbol('-'), Token::Number(digits)] => Some(format!("-{digits}")),
        _ => None,
    }
}

struct Parser<'a> {
    tokens: Tokens,
    position: usize,
    nesting: usize,
    vocabulary: &'a Vocabulary<'a>,
    operations: Vec<(Operation, Range<usize>)>,
}

type Parsed = Result<(), FormulaError>;

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.position].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.position].1.clone()
    }

    /// Takes the next token if it is one of these symbols.
    fn eat(&mut self, symbols: &str) -> Option<(char, Range<usize>)> {
        let &Token::Symbol(symbol) = self.peek() else {
            return None;
        };
        let found = symbols.contains(symbol).then(|| (symbol, self.span()));
        self.position += usize::from(found.is_some());
        found
    }

    fn sum(&mut self) -> Parsed {
        self.product()?;
        while let Some((sign, span)) = self.eat("+-") {
            self.product()?;
            self.operations.push((Operation::Binary(sign), span));
        }
        Ok(())
    }

    fn product(&mut self) -> Parsed {
        self.signed()?;
        let mut divides = false;
        loop {
            let (sign, span) = match self.eat("*/") {
                Some(operator) => operator,
                None if !self.factor_follows() => return Ok(()),
                None if divides => {
                    return Err(self.doubt(
                        "this factor may be above or below the `/`",
                        "`1/(2*x)` or `1/2*x`",
                    ));
                }
                None => ('*', self.span()),
            };
            self.signed()?;
            self.operations.push((Operation::Binary(sign), span));
            divides = sign == '/';
        }
    }

    fn factor_follows(&self) -> bool {
        matches!(
            self.peek(),
            Token::Name(_) | Token::Symbol('(' | '[' | '{' | '√')
        )
    }

    fn doubt(&self, message: &str, choices: &str) -> FormulaError {
        FormulaError::new(self.span(), format!("ambiguous: {message}"))
            .help(format!("write {choices}"))
    }

    /// Refuses a factor that touches a bare exponent or radicand, which may have been meant to
    /// include it.
    fn refuse_touching(&self, message: &str, choices: &str) -> Parsed {
        let (last, span) = &self.tokens[self.position - 1];
        let touches =
            matches!(last, Token::Number(_) | Token::Name(_)) && span.end >= self.span().start;
        if touches && self.factor_follows() {
            Err(self.doubt(message, choices))
        } else {
            Ok(())
        }
    }

    fn signed(&mut self) -> Parsed {
        if self.nesting == MAX_NESTING {
            return Err(FormulaError::new(
                self.span(),
                format!("the formula nests more than {MAX_NESTING} deep"),
            ));
        }
        self.nesting += 1;
        match self.eat("+-√") {
            Some(('√', span)) => {
                self.signed()?;
                self.refuse_touching(
                    "this factor may be under the root or after it",
                    "`sqrt(2*x)` or `sqrt(2)*x`",
                )?;
                self.operations
                    .push((Operation::Call("sqrt".to_owned(), 1), span));
            }
            Some((sign, span)) => {
                self.signed()?;
                self.operations
                    .extend((sign == '-').then_some((Operation::Negate, span)));
            }
            None => self.power()?,
        }
        self.nesting -= 1;
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        if let Token::Superscript(digits, is_negative) = self.peek().clone() {
            let operations = [
                Some(Operation::Number(digits)),
                is_negative.then_some(Operation::Negate),
                Some(Operation::Binary('^')),
            ];
            let span = self.span();
            self.operations.extend(
                operations
                    .into_iter()
                    .flatten()
                    .map(|operation| (operation, span.clone())),
            );
            self.position += 1;
        } else if let Some((_, span)) = self.eat("^") {
            self.signed()?;
            self.refuse_touching(
                "this factor may be in the exponent or after it",
                "`e^(2*x)` or `e^2*x`",
            )?;
            self.operations.push((Operation::Binary('^'), span));
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        if let Some(opening) = self.eat("([{") {
            self.sum()?;
            return self.close(opening);
        }
        let (token, span) = self.tokens[self.position].clone();
        self.position += 1;
        let operation = match token {
            Token::Number(text) => Operation::Number(text),
            Token::Name(name) if self.vocabulary.value(&name).is_some() => Operation::Name(name),
            Token::Name(name) => return self.call(name, span),
            Token::Symbol(symbol) => {
                return Err(FormulaError::new(
                    span,
                    format!("expected a number, a name or `(`, not `{symbol}`"),
                ));
            }
            Token::Superscript(..) => {
                return Err(FormulaError::new(span, "this exponent has no base"));
            }
            Token::End => {
                return Err(FormulaError::new(
                    span,
                    "the formula ends where a value should follow",
                ));
            }
        };
        self.operations.push((operation, span));
        Ok(())
    }

    fn call(&mut self, name: String, span: Range<usize>) -> Parsed {
        let opening = self
            .eat("([{")
            .expect("a name is a function only before a bracket");
        let mut arguments = 0;
        while arguments == 0 || self.eat(",").is_some() {
            self.sum()?;
            arguments += 1;
        }
        self.operations.push((
            Operation::Call(name, arguments),
            span.start..self.span().end,
        ));
        self.close(opening)
    }

    fn close(&mut self, (opening, span): (char, Range<usize>)) -> Parsed {
        let closing = match opening {
            '(' => ")",
            '[' => "]",
            _ => "}",
        };
        match self.peek().clone() {
            _ if self.eat(closing).is_some() => Ok(()),
            Token::End => Err(
                FormulaError::new(span, format!("this `{opening}` is never closed")).help(
                    "YAML splits `[...]` and `{...}` at commas: there, put a formula with a comma \
                 in quotes",
                ),
            ),
            _ => Err(self.missing_operator()),
        }
    }

    fn missing_operator(&self) -> FormulaError {
        let error = |message: &str| FormulaError::new(self.span(), message);
        match self.peek() {
            Token::Symbol(closing @ (')' | ']' | '}')) => {
                error(&format!("this `{closing}` closes nothing"))
            }
            Token::Symbol(',') => error("unexpected `,`").help(
                "decimals are written with a point, as in 0.5, and thousands with no separator",
            ),
            _ => error("an operator is missing before this")
                .help("write products with `*`, as in `x*2`, and numbers without spaces"),
        }
    }
}
