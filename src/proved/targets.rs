//! The regions whose fate is proved. A set that lies within one shares that fate.

use super::atlas::Atlas;
use super::core::Core;
use super::escape::Escape;
use super::lane::{Centres, LANES, Lane};
use crate::system::Angles;
use crate::vectorised::vectorised;

#[derive(Default)]
pub struct Targets {
    /// Each with its label, by the lower ends of their first sides.
    cores: Vec<(Core, i32)>,
    /// For each core: the lower end of its first side, and the highest upper end so far.
    extents: Vec<[f64; 2]>,
    /// Those of the cycles of a flow.
    tubes: Vec<Core>,
    pub escape: Option<(Escape, i32)>,
    /// The survey of the window's surroundings, and the trapping regions.
    pub atlases: Vec<Atlas>,
}

impl Targets {
    /// A core that reaches over the end of an angle's range also gets a copy at the other end.
    pub fn with_cores(mut cores: Vec<(Core, i32)>, angles: &Angles) -> Self {
        // The copies may double with each angle. Without them fewer cells are proved, and none wrongly.
        const MOST_COPIED: usize = 4096;
        for (k, angle) in angles.iter() {
            if cores.len() > MOST_COPIED {
                break;
            }
            let copies = |(core, label): (Core, i32)| {
                let turned =
                    [-1.0, 1.0].map(|turns| core.shifted(k, angle.period_enclosure * turns));
                let all = turned.into_iter().flatten().chain([core]);
                all.filter(|core| core.hull().entries[k].overlaps(angle.one_turn()))
                    .map(move |core| (core, label))
            };
            cores = cores.into_iter().flat_map(copies).collect();
        }
        cores.sort_by(|a, b| {
            a.0.hull().entries[0]
                .lo
                .total_cmp(&b.0.hull().entries[0].lo)
        });
        let extents = cores.iter().scan(f64::MIN, |highest, (core, _)| {
            let side = core.hull().entries[0];
            *highest = side.hi.max(*highest);
            Some([side.lo, *highest])
        });
        let tubes = cores
            .iter()
            .map(|(core, _)| core)
            .filter(|core| core.velocity.is_some());
        Self {
            extents: extents.collect(),
            tubes: tubes.cloned().collect(),
            cores,
            ..Self::default()
        }
    }

    /// The lanes that are worth a look. Most are not, and this is vector code.
    pub fn candidates(&self, centres: Centres) -> [bool; LANES] {
        const MOST_CORES: usize = 24;
        let mut marks = [self.cores.len() > MOST_CORES; LANES];
        if !marks[0] {
            vectorised(
                #[inline(always)]
                || {
                    for atlas in &self.atlases {
                        atlas.mark_decided(centres, &mut marks);
                    }
                    for (core, _) in &self.cores {
                        core.mark_near(centres, &mut marks);
                    }
                    if let Some((escape, _)) = &self.escape {
                        escape.mark_far(centres, &mut marks);
                    }
                },
            );
        }
        marks
    }

    /// The fate of the lane's set, if one region holds all of it.
    #[inline]
    pub fn label(&self, lane: &Lane) -> Option<i32> {
        let in_atlas =
            |atlas: &Atlas| atlas.label(&atlas.span(|k| (lane.centre(k), lane.radius(k)))?);
        let in_escape = || {
            self.escape
                .as_ref()
                .and_then(|(escape, label)| escape.holds(lane).then_some(*label))
        };
        self.atlases
            .iter()
            .find_map(in_atlas)
            .or_else(in_escape)
            .or_else(|| self.in_a_core(lane))
    }

    fn in_a_core(&self, lane: &Lane) -> Option<i32> {
        let x = lane.centre(0);
        let before = self.extents.partition_point(|&[low, _]| low <= x);
        let near = (0..before).rev().take_while(|&k| self.extents[k][1] >= x);
        near.map(|k| &self.cores[k])
            .find_map(|(core, label)| core.holds(lane).then_some(*label))
    }

    #[inline]
    pub fn steer(&self, lane: &mut Lane) {
        self.tubes.iter().for_each(|tube| tube.steer(lane));
    }
}
