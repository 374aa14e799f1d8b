//! The attractors of a run of `dynamics`, as a table and a few sentences.

use crate::basin::Geometry;
use crate::display::Screen;
use crate::method::Failure;
use crate::report::{AttractorKind, BoxShares, Report, RunReport};
use crate::solve::Proof;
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
            attractor.means_in_words().collect::<Vec<_>>().join(", "),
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
        "means",
        "share",
        "of the box",
        "radius",
    ]
    .map(str::to_owned);
    let is_used = |column: usize| rows.iter().any(|row| !row[column].is_empty());
    let used = |row: &[String; 8]| {
        (0..row.len())
            .filter(|&column| column < 2 || is_used(column))
            .map(|column| row[column].clone())
            .collect()
    };
    [&headings].into_iter().chain(&rows).map(used).collect()
}

fn is_grouped(report: &Report) -> bool {
    report
        .attractors
        .iter()
        .any(|attractor| attractor.kind == AttractorKind::Group)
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
        let side = |[low, high]: [f64; 2]| format!("[{}, {}]", significant(low), significant(high));
        // A network has dozens of like sides.
        let sides: Vec<_> = bounds
            .chunk_by(|a, b| a == b)
            .map(|like| match like.len() {
                count @ ..4 => vec![side(like[0]); count].join(" × "),
                count => format!("{}^{count}", side(like[0])),
            })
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
        sentences.push(
            if is_grouped(report) {
                "± is one standard error, or for a mean its scatter within the class."
            } else {
                "± is one standard error."
            }
            .to_owned(),
        );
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
            "The basins {} the Wada test at this size: {} of the boundary is near all of them.",
            if wada.holds { "pass" } else { "fail" },
            percent(wada.share)
        )
    }));
    sentences
}

pub fn findings(report: &Report, run: &RunReport) -> Vec<String> {
    let share_of = |is_meant: &dyn Fn(AttractorKind) -> bool| {
        let basins = run.statistics.attractors.iter();
        let basins = basins.filter(|basin| is_meant(report.attractors[basin.attractor].kind));
        basins.map(|basin| basin.share).sum::<f64>().min(1.0)
    };
    let bounded = report
        .attractors
        .iter()
        .filter(|attractor| attractor.kind.is_bounded());
    let proved = bounded
        .clone()
        .filter(|attractor| attractor.proof == Proof::Unique)
        .count();
    let found = counted(
        bounded.clone().count(),
        if is_grouped(report) {
            "group"
        } else {
            "attractor"
        },
    );
    let (first, starts) = match proved {
        _ if report.grid.parameters.is_some() => {
            let share = percent(share_of(&AttractorKind::is_bounded));
            (
                format!("The orbit settles on an attractor at {share} of the pixels."),
                "orbits",
            )
        }
        _ if bounded.clone().count() == 0 => {
            ("No bounded attractor was found.".to_owned(), "starts")
        }
        0 => (format!("Found {found}, measured and not proved."), "starts"),
        _ if proved == bounded.count() => (
            format!("Found {found}, proved to exist and to attract."),
            "starts",
        ),
        _ => (
            format!("Found {found}, {proved} of them proved to exist and to attract."),
            "starts",
        ),
    };
    let ways = [
        (AttractorKind::Escape, "escape to infinity"),
        (AttractorKind::Exit, "leave by an exit"),
    ];
    let lost = ways.into_iter().filter_map(|(way, verb)| {
        let share = share_of(&|kind| kind == way);
        (share > 0.0).then(|| format!("{} of the {starts} {verb}.", percent(share)))
    });
    [first].into_iter().chain(lost).collect()
}

const ATTRACTORS_SHOWN: usize = 16;

pub fn in_the_terminal(report: &Report, run: &RunReport, screen: Screen) -> String {
    let [all, shown] = &[usize::MAX, ATTRACTORS_SHOWN].map(|most| shown_labels(report, run, most));
    let mut rows = attractor_rows(report, run, shown);
    for (row, &label) in rows[1..].iter_mut().zip(shown) {
        row[0] = screen.numbered(label, &report.attractors[label].color);
    }
    let words = rows[0].iter().position(|heading| heading == "share");
    let table = words.map_or(String::new(), |words| screen.bounded().table(&rows, words));
    let mut sentences = attractor_sentences(report, run, shown);
    if shown.len() < all.len() {
        sentences.insert(0, format!("results.json has all {}.", all.len()));
    }
    table + &screen.prose(&sentences.join("\n"))
}
