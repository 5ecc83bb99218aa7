//! Processor time on one thread, so that none is spent waiting for work.

use std::hint::black_box;

use benches::{cost, on_threads};
use cpu_time::ProcessTime;

const ROUNDS: usize = 3;
/// No further round starts after this many seconds.
const PATIENCE: f64 = 0.5;
/// Queries are repeated until a round has taken this many seconds.
const SHORTEST_ROUND: f64 = 0.02;

/// What `work` returns, and the seconds of its one run.
pub(crate) fn once<T: Send>(work: impl FnOnce() -> T + Send) -> (T, f64) {
    let (result, spent) = on_threads(1, || cost(work));
    (result, spent.cpu)
}

/// What `work` returns, and the seconds of its quickest run.
pub(crate) fn build<T: Send>(work: impl Fn() -> T + Sync) -> (T, f64) {
    let mut result = None;
    let seconds = quickest(|| {
        result = None;
        let (built, seconds) = once(&work);
        result = Some(built);
        seconds
    });
    (result.expect("there is a first round"), seconds)
}

/// The mean seconds that `ask` takes for one of `queries`, in the quickest round.
pub(crate) fn query<Q: Sync, T>(queries: &[Q], mut ask: impl FnMut(&Q) -> T + Send) -> f64 {
    let round = || {
        let start = ProcessTime::now();
        let mut asked = 0;
        while asked == 0 || start.elapsed().as_secs_f64() < SHORTEST_ROUND {
            queries.iter().for_each(|query| drop(black_box(ask(black_box(query)))));
            asked += queries.len();
        }
        start.elapsed().as_secs_f64() / asked as f64
    };
    on_threads(1, || quickest(round))
}

fn quickest(mut round: impl FnMut() -> f64) -> f64 {
    let start = ProcessTime::now();
    let mut least = round();
    for _ in 1..ROUNDS {
        if start.elapsed().as_secs_f64() < PATIENCE {
            least = least.min(round());
        }
    }
    least
}
