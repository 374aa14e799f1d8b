//! The three interval operators of Newton's type (Neumaier 1990).
//!
//! Each maps a box to one that holds all its zeros. If that lies strictly inside, there is exactly
//! one.

use super::krawczyk::Linear;
use super::matrix::Intervals;
use super::pieces::Pieces;
use crate::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// c − J(X)⁻¹F(c).
    Newton,
    /// c − Y·F(c) + (I − Y·J(X))(X − c).
    Krawczyk(Preconditioner),
    /// A Gauss–Seidel sweep over Y·J(X)(x − c) = −Y·F(c).
    HansenSengupta,
}

/// The matrix Y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Preconditioner {
    /// J(c)⁻¹.
    Centre,
    /// The inverse of the midpoint of J(X).
    Midpoint,
    /// The midpoint of the inverse of J(X).
    Inverse,
    Identity,
}

pub enum Image {
    Empty,
    /// Strictly inside the box.
    Unique(Intervals),
    /// All zeros of the box lie in this part of it.
    Within(Intervals),
}

impl Operator {
    pub fn name(self) -> &'static str {
        match self {
            Self::Newton => "interval-newton",
            Self::Krawczyk(_) => "krawczyk",
            Self::HansenSengupta => "hansen-sengupta",
        }
    }

    /// `jacobian` is over the box, and `at_centre` is at the point `centre` in it.
    pub fn apply(
        self,
        region: &Intervals,
        jacobian: &Intervals,
        centre: &Intervals,
        at_centre: &Linear,
    ) -> Image {
        let (n, value) = (region.rows(), &at_centre.value);
        let image = || match self {
            Self::Newton => Some(centre.clone() - &jacobian.solve(value)?),
            Self::Krawczyk(preconditioner) => {
                let identity = Intervals::identity(n, n);
                let y = match preconditioner {
                    Preconditioner::Centre => at_centre.jacobian.approximate_inverse()?,
                    Preconditioner::Midpoint => jacobian.approximate_inverse()?,
                    Preconditioner::Inverse => jacobian.solve(&identity)?.centre(),
                    Preconditioner::Identity => identity.clone(),
                };
                Some(
                    &(identity - &(&y * jacobian)) * &(region.clone() - centre) - &(&y * value)
                        + centre,
                )
            }
            Self::HansenSengupta => {
                let y = jacobian
                    .approximate_inverse()
                    .unwrap_or_else(|| Intervals::identity(n, n));
                Some(gauss_seidel(
                    &(&y * jacobian),
                    &(&y * value),
                    region,
                    centre,
                ))
            }
        };
        match image() {
            None => Image::Within(region.clone()),
            Some(image) if !image.all(region, Interval::overlaps) => Image::Empty,
            Some(image) if image.all(region, Interval::is_strictly_inside) => Image::Unique(image),
            Some(image) => Image::Within(image.zip(region, Interval::intersection)),
        }
    }
}

fn gauss_seidel(
    matrix: &Intervals,
    value: &Intervals,
    region: &Intervals,
    centre: &Intervals,
) -> Intervals {
    let (mut image, mut offsets) = (region.clone(), (region.clone() - centre).entries);
    for (i, &side) in region.entries.iter().enumerate() {
        let others = (0..offsets.len()).filter(|&j| j != i);
        let rest = others.fold(-value.entries[i], |rest, j| {
            rest - matrix[(i, j)] * offsets[j]
        });
        // Pieces that reach into the box from outside it never make its image lie strictly inside.
        let pieces = Pieces::quotient(rest, matrix[(i, i)])
            .iter()
            .map(|piece| piece + centre.entries[i]);
        let Some(next) = pieces
            .filter(|piece| piece.overlaps(side))
            .reduce(Interval::hull)
        else {
            return image.with_side(i, Interval::new(side.hi.next_up(), f64::INFINITY));
        };
        (image.entries[i], offsets[i]) = (next, next.intersection(side) - centre.entries[i]);
    }
    image
}
