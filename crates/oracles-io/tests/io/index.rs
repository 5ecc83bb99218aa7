use std::fs;
use std::path::Path;

use oracles_io::Error;
use oracles_io::index::{self, Fault, IndexFile};

fn fault(path: &Path, bytes: &[u8]) -> Fault {
    fs::write(path, bytes).unwrap();
    match IndexFile::open(path).and_then(|file| file.load::<Vec<String>>("names")) {
        Err(Error::Index { fault, .. }) => fault,
        other => panic!("{other:?}"),
    }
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
