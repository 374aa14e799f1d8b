//! Lines and markers that are drawn over a picture, in the coordinates of its axes.

use super::overlay::MOST_DISCS;
use crate::model::{Color, Grid};
use crate::report::{AttractorKind, Report};
use crate::solve::{Solution, Stability};

const STABLE: Color = Color::BLACK;
const UNSTABLE: Color = Color::WHITE;

/// Its shape tells the kinds of point apart, in grey print too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Marker {
    /// For a sink, and for a point that has no stability.
    Disc,
    /// For a saddle.
    Diamond,
    /// For a source.
    Triangle,
    /// For a point that is neither.
    Square,
}

impl Marker {
    pub fn of(stability: Stability) -> Self {
        match stability {
            Stability::Attracting => Self::Disc,
            Stability::Hyperbolic => Self::Diamond,
            Stability::Repelling => Self::Triangle,
            _ => Self::Square,
        }
    }

    pub fn of_solution(solution: &Solution) -> Self {
        solution
            .orbit
            .as_ref()
            .map_or(Self::Disc, |orbit| Self::of(orbit.stability))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Disc => "disc",
            Self::Diamond => "diamond",
            Self::Triangle => "triangle",
            Self::Square => "square",
        }
    }

    /// What it stands for among the points of a map or a flow.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Disc => "sink",
            Self::Diamond => "saddle",
            Self::Triangle => "source",
            Self::Square => "elliptic or neutral",
        }
    }

    /// The corners of one with a radius of about 1, with y downward. A disc has none.
    pub fn corners(self) -> &'static [[f64; 2]] {
        match self {
            Self::Disc => &[],
            Self::Diamond => &[[0.0, -1.5], [1.5, 0.0], [0.0, 1.5], [-1.5, 0.0]],
            Self::Triangle => &[[0.0, -1.6], [1.4, 0.9], [-1.4, 0.9]],
            Self::Square => &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]],
        }
    }
}

#[derive(Clone)]
pub struct Mark {
    pub at: [f64; 2],
    pub marker: Marker,
    pub color: Color,
    pub label: String,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub color: Color,
    pub width: f64,
    pub is_dashed: bool,
    /// Whether it has a rim, which sets it off from a picture.
    pub has_rim: bool,
}

impl Pen {
    pub const fn solid(color: Color, width: f64) -> Self {
        Self {
            color,
            width,
            is_dashed: false,
            has_rim: false,
        }
    }
}

/// What an entry of a legend shows.
#[derive(Clone, PartialEq)]
pub enum Swatch {
    Colors(Vec<Color>),
    Line(Pen),
    Marker(Marker, Color),
}

#[derive(Clone, Default)]
pub struct Annotations {
    pub lines: Vec<(Pen, Vec<[f64; 2]>)>,
    pub marks: Vec<Mark>,
    pub legend: Vec<(Swatch, String)>,
}

impl Annotations {
    /// Each entry stands once.
    pub fn explain(&mut self, swatch: Swatch, words: &str) {
        if !self
            .legend
            .iter()
            .any(|(own, text)| *own == swatch && text == words)
        {
            self.legend.push((swatch, words.to_owned()));
        }
    }

    /// A marker for each point of the attractors that have few. The others are dots in the picture itself.
    pub fn of_attractors(sets: &[&[f64]], grid: &Grid) -> Self {
        let mut all = Self::default();
        for set in sets {
            let dots = set.chunks(grid.origin.len());
            if dots.len() <= MOST_DISCS {
                all.add_markers(Marker::Disc, dots, grid, "attractor");
            } else if places_in(grid, dots).next().is_some() {
                all.explain(Swatch::Line(Pen::solid(STABLE, 1.1)), "attractor");
            }
        }
        all
    }

    /// The manifolds, the saddles, the sources and the edge states of a report. In a slice they would only mislead.
    pub fn of_boundaries(report: &Report, grid: &Grid) -> Self {
        let mut all = Self::default();
        let fits = |points: &[Vec<f64>]| {
            grid.chart.is_none()
                && grid.origin.len() <= 2
                && points.iter().all(|point| point.len() == grid.origin.len())
        };
        for manifold in report.manifolds.iter().rev().filter(|own| fits(&own.curve)) {
            let pen = if manifold.kind == "stable" {
                Pen::solid(STABLE, 1.1)
            } else {
                Pen {
                    has_rim: true,
                    ..Pen::solid(UNSTABLE, 1.1)
                }
            };
            all.add_curve(
                pen,
                &manifold.curve,
                grid,
                &format!("{} manifold", manifold.kind),
            );
        }
        for state in report.edge_states.iter().filter(|own| {
            fits(&own.points) && matches!(own.period, Some(crate::report::Period::Time(_)))
        }) {
            let closed = [&state.points[..], &state.points[..1]].concat();
            all.add_curve(
                Pen {
                    is_dashed: true,
                    ..Pen::solid(STABLE, 1.6)
                },
                &closed,
                grid,
                "unstable cycle",
            );
        }
        let is_periodic = |kind| matches!(kind, AttractorKind::Point | AttractorKind::Cycle);
        let sinks = report
            .attractors
            .iter()
            .filter(|own| is_periodic(own.kind) && own.time.is_none_or(|_| own.points.len() <= 16));
        let sinks = sinks.filter(|own| {
            !report.unstable_orbits.is_empty()
                && !matches!(own.period, Some(crate::report::Period::Time(_)))
        });
        let unstable = report
            .unstable_orbits
            .iter()
            .map(|own| (Marker::of(own.stability), &own.points));
        for (marker, points) in unstable
            .chain(sinks.map(|own| (Marker::Disc, &own.points)))
            .filter(|(_, points)| fits(points))
        {
            all.add_markers(
                marker,
                points.iter().map(Vec::as_slice),
                grid,
                marker.meaning(),
            );
        }
        all
    }

    fn add_markers<'p>(
        &mut self,
        marker: Marker,
        points: impl Iterator<Item = &'p [f64]>,
        grid: &Grid,
        meaning: &str,
    ) {
        for at in places_in(grid, points) {
            self.marks.push(Mark {
                at,
                marker,
                color: Color::BLACK,
                label: String::new(),
            });
            self.explain(Swatch::Marker(marker, Color::BLACK), meaning);
        }
    }

    /// It is cut where an angle jumps.
    fn add_curve(&mut self, pen: Pen, points: &[Vec<f64>], grid: &Grid, meaning: &str) {
        let places: Vec<_> = points
            .iter()
            .map(|point| grid.project(point))
            .map(|at| [at.a, at.b])
            .collect();
        let jump = grid
            .angles
            .iter()
            .map(|(_, angle)| 0.5 * angle.period)
            .fold(f64::INFINITY, f64::min);
        for piece in places.chunk_by(|a, b| (a[0] - b[0]).hypot(a[1] - b[1]) < jump) {
            if piece.iter().any(|&at| grid.shows(at)) {
                self.lines.push((pen, piece.to_vec()));
                self.explain(Swatch::Line(pen), meaning);
            }
        }
    }
}

/// Where the window shows these points, and their copies round its angles.
fn places_in<'p>(
    grid: &Grid,
    points: impl Iterator<Item = &'p [f64]>,
) -> impl Iterator<Item = [f64; 2]> {
    let places = points
        .flat_map(|point| grid.copies(point))
        .map(|at| [at.a, at.b]);
    places.filter(|&at| grid.shows(at))
}
