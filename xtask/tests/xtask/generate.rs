use std::collections::HashSet;
use std::path::Path;
use std::process::Command;

use graph::{HeightGrid, Place, Space, Units};
use oracles_io::surface::{self, Options};
use xtask::{places, terrain};

fn generate(folder: &Path, arguments: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output =
        command.current_dir(folder).arg("gen").args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn open(path: &Path) -> HeightGrid {
    let Space::Grid(grid) = surface::read(path, &Options::default()).unwrap().space else {
        panic!("not a grid");
    };
    grid
}

#[test]
fn a_seed_fixes_the_terrain() {
    let heights = |seed| terrain::fractal(40, 30, 30.0, seed).heights().collect::<Vec<_>>();
    assert_eq!(heights(1), heights(1));
    assert_ne!(heights(1), heights(2));
}

#[test]
fn resampling_keeps_a_slope_its_extent_and_its_holes() {
    let heights = (0..400).map(|cell| (cell >= 100).then_some(f64::from(cell % 20)));
    let coarse = HeightGrid::new(20, 20, (10.0, 5.0), heights).unwrap();
    let fine = Space::from(terrain::resample(&coarse, 30_000));
    assert!(fine.node_count().abs_diff(30_000) < 1000, "{}", fine.node_count());
    assert!(fine.bounds().unwrap().max.distance(coarse.layout().bounds().max) < 1e-9);
    for position in fine.nodes().map(|node| fine.position(node).unwrap()) {
        assert!((position.z - position.x / 10.0).abs() < 1e-5 && position.y <= 72.5);
    }
}

#[test]
fn places_are_distinct_until_the_nodes_run_out() {
    let distinct = |places: &[Place]| places.iter().map(|p| p.node()).collect::<HashSet<_>>().len();
    let space = Space::from(terrain::fractal(9, 7, 30.0, 1));
    for draw in [places::uniform, places::clustered] {
        for count in [0, 1, 40, 63, 200] {
            let places = draw(&space, count, 5);
            assert_eq!((places.len(), distinct(&places)), (count, count.min(63)));
            assert!(places.iter().all(|&place| space.contains(place)));
            assert_eq!(places, draw(&space, count, 5));
        }
    }
}

#[test]
fn clustered_places_have_closer_neighbours() {
    let space = Space::from(terrain::fractal(200, 200, 30.0, 1));
    let gaps = |places: Vec<Place>| -> f64 {
        let gap = |&from: &Place| {
            let others = places.iter().filter(|&&to| to != from);
            others.map(|&to| space.lower_bound(from, to)).fold(f64::MAX, f64::min)
        };
        places.iter().map(gap).sum()
    };
    assert!(2.0 * gaps(places::clustered(&space, 100, 1)) < gaps(places::uniform(&space, 100, 1)));
}

#[test]
fn generated_files_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let expected = terrain::fractal(30, 20, 12.5, 3);
    for name in ["a.tif", "a.asc"] {
        generate(
            folder.path(),
            &format!("terrain --columns 30 --rows 20 --spacing 12.5 --seed 3 -o {name}"),
        );
        let found = open(&folder.path().join(name));
        assert_eq!(found.layout(), expected.layout());
        assert!(found.heights().map(|h| h.map(|h| f64::from(h as f32))).eq(expected.heights()));
    }
    for (task, header) in [("pois", "id,x,y"), ("pairs", "from_x,from_y,to_x,to_y")] {
        generate(folder.path(), &format!("{task} a.tif --count 7 -o a.csv"));
        let table = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
        assert_eq!((table.lines().next(), table.lines().count()), (Some(header), 8));
        for row in table.lines().skip(1) {
            let mut cells = row.rsplit(',').map(|cell| cell.parse::<f64>().unwrap());
            let (y, x) = (cells.next().unwrap(), cells.next().unwrap());
            assert!(Space::from(&expected).snap_within([x, y], 0.0).is_ok());
        }
    }
}

#[test]
fn resampled_files_keep_their_units() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("a.asc", "ncols 2\nnrows 2\nxllcenter 8\nyllcenter 46\ncellsize 1\n100 100 100 100");
    for (prj, units, metres) in [
        (r#"GEOGCS["a"]"#, Units::LON_LAT, 100.0),
        (r#"PROJCS["Web Mercator"]"#, Units::WEB_MERCATOR, 100.0),
        (r#"PROJCS["a",UNIT["b",0.25]]"#, Units::planar(0.25).with_height_unit(1.0), 25.0),
    ] {
        write("a.prj", prj);
        for name in ["b.tif", "c.asc"] {
            generate(folder.path(), &format!("resample a.asc --points 100 -o {name}"));
            let found = open(&folder.path().join(name));
            assert_eq!((found.layout().units(), found.height(9, 9)), (units, Some(metres)));
        }
    }
}

#[test]
fn a_country_is_mostly_shape_points_and_its_towns_are_joined() {
    let roads = xtask::country::country(200_000, 1);
    assert!(roads.node_count().abs_diff(200_000) < 4000, "{}", roads.node_count());
    let map = graph::RoadMap::new(&roads).unwrap();
    let junctions = map.junctions().state_count() as f64 / map.node_count() as f64;
    assert!((0.18..0.22).contains(&junctions), "{junctions}");

    let router = inpath_oracle::distance_labels::Router::builder(map).build().unwrap();
    let trips = xtask::roads::trips(&roads, 200, 2);
    assert!(trips.iter().filter_map(|&(from, to)| router.distance(from, to)).count() > 180);
}

#[test]
fn every_cell_of_a_maze_is_reached_and_far_ones_the_long_way_round() {
    let maze = Space::from(xtask::maze::maze(12, 1));
    let start = maze.nodes().next().unwrap();
    let mut search = ssad::Search::new(&maze);
    let mut sweep = search.sweep(start);
    let distances: Option<Vec<f64>> = maze.nodes().map(|to| sweep.finish().distance(to)).collect();
    let furthest = distances.unwrap().into_iter().fold(0.0, f64::max);
    assert!(furthest > 2.0 * maze.bounds().unwrap().width(), "{furthest}");
}
