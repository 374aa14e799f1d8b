//! The attractors of a run of `dynamics`, as a table and a few sentences.

use crate::basin::Geometry;
use crate::dynamics::AttractorKind;
use crate::method::Failure;
use crate::output::report::render::{Report, RunReport};
use crate::output::report::sampling::BoxShares;
use crate::text::{counted, percent, significant};

/// The exponents that a row shows.
const EXPONENTS_SHOWN: usize = 3;

/// The labels that a table of so many rows at most shows. In a parameter plane, it leaves out the
/// classes that do not occur.
pub fn shown_labels(report: &Report, run: &RunReport, most: usize) -> Vec<usize> {
    let mut labels = run.statistics.largest_attractors(most);
    labels.retain(|&label| {
        run.statistics.attractors[label].share > 0.0 || report.grid.parameters.is_none()
    });
    labels
}

/// The headings, and then a row for each label. Columns that would be empty are left out.
pub fn attractor_rows(report: &Report, run: &RunReport, labels: &[usize]) -> Vec<Vec<String>> {
    let row = |&label: &usize| {
        let (attractor, basin) = (&report.attractors[label], &run.statistics.attractors[label]);
        let mut exponents: Vec<_> = attractor
            .exponents_in_words()
            .take(EXPONENTS_SHOWN)
            .collect();
        exponents.extend((attractor.lyapunov.len() > EXPONENTS_SHOWN).then(|| "…".to_owned()));
        let turns = attractor
            .winding
            .as_ref()
            .filter(|winding| winding.iter().any(|&turns| turns != 0));
        let bound = if basin.radius_is_lower_bound {
            "≥"
        } else {
            ""
        };
        let sampled = run
            .sampling
            .as_ref()
            .map(|sampling| sampling.attractors[label]);
        [
            label.to_string(),
            attractor.caption()
                + &turns.map_or(String::new(), |winding| format!(", winding {winding:?}")),
            attractor.verdict().to_owned(),
            exponents.join(", "),
            percent(basin.share),
            sampled.map_or(String::new(), |sampled| {
                format!(
                    "{} ± {}",
                    percent(sampled.share),
                    percent(sampled.standard_error)
                )
            }),
            basin.radius.map_or(String::new(), |radius| {
                format!("{bound}{}", significant(radius))
            }),
        ]
    };
    let rows: Vec<_> = labels.iter().map(row).collect();
    let headings = [
        "#",
        "attractor",
        "",
        "Lyapunov exponents",
        "share",
        "of the box",
        "radius",
    ]
    .map(str::to_owned);
    let is_used = |column: usize| rows.iter().any(|row| !row[column].is_empty());
    let used = |row: &[String; 7]| {
        (0..row.len())
            .filter(|&column| column < 2 || is_used(column))
            .map(|column| row[column].clone())
            .collect()
    };
    [&headings].into_iter().chain(&rows).map(used).collect()
}

/// On what the table cannot hold.
pub fn attractor_sentences(report: &Report, run: &RunReport, labels: &[usize]) -> Vec<String> {
    let (statistics, mut sentences) = (&run.statistics, Vec::new());
    let periodic = labels
        .iter()
        .map(|&label| (label, &report.attractors[label]))
        .filter(|(_, attractor)| {
            attractor.kind <= AttractorKind::Cycle && !attractor.points.is_empty()
        });
    sentences.extend(periodic.filter_map(|(label, attractor)| {
        Some(format!(
            "#{label} is not proved: {}.",
            attractor.reason.as_ref()?
        ))
    }));
    let is_unresolved = |&label: &usize| report.attractors[label].lyapunov_error.contains(&None);
    sentences.extend(labels.iter().any(is_unresolved).then(|| {
        "An exponent is unresolved if rounding may have spoilt it, as it does one of −∞.".to_owned()
    }));
    let failures = [
        (Failure::Budget, "have not settled"),
        (Failure::NotFinite, "are not finite"),
        (Failure::Unlisted, "get to an attractor that is not listed"),
    ];
    for (failure, verb) in failures
        .into_iter()
        .filter(|&(failure, _)| statistics.share_failing(failure) > 0.0)
    {
        let starts = (statistics.share_failing(failure)
            * report.grid.size[0] as f64
            * report.grid.size[1] as f64)
            .round();
        sentences.push(format!(
            "{starts} of the starts ({}) {verb}.",
            percent(statistics.share_failing(failure))
        ));
    }
    if let Some(BoxShares {
        bounds,
        samples,
        unsettled,
        ..
    }) = &run.sampling
    {
        let sides: Vec<_> = bounds
            .iter()
            .map(|&[low, high]| format!("[{}, {}]", significant(low), significant(high)))
            .collect();
        sentences.push(format!(
            "The box is {}, with {}.",
            sides.join(" × "),
            counted(*samples, "random start")
        ));
        sentences.extend(
            (*unsettled > 0.0)
                .then(|| format!("{} of those get to no attractor.", percent(*unsettled))),
        );
    }
    if attractor_rows(report, run, labels)
        .iter()
        .flatten()
        .any(|cell| cell.contains('±'))
    {
        sentences.push("± is one standard error.".to_owned());
    }
    sentences.extend(run.audit.map(|audit| audit.sentence()));
    let Geometry {
        basin_entropy,
        boundary_entropy,
        uncertainty_exponent,
        uncertainty_fit,
        wada,
        ..
    } = &statistics.geometry;
    sentences.extend(
        basin_entropy
            .zip(*boundary_entropy)
            .map(|(basin, boundary)| {
                let exponent = match (uncertainty_exponent, uncertainty_fit) {
                    (Some(exponent), Some(fit)) => format!(
                        ", uncertainty exponent {exponent:.2} ± {:.2}",
                        fit.standard_error.max(0.01)
                    ),
                    (None, Some(_)) => {
                        "; the boundary shows no uncertainty exponent at this size".to_owned()
                    }
                    (_, None) => String::new(),
                };
                format!("Basin entropy {basin:.3}, boundary entropy {boundary:.3}{exponent}.")
            }),
    );
    sentences.extend(wada.map(|wada| {
        if wada.too_few_boxes {
            return "Too few boxes meet the boundary for the Wada test.".to_owned();
        }
        format!(
            "The basins {} the Wada test: {} of the boundary is near all of them.",
            if wada.holds { "pass" } else { "fail" },
            percent(wada.share)
        )
    }));
    sentences
}
