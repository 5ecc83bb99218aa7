use base64::Engine;
use graph::{HeightGrid, Point2, Point3, PointCloud, Profile, Rect, Space, TriangleMesh, Units};
use oracles_io::plot::Map;

/// The relief's width, and its palette indices: higher ground has higher ones, and no data is 255.
fn relief(space: impl Into<Space>) -> (usize, Vec<u8>) {
    let svg = Map::relief(space).unwrap().to_svg();
    assert!(svg.len() < 1_400_000 && !svg.contains("\"NaN"));
    let encoded = svg.split("base64,").nth(1).unwrap().split('"').next().unwrap();
    let image = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(image)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut pixels).unwrap().width as usize, pixels)
}

#[test]
fn north_is_up_on_every_surface() {
    let ramp = |cell: u32| Point3::new((cell % 9).into(), (cell / 9).into(), (cell / 9).into());
    let points: Vec<_> = (0..81).map(ramp).collect();
    for space in [
        Space::from(HeightGrid::from_points(&points, Units::METRES).unwrap().0),
        PointCloud::delaunay(&points[..], Units::METRES).unwrap().into(),
        TriangleMesh::new(&points[..], [[0, 8, 80], [0, 80, 72]], Units::METRES).unwrap().into(),
    ] {
        let (width, pixels) = relief(space);
        assert!(!pixels.contains(&255));
        assert!(pixels[width / 2] > 200 && pixels[pixels.len() - width / 2] < 50);
    }
}

#[test]
fn a_large_rough_grid_gives_a_bounded_picture_with_its_hole() {
    let noise =
        |cell: u64| (cell.wrapping_mul(cell).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as f64;
    let heights = (0..1500 * 1500).map(|cell| (cell >= 1500 * 100).then(|| noise(cell)));
    let (width, pixels) = relief(HeightGrid::new(1500, 1500, 30.0, heights).unwrap());
    assert_eq!((width, pixels[0]), (1000, 255));
    assert_ne!(pixels[500_000], 255);
}

#[test]
fn a_single_cell_draws_and_names_stay_text() {
    let grid = HeightGrid::new(1, 1, 30.0, [5.0]).unwrap();
    assert!(relief(&grid).1.iter().any(|&pixel| pixel != 255));
    let mut map = Map::relief(&grid).unwrap();
    let name = "</title><script>&\0山";
    map.set_title(name);
    map.add_poi(name, Point2::default());
    map.add_path(name, [Point2::default()]);
    let svg = map.to_svg();
    assert!(!svg.contains("<script") && svg.contains("&lt;script&gt;&amp; 山"));
}

/// The x of each point of each of a picture's paths.
fn polylines(svg: &str) -> Vec<Vec<f64>> {
    let lists = svg.split("points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let x = |point: &str| point.split(',').next().unwrap().parse().unwrap();
    lists.map(|list| list.split(' ').map(x).collect()).collect()
}

#[test]
fn a_path_over_the_antimeridian_is_not_drawn_across_the_map() {
    let world = Rect::around([[-180.0, -60.0], [180.0, 60.0]].map(Point2::from)).unwrap();
    let mut map = Map::new(world, Units::LON_LAT);
    map.add_path("east", [170.0, 179.5, -179.5, -170.0].map(|lon| Point2::new(lon, 0.0)));
    let [before, after] = &polylines(&map.to_svg())[..] else { panic!("two lines are expected") };
    assert!(before.iter().all(|&x| x > 950.0) && before.last() == Some(&1000.0));
    assert!(after.iter().all(|&x| x < 50.0) && after[0] == 0.0);
}

#[test]
fn a_surface_about_the_antimeridian_fills_the_map() {
    let corners = [[179.99, 0.0], [-179.99, 0.0], [-179.99, 0.01], [179.99, 0.01]];
    let points = corners.map(|[lon, lat]| Point3::new(lon, lat, 0.0));
    let mesh =
        TriangleMesh::new(points.to_vec(), vec![[0, 1, 2], [0, 2, 3]], Units::LON_LAT).unwrap();
    let (_, pixels) = relief(&mesh);
    assert!(pixels.iter().filter(|&&pixel| pixel == 255).count() < pixels.len() / 100);

    let mut map = Map::relief(&mesh).unwrap();
    map.add_path("east", [179.995, -179.995].map(|lon| Point2::new(lon, 0.005)));
    let [line] = &polylines(&map.to_svg())[..] else { panic!("one line is expected") };
    assert_eq!((line.first(), line.last()), (Some(&250.0), Some(&750.0)));
}

#[test]
fn profiles_stand_under_the_map_with_a_key() {
    let grid = HeightGrid::new(1, 1, 30.0, [5.0]).unwrap();
    let mut map = Map::relief(&grid).unwrap();
    let climb = [[0.0, 0.0, 0.0], [3000.0, 0.0, 4000.0]].map(Point3::from);
    map.add_profile("<nowhere>", &Profile::of_points(&climb[..1], Units::METRES));
    assert!(map.to_svg().contains("&lt;nowhere&gt;: 0 m long") && !map.to_svg().contains("NaN"));
    for _ in 0..7 {
        map.add_profile("up", &Profile::of_points(&climb, Units::METRES));
    }
    let svg = map.to_svg();
    assert_eq!(svg.matches("up: 5 km long, 4000 m up, 0 m down, steepest 53°").count(), 5);
    assert!(svg.contains("the first 6 of 8 paths"));
}
