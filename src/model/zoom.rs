//! A window as it was typed, and the grid for it where doubles cannot tell its pixels apart.
//!
//! Such a grid has the window's centre for its origin, in double-doubles. Its coordinates are the
//! offsets from there, which doubles hold well.

use std::ops::Range;

use super::grid::{Grid, exact_sum};
use crate::eval::{Backend, Big};
use crate::interval::Interval;
use crate::system::{BatchFormula, Form, Problem, Units};
use crate::text::plain_decimal;

/// Pixels that are closer than this share of their place are computed in double-doubles. They are
/// then some 64 doubles apart, and the rounding of a long run begins to show.
const FINEST_IN_DOUBLES: f64 = 64.0 * f64::EPSILON;
/// Neither a window nor a pixel may be narrower than these shares of its place.
const NARROWEST_WINDOW: f64 = 2.5e-29;
pub const FINEST_PIXEL: f64 = f64::EPSILON * f64::EPSILON / 4.0;
/// A window near zero that is narrower than this may be a zoom into far larger features.
const SMALL: f64 = 1e-9;
/// A map is tried on a window that is narrower than this: at so many places, and over this part of
/// a pixel.
const NARROW: f64 = 1e-5;
const SAMPLES: usize = 8;
const PARTS_OF_A_PIXEL: usize = 8;
/// The digits that a double-double holds.
const DIGITS: usize = 32;

/// The range of one axis.
#[derive(Clone, Debug)]
pub struct Side {
    /// The nearest doubles, which may be equal.
    pub ends: [f64; 2],
    /// They hold the ends as those were typed.
    pub enclosures: [Interval; 2],
    /// Its high and its low part.
    pub centre: [f64; 2],
    pub width: f64,
    /// Where the config gives it.
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Zoom {
    /// The window in doubles.
    pub grid: Grid,
    pub sides: [Side; 2],
    /// Whether the two axes are one number.
    pub is_complex: bool,
}

impl Zoom {
    /// The grid of so many starts. The error has the axis at fault, and says why.
    pub fn grid_of(&self, size: [usize; 2], problem: &Problem) -> Result<Grid, (&Side, String)> {
        let grid = self.grid.resized(size[0], size[1]);
        let magnitude = |side: &Side| side.ends[0].abs().max(side.ends[1].abs());
        let mut is_deep = false;
        let obstacle = |problem| {
            obstacle(problem).or(self
                .grid
                .chart
                .as_ref()
                .map(|_| "a `start` is computed only in doubles"))
        };
        for (axis, side) in self
            .sides
            .iter()
            .enumerate()
            .take(if grid.is_strip() { 1 } else { 2 })
        {
            let (pixel, own) = (side.width / size[axis] as f64, magnitude(side));
            let place = if self.is_complex {
                own.max(magnitude(&self.sides[1 - axis]))
            } else {
                own
            };
            let refusal = |cause: &str| {
                Err((
                    side,
                    format!("the window is only {:.1e} wide, and {cause}", side.width),
                ))
            };
            match obstacle(problem) {
                Some(obstacle) if pixel < f64::EPSILON * own => {
                    return refusal(&format!("doubles cannot tell its pixels apart; {obstacle}"));
                }
                None if side.width < NARROWEST_WINDOW * own || pixel < FINEST_PIXEL * own => {
                    return refusal(
                        "double-doubles cannot tell its pixels apart; they reach to \
                             about 1e-28 of its place",
                    );
                }
                None => {
                    is_deep |=
                        pixel < FINEST_IN_DOUBLES * place.max(self.size_of_features(axis, problem))
                }
                Some(_) => {}
            }
        }
        let is_deep =
            is_deep || obstacle(problem).is_none() && self.merges_pixels(size, problem, false);
        Ok(if is_deep { self.centred(grid) } else { grid })
    }

    /// Whether a map's first step takes most points of a narrow window, and those a fraction of a
    /// pixel beside them, to one place. Beside a critical point it does so long before the starts
    /// coincide.
    pub fn merges_pixels(&self, size: [usize; 2], problem: &Problem, is_doubled: bool) -> bool {
        let is_narrow = self.sides[0].width < NARROW && !self.grid.is_parametric;
        let Some(map) = problem.map().filter(|_| is_narrow) else {
            return false;
        };
        let fine = self
            .grid
            .resized(size[0] * PARTS_OF_A_PIXEL, size[1] * PARTS_OF_A_PIXEL);
        let fine = if is_doubled { self.centred(fine) } else { fine };
        let step = BatchFormula::new(problem.dimension, Backend::Interpreter, |x| map.apply(x));
        let merges = |&sample: &usize| {
            let [row, column] =
                [fine.height, fine.width - 1].map(|side| side * (2 * sample + 1) / (2 * SAMPLES));
            let images = step.apply(&fine.starts_in_row(row, column..column + 2), is_doubled);
            images[..images.len() / 2] == images[images.len() / 2..]
        };
        2 * (0..SAMPLES).filter(merges).count() > SAMPLES
    }

    /// A first step may add a tiny start to a number of this size.
    fn size_of_features(&self, axis: usize, problem: &Problem) -> f64 {
        if self.sides[axis].width > SMALL || self.grid.is_parametric {
            return 0.0;
        }
        let sizes = Units::of(problem, &self.grid.hull().ends()).sizes;
        sizes
            .iter()
            .zip(&self.grid.axes[axis])
            .map(|(size, part)| size * part.abs())
            .fold(0.0, f64::max)
    }

    fn centred(&self, mut grid: Grid) -> Grid {
        grid.origin_low = vec![0.0; grid.origin.len()];
        for (
            axis,
            Side {
                centre: [high, low],
                ..
            },
        ) in self.sides.iter().enumerate()
        {
            for (k, part) in grid.axes[axis].iter().enumerate() {
                let [sum, error] = exact_sum(grid.origin[k], high * part);
                let rest =
                    grid.origin_low[k] + error + high.mul_add(*part, -(high * part)) + low * part;
                [grid.origin[k], grid.origin_low[k]] = exact_sum(sum, rest);
            }
            let sign = if *high < 0.0 { -1.0 } else { 1.0 };
            if *high != 0.0 && !grid.names[axis].is_empty() {
                let centre = plain_decimal(&in_decimal([sign * high, sign * low]));
                grid.names[axis] += &format!(" {} {centre}", if *high < 0.0 { '+' } else { '−' });
            }
        }
        [grid.x, grid.y] = self
            .sides
            .each_ref()
            .map(|side| [-0.5 * side.width, 0.5 * side.width]);
        grid
    }
}

/// Why a problem cannot be computed in double-doubles.
fn obstacle(problem: &Problem) -> Option<&'static str> {
    match &problem.form {
        Form::Flow { .. } => Some("a flow is integrated only in doubles"),
        Form::Zeros(formula) | Form::Minima(formula) | Form::Map { map: formula, .. } => formula
            .has_special_functions()
            .then_some("`erf`, `gamma` and Bessel functions exist only in doubles"),
    }
}

/// A double-double, without trailing zeros.
pub fn in_decimal([high, low]: [f64; 2]) -> String {
    let [high, low] = [high, low].map(|part| Big::new(part, 8 * DIGITS));
    let text = (&high + &low).to_decimal(DIGITS);
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let digits = if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        digits
    };
    format!("{digits}e{exponent}")
}
