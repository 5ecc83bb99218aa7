use base64::Engine;
use graph::{HeightGrid, Point2, Point3, PointCloud, Space, TriangleMesh, Units};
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
