//! `.aux.xml`, `.msk` and world files.

use graph::Units;

use super::geotiff::{Tiff, all, north_west};
use super::*;

const GRID: &[u8] = b"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5 6";
const PAM: &str = r#"<?xml version="1.0"?><PAMDataset>
  <SRS dataAxisToSRSAxisMapping="1,2">PROJCS[&quot;WGS 84 / UTM zone 33N&quot;,GEOGCS["WGS 84",
    DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],
    UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
    PARAMETER["central_meridian",15],PARAMETER["scale_factor",0.9996],
    PARAMETER["false_easting",500000],UNIT["metre",1],AUTHORITY["EPSG","32633"]]</SRS>
  <GeoTransform> 5.0e+05, 2, 0, 7000, 0, -4</GeoTransform>
  <PAMRasterBand band="2"><NoDataValue>1</NoDataValue></PAMRasterBand>
  <PAMRasterBand band="1">
    <NoDataValue le_hex_equiv="0000000000000840">3.001</NoDataValue>
    <Offset>10</Offset><Scale>2</Scale><UnitType>ft</UnitType>
  </PAMRasterBand>
</PAMDataset>"#;

fn beside(
    file: (&str, &[u8]),
    name: &str,
    sidecar: impl AsRef<[u8]>,
) -> Result<SurfaceFile, Error> {
    read_among(&[file, (name, sidecar.as_ref())], &Options::default())
}

fn rounded(surface: &SurfaceFile) -> Vec<Option<f64>> {
    heights(surface).iter().map(|height| height.map(f64::round)).collect()
}

#[test]
fn metadata_overrules_a_geotiff() {
    let tiff = Tiff::plain().keys(&[(3072, 32612)]).text(42113, "5").bytes();
    let surface = beside(("a.tif", &tiff), "a.tif.aux.xml", PAM).unwrap();
    assert_eq!(rounded(&surface), all([12, 14, 0, 18, 20, 22]));
    assert_eq!(north_west(&surface), [500_001.0, 6998.0]);
    assert_eq!(surface.coordinates.epsg(), Some(32633));
    assert_eq!(surface.space.units(), Some(Units::METRES.with_height_unit(FOOT)));
}

#[test]
fn metadata_adds_to_an_ascii_grid() {
    let surface = beside(("A.ASC", GRID), "A.ASC.AUX.XML", PAM).unwrap();
    assert_eq!(rounded(&surface), all([12, 14, 0, 18, 20, 22]));
    assert_eq!((north_west(&surface), surface.coordinates.epsg()), ([0.5, 1.5], Some(32633)));
    assert_warned(&surface, "places it elsewhere");
}

#[test]
fn metadata_that_is_not_understood_is_not_passed_over() {
    let with = |xml: &str| beside(("a.asc", GRID), "a.asc.aux.xml", xml);
    for (xml, reason) in [
        (PAM.replace(">2<", ">two<"), "a.asc.aux.xml, line 11: the scale cannot be \"two\""),
        (PAM.replace(", -4", ""), "six numbers"),
        (PAM.replace("</PAMDataset>", ""), "ends before"),
        ("<html/>".into(), "not GDAL's"),
        ("<PAMDataset>".repeat(40), "limit of 32"),
    ] {
        let message = with(&xml).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    assert_warned(&with(&PAM.replace(">ft<", ">cubit<")).unwrap(), "\"cubit\"");
    assert_warned(&with("<PAMDataset><SRS>?</SRS></PAMDataset>").unwrap(), "not understood");
    assert_survives_changes_among(&[("a.asc", GRID)], "a.asc.aux.xml", PAM.as_bytes(), 100);
}

#[test]
fn a_mask_file_makes_holes_in_any_raster() {
    let mask = Tiff::new(1, [[255], [0], [1], [255], [255], [0]]).unplaced();
    let tiff = Tiff::plain().bytes();
    for file in [("a.tif", &*tiff), ("a.asc", GRID)] {
        let name = format!("{}.msk", file.0);
        let surface = beside(file, &name, mask.bytes()).unwrap();
        assert_eq!(heights(&surface), all([1, 0, 3, 4, 5, 0]));
        let turned = beside(file, &name, mask.clone().size(2, 3).bytes()).unwrap_err();
        assert!(turned.to_string().contains(".msk: the mask is 2 by 3"), "{turned}");
    }
    assert_survives_changes_among(&[("a.asc", GRID)], "a.asc.msk", &mask.bytes(), 60);
}

#[test]
fn a_world_file_has_many_spellings() {
    let bare = Tiff::plain().unplaced().bytes();
    for name in ["a.TFW", "a.tifw", "a.tiffw", "a.wld", "A.WLD", "a.tif.wld"] {
        let surface =
            beside(("a.tif", &bare), name, "10\r\n0\r\n0\r\n-20\r\n1005\r\n4990").unwrap();
        assert_eq!(north_west(&surface), [1005.0, 4990.0], "{name}");
    }
    assert!(beside(("a.tif", &bare), "a.wld", "10").unwrap_err().to_string().contains("six"));
}
