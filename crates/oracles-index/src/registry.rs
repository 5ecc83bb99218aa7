//! Which code serves each kind.

use crate::engine::Maker;
use crate::error::{Error, Result};
use crate::kind::Kind;
#[cfg(feature = "changing-terrain")]
use crate::surface::{compact, geodesic, up};
#[cfg(feature = "point-clouds")]
use crate::surface::{point_graph, search};

pub(crate) fn maker(kind: Kind) -> Result<Maker> {
    Ok(match kind {
        #[cfg(feature = "point-clouds")]
        Kind::Search => crate::surface::maker::<search::Exact>(),
        #[cfg(feature = "point-clouds")]
        Kind::Rc => crate::surface::maker::<point_graph::BetweenPois>(),
        #[cfg(feature = "point-clouds")]
        Kind::RcA2pSmCon => crate::surface::maker::<point_graph::ToPoi<rc_oracle::SmConOracle>>(),
        #[cfg(feature = "point-clouds")]
        Kind::RcA2pSmQue => crate::surface::maker::<point_graph::ToPoi<rc_oracle::SmQueOracle>>(),
        #[cfg(feature = "point-clouds")]
        Kind::Ti => crate::surface::maker::<point_graph::ToPoi<ti_oracle::TiOracle>>(),
        #[cfg(feature = "point-clouds")]
        Kind::RcA2a => crate::surface::maker::<point_graph::AnyPair<rc_oracle::RcA2aOracle>>(),
        #[cfg(feature = "point-clouds")]
        Kind::TiA2a => crate::surface::maker::<point_graph::AnyPair<ti_oracle::TiA2aOracle>>(),
        #[cfg(feature = "changing-terrain")]
        Kind::Geodesic => crate::surface::maker::<geodesic::Exact>(),
        #[cfg(feature = "changing-terrain")]
        Kind::Up => crate::surface::maker::<up::BetweenPois>(),
        #[cfg(feature = "changing-terrain")]
        Kind::UpA2a => crate::surface::maker::<up::AnyPair>(),
        #[cfg(feature = "changing-terrain")]
        Kind::UpCompact => compact::maker(),
        #[cfg(feature = "roads")]
        Kind::InPath => crate::roads::in_path_maker(),
        #[cfg(feature = "roads")]
        Kind::InPathBlocks => crate::roads::blocks_maker(),
        #[cfg(feature = "indoor")]
        Kind::Indoor => crate::indoor::maker(),
        #[cfg(feature = "zones")]
        Kind::Zones => crate::zones::maker(),
        #[allow(unreachable_patterns, reason = "it is reached when a feature is off")]
        _ => return Err(Error::KindNotEnabled { kind }),
    })
}
