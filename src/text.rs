//! Numbers and users' words as they are shown.

/// Text that stays text in HTML and SVG, in content and in attributes.
pub fn escape_markup(text: &str) -> String {
    let forbidden = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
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
        _ => format!("{count} {noun}{}", if noun.ends_with('x') { "es" } else { "s" }),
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

/// A point to four decimals.
pub fn place(point: &[f64]) -> String {
    let coordinate = |x: &f64| {
        if x.abs() < 1e5 { ((x * 1e4).round() / 1e4 + 0.0).to_string() } else { format!("{x:.3e}") }
    };
    format!("({})", point.iter().map(coordinate).collect::<Vec<_>>().join(", ")).replace('-', "−")
}

/// The costs of each shade, from the highest cost of each but the last.
pub fn cost_ranges(limits: &[u32]) -> Vec<String> {
    let range = |shade: usize| match (
        shade.checked_sub(1).map(|earlier| limits[earlier].saturating_add(1)),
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
    let mut multiple =
        [5.0, 2.0].into_iter().find(|multiple| rough >= 0.7 * multiple * 10f64.powi(exponent)).unwrap_or(1.0);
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
        .map(|index| (index as f64 * step, label(index as f64 * step).replace('-', "−")))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_at_any_scale() {
        let labels =
            |range| ticks(range, 6).into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ");
        assert_eq!(labels([-1.2, 1.2]), "−1.0 −0.5 0 0.5 1.0");
        assert_eq!(labels([0.0, 600.0]), "0 100 200 300 400 500 600");
        assert_eq!(labels([1.0, 1.000_005]), "1.000000 1.000001 1.000002 1.000003 1.000004 1.000005");
        assert_eq!(labels([-1e-9, 4e-9]), "−1e−9 0 1e−9 2e−9 3e−9 4e−9");
    }

    #[test]
    fn cost_ranges_leave_no_gap() {
        assert_eq!(cost_ranges(&[9, 10, 15, 40]), ["≤ 9", "10", "11–15", "16–40", "≥ 41"]);
    }
}
