//! The diagram, the tables and the page of a continuation.

use std::path::Path;

use super::follow::{follow, plan_of};
use crate::analysis::Purpose;
use crate::disk::{CONFIG_FILE, Folder};
use crate::error::Error;
use crate::job::options::Options;
use crate::job::render::figures::{lettering_warnings, panel_of, stage_drawing};
use crate::job::render::frame::FrameJob;
use crate::job::render::passes::Passes;
use crate::model::{ContinuationPlan, Experiment, Value, keys};
use crate::output::{Drawing, Panel, bifurcations_csv, branches_csv, continuation_page, diagram};
use crate::report::ContinuationReport;
use crate::supervision::{announce, check_not_stopped};

/// The pixels along a side of the parameter plane behind the curves: of a formula, and of a flow.
const PLANE_SIDES: [usize; 2] = [300, 64];

pub fn follow_into(
    experiment: &Experiment,
    folder: &Path,
    options: &Options,
) -> Result<ContinuationReport, Error> {
    plan_of(experiment)?;
    let folder = Folder::on(options.shelf.as_ref(), folder)?;
    let mut report = follow(experiment, options)?;
    report.warnings.extend(lettering_warnings(experiment));
    let mut files = stage_drawing(
        &folder,
        "diagram",
        draw_diagram(experiment, &mut report, options)?.svg,
    )?;
    // The report comes last, so that its presence says the rest are there.
    let texts = [
        (CONFIG_FILE, experiment.source().text.clone()),
        ("branches.csv", branches_csv(&report)),
        ("bifurcations.csv", bifurcations_csv(&report)),
        ("diagram.html", continuation_page(&report, experiment)),
        ("continuation.json", report.to_json()),
    ];
    for (name, text) in texts {
        files.push(folder.stage_bytes(name, text.as_bytes())?);
    }
    folder.commit(files)?;
    Ok(report)
}

/// If the plane behind its curves cannot be drawn, the report gets a warning.
pub fn draw_diagram(
    experiment: &Experiment,
    report: &mut ContinuationReport,
    options: &Options,
) -> Result<Drawing, Error> {
    let plan = plan_of(experiment)?;
    let plane = match (plan.names.len() > 1).then(|| parameter_plane(experiment, plan, options)) {
        Some(Err(Error::Config(error))) => {
            report.warnings.push(format!(
                "no parameter plane is drawn behind the curves: {}{}",
                error.message(),
                error
                    .advice()
                    .map_or(String::new(), |advice| format!("; {advice}"))
            ));
            None
        }
        plane => plane.transpose()?,
    };
    announce("drawing the diagram");
    check_not_stopped()?;
    Ok(diagram(report, &plan.shown, plane, experiment))
}

/// Its orbits begin at the config's `start`, or else a little off the window's centre, which may lie on a symmetry.
fn parameter_plane(
    experiment: &Experiment,
    plan: &ContinuationPlan,
    options: &Options,
) -> Result<Panel, Error> {
    announce("rendering the parameter plane");
    let (window, side) = (
        experiment.space(),
        PLANE_SIDES[usize::from(experiment.problem.is_flow())],
    );
    let within = |[low, high]: [f64; 2], share: f64| low + share * (high - low);
    let typed = experiment
        .stated()
        .get(&[keys::root::GRID, keys::grid::START])
        .filter(|_| experiment.plane.is_some())
        .cloned();
    let start = typed.unwrap_or_else(|| {
        window
            .point(within(window.x, 0.53), within(window.y, 0.52))
            .into()
    });
    let grid = Value::table([
        (keys::grid::AXES, plan.names.iter().collect()),
        (keys::grid::START, start),
    ]);
    let builder = experiment.bare().set(keys::root::GRID.name, grid);
    let plane = builder
        .window(plan.varied[0].range, plan.varied[1].range)
        .size(side, side)
        .build()?;
    let mut job = FrameJob::unpreviewed(
        &plane,
        Passes::new(options),
        Default::default(),
        Purpose::Draft,
    )?;
    let map = job.preview(&plane.grid)?.remove(0);
    let picture = job.appearance.paint(0, &map, job.appearance.scales[0]);
    Ok(panel_of(
        job.results(),
        0,
        &job.results().statistics(0, &map),
        picture,
    ))
}
