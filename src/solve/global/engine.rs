//! The one subdivision loop. It takes boxes in a fixed order, whatever the threads.

use std::collections::{BTreeMap, VecDeque};

use rayon::prelude::*;

use super::clusters::hull;
use super::rule::Rule;
use crate::proof::Intervals;
use crate::supervision::must_stop;

/// The boxes that are shared among the threads at once.
const BATCH: usize = 4096;
/// The oldest boxes go first, so that a search that is cut short has looked everywhere. While more
/// than this many wait, the newest go first, which bounds the memory.
const CROWD: usize = 100_000;

/// Of a batch of at least so many boxes, so many are sampled for [`Test::set_aside`].
const LONG_BATCH: usize = 512;
const SAMPLES: usize = 8;

/// A curve of solutions would fill the memory with small boxes.
const MAX_FOUND: usize = 1_000_000;

/// What decides a box.
pub trait Test: Sync {
    type Leaf: Send;

    /// Whatever is sought in the box must be in the verdict's parts, or be what it found.
    fn examine(&self, region: &Intervals) -> Verdict<Self::Leaf>;

    /// A verdict that gives up on a box which no subdivision could decide. It is costly, so it is
    /// asked for only while samples of a long queue get it.
    fn set_aside(&self, _region: &Intervals) -> Option<Verdict<Self::Leaf>> {
        None
    }

    /// How many boxes are worth handing to another thread.
    fn boxes_per_task(&self) -> usize {
        32
    }
}

pub struct Verdict<T> {
    pub rule: Rule,
    pub parts: Vec<Intervals>,
    pub found: Option<T>,
    /// Further steps that the test took, each with the width that it reached.
    pub steps: Vec<(Rule, f64)>,
}

impl<T> Verdict<T> {
    pub fn excluded(rule: Rule) -> Self {
        Self::parts(rule, [])
    }

    pub fn parts(rule: Rule, parts: impl IntoIterator<Item = Intervals>) -> Self {
        Self {
            rule,
            parts: parts.into_iter().collect(),
            found: None,
            steps: Vec::new(),
        }
    }

    pub fn found(rule: Rule, found: T) -> Self {
        Self {
            found: Some(found),
            ..Self::excluded(rule)
        }
    }
}

pub struct Subdivision<T> {
    pub found: Vec<T>,
    /// The boxes that the budget left unexamined.
    pub waiting: Vec<Intervals>,
    pub boxes: u64,
    pub depth: u32,
    pub by_rule: BTreeMap<Rule, u64>,
}

/// Hears of each box with its depth and the rule that dealt with it, parents first.
pub type BoxListener<'a> = dyn FnMut(&Intervals, u32, Rule) + Send + 'a;

/// Hears, after each batch of boxes, what share of the volume has been decided, and by how many boxes.
pub type ProgressListener<'a> = dyn Fn(f64, u64) + Sync + 'a;

#[derive(Default)]
pub struct Observer<'a> {
    pub on_box: Option<&'a mut BoxListener<'a>>,
    pub on_progress: Option<&'a ProgressListener<'a>>,
}

impl Observer<'_> {
    fn see(&mut self, region: &Intervals, depth: u32, rule: Rule) {
        if let Some(on_box) = &mut self.on_box {
            on_box(region, depth, rule);
        }
    }
}

/// The volume of `part` as a share of that of `whole`.
fn volume_share(part: &Intervals, whole: &Intervals) -> f64 {
    part.entries
        .iter()
        .zip(&whole.entries)
        .map(|(part, whole)| part.width() / whole.width())
        .filter(|share| share.is_finite())
        .product()
}

pub fn subdivide<T: Test + ?Sized>(
    test: &T,
    starts: Vec<Intervals>,
    budget: u64,
    mut observer: Observer,
) -> Subdivision<T::Leaf> {
    let mut done = Subdivision {
        found: Vec::new(),
        waiting: Vec::new(),
        boxes: 0,
        depth: 0,
        by_rule: BTreeMap::new(),
    };
    let whole = (observer.on_progress.is_some() && !starts.is_empty()).then(|| hull(&starts));
    let (mut decided, mut sets_aside) = (0.0, false);
    let mut queue: VecDeque<_> = starts.into_iter().map(|start| (start, 0)).collect();
    while !queue.is_empty() && done.boxes < budget && done.found.len() < MAX_FOUND && !must_stop() {
        let size = queue.len().min(BATCH).min((budget - done.boxes) as usize);
        let first = if queue.len() > CROWD {
            queue.len() - size
        } else {
            0
        };
        let batch: Vec<_> = queue.drain(first..first + size).collect();
        let mut samples = batch
            .iter()
            .skip(size / SAMPLES / 2)
            .step_by(size.div_ceil(SAMPLES));
        sets_aside = (sets_aside || size >= LONG_BATCH)
            && samples.any(|(region, _)| test.set_aside(region).is_some());
        let examine = |(region, _): &(Intervals, u32)| {
            let verdict = || {
                sets_aside
                    .then(|| test.set_aside(region))
                    .flatten()
                    .unwrap_or_else(|| test.examine(region))
            };
            (!must_stop()).then(verdict)
        };
        let verdicts: Vec<_> = batch
            .par_iter()
            .with_min_len(test.boxes_per_task())
            .map(examine)
            .collect();
        for ((region, depth), verdict) in batch.into_iter().zip(verdicts) {
            let Some(verdict) = verdict else {
                queue.push_back((region, depth));
                continue;
            };
            observer.see(&region, depth, verdict.rule);
            if let Some(whole) = &whole {
                let passed_on: f64 = verdict
                    .parts
                    .iter()
                    .map(|part| volume_share(part, whole))
                    .sum();
                decided += (volume_share(&region, whole) - passed_on).max(0.0);
            }
            (done.boxes, done.depth) = (done.boxes + 1, done.depth.max(depth));
            let is_brouwer = verdict.steps.iter().any(|&(rule, _)| rule == Rule::Brouwer);
            for rule in [verdict.rule]
                .into_iter()
                .chain(is_brouwer.then_some(Rule::Brouwer))
            {
                *done.by_rule.entry(rule).or_default() += 1;
            }
            done.found.extend(verdict.found);
            queue.extend(verdict.parts.into_iter().map(|part| (part, depth + 1)));
        }
        if let Some(on_progress) = observer.on_progress {
            on_progress(f64::min(decided, 1.0), done.boxes);
        }
    }
    queue
        .iter()
        .for_each(|(region, depth)| observer.see(region, *depth, Rule::Unexamined));
    Subdivision {
        waiting: queue.into_iter().map(|(region, _)| region).collect(),
        ..done
    }
}

/// The steps that lead from `start` to `target`, each with the width of its box.
pub fn descent<T: Test + ?Sized>(
    test: &T,
    start: &Intervals,
    target: &Intervals,
) -> Vec<(Rule, f64)> {
    const LONGEST: usize = 400;
    let (mut steps, mut next) = (Vec::new(), Some(start.clone()));
    while let Some(region) = next.filter(|_| steps.len() < LONGEST && !must_stop()) {
        let verdict = test.examine(&region);
        steps.push((verdict.rule, region.width()));
        steps.extend(verdict.steps);
        next = verdict.parts.into_iter().find(|part| part.meets(target));
    }
    steps
}

/// The 2ⁿ parts of a box of up to three variables, and else its halves across the widest side.
/// Empty if doubles cannot split it.
pub fn split_evenly(region: &Intervals) -> Vec<Intervals> {
    let axes = if region.rows() <= 3 {
        0..region.rows()
    } else {
        region.widest()..region.widest() + 1
    };
    let axes: Vec<_> = axes
        .filter(|&axis| region.entries[axis].can_be_split())
        .collect();
    let whole = if axes.is_empty() {
        Vec::new()
    } else {
        vec![region.clone()]
    };
    axes.into_iter().fold(whole, |parts, axis| {
        parts.iter().flat_map(|part| part.halves(axis)).collect()
    })
}
