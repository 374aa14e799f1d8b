//! A picture of the problem itself: the orbits of its map or section, or else its lines of steepest
//! descent.

use nalgebra::DVector;

use super::graph::graph;
use super::parts::Panel;
use crate::display::Key;
use crate::eval::Backend;
use crate::model::{Color, Grid, Palette};
use crate::output::picture::raster::Raster;
use crate::solve::Solution;
use crate::system::{Evaluator, Form, Linearization, Problem};

const SIDE: usize = 1000;
const ITERATIONS: usize = 900;
const INK: Color = Color::hex(0x1c2f5e);

pub fn portrait(problem: &Problem, grid: &Grid, solutions: &[Solution], backend: Backend) -> Panel {
    if grid.is_strip() {
        return graph(problem, grid, backend, &[], false);
    }
    let evaluator = Evaluator::new(&problem.with_period(1), backend);
    // Starts on a round lattice may all be periodic, so the lattice is a little off the window.
    let skewed = Grid {
        x: [grid.x[0], grid.x[1] - 0.0137 * (grid.x[1] - grid.x[0])],
        ..grid.resized(13, 13)
    };
    let mut points: Vec<_> = skewed.starts().collect();
    let periodic = problem.period().is_some();
    if periodic {
        // Orbits beside the periodic points show their islands and separatrices.
        let beside = |solution: &Solution, share: f64| {
            solution
                .point
                .iter()
                .zip(&grid.axes[0])
                .map(|(x, across)| x + share * (grid.x[1] - grid.x[0]) * across)
                .collect()
        };
        points.extend(
            solutions
                .iter()
                .take(12)
                .flat_map(|solution| [0.003, 0.02].map(|share| beside(solution, share))),
        );
    }
    let palette = Palette::Default;
    let inks: Vec<_> = palette
        .assign(&[None; 10])
        .into_iter()
        .map(|color| palette.shade(color, 0.15))
        .collect();
    let mut plot = Plot::new(grid.x, grid.y);
    // A line advances by about a pixel, however unlike the units of the two axes are.
    let extents = DVector::from_vec(grid.half_widths()).map(|half| 2.0 * half);
    let longest = extents.max();
    let pixels = extents.map(|extent| if extent > 0.0 { extent } else { longest } / SIDE as f64);
    let descent = |gradient: DVector<f64>| -&gradient / gradient.component_div(&pixels).norm();
    for _ in 0..ITERATIONS {
        let results = evaluator.at_each(&points);
        for (orbit, (point, at)) in points.iter_mut().zip(results).enumerate() {
            let step = if periodic {
                at.residual
            } else {
                descent(gradient(problem, at))
            };
            point.iter_mut().zip(&step).for_each(|(x, step)| *x += step);
            for at in grid.copies(point) {
                plot.dot(
                    at.a,
                    at.b,
                    if periodic {
                        inks[orbit % inks.len()]
                    } else {
                        INK
                    },
                );
            }
        }
    }
    let caption = match problem.form {
        Form::Map { .. } => "Phase portrait",
        Form::Flow { .. } => "Poincaré section",
        Form::Zeros(_) | Form::Minima(_) => "Lines of steepest descent",
    };
    Panel::new(caption, plot.picture, Key::None)
}

/// The objective's gradient, up to a factor.
fn gradient(problem: &Problem, at: Linearization) -> DVector<f64> {
    if matches!(problem.form, Form::Minima(_)) {
        at.residual
    } else {
        at.jacobian.tr_mul(&at.residual)
    }
}

struct Plot {
    x: [f64; 2],
    y: [f64; 2],
    picture: Raster,
}

impl Plot {
    fn new(x: [f64; 2], y: [f64; 2]) -> Self {
        Self {
            x,
            y,
            picture: Raster {
                width: SIDE,
                pixels: vec![Color::WHITE; SIDE * SIDE],
            },
        }
    }

    /// Two pixels square.
    fn dot(&mut self, a: f64, b: f64, color: Color) {
        let shares = [
            (a - self.x[0]) / (self.x[1] - self.x[0]),
            (self.y[1] - b) / (self.y[1] - self.y[0]),
        ];
        if shares.iter().all(|share| (0.0..1.0).contains(share)) {
            let [column, row] =
                shares.map(|share| ((share * (SIDE - 1) as f64) as usize).min(SIDE - 2));
            [row, row + 1]
                .iter()
                .for_each(|row| self.picture.pixels[row * SIDE + column..][..2].fill(color));
        }
    }
}
