//! Points in the order of one coordinate, so that a search looks at only a few of them.

use crate::system::Angles;

pub struct SortedPoints {
    axis: usize,
    /// Each with its label. If the axis is an angle, each is also there a turn below and a turn
    /// above.
    points: Vec<(Vec<f64>, i32)>,
    /// Distances are in these, one for each variable.
    lengths: Vec<f64>,
    angles: Angles,
}

impl SortedPoints {
    /// It takes the axis along which the fewest points are within a length of the next.
    pub fn new(mut points: Vec<(Vec<f64>, i32)>, lengths: &[f64], angles: &Angles) -> Self {
        let crowding = |&axis: &usize| {
            points.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
            points
                .windows(2)
                .filter(|pair| pair[1].0[axis] - pair[0].0[axis] <= lengths[axis])
                .count()
        };
        let axis = (0..lengths.len()).min_by_key(crowding).unwrap_or(0);
        if let Some(angle) = angles.get(axis) {
            let turned = |(mut point, label): (Vec<f64>, i32), turns: f64| {
                point[axis] += turns * angle.period;
                (point, label)
            };
            points = points
                .into_iter()
                .flat_map(|one| [-1.0, 0.0, 1.0].map(|turns| turned(one.clone(), turns)))
                .collect();
        }
        points.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        Self {
            axis,
            points,
            lengths: lengths.to_vec(),
            angles: angles.clone(),
        }
    }

    /// The nearest point whose label `admits`, the lowest of several, with its distance.
    /// None beyond `reach` along an axis is tried.
    pub fn nearest(
        &self,
        to: &[f64],
        reach: f64,
        admits: impl Fn(i32) -> bool,
    ) -> Option<(i32, f64)> {
        let place = self
            .angles
            .get(self.axis)
            .map_or(to[self.axis], |angle| angle.reduce(to[self.axis]));
        let (before, after) = self.points.split_at(
            self.points
                .partition_point(|(point, _)| point[self.axis] < place),
        );
        let mut best: Option<(f64, i32)> = None;
        let mut goes_on = |(point, label): &(Vec<f64>, i32)| {
            let limit = best.map_or(reach, |(least, _)| least.min(reach));
            let is_in_reach =
                (point[self.axis] - place).abs() / self.lengths[self.axis] <= limit * (1.0 + 1e-12);
            if is_in_reach && admits(*label) {
                let found = (self.distance(to, point), *label);
                if !found.0.is_nan() && best.is_none_or(|best| found < best) {
                    best = Some(found);
                }
            }
            is_in_reach
        };
        after.iter().all(&mut goes_on);
        before.iter().rev().all(&mut goes_on);
        best.map(|(distance, label)| (label, distance))
    }

    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        (0..a.len())
            .map(|k| (self.angles.difference(k, a[k], b[k]) / self.lengths[k]).powi(2))
            .sum::<f64>()
            .sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::distance;

    #[test]
    fn it_finds_what_a_scan_of_all_points_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            // A small lattice gives ties.
            let (count, reach) = (
                random.usize(0..30),
                random.choice([1.0, 2.5, f64::INFINITY]).unwrap(),
            );
            let mut point = || vec![f64::from(random.i32(-2..3)), f64::from(random.i32(-9..9))];
            let (points, to): (Vec<_>, _) = (
                (0..count as i32).map(|label| (point(), label)).collect(),
                point(),
            );
            let admits = |label: i32| distance(&points[label as usize].0, &to) <= reach;
            let scanned = points
                .iter()
                .filter(|(_, label)| admits(*label))
                .min_by(|a, b| distance(&a.0, &to).total_cmp(&distance(&b.0, &to)))
                .map(|(point, label)| (*label, distance(point, &to)));
            assert_eq!(
                SortedPoints::new(points.clone(), &[1.0; 2], &Angles::default())
                    .nearest(&to, reach, admits),
                scanned
            );
        }
    }
}
