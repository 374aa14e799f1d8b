//! One validated Taylor step of a set, in a tick's graph.
//!
//! It rests on the theorem of `proof/taylor.rs`: if the Taylor polynomial over the step, with the last term taken
//! over a box W, lies strictly inside W, then all orbits stay in W, and that term bounds their remainder.

use super::lane::Layout;
use crate::formula::{Affine, Expr, Mask, Template, Vector, taylor_coefficients};

/// A higher order would allow longer steps, but affine forms overestimate those.
const ORDER: usize = 6;
/// The remainder allowed in a step, as a share of the set's radius and of the sizes.
const SHARE_OF_RADIUS: f64 = 1e-3;
const SHARE_OF_SIZE: f64 = 1e-12;
/// The steps of a forced flow are multiples of this, so that their sum is exact.
const GRAIN: f64 = 1.0 / (1u64 << 40) as f64;
/// The points of a set take times that differ from their mean by at most this share of the step.
const MOST_LAG: f64 = 0.25;

pub struct FlowStep<'g> {
    /// All else means nothing unless the step is accepted.
    pub is_accepted: Mask<'g>,
    pub end: Vec<Affine<'g>>,
    /// It holds every orbit throughout the step.
    pub reach: Vec<Affine<'g>>,
    pub length: Expr<'g>,
    pub next_length: Expr<'g>,
}

pub fn flow_step<'g>(
    field: &Template,
    is_forced: bool,
    set: &[Affine<'g>],
    weights: &[f64],
) -> FlowStep<'g> {
    let (n, like, graph) = (set.len(), set[0], set[0].centre.graph);
    let [phase, wanted] = [Layout::PHASE, Layout::STEP].map(|column| graph.input(column));
    let length = if is_forced {
        ((wanted * (1.0 / GRAIN)).floor() * GRAIN).at_most(1.0 - phase)
    } else {
        wanted
    };
    let series = Template::build(n + 1, |inputs| {
        let terms = taylor_coefficients(
            inputs.slice(0..n),
            inputs.get(n),
            field.apply(inputs),
            ORDER,
        );
        terms.into_iter().flat_map(Vector::iter).collect()
    });
    let from_set = series.apply_affine(&[set, &[like.exactly(phase)]].concat());
    let terms: Vec<_> = from_set.values.chunks(n).take(ORDER).collect();
    let polynomial = |k: usize, time: Affine<'g>, form: fn(Affine<'g>) -> Affine<'g>| {
        let rising = terms.iter().map(|term| form(term[k]));
        rising
            .rev()
            .reduce(|sum, term| sum * time + term)
            .expect("there are terms")
    };
    let largest = |parts: &mut dyn Iterator<Item = Expr<'g>>| {
        parts
            .zip(weights)
            .map(|(part, &weight)| weight * part)
            .collect::<Vector>()
            .max_norm()
    };
    let tolerance = SHARE_OF_RADIUS * largest(&mut set.iter().map(|form| form.reach()))
        + SHARE_OF_SIZE * (1.0 + largest(&mut set.iter().map(|form| form.centre)));

    let throughout = like.between(graph.constant(0.0), length);
    let reach: Vec<_> = (0..n)
        .map(|k| polynomial(k, throughout, Affine::hull).widened(tolerance * (4.0 / weights[k])))
        .collect();
    let from_reach =
        series.apply_affine(&[&reach[..], &[like.exactly(phase) + throughout]].concat());
    let power = (1..ORDER).fold(length, |power, _| power * length);
    // A power that underflows would hide the remainder.
    let remainders: Vec<_> = from_reach.values[ORDER * n..]
        .iter()
        .map(|term| term.magnitude() * (power + f64::MIN_POSITIVE))
        .collect();
    let excess = largest(&mut remainders.iter().copied()) / tolerance;
    let is_valid = from_set.is_defined & from_reach.is_smooth;

    let time = if is_forced {
        like.exactly(length)
    } else {
        times_that_keep_abreast(set, terms[1], length, weights)
    };
    let suited = (0.9 / excess.sqrt().sqrt().sqrt())
        .at_least(0.25)
        .at_most(2.0);
    FlowStep {
        is_accepted: is_valid & excess.lt(2.0) & length.gt(0.0),
        end: (0..n)
            .map(|k| polynomial(k, time, |form| form).widened(remainders[k]))
            .collect(),
        // A step that the period's end has cut short says nothing against a longer one.
        next_length: (is_valid & excess.lt(1.0) & length.lt(0.5 * wanted))
            .select(wanted, length * is_valid.select(suited, 0.25)),
        reach,
        length,
    }
}

/// Without forcing, only a point's orbit decides its fate. So each point may take its own time, up to `length`, and
/// those that lead take less. Otherwise shear would stretch the set along the flow.
fn times_that_keep_abreast<'g>(
    set: &[Affine<'g>],
    rates: &[Affine<'g>],
    length: Expr<'g>,
    weights: &[f64],
) -> Affine<'g> {
    let velocity: Vector = rates
        .iter()
        .zip(weights)
        .map(|(rate, &weight)| weight * rate.centre)
        .collect();
    let lead = |k: usize| (weights[k] * velocity.get(k)) * set[k].slopes();
    let leads =
        (-1.0 / velocity.norm_squared()) * (1..set.len()).fold(lead(0), |sum, k| sum + lead(k));
    let (lag, zero) = (leads.map(Expr::abs).sum(), length.graph.constant(0.0));
    // The margin keeps every time below the length, however the lag was rounded.
    let unequal = Affine::new(0.999 * length - lag, leads, zero);
    unequal.if_else(lag.lt(MOST_LAG * length), set[0].exactly(length))
}
