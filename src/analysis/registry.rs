//! Every analysis.

use super::attraction::account::Attraction;
use super::convergence::account::Convergence;
use super::indicator::account::Indicators;
use super::study::Analysis;
use crate::model::AnalysisKind;

pub fn analysis(kind: AnalysisKind) -> &'static dyn Analysis {
    match kind {
        AnalysisKind::Convergence => &Convergence,
        AnalysisKind::Attraction => &Attraction,
        AnalysisKind::Indicator => &Indicators,
    }
}
