//! Numbers and users' words as they are shown.

use std::collections::HashMap;

/// Text that stays text in HTML and SVG, in content and in attributes.
pub fn escape_markup(text: &str) -> String {
    let forbidden = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A user's text on one line, from which it cannot steer a terminal.
pub fn without_controls(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// What the HTML templates apply to every value that they show.
#[derive(Clone, Copy)]
pub struct MarkupEscaper;

impl askama::filters::Escaper for MarkupEscaper {
    fn write_escaped_str<W: std::fmt::Write>(&self, mut target: W, text: &str) -> std::fmt::Result {
        target.write_str(&escape_markup(text))
    }
}

/// Rounding never hides a few starts.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".to_owned(),
        ..0.05 => "<0.1%".to_owned(),
        99.95..100.0 => ">99.9%".to_owned(),
        percent => format!("{percent:.1}%"),
    }
}

/// A figure with this many decimals, or a dash if there is none.
pub fn decimals(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

/// As in "no box", "1 box" and "2 boxes".
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}"),
        1 => format!("1 {noun}"),
        _ => format!(
            "{count} {noun}{}",
            if noun.ends_with('x') { "es" } else { "s" }
        ),
    }
}

/// About three digits.
pub fn significant(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
    .replace('-', "−")
}

/// A value with at most three digits, and none beyond the first of its error. The error comes too,
/// if it reaches those digits.
pub fn measured(value: f64, error: f64) -> (String, Option<String>) {
    const NEGLIGIBLE: f64 = 1e-8;
    if error <= 1e-3 * value.abs() {
        return (significant(value), None);
    }
    let error: f64 = format!("{error:.0e}").parse().unwrap_or(error);
    let unit = 10f64.powf((error * 1.5).log10().floor());
    let rounded = (value / unit).round() * unit + 0.0;
    let decimals = -unit.log10().round();
    let text = match rounded {
        _ if value.abs() < error => "0".to_owned(),
        _ if (1.0..=4.0).contains(&decimals) => {
            format!("{rounded:.0$}", decimals as usize).replace('-', "−")
        }
        _ => significant(rounded),
    };
    (
        text,
        (error > NEGLIGIBLE || value.abs() >= error).then(|| significant(error)),
    )
}

/// A point, roughly.
pub fn place(point: &[f64]) -> String {
    place_with(point, 0)
}

/// Points, roughly, but with enough digits to tell each from the others.
pub fn places(points: &[impl AsRef<[f64]>]) -> Vec<String> {
    distinctly(points, place_with)
}

/// The same as complex numbers, such as `−0.5 + 0.866i`.
pub fn complex_places(points: &[impl AsRef<[f64]>]) -> Vec<String> {
    distinctly(points, |point, more_digits| {
        let part = |x: f64| {
            place_with(&[x], more_digits)
                .trim_matches(['(', ')'])
                .to_owned()
        };
        let (real, imaginary) = (part(point[0]), part(point[1].abs()));
        let factor = if imaginary == "1" { "" } else { &imaginary };
        match (&*real, &*imaginary, point[1] < 0.0) {
            (_, "0", _) => real,
            ("0", _, is_below) => format!("{}{factor}i", if is_below { "−" } else { "" }),
            (_, _, is_below) => format!("{real} {} {factor}i", if is_below { '−' } else { '+' }),
        }
    })
}

/// Each point as `print` gives it with the fewest more digits that make its text its own.
pub fn distinctly(
    points: &[impl AsRef<[f64]>],
    print: impl Fn(&[f64], usize) -> String,
) -> Vec<String> {
    const MOST_MORE_DIGITS: usize = 16;
    let mut texts: Vec<_> = points
        .iter()
        .map(|point| print(point.as_ref(), 0))
        .collect();
    for more_digits in 1..=MOST_MORE_DIGITS {
        let mut counts: HashMap<_, usize> = HashMap::new();
        texts
            .iter()
            .for_each(|text| *counts.entry(text.clone()).or_default() += 1);
        if counts.len() == texts.len() {
            break;
        }
        for (text, point) in texts
            .iter_mut()
            .zip(points)
            .filter(|(text, _)| counts[*text] > 1)
        {
            *text = print(point.as_ref(), more_digits);
        }
    }
    texts
}

/// Four decimals, or four digits of a very small or a very large number.
fn place_with(point: &[f64], more_digits: usize) -> String {
    let coordinate = |&x: &f64| {
        if x == 0.0 || (1e-2..1e5).contains(&x.abs()) {
            format!("{x:.0$}", 4 + more_digits)
                .parse()
                .map_or(x, |rounded: f64| rounded + 0.0)
                .to_string()
        } else {
            format!(
                "{:e}",
                format!("{x:.0$e}", 3 + more_digits).parse().unwrap_or(x)
            )
        }
    };
    format!(
        "({})",
        point.iter().map(coordinate).collect::<Vec<_>>().join(", ")
    )
    .replace('-', "−")
}

/// A decimal in scientific notation, such as `2.5e-1`, without its exponent if that is moderate.
pub fn plain_decimal(scientific: &str) -> String {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    let (sign, digits) = (
        if mantissa.starts_with('-') { "-" } else { "" },
        mantissa.replace(['-', '.'], ""),
    );
    match exponent.parse::<i32>() {
        Ok(exponent @ -4..0) => format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        Ok(exponent @ 0..7) => {
            let digits = format!("{digits:0<0$}", exponent as usize + 1);
            let (whole, fraction) = digits.split_at(exponent as usize + 1);
            format!("{sign}{whole}.{fraction}")
                .trim_end_matches('.')
                .to_owned()
        }
        _ => scientific.to_owned(),
    }
}

/// The costs of each shade, from the highest cost of each but the last.
pub fn cost_ranges(limits: &[u32]) -> Vec<String> {
    let range = |shade: usize| match (
        shade
            .checked_sub(1)
            .map(|earlier| limits[earlier].saturating_add(1)),
        limits.get(shade),
    ) {
        (Some(low), Some(&high)) if low == high => high.to_string(),
        (Some(low), Some(high)) => format!("{low}–{high}"),
        (None, Some(high)) => format!("≤ {high}"),
        (low, None) => format!("≥ {}", low.unwrap_or(0)),
    };
    (0..=limits.len()).map(range).collect()
}

/// Round values within `range` with their labels: at least two, and about `count` intervals apart.
pub fn ticks([low, high]: [f64; 2], count: u32) -> Vec<(f64, String)> {
    let rough = (high - low) / f64::from(count);
    let mut exponent = rough.log10().floor() as i32;
    let mut multiple = [5.0, 2.0]
        .into_iter()
        .find(|multiple| rough >= 0.7 * multiple * 10f64.powi(exponent))
        .unwrap_or(1.0);
    if rough >= 8.0 * 10f64.powi(exponent) {
        (multiple, exponent) = (1.0, exponent + 1);
    }
    let step = multiple * 10f64.powi(exponent);
    let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
    let label = |value: f64| match magnitude {
        _ if value == 0.0 => "0".to_owned(),
        -4..6 => format!("{value:.0$}", (-exponent).max(0) as usize),
        _ => format!("{value:.0$e}", (magnitude - exponent).clamp(0, 16) as usize),
    };
    let indices = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    indices
        .take(40)
        .map(|index| {
            (
                index as f64 * step,
                label(index as f64 * step).replace('-', "−"),
            )
        })
        .collect()
}

/// The first few of a list, parted by commas.
pub fn joined(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<_> = items.into_iter().take(MOST + 1).collect();
    shown
        .iter_mut()
        .skip(MOST)
        .for_each(|last| "…".clone_into(last));
    shown.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_measured_value_has_only_the_digits_that_its_error_supports() {
        let text = |value, error| match measured(value, error) {
            (value, Some(error)) => format!("{value} ± {error}"),
            (value, None) => value,
        };
        assert_eq!(text(0.41922, 1e-6), "0.419");
        assert_eq!(text(0.3967, 0.031), "0.40 ± 0.03");
        assert_eq!(text(-1234.0, 210.0), "−1200 ± 200");
        assert_eq!(text(0.001, 0.004), "0 ± 0.004");
        assert_eq!(text(1e-17, 1e-15), "0");
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        let labels = |range| {
            ticks(range, 6)
                .into_iter()
                .map(|(_, label)| label)
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(labels([-1.2, 1.2]), "−1.0 −0.5 0 0.5 1.0");
        assert_eq!(labels([0.0, 600.0]), "0 100 200 300 400 500 600");
        assert_eq!(
            labels([1.0, 1.000_005]),
            "1.000000 1.000001 1.000002 1.000003 1.000004 1.000005"
        );
        assert_eq!(labels([-1e-9, 4e-9]), "−1e−9 0 1e−9 2e−9 3e−9 4e−9");
    }

    #[test]
    fn cost_ranges_leave_no_gap() {
        assert_eq!(
            cost_ranges(&[9, 10, 15, 40]),
            ["≤ 9", "10", "11–15", "16–40", "≥ 41"]
        );
    }
}
