//! Every key of an experiment, once: its name, its values, its default and its meaning.
//!
//! The checks and the builder use these constants, and the schema and `docs/keys.md` are made from
//! them.

use super::algorithm::SEARCH_ALGORITHMS;
use super::choices::{
    COLORINGS, COLORMAPS, DIRECTIONS, FAILURE_STYLES, FIGURE_STYLES, KINDS, LEGEND_PLACES,
    LINE_SEARCHES, NOISE_KINDS, NORMS, OTHERS, PALETTES, PRECONDITIONERS, SCALES, SHADINGS,
    STEPPINGS, STOP_TESTS,
};
use super::key::{Fallback, Key, Shape, choice_names};

/// A module with a constant for each key, and `KEYS` for all of them.
macro_rules! section {
    ($module:ident {
        $($constant:ident $name:literal: $shape:expr, $fallback:expr, $help:literal;)*
    }) => {
        pub mod $module {
            use super::Fallback::*;
            use super::Shape::*;
            use super::*;

            $(pub const $constant: Key =
                Key { name: $name, shape: $shape, fallback: $fallback, help: $help };)*
            pub const KEYS: &[Key] = &[$($constant),*];
        }
    };
}

section!(root {
    TITLE "title": Text, Nothing, "For the page and the figures";
    PROBLEM "problem": Either(&[Section(problem::KEYS), OneOrMore(&Formula)]), Required,
        "The equation, map, flow or objective. It may be just its formulas, or a preset's name";
    PROBLEMS "problems": List(&NamedProblem), Nothing,
        "In place of `problem`: several, each with a `name`, and perhaps its own `grid`, \
         `solutions` and `search`";
    GRID "grid": Either(&[Section(grid::KEYS), Formula]), Nothing, "The starts. It may be just their `size`";
    METHODS "methods": OneOrMore(&Method), Is("newton"), "The methods to run from each start";
    STOP "stop": Section(stop::KEYS), Nothing, "When a run ends";
    NOISE "noise": Either(&[Section(noise::KEYS), OneOrMore(&Number)]), Nothing, "Noise in each value that a method evaluates";
    SOLUTIONS "solutions": OneOrMore(&Either(&[Section(solution::KEYS), OneOrMore(&Number)])),
        Nothing, "Fixes the order, names and colours of some solutions. All are found without it";
    ATTRACTORS "attractors": OneOrMore(&Section(attractor::KEYS)), Nothing,
        "Fixes the order, names and colours of some attractors. All are found without it";
    OTHERS_DRAWN "others": Choice(|| choice_names(&OTHERS)), Is("color"),
        "Whether the solutions that are not listed are drawn";
    MAX_SOLUTIONS "max_solutions": Number, Is("128"),
        "Beyond it, the solutions nearest the window's centre are kept";
    ROTATION "rotation": Section(rotation::KEYS), Nothing, "What the method `rotation` counts the turns of";
    PICTURE "picture": Section(picture::KEYS), Nothing, "Colours and shades";
    FIGURES "figures": OneOrMore(&Section(figure::KEYS)), Nothing, "Pictures with axes and legends";
    STATISTICS "statistics": Section(statistics::KEYS), Nothing, "What is measured, and how";
    SEARCH "search": Section(search::KEYS), Nothing, "The search for all solutions in a box";
    CONTINUATION "continuation": Section(continuation::KEYS), Nothing, "What `basins continue` follows the solutions along";
});

section!(problem {
    PRESET "preset": Preset, Nothing, "A problem and a window to start from";
    KIND "kind": Choice(|| choice_names(&KINDS)), Depends("from the equations"), "What the equations are";
    VARIABLES "variables": OneOrMore(&Text), Depends("from the equations"), "Their names. `u[1..N]` stands for N of them";
    PARAMETERS "parameters": Named(&Swept), Nothing,
        "Constant formulas, which may use each other in any order";
    EQUATION "equation": OneOrMore(&Formula), Nothing, "Another name for `equations`";
    WHERE "where": Either(&[Named(&Formula), OneOrMore(&Formula)]), Nothing,
        "Named parts such as `r`, and functions such as `g(u)`, in any order";
    EQUATIONS "equations": Either(&[OneOrMore(&Formula), Named(&Formula)]), Required,
        "A formula for each variable, or the one formula of an objective";
    DATA "data": Named(&Either(&[List(&Number), List(&List(&Number)), Text])), Nothing,
        "Constant vectors and matrices, used as `w[i]` and `A[i, j]`: lists, or a CSV or `.npy` file";
    CYCLIC "cyclic": OneOrMore(&Text), Nothing, "The variables whose index goes round, so that `q[0]` is `q[N]`";
    PERIOD "period": Swept, Depends("1 for a map or a flow"),
        "The period of the points sought. With it, a complex formula is a map";
    WRAP "wrap": Named(&Range), Nothing,
        "For each variable that is an angle, the two ends that are one point";
    SECTION "section": Section(section::KEYS), Nothing, "The time or the plane at which a flow is sampled, which makes it a Poincaré map";
    EVENTS "events": OneOrMore(&Section(event::KEYS)), Nothing, "Conditions at which a flow's state is reset, such as impacts and spikes";
    OBSERVABLES "observables": Named(&Formula), Nothing,
        "For `dynamics`: formulas, each with a name, whose means along each attractor are reported";
    GROUP_BY "group_by": Text, Nothing, "An observable. Starts with the same mean of it are one class, and no attractors are sought";
    EXITS "exits": Named(&Formula), Nothing,
        "For `dynamics` and the indicators: conditions such as `abs(v) > 10`, each with a name, that end an orbit";
    INTEGRAL "integral": Section(integral::KEYS), Nothing, "Fixes the level of a first integral";
    INTEGRATOR "integrator": Section(integrator::KEYS), Nothing, "A flow's accuracy";
});

section!(section {
    TIME "time": Number, Nothing, "The Poincaré map integrates from time 0 to this time";
    VARIABLE "variable": Text, Nothing, "Or it integrates until this variable next crosses `at`";
    AT "at": Number, Is("0"), "The place of that plane";
    DIRECTION "direction": Choice(|| choice_names(&DIRECTIONS)), Is("up"), "Whether the variable rises or falls as an orbit crosses the plane";
    MAX_TIME "max_time": Number, Is("100"), "An orbit that has not returned by then has no image";
});

section!(event {
    WHEN "when": Formula, Required, "It happens as this condition becomes true, or as the two sides of this equation meet";
    SET "set": Named(&Formula), Required, "The new values of some variables, as formulas of the old ones";
});

section!(integral {
    FORMULA "formula": Formula, Required, "A function of the variables that the flow conserves";
    LEVEL "level": Number, Required, "The value at which the integral is held";
    SOLVE_FOR "solve_for": Text, Required, "The variable that the level determines";
    NEAR "near": Number, Is("1"),
        "Newton's method finds that variable from here, which chooses its branch";
});

section!(integrator {
    METHOD "method": Choice(|| choice_names(&STEPPINGS)), Depends("the one that takes fewer steps"),
        "Taylor series, or an implicit method for stiff flows";
    ACCURACY "accuracy": Number, Depends("tolerance/100, from 1e-13 to 1e-5"),
        "The error allowed in an image, relative to the variables' sizes or to a larger image";
    MAX_STEP "max_step": Number, Depends("a quarter of `time` or `max_time`"),
        "Lower it if the field has a pulse much briefer than a thirtieth of that";
    MAX_STEPS "max_steps": Number, Depends("4 to 8 times what sample orbits need; at least 32"),
        "An orbit that needs more for one return counts as not finite";
});

section!(range {
    FROM "from": Number, Required, "The first value";
    TO "to": Number, Required, "The last value";
    COUNT "count": Number, Is("11"), "The number of frames";
});

section!(grid {
    X "x": Range, Is("[-2, 2]"), "The window's horizontal range. Starts are pixel centres";
    Y "y": Range, Is("[-2, 2]"), "The window's vertical range. The top row has the largest y";
    SIZE "size": OneOrMore(&Number), Depends("1000, or `[1000, 100]` in one variable"),
        "The pixels along a side, or `[width, height]`";
    AXES "axes": OneOrMore(&OneOrMore(&Text)), Depends("the first two variables"),
        "Two variables, parameters, vectors or new names; a complex parameter; or `hessian`";
    AT "at": Either(&[OneOrMore(&Number), Named(&Number)]), Depends("the origin"),
        "A point that the plane passes through: a list, one number for all, or some variables by name";
    START "start": Either(&[OneOrMore(&Formula), Named(&Formula)]), Depends("every free critical point"),
        "Each pixel's start, as formulas in the names of the axes";
    VIEW_OF "view_of": Section(view_of::KEYS), Nothing,
        "The grid that this one is a view of. Tolerances and time steps are fitted to that one, so that all its views agree";
});

section!(view_of {
    X "x": Range, Required, "Its horizontal range";
    Y "y": Range, Required, "Its vertical range";
    SIZE "size": OneOrMore(&Number), Required, "Its pixels along a side, or `[width, height]`";
});

section!(method {
    NAME "name": Text, Required, "A built-in method, or the name of this formula";
    LABEL "label": Text, Depends("the name"), "What files and tables call it";
    FORMULA "formula": OneOrMore(&Formula), Nothing,
        "Steps such as `u = f(z)/df(z)`. The last is the next iterate";
    PARAMETERS "parameters": Named(&Swept), Nothing, "The formula's constants";
    FIRST "first": Named(&Formula), Nothing,
        "What a method with memory remembers in its first iteration";
});

section!(option {
    STEP "step": Swept, Depends("1; 0.01 for `cauchy`, 0.05 for `nelder-mead`"),
        "The fixed step, a line search's first trial, or the relative size of the first simplex \
         or trust region";
    DERIVATIVES "derivatives": Choice(|| choice_names(&crate::model::choices::DERIVATIVES)),
        Is("exact"), "How Jacobians and gradients are found";
    DIFFERENCE_STEP "difference_step": Swept, Is("2^-26"), "A forward difference's relative step";
    LINE_SEARCH "line_search": Choice(|| choice_names(&LINE_SEARCHES)),
        Depends("`wolfe`; `backtracking` for `broyden`; `none` for `newton`"),
        "All take `interpolating`. `broyden` also takes `none`, and the methods of descent `exact`";
    C1 "c1": Swept, Depends("1e-4; 0.5 for `armijo`"), "The constant of sufficient decrease";
    C2 "c2": Swept, Depends("0.9; 0.1 for conjugate gradients"), "The curvature test's constant";
    SHRINK "shrink": Swept, Depends("0.5; 0.25 for `dogleg`"),
        "What a backtracking step, a simplex or a trust region is multiplied by";
    CONTRACT "contract": Swept, Depends("that of `shrink`"), "Nelder and Mead's contraction";
    EXPAND "expand": Swept, Depends("2; 10 for `levenberg-marquardt`"),
        "What a trial step, a simplex or the damping grows by";
    MIN_STEP "min_step": Swept, Is("2^-20"), "Below it a backtracking search gives up, and Broyden's method rebuilds its Jacobian";
    REFRESH "refresh": Boolean, Depends("that of `noise`"), "Replaces `noise.refresh` for this method";
    SAFEGUARD "safeguard": Swept, Is("0.1"), "No trial lies within this share of a bracket's ends";
    MAX_TRIALS "max_trials": Swept, Is("30"), "The most trials of one line search";
    SEARCH_TOLERANCE "search_tolerance": Swept, Is("1e-6"), "An exact search's relative accuracy";
    MEMORY "memory": Swept, Is("5"), "The steps that `l-bfgs` remembers";
    DAMPING "damping": Swept, Is("1e-3"), "The first λ of Levenberg and Marquardt";
});

section!(stop {
    TOLERANCE "tolerance": Number, Depends("1e-4, or to suit the units"),
        "A run has converged once the quantity that `test` names is below this";
    TEST "test": Choice(|| choice_names(&STOP_TESTS)), Is("distance"),
        "What must fall below the tolerance: the distance to a solution, the last step, or \
         the residual";
    NORM "norm": Choice(|| choice_names(&NORMS)), Is("euclidean"), "How the `test` measures a vector";
    MAX_EVALUATIONS "max_evaluations": Number, Is("5000"), "The budget of a run";
    MAX_ITERATIONS "max_iterations": Number, Nothing, "A second budget. An indicator follows each start for so many steps";
});

section!(noise {
    KIND "kind": Choice(|| choice_names(&NOISE_KINDS)), Is("multiplicative"),
        "Whether a value v becomes v(1 + η) or v + η";
    SIGMA "sigma": OneOrMore(&Number), Required,
        "The standard deviation of η. Each method runs at each level";
    SEED "seed": Number, Is("1"), "The same seed gives the same draws";
    DERIVATIVES "derivatives": Boolean, Is("true"), "`false` spares exact Jacobians and gradients";
    REFRESH "refresh": Boolean, Is("true"),
        "`false` makes a line search keep the value that it last accepted, and not evaluate \
         it afresh";
});

section!(solution {
    AT "at": OneOrMore(&Number), Required,
        "A point within 5% of the window from the solution. It may be complex, as in `1 + 2*i`";
    NAME "name": Text, Nothing, "For legends and tables";
    COLOR "color": Text, Depends("the palette's next"),
        "A CSS name or `\"#rrggbb\"`. `white` leaves the solution undrawn";
    PERIOD "period": Number, Depends("the time until it comes back"),
        "For a flow with no `section`: about how long the orbit through `at` takes";
});

section!(attractor {
    AT "at": OneOrMore(&Number), Required, "A start whose orbit goes to the attractor";
    NAME "name": Text, Nothing, "For legends and tables";
    COLOR "color": Text, Depends("the palette's next"), "A CSS name or `\"#rrggbb\"`";
});

section!(continuation {
    PARAMETER "parameter": OneOrMore(&Text), Required, "A parameter of the problem. With two, the curves of bifurcations are followed";
    RANGE "range": Either(&[Range, List(&Range)]), Required, "Its ends, or those of each";
    FRAMES "frames": Number, Depends("24; 12 for a flow"), "The values at which the basins are measured, and more branches are sought";
    DOUBLINGS "doublings": Number, Depends("4; 3 for a flow; 2 in two parameters"), "How often a period may double";
    SHOW "show": Text, Depends("the first variable"),
        "The diagram's vertical axis: a variable, `amplitude of` one, an observable, `norm` or `period`";
});

section!(rotation {
    VARIABLE "variable": Text, Depends("the first under `wrap`, or the only one"),
        "An angle, whose turns are counted. Of any other variable, the mean advance is measured";
    CENTRE "centre": List(&Number), Depends("the origin, if no variable is an angle"),
        "In place of `variable`: the point that the first two variables turn around";
});

section!(picture {
    PALETTE "palette": Choice(|| choice_names(&PALETTES)), Depends("`default`; `print` beside a figure for a journal"),
        "`colorblind` has the colours of Okabe and Ito (2008). The first five of `print` differ in grey too. Both replace any that are listed";
    SHADING "shading": Choice(|| choice_names(&SHADINGS)),
        Depends("`steps`; `smooth` for `dynamics` alone with a `colormap`; else `flat` beside a figure for a journal"),
        "How the cost is shown. `steps` has five shades, and the darkest is the cheapest";
    SCALE "scale": Choice(|| choice_names(&SCALES)), Is("per-run"),
        "Each shade covers about a fifth of the converged starts, of one run or of all";
    FAILURES "failures": Choice(|| choice_names(&FAILURE_STYLES)), Is("white"),
        "`reason`: light grey out of budget, black not finite, dark grey singular, mid grey \
         stalled, sand saddle, lilac false convergence";
    COLORMAP "colormap": Choice(|| choice_names(&COLORMAPS)),
        Depends("`magma` in a complex problem, or else `none`"),
        "The colours of an indicator, of the time to escape, or of a method's iterations. With `none`, escape is a grey basin";
    COLOR_BY "color_by": Either(&[Choice(|| choice_names(&COLORINGS)), Text]), Depends("`attractor`; `iterations` for methods with a `colormap`"),
        "`iterations` shows only those, in the `colormap`. The rest is what `dynamics` shows of a bounded orbit. `escape` leaves it black. In a parameter plane, \
         `attractor` is its `period`, and `exponent` its largest Lyapunov exponent. The name of an observable shows its mean";
    ATTRACTORS "attractors": Boolean, Is("true"), "Draws the attractors' points over their basins";
    TRAPS "traps": Boolean, Is("false"), "Colours the cycles in which runs get stuck";
    SHADE_LIMITS "shade_limits": Named(&List(&Number)), Depends("fitted"),
        "For each run that is named, the highest cost of its first four shades";
    VALUE_RANGE "value_range": Named(&Range), Depends("fitted"),
        "For each run that is coloured by a value, such as an exponent, the ends of its colour bar";
    SUPERSAMPLE "supersample": Number, Is("1"),
        "A pixel averages this many starts a side, up to 8. Arrays and statistics have them all";
});

section!(figure {
    NAME "name": Text, Depends("`figure-1`, …"), "The stem of its files";
    TITLE "title": Text, Nothing, "It stands above the panels";
    PANELS "panels": OneOrMore(&Text), Required, "Names of runs, `contour`, `portrait` or `histogram`";
    COLUMNS "columns": Number, Depends("by the number of panels"), "The panels in a row";
    STYLE "style": Choice(|| choice_names(&FIGURE_STYLES)), Is("screen"),
        "`journal` has the width of one column or two, text of 8 pt, and makes `print` the picture's palette";
    WIDTH "width": Text, Depends("for print, 8.6cm or with panels side by side 17.8cm"), "On paper, in `cm`, `mm`, `in` or `pt`";
    FONT_SIZE "font_size": Text, Depends("for print, 8pt"), "That of the numbers on the axes";
    X_LABEL "x_label": Text, Depends("the variable"), "Here and in any other label, mathematics stands between dollars";
    Y_LABEL "y_label": Text, Depends("the variable"), "That of the vertical axis";
    PANEL_TITLES "panel_titles": OneOrMore(&Text), Depends("what each shows"), "One for each panel";
    LEGEND "legend": Choice(|| choice_names(&LEGEND_PLACES)), Is("below"), "Its place";
    MARKERS "markers": Boolean, Is("true"),
        "A black dot on each drawn solution, and a white one on the others";
    RADIUS_CIRCLES "radius_circles": Boolean, Is("false"), "Each basin's radius of convergence";
    ZERO_CURVES "zero_curves": Boolean, Is("false"),
        "In two variables, the curves F₁ = 0 and F₂ = 0";
});

section!(statistics {
    ENTROPY_BOX "entropy_box": Number, Is("5"),
        "The side in pixels of the boxes for the entropies and the Wada test";
    SCALING_BOXES "scaling_boxes": List(&Number), Is("[5, 10, 15, 20, 30]"),
        "The sides for the uncertainty exponent";
    CHARTS "charts": OneOrMore(&Text), Nothing,
        "Columns of `stats.csv` that a series charts against its parameter";
    BOX "box": Either(&[Range, List(&Range)]), Depends("in more than two variables, one fitted to the window's orbits"),
        "`dynamics` also gives the shares of this box, by sampling";
    SAMPLES "samples": Number, Is("4000"), "The starts that are drawn from the box; 0 for none";
    SEED "seed": Number, Is("1"), "The same seed draws the same starts";
    FIXED_POINTS "fixed_points": Boolean, Is("false"),
        "Lists the strange fixed points of each method that is a rational map";
});

section!(search {
    BOX "box": Either(&[Range, List(&Range)]),
        Depends("the window; without one, the whole plane for a complex polynomial"),
        "`[low, high]` for each real variable";
    ALGORITHM "algorithm": Choice(|| choice_names(&SEARCH_ALGORITHMS)), Is("auto"), "A box's test";
    PRECONDITIONER "preconditioner": Choice(|| choice_names(&PRECONDITIONERS)), Is("centre"),
        "Krawczyk's: the inverse Jacobian at the centre, the inverse of the Jacobian's midpoint, \
         the midpoint of its inverse, or none";
    TOLERANCE "tolerance": Number, Depends("1e-12 of each variable's size in the box"),
        "A narrower box is not split";
    CLUSTER_TOLERANCE "cluster_tolerance": Number, Depends("that of `tolerance`"),
        "Undecided boxes this close are one cluster";
    VALUE_TOLERANCE "value_tolerance": Number, Is("0"),
        "In one variable, a smaller value counts as zero";
    MAX_BOXES "max_boxes": Number, Depends("10 million"), "The most boxes to examine";
    MAX_SECONDS "max_seconds": Number, Is("60"),
        "The most time to search. Describing the solutions may take 5% longer";
});
