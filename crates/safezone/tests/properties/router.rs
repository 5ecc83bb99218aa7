//! The router against Dijkstra's algorithm on roads whose arcs are cut in four, and priced part by part.

use std::collections::HashMap;

use graph::{NodeId, Point2, RoadPoint, Units};
use proptest::prelude::*;
use proptest::sample::select;
use safezone::{ZoneRouter, Zones};
use testkit::{Random, Suburb, stored_and_loaded};

use crate::reference::{Field, dijkstra, zones};

/// A place, whichever way round it is named.
fn name(place: RoadPoint) -> (u32, u32, u32) {
    let [a, b] = place.ends().map(NodeId::get);
    let quarters = (4.0 * place.fraction()) as u32;
    if a <= b { (a, b, quarters) } else { (b, a, 4 - quarters) }
}

fn assert_exact(router: &ZoneRouter, suburb: &Suburb, field: &Field, random: &mut Random) {
    let position = |place: RoadPoint| router.map().position(place).unwrap();
    let mut numbers = HashMap::new();
    let mut prices = HashMap::new();
    let mut total = 1.0;
    for (&[a, b], weight) in &suburb.arcs {
        let place = |quarters: u32| {
            RoadPoint::between(NodeId::new(a), NodeId::new(b), f64::from(quarters) / 4.0)
        };
        for ends in (0..4).map(|quarter| [place(quarter), place(quarter + 1)]) {
            let arc = ends.map(|end| {
                let next = numbers.len();
                *numbers.entry(name(end)).or_insert(next)
            });
            let Some(quarter) = weight.map(|weight| weight as f64 / 4.0) else { continue };
            prices.insert(arc, quarter * field.rate(position(ends[0]), position(ends[1])));
            total += quarter;
        }
    }

    let places = suburb.places(random, 8);
    for &from in &places {
        let mut first = vec![f64::INFINITY; numbers.len()];
        first[numbers[&name(from)]] = 0.0;
        let costs = dijkstra(first, |a, b| prices.get(&[a, b]).copied().unwrap_or(f64::INFINITY));
        for &to in &places {
            let exact = costs[numbers[&name(to)]];
            let route = router.path(from, to);
            assert_eq!(router.distance(from, to), route.as_ref().map(|route| route.cost()));
            assert_eq!(route.is_some(), exact.is_finite());
            let Some(route) = route else { continue };
            for cost in [route.cost(), route.legs().iter().map(|leg| leg.cost).sum()] {
                assert!((cost - exact).abs() <= 1e-8 * total, "{cost} for {exact}");
            }
            assert!(exact > 0.0 || route.cost() == 0.0, "a free route shows its tokens");
            let line = route.points();
            assert!(
                line[0].distance(position(from)) + line[line.len() - 1].distance(position(to))
                    < 1e-9
            );
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn places_along_arcs_pay_for_just_the_parts_that_they_drive(
        seed: u64,
        alpha in select(&[0.0, 0.0, 0.25, 1.0][..]),
    ) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 3);
        suburb.restrictions.clear();
        suburb.barriers.clear();
        suburb.positions.iter_mut().for_each(|point| *point = *point - Point2::new(100.3, 99.6));
        let zones = zones(random, 14);
        let field = Field::new(&zones, alpha);
        let builder = ZoneRouter::builder(Zones::new(zones, Units::METRES).unwrap(), suburb.map());
        let router = stored_and_loaded(&builder.alpha(alpha).build().unwrap());
        assert_exact(&router, &suburb, &field, random);

        let router = router.with_weights(suburb.change(random)).unwrap();
        assert_exact(&router, &suburb, &field, random);
    }
}

#[test]
fn a_free_route_does_not_wander() {
    let side = 12;
    let streets = (0..side * side).flat_map(|node| [[node, node + 1], [node, node + side]]);
    let streets = streets.filter(|&[a, b]| b < side * side && (b == a + side || b % side > 0));
    let edges = streets.map(|[a, b]| (NodeId::new(a), NodeId::new(b), 10.0));
    let grid = graph::RoadNetwork::new(graph::Graph::from_edges(144, edges).unwrap()).unwrap();
    let points =
        (0..side * side).map(|node| [node % side, node / side].map(|at| f64::from(10 * at)));
    let map = graph::RoadMap::new(grid.with_positions(points, Units::METRES).unwrap()).unwrap();
    let all = Zones::new([safezone::Zone::disc([55.0, 55.0], 100.0)], Units::METRES).unwrap();
    let router = ZoneRouter::builder(all, map).build().unwrap();
    for to in 0..side * side {
        let route = router.path(NodeId::new(0), NodeId::new(to)).unwrap();
        assert_eq!((route.cost(), route.length()), (0.0, f64::from(10 * (to % side + to / side))));
    }
}
