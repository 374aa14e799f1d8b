//! Reads the mathematics in a label, which stands between dollars in LaTeX's notation.

use std::iter::Peekable;
use std::str::Chars;

use crate::formula::spellings;

/// Besides the Greek letters that formulas know.
const SYMBOLS: &str = "cdot· times× pm± mp∓ le≤ leq≤ ge≥ geq≥ ne≠ neq≠ approx≈ sim∼ to→ mapsto↦ rightarrow→ in∈ infty∞ partial∂ \
    nabla∇ sum∑ int∫ ell\u{2113} prime′ circ∘ ldots… dots… langle⟨ rangle⟩ vert| Vert‖ varepsilonε varphiφ varthetaϑ iotaι upsilonυ \
    SigmaΣ PiΠ PsiΨ XiΞ quad\u{2003}";
const UPRIGHT_NAMES: &str = "sin cos tan sinh cosh tanh exp log ln max min arg det Re Im";
const ACCENTS: [(&str, char); 6] = [
    ("dot", '˙'),
    ("ddot", '¨'),
    ("bar", '¯'),
    ("overline", '¯'),
    ("hat", 'ˆ'),
    ("tilde", '˜'),
];
const RELATIONS: &str = "=+−<>≤≥≠≈→↦∈×±";
const THIN_SPACE: char = '\u{2009}';
/// Braces are plain text below this depth.
const DEEPEST: usize = 16;

/// A character as it is set. Its size and its rise are in the label's own size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Letter {
    pub character: char,
    pub is_italic: bool,
    pub size: f64,
    pub rise: f64,
    /// An accent stands over the letter before it.
    pub is_an_accent: bool,
}

const PLAIN: Letter = Letter {
    character: ' ',
    is_italic: false,
    size: 1.0,
    rise: 0.0,
    is_an_accent: false,
};

/// With an odd number of dollars, all is plain text.
pub fn letters(label: &str) -> Vec<Letter> {
    read(label).letters
}

/// The commands in a label that are drawn as they were typed.
pub fn unknown_commands(label: &str) -> Vec<String> {
    read(label).unknown
}

#[derive(Default)]
struct Reader {
    letters: Vec<Letter>,
    unknown: Vec<String>,
    depth: usize,
}

fn read(label: &str) -> Reader {
    let mut reader = Reader::default();
    if !label.matches('$').count().is_multiple_of(2) {
        reader.put(label, PLAIN);
        return reader;
    }
    for (index, part) in label.split('$').enumerate() {
        if index % 2 == 0 {
            reader.put(part, PLAIN);
        } else {
            let mut rest = part.chars().peekable();
            while rest.peek().is_some() {
                reader.item(
                    &mut rest,
                    Letter {
                        is_italic: true,
                        ..PLAIN
                    },
                );
            }
        }
    }
    reader
}

impl Reader {
    fn put(&mut self, text: &str, style: Letter) {
        let is_lower = |c: char| c.is_ascii_alphabetic() || c.is_lowercase();
        self.letters.extend(text.chars().map(|character| Letter {
            character,
            is_italic: style.is_italic && is_lower(character),
            ..style
        }));
    }

    /// A sign between two terms gets some room.
    fn symbol(&mut self, symbol: char, style: Letter) {
        let follows_a_term = self
            .letters
            .last()
            .is_some_and(|last| !"([, ".contains(last.character) && last.character != THIN_SPACE);
        let room = if RELATIONS.contains(symbol) && follows_a_term && style.size == 1.0 {
            THIN_SPACE.to_string()
        } else {
            String::new()
        };
        self.put(&format!("{room}{symbol}{room}"), style);
    }

    /// One character, command or group in braces.
    fn item(&mut self, rest: &mut Peekable<Chars>, style: Letter) {
        self.depth += 1;
        while style.is_italic && rest.next_if_eq(&' ').is_some() {}
        let script = |rise: f64| Letter {
            size: 0.72 * style.size,
            rise: style.rise + rise * style.size,
            ..style
        };
        match rest.next() {
            None => {}
            Some(any) if self.depth > DEEPEST => self.symbol(any, style),
            Some('{') => {
                while rest.peek().is_some() && rest.next_if_eq(&'}').is_none() {
                    if rest
                        .next_if(|&next| next == ' ' && style.is_italic)
                        .is_none()
                    {
                        self.item(rest, style);
                    }
                }
            }
            Some('^') => self.item(rest, script(0.38)),
            Some('_') => self.item(rest, script(-0.17)),
            Some('\\') => self.command(rest, style),
            Some('-') => self.symbol('−', style),
            Some('\'') => self.symbol('′', style),
            Some(',') => self.put(", ", style),
            Some(other) => self.symbol(other, style),
        }
        self.depth -= 1;
    }

    /// An item, in brackets if it has several terms.
    fn term(&mut self, rest: &mut Peekable<Chars>, style: Letter) {
        let first = self.letters.len();
        self.item(rest, style);
        if self.letters[first..]
            .iter()
            .filter(|own| own.size == style.size)
            .count()
            > 1
        {
            self.letters.insert(
                first,
                Letter {
                    character: '(',
                    is_italic: false,
                    ..style
                },
            );
            self.put(")", style);
        }
    }

    fn command(&mut self, rest: &mut Peekable<Chars>, style: Letter) {
        let name: String = std::iter::from_fn(|| rest.next_if(char::is_ascii_alphabetic)).collect();
        let upright = Letter {
            is_italic: false,
            ..style
        };
        let known = SYMBOLS
            .split(' ')
            .filter_map(|entry| entry.strip_prefix(&name))
            .map(str::to_owned);
        let symbol = known.chain(spellings(&name)).find_map(|own| {
            own.parse::<char>()
                .ok()
                .filter(|own| !own.is_ascii_alphabetic())
        });
        match name.as_str() {
            "" => match rest.next() {
                Some(',' | ';' | ':' | ' ') => self.symbol(THIN_SPACE, style),
                Some('|') => self.symbol('‖', style),
                other => other
                    .into_iter()
                    .filter(|&own| own != '!')
                    .for_each(|own| self.symbol(own, style)),
            },
            "left" | "right" => {}
            "mathrm" | "text" | "mathbf" => self.item(rest, upright),
            "operatorname" => {
                self.item(rest, upright);
                self.symbol(THIN_SPACE, style);
            }
            "sqrt" => {
                self.put("√", style);
                self.term(rest, style);
            }
            "frac" | "tfrac" => {
                self.term(rest, style);
                self.put("/", style);
                self.term(rest, style);
            }
            _ if UPRIGHT_NAMES.split(' ').any(|own| own == name) => {
                self.put(&format!("{name}{THIN_SPACE}"), upright)
            }
            _ => match (ACCENTS.iter().find(|(own, _)| *own == name), symbol) {
                (Some(&(_, character)), _) => {
                    self.item(rest, style);
                    self.letters.push(Letter {
                        character,
                        is_an_accent: true,
                        ..style
                    });
                }
                (_, Some(symbol)) => self.symbol(symbol, style),
                _ => {
                    self.unknown.push(format!("\\{name}"));
                    self.put(&format!("\\{name}"), upright);
                }
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(label: &str) -> String {
        letters(label)
            .iter()
            .map(|own| own.character)
            .filter(|&own| own != THIN_SPACE)
            .collect()
    }

    #[test]
    fn latex_is_set_and_other_text_stays() {
        assert_eq!(set(r"at $\omega \le \frac{1}{a + b}$"), "at ω≤1/(a+b)");
        assert_eq!(set(r"$\mathrm{Re}\,\dot z - \sqrt{2}$"), "Rez˙−√2");
        assert_eq!(set("x^2 costs $5"), "x^2 costs $5");
        let [z, three, n] = letters("$z^3_n$")[..] else {
            panic!()
        };
        assert!(
            z.is_italic && !three.is_italic && three.rise > 0.0 && n.rise < 0.0 && n.size < z.size
        );
        assert_eq!(unknown_commands(r"$\alpha\nonesuch$"), [r"\nonesuch"]);
        assert_eq!(set(&format!("${}x$", "{".repeat(100_000))).pop(), Some('x'));
    }
}
