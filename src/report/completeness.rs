//! What a render's short search proved of its list of solutions, and how that is worded.

use serde::{Deserialize, Serialize};

pub const UNDEFINED: &str = "The formula is undefined on part of it, as at a root, a logarithm or \
    a fractional power of a negative number. No solution is sought there.";

/// What a render's short search proved of its list of solutions.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Completeness {
    /// Whether `solutions` are proved to be all that the box holds, each exactly one.
    pub complete: bool,
    /// The bounds of each coordinate.
    #[serde(rename = "box")]
    pub bounds: Vec<[f64; 2]>,
    /// Whether the box is the grid's window, and not the config's `search.box`.
    pub is_window: bool,
    /// The indices of the solutions that the search found in it.
    pub solutions: Vec<usize>,
    /// Those of them that no start of any run reached.
    pub unreached: Vec<usize>,
    /// Those of them whose enclosure meets the box's edge, so that they may lie just outside.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub on_edge: Vec<usize>,
    /// The listed solutions that lie outside the box. Early reports lack it.
    #[serde(default)]
    pub outside: Option<Vec<usize>>,
    /// Whether the formula is proved to be undefined on part of the box. A point there is no
    /// solution.
    #[serde(default)]
    pub partly_undefined: bool,
}

pub fn numbers(indices: &[usize]) -> String {
    let shown: Vec<_> = indices
        .iter()
        .take(24)
        .map(|index| format!("#{index}"))
        .collect();
    shown.join(", ")
        + if indices.len() > shown.len() {
            ", …"
        } else {
            ""
        }
}

impl Completeness {
    /// `branch` are the words that confine it to one, or none.
    pub(crate) fn sentences(&self, listed: usize, branch: &str) -> Vec<String> {
        let place = if self.is_window {
            "the window"
        } else {
            "the search box"
        }
        .to_owned()
            + branch;
        let others: Vec<_> = (0..listed)
            .filter(|index| !self.solutions.contains(index))
            .collect();
        let (outside, doubtful): (Vec<_>, Vec<_>) = others.iter().partition(|index| {
            self.outside
                .as_ref()
                .is_none_or(|outside| outside.contains(index))
        });
        let claim = match self.solutions.len() {
            _ if !self.complete => {
                format!("There may be other solutions in {place}; `basins solve` searches longer.")
            }
            0 => format!("There is no solution in {place}, proved."),
            _ if others.is_empty() && self.on_edge.is_empty() => {
                format!("These are all the solutions in {place}, proved.")
            }
            count => {
                let mut parts = vec![format!("{} in it", count - self.on_edge.len())];
                for (indices, place) in [(&self.on_edge, "on its edge"), (&outside, "outside")] {
                    parts.extend(
                        (!indices.is_empty()).then(|| format!("{} {place}", numbers(indices))),
                    );
                }
                format!(
                    "These are all the solutions in {place}, proved: {}.",
                    parts.join(", and ")
                )
            }
        };
        let mut sentences = vec![claim];
        if self.complete && !doubtful.is_empty() {
            sentences.push(format!(
                "The search did not confirm {}.",
                numbers(&doubtful)
            ));
        }
        if self.partly_undefined {
            sentences.push(UNDEFINED.to_owned());
        }
        if !self.unreached.is_empty() {
            sentences.push(format!("No method reached {}.", numbers(&self.unreached)));
        }
        sentences
    }
}
