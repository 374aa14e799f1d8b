//! A polynomial's solutions in a box, from all its roots.

use super::Located;
use super::engine::Budget;
use super::located::merge;
use super::settle::{BUDGET, Undecided, undecided};
use crate::polynomial::Polynomial;
use crate::proof::{Interval, Intervals};
use crate::solution::{Proof, Root};

const UNRESOLVED: &str = "the roots here are too large, too small or too close for the iteration";

/// In one `dimension`, only the real roots. Without a `domain`, all.
pub fn roots(
    polynomial: &Polynomial,
    dimension: usize,
    domain: Option<&Intervals>,
    budget: Budget,
) -> (Vec<Located>, Vec<Undecided>) {
    let (mut located, mut open) = (Vec::new(), Vec::new());
    for cluster in polynomial.roots(budget.deadline) {
        let sides = [cluster.enclosure.re, cluster.enclosure.im].into_iter().take(dimension);
        let enclosure: Intervals = sides.map(Interval::widened).collect();
        if dimension == 1 && cluster.is_real == Some(false) {
            continue;
        }
        let digits = cluster.digits();
        let is_narrow =
            enclosure.width() < 1e-9 * enclosure.magnitude() || !polynomial.is_exact() && !budget.is_late();
        if !enclosure.is_finite()
            || dimension == 1 && cluster.is_real.is_none()
            || !is_narrow && (digits.is_none() || budget.is_late())
        {
            let finite = enclosure.map(|side| side.intersection(Interval::symmetric(f64::MAX)));
            open.extend(domain.is_none_or(|domain| finite.meets(domain)).then_some(finite));
            continue;
        }
        let root = |(parts, radius): ([String; 2], f64)| Root {
            point: parts[..dimension].to_vec(),
            radius,
            multiplicity: cluster.count,
        };
        let proof = if cluster.count == 1 { Proof::Unique } else { Proof::Exists };
        located.push(Located {
            point: cluster.point[..dimension].to_vec(),
            count: Some(cluster.count),
            roots: digits.map(root).into_iter().collect(),
            ..Located::new(enclosure, proof, "weierstrass")
        });
    }
    let mut located = merge(located, true);
    located.retain(|one| domain.is_none_or(|domain| one.enclosure.meets(domain)));
    // An enclosure that meets an undecided region may hold more roots than its own.
    while let Some(k) = located.iter().position(|one| open.iter().any(|region| one.enclosure.meets(region))) {
        open.push(located.swap_remove(k).enclosure);
    }
    (located, undecided(open, if budget.is_late() { BUDGET } else { UNRESOLVED }).collect())
}
