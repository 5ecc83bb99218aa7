//! Seeded inputs and slow reference answers, shared by the crates' tests.

mod reference;
pub mod spaces;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;

pub use reference::{Reference, assert_path, assert_ranking, assert_within};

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
