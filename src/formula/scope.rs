//! The values of names, and the meaning of each operation on numbers.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::branch::compare;
use super::builtin;
use super::complex::Complex;
use super::graph::{Expr, Graph};
use super::linear::Vector;
use super::node::NodeId;
use super::syntax::{FormulaError, Macro, Operation, Syntax};
use super::template::Template;
use super::transcript::Transcript;
use super::vocabulary::Vocabulary;

/// The most nodes of a graph that formulas may fill. Complex functions make dozens from a few
/// letters.
const MAX_NODES: usize = 2_000_000;
/// A named part with more operations is not written out. Otherwise a chain of parts, each of which
/// uses the last one twice, would double at every link.
const LONGEST_WRITTEN_OUT: usize = 2000;

#[derive(Clone)]
pub struct Scope<'g> {
    pub graph: &'g Graph,
    pub complex: bool,
    /// In the order of their definitions.
    names: Vec<String>,
    values: FxHashMap<String, Complex<'g>>,
    macros: Vec<Macro>,
    /// These two are in the order of their definitions.
    parameters: Vec<(String, Syntax)>,
    long_parts: Vec<(String, Syntax)>,
    /// The value of a long part depends on the conditions of the branch that uses it.
    long_values: RefCell<FxHashMap<(String, Vec<NodeId>), Complex<'g>>>,
    holomorphic: Cell<bool>,
    /// An exponent that is an integer to hundreds of digits, and is not proved to be one.
    doubtful_exponent: Cell<Option<f64>>,
}

/// A scope of constants, free of its graph.
#[derive(Clone, Debug)]
pub struct Definitions {
    complex: bool,
    pub names: Vec<String>,
    /// The real and the imaginary part of each.
    parts: Template,
}

impl Definitions {
    pub fn scope<'g>(&self, graph: &'g Graph) -> Scope<'g> {
        let mut scope = Scope::new(graph, self.complex);
        let parts = self.parts.apply(Vector::constant(graph, &[0.0]));
        for (k, name) in self.names.iter().enumerate() {
            scope.define(
                name,
                Complex {
                    re: parts.get(2 * k),
                    im: parts.get(2 * k + 1),
                },
            );
        }
        scope
    }
}

impl<'g> Scope<'g> {
    pub fn new(graph: &'g Graph, complex: bool) -> Self {
        let mut scope = Self {
            graph,
            complex,
            names: Vec::new(),
            values: FxHashMap::default(),
            macros: Vec::new(),
            parameters: Vec::new(),
            long_parts: Vec::new(),
            long_values: RefCell::default(),
            holomorphic: Cell::new(true),
            doubtful_exponent: Cell::new(None),
        };
        scope.define("pi", graph.number("pi"));
        scope.define("e", graph.number("e"));
        if complex {
            scope.define("i", Complex::from(graph.constant(1.0)).times_i());
        }
        scope
    }

    /// A later definition hides an earlier one.
    pub fn define(&mut self, name: &str, value: impl Into<Complex<'g>>) {
        if self.values.insert(name.to_owned(), value.into()).is_none() {
            self.names.push(name.to_owned());
        }
    }

    /// As [`Self::define`], for the value of a formula that a transcript is to have.
    pub fn define_parameter(&mut self, name: &str, formula: Syntax, value: Complex<'g>) {
        self.parameters.push((name.to_owned(), formula));
        self.define(name, value);
    }

    /// The parameters and the parts, with these equations in these inputs. Each equation has its
    /// place in the config.
    pub fn transcript(
        &self,
        inputs: Vec<String>,
        equations: Vec<(usize, Vec<Syntax>)>,
    ) -> Transcript {
        let (places, equations) = equations.into_iter().unzip();
        Transcript {
            is_complex: self.complex,
            parameters: self.parameters.clone(),
            inputs,
            parts: self.long_parts.clone(),
            equations,
            places,
        }
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    /// The graph must have no variables yet.
    pub fn definitions(&self) -> Definitions {
        let parts = self
            .names
            .iter()
            .flat_map(|name| [self.values[name].re, self.values[name].im]);
        Definitions {
            complex: self.complex,
            names: self.names.clone(),
            parts: Template::new(parts.collect()),
        }
    }

    /// Whether all formulas read so far used only holomorphic functions of their inputs.
    pub fn is_holomorphic(&self) -> bool {
        self.holomorphic.get()
    }

    /// What the reader of a result should know about the formulas read so far.
    pub fn warning(&self) -> Option<String> {
        self.doubtful_exponent.get().map(|n| {
            format!(
                "an exponent may be exactly {n}, but that is not proved, so runs may fail at a \
             negative base and a search leaves solutions there undecided; if you mean {n}, \
             write that"
            )
        })
    }

    pub fn add_macro(&mut self, mut definition: Macro) {
        if definition.arity == 0 && definition.body.0.len() > LONGEST_WRITTEN_OUT {
            let name = Syntax(vec![(Operation::Name(definition.name.clone()), 0..0)]);
            let body = std::mem::replace(&mut definition.body, name);
            self.long_parts.push((definition.name.clone(), body));
        }
        self.macros.push(definition);
    }

    fn value_of(&self, name: &str) -> Result<Complex<'g>, FormulaError> {
        let Some((_, body)) = self.long_parts.iter().find(|(own, _)| own == name) else {
            return Ok(self.values[name]);
        };
        let key = (name.to_owned(), self.graph.conditions.borrow().clone());
        if let Some(&value) = self.long_values.borrow().get(&key) {
            return Ok(value);
        }
        let value = self.value(body)?;
        self.long_values.borrow_mut().insert(key, value);
        Ok(value)
    }

    pub fn vocabulary(&self) -> Vocabulary<'_> {
        Vocabulary::new(self.names.iter().map(String::as_str)).with_macros(&self.macros)
    }

    pub fn syntax(&self, text: &str) -> Result<Syntax, FormulaError> {
        Syntax::parse(text, &self.vocabulary())
    }

    pub fn value(&self, syntax: &Syntax) -> Result<Complex<'g>, FormulaError> {
        syntax.fold(|operation, arguments| self.apply(operation, arguments))
    }

    pub fn check_size(&self) -> Result<(), FormulaError> {
        if self.graph.size() > MAX_NODES {
            return Err(FormulaError::here(format!(
                "the formulas expand to more than {MAX_NODES} operations"
            )));
        }
        Ok(())
    }

    pub fn apply(
        &self,
        operation: &Operation,
        arguments: &[Complex<'g>],
    ) -> Result<Complex<'g>, FormulaError> {
        self.check_size()?;
        let value = match (operation, arguments) {
            (Operation::Number(text), _) => self.graph.number(text).into(),
            (Operation::Name(name), _) => self.value_of(name)?,
            (Operation::Negate, &[a]) => -a,
            (Operation::Binary('+'), &[a, b]) => a + b,
            (Operation::Binary('-'), &[a, b]) => a - b,
            (Operation::Binary('*' | '⊙'), &[a, b]) => a * b,
            (Operation::Binary('/' | '⊘'), &[a, b]) => a / b,
            (Operation::Binary('^'), &[a, b]) => self.power(a, b),
            (Operation::Component(1), &[a]) => a,
            (Operation::Component(index), _) => {
                return Err(
                    FormulaError::here(format!("a number has no component {index}"))
                        .help(format!("for a product write `*{index}`")),
                );
            }
            (&Operation::Compare { sign, of_modulus }, &[a, b]) => {
                self.note_use("abs", arguments);
                compare(sign, of_modulus, a, b)
                    .ok_or_else(|| needs_real_arguments("a comparison"))?
                    .into()
            }
            (Operation::Then, &[condition]) => {
                self.graph.enter_branch(condition.re);
                condition
            }
            (Operation::Else, &[then]) => {
                self.graph.enter_branch(1.0 - self.graph.leave_branch());
                then
            }
            (Operation::Call(name, _), &[condition, a, b]) if name == "if" => {
                self.graph.leave_branch();
                Complex {
                    re: condition.re.choose(a.re, b.re),
                    im: condition.re.choose(a.im, b.im),
                }
            }
            (Operation::Call(name, _), &[a, b]) if name == "pow" => self.power(a, b),
            (Operation::Call(name, _), _) => self.call(name, arguments)?,
            _ => unreachable!("the parser counts an operator's arguments"),
        };
        Ok(Complex {
            re: value.re.accurate(),
            im: value.im.accurate(),
        })
    }

    /// As in a real problem, whatever this one is.
    pub fn apply_to_reals(
        &self,
        operation: &Operation,
        arguments: &[Complex<'g>],
    ) -> Result<Expr<'g>, FormulaError> {
        Ok(Self::new(self.graph, false).apply(operation, arguments)?.re)
    }

    fn power(&self, base: Complex<'g>, exponent: Complex<'g>) -> Complex<'g> {
        if let Some(constant) = exponent.re.enclosure().filter(|_| !self.complex)
            && builtin::may_take_negative_bases(base.re, exponent.re)
        {
            self.doubtful_exponent
                .set(Some(constant.midpoint().round() + 0.0).filter(|n| n.is_finite()));
        }
        builtin::power(base, exponent, self.complex)
    }

    fn call(&self, name: &str, arguments: &[Complex<'g>]) -> Result<Complex<'g>, FormulaError> {
        let arity = builtin::arity(name);
        if arguments.len() != arity {
            let wanted = if arity == 1 {
                "one argument"
            } else {
                "two arguments"
            };
            return Err(FormulaError::here(format!(
                "`{name}` takes {wanted}, not {}",
                arguments.len()
            )));
        }
        self.note_use(name, arguments);
        let (first, last) = (arguments[0], arguments[arity - 1]);
        let most = builtin::highest_order(name, last);
        let is_an_order =
            || first.is_real() && builtin::whole(first.re).is_some_and(|order| order.abs() <= most);
        if name.starts_with("bessel") && !is_an_order() {
            let message =
                format!("the order of `{name}` must be a whole number from −{most} to {most}");
            return Err(
                FormulaError::here(message).help(format!("it comes first, as in `{name}(0, x)`"))
            );
        }
        builtin::call(name, first, last, self.complex)
            .ok_or_else(|| needs_real_arguments(&format!("`{name}`")))
    }

    fn note_use(&self, function: &str, arguments: &[Complex<'g>]) {
        let varies = |z: &Complex| z.re.enclosure().and(z.im.enclosure()).is_none();
        if self.complex
            && self.holomorphic.get()
            && !builtin::is_analytic(function)
            && arguments.iter().any(varies)
        {
            self.holomorphic.set(false);
        }
    }
}

fn needs_real_arguments(what: &str) -> FormulaError {
    FormulaError::here(format!("{what} needs real arguments"))
        .help("`re`, `im` and `abs` give real numbers")
}

pub fn parse<'g>(text: &str, scope: &Scope<'g>) -> Result<Complex<'g>, FormulaError> {
    scope.value(&scope.syntax(text)?)
}

/// The truth value, 1 or 0, of a text such as `x > 1 and y < 0`.
pub fn parse_condition<'g>(text: &str, scope: &Scope<'g>) -> Result<Expr<'g>, FormulaError> {
    Ok(scope
        .value(&Syntax::parse_condition(text, &scope.vocabulary())?)?
        .re)
}
