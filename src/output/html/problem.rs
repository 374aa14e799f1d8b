//! The problem, typeset for a page.

use askama::Template;

use super::mathml::{application, name, operator, terms};
use crate::analysis::analysis;
use crate::formula::{Macro, Syntax, Vocabulary};
use crate::model::{Experiment, Formulation, Head, LONGEST_SHOWN, Line};
use crate::system::Form;
use crate::text::escape_markup;

/// The lines of a group that are shown.
const MOST_LINES: usize = 12;

#[derive(Template)]
#[template(path = "problem.html")]
struct Typeset {
    groups: Vec<Group>,
}

struct Group {
    lead: String,
    /// `stacked`, or `inline` if its lines are short enough to stand side by side.
    class: &'static str,
    /// Each is markup, in the pieces between which it may break.
    lines: Vec<Vec<String>>,
    left_out: usize,
}

/// A fragment of HTML, in which the user's text is escaped.
pub fn typeset(experiment: &Experiment) -> String {
    let Formulation {
        equations,
        constraints,
        parts,
        parameters,
        exits,
        events,
        observables,
        names,
        ..
    } = &*experiment.formulation;
    let definition = |line: &'_ Line| match &line.head {
        Head::Definition(name, arguments) => Some((name.clone(), arguments.clone())),
        _ => None,
    };
    let (mut values, mut functions) = (names.clone(), vec![Macro::opaque("diff", 2)]);
    for (name, arguments) in parts.iter().filter_map(definition) {
        match arguments.len() {
            0 => values.push(name),
            arity => functions.push(Macro::opaque(&name, arity)),
        }
    }
    let is_primed = |line: &Line| definition(line).is_some_and(|(name, _)| name.ends_with('\''));
    let typesetter = Typesetter {
        values,
        functions,
        has_primes: parts.iter().any(is_primed),
    };
    let free = &experiment.provenance.method_context.free;
    let is_an_axis = |line: &Line| {
        definition(line).is_some_and(|(name, _)| free.iter().any(|free| free.name == name))
    };
    let group = |lead: &str, class: &'static str, lines: &[Line]| {
        let lines: Vec<_> = lines
            .iter()
            .filter(|line| !is_primed(line) && !is_an_axis(line))
            .collect();
        Group {
            lead: lead.to_owned(),
            class,
            left_out: lines.len().saturating_sub(MOST_LINES),
            lines: lines
                .into_iter()
                .take(MOST_LINES)
                .map(|line| typesetter.line(line))
                .collect(),
        }
    };

    let mut groups = vec![
        group(&what_is_sought(experiment), "stacked", equations),
        group("where", "stacked", parts),
        group("at", "inline", constraints),
        group("with", "inline parameters", parameters),
        group("with the events", "inline", events),
        group("and the exits", "inline", exits),
        group("and the observables", "inline", observables),
    ];
    groups.retain(|group| !group.lines.is_empty());
    Typeset { groups }
        .render()
        .expect("writing to a string cannot fail")
}

fn what_is_sought(experiment: &Experiment) -> String {
    let sought: Vec<_> = experiment
        .analyses()
        .into_iter()
        .rev()
        .map(|kind| analysis(kind).sought(experiment))
        .collect();
    let system = match experiment.problem.form {
        Form::Zeros(_) | Form::Minima(_) => "",
        Form::Map { .. } => " the map",
        Form::Flow { .. } => " the flow",
    };
    format!("The {} of{system}", sought.join(" and the "))
}

struct Typesetter {
    values: Vec<String>,
    functions: Vec<Macro>,
    /// Whether a right side of a map uses a next value, such as p′.
    has_primes: bool,
}

impl Typesetter {
    fn line(&self, Line { head, formula }: &Line) -> Vec<String> {
        let arguments = if let Head::Definition(_, arguments) = head {
            &arguments[..]
        } else {
            &[]
        };
        let values = self.values.iter().chain(arguments).map(String::as_str);
        let vocabulary = Vocabulary::new(values).with_macros(&self.functions);
        let set = |text: &str| {
            let parse = if matches!(head, Head::Exit(_)) {
                Syntax::parse_condition
            } else {
                Syntax::parse
            };
            let is_cut = text.chars().count() > LONGEST_SHOWN;
            match parse(text, &vocabulary) {
                Ok(syntax) if !is_cut => terms(&syntax),
                _ => {
                    let words = text.split_inclusive(' ').chain(is_cut.then_some(" …"));
                    words
                        .map(|word| format!("<mtext>{}</mtext>", escape_markup(word)))
                        .collect()
                }
            }
        };
        let (mut left, sign) = match head {
            Head::Nothing => return set(formula),
            Head::Formula(left) => (set(left), "="),
            Head::Rate(variable) => {
                let of =
                    |name: &str| format!(r#"<mrow><mi mathvariant="normal">d</mi>{name}</mrow>"#);
                (
                    vec![format!(
                        "<mfrac>{}{}</mfrac>",
                        of(&name(variable)),
                        of(&name("t"))
                    )],
                    "=",
                )
            }
            Head::Next(variable) if self.has_primes => (vec![name(&format!("{variable}'"))], "="),
            Head::Next(variable) => (vec![name(variable)], "↦"),
            Head::Definition(own, _) if arguments.is_empty() => (vec![name(own)], "="),
            Head::Definition(own, _) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| name(argument)).collect();
                (vec![application(&name(own), &arguments)], "=")
            }
            Head::Multiples => (
                vec!["<mtext>times that are multiples of</mtext>".to_owned()],
                "\u{a0}",
            ),
            Head::Exit(exit) => (vec![format!("<mtext>{}</mtext>", escape_markup(exit))], ":"),
        };
        let mut right = set(formula);
        if let Some(first) = right.first_mut() {
            first.insert_str(0, &operator(sign));
        }
        left.extend(right);
        left
    }
}
