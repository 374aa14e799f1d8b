//! What the labels of an indicator's map stand for.

use crate::dynamics::{Ending, System};
use crate::method::Failure;
use crate::model::{Color, Palette};
use crate::text::without_controls;

const ESCAPE: Color = Color::hex(0xb4b9c4);
const REGULAR_COLOR: Color = Color::hex(0x3d8fd1);
const LOCKED_COLOR: Color = Color::hex(0x404040);
const CHAOTIC_COLOR: Color = Color::hex(0xe8501e);

/// The labels of the orbits that last to the end, and so have a value. Those of the exits follow, and
/// then that of escape.
pub const REGULAR: i32 = 0;
pub const CHAOTIC: i32 = 1;
/// A rotation number does not tell chaos. Its second label is for orbits that are locked at a fraction.
pub const LOCKED: i32 = 1;
pub const LASTING: usize = 2;

/// The name and the colour of each label.
pub fn classes(system: &System, palette: Palette, tells_chaos: bool) -> Vec<(String, Color)> {
    let exits = &system.problem.exits.names;
    let lasting = match tells_chaos {
        true => [("regular", REGULAR_COLOR), ("chaotic", CHAOTIC_COLOR)],
        false => [("not locked", REGULAR_COLOR), ("locked", LOCKED_COLOR)],
    };
    // An exit skips the palette's red, which is too like chaos.
    let colors = palette
        .assign(&vec![None; exits.len() + 1])
        .into_iter()
        .skip(1);
    let exits = exits
        .iter()
        .map(|name| format!("exit {}", without_controls(name)))
        .zip(colors);
    lasting
        .map(|(name, color)| (name.to_owned(), color))
        .into_iter()
        .chain(exits)
        .chain([("escape".to_owned(), ESCAPE)])
        .collect()
}

pub fn label_of(system: &System, ending: Ending) -> i32 {
    match ending {
        Ending::Lost => Failure::NotFinite.label(),
        Ending::Exit(exit) => (LASTING + exit) as i32,
        Ending::Escape => (LASTING + system.problem.exits.names.len()) as i32,
    }
}
