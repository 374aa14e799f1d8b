//! The page of a continuation.

use askama::Template as _;

use super::page::THEME;
use super::problem::typeset;
use crate::model::Experiment;
use crate::report::ContinuationReport;

#[derive(askama::Template)]
#[template(path = "continuation.html")]
struct Page<'a> {
    report: &'a ContinuationReport,
    /// It is markup.
    problem: String,
    config: &'a str,
    style: String,
}

pub fn continuation_page(report: &ContinuationReport, experiment: &Experiment) -> String {
    let page = Page {
        report,
        problem: typeset(experiment),
        config: &experiment.source().text,
        style: [THEME, include_str!("page.css")].concat(),
    };
    page.render().expect("writing to a string cannot fail")
}
