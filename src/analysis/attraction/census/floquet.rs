//! The Lyapunov exponents of a periodic orbit, from the Jacobians of its steps.
//!
//! Their product would lose every multiplier that is far below the largest. So a frame is carried
//! round the orbit until it parts into groups of like multipliers, and each group has a product of
//! its own (Bojanczyk, Golub and Van Dooren 1992).

use fastrand::Rng;
use nalgebra::DMatrix;

use super::exponents::Exponent;
use super::tangent::log_of_stretch;
use crate::system::eigenvalues;

/// So many laps part multipliers that differ by a factor of e.
const LAPS: usize = 24;
const PARTED: f64 = 1e-10;
/// A multiplier is not resolved if the Jacobians' errors change its logarithm by this much.
const LARGEST_ERROR: f64 = 0.05;

/// The logarithm of each multiplier's modulus, from the largest down. The Jacobians are in the
/// system's sizes, with this relative `error`. A flow has a `log_volume` from its divergence.
pub fn log_multipliers(
    jacobians: &[DMatrix<f64>],
    error: f64,
    log_volume: Option<f64>,
) -> Vec<Exponent> {
    let rng = &mut Rng::with_seed(4);
    let logs = |jacobians: &[DMatrix<f64>]| {
        let mut logs = by_periodic_qr(jacobians);
        if let (Some(volume), [others @ .., last]) = (log_volume, &mut logs[..]) {
            *last = volume - others.iter().sum::<f64>();
        }
        logs
    };
    let mut disturbed = || {
        let disturb = |jacobian: &DMatrix<f64>| {
            let size = error * jacobian.amax().max(1.0);
            jacobian.map(|entry| entry + size * (2.0 * rng.f64() - 1.0))
        };
        logs(&jacobians.iter().map(disturb).collect::<Vec<_>>())
    };
    let others = [disturbed(), disturbed()];
    let mut is_resolved = true;
    let exponent = |(k, value): (usize, f64)| {
        let error = others
            .iter()
            .fold(error, |most, other| most.max((other[k] - value).abs()));
        is_resolved &= error < LARGEST_ERROR;
        Exponent {
            value,
            error: is_resolved.then_some(error),
        }
    };
    logs(jacobians)
        .into_iter()
        .enumerate()
        .map(exponent)
        .collect()
}

fn by_periodic_qr(jacobians: &[DMatrix<f64>]) -> Vec<f64> {
    let (n, rng) = (jacobians[0].nrows(), &mut Rng::with_seed(5));
    let mut frame = DMatrix::from_fn(n, n, |_, _| rng.f64() - 0.5).qr().q();
    let (mut first, mut triangles) = (frame.clone(), Vec::new());
    for _ in 0..LAPS {
        (first, triangles) = (frame.clone(), Vec::new());
        for jacobian in jacobians {
            let (q, r) = (jacobian * frame).qr().unpack();
            frame = q;
            triangles.push(r);
        }
    }
    // In the first frame the product is this times the triangles.
    let closing = first.transpose() * frame;
    let is_a_border =
        |&k: &usize| k == 0 || k == n || closing.view((k, 0), (n - k, k)).amax() < PARTED;
    let borders: Vec<_> = (0..=n).filter(is_a_border).collect();
    let group = |ends: &[usize]| {
        let (at, size) = ((ends[0], ends[0]), (ends[1] - ends[0], ends[1] - ends[0]));
        let (mut product, mut log_scale) = (DMatrix::identity(size.0, size.1), 0.0);
        for factor in triangles.iter().chain([&closing]) {
            product = factor.view(at, size) * product;
            let largest = product.amax().max(f64::MIN_POSITIVE);
            (product, log_scale) = (product / largest, log_scale + log_of_stretch(largest));
        }
        let multipliers = eigenvalues(&product).unwrap_or(vec![[1.0, 0.0]; size.0]);
        multipliers
            .into_iter()
            .map(move |[re, im]| log_scale + log_of_stretch(re.hypot(im)))
    };
    let mut logs: Vec<_> = borders.windows(2).flat_map(group).collect();
    logs.sort_by(|a, b| b.total_cmp(a));
    logs
}

/// The real parts of an equilibrium's eigenvalues, from the largest down.
pub fn rates_at_rest(jacobian: &DMatrix<f64>) -> Vec<Exponent> {
    let rates = |matrix: &DMatrix<f64>| {
        let mut rates: Vec<_> = eigenvalues(matrix)
            .unwrap_or_default()
            .iter()
            .map(|&[re, _]| re)
            .collect();
        rates.sort_by(|a, b| b.total_cmp(a));
        rates
    };
    let (rng, rounding) = (&mut Rng::with_seed(4), 8.0 * f64::EPSILON * jacobian.amax());
    let disturbed = rates(&jacobian.map(|entry| entry + rounding * (2.0 * rng.f64() - 1.0)));
    let exponent = |(value, other): (f64, f64)| Exponent {
        value,
        error: Some((value - other).abs().max(rounding)),
    };
    rates(jacobian)
        .into_iter()
        .zip(disturbed)
        .map(exponent)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each step turns and scales a plane, and scales two more directions, all in one skew basis.
    #[test]
    fn multipliers_hundreds_of_digits_apart_are_all_found() {
        let basis = DMatrix::from_fn(4, 4, |i, j| {
            1.0 / (1 + i + 2 * j) as f64 + f64::from(i == j)
        });
        let step = |k: usize| {
            let (sin, cos) = (0.3 * k as f64).sin_cos();
            let mut own = DMatrix::from_diagonal(&vec![0.9 * cos, 0.9 * cos, -0.1, 1e-3].into());
            (own[(0, 1)], own[(1, 0)]) = (0.9 * sin, -0.9 * sin);
            &basis * own * basis.clone().try_inverse().unwrap()
        };
        let found = log_multipliers(&(0..200).map(step).collect::<Vec<_>>(), 1e-15, None);
        for (exponent, factor) in found.iter().zip([0.9f64, 0.9, 0.1, 1e-3]) {
            assert!(
                (exponent.value - 200.0 * factor.ln()).abs() < 1e-8,
                "{found:?}"
            );
            assert!(exponent.error.unwrap() < 1e-8);
        }
    }

    #[test]
    fn a_multiplier_of_zero_is_not_resolved() {
        let found = log_multipliers(
            &[DMatrix::from_row_slice(2, 2, &[0.25, 0.25, 0.25, 0.25])],
            1e-15,
            None,
        );
        assert!((found[0].value - 0.5f64.ln()).abs() < 1e-12 && found[0].error.is_some());
        assert!(found[1].error.is_none());
    }
}
