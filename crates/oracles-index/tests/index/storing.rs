//! Saving, opening and updating, with nothing lost.

use std::fs;

use oracles_index::{Changes, Error, Index, Kind, OpenOptions};

use crate::{fixture, hills};

#[test]
fn a_stale_copy_is_not_saved_over_a_later_one() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index");
    hills(Kind::Up).save(&file).unwrap();
    let [mut first, mut second] = [(); 2].map(|()| Index::open(&file).unwrap());

    for id in ["base", "summit"] {
        first.update(&Changes::new().remove_pois([id])).unwrap();
        first.save(&file).unwrap();
    }
    second.update(&Changes::new().remove_pois(["Озеро"])).unwrap();
    assert!(matches!(second.save(&file), Err(Error::Changed { .. })));
    second.save(folder.path().join("elsewhere")).unwrap();
    assert_eq!(Index::open(&file).unwrap().pois().len(), 2);
}

#[test]
fn threads_that_lock_one_file_lose_no_update() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index");
    hills(Kind::Up).save(&file).unwrap();
    std::thread::scope(|scope| {
        for id in ["base", "summit", "Озеро"] {
            let file = &file;
            let changes = Changes::new().remove_pois([id]);
            scope.spawn(move || Index::lock(file).unwrap().update(&changes).unwrap());
        }
    });
    let index = Index::open(&file).unwrap();
    assert_eq!(Vec::from_iter(index.pois().iter().map(|(_, id)| id)), ["=spring"]);
}

#[test]
fn a_failed_update_changes_nothing() {
    // The removal is good. The addition then repeats an id.
    let changes = Changes::new()
        .surface(fixture("inputs/hills_later.asc"))
        .remove_pois(["base"])
        .add_pois(fixture("inputs/huts.csv"));
    let mut index = hills(Kind::Up);
    let before = index.distance("base", "summit").unwrap();
    assert!(matches!(index.update(&changes).unwrap_err().root(), Error::DuplicatePoi { .. }));
    assert_eq!(index.distance("base", "summit").unwrap(), before);

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index");
    index.save(&file).unwrap();
    let stored = fs::read(&file).unwrap();
    assert!(Index::lock(&file).unwrap().update(&changes).is_err());
    assert_eq!(fs::read(&file).unwrap(), stored);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn an_open_index_outlives_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index");
    let built = hills(Kind::RcA2a);
    built.save(&file).unwrap();
    let opened = Index::open(&file).unwrap();
    hills(Kind::Search).save(&file).unwrap();
    fs::remove_file(&file).unwrap();
    let ask = |index: &Index| index.path([150.0, 120.0], "summit").unwrap().unwrap();
    assert_eq!(ask(&opened), ask(&built));
}

#[test]
fn damage_anywhere_in_a_mapped_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index");
    hills(Kind::RcA2a).save(&file).unwrap();
    let whole = fs::read(&file).unwrap();
    for at in (0..whole.len()).step_by(509) {
        let mut flipped = whole.clone();
        flipped[at] ^= 1;
        fs::write(&file, flipped).unwrap();
        assert!(matches!(Index::open(&file), Err(Error::File(_))), "byte {at}");
    }
}

#[test]
fn an_index_that_is_too_large_is_refused() {
    let file = fixture("v1/up-a2a.oracle");
    let error = OpenOptions::new().max_memory(100_000).open(&file).unwrap_err();
    assert!(matches!(error.root(), Error::Memory { limit: 100_000, .. }), "{error}");
    assert!(OpenOptions::new().max_memory(10_000_000).open(&file).is_ok());
}
