//! The colours of a map of proved pixels.

use crate::model::Color;

/// Undecided pixels get the first of these that stands out from every label that can be proved.
const MARKS: [Color; 4] = [
    Color::BLACK,
    Color::hex(0xff00ff),
    Color::hex(0xffee00),
    Color::hex(0x808080),
];
const DISTINCT: f64 = 0.3;

pub struct ProvedColors {
    /// That of undecided pixels, and then one for each label.
    pub palette: Vec<Color>,
}

impl ProvedColors {
    pub fn new(of_labels: Vec<Color>, provable: &[i32]) -> Self {
        let stands_out = |mark: &Color| {
            provable
                .iter()
                .all(|&label| mark.distance(of_labels[label as usize]) > DISTINCT)
        };
        let mark = MARKS.into_iter().find(stands_out).unwrap_or(MARKS[0]);
        Self {
            palette: [vec![mark], of_labels].concat(),
        }
    }

    pub fn undecided(&self) -> Color {
        self.palette[0]
    }

    /// The place in the palette of a label, or of −1.
    pub fn index(label: i32) -> u32 {
        (label + 1) as u32
    }
}
