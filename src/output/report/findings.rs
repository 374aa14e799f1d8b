//! What a render found, in a few sentences. They open its page and its account in the terminal.

use super::render::{Report, RunReport};
use super::series::Series;
use crate::dynamics::AttractorKind;
use crate::solve::Proof;
use crate::text::{counted, decimals, percent, without_controls};

impl Report {
    pub(crate) fn findings(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if let Some(Series { parameter, frames }) = &self.series {
            let parameter = without_controls(parameter);
            sentences.push(format!(
                "This is the first of {} along {parameter}.",
                counted(frames.len(), "frame")
            ));
        }
        if !self.methods().is_empty() {
            sentences.push(self.on_solutions());
            let search = self.completeness.iter();
            sentences.extend(search.flat_map(|search| search.sentences(self.solutions.len())));
            sentences.extend(self.on_methods());
        }
        sentences.extend(
            self.follower()
                .into_iter()
                .flat_map(|run| self.on_attractors(run)),
        );
        sentences
    }

    fn on_solutions(&self) -> String {
        let all = self.solutions.len();
        let unique = self
            .solutions
            .iter()
            .filter(|solution| solution.proof == Proof::Unique);
        let proved = match unique.count() {
            _ if all == 0 => return "No solution was found.".to_owned(),
            0 if all == 1 => "not proved unique".to_owned(),
            0 => "none of them proved unique".to_owned(),
            1 if all == 1 => "proved unique in its enclosure".to_owned(),
            unique if unique == all => "each proved unique in its enclosure".to_owned(),
            unique => format!("{unique} of them proved unique"),
        };
        let place = match self.grid.parameters {
            Some(_) => " at the config's own parameters",
            None => "",
        };
        format!("Found {}{place}, {proved}.", counted(all, "solution"))
    }

    /// The run that converges most often; and the cheapest, unless it gets there half as often.
    fn on_methods(&self) -> Vec<String> {
        let share = |run: &RunReport| run.statistics.converged;
        let cost = |run: &RunReport| run.statistics.mean_evaluations.unwrap_or(f64::INFINITY);
        let mut runs = self.methods();
        runs.sort_by(|a, b| {
            share(b)
                .total_cmp(&share(a))
                .then(cost(a).total_cmp(&cost(b)))
        });
        let surest = runs[0];
        if runs.len() == 1 || share(surest) == 0.0 {
            return Vec::new();
        }
        let rivals = runs
            .iter()
            .filter(|run| share(run) >= 0.5 * share(surest) && cost(run) < cost(surest));
        let cheapest = rivals.min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let account = |run: &RunReport, merit: &str| {
            let cost = decimals(run.statistics.mean_evaluations, 1);
            let share = percent(share(run));
            format!(
                "{} {merit}: {share} of starts, in {cost} evaluations.",
                run.title()
            )
        };
        let cheaper = cheapest.map(|run| account(run, "costs less"));
        [account(surest, "converges most often")]
            .into_iter()
            .chain(cheaper)
            .collect()
    }

    fn on_attractors(&self, run: &RunReport) -> Vec<String> {
        let share_of = |is_meant: &dyn Fn(AttractorKind) -> bool| {
            let basins = run.statistics.attractors.iter();
            let basins = basins.filter(|basin| is_meant(self.attractors[basin.attractor].kind));
            basins.map(|basin| basin.share).sum::<f64>().min(1.0)
        };
        let bounded = self
            .attractors
            .iter()
            .filter(|attractor| attractor.kind.is_bounded());
        let proved = bounded
            .clone()
            .filter(|attractor| attractor.proof == Proof::Unique)
            .count();
        let found = counted(bounded.clone().count(), "attractor");
        let (first, starts) = match proved {
            _ if self.grid.parameters.is_some() => {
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
}
