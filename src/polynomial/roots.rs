//! All the roots of a polynomial: its factors, Aberth's iteration on each, and proved discs.

use num_traits::Zero;

use super::discs::Cluster;
use super::exact::Polynomial;
use super::{aberth, discs, square_free};

impl Polynomial {
    /// Every root, each in one cluster. If the work is stopped, the clusters are as they then stand.
    pub fn roots(&self) -> Vec<Cluster> {
        let zeros = (0..)
            .take_while(|&k| self.coefficients[k].is_zero() && self.error(k).is_zero())
            .count();
        let rest = Self {
            coefficients: self.coefficients[zeros..].to_vec(),
            denominator: 1.into(),
            errors: self.errors.iter().skip(zeros).cloned().collect(),
        };
        let factors = rest
            .is_exact()
            .then(|| square_free::factors(&rest.coefficients))
            .flatten();
        let factors = match factors {
            Some(factors) => (1..)
                .zip(factors)
                .filter_map(|(k, factor)| Some((k, Self::new(factor, 1.into())?)))
                .collect(),
            None => vec![(1, rest)],
        };
        let mut clusters: Vec<_> = (zeros > 0)
            .then(|| Cluster::origin(zeros))
            .into_iter()
            .collect();
        for (multiplicity, factor) in factors.iter().filter(|(_, factor)| factor.degree() > 0) {
            clusters.extend(discs::certify(
                factor,
                &aberth::converge(factor),
                *multiplicity,
            ));
        }
        clusters
    }
}
