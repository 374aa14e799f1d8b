//! MPSolve's `.pol` files, in the style with a three-letter header and in the one with keywords.

use std::ops::Range;
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::document::read_config;
use crate::model::{Experiment, Result, Source};
use crate::polynomial::{Gaussian, MAX_DEGREE, Polynomial, gcd};
use crate::suggest::did_you_mean;
use crate::supervision::Supervisor;

/// The most digits of a number, counting those that its exponent stands for.
const MAX_DIGITS: usize = 20_000;
/// The most bits in all coefficients, over their common denominator.
const MAX_BITS: u64 = 1 << 25;
const KEYWORDS: [&str; 12] = [
    "degree",
    "precision",
    "real",
    "complex",
    "integer",
    "rational",
    "floatingpoint",
    "dense",
    "sparse",
    "monomial",
    "secular",
    "chebyshev",
];

/// A numerator and a positive denominator.
type Fraction = (BigInt, BigInt);

#[derive(Default)]
struct Header {
    degree: usize,
    is_real: bool,
    is_sparse: bool,
    /// The older style lists a numerator and then a denominator, and says how many sparse terms
    /// follow.
    has_pairs: bool,
    terms: Option<usize>,
}

/// What becomes of the text after the first `;` of a line in the header.
#[derive(Clone, Copy, PartialEq)]
enum RestOfLine {
    /// As in MPSolve.
    Ignored,
    Read,
}

struct Reader<'a> {
    source: &'a Source,
    position: usize,
}

/// What an experiment is read for. A polynomial gets a window around its roots only for drawing,
/// since that means finding them.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Drawing,
    Solving,
}

pub(super) fn read_polynomial(
    source: Source,
    title: String,
    purpose: Purpose,
) -> Result<Experiment> {
    let (polynomial, warnings) = read(&source)?;
    let text = config(
        &polynomial,
        (purpose == Purpose::Drawing).then(|| window(&polynomial)),
    );
    let mut experiment = read_config(Source::new(&source.name, &text))?;
    (experiment.search.has_window, experiment.search.polynomial) = (false, Some(polynomial));
    (experiment.presentation.title, experiment.warnings) = (Some(title), warnings);
    experiment.provenance.pol_text = Some(source.text);
    Ok(experiment)
}

/// The polynomial, with warnings. Where several options share a line, MPSolve takes only the first.
/// So do we, unless the coefficients fit all the options exactly, or MPSolve's reading fails.
fn read(source: &Source) -> Result<(Polynomial, Vec<String>)> {
    const ONE_A_LINE: &str = "MPSolve reads only the first option on each line of the header";
    let whole_lines = read_as(source, RestOfLine::Read);
    let has_more = |line: &str| {
        line.split('!')
            .next()
            .and_then(|line| line.split_once(';'))
            .is_some_and(|(_, rest)| !rest.trim().is_empty())
    };
    if !source.text.lines().any(has_more) {
        return whole_lines;
    }
    let with = |(polynomial, mut warnings): (Polynomial, Vec<String>), warning: String| {
        warnings.push(warning);
        Ok((polynomial, warnings))
    };
    match (read_as(source, RestOfLine::Ignored), whole_lines) {
        (Ok(first), Ok(all)) if first.0.coefficients == all.0.coefficients => Ok(first),
        (Ok(_), Ok(all)) if all.1.is_empty() => with(
            all,
            format!(
                "{ONE_A_LINE}, and would take this file for another polynomial; here all are read"
            ),
        ),
        (Ok(first), _) => with(
            first,
            format!("{ONE_A_LINE}, and so the others are ignored here too"),
        ),
        (Err(_), all) => with(
            all?,
            format!("{ONE_A_LINE}, and would refuse this file; here all are read"),
        ),
    }
}

fn read_as(source: &Source, rest_of_line: RestOfLine) -> Result<(Polynomial, Vec<String>)> {
    let mut reader = Reader {
        source,
        position: 0,
    };
    let (first, _) = Reader {
        source,
        position: 0,
    }
    .expect("a header", char::is_whitespace)?;
    let header = if first.len() == 3 && first.chars().all(|c| c.is_ascii_alphabetic()) {
        reader.letters()?
    } else {
        reader.keywords(rest_of_line)?
    };
    let terms = reader.terms(&header)?;
    let count = terms.iter().flatten().count();
    let miscount = header
        .terms
        .filter(|&stated| stated != count)
        .map(|stated| {
            format!(
                "the header counts {stated} terms, and the file has {count}; all are read, as in \
             MPSolve"
            )
        });
    let end = reader.position;
    let warning = reader.next(char::is_whitespace).map(|(_, span)| {
        let line = source.text[..span.start].matches('\n').count() + 1;
        format!("the file goes on after its last coefficient; all from line {line} is ignored")
    });
    let too_large = || {
        source
            .error(0..0, "the coefficients have too many digits in all")
            .help("together they may have 2²⁵ bits")
    };
    let common =
        terms
            .iter()
            .flatten()
            .flatten()
            .try_fold(BigInt::one(), |common, (_, denominator)| {
                Some(denominator / gcd(&common, denominator) * common).filter(|common| {
                    common.bits() * terms.len() as u64 <= MAX_BITS
                        && common.bits() <= 8 * MAX_DIGITS as u64
                })
            });
    let common = common.ok_or_else(too_large)?;
    let whole = |term: Option<[Fraction; 2]>| {
        let [re, im] = term
            .map(|parts| parts.map(|(numerator, denominator)| numerator * (&common / denominator)))
            .unwrap_or_default();
        Gaussian::new(re, im)
    };
    let polynomial = Polynomial::new(terms.into_iter().map(whole).collect(), BigInt::one());
    let mut polynomial =
        polynomial.ok_or_else(|| source.error(end..end, "the polynomial is a constant"))?;
    polynomial.denominator = BigInt::from(10).pow(scale(&polynomial) as u32);
    Ok((polynomial, miscount.into_iter().chain(warning).collect()))
}

/// The power of ten that brings the leading coefficient near 1, and every other within the doubles.
fn scale(polynomial: &Polynomial) -> u64 {
    let digits = |term: &Gaussian| term.re.bits().max(term.im.bits()) * 30_103 / 100_000;
    let largest = polynomial
        .coefficients
        .iter()
        .map(digits)
        .max()
        .unwrap_or(0);
    digits(&polynomial.coefficients[polynomial.degree()]).max(largest.saturating_sub(150))
}

/// The config that the polynomial stands for.
fn config(polynomial: &Polynomial, window: Option<[[f64; 2]; 2]>) -> String {
    let exponent = Some(scale(polynomial))
        .filter(|&scale| scale > 0)
        .map_or(String::new(), |scale| format!("e-{scale}"));
    let mut text = "problem:\n  kind: complex\n  equation: >-\n    0\n".to_owned();
    for (power, term) in polynomial.coefficients.iter().enumerate() {
        for (part, unit) in [(&term.re, ""), (&term.im, "*i")]
            .into_iter()
            .filter(|(part, _)| !part.is_zero())
        {
            text += &format!(
                "    {} {}{exponent}{unit}*z^{power}\n",
                if part.is_negative() { '-' } else { '+' },
                part.abs()
            );
        }
    }
    text + &window.map_or(String::new(), |[x, y]| {
        format!("grid: {{x: {x:?}, y: {y:?}}}\n")
    })
}

/// A square with a margin around all the roots.
fn window(polynomial: &Polynomial) -> [[f64; 2]; 2] {
    let supervisor = Supervisor::current().until(Instant::now() + Duration::from_secs(60));
    let roots = supervisor.run(|| polynomial.roots()).unwrap_or_default();
    let [x, y] = [0, 1].map(|part| {
        let values = || {
            roots
                .iter()
                .filter(|root| root.point.iter().all(|x| x.abs() < 1e140))
                .map(|root| root.point[part])
        };
        [
            values().fold(f64::INFINITY, f64::min),
            values().fold(f64::NEG_INFINITY, f64::max),
        ]
    });
    let extent = (x[1] - x[0])
        .max(y[1] - y[0])
        .max(1e-3 * x[0].abs().max(y[0].abs()));
    let half = if extent > 0.0 { 0.625 * extent } else { 2.0 };
    let short = |value: f64| format!("{value:.7e}").parse().unwrap_or(value);
    [x, y].map(|[low, high]| [-half, half].map(|offset| short(low.midpoint(high) + offset)))
}

impl<'a> Reader<'a> {
    /// What is left, from after any space and comments.
    fn rest(&mut self) -> &'a str {
        let mut rest = self.source.text[self.position..].trim_start();
        while rest.starts_with('!') {
            rest = rest
                .split_once('\n')
                .map_or("", |(_, rest)| rest)
                .trim_start();
        }
        self.position = self.source.text.len() - rest.len();
        rest
    }

    fn next(&mut self, ends: fn(char) -> bool) -> Option<(&'a str, Range<usize>)> {
        let rest = Some(self.rest()).filter(|rest| !rest.is_empty())?;
        let word = rest[..rest.find(|c| ends(c) || c == '!').unwrap_or(rest.len())].trim_end();
        let start = std::mem::replace(
            &mut self.position,
            self.source.text.len() - rest.len() + word.len(),
        );
        Some((word, start..self.position))
    }

    fn expect(&mut self, what: &str, ends: fn(char) -> bool) -> Result<(&'a str, Range<usize>)> {
        let end = self.source.text.trim_end().len();
        self.next(ends).ok_or_else(|| {
            self.source.error(
                end..end,
                format!("the file ends where {what} should follow"),
            )
        })
    }

    fn whole(&mut self, what: &str, most: usize) -> Result<(usize, Range<usize>)> {
        let (word, span) = self.expect(what, char::is_whitespace)?;
        match word.parse() {
            Ok(number) if number <= most => Ok((number, span)),
            _ => Err(self.source.error(
                span,
                format!("{what} must be a whole number from 0 to {most}"),
            )),
        }
    }

    /// As in `dri`: dense or sparse, real or complex, and the type of number. The precision and the
    /// degree follow.
    fn letters(&mut self) -> Result<Header> {
        let (word, span) = self.expect("a header", char::is_whitespace)?;
        let (layout, field, number) = match *word.to_ascii_lowercase().as_bytes() {
            [
                layout @ (b'd' | b's'),
                field @ (b'r' | b'c'),
                number @ (b'i' | b'q' | b'f' | b'b'),
            ] => (layout, field, number),
            [b'u', ..] => {
                return Err(self.source.error(
                    span,
                    "a user-defined polynomial has no coefficients to read",
                ));
            }
            _ => {
                return Err(self
                    .source
                    .error(span, format!("unknown header `{word}`"))
                    .help("its letters are d or s; r or c; and i, q or f"));
            }
        };
        self.whole("the precision", usize::MAX)?;
        let degree = self.whole("the degree", MAX_DEGREE)?.0;
        let terms = (layout == b's')
            .then(|| self.whole("the number of terms", usize::MAX))
            .transpose()?
            .map(|(terms, _)| terms);
        Ok(Header {
            degree,
            is_real: field == b'r',
            is_sparse: layout == b's',
            has_pairs: number == b'q',
            terms,
        })
    }

    /// The real and the imaginary part of each coefficient that the file gives.
    fn terms(&mut self, header: &Header) -> Result<Vec<Option<[Fraction; 2]>>> {
        let mut terms = vec![None; header.degree + 1];
        for count in 0..=header.degree {
            if header.is_sparse && self.rest().is_empty() {
                break;
            }
            let start = self.position;
            match self.term(header, count, &mut terms) {
                // What follows the counted terms, if it is no term, gets a warning.
                Err(_) if header.terms.is_some_and(|stated| count >= stated) => {
                    self.position = start;
                    break;
                }
                result => result?,
            }
        }
        Ok(terms)
    }

    fn term(
        &mut self,
        header: &Header,
        count: usize,
        terms: &mut [Option<[Fraction; 2]>],
    ) -> Result<()> {
        let (power, span) = if header.is_sparse {
            self.whole("a term's degree", header.degree)?
        } else {
            (count, 0..0)
        };
        if terms[power].is_some() {
            return Err(self
                .source
                .error(span, format!("the term of degree {power} is repeated")));
        }
        let mut part = || self.coefficient(header, power);
        terms[power] = Some([
            part()?,
            if header.is_real {
                (BigInt::zero(), BigInt::one())
            } else {
                part()?
            },
        ]);
        Ok(())
    }

    fn keywords(&mut self, rest_of_line: RestOfLine) -> Result<Header> {
        let (mut header, mut degree) = (Header::default(), None);
        while self.rest().starts_with(char::is_alphabetic) {
            let (option, span) = self.expect("an option", |c| c == ';' || c == '\n')?;
            let (key, value) = option
                .split_once('=')
                .map_or((option, ""), |(key, value)| (key.trim(), value.trim()));
            let error = |message: String| self.source.error(span.clone(), message);
            match key.to_lowercase().as_str() {
                "degree" => {
                    let number = value.parse().ok().filter(|&degree| degree <= MAX_DEGREE);
                    degree = Some(number.ok_or_else(|| {
                        error(format!(
                            "the degree must be a whole number from 0 to {MAX_DEGREE}"
                        ))
                    })?);
                }
                key @ ("real" | "complex") => header.is_real = key == "real",
                key @ ("sparse" | "dense") => header.is_sparse = key == "sparse",
                "secular" | "chebyshev" => {
                    return Err(error(format!("the `{key}` basis is not supported"))
                        .help("only `Monomial` is"));
                }
                known if KEYWORDS.contains(&known) => {}
                _ => {
                    return Err(
                        error(format!("unknown option `{key}`")).help(did_you_mean(key, KEYWORDS))
                    );
                }
            }
            if !self.rest().starts_with(';') {
                return Err(self.source.error(span, "this option needs a `;` after it"));
            }
            self.position += match rest_of_line {
                RestOfLine::Ignored => self.rest().lines().next().map_or(0, str::len),
                RestOfLine::Read => 1,
            };
        }
        let missing = || {
            self.source
                .error(self.position..self.position, "the header gives no degree")
                .help("write `Degree=20;`, or start with letters like `dri`")
        };
        Ok(Header {
            degree: degree.ok_or_else(missing)?,
            ..header
        })
    }

    fn coefficient(&mut self, header: &Header, power: usize) -> Result<Fraction> {
        let what = format!("the coefficient of degree {power}");
        let (word, mut span) = self.expect(&what, char::is_whitespace)?;
        let (above, below) = match word.split_once('/') {
            Some(pair) => pair,
            None if header.has_pairs => {
                let (below, own) = self.expect("a denominator", char::is_whitespace)?;
                span.end = own.end;
                (word, below)
            }
            None => (word, "1"),
        };
        let error = |message: &str| self.source.error(span.clone(), format!("{what} {message}"));
        match decimal(above).zip(decimal(below)) {
            Some((_, (divisor, _))) if divisor.is_zero() => Err(error("has a denominator of zero")),
            Some(((a, b), (c, d))) => Ok((a * d * c.signum(), b * c.abs())),
            None if word.contains(',') => Err(error("has a comma")
                .help("decimals are written with a point, and numbers are parted by spaces")),
            None => Err(error(&format!(
                "is not a number of at most {MAX_DIGITS} digits"
            ))),
        }
    }
}

fn decimal(text: &str) -> Option<Fraction> {
    let text = text.replace(['−', '–'], "-");
    let (mantissa, exponent) = text
        .split_once(['e', 'E', 'd', 'D'])
        .unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent
        .parse::<i32>()
        .ok()
        .filter(|exponent| mantissa.len() + exponent.unsigned_abs() as usize <= MAX_DIGITS)?
        - fraction.len() as i32;
    let is_plain = whole
        .trim_start_matches(['+', '-'])
        .chars()
        .chain(fraction.chars())
        .all(|c| c.is_ascii_digit());
    let (digits, power) = (
        is_plain.then(|| format!("{whole}{fraction}").parse::<BigInt>().ok())??,
        BigInt::from(10).pow(exponent.unsigned_abs()),
    );
    Some(if exponent >= 0 {
        (digits * power, BigInt::one())
    } else {
        (digits, power)
    })
}
