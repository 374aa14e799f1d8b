//! In one variable: the graph of the problem, with the steps of a run.

use super::lines::{blank, padded_range};
use super::parts::Panel;
use crate::display::{Annotations, Key, Mark, Marker, Pen, Swatch};
use crate::eval::Backend;
use crate::model::{Color, Grid};
use crate::system::{Evaluator, Form, Problem};

const SAMPLES: usize = 2000;
const CURVE: Pen = Pen::solid(Color::BLACK, 2.0);
const RULE: Pen = Pen::solid(Color::hex(0xaaaaaa), 1.0);
const STEPS: Pen = Pen::solid(Color::hex(0xb0127b), 1.2);

/// Each step of a method goes from the graph to the axis, which for Newton's is along the tangent. The `iterates` of a
/// map's own orbit make a cobweb.
pub fn graph(
    problem: &Problem,
    grid: &Grid,
    backend: Backend,
    iterates: &[f64],
    is_an_orbit: bool,
) -> Panel {
    let is_an_objective = matches!(problem.form, Form::Minima(_)) && !iterates.is_empty();
    let evaluator = Evaluator::new(
        &if is_an_orbit {
            problem.with_period(1)
        } else {
            problem.clone()
        },
        backend,
    );
    let on_the_graph = |places: &[f64]| -> Vec<[f64; 2]> {
        let values = evaluator.at_each(&places.iter().map(|&x| [x]).collect::<Vec<_>>());
        let height = |x: f64, at: &crate::system::Linearization| match at.residual[0] {
            _ if is_an_objective => at.objective,
            change if is_an_orbit => problem.angles.reduce(&[x + change])[0],
            residual => residual,
        };
        places
            .iter()
            .zip(&values)
            .map(|(&x, at)| [x, height(x, at)])
            .collect()
    };
    let curve = on_the_graph(
        &grid
            .resized(SAMPLES, 1)
            .starts()
            .map(|start| start[0])
            .collect::<Vec<_>>(),
    );
    let mut heights: Vec<_> = curve
        .iter()
        .map(|at| at[1])
        .filter(|y| y.abs() < 1e150)
        .collect();
    heights.sort_unstable_by(f64::total_cmp);
    // Leaving out the extremes keeps a pole from flattening the rest.
    let bulk = [2, 98].map(|percent| {
        heights
            .get(heights.len() * percent / 100)
            .copied()
            .unwrap_or(0.0)
    });
    let rule = grid.x.map(|x| [x, if is_an_orbit { x } else { 0.0 }]);
    let range = padded_range(
        bulk.into_iter().chain(
            rule.map(|at| at[1])
                .into_iter()
                .filter(|_| !is_an_objective),
        ),
        0.1,
    );

    let mut annotations = Annotations::default();
    annotations
        .lines
        .extend((!is_an_objective).then(|| (RULE, rule.to_vec())));
    let is_joined = |a: &[f64; 2], b: &[f64; 2]| (a[1] - b[1]).abs() < 0.5 * (range[1] - range[0]);
    annotations.lines.extend(
        curve
            .chunk_by(is_joined)
            .filter(|piece| piece.len() > 1)
            .map(|piece| (CURVE, piece.to_vec())),
    );
    let corners = on_the_graph(iterates).into_iter().flat_map(|[x, y]| {
        [
            [
                x,
                if is_an_objective {
                    y
                } else if is_an_orbit {
                    x
                } else {
                    0.0
                },
            ],
            [x, y],
        ]
    });
    let steps: Vec<_> = corners
        .take_while(|at| at.iter().all(|x| x.is_finite()))
        .collect();
    if let Some(&at) = steps.first() {
        annotations.marks.push(Mark {
            at,
            marker: Marker::Disc,
            color: STEPS.color,
            label: String::new(),
        });
        annotations.explain(Swatch::Line(STEPS), "the steps from one start");
        annotations.lines.push((STEPS, steps));
    }
    let name = match (is_an_orbit, is_an_objective) {
        (true, _) => format!("next {}", grid.names[0]),
        (_, true) => "objective".to_owned(),
        _ => "residual".to_owned(),
    };
    Panel {
        horizontal: Some((grid.x, grid.names[0].clone())),
        vertical: Some((range, name)),
        annotations,
        ..Panel::new("Graph of the residual", blank(), Key::None)
    }
}
