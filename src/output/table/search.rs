//! A short account of a search in plain text.

use crate::display::{Screen, coordinates, printable, without_empty_notes};
use crate::interval::Interval;
use crate::report::{Reading, SearchReport, UNDEFINED, numbers};
use crate::solve::{Proof, Solution};
use crate::text::{counted, plain_decimal, significant};

/// More rows than this are left to the JSON.
const ROWS_SHOWN: usize = 400;

const REGIONS_SHOWN: usize = 12;

/// A short box that holds this one.
fn around(sides: &[[f64; 2]]) -> String {
    let side = |&[low, high]: &[f64; 2]| {
        if [low, high] == [f64::MIN, f64::MAX] {
            return "(−∞, ∞)".to_owned();
        }
        let slack = 0.005 * (high.min(1e300) - low.max(-1e300));
        range(
            Interval::new((low - slack).next_down().max(f64::MIN), low),
            Interval::new(high, (high + slack).next_up().min(f64::MAX)),
        )
    };
    sides.iter().map(side).collect::<Vec<_>>().join(" × ")
}

/// Each end is the shortest decimal in its interval.
fn range(low: Interval, high: Interval) -> String {
    let [low, high] = [low, high].map(|end| plain_decimal(&end.shortest_decimal()));
    format!("[{low}, {high}]")
}

impl SearchReport {
    /// The box, with ends that lie within a double of those that were typed, and within what was
    /// searched.
    fn place(&self) -> String {
        let Some(sides) = &self.bounds else {
            return "the whole plane".to_owned();
        };
        let side =
            |(&[low, high], name): (&[f64; 2], &String)| match self.whole_turns.contains(name) {
                true => format!("the circle of {name}"),
                false => range(
                    Interval::new(low, low.next_up()),
                    Interval::new(high.next_down(), high),
                ),
            };
        sides
            .iter()
            .zip(&self.variables)
            .map(side)
            .collect::<Vec<_>>()
            .join(" × ")
    }

    pub(crate) fn summary(&self, screen: Screen) -> String {
        let title = self
            .title
            .iter()
            .map(|title| screen.prose(&screen.strong(&printable(title))));
        let reading = self
            .read_as
            .iter()
            .map(|reading| screen.prose(&reading.sentence()));
        let heading: String = title.chain(reading).collect();
        let gap = if heading.is_empty() { "" } else { "\n" };
        heading + gap + &self.solution_table(screen) + &screen.prose(&self.sentences(screen))
    }

    fn sentences(&self, screen: Screen) -> String {
        let mut text = String::new();
        for root in &self.beyond_doubles {
            let multiple =
                (root.multiplicity > 1).then(|| format!(", of multiplicity {}", root.multiplicity));
            text += &format!(
                "Beyond the doubles: ({}) ± {}{}.\n",
                root.point.join(", "),
                root.radius,
                multiple.unwrap_or_default()
            );
        }
        for region in self.undecided.iter().take(REGIONS_SHOWN) {
            text += &format!(
                "Undecided: within {}: {}.\n",
                around(&region.enclosure),
                region.reason
            );
        }
        if self.undecided.len() > REGIONS_SHOWN {
            text += &format!(
                "--json lists all {} undecided regions.\n",
                self.undecided.len()
            );
        }
        let on_edge: Vec<_> = (0..self.solutions.len())
            .filter(|&index| self.solutions[index].on_edge)
            .collect();
        let place = match on_edge[..] {
            [] => self.place(),
            _ => format!(
                "{}, though {} on its edge may lie just outside",
                self.place(),
                numbers(&on_edge)
            ),
        };
        let place = place
            + &self
                .read_as
                .as_ref()
                .map_or(String::new(), Reading::on_its_branch);
        let noun = if self.only_attracting {
            "attracting periodic point"
        } else {
            "solution"
        };
        let is_cluster =
            |solution: &&Solution| solution.proof != Proof::Unique && solution.roots.len() != 1;
        let clusters = self.solutions.iter().filter(is_cluster).count();
        let all = self.solutions.len() + self.beyond_doubles.len();
        let mut found = match (all - clusters, clusters) {
            (single, 0) => counted(single, noun),
            (0, _) => counted(clusters, "cluster"),
            (single, _) => format!(
                "{} and {}",
                counted(single, noun),
                counted(clusters, "cluster")
            ),
        };
        if !self.orbits.is_empty() {
            found += &format!(" on {}", counted(self.orbits.len(), "orbit"));
        }
        let roots = self
            .solutions
            .iter()
            .map(|solution| solution.count)
            .chain(
                self.beyond_doubles
                    .iter()
                    .map(|root| Some(root.multiplicity)),
            )
            .sum::<Option<usize>>();
        found.extend(
            roots
                .filter(|&roots| roots > all)
                .map(|roots| format!(" ({roots} roots with multiplicity)")),
        );
        let verdict = if self.complete {
            "Complete:"
        } else {
            "Not complete:"
        };
        text += &screen.verdict(verdict, self.complete);
        text += &match self.complete {
            true if all == 0 => format!(" there is {found} in {place}, proved.\n"),
            true => format!(" {found} in {place}. None is missing, proved.\n"),
            false => format!(
                " found {found} in {place}, with {} undecided.\n",
                counted(self.undecided.len(), "region")
            ),
        };
        if self.partly_undefined {
            text += &format!("{}\n", UNDEFINED.replace("of it", "of the box"));
        }
        if self.boxes == 0 {
            return text;
        }
        let rules: Vec<_> = self
            .rules
            .iter()
            .map(|(rule, count)| format!("{count} {rule}"))
            .collect();
        text + &format!(
            "{}: {} to depth {} ({}).\n",
            self.algorithm,
            counted(self.boxes as usize, "box"),
            self.depth,
            rules.join(", ")
        )
    }

    fn solution_table(&self, screen: Screen) -> String {
        let mut rows = vec![
            ["#", "solution", "width", "proof", "notes"]
                .map(str::to_owned)
                .to_vec(),
        ];
        let mut footnotes = String::new();
        let shown = &self.solutions[..self.solutions.len().min(ROWS_SHOWN)];
        for ((index, solution), point) in shown.iter().enumerate().zip(coordinates(shown, 12)) {
            let width = solution
                .enclosure
                .iter()
                .flatten()
                .map(|[low, high]| high - low)
                .fold(0.0, f64::max);
            let orbit = self
                .orbits
                .iter()
                .position(|orbit| orbit.contains(&index))
                .map(|orbit| format!("orbit {orbit}"));
            let edge = solution.on_edge.then(|| "on the box's edge".to_owned());
            let notes: Vec<_> = orbit
                .into_iter()
                .chain([solution.notes()])
                .chain(solution.reason.clone())
                .chain(edge)
                .filter(|note| !note.is_empty())
                .collect();

            rows.push(vec![
                index.to_string(),
                point,
                format!("{width:.0e}"),
                screen.verdict(solution.proof.name(), solution.proof == Proof::Unique),
                printable(&notes.join(", ")),
            ]);
            for root in solution.roots.iter().filter(|_| solution.roots.len() > 1) {
                footnotes += &format!(
                    "#{index} holds ({}) ± {}\n",
                    root.point.join(", "),
                    significant(1.01 * root.radius)
                );
            }
        }
        if self.solutions.len() > ROWS_SHOWN {
            footnotes += &format!("--json lists all {} solutions.\n", self.solutions.len());
        }
        if rows.len() == 1 {
            String::new()
        } else {
            screen.table(&without_empty_notes(rows), 5) + &screen.prose(&footnotes) + "\n"
        }
    }
}
