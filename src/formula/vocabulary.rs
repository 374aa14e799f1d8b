//! The names that a formula may use, and the other ways in which people spell them.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::lexer::{Token, is_name_character, tokens};
use super::syntax::Macro;
use super::{advice, builtin};

const GREEK: &str = "\
    αalpha βbeta γgamma δdelta εepsilon εeps ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi \
     πpi ρrho σsigma τtau φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΦPhi ΩOmega";
const FUNCTION_ALIASES: [(&str, &str); 22] = [
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("cosec", "csc"),
    ("γ", "gamma"),
    ("jv", "besselj"),
    ("yv", "bessely"),
    ("where", "if"),
    ("ifelse", "if"),
    ("ln", "log"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("arctan2", "atan2"),
    ("real", "re"),
    ("imag", "im"),
    ("conjugate", "conj"),
    ("sgn", "sign"),
    ("fabs", "abs"),
    ("power", "pow"),
    ("minimum", "min"),
    ("maximum", "max"),
];

/// A config may use these too as its own names.
pub(super) const KEYWORDS: [&str; 6] = ["and", "or", "not", "frac", "dfrac", "tfrac"];

pub struct Vocabulary<'a> {
    values: Vec<&'a str>,
    known: FxHashSet<&'a str>,
    /// A method's functions, besides the built-in ones. With them come its vectors and its divided
    /// differences.
    functions: &'a [&'a str],
    macros: &'a [Macro],
    /// Those of the macro whose body is being read.
    pub(super) arguments: &'a [String],
}

/// Whether `name` cannot name a variable or a parameter.
pub fn is_reserved(name: &str) -> bool {
    !is_well_formed(name) || name == "pi" || builtin::reserved_names().any(|known| known == name)
}

pub fn is_well_formed(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(is_name_character)
}

/// The name as typed, and then the names that it may stand for.
pub fn spellings(typed: &str) -> Vec<String> {
    if let Some(stem) = typed
        .strip_suffix('\'')
        .filter(|stem| !stem.ends_with('\''))
    {
        return spellings(stem).into_iter().map(|name| name + "'").collect();
    }
    let plain: String = typed.nfkc().collect();
    let mut spellings = vec![typed.to_owned(), plain.clone()];
    let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
    let index = &plain[stem.len()..];
    let stem = if index.is_empty() {
        stem
    } else {
        stem.trim_end_matches('_')
    };
    let greek = GREEK.split(' ').map(|pair| pair.split_at('α'.len_utf8()));
    let translations = greek.filter_map(|(letter, name)| {
        (stem == letter)
            .then_some(name)
            .or((stem == name).then_some(letter))
    });
    for stem in [stem].into_iter().chain(translations) {
        spellings.push(format!("{stem}{index}"));
        spellings.extend((!index.is_empty()).then(|| format!("{stem}_{index}")));
    }
    spellings.extend(plain.eq_ignore_ascii_case("pi").then(|| "pi".to_owned()));
    spellings
}

/// The `known` names that a text uses, as the parser reads them. The text may be a method's steps.
pub fn names_in(text: &str, known: &dyn Fn(&str) -> bool) -> Vec<String> {
    let standard = |typed: &str| spellings(typed).into_iter().find(|name| known(name));
    let names = |(typed, is_called): &(String, bool)| {
        standard(typed).map(|name| vec![name]).or_else(|| {
            let is_function = Vocabulary::new([])
                .function(typed)
                .is_some_and(|name| *is_called || is_reserved(name));
            typed
                .chars()
                .filter(|_| !is_function)
                .map(|letter| standard(&letter.to_string()))
                .collect()
        })
    };
    typed_names(text)
        .iter()
        .filter_map(names)
        .flatten()
        .collect()
}

/// Each name in a text, once, and whether a bracket follows it.
fn typed_names(text: &str) -> Vec<(String, bool)> {
    let mut names = Vec::new();
    let text = text.replace("!=", "<");
    for tokens in text
        .split(['=', ';', '\n'])
        .filter_map(|formula| tokens(formula).ok())
    {
        for pair in tokens.windows(2) {
            if let Token::Name(name) = &pair[0].0 {
                names.push((
                    name.clone(),
                    matches!(
                        pair[1].0,
                        Token::Symbol('(' | '[' | '{' | '^') | Token::Superscript(..)
                    ),
                ));
            }
        }
    }
    names.sort();
    names.dedup();
    names
}

/// The names in a text that are neither `known`, nor functions, nor words of the language.
pub fn unknown_names(text: &str, known: &dyn Fn(&str) -> bool) -> Vec<String> {
    let is_unknown = |(typed, is_called): &(String, bool)| {
        let is_function = *is_called && Vocabulary::new([]).function(typed).is_some();
        !(is_function
            || is_reserved(typed)
            || KEYWORDS.contains(&&**typed)
            || spellings(typed).iter().any(|name| known(name)))
    };
    typed_names(text)
        .into_iter()
        .filter(is_unknown)
        .map(|(name, _)| name)
        .collect()
}

impl<'a> Vocabulary<'a> {
    pub fn new(values: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            values: Vec::new(),
            known: FxHashSet::default(),
            functions: &[],
            macros: &[],
            arguments: &[],
        }
        .with_values(values)
    }

    fn with_values(mut self, values: impl IntoIterator<Item = &'a str>) -> Self {
        let first = self.values.len();
        self.values.extend(values);
        self.known.extend(&self.values[first..]);
        self
    }

    pub fn with_method_functions(self, functions: &'a [&'a str]) -> Self {
        Self { functions, ..self }
    }

    /// A function among them hides a value of its name.
    pub fn with_macros(mut self, macros: &'a [Macro]) -> Self {
        for function in macros.iter().filter(|definition| definition.arity > 0) {
            self.known.remove(function.name.as_str());
        }
        let parts = macros.iter().filter(|definition| definition.arity == 0);
        Self { macros, ..self }.with_values(parts.map(|part| part.name.as_str()))
    }

    pub fn with_arguments(self, arguments: &'a [String]) -> Self {
        Self { arguments, ..self }.with_values(arguments.iter().map(String::as_str))
    }

    pub(super) fn is_a_methods(&self) -> bool {
        !self.functions.is_empty()
    }

    pub(super) fn macro_named(&self, name: &str) -> Option<&'a Macro> {
        self.macros
            .iter()
            .rfind(|definition| definition.name == name)
    }

    /// A method's function for this derivative of the residual.
    pub(super) fn derivative(&self, of: &str, order: usize) -> Option<&'a str> {
        let name = match (of, order) {
            ("F", 1) => "J".to_owned(),
            ("f", 1) => "df".to_owned(),
            ("f" | "F", _) => format!("d{order}f"),
            _ => return None,
        };
        self.functions.iter().copied().find(|known| *known == name)
    }

    pub(super) fn value(&self, typed: &str) -> Option<&'a str> {
        let known = |name: &str| self.known.get(name).copied();
        known(typed).or_else(|| spellings(typed).iter().find_map(|name| known(name)))
    }

    /// The factors of `xy` or `ωt`. A repeated letter, or `e`, more likely belongs to a misspelt
    /// name, and the lowered letter of `xₙ` is an index.
    pub(super) fn letters(&self, typed: &str) -> Option<Vec<&'a str>> {
        let is_lowered = |letter| matches!(letter, 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ');
        let factors = typed
            .chars()
            .map(|letter| {
                self.value(&letter.to_string())
                    .filter(|&name| name != "e" && !is_lowered(letter))
            })
            .collect::<Option<Vec<_>>>()?;
        (factors.iter().collect::<FxHashSet<_>>().len() == factors.len()).then_some(factors)
    }

    fn all_functions(&self) -> impl Iterator<Item = &'a str> {
        let macros = self
            .macros
            .iter()
            .filter(|definition| definition.arity > 0)
            .map(|function| function.name.as_str());
        macros
            .chain(self.functions.iter().copied())
            .chain(builtin::names().map(|name| -> &'a str { name }))
    }

    pub(super) fn function(&self, typed: &str) -> Option<&'a str> {
        let stem = typed.trim_end_matches('\'');
        if stem != typed {
            return self.derivative(stem, typed.len() - stem.len());
        }
        let own = (!self.macros.is_empty()).then(|| {
            spellings(typed)
                .iter()
                .find_map(|name| self.macro_named(name))
        });
        if let Some(function) = own.flatten().filter(|definition| definition.arity > 0) {
            return Some(&function.name);
        }
        let plain = typed.nfkc().collect::<String>().to_lowercase();
        let plain = FUNCTION_ALIASES
            .iter()
            .find(|(alias, _)| *alias == plain)
            .map_or(&*plain, |(_, name)| name);
        [typed, plain]
            .into_iter()
            .find_map(|name| self.all_functions().find(|known| *known == name))
    }

    pub(super) fn function_help(&self, typed: &str) -> String {
        advice::on_function(typed, self.all_functions())
    }

    pub(super) fn value_help(&self, typed: &str) -> String {
        match typed {
            "i" if self.value("i").is_none() => {
                "`i` exists only in problems of `kind: complex`".to_owned()
            }
            "I" | "j" if self.value("i").is_some() => "the imaginary unit is `i`".to_owned(),
            _ => advice::on_value(typed, self.values.iter().rev().copied()),
        }
    }
}
