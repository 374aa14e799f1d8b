//! `stats.csv`: a row for each run, with the columns of each basin after the run's own.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::method::Failure;
use crate::report::{Report, RunReport};
use crate::text::decimals;

/// Of several problems it has a `problem` column, and none for the basins, which differ from one to
/// the next.
pub fn stats_csv(report: &Report) -> String {
    named_csv(report, |run| cells(run, report.problems.is_empty()))
}

/// `None` unless the runs were timed.
pub fn timing_csv(report: &Report) -> Option<String> {
    report.runs.first()?.seconds?;
    let row = |run: &RunReport| {
        vec![
            ("name".to_owned(), as_text(&run.name)),
            ("seconds".to_owned(), decimals(run.seconds, 4)),
        ]
    };
    Some(named_csv(report, row))
}

fn named_csv(report: &Report, cells: impl Fn(&RunReport) -> Vec<(String, String)>) -> String {
    let named = |(problem, run): (Option<&str>, &RunReport)| {
        let problem = problem.map(|name| ("problem".to_owned(), as_text(name)));
        problem.into_iter().chain(cells(run)).collect::<Vec<_>>()
    };
    let runs: Vec<_> = report.all_runs().into_iter().map(named).collect();
    // Each analysis has columns of its own.
    let mut seen = FxHashSet::default();
    let names: Vec<_> = runs
        .iter()
        .flatten()
        .map(|(name, _)| name.clone())
        .filter(|name| seen.insert(name.clone()))
        .collect();
    let row = |cells: Vec<(String, String)>| {
        let mut cells: FxHashMap<_, _> = cells.into_iter().collect();
        names
            .iter()
            .map(|name| cells.remove(name).unwrap_or_default())
            .collect()
    };
    to_csv(
        &[names.clone()]
            .into_iter()
            .chain(runs.into_iter().map(row))
            .collect::<Vec<_>>(),
    )
}

/// The value in this column of `stats.csv`, if the run has one.
pub fn statistic(run: &RunReport, column: &str) -> Option<f64> {
    cells(run, true)
        .into_iter()
        .find(|(name, _)| name == column)?
        .1
        .parse()
        .ok()
}

pub fn to_csv(rows: &[Vec<String>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().for_each(|row| {
        writer
            .write_record(row)
            .expect("all rows have the same columns")
    });
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// Each column's name and value. New columns go last, since scripts may count them.
fn cells(run: &RunReport, with_basins: bool) -> Vec<(String, String)> {
    let statistics = &run.statistics;
    let mut cells = vec![
        ("name".to_owned(), as_text(&run.name)),
        ("method".to_owned(), as_text(&run.method)),
    ];
    let mut push = |name: &str, value: Option<f64>| {
        cells.push((
            name.to_owned(),
            value.map_or(String::new(), |value| value.to_string()),
        ))
    };
    push("sigma", Some(run.sigma));
    push("converged", Some(statistics.converged));
    push("mean_evaluations", statistics.mean_evaluations);
    push("mean_iterations", statistics.mean_iterations);
    push("nearest_share", statistics.nearest_share);
    push("undrawn", Some(statistics.undrawn));
    Failure::ALL
        .iter()
        .filter(|&&failure| failure != Failure::FalseConvergence)
        .for_each(|failure| push(failure.name(), Some(statistics.share_failing(*failure))));
    let (quantiles, geometry) = (statistics.evaluation_quantiles, &statistics.geometry);
    let costs = quantiles.map(|q| [q.min, q.p25, q.median, q.p75, q.p90, q.p99, q.max]);
    for (k, name) in ["min", "p25", "median", "p75", "p90", "p99", "max"]
        .into_iter()
        .enumerate()
    {
        push(
            &format!("{name}_evaluations"),
            costs.map(|costs| costs[k].into()),
        );
    }
    push("basin_entropy", geometry.basin_entropy);
    push("boundary_entropy", geometry.boundary_entropy);
    push("uncertainty_exponent", geometry.uncertainty_exponent);
    push(
        "uncertainty_standard_error",
        geometry
            .uncertainty_fit
            .as_ref()
            .map(|fit| fit.standard_error),
    );
    push(
        "wada_share",
        geometry.wada.and_then(|wada| wada.meaningful_share()),
    );
    for basin in statistics.basins.iter().filter(|_| with_basins) {
        push(&format!("share_{}", basin.solution), Some(basin.share));
        push(&format!("radius_{}", basin.solution), basin.radius);
        push(
            &format!("proved_radius_{}", basin.solution),
            basin.proved_radius,
        );
        push(
            &format!("radius_is_lower_bound_{}", basin.solution),
            Some(basin.radius_is_lower_bound.into()),
        );
    }
    push("order", run.order);
    push("mean_iterations_all", statistics.mean_iterations_all);
    push(
        "failed_starts",
        statistics.failed_starts.map(|count| count as f64),
    );
    push(
        Failure::FalseConvergence.name(),
        Some(statistics.share_failing(Failure::FalseConvergence)),
    );
    run.headline()
        .into_iter()
        .for_each(|headline| push(headline.column, Some(headline.share)));
    for (name, value) in run
        .account()
        .label_columns(run)
        .into_iter()
        .filter(|_| with_basins)
    {
        push(&name, value);
    }
    if run.proved_share.is_some() {
        push("proved_share", run.proved_share);
    }
    for basin in run.bounded_labels().iter().filter(|_| with_basins) {
        push(&format!("share_low_{}", basin.label), Some(basin.bounds[0]));
        push(
            &format!("share_high_{}", basin.label),
            Some(basin.bounds[1]),
        );
    }
    cells
}

/// A spreadsheet would run a cell that starts like a formula.
pub fn as_text(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}
