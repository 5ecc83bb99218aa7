//! Small road maps with awkward rules, and routes on them by Dijkstra's method over the last nodes
//! driven. It knows nothing of junctions or chains.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashSet};

use graph::{
    Graph, NodeId, Point2, RoadMap, RoadNetwork, RoadPath, RoadPoint, TurnRestriction, Units,
};
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::Random;

/// What `with_weights` takes.
pub type Change = (NodeId, NodeId, Option<f64>);

/// A map, and the truth about it. Weights are multiples of four, and places are at quarters of an
/// arc, so every distance is a whole number.
#[derive(Clone, Debug)]
pub struct Suburb {
    /// A closed arc has no weight.
    pub arcs: BTreeMap<[u32; 2], Option<u64>>,
    /// Each node's position.
    pub positions: Vec<Point2>,
    /// Runs of up to six nodes, which may overlap or turn round.
    pub restrictions: Vec<TurnRestriction>,
    /// Nodes that cannot be passed.
    pub barriers: Vec<NodeId>,
    /// Weights are up to this, but for a few huge ones.
    longest: u64,
    huge: f64,
}

impl Suburb {
    /// Up to `side`² crossings, with bent streets between them, loops, and a ring that meets nothing.
    pub fn new(random: &mut Random, side: u32) -> Self {
        let (columns, rows) = (random.random_range(1..=side), random.random_range(1..=side));
        let mut pick = |odds: [f64; 3]| *odds.choose(random).unwrap();
        let missing = pick([0.0, 0.15, 0.4]);
        let one_way = pick([0.0, 0.2, 0.7]);
        let bent = pick([0.0, 0.4, 1.0]);
        let uneven = pick([0.0, 0.0, 0.5]);
        let rules = pick([0.0, 0.3, 1.5]);
        let huge = pick([0.0, 0.0, 0.03]);
        let crossing =
            |at: u32| Point2::new(f64::from(at % columns), f64::from(at / columns)) * 100.0;
        let count = columns * rows;
        let mut suburb = Self {
            arcs: BTreeMap::new(),
            positions: (0..count).map(crossing).collect(),
            restrictions: Vec::new(),
            barriers: Vec::new(),
            longest: *[2, 6, 300].choose(random).unwrap(),
            huge,
        };

        let mut streets = Vec::new();
        for node in 0..count {
            streets.extend((node % columns + 1 < columns).then_some([node, node + 1]));
            streets.extend((node + columns < count).then_some([node, node + columns]));
            streets.extend(random.random_bool(0.1).then(|| [node, random.random_range(0..count)]));
        }
        streets.retain(|_| !random.random_bool(missing));
        suburb.positions.push(Point2::new(-300.0, -300.0));
        streets.push([count, count]);
        for [a, b] in streets {
            let least = if a == b { 2 } else { 0 };
            let bends =
                least + if random.random_bool(bent) { random.random_range(1..6) } else { 0 };
            let [a, b] = if random.random() { [a, b] } else { [b, a] };
            suburb.add_street(random, [a, b], bends, [one_way, uneven]);
        }
        for _ in 0..(rules * f64::from(count)).ceil() as u32 {
            suburb.add_rule(random);
        }
        suburb
    }

    fn weight(&self, random: &mut Random) -> u64 {
        4 * if random.random_bool(self.huge) {
            1 << 30
        } else {
            random.random_range(0..self.longest)
        }
    }

    fn add_street(&mut self, random: &mut Random, [a, b]: [u32; 2], bends: u32, odds: [f64; 2]) {
        let [one_way, uneven] = odds;
        let [start, end] = [a, b].map(|node| self.positions[node as usize]);
        let mut nodes = vec![a];
        for bend in 1..=bends {
            let aside =
                Point2::new(random.random_range(-20.0..20.0), random.random_range(-20.0..20.0));
            nodes.push(self.positions.len() as u32);
            self.positions
                .push(start + (end - start) * (f64::from(bend) / f64::from(bends + 1)) + aside);
        }
        nodes.push(b);
        let mut is_two_way = !random.random_bool(one_way);
        for ends in nodes.windows(2) {
            // Some streets change in the middle.
            is_two_way ^= random.random_bool(one_way / 10.0);
            let forward = self.weight(random);
            let backward = if random.random_bool(uneven) { self.weight(random) } else { forward };
            self.arcs.insert([ends[0], ends[1]], Some(forward));
            self.arcs.extend(is_two_way.then_some(([ends[1], ends[0]], Some(backward))));
        }
    }

    fn add_rule(&mut self, random: &mut Random) {
        let mut run = Vec::from(*self.arcs.keys().choose(random).unwrap());
        if random.random_bool(0.1) {
            return self.barriers.push(NodeId::new(run[1]));
        }
        for _ in 0..*[1, 1, 1, 2, 3, 4].choose(random).unwrap() {
            let previous = run[run.len() - 2];
            let may_turn = random.random_bool(0.2);
            let onward =
                self.heads(run[run.len() - 1]).filter(|&next| may_turn || next != previous);
            run.extend(onward.choose(random));
        }
        if run.len() > 2 {
            let nodes = run.into_iter().map(NodeId::new);
            let is_only_way = random.random_bool(0.3);
            let rule = if is_only_way { TurnRestriction::only } else { TurnRestriction::forbid };
            self.restrictions.push(rule(nodes));
        }
    }

    /// The map with the present weights. Its second costs are 8 an arc.
    pub fn map(&self) -> RoadMap {
        let node = NodeId::new;
        let arcs = self
            .arcs
            .iter()
            .map(|(&[a, b], weight)| (node(a), node(b), weight.unwrap_or(1) as f64));
        let network =
            RoadNetwork::new(Graph::from_arcs(self.positions.len(), arcs).unwrap()).unwrap();
        let network = network.with_positions(self.positions.clone(), Units::METRES).unwrap();
        let builder = RoadMap::builder(network).second_costs(vec![8.0; self.arcs.len()]);
        let map = builder.restrictions(self.restrictions.clone()).barriers(self.barriers.clone());
        let closed = self.arcs.iter().filter(|(_, weight)| weight.is_none());
        map.build()
            .unwrap()
            .with_weights(closed.map(|(&[a, b], _)| (node(a), node(b), None)))
            .unwrap()
    }

    /// Closes, opens and reweighs a few arcs, or nearly all, and says which.
    pub fn change(&mut self, random: &mut Random) -> Vec<Change> {
        let share = *[0.05, 0.3, 1.0].choose(random).unwrap();
        let are_alike: bool = random.random();
        let mut changes = Vec::new();
        for [a, b] in Vec::from_iter(self.arcs.keys().copied()) {
            let weight = (!random.random_bool(0.15)).then(|| self.weight(random));
            let both = [[a, b], [b, a]].into_iter().take(1 + usize::from(are_alike));
            for arc in both.take(if random.random_bool(share) { 2 } else { 0 }) {
                let Some(old) = self.arcs.get_mut(&arc) else { continue };
                *old = weight;
                changes.push((
                    NodeId::new(arc[0]),
                    NodeId::new(arc[1]),
                    weight.map(|it| it as f64),
                ));
            }
        }
        changes
    }

    /// Nodes and points along arcs, many of them on the same arc or street as the one before.
    pub fn places(&self, random: &mut Random, count: usize) -> Vec<RoadPoint> {
        let mut arc = *self.arcs.keys().choose(random).unwrap();
        let mut place = || {
            arc = match random.random_range(0..4) {
                0 => arc,
                1 => self.heads(arc[1]).choose(random).map_or(arc, |next| [arc[1], next]),
                _ => *self.arcs.keys().choose(random).unwrap(),
            };
            let [a, b] = (if random.random() { arc } else { [arc[1], arc[0]] }).map(NodeId::new);
            RoadPoint::between(a, b, f64::from(random.random_range(0..=4)) / 4.0)
        };
        (0..count).map(|_| place()).collect()
    }

    fn heads(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        self.arcs.range([node, 0]..=[node, u32::MAX]).map(|(arc, _)| arc[1])
    }

    /// Whether a route that has passed `driven` may go on to `next`, closures apart.
    fn may_go(&self, driven: &[u32], next: u32) -> bool {
        let [.., previous, here] = *driven else { return true };
        let run: Vec<NodeId> = driven.iter().chain([&next]).copied().map(NodeId::new).collect();
        let (only, forbidden): (Vec<_>, Vec<_>) =
            self.restrictions.iter().partition(|rule| rule.is_only_way());
        let leaves_only_way = |first: usize| {
            let (whole, before) = (&run[first..], &run[first..run.len() - 1]);
            only.iter().any(|it| it.nodes().len() > before.len() && it.nodes().starts_with(before))
                && !only.iter().any(|it| it.nodes().starts_with(whole))
        };
        if forbidden.iter().any(|rule| run.ends_with(rule.nodes()))
            || (0..run.len() - 2).any(leaves_only_way)
        {
            return false;
        }
        if next != previous {
            return !self.barriers.contains(&NodeId::new(here));
        }
        let touching = self.arcs.keys().filter(|arc| arc.contains(&here));
        let neighbours: BTreeSet<u32> = touching.map(|[a, b]| a + b - here).collect();
        let mut onward = self.heads(here).filter(|&other| other != previous);
        neighbours.len() != 2 || !onward.any(|other| self.may_go(driven, other))
    }

    /// The open arcs that a place is within, with their weights and how much lies before it.
    fn arcs_round(&self, place: RoadPoint) -> Vec<([u32; 2], u64, u64)> {
        let [a, b] = place.ends().map(NodeId::get);
        let quarters = (4.0 * place.fraction()) as u64;
        let both = [([a, b], quarters), ([b, a], 4 - quarters)].into_iter();
        both.filter_map(|(arc, quarters)| Some((arc, (*self.arcs.get(&arc)?)?, quarters))).collect()
    }

    /// The distance from a place to each of `targets`.
    pub fn distances(&self, from: RoadPoint, targets: &[RoadPoint]) -> Vec<Option<u64>> {
        let memory =
            self.restrictions.iter().map(|rule| rule.nodes().len() - 1).fold(2, usize::max);
        let rounds = Vec::from_iter(targets.iter().map(|&target| self.arcs_round(target)));
        let mut best = vec![None::<u64>; targets.len()];
        let mut offer = |at: usize, distance: u64| {
            best[at] = Some(best[at].map_or(distance, |best: u64| best.min(distance)));
        };
        let mut waiting = BinaryHeap::new();
        waiting.extend(from.node().map(|node| Reverse((0, vec![node.get()]))));
        for (arc, weight, quarters) in self.arcs_round(from) {
            waiting.push(Reverse((weight / 4 * (4 - quarters), arc.to_vec())));
            for (at, round) in rounds.iter().enumerate() {
                let ahead = round.iter().filter(|other| other.0 == arc && other.2 >= quarters);
                ahead.for_each(|other| offer(at, weight / 4 * (other.2 - quarters)));
            }
        }
        let name = |place: RoadPoint| {
            let [a, b] = place.ends().map(NodeId::get);
            if a <= b { (a, b, place.fraction()) } else { (b, a, 1.0 - place.fraction()) }
        };
        (0..targets.len())
            .filter(|&at| name(targets[at]) == name(from))
            .for_each(|at| offer(at, 0));

        let mut settled = HashSet::new();
        while let Some(Reverse((distance, driven))) = waiting.pop() {
            if !settled.insert(driven.clone()) {
                continue;
            }
            let here = driven[driven.len() - 1];
            let is_here = |&at: &usize| targets[at].node() == Some(NodeId::new(here));
            (0..targets.len()).filter(is_here).for_each(|at| offer(at, distance));
            for next in self.heads(here).filter(|&next| self.may_go(&driven, next)) {
                let Some(weight) = self.arcs[&[here, next]] else { continue };
                for (at, round) in rounds.iter().enumerate() {
                    let within = round.iter().filter(|other| other.0 == [here, next]);
                    within.for_each(|other| offer(at, distance + weight / 4 * other.2));
                }
                let remembered = &driven[(driven.len() + 1).saturating_sub(memory)..];
                waiting.push(Reverse((distance + weight, [remembered, &[next]].concat())));
            }
        }
        best
    }

    /// Checks that a path joins two places by open arcs and allowed turns, and weighs what it says.
    #[track_caller]
    pub fn assert_drivable(&self, path: &RoadPath, [from, to]: [RoadPoint; 2]) {
        let position = |place: RoadPoint| {
            let [a, b] = place.ends().map(|node| self.positions[node.index()]);
            a + (b - a) * place.fraction()
        };
        let places = Vec::from_iter(path.places());
        assert_eq!(path.points().len(), places.len());
        assert!(places.iter().zip(path.points()).all(|(&a, &b)| position(a).distance(b) < 1e-9));
        assert!(position(from).distance(path.points()[0]) < 1e-9);
        assert!(position(to).distance(path.points()[places.len() - 1]) < 1e-9);

        let mut driven = Vec::new();
        let mut weight = 0.0;
        let mut arcs = 0.0;
        for part in path.arcs() {
            let [tail, head] = [part.from.get(), part.to.get()];
            if driven.is_empty() {
                driven.push(tail);
            }
            assert_eq!(driven.last(), Some(&tail), "{path:?}");
            assert!(part.start < part.end && self.may_go(&driven, head), "{path:?}");
            driven.push(head);
            weight +=
                self.arcs[&[tail, head]].expect("it is open") as f64 * (part.end - part.start);
            arcs += part.end - part.start;
        }
        assert_eq!((path.distance(), path.second_cost()), (weight, Some(8.0 * arcs)));
    }
}
