//! The starts: pixel centres of a window in a plane through the problem's space.

use std::ops::Range;
use std::sync::Arc;

use super::chart::Chart;
use crate::formula::{Template, Vector};
use crate::interval::Interval;
use crate::proof::Intervals;
use crate::system::Angles;

/// The most copies of one point that are listed, where the window goes round its angles many times.
const MOST_COPIES: usize = 1024;

const TILE_STARTS: usize = 8192;

/// The start at plane coordinates (a, b) is `origin + a·axes[0] + b·axes[1]`.
#[derive(Clone, Debug)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub origin: Vec<f64>,
    /// In a deep zoom, the origin is the window's centre in double-doubles, and these are its low
    /// parts. Otherwise there are none.
    pub origin_low: Vec<f64>,
    /// Orthonormal, except that the second is zero in one variable, where all rows are alike.
    pub axes: [Vec<f64>; 2],
    pub names: [String; 2],
    /// Whether an axis is a parameter. Then the grid's two coordinates are no point of the problem.
    pub is_parametric: bool,
    /// If it has one, that gives the starts, and the axes are zero.
    pub chart: Option<Arc<Chart>>,
    pub angles: Angles,
}

/// A point seen from the grid's plane.
#[derive(Clone, Copy)]
pub struct Projection {
    pub a: f64,
    pub b: f64,
    /// The squared distance from the plane.
    pub offset_squared: f64,
}

impl Grid {
    /// The plane of a box's first two variables, through its centre.
    pub fn over(region: &Intervals, variables: &[String], angles: &Angles) -> Self {
        let (n, ends) = (region.rows(), region.ends());
        Self {
            width: 1000,
            height: 1000,
            x: ends[0],
            y: ends.get(1).copied().unwrap_or([-1.0, 1.0]),
            origin: (0..n)
                .map(|k| {
                    if k < 2 {
                        0.0
                    } else {
                        region.entries[k].midpoint()
                    }
                })
                .collect(),
            axes: [0, 1].map(|axis| (0..n).map(|k| f64::from(k == axis)).collect()),
            names: [0, 1].map(|axis| variables.get(axis).cloned().unwrap_or_default()),
            is_parametric: false,
            chart: None,
            angles: angles.clone(),
            origin_low: Vec::new(),
        }
    }

    /// Bands of `rows` rows, or of a size that suits the threads.
    pub fn tiles(&self, rows: Option<usize>) -> Vec<Range<usize>> {
        // A small grid is still cut up, so that every thread has work.
        let rows = rows.unwrap_or((TILE_STARTS / self.width).min(self.height / 16));
        let rows = rows.clamp(1, (u32::MAX as usize / self.width).min(self.height));
        (0..self.height)
            .step_by(rows)
            .map(|first| first..self.height.min(first + rows))
            .collect()
    }

    pub fn pixels(&self) -> u64 {
        self.width as u64 * self.height as u64
    }

    pub fn is_strip(&self) -> bool {
        self.origin.len() == 1
    }

    pub fn resized(&self, width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            ..self.clone()
        }
    }

    /// The same window with about `pixels` starts at most.
    pub fn coarsened(&self, pixels: usize) -> Self {
        let height = if self.is_strip() {
            1
        } else {
            self.height.min(pixels.isqrt())
        };
        self.resized(self.width.min(pixels / height), height)
    }

    #[inline]
    pub fn column_coordinate(&self, column: usize) -> f64 {
        self.x[0] + (column as f64 + 0.5) * (self.x[1] - self.x[0]) / self.width as f64
    }

    /// The top row has the largest coordinate.
    #[inline]
    pub fn row_coordinate(&self, row: usize) -> f64 {
        if self.is_strip() {
            0.0
        } else {
            self.y[1] - (row as f64 + 0.5) * (self.y[1] - self.y[0]) / self.height as f64
        }
    }

    /// The distance between neighbouring starts, along the axis where it is larger.
    pub fn step(&self) -> f64 {
        let down = if self.is_strip() {
            0.0
        } else {
            (self.y[1] - self.y[0]) / self.height as f64
        };
        down.max((self.x[1] - self.x[0]) / self.width as f64)
    }

    /// The first column whose coordinate is `a` or more, up to rounding; `width` if there is none.
    pub fn column_from(&self, a: f64) -> usize {
        (((a - self.x[0]) / (self.x[1] - self.x[0]) * self.width as f64 - 0.5).ceil() as usize)
            .min(self.width)
    }

    /// The columns within `radius` of `a`, and perhaps one more at each end.
    pub fn columns_near(&self, a: f64, radius: f64) -> Range<usize> {
        self.column_from(a - radius).saturating_sub(1)
            ..(self.column_from(a + radius) + 1).min(self.width)
    }

    pub fn coordinates(&self, a: f64, b: f64) -> impl Iterator<Item = f64> {
        (0..self.origin.len())
            .map(move |k| self.origin[k] + a * self.axes[0][k] + b * self.axes[1][k])
    }

    pub fn point(&self, a: f64, b: f64) -> Vec<f64> {
        self.chart.as_ref().map_or_else(
            || self.coordinates(a, b).collect(),
            |chart| chart.starts(&[[a, b]]),
        )
    }

    /// The start at a place, for a proof. Its origin has room for the decimals that were typed.
    pub fn start_formula(&self) -> Template {
        const DOUBT: f64 = 1e-11;
        /// Axes that were typed nearly parallel lose digits when they are made orthonormal.
        const OBLIQUE_DOUBT: f64 = 1e-6;
        Template::build(2, |place| {
            let typed = |x: f64| place.graph.within(Interval::symmetric(DOUBT * x.abs()) + x);
            if let Some(chart) = &self.chart {
                return chart
                    .formula
                    .apply(place)
                    .map(|x| x.exact().map_or(x, typed));
            }
            let is_oblique = self.axes.iter().flatten().any(|x| x.fract() != 0.0);
            let doubt = Interval::symmetric(if is_oblique { OBLIQUE_DOUBT } else { 0.0 });
            let along = |axis: usize| {
                let entries = self.axes[axis]
                    .iter()
                    .map(|&x| place.graph.within(doubt + x));
                place.get(axis) * entries.collect::<Vector>()
            };
            self.origin.iter().map(|&x| typed(x)).collect::<Vector>() + along(0) + along(1)
        })
    }

    pub fn start(&self, column: usize, row: usize) -> Vec<f64> {
        self.point(self.column_coordinate(column), self.row_coordinate(row))
    }

    pub fn is_deep(&self) -> bool {
        !self.origin_low.is_empty()
    }

    /// Some starts of a row, end to end. In a deep zoom each has its high parts and then its low
    /// parts.
    pub fn starts_in_row(&self, row: usize, columns: Range<usize>) -> Vec<f64> {
        let (b, n) = (self.row_coordinate(row), self.origin.len());
        if let Some(chart) = &self.chart {
            return chart.starts(
                &columns
                    .map(|column| [self.column_coordinate(column), b])
                    .collect::<Vec<_>>(),
            );
        }
        let parts = 1 + usize::from(self.is_deep());
        let mut starts = vec![0.0; parts * n * columns.len()];
        for (k, &origin) in self.origin.iter().enumerate() {
            let (across, rise) = (self.axes[0][k], b * self.axes[1][k]);
            for (start, column) in starts.chunks_exact_mut(parts * n).zip(columns.clone()) {
                let run = self.column_coordinate(column) * across;
                if parts == 1 {
                    start[k] = origin + run + rise;
                } else {
                    [start[k], start[n + k]] = exact_sum(origin, self.origin_low[k] + (run + rise));
                }
            }
        }
        starts
    }

    pub fn starts(&self) -> impl Iterator<Item = Vec<f64>> {
        let in_row = |row| match &self.chart {
            Some(_) => self
                .starts_in_row(row, 0..self.width)
                .chunks(self.origin.len())
                .map(<[f64]>::to_vec)
                .collect(),
            None => (0..self.width)
                .map(|column| self.start(column, row))
                .collect::<Vec<_>>(),
        };
        (0..self.height).flat_map(in_row)
    }

    /// About `count` starts, spread evenly over the window.
    pub fn samples(&self, count: usize) -> Vec<Vec<f64>> {
        self.resized(count, count)
            .coarsened(count)
            .starts()
            .filter(|start| start.iter().all(|x| x.is_finite()))
            .collect()
    }

    /// An angle that lies beyond the window is taken at its copy nearest to the centre.
    pub fn project(&self, point: &[f64]) -> Projection {
        if let Some(chart) = &self.chart {
            let ([a, b], offset_squared) = chart.nearest(point, [self.x, self.y]);
            return Projection {
                a,
                b,
                offset_squared,
            };
        }
        if self.angles.is_empty() {
            return self.project_as_it_is(point);
        }
        let (centre, half_widths) = (self.centre(), self.half_widths());
        let nearest = self.angles.nearest_copy(point, &centre);
        let is_in_window = |k: usize| (point[k] - centre[k]).abs() <= half_widths[k];
        self.project_as_it_is(
            &(0..point.len())
                .map(|k| {
                    if is_in_window(k) {
                        point[k]
                    } else {
                        nearest[k]
                    }
                })
                .collect::<Vec<_>>(),
        )
    }

    /// For each angle, the turns to either side of the centre at which a copy may be the nearest to
    /// some start.
    fn turns_in_view(&self) -> Vec<(usize, i32)> {
        let half_widths = self.half_widths();
        self.angles
            .iter()
            .map(|(k, angle)| (k, (half_widths[k] / angle.period).ceil().min(1e6) as i32))
            .collect()
    }

    /// Whether [`Self::copies`] gives all that matter.
    pub fn has_few_turns(&self) -> bool {
        self.turns_in_view()
            .iter()
            .map(|&(_, turns)| f64::from(2 * turns + 1))
            .product::<f64>()
            <= MOST_COPIES as f64
    }

    /// The copies of a point, a whole turn of its angles apart, in and around the window. A chart has none,
    /// since its coordinates measure no distance.
    pub fn copies(&self, point: &[f64]) -> Vec<Projection> {
        if self.chart.is_some() {
            return Vec::new();
        }
        if self.angles.is_empty() {
            return vec![self.project_as_it_is(point)];
        }
        let (mut copies, has_few_turns) = (
            vec![self.angles.nearest_copy(point, &self.centre())],
            self.has_few_turns(),
        );
        for ((k, turns), (_, angle)) in self
            .turns_in_view()
            .into_iter()
            .zip(self.angles.iter())
            .filter(|_| has_few_turns)
        {
            let turned = |(mut copy, turns): (Vec<f64>, i32)| {
                copy[k] += f64::from(turns) * angle.period;
                copy
            };
            copies = copies
                .iter()
                .flat_map(|copy| (-turns..=turns).map(|turns| turned((copy.clone(), turns))))
                .collect();
        }
        copies
            .iter()
            .map(|copy| self.project_as_it_is(copy))
            .collect()
    }

    /// Whether each axis goes all the way round an angle, and so has no edge.
    fn closes(&self) -> [bool; 2] {
        [(&self.axes[0], self.x), (&self.axes[1], self.y)].map(|(axis, [low, high])| {
            self.angles
                .iter()
                .any(|(k, angle)| axis[k] == 1.0 && angle.is_covered_by(Interval::new(low, high)))
        })
    }

    /// Whether the window is a box in all the variables, and no slice or turned rectangle.
    pub fn is_a_box(&self) -> bool {
        self.chart.is_none()
            && self.origin.len() <= 2
            && self
                .axes
                .iter()
                .flatten()
                .all(|&part| part == 0.0 || part.abs() == 1.0)
    }

    fn project_as_it_is(&self, point: &[f64]) -> Projection {
        let along = |axis: &[f64]| {
            (0..point.len())
                .map(|k| (point[k] - self.origin[k]) * axis[k])
                .sum::<f64>()
        };
        let (a, b) = (along(&self.axes[0]), along(&self.axes[1]));
        Projection {
            a,
            b,
            offset_squared: self
                .coordinates(a, b)
                .zip(point)
                .map(|(p, q)| (p - q) * (p - q))
                .sum(),
        }
    }

    /// The distance in the plane from a projection to the window's edge; zero outside the window.
    pub fn margin(&self, at: Projection) -> f64 {
        let [across, up] = self.closes();
        let horizontal = if across {
            f64::INFINITY
        } else {
            (at.a - self.x[0]).min(self.x[1] - at.a)
        };
        let vertical = if up || self.is_strip() {
            f64::INFINITY
        } else {
            (at.b - self.y[0]).min(self.y[1] - at.b)
        };
        horizontal.min(vertical).max(0.0)
    }

    /// Whether a place lies in the window. In a strip its height does not count.
    pub fn shows(&self, [a, b]: [f64; 2]) -> bool {
        (self.x[0]..=self.x[1]).contains(&a)
            && (self.is_strip() || (self.y[0]..=self.y[1]).contains(&b))
    }

    /// The number of the pixel that holds a place, or else of the nearest.
    pub fn pixel_at(&self, at: Projection) -> u64 {
        let index =
            |share: f64, count: usize| ((share * count as f64) as u64).min(count as u64 - 1);
        let row = index((self.y[1] - at.b) / (self.y[1] - self.y[0]), self.height);
        row * self.width as u64 + index((at.a - self.x[0]) / (self.x[1] - self.x[0]), self.width)
    }

    /// The box around a sample of the starts of its chart, if it has one, and any of them is finite.
    pub fn chart_hull(&self) -> Option<Intervals> {
        let samples = self.chart.as_ref()?.samples([self.x, self.y]).into_iter();
        samples
            .map(|(_, start)| Intervals::around(&start, 0.0))
            .reduce(|hull, start| hull.zip(&start, Interval::hull))
    }

    /// The smallest box around the window.
    pub fn hull(&self) -> Intervals {
        if let Some(hull) = self.chart_hull() {
            return hull;
        }
        let corners = self
            .x
            .map(|a| self.y.map(|b| Intervals::around(&self.point(a, b), 0.0)));
        corners
            .iter()
            .flatten()
            .fold(corners[0][0].clone(), |hull, corner| {
                hull.zip(corner, Interval::hull)
            })
    }

    pub fn centre(&self) -> Vec<f64> {
        if let Some(hull) = self.chart_hull() {
            return hull.entries.iter().map(|side| side.midpoint()).collect();
        }
        self.point(0.5 * (self.x[0] + self.x[1]), 0.5 * (self.y[0] + self.y[1]))
    }

    /// Half the window's extent along each variable.
    pub fn half_widths(&self) -> Vec<f64> {
        if let Some(hull) = self.chart_hull() {
            return hull.entries.iter().map(|side| 0.5 * side.width()).collect();
        }
        let extents = self.axes[0].iter().zip(&self.axes[1]);
        extents
            .map(|(across, up)| {
                0.5 * (across.abs() * (self.x[1] - self.x[0]) + up.abs() * (self.y[1] - self.y[0]))
            })
            .collect()
    }
}

/// The nearest double to a + b, and what that leaves.
pub(super) fn exact_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let taken = sum - a;
    [sum, (a - (sum - taken)) + (b - taken)]
}
