//! How much searching queries need, which tells when mended layers have worn thin.

use certified::sample_pairs;
use ssad::Geodesics;

use super::portals::Portals;

const MOST_PAIRS: usize = 2000;
/// The sample of a build ends once it has taken this many windows for each vertex: a tenth of a sweep or so.
const WINDOWS_A_VERTEX: u64 = 10;
/// A query that needs no search takes as long as about this many windows.
const WINDOWS_A_LOOK_UP: u64 = 20;
/// Up to this many times the effort of the build, nothing is worth doing.
const SLIGHT_GROWTH: f64 = 1.8;
/// Nor is it for this much more in the sample: a sweep would take some 50,000 queries to pay for itself.
const SLIGHT_WINDOWS_A_VERTEX: u64 = 4;
/// A sample of a few rare searches is rough, and a needless build is dear.
const HEAVY_GROWTH: f64 = 4.0;

/// How queries compare with those of the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wear {
    Slight,
    Marked,
    Heavy,
}

/// The searches of the first few of a fixed series of random pairs.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Effort {
    pairs: usize,
    /// As [`Geodesics::work`].
    work: u64,
}

impl Effort {
    pub(super) fn of(portals: &Portals, search: &mut Geodesics) -> Self {
        let work = WINDOWS_A_VERTEX * portals.survey.surface.points().len() as u64;
        Self::up_to(Self { pairs: MOST_PAIRS, work }, portals, search)
    }

    /// Asks the same pairs again.
    pub(super) fn wear(self, portals: &Portals, search: &mut Geodesics) -> Wear {
        let look_ups = WINDOWS_A_LOOK_UP * self.pairs.min(MOST_PAIRS) as u64;
        let grown = |growth: f64| (growth * (self.work as f64 + look_ups as f64)) as u64 - look_ups;
        let allowance = SLIGHT_WINDOWS_A_VERTEX * portals.survey.surface.points().len() as u64;
        let slight = grown(SLIGHT_GROWTH).max(self.work.saturating_add(allowance));
        let heavy = grown(HEAVY_GROWTH).saturating_add(allowance);
        match Self::up_to(Self { work: heavy, ..self }, portals, search).work {
            work if work <= slight => Wear::Slight,
            work if work <= heavy => Wear::Marked,
            _ => Wear::Heavy,
        }
    }

    fn up_to(most: Self, portals: &Portals, search: &mut Geodesics) -> Self {
        let before = search.work();
        let mut effort = Self::default();
        let pairs = sample_pairs(portals.survey.surface.space(), MOST_PAIRS, 1);
        for [from, to] in pairs.into_iter().take(most.pairs) {
            let certificate = portals.certificate(from, to);
            if let Some(limit) = certificate.and_then(|it| it.search_limit(portals.epsilon))
                && let Some(guide) = portals.guide(to)
            {
                search.guided_distance(from, to, limit, guide);
            }
            effort = Self { pairs: effort.pairs + 1, work: search.work() - before };
            if effort.work > most.work {
                break;
            }
        }
        effort
    }
}
