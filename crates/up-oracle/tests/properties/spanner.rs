use graph::PoiId;
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use up_oracle::{Spanner, SpannerError};

/// Adds an edge to a table of all shortest paths.
fn join(table: &mut [Vec<f64>], a: usize, b: usize, length: f64) {
    let (from_a, from_b) = (table[a].clone(), table[b].clone());
    for (x, y) in (0..from_a.len()).flat_map(|x| (0..from_a.len()).map(move |y| (x, y))) {
        table[x][y] = table[x][y].min((from_a[x] + from_b[y]).min(from_b[x] + from_a[y]) + length);
    }
}

proptest! {
    #![proptest_config(testkit::cases(100))]

    #[test]
    fn is_the_greedy_spanner(
        seed: u64,
        count in 0..60_usize,
        epsilon in select(&[0.0, 0.1, 0.25, 4.0][..]),
    ) {
        // Clusters at three scales, some points twice, and two islands.
        let random = &mut testkit::random(seed);
        let mut points: Vec<[f64; 2]> = Vec::new();
        for _ in 0..count {
            let (near, spread) = (points.last().copied().unwrap_or_default(), [0.0, 0.01, 1.0, 99.0][random.random_range(0..4)]);
            points.push(near.map(|at| at + spread * random.random_range(-1.0..1.0)));
        }
        let distance = |a: usize, b: usize| match (a < 5) == (b < 5) {
            true => (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]),
            false => f64::INFINITY,
        };
        let spanner = Spanner::new(count, epsilon, |a, b| distance(a.index(), b.index())).unwrap();

        let apart = |a| (0..count).map(|b| if a == b { 0.0 } else { f64::INFINITY }).collect();
        let mut ours: Vec<Vec<f64>> = (0..count).map(apart).collect();
        let (mut greedy, mut greedy_edges) = (ours.clone(), 0);
        spanner.edges().iter().for_each(|&(a, b, length)| join(&mut ours, a.index(), b.index(), length));
        let mut pairs: Vec<_> = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))).collect();
        pairs.sort_by(|x, y| distance(x.0, x.1).total_cmp(&distance(y.0, y.1)));
        for (a, b) in pairs {
            let limit = distance(a, b) * (1.0 + epsilon);
            prop_assert!((distance(a, b) * (1.0 - 1e-12)..=limit * (1.0 + 1e-12)).contains(&ours[a][b]));
            if greedy[a][b] > limit {
                join(&mut greedy, a, b, distance(a, b));
                greedy_edges += 1;
            }
        }
        prop_assert!(epsilon == 0.0 || spanner.edges().len() == greedy_edges);
    }
}

#[test]
fn bad_input_is_named() {
    assert_eq!(Spanner::new(2, -1.0, |_, _| 1.0).unwrap_err(), SpannerError::Epsilon(-1.0));
    let [from, to] = [0, 2].map(PoiId::new);
    let built = Spanner::new(3, 0.1, |_, b| if b == to { -2.0 } else { 1.0 });
    assert_eq!(built.unwrap_err(), SpannerError::Distance { from, to, distance: -2.0 });
}
