use graph::{HeightGrid, Point3, Units};
use proptest::proptest;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

/// How coordinates get saved, with the least step and the origin that go with it.
type Saving = (fn(f64) -> f64, f64, f64);

const SAVINGS: [Saving; 7] = [
    (|exact| exact, 0.01, 4_864_530.123),
    (f64::round, 5.0, -2890.3),
    (|exact| (exact * 100.0).round() / 100.0, 0.3, 4_864_530.123),
    (|exact| (exact * 1e6).round() / 1e6, 1.0 / 3600.0, 46.0),
    (|exact| f64::from(exact as f32), 5.0, 4_864_530.123),
    // Six significant digits, as C prints by default.
    (|exact| format!("{exact:.5e}").parse().unwrap(), 3.0, 9_950.123),
    // An `f32`, printed with two decimals.
    (|exact| format!("{:.2}", exact as f32).parse().unwrap(), 3.0, 664_530.123),
];

proptest! {
    #![proptest_config(testkit::cases(500))]

    #[test]
    fn rounded_shuffled_points_with_holes_are_a_grid(seed: u64) {
        let random = &mut testkit::random(seed);
        let &(save, least_step, origin) = SAVINGS.choose(random).unwrap();
        let [width, depth] = [(); 2].map(|()| least_step * random.random_range(1.0..4.0));
        let [columns, rows] = [(); 2].map(|()| random.random_range(12..40));
        let gap = random.random_range(3..6)..random.random_range(0..9);
        let mut cells: Vec<(usize, usize)> = (0..columns * rows)
            .map(|cell| (cell % columns, cell / columns))
            .filter(|(column, row)| !gap.contains(column) && (*row == 0 || random.random_bool(0.95)))
            .collect();
        cells.shuffle(random);
        let point = |&(column, row): &(usize, usize)| {
            let [x, y] = [column as f64 * width, -(row as f64) * depth].map(|offset| save(origin + offset));
            Point3::new(x, y, (column * 100 + row) as f64)
        };
        let points: Vec<Point3> = cells.iter().map(point).collect();

        let found = HeightGrid::from_points(&points, Units::METRES);
        let (grid, nodes) = found.unwrap_or_else(|| panic!("missed {width} by {depth} at {origin}"));
        assert_eq!(grid.node_count(), points.len());
        for ((&node, &cell), point) in nodes.iter().zip(&cells).zip(&points) {
            let position = grid.position(node).unwrap();
            assert_eq!((grid.cell(node), position.z), (Some(cell), point.z));
            assert!(position.distance(*point) < 0.3 * least_step);
        }
    }

    #[test]
    fn scattered_points_are_no_grid(seed: u64, is_whole: bool) {
        let random = &mut testkit::random(seed);
        let mut coordinate = || {
            let exact: f64 = random.random_range(0.0..60.0);
            if is_whole { exact.round() } else { exact }
        };
        let points: Vec<_> = (0..40).map(|_| Point3::new(coordinate(), coordinate(), 0.0)).collect();
        assert!(HeightGrid::from_points(&points, Units::METRES).is_none());
    }
}

fn crossings(columns: &[f64]) -> Vec<Point3> {
    columns.iter().flat_map(|&x| [0.0, 10.0, 20.0].map(|y| Point3::new(x, y, 1.0))).collect()
}

#[test]
fn uneven_or_doubled_points_are_no_grid() {
    let is_grid = |columns| HeightGrid::from_points(&crossings(columns), Units::METRES).is_some();
    assert!(is_grid(&[0.0, 10.0, 20.0, 30.0]));
    assert!(!is_grid(&[0.0, 10.0, 22.0, 30.0]));
    assert!(!is_grid(&[0.0, 10.0, 20.25, 30.0]));
    assert!(!is_grid(&[0.0, 10.0, 10.0, 20.0]));
    assert!(!is_grid(&[0.0]));
}

#[test]
fn islands_far_apart_share_a_rounded_grid() {
    let lines = (0..12).chain(300..312);
    let columns: Vec<f64> = lines.map(|line| (f64::from(line) * 7.13).round()).collect();
    let (grid, nodes) = HeightGrid::from_points(&crossings(&columns), Units::METRES).unwrap();
    for (&node, point) in nodes.iter().zip(crossings(&columns)) {
        assert!(grid.position(node).unwrap().distance(point) <= 1.0);
    }
}
