//! The names that a formula may use, and the other ways in which people spell them.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::lexer::{Token, is_name_character, tokens};
use super::{advice, builtin};

const GREEK: &str = "\
    αalpha βbeta γgamma δdelta εepsilon εeps ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi \
     πpi ρrho σsigma τtau φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΦPhi ΩOmega";
const FUNCTION_ALIASES: [(&str, &str); 13] = [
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

pub struct Vocabulary<'a> {
    values: Vec<&'a str>,
    known: FxHashSet<&'a str>,
    /// Functions besides the built-in ones.
    functions: &'a [&'a str],
}

/// Whether `name` cannot name a variable or a parameter.
pub fn is_reserved(name: &str) -> bool {
    let well_formed = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(is_name_character);
    !well_formed || name == "pi" || builtin::arity(name).is_some()
}

/// The name as typed, and then the names that it may stand for.
pub fn spellings(typed: &str) -> Vec<String> {
    let plain: String = typed.nfkc().collect();
    let mut spellings = vec![typed.to_owned(), plain.clone()];
    let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, index) = (stem.trim_end_matches('_'), &plain[stem.len()..]);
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
    let formulas = text
        .split(['=', ';', '\n'])
        .filter_map(|formula| tokens(formula).ok());
    let typed: FxHashSet<_> = formulas
        .flatten()
        .filter_map(|(token, _)| {
            if let Token::Name(name) = token {
                Some(name)
            } else {
                None
            }
        })
        .collect();
    let names = |typed: &String| {
        standard(typed).map(|name| vec![name]).or_else(|| {
            let is_function = Vocabulary::new([], &[]).function(typed).is_some();
            typed
                .chars()
                .filter(|_| !is_function)
                .map(|letter| standard(&letter.to_string()))
                .collect()
        })
    };
    typed.iter().filter_map(names).flatten().collect()
}

impl<'a> Vocabulary<'a> {
    pub fn new(values: impl IntoIterator<Item = &'a str>, functions: &'a [&'a str]) -> Self {
        let values: Vec<_> = values.into_iter().collect();
        Self {
            known: values.iter().copied().collect(),
            values,
            functions,
        }
    }

    pub(super) fn value(&self, typed: &str) -> Option<&'a str> {
        let known = |name: &str| self.known.get(name).copied();
        known(typed).or_else(|| spellings(typed).iter().find_map(|name| known(name)))
    }

    /// The factors of `xy` or `ωt`. A repeated letter, or `e`, more likely belongs to a misspelt
    /// name.
    pub(super) fn letters(&self, typed: &str) -> Option<Vec<&'a str>> {
        let factors = typed
            .chars()
            .map(|letter| self.value(&letter.to_string()).filter(|&name| name != "e"))
            .collect::<Option<Vec<_>>>()?;
        (factors.iter().collect::<FxHashSet<_>>().len() == factors.len()).then_some(factors)
    }

    fn all_functions(&self) -> impl Iterator<Item = &'a str> {
        self.functions.iter().copied().chain(
            builtin::names()
                .chain(builtin::DERIVED)
                .map(|name| -> &'a str { name }),
        )
    }

    pub(super) fn function(&self, typed: &str) -> Option<&'a str> {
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
