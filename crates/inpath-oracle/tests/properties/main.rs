//! The three methods against brute force, in whole numbers.

mod router;

use graph::{CategoryId, NodeId, PoiId, Space};
use inpath_oracle::{BlockOracle, Detour, DualDijkstra, Hit, InPathError, InPathOracle};
use oracles_io::index::IndexFile;
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use testkit::{
    Random, Town, assert_path, assert_ranking, assert_trait_agrees, stored_and_loaded, through_json,
};

/// In percent, or in tenths of a unit.
#[derive(Clone, Copy, Debug)]
enum Allowance {
    Percent(u64),
    Tenths(u64),
}

impl Allowance {
    const ALL: &[Self] = &[
        Self::Percent(0),
        Self::Percent(10),
        Self::Percent(35),
        Self::Percent(1 << 50),
        Self::Tenths(3),
        Self::Tenths(70),
        Self::Tenths(1 << 48),
    ];

    fn detour(self) -> Detour {
        match self {
            Self::Percent(percent) => Detour::percent(percent as f64).unwrap(),
            Self::Tenths(tenths) => Detour::length(tenths as f64 / 10.0).unwrap(),
        }
    }

    /// Each in-path POI, with its extra length.
    fn hits(
        self,
        town: &Town,
        pois: &[Option<NodeId>],
        from: NodeId,
        to: NodeId,
    ) -> Vec<(PoiId, f64)> {
        let ticks = |a: NodeId, b: NodeId| town.distances[a.index()][b.index()].map(u128::from);
        let hit = |(id, &poi): (u32, &Option<NodeId>)| {
            let (shortest, extra) =
                (ticks(from, to)?, ticks(from, poi?)? + ticks(poi?, to)? - ticks(from, to)?);
            let is_within = match self {
                Self::Percent(percent) => 100 * extra <= u128::from(percent) * shortest,
                Self::Tenths(tenths) => 10 * extra <= u128::from(tenths * town.parts),
            };
            is_within.then(|| (PoiId::new(id), extra as f64 / town.parts as f64))
        };
        (0..).zip(pois).filter_map(hit).collect()
    }
}

fn plain(hits: &[Hit]) -> Vec<(PoiId, f64)> {
    hits.iter().map(|hit| (hit.id, hit.extra)).collect()
}

fn any_node(random: &mut Random, town: &Town) -> NodeId {
    NodeId::new(random.random_range(0..town.distances.len() as u32))
}

fn category(id: usize) -> Option<CategoryId> {
    (!id.is_multiple_of(3)).then_some(CategoryId::new(id as u32 % 3))
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn labels_and_the_dual_search_are_exact(
        seed: u64,
        count in select(&[0, 1, 16, 70, 400][..]),
        added in select(&[0, 3, 20, 140][..]),
        row_memory in select(&[0, 20_000, u64::MAX][..]),
    ) {
        let random = &mut testkit::random(seed);
        let town = Town::new(random, 14);
        let mut nodes: Vec<NodeId> = (0..count).map(|_| any_node(random, &town)).collect();
        let builder = InPathOracle::builder(&town.roads).row_memory(row_memory);
        let mut oracle = builder.categories((0..count).map(category)).build(&nodes).unwrap();
        for id in count..count + added {
            nodes.push(any_node(random, &town));
            prop_assert_eq!(oracle.add_poi(nodes[id], category(id)), Ok(PoiId::new(id as u32)));
            let gone = PoiId::new(random.random_range(0..=id as u32));
            if random.random_bool(0.4) {
                prop_assert_eq!(oracle.poi(gone).is_some(), oracle.remove_poi(gone).is_ok());
                nodes[gone.index()] = NodeId::new(u32::MAX);
            }
        }
        let oracle = if random.random_bool(0.5) { stored_and_loaded(&oracle) } else { oracle };
        let pois: Vec<_> = nodes.iter().map(|&node| (node.get() < u32::MAX).then_some(node)).collect();
        let (mut dual, mut trips) = (DualDijkstra::new(&town.roads), Vec::new());
        for allowance in Allowance::ALL.iter().cycle().take(70) {
            let from = any_node(random, &town);
            let to = if random.random_bool(0.1) { from } else { any_node(random, &town) };
            let (detour, mut expected) = (allowance.detour(), allowance.hits(&town, &pois, from, to));
            prop_assert_eq!(&plain(&oracle.in_path(from, to, detour)), &expected);
            prop_assert_eq!(&plain(&dual.in_path(from, to, &nodes, detour)), &expected);
            if let Some(&(id, extra)) = expected.first() {
                let (route, length) = (oracle.path_through(from, id, to), town.distance(from, to).map(|d| d + extra));
                prop_assert!(route.iter().any(|route| route.nodes().any(|node| Some(node) == pois[id.index()])));
                assert_path(&Space::from(town.roads.graph()), route, [from.into(), to.into()], length);
            }
            expected.retain(|hit| category(hit.0.index()) == category(1));
            expected.sort_by(|a, b| a.1.total_cmp(&b.1));
            expected.truncate(3);
            prop_assert_eq!(plain(&oracle.in_path(from, to, detour.only(CategoryId::new(1)).best(3))), expected);
            let exact: Vec<_> = pois.iter().map(|&poi| town.distance(from, poi?)).collect();
            assert_ranking(&oracle.nearest_within(from, 4, 300.0), &exact, (4, 300.0), 0.0);
            trips.push((from, to));
        }

        let (allowance, mut counts) = (Allowance::Percent(35), vec![0; pois.len()]);
        for (&(from, to), hits) in trips.iter().zip(oracle.in_path_batch(&trips, allowance.detour())) {
            prop_assert_eq!(plain(&hits), allowance.hits(&town, &pois, from, to));
            hits.iter().for_each(|hit| counts[hit.id.index()] += 1);
        }
        prop_assert_eq!(oracle.count_trips(&trips, allowance.detour()), counts);
        prop_assert_eq!(oracle.in_path(NodeId::new(0), NodeId::new(999), allowance.detour()), []);
    }

    #[test]
    fn blocks_are_exact_for_every_trip(seed: u64, allowance in select(Allowance::ALL)) {
        let random = &mut testkit::random(seed);
        let town = Town::new(random, 12);
        let nodes = [(); 4].map(|()| any_node(random, &town));
        let built = BlockOracle::builder(&town.roads, allowance.detour()).build(&nodes[..3]);
        let mut oracle = stored_and_loaded(&built.unwrap());
        oracle.remove_poi(PoiId::new(1)).unwrap();
        oracle.add_poi(nodes[3]).unwrap();
        let pois = [Some(nodes[0]), None, Some(nodes[2]), Some(nodes[3])];
        for (from, to) in town.nodes().flat_map(|from| town.nodes().map(move |to| (from, to))) {
            let expected: Vec<_> = allowance.hits(&town, &pois, from, to).iter().map(|hit| hit.0).collect();
            prop_assert_eq!(oracle.in_path(from, to), expected);
        }
    }
}

fn avenue(length: u32) -> graph::RoadNetwork {
    let edges = (1..length).map(|node| (NodeId::new(node - 1), NodeId::new(node), 1.0));
    graph::RoadNetwork::new(graph::Graph::from_edges(length as usize, edges).unwrap()).unwrap()
}

#[test]
fn children_that_all_agree_are_merged() {
    let builder = BlockOracle::builder(avenue(50), Detour::length(98.0).unwrap());
    let levels: Vec<_> = builder
        .build(&[NodeId::new(0)])
        .unwrap()
        .block_pairs(PoiId::new(0))
        .map(|pair| pair.level())
        .collect();
    assert_eq!(levels, [0]);
}

#[test]
fn bad_input_is_named() {
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Detour::percent(bad), Err(InPathError::Detour(_))));
    }
    let (detour, pois) = (Detour::percent(12.5).unwrap(), [1500, 3000].map(NodeId::new));
    assert_eq!(
        [detour, Detour::length(500.0).unwrap()].map(|detour| detour.to_string()),
        ["12.5%", "500"]
    );
    let unknown = InPathError::UnknownNode { poi: PoiId::new(1), node: pois[1] };
    assert_eq!(InPathOracle::builder(avenue(3000)).build(&pois).unwrap_err(), unknown);

    let refusal = BlockOracle::builder(avenue(3000), detour)
        .max_memory(1_000_000)
        .progress(|progress| {
            assert_ne!(progress.stage, "dividing block pairs", "the refusal must come early");
            std::ops::ControlFlow::Continue(())
        })
        .build(&[pois[0]; 300]);
    assert!(refusal.unwrap_err().to_string().contains("the label engine"));
}

#[test]
fn both_engines_serve_the_trait_and_survive_json() {
    for seed in 0..20 {
        let random = &mut testkit::random(seed);
        let town = Town::new(random, 6);
        let pois = [(); 3].map(|()| any_node(random, &town));
        let ends: Vec<_> = town.nodes().step_by(3).chain([NodeId::new(999)]).collect();
        let exact = |from: NodeId, to: NodeId| {
            (from.max(to).index() < town.distances.len()).then(|| town.distance(from, to))?
        };
        let detour = Detour::percent(35.0).unwrap();
        for row_memory in [0, u64::MAX] {
            let built = InPathOracle::builder(&town.roads).row_memory(row_memory).build(&pois);
            let oracle = through_json(&built.unwrap());
            assert_trait_agrees(&oracle, &ends, &ends, exact);
            let hits = oracle.in_path(pois[0], pois[0], detour);
            assert!(!hits.is_empty() && through_json(&hits) == hits);
        }
        let blocks = BlockOracle::builder(&town.roads, detour).build(&pois).unwrap();
        assert_trait_agrees(&through_json(&blocks), &ends, &ends, exact);
    }
}

#[test]
fn a_mapped_oracle_answers_and_changes_without_touching_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("avenue.oracle");
    let [start, near, far, end] = [100, 2000, 4900, 3000].map(NodeId::new);
    let built = InPathOracle::builder(avenue(5000)).build(&[near, far]).unwrap();
    oracles_io::index::save(&file, "test", &built).unwrap();
    let open = || -> InPathOracle { IndexFile::open(&file).unwrap().map("test").unwrap() };
    let on_the_way =
        |oracle: &InPathOracle| plain(&oracle.in_path(start, end, Detour::length(0.0).unwrap()));

    let mut oracle = open();
    let added = oracle.add_poi(end, None).unwrap();
    oracle.remove_poi(PoiId::new(0)).unwrap();
    assert_eq!(on_the_way(&oracle), [(added, 0.0)]);
    assert_eq!(on_the_way(&open()), [(PoiId::new(0), 0.0)]);
}
