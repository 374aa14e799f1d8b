//! The geometry of maps whose answers are known.

use std::f64::consts::LN_2;

use super::boundary::{Geometry, geometry_of};
use super::costs::Histogram;
use crate::model::BoxSizes;

fn measure(size: usize, scaling: &[usize], class: impl Fn(usize, usize) -> u16) -> Geometry {
    let classes: Vec<_> = (0..size * size)
        .map(|k| class(k % size, k / size))
        .collect();
    let sizes = BoxSizes {
        entropy: 4,
        scaling: scaling.to_vec(),
    };
    geometry_of(&classes, size, &sizes)
}

#[test]
fn a_half_plane_is_smooth() {
    // The line halves one column of boxes in 60.
    let geometry = measure(240, &[5, 10, 20, 30], |column, _| {
        1 + u16::from(column >= 102)
    });
    assert!((geometry.boundary_entropy.unwrap() - LN_2).abs() < 1e-14);
    assert!((geometry.basin_entropy.unwrap() - LN_2 / 60.0).abs() < 1e-14);
    assert!((geometry.uncertainty_exponent.unwrap() - 1.0).abs() < 1e-12);
    assert!(geometry.wada.is_none());
    // A line along the boxes' edges is still a boundary.
    let aligned = measure(240, &[5, 10, 20, 30], |_, row| u16::from(row >= 120));
    assert!((aligned.uncertainty_exponent.unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn a_sierpinski_carpet_has_its_dimension() {
    let in_hole = |column: usize, row: usize| {
        (0..6).any(|level| column / 3usize.pow(level) % 3 == 1 && row / 3usize.pow(level) % 3 == 1)
    };
    let geometry = measure(729, &[3, 9, 27, 81], |column, row| {
        u16::from(in_hole(column, row))
    });
    // Holes add their rims to the count, which raises the dimension a little.
    let exponent = geometry.uncertainty_exponent.unwrap();
    assert!(
        (exponent - (2.0 - 8f64.ln() / 3f64.ln())).abs() < 0.03,
        "{exponent}"
    );
}

#[test]
fn one_basin_has_no_boundary() {
    let geometry = measure(100, &[5, 10, 20], |_, _| 1);
    assert_eq!(
        (
            geometry.basin_entropy,
            geometry.boundary_entropy,
            geometry.uncertainty_exponent
        ),
        (Some(0.0), None, None)
    );
}

#[test]
fn three_sectors_are_not_wada_and_three_mixed_basins_are() {
    let sectors = measure(200, &[], |column, row| {
        if row < 99 {
            1
        } else {
            2 + u16::from(column >= 99)
        }
    })
    .wada
    .unwrap();
    assert!(!sectors.holds && sectors.share < 0.1);
    let mixed = measure(200, &[], |column, row| 1 + ((column + row) % 3) as u16);
    assert!(mixed.wada.unwrap().holds && mixed.boundary_entropy.unwrap() > LN_2);
}

#[test]
fn quantiles_of_the_first_hundred_numbers() {
    let mut histogram = Histogram::default();
    assert_eq!(histogram.quantiles(), None);
    (1..=100).for_each(|k| histogram.add(1000 * k, 1));
    let found = histogram.quantiles().unwrap();
    assert_eq!(
        [
            found.min,
            found.p25,
            found.median,
            found.p75,
            found.p90,
            found.p99,
            found.max
        ],
        [1, 25, 50, 75, 90, 99, 100].map(|k| 1000 * k)
    );
}
