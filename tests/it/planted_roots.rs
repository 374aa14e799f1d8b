//! Random formulas with known roots, whose constants, exponents and box ends are typed in
//! roundabout ways. Every claim of `solve`, in its JSON and in its sentence, is checked in exact
//! arithmetic.

use fastrand::Rng;
use num_rational::BigRational;
use serde_json::Value;

use crate::command_line::basins;

fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn decimal(text: &str) -> BigRational {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa
        .split_once('.')
        .map_or(0, |(_, places)| places.len() as i32);
    mantissa.replace('.', "").parse::<BigRational>().unwrap()
        * fraction(10, 1).pow(exponent.parse::<i32>().unwrap() - places)
}

/// A formula whose value is exactly `hundredths`/100, and that doubles tend to get wrong.
fn roundabout(random: &mut Rng, hundredths: i64) -> String {
    let plain = format!("({hundredths}e-2)");
    match random.u8(..12) {
        0 => plain,
        1 => format!("({}e-2 - 1.1)", hundredths + 110),
        2 => format!("({}e-3/0.3)", 3 * hundredths),
        3 => format!("({hundredths}*tenth*tenth)"),
        4 => format!("(1e17 + {plain} - 1e17)"),
        5 => format!("({plain}*pi/pi)"),
        6 => format!("({plain}*sqrt(2)^2/2)"),
        7 => format!("({plain}*floor(0.3/tenth)/3)"),
        8 => format!("({plain} + 1e16*(tenth + 0.2 - 0.3))"),
        9 => format!("({plain} + 1e15*sin(pi))"),
        10 => format!("({plain}*(1 - cos(1e-9))/(2*sin(5e-10)^2))"),
        _ => format!("({plain}*log(exp(3))/3)"),
    }
}

/// A formula in x, and all its real roots.
fn planted(random: &mut Rng, root: i64) -> (String, Vec<i64>) {
    let (r, power) = (roundabout(random, root), random.i64(2..6));
    let n = roundabout(random, 100 * power);
    let mirrored = if power % 2 == 0 {
        vec![root, -root]
    } else {
        vec![root]
    };
    match random.u8(..8) {
        0 => (format!("x - {r}"), vec![root]),
        1 => (format!("x^{n} - ({root}e-2)^{power}"), mirrored),
        2 => (
            format!("(pow(x, {n}) - ({root}e-2)^{power})*(2 + sin(x))"),
            mirrored,
        ),
        3 => (format!("x^(-{n}) - ({root}e-2)^(-{power})"), mirrored),
        4 => (format!("exp(x) - exp({r})"), vec![root]),
        5 => (format!("sqrt(x - {r} + 1) - 1"), vec![root]),
        6 => (format!("(x - {r})*(x*sin(x/4) + 1e-30)"), vec![root]),
        _ => (
            format!("atan(x - {r})*(x - {})", roundabout(random, root + 37)),
            vec![root, root + 37],
        ),
    }
}

/// An end near `hundredths`/100: at it, or off it by far less than a double can show.
fn end(random: &mut Rng, hundredths: i64) -> (String, BigRational) {
    let nudge = random.i64(-1..=1);
    let typed = format!("{} + {nudge}e-25", roundabout(random, hundredths));
    (
        typed,
        fraction(hundredths, 100) + fraction(nudge, 1) * decimal("1e-25"),
    )
}

fn holds(sides: &Value, x: &BigRational) -> bool {
    let [low, high] = [0, 1].map(|k| decimal(&sides[0][k].to_string()));
    low <= *x && *x <= high
}

#[test]
fn no_root_is_lost_and_no_claim_is_false() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(12));
    let (mut complete, mut on_edge) = (0, 0);
    for _ in 0..250 {
        let root = random.i64(1..250) * if random.bool() { 1 } else { -1 };
        let (formula, roots) = planted(&mut random, root);
        let roots: Vec<_> = roots.into_iter().map(|root| fraction(root, 100)).collect();
        let [below, above] = random
            .choice([[0, 90], [70, 0], [130, 110], [-1, 50], [300, 300]])
            .unwrap();
        let ((low_text, low), (high_text, high)) = (
            end(&mut random, root - below),
            end(&mut random, root + above),
        );
        let config = format!(
            "problem: {{kind: system, variables: [x], parameters: {{tenth: 0.1}}, equation: \
             '{formula}'}}\n\
             search: {{box: ['{low_text}', '{high_text}'], max_boxes: 20000}}"
        );
        std::fs::write(folder.path().join("a.yaml"), &config).unwrap();
        let run = |flags: &[&str]| {
            String::from_utf8(
                basins(&folder, &[&["solve", "a.yaml"], flags].concat())
                    .get_output()
                    .stdout
                    .clone(),
            )
            .unwrap()
        };
        let report: Value =
            serde_json::from_str(&run(&["--json"])).unwrap_or_else(|_| panic!("{config}"));
        let [solutions, undecided] =
            ["solutions", "undecided"].map(|key| report[key].as_array().unwrap());

        for root in roots
            .iter()
            .filter(|&root| low <= *root && *root <= high || holds(&report["box"], root))
        {
            assert!(
                solutions
                    .iter()
                    .chain(undecided)
                    .any(|one| holds(&one["enclosure"], root)),
                "{config}\n{report}"
            );
        }
        for solution in solutions {
            let held: Vec<_> = roots
                .iter()
                .filter(|root| holds(&solution["enclosure"], root))
                .collect();
            assert_eq!(held.len(), 1, "{config}\n{report}");
            assert!(
                solution["on_edge"] == true || low <= *held[0] && *held[0] <= high,
                "{config}\n{report}"
            );
        }

        let text = run(&[]);
        let Some(sentence) = text.lines().find(|line| line.starts_with("Complete")) else {
            continue;
        };
        let (first, last) = sentence
            .split(['[', ']'])
            .nth(1)
            .unwrap()
            .split_once(", ")
            .unwrap();
        let in_printed_box = roots
            .iter()
            .filter(|&root| decimal(first) <= *root && *root <= decimal(last))
            .count();
        let edge = solutions
            .iter()
            .filter(|solution| solution["on_edge"] == true)
            .count();
        assert!(
            (solutions.len() - edge..=solutions.len()).contains(&in_printed_box),
            "{config}\n{text}"
        );
        assert_eq!(
            sentence.contains("may lie just outside"),
            edge > 0,
            "{text}"
        );
        assert_eq!(
            sentence.contains("no solution"),
            solutions.is_empty(),
            "{text}"
        );
        (complete, on_edge) = (complete + 1, on_edge + edge);
    }
    // "Undecided" is never false, so most answers must be more than that.
    assert!(complete > 220 && on_edge > 50, "{complete} {on_edge}");
}
