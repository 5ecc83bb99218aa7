//! Real surfaces, against what GDAL 3.6, laspy and NumPy read from them.

use graph::{Point3, Space, Units};
use oracles_io::surface::{self, Options, SurfaceFile};

use super::{FOOT, assert_warned, vertex};

fn open(name: &str) -> SurfaceFile {
    let shared = std::env::var("ORACLES_SHARED").expect("ORACLES_SHARED names the data folder");
    surface::read(format!("{shared}/data/terrain/{name}"), &Options::default()).unwrap()
}

/// Checks the number of points, their mean, and the one that is two thirds of the way through.
#[track_caller]
fn assert_points(name: &str, space: &Space, count: usize, mean: [f64; 3], sample: [f64; 3]) {
    assert_eq!(space.node_count(), count, "{name}");
    let positions = space.nodes().map(|node| space.position(node).unwrap());
    let found = positions.clone().nth(count * 2 / 3).unwrap();
    assert!(found.distance(sample.into()) < 1e-6, "{name}: {found:?}");
    let offsets = positions.fold(Point3::default(), |sum, point| sum + (point - mean.into()));
    assert!(offsets.length() / (count as f64) < 2e-6, "{name}: {offsets:?}");
}

/// A file, its EPSG code, and the arguments of `assert_points`.
type Raster = (&'static str, Option<u32>, usize, [f64; 3], [f64; 3]);

#[rustfmt::skip]
const IN_DEGREES: [Raster; 4] = [
    ("N42E001.hgt", Some(4326), 1434749, [1.500238339, 42.500218393, 1372.518586178], [1.801666667, 42.334166667, 1408.0]),
    ("N46E008.tif", Some(4326), 1338658, [8.495711387, 46.497395665, 1654.231020171], [8.9875, 46.328333333, 732.0]),
    ("copernicus_sao_tome.tif", Some(4326), 12960000, [6.499861111, 0.500138889, 24.099314426], [6.0, 0.333333333, 0.0]),
    ("srtmgl3_colorado.asc", None, 34560, [-105.450416667, 40.150416667, 2547.078414352], [-105.55, 40.13, 2896.0]),
];

#[rustfmt::skip]
const IN_METRES: [Raster; 7] = [
    ("avaGar.asc", None, 118352, [248580.517553926, 351681.790261227, 1685.068919016], [248597.652143061, 351435.513949436, 1434.759399414]),
    ("mackay.tif", Some(32612), 678222, [290705.0, 4864530.0, 2258.535687221], [294410.0, 4859940.0, 1797.010498047]),
    ("rainier_2015.tif", Some(32610), 520518, [596040.974499219, 5190806.74993224, 1861.426956218], [601179.253406, 5187384.0989, 2310.093994141]),
    ("st_helens_after.tif", Some(26710), 148885, [562702.712429056, 5114982.859791114, 1291.735419955], [560400.0, 5112660.0, 1273.0]),
    ("st_helens_before.tif", Some(26710), 148885, [562702.712429056, 5114982.859791114, 1306.478617725], [560400.0, 5112660.0, 1271.0]),
    ("st_helens_crater.tif", Some(26710), 148885, [562702.712429056, 5114982.859791114, 1286.497350304], [560400.0, 5112660.0, 1271.0]),
    ("topocalc_albers_30m.tif", None, 1210000, [-2016950.108137638, 241757.169109452, 2072.921238017], [-2022455.108137638, 236252.169109452, 1285.0]),
];

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn rasters() {
    for (units, rasters) in [(Units::LON_LAT, &IN_DEGREES[..]), (Units::METRES, &IN_METRES)] {
        for &(name, epsg, count, mean, sample) in rasters {
            let surface = open(name);
            assert_points(name, &surface.space, count, mean, sample);
            assert_eq!(surface.space.units(), Some(units), "{name}");
            assert_eq!(surface.coordinates.epsg(), epsg, "{name}");
            assert_eq!(surface.coordinates.in_metres(), name != "avaGar.asc", "{name}");
            match name {
                "srtmgl3_colorado.asc" => assert_warned(&surface, "degrees"),
                _ => assert_eq!(surface.warnings, [""; 0]),
            }
        }
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn lidar() {
    #[rustfmt::skip]
    let files = [
        ("Topography.laz", Some(2949), 1.0, [73403, 8159, 47838], [273518.16364, 5274496.375261, 805.371679], [273562.0775, 5274607.63575, 802.4815]),
        ("autzen_trim.las", Some(2994), FOOT, [110000, 26107, 69811], [636548.773158, 849147.940352, 424.406684], [636415.97, 848966.2, 429.92]),
        ("lambert93_las14.laz", Some(2154), 1.0, [697721, 683023, 459497], [484866.838288, 6632857.435604, 107.468384], [484919.24, 6632725.1, 103.28]),
    ];
    for (name, epsg, unit, [all, ground, sample_number], mean, sample) in files {
        let surface = open(name);
        assert_points(name, &surface.space, ground, mean, sample);
        assert_eq!(surface.space.units(), Some(Units::planar(unit)), "{name}");
        assert_eq!((surface.coordinates.epsg(), surface.vertices.len()), (epsg, all), "{name}");
        assert!(vertex(&surface, sample_number).unwrap().distance(sample.into()) < 1e-6);
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn meshes() {
    #[rustfmt::skip]
    let files = [
        ("BH_10086.off", 10086, 19764, [0.0, 0.0, -6.724866151], [-2890.0, 1487.0, 120.0]),
        ("EP_50373.off", 50373, 99840, [0.0, 0.0, 19.268874198], [-3035.0, 1391.0, -76.0]),
        ("TJpost_1058.off", 576, 1058, [0.0, 0.0, -242.482638889], [-2500.0, 978.0, -223.0]),
        ("TJpre_1058.off", 576, 1058, [0.0, 0.0, -242.123263889], [-2500.0, 978.0, -223.0]),
        ("plane_holes.obj", 8519, 16747, [-0.676246529, 0.016200463, 1.249829783], [1.84194, -2.44012, 0.897914]),
        ("horse.ply", 48485, 96966, [0.009846184, -0.001609416, 0.005290932], [0.006343, 0.0619235, 0.038403999]),
    ];
    for (name, vertices, faces, mean, sample) in files {
        let surface = open(name);
        assert_points(name, &surface.space, vertices, mean, sample);
        assert_eq!(surface.space.units(), Some(Units::METRES), "{name}");
        assert!(!surface.coordinates.in_metres() && surface.warnings.is_empty(), "{name}");
        let Space::Mesh(mesh) = &surface.space else { panic!("{name} is no mesh") };
        assert_eq!(mesh.faces().len(), faces, "{name}");
        // The OFF files lie on grids, where each cell has both its diagonals.
        let arcs_a_vertex = mesh.graph().arc_count() as f64 / vertices as f64;
        assert_eq!(arcs_a_vertex > 7.0, name.ends_with(".off"), "{name}");
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn rounded_points_become_a_grid_and_keep_their_numbers() {
    let (points, mesh) = (open("BH_10086.xyz"), open("BH_10086.off"));
    assert_eq!(super::grid(&points).node_count(), 10086);
    for number in 0..10086 {
        let [moved, given] = [&points, &mesh].map(|surface| vertex(surface, number).unwrap());
        assert!(moved.z == given.z && moved.distance(given) < 1.0, "{moved:?} {given:?}");
    }
}
