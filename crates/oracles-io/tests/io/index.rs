use std::fs;
use std::path::Path;

use graph::Array;
use oracles_io::Error;
use oracles_io::index::{self, Fault, IndexFile};

fn fault(path: &Path, bytes: &[u8]) -> Fault {
    fs::write(path, bytes).unwrap();
    let [loaded, mapped] = [IndexFile::load::<Vec<String>>, IndexFile::map].map(|read| {
        match IndexFile::open(path).and_then(|file| read(file, "names")) {
            Err(Error::Index { fault, .. }) => fault,
            other => panic!("{other:?}"),
        }
    });
    assert_eq!(loaded, mapped);
    loaded
}

#[test]
fn every_fault_is_told_apart() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("index");
    index::save(path, "names", &vec!["hut", "山"]).unwrap();
    let sound = fs::read(path).unwrap();
    assert_eq!(IndexFile::open(path).unwrap().size_in_bytes(), sound.len() as u64);

    for at in 0..sound.len() {
        assert!(matches!(fault(path, &sound[..at]), Fault::Truncated { .. }), "{at}");
        let mut flipped = sound.clone();
        flipped[at] ^= 0x10;
        assert!(matches!(fault(path, &flipped), Fault::Damaged(_)), "{at}");
    }
    assert!(matches!(fault(path, &[&sound[..], b"!"].concat()), Fault::Damaged(_)));
    assert_eq!(fault(path, b"id,x,y\n"), Fault::NotAnIndex);

    let resealed = |at: usize, byte: u8| {
        let mut bytes = sound.clone();
        bytes[at] = byte;
        let checksum = crc32fast::hash(&bytes[..60]);
        bytes[60..64].copy_from_slice(&checksum.to_le_bytes());
        fault(path, &bytes)
    };
    assert_eq!(resealed(12, 9), Fault::Newer { version: 9 });
    assert!(matches!(resealed(16, b'g'), Fault::WrongKind { found, .. } if found == "games"));
    assert!(matches!(resealed(55, 0xff), Fault::Truncated { .. }));
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    struct Refuses;
    impl serde::Serialize for Refuses {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            Err(serde::ser::Error::custom("no"))
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    fs::write(&path, "old").unwrap();
    assert!(index::save(&path, "names", &(vec![1u8; 200_000], Refuses)).is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real"), folder.path().join("link"));
    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    index::save(&link, "number", &7u8).unwrap();
    assert_eq!(IndexFile::open(&real).unwrap().load::<u8>("number").unwrap(), 7);
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
}

type Arrays = (String, Array<u8>, Array<f64>, Array<u32>, Array<[u64; 2]>);

/// Large and small arrays, each after an odd number of bytes.
fn arrays(seed: u32) -> Arrays {
    let bytes = (0..5001).map(|at| (at + seed) as u8).collect();
    let floats = (0..600).map(|at| f64::from(at + seed)).collect();
    let pairs = (0..300).map(|at| [at, seed.into()]).collect();
    ("é".repeat(3000), bytes, floats, vec![seed; 3].into(), pairs)
}

#[test]
fn large_arrays_stay_in_a_mapped_file_and_outlive_its_replacement() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("index");
    index::save(path, "arrays", &arrays(1)).unwrap();
    let loaded: Arrays = IndexFile::open(path).unwrap().load("arrays").unwrap();
    let mut mapped: Arrays = IndexFile::open(path).unwrap().map("arrays").unwrap();
    assert!(!loaded.1.is_mapped() && !loaded.2.is_mapped());
    assert_eq!([mapped.1.is_mapped(), mapped.2.is_mapped(), mapped.4.is_mapped()], [cfg!(unix); 3]);

    index::save(path, "arrays", &arrays(2)).unwrap();
    assert!(loaded == arrays(1) && mapped == arrays(1));
    let untouched = mapped.clone();
    mapped.2.make_mut()[0] = -1.0;
    assert_eq!((mapped.2[0], untouched.2[0], mapped.2.is_mapped()), (-1.0, 1.0, false));
}

#[test]
fn a_long_text_that_is_written_in_pieces_gets_no_padding() {
    struct Pieces;
    impl serde::Serialize for Pieces {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(&format_args!("{}{}", "a".repeat(3), "b".repeat(5000)))
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("index");
    index::save(path, "text", &Pieces).unwrap();
    let text: String = IndexFile::open(path).unwrap().map("text").unwrap();
    assert_eq!(text, "a".repeat(3) + &"b".repeat(5000));
}

#[test]
fn the_wrong_type_is_not_called_damage() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("index");
    index::save(path, "names", &(7_u8, true)).unwrap();
    assert_eq!(fault(path, &fs::read(path).unwrap()), Fault::WrongType);
}

#[test]
fn a_lock_has_one_holder_though_each_replaces_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("index");
    index::save(path, "count", &0_u32).unwrap();
    let read = || IndexFile::open(path).unwrap().load::<u32>("count").unwrap();
    let add_ten = || {
        for _ in 0..10 {
            let _lock = index::Lock::acquire(path, || ()).unwrap();
            index::save(path, "count", &(read() + 1)).unwrap();
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(add_ten)));
    assert_eq!(read(), 40);
}
