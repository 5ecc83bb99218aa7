//! Seeded inputs and slow reference answers, shared by the crates' tests.

mod any_point;
mod driving;
mod fences;
mod generic;
mod hillside;
pub mod maze;
mod quarry;
mod reference;
mod roads;
pub mod spaces;
mod unfolding;

use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};

pub use any_point::Scene;
pub use driving::{Change, Suburb};
pub use fences::Fences;
pub use generic::{assert_trait_agrees, through_json};
pub use hillside::Hillside;
pub use quarry::Quarry;
pub use reference::{Reference, assert_path, assert_ranking, assert_within};
pub use roads::Town;
pub use unfolding::{PathChecker, unfolded_distances};

/// The generator behind every random input.
pub type Random = rand_chacha::ChaCha8Rng;

/// The generator for a seed.
pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Runs the same `cases` every time. `PROPTEST_CASES` asks for more.
pub fn cases(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|n| n.parse().ok()).unwrap_or(cases);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        // A seed has no simpler neighbour.
        max_shrink_iters: 0,
        ..Config::default()
    }
}

/// A place that no test's space has.
pub const NOWHERE: graph::Place = graph::Place::Node(graph::NodeId::new(u32::MAX - 1));

/// `value` after a trip through the encoding of stored indexes.
pub fn stored_and_loaded<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    postcard::from_bytes(&postcard::to_stdvec(value).unwrap()).unwrap()
}

/// Those of `count` copies of `value` that still load, after one byte of each is changed.
pub fn damaged<T: serde::Serialize + serde::de::DeserializeOwned>(
    value: &T,
    random: &mut Random,
    count: usize,
) -> Vec<T> {
    let whole = postcard::to_stdvec(value).unwrap();
    let damage = |_| {
        let mut bytes = whole.clone();
        bytes[random.random_range(0..whole.len())] ^= 1 << random.random_range(0..8);
        postcard::from_bytes(&bytes).ok()
    };
    (0..count).filter_map(damage).collect()
}

/// Checks that `build` gives the same stored bytes on one thread and on three.
#[track_caller]
pub fn assert_same_on_any_threads<T: serde::Serialize + Send>(build: impl Fn() -> T + Sync) {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        postcard::to_stdvec(&pool.install(&build)).unwrap()
    });
    assert!(one == three, "the index depends on the number of threads");
}
