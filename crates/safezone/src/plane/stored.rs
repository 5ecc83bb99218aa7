//! What is stored is the zones and the edges. Groups, trees and landmarks are made again.

use geom::{Disc, Point2};

use super::preferred::{Links, Preferred};
use super::safe::{Crossing, Safe};
use super::{DEFAULT_EPSILON, ZoneOracle, has_priced_zone};
use crate::Zones;
use crate::work::{Rows, Work};
use crate::zones::Pricing;

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    zones: Zones,
    built_alpha: f64,
    alpha: f64,
    crossings: Vec<Crossing>,
    preferred: StoredPreferred,
}

/// In format 1 this was an `Option`, whose two cases are encoded as the first two here.
#[derive(serde::Serialize, serde::Deserialize)]
enum StoredPreferred {
    None,
    /// Links are made again in its place.
    Samples(Box<Samples>),
    Links {
        epsilon: f64,
        links: Option<Links>,
    },
}

/// Format 1's α, and its graph of points on the rims.
type Samples = (f64, Vec<(u32, bool, Disc, Disc)>, Rows<Point2>, Rows<u32>, Rows<(u32, [f32; 2])>);

impl From<ZoneOracle> for Stored {
    fn from(ZoneOracle { index, alpha, epsilon }: ZoneOracle) -> Self {
        let links = index.preferred.as_ref().map(Preferred::links);
        let preferred = StoredPreferred::Links { epsilon, links };
        let zones = index.zones.clone();
        let crossings = index.safe.crossings.clone();
        Self { zones, built_alpha: index.built_alpha, alpha, crossings, preferred }
    }
}

impl TryFrom<Stored> for ZoneOracle {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        const UNSOUND: &str = "the zone graph does not fit its zones";
        let Stored { zones, built_alpha, alpha, crossings, preferred } = stored;
        let pricing = Pricing { layout: &zones.0, alpha: built_alpha };
        if !(0.0..=1.0).contains(&built_alpha) || zones.check_for_plane().is_err() {
            return Err(UNSOUND);
        }
        let safe = Safe::from_stored(&zones.0, crossings).ok_or(UNSOUND)?;
        let (preferred, epsilon) = match preferred {
            StoredPreferred::None => (None, DEFAULT_EPSILON),
            StoredPreferred::Samples(_) => {
                (Preferred::build(pricing, &safe, &Work::default()).ok(), DEFAULT_EPSILON)
            }
            StoredPreferred::Links { epsilon, links } => {
                let load = |links| Preferred::from_stored(pricing, &safe, links).ok_or(UNSOUND);
                (links.map(load).transpose()?, epsilon)
            }
        };
        if preferred.is_some() != (built_alpha > 0.0 || has_priced_zone(&zones.0)) {
            return Err(UNSOUND);
        }
        let oracle = Self::assemble(zones, built_alpha, safe, preferred);
        oracle.at_alpha(alpha).and_then(|oracle| oracle.at_epsilon(epsilon)).map_err(|_| UNSOUND)
    }
}
