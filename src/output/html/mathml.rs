//! A formula as MathML, with the brackets that its meaning needs and no others.

use crate::formula::{Operation, Syntax, spellings};
use crate::text::escape_markup;

const MINUS: &str = r#"<mo form="prefix">−</mo>"#;
/// A line breaks within a product or brackets only if that has more markup, which is about 30 symbols.
const LONGEST_UNBROKEN: usize = 900;

/// How tightly a piece holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Fraction,
    Power,
    Atom,
}

#[derive(Clone)]
struct Piece {
    /// A line may break between these.
    terms: Vec<String>,
    binding: Binding,
    starts_with_minus: bool,
    /// Then a factor before it needs a dot: `2 3` and `2 ½` would be misread.
    starts_with_number: bool,
    /// A name of several letters needs a dot on both sides.
    words_at_ends: [bool; 2],
}

impl Piece {
    fn new(markup: String, binding: Binding) -> Self {
        Self {
            terms: vec![markup],
            binding,
            starts_with_minus: false,
            starts_with_number: false,
            words_at_ends: [false; 2],
        }
    }

    fn row(&self) -> String {
        format!("<mrow>{}</mrow>", self.terms.concat())
    }

    fn bracketed_if(&self, is_needed: bool) -> Self {
        let (row, mut terms) = (self.row(), self.terms.clone());
        if !is_needed {
            return self.clone();
        } else if terms.len() == 1 || row.len() < LONGEST_UNBROKEN {
            return Self::new(fenced('(', &row, ')'), Binding::Atom);
        }
        // The brackets of a long sum stand apart, so that a line may break between them.
        terms[0].insert_str(0, &fence('(', false));
        terms[self.terms.len() - 1] += &fence(')', false);
        Self {
            terms,
            ..Self::new(String::new(), Binding::Atom)
        }
    }

    fn within(&self, binding: Binding) -> Self {
        self.bracketed_if(self.binding < binding)
    }

    /// After an operator, a leading minus needs brackets too.
    fn after(&self, binding: Binding) -> Self {
        self.bracketed_if(self.binding < binding || self.starts_with_minus)
    }

    fn joined(mut self, operator: &str, mut next: Self, binding: Binding) -> Self {
        next.terms[0].insert_str(0, operator);
        self.terms.extend(next.terms);
        self.words_at_ends[1] = next.words_at_ends[1];
        Self { binding, ..self }
    }

    fn is_a_condition(&self) -> bool {
        self.binding <= Binding::Comparison
    }

    fn is(&self, digits: &str) -> bool {
        self.terms == [format!("<mn>{digits}</mn>")]
    }
}

/// The terms of a formula, between which a line may break.
pub fn terms(syntax: &Syntax) -> Vec<String> {
    let whole = syntax.fold(|operation, arguments| Ok(piece(operation, arguments)));
    whole.expect("typesetting refuses nothing").terms
}

pub fn operator(sign: &str) -> String {
    format!(r#"<mo form="infix">{}</mo>"#, escape_markup(sign))
}

/// `omega_0` is ω₀.
pub fn name(typed: &str) -> String {
    let plain = typed.trim_end_matches('\'');
    let (stem, index) = stem_and_index(plain);
    let mut markup = format!("<mi>{}</mi>", escape_markup(&letter(stem)));
    if !index.is_empty() {
        let tag = if index.chars().all(|c| c.is_ascii_digit()) {
            "mn"
        } else {
            "mi"
        };
        markup = format!(
            "<msub>{markup}<{tag}>{}</{tag}></msub>",
            escape_markup(index)
        );
    }
    if plain != typed {
        markup = format!(r#"<mrow>{markup}<mo lspace="0" rspace="0">′</mo></mrow>"#);
    }
    markup
}

pub fn application(function: &str, arguments: &[String]) -> String {
    let list = arguments.join("<mo>,</mo>");
    format!("<mrow>{function}{}</mrow>", fenced('(', &list, ')'))
}

fn stem_and_index(name: &str) -> (&str, &str) {
    let split = name
        .split_once('_')
        .filter(|(stem, index)| !stem.is_empty() && !index.is_empty());
    split.unwrap_or(name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()))
}

fn letter(stem: &str) -> String {
    let greek = spellings(stem)
        .into_iter()
        .find(|spelling| spelling.chars().count() == 1);
    greek.unwrap_or(stem.to_owned())
}

fn fenced(open: char, content: &str, close: char) -> String {
    // Brackets that stretch are too heavy around one plain line.
    let is_tall = ["<mfrac", "<mtable"]
        .iter()
        .any(|tag| content.contains(tag));
    format!(
        "<mrow>{}{content}{}</mrow>",
        fence(open, is_tall),
        fence(close, is_tall)
    )
}

fn fence(sign: char, is_tall: bool) -> String {
    format!(r#"<mo stretchy="{is_tall}" lspace="0" rspace="0">{sign}</mo>"#)
}

fn word(word: &str) -> String {
    format!("<mtext>\u{a0}{word}\u{a0}</mtext>")
}

fn piece(operation: &Operation, arguments: &[Piece]) -> Piece {
    use Binding::*;
    match (operation, arguments) {
        (Operation::Number(digits), _) => number(digits),
        (Operation::Name(typed), _) => Piece {
            words_at_ends: [letter(stem_and_index(typed.trim_end_matches('\'')).0)
                .chars()
                .count()
                > 1; 2],
            ..Piece::new(name(typed), Atom)
        },
        (Operation::Negate, [a]) => negation(a.after(Product)),
        // The parser writes `not p` as 1 − p, and `a < b < c` as a product.
        (Operation::Binary('-'), [_, p]) if p.is_a_condition() => {
            Piece::new(word("not") + &p.within(Atom).row(), Comparison)
        }
        (Operation::Binary('*'), [p, q]) if p.is_a_condition() => {
            p.clone().joined(&word("and"), q.clone(), And)
        }
        (Operation::Binary('+'), [a, b]) => a.clone().joined(&operator("+"), b.after(Sum), Sum),
        (Operation::Binary('-'), [a, b]) => a.clone().joined(&operator("−"), b.after(Product), Sum),
        (Operation::Binary('*' | '⊙'), [a, b]) => product(a.within(Product), b.after(Product)),
        (Operation::Binary('/' | '⊘'), [a, b]) => fraction(a, b),
        (Operation::Binary(_), [a, b]) => power(a, b),
        (&Operation::Compare { sign, of_modulus }, [a, b]) => {
            let a = if of_modulus {
                call("abs", std::slice::from_ref(a))
            } else {
                a.clone()
            };
            let sign = if sign == '≡' { '=' } else { sign };
            a.joined(&operator(&sign.to_string()), b.clone(), Comparison)
        }
        (Operation::Call(function, _), _) => call(function, arguments),
        // The markers of a branch pass their value on. The rest occur only in methods.
        _ => arguments[0].clone(),
    }
}

fn number(digits: &str) -> Piece {
    let piece = match digits.split_once(['e', 'E']) {
        None => Piece::new(format!("<mn>{digits}</mn>"), Binding::Atom),
        Some((mantissa, exponent)) => {
            let exponent = exponent.trim_start_matches('+').replace('-', "−");
            let factor = if mantissa == "1" {
                String::new()
            } else {
                format!("<mn>{mantissa}</mn><mo>×</mo>")
            };
            Piece::new(
                format!("{factor}<msup><mn>10</mn><mn>{exponent}</mn></msup>"),
                Binding::Product,
            )
        }
    };
    Piece {
        starts_with_number: true,
        ..piece
    }
}

fn negation(mut a: Piece) -> Piece {
    a.terms[0].insert_str(0, MINUS);
    Piece {
        starts_with_minus: true,
        starts_with_number: false,
        words_at_ends: [false, a.words_at_ends[1]],
        binding: Binding::Product,
        ..a
    }
}

/// The sign of a numerator that is no sum stands before the bar.
fn fraction(a: &Piece, b: &Piece) -> Piece {
    let top = a.terms.concat();
    let unsigned = top.strip_prefix(MINUS).filter(|_| a.binding > Binding::Sum);
    let markup = format!(
        "<mfrac><mrow>{}</mrow>{}</mfrac>",
        unsigned.unwrap_or(&top),
        b.row()
    );
    let fraction = Piece {
        starts_with_number: true,
        ..Piece::new(markup, Binding::Fraction)
    };
    if unsigned.is_some() {
        negation(fraction)
    } else {
        fraction
    }
}

fn product(mut a: Piece, b: Piece) -> Piece {
    let needs_a_dot = b.starts_with_number || a.words_at_ends[1] || b.words_at_ends[0];
    let between = match needs_a_dot {
        true => r#"<mo form="infix" lspace="0.12em" rspace="0.12em">·</mo>"#,
        false => r#"<mspace width="0.12em"></mspace>"#,
    };
    let last = a.terms.len() - 1;
    a = a.joined(between, b, Binding::Product);
    if a.terms[last].len() < LONGEST_UNBROKEN / 2 || a.terms[last + 1].len() < LONGEST_UNBROKEN / 2
    {
        let next = a.terms.remove(last + 1);
        a.terms[last] += &next;
    }
    a
}

fn power(base: &Piece, exponent: &Piece) -> Piece {
    let base = base.within(Binding::Atom);
    Piece {
        terms: vec![format!("<msup>{}{}</msup>", base.row(), exponent.row())],
        binding: Binding::Power,
        ..base
    }
}

fn call(function: &str, arguments: &[Piece]) -> Piece {
    use Binding::*;
    let rows: Vec<_> = arguments.iter().map(Piece::row).collect();
    let markup = match (function, arguments) {
        // The parser writes `p or q` as if(p, 1, q), and `p and q` as if(p, q, 0).
        ("if", [p, one, q]) if q.is_a_condition() && one.is("1") => {
            return p.clone().joined(&word("or"), q.clone(), Or);
        }
        ("if", [p, q, _]) if q.is_a_condition() => {
            return p.within(And).joined(&word("and"), q.within(And), And);
        }
        ("if", [p, a, b]) => {
            let case = |value: &Piece, when: String| {
                format!("<mtr><mtd>{}</mtd><mtd>{when}</mtd></mtr>", value.row())
            };
            let cases = case(a, word("if") + &p.row()) + &case(b, word("otherwise"));
            return Piece::new(
                format!("<mrow><mo>{{</mo><mtable>{cases}</mtable></mrow>"),
                Sum,
            );
        }
        ("pow", [base, exponent]) => return power(base, exponent),
        ("sqrt", [_]) => return Piece::new(format!("<msqrt>{}</msqrt>", rows[0]), Power),
        ("abs", [_]) => fenced('|', &rows[0], '|'),
        ("floor", [_]) => fenced('⌊', &rows[0], '⌋'),
        ("gamma", [_]) => application(r#"<mi mathvariant="normal">Γ</mi>"#, &rows),
        ("besselj" | "bessely", [_, _]) => {
            let letter = function["bessel".len()..].to_uppercase();
            application(
                &format!("<msub><mi>{letter}</mi>{}</msub>", rows[0]),
                &rows[1..],
            )
        }
        _ => application(&name(function), &rows),
    };
    Piece::new(markup, Atom)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Vocabulary;

    /// What is shown, with `^[…]` for what is raised and `[…]/[…]` for a fraction.
    fn shown(syntax: &Syntax) -> String {
        let (markup, mut text, mut open) = (terms(syntax).concat(), String::new(), Vec::new());
        for (tag, content) in markup
            .split('<')
            .skip(1)
            .filter_map(|part| part.split_once('>'))
        {
            if tag.starts_with('/') {
                text += if matches!(open.pop(), Some(("mfrac" | "msup", _))) {
                    "]"
                } else {
                    ""
                };
            } else {
                if let Some((parent, children)) = open.last_mut() {
                    *children += 1;
                    text += match (*parent, *children) {
                        ("mfrac", 1) => "[",
                        ("mfrac", 2) => "]/[",
                        ("msup", 2) => "^[",
                        _ => "",
                    };
                }
                open.push((tag, 0));
            }
            text += content;
        }
        text.replace('\u{a0}', " ")
    }

    #[test]
    fn brackets_keep_the_meaning() {
        let vocabulary = Vocabulary::new(["a", "b", "c", "omega_0", "drag"]);
        for (typed, expected) in [
            ("a - (b - c)", "a−(b−c)"),
            ("(a - b) + (c)", "a−b+c"),
            ("a*-b", "a(−b)"),
            ("a - -b*c", "a−(−bc)"),
            ("-(a + b)", "−(a+b)"),
            ("(-a)^2 - a^2", "(−a)^[2]−a^[2]"),
            ("(a^b)^c + a^b^c", "(a^[b])^[c]+a^[b^[c]]"),
            ("-a/b - (-a + b)/c", "−[a]/[b]−[−a+b]/[c]"),
            ("c - -a/b", "c−(−[a]/[b])"),
            ("(a/b)^2", "([a]/[b])^[2]"),
            ("(a + b)/(b*c)", "[a+b]/[bc]"),
            ("2*3^a + 2*(1/2)", "2·3^[a]+2·[1]/[2]"),
            ("2e-3^a", "(2×10^[−3])^[a]"),
            ("omega_0*drag*a", "ω0·drag·a"),
            ("c*if(a < b, a, b)", "c({a if a&lt;bb otherwise )"),
        ] {
            assert_eq!(shown(&Syntax::parse(typed, &vocabulary).unwrap()), expected);
        }
        let long = format!("c({})^2", ["a/b"; 20].join(" + "));
        let expected = format!("c({})^[2]", ["[a]/[b]"; 20].join("+"));
        assert_eq!(shown(&Syntax::parse(&long, &vocabulary).unwrap()), expected);
        let condition = Syntax::parse_condition("(a > 1 or |b| > 2) and not c > 0", &vocabulary);
        assert_eq!(
            shown(&condition.unwrap()),
            "(a&gt;1 or |b|&gt;2) and  not (c&gt;0)"
        );
    }
}
