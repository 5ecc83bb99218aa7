#![doc = include_str!("../README.md")]
// The settings share their plumbing, of which each uses only a part.
#![cfg_attr(
    not(all(
        feature = "changing-terrain",
        feature = "indoor",
        feature = "point-clouds",
        feature = "roads",
        feature = "zones"
    )),
    allow(dead_code, unreachable_code, unused_imports, unused_macros, unused_variables)
)]

mod answers;
mod ask;
#[cfg(any(feature = "roads", feature = "zones"))]
mod avoid;
mod builder;
mod catalogue;
mod changes;
mod cost_options;
mod endpoint;
mod engine;
mod error;
mod index;
#[cfg(feature = "indoor")]
mod indoor;
mod job;
mod kind;
mod memory;
mod placing;
#[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
mod reach;
mod reading;
mod recipe;
mod registry;
mod requests;
#[cfg(feature = "roads")]
mod roads;
mod stored;
#[cfg(any(feature = "roads", feature = "zones"))]
mod streets;
#[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
mod surface;
mod survey_report;
#[cfg(feature = "zones")]
mod zones;

pub use answers::{
    CoordinateSystem, Facts, IndoorLeg, Leg, Nearby, OnTheWay, Placement, Route, Trip,
};
#[cfg(any(feature = "roads", feature = "zones"))]
pub use avoid::Avoid;
pub use builder::Builder;
pub use catalogue::Catalogue;
pub use changes::Changes;
pub use endpoint::{Endpoint, Located, Snap};
pub use error::Error;
pub use index::{FileFacts, Index};
#[cfg(feature = "roads")]
pub use inpath_oracle::Detour;
pub use job::Report;
pub use kind::{Kind, UnknownKind};
#[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
pub use reach::{ReachMap, Spread};
pub use reading::Reading;
pub use requests::{Errands, InPath, Nearest};
pub use stored::{Locked, OpenOptions};
pub use survey_report::{Growth, SurveyReport};
#[cfg(feature = "indoor")]
pub use vip_tree::Access;
pub use {graph, oracles_io as io};
