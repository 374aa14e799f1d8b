//! A function as Python, MATLAB, Julia or Mathematica define it: a header, some assignments, and a result.

use std::collections::BTreeMap;

use super::config::{Config, Line, sides};
use crate::formula::is_well_formed;
use crate::model::field::Result;
use crate::model::keys;
use crate::model::keys::problem::{DATA, KIND, PARAMETERS, PERIOD, VARIABLES, WHERE};
use crate::model::keys::root::{METHODS, PROBLEM};
use crate::model::scan::{bracketed, has_word, inside, pattern, rewrite_words, split};
use crate::model::value::Value;

use super::synonyms::names_a_follower;

#[derive(Clone, Copy, PartialEq)]
enum Header {
    /// It counts from 0.
    Python,
    /// `z -> …`, which may also be a map.
    Arrow,
    Other,
}

struct Function {
    header: Header,
    arguments: Vec<String>,
    body: String,
}

/// What a function's statements have said so far.
#[derive(Default)]
struct Body {
    /// For each vector that was taken apart, the names of its components.
    unpacked: BTreeMap<String, BTreeMap<usize, String>>,
    /// For each vector that was filled, the formulas of its components.
    filled: BTreeMap<String, BTreeMap<usize, String>>,
    assigned: Vec<(String, String)>,
    result: Option<String>,
}

pub fn read_programs(config: &mut Config, lines: Vec<Line>) -> Result<Vec<Line>> {
    let [line] = &lines[..] else {
        return Ok(lines);
    };
    let Some(function) = function_in(&line.text) else {
        return Ok(lines);
    };
    let mut body = Body::default();
    for statement in split(&function.body, ";\n") {
        if pattern!(r"^(for|while|if|elif|else|try)\b[^(]").is_match(statement) {
            return Err(config.error(&line.span, format!("a loop or a branch is not read: `{statement}`")).help("write a formula with a range, as in `x[i] - x[i-1]^2 for i in 2..N`, or with `if(condition, a, b)`"));
        }
        body.read(statement, &function.arguments);
    }
    let Some(results) = body.results() else {
        return Err(config.error(&line.span, "this function has no result"));
    };

    for (name, formula) in std::mem::take(&mut body.assigned) {
        let key = if formula.parse::<f64>().is_ok() {
            PARAMETERS
        } else {
            WHERE
        };
        config.define(key, &name, Value::from(formula).at(&line.span));
    }
    // `a, b = p` gives names to a list of parameters.
    for (vector, names) in &body.unpacked {
        let Some(list) = config
            .root
            .get(&[PROBLEM.name, PARAMETERS.name, vector])
            .cloned()
            .filter(|list| list.items().len() == names.len())
        else {
            continue;
        };
        config.root.get_mut(&[PROBLEM, PARAMETERS]).take(vector);
        names
            .values()
            .zip(list.items())
            .for_each(|(name, value)| config.define(PARAMETERS, name, value.clone()));
    }
    let is_a_flow =
        function.arguments.len() > 1 && function.arguments.iter().any(|name| name == "t");
    let variables = variables(config, &function, &body, &results, is_a_flow);
    if function.header == Header::Arrow && !is_a_flow {
        read_arrow(config, line, variables.as_deref().unwrap_or_default())?;
    }

    let count = variables.as_ref().map(Vec::len);
    if results.len() == 1 && !is_a_flow && count != Some(1) && !results[0].contains(" for ") {
        config.set_default(&[PROBLEM, KIND], "objective");
    }
    Ok(match variables {
        Some(names) if is_a_flow && names.len() == results.len() => names
            .iter()
            .zip(results)
            .map(|(name, rate)| line.with(format!("d{name}/dt = {rate}")))
            .collect(),
        // Left unlisted, one variable may still turn out to be complex.
        Some(names)
            if names.len() == 1
                && results.len() == 1
                && is_well_formed(&names[0])
                && sides(&results[0]).is_none() =>
        {
            vec![line.with(format!("f({}) = {}", names[0], results[0]))]
        }
        names => {
            if let Some(names) = names {
                config.set_default(&[PROBLEM, VARIABLES], Value::from(names).at(&line.span));
            }
            if is_a_flow {
                config.set_default(&[PROBLEM, KIND], "flow");
            }
            results
                .into_iter()
                .map(|result| line.with(result))
                .collect()
        }
    })
}

fn function_in(text: &str) -> Option<Function> {
    let marks = [
        "def ", "lambda", "@", "unction", "_]", "_,", "&", "->", "↦", "→", "\\mapsto", ") =", ")=",
    ];
    if !marks.iter().any(|mark| text.contains(mark)) {
        return None;
    }
    if let Some(body) = text
        .trim()
        .strip_suffix('&')
        .filter(|body| body.contains('#'))
    {
        let names = if body.contains("#2") {
            &["x", "y"][..]
        } else {
            &["z"]
        };
        let body = body
            .replace("#2", " y")
            .replace("#1", "#")
            .replace('#', &format!(" {}", names[0]));
        return Some(Function {
            header: Header::Other,
            arguments: names.iter().map(|name| name.to_string()).collect(),
            body,
        });
    }

    let text = pattern!(r#"(?s)""".*?"""|\.\.\.\s*\n|\\\n"#).replace_all(text, " ");
    let is_matlab = text.contains("function") || text.contains("@(");
    let comments = if is_matlab {
        pattern!(r"(?m)[#%].*$")
    } else {
        pattern!(r"(?m)#.*$")
    };
    let text = comments.replace_all(&text, "");
    let headers = [
        (
            Header::Python,
            pattern!(r"(?m)^\s*def\s+\w+\s*\(([^)]*)\)[^:\n]*:"),
        ),
        (
            Header::Python,
            pattern!(r"(?m)^\s*(?:\w+\s*=\s*)?lambda\s+([^:=\n]*(?:=[^:\n]*)?):"),
        ),
        (
            Header::Other,
            pattern!(r"(?m)(?:^|;)\s*(?:\w+\s*=\s*)?@\s*\(([^)]*)\)"),
        ),
        (
            Header::Other,
            pattern!(r"(?m)^\s*function\s+(?:\[?\w+\]?\s*=\s*)?[\w!]+\s*\(([^)]*)\)"),
        ),
        (
            Header::Other,
            pattern!(r"(?m)^\s*\w+\[\{?([^\]}]*_)\}?\]\s*:?="),
        ),
        (
            Header::Arrow,
            pattern!(r"^\s*(?:\w+\s*[=:]\s*)?\(?([^()=>|\\-]*?)\)?\s*(?:\|?->|↦|→|\\mapsto)"),
        ),
    ];
    let (header, found) = headers
        .into_iter()
        .find_map(|(header, pattern)| Some((header, pattern.captures(&text)?)))
        .or_else(|| {
            // The checks read `f(x, y) = …` themselves, unless it gives or takes a vector.
            let found = pattern!(r"^\s*[A-Za-z]\w*!?\(([^()]*)\)\s*=").captures(&text)?;
            let right = &text[found.get(0)?.end()..];
            let takes_a_vector = is_well_formed(&found[1])
                && (1..=2).all(|k| {
                    ["[", "("]
                        .iter()
                        .any(|open| right.contains(&format!("{}{open}{k}", &found[1])))
                })
                && is_only_indexed(right, &found[1]);
            (entries(right).len() > 1 || takes_a_vector).then_some((Header::Other, found))
        })?;

    let (whole, mut arguments, mut defaults) = (found.get(0)?, Vec::new(), String::new());
    for argument in split(&found[1], ",;") {
        let name = argument
            .split([':', '='])
            .next()?
            .trim()
            .trim_end_matches('_');
        match argument.split_once('=') {
            Some((_, value)) => defaults += &format!("{name} = {value}\n"),
            None => arguments.push(name.to_owned()),
        }
    }
    let body = format!(
        "{}\n{defaults}{}",
        &text[..whole.start()],
        &text[whole.end()..]
    );
    arguments
        .iter()
        .all(|name| is_well_formed(name) || name == "~")
        .then_some(Function {
            header,
            arguments,
            body,
        })
}

/// Whether a name is used, and always with a number as its index.
fn is_only_indexed(text: &str, name: &str) -> bool {
    let mut is_bare = false;
    rewrite_words(text, |_, word, after| {
        is_bare |= word == name
            && bracketed(after)
                .is_none_or(|(index, _)| index.trim_matches(['[', ']']).parse::<usize>().is_err());
        None
    });
    has_word(text, name) && !is_bare
}

/// The entries of a vector in any of the languages, or else the formula alone.
fn entries(text: &str) -> Vec<String> {
    let text = text.trim().trim_end_matches(';');
    let text = text
        .strip_suffix("]'")
        .or(text.strip_suffix("].'"))
        .map_or(text.to_owned(), |column| format!("{column}]"));
    let bare = pattern!(
        r"^(?:(?:np|numpy|jnp)\.(?:array|asarray)|@?SVector(?:\{[^}]*\})?|SA|torch\.tensor)\s*"
    )
    .replace(&text, "");
    match (inside(&bare), split(&bare, ",")) {
        (Some(inner), _) if inside(inner).is_some() => entries(inner),
        (Some(inner), _) if inner.contains(" for ") => vec![inner.trim().to_owned()],
        (Some(inner), _) if split(inner, ",;").len() > 1 => {
            split(inner, ",;").into_iter().map(str::to_owned).collect()
        }
        (_, parts) => parts.into_iter().map(str::to_owned).collect(),
    }
}

/// `name[3]` or `name(3)`, and MATLAB's `name(3, 1)`.
fn component(text: &str) -> Option<(String, usize)> {
    let found = pattern!(r"^(\w+)[\[(]+\s*(\d+)\s*(?:,\s*[1:]\s*)?[\])]+$").captures(text)?;
    Some((found[1].to_owned(), found[2].parse().ok()?))
}

impl Body {
    fn read(&mut self, statement: &str, arguments: &[String]) {
        if pattern!(
            r"^(end|nothing|return( nothing)?)$|^(import|from|using|global)\s|^@\w+(\(.*\))?$"
        )
        .is_match(statement)
        {
            return;
        }
        let Some((left, right)) = sides(statement).filter(|_| !statement.contains("==")) else {
            self.result = Some(
                statement
                    .strip_prefix("return")
                    .unwrap_or(statement)
                    .trim()
                    .to_owned(),
            );
            return;
        };
        let (names, values) = (split(inside(left).unwrap_or(left), ","), entries(right));
        if pattern!(r"^(\w+\.)?(zeros|empty|similar|zeros_like|empty_like)\(").is_match(right) {
        } else if let Some((vector, index)) = component(left) {
            self.filled
                .entry(vector)
                .or_default()
                .insert(index, right.to_owned());
        } else if names.len() > 1 && arguments.iter().any(|name| name == right) {
            self.unpacked.insert(
                right.to_owned(),
                names.into_iter().map(str::to_owned).enumerate().collect(),
            );
        } else if names.len() == 1 && values.len() > 1 {
            self.filled
                .insert(left.to_owned(), values.into_iter().enumerate().collect());
        } else if names.len() == values.len() {
            for (name, value) in names.into_iter().zip(values) {
                match component(&value).filter(|(vector, _)| arguments.contains(vector)) {
                    Some((vector, index)) => {
                        _ = self
                            .unpacked
                            .entry(vector)
                            .or_default()
                            .insert(index, name.to_owned())
                    }
                    None => self.assigned.push((name.to_owned(), value)),
                }
            }
        } else {
            self.assigned.push((left.to_owned(), right.to_owned()));
        }
    }

    /// Without a `return`, they are what was assigned last.
    fn results(&mut self) -> Option<Vec<String>> {
        let of_vector = |vector: &BTreeMap<usize, String>| vector.values().cloned().collect();
        match &self.result {
            Some(result) => Some(match &entries(result)[..] {
                [name] if self.filled.contains_key(name) => of_vector(&self.filled[name]),
                entries => entries.to_vec(),
            }),
            None if self.filled.len() == 1 => self.filled.values().next().map(of_vector),
            None => self.assigned.pop().map(|(_, formula)| vec![formula]),
        }
        .filter(|results: &Vec<_>| !results.is_empty())
    }
}

/// `None` if they are the components of a vector whose length the function does not show.
fn variables(
    config: &mut Config,
    function: &Function,
    body: &Body,
    results: &[String],
    is_a_flow: bool,
) -> Option<Vec<String>> {
    let is_free = |name: &&String| {
        !(is_a_flow && *name == "t"
            || *name == "~"
            || body.filled.contains_key(*name)
            || config.is_under(PARAMETERS, name)
            || config.is_under(DATA, name))
    };
    let free: Vec<_> = function.arguments.iter().filter(is_free).cloned().collect();
    let (state, first) = (
        free.first()?,
        usize::from(function.header != Header::Python),
    );
    let parts = config
        .of_problem(WHERE)
        .map_or(Vec::new(), Value::texts)
        .join(" ");
    let text = format!("{} {parts}", results.join(" "));

    if let Some(names) = body.unpacked.get(state).filter(|names| {
        !has_word(&text, state)
            || names.values().any(|name| name == state) && !text.contains(&format!("{state}["))
    }) {
        return Some(names.values().cloned().collect());
    }
    // Some components have names, and others are used by their index.
    let offset = if body
        .unpacked
        .get(state)
        .is_some_and(|names| names.contains_key(&0))
    {
        first
    } else {
        0
    };
    for (index, name) in body.unpacked.get(state).into_iter().flatten() {
        config.define(WHERE, name, format!("{state}[{}]", index + offset).into());
    }
    let is_a_vector = text.contains(&format!("{state}["))
        || is_only_indexed(&text, state)
        || config.of_problem(VARIABLES).is_some_and(|listed| {
            listed
                .texts()
                .iter()
                .any(|text| text.starts_with(&format!("{state}[")))
        });
    if !is_a_vector {
        return Some(
            free.into_iter()
                .take(if is_a_flow { results.len() } else { usize::MAX })
                .collect(),
        );
    }
    (results.len() > 1 || is_a_flow).then(|| {
        (first..first + results.len())
            .map(|k| format!("{state}[{k}]"))
            .collect()
    })
}

/// An arrow is a function in Julia and a map in a paper. The rest of the config may say which.
fn read_arrow(config: &mut Config, line: &Line, variables: &[String]) -> Result<()> {
    let is_complex = variables == ["z"];
    let is_in_a_plane = config
        .root
        .entries()
        .iter()
        .any(|entry| entry.key.ends_with("plane"))
        || config.has(&[keys::root::GRID, keys::grid::AXES]);
    let is_iterated = config.wishes.attractors && !config.has(&[METHODS])
        || config
            .method_names()
            .iter()
            .any(|name| names_a_follower(name) || name == "picard");
    if config.kind().is_some() || config.of_problem(PERIOD).is_some() {
    } else if is_iterated || is_in_a_plane && !config.has(&[METHODS]) {
        config.set_default(&[PROBLEM, PERIOD], 1);
        config.set_default(&[METHODS], ["dynamics"]);
    } else if !config.has(&[METHODS]) {
        let zeros = if is_complex { "complex" } else { "system" };
        return Err(config.error(&line.span, "an arrow has two readings").help(format!("add the line `kind: {zeros}` for the function's zeros, or `methods: [dynamics]` to iterate it as a map")));
    }
    Ok(())
}
