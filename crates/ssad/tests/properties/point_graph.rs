use graph::{HeightGrid, NodeId, Place, PoiId};
use proptest::prelude::*;
use rand::RngExt;
use ssad::{PoiError, PoiSet, Search};
use testkit::{assert_ranking, assert_within, spaces};

proptest! {
    #![proptest_config(testkit::cases(400))]

    #[test]
    fn a_resumed_sweep_settles_exactly_its_radius(seed: u64) {
        let random = &mut testkit::random(seed);
        let (space, reference) = spaces::any(random, 36);
        let mut search = Search::new(&space);
        let mut targets: Vec<Place> = space.nodes().map(Place::from).collect();
        targets.extend(spaces::places(random, &space, 10));
        for from in spaces::places(random, &space, 3) {
            let exact = reference.distances(from, &targets);
            let mut sweep = search.sweep(from);
            let radius = random.random_range(0.0..200.0);
            prop_assert!(sweep.reach_radius(radius).radius() > radius);
            for (&to, &exact) in targets.iter().zip(&exact) {
                if sweep.distance(to).is_some() || exact.is_some_and(|exact| exact < radius) {
                    assert_within(sweep.distance(to), exact, 0.0);
                }
            }
            // Leaving some sweeps unfinished tests the next one's reset.
            let wanted = if random.random() { targets.len() } else { 1 };
            sweep.reach(targets.iter().rev().take(wanted).copied());
            for (&to, &exact) in targets.iter().zip(&exact).rev().take(wanted) {
                assert_within(sweep.distance(to), exact, 0.0);
                reference.assert_path(sweep.path(to), [from, to], exact);
            }
        }
    }

    /// With the true rest of the way, the least through the edge of a search is the distance itself.
    #[test]
    fn the_edge_of_a_sweep_rules_out_just_what_is_too_short(seed: u64) {
        let random = &mut testkit::random(seed);
        let (space, reference) = spaces::any(random, 24);
        let nodes: Vec<_> = space.nodes().collect();
        let [from, to] = [0; 2].map(|_| nodes[random.random_range(0..nodes.len())]);
        let Some(exact) = reference.distances(from.into(), &[to.into()])[0] else { return Ok(()) };
        let mut backward = Search::new(space.reversed());
        let mut rest = backward.sweep(to);
        rest.finish();
        let mut search = Search::new(&space);
        let mut sweep = search.sweep(from);
        for share in [0.0, 0.3, 0.7, 0.95, 0.999, 2.0] {
            sweep.reach_radius(share * exact);
            let is_at_least = |limit: f64| {
                sweep.rules_out(to, |node, so_far| rest.distance(node).is_none_or(|rest| so_far + rest >= limit))
            };
            prop_assert!(is_at_least(exact * (1.0 - 1e-6)));
            prop_assert!(!is_at_least(exact * (1.0 + 1e-6) + 1e-9));
            let bound = sweep.lower_bounds().nth(to.index()).unwrap();
            assert_within(Some(bound), Some(exact.min(sweep.radius())), 0.0);
        }
    }

    #[test]
    fn several_sources_give_the_nearest(seed: u64) {
        let random = &mut testkit::random(seed);
        let (space, reference) = spaces::any(random, 36);
        let [sources, targets] = [4, 30].map(|count| spaces::places(random, &space, count));
        let rows: Vec<_> = sources.iter().map(|&from| reference.distances(from, &targets)).collect();
        let mut search = Search::new(&space);
        let mut sweep = search.sweep_from_all(sources.clone());
        sweep.finish();
        for (column, &to) in targets.iter().enumerate() {
            let exact = rows.iter().filter_map(|row| row[column]).reduce(f64::min);
            let start = sweep.path(to).map_or(sources[0], |path| path.places()[0]);
            prop_assert!(sources.contains(&start));
            reference.assert_path(sweep.path(to), [start, to], exact);
        }
    }

    #[test]
    fn one_pair_is_exact(seed: u64) {
        let random = &mut testkit::random(seed);
        let (space, reference) = spaces::any(random, 36);
        let mut search = Search::new(&space);
        let places = spaces::places(random, &space, 12);
        for &from in &places[..3] {
            for (&to, exact) in places.iter().zip(reference.distances(from, &places)) {
                reference.assert_path(search.path(from, to), [from, to], exact);
                let limit = random.random_range(0.0..400.0);
                let within = exact.filter(|&exact| exact <= limit);
                assert_within(search.distance_within(from, to, limit), within, 0.0);
                let rest = |node: NodeId| space.lower_bound(node.into(), to);
                assert_within(search.distance_guided([from, to], limit, rest), within, 0.0);
            }
        }
    }

    #[test]
    fn nearest_and_range_are_exact(seed: u64, count in 0..25_usize, k in 0..30_usize) {
        let random = &mut testkit::random(seed);
        let (space, reference) = spaces::any(random, 36);
        let places = spaces::places(random, &space, count + 3);
        let pois = PoiSet::new(&space, &places[3..]).unwrap();
        let mut search = Search::new(&space);
        for &from in &places[..3] {
            let exact = reference.distances(from, pois.places());
            let radius = random.random_range(0.0..300.0);
            assert_ranking(search.nearest(from, &pois, k), &exact, (k, f64::INFINITY), 0.0);
            assert_ranking(search.within(from, &pois, radius), &exact, (usize::MAX, radius), 0.0);
        }
    }
}

#[test]
fn a_place_outside_the_space_is_unreachable_or_named() {
    let grid = HeightGrid::new(2, 1, 1.0, [0.0, 0.0]).unwrap();
    let (inside, outside) = (grid.node(0, 0).unwrap(), NodeId::new(1_000));
    let mut search = Search::new(&grid);
    assert_eq!(search.distance(inside, outside), None);
    assert_eq!(search.distance(outside, inside), None);
    assert_eq!(search.sweep(outside).finish().distance(inside), None);
    let error = PoiSet::new(&grid, &[inside, outside]).unwrap_err();
    assert_eq!(error, PoiError::NotInSpace(PoiId::new(1)));
}
