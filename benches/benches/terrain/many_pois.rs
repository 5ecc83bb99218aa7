//! How a build grows with its POIs.

use benches::{Report, best_of, bytes, duration, on_threads, times};
use graph::{Place, Space};
use rc_oracle::RcOracle;
use ti_oracle::TiOracle;
use xtask::places;

use crate::EPSILON;

pub(crate) fn measure(report: &mut Report, space: &Space) {
    let rc = |pois: &[Place]| {
        RcOracle::builder(space).epsilon(EPSILON).build(pois).unwrap().size_in_bytes()
    };
    let ti = |pois: &[Place]| {
        TiOracle::builder(space).epsilon(EPSILON).build(pois).unwrap().size_in_bytes()
    };
    compare(report, "`rc`", space, rc);
    compare(report, "`ti`", space, ti);
}

/// `build` returns the size of the index.
fn compare(
    report: &mut Report,
    kind: &str,
    space: &Space,
    build: impl Fn(&[Place]) -> usize + Sync,
) {
    let [(few, few_size), (many, many_size)] = [1000, 10_000].map(|count| {
        let pois = places::uniform(space, count, 1);
        let (size, built) = on_threads(1, || best_of(3, || build(&pois)));
        (built.cpu, bytes(size))
    });
    report.row(&format!("{kind}, 1,000 POIs"), duration(few), few_size, "");
    let beside = format!("{many_size}, {} as long", times(many / few));
    report.row(&format!("{kind}, 10,000 POIs"), duration(many), beside, "10×");
}
