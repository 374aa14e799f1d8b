//! Proves a bifurcation by Krawczyk's test on its defining system.
//!
//! Each node of the orbit carries its point x and up to two vectors v and w, which the steps' derivatives take along. The
//! equations join each node to the next, and say how the vectors come back after a period:
//!
//! | Kind | At a zero, with the Jacobian J | After a period, with the monodromy M |
//! |---|---|---|
//! | Fold, branch | Jv = 0 | Mv = v |
//! | Flip | | Mv = −v |
//! | Hopf, torus | J(v + iw) = iω(v + iw) | M(v + iw) = (c + is)(v + iw), with c² + s² = 1 |
//! | Cusp | Jv = 0, Jw + F″[v, v] = 0 | Mv = v, and the same of the second derivative |
//! | Bogdanov–Takens | Jv = 0, Jw = v | Mv = v, Mw = w + v |
//!
//! A fixed row r has r·v = 1 and r·w = 0. A cycle's first node lies on a fixed plane, and at its fold the period varies
//! along v too.

use nalgebra::DVector;

use crate::formula::{
    Expr, Graph, Matrix, Regularity, Template, Vector, directional_derivative, enclose, jacobian,
};
use crate::interval::Interval;
use crate::proof::{Function, Intervals, Linear, Piecewise, PoincareMap, Section};
use crate::report::BifurcationKind::{self, BogdanovTakens, Branch, Cusp, Flip, Fold, Hopf, Torus};
use crate::system::{Family, Found, Law, Shape, Shooting, generic_vector, spectral_radius};

/// The most unknowns of a system, and the most variables of a flow that is integrated with proof.
const MOST_UNKNOWNS: usize = 700;
const MOST_FLOW_VARIABLES: usize = 12;

/// Beyond this an enclosure would take many seconds, and come out too wide.
const MOST_STIFFNESS: f64 = 1000.0;

/// Boxes that hold exactly one solution of a defining system, in the family's units.
pub struct Enclosed {
    pub parameters: Vec<Interval>,
    pub point: Vec<Interval>,
}

/// The unknowns are the constants, which are the parameters and a cycle's time; the nodes; and ω, or c and s.
struct Defining<'a> {
    family: &'a Family,
    shape: Shape,
    kind: Option<BifurcationKind>,
    constants: usize,
    vectors: usize,
    nodes: usize,
    /// A function of the constants and a node. Its last values are the node's image.
    step: Box<dyn Function>,
    /// The equations between two nodes, and those that close the orbit, each with its Jacobian.
    links: [Template; 2],
}

/// Encloses a periodic orbit or a zero. The error says why it is not proved.
pub fn enclose_orbit(family: &Family, orbit: &Found) -> Result<Enclosed, &'static str> {
    prove(family, orbit, None, [0.0; 2])
}

/// Encloses a bifurcation, at which the eigenvalue `value` crosses.
pub fn prove(
    family: &Family,
    orbit: &Found,
    kind: Option<BifurcationKind>,
    value: [f64; 2],
) -> Result<Enclosed, &'static str> {
    let shooting = Shooting::new(family, orbit.shape, &[]);
    let (defining, mut unknowns) = Defining::new(&shooting, &orbit.unknowns, kind)?;
    unknowns.extend(match kind {
        Some(Hopf) => &value[1..],
        Some(Torus) => &value[..],
        _ => &[],
    });
    let failure = "Krawczyk's test fails, as it does where the point is degenerate or the formula is not smooth";
    let all = defining
        .refined(unknowns)
        .and_then(|unknowns| defining.prove_unique(&unknowns))
        .ok_or(failure)?
        .entries;
    let point = |node: usize| -> Intervals {
        all[defining.constants + node * defining.width()..][..family.dimension]
            .iter()
            .copied()
            .collect()
    };
    let repeats = |node: usize| {
        defining.nodes.is_multiple_of(node)
            && family.angles.torus().may_meet(&point(0), &point(node))
    };
    if orbit.shape != Shape::Rest && (1..defining.nodes).any(repeats) {
        return Err("a shorter period is not ruled out");
    } else if matches!(kind, Some(Hopf | Torus)) && all[all.len() - 1].contains(0.0) {
        return Err("the eigenvalues may be real");
    }
    Ok(Enclosed {
        parameters: all[..family.parameters()].to_vec(),
        point: point(0).entries,
    })
}

/// An orbit's time, in that of the fastest change at its nodes. The validated integrator takes about so many steps.
fn stiffness(shooting: &Shooting, orbit: &[f64]) -> f64 {
    let nodes: Vec<_> = shooting.points(orbit).collect();
    let locals = shooting
        .family
        .rule_at(&nodes, shooting.parameters(orbit))
        .unwrap_or_default();
    let rates = locals
        .iter()
        .filter_map(|local| spectral_radius(&local.by_point));
    rates.fold(0.0, f64::max) * shooting.time(orbit)
}

/// A branch point is lost under the least change of the formula, so no test of a box can show one. But a solution that
/// is the same at all parameters is known exactly. This gives it, if the orbit is one.
fn constant_solution(family: &Family, shape: Shape, point: &[f64]) -> Option<Vec<f64>> {
    let (graph, m) = (Graph::default(), family.parameters());
    let round: Vec<_> = point
        .iter()
        .map(|x| (x * 1024.0).round() / 1024.0 + 0.0)
        .collect();
    let constant = Vector::constant(&graph, &round);
    let values = family.rule.apply(
        Vector::inputs(&graph, 0..m)
            .iter()
            .chain(constant.iter())
            .chain([graph.input(m)])
            .collect(),
    );
    let residual = if family.law == Law::Map {
        values - constant
    } else {
        values
    };
    let is_simple =
        matches!(shape, Shape::Rest | Shape::Periodic(1)) && family.distance(&round, point) < 1e-6;
    (is_simple && residual.iter().all(Expr::is_identically_zero)).then_some(round)
}

impl<'a> Defining<'a> {
    /// With its constants and its nodes, whose vectors are still 0.
    fn new(
        shooting: &Shooting<'a>,
        orbit: &[f64],
        kind: Option<BifurcationKind>,
    ) -> Result<(Self, Vec<f64>), &'static str> {
        let (family, shape, n) = (shooting.family, shooting.shape, shooting.family.dimension);
        let nodes = if let Shape::Periodic(period) = shape {
            period
        } else {
            shooting.nodes
        };
        let mut unknowns = shooting.parameters(orbit).to_vec();
        if shape == Shape::Cycle {
            unknowns.push(shooting.time(orbit) / nodes as f64);
            unknowns.extend((kind == Some(Fold)).then_some(0.0));
        }
        let vectors = kind.map_or(0, |kind| {
            if matches!(kind, Fold | Flip | Branch) {
                1
            } else {
                2
            }
        });
        let (constants, width) = (unknowns.len(), n * (1 + vectors));
        let is_integrated = shape != Shape::Rest && family.law != Law::Map;
        if nodes * width > MOST_UNKNOWNS || is_integrated && constants + width > MOST_FLOW_VARIABLES
        {
            return Err("its defining system is too large");
        } else if is_integrated && stiffness(shooting, orbit) > MOST_STIFFNESS {
            return Err("its period is too long for the validated integrator");
        } else if shape == Shape::Cycle && matches!(kind, Some(Torus | Cusp | BogdanovTakens)) {
            return Err("of a cycle without forcing, only folds and flips are proved");
        }
        let pinned = match kind {
            Some(Branch) => Some(constant_solution(family, shape, &orbit[..n]).ok_or(
                "a branch point is proved only on a solution that is the same at all parameters",
            )?),
            _ => None,
        };
        for point in shooting.points(orbit).step_by(shooting.nodes / nodes) {
            unknowns.extend(point.iter().copied().chain(vec![0.0; n * vectors]));
        }
        let carried = Template::build(constants + width + 1, |all| {
            carried(family, shape, kind, constants, all)
        });
        let step: Box<dyn Function> = if is_integrated {
            Box::new(PoincareMap::new(
                Piecewise::new(&carried, None, Vec::new(), false),
                Section::Time(Interval::ONE),
                None,
            ))
        } else {
            Box::new(Template::build(constants + width, |all| {
                let image = carried.apply(all.iter().chain([all.graph.constant(0.0)]).collect());
                image
                    .iter()
                    .chain(jacobian(image, all).entries.iter())
                    .collect()
            }))
        };
        let heading = family
            .rule_at(&[&orbit[..n]], shooting.parameters(orbit))
            .ok_or("the formula has no value there")?
            .remove(0)
            .value;
        let closing = Closing {
            family,
            shape,
            kind,
            pinned,
            first: &orbit[..n],
            heading: heading.as_slice(),
        };
        let extras = kind.map_or(0, |kind| {
            usize::from(kind == Hopf) + 2 * usize::from(kind == Torus)
        });
        let links = [
            with_jacobian(2 * width + extras, |all| {
                closing.gap(all.slice(0..width), all.slice(width..2 * width))
            }),
            with_jacobian(2 * width + extras, |all| closing.equations(all, width)),
        ];
        Ok((
            Self {
                family,
                shape,
                kind,
                constants,
                vectors,
                nodes,
                step,
                links,
            },
            unknowns,
        ))
    }

    fn width(&self) -> usize {
        self.family.dimension * (1 + self.vectors)
    }

    /// Fits the vectors to the orbit by least squares, and then takes Newton's steps in all the unknowns.
    fn refined(&self, unknowns: Vec<f64>) -> Option<Vec<f64>> {
        let (mut unknowns, n) = (DVector::from_vec(unknowns), self.family.dimension);
        let is_a_vector = |&k: &usize| match k.checked_sub(self.constants) {
            Some(own) => own < self.nodes * self.width() && own % self.width() >= n,
            None => self.shape == Shape::Cycle && k > self.family.parameters(),
        };
        let of_vectors: Vec<_> = (0..unknowns.len()).filter(is_a_vector).collect();
        let at = |unknowns: &DVector<f64>| {
            let found = self.over(&Intervals::around(unknowns.as_slice(), 0.0))?;
            Some((found.value.midpoints(), found.jacobian.midpoints()))
        };
        // The vectors enter linearly, but for the second derivative at a cusp.
        for _ in 0..if self.kind == Some(Cusp) {
            5
        } else {
            self.vectors.min(1)
        } {
            let (value, jacobian) = at(&unknowns)?;
            let (q, r) = jacobian.select_columns(&of_vectors).qr().unpack();
            let step = r.solve_upper_triangular(&q.tr_mul(&value))?;
            of_vectors
                .iter()
                .zip(&step)
                .for_each(|(&k, change)| unknowns[k] -= change);
        }
        for _ in 0..4 {
            let (value, jacobian) = at(&unknowns)?;
            let step = jacobian.lu().solve(&value)?;
            unknowns -= step.column(0);
            if step.amax() < 1e-8 * unknowns.amax().max(1.0) {
                return Some(unknowns.as_slice().to_vec());
            }
        }
        None
    }
}

impl Function for Defining<'_> {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        let (all, width, count) = (&region.entries, self.width(), region.rows());
        let first = |node: usize| self.constants + node % self.nodes * width;
        let extras = first(0) + self.nodes * width..count;
        let (mut values, mut rows) = (Vec::new(), Vec::new());
        for node in 0..self.nodes {
            let inputs: Vec<_> = (0..self.constants)
                .chain(first(node)..first(node) + width)
                .collect();
            let image = self.step.over(&inputs.iter().map(|&k| all[k]).collect())?;
            let others: Vec<_> = (first(node + 1)..first(node + 1) + width)
                .chain(extras.clone())
                .collect();
            let arguments: Vec<_> = image.value.entries[self.constants..]
                .iter()
                .copied()
                .chain(others.iter().map(|&k| all[k]))
                .collect();
            let link = enclose(&self.links[usize::from(node + 1 == self.nodes)], &arguments)
                .filter(|found| found.regularity == Regularity::Smooth)?
                .values;
            let equations = link.len() / (1 + arguments.len());
            for equation in 0..equations {
                let (slope, mut row) = (
                    |k: usize| link[equations * (1 + k) + equation],
                    vec![Interval::ZERO; count],
                );
                for k in (0..width).filter(|&k| slope(k) != Interval::ZERO) {
                    for (j, &column) in inputs.iter().enumerate() {
                        row[column] =
                            row[column] + slope(k) * image.jacobian[(self.constants + k, j)];
                    }
                }
                for (k, &column) in others.iter().enumerate() {
                    row[column] = row[column] + slope(width + k);
                }
                values.push(link[equation]);
                rows.extend(row);
            }
        }
        assert_eq!(values.len(), count, "a defining system is square");
        Some(Linear {
            value: values.into_iter().collect(),
            jacobian: Intervals {
                columns: count,
                entries: rows,
            },
        })
    }
}

/// A function's values, and then its derivatives by each input in turn.
fn with_jacobian(
    inputs: usize,
    function: impl for<'g> FnOnce(Vector<'g>) -> Vector<'g>,
) -> Template {
    Template::build(inputs, |all| {
        let (values, axes) = (function(all), Matrix::identity(all.graph, inputs));
        let columns: Vec<_> = (0..inputs)
            .map(|k| directional_derivative(values, all, axes.row(k)))
            .collect();
        values
            .iter()
            .chain(columns.iter().flat_map(|column| column.iter()))
            .collect()
    })
}

/// The rates or the images of the constants, the point and its vectors. `all` has those and then the time.
fn carried<'g>(
    family: &Family,
    shape: Shape,
    kind: Option<BifurcationKind>,
    constants: usize,
    all: Vector<'g>,
) -> Vector<'g> {
    let (m, n, zero) = (
        family.parameters(),
        family.dimension,
        all.graph.constant(0.0),
    );
    let part = |k: usize| all.slice(constants + k * n..constants + (k + 1) * n);
    let rule = family.rule.apply(
        all.iter()
            .take(m)
            .chain(part(0).iter())
            .chain([all.get(all.len() - 1)])
            .collect(),
    );
    let rule = if shape == Shape::Cycle {
        all.get(m) * rule
    } else {
        rule
    };
    let mut outputs = vec![rule];
    if kind.is_some() {
        let direction = (0..all.len()).map(|k| match k.checked_sub(constants) {
            Some(own) if own < n => part(1).get(own),
            None if k == m && constants == m + 2 => all.get(m + 1),
            _ => zero,
        });
        outputs.push(directional_derivative(rule, all, direction.collect()));
    }
    match kind {
        Some(Cusp) => {
            let [inputs, direction] =
                [0, 1].map(|k| all.slice(constants + k * n..constants + (k + 2) * n));
            outputs.push(directional_derivative(outputs[1], inputs, direction));
        }
        Some(Hopf | Torus | BogdanovTakens) => {
            outputs.push(directional_derivative(rule, part(0), part(2)))
        }
        _ => {}
    }
    (0..constants)
        .map(|_| zero)
        .chain(outputs.into_iter().flat_map(Vector::iter))
        .collect()
}

struct Closing<'a> {
    family: &'a Family,
    shape: Shape,
    kind: Option<BifurcationKind>,
    /// The point, if it is known exactly.
    pinned: Option<Vec<f64>>,
    /// A cycle's first node and the rates there, which fix its plane.
    first: &'a [f64],
    heading: &'a [f64],
}

impl Closing<'_> {
    fn gap<'g>(&self, image: Vector<'g>, next: Vector<'g>) -> Vector<'g> {
        self.family.angles.shortest(image - next)
    }

    /// `all` has the last node's image, the first node, and ω or c and s.
    fn equations<'g>(&self, all: Vector<'g>, width: usize) -> Vector<'g> {
        let (n, graph) = (self.family.dimension, all.graph);
        let [image, node] =
            [0, width].map(|from| move |k: usize| all.slice(from + k * n..from + (k + 1) * n));
        let extra = |k: usize| all.get(2 * width + k);
        // At a zero, a vector that comes back unchanged is one that the Jacobian takes to 0.
        let change = |k: usize| {
            if self.shape == Shape::Rest {
                image(k)
            } else {
                image(k) - node(k)
            }
        };
        let mut equations = vec![match &self.pinned {
            Some(point) => node(0) - Vector::constant(graph, point),
            None if self.shape == Shape::Rest => image(0),
            None => self.gap(image(0), node(0)),
        }];
        equations.extend(match self.kind {
            None => vec![],
            Some(Fold | Branch) => vec![change(1)],
            Some(Flip) => vec![image(1) + node(1)],
            Some(Hopf) => vec![image(1) + extra(0) * node(2), image(2) - extra(0) * node(1)],
            Some(Torus) => vec![
                image(1) - extra(0) * node(1) + extra(1) * node(2),
                image(2) - extra(1) * node(1) - extra(0) * node(2),
            ],
            Some(Cusp) => vec![change(1), change(2)],
            Some(BogdanovTakens) => vec![change(1), change(2) - node(1)],
        });
        let (row, heading) = (
            Vector::constant(graph, generic_vector(n, 4).as_slice()),
            Vector::constant(graph, self.heading),
        );
        let mut conditions: Vec<_> = (1..width / n)
            .map(|k| row.dot(node(k)) - f64::from(k == 1))
            .collect();
        conditions.extend(
            (self.kind == Some(Torus)).then(|| extra(0).square() + extra(1).square() - 1.0),
        );
        if self.shape == Shape::Cycle {
            conditions.push(heading.dot(node(0) - Vector::constant(graph, self.first)));
            conditions.extend((self.kind == Some(Fold)).then(|| heading.dot(node(1))));
        }
        equations
            .into_iter()
            .flat_map(Vector::iter)
            .chain(conditions)
            .collect()
    }
}
