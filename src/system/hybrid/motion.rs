//! The motion within a regime, as formulas.
//!
//! A surface may hold an orbit in two ways. Where the field points at it from both sides, the orbit slides along it
//! with the mixture of the two fields that is tangent (Filippov 1988). Where impacts on it have died out, the orbit
//! stays in contact, under a force in the direction of those impacts (di Bernardo et al. 2008). Both add
//! `force · push` to the rates, with the force that keeps a *constraint* at zero.

use crate::formula::{
    Expr, Graph, Matrix, Piece, Side, Switches, Template, Vector, directional_derivative, gradient,
};
use crate::system::flow::Flow;

pub struct Hybrid<'a> {
    pub(super) flow: &'a Flow,
    /// Its values are the rates, two truths for each event, and those of the exits.
    pub(super) switches: Switches,
    pub(super) roles: Vec<Role>,
    /// The surfaces that may hold an orbit.
    pub(super) holders: Vec<usize>,
    /// These are functions of the variables, the time and a [packed](Self::packed) regime. The first gives the
    /// gradient of each height by the variables and the time, and the second each [`Grip`].
    slopes: Template,
    grips: Template,
    /// The rates, and then the margins.
    pub motion: Template,
}

/// What a surface does.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    /// Whether it depends on the state, and not on the time alone.
    pub is_of_the_state: bool,
    /// Whether crossing it may shift nearby orbits.
    pub has_saltation: bool,
    /// Whether an event or an exit tests it. A state is then kept clearly on one side, if only by a rounding error.
    pub is_tested: bool,
    pub may_slide: bool,
    /// The event that may be an impact on it.
    pub impact: Option<usize>,
}

/// How a surface holds an orbit.
#[derive(Clone, Copy)]
pub(super) struct Grip<'g> {
    /// The height for sliding, and its rate of change for contact.
    pub constraint: Expr<'g>,
    /// The constraint's rate of change without the force, and for each unit of it.
    pub drift: Expr<'g>,
    pub response: Expr<'g>,
    /// For sliding, the share of the field above in the mixture.
    pub force: Expr<'g>,
    /// The factor by which an impact changes a small speed.
    pub rebound: Expr<'g>,
    pub normal: Vector<'g>,
    pub push: Vector<'g>,
}

const NUMBERS_OF_A_GRIP: usize = 5;

impl<'a> Hybrid<'a> {
    /// `None` if the flow has no surface.
    pub fn of(flow: &'a Flow) -> Option<Self> {
        let (switches, n) = (flow.switches()?, flow.field.outputs.len());
        let (graph, count) = (Graph::default(), switches.surfaces.len());
        let point = Vector::inputs(&graph, 0..n + 1);
        let side = |j: usize| {
            let [above, below, level] = [0, 1, 2].map(|k| graph.input(n + 1 + 3 * j + k));
            Side {
                above,
                below,
                level: if switches.surfaces[j].repeats() {
                    level
                } else {
                    graph.constant(0.0)
                },
            }
        };
        let sides: Vec<_> = (0..count).map(side).collect();
        let algebra = Algebra {
            flow,
            switches: &switches,
            point,
            piece: switches.on(point, &sides),
        };
        let roles: Vec<_> = (0..count).map(|j| algebra.role(j)).collect();
        let holders: Vec<_> = (0..count)
            .filter(|&j| {
                roles[j].may_slide
                    || roles[j]
                        .impact
                        .is_some_and(|event| !algebra.is_elastic(event, j))
            })
            .collect();
        let held: Vec<_> = (0..holders.len())
            .map(|k| graph.input(n + 1 + 3 * count + k))
            .collect();
        let (rates, grips) = algebra.constrained(&roles, &holders, &held);

        let mut margins = Vec::new();
        for (j, (side, &height)) in sides.iter().zip(&algebra.piece.heights).enumerate() {
            let near = side.sign() * height;
            let far = if switches.surfaces[j].repeats() {
                1.0 - near
            } else {
                graph.constant(1.0)
            };
            let own = match holders.iter().position(|&holder| holder == j) {
                Some(k) if roles[j].may_slide => [
                    held[k].choose(grips[k].force, near),
                    held[k].choose(1.0 - grips[k].force, far),
                ],
                Some(k) => [held[k].choose(side.sign() * grips[k].force, near), far],
                None => [near, far],
            };
            margins.extend(own);
        }
        let packed = grips.iter().flat_map(|grip| {
            [
                grip.constraint,
                grip.drift,
                grip.response,
                grip.force,
                grip.rebound,
            ]
            .into_iter()
            .chain(grip.normal.iter())
            .chain(grip.push.iter())
        });
        Some(Self {
            slopes: Template::pruned(
                algebra
                    .piece
                    .heights
                    .iter()
                    .flat_map(|&height| algebra.gradient(height).iter())
                    .collect(),
            ),
            // A template has at least one value.
            grips: Template::pruned(packed.chain([graph.constant(0.0)]).collect()),
            motion: Template::pruned(rates.iter().chain(margins).collect()),
            flow,
            switches,
            roles,
            holders,
        })
    }

    pub(super) fn dimension(&self) -> usize {
        self.flow.field.outputs.len()
    }

    /// What its formulas take after the variables and the time. `held` has a truth value for each holder.
    pub(super) fn packed<'g>(sides: &[Side<'g>], held: &[Expr<'g>]) -> Vec<Expr<'g>> {
        sides
            .iter()
            .flat_map(|side| [side.above, side.below, side.level])
            .chain(held.iter().copied())
            .collect()
    }

    pub(super) fn slopes<'g>(&self, point: Vector<'g>, sides: &[Side<'g>]) -> Vec<Vector<'g>> {
        let all = self
            .slopes
            .apply(point.iter().chain(Self::packed(sides, &[])).collect());
        (0..sides.len())
            .map(|j| all.slice(j * point.len()..(j + 1) * point.len()))
            .collect()
    }

    /// Only those of the surfaces that are `held` have a meaning.
    pub(super) fn grips<'g>(
        &self,
        point: Vector<'g>,
        sides: &[Side<'g>],
        held: &[Expr<'g>],
    ) -> Vec<Grip<'g>> {
        let (all, n) = (
            self.grips
                .apply(point.iter().chain(Self::packed(sides, held)).collect()),
            self.dimension(),
        );
        let grip = |k: usize| {
            let first = k * (NUMBERS_OF_A_GRIP + 2 * n);
            let [constraint, drift, response, force, rebound] =
                std::array::from_fn(|own| all.get(first + own));
            let [normal, push] = [0, n]
                .map(|own| first + NUMBERS_OF_A_GRIP + own)
                .map(|start| all.slice(start..start + n));
            Grip {
                constraint,
                drift,
                response,
                force,
                rebound,
                normal,
                push,
            }
        };
        (0..held.len()).map(grip).collect()
    }

    /// The truth of an event's condition.
    pub(super) fn holds<'g>(&self, event: usize, piece: &Piece<'g>) -> Expr<'g> {
        piece.values.get(self.dimension() + 2 * event)
    }

    /// The surface of an event's equation, if it has one.
    pub(super) fn surface_of(&self, event: usize) -> Option<usize> {
        self.switches.surface_of(self.dimension() + 2 * event + 1)
    }
}

/// The flow's formulas, with inputs for the point and the sides.
struct Algebra<'a, 'g> {
    flow: &'a Flow,
    switches: &'a Switches,
    point: Vector<'g>,
    piece: Piece<'g>,
}

impl<'g> Algebra<'_, 'g> {
    fn dimension(&self) -> usize {
        self.point.len() - 1
    }

    /// By the variables and the time.
    fn gradient(&self, value: Expr<'g>) -> Vector<'g> {
        gradient(
            [value].into_iter().collect(),
            Vector::constant(value.graph, &[1.0]),
            self.point,
        )
    }

    fn rate_of_change(&self, value: Expr<'g>, rates: Vector<'g>) -> Expr<'g> {
        let (slopes, n) = (self.gradient(value), self.dimension());
        slopes.slice(0..n).dot(rates) + slopes.get(n)
    }

    fn role(&self, surface: usize) -> Role {
        let (n, height) = (self.dimension(), self.piece.heights[surface]);
        let [above, below] = [true, false].map(|is_above| {
            let mut sides = self.piece.sides.clone();
            sides[surface] = sides[surface].facing(is_above);
            self.switches.on(self.point, &sides).values
        });
        let differs = |k: usize| above.get(k) != below.get(k);
        let (slopes, jumps) = (self.gradient(height), self.switches.surfaces[surface].jumps);
        let is_of_the_state = (0..n).any(|k| !slopes.get(k).is_zero());
        let impact = (0..self.flow.events.len()).find(|&event| {
            (differs(n + 2 * event) || differs(n + 2 * event + 1))
                && is_of_the_state
                && self.may_be_an_impact(event, surface)
        });
        Role {
            is_of_the_state,
            has_saltation: is_of_the_state
                && jumps
                && ((0..n).any(differs) || !self.flow.events.is_empty()),
            is_tested: is_of_the_state && (n..above.len()).any(differs),
            may_slide: impact.is_none()
                && jumps
                && (0..n).any(|k| differs(k) && !slopes.get(k).is_zero()),
            impact,
        }
    }

    /// Whether its reset leaves an orbit on the surface, and changes its speed across it.
    fn may_be_an_impact(&self, event: usize, surface: usize) -> bool {
        let (n, height) = (self.dimension(), self.piece.heights[surface]);
        let after = self
            .flow
            .events
            .get(event, self.point)
            .reset
            .iter()
            .chain([self.point.get(n)])
            .collect();
        let own = self.switches.on(after, &self.piece.sides).heights[surface];
        let speed = self.gradient(self.rate_of_change(height, self.piece.values.slice(0..n)));
        let is_reset = |k: usize| after.get(k) != self.point.get(k);
        let is_of_the_height = |k: usize| !self.gradient(height).get(k).is_zero();
        (own == height || own.is_identically_zero())
            && (0..n).any(|k| {
                is_reset(k) && !speed.get(k).is_zero() && !(own != height && is_of_the_height(k))
            })
    }

    /// Whether an impact is seen to keep its speed across the surface, as in a billiard. Its bounces then never die out.
    fn is_elastic(&self, event: usize, surface: usize) -> bool {
        const NEWTON_STEPS: usize = 30;
        let (n, height) = (self.dimension(), self.piece.heights[surface]);
        let speed = self.rate_of_change(height, self.piece.values.slice(0..n));
        let formula = Template::pruned(
            [height, speed]
                .into_iter()
                .chain(self.gradient(height).iter())
                .collect(),
        );
        let reset = Template::pruned(self.flow.events.get(event, self.point).reset);
        let at = |formula: &Template, point: &[f64]| {
            let (graph, sides) = (
                Graph::default(),
                [1.0, 0.0, 0.0].repeat(self.piece.sides.len()),
            );
            formula
                .apply(Vector::constant(&graph, &[point, &sides].concat()))
                .iter()
                .map(Expr::approximate)
                .collect::<Option<Vec<_>>>()
        };
        let speeds = || {
            let mut point: Vec<_> = (0..=n).map(|k| 0.31 + (0.173 * k as f64).fract()).collect();
            for _ in 0..NEWTON_STEPS {
                let values = at(&formula, &point)?;
                let (slopes, height) = (&values[2..2 + n], values[0]);
                let steepness: f64 = slopes.iter().map(|slope| slope * slope).sum();
                point
                    .iter_mut()
                    .zip(slopes)
                    .for_each(|(x, slope)| *x -= height * slope / steepness);
            }
            let after = [at(&reset, &point)?, vec![point[n]]].concat();
            Some([at(&formula, &point)?[1], at(&formula, &after)?[1]])
        };
        speeds().is_some_and(|[before, after]| (before + after).abs() < 1e-12 * before.abs())
    }

    /// The rates with the forces of the surfaces that are `held`, and the grip of each holder.
    fn constrained(
        &self,
        roles: &[Role],
        holders: &[usize],
        held: &[Expr<'g>],
    ) -> (Vector<'g>, Vec<Grip<'g>>) {
        let (graph, n) = (self.point.graph, self.dimension());
        let (zero, one) = (graph.constant(0.0), graph.constant(1.0));
        // The orbit is below each surface on which it slides, but for the `raised` one.
        let field = |raised: Option<usize>| {
            let mut sides = self.piece.sides.clone();
            for (&j, &is_held) in holders
                .iter()
                .zip(held)
                .filter(|&(&j, _)| roles[j].may_slide)
            {
                let (own, wanted) = (sides[j], sides[j].facing(raised == Some(j)));
                sides[j] = Side {
                    above: is_held.choose(wanted.above, own.above),
                    below: is_held.choose(wanted.below, own.below),
                    ..own
                };
            }
            self.switches.on(self.point, &sides).values.slice(0..n)
        };
        let free = field(None);
        let grip = |(&j, &is_held): (&usize, &Expr<'g>)| {
            let height = self.piece.heights[j];
            let constraint = if roles[j].may_slide {
                height
            } else {
                self.rate_of_change(height, free)
            };
            let normal = self.gradient(constraint).slice(0..n);
            let (push, rebound) = match roles[j].impact {
                None => (
                    field(Some(j)).zip(
                        free,
                        |above, below| if above == below { zero } else { above - below },
                    ),
                    zero,
                ),
                Some(event) => {
                    // What an impact does to a state with a small speed, for each unit of that speed.
                    let across = normal / is_held.choose(normal.norm_squared(), one);
                    let jolt = directional_derivative(
                        self.flow.events.get(event, self.point).reset,
                        self.point.slice(0..n),
                        across,
                    )
                    .zip(across, |after, before| {
                        if after == before {
                            zero
                        } else {
                            after - before
                        }
                    });
                    (
                        jolt / is_held.choose(normal.dot(jolt), one),
                        1.0 + normal.dot(jolt),
                    )
                }
            };
            Grip {
                constraint,
                drift: self.rate_of_change(constraint, free),
                response: normal.dot(push),
                force: zero,
                rebound,
                normal,
                push,
            }
        };
        let mut grips: Vec<_> = holders.iter().zip(held).map(grip).collect();
        if grips.is_empty() {
            return (free, grips);
        }
        let responses = Matrix::from_fn(grips.len(), |i, k| {
            held[i].choose(
                grips[i].normal.dot(grips[k].push),
                graph.constant((i == k).into()),
            )
        });
        let forces = responses.solve_in_order(
            grips
                .iter()
                .zip(held)
                .map(|(grip, is_held)| is_held.choose(-grip.drift, zero))
                .collect(),
        );
        grips
            .iter_mut()
            .zip(forces.iter())
            .for_each(|(grip, force)| grip.force = force);
        (
            grips
                .iter()
                .fold(free, |rates, grip| rates + grip.force * grip.push),
            grips,
        )
    }
}
