//! The indicators at work on one experiment.

use std::cell::LazyCell;

use super::account::Indicators;
use super::audit::{advances, growths, of_classes, of_rotations};
use super::classes::{CHAOTIC, LASTING, classes};
use super::growth::Growth;
use super::legend::{color_of, fitting_range, growth_of, key, legend};
use super::meter::{Meter, Quantity, VALUE};
use super::rotation::{Rotation, Winding};
use crate::analysis::study::{Analysis, Beginning, NEARLY_ALL, Study, Tracked};
use crate::basin::{
    BasinMap, Class, Labeller, Labels, RunState, Scene, SingleRun, Statistics, Tally,
    audited_starts,
};
use crate::display::{Legend, MapKey, Scale};
use crate::dynamics::{
    Clock, Follower, OVERFLOW, Setup, System, start_of_plane, warning_of_integration,
    warning_of_lost_starts,
};
use crate::error::ConfigError;
use crate::model::{AnalysisKind, Color, Experiment, Style, keys};
use crate::report::{Report, RunReport, Trace};
use crate::system::{Flow, Integration};
use crate::text::{counted, percent, significant};

/// A flow may drift so many times as far as `dynamics` lets it, before it has escaped.
const DRIFT_OF_A_FLOW: f64 = 100.0;

impl Analysis for Indicators {
    fn begin(
        &self,
        Beginning {
            experiment, engine, ..
        }: Beginning,
    ) -> Result<Box<dyn Study>, ConfigError> {
        self.check(experiment)?;
        let Setup {
            mut system,
            start,
            integration,
            ..
        } = Setup::new(experiment, &engine.region, engine.backend)?;
        // An angle that is not wrapped drifts away, and has not escaped by that.
        let drift = if system.problem.is_flow() {
            DRIFT_OF_A_FLOW
        } else {
            experiment.stop.most_steps().into()
        };
        let radius = (system.escape_radius * drift).min(OVERFLOW);
        // Differences across a jump need the tighter steps.
        if system.problem.flow().is_some_and(Flow::has_hidden_jumps) {
            system = system.careful();
        }
        let system = system.escaping_at(radius);
        let route = |system: System, start| Route {
            follower: Follower::new(experiment, &engine.region, &system, start),
            system,
        };
        let winding = has_method(experiment, "rotation")
            .then(|| Winding::new(experiment, system.clone(), &start))
            .transpose()?;
        Ok(Box::new(Measurements {
            winding: winding.map(|winding| {
                (
                    winding.rotation,
                    route(winding.system, winding.start),
                    winding.subject,
                )
            }),
            route: route(system, start),
            integration,
            style: experiment.presentation.style,
        }))
    }

    fn check(&self, experiment: &Experiment) -> Result<(), ConfigError> {
        let is_a_line = experiment.problem.dimension == 1
            && (experiment.plane.is_some() || experiment.hidden_variables.is_empty());
        if is_a_line && has_method(experiment, "sali") {
            return Err(ConfigError::new(
                "`sali` compares two directions, and this system has one variable",
            )
            .help("use `ftle` or `fli`"));
        }
        experiment
            .plane
            .iter()
            .try_for_each(|plane| start_of_plane(experiment, plane).map(drop))
    }

    fn settings(&self) -> &'static [crate::model::Key] {
        &[keys::problem::EXITS, keys::picture::COLORMAP]
    }
}

fn has_method(experiment: &Experiment, name: &str) -> bool {
    experiment
        .methods
        .iter()
        .any(|entry| entry.method.follows_orbits() && entry.method.name == name)
}

/// A system, with what it takes to follow it.
struct Route {
    system: System,
    follower: Follower,
}

impl Route {
    fn labeller<'a>(&'a self, quantity: impl Quantity + 'a, pass: Scene<'a>) -> Labeller<'a> {
        Labeller::new(
            self.follower.scene(&self.system, pass),
            Meter {
                system: &self.system,
                budget: self.follower.budget,
                quantity,
            },
        )
    }
}

struct Measurements {
    route: Route,
    /// If the rotation number is measured: how, along what, and of what.
    winding: Option<(Rotation, Route, String)>,
    integration: Option<Integration>,
    style: Style,
}

impl Measurements {
    fn winding(&self) -> &(Rotation, Route, String) {
        self.winding.as_ref().expect("a run measures the rotation")
    }

    fn classes(&self, run: &RunState) -> Vec<(String, Color)> {
        classes(
            &self.route.system,
            self.style.palette,
            growth(run).is_some(),
        )
    }

    fn meaning(&self, growth: Option<Growth>, experiment: &Experiment) -> String {
        let Route { system, follower } = &self.route;
        let step = match system.clock {
            Clock::Iteration => "iteration",
            Clock::Return if system.interval().is_some() => "period of the forcing",
            Clock::Return => "return",
            Clock::Interval => "unit of time",
        };
        let quantity = match growth {
            Some(Growth::Ftle) => format!(
                "the finite-time Lyapunov exponent for each {}",
                if system.problem.is_flow() {
                    "unit of time"
                } else {
                    step
                }
            ),
            Some(Growth::Fli) => "the fast Lyapunov indicator".to_owned(),
            Some(Growth::Sali) => "the smaller alignment index".to_owned(),
            None => format!("{} for each {step}", self.winding().2),
        };
        let time = system.interval().map_or(String::new(), |step| {
            format!(
                ", a time of {}",
                significant(step * f64::from(follower.budget))
            )
        });
        let names = experiment
            .variables
            .iter()
            .chain(&experiment.hidden_variables);
        let units: Vec<_> = names
            .zip(&system.units.variables)
            .filter(|&(_, &unit)| growth.is_some() && unit != 1.0)
            .map(|(name, unit)| format!("{name} in units of 2^{}", unit.log2()))
            .collect();
        let units = if units.is_empty() {
            String::new()
        } else {
            format!(", with {}", units.join(", "))
        };
        format!(
            "{quantity}, over {}{time}{units}",
            counted(follower.budget as usize, "step")
        )
    }
}

fn growth(run: &RunState) -> Option<Growth> {
    growth_of(&run.plan.method.name)
}

impl Study for Measurements {
    fn labeller<'a>(&'a self, run: &RunState, scene: Scene<'a>) -> Labeller<'a> {
        match growth(run) {
            Some(growth) => self.route.labeller(growth, scene),
            None => {
                let (rotation, route, _) = self.winding();
                route.labeller(*rotation, scene)
            }
        }
    }

    fn labels(&self, run: &RunState) -> Labels<'_> {
        Labels {
            is_drawn: vec![true; self.classes(run).len()],
            is_audited: true,
            ..Labels::default()
        }
    }

    fn statistics(&self, run: &RunState, tally: &Tally) -> Statistics {
        let class = |(label, (name, color)): (usize, (String, Color))| Class {
            name,
            share: tally.share(label),
            color: color.to_string(),
        };
        Statistics {
            classes: self
                .classes(run)
                .into_iter()
                .enumerate()
                .map(class)
                .collect(),
            chaotic_share: growth(run).map(|_| tally.share(CHAOTIC as usize)),
            ..tally.without_basins()
        }
    }

    fn complete(&self, experiment: &Experiment, _: &[RunState], report: &mut Report) {
        let (grid, Route { system, follower }) = (&experiment.grid, &self.route);
        let growths = LazyCell::new(|| {
            growths(
                system,
                &audited_starts(grid, &follower.start),
                follower.budget,
            )
        });
        let audit = |run: &RunReport| match growth_of(&run.method) {
            Some(_) => of_classes(&run.statistics.audited_labels, &growths),
            None => {
                let &(
                    rotation,
                    Route {
                        ref system,
                        ref follower,
                    },
                    _,
                ) = self.winding();
                let advances = advances(
                    system,
                    rotation,
                    &audited_starts(grid, &follower.start),
                    follower.budget,
                );
                of_rotations(
                    &run.statistics,
                    &advances,
                    system,
                    rotation,
                    follower.budget,
                )
            }
        };
        report.integration = report.integration.or(self.integration);
        for run in report
            .runs
            .iter_mut()
            .filter(|run| run.analysis() == AnalysisKind::Indicator)
        {
            // The audit runs in doubles.
            let (audited, warnings) = (!grid.is_deep()).then(|| audit(run)).unzip();
            (run.audit, run.time_step, run.value_meaning) = (
                audited,
                system.interval(),
                Some(self.meaning(growth_of(&run.method), experiment)),
            );
            let others = [
                warning_of_lost_starts(system, &run.statistics),
                warning_of_integration(&run.method, self.integration),
            ];
            for warning in warnings
                .into_iter()
                .flatten()
                .chain(others.into_iter().flatten())
            {
                if !report.warnings.contains(&warning) {
                    report.warnings.push(warning);
                }
            }
        }
    }

    fn trace(&self, single: &SingleRun) -> Trace {
        let (label, value) = (
            single.end.labels[0],
            single.end.field(VALUE).map_or(f32::NAN, |values| values[0]),
        );
        let class = usize::try_from(label).map_or("not finite".to_owned(), |label| {
            self.classes(single.run).swap_remove(label).0
        });
        let ending = if value.is_nan() {
            class
        } else {
            format!(
                "{class}, with {} = {}",
                single.run.plan.method.name,
                significant(value.into())
            )
        };
        self.route
            .follower
            .trace(&self.route.system, single, ending)
    }

    fn legend(&self, run: &RunState) -> Legend {
        legend(
            growth(run),
            self.classes(run).into_iter().map(|(_, color)| color),
            self.style,
        )
    }

    fn value_range(&self, run: &RunState, map: &BasinMap) -> Option<[f64; 2]> {
        Some(fitting_range(growth(run), map.field(VALUE)?))
    }

    fn key(&self, run: &RunState, statistics: &Statistics, scale: Scale) -> MapKey {
        key(growth(run), statistics, self.style, scale)
    }

    fn why_blank(&self, _: &Experiment, statistics: &Statistics, _: bool) -> Option<String> {
        let ended = 1.0
            - statistics.classes[..LASTING]
                .iter()
                .map(|class| class.share)
                .sum::<f64>();
        (ended > NEARLY_ALL).then(|| {
            format!(
                "{} of the orbits escape or end, and so have no value. Try another window.",
                percent(ended)
            )
        })
    }

    fn tracked(&self, run: &RunReport, _: &str) -> Vec<Tracked> {
        let tracked = |(track, class): (usize, &Class)| Tracked {
            track,
            color: color_of(class),
            caption: (class.share > 0.0).then(|| class.name.clone()),
            share: class.share,
            box_share: None,
            marks: Vec::new(),
        };
        run.statistics
            .classes
            .iter()
            .enumerate()
            .map(tracked)
            .collect()
    }
}
