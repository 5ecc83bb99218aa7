//! GeoTIFFs that GDAL wrote, by `fixtures/inputs/rasters/make.py`.

use super::*;

const WITH_HOLES: [&str; 9] = [
    "alpha_band.tif",
    "cog_mask.tif",
    "half.tif",
    "lerc_alpha.tif",
    "lerc_deflate.tif",
    "lerc_nan.tif",
    "lerc_zstd.tif",
    "sparse.tif",
    "zstd.tif",
];
const WHOLE: [&str; 5] = ["bits_12.tif", "bits_24.tif", "lzma.tif", "packbits.tif", "white.tif"];

fn fixture(name: &str) -> Vec<u8> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/inputs/rasters");
    std::fs::read(format!("{folder}/{name}")).unwrap()
}

fn expected(has_holes: bool) -> Vec<Option<f64>> {
    let cells = (0..18).flat_map(|row| (0..20).map(move |column| (column, row)));
    let height = |(column, row): (i32, i32)| {
        let is_hole = has_holes && (column == row || (column >= 16 && row >= 16));
        (!is_hole).then_some(f64::from(1 + 3 * column + 7 * row))
    };
    cells.map(height).collect()
}

#[test]
fn every_way_of_storing_gives_the_same_cells() {
    for name in WITH_HOLES.iter().chain(&WHOLE) {
        let surface = read(name, fixture(name)).unwrap();
        assert_eq!(heights(&surface), expected(WITH_HOLES.contains(name)), "{name}");
        assert_eq!(surface.warnings, [""; 0], "{name}");
    }
}

#[test]
fn damage_causes_no_panic() {
    for name in WITH_HOLES.iter().chain(&WHOLE) {
        let content = fixture(name);
        assert!(read(name, &content[..content.len() - 8]).is_err(), "{name} opens when cut");
        assert_survives_changes_among(&[], name, &content, 40);
    }
}
