//! Where the methods that seek all roots of a polynomial at once begin.

use crate::formula::{Complex, Expr, Graph, Vector};
use crate::polynomial::Polynomial;
use crate::system::Problem;

/// The code of an iteration grows with the square of the degree.
pub const MOST_SIMULTANEOUS: usize = 40;
/// The circle is turned by this angle, so that no symmetry of a real polynomial holds the points on
/// a line.
const TURN: f64 = 0.4;

#[derive(Clone, Debug)]
pub struct Simultaneous {
    pub leading_coefficient: [f64; 2],
    /// The first approximation is the pixel. These are the others, with their two parts end to end.
    pub others: Vec<f64>,
}

impl Simultaneous {
    /// They lie on a circle around the mean of the roots (Aberth 1973), at the geometric mean of
    /// the roots' distances.
    pub fn of(problem: &Problem) -> Option<Self> {
        let formula = problem
            .residual_formula(false)
            .filter(|_| problem.holomorphic && !problem.in_plane)?;
        let polynomial = Polynomial::of(&formula)
            .filter(|polynomial| (2..=MOST_SIMULTANEOUS).contains(&polynomial.degree()))?;
        let (graph, n) = (Graph::default(), polynomial.degree());
        let terms: Vec<_> = polynomial
            .enclosures()
            .iter()
            .map(|term| [term.re.midpoint(), term.im.midpoint()])
            .collect();
        let term = |k: usize| Complex::from_parts(Vector::constant(&graph, &terms[k]));
        let centre = -term(n - 1) / (term(n) * graph.constant(n as f64).into());
        let product = (Complex::from_parts(formula.apply(centre.parts(2))) / term(n)).abs();
        let radius = (product.log() / n as f64)
            .exp()
            .approximate()
            .filter(|radius| radius.is_normal());
        // If the mean is itself a root, a bound on all of them gives the scale.
        let radius = graph.constant(radius.unwrap_or(0.25 * polynomial.root_bound()));
        let point = |k: usize| {
            let angle = graph.constant(TURN + std::f64::consts::TAU * k as f64 / n as f64);
            (centre
                + Complex {
                    re: radius * angle.cos(),
                    im: radius * angle.sin(),
                })
            .parts(2)
            .iter()
        };
        Some(Self {
            leading_coefficient: terms[n],
            others: (1..n)
                .flat_map(point)
                .map(Expr::approximate)
                .collect::<Option<_>>()?,
        })
    }
}
