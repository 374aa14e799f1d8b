//! Grows a one-dimensional stable or unstable manifold.
//!
//! That of an equilibrium is an orbit. That of a periodic point is a curve of orbits which end, or begin, on its eigenvector
//! right beside it. Those are followed by pseudo-arclength, with more nodes as they get longer. No step is ever inverted,
//! so the map need not be invertible, and each point lies on the manifold to within rounding.

use nalgebra::{DMatrix, DVector};

use crate::supervision::must_stop;
use crate::system::{
    Curve, Family, Linearization, Place, Segment, Shape, across, eigenpairs, moved,
};

/// Lengths are in sizes. Within this of the saddle, the manifold is taken for its tangent.
const NEAR: f64 = 1e-6;
const LONGEST_STEP: f64 = 0.01;
/// It is left once it is this far out.
const FURTHEST: f64 = 8.0;
/// Between two nodes the manifold stretches or shrinks by about the first of these, and nothing by more than the second.
const STRETCH: f64 = 30.0;
const MOST_STRETCH: f64 = 1e4;
const MOST_NODES: usize = 48;
/// A point lies on a stable manifold if its orbit comes this near to the saddle within so many steps.
const ARRIVED: f64 = 0.02;
const MOST_STEPS: usize = 48;

pub struct Saddle<'a> {
    family: &'a Family,
    point: Vec<f64>,
    /// 0 for an equilibrium.
    period: usize,
    /// Each real eigenvalue that is the only stable or the only unstable one, with its vector.
    lines: Vec<(bool, f64, Vec<f64>)>,
    largest: f64,
}

/// One way along one manifold.
#[derive(Clone)]
pub struct Side<'a> {
    family: &'a Family,
    pub saddle: Vec<f64>,
    pub is_stable: bool,
    direction: Vec<f64>,
    /// The steps between two nodes, and the factor by which the nearer of them is closer to the saddle. For an equilibrium
    /// they are 0, and a time in which little changes.
    steps: usize,
    factor: f64,
    /// If it begins elsewhere: the nodes of an orbit from there to the saddle, with the steps between each and the next.
    approach: Option<(Vec<f64>, Vec<usize>)>,
}

/// The image of each point after its number of steps, with its Jacobian.
fn iterated(
    family: &Family,
    points: &[(&[f64], usize)],
) -> Option<Vec<(DVector<f64>, DMatrix<f64>)>> {
    let n = family.dimension;
    let mut images: Vec<_> = points
        .iter()
        .map(|(point, _)| (DVector::from_column_slice(point), DMatrix::identity(n, n)))
        .collect();
    for step in 0..points.iter().map(|&(_, steps)| steps).max().unwrap_or(0) {
        let going: Vec<_> = (0..points.len()).filter(|&k| step < points[k].1).collect();
        let segments: Vec<_> = going
            .iter()
            .map(|&k| Segment {
                start: images[k].0.as_slice(),
                time: 0.0,
                length: 1.0,
            })
            .collect();
        for (&k, end) in going.iter().zip(family.ends(&segments, &[])?) {
            images[k] = (end.value, end.by_point * &images[k].1);
        }
    }
    Some(images)
}

impl<'a> Saddle<'a> {
    pub fn at(family: &'a Family, shape: Shape, point: &[f64]) -> Option<Self> {
        let (period, jacobian) = match shape {
            Shape::Periodic(period) => (period, iterated(family, &[(point, period)])?.remove(0).1),
            _ => (0, family.rule_at(&[point], &[])?.remove(0).by_point),
        };
        let pairs = eigenpairs(&jacobian)?;
        let growth = |[re, im]: [f64; 2]| if period == 0 { re } else { re.hypot(im) - 1.0 };
        let line = |is_stable: bool| {
            let own: Vec<_> = pairs
                .iter()
                .filter(|pair| (growth(pair.value) < 0.0) == is_stable)
                .collect();
            let [only] = own[..] else { return None };
            let vector: Vec<_> = only.vector.iter().map(|[re, _]| *re).collect();
            let length = vector
                .iter()
                .zip(&family.sizes)
                .map(|(x, size)| x.abs() / size)
                .fold(0.0, f64::max);
            (growth(only.value).abs() > 1e-6).then(|| {
                (
                    is_stable,
                    only.value[0],
                    vector.iter().map(|x| x / length).collect(),
                )
            })
        };
        Some(Self {
            family,
            point: point.to_vec(),
            period,
            lines: [true, false].into_iter().filter_map(line).collect(),
            largest: pairs[0].value[0].hypot(pairs[0].value[1]),
        })
    }

    pub fn sides(&self) -> Vec<Side<'a>> {
        let mut sides = Vec::new();
        for (is_stable, value, vector) in &self.lines {
            let rounds = (STRETCH.ln() / value.abs().ln().abs())
                .ceil()
                .min(MOST_STRETCH.ln() / self.largest.ln())
                .clamp(1.0, 64.0) as i32;
            let (steps, factor) = match self.period {
                0 => (0, 0.25 / self.largest),
                period => (
                    period * rounds as usize,
                    value.powi(if *is_stable { rounds } else { -rounds }),
                ),
            };
            sides.extend([1.0, -1.0].map(|sign| Side {
                family: self.family,
                saddle: self.point.clone(),
                is_stable: *is_stable,
                direction: vector.iter().map(|x| sign * x).collect(),
                steps,
                factor,
                approach: None,
            }));
        }
        sides
    }
}

/// The largest coordinate that is no angle, in sizes.
fn extent(family: &Family, point: &[f64]) -> f64 {
    let plain = (0..family.dimension).filter(|&k| family.angles.get(k).is_none());
    plain
        .map(|k| point[k].abs() / family.sizes[k])
        .fold(0.0, f64::max)
}

impl Side<'_> {
    /// The piece of the same stable set that leaves from this point, if its orbit comes to the saddle. It may be joined to
    /// the rest only far away, or for a map that cannot be inverted not at all.
    pub fn through(&self, point: &[f64]) -> Option<Self> {
        let (family, mut state) = (self.family, point.to_vec());
        let (mut nodes, mut links) = (state.clone(), Vec::new());
        for step in (1..=MOST_STEPS).take_while(|_| self.is_stable && self.steps > 0) {
            state = iterated(family, &[(&state, 1)])?
                .remove(0)
                .0
                .as_slice()
                .to_vec();
            if family.distance(&state, &self.saddle) < ARRIVED {
                nodes.extend((0..state.len()).map(|k| {
                    self.saddle[k] + family.angles.difference(k, state[k], self.saddle[k])
                }));
                links.push(step - 2 * links.len());
                return Some(Self {
                    approach: Some((nodes, links)),
                    ..self.clone()
                });
            } else if step % 2 == 0 {
                nodes.extend(&state);
                links.push(2);
            }
        }
        None
    }

    pub fn grow(&self, most_points: usize) -> Vec<Vec<f64>> {
        let mut points = vec![
            self.approach
                .as_ref()
                .map_or(&self.saddle[..], |(nodes, _)| &nodes[..self.saddle.len()])
                .to_vec(),
        ];
        let mut further: Box<dyn FnMut() -> Option<Vec<f64>>> = if self.steps == 0 {
            Box::new(self.orbit())
        } else {
            Box::new(self.orbits())
        };
        let (family, mut slow_steps) = (self.family, 0);
        while let Some(point) = further().filter(|_| points.len() < most_points && !must_stop()) {
            let (step, from_first) = (
                family.distance(&point, &points[points.len() - 1]),
                family.distance(&point, &points[0]),
            );
            // It has come to rest at a sink, or has gone round a loop.
            let has_left = points.len() > 100;
            slow_steps = if has_left && step < 1e-3 * LONGEST_STEP {
                slow_steps + 1
            } else {
                0
            };
            let has_closed = has_left && self.approach.is_some() && from_first < step;
            let is_far = extent(family, &point) > FURTHEST;
            points.push(point);
            if slow_steps > 50 || has_closed || is_far {
                break;
            }
        }
        points
    }

    /// The points of a flow's orbit, backward in time if it is stable.
    fn orbit(&self) -> impl FnMut() -> Option<Vec<f64>> {
        let (family, mut point) = (self.family, moved(&self.saddle, NEAR, &self.direction));
        move || {
            let rates = family.rule_at(&[&point], &[])?.remove(0).value;
            let speed = rates
                .iter()
                .zip(&family.sizes)
                .map(|(rate, size)| rate.abs() / size)
                .fold(0.0, f64::max);
            let length =
                (LONGEST_STEP / speed).min(self.factor) * if self.is_stable { -1.0 } else { 1.0 };
            let segment = Segment {
                start: &point,
                time: 0.0,
                length,
            };
            point = family.end_points(&[segment], &[])?.remove(0);
            Some(point.clone())
        }
    }

    /// The outer ends of ever longer orbits of a map.
    fn orbits(&self) -> impl FnMut() -> Option<Vec<f64>> {
        let (n, mut stride) = (self.family.dimension, 100.0 * NEAR);
        let (nodes, links) = self
            .approach
            .clone()
            .unwrap_or_else(|| (self.saddle.clone(), Vec::new()));
        let (mut chain, direction) = (
            Chain::new(self, links),
            [vec![0.0; nodes.len() - n], self.direction.clone()].concat(),
        );
        let mut place = chain
            .corrected(&nodes, &direction)
            .and_then(|own| chain.oriented(own, &direction));
        move || {
            let last = place.take()?;
            stride = stride.min(
                LONGEST_STEP
                    * (0.5
                        * last
                            .unknowns
                            .chunks(n)
                            .map(|node| extent(self.family, node))
                            .fold(2.0, f64::max))
                    .powf(1.2),
            );
            let mut next = chain.next(&last, &mut stride)?;
            while self
                .family
                .distance(&next.unknowns[next.unknowns.len() - n..], &self.saddle)
                > NEAR
            {
                chain = Chain::new(self, [&chain.links[..], &[self.steps]].concat());
                next = chain
                    .lengthened(next)
                    .filter(|_| chain.links.len() < MOST_NODES)?;
            }
            Some(place.insert(next).unknowns[..n].to_vec())
        }
    }
}

/// An orbit whose nodes run from the outer end to one beside the saddle.
struct Chain<'a> {
    side: &'a Side<'a>,
    /// The steps between each node and the next.
    links: Vec<usize>,
    weights: Vec<f64>,
}

impl<'a> Chain<'a> {
    fn new(side: &'a Side<'a>, links: Vec<usize>) -> Self {
        let weights = side
            .family
            .sizes
            .iter()
            .map(|size| 1.0 / size)
            .collect::<Vec<_>>()
            .repeat(links.len() + 1);
        Self {
            side,
            links,
            weights,
        }
    }

    /// A place of the chain that had one node less.
    fn lengthened(
        &self,
        Place {
            mut unknowns,
            mut tangent,
        }: Place,
    ) -> Option<Place> {
        let (Side { saddle, factor, .. }, last) =
            (self.side, unknowns.len() - self.side.saddle.len());
        for k in 0..saddle.len() {
            unknowns.push(saddle[k] + factor * (unknowns[last + k] - saddle[k]));
            tangent.push(factor * tangent[last + k]);
        }
        self.oriented(self.corrected(&unknowns, &tangent)?, &tangent)
    }
}

impl Curve for Chain<'_> {
    fn at(&self, unknowns: &[f64]) -> Option<Linearization> {
        let Side {
            family,
            saddle,
            is_stable,
            direction,
            ..
        } = self.side;
        let (n, count) = (family.dimension, unknowns.len());
        let ends = |link: usize| {
            if *is_stable {
                [link, link + 1]
            } else {
                [link + 1, link]
            }
            .map(|node| node * n)
        };
        let starts: Vec<_> = self
            .links
            .iter()
            .enumerate()
            .map(|(link, &steps)| (&unknowns[ends(link)[0]..][..n], steps))
            .collect();
        let (mut residual, mut jacobian) =
            (DVector::zeros(count - 1), DMatrix::zeros(count - 1, count));
        for (link, (image, slopes)) in iterated(family, &starts)?.into_iter().enumerate() {
            let [from, to] = ends(link);
            jacobian
                .view_mut((link * n, from), (n, n))
                .copy_from(&slopes);
            for k in 0..n {
                (residual[link * n + k], jacobian[(link * n + k, to + k)]) = (
                    family.angles.difference(k, image[k], unknowns[to + k]),
                    -1.0,
                );
            }
        }
        let normals = across(&DVector::from_column_slice(direction)).transpose();
        residual.rows_mut(count - n, n - 1).copy_from(
            &(&normals * DVector::from_vec(moved(&unknowns[count - n..], -1.0, saddle))),
        );
        jacobian
            .view_mut((count - n, count - n), (n - 1, n))
            .copy_from(&normals);
        Some(Linearization::of(residual, jacobian))
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }
}
