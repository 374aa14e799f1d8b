//! The algorithm and the box of a search, where the config leaves them open.

use std::cell::LazyCell;

use crate::model::{SearchAlgorithm, SearchPlan};
use crate::polynomial::Polynomial;
use crate::proof::{Intervals, Operator};
use crate::system::{Form, Problem};

/// Up to this degree, all the roots come sooner than a subdivision of a box.
const MOST_DEGREE_IN_A_BOX: usize = 256;
/// The tests of a box expand a polynomial at its centre, which takes the degree's square.
pub(super) const MOST_DEGREE_TO_EXPAND: usize = 2048;
/// The largest box that stands for the whole plane.
const LARGEST_BOUND: f64 = 1e300;

pub(super) const HANSEN_SENGUPTA: SearchAlgorithm =
    SearchAlgorithm::Operator(Operator::HansenSengupta);

pub(super) struct Choice {
    pub algorithm: SearchAlgorithm,
    pub domain: Intervals,
    /// Whether the domain is proved to hold every solution that there is.
    pub is_whole_plane: bool,
    /// The residual, if it is a polynomial.
    pub polynomial: Option<Polynomial>,
    /// For a complex polynomial map.
    pub escape_radius: Option<f64>,
}

/// The error says what the algorithm needs.
pub(super) fn choose(problem: &Problem, plan: &SearchPlan) -> Result<Choice, &'static str> {
    let is_formula = matches!(problem.form, Form::Zeros(_) | Form::Map { .. });
    let is_scalar = is_formula && problem.is_scalar();
    let polynomial = plan
        .polynomial
        .clone()
        .or_else(|| Polynomial::of(&is_scalar.then(|| problem.residual_formula(false))??));
    let complex = polynomial.as_ref().filter(|_| problem.holomorphic);
    let escape_radius = LazyCell::new(|| {
        Polynomial::of(problem.map().filter(|_| problem.holomorphic)?)?.escape_radius()
    });
    let bound = (!plan.has_box && !plan.has_window)
        .then(|| escape_radius.or(complex.map(Polynomial::root_bound)))
        .flatten();

    let is_easy = |polynomial: &Polynomial| {
        polynomial.is_exact() && polynomial.degree() <= MOST_DEGREE_IN_A_BOX
    };
    let algorithm = match plan.algorithm {
        SearchAlgorithm::Auto
            if complex
                .is_some_and(|p| problem.map().is_none() && (p.is_exact() || bound.is_some())) =>
        {
            SearchAlgorithm::Aberth
        }
        SearchAlgorithm::Auto if polynomial.as_ref().is_some_and(is_easy) => {
            SearchAlgorithm::Aberth
        }
        SearchAlgorithm::Auto if is_formula && problem.dimension == 1 => SearchAlgorithm::Monotone,
        SearchAlgorithm::Auto if is_formula => SearchAlgorithm::Propagation,
        SearchAlgorithm::Auto => HANSEN_SENGUPTA,
        SearchAlgorithm::Propagation if !is_formula => return Err("equations or a map"),
        SearchAlgorithm::FixedPoint(5) if escape_radius.is_none() => {
            return Err("a complex polynomial of degree 2 or more, with a `period`");
        }
        SearchAlgorithm::FixedPoint(_) if problem.map().is_none() => return Err("a map"),
        SearchAlgorithm::Monotone if !is_formula || problem.dimension != 1 => {
            return Err("an equation or a map in one real variable");
        }
        SearchAlgorithm::Yakoubsohn | SearchAlgorithm::Ceval
            if complex.is_none_or(|p| p.degree() > MOST_DEGREE_TO_EXPAND) =>
        {
            return Err("a complex polynomial of degree 1 to 2048");
        }
        SearchAlgorithm::Aberth if polynomial.is_none() => {
            return Err("a polynomial in one variable, of degree 1 to 20,000");
        }
        chosen => chosen,
    };
    Ok(Choice {
        algorithm,
        domain: bound.map_or_else(
            || plan.domain(),
            |bound| Intervals::around(&[0.0; 2], bound.min(LARGEST_BOUND)),
        ),
        is_whole_plane: bound
            .is_some_and(|bound| bound <= LARGEST_BOUND || algorithm == SearchAlgorithm::Aberth),
        escape_radius: *escape_radius,
        polynomial,
    })
}
