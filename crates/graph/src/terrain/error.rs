use geom::Rect;

use crate::cost::extent;
use crate::{CostError, SpaceError};

/// Why a [`Terrain`](crate::Terrain) could not take its limits, or a survey.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum TerrainError {
    #[error(transparent)]
    Space(#[from] SpaceError),
    #[error(transparent)]
    Limits(#[from] CostError),
    #[error("the limits leave no face of the surface open")]
    NothingOpen,
    #[error("the mesh has Y up, and limits on slope and shapes to avoid need z up; turn it first")]
    YUp,
    #[error("the tolerance must be a finite number, 0 or more, not {0}")]
    Tolerance(f64),
    #[error(
        "the survey misses the surface: it has no height at any of its vertices. The survey covers \
         {}, and the surface {}", extent(.survey), extent(.surface)
    )]
    Misses { survey: Rect, surface: Rect },
    #[error(
        "one of the survey and the surface is on the globe and the other is not, or not in the \
         same way, so each needs its coordinate system"
    )]
    Unrelated,
    #[error(
        "the surface is closed, in layers or has Y up, so heights cannot be sampled for it; give a \
         mesh with the same faces and vertex numbers"
    )]
    NotTerrain,
    #[error("the survey has Y up, and the surface has z up; turn it first")]
    SurveyYUp,
}
