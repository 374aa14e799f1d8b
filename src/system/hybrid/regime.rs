//! The regime in which a step starts. It follows from the state alone, so an integration may begin anywhere.

use super::margin::Margin;
use super::motion::{Grip, Hybrid};
use crate::formula::{Expr, Mask, Piece, Side, Template, Vector};

/// The error of a height, as a share of its terms.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// A step may miss a surface by this many times its own tolerance.
const MISS: f64 = 100.0;
/// Chattering ends once a bounce is lower than the tolerance, or than this many times the surface's width.
const LOWEST_BOUNCE: f64 = 16.0;
/// An impact changes the state by at most this many times its speed. Any other reset is a kick.
const STRONGEST_IMPACT: f64 = 1e3;

#[derive(Clone)]
pub struct Regime<'g> {
    pub(super) sides: Vec<Side<'g>>,
    /// For each holder, the truth that it holds.
    pub(super) held: Vec<Expr<'g>>,
    /// Two for each surface.
    pub margins: Vec<Margin<'g>>,
}

impl<'g> Regime<'g> {
    /// What [`Hybrid::motion`] takes after the variables and the time.
    pub fn packed(&self) -> Vec<Expr<'g>> {
        Hybrid::packed(&self.sides, &self.held)
    }

    /// Where some surface holds the orbit, and the regime of all other lanes. `None` if none can.
    pub fn when_free(&self) -> Option<(Mask<'g>, Self)> {
        let is_held = self.held.iter().copied().reduce(|a, b| a + b)?.gt(0.0);
        let held = vec![is_held.0.graph.constant(0.0); self.held.len()];
        Some((
            is_held,
            Self {
                held,
                ..self.clone()
            },
        ))
    }
}

/// How a state lies to one surface.
#[derive(Clone, Copy)]
pub(super) struct Approach<'g> {
    /// The gradient of the height by the variables.
    pub normal: Vector<'g>,
    pub speed: Expr<'g>,
    /// Within this height, the state is on the surface.
    pub width: Expr<'g>,
    /// The error that a step may make in the height.
    pub error: Expr<'g>,
}

impl<'g> Approach<'g> {
    /// Within this height, a step has got to the surface.
    pub fn reach(self) -> Expr<'g> {
        MISS * self.error + 4.0 * self.width
    }
}

pub(super) fn truth(holds: Mask<'_>) -> Expr<'_> {
    holds.select(1.0, 0.0)
}

/// The side that has the sign of `lead`.
pub(super) fn side_of<'g>(lead: Expr<'g>, level: Expr<'g>) -> Side<'g> {
    Side {
        above: truth(lead.gt(0.0)),
        below: truth(lead.lt(0.0)),
        level,
    }
}

pub(super) fn either<'g>(condition: Mask<'g>, then: Side<'g>, otherwise: Side<'g>) -> Side<'g> {
    Side {
        above: condition.select(then.above, otherwise.above),
        below: condition.select(then.below, otherwise.below),
        level: condition.select(then.level, otherwise.level),
    }
}

impl Hybrid<'_> {
    /// The time to which surfaces are located.
    pub fn instant(&self) -> f64 {
        (self.flow.step_tolerance / MISS).clamp(1e-14, 1e-9) * self.flow.time.min(1.0)
    }

    /// The nearest level of a surface, for this height above the level 0.
    pub(super) fn level<'g>(&self, surface: usize, height: Expr<'g>) -> Expr<'g> {
        if self.switches.surfaces[surface].repeats() {
            (height + 0.5).floor()
        } else {
            height.graph.constant(0.0)
        }
    }

    fn plain_side<'g>(&self, surface: usize, height: Expr<'g>) -> Side<'g> {
        let level = self.level(surface, height);
        side_of(height - level, level)
    }

    /// The heights above the surfaces on which there may be impacts, as a function of the variables at time 0.
    pub fn walls(&self) -> Option<Template> {
        let walls: Vec<_> = (0..self.roles.len())
            .filter(|&j| self.roles[j].impact.is_some())
            .collect();
        (!walls.is_empty()).then(|| {
            Template::build(self.dimension(), |x| {
                let zero = x.graph.constant(0.0);
                let piece = self
                    .switches
                    .choosing(x.iter().chain([zero]).collect(), |j, height| {
                        self.plain_side(j, height)
                    });
                walls.iter().map(|&j| piece.heights[j]).collect()
            })
        })
    }

    pub(super) fn approaches<'g>(
        &self,
        point: Vector<'g>,
        sides: &[Side<'g>],
        rates: Vector<'g>,
    ) -> Vec<Approach<'g>> {
        let (n, magnitudes) = (self.dimension(), point.map(Expr::abs));
        let size = point.slice(0..n).max_norm().at_least(1.0);
        let approach = |(j, slopes): (usize, Vector<'g>)| {
            let (normal, steepness) = (slopes.slice(0..n), slopes.map(Expr::abs));
            let (speed, extent) = (
                normal.dot(rates) + slopes.get(n),
                size * steepness.slice(0..n).sum(),
            );
            // An orbit in contact has no speed, and must still be told to lie on its own side of a wall at 0.
            let terms = steepness.dot(magnitudes)
                + if self.roles[j].impact.is_some() {
                    extent
                } else {
                    sides[j].level.abs()
                };
            let error =
                self.flow.step_tolerance * (extent + self.flow.time.min(1.0) * steepness.get(n));
            Approach {
                normal,
                speed,
                width: self.instant() * speed.abs() + ROUNDING * terms,
                error,
            }
        };
        self.slopes(point, sides)
            .into_iter()
            .enumerate()
            .map(approach)
            .collect()
    }

    /// The regime at a point, which is the variables and the time. The variables come back with no speed
    /// across any wall that holds them.
    pub fn regime_at<'g>(&self, point: Vector<'g>) -> (Regime<'g>, Vector<'g>) {
        let (graph, n) = (point.graph, self.dimension());
        let plain = self
            .switches
            .choosing(point, |j, height| self.plain_side(j, height));
        let approaches = self.approaches(point, &plain.sides, plain.values.slice(0..n));
        let mut is_on = Vec::new();
        let piece = self.switches.choosing(point, |j, height| {
            let (level, Approach { speed, width, .. }) = (self.level(j, height), approaches[j]);
            let height = height - level;
            is_on.push(height.abs().le(width));
            let lead = if self.roles[j].is_tested {
                let [above, below] = self.forbidden_sides(j, point, &plain);
                // An orbit that has not crossed into an event's condition, or is leaving it, counts as outside.
                let is_outside = |leaves: Mask<'g>| height.equals(0.0) | is_on[j] & leaves;
                // From right on the surface, any other is about to cross.
                let lead = height
                    .equals(0.0)
                    .select(speed.gt(0.0).select(-1.0, 1.0), height);
                (above & is_outside(speed.lt(0.0)))
                    .select(-1.0, (below & is_outside(speed.gt(0.0))).select(1.0, lead))
            } else {
                (is_on[j] & !speed.equals(0.0)).select(speed, height)
            };
            side_of(lead, level)
        });

        let mut sides = piece.sides.clone();
        let touching: Vec<_> = self.holders.iter().map(|&j| truth(is_on[j])).collect();
        let may_hold = |(&j, grip): (&usize, Grip<'g>)| {
            is_on[j]
                & match self.roles[j].impact {
                    None => grip.response.lt(0.0),
                    Some(event) => {
                        self.has_stopped_bouncing(event, j, point, &piece, grip, approaches[j])
                    }
                }
        };
        let mut holds: Vec<_> = self
            .holders
            .iter()
            .zip(self.grips(point, &sides, &touching))
            .map(may_hold)
            .collect();
        // A surface lets go if it would need a force that it cannot give. That changes the forces of the others.
        for _ in 0..self.holders.len().min(2) {
            let grips = self.grips(
                point,
                &sides,
                &holds.iter().copied().map(truth).collect::<Vec<_>>(),
            );
            for ((&j, Grip { force, .. }), holds) in self.holders.iter().zip(grips).zip(&mut holds)
            {
                let can = if self.roles[j].may_slide {
                    sides[j] = either(*holds, side_of(force - 0.5, sides[j].level), sides[j]);
                    force.gt(0.0) & force.lt(1.0)
                } else {
                    (sides[j].sign() * force).gt(0.0)
                };
                *holds = *holds & can;
            }
        }
        let held: Vec<_> = holds.iter().copied().map(truth).collect();
        let mut state = point.slice(0..n);
        for ((&j, grip), &holds) in self
            .holders
            .iter()
            .zip(self.grips(point, &sides, &held))
            .zip(&holds)
        {
            if self.roles[j].impact.is_some() {
                state = (state - grip.constraint * grip.push).if_else(holds, state);
            }
        }

        let margin = |j: usize| {
            let is_held = self
                .holders
                .iter()
                .position(|&own| own == j)
                .map_or(graph.truth(false), |k| holds[k]);
            // The motion leaves a surface tangentially, so that a late release costs only its square.
            let late = (self.instant() / self.flow.time.min(1.0)).sqrt();
            let own = Margin {
                slack: is_held.select(late, 0.5 * approaches[j].width),
                tolerance: is_held.select(
                    4.0 * late,
                    approaches[j].reach()
                        + MISS * self.flow.step_tolerance * piece.heights[j].abs(),
                ),
                is_of_time: !self.roles[j].is_of_the_state,
            };
            [own; 2]
        };
        (
            Regime {
                margins: (0..sides.len()).flat_map(margin).collect(),
                sides,
                held,
            },
            state,
        )
    }

    fn with_side<'g>(
        &self,
        point: Vector<'g>,
        piece: &Piece<'g>,
        surface: usize,
        side: Side<'g>,
    ) -> Piece<'g> {
        let mut sides = piece.sides.clone();
        sides[surface] = side;
        self.switches.on(point, &sides)
    }

    /// Whether the inequality of some event holds only above a surface, and whether one holds only below.
    fn forbidden_sides<'g>(
        &self,
        surface: usize,
        point: Vector<'g>,
        piece: &Piece<'g>,
    ) -> [Mask<'g>; 2] {
        let [above, below] = [true, false].map(|is_above| {
            self.with_side(point, piece, surface, piece.sides[surface].facing(is_above))
        });
        [(&above, &below), (&below, &above)].map(|(own, other)| {
            let events = (0..self.flow.events.len()).filter(|&event| {
                self.surface_of(event).is_none()
                    && self.holds(event, own) != self.holds(event, other)
            });
            events.fold(point.graph.truth(false), |any, event| {
                any | self.holds(event, own).gt(self.holds(event, other))
            })
        })
    }

    /// Whether this event is an impact on the surface, and its bounces have become too low to follow.
    fn has_stopped_bouncing<'g>(
        &self,
        event: usize,
        surface: usize,
        point: Vector<'g>,
        piece: &Piece<'g>,
        grip: Grip<'g>,
        approach: Approach<'g>,
    ) -> Mask<'g> {
        let (side, speed) = (piece.sides[surface], grip.constraint);
        let lowest = grip.drift.abs() * approach.error.at_least(LOWEST_BOUNCE * approach.width);
        // The condition may ask for a speed towards the wall, which the next bounce would bring.
        let incoming =
            point.slice(0..self.dimension()) - (speed + side.sign() * lowest.sqrt()) * grip.push;
        let incoming = incoming
            .iter()
            .chain([point.get(self.dimension())])
            .collect();
        let piece = &self.switches.choosing(incoming, |j, height| {
            if j == surface {
                side
            } else {
                self.plain_side(j, height)
            }
        });
        let is_a_wall = match self.surface_of(event) {
            Some(own) if own == surface => self.holds(event, piece).equals(1.0),
            Some(_) => point.graph.truth(false),
            None => {
                let beyond = self.with_side(
                    point,
                    piece,
                    surface,
                    Side {
                        above: side.below,
                        below: side.above,
                        ..side
                    },
                );
                self.holds(event, &beyond).gt(self.holds(event, piece))
            }
        };
        let jolt = (self.flow.events.get(event, point).reset - point.slice(0..self.dimension()))
            .max_norm();
        let is_an_impact = grip.rebound.le(ROUNDING)
            & jolt.le(STRONGEST_IMPACT * (speed.abs() * grip.push.max_norm() + approach.width));
        is_a_wall & is_an_impact & speed.square().le(lowest)
    }

    /// Where an event's condition holds though its reset would end that, whatever the state. So it is with a neuron
    /// above its threshold, which fires at once.
    pub(super) fn is_overdue<'g>(
        &self,
        event: usize,
        point: Vector<'g>,
        piece: &Piece<'g>,
    ) -> Mask<'g> {
        match self.flow.events.still_holds(event) {
            Some(after) => self.holds(event, piece).gt(after.apply(point).get(0)),
            None => point.graph.truth(false),
        }
    }

    /// Where a step must have no length, since an event is overdue.
    pub fn is_any_overdue<'g>(&self, point: Vector<'g>, regime: &Regime<'g>) -> Mask<'g> {
        let piece = self.switches.on(point, &regime.sides);
        (0..self.flow.events.len()).fold(point.graph.truth(false), |any, event| {
            any | self.is_overdue(event, point, &piece)
        })
    }

    /// Where the orbit started right on a surface with no speed, and has left it. The step has then followed neither side.
    pub fn has_strayed<'g>(&self, point: Vector<'g>, regime: &Regime<'g>) -> Mask<'g> {
        let piece = self.switches.on(point, &regime.sides);
        let strays = |j: usize| {
            let is_held = self
                .holders
                .iter()
                .position(|&own| own == j)
                .map_or(point.graph.truth(false), |k| regime.held[k].gt(0.0));
            regime.sides[j].sign().equals(0.0) & piece.heights[j].abs().gt(0.0) & !is_held
        };
        (0..regime.sides.len()).fold(point.graph.truth(false), |any, j| any | strays(j))
    }
}
