//! Attraction by a Lyapunov function: if P and P − MᵀPM are positive definite, every eigenvalue of
//! M lies inside the unit circle (Stein 1952).

use nalgebra::DMatrix;

use super::krawczyk::is_positive_definite;
use super::matrix::Intervals;

/// Each doubles the terms of the sum, so these reach a multiplier that is 1 but for rounding.
const DOUBLINGS: usize = 60;
const SWEEPS: usize = 4;

/// P = Σ (Mᵀ)ᵏMᵏ in floating point, for which P − MᵀPM = I. `None` unless the sum converges.
pub fn lyapunov_form(mut power: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let mut form = DMatrix::identity(power.nrows(), power.nrows());
    for _ in 0..DOUBLINGS {
        form += power.transpose() * &form * &power;
        power = &power * &power;
        if power.iter().all(|entry| entry.abs() < f64::EPSILON) {
            return Some(0.5 * (&form + form.transpose()));
        }
    }
    None
}

/// D⁻¹MD, which has the same eigenvalues, for the diagonal D that evens out variables of unlike scales
/// (Parlett and Reinsch 1969).
fn balanced(matrix: &Intervals) -> Intervals {
    let (n, mut scales) = (matrix.rows(), vec![1.0; matrix.rows()]);
    let sizes = DMatrix::from_fn(n, n, |i, j| matrix.entries[i * n + j].magnitude());
    for k in (0..n).cycle().take(SWEEPS * n) {
        let others = || (0..n).filter(|&j| j != k);
        let row: f64 = others().map(|j| sizes[(k, j)] * scales[j]).sum();
        let column: f64 = others().map(|j| sizes[(j, k)] / scales[j]).sum();
        let scale = (0.5 * (row / column).log2()).round().exp2();
        if scale.is_normal() {
            scales[k] = scale;
        }
    }
    Intervals::from_fn(n, n, |i, j| {
        matrix.entries[i * n + j] * scales[j] / scales[i]
    })
}

/// Whether every matrix within has all its eigenvalues inside the unit circle.
pub fn contracts(monodromy: &Intervals) -> bool {
    contracts_as_scaled(monodromy) || contracts_as_scaled(&balanced(monodromy))
}

fn contracts_as_scaled(monodromy: &Intervals) -> bool {
    lyapunov_form(monodromy.midpoints()).is_some_and(|form| {
        let form = Intervals::from(&form);
        let after = &(&monodromy.transpose() * &form) * monodromy;
        is_positive_definite(form.clone() - &after) && is_positive_definite(form)
    })
}

/// Whether every matrix J within has all its eigenvalues left of the imaginary axis: P and
/// −(JᵀP + PJ) are positive definite. P is that of the Cayley transform of J.
pub fn decays(jacobian: &Intervals) -> bool {
    decays_as_scaled(jacobian) || decays_as_scaled(&balanced(jacobian))
}

fn decays_as_scaled(jacobian: &Intervals) -> bool {
    let slope = jacobian.midpoints() / jacobian.magnitude();
    let identity = DMatrix::identity(slope.nrows(), slope.nrows());
    let cayley = (&identity - &slope)
        .try_inverse()
        .map(|inverse| inverse * (identity + slope));
    cayley.and_then(lyapunov_form).is_some_and(|form| {
        let form = Intervals::from(&form);
        let half = &form * jacobian;
        is_positive_definite((half.transpose() + &half).map(|entry| -entry))
            && is_positive_definite(form)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interval::Interval;

    fn around(entries: [[f64; 2]; 2], radius: f64) -> Intervals {
        Intervals::from_fn(2, 2, |i, j| Interval::symmetric(radius) + entries[i][j])
    }

    #[test]
    fn a_contraction_is_proved_only_if_every_matrix_is_one() {
        // A Jordan block stretches some vectors for a long time, and has no basis of eigenvectors.
        assert!(contracts(&around([[0.9, 50.0], [0.0, 0.9]], 1e-12)));
        // With 3e-4 in the corner its eigenvalues are 0.9 ± 0.12.
        assert!(!contracts(&around([[0.9, 50.0], [0.0, 0.9]], 3e-4)));
        assert!(!contracts(&around([[0.0, 1.0], [-1.0, 0.0]], 0.0)));
        assert!(!contracts(&around([[0.1, 0.0], [0.0, -1.000001]], 0.0)));
    }

    #[test]
    fn a_decay_is_proved_only_if_every_matrix_has_one() {
        for unit in [1e-9, 1.0, 1e9] {
            let damped = |damping: f64, radius: f64| {
                around([[0.0, unit], [-unit, -damping * unit]], radius * unit)
            };
            assert!(decays(&damped(1e-3, 1e-12)) && decays(&damped(2.0, 1e-12)));
            assert!(
                !decays(&damped(1e-3, 1e-3))
                    && !decays(&damped(0.0, 0.0))
                    && !decays(&damped(-1e-3, 0.0))
            );
        }
    }
}
