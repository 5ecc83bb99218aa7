//! How much searching queries need, which tells when mended layers have worn too thin.

use certified::sample_pairs;
use ssad::Geodesics;

use super::portals::Portals;

const MOST_PAIRS: usize = 2000;
/// A sample ends once its searches have taken this many windows for each vertex: a tenth of a sweep or so.
const WINDOWS_A_VERTEX: u64 = 10;
/// Queries may come to search this many times as much as at the build, and that many windows more. A sample
/// of a few rare searches is rough, and a needless build is dear.
const MOST_GROWTH: u64 = 4;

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
        Self::up_to(Self { pairs: MOST_PAIRS, work: allowance(portals) }, portals, search)
    }

    /// Whether the same pairs now take so much more that a new build is worth its time.
    pub(super) fn is_far_exceeded(self, portals: &Portals, search: &mut Geodesics) -> bool {
        let work = self.work.saturating_mul(MOST_GROWTH).saturating_add(allowance(portals));
        Self::up_to(Self { work, ..self }, portals, search).work > work
    }

    fn up_to(most: Self, portals: &Portals, search: &mut Geodesics) -> Self {
        let before = search.work();
        let mut effort = Self::default();
        let pairs = sample_pairs(portals.survey.surface.space(), MOST_PAIRS, 1);
        for [from, to] in pairs.into_iter().take(most.pairs) {
            let certificate = portals.certificate(from, to);
            if let Some(limit) = certificate.and_then(|it| it.search_limit(portals.epsilon)) {
                search.distance_within(from, to, limit);
            }
            effort = Self { pairs: effort.pairs + 1, work: search.work() - before };
            if effort.work > most.work {
                break;
            }
        }
        effort
    }
}

fn allowance(portals: &Portals) -> u64 {
    WINDOWS_A_VERTEX * portals.survey.surface.points().len() as u64
}
