//! The oracles against the complete graph, dense sampling, and Dijkstra's algorithm on priced arcs.

mod awkward;
mod crowds;
mod edge_cases;
mod generic;
mod lines;
mod penalties;
mod reference;
mod router;

use graph::{Graph, NodeId, RoadNetwork, Units};
use proptest::prelude::*;
use rand::RngExt;
use reference::{Field, dijkstra, ends, point, zones};
use safezone::{Disc, RoadZoneOracle, Zone, ZoneOracle, Zones, through_disc};
use testkit::{Random, stored_and_loaded};

fn plane(zones: &[Zone], alpha: f64) -> ZoneOracle {
    ZoneOracle::builder(Zones::new(zones.to_vec(), Units::METRES).unwrap())
        .alpha(alpha)
        .build()
        .unwrap()
}

/// On some seeds, gives some of the zones an α of their own.
fn priced(random: &mut Random, zones: Vec<Zone>) -> Vec<Zone> {
    let share = [0.0, 0.0, 0.5, 1.0][random.random_range(0..4)];
    let price = |zone: Zone| {
        if random.random_bool(share) {
            zone.with_alpha(f64::from(random.random_range(0..=10)) / 10.0)
        } else {
            zone
        }
    };
    zones.into_iter().map(price).collect()
}

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn safest_paths_are_those_of_the_complete_graph(seed: u64) {
        let random = &mut testkit::random(seed);
        let zones = zones(random, 120);
        let (oracle, field) = (stored_and_loaded(&plane(&zones, 0.0)), Field::new(&zones, 0.0));
        let safest = field.safest();
        for ends @ [from, to] in (0..12).map(|_| ends(random)) {
            let (cost, route) = (oracle.distance(from, to).unwrap(), oracle.path(from, to).unwrap());
            prop_assert!((cost - safest(ends)).abs() < 1e-9, "{cost} for {}", safest(ends));
            prop_assert_eq!(cost, route.cost());
            field.check(&route, ends);
        }
    }

    #[test]
    fn exactly_the_edges_that_are_safest_paths_are_kept(seed: u64) {
        let random = &mut testkit::random(seed);
        let mut discs: Vec<Disc> = Vec::new();
        let gap = |a: &Disc, b: &Disc| a.centre.distance(b.centre) - a.radius - b.radius;
        for cluster in (0..80).map(|at| f64::from(at % 3) * 300.0) {
            let disc = Disc::new(point(random, 60.0) + [cluster, 0.0].into(), random.random_range(0.5..6.0));
            discs.extend(discs.iter().all(|other| gap(other, &disc) > 0.0).then_some(disc));
        }
        let needed = discs.iter().enumerate().map(|(at, disc)| {
            let first = discs.iter().map(|other| gap(disc, other).max(0.0)).collect();
            let costs = dijkstra(first, |a, b| gap(&discs[a], &discs[b]));
            (0..at).filter(|&other| costs[other] >= gap(disc, &discs[other]) - 1e-11).count()
        });
        let zones: Vec<Zone> = discs.iter().map(|&disc| disc.into()).collect();
        prop_assert_eq!(plane(&zones, 0.0).edge_count(), needed.sum::<usize>());
    }

    #[test]
    fn road_routes_are_those_of_priced_arcs(seed: u64) {
        let random = &mut testkit::random(seed);
        let zones = zones(random, 14);
        let (zones, alpha) = (priced(random, zones), [0.0, 0.0, 0.25, 0.9, 1.0][random.random_range(0..5)]);
        let mut points: Vec<_> = (0..120).map(|_| point(random, 100.0)).collect();
        points[1] = points[0];
        let mut arcs = Vec::new();
        for (from, to) in (0..120_u32).flat_map(|from| (0..120_u32).map(move |to| (from, to))) {
            let apart = points[from as usize].distance(points[to as usize]);
            for _ in (0..2).filter(|_| apart < 28.0 && random.random_bool(0.35)).collect::<Vec<_>>() {
                arcs.push((NodeId::new(from), NodeId::new(to), [0.0, 5.0, apart.ceil(), apart][random.random_range(0..4)]));
            }
        }
        let field = Field::new(&zones, alpha);
        let mut prices = vec![vec![f64::INFINITY; 120]; 120];
        for (from, to, length) in arcs.iter().map(|arc| (arc.0.index(), arc.1.index(), arc.2)) {
            prices[from][to] = prices[from][to].min(length * field.rate(points[from], points[to]));
        }
        let roads = RoadNetwork::new(Graph::from_arcs(120, arcs).unwrap()).unwrap().with_positions(points.clone(), Units::METRES).unwrap();
        let builder = RoadZoneOracle::builder(Zones::new(zones, Units::METRES).unwrap(), roads).alpha(alpha);
        let oracle = stored_and_loaded(&builder.build().unwrap());
        for from in (0..120).step_by(17) {
            let first = (0..120).map(|node| if node == from { 0.0 } else { f64::INFINITY }).collect();
            for (to, exact) in dijkstra(first, |a, b| prices[a][b]).into_iter().enumerate() {
                let ends = [from, to].map(|node| NodeId::new(node as u32));
                let (cost, route) = (oracle.distance(ends[0], ends[1]), oracle.path(ends[0], ends[1]));
                prop_assert_eq!(cost.is_some(), exact.is_finite());
                prop_assert_eq!(cost, route.as_ref().map(|route| route.cost()));
                let Some(route) = route else { continue };
                let nodes = route.nodes();
                prop_assert_eq!([nodes[0], nodes[nodes.len() - 1]], ends);
                let by_arcs = nodes.windows(2).map(|arc| prices[arc[0].index()][arc[1].index()]).sum();
                for cost in [route.cost(), by_arcs, route.legs().iter().map(|leg| leg.cost).sum()] {
                    prop_assert!((cost - exact).abs() < 1e-6, "{cost} for {exact}");
                }
                for leg in route.legs().iter().filter(|leg| leg.length > 1e-6) {
                    for part in route.points()[leg.points.clone()].windows(2).filter(|part| part[0].distance(part[1]) > 1e-3) {
                        prop_assert!((field.rate(part[0], part[1]) - leg.cost / leg.length).abs() < 1e-3);
                    }
                }
            }
        }
    }

    #[test]
    fn the_single_disc_solver_beats_dense_sampling(seed: u64) {
        let random = &mut testkit::random(seed);
        let (disc, alpha) = (Disc::new(point(random, 10.0), 50.0), random.random_range(0.0..1.0));
        let field = Field::new(&[disc.into()], alpha);
        let sampled = field.sampled(100);
        for ends @ [from, to] in (0..10).map(|_| ends(random)).filter(|ends| !ends.iter().any(|&end| disc.contains(end))) {
            let cost = through_disc(disc, alpha, from, to).map_or(from.distance(to), |[entry, exit]| {
                field.cost(from, entry) + field.cost(entry, exit) + field.cost(exit, to)
            });
            prop_assert!(cost <= sampled(ends) + 1e-9);
            prop_assert!((plane(&[disc.into()], alpha).distance(from, to).unwrap() - cost).abs() < 1e-6 * cost);
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn preferred_paths_are_within_a_hundredth_of_dense_sampling(seed: u64) {
        let random = &mut testkit::random(seed);
        let zones = zones(random, 12);
        let (zones, alpha) = (priced(random, zones), f64::from(random.random_range(1..=9)) / 10.0);
        let built = if random.random_bool(0.3) { random.random_range(alpha..=1.0) } else { alpha };
        let (oracle, field) = (stored_and_loaded(&plane(&zones, built)).at_alpha(alpha).unwrap(), Field::new(&zones, alpha));
        let sampled = field.sampled(40);
        for ends @ [from, to] in (0..25).map(|_| ends(random)) {
            let route = oracle.path(from, to).unwrap();
            prop_assert_eq!(oracle.distance(from, to), Ok(route.cost()));
            prop_assert!(route.cost() <= field.cost(from, to) + 1e-6);
            prop_assert!(route.cost() <= 1.01 * sampled(ends) + 1e-4, "{} for {}", route.cost(), sampled(ends));
            field.check(&route, ends);
        }
    }
}
