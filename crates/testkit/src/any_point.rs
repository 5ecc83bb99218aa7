//! One check for every oracle that answers from any place.

use graph::{HeightGrid, Neighbour, Path, Place, PoiId, Space};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::{Reference, assert_ranking, assert_within, spaces};

/// A seeded space, with places to ask from and to.
pub struct Scene {
    /// Any space, directed or with costs too.
    pub space: Space,
    reference: Reference,
    /// One of several, from 0 up.
    pub epsilon: f64,
    /// Every node of a small space, or a sample; and some places inside faces.
    pub starts: Vec<Place>,
    /// From none to a few dozen.
    pub pois: Vec<Place>,
    seed: u64,
}

impl Scene {
    /// The scene for a seed.
    pub fn new(seed: u64) -> Self {
        let random = &mut crate::random(seed);
        let side = *[9, 9, 30, 60].choose(random).unwrap();
        let (space, reference) = spaces::any(random, side);
        let epsilon = *[0.0, 0.02, 0.1, 0.25, 0.25, 3.0].choose(random).unwrap();
        let count = *[0, 1, 2, 9, 40, 90].choose(random).unwrap();
        let pois = spaces::places(random, &space, count);
        let mut starts = spaces::places(random, &space, 12);
        starts.extend(pois.iter().take(3));
        if space.node_count() <= 81 {
            starts.extend(space.nodes().map(Place::from));
        }
        Self { space, reference, epsilon, starts, pois, seed }
    }

    /// A grid that a row of holes cuts in two, or its mesh. The POIs are on both sides.
    pub fn in_two_pieces(is_mesh: bool) -> Self {
        let heights = (0..144).map(|cell| (cell / 12 != 5).then_some(f64::from(cell % 7)));
        let mut space = Space::from(HeightGrid::new(12, 12, 10.0, heights).unwrap());
        if is_mesh {
            space = space.to_mesh().unwrap().into();
        }
        let positions = [[50.0, 30.0], [23.0, 91.0], [100.0, 0.0], [80.0, 100.0]];
        let pois: Vec<Place> = positions.map(|at| space.snap(at).unwrap()).into();
        let reference = Reference::new(&space);
        Self { space, reference, epsilon: 0.1, starts: pois.clone(), pois, seed: 0 }
    }

    /// A place of the mesh of [`in_two_pieces`](Self::in_two_pieces) if this is the grid, and the
    /// other way round. Its number is that of a node of this space too.
    pub fn stranger(&self) -> Place {
        let place = Self::in_two_pieces(matches!(self.space, Space::Grid(_))).pois[0];
        assert!(self.space.contains(graph::NodeId::new(place.node().unwrap().get())));
        place
    }

    /// Checks the distance and path from each start to each of `goals`, which are named by position.
    pub fn check_pairs(
        &self,
        goals: &[Place],
        answer: impl Fn(Place, PoiId) -> (Option<f64>, Option<Path>),
    ) {
        self.check_between([&self.starts, goals], |from, to| {
            answer(self.starts[from], PoiId::new(to as u32))
        });
    }

    /// Checks the distance and path from each POI to each start.
    pub fn check_pairs_back(&self, answer: impl Fn(PoiId, Place) -> (Option<f64>, Option<Path>)) {
        self.check_between([&self.pois, &self.starts], |from, to| {
            answer(PoiId::new(from as u32), self.starts[to])
        });
    }

    fn check_between(
        &self,
        [sources, goals]: [&[Place]; 2],
        answer: impl Fn(usize, usize) -> (Option<f64>, Option<Path>),
    ) {
        for (source, &from) in sources.iter().enumerate() {
            for (goal, exact) in self.reference.distances(from, goals).into_iter().enumerate() {
                let (distance, path) = answer(source, goal);
                assert_within(distance, exact, self.epsilon);
                self.reference.assert_path(path, [from, goals[goal]], distance);
            }
        }
    }

    /// Checks "the `k` nearest POIs within a radius" from each start.
    pub fn check_rankings(&self, nearest: impl Fn(Place, usize, f64) -> Vec<Neighbour>) {
        let random = &mut crate::random(self.seed);
        for &from in &self.starts {
            let exact = self.reference.distances(from, &self.pois);
            let k = random.random_range(0..self.pois.len() + 3);
            let radius = random.random_range(0.0..600.0);
            for limits in [(k, f64::INFINITY), (usize::MAX, radius), (k % 4, radius)] {
                assert_ranking(&nearest(from, limits.0, limits.1), &exact, limits, self.epsilon);
            }
        }
    }
}

/// Defines the tests of oracles from any place to a POI, or between any two places.
#[macro_export]
macro_rules! any_point_tests {
    ($module:ident: $oracle:ident to POIs) => {
        $crate::any_point_tests!(
            $module,
            $oracle,
            |scene, builder| {
                let oracle = $crate::stored_and_loaded(&builder.build(&scene.pois)?);
                scene.check_pairs(&scene.pois, |from, to| {
                    (oracle.distance(from, to), oracle.path(from, to))
                });
                scene.check_pairs_back(|from, to| {
                    (oracle.distance_from_poi(from, to), oracle.path_from_poi(from, to))
                });
                scene.check_rankings(|from, k, radius| oracle.nearest_within(from, k, radius));
                let unknown = graph::PoiId::new(scene.pois.len() as u32);
                assert_eq!(oracle.distance(scene.starts[0], unknown), None);
                assert_eq!(oracle.path($crate::NOWHERE, graph::PoiId::new(0)), None);
                assert_eq!(oracle.nearest($crate::NOWHERE, 3), []);
                oracle
            },
            {
                let oracle = $crate::through_json(&builder.clone().build(&scene.pois).unwrap());
                let ids = [0, 1, 2, 3, 4].map(graph::PoiId::new);
                $crate::assert_trait_agrees(&oracle, &scene.starts, &ids, |a, b| {
                    oracle.distance(a, b)
                });
                scene.check_pairs(&scene.pois, |a, b| (oracle.distance(a, b), oracle.path(a, b)));

                let stranger = scene.stranger();
                assert_eq!(oracle.distance(stranger, ids[2]), None);
                assert_eq!(oracle.path(stranger, ids[2]), None);
                assert_eq!(oracle.nearest(stranger, 3), []);
                assert!(matches!(builder.build(&[stranger]), Err(BuildError::Poi(_))));
            }
        );
    };
    ($module:ident: $oracle:ident to anywhere) => {
        $crate::any_point_tests!(
            $module,
            $oracle,
            |scene, builder| {
                let oracle = $crate::stored_and_loaded(&builder.build()?);
                scene.check_pairs(&scene.starts, |from, to| {
                    let to = scene.starts[to.index()];
                    (oracle.distance(from, to), oracle.path(from, to))
                });
                let objects = ssad::PoiSet::new(&scene.space, &scene.pois)?;
                scene.check_rankings(|from, k, radius| {
                    oracle.nearest_within(from, &objects, k, radius)
                });
                assert_eq!(oracle.distance(scene.starts[0], $crate::NOWHERE), None);
                assert_eq!(oracle.nearest($crate::NOWHERE, &objects, 3), []);
                oracle
            },
            {
                let oracle = $crate::through_json(&builder.build().unwrap());
                let own = |from, to| oracle.distance(from, to);
                $crate::assert_trait_agrees(&oracle, &scene.starts, &scene.pois[1..], own);
                scene.check_pairs(&scene.pois, |from, to| {
                    let to = scene.pois[to.index()];
                    (oracle.distance(from, to), oracle.path(from, to))
                });

                let (stranger, native) = (scene.stranger(), scene.pois[2]);
                assert_eq!(oracle.distance(stranger, native), None);
                assert_eq!(oracle.path(native, stranger), None);
                let other =
                    $crate::Scene::in_two_pieces(matches!(scene.space, graph::Space::Grid(_)));
                let objects = ssad::PoiSet::new(&other.space, &other.pois).unwrap();
                assert_eq!(oracle.nearest(native, &objects, 3), []);
            }
        );
    };
    ($module:ident, $oracle:ident, |$scene:ident, $builder:ident| $check:block, $pieces:block) => {
        mod $module {
            use super::*;

            fn check(seed: u64, epsilon: Option<f64>, memory: u64) -> Result<$oracle, BuildError> {
                let $scene = $crate::Scene::new(seed);
                let $builder = $oracle::builder(&$scene.space)
                    .epsilon(epsilon.unwrap_or($scene.epsilon))
                    .max_memory(memory)
                    .progress(move |_| {
                        assert!(memory > 1, "a build that cannot fit must not start");
                        std::ops::ControlFlow::Continue(())
                    });
                Ok($check)
            }

            proptest::proptest! {
                #![proptest_config($crate::cases(250))]

                #[test]
                fn every_answer_keeps_the_bound(seed: u64) {
                    check(seed, None, u64::MAX).unwrap();
                }
            }

            #[test]
            fn the_index_is_the_same_on_any_number_of_threads() {
                for seed in 0..6 {
                    $crate::assert_same_on_any_threads(|| check(seed, None, u64::MAX).unwrap());
                }
            }

            #[test]
            fn two_pieces_survive_json_answer_through_the_trait_and_refuse_strangers() {
                for is_mesh in [false, true] {
                    let $scene = $crate::Scene::in_two_pieces(is_mesh);
                    let $builder = $oracle::builder(&$scene.space);
                    $pieces
                }
            }

            #[test]
            fn bad_settings_are_refused() {
                assert!(matches!(check(1, Some(-1.0), u64::MAX), Err(BuildError::Epsilon(_))));
                assert!(matches!(check(1, None, 1), Err(BuildError::Memory { limit: 1, .. })));
            }
        }
    };
}
