//! The settings of other programs and of scripts. Each becomes one of ours, or is said not to be used.

use super::config::{Config, Wishes};

use crate::model::key::Key;
use crate::model::keys;
use crate::model::keys::problem::{KIND, PERIOD, VARIABLES, WRAP};
use crate::model::keys::root::{GRID, METHODS, PICTURE, PROBLEM, STOP, TITLE};
use crate::model::scan::split;
use crate::model::value::{Entry, Value};
use crate::suggest::folded;

/// Tables whose keys might as well stand at the top.
const GROUPS: &str = "settings options plot plotting numerics solveroptions image render simulation integration time visualization visualisation display output stopping convergence termination stoppingcriterion stoppingcriteria config";

/// Where a key belongs, and its names as [`squashed`] spells them.
const NAMES: [(&[Key], &str); 10] = [
    (
        &[PROBLEM, keys::problem::SECTION, keys::section::TIME],
        "forcingperiod drivingperiod driveperiod strobe stroboscope stroboscopic poincare",
    ),
    (
        &[STOP, keys::stop::TOLERANCE],
        "tolfun tolx abstol atol xtol ftol gtol rtol reltol accuracy threshold convergencetolerance",
    ),
    (
        &[STOP, keys::stop::MAX_ITERATIONS],
        "maxiterations maxiter maxiters maxit maxits niter niterations numiterations iterationlimit iters kmax",
    ),
    (
        &[GRID, keys::grid::SIZE],
        "res npoints numpoints gridpoints gridsize imagesize plotpoints ngrid mesh",
    ),
    (
        &[METHODS],
        "iterativemethod iterativemethods compare schemes mymethod custommethod ownmethod custommethods ownmethods",
    ),
    (&[TITLE], "name"),
    (&[PICTURE, keys::picture::COLORMAP], "colormap cmap"),
    (&[PICTURE, keys::picture::PALETTE], "palette"),
    (&[PICTURE, keys::picture::SHADING], "shading"),
    (
        &[PROBLEM, VARIABLES],
        "solvefor unknown var state states statevariables",
    ),
];

/// What takes the place of some keys.
const UNUSED: [(&str, &str); 10] = [
    (
        "the variables are counted from the formulas",
        "dim dims dimension dimensions ndim",
    ),
    (
        "every pixel is a start, and `basins trace --at` follows one",
        "x0 z0 y0 u0 initialguess initialcondition initialconditions initialvalues ic ics guess",
    ),
    (
        "an orbit is followed until it settles, within `stop.max_iterations`",
        "time tspan tmax tend tfinal t0 tf t totaltime finaltime duration transient",
    ),
    ("the integrator chooses its own steps", "dt timestep"),
    (
        "the radius of escape is found from the orbits",
        "escaperadius escape bailout divergence",
    ),
    (
        "derivatives are taken from the formula",
        "jacobian jac derivative derivatives df fprime gradient hessian",
    ),
    (
        "`--out` names the folder of the results",
        "output out outdir outputdir outputfile save saveas savefig filename file format dpi",
    ),
    (
        "solutions are always proved where they can be",
        "prove proof proofs verify certify rigorous",
    ),
    (
        "a basin's colour shows its solution, and its shade the cost",
        "color colors colorby coloring shade shadeby",
    ),
    (
        "it says nothing of the problem",
        "description comment note notes author verbose",
    ),
];

/// Keys under which people say in words what they want.
const WISHES: &str = "goal sense direction task mode analysis plot show compute find want type kind field domain plane over numbers";

/// Names of integrators, which are no iterative methods.
const INTEGRATORS: &str =
    "rk4 rk45 rungekutta rungekutta4 ode45 ode15s dopri5 dop853 tsit5 vern9 lsoda odeint solveivp";

/// A key without what varies between languages: `MaxIterations` is `max_iterations`.
pub fn squashed(key: &str) -> String {
    folded(key).replace('-', "")
}

pub fn is_one_of(key: &str, names: &str) -> bool {
    let key = squashed(key);
    names.split(' ').any(|name| name == key)
}

pub fn open_groups(config: &mut Config) {
    for group in config.root.entries().to_vec() {
        let is_free = |entry: &Entry| config.root.get(&[&entry.key]).is_none();
        let holds_a_problem = is_one_of(&group.key, "model system dynamicalsystem")
            && group.value.entries().iter().any(|entry| {
                is_one_of(
                    &entry.key,
                    "equation equations ode odes derivatives rates map rhs",
                )
            });
        if (holds_a_problem || is_one_of(&group.key, GROUPS))
            && !group.value.entries().is_empty()
            && group.value.entries().iter().all(is_free)
        {
            config.root.take(&group.key);
            group
                .value
                .entries()
                .iter()
                .for_each(|entry| config.root.push(entry.clone()));
        }
    }
}

/// Lets `read` take the keys that are not ours.
fn take_other_keys(config: &mut Config, read: fn(&mut Config, &Entry) -> bool) {
    for (path, own_keys) in [
        (&[][..], keys::root::KEYS),
        (&[PROBLEM], keys::problem::KEYS),
        (&[STOP], keys::stop::KEYS),
        (&[GRID], keys::grid::KEYS),
    ] {
        for entry in config.entries_at(path) {
            let is_own = own_keys
                .iter()
                .any(|own| folded(own.name) == folded(&entry.key));
            if !is_own && read(config, &entry) {
                config.root.get_mut(path).take(&entry.key);
            }
        }
    }
}

/// It comes after the keys that the formulas use have become parameters.
pub fn read_names(config: &mut Config) {
    take_other_keys(config, read_setting);
    drop_integrators(config);
}

/// It comes last, since `initial_conditions` may be the window.
pub fn drop_unused(config: &mut Config) {
    take_other_keys(config, |config, Entry { key, .. }| {
        let instead = UNUSED
            .iter()
            .find(|(_, names)| is_one_of(key, names))
            .map(|(instead, _)| instead);
        config
            .remarks
            .extend(instead.map(|instead| format!("`{key}` is not used: {instead}")));
        instead.is_some()
    });
}

/// Returns whether it has been dealt with.
fn read_setting(config: &mut Config, Entry { key, value, .. }: &Entry) -> bool {
    if let Some((path, _)) = NAMES.iter().find(|(_, names)| is_one_of(key, names)) {
        if path
            .iter()
            .any(|key| key.name == keys::problem::SECTION.name)
        {
            config.wishes.attractors = true;
        }
        let is_free = !config.has(path);
        if is_free {
            config.set_default(path, value.clone());
        } else if path[0].name == METHODS.name {
            let all: Value = config
                .root
                .get(path)
                .into_iter()
                .chain([value])
                .flat_map(Value::items)
                .cloned()
                .collect();
            config.root.set(path, all.at(&value.span));
        } else {
            config.remarks.push(format!(
                "`{key}` is not used, since `{}` is given",
                path[path.len() - 1].name
            ));
        }
        return true;
    }
    if is_one_of(key, "residual")
        && value.text().is_some()
        && !config.has(&[STOP, keys::stop::TOLERANCE])
    {
        config.set_default(&[STOP, keys::stop::TOLERANCE], value.clone());
        config.set_default(&[STOP, keys::stop::TEST], "residual");
        return true;
    }
    if is_one_of(key, "angles angle angular") {
        for name in value
            .texts()
            .into_iter()
            .flat_map(|names| split(names, ", "))
        {
            wrap(config, name, Value::from(["-pi", "pi"]).at(&value.span));
        }
        return true;
    }
    false
}

pub fn wrap(config: &mut Config, variable: &str, range: Value) {
    config.define(WRAP, variable, range);
}

fn drop_integrators(config: &mut Config) {
    for path in [&[METHODS][..], &[PROBLEM, keys::problem::INTEGRATOR]] {
        let names = config.root.get(path).map_or(Vec::new(), Value::texts);
        if !names.is_empty() && names.iter().all(|name| is_one_of(name, INTEGRATORS)) {
            config.remarks.push(format!(
                "`{}` is not used: a flow is integrated by an adaptive Taylor method",
                names[0]
            ));
            config.root.remove(path);
            if config.of_problem(keys::problem::PRESET).is_none() {
                config.set_default(&[PROBLEM, KIND], "flow");
            }
        }
    }
}

/// Takes `goal: maximize`, `field: complex`, `type: ode`, `plot: basins of attraction` and the like.
pub fn read_wishes(config: &mut Config) -> Wishes {
    let mut wishes = Wishes {
        attractors: config
            .root
            .entries()
            .iter()
            .any(|entry| is_one_of(&entry.key, "escaperadius bailout")),
        ..Wishes::default()
    };
    for path in [&[][..], &[PROBLEM]] {
        for Entry { key, value, .. } in config.entries_at(path) {
            let Some(text) = value.text() else {
                continue;
            };
            let words = match (squashed(&key).as_str(), squashed(text)) {
                (key @ ("complex" | "real" | "maximize" | "minimize"), yes) if yes == "true" => {
                    key.to_owned()
                }
                ("complex", no) if no == "false" => "real".to_owned(),
                (_, words) if is_one_of(&key, WISHES) => words,
                _ => continue,
            };
            let has = |parts: &str| parts.split(' ').any(|part| words.starts_with(part));
            let is_ours = ["complex", "system", "map", "flow", "objective"]
                .contains(&words.as_str())
                && is_one_of(&key, "kind type");
            let kind = match () {
                _ if is_ours || text.contains(['(', '[', '^', '=']) => continue,
                _ if has("max") => {
                    wishes.maximum = true;
                    Some("objective")
                }
                _ if has("min optimi") => Some("objective"),
                _ if has("ode continuous differential") => Some("flow"),
                _ if has("discrete") => Some("map"),
                _ if words == "complex" || text == "C" => Some("complex"),
                _ if has("basin attract dynamic iterat julia filledjulia escape mandelbrot") => {
                    wishes.attractors = true;
                    None
                }
                _ if has("real root zero solve equation nonlinear polynomial") => None,
                _ => continue,
            };
            config.root.get_mut(path).take(&key);
            if let Some(kind) = kind {
                config.set_default(&[PROBLEM, KIND], Value::from(kind).at(&value.span));
            }
            if has("julia filledjulia escape mandelbrot") {
                config.set_default(&[PROBLEM, PERIOD], 1);
            }
        }
    }
    wishes
}
