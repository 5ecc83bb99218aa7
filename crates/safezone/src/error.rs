use distance_labels::{LabelError, WeightError};
use geom::Point2;
use graph::{Cancelled, SpaceError};

use crate::{Zone, ZoneId};

const MOST_ALPHA: f64 = Zone::MOST_ALPHA;

/// Why zones were refused, an oracle not built, or a query not answered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum ZoneError {
    #[error("zone {zone} has the radius {radius}, which must be a finite number, 0 or more")]
    Radius { zone: ZoneId, radius: f64 },
    #[error(
        "zone {zone} has the alpha {alpha}, which must be from 0 to 1; on roads it may be up to \
         {MOST_ALPHA}, or inf to close the zone"
    )]
    ZoneAlpha { zone: ZoneId, alpha: f64 },
    #[error(
        "zone {zone} has the width {width}, which must be a finite number of metres, 0 or more"
    )]
    Width { zone: ZoneId, width: f64 },
    #[error("zone {zone} has the width {width}, which is under a millionth of its extent")]
    TooThin { zone: ZoneId, width: f64 },
    #[error("zone {zone} is a line too near a pole to be widened in lon/lat; project it yourself")]
    NearPole { zone: ZoneId },
    #[error("zone {zone} has the point ({}, {}), which is not a possible position", point.x, point.y)]
    Corner { zone: ZoneId, point: Point2 },
    #[error(
        "zone {zone} is too far from the middle of the zones: no plane holds both within 1%, which \
         allows about 1,250 km; use the zones of one region, or project them yourself"
    )]
    TooWide { zone: ZoneId },
    #[error("the units must be positive and finite")]
    Units,
    #[error("alpha must be from 0 to {most}, not {alpha}")]
    Alpha { alpha: f64, most: f64 },
    #[error("epsilon must be a finite number, {least} or more, not {0}", least = crate::ZoneOracle::LEAST_EPSILON)]
    Epsilon(f64),
    #[error("({}, {}) is not a possible position", .0.x, .0.y)]
    Position(Point2),
    #[error(
        "({}, {}) is too far from the middle of the zones: no plane holds both within 1%, which \
         allows about 1,250 km", .0.x, .0.y
    )]
    TooFar(Point2),
    #[error("the roads have no positions, so no zone can be laid over them")]
    NoPositions,
    #[error("one of the zones and the roads is in lon/lat, and the other is planar")]
    MixedUnits,
    #[error("the index needs about {needed} bytes of memory, and the limit is {limit}")]
    Memory { needed: u64, limit: u64 },
    #[error(transparent)]
    Weights(SpaceError),
    #[error("the stored index is damaged")]
    Damaged,
    #[error("the build was cancelled")]
    Cancelled,
}

impl ZoneError {
    /// The zone that is at fault, if one is.
    pub fn zone(&self) -> Option<ZoneId> {
        match *self {
            Self::Radius { zone, .. }
            | Self::ZoneAlpha { zone, .. }
            | Self::Width { zone, .. }
            | Self::TooThin { zone, .. }
            | Self::NearPole { zone }
            | Self::Corner { zone, .. }
            | Self::TooWide { zone } => Some(zone),
            _ => None,
        }
    }

    pub(crate) fn check_alpha(alpha: f64, most: f64) -> Result<(), Self> {
        if (0.0..=most).contains(&alpha) { Ok(()) } else { Err(Self::Alpha { alpha, most }) }
    }

    pub(crate) fn check_road_alpha(alpha: f64) -> Result<(), Self> {
        if alpha == Zone::CLOSED { Ok(()) } else { Self::check_alpha(alpha, MOST_ALPHA) }
    }
}

impl From<Cancelled> for ZoneError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<WeightError> for ZoneError {
    fn from(error: WeightError) -> Self {
        match error {
            WeightError::Map(error) => Self::Weights(error),
            WeightError::Labels(LabelError::Memory { needed, limit }) => {
                Self::Memory { needed, limit }
            }
            WeightError::Labels(LabelError::Cancelled) => Self::Cancelled,
            _ => Self::Damaged,
        }
    }
}
