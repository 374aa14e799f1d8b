//! Points in the order of one coordinate, so that a search looks at only a few of them.

use crate::solution::distance;

pub(super) struct Lineup {
    axis: usize,
    /// Each with its label.
    points: Vec<(Vec<f64>, i32)>,
}

impl Lineup {
    /// It takes the axis along which the fewest points are within `gap` of the next.
    pub(super) fn new(mut points: Vec<(Vec<f64>, i32)>, dimension: usize, gap: f64) -> Self {
        let crowding = |&axis: &usize| {
            points.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
            points.windows(2).filter(|pair| pair[1].0[axis] - pair[0].0[axis] <= gap).count()
        };
        let axis = (0..dimension).min_by_key(crowding).unwrap_or(0);
        points.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        Self { axis, points }
    }

    /// The label of the nearest point that `admits`, the lowest of several. None beyond `reach` along an axis is tried.
    pub(super) fn nearest(&self, to: &[f64], reach: f64, admits: impl Fn(&[f64]) -> bool) -> Option<i32> {
        let (before, after) =
            self.points.split_at(self.points.partition_point(|(point, _)| point[self.axis] < to[self.axis]));
        let mut best: Option<(f64, i32)> = None;
        let mut goes_on = |(point, label): &(Vec<f64>, i32)| {
            let limit = best.map_or(reach, |(least, _)| least.min(reach));
            let is_in_reach = (point[self.axis] - to[self.axis]).abs() <= limit * (1.0 + 1e-12);
            if is_in_reach && admits(point) {
                let found = (distance(to, point), *label);
                if !found.0.is_nan() && best.is_none_or(|best| found < best) {
                    best = Some(found);
                }
            }
            is_in_reach
        };
        after.iter().all(&mut goes_on);
        before.iter().rev().all(&mut goes_on);
        best.map(|(_, label)| label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_scan_of_all_points_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            // A small lattice gives ties.
            let (count, reach) = (random.usize(0..30), random.choice([1.0, 2.5, f64::INFINITY]).unwrap());
            let mut point = || vec![f64::from(random.i32(-2..3)), f64::from(random.i32(-9..9))];
            let (points, to): (Vec<_>, _) =
                ((0..count as i32).map(|label| (point(), label)).collect(), point());
            let admits = |point: &[f64]| distance(point, &to) <= reach;
            let scanned = points
                .iter()
                .filter(|(point, _)| admits(point))
                .min_by(|a, b| distance(&a.0, &to).total_cmp(&distance(&b.0, &to)))
                .map(|(_, label)| *label);
            assert_eq!(Lineup::new(points, 2, 0.1).nearest(&to, reach, admits), scanned);
        }
    }
}
