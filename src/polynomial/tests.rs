//! Polynomials that are multiplied out from roots which the test has chosen.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::discs::Cluster;
use super::dyadic::Gaussian;
use super::exact::Polynomial;
use crate::formula::Template;

/// Each root, as a complex integer, with its multiplicity.
type Roots = BTreeMap<(i32, i32), usize>;

fn with_roots(roots: &Roots) -> Polynomial {
    let mut coefficients = vec![Gaussian::from(BigInt::from(1))];
    for (&(re, im), &multiplicity) in roots {
        let root = Gaussian::new(re.into(), im.into());
        for _ in 0..multiplicity {
            coefficients.insert(0, Gaussian::default());
            for k in 0..coefficients.len() - 1 {
                coefficients[k] = &coefficients[k] - &root * &coefficients[k + 1];
            }
        }
    }
    Polynomial::new(coefficients, 1.into()).unwrap()
}

fn roots() -> impl Strategy<Value = Roots> {
    prop::collection::btree_map((-30..30, -2..3), 1..4usize, 1..6)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn each_root_is_enclosed_once_with_its_multiplicity(roots in roots()) {
        let clusters = with_roots(&roots).roots();
        prop_assert_eq!(clusters.len(), roots.len());
        for (&(re, im), &multiplicity) in &roots {
            let holds_it = |Cluster { enclosure, .. }: &&Cluster| {
                enclosure.re.contains(re.into()) && enclosure.im.contains(im.into())
            };
            let holders: Vec<_> = clusters.iter().filter(holds_it).collect();
            prop_assert_eq!(holders.len(), 1);
            prop_assert_eq!(holders[0].count, multiplicity);
            prop_assert_ne!(holders[0].is_real, Some(im != 0));
        }
    }

    #[test]
    fn no_root_reaches_the_bound(roots in roots()) {
        let bound = with_roots(&roots).root_bound();
        prop_assert!(roots.keys().all(|&(re, im)| f64::from(re).hypot(im.into()) < bound));
    }
}

#[test]
fn a_formula_is_expanded_with_its_decimals_exact() {
    let formula = Template::build(1, |x| {
        let shifted = x.get(0) - x.graph.number("0.1");
        [shifted * shifted].into_iter().collect()
    });
    let polynomial = Polynomial::of(&formula).unwrap();
    let hundredfold = polynomial.coefficients.iter().map(|term| &term.re * 100);
    assert!(polynomial.is_exact());
    assert_eq!(
        hundredfold.collect::<Vec<BigInt>>(),
        [1, -20, 100].map(|term| &polynomial.denominator * term)
    );
}

#[test]
fn a_sine_is_no_polynomial() {
    assert!(Polynomial::of(&Template::build(1, |x| x.map(|x| x.sin()))).is_none());
}
