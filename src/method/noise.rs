//! Gaussian noise that depends only on the seed, the pixel and the draw's number.
//!
//! Philox4x32-10 (Salmon et al. 2011) turns a counter into 128 bits, and Box–Muller (1958) turns
//! those into four normal draws. The counter is the pixel, the tick, and the block of draws in it.

use std::f64::consts::TAU;

use crate::eval::{Backend, Columns, GROUP, Kernel};
use crate::formula::{Column, Expr, Graph, INTEGER_BITS, Primitive, Tape};
use crate::model::{Noise, NoiseKind};

/// The columns that a [`Generator`] reads, besides its draws.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    /// The bits of the pixel's number.
    pub pixel: Column,
    pub tick: Column,
    /// Counts how often refused draws were repeated in this tick.
    pub attempt: Column,
    /// A mask of the lanes with a refused draw.
    pub refused: Column,
}

/// Fills a tick's columns of draws.
pub(super) struct Generator {
    kernel: Kernel,
    counter: Counter,
}

impl Generator {
    pub(super) fn new(
        noise: Noise,
        counter: Counter,
        draws: &[Column],
        lanes: usize,
        backend: Backend,
    ) -> Self {
        let graph = Graph::default();
        let [pixel, tick, attempt] =
            [counter.pixel, counter.tick, counter.attempt].map(|column| graph.input(column));
        let mut refused = graph.truth(false);
        let mut assignments = vec![(counter.attempt, attempt + 1.0)];
        for (block, columns) in draws.chunks(4).enumerate() {
            let variant = integer(attempt * f64::from(1 << 20) + block as f64);
            let [a, b, c, d] = philox(
                [
                    pixel.and_bits(LOW),
                    pixel.shift_right(32),
                    integer(tick),
                    variant,
                ],
                noise.seed,
            );
            for (&column, normal) in columns
                .iter()
                .zip([box_muller(a, b), box_muller(c, d)].concat())
            {
                let draw = match noise.kind {
                    NoiseKind::Additive => noise.sigma * normal,
                    NoiseKind::Multiplicative => {
                        let earlier = graph.input(column);
                        let draw = (attempt.gt(0.0) & earlier.gt(0.0))
                            .select(earlier, 1.0 + noise.sigma * normal);
                        refused = refused | draw.le(0.0);
                        draw
                    }
                };
                assignments.push((column, draw));
            }
        }
        assignments.push((counter.refused, refused.0));
        Self {
            kernel: Kernel::new(&Tape::new(&assignments), lanes, backend),
            counter,
        }
    }

    pub(super) fn fill(&self, columns: &mut Columns, lanes: usize) {
        columns[self.counter.attempt].fill(0.0);
        self.kernel.run(columns, 0..lanes);
        for first in (0..lanes).step_by(GROUP) {
            let group = first..lanes.min(first + GROUP);
            while columns[self.counter.refused][group.clone()]
                .iter()
                .fold(0, |any, mask| any | mask.to_bits())
                != 0
            {
                self.kernel.run(columns, group.clone());
            }
        }
    }
}

const LOW: u64 = 0xffff_ffff;

fn integer(x: Expr<'_>) -> Expr<'_> {
    (x + INTEGER_BITS).and_bits(LOW)
}

/// The words are the low halves of 64-bit lanes; the high halves hold rubbish until the end.
fn philox(mut words: [Expr<'_>; 4], seed: u64) -> [Expr<'_>; 4] {
    let graph = words[0].graph;
    let mut key = [seed as u32, (seed >> 32) as u32];
    for _ in 0..10 {
        let first = words[0].binary(Primitive::MulBits, graph.bits(0xd251_1f53));
        let third = words[2].binary(Primitive::MulBits, graph.bits(0xcd9e_8d57));
        let [a, c] =
            [(third, words[1], key[0]), (first, words[3], key[1])].map(|(product, word, key)| {
                word.binary(Primitive::Xor, graph.bits(key.into()))
                    .binary(Primitive::Xor, product.shift_right(32))
            });
        words = [a, third, c, first];
        key = [
            key[0].wrapping_add(0x9e37_79b9),
            key[1].wrapping_add(0xbb67_ae85),
        ];
    }
    words.map(|word| word.and_bits(LOW))
}

/// Two normal draws from two words: 40 bits of radius, which reach 7.5 σ, and 24 of angle.
fn box_muller<'g>(first: Expr<'g>, second: Expr<'g>) -> [Expr<'g>; 2] {
    let radius_bits = first
        .shift_left(8)
        .binary(Primitive::Or, second.shift_right(24));
    let uniform = radius_bits
        .integer_to_float()
        .mul_add(2f64.powi(-40), 2f64.powi(-41));
    let angle = second
        .and_bits(0xff_ffff)
        .integer_to_float()
        .mul_add(TAU * 2f64.powi(-24), TAU * 2f64.powi(-25));
    let radius = (-2.0 * uniform.log()).sqrt();
    [radius * angle.cos(), radius * angle.sin()]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(kind: NoiseKind, sigma: f64) -> Vec<f64> {
        let counter = Counter {
            pixel: 0,
            tick: 1,
            attempt: 2,
            refused: 3,
        };
        let draws = [4, 5, 6, 7, 8];
        let noise = Noise {
            kind,
            sigma,
            seed: 7,
            derivatives: true,
            refresh: true,
        };
        let generator = Generator::new(noise, counter, &draws, 64, Backend::Auto);
        let mut columns = Columns::new(9, 64);
        let mut values = Vec::new();
        for batch in 0..6250 {
            for lane in 0..64 {
                columns.set(
                    counter.pixel,
                    lane,
                    f64::from_bits(batch / 50 * 64 + lane as u64),
                );
                columns.set(counter.tick, lane, (batch % 50) as f64);
            }
            generator.fill(&mut columns, 64);
            values.extend((0..64).flat_map(|lane| draws.map(|column| columns.get(column, lane))));
        }
        values
    }

    fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
        let count = values.len() as f64;
        values.sum::<f64>() / count
    }

    #[test]
    fn philox_gives_the_published_known_answer() {
        let graph = Graph::default();
        let words = philox([graph.bits(0); 4], 0).map(|word| word.approximate().unwrap().to_bits());
        assert_eq!(words, [0x6627_e8d5, 0xe169_c58d, 0xbc57_ac4c, 0x9b00_dbd8]);
    }

    /// Each bound is four standard errors of two million draws.
    #[test]
    fn additive_draws_are_independent_normals() {
        let z: Vec<_> = sample(NoiseKind::Additive, 0.5)
            .iter()
            .map(|draw| draw / 0.5)
            .collect();
        let error = 4.0 / (z.len() as f64).sqrt();
        assert!(mean(z.iter().copied()).abs() < error);
        assert!((mean(z.iter().map(|z| z * z)) - 1.0).abs() < error * 2f64.sqrt());
        assert!((mean(z.iter().map(|z| z.powi(4))) - 3.0).abs() < error * 96f64.sqrt());
        // erfc(k/√2)/2
        for (k, tail) in [
            (1.0, 0.158_655_25),
            (2.0, 0.022_750_13),
            (3.0, 1.349_898e-3),
            (4.0, 3.167_124e-5f64),
        ] {
            for side in [-1.0, 1.0] {
                assert!(
                    (mean(z.iter().map(|z| f64::from(side * z > k))) - tail).abs()
                        < error * tail.sqrt(),
                    "{k} σ"
                );
            }
        }
        // The next draw, the next pixel and the next tick.
        for lag in [1, 5, 320] {
            assert!(
                mean(z.iter().zip(&z[lag..]).map(|(a, b)| a * b)).abs() < error,
                "lag {lag}"
            );
        }
    }

    #[test]
    fn multiplicative_draws_are_normal_cut_at_zero() {
        let factors = sample(NoiseKind::Multiplicative, 1.0);
        assert!(factors.iter().all(|&factor| factor > 0.0));
        // N(1, 1) given that it is positive has mean 1 + φ(1)/Φ(1) and variance 0.629686.
        let centre = mean(factors.iter().copied());
        assert!((centre - 1.287_600).abs() < 2.3e-3);
        assert!(
            (mean(factors.iter().map(|factor| (factor - centre).powi(2))) - 0.629_686).abs()
                < 2.6e-3
        );
    }
}
