//! A polygon's tree of edges, against a scan of them all.

use std::f64::consts::TAU;

use geom::{Point2, Polygon, Rect, Shape, crossing, foot};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn star(random: &mut ChaCha8Rng, centre: Point2, radius: f64, most: u32) -> Vec<Point2> {
    let count = random.random_range(5..most);
    let corner = |at| {
        let (sin, cos) = (TAU * f64::from(at) / f64::from(count)).sin_cos();
        let corner = centre + Point2::new(cos, sin) * (radius * random.random_range(0.7..1.0));
        // On a lattice, so that rays and lines pass exactly through corners.
        Point2::new(corner.x.round(), corner.y.round())
    };
    (0..count).map(corner).collect()
}

/// A star about `centre`, with holes in no order.
fn holed(random: &mut ChaCha8Rng, centre: Point2) -> Polygon {
    let mut cells = Vec::from_iter((0..25).map(|at| [at % 5 - 2, at / 5 - 2].map(f64::from)));
    cells.shuffle(random);
    cells.truncate(*[0, 1, 3, 25].get(random.random_range(0..4)).unwrap());
    let most = if random.random() { 9 } else { 200 };
    let mut rings = vec![star(random, centre, 1000.0, most)];
    for cell in cells {
        rings.push(star(random, centre + Point2::from(cell) * 150.0, 70.0, most.min(40)));
    }
    Polygon::new(rings).unwrap()
}

/// A corner, a point that is level with one, or any point.
fn probe(random: &mut ChaCha8Rng, polygon: &Polygon) -> Point2 {
    let corner = polygon.edges()[random.random_range(0..polygon.edges().len())][0];
    let [x, y] = [(); 2].map(|()| random.random_range(-1100.0..1100.0));
    [corner, Point2::new(x, corner.y), Point2::new(x, y)][random.random_range(0..3)]
}

fn to_rim(polygon: &Polygon, point: Point2) -> f64 {
    let distances = polygon.edges().iter().map(|&edge| foot(edge, point).distance(point));
    distances.fold(f64::INFINITY, f64::min)
}

/// By the winding number, which casts no ray.
fn is_inside(polygon: &Polygon, point: Point2) -> bool {
    let angle =
        |&[a, b]: &[Point2; 2]| (a - point).cross(b - point).atan2((a - point).dot(b - point));
    to_rim(polygon, point) <= polygon.tolerance()
        || polygon.edges().iter().map(angle).sum::<f64>() > 3.0
}

fn between_edges(a: [Point2; 2], b: [Point2; 2]) -> f64 {
    let ends = [(a, b[0]), (a, b[1]), (b, a[0]), (b, a[1])];
    let least = ends.map(|(edge, end)| foot(edge, end).distance(end)).into_iter().reduce(f64::min);
    if crossing(a, b).is_some() { 0.0 } else { least.unwrap() }
}

#[test]
fn points_and_lines_get_the_answers_of_a_scan() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..150 {
        let polygon = holed(&mut random, Point2::default());
        let runs = Vec::from_iter(polygon.runs().flat_map(|run| run.1).copied());
        assert_eq!(runs, polygon.edges());
        for _ in 0..40 {
            let [from, to] = [(); 2].map(|()| probe(&mut random, &polygon));
            assert_eq!(polygon.contains(from), is_inside(&polygon, from), "{from:?}");
            assert_eq!(polygon.nearest_on_rim(from).distance(from), to_rim(&polygon, from));

            let mut stretches = Vec::new();
            polygon.stretches(from, to, |stretch| stretches.push(stretch));
            for share in [(); 5].map(|()| random.random::<f64>()) {
                let is_reported = stretches.iter().any(|it| (it[0]..=it[1]).contains(&share));
                assert_eq!(is_reported, is_inside(&polygon, from + (to - from) * share));
            }
            if polygon.contains(from) && polygon.contains(to) {
                let inside: f64 = stretches.iter().map(|it| it[1] - it[0]).sum();
                assert_eq!(polygon.holds_segment(from, to), inside > 1.0 - 1e-9);
            }

            let rect = Rect::of_segment([from, to]);
            let margin = random.random_range(0.0..50.0);
            let in_rect = Vec::from_iter(polygon.edges_in(rect));
            let along = Vec::from_iter(polygon.edges_along(from, to, margin));
            for (at, &edge) in polygon.edges().iter().enumerate() {
                assert_eq!(in_rect.contains(&(at, edge)), Rect::of_segment(edge).meets(rect));
                let gap = between_edges(edge, [from, to]);
                match along.contains(&(at, edge)) {
                    true => assert!(gap <= 1.5 * margin + edge[0].distance(edge[1]) + 1e-3),
                    false => assert!(gap > margin),
                }
            }
        }
    }
}

#[test]
fn a_gap_between_large_polygons_is_the_least_between_their_edges() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..200 {
        let a = holed(&mut random, Point2::default());
        let centre = probe(&mut random, &a);
        let b = match random.random() {
            true => holed(&mut random, centre * 2.0),
            false => Polygon::new([star(&mut random, centre, 20.0, 30)]).unwrap(),
        };
        let pairs = a.edges().iter().flat_map(|&e| b.edges().iter().map(move |&o| (e, o)));
        let least = pairs.map(|(e, o)| between_edges(e, o)).fold(f64::INFINITY, f64::min);
        let is_nested = is_inside(&a, b.edges()[0][0]) || is_inside(&b, a.edges()[0][0]);
        let expected = if is_nested { 0.0 } else { least };
        let [a, b] = [a, b].map(Shape::from);
        assert!((a.gap(&b) - expected).abs() < 1e-9, "{} and {expected}", a.gap(&b));
        assert!(a.closest_points_within(&b, expected + 1e-9).is_some());
        assert!(a.closest_points_within(&b, expected - 1e-9).is_none());
    }
}

#[test]
fn a_line_that_drifts_off_an_edge_is_outside_beyond_its_corner() {
    // A notch from x = 10 to 14 is cut into the top.
    let corners = [[0, 0], [20, 0], [20, 9], [14, 9], [14, 2], [10, 2], [10, 5], [0, 5]];
    let polygon = Polygon::new([corners.map(|corner| corner.map(f64::from))]).unwrap();
    for tenths in 0..60 {
        let drift = polygon.tolerance() * f64::from(tenths) / 10.0;
        let from = Point2::new(0.0, 5.0);
        let to = Point2::new(14.0, 5.0 + drift);
        let mut last_end = 0.0;
        polygon.stretches(from, to, |[start, end]| {
            if start < 0.9 {
                last_end = end;
            }
        });
        assert!(14.0 * last_end < 10.0 + 1e-6, "{tenths} tenths of the tolerance");
        assert!(!polygon.holds_segment(from, to), "{tenths} tenths of the tolerance");
    }
}
