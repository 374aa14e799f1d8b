//! A bifurcation diagram: the attractors of each frame of a series, over its parameter.

use super::lines::padded_range;
use super::parts::Panel;
use crate::display::Key;
use crate::model::Color;
use crate::output::picture::raster::Raster;

const WIDTH: usize = 1000;
const HEIGHT: usize = 750;
/// An axis reaches this share of its range beyond the marks.
const MARGIN: f64 = 0.04;
/// The radius of a mark in pixels, if there is room: for an attractor with few, and with many.
const RADII: [i64; 2] = [5, 1];
const FEW: usize = 32;

/// The values that an attractor takes in one frame.
pub struct Branch {
    pub place: f64,
    pub color: Color,
    pub marks: Vec<f64>,
}

/// `axes` are the names of the parameter and of the marks. `places` are those of all the frames.
pub fn bifurcation_diagram(
    axes: [String; 2],
    places: &[f64],
    branches: &[Branch],
    names: Vec<(Color, String)>,
) -> Panel {
    let marks: Vec<_> = branches
        .iter()
        .flat_map(|branch| &branch.marks)
        .copied()
        .collect();
    let [across, up] = [places, &marks].map(|values| padded_range(values.iter().copied(), MARGIN));
    let room = (WIDTH / (2 * places.len())) as i64;
    let mut pixels = vec![Color::WHITE; WIDTH * HEIGHT];
    for Branch {
        place,
        color,
        marks,
    } in branches
    {
        let radius = RADII[usize::from(marks.len() > FEW)].min(room.max(1));
        let column = ((place - across[0]) / (across[1] - across[0]) * WIDTH as f64) as i64;
        for mark in marks {
            let row = ((up[1] - mark) / (up[1] - up[0]) * HEIGHT as f64) as i64;
            for (x, y) in (-radius..=radius).flat_map(|x| (-radius..=radius).map(move |y| (x, y))) {
                // The margins are wider than any mark.
                if x * x + y * y <= radius * radius + radius {
                    pixels[(row + y) as usize * WIDTH + (column + x) as usize] = *color;
                }
            }
        }
    }
    let [parameter, variable] = axes;
    Panel {
        horizontal: Some((across, parameter)),
        vertical: Some((up, variable)),
        ..Panel::new(
            "Bifurcation diagram",
            Raster {
                width: WIDTH,
                pixels,
            },
            Key::Names(names),
        )
    }
}
