//! Tiles and files survive being stored, and damage is never taken for data.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::fingerprint::fingerprint;
use super::folder::Folder;
use super::record::{Index, TileId, decode, encode, scan};
use crate::basin::{BasinMap, FailedRuns};
use crate::error::Error;

const ID: TileId = TileId {
    pass: 7,
    run: 1,
    first_row: 0,
};

fn row(pixels: &[(i32, u32, u32)]) -> BasinMap {
    BasinMap {
        width: pixels.len(),
        labels: pixels.iter().map(|pixel| pixel.0).collect(),
        evaluations: pixels.iter().map(|pixel| pixel.1).collect(),
        iterations: pixels.iter().map(|pixel| pixel.2).collect(),
        ..BasinMap::default()
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 256,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Small ranges give stretches of equal pixels.
    #[test]
    fn a_tile_is_read_back_as_it_was_or_not_at_all(
        pixels in prop::collection::vec((-1..2, 0..2u32, 0..2u32), 1..60),
        place: prop::sample::Index,
        flip in 1..=u8::MAX,
    ) {
        let map = row(&pixels);
        let mut record = encode(ID, &map, &FailedRuns::default());
        prop_assert_eq!(&decode(ID, &record).unwrap().0, &map);
        let of_another_run = TileId { run: 2, ..ID };
        prop_assert!(decode(of_another_run, &record).is_none());
        *place.get_mut(&mut record) ^= flip;
        prop_assert!(decode(ID, &record).is_none_or(|(read, _)| read == map));
    }
}

#[test]
fn a_journal_that_is_cut_anywhere_keeps_its_whole_tiles() {
    let records = [0, 1, 2].map(|first_row| {
        encode(
            TileId { first_row, ..ID },
            &row(&[(0, 5, 2)]),
            &FailedRuns::default(),
        )
    });
    let (bytes, file) = (records.concat(), tempfile::NamedTempFile::new().unwrap());
    let ends = [1, 2, 3].map(|count| records[..count].concat().len());
    for cut in 0..=bytes.len() {
        fs::write(&file, &bytes[..cut]).unwrap();
        let mut index = Index::new();
        let end = scan(&file.path().into(), 0..cut as u64, &mut index).unwrap();
        let whole: Vec<_> = ends.into_iter().filter(|&end| end <= cut).collect();
        assert_eq!(
            (index.len(), end as usize),
            (whole.len(), whole.last().copied().unwrap_or(0))
        );
    }
}

#[test]
fn a_file_is_replaced_only_by_a_commit() {
    let place = tempfile::tempdir().unwrap();
    let table = place.path().join("table.md");
    fs::write(&table, "old").unwrap();
    let folder = Folder::create(place.path()).unwrap();
    drop(folder.stage_bytes("table.md", b"abandoned").unwrap());
    let staged = folder.stage_bytes("table.md", b"new").unwrap();
    assert_eq!(fs::read_to_string(&table).unwrap(), "old");
    folder.commit(vec![staged]).unwrap();
    assert_eq!(fs::read_to_string(&table).unwrap(), "new");
    drop(folder);
    // The old file was not ours, so it is kept under another name. Nothing else is left.
    assert_eq!(
        fs::read_to_string(place.path().join("table.md.~1~")).unwrap(),
        "old"
    );
    assert_eq!(fs::read_dir(place.path()).unwrap().count(), 2);
}

#[test]
fn a_folder_takes_one_job_at_a_time() {
    let place = tempfile::tempdir().unwrap();
    let first = Folder::create(place.path()).unwrap();
    assert!(matches!(
        Folder::create(place.path()),
        Err(Error::Busy { .. })
    ));
    drop(first);
    assert!(Folder::create(place.path()).is_ok());
}

#[test]
fn a_fingerprint_is_the_start_of_a_sha_256() {
    // Three bytes are stored as they are, and the digest of "abc" is in FIPS 180.
    assert_eq!(
        fingerprint(b"abc").to_le_bytes(),
        [0xba, 0x78, 0x16, 0xbf, 0x8f, 0x01, 0xcf, 0xea]
    );
}
