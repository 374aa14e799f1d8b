//! What happens where a step ends on a surface.
//!
//! A nearby orbit gets there later, by its *lag*. It is carried on by the old field for that time, and reset. The next
//! step takes it back by the new field, once that is known. Together the two halves are the saltation matrix.

use super::motion::Hybrid;
use super::regime::{Approach, Regime, either, side_of};
use crate::formula::{Expr, Mask, Piece, Template, Vector, directional_derivative};

/// After an event an orbit goes on through the surface only if it keeps more than this share of its speed.
const LEAST_SPEED_KEPT: f64 = 1e-6;

/// A state with its derivatives by the start.
#[derive(Clone)]
pub struct Bundle<'g> {
    pub state: Vector<'g>,
    pub offsets: Vec<Vector<'g>>,
    /// For each offset, the time by which it is still to be taken back.
    pub lags: Vec<Expr<'g>>,
}

impl Hybrid<'_> {
    /// The bundle after a step of this regime has ended at `time`, and where it has met a surface.
    pub fn arrive<'g>(
        &self,
        regime: &Regime<'g>,
        time: Expr<'g>,
        mut bundle: Bundle<'g>,
    ) -> (Bundle<'g>, Mask<'g>) {
        let (graph, n) = (time.graph, self.dimension());
        let at = |state: Vector<'g>| state.iter().chain([time]).collect::<Vector>();
        let point = at(bundle.state);
        let rates = self
            .motion
            .apply(point.iter().chain(regime.packed()).collect())
            .slice(0..n);
        let (before, approaches) = (
            self.switches.on(point, &regime.sides),
            self.approaches(point, &regime.sides, rates),
        );
        let is_held = |j: usize| {
            self.holders
                .iter()
                .position(|&own| own == j)
                .map_or(graph.truth(false), |k| regime.held[k].gt(0.0))
        };
        let after = self.switches.choosing(point, |j, height| {
            let (level, Approach { speed, width, .. }) = (self.level(j, height), approaches[j]);
            let is_passing = (height - level).abs().le(width) & !speed.equals(0.0);
            either(
                is_held(j),
                regime.sides[j],
                side_of(is_passing.select(speed, height - level), level),
            )
        });
        let has_met = |j: usize| {
            let ([old, new], reach) = ([before.sides[j], after.sides[j]], approaches[j].reach());
            let has_crossed = if self.switches.surfaces[j].repeats() {
                !(old.level - old.below).equals(new.level - new.below)
            } else if before.heights[j] == after.heights[j] {
                (old.sign() * new.sign()).lt(0.0)
            } else {
                // Its height may have jumped to zero, as that of `mod(t, 1) = 0` does.
                (old.sign() * new.sign()).lt(0.0)
                    | (before.heights[j] - after.heights[j]).abs().gt(reach)
            };
            has_crossed & after.heights[j].abs().le(reach)
        };
        let met: Vec<_> = (0..self.roles.len()).map(has_met).collect();

        self.keep_offsets_on_holders(regime, point, &approaches, &mut bundle.offsets);
        for (offset, lag) in bundle.offsets.iter_mut().zip(&mut bundle.lags) {
            let (mut climb, mut speed) = (-*lag, graph.constant(1.0));
            for j in (0..met.len()).filter(|&j| self.roles[j].has_saltation) {
                (climb, speed) = (
                    met[j].select(approaches[j].normal.dot(*offset), climb),
                    met[j].select(approaches[j].speed, speed),
                );
            }
            *lag = -climb / speed;
            *offset = *offset + *lag * rates;
        }
        for event in 0..self.flow.events.len() {
            let happens = match self.surface_of(event) {
                Some(j) => met[j] & self.holds(event, &before).equals(1.0),
                None => {
                    self.holds(event, &after).gt(self.holds(event, &before))
                        | self.is_overdue(event, point, &after)
                }
            };
            bundle = self.reset(event, happens, time, bundle);
        }

        let landed = self.switches.on(at(bundle.state), &after.sides);
        bundle.state = self.placed(at(bundle.state), &landed, |j, now| {
            let heading = approaches[j].speed;
            let goes_through = (now.speed * heading).gt(LEAST_SPEED_KEPT * heading.square());
            let side = match (self.roles[j].is_tested, self.roles[j].may_slide) {
                (false, false) => return None,
                (false, true) => graph.constant(0.0),
                (true, _) => met[j].select(
                    goes_through.select(heading, -heading).sign(),
                    after.sides[j].sign(),
                ),
            };
            // An orbit that has turned back just beyond a surface has not crossed it.
            let is_astray =
                (landed.heights[j] * side).lt(0.0) & landed.heights[j].abs().le(now.width);
            Some((met[j] | is_held(j) | is_astray, side))
        });
        (
            bundle,
            met.into_iter()
                .fold(graph.truth(false), |any, own| any | own),
        )
    }

    /// An orbit beside a surface that holds this one is drawn onto it at once.
    fn keep_offsets_on_holders<'g>(
        &self,
        regime: &Regime<'g>,
        point: Vector<'g>,
        approaches: &[Approach<'g>],
        offsets: &mut [Vector<'g>],
    ) {
        let grips = self.grips(point, &regime.sides, &regime.held);
        for ((&j, grip), held) in self.holders.iter().zip(grips).zip(&regime.held) {
            for offset in &mut *offsets {
                let normal = approaches[j].normal;
                let level = if self.roles[j].may_slide {
                    *offset
                } else {
                    *offset - (normal.dot(*offset) / normal.norm_squared()) * normal
                };
                *offset = (level - (grip.normal.dot(level) / grip.response) * grip.push)
                    .if_else(held.gt(0.0), *offset);
            }
        }
    }

    fn reset<'g>(
        &self,
        event: usize,
        happens: Mask<'g>,
        time: Expr<'g>,
        bundle: Bundle<'g>,
    ) -> Bundle<'g> {
        let (events, point) = (
            &self.flow.events,
            bundle.state.iter().chain([time]).collect::<Vector>(),
        );
        let derivative = Template::build(2 * point.len(), |inputs| {
            let own = inputs.slice(0..point.len());
            directional_derivative(
                events.get(event, own).reset,
                own,
                inputs.slice(point.len()..inputs.len()),
            )
        });
        let carried = |(&offset, &lag): (&Vector<'g>, &Expr<'g>)| {
            derivative
                .apply(point.iter().chain(offset.iter()).chain([lag]).collect())
                .if_else(happens, offset)
        };
        Bundle {
            state: events
                .get(event, point)
                .reset
                .if_else(happens, bundle.state),
            offsets: bundle
                .offsets
                .iter()
                .zip(&bundle.lags)
                .map(carried)
                .collect(),
            lags: bundle.lags,
        }
    }

    /// Takes away the error that a step has left in the heights. `aim` says where a surface is meant, and on which
    /// side of it the state is to lie, if it is near.
    fn placed<'g>(
        &self,
        point: Vector<'g>,
        piece: &Piece<'g>,
        aim: impl Fn(usize, Approach<'g>) -> Option<(Mask<'g>, Expr<'g>)>,
    ) -> Vector<'g> {
        let n = self.dimension();
        let mut state = point.slice(0..n);
        for (j, approach) in self
            .approaches(point, &piece.sides, piece.values.slice(0..n))
            .into_iter()
            .enumerate()
        {
            let Some((is_meant, side)) = aim(j, approach) else {
                continue;
            };
            let (height, steepness) = (piece.heights[j], approach.normal.norm_squared());
            let shift = (height - 0.5 * side * approach.width) / steepness;
            let moves = is_meant & height.abs().le(approach.reach()) & steepness.gt(0.0);
            state = state.zip(approach.normal, |x, slope| {
                if slope.is_zero() {
                    x
                } else {
                    moves.select(x - shift * slope, x)
                }
            });
        }
        state
    }
}
