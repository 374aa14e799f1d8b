//! What a render found, in a few sentences. They open its page and its account in the terminal.

use super::reading::Reading;
use super::render::{GridReport, Report, RunReport};
use super::series::Series;
use crate::dynamics::AttractorKind;
use crate::solve::Proof;
use crate::text::{counted, decimals, percent, place, significant, without_controls};

/// A slice is told by its fixed variables, if there are at most so many.
const MOST_NAMED: usize = 3;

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
        if self.is_a_slice() {
            sentences.push(format!(
                "The maps and their shares are of one slice, {}.",
                self.slice_in_words()
            ));
        }
        if !self.methods().is_empty() {
            sentences.push(self.on_solutions());
            let search = self.completeness.iter();
            let branch = self
                .read_as
                .as_ref()
                .map_or(String::new(), Reading::on_its_branch);
            sentences
                .extend(search.flat_map(|search| search.sentences(self.solutions.len(), &branch)));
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

    /// The runs that reach a solution most often, drawn or not; and the cheapest, unless it gets there
    /// half as often.
    fn on_methods(&self) -> Vec<String> {
        let starts = self.grid.size[0] as f64 * self.grid.size[1] as f64;
        let share = |run: &RunReport| {
            (starts * (run.statistics.converged + run.statistics.elsewhere())).round() / starts
        };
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
        let price = |run: &RunReport| {
            let aim = if run.statistics.elsewhere() > 0.0 {
                " to a drawn solution"
            } else {
                ""
            };
            format!(
                "{} evaluations{aim}",
                decimals(run.statistics.mean_evaluations, 1)
            )
        };
        let account = |run: &RunReport, merit: &str| {
            let price = if cost(run).is_finite() {
                format!(", with {}", price(run))
            } else {
                String::new()
            };
            format!(
                "{} {merit}: {} of starts{price}.",
                run.title(),
                percent(share(run))
            )
        };
        let tied = &runs[..runs.partition_point(|run| share(run) == share(surest))];
        let mut sentences = Vec::new();
        if tied.len() > 1 {
            let most = percent(share(surest));
            sentences.push(format!(
                "{} runs converge most often, from {most} of starts.",
                tied.len()
            ));
            if cost(surest) < cost(tied[1]) {
                sentences.push(format!(
                    "Of those, {} costs least: {}.",
                    surest.title(),
                    price(surest)
                ));
            }
        } else {
            sentences.push(account(surest, "converges most often"));
        }
        let rivals = runs
            .iter()
            .filter(|run| share(run) >= 0.5 * share(surest) && cost(run) < cost(surest));
        let cheapest = rivals.min_by(|a, b| cost(a).total_cmp(&cost(b)));
        sentences.extend(cheapest.map(|run| account(run, "costs less")));
        sentences
    }

    /// Whether the window is only a plane in a space of more variables.
    pub(crate) fn is_a_slice(&self) -> bool {
        self.grid.parameters.is_none() && self.variables.len() > 2
    }

    fn slice_in_words(&self) -> String {
        let GridReport { origin, axes, .. } = &self.grid;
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
