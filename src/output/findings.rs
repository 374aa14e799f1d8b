//! What a render found, in a few sentences. They open its page and its account in the terminal.

use std::collections::BTreeSet;

use crate::analysis::{Account, Headline, analysis};
use crate::report::{GridReport, Report, RunReport, Series};
use crate::text::{counted, place, significant, without_controls};

/// A slice is told by its fixed variables, if there are at most so many.
const MOST_NAMED: usize = 3;

impl Report {
    /// Those of the analyses that it has runs of.
    pub(crate) fn accounts(&self) -> impl Iterator<Item = &'static dyn Account> {
        let kinds: BTreeSet<_> = self.runs.iter().map(RunReport::analysis).collect();
        kinds.into_iter().map(|kind| analysis(kind) as _)
    }

    /// It speaks for the whole where there is room for only one.
    pub(crate) fn first_account(&self) -> &'static dyn Account {
        analysis(
            self.runs
                .iter()
                .map(RunReport::analysis)
                .min()
                .unwrap_or_default(),
        )
    }

    pub(crate) fn findings(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if let Some(Series { parameter, frames }) = &self.series {
            let parameter = without_controls(parameter);
            sentences.push(format!(
                "This is the first of {} along {parameter}.",
                counted(frames.len(), "frame")
            ));
        }
        if self.is_a_slice() {
            sentences.push(format!(
                "The maps and their shares are of one slice, {}.",
                self.slice_in_words()
            ));
        }
        sentences.extend(self.accounts().flat_map(|account| account.findings(self)));
        sentences
    }

    pub(crate) fn remarks(&self) -> Vec<String> {
        self.accounts()
            .flat_map(|account| account.remarks(self))
            .collect()
    }

    fn slice_in_words(&self) -> String {
        let GridReport { origin, axes, .. } = &self.grid;
        if let Some([across, up]) = &self.grid.coordinates {
            return format!("whose starts are formulas in {across} and {up}");
        }
        let fixed: Vec<_> = (0..origin.len())
            .filter(|&k| axes.iter().all(|axis| axis[k] == 0.0))
            .collect();
        if fixed.len() + 2 != origin.len() || fixed.len() > MOST_NAMED {
            return format!("through {}", place(origin));
        }
        let values: Vec<_> = fixed
            .iter()
            .map(|&k| format!("{} = {}", self.variables[k], significant(origin[k])))
            .collect();
        format!("where {}", values.join(" and "))
    }
}

impl RunReport {
    pub(crate) fn account(&self) -> &'static dyn Account {
        analysis(self.analysis())
    }

    pub(crate) fn headline(&self) -> Option<Headline> {
        self.account().headline(self)
    }
}
