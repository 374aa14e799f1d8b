//! A recursive-descent parser. A product may leave out its `*` where that leaves no doubt.

use std::ops::Range;

use super::diff::derivative;
use super::lexer::{Token, Tokens};
use super::names::resolve_names;
use super::syntax::{FormulaError, Macro, Operation, Syntax, VECTOR};
use super::vocabulary::{KEYWORDS, Vocabulary};
use crate::text::counted;

const MAX_NESTING: usize = 200;
const HIGHEST_DIFF: usize = 4;
/// The most operations of a formula once its named parts are written out.
pub const MAX_OPERATIONS: usize = 4_000_000;
const COMPARISONS: &str = "<≤>≥≡≠";

impl Syntax {
    pub fn parse(text: &str, vocabulary: &Vocabulary) -> Result<Self, FormulaError> {
        Self::parse_as(text, vocabulary, |parser| parser.sum())
    }

    /// Its value is 1 where the condition holds, and 0 elsewhere.
    pub fn parse_condition(text: &str, vocabulary: &Vocabulary) -> Result<Self, FormulaError> {
        Self::parse_as(text, vocabulary, |parser| parser.condition())
    }

    fn parse_as(
        text: &str,
        vocabulary: &Vocabulary,
        whole: fn(&mut Parser) -> Parsed,
    ) -> Result<Self, FormulaError> {
        let tokens = resolve_names(text, vocabulary)?;
        let mut parser = Parser {
            text,
            tokens,
            position: 0,
            nesting: 0,
            is_within_bars: false,
            vocabulary,
            operations: Vec::new(),
        };
        whole(&mut parser)?;
        match parser.peek() {
            Token::End => Ok(Self(parser.operations)),
            _ => Err(parser.missing_operator()),
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Tokens,
    position: usize,
    nesting: usize,
    /// Then a `|` after a value closes the modulus, and opens no factor.
    is_within_bars: bool,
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

    /// Takes the next token if it is this word of the language.
    fn eat_word(&mut self, word: &str) -> Option<Range<usize>> {
        let found = (self.word_at(self.position) == Some(word)).then(|| self.span());
        self.position += usize::from(found.is_some());
        found
    }

    fn word_at(&self, position: usize) -> Option<&str> {
        let Token::Name(name) = &self.tokens[position].0 else {
            return None;
        };
        (KEYWORDS.contains(&name.as_str()) && self.vocabulary.value(name).is_none()).then_some(name)
    }

    fn push(&mut self, operations: impl IntoIterator<Item = Operation>, span: &Range<usize>) {
        self.operations.extend(
            operations
                .into_iter()
                .map(|operation| (operation, span.clone())),
        );
    }

    /// Parses something that may hold itself.
    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.nesting == MAX_NESTING {
            return Err(FormulaError::new(
                self.span(),
                format!("the formula nests more than {MAX_NESTING} deep"),
            ));
        }
        self.nesting += 1;
        parse(self)?;
        self.nesting -= 1;
        Ok(())
    }

    /// `p or q` is `if(p, 1, q)`, so q need not be defined where p holds.
    fn condition(&mut self) -> Parsed {
        self.conjunction()?;
        while let Some(span) = self.eat_word("or") {
            self.push([Operation::Then, number("1"), Operation::Else], &span);
            self.conjunction()?;
            self.push([choice()], &span);
        }
        Ok(())
    }

    /// `p and q` is `if(p, q, 0)`.
    fn conjunction(&mut self) -> Parsed {
        self.negation()?;
        while let Some(span) = self.eat_word("and") {
            self.push([Operation::Then], &span);
            self.negation()?;
            self.push([Operation::Else, number("0"), choice()], &span);
        }
        Ok(())
    }

    fn negation(&mut self) -> Parsed {
        if let Some(span) = self.eat_word("not") {
            self.push([number("1")], &span);
            self.nested(Self::negation)?;
            self.push([Operation::Binary('-')], &span);
            return Ok(());
        }
        match self
            .brackets_hold_a_condition()
            .then(|| self.eat("([{"))
            .flatten()
        {
            Some(opening) => self
                .nested(Self::condition)
                .and_then(|()| self.close(opening)),
            None => self.comparison(),
        }
    }

    /// Whether brackets open here, with a comparison inside that belongs to no `if` of its own.
    fn brackets_hold_a_condition(&self) -> bool {
        // For each bracket that is open, whether it is a function's.
        let mut open = Vec::new();
        for (position, (token, _)) in self.tokens.iter().enumerate().skip(self.position) {
            match token {
                Token::Symbol('(' | '[' | '{') => {
                    open.push(
                        !open.is_empty()
                            && self.tokens[position - 1].0 == Token::Name("if".to_owned()),
                    );
                }
                Token::Symbol(')' | ']' | '}') => _ = open.pop(),
                Token::Symbol(sign) if COMPARISONS.contains(*sign) && !open.contains(&true) => {
                    return !open.is_empty();
                }
                _ => {}
            }
            if open.is_empty() || open.len() > MAX_NESTING {
                break;
            }
        }
        false
    }

    /// `a < b < c` is `a < b and b < c`.
    fn comparison(&mut self) -> Parsed {
        self.sum()?;
        let mut middle = None;
        while let Some((sign, span)) = self.eat(COMPARISONS) {
            let is_chained = middle.is_some();
            self.push(is_chained.then_some(Operation::Then), &span);
            self.operations
                .extend_from_within(middle.clone().unwrap_or(0..0));
            let modulus = Operation::Call("abs".to_owned(), 1);
            let of_modulus = self
                .operations
                .pop_if(|(last, _)| *last == modulus)
                .is_some();
            let start = self.operations.len();
            self.sum()?;
            middle = Some(start..self.operations.len());
            self.push([Operation::Compare { sign, of_modulus }], &span);
            if is_chained {
                self.push([Operation::Else, number("0"), choice()], &span);
            }
            self.check_length(&span)?;
        }
        let lacking = || {
            FormulaError::new(self.span(), "a condition needs a comparison before this")
                .help("for example `if(x > 0, x, -x)`")
        };
        middle.map(drop).ok_or_else(lacking)
    }

    fn check_length(&self, span: &Range<usize>) -> Parsed {
        if self.operations.len() > MAX_OPERATIONS {
            let message =
                format!("written out, the formula has more than {MAX_OPERATIONS} operations");
            return Err(FormulaError::new(span.clone(), message));
        }
        Ok(())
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
            let (sign, span) = match self.eat("*/⊙⊘") {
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
            divides = "/⊘".contains(sign);
        }
    }

    fn factor_follows(&self) -> bool {
        match self.peek() {
            Token::Name(_) => !matches!(self.word_at(self.position), Some("and" | "or" | "not")),
            Token::Symbol('|') => !self.is_within_bars,
            other => matches!(other, Token::Symbol('(' | '[' | '{' | '√')),
        }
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

    /// `2\frac{1}{2}` may be two and a half. It comes just after the word `frac`.
    fn refuse_mixed_number(&self, span: &Range<usize>) -> Parsed {
        let around = self.tokens[self.position.saturating_sub(2)..]
            .iter()
            .take(7);
        let is_number = |(token, _): &(Token, _)| matches!(token, Token::Number(_));
        if around
            .map(is_number)
            .eq([true, false, false, true, false, false, true])
            && !matches!(self.operations.last(), Some((Operation::Binary('^'), _)))
        {
            return Err(FormulaError::new(
                span.clone(),
                "ambiguous: this may be a mixed number or a product",
            )
            .help("write `(2 + 1/2)` or `2*1/2`"));
        }
        Ok(())
    }

    fn signed(&mut self) -> Parsed {
        self.nested(Self::sign_and_power)
    }

    fn sign_and_power(&mut self) -> Parsed {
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
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        self.components();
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
            let (first, is_matlabs) = (
                self.position,
                self.text
                    .get(..span.end)
                    .is_some_and(|text| text.ends_with(".^")),
            );
            self.signed()?;
            let is_bare = !matches!(self.tokens[first].0, Token::Symbol('(' | '{'))
                || !matches!(self.tokens[self.position - 1].0, Token::Symbol(')' | '}'));
            if is_matlabs
                && is_bare
                && let Some((Operation::Binary('^'), second)) = self.operations.last()
            {
                return Err(FormulaError::new(
                    second.clone(),
                    "ambiguous: MATLAB groups powers to the left, and mathematics to the right",
                )
                .help("write `(a^b)^c` or `a^(b^c)`"));
            }
            self.refuse_touching(
                "this factor may be in the exponent or after it",
                "`e^(2*x)` or `e^2*x`",
            )?;
            self.operations.push((Operation::Binary('^'), span));
        }
        Ok(())
    }

    /// In a method, `x[1]` and `A[1, 2]`.
    fn components(&mut self) {
        while self.vocabulary.is_a_methods()
            && self.tokens[self.position - 1].1.end == self.span().start
        {
            let index = |token: &Token| {
                if let Token::Number(digits) = token {
                    digits.parse::<usize>().ok()
                } else {
                    None
                }
            };
            let rest: Vec<_> = self.tokens[self.position..]
                .iter()
                .take(5)
                .map(|(token, _)| token)
                .collect();
            let indices = match rest[..] {
                [Token::Symbol('['), only, Token::Symbol(']'), ..] => vec![index(only)],
                [
                    Token::Symbol('['),
                    row,
                    Token::Symbol(','),
                    column,
                    Token::Symbol(']'),
                ] => vec![index(row), index(column)],
                _ => return,
            };
            let follows_number = matches!(self.tokens[self.position - 1].0, Token::Number(_));
            let Some(indices) = indices
                .into_iter()
                .collect::<Option<Vec<_>>>()
                .filter(|_| !follows_number)
            else {
                return;
            };
            let span = self.span().start..self.tokens[self.position + 2 * indices.len()].1.end;
            self.position += 2 * indices.len() + 1;
            self.push(indices.into_iter().map(Operation::Component), &span);
        }
    }

    /// What stands between brackets, parted by commas if `may_be_several`. Returns where each
    /// item's operations begin.
    fn bracketed(
        &mut self,
        opening: (char, Range<usize>),
        may_be_several: bool,
    ) -> Result<Vec<usize>, FormulaError> {
        let (was_within_bars, mut starts) = (
            std::mem::replace(&mut self.is_within_bars, opening.0 == '|'),
            Vec::new(),
        );
        while starts.is_empty() || may_be_several && self.eat(",").is_some() {
            starts.push(self.operations.len());
            self.sum()?;
        }
        self.is_within_bars = was_within_bars;
        self.close(opening).map(|()| starts)
    }

    fn atom(&mut self) -> Parsed {
        if let Some((bracket, span)) = self.eat("([{|") {
            let entries = self
                .bracketed(
                    (bracket, span.clone()),
                    bracket == '[' && self.vocabulary.is_a_methods(),
                )?
                .len();
            let function = if bracket == '|' {
                Some("abs")
            } else {
                (entries > 1).then_some(VECTOR)
            };
            let span = span.start..self.tokens[self.position - 1].1.end;
            self.push(
                function.map(|name| Operation::Call(name.to_owned(), entries)),
                &span,
            );
            return Ok(());
        }
        if let Some(span) = ["frac", "dfrac", "tfrac"]
            .into_iter()
            .find_map(|word| self.eat_word(word))
        {
            self.refuse_mixed_number(&span)?;
            for _ in 0..2 {
                let opening = self.eat("{").ok_or_else(|| {
                    FormulaError::new(span.clone(), "unknown name `frac`").help(
                        "write `\\frac{a}{b}` for a/b, and `x - floor(x)` for a fractional part",
                    )
                })?;
                self.bracketed(opening, false)?;
            }
            self.push([Operation::Binary('/')], &span);
            return Ok(());
        }
        if let Some(word) = self.word_at(self.position) {
            return Err(FormulaError::new(
                self.span(),
                format!("`{word}` belongs in the condition of an `if`"),
            ));
        }
        let (token, span) = self.tokens[self.position].clone();
        self.position += 1;
        let operation = match token {
            Token::Number(text) => Operation::Number(text),
            Token::Name(name) if self.vocabulary.value(&name).is_some() => {
                match (
                    self.vocabulary
                        .arguments
                        .iter()
                        .position(|argument| *argument == name),
                    self.vocabulary.macro_named(&name),
                ) {
                    (Some(place), _) => Operation::Argument(place),
                    (None, Some(part)) => return self.write_out(part, &[], span),
                    (None, None) => Operation::Name(name),
                }
            }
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
        let power = if let Token::Superscript(digits, _) = self.peek() {
            Some(number(digits))
        } else {
            None
        };
        self.position += usize::from(power.is_some());
        let opening = self
            .eat("([{")
            .expect("a name is a function only before a bracket");
        if name == "if" {
            return self.branches(opening, span);
        }
        let is_square = opening.0 == '[';
        let starts = self.bracketed(opening, true)?;
        let span = span.start..self.tokens[self.position - 1].1.end;
        if name == "sqrt" && is_square && self.eat("{").is_some() {
            return Err(FormulaError::new(span, "a root with an index")
                .help("write `cbrt(x)`, or `x^(1/n)`"));
        }
        if let Some(function) = self.vocabulary.macro_named(&name) {
            self.write_out(function, &starts, span.clone())?;
        } else if name == "diff" {
            self.differentiate(&starts, &span)
                .map_err(|error| FormulaError {
                    span: span.clone(),
                    ..error
                })?;
        } else {
            let is_a_difference =
                is_square && starts.len() > 1 && ["f", "F"].contains(&name.as_str());
            let name = if is_a_difference { name + VECTOR } else { name };
            self.push([Operation::Call(name, starts.len())], &span);
        }
        self.push(
            power
                .into_iter()
                .flat_map(|power| [power, Operation::Binary('^')]),
            &span,
        );
        Ok(())
    }

    /// Replaces the arguments of `diff(f, x)` or `diff(f, x, 2)`, whose operations begin at `starts`, by the derivative.
    fn differentiate(&mut self, starts: &[usize], span: &Range<usize>) -> Parsed {
        let mut formula: Vec<_> = self
            .operations
            .drain(starts[0]..)
            .map(|(operation, _)| operation)
            .collect();
        let rest = formula.split_off(
            starts
                .get(1)
                .map_or(formula.len(), |second| second - starts[0]),
        );
        let (variable, order) = match (&rest[..], starts.len()) {
            ([variable], 2) => (variable, Some(1)),
            ([variable, Operation::Number(order)], 3) => (
                variable,
                order
                    .parse()
                    .ok()
                    .filter(|order| (1..=HIGHEST_DIFF).contains(order)),
            ),
            _ => (&Operation::Negate, None),
        };
        let order = order.filter(|_| {
            matches!(variable, Operation::Name(_) | Operation::Argument(_))
                && !self.vocabulary.is_a_methods()
        });
        let order = order.ok_or_else(|| FormulaError::here(format!("`diff` takes a problem's formula, a variable, and perhaps an order up to {HIGHEST_DIFF}")).help("for example `diff(x^2*y, x)`; in a method write `df(x)`"))?;
        let hides_the_variable = |operation: &Operation| match operation {
            Operation::Name(name) => self.vocabulary.macro_named(name).is_some(),
            Operation::Argument(_) => matches!(variable, Operation::Name(_)),
            _ => false,
        };
        if formula.iter().any(hides_the_variable) {
            return Err(FormulaError::here(
                "`diff` cannot look into an argument or a very long part",
            )
            .help("write it out, or take the derivative by the argument"));
        }

        let arguments = ["u", "v"].map(str::to_owned);
        let vocabulary = Vocabulary::new(["pi"]).with_arguments(&arguments);
        let read = |text: &str| {
            Syntax::parse(text, &vocabulary)
                .expect("a partial is a formula")
                .operations()
                .cloned()
                .collect()
        };
        let rate = (0..order).try_fold(formula.clone(), |formula, _| {
            derivative(&formula, variable, MAX_OPERATIONS, read)
        })?;
        // Adding 0·f keeps the domain of f, so that 1/x has no zero where log x has no value.
        self.push(
            rate.into_iter()
                .chain([number("0")])
                .chain(formula)
                .chain(['*', '+'].map(Operation::Binary)),
            span,
        );
        self.check_length(span)
    }

    fn branches(&mut self, opening: (char, Range<usize>), span: Range<usize>) -> Parsed {
        let was_within_bars = std::mem::take(&mut self.is_within_bars);
        self.condition()?;
        for marker in [Operation::Then, Operation::Else] {
            if self.eat(",").is_none() {
                self.close(opening)?;
                return Err(
                    FormulaError::new(span, "`if` takes a condition and two values")
                        .help("for example `if(x > 0, x, -x)`"),
                );
            }
            self.push([marker], &span);
            self.sum()?;
        }
        self.is_within_bars = was_within_bars;
        self.push([choice()], &span);
        self.close(opening)
    }

    /// Replaces the arguments, whose operations begin at `starts`, by the macro's body with them in
    /// it.
    fn write_out(&mut self, definition: &Macro, starts: &[usize], span: Range<usize>) -> Parsed {
        if starts.len() != definition.arity {
            let wanted = counted(definition.arity, "argument");
            return Err(FormulaError::new(
                span,
                format!("`{}` takes {wanted}, not {}", definition.name, starts.len()),
            ));
        }
        let mut arguments: Vec<_> = starts
            .iter()
            .rev()
            .map(|&start| self.operations.split_off(start))
            .collect();
        arguments.reverse();
        for operation in definition.body.operations() {
            match *operation {
                Operation::Argument(place) => self.operations.extend_from_slice(&arguments[place]),
                _ => self.push([operation.clone()], &span),
            }
            self.check_length(&span)?;
        }
        Ok(())
    }

    fn close(&mut self, (opening, span): (char, Range<usize>)) -> Parsed {
        let closing = match opening {
            '(' => ")",
            '[' => "]",
            '|' => "|",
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
            Token::Symbol(sign) if COMPARISONS.contains(*sign) => {
                error("a comparison belongs in the condition of an `if`")
                    .help("for example `if(x > 0, x, -x)`")
            }
            Token::Symbol(',') => error("unexpected `,`").help(
                "decimals are written with a point, as in 0.5, and thousands with no separator",
            ),
            _ => error("an operator is missing before this")
                .help("write products with `*`, as in `x*2`, and numbers without spaces"),
        }
    }
}

fn number(digits: &str) -> Operation {
    Operation::Number(digits.to_owned())
}

fn choice() -> Operation {
    Operation::Call("if".to_owned(), 3)
}
