//! Tables in LaTeX that need no package, and fit the text width of `article` at 10 points.

use unicode_normalization::UnicodeNormalization;

/// All widths are in points.
const TEXT_WIDTH: f64 = 345.0;
const COLUMN_GAP: f64 = 8.0;
/// A cell that is wider than this is broken into lines.
const WIDEST_LINE: f64 = 110.0;

const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι \
     iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ \
     varphi ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi \
     Ψ Psi Ω Omega × times · cdot ± pm ≤ leq ≥ geq ≠ neq ≈ approx ∞ infty √ surd → to ∂ \
     partial ∇ nabla ′ prime \\ backslash";
const ACCENTS: [(char, &str); 11] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{307}', "."),
    ('\u{308}', "\""),
    ('\u{30b}', "H"),
    ('\u{30c}', "v"),
    ('\u{327}', "c"),
];

/// One character as LaTeX, with a bound on its width. One that the standard fonts lack is shown by
/// its number.
fn character(c: char) -> (String, f64) {
    let words: Vec<_> = SYMBOLS.split(' ').collect();
    if let Some(pair) = words.chunks(2).find(|pair| pair[0].starts_with(c)) {
        return (format!("${{\\{}}}$", pair[1]), 10.0);
    }
    let plain: Vec<_> = [c].into_iter().nfkd().collect();
    let accent = |mark: char| {
        ACCENTS
            .iter()
            .find(|(known, _)| *known == mark)
            .map(|(_, command)| command)
    };
    match (c, &plain[..]) {
        ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => (format!("\\{c}"), 8.4),
        ('<' | '>' | '|', _) => (format!("${{{c}}}$"), 7.8),
        ('~' | '^', _) => (format!("\\{c}{{}}"), 5.0),
        // After `\\` these would open an option.
        ('[' | '*', _) => (format!("{{{c}}}"), 5.0),
        ('"', _) => ("''".to_owned(), 5.6),
        ('−', _) => ("${-}$".to_owned(), 7.8),
        ('–' | '—', _) => ("--".to_owned(), 5.0),
        ('ß', _) => ("\\ss{}".to_owned(), 5.0),
        ('ø', _) => ("\\o{}".to_owned(), 5.0),
        ('ł', _) => ("\\l{}".to_owned(), 5.0),
        ('.' | ',' | 'i' | 'l' | 'j' | 'f' | 't' | 'r' | ' ' | '-' | '(' | ')', _) => {
            (c.into(), 4.0)
        }
        ('0'..='9', _) => (c.into(), 5.0),
        ('m' | 'w' | 'A'..='Z' | '+' | '=' | '@', _) => {
            (c.into(), if "MW".contains(c) { 10.3 } else { 8.4 })
        }
        (' '..='~', _) => (c.into(), 5.6),
        ('²' | '³' | '¹' | '⁰'..='ⁿ', &[raised]) if raised.is_ascii() || raised == '−' => {
            (
                format!("$^{{{}}}$", if raised == '−' { '-' } else { raised }),
                7.0,
            )
        }
        ('₀'..='ₜ', &[lowered]) if lowered.is_ascii() => (format!("$_{{{lowered}}}$"), 7.0),
        (_, &[letter, mark]) if letter.is_ascii_alphabetic() && accent(mark).is_some() => (
            format!("\\{}{{{letter}}}", accent(mark).unwrap_or(&"")),
            8.4,
        ),
        _ if !plain.contains(&c) => plain
            .iter()
            .map(|&part| character(if part == '⁄' { '/' } else { part }))
            .fold((String::new(), 0.0), |(text, width), (more, own)| {
                (text + &more, width + own)
            }),
        _ => (format!("\\texttt{{U+{:04X}}}", u32::from(c)), 37.0),
    }
}

/// A text in lines of at most this width, broken at spaces or else anywhere, and the width that it
/// takes.
fn stacked(text: &str, widest: f64, alignment: char) -> (String, f64) {
    let mut lines = vec![(String::new(), 0.0)];
    for word in text.split_inclusive(' ') {
        let characters: Vec<_> = word.chars().map(character).collect();
        let mut is_first = true;
        for (markup, width) in &characters {
            let (needed, limit) = if is_first {
                (characters.iter().map(|(_, width)| width).sum(), widest)
            } else {
                (*width, WIDEST_LINE)
            };
            if lines
                .last()
                .is_some_and(|(_, used)| *used > 0.0 && used + needed > limit)
            {
                lines.push((String::new(), 0.0));
            }
            let last = lines.len() - 1;
            lines[last] = (lines[last].0.clone() + markup, lines[last].1 + width);
            is_first = false;
        }
    }
    let width = lines.iter().map(|&(_, width)| width).fold(0.0, f64::max);
    let lines: Vec<_> = lines.iter().map(|(line, _)| line.trim_end()).collect();
    (
        if let [only] = lines[..] {
            only.to_owned()
        } else {
            format!("\\shortstack[{alignment}]{{{}}}", lines.join("\\\\"))
        },
        width,
    )
}

pub struct LatexColumn {
    heading: String,
    cells: Vec<String>,
    width: f64,
}

impl LatexColumn {
    pub fn new(heading: &str) -> Self {
        const WIDEST_HEADING: f64 = 56.0;
        let (heading, width) = stacked(heading, WIDEST_HEADING, 'r');
        Self {
            heading,
            cells: Vec::new(),
            width,
        }
    }

    /// For cells that are LaTeX already, and no wider than `width`.
    pub fn of_markup(heading: &str, width: f64) -> Self {
        Self {
            heading: heading.to_owned(),
            cells: Vec::new(),
            width,
        }
    }

    pub fn push_markup(&mut self, markup: &str) {
        self.cells.push(markup.to_owned());
    }

    pub fn push(&mut self, text: &str) {
        let (cell, width) = stacked(text, WIDEST_LINE, 'l');
        self.cells.push(cell);
        self.width = self.width.max(width);
    }

    /// It sets `1.23e-45` with a power of ten.
    pub fn push_number(&mut self, text: &str) {
        let Some((mantissa, exponent)) = text.split_once('e') else {
            return self.push(text);
        };
        self.cells
            .push(format!("${mantissa}{{\\cdot}}10^{{{exponent}}}$"));
        self.width = self
            .width
            .max(5.0 * mantissa.len() as f64 + 14.0 + 4.5 * exponent.len() as f64);
    }
}

/// As many tabulars, one below the other, as the columns need. Each repeats the first `leading`
/// columns. A rule stands above each of the rows in `rules`.
pub fn tabulars(columns: &[LatexColumn], leading: usize, rules: &[usize]) -> String {
    let (lead, mut rest) = columns.split_at(leading);
    let width = |columns: &[LatexColumn]| {
        columns
            .iter()
            .map(|column| column.width + COLUMN_GAP)
            .sum::<f64>()
    };
    let mut parts = Vec::new();
    while !rest.is_empty() {
        let count = (1..=rest.len())
            .rfind(|&count| width(lead) + width(&rest[..count]) <= TEXT_WIDTH)
            .unwrap_or(1);
        let shown: Vec<_> = lead.iter().chain(&rest[..count]).collect();
        let line = |cell: &dyn Fn(&LatexColumn) -> &str| {
            shown
                .iter()
                .map(|&column| cell(column))
                .collect::<Vec<_>>()
                .join(" & ")
                + " \\\\\n"
        };
        let row = |row: usize| {
            if rules.contains(&row) {
                "\\hline\n"
            } else {
                ""
            }
            .to_owned()
                + &line(&|column| &column.cells[row])
        };
        parts.push(format!(
            "\\noindent\\begin{{tabular}}{{{}{}}}\n\\hline\n{}{}\\hline\n\\end{{tabular}}",
            "l".repeat(leading),
            "r".repeat(count),
            line(&|column| &column.heading),
            (0..columns[0].cells.len()).map(row).collect::<String>()
        ));
        rest = &rest[count..];
    }
    format!(
        "\\begingroup\\setlength{{\\tabcolsep}}{{{}pt}}\\renewcommand{{\\arraystretch}}{{1.15}}%\n\
         {}\\endgroup\n",
        COLUMN_GAP / 2.0,
        parts.join("\\par\\medskip\n")
    )
}
