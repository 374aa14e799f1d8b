//! The indicators that come from the growth of small offsets along an orbit.
//!
//! A run carries a frame of offsets, which starts as the axes. After n steps it is the Jacobian M of those
//! steps, divided by a power of two that keeps it in range. From it come
//!
//! - the finite-time Lyapunov exponent, ln‖M‖₂ over the time (Shadden, Lekien and Marsden 2005);
//! - the fast Lyapunov indicator, the greatest ln‖M eⱼ‖ so far (Froeschlé, Lega and Gonczi 1997).
//!
//! The smaller alignment index (Skokos 2001) carries two more offsets, and measures the angle between them.

use std::f64::consts::LN_2;

use nalgebra::{DMatrix, DVector};

use super::meter::{Quantity, Reading};
use crate::basin::End;
use crate::dynamics::System;
use crate::formula::{Expr, Matrix, Primitive, Vector};
use crate::method::Run;
use crate::system::{Flow, MAX_SWEEPS};

/// An orbit is chaotic if an offset has grown by e to this power. On a torus one grows like the number of
/// steps, which stays far below that.
pub const CHAOTIC_GROWTH: f64 = 25.0;
/// In more variables a single offset stands for the frame, whose cost grows as their cube.
const MOST_AXES: usize = 8;
/// The squared length of a frame is kept between this and its reciprocal. Below it the frame has died, as
/// at a critical point.
const EXTREME: f64 = 1e290;
/// The frame then starts afresh, as if the orbit had missed that point by a rounding.
const NEAR_MISS: f64 = 1e-16;
/// The least alignment index. Its square must not underflow.
const ALIGNED: f64 = 1e-30;
/// The relative step of a difference, where a field jumps.
const DIFFERENCE_STEP: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub enum Growth {
    Ftle,
    Fli,
    Sali,
}

/// A length 2ᵖ√r, with r from ½ to 2, as the number 1.5 p + r. That rises with the length, so a tick can
/// compare lengths far beyond the range of doubles without a logarithm.
struct Level;

impl Level {
    const PER_DOUBLING: f64 = 1.5;

    fn of_logarithm(log: f64) -> f64 {
        let power = (log / LN_2).round();
        Self::PER_DOUBLING * power + (2.0 * (log - power * LN_2)).exp()
    }

    fn logarithm(level: f64) -> f64 {
        let power = ((level - 0.5) / Self::PER_DOUBLING).floor();
        power * LN_2 + 0.5 * (level - Self::PER_DOUBLING * power).ln()
    }
}

/// A unit vector that lies in no plane of symmetry.
pub fn oblique(dimension: usize, number: usize) -> DVector<f64> {
    DVector::from_fn(dimension, |k, _| {
        ((k + 2 + number * dimension) as f64).sqrt().fract() + 0.1
    })
    .normalize()
}

fn first_frame(dimension: usize) -> DMatrix<f64> {
    match dimension {
        ..=MOST_AXES => DMatrix::identity(dimension, dimension),
        _ => DMatrix::from_columns(&[oblique(dimension, 0)]),
    }
}

/// The image of an offset under one step.
type Push<'a, 'g> = &'a dyn Fn(Vector<'g>) -> Vector<'g>;

/// Carries the frame one step on. Returns the level of its power of two, that of its longest offset, and
/// its entries by columns.
fn carry_frame<'g>(run: &Run<'g>, push: Push<'_, 'g>) -> (Expr<'g>, Expr<'g>, Vec<Expr<'g>>) {
    let graph = run.graph();
    let firsts = first_frame(run.dimension());
    let firsts: Vec<_> = firsts
        .as_slice()
        .chunks(run.dimension())
        .map(|axis| Vector::constant(graph, axis))
        .collect();
    let offsets: Vec<_> = firsts.iter().map(|&first| run.variable(first)).collect();
    let images: Vec<_> = offsets
        .iter()
        .map(|offset| push(offset.get().map(Expr::rounded)))
        .collect();
    let square = images
        .iter()
        .map(|image| image.norm_squared())
        .reduce(Expr::at_least)
        .expect("a frame has an offset")
        .rounded();
    // A plane's orbits often start at a critical point, which says nothing of where they go.
    let (lives, afresh) = (
        square.gt(1.0 / EXTREME),
        run.iterations().gt(1.0).select(NEAR_MISS, 1.0),
    );
    let square = lives.select(square.at_most(EXTREME), afresh.square());
    // Half the biased exponent of the square gives the power of two that takes it near 1.
    let half = square.shift_right(53);
    let scale = half
        .binary(Primitive::Xor, graph.bits(1023))
        .binary(Primitive::AddBits, graph.bits(511))
        .shift_left(52);
    let power = run.number(0.0);
    power.set(power.get().rounded() + Level::PER_DOUBLING * (half.integer_to_float() - 511.0));
    let mut entries = Vec::new();
    for ((offset, image), first) in offsets.iter().zip(images).zip(firsts) {
        offset.set(scale * image.if_else(lives, afresh * first));
        entries.extend(offset.get().iter());
    }
    (power.get(), power.get() + square * scale * scale, entries)
}

/// Carries two unit offsets one step on, and returns the cosine and the sine of the angle between them.
///
/// The second is held by its parts along the first and across it. So the sine keeps its digits far below the
/// rounding of a difference of the two.
fn carry_pair<'g>(run: &Run<'g>, push: Push<'_, 'g>) -> [Expr<'g>; 2] {
    let (graph, n) = (run.graph(), run.dimension());
    let axes = match n {
        2 => DMatrix::identity(2, 2),
        _ => DMatrix::from_columns(&[oblique(n, 0), oblique(n, 1)])
            .qr()
            .q(),
    };
    let firsts = [0, 1].map(|k| Vector::constant(graph, &axes.as_slice()[k * n..][..n]));
    let ([along, across], [cosine, sine]) = (
        firsts.map(|first| run.variable(first)),
        [0.0, 1.0].map(|first| run.number(first)),
    );
    let [u, w] = [along, across].map(|offset| push(offset.get().map(Expr::rounded)));
    let stretch = u.norm_squared().sqrt();
    let u = u / stretch;
    let shear = u.dot(w);
    let w = w - shear * u;
    let width = w.norm_squared().sqrt();
    let [a, b] = [cosine.get().rounded(), sine.get().rounded()];
    let [a, b] = [a * stretch + b * shear, b * width];
    let length = (a.square() + b.square()).sqrt();
    // A singular step aligns all offsets.
    let is_regular = (stretch * width * length).gt(1.0 / EXTREME) & length.is_finite();
    along.set(u.if_else(is_regular, firsts[0]));
    across.set((w / width).if_else(is_regular, firsts[1]));
    cosine.set(is_regular.select(a / length, 1.0));
    sine.set(is_regular.select((b / length).at_least(ALIGNED), ALIGNED));
    [cosine.get(), sine.get()]
}

impl Quantity for Growth {
    fn step<'g>(&self, run: &Run<'g>, system: &System) -> Reading<'g> {
        // The variational equation leaves out what a jump of the field does to nearby orbits.
        let (before, may_jump) = (
            run.point(),
            system.problem.flow().is_some_and(Flow::has_hidden_jumps),
        );
        let step = run.advance(!may_jump);
        let push = |offset: Vector<'g>| {
            if !may_jump {
                return Matrix {
                    entries: step.jacobian.entries.map(Expr::rounded),
                } * offset;
            }
            let size = DIFFERENCE_STEP * system.sizes.iter().copied().fold(f64::INFINITY, f64::min);
            let beside =
                run.builder
                    .advance(before + size * offset, run.graph().truth(true), false);
            (1.0 / size) * (beside.lifted - step.lifted)
        };
        let (power, level, entries) = carry_frame(run, &push);
        let gauges = match self {
            Self::Ftle if !system.problem.is_flow() => {
                [vec![power, run.iterations()], entries].concat()
            }
            Self::Ftle => {
                let time = run.number(0.0);
                time.set(time.get() + step.time * system.units.time);
                [vec![power, time.get()], entries].concat()
            }
            Self::Fli => {
                let highest = run.number(Level::of_logarithm(0.0));
                highest.set(level.at_least(highest.get().rounded()));
                vec![highest.get()]
            }
            Self::Sali => carry_pair(run, &push).to_vec(),
        };
        Reading {
            is_chaotic: level.gt(Level::of_logarithm(CHAOTIC_GROWTH)),
            gauges,
        }
    }

    fn value(&self, end: &End, system: &System) -> f64 {
        match self {
            Self::Ftle => {
                let (rows, columns) = first_frame(system.dimension()).shape();
                let frame = DMatrix::from_fn(rows, columns, |i, j| end.gauge(2 + j * rows + i));
                let norm = frame
                    .try_svd(false, false, f64::EPSILON, MAX_SWEEPS)
                    .map_or(f64::NAN, |svd| svd.singular_values.max());
                (end.gauge(0) / Level::PER_DOUBLING * LN_2 + norm.ln()) / end.gauge(1)
            }
            Self::Fli => Level::logarithm(end.gauge(0)),
            // This is the shorter of ‖u + v‖ and ‖u − v‖.
            Self::Sali => end.gauge(1) * (2.0 / (1.0 + end.gauge(0).abs())).sqrt(),
        }
    }
}
