//! What a map or a flow does to volumes, where exact algebra can tell.
//!
//! No enclosure can show that a determinant is exactly 1, and only then is a point with |trace| < 2
//! elliptic.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::{One, Signed};

use super::problem::{Form, Problem};
use crate::formula::{Graph, Vector, jacobian};

impl Problem {
    /// How the modulus of the determinant at every periodic point compares with 1, if that is
    /// proved. It looks only at problems in two variables.
    pub fn area_change(&self) -> Option<Ordering> {
        let graph = Graph::default();
        match &self.form {
            Form::Map { map, .. } if self.dimension == 2 => {
                let x = Vector::inputs(&graph, 0..2);
                let slopes = jacobian(map.apply(x), x);
                let determinant =
                    slopes.get(0, 0) * slopes.get(1, 1) - slopes.get(0, 1) * slopes.get(1, 0);
                Some(determinant.exact_value()?.abs().cmp(&BigRational::one()))
            }
            // By Liouville's formula the multipliers' product is exp(∫ div f dt). Those along the
            // orbit and across the levels of an integral are 1.
            Form::Flow { flow, .. } if self.dimension == 2 && !flow.may_jump() => {
                let n = flow.field.outputs.len();
                let inputs = Vector::inputs(&graph, 0..n + 1);
                let slopes = jacobian(flow.field.apply(inputs), inputs.slice(0..n));
                let divergence = (0..n).map(|k| slopes.get(k, k)).collect::<Vector>().sum();
                Some(divergence.exact_value()?.cmp(&BigRational::default()))
            }
            _ => None,
        }
    }
}
