//! A polynomial's solutions in a box, from all its roots.

use super::leaf::merge;
use super::resolve::{BUDGET, OpenRegion, undecided};
use crate::interval::Interval;
use crate::polynomial::Polynomial;
use crate::proof::Intervals;
use crate::solve::solution::{FarRoot, Proof, Root, Solution};
use crate::supervision::must_stop;

/// An enclosure that is wider than this share of its root shows that the iteration has not
/// converged.
const WIDEST: f64 = 1e-9;

const UNRESOLVED: &str = "the roots here are too close for the iteration";

pub struct Roots {
    pub solutions: Vec<Solution>,
    pub undecided: Vec<OpenRegion>,
    pub beyond_doubles: Vec<FarRoot>,
}

/// In one `dimension`, only the real roots. Without a `domain`, all.
pub fn roots(polynomial: &Polynomial, dimension: usize, domain: Option<&Intervals>) -> Roots {
    let (mut solutions, mut open, mut beyond_doubles) = (Vec::new(), Vec::new(), Vec::new());
    for cluster in polynomial.roots() {
        let sides = [cluster.enclosure.re, cluster.enclosure.im]
            .into_iter()
            .take(dimension);
        let enclosure: Intervals = sides.map(Interval::widened).collect();
        if dimension == 1 && cluster.is_real == Some(false) {
            continue;
        }
        if let Some((point, radius)) = cluster.large_digits() {
            // No box reaches that far.
            beyond_doubles.extend(domain.is_none().then_some(FarRoot {
                point,
                radius,
                multiplicity: cluster.count,
            }));
            continue;
        }
        let digits = cluster.digits();
        let is_narrow = enclosure.width() < WIDEST * enclosure.magnitude()
            || !polynomial.is_exact() && !must_stop();
        if !enclosure.is_finite()
            || dimension == 1 && cluster.is_real.is_none()
            || !is_narrow && (digits.is_none() || must_stop())
        {
            let finite = enclosure.map(|side| side.intersection(Interval::symmetric(f64::MAX)));
            open.extend(
                domain
                    .is_none_or(|domain| finite.meets(domain))
                    .then_some(finite),
            );
            continue;
        }
        let root = |(parts, radius): ([String; 2], f64)| Root {
            point: parts[..dimension].to_vec(),
            radius,
            multiplicity: cluster.count,
        };
        let proof = if cluster.count == 1 {
            Proof::Unique
        } else {
            Proof::Exists
        };
        solutions.push(Solution {
            point: cluster.point[..dimension].to_vec(),
            count: Some(cluster.count),
            roots: digits.map(root).into_iter().collect(),
            ..Solution::enclosed(&enclosure, proof, "weierstrass")
        });
    }
    let mut solutions = merge(solutions, true);
    solutions.retain(|one| domain.is_none_or(|domain| one.bounds().meets(domain)));
    // An enclosure that meets an undecided region may hold more roots than its own.
    while let Some(k) = solutions
        .iter()
        .position(|one| open.iter().any(|region| one.bounds().meets(region)))
    {
        open.push(solutions.swap_remove(k).bounds());
    }
    let reason = if must_stop() { BUDGET } else { UNRESOLVED };
    beyond_doubles.sort_by(|a, b| a.point.cmp(&b.point));
    Roots {
        solutions,
        undecided: undecided(open, reason).collect(),
        beyond_doubles,
    }
}
