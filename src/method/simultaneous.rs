//! Methods that move an approximation of every root of a polynomial at once. A run's point is the
//! first of them.

use super::failure::Failure;
use super::run::Run;
use crate::formula::{Complex, Vector};

/// Weierstrass (1891): zₖ ← zₖ − p(zₖ)/(aₙ·Π (zₖ − zⱼ)).
pub(super) fn weierstrass(run: &Run<'_>) {
    move_all(run, |z, gaps, leading| {
        let value = Complex::from_parts(run.residual(z.parts(2)));
        (
            value,
            gaps.iter().fold(leading, |product, &gap| product * gap),
        )
    });
}

/// Ehrlich (1967) and Aberth (1973): zₖ ← zₖ − p(zₖ)/(p′(zₖ) − p(zₖ)·Σ 1/(zₖ − zⱼ)).
pub(super) fn ehrlich_aberth(run: &Run<'_>) {
    move_all(run, |z, gaps, _| {
        let site = run.site(z.parts(2));
        let value = Complex::from_parts(site.residual());
        let slope = Complex::from_parts(site.jacobian().transpose().row(0));
        (
            value,
            gaps.iter().fold(slope, |rest, &gap| rest - value / gap),
        )
    });
}

/// `correction` gives a numerator and a denominator from a point, its gaps to the others and the
/// leading coefficient.
fn move_all<'g>(
    run: &Run<'g>,
    correction: impl Fn(Complex<'g>, &[Complex<'g>], Complex<'g>) -> (Complex<'g>, Complex<'g>),
) {
    let start = run
        .method
        .simultaneous
        .as_ref()
        .expect("the method was checked with its problem");
    let leading = Complex::from_parts(Vector::constant(run.graph(), &start.leading_coefficient));
    let others = run.variable(Vector::constant(run.graph(), &start.others));
    let all: Vector = run.point().iter().chain(others.get().iter()).collect();
    let points: Vec<_> = (0..all.len())
        .step_by(2)
        .map(|k| Complex::from_parts(all.slice(k..k + 2)))
        .collect();
    let moved = |(k, &z): (usize, &Complex<'g>)| {
        let gaps: Vec<_> = (0..points.len())
            .filter(|&j| j != k)
            .map(|j| z - points[j])
            .collect();
        let (numerator, denominator) = correction(z, &gaps, leading);
        run.fail_if(denominator.norm_squared().equals(0.0), Failure::Singular);
        (z - numerator / denominator).parts(2).iter()
    };
    let next: Vector = points.iter().enumerate().flat_map(moved).collect();
    others.set(next.slice(2..next.len()));
    run.move_to(next.slice(0..2));
}
