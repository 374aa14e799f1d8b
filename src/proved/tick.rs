//! The tape that takes each lane's set one step further.

use super::claim::{Claim, Motion};
use super::flow_step::flow_step;
use super::lane::{Layout, NO_EXIT, signal};
use super::set::{Set, load, load_place};
use crate::formula::{Affine, Column, Expr, Graph, Mask, Tape, Template, jacobian};
use crate::system::Angles;

/// A flow's set is lost once a step of this share of its time scale is refused.
const SHORTEST_STEP: f64 = 1e-5;

/// What a step does to a lane.
struct Moved<'g> {
    set: Set<'g>,
    is_lost: Mask<'g>,
    has_arrived: Mask<'g>,
    /// For each exit, whether some point may have taken it on the way.
    may_exit: Vec<Mask<'g>>,
    stores: Vec<(Column, Expr<'g>)>,
}

pub fn tick(claim: &Claim, layout: Layout) -> Tape {
    let (graph, weights) = (Graph::default(), claim.weights());
    let (before, place) = (load(&graph, layout), load_place(&graph, layout));
    let is_new = graph.input(Layout::IS_NEW).equals(1.0);
    let inputs = [&before[..], &place].concat();

    let started = claim.start.apply_affine(&place);
    let first = Set::of_a_cell(within_one_turn(started.values, &claim.angles));
    let mut moved = match &claim.motion {
        Motion::Map(map) => by_a_map(claim, map, &inputs, layout),
        Motion::Flow {
            field,
            is_forced,
            time_scale,
        } => by_a_flow(claim, field, *is_forced, *time_scale, &inputs, is_new),
    };
    let set = first.if_else(is_new, &moved.set);
    let is_lost =
        (is_new & !started.is_defined) | (!is_new & moved.is_lost) | !set.is_in_hand(&weights);
    let on_its_way = (is_new | moved.has_arrived).select(signal::ARRIVED, signal::UNDER_WAY);
    let mut signal = is_lost.select(signal::LOST, on_its_way);

    if let Some((truths, _)) = &claim.exits {
        let (touched, verdict) = exits(truths, &inputs, &moved.may_exit, signal);
        signal = is_new.select(signal, verdict);
        moved
            .stores
            .push((Layout::TOUCHED, is_new.select(NO_EXIT, touched)));
    }
    let flags = vec![
        (Layout::SIGNAL, signal),
        (Layout::IS_NEW, graph.constant(0.0)),
    ];
    Tape::new(&[set.stores(layout), moved.stores, flags].concat())
}

/// Turns each angle's centre into its range.
fn within_one_turn<'g>(mut forms: Vec<Affine<'g>>, angles: &Angles) -> Vec<Affine<'g>> {
    for (k, angle) in angles.iter() {
        let form = forms[k];
        let turns = ((form.centre - angle.low) * (1.0 / angle.period)).floor();
        forms[k] = form - form.exactly(turns) * form.constant(angle.period_enclosure);
    }
    forms
}

fn by_a_map<'g>(claim: &Claim, map: &Template, inputs: &[Affine<'g>], layout: Layout) -> Moved<'g> {
    let (image, graph) = (map.apply_affine(inputs), inputs[0].centre.graph);
    Moved {
        set: Set::around(
            within_one_turn(image.values, &claim.angles),
            &claim.weights(),
        ),
        is_lost: !image.is_defined,
        has_arrived: graph.truth(true),
        may_exit: Vec::new(),
        stores: if claim.is_in_plane() {
            next_tangent(map, inputs, layout)
        } else {
            Vec::new()
        },
    }
}

/// Multiplies the lane's product of Jacobians by those over its set. Without smoothness that is unbounded.
fn next_tangent<'g>(
    map: &Template,
    inputs: &[Affine<'g>],
    layout: Layout,
) -> Vec<(Column, Expr<'g>)> {
    let (n, like, graph) = (layout.dimension, inputs[0], inputs[0].centre.graph);
    let formula = Template::build(inputs.len(), |x| {
        jacobian(map.apply(x), x.slice(0..n)).entries
    });
    let slopes = formula.apply_affine(inputs);
    let old = |i: usize, j: usize| {
        let [centre, radius] = layout.tangent(i, j).map(|column| graph.input(column));
        like.exactly(centre).widened(radius)
    };
    let stores = |(i, j): (usize, usize)| {
        let terms = (0..n).map(|k| slopes.values[i * n + k].hull() * old(k, j));
        let entry = terms
            .reduce(|sum, term| sum + term)
            .expect("there are variables");
        let radius = slopes.is_smooth.select(entry.reach(), f64::INFINITY);
        layout.tangent(i, j).into_iter().zip([entry.centre, radius])
    };
    (0..n)
        .flat_map(|i| (0..n).map(move |j| (i, j)))
        .flat_map(stores)
        .collect()
}

fn by_a_flow<'g>(
    claim: &Claim,
    field: &Template,
    is_forced: bool,
    time_scale: f64,
    inputs: &[Affine<'g>],
    is_new: Mask<'g>,
) -> Moved<'g> {
    let n = claim.dimension();
    let before = &inputs[..n];
    let (graph, weights) = (is_new.0.graph, claim.weights());
    let step = flow_step(field, is_forced, before, &weights);
    let is_taken = step.is_accepted & !is_new;
    let after = Set::around(within_one_turn(step.end, &claim.angles), &weights);
    let next_length = is_new.select(graph.input(Layout::STEP), step.next_length);
    let (mut has_arrived, mut stores) = (is_taken, vec![(Layout::STEP, next_length)]);
    if is_forced {
        let phase = graph.input(Layout::PHASE) + is_taken.select(step.length, 0.0);
        has_arrived = phase.equals(1.0);
        stores.push((Layout::PHASE, has_arrived.select(0.0, phase)));
    }
    let may_exit = claim.exits.iter().flat_map(|(truths, _)| {
        let on_the_way = truths.apply_affine(&[&step.reach[..], &inputs[n..]].concat());
        let is_defined = on_the_way.is_defined;
        (on_the_way.values.into_iter())
            .map(move |truth| is_taken & !(is_defined & truth.is_false()))
    });
    Moved {
        set: after.if_else(is_taken, &Set::unchanged(before.to_vec())),
        is_lost: !is_taken & !next_length.gt(SHORTEST_STEP * time_scale),
        may_exit: may_exit.collect(),
        has_arrived,
        stores,
    }
}

/// The exit that the lane has now touched, and its signal in place of `otherwise`.
///
/// Points that have left by an exit are still carried along. That does no harm, since from then on only that exit
/// can be proved.
fn exits<'g>(
    truths: &Template,
    before: &[Affine<'g>],
    on_the_way: &[Mask<'g>],
    otherwise: Expr<'g>,
) -> (Expr<'g>, Expr<'g>) {
    let (graph, now) = (otherwise.graph, truths.apply_affine(before));
    let (mut touched, mut is_torn) = (graph.input(Layout::TOUCHED), !now.is_defined);
    let mut touch = |index: usize, may: Mask<'g>| {
        is_torn = is_torn | (may & !touched.equals(NO_EXIT) & !touched.equals(index as f64));
        touched = may.select(index as f64, touched);
        (touched, is_torn)
    };
    // The first exit that is listed wins a tie.
    let (mut is_out, mut state) = (graph.truth(false), None);
    for (index, truth) in now.values.iter().enumerate() {
        state = Some(touch(index, !is_out & !truth.is_false()));
        is_out = is_out | truth.is_true();
    }
    let (taken, was_torn) = state.expect("there are exits");
    let states = on_the_way
        .iter()
        .enumerate()
        .map(|(index, &may)| touch(index, may));
    let (touched, is_torn) = states.fold((taken, was_torn), |_, state| state);
    let verdict = (is_out & !was_torn).select(taken, is_torn.select(signal::LOST, otherwise));
    (touched, verdict)
}
