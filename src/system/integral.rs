//! A first integral of a flow. Fixing its level takes one more variable out of a point.

use crate::formula::{Expr, Matrix, Template, Vector};

/// Newton's method takes this many steps, since a tape cannot stop early. It has found the level if
/// the last is below this share of the variable.
const NEWTON_STEPS: usize = 24;
const SETTLED: f64 = 1e-9;

/// The variable that is solved for is the last but one, before the section's.
#[derive(Clone, Debug)]
pub struct Integral {
    /// The integral minus its level, then its gradient; a function of the variables and the time.
    pub excess: Template,
    /// Newton's method for the variable starts here, which chooses the branch.
    pub near: f64,
    /// Whether its derivative along the flow is proved to be identically zero.
    pub is_conserved: bool,
}

impl Integral {
    /// The excess and its gradient at a point of the plane, whose variable equals `at`.
    fn at<'g>(&self, point: Vector<'g>, at: f64) -> (Expr<'g>, Vector<'g>) {
        let values = self.excess.apply(
            point
                .iter()
                .chain([at, 0.0].map(|value| point.graph.constant(value)))
                .collect(),
        );
        (values.get(0), values.slice(1..1 + point.len()))
    }

    /// `x` followed by the variable that puts it on the level, which is NaN if none does.
    pub fn lift<'g>(&self, x: Vector<'g>, at: f64) -> Vector<'g> {
        let with = |value: Expr<'g>| x.iter().chain([value]).collect();
        let (mut value, mut step) = (x.graph.constant(self.near), x.graph.constant(0.0));
        for _ in 0..NEWTON_STEPS {
            let (excess, gradient) = self.at(with(value), at);
            step = excess / gradient.get(x.len());
            value = value - step;
        }
        with(
            step.abs()
                .le(SETTLED * value.abs().at_least(1.0))
                .select(value, f64::NAN),
        )
    }

    /// The image of a lifted point and its Jacobian, along the level. An image on another branch is
    /// NaN.
    pub(super) fn reduce<'g>(
        &self,
        start: Vector<'g>,
        image: Vector<'g>,
        jacobian: Matrix<'g>,
        at: f64,
    ) -> (Vector<'g>, Matrix<'g>) {
        let n = start.len() - 1;
        let (gradient, at_image) = (self.at(start, at).1, self.at(image, at).1);
        let same_branch = (gradient.get(n) * at_image.get(n)).gt(0.0);
        let along_level = Matrix::from_fn(n, |i, j| {
            jacobian.get(i, j) - jacobian.get(i, n) * (gradient.get(j) / gradient.get(n))
        });
        (
            image.slice(0..n).map(|x| same_branch.select(x, f64::NAN)),
            along_level,
        )
    }
}
