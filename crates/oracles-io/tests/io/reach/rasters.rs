use std::fs;
use std::io::Cursor;

use graph::{GridLayout, HeightGrid, Space, Units};
use oracles_io::reach::{Georeference, Raster, SourceTable};
use oracles_io::surface::{self, Options, SurfaceFile};
use proptest::prelude::*;
use ssad::Reach;
use testkit::spaces;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

const GRID: &str = "ncols 2\nnrows 2\nxllcorner 1000\nyllcorner 2000\ncellsize 10\n1 2\n3 4\n";
const NO_CODE: &str = "PROJCS[\"Höhe | local\",\n  GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",\
    6378137,298.257223563]]],PROJECTION[\"Lambert_Azimuthal_Equal_Area\"],UNIT[\"Foot\",0.3048]]";

/// Reads the first of some files, which stand side by side.
fn read(files: &[(&str, &[u8])]) -> SurfaceFile {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    surface::read(folder.path().join(files[0].0), &Options::default()).unwrap()
}

fn costs_of(space: &Space, system: Georeference<'_>) -> Vec<u8> {
    let reach = Reach::outward(space, space.nodes().take(1), f64::INFINITY);
    let mut file = Cursor::new(Vec::new());
    Raster::new(&reach).unwrap().write_costs(&mut file, system).unwrap();
    file.into_inner()
}

fn written_again(input: &SurfaceFile) -> SurfaceFile {
    read(&[("costs.tif", &costs_of(&input.space, input.into()))])
}

fn layout(file: &SurfaceFile) -> GridLayout {
    let Space::Grid(grid) = &file.space else { panic!("a grid is expected") };
    *grid.layout()
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn each_cell_has_its_cost_and_its_row(seed: u64) {
        let random = &mut testkit::random(seed);
        // The largest have several strips.
        let grid = spaces::grid(random, 300);
        let reach = Reach::outward(&grid, spaces::places(random, &(&grid).into(), 3), 2000.0);
        let mut sources = SourceTable::default();
        [2, 5, 70_000].into_iter().for_each(|row| sources.push(row, Vec::new()));
        let raster = Raster::new(&reach).unwrap();
        let [mut costs, mut rows] = [(); 2].map(|()| Cursor::new(Vec::new()));
        raster.write_costs(&mut costs, Georeference::default()).unwrap();
        raster.write_nearest(&mut rows, Georeference::default(), &sources).unwrap();

        let decode = |file: Cursor<Vec<u8>>, no_data| {
            let mut decoder = Decoder::new(Cursor::new(file.into_inner())).unwrap();
            assert_eq!(decoder.get_tag_ascii_string(Tag::GdalNodata).unwrap(), no_data);
            decoder.read_image().unwrap()
        };
        let DecodingResult::F64(costs) = decode(costs, "nan") else { panic!("not doubles") };
        let DecodingResult::U32(rows) = decode(rows, "0") else { panic!("not whole numbers") };
        let columns = grid.layout().columns();
        prop_assert_eq!([costs.len(), rows.len()], [columns * grid.layout().rows(); 2]);
        for (cell, (cost, row)) in costs.into_iter().zip(rows).enumerate() {
            let node = grid.node(cell % columns, cell / columns);
            let nearest = node.and_then(|node| reach.nearest(node));
            prop_assert_eq!((!cost.is_nan()).then_some(cost), node.and_then(|node| reach.distance(node)));
            prop_assert_eq!(row, nearest.map_or(0, |source| [2, 5, 70_000][source]));
        }
    }
}

#[test]
fn a_raster_lies_where_its_input_does() {
    for (code, units, spacing, north_west) in [
        (32610, Units::METRES, (30.0, 7.5), [500_015.0, 5_000_000.0]),
        (4269, Units::LON_LAT, (0.25, 0.125), [-120.5, 46.0]),
        (3857, Units::WEB_MERCATOR, (20.0, 20.0), [900_000.0, 6_000_000.0]),
        (2222, Units::planar(0.3048), (10.0, 10.0), [700_000.0, 100.0]),
    ] {
        let expected = GridLayout::new(3, 2, spacing).with_north_west(north_west).with_units(units);
        let grid = Space::from(HeightGrid::with_layout(expected, [0.0; 6]).unwrap());
        for space in [grid.to_mesh().unwrap().into(), grid] {
            let first = read(&[("costs.tif", &costs_of(&space, Georeference::of_code(code)))]);
            // The second is written from the first one's own keys.
            for file in [&written_again(&first), &first] {
                assert_eq!((layout(file), file.coordinates.epsg()), (expected, Some(code)));
                assert!(file.warnings.iter().all(|warning| warning.contains("unit of height")));
            }
        }
    }
}

#[test]
fn a_system_without_a_code_is_passed_on_and_none_is_made_up() {
    let input = read(&[("in.asc", GRID.as_bytes()), ("in.prj", NO_CODE.as_bytes())]);
    let output = written_again(&input);
    for file in [&written_again(&output), &output] {
        assert_eq!(layout(file), layout(&input));
        assert_eq!(file.coordinates.name(), Some("H??he   local"));
    }
    assert!(Georeference::from(&input).fits_geojson(Units::METRES));

    let unstated = read(&[("in.asc", GRID.as_bytes())]);
    assert_eq!(written_again(&unstated).definition, None);
    assert!(!Georeference::from(&unstated).is_known());
}

#[test]
fn a_row_that_a_raster_cannot_hold_is_refused() {
    let grid = HeightGrid::new(1, 1, 1.0, [0.0]).unwrap();
    let reach = Reach::outward(&grid, grid.node(0, 0), 1.0);
    let mut sources = SourceTable::default();
    sources.push(1 << 32, Vec::new());
    let raster = Raster::new(&reach).unwrap();
    let refusal = raster.write_nearest(Cursor::new(Vec::new()), Georeference::default(), &sources);
    assert!(refusal.unwrap_err().to_string().contains("row 4294967296"));
}
