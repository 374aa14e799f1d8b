//! The gaps between the nodes of Aberth's iteration, each within 2⁻⁴⁰ of its size.

use super::dyadic::Dyadic;
use super::wide::{Number, Wide};

/// A gap is taken between the nodes' doubles while that loses no more than this factor. Each double
/// is within 2⁻⁵² of its node's size.
const LARGEST_CANCELLATION: f64 = 1024.0;

pub(super) struct Nodes<T> {
    exact: Vec<Dyadic>,
    pub near: Vec<T>,
    /// A smaller gap from each node is taken exactly.
    close: Vec<T>,
}

/// From one node to all the others.
pub(super) struct Gaps {
    pub product: Wide,
    /// The gap of the least size.
    pub nearest: Wide,
}

impl<T: Number> Nodes<T> {
    pub fn new(exact: Vec<Dyadic>) -> Self {
        let near: Vec<T> = exact
            .iter()
            .map(|node| Wide::of(&node.mantissa, -node.places).into())
            .collect();
        Self {
            close: near
                .iter()
                .map(|&z| z * T::real(1.0 / LARGEST_CANCELLATION))
                .collect(),
            near,
            exact,
        }
    }

    #[inline(always)]
    pub fn gap(&self, i: usize, j: usize) -> T {
        let rough = self.near[i] - self.near[j];
        if rough.exceeds(self.close[i]) {
            rough
        } else {
            self.exact_gap(i, j)
        }
    }

    #[cold]
    fn exact_gap(&self, i: usize, j: usize) -> T {
        let gap = self.exact[i].minus(&self.exact[j]);
        Wide::of(&gap.mantissa, -gap.places).into()
    }

    pub fn gaps_around(&self, i: usize) -> Gaps {
        let (mut product, mut exponent, mut nearest) = (T::real(1.0), 0, None);
        for j in (0..self.near.len()).filter(|&j| j != i) {
            let (gap, shed);
            gap = self.gap(i, j);
            (product, shed) = (product * gap).shed();
            exponent += shed;
            nearest = Some(
                nearest
                    .filter(|&nearest| gap.exceeds(nearest))
                    .unwrap_or(gap),
            );
        }
        // A node that is alone has all the room there is.
        Gaps {
            product: product.into() * Wide::two_to(exponent),
            nearest: nearest.map_or(Wide::two_to(1 << 40), Into::into),
        }
    }
}
