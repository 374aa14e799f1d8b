//! `cargo bench --bench family -- CASES` solves that many of Mascarenhas's polynomials; the default
//! is a million.

#[path = "../tests/it/family.rs"]
mod family;

use std::sync::atomic::{AtomicU64, Ordering};

fn main() {
    let cases = std::env::args()
        .find_map(|argument| argument.parse().ok())
        .unwrap_or(1_000_000u64);
    let (began, next) = (std::time::Instant::now(), AtomicU64::new(0));
    let totals = [(); 5].map(|()| AtomicU64::new(0));
    let work = || {
        for seed in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&seed| seed < cases)
        {
            let tally = family::check(seed);
            let counts = [
                tally.roots,
                tally.unique,
                tally.undecided,
                tally.regions,
                tally.boxes as usize,
            ];
            totals
                .iter()
                .zip(counts)
                .for_each(|(total, count)| _ = total.fetch_add(count as u64, Ordering::Relaxed));
        }
    };
    std::thread::scope(|scope| {
        (0..rayon::current_num_threads()).for_each(|_| _ = scope.spawn(work))
    });
    let [roots, unique, undecided, regions, boxes] = totals.map(AtomicU64::into_inner);
    println!(
        "{cases} polynomials in {:.0} s, with {boxes} boxes. No root was lost and no claim \
         was false.",
        began.elapsed().as_secs_f64()
    );
    println!(
        "Of {roots} distinct roots, {unique} are proved unique and {undecided} lie in \
         undecided regions; {regions} regions in all."
    );
}
