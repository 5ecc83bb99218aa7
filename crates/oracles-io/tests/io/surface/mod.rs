mod archives;
#[cfg(feature = "costs")]
mod friction;
mod gdal;
mod geotiff;
mod las;
mod meshes;
mod points;
mod rasters;
mod real;
mod sidecars;
mod stl;
mod tiles;

use graph::{HeightGrid, Point3, Space};
use oracles_io::Error;
use oracles_io::surface::{self, Options, SurfaceFile};
use rand::RngExt;

const FOOT: f64 = 0.3048;
const US_FOOT: f64 = 1200.0 / 3937.0;

/// Reads the first of these files, with the others beside it.
fn read_among(files: &[(&str, &[u8])], options: &Options) -> Result<SurfaceFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    surface::read(folder.path().join(files[0].0), options)
}

fn read(name: &str, content: impl AsRef<[u8]>) -> Result<SurfaceFile, Error> {
    read_among(&[(name, content.as_ref())], &Options::default())
}

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, reason: &str) {
    let message = read(name, content).expect_err(reason).to_string();
    assert!(message.contains(name) && message.contains(reason), "{reason:?} is not in {message:?}");
}

#[track_caller]
fn assert_warned(surface: &SurfaceFile, warning: &str) {
    assert!(surface.warnings.iter().any(|w| w.contains(warning)), "{:?}", surface.warnings);
}

/// Checks that the file is refused when cut anywhere, and that no changed byte causes a panic.
fn assert_survives_damage(name: &str, content: &[u8]) {
    for length in (0..content.len()).step_by(content.len() / 200 + 1) {
        assert!(read(name, &content[..length]).is_err(), "{name} opens when cut to {length}");
    }
    assert_survives_changes(name, content);
}

fn assert_survives_changes(name: &str, content: &[u8]) {
    assert_survives_changes_among(&[], name, content, 300);
}

/// Changes the file `name`, and reads the first of `others` beside it, or else itself.
fn assert_survives_changes_among(others: &[(&str, &[u8])], name: &str, content: &[u8], cases: u32) {
    let (mut random, options) = (testkit::random(1), Options::default().max_memory(1 << 24));
    for _ in 0..testkit::cases(cases).cases {
        let mut changed = content.to_vec();
        for _ in 0..random.random_range(1..4) {
            let byte = [random.random(), 0, 255, b'9', b'-', b'\n'][random.random_range(0..6)];
            changed[random.random_range(0..content.len())] = byte;
        }
        let files = [others, &[(name, &changed)]].concat();
        if let Err(error) = read_among(&files, &options) {
            let message = error.to_string();
            assert!(message.contains(files[0].0), "{message}");
            // This is what a panic in a decoder becomes.
            assert!(!message.contains("cannot be decoded"), "{message}");
        }
    }
}

fn grid(surface: &SurfaceFile) -> &HeightGrid {
    let Space::Grid(grid) = &surface.space else { panic!("not a grid") };
    grid
}

fn heights(surface: &SurfaceFile) -> Vec<Option<f64>> {
    grid(surface).heights().collect()
}

fn vertex(surface: &SurfaceFile, vertex: usize) -> Option<Point3> {
    let node = surface.vertices.node(vertex)?;
    assert_eq!(surface.vertices.vertex(node), Some(vertex));
    surface.space.position(node)
}

#[test]
fn names_what_is_no_surface() {
    assert_refused("hills.asc", "", "empty");
    assert_refused("hills.foo", "1 2 3", "not a known kind");
    for (name, content, reason) in [
        ("a.vrt", &b"<VRTDataset>"[..], "give its tiles themselves"),
        ("a.tif", b"\x89PNG", "a PNG picture"),
        ("a.asc", b"DSAA\n2 2", "a Surfer grid"),
        ("a", b"CDF\x01", "netCDF, which is not read; convert it with `gdal_translate"),
        ("a.GLB", b"glTF", "assimp export"),
        ("a.3mf", b"PK\x03\x04", "3MF"),
        ("a.e57", b"?", "pdal translate"),
        ("a.hgt.xz", b"\xfd7zXZ", "xz -dk"),
    ] {
        assert_refused(name, content, reason);
    }
    let raw = read_among(&[("a.dat", b"1"), ("a.hdr", b"ENVI")], &Options::default());
    assert!(raw.unwrap_err().to_string().contains("ENVI"));
    let missing = surface::read("no/such.tif", &Options::default()).unwrap_err();
    assert!(matches!(missing, Error::Io { .. }));
}
