//! Preferred, dear and closed zones on roads with rules, against a search over the last nodes driven
//! on roads whose arcs are cut in four.

use std::collections::BTreeMap;

use graph::{
    Barrier, Graph, NodeId, Point2, RoadMap, RoadNetwork, RoadPoint, TurnRestriction, Units,
};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use rand::seq::IndexedRandom;
use safezone::{
    AvoidingRoadZoneOracle, AvoidingZoneRouter, RoadZoneOracle, Route, Zone, ZoneError, ZoneRouter,
    Zones,
};
use testkit::{Fences, Random, Suburb, stored_and_loaded, through_json};

use crate::reference::{Field, point, zones};

const ALPHAS: &[f64] = &[0.0, 0.3, 1.0, 1.5, 4.0, 50.0, Zone::CLOSED, Zone::CLOSED];

/// The price of a line, by fields that know only α up to 1.
struct Tariff {
    /// In which the dear zones are free.
    preferred: Field,
    /// For each α above 1, from the greatest down, a field in which all zones that dear are free.
    dear: Vec<(f64, Field)>,
}

impl Tariff {
    fn new(zones: &[Zone], default: f64) -> Self {
        let field = |price: &dyn Fn(f64) -> f64| {
            let priced =
                |zone: &Zone| zone.clone().with_alpha(price(zone.alpha().unwrap_or(default)));
            Field::new(&Vec::from_iter(zones.iter().map(priced)), 1.0)
        };
        let level = |&least: &f64| (least, field(&|alpha| f64::from(alpha < least)));
        Self {
            preferred: field(&|alpha| if alpha > 1.0 { 0.0 } else { alpha }),
            dear: [Zone::CLOSED, 50.0, 4.0, 1.5].iter().map(level).collect(),
        }
    }

    /// `None` if the line enters a closed zone.
    fn rate(&self, from: Point2, to: Point2) -> Option<f64> {
        let mut rate = self.preferred.rate(from, to);
        let mut paid = 0.0;
        for (alpha, field) in &self.dear {
            let inside = 1.0 - field.rate(from, to);
            if inside - paid > 1e-12 {
                rate += alpha * (inside - paid);
            }
            paid = inside;
        }
        rate.is_finite().then_some(rate)
    }
}

/// A suburb whose arcs are cut in four, and weigh their prices.
struct Quartered {
    suburb: Suburb,
    /// The first of the three new nodes between two old ones, from the lower.
    firsts: BTreeMap<[u32; 2], u32>,
    weights_a_unit: f64,
    total: f64,
}

impl Quartered {
    fn new(whole: &Suburb, tariff: &Tariff) -> Self {
        let mut suburb = whole.clone();
        let mut firsts = BTreeMap::new();
        for arc in whole.arcs.keys().map(|&[a, b]| [a.min(b), a.max(b)]) {
            firsts.entry(arc).or_insert_with(|| {
                let [from, to] = arc.map(|node| whole.positions[node as usize]);
                suburb.positions.extend([0.25, 0.5, 0.75].map(|share| from + (to - from) * share));
                suburb.positions.len() as u32 - 3
            });
        }
        let total = 50.0 * whole.arcs.values().flatten().sum::<u64>() as f64 + 1.0;
        let mut cut = Self { suburb, firsts, weights_a_unit: 1e16 / total, total };
        cut.suburb.arcs.clear();
        for (&arc, weight) in &whole.arcs {
            for part in
                (0..4).map(|at| [cut.node(arc, at), cut.node(arc, at + 1)]).collect::<Vec<_>>()
            {
                let [from, to] = part.map(|node| cut.suburb.positions[node as usize]);
                let price =
                    weight.zip(tariff.rate(from, to)).map(|(it, rate)| it as f64 / 4.0 * rate);
                cut.suburb.arcs.insert(part, price.map(|it| (it * cut.weights_a_unit) as u64));
            }
        }
        cut.suburb.restrictions = whole.restrictions.iter().map(|rule| cut.rule(rule)).collect();
        cut
    }

    /// Prices are rounded before any arc is avoided, so those arcs still count toward the total.
    fn fenced(whole: &Suburb, fences: &Fences, tariff: &Tariff) -> Self {
        Self { total: Self::new(whole, tariff).total, ..Self::new(&fences.close(whole), tariff) }
    }

    fn node(&self, [a, b]: [u32; 2], quarters: u32) -> u32 {
        match quarters {
            0 => a,
            4 => b,
            _ if a < b => self.firsts[&[a, b]] + quarters - 1,
            _ => self.firsts[&[b, a]] + 3 - quarters,
        }
    }

    /// From the last quarter of the rule's first arc to the first of its last.
    fn rule(&self, rule: &TurnRestriction) -> TurnRestriction {
        let arcs = rule.nodes().windows(2).map(|ends| [ends[0].get(), ends[1].get()]);
        let nodes = Vec::from_iter(arcs.flat_map(|arc| (0..4).map(move |at| self.node(arc, at))));
        let run = nodes[3..nodes.len() - 2].iter().copied().map(NodeId::new);
        if rule.is_only_way() { TurnRestriction::only(run) } else { TurnRestriction::forbid(run) }
    }

    fn place(&self, place: RoadPoint) -> RoadPoint {
        let quarters = (4.0 * place.fraction()) as u32;
        NodeId::new(self.node(place.ends().map(NodeId::get), quarters)).into()
    }

    /// From one place to each. One on the rim of a closed zone is in it.
    fn costs(&self, from: RoadPoint, targets: &[RoadPoint], tariff: &Tariff) -> Vec<Option<f64>> {
        let from = self.place(from);
        let targets = Vec::from_iter(targets.iter().map(|&place| self.place(place)));
        let is_open = |place: RoadPoint| {
            let position = self.suburb.positions[place.ends()[0].index()];
            tariff.rate(position, position).is_some()
        };
        let cost = |(weight, &to): (Option<u64>, &RoadPoint)| {
            Some(weight.filter(|_| is_open(from) && is_open(to))? as f64 / self.weights_a_unit)
        };
        self.suburb.distances(from, &targets).into_iter().zip(&targets).map(cost).collect()
    }

    #[track_caller]
    fn assert_cost(&self, cost: Option<f64>, route: Option<Route>, exact: Option<f64>) {
        assert_eq!(cost, route.as_ref().map(Route::cost));
        assert_eq!(cost.is_some(), exact.is_some(), "{cost:?} for {exact:?}");
        let Some((route, exact)) = route.zip(exact) else { return };
        for cost in [route.cost(), route.legs().iter().map(|leg| leg.cost).sum()] {
            assert!((cost - exact).abs() <= 1e-10 * self.total, "{cost} for {exact}");
        }
    }
}

/// A suburb among zones of every sort.
fn scene(random: &mut Random) -> (Suburb, Vec<Zone>) {
    let mut suburb = Suburb::new(random, 3);
    suburb.positions.iter_mut().for_each(|point| *point = *point - Point2::new(100.3, 99.6));
    let mut zones = zones(random, 10);
    // Small zones that close the middle of an arc, and leave stubs.
    for _ in 0..random.random_range(0..4) {
        let arcs = Vec::from_iter(suburb.arcs.keys());
        let [from, to] = arcs.choose(random).unwrap().map(|node| suburb.positions[node as usize]);
        let centre = from + (to - from) * random.random_range(0.0..1.0);
        zones.push(Zone::disc(centre, random.random_range(0.5..4.0)));
    }
    let mut price = |zone: Zone| match random.random() {
        true => zone.with_alpha(*ALPHAS.choose(random).unwrap()),
        false => zone,
    };
    (suburb, zones.into_iter().map(&mut price).collect())
}

/// Fences put the nodes on whole numbers. The crossings are first moved off the zones' lattice.
fn fenced(random: &mut Random, suburb: &mut Suburb, zones: Vec<Zone>) -> (Fences, Zones) {
    suburb.positions.iter_mut().for_each(|point| *point = *point + Point2::new(3.0, 7.0));
    (Fences::new(random, suburb), Zones::new(zones, Units::METRES).unwrap())
}

fn assert_exact(router: &ZoneRouter, suburb: &Suburb, random: &mut Random) {
    let tariff = Tariff::new(router.zones().as_slice(), router.alpha());
    let reference = Quartered::new(suburb, &tariff);
    let places = suburb.places(random, 10);
    for &from in &places {
        let position = router.map().position(from).unwrap();
        assert_eq!(
            router.closed_zone_at(from).is_none(),
            tariff.rate(position, position).is_some()
        );
        for (&to, exact) in places.iter().zip(reference.costs(from, &places, &tariff)) {
            reference.assert_cost(router.distance(from, to), router.path(from, to), exact);
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(100))]

    #[test]
    fn the_router_is_exact_at_any_alpha(seed: u64, built in select(ALPHAS), asked in select(ALPHAS)) {
        let random = &mut testkit::random(seed);
        let (mut suburb, zones) = scene(random);
        let builder = ZoneRouter::builder(Zones::new(zones, Units::METRES).unwrap(), suburb.map());
        let router = stored_and_loaded(&builder.alpha(built).build().unwrap());
        assert_exact(&router, &suburb, random);

        let router = router.at_alpha(asked).unwrap();
        assert_exact(&router, &suburb, random);

        let router = router.with_weights(suburb.change(random)).unwrap();
        assert_exact(&router, &suburb, random);
    }

    #[test]
    fn the_router_avoids_shapes_among_zones(seed: u64, alpha in select(ALPHAS)) {
        let random = &mut testkit::random(seed);
        let (mut suburb, zones) = scene(random);
        let (fences, zones) = fenced(random, &mut suburb, zones);
        let tariff = Tariff::new(zones.as_slice(), alpha);
        let router = ZoneRouter::builder(zones, suburb.map()).alpha(alpha).build().unwrap();
        let avoiding = AvoidingZoneRouter::new(&router, &fences.barriers()).unwrap();
        let reference = Quartered::fenced(&suburb, &fences, &tariff);
        let places = suburb.places(random, 10);
        for &from in &places {
            let one_by_one = Vec::from_iter(places.iter().map(|&to| avoiding.distance(from, to)));
            prop_assert_eq!(avoiding.distances(from, &places.repeat(20)), one_by_one.repeat(20));
            for (&to, exact) in places.iter().zip(reference.costs(from, &places, &tariff)) {
                let exact = exact.filter(|_| !fences.block(&suburb, from));
                reference.assert_cost(avoiding.distance(from, to), avoiding.path(from, to), exact);
            }
        }
    }

    #[test]
    fn the_oracle_on_nodes_avoids_shapes_among_zones(seed: u64, alpha in select(ALPHAS)) {
        let random = &mut testkit::random(seed);
        let (mut suburb, zones) = scene(random);
        suburb.restrictions.clear();
        suburb.barriers.clear();
        let (fences, zones) = fenced(random, &mut suburb, zones);
        let tariff = Tariff::new(zones.as_slice(), alpha);
        let oracle = RoadZoneOracle::builder(zones, suburb.map().network()).alpha(alpha).build().unwrap();
        let avoiding = AvoidingRoadZoneOracle::new(&oracle, &fences.barriers()).unwrap();
        let reference = Quartered::fenced(&suburb, &fences, &tariff);
        let nodes = Vec::from_iter(suburb.places(random, 8).iter().map(|place| place.ends()[0]));
        let places = Vec::from_iter(nodes.iter().copied().map(RoadPoint::from));
        for &from in &nodes {
            for (&to, exact) in nodes.iter().zip(reference.costs(from.into(), &places, &tariff)) {
                let exact = exact.filter(|_| !fences.block(&suburb, from.into()));
                reference.assert_cost(avoiding.distance(from, to), avoiding.path(from, to), exact);
            }
        }
    }

    #[test]
    fn the_oracle_on_nodes_is_exact_at_any_alpha(seed: u64, built in select(ALPHAS), asked in select(ALPHAS)) {
        let random = &mut testkit::random(seed);
        let (mut suburb, zones) = scene(random);
        suburb.restrictions.clear();
        suburb.barriers.clear();
        let builder = RoadZoneOracle::builder(Zones::new(zones.clone(), Units::METRES).unwrap(), suburb.map().network());
        let built = stored_and_loaded(&builder.alpha(built).build().unwrap());
        for oracle in [built.at_alpha(asked).unwrap(), built] {
            let tariff = Tariff::new(&zones, oracle.alpha());
            let reference = Quartered::new(&suburb, &tariff);
            let nodes = Vec::from_iter(suburb.places(random, 8).iter().map(|place| place.ends()[0]));
            let places = Vec::from_iter(nodes.iter().copied().map(RoadPoint::from));
            for &from in &nodes {
                for (&to, exact) in nodes.iter().zip(reference.costs(from.into(), &places, &tariff)) {
                    reference.assert_cost(oracle.distance(from, to), oracle.path(from, to), exact);
                }
            }
        }
    }
}

/// A grid across the zones' ground, with gaps and one-way streets, and of sixteen districts.
fn city(random: &mut Random) -> RoadNetwork {
    const SIDE: u32 = 75;
    let streets = (0..SIDE * SIDE).flat_map(|node| [[node, node + 1], [node, node + SIDE]]);
    let streets = streets.filter(|&[a, b]| b < SIDE * SIDE && (b == a + SIDE || b % SIDE > 0));
    let mut arcs = Vec::new();
    for [a, b] in streets.flat_map(|[a, b]| [[a, b], [b, a]]) {
        let length = f64::from(random.random_range(1..9));
        arcs.extend(random.random_bool(0.85).then_some((NodeId::new(a), NodeId::new(b), length)));
    }
    let position = |node| [node % SIDE, node / SIDE].map(|at| 2.71 * f64::from(at) - 100.3);
    let roads = RoadNetwork::new(Graph::from_arcs((SIDE * SIDE) as usize, arcs).unwrap()).unwrap();
    roads.with_positions((0..SIDE * SIDE).map(position), Units::METRES).unwrap()
}

proptest! {
    #![proptest_config(testkit::cases(8))]

    /// A suburb is too small for a search to take any hop.
    #[test]
    fn both_engines_take_the_same_way_round_in_a_city(seed: u64, alpha in select(ALPHAS)) {
        let random = &mut testkit::random(seed);
        let roads = city(random);
        let zones = Zones::new(zones(random, 8), Units::METRES).unwrap();
        let oracle = RoadZoneOracle::builder(&zones, &roads).alpha(alpha).build().unwrap();
        let router = ZoneRouter::builder(&zones, RoadMap::new(&roads).unwrap()).alpha(alpha).build().unwrap();
        for _ in 0..5 {
            let centre = point(random, 80.0);
            let corners = [(); 3].map(|()| centre + point(random, 50.0));
            let shapes = [if random.random() { Barrier::line(corners) } else { Barrier::polygon([corners]) }];
            let by_nodes = AvoidingRoadZoneOracle::new(&oracle, &shapes).unwrap();
            let by_labels = AvoidingZoneRouter::new(&router, &shapes).unwrap();
            for _ in 0..30 {
                let [from, to] = [(); 2].map(|()| NodeId::new(random.random_range(0..roads.node_count() as u32)));
                let [found, exact] = [by_nodes.distance(from, to), by_labels.distance(from, to)].map(|it| it.unwrap_or(-1.0));
                prop_assert!((found - exact).abs() < 1e-5, "{found} for {exact}");
            }
        }
    }
}

#[test]
fn a_stub_may_cost_far_more_than_all_the_open_roads() {
    let [a, b, c] = [0, 1, 2].map(NodeId::new);
    let roads =
        RoadNetwork::new(Graph::from_edges(3, [(a, b, 1.0), (b, c, 4e9)]).unwrap()).unwrap();
    let roads = roads.with_positions([[-7.0, 0.0], [0.0, 0.0], [100.0, 0.0]], Units::METRES);
    let zones =
        [Zone::disc([90.0, 0.0], 5.0).with_alpha(Zone::CLOSED), Zone::disc([-7.0, 0.0], 1.0)];
    let zones = Zones::new(zones, Units::METRES).unwrap();
    let router = ZoneRouter::builder(zones, RoadMap::new(roads.unwrap()).unwrap()).build().unwrap();
    assert_eq!(router.distance(b, RoadPoint::between(b, c, 0.5)), Some(2e9));
}

#[test]
fn an_alpha_out_of_range_is_refused_on_roads() {
    let (suburb, zones) = scene(&mut testkit::random(1));
    let zones = Zones::new(zones, Units::METRES).unwrap();
    let router = ZoneRouter::builder(&zones, suburb.map()).build().unwrap();
    let oracle = RoadZoneOracle::builder(&zones, suburb.map().network()).build().unwrap();
    for alpha in [-0.1, 2e6, f64::NEG_INFINITY, f64::NAN] {
        assert!(matches!(router.at_alpha(alpha), Err(ZoneError::Alpha { .. })));
        assert!(matches!(oracle.at_alpha(alpha), Err(ZoneError::Alpha { .. })));
    }
}

#[test]
fn closed_zones_survive_json() {
    let suburb = Suburb::new(&mut testkit::random(1), 3);
    let own = Zone::disc([0.0, 0.0], 30.0).with_alpha(Zone::CLOSED);
    let zones = Zones::new([own, Zone::disc([100.0, 0.0], 9.0)], Units::METRES).unwrap();
    let map = suburb.map();
    let router = ZoneRouter::builder(&zones, &map).alpha(Zone::CLOSED).build().unwrap();
    let router = through_json(&router);
    assert_eq!((router.alpha(), router.zones().as_slice()), (Zone::CLOSED, zones.as_slice()));

    let oracle =
        RoadZoneOracle::builder(&zones, map.network()).alpha(Zone::CLOSED).build().unwrap();
    assert!(oracle.priced_arcs().any(|arc| arc.2 == Zone::CLOSED));
    assert!(through_json(&oracle).priced_arcs().eq(oracle.priced_arcs()));
}
