use std::fmt;

/// Why a point of a [`CostSurface`](crate::CostSurface) is impassable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The ground itself has no such point.
    Hole = 1,
    /// Its friction is no data.
    NoFriction,
    /// The friction raster does not reach it.
    BeyondFriction,
    /// The ground is steeper than its limit.
    SteepGround,
    /// It touches a shape to avoid.
    Avoided,
}

/// The stored code of a point that has no obstacle.
pub(super) const PASSABLE: u8 = 0;

impl Obstacle {
    pub(super) fn from_code(code: u8) -> Option<Self> {
        let others = [Self::NoFriction, Self::BeyondFriction, Self::SteepGround, Self::Avoided];
        let known = others.into_iter().find(|&obstacle| obstacle as u8 == code);
        (code != PASSABLE).then(|| known.unwrap_or(Self::Hole))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Hole => "the surface has no data there",
            Self::NoFriction => "the friction has no data there",
            Self::BeyondFriction => "the friction raster does not reach there",
            Self::SteepGround => "the ground there is steeper than its limit",
            Self::Avoided => "it touches a shape to avoid",
        })
    }
}
