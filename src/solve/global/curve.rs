//! The zero curves of two equations, by the regularised Cxy algorithm of Lin and Yap (2011).
//!
//! A cell is dropped where f has no zero. In a cell where f is monotone in x or in y, the curve has
//! no loop and does not cross itself. If all other cells are such and of one size, joining the sign
//! changes on their edges gives a polygon that is isotopic to the curve, but for arcs that graze
//! the window's edge.

use super::engine::{Observer, Test, Verdict, split_evenly, subdivide};
use super::rule::Rule;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;
use crate::proof::{Function, Intervals, ranges};
use crate::system::Problem;

/// The window is halved this often at first, and at most.
const DEPTHS: std::ops::RangeInclusive<u32> = 8..=12;
const MAX_BOXES: u64 = 400_000;
/// A long formula gets fewer, so that it has about this many nodes evaluated.
const MOST_WORK: u64 = 100_000_000;

#[derive(Default)]
pub struct Curve {
    pub segments: Vec<[[f64; 2]; 2]>,
    /// The centres of the cells that fail the test, as at a crossing or a pole.
    pub uncertified: Vec<[f64; 2]>,
}

struct Cells<'a> {
    values: &'a Template,
    linear: &'a Template,
    equation: usize,
    width: f64,
}

/// A cell of the final size that the curve may pass.
struct Cell {
    region: Intervals,
    is_monotone: bool,
}

impl Test for Cells<'_> {
    type Leaf = Cell;

    fn examine(&self, region: &Intervals) -> Verdict<Cell> {
        let k = self.equation;
        if !ranges(self.values, &region.entries)
            .is_some_and(|values| values[k].iter().any(|piece| piece.contains(0.0)))
        {
            return Verdict::excluded(Rule::Range);
        }
        let (centre, gradient) = (
            region.centre(),
            self.linear
                .over(region)
                .map(|found| [0, 1].map(|j| found.jacobian[(k, j)])),
        );
        if let Some((gradient, at_centre)) = gradient.zip(enclose(self.values, &centre.entries)) {
            let offsets = (region.clone() - &centre).entries;
            if !(at_centre.values[k] + gradient[0] * offsets[0] + gradient[1] * offsets[1])
                .contains(0.0)
            {
                return Verdict::excluded(Rule::CentredForm);
            }
        }
        // Widths halve, so one and a half times the final width tells the last two levels apart.
        match split_evenly(region) {
            parts if parts.len() == 4 && region.entries[0].width() > 1.5 * self.width => {
                Verdict::parts(Rule::Split, parts)
            }
            _ => {
                let is_monotone = gradient
                    .is_some_and(|gradient| gradient.iter().any(|slope| !slope.contains(0.0)));
                Verdict::found(
                    Rule::Accepted,
                    Cell {
                        region: region.clone(),
                        is_monotone,
                    },
                )
            }
        }
    }
}

impl Cells<'_> {
    /// The crossings of the cell's edges, in pairs. A corner whose sign is hidden counts as
    /// positive.
    fn segments(&self, region: &Intervals) -> Option<Vec<[[f64; 2]; 2]>> {
        enclose(self.values, &region.entries)
            .filter(|found| found.regularity < Regularity::Broken)?;
        let (x, y) = (region.entries[0], region.entries[1]);
        let corners = [[x.lo, y.lo], [x.hi, y.lo], [x.hi, y.hi], [x.lo, y.hi]];
        let value = |corner: &[f64; 2]| {
            Some(enclose(self.values, &corner.map(Interval::from))?.values[self.equation].hi)
        };
        let values = corners.iter().map(value).collect::<Option<Vec<_>>>()?;
        let crossing = |(a, b): (usize, usize)| {
            let share = values[a] / (values[a] - values[b]);
            ((values[a] < 0.0) != (values[b] < 0.0))
                .then(|| [0, 1].map(|j| corners[a][j] + share * (corners[b][j] - corners[a][j])))
        };
        Some(
            (0..4)
                .map(|k| (k, (k + 1) % 4))
                .filter_map(crossing)
                .collect::<Vec<_>>()
                .as_chunks()
                .0
                .to_vec(),
        )
    }
}

/// `None` unless the problem is a formula in two variables.
pub fn zero_curves(problem: &Problem, window: &Intervals) -> Option<[Curve; 2]> {
    let values = problem
        .residual_formula(false)
        .filter(|_| problem.dimension == 2)?;
    let linear = problem.residual_formula(true)?;
    Some([0, 1].map(|equation| {
        let test = |depth: u32| Cells {
            values: &values,
            linear: &linear,
            equation,
            width: window.entries[0].width() / f64::from(1 << depth),
        };
        let (mut cells, mut budget) = (
            vec![Cell {
                region: window.clone(),
                is_monotone: false,
            }],
            MAX_BOXES.min(MOST_WORK / linear.nodes.len() as u64),
        );
        for depth in DEPTHS {
            let done = subdivide(
                &test(depth),
                cells.iter().map(|cell| cell.region.clone()).collect(),
                budget,
                Observer::default(),
            );
            if !done.waiting.is_empty() {
                break;
            }
            (cells, budget) = (done.found, budget - done.boxes);
            if cells.iter().all(|cell| cell.is_monotone) {
                break;
            }
        }
        let centre = |cell: &Cell| [0, 1].map(|axis| cell.region.entries[axis].midpoint());
        Curve {
            segments: cells
                .iter()
                .filter_map(|cell| test(0).segments(&cell.region))
                .flatten()
                .collect(),
            uncertified: cells
                .iter()
                .filter(|cell| !cell.is_monotone)
                .map(centre)
                .collect(),
        }
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curves(equations: &str) -> [Curve; 2] {
        let yaml = format!("problem: {{kind: system, variables: [x, y], equations: {equations}}}");
        zero_curves(
            &crate::Experiment::from_yaml(&yaml).unwrap().problem,
            &Intervals::around(&[0.01, 0.02], 2.0),
        )
        .unwrap()
    }

    fn length(curve: &Curve) -> f64 {
        curve
            .segments
            .iter()
            .map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1]))
            .sum()
    }

    #[test]
    fn a_loop_smaller_than_the_first_cells_is_not_missed() {
        let [circle, speck] = curves("[x^2 + y^2 - 1, (x - 0.3)^2 + y^2 - 0.004^2]");
        assert!((length(&circle) / std::f64::consts::TAU - 1.0).abs() < 1e-3);
        assert!((0.6..1.0).contains(&(length(&speck) / 0.004 / std::f64::consts::TAU)));
        assert!(circle.uncertified.is_empty() && speck.uncertified.is_empty());
    }

    #[test]
    fn a_crossing_is_not_certified_and_a_pole_is_no_curve() {
        let [cross, pole] = curves("[x^2 - y^2, 1/(y - 3*x)]");
        assert!(
            !cross.uncertified.is_empty()
                && cross.uncertified.concat().iter().all(|x| x.abs() < 0.01)
        );
        assert_eq!(length(&pole), 0.0);
    }
}
