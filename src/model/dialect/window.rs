//! The ways in which people give the window: `domain: [-6, 6, -6, 6]`, a range for each name, `xmin`, or a centre.

use super::config::{Config, Line};
use super::intervals::{intervals, pair};
use super::settings::{is_one_of, squashed, wrap};
use crate::formula::spellings;
use crate::model::keys;
use crate::model::keys::grid::{self, AT, AXES, SIZE, X, Y};
use crate::model::keys::problem::{PARAMETERS, PRESET, VARIABLES, WHERE};
use crate::model::keys::root::{GRID, PROBLEM, SEARCH};
use crate::model::notation::Left;
use crate::model::scan::{has_word, words};
use crate::model::value::{Content, Entry, Value};

const WINDOWS: &str = "domain region range ranges bounds box interval limits plotrange axis extent slice view viewport area rectangle corners searchspace starts startingpoints initialguesses initialconditions initialvalues ics x0 z0";
const PLANES: &str = "plane parameterplane parameterspace";
const NAMES_OF_AXES: &str = "parameter parameters param params";
const STARTS: &str =
    "z0 x0 u0 seed initial initialvalue initialpoint initialguess initialcondition criticalpoint";
const CENTRES: &str = "center";

/// The names of the two sides of a window.
const SIDES: [&str; 2] = ["x re real", "y im imag imaginary"];

/// Two whole numbers from here on are a size, and no range.
const LEAST_SIZE: u64 = 16;

pub fn is_a_windows_key(key: &str) -> bool {
    is_one_of(key, WINDOWS) || is_one_of(key, PLANES)
}

/// Turns `variables: {x: [0, 1]}` or `{theta: {min: …, max: …, periodic: true}}` into names and a window.
pub fn ranges_of_variables(config: &mut Config) {
    let Some(listed) = config.of_problem(VARIABLES).cloned() else {
        return;
    };
    let named = |item: &Value| {
        item.get(&["name"])
            .and_then(Value::text)
            .map(|name| vec![(name.to_owned(), item.clone())])
            .unwrap_or_else(|| {
                item.entries()
                    .iter()
                    .map(|entry| (entry.key.clone(), entry.value.clone()))
                    .collect()
            })
    };
    let variables: Vec<_> = listed.items().iter().flat_map(named).collect();
    if variables.is_empty() || listed.items().iter().any(|item| item.text().is_some()) {
        return;
    }
    for (name, value) in &variables {
        let range = intervals(value).and_then(|mut ranges| ranges.pop());
        let is_an_angle = value.entries().iter().any(|entry| {
            is_one_of(&entry.key, "periodic angle wrap") && entry.value.text() == Some("true")
        });
        if let Some(range) = range.clone().filter(|_| is_an_angle) {
            wrap(config, name, range);
        }
        config.root.get_mut(&[GRID]).push(Entry {
            key: name.clone(),
            key_span: value.span.clone(),
            value: range.unwrap_or(value.clone()),
        });
    }
    config.root.set(
        &[PROBLEM, VARIABLES],
        variables
            .iter()
            .map(|(name, _)| Value::from(name).at(&listed.span))
            .collect::<Value>()
            .at(&listed.span),
    );
}

pub fn read_window(config: &mut Config, lines: &[Line]) {
    let is_a_size = |list: &Value| {
        list.items().len() == 2
            && list
                .texts()
                .iter()
                .all(|text| text.parse::<u64>().is_ok_and(|side| side >= LEAST_SIZE))
    };
    match config.root.get(&[GRID]).cloned() {
        Some(list) if is_a_size(&list) && list.entries().is_empty() => config
            .root
            .set(&[GRID], Value::table([(SIZE, list.clone())]).at(&list.span)),
        Some(whole) => {
            // A text in place of the section was taken for a size.
            let whole = whole
                .get(&[SIZE])
                .filter(|size| size.span == whole.span && size.text().is_some())
                .unwrap_or(&whole);
            if whole.entries().is_empty()
                && let Some(ranges) = intervals(whole)
            {
                config.root.remove(&[GRID]);
                set_ranges(config, ranges);
            }
        }
        None => {}
    }
    if !config.root.get(&[GRID]).is_none_or(Value::may_have_keys) {
        return;
    }

    let names = Names::of(config, lines);
    for path in [&[][..], &[GRID]] {
        for entry in config.entries_at(path) {
            if read_key(config, &entry, path.is_empty(), &names) {
                config.root.get_mut(path).take(&entry.key);
            }
        }
    }
    respell_axes(config, &names);
    join_ends(config);
    around_a_centre(config);
    name_axes(config, &names);
    give_axes_a_value(config, lines);
    take_start_of_plane(config);
}

/// Whether some axis is a parameter.
pub fn is_a_plane(config: &Config) -> bool {
    let axes = config
        .root
        .get(&[GRID, AXES])
        .map_or(Vec::new(), Value::texts);
    axes.iter().any(|axis| config.is_under(PARAMETERS, axis))
}

/// In a parameter plane, `z0: 0` is where each orbit starts.
fn take_start_of_plane(config: &mut Config) {
    for path in [&[][..], &[GRID]] {
        for Entry { key, value, .. } in config.entries_at(path) {
            if is_one_of(&key, STARTS) && is_a_plane(config) && !config.has(&[GRID, grid::START]) {
                config.root.get_mut(path).take(&key);
                config.root.set(&[GRID, grid::START], value);
            }
        }
    }
}

/// `dx/dt` on an axis is the variable `x_dot`.
fn respell_axes(config: &mut Config, names: &Names) {
    if config.has(&[GRID, AXES]) {
        config.root.get_mut(&[GRID, AXES]).rewrite(&mut |axis| {
            names
                .find(axis)
                .filter(|name| name.ends_with("dot"))
                .unwrap_or(axis.to_owned())
        });
    }
}

/// The names that may be axes.
struct Names {
    text: String,
    rates: Vec<String>,
}

impl Names {
    fn of(config: &Config, lines: &[Line]) -> Self {
        let listed = config
            .of_problem(VARIABLES)
            .map_or(Vec::new(), Value::texts);
        let text = lines
            .iter()
            .map(|line| line.text.as_str())
            .chain(listed)
            .collect::<Vec<_>>()
            .join(" ");
        let mut rates: Vec<_> = words(&text)
            .map(|word| text[word].to_owned())
            .filter(|word| word.ends_with("_dot") && text.contains(&format!("d{word}/dt")))
            .collect();
        rates.sort_by_key(|rate| text.find(&format!("d{rate}/dt")));
        rates.dedup();
        Self { text, rates }
    }

    /// The name of the problem that a key stands for.
    fn find(&self, key: &str) -> Option<String> {
        // `y(0)` and `y0` are the start of y.
        let of_a_start = || {
            ["(0)", "[0]", "_0", "0"]
                .iter()
                .filter_map(|mark| {
                    key.strip_suffix(mark).filter(|name| {
                        *mark != "0" || !name.ends_with(|c: char| c.is_ascii_digit())
                    })
                })
                .find_map(|name| self.find_as_typed(name))
        };
        self.find_as_typed(key).or_else(of_a_start)
    }

    fn find_as_typed(&self, key: &str) -> Option<String> {
        let has = |name: &str| {
            has_word(&self.text, name)
                || self.text.contains(&format!("d{name}/"))
                || self.text.contains(&format!("{name}_{{"))
                || has_word(&self.text, &format!("{name}_n"))
        };
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit() || "[]_".contains(c));
        let of_a_rate = || {
            let variable = key
                .strip_suffix(['\'', '′'])
                .or(key.strip_suffix("dot"))
                .or(key
                    .strip_prefix('d')
                    .map(|rest| rest.trim_end_matches("/dt").trim_end_matches("dt")));
            let is_a_speed = self.rates.len() == 1 && is_one_of(key, "v w omega velocity speed");
            self.rates
                .iter()
                .find(|rate| {
                    is_a_speed
                        || variable.is_some_and(|variable| **rate == format!("{variable}_dot"))
                })
                .cloned()
        };
        let of_second_order = key
            .strip_suffix("''")
            .map(|variable| format!("{variable}_ddot"))
            .filter(|name| has(name));
        let component = (stem != key && self.text.contains(&format!("{stem}[")))
            .then(|| key.replace(['_', '[', ']'], ""));
        spellings(key)
            .into_iter()
            .find(|name| has(name))
            .or(component)
            .or(of_second_order)
            .or_else(of_a_rate)
    }
}

/// Moves what a key says of the window into `grid`. Returns whether it is then used up.
fn read_key(config: &mut Config, entry: &Entry, is_at_the_top: bool, names: &Names) -> bool {
    let Entry { key, value, .. } = entry;
    let is_a_table_of_ranges = value.entries().iter().any(|own| {
        intervals(&own.value).is_some()
            || end_of(&own.key).is_some()
            || is_one_of(&own.key, CENTRES)
    });
    if is_a_windows_key(key) && is_a_table_of_ranges {
        for mut own in value.entries().iter().cloned() {
            if is_one_of(&own.key, NAMES_OF_AXES) {
                own.key = AXES.name.to_owned();
            }
            config.root.get_mut(&[GRID]).push(own);
        }
        config.wishes.attractors |= is_one_of(key, PLANES);
        super::synonyms::standardise(config.root);
        return true;
    }
    // Two numbers there are a start, and no range.
    let is_a_start = (squashed(key).starts_with("i") && !is_one_of(key, "interval")
        || key.ends_with('0'))
        && value.items().iter().all(|item| item.text().is_some())
        && value.items().len() > 1;
    if let Some(ranges) = intervals(value).filter(|_| is_one_of(key, WINDOWS) && !is_a_start) {
        return set_ranges(config, ranges);
    }
    let is_a_list = value.items().len() > 1;
    // A start in more than two variables is the point that the slice passes through.
    let is_a_point = is_one_of(key, "initial initialguess guess x0 u0")
        && (value.items().len() > 2 || !is_a_list && names.text.contains(" for "));
    let is_fixed = is_one_of(key, "fixed fix")
        || is_one_of(key, "initial") && !is_a_list
        || is_one_of(key, "others") && !is_at_the_top;
    if (is_a_point || is_fixed) && !config.has(&[GRID, AT]) {
        let mut at = value.clone();
        if let Content::Map(entries) = &mut at.content {
            for Entry { key, .. } in entries {
                *key = names.find(key).unwrap_or(key.clone());
            }
        }
        config.root.set(&[GRID, AT], at);
        return true;
    }
    if is_one_of(key, "initialvelocity initialvelocities v0")
        && value.texts().len() == names.rates.len()
        && value.entries().is_empty()
        && !config.has(&[GRID, AT])
    {
        config.root.set(
            &[GRID, AT],
            Value::table(names.rates.iter().zip(value.items().iter().cloned())).at(&value.span),
        );
        return true;
    }
    if is_one_of(key, PLANES) && !config.has(&[GRID, AXES]) {
        config.root.set(&[GRID, AXES], value.clone());
        config.wishes.attractors = true;
        return true;
    }

    let unsuffixed = without_suffix(key).to_owned();
    let has_a_range = intervals(value).is_some_and(|ranges| ranges.len() == 1)
        && (names.find(&unsuffixed).is_some()
            || SIDES.iter().any(|side| is_one_of(&unsuffixed, side)));
    let is_moved = has_a_range && (is_at_the_top || unsuffixed != *key)
        || is_at_the_top
            && (end_of(key).is_some()
                || is_one_of(key, "center radius width height nx ny halfwidth"));
    let key = if has_a_range { unsuffixed } else { key.clone() };
    let is_moved = is_moved
        && config
            .root
            .get(&[GRID])
            .is_none_or(|grid| grid.entries().iter().all(|own| own.key != key));
    if is_moved {
        config.root.get_mut(&[GRID]).push(Entry {
            key,
            ..entry.clone()
        });
    }
    is_moved
}

/// One range serves both sides. Returns whether their keys were free.
fn set_ranges(config: &mut Config, ranges: Vec<Value>) -> bool {
    if config.has(&[GRID, X]) || config.has(&[GRID, Y]) {
        return false;
    }
    if ranges.len() > 2 {
        config.set_default(&[SEARCH, keys::search::BOX], ranges.clone());
    }
    for (key, range) in [X, Y].into_iter().zip(ranges.iter().cycle()) {
        config.root.set(&[GRID, key], range.clone());
    }
    true
}

/// The name in `xmin` or `theta_max`, and which end that is.
fn end_of(key: &str) -> Option<(&str, usize)> {
    let end = ["min", "max"]
        .iter()
        .position(|end| key.to_lowercase().ends_with(end))?;
    Some((
        key.get(..key.len() - 3)?.trim_end_matches(['_', '-', ' ']),
        end,
    ))
    .filter(|(name, _)| !name.is_empty() && !is_one_of(name, "t k n it iter"))
}

fn join_ends(config: &mut Config) {
    let entries = config.entries_at(&[GRID]);
    for low in &entries {
        let Some((name, 0)) = end_of(&low.key) else {
            continue;
        };
        let Some(high) = entries
            .iter()
            .find(|high| end_of(&high.key) == Some((name, 1)))
        else {
            continue;
        };
        let table = config.root.get_mut(&[GRID]);
        [low, high]
            .into_iter()
            .for_each(|end| _ = table.take(&end.key));
        table.push(Entry {
            key: name.to_owned(),
            key_span: low.key_span.clone(),
            value: pair(&low.value, &high.value),
        });
    }
}

/// With a centre, a `width` is a length. Without one it counts pixels.
fn around_a_centre(config: &mut Config) {
    let entries = config.entries_at(&[GRID]);
    let find = |names: &str| entries.iter().find(|entry| is_one_of(&entry.key, names));
    let is_pixels = |entry: &&Entry| {
        entry
            .value
            .text()
            .and_then(|text| text.parse::<u64>().ok())
            .is_some_and(|side| side >= LEAST_SIZE)
    };
    let mut used = Vec::new();
    if let Some(width) = find("width nx")
        .filter(is_pixels)
        .filter(|_| !config.has(&[GRID, SIZE]))
    {
        let height = find("height ny").unwrap_or(width);
        config
            .root
            .set(&[GRID, SIZE], pair(&width.value, &height.value));
        used.extend([width, height]);
    }
    let reach = find("radius halfwidth").zip(Some("")).or(find("width span")
        .filter(|entry| !is_pixels(entry))
        .zip(Some("/2")));
    if let Some((reach, half)) = reach
        && let Some(length) = reach.value.text()
    {
        let centre = match find(CENTRES).map(|centre| centre.value.texts()).as_deref() {
            Some([x, y]) => [x, y].map(|part| part.to_string()),
            Some([z]) => super::intervals::parts_of(z),
            _ => ["0", "0"].map(str::to_owned),
        };
        let height = find("height").filter(|entry| !is_pixels(entry) && !half.is_empty());
        let lengths = [
            length,
            height
                .and_then(|height| height.value.text())
                .unwrap_or(length),
        ];
        let around = |(middle, length): (&String, &str)| {
            Value::from(["-", "+"].map(|sign| format!("{middle} {sign} ({length}){half}")))
                .at(&reach.value.span)
        };
        if set_ranges(config, centre.iter().zip(lengths).map(around).collect()) {
            used.extend(find(CENTRES).into_iter().chain([reach]).chain(height));
        }
    }
    used.into_iter()
        .for_each(|entry| _ = config.root.get_mut(&[GRID]).take(&entry.key));
}

/// `grid: {theta: […], omega: […], z: 9}` is a window with those axes, in that order, through a point with z = 9.
fn name_axes(config: &mut Config, names: &Names) {
    let entries = config.entries_at(&[GRID]);
    let (mut ranges, mut fixed) = (Vec::new(), Vec::new());
    for entry in entries {
        let side = SIDES
            .iter()
            .position(|side| is_one_of(&entry.key, side))
            .map(|side| [X, Y][side].name.to_owned());
        if side.is_none()
            && grid::KEYS
                .iter()
                .any(|own| own.name == squashed(&entry.key))
        {
            continue;
        }
        let name = names
            .find(&entry.key)
            .or(side)
            .or(is_one_of(&entry.key, "others rest").then(|| "others".to_owned()));
        match (name, intervals(&entry.value).as_deref()) {
            (Some(name), Some([range])) => ranges.push((entry.key.clone(), name, range.clone())),
            (Some(name), None)
                if entry.value.text().is_some() && ![X.name, Y.name].contains(&name.as_str()) =>
            {
                fixed.push((entry.key.clone(), name, entry.value))
            }
            _ => {}
        }
    }
    let are_sides = ranges
        .iter()
        .all(|(_, name, _)| [X.name, Y.name].contains(&name.as_str()));
    let is_alone = ranges.len() == 1 && !are_sides;
    if is_alone && config.is_under(PARAMETERS, &ranges[0].1) {
        return;
    }

    let has_axes = config.root.get(&[GRID, AXES]).map(|axes| {
        axes.texts()
            .into_iter()
            .map(str::to_owned)
            .collect::<Vec<_>>()
    });
    ranges.sort_by_key(|(_, name, _)| {
        has_axes
            .as_ref()
            .and_then(|axes| axes.iter().position(|axis| axis == name))
            .unwrap_or(usize::MAX)
    });
    for (key, ..) in ranges.iter().chain(&fixed) {
        config.root.get_mut(&[GRID]).take(key);
    }
    for (place, (_, name, range)) in ranges.iter().enumerate() {
        match (place, &range.texts()[..]) {
            _ if are_sides => config.root.set(&[GRID.name, name], range.clone()),
            (0 | 1, _) => config.root.set(&[GRID, [X, Y][place]], range.clone()),
            (_, ends) => fixed.push((
                String::new(),
                name.clone(),
                Value::from(format!("({})/2", ends.join(" + "))).at(&range.span),
            )),
        }
    }
    // With x″ and y″ the second variable is x's rate, but `y` means y.
    if are_sides
        && ["x_dot", "y_dot"]
            .iter()
            .all(|rate| names.rates.iter().any(|own| own == rate))
        && !config.has(&[GRID, grid::START])
    {
        config.set_default(&[GRID, AXES], [X.name, Y.name]);
    }
    if !are_sides && !is_alone {
        config.set_default(
            &[GRID, AXES],
            ranges
                .iter()
                .take(2)
                .map(|(_, name, range)| Value::from(name).at(&range.span))
                .collect::<Value>(),
        );
    }
    for (_, name, value) in fixed {
        config.root.get_mut(&[GRID, AT]).push(Entry {
            key: name,
            key_span: value.span.clone(),
            value,
        });
    }
}

/// A parameter that is an axis needs no value of its own. It gets the middle of its range.
fn give_axes_a_value(config: &mut Config, lines: &[Line]) {
    let axes = config
        .root
        .get(&[GRID, AXES])
        .map_or(Vec::new(), |axes| axes.items().to_vec());
    let lefts: Vec<_> = lines
        .iter()
        .filter_map(|line| Some(Left::of(line.sides()?.0).variable()?.to_owned()))
        .collect();
    // Otherwise an undefined name may be a variable.
    let are_variables_known =
        config.of_problem(VARIABLES).is_some() || lefts.len() == lines.len() || axes.len() == 1;
    if !are_variables_known || config.of_problem(PRESET).is_some() {
        return;
    }
    for (axis, key) in axes.iter().zip([X, Y]) {
        let Some(name) = axis.text().filter(|name| {
            !config.defines(name) && !lefts.iter().any(|left| left == name) && *name != "z"
        }) else {
            continue;
        };
        let parts = config.of_problem(WHERE).map_or(Vec::new(), Value::texts);
        if lines
            .iter()
            .map(|line| line.text.as_str())
            .chain(parts)
            .any(|text| has_word(text, name))
        {
            let middle = match config.root.get(&[GRID, key]).map(Value::texts).as_deref() {
                Some([low, high]) if axes.len() == 2 => format!("({low} + {high})/2"),
                _ => "0".to_owned(),
            };
            config.define(PARAMETERS, name, Value::from(middle).at(&axis.span));
        }
    }
}

/// `x` of `x_range`, `xlim` or `xs`.
fn without_suffix(key: &str) -> &str {
    let lower = key.to_ascii_lowercase();
    let suffixes = [
        "range", "limits", "lims", "lim", "bounds", "interval", "values", "s",
    ];
    let stem = suffixes
        .iter()
        .find_map(|suffix| lower.strip_suffix(suffix).filter(|stem| !stem.is_empty()));
    stem.map_or(key, |stem| {
        let stem = &key[..stem.len()];
        stem.strip_suffix(['_', ' ', '-'])
            .filter(|name| !name.is_empty())
            .unwrap_or(stem)
    })
}
