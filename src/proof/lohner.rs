//! Lohner's (1987) representation of a set that a flow turns and shears.
//!
//! A box around such a set grows with every step: the wrapping effect. Here the set is
//! centre + C·r₀ + B·r. The first box r₀ is carried by the linear flow C, and all later errors r
//! are kept in an orthogonal frame B that turns with the flow.

use nalgebra::DMatrix;

use super::matrix::Intervals;
use crate::interval::Interval;

/// A set of vectors, or of matrices column by column.
#[derive(Clone)]
pub(super) struct Lohner {
    pub centre: Intervals,
    carrier: Intervals,
    initial: Intervals,
    frame: Intervals,
    errors: Intervals,
}

impl Lohner {
    pub(super) fn new(region: &Intervals) -> Self {
        let (centre, identity) = (
            region.centre(),
            Intervals::identity(region.rows(), region.rows()),
        );
        let (initial, errors) = (region.clone() - &centre, region.map(|_| Interval::ZERO));
        Self {
            centre,
            carrier: identity.clone(),
            initial,
            frame: identity,
            errors,
        }
    }

    /// The set of all `base` + `slopes`·`offsets`, which may be far thinner than a box.
    pub(super) fn spanned(base: &Intervals, slopes: &Intervals, offsets: Intervals) -> Self {
        let (centre, carrier) = (base.centre(), slopes.centre());
        Self {
            errors: base.clone() - &centre + &(&(slopes.clone() - &carrier) * &offsets),
            frame: Intervals::identity(base.rows(), base.rows()),
            initial: offsets,
            centre,
            carrier,
        }
    }

    /// A box around the set and its centre.
    pub(super) fn hull(&self) -> Intervals {
        (&self.carrier * &self.initial + &(&self.frame * &self.errors) + &self.centre)
            .zip(&self.centre, Interval::hull)
    }

    /// A box around the image of the set, given as for [`Self::mapped`].
    pub(super) fn image_hull(&self, centre_image: &Intervals, jacobian: &Intervals) -> Intervals {
        &(jacobian * &self.carrier) * &self.initial
            + &(&(jacobian * &self.frame) * &self.errors)
            + centre_image
    }

    /// The image under a map, from the image of the centre and the Jacobian over the hull.
    ///
    /// The frame is orthogonal once each variable is divided by its entry of `sizes`, a power of
    /// two, so that the errors of a large variable do not leak into a tiny one.
    pub(super) fn mapped(
        &self,
        centre_image: &Intervals,
        jacobian: &Intervals,
        sizes: Option<&[f64]>,
    ) -> Option<Self> {
        let (carried, turned) = (jacobian * &self.carrier, jacobian * &self.frame);
        if !(carried.is_finite() && turned.is_finite() && centre_image.is_finite()) {
            return None;
        }
        let (centre, carrier) = (centre_image.centre(), carried.centre());
        let new_errors = centre_image.clone() - &centre + &(&(carried - &carrier) * &self.initial);
        let scaled = |matrix: Intervals, factor: &dyn Fn(&[f64], usize, usize) -> f64| match sizes {
            Some(sizes) => Intervals::from_fn(matrix.rows(), matrix.columns, |i, j| {
                matrix[(i, j)] * factor(sizes, i, j)
            }),
            None => matrix,
        };
        let rotation =
            self.frame_along(&scaled(turned.clone(), &|sizes, i, _| 1.0 / sizes[i]).midpoints());
        let inverse = scaled(orthogonal_inverse(&rotation)?, &|sizes, _, j| {
            1.0 / sizes[j]
        });
        let frame = scaled(rotation, &|sizes, i, _| sizes[i]);
        let errors = &(&inverse * &turned) * &self.errors + &(&inverse * &new_errors);
        errors.is_finite().then(|| Self {
            centre,
            carrier,
            initial: self.initial.clone(),
            frame,
            errors,
        })
    }

    /// The Q of a QR factorisation, whose first axis follows the longest edge of the errors.
    fn frame_along(&self, turned: &DMatrix<f64>) -> Intervals {
        let edge = |j: usize| {
            turned.column(j).norm()
                * (0..self.errors.columns)
                    .map(|k| self.errors[(j, k)].magnitude())
                    .fold(1e-300, f64::max)
        };
        let mut order: Vec<_> = (0..turned.ncols()).collect();
        order.sort_by(|&a, &b| edge(b).total_cmp(&edge(a)));
        Intervals::from(&turned.select_columns(&order).qr().q())
    }
}

/// With ε = ‖I − QᵀQ‖ < 1, the inverse (QᵀQ)⁻¹Qᵀ is within ε‖Qᵀ‖/(1 − ε) of Qᵀ.
fn orthogonal_inverse(q: &Intervals) -> Option<Intervals> {
    let transpose = q.transpose();
    let defect =
        Interval::from((Intervals::identity(q.columns, q.columns) - &(&transpose * q)).row_norm());
    let error = Interval::symmetric((defect * transpose.row_norm() / (Interval::ONE - defect)).hi);
    (defect.hi < 0.5).then(|| transpose.map(|entry| entry + error))
}
