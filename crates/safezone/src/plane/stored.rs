//! What is stored is the zones and the edges. Groups, trees and landmarks are made again.

use std::sync::Arc;

use super::preferred::{Preferred, Web};
use super::safe::{Crossing, Safe};
use super::{ZoneOracle, has_priced_zone};
use crate::Zones;
use crate::zones::Pricing;

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    zones: Zones,
    built_alpha: f64,
    alpha: f64,
    crossings: Vec<Crossing>,
    web: Option<Arc<Web>>,
}

impl From<ZoneOracle> for Stored {
    fn from(ZoneOracle { index, alpha }: ZoneOracle) -> Self {
        let web = index.preferred.as_ref().map(|preferred| Arc::clone(&preferred.web));
        let zones = index.zones.clone();
        let crossings = index.safe.crossings.clone();
        Self { zones, built_alpha: index.built_alpha, alpha, crossings, web }
    }
}

impl TryFrom<Stored> for ZoneOracle {
    type Error = &'static str;

    fn try_from(
        Stored { zones, built_alpha, alpha, crossings, web }: Stored,
    ) -> Result<Self, Self::Error> {
        const UNSOUND: &str = "the zone graph does not fit its zones";
        let pricing = Pricing { layout: &zones.0, alpha: built_alpha };
        if !(0.0..=1.0).contains(&built_alpha)
            || zones.check_for_plane().is_err()
            || web.is_some() != (built_alpha > 0.0 || has_priced_zone(&zones.0))
        {
            return Err(UNSOUND);
        }
        let safe = Safe::from_stored(&zones.0, crossings).ok_or(UNSOUND)?;
        let preferred = web
            .map(|web| Preferred::from_stored(pricing, &safe, web).ok_or(UNSOUND))
            .transpose()?;
        Self::assemble(zones, built_alpha, safe, preferred).at_alpha(alpha).map_err(|_| UNSOUND)
    }
}
