//! Powell's (1970) dogleg method for equations, as in Nocedal and Wright (2006), algorithms 11.5
//! and 11.6.

use super::failure::Failure;
use super::run::Run;

/// The region shrinks where the actual decrease is below the first share of the predicted one, and
/// grows above the second.
const POOR_AGREEMENT: f64 = 0.25;
const GOOD_AGREEMENT: f64 = 0.75;

/// Within a trust region, follow the path from x to the Cauchy point of ‖F + Js‖², and on to
/// Newton's point.
pub(super) fn dogleg(run: &Run<'_>) {
    let (options, x) = (run.method, run.point());
    let (residual, jacobian) = (run.variable(run.zeros()), run.variable(run.identity()));
    let (started, arrived, radius) = (run.flag(false), run.flag(true), run.number(0.0));
    let size = run.sizes(x).norm_squared().sqrt();
    run.when(!started.get(), || radius.set(options.step * size));
    run.when(arrived.get(), || {
        let site = run.site(x);
        let is_needed = !started.get() | run.graph().truth(run.refreshes());
        run.when(is_needed, || residual.set(site.residual()));
        jacobian.set(site.jacobian_beside(residual.get()));
    });
    started.set(run.graph().truth(true));

    let (f, j, delta) = (residual.get(), jacobian.get(), radius.get());
    let gradient = j.transpose() * f;
    let slope = gradient.norm_squared().sqrt();
    let downhill = -(gradient / slope);
    let to_minimum = slope / (j * downhill).norm_squared();
    let cauchy = to_minimum.at_most(delta) * downhill;
    let (correction, singular) = run.solve(j, f);
    let leg = -correction - cauchy;
    // The root of ‖cauchy + t·leg‖ = Δ, in the form that does not cancel.
    let (along, room) = (
        cauchy.dot(leg),
        (delta.square() - cauchy.norm_squared()).at_least(0.0),
    );
    let t = room / (along + (along.square() + leg.norm_squared() * room).sqrt());
    let has_a_leg = !singular & leg.is_finite() & to_minimum.lt(delta);
    let is_inside = correction.norm_squared().le(delta.square());
    let step = (-correction)
        .if_else(is_inside, cauchy + t * leg)
        .if_else(has_a_leg, cauchy);

    let next = run.residual(x + step);
    let agreement = (f.norm_squared() - next.norm_squared())
        / (f.norm_squared() - (f + j * step).norm_squared());
    let (length, accepted) = (step.norm_squared().sqrt(), agreement.gt(options.c1));
    let grows = agreement.gt(GOOD_AGREEMENT) & !(has_a_leg & is_inside);
    let next_radius = agreement.ge(POOR_AGREEMENT).select(
        grows.select(options.expand * delta, delta),
        options.shrink * length,
    );
    radius.set(next_radius);
    // The region has closed around a least residual that is no zero.
    run.fail_if(
        !accepted & !next_radius.gt(f64::EPSILON * size),
        Failure::Stalled,
    );
    arrived.set(accepted);
    run.when(accepted, || {
        residual.set(next);
        run.move_to(x + step);
    });
}
