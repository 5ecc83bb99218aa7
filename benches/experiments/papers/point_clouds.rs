//! RC-Oracle, its adaptations and TI-Oracle, beside the search that needs no index.

use anyhow::Result;
use benches::grouped;
use graph::{Place, PoiId, Space};
use rc_oracle::{RcA2aOracle, RcOracle, SmConOracle};
use ssad::Search;
use ti_oracle::TiOracle;
use xtask::{places, terrain};

use super::{EPSILONS, Scale, poi_pairs};
use crate::accuracy::Accuracy;
use crate::results::{Measurement, Results, Sweep};
use crate::timing;
use benches::reference::point_graph;

const TIMED_QUERIES: u32 = 10_000;
/// The baseline is timed and checked on this many.
const SEARCHES: usize = 60;
/// Answers are checked between this many POIs and every other end.
const SOURCES: usize = 16;
/// The ends that are not POIs.
const CHECKED_PLACES: usize = 500;

#[derive(Clone, Copy)]
struct Setting {
    epsilon: f64,
    pois: u32,
    points: u32,
}

pub(super) fn run(scale: Scale) -> Result<Results> {
    let usual =
        Setting { epsilon: 0.25, pois: scale.pick(200, 500), points: scale.pick(100_000, 500_000) };
    let pois = scale.pick([50, 100, 200, 500, 1000], [500, 1000, 1500, 2000, 2500]);
    let points = scale.pick(
        [25_000, 50_000, 100_000, 200_000, 400_000],
        [500_000, 1_000_000, 1_500_000, 2_000_000, 2_500_000],
    );
    let sweeps = vec![
        Sweep::run("As more error is allowed", "ε", &EPSILONS, |epsilon| {
            measure(Setting { epsilon, ..usual })
        })?,
        Sweep::run("With more POIs", "POIs", &pois, |pois| measure(Setting { pois, ..usual }))?,
        Sweep::run("On a larger terrain", "Points", &points, |points| {
            measure(Setting { points, ..usual })
        })?,
    ];
    let setting = format!(
        "A distance on generated mountains. Unless swept: ε = {}, {} POIs, {} points.",
        usual.epsilon,
        usual.pois,
        grouped(usual.points)
    );
    Ok(Results { title: "Point clouds: RC-Oracle and TI-Oracle", setting, sweeps })
}

/// One end of a query. A POI has both its id and its place.
#[derive(Clone, Copy)]
struct End {
    place: Place,
    poi: Option<PoiId>,
}

/// Queries that end at a POI.
struct Queries {
    timed: Vec<[End; 2]>,
    /// With their exact distances.
    checked: Vec<([End; 2], f64)>,
}

impl Queries {
    /// `starts` are taken in turn for timing, and the first `checked_starts` are checked.
    fn new(space: &Space, starts: &[End], checked_starts: usize, pois: &[End]) -> Self {
        let pairs = poi_pairs(pois.len() as u32, TIMED_QUERIES);
        let timed = starts.iter().cycle().zip(pairs).map(|(&from, it)| [from, pois[it[1].index()]]);
        let (sources, starts) = (&pois[..SOURCES], &starts[..checked_starts]);
        let places = |ends: &[End]| Vec::from_iter(ends.iter().map(|end| end.place));
        // A length is the same both ways, so one search from a POI serves every start.
        let exact = point_graph::distances(space, &places(sources), &places(starts));
        let mut checked = Vec::new();
        for (&to, distances) in sources.iter().zip(exact) {
            checked.extend(starts.iter().map(|&from| [from, to]).zip(distances));
        }
        Self { timed: timed.collect(), checked }
    }

    fn measure<Oracle: Send + Sync>(
        &self,
        method: &'static str,
        epsilon: f64,
        build: impl Fn() -> Oracle + Sync,
        size: fn(&Oracle) -> usize,
        distance: impl Fn(&Oracle, [End; 2]) -> Option<f64> + Sync,
    ) -> Result<Measurement> {
        let (oracle, built) = timing::build(build);
        let query = timing::query(&self.timed, |&ends| distance(&oracle, ends));
        let answers = self.checked.iter().map(|&(ends, exact)| (distance(&oracle, ends), exact));
        let accuracy = Accuracy::of_distances(method, epsilon, answers)?;
        Ok(Measurement::index(method, built, size(&oracle), query, accuracy))
    }

    fn measure_search(&self, space: &Space) -> Result<Measurement> {
        let method = "search, no index";
        let mut search = Search::new(space);
        let mut distance = |[from, to]: [End; 2]| search.distance(from.place, to.place);
        let query = timing::query(&self.timed[..SEARCHES], |&ends| distance(ends));
        let sample = self.checked.iter().step_by(self.checked.len() / SEARCHES);
        let answers = sample.map(|&(ends, exact)| (distance(ends), exact));
        let accuracy = Accuracy::of_distances(method, 0.0, answers)?;
        Ok(Measurement::baseline(method, query, Some(accuracy)))
    }
}

fn measure(Setting { epsilon, pois, points }: Setting) -> Result<Vec<Measurement>> {
    let side = points.isqrt() as usize;
    let space = &Space::from(terrain::fractal(side, side, 30.0, 1));
    let pois = places::uniform(space, pois as usize, 1);
    let at_poi = |(id, &place)| End { place, poi: Some(PoiId::new(id)) };
    let at_pois = Vec::from_iter((0..).zip(&pois).map(at_poi));
    let anywhere = places::uniform(space, TIMED_QUERIES as usize, 2);
    let anywhere = Vec::from_iter(anywhere.into_iter().map(|place| End { place, poi: None }));
    let between_pois = Queries::new(space, &at_pois, at_pois.len(), &at_pois);
    let from_anywhere = Queries::new(space, &anywhere, CHECKED_PLACES, &at_pois);

    Ok(vec![
        between_pois.measure(
            "rc, POI to POI",
            epsilon,
            || RcOracle::builder(space).epsilon(epsilon).build(&pois).unwrap(),
            RcOracle::size_in_bytes,
            |oracle, [from, to]| oracle.distance(from.poi?, to.poi?),
        )?,
        from_anywhere.measure(
            "rc-a2p-smcon",
            epsilon,
            || SmConOracle::builder(space).epsilon(epsilon).build(&pois).unwrap(),
            SmConOracle::size_in_bytes,
            |oracle, [from, to]| oracle.distance(from.place, to.poi?),
        )?,
        from_anywhere.measure(
            "ti",
            epsilon,
            || TiOracle::builder(space).epsilon(epsilon).build(&pois).unwrap(),
            TiOracle::size_in_bytes,
            |oracle, [from, to]| oracle.distance(from.place, to.poi?),
        )?,
        from_anywhere.measure(
            "rc-a2a",
            epsilon,
            || RcA2aOracle::builder(space).epsilon(epsilon).build().unwrap(),
            RcA2aOracle::size_in_bytes,
            |oracle, [from, to]| oracle.distance(from.place, to.place),
        )?,
        from_anywhere.measure_search(space)?,
    ])
}
