//! A region from all of which a map's orbits tend to infinity.
//!
//! Directions are the points of a cube's surface, which is cut into patches. A patch is kept if the map stretches each
//! point beyond a radius in that direction by a factor above 1, into patches that are kept. For z² + c those are all,
//! and for Hénon's map two cones. Angles have no part in a direction or a length.

use super::claim::Claim;
use super::growth::{Beyond, Growth};
use super::lane::{Centres, LANES, Lane};
use crate::formula::Template;
use crate::interval::Interval;
use crate::supervision::must_stop;

/// The radii that are tried, as powers of two times the sizes.
const OCTAVES: [i32; 10] = [0, 1, 2, 3, 4, 6, 8, 12, 20, 40];
/// The patches along an edge of the cube, by the number of variables from 2. They are powers of two.
const PATCHES: [usize; 5] = [128, 16, 8, 4, 2];

pub struct Escape {
    cube: Cube,
    /// Rising radii, each with whether it keeps each patch.
    regions: Vec<(f64, Vec<bool>)>,
}

struct Cube {
    /// Those that are no angles, each with its weight.
    variables: Vec<(usize, f64)>,
    side: usize,
}

impl Escape {
    /// In a parameter plane it holds for all the `parameters`. `None` if no such region is found.
    pub fn find(claim: &Claim, parameters: &[Interval]) -> Option<Self> {
        let map = claim.map()?;
        let weights = claim.weights().into_iter().enumerate();
        let variables: Vec<_> = weights
            .filter(|&(k, _)| claim.angles.get(k).is_none())
            .collect();
        let side = PATCHES
            .get(variables.len().saturating_sub(2))
            .copied()
            .unwrap_or(1);
        let (cube, mut regions) = (Cube { variables, side }, Vec::new());
        for radius in OCTAVES.map(|octaves| 2f64.powi(octaves)) {
            let image = |patch| {
                cube.image(claim, map, patch, Beyond(radius), parameters)
                    .filter(|_| !must_stop())
            };
            let kept = cube.kept(&(0..cube.patches()).map(image).collect::<Vec<_>>());
            let is_whole = kept.iter().all(|&is_kept| is_kept);
            regions.extend(kept.contains(&true).then_some((radius, kept)));
            if is_whole {
                break;
            }
        }
        (!regions.is_empty()).then_some(Self { cube, regions })
    }

    /// Marks the lanes whose centres are far enough for it.
    #[inline(always)]
    pub fn mark_far(&self, centres: Centres, marks: &mut [bool; LANES]) {
        for &(k, weight) in &self.cube.variables {
            let least = self.regions[0].0 / weight;
            for (mark, centre) in marks.iter_mut().zip(centres(k)) {
                *mark |= centre.abs() > least;
            }
        }
    }

    /// Whether the lane's set lies in it.
    #[inline]
    pub fn holds(&self, lane: &Lane) -> bool {
        let is_far = |&(k, weight): &(usize, f64)| {
            weight * (lane.centre(k).abs() - lane.radius(k)) > self.regions[0].0
        };
        self.cube.variables.iter().any(is_far) && self.holds_far(lane)
    }

    fn holds_far(&self, lane: &Lane) -> bool {
        let sides: Vec<_> = (self.cube.variables.iter())
            .map(|&(k, weight)| lane.side(k) * weight)
            .collect();
        let distance = least_length(&sides);
        let region = self.regions.iter().rfind(|(radius, _)| *radius <= distance);
        region.is_some_and(|(_, kept)| self.cube.all_met(&sides, kept))
    }
}

/// No point of the box has a smaller largest coordinate.
fn least_length(sides: &[Interval]) -> f64 {
    sides.iter().map(|side| side.abs().lo).fold(0.0, f64::max)
}

impl Cube {
    fn patches_of_a_face(&self) -> usize {
        self.side.pow(self.variables.len().saturating_sub(1) as u32)
    }

    fn patches(&self) -> usize {
        2 * self.variables.len() * self.patches_of_a_face()
    }

    /// Faces come in pairs, the positive one first.
    fn directions(&self, patch: usize) -> Vec<Interval> {
        let (face, mut rest) = (
            patch / self.patches_of_a_face(),
            patch % self.patches_of_a_face(),
        );
        let end = |index: usize| 2.0 * index as f64 / self.side as f64 - 1.0;
        let side = |k: usize| {
            if k == face / 2 {
                return Interval::from([1.0, -1.0][face % 2]);
            }
            let index = rest % self.side;
            rest /= self.side;
            Interval::new(end(index), end(index + 1))
        };
        (0..self.variables.len()).map(side).collect()
    }

    /// A box that holds a positive multiple of each image. `None` unless all those are further out, and no exit comes first.
    fn image(
        &self,
        claim: &Claim,
        map: &Template,
        patch: usize,
        beyond: Beyond,
        parameters: &[Interval],
    ) -> Option<Vec<Interval>> {
        let turn = |k: usize| {
            claim
                .angles
                .get(k)
                .map_or(Interval::ZERO, |angle| angle.one_turn())
        };
        let mut inputs: Vec<_> = (0..claim.dimension())
            .map(turn)
            .chain(parameters.iter().copied())
            .map(Growth::from)
            .collect();
        for (&(k, weight), direction) in self.variables.iter().zip(self.directions(patch)) {
            inputs[k] = Growth {
                degree: 1,
                factor: direction / weight,
            };
        }
        if let Some((truths, _)) = &claim.exits {
            let is_false = |truth: &Growth| truth.degree == 0 && truth.factor.hi < 1.0;
            beyond
                .enclose(truths, &inputs)?
                .iter()
                .all(is_false)
                .then_some(())?;
        }
        let image = beyond.enclose(map, &inputs)?;
        let degree = self
            .variables
            .iter()
            .map(|&(k, _)| image[k].degree)
            .fold(1, i32::max);
        let sides: Vec<_> = (self.variables.iter())
            .map(|&(k, weight)| beyond.factor_at(image[k], degree) * weight)
            .collect();
        let stretch = Interval::from(beyond.0).powi(degree as u32 - 1) * least_length(&sides);
        (stretch.lo > 1.0).then_some(sides)
    }

    /// The most patches whose images meet only each other.
    fn kept(&self, images: &[Option<Vec<Interval>>]) -> Vec<bool> {
        let mut kept: Vec<_> = images.iter().map(Option::is_some).collect();
        loop {
            let stays = |image: &Option<Vec<Interval>>| {
                image
                    .as_ref()
                    .is_some_and(|sides| self.all_met(sides, &kept))
            };
            let fewer: Vec<_> = images.iter().map(stays).collect();
            if fewer == kept {
                return kept;
            }
            kept = fewer;
        }
    }

    /// Whether the direction of each point of a box, which must not hold 0, lies in a patch that is kept.
    fn all_met(&self, sides: &[Interval], kept: &[bool]) -> bool {
        let least = least_length(sides);
        let index = |ratio: f64| {
            ((ratio * 0.5 * self.side as f64).floor() + 0.5 * self.side as f64)
                .clamp(0.0, self.side as f64 - 1.0) as usize
        };
        (0..2 * sides.len()).all(|face| {
            let outward = sides[face / 2] * [1.0, -1.0][face % 2];
            if outward.hi < least {
                return true;
            }
            let length = Interval::new(outward.lo.max(least), outward.hi);
            let others = (0..sides.len()).rev().filter(|&k| k != face / 2);
            let patches = others.fold(vec![face], |patches, k| {
                let ratio = sides[k] / length;
                let along = |patch: usize| {
                    (index(ratio.lo)..=index(ratio.hi)).map(move |own| patch * self.side + own)
                };
                patches.into_iter().flat_map(along).collect()
            });
            patches.into_iter().all(|patch| kept[patch])
        })
    }
}
