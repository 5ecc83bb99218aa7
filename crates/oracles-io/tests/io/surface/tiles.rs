//! Several rasters as one surface.

use graph::GridLayout;

use super::geotiff::{Tiff, all};
use super::*;

/// An ASCII grid whose holes are 0.
pub(super) fn tile([west, south]: [f64; 2], cell: &str, rows: &[&str]) -> Vec<u8> {
    let size = format!("ncols {}\nnrows {}", rows[0].split(' ').count(), rows.len());
    let place = format!("xllcorner {west}\nyllcorner {south}\n{cell}");
    format!("{size}\n{place}\nnodata_value 0\n{}", rows.join("\n")).into()
}

fn join(files: &[(&str, &[u8])]) -> Result<SurfaceFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> = files.iter().map(|file| folder.path().join(file.0)).collect();
    paths.iter().zip(files).for_each(|(path, file)| std::fs::write(path, file.1).unwrap());
    surface::read_tiles(paths, &Options::default())
}

#[test]
fn tiles_overlap_and_leave_gaps_in_any_order() {
    let tiff = Tiff::plain().text(42113, "3").bytes();
    let east = tile([1020.0, 4960.0], "dx 10\ndy 20", &["3 7", "0 8"]);
    let south = b"1005 4930 9\n1015 4930 10\n1005 4910 11\n1015 4910 12";
    let mut files = [("a.tif", &*tiff), ("b.asc", &east), ("c.xyz", south)];
    let rows = [[1, 2, 3, 7], [4, 5, 6, 8], [0; 4], [9, 10, 0, 0], [11, 12, 0, 0]];
    let expected = rows.as_flattened().iter().map(|&it| (it != 0).then_some(f64::from(it)));
    let expected: Vec<_> = expected.collect();
    for _ in 0..3 {
        files.rotate_left(1);
        let surface = join(&files).unwrap();
        let layout = GridLayout::new(4, 5, (10.0, 20.0)).with_north_west([1005.0, 4990.0]);
        assert_eq!((grid(&surface).layout(), heights(&surface)), (&layout, expected.clone()));
        assert_eq!(surface.warnings, [""; 0]);
    }
}

#[test]
fn the_first_tile_wins_a_disagreement() {
    let other = tile([1020.0, 4960.0], "dx 10\ndy 20", &["30", "6"]);
    let surface = join(&[("b.asc", &other), ("a.tif", &Tiff::plain().bytes())]).unwrap();
    assert_eq!(heights(&surface), all([1, 2, 30, 4, 5, 6]));
    assert_warned(&surface, "disagree in 1 cells");
    assert_warned(&surface, "b.asc and column 2, row 0 of");
}

#[test]
fn srtm_tiles_share_an_edge_even_at_the_antimeridian() {
    let [west, east] = [[1, 2, 4, 5], [2, 3, 5, 6]].map(|it| it.map(i16::to_be_bytes).concat());
    for [first, second] in [["N46E007.hgt", "N46E008.hgt"], ["S17E179.hgt", "S17W180.hgt"]] {
        let surface = join(&[(second, &east), (first, &west)]).unwrap();
        assert_eq!(heights(&surface), all([1, 2, 3, 4, 5, 6]));
        assert_eq!(surface.warnings, [""; 0]);
    }
}

#[test]
fn tiles_that_do_not_fit_are_both_named() {
    let in_system = |keys: &[(u16, u16)]| Tiff::plain().keys(keys).bytes();
    let first = in_system(&[(3072, 32612)]);
    for (name, second, reason) in [
        ("b.asc", tile([1030.0, 4960.0], "cellsize 10", &["1"]), "cells are 10 by 10"),
        ("b.asc", tile([1033.0, 4960.0], "dx 10\ndy 20", &["1"]), "0.30 of a cell"),
        ("b.tif", in_system(&[(3072, 32613)]), "EPSG:32613"),
        ("b.tif", in_system(&[(3072, 32612), (4099, 9002)]), "0.3048 m"),
    ] {
        let message = join(&[("a.tif", &first), (name, &second)]).unwrap_err().to_string();
        assert!(["a.tif", name, reason].iter().all(|part| message.contains(part)), "{message}");
    }
    let mesh = join(&[("a.tif", &first), ("b.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")]);
    assert!(mesh.unwrap_err().to_string().contains("b.obj: only rasters"));
    let far = tile([1e9, 1e9], "dx 10\ndy 20", &["1"]);
    assert!(matches!(join(&[("a.tif", &first), ("b.asc", &far)]), Err(Error::TooLarge { .. })));
}
