//! The words that keys choose among.

use super::color::Palette;
use super::figure::LegendPlace;
use super::method::{Derivatives, LineSearch};
use super::noise::NoiseKind;
use super::stop::{Norm, StopTest};
use super::style::{Coloring, Colormap, Shading};
use crate::proof::Preconditioner;
use crate::system::Stepping;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Complex,
    System,
    Map,
    Flow,
    Objective,
}

pub const KINDS: [(&str, Kind); 5] = [
    ("complex", Kind::Complex),
    ("system", Kind::System),
    ("map", Kind::Map),
    ("flow", Kind::Flow),
    ("objective", Kind::Objective),
];
pub const DIRECTIONS: [(&str, f64); 2] = [("up", 1.0), ("down", -1.0)];
pub const STOP_TESTS: [(&str, StopTest); 3] = [
    ("distance", StopTest::Distance),
    ("step", StopTest::Step),
    ("residual", StopTest::Residual),
];
pub const NORMS: [(&str, Norm); 2] = [("euclidean", Norm::Euclidean), ("max", Norm::Max)];
pub const NOISE_KINDS: [(&str, NoiseKind); 2] = [
    ("multiplicative", NoiseKind::Multiplicative),
    ("additive", NoiseKind::Additive),
];
/// Whether solutions that are not listed are drawn.
pub const OTHERS: [(&str, bool); 2] = [("color", true), ("white", false)];
pub const PALETTES: [(&str, Palette); 3] = [
    ("default", Palette::Default),
    ("colorblind", Palette::Colorblind),
    ("print", Palette::Print),
];
pub const SHADINGS: [(&str, Shading); 3] = [
    ("steps", Shading::Steps),
    ("smooth", Shading::Smooth),
    ("flat", Shading::Flat),
];
pub const COLORMAPS: [(&str, Option<Colormap>); 8] = [
    ("none", None),
    ("magma", Some(Colormap::Magma)),
    ("inferno", Some(Colormap::Inferno)),
    ("viridis", Some(Colormap::Viridis)),
    ("cividis", Some(Colormap::Cividis)),
    ("cubehelix", Some(Colormap::Cubehelix)),
    ("turbo", Some(Colormap::Turbo)),
    ("grey", Some(Colormap::Grey)),
];

pub const COLORINGS: [(&str, Coloring); 5] = [
    ("attractor", Coloring::Attractor),
    ("period", Coloring::Attractor),
    ("exponent", Coloring::Exponent),
    ("escape", Coloring::Escape),
    ("iterations", Coloring::Iterations),
];

/// Whether a figure is for a journal.
pub const FIGURE_STYLES: [(&str, bool); 2] = [("screen", false), ("journal", true)];
pub const LEGEND_PLACES: [(&str, LegendPlace); 3] = [
    ("below", LegendPlace::Below),
    ("right", LegendPlace::Right),
    ("none", LegendPlace::Nowhere),
];

/// Whether all runs share their shades.
pub const SCALES: [(&str, bool); 2] = [("per-run", false), ("shared", true)];
/// Whether a failed start shows its reason.
pub const FAILURE_STYLES: [(&str, bool); 2] = [("white", false), ("reason", true)];
pub const PRECONDITIONERS: [(&str, Preconditioner); 4] = [
    ("centre", Preconditioner::Centre),
    ("midpoint", Preconditioner::Midpoint),
    ("inverse", Preconditioner::Inverse),
    ("identity", Preconditioner::Identity),
];
pub const DERIVATIVES: [(&str, Derivatives); 2] = [
    ("exact", Derivatives::Exact),
    ("finite-difference", Derivatives::FiniteDifference),
];
pub const LINE_SEARCHES: [(&str, LineSearch); 5] = [
    ("wolfe", LineSearch::Wolfe),
    ("exact", LineSearch::Exact),
    ("backtracking", LineSearch::Backtracking),
    ("none", LineSearch::None),
    ("interpolating", LineSearch::Interpolating),
];

/// The columns of `stats.csv` that are measured, and that belong to no basin.
pub const CHARTED_STATISTICS: [&str; 28] = [
    "converged",
    "mean_evaluations",
    "mean_iterations",
    "nearest_share",
    "undrawn",
    "out_of_budget",
    "not_finite",
    "singular",
    "stalled",
    "saddle",
    "unlisted",
    "min_evaluations",
    "p25_evaluations",
    "median_evaluations",
    "p75_evaluations",
    "p90_evaluations",
    "p99_evaluations",
    "max_evaluations",
    "basin_entropy",
    "boundary_entropy",
    "uncertainty_exponent",
    "uncertainty_standard_error",
    "wada_share",
    "order",
    "mean_iterations_all",
    "failed_starts",
    "false_convergence",
    "chaotic_share",
];

pub const STEPPINGS: [(&str, Stepping); 2] =
    [("taylor", Stepping::Taylor), ("stiff", Stepping::Stiff)];
