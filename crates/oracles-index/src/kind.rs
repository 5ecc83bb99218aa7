use std::fmt;
use std::str::FromStr;

/// A kind of index: an oracle, and the sort of input that it is built from.
///
/// It displays as, and parses from, the name that the command and stored indexes use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `search`: any place to any place on a surface's point graph, exactly, by a search.
    Search,
    /// `rc`: POI to POI on the point graph, within 1+ε.
    Rc,
    /// `rc-a2p-smcon`: any place to a POI or back, within 1+ε, by a short search.
    RcA2pSmCon,
    /// `rc-a2p-smque`: any place to a POI or back, within 1+ε, by look-up.
    RcA2pSmQue,
    /// `ti`: any place to a POI or back, within 1+ε, from a small index.
    Ti,
    /// `rc-a2a`: any place to any place on the point graph, within 1+ε.
    RcA2a,
    /// `ti-a2a`: the same, from a small index.
    TiA2a,
    /// `geodesic`: any place to any place across a surface's faces, exactly, by a search; updatable.
    Geodesic,
    /// `up`: POI to POI across the faces, within 1+ε, updatable.
    Up,
    /// `up-a2a`: any place to any place across the faces, within 1+ε, updatable.
    UpA2a,
    /// `up-compact`: what [`Index::compact`](crate::Index::compact) makes of an `up` index.
    UpCompact,
    /// `in-path`: exact distances, paths and POIs within any detour, on roads.
    InPath,
    /// `in-path-blocks`: the same at one detour, as block pairs that SQL can query.
    InPathBlocks,
    /// `indoor`: exact distances, paths, keyword search and trips in a building.
    Indoor,
    /// `zones`: lowest-cost paths through zones, in the plane or on roads.
    Zones,
}

/// What every kind on the point graph takes.
const COST_OPTIONS: [&str; 8] = [
    "cost",
    "cost_model",
    "cost_table",
    "friction",
    "max_slope",
    "max_ground_slope",
    "avoid",
    "seal_diagonals",
];

/// What is known of a kind without its code.
struct Profile {
    name: &'static str,
    about: &'static str,
    feature: &'static str,
    /// The options of a build that it cannot do without.
    needs: &'static [&'static str],
    /// The others that it uses.
    takes: &'static [&'static str],
}

impl Kind {
    /// Every kind, whether or not its feature is on.
    pub const ALL: &[Self] = &[
        Self::Search,
        Self::Rc,
        Self::RcA2pSmCon,
        Self::RcA2pSmQue,
        Self::Ti,
        Self::RcA2a,
        Self::TiA2a,
        Self::Geodesic,
        Self::Up,
        Self::UpA2a,
        Self::UpCompact,
        Self::InPath,
        Self::InPathBlocks,
        Self::Indoor,
        Self::Zones,
    ];

    /// Its name, such as `rc-a2a`.
    pub fn name(self) -> &'static str {
        self.profile().name
    }

    /// One line on what it answers.
    pub fn about(self) -> &'static str {
        self.profile().about
    }

    /// The feature of this crate that it needs.
    pub fn feature(self) -> &'static str {
        self.profile().feature
    }

    /// Whether it is built from files, rather than from another index.
    pub fn is_built_from_files(self) -> bool {
        self != Self::UpCompact
    }

    pub(crate) fn needs(self, option: &str) -> bool {
        self.profile().needs.contains(&option)
    }

    pub(crate) fn uses(self, option: &str) -> bool {
        let prices_steps = self.feature() == "point-clouds" && COST_OPTIONS.contains(&option);
        let reads_points = self.is_on_surface() && ["max_edge", "classes"].contains(&option);
        prices_steps || reads_points || self.needs(option) || self.profile().takes.contains(&option)
    }

    pub(crate) fn is_on_surface(self) -> bool {
        matches!(self.feature(), "point-clouds" | "changing-terrain")
    }

    fn profile(self) -> Profile {
        let on_points = |name, about, needs| Profile {
            name,
            about,
            feature: "point-clouds",
            needs,
            takes: &["pois", "epsilon", "radius", "units"],
        };
        let on_faces = |name, about, needs, takes| Profile {
            name,
            about,
            feature: "changing-terrain",
            needs,
            takes,
        };
        let on_roads = |name, about, needs| Profile {
            name,
            about,
            feature: "roads",
            needs,
            takes: &["profile", "cost", "weight_column", "snap", "units"],
        };
        match self {
            Self::Search => Profile {
                takes: &["pois", "radius", "units"],
                ..on_points(
                    "search",
                    "Any place to any place on a surface, by a search for each query",
                    &[],
                )
            },
            Self::Rc => {
                on_points("rc", "POI to POI on a surface, by look-up (RC-Oracle)", &["pois"])
            }
            Self::RcA2pSmCon => {
                on_points("rc-a2p-smcon", "Any place to a POI, by a short search", &["pois"])
            }
            Self::RcA2pSmQue => {
                on_points("rc-a2p-smque", "Any place to a POI, by look-up", &["pois"])
            }
            Self::Ti => {
                on_points("ti", "Any place to a POI, from a small index (TI-Oracle)", &["pois"])
            }
            Self::RcA2a => on_points("rc-a2a", "Any place to any place, by look-up", &[]),
            Self::TiA2a => on_points("ti-a2a", "Any place to any place, from a small index", &[]),
            Self::Geodesic => on_faces(
                "geodesic",
                "Any place to any place across the faces, by a search for each query",
                &[],
                &["pois", "units", "max_ground_slope", "avoid"],
            ),
            Self::Up => on_faces(
                "up",
                "POI to POI across the faces, updatable (UP-Oracle)",
                &["pois"],
                &["epsilon", "layers", "units", "max_ground_slope", "avoid"],
            ),
            Self::UpA2a => on_faces(
                "up-a2a",
                "Any place to any place across the faces, updatable",
                &[],
                &["pois", "epsilon", "units", "max_ground_slope", "avoid"],
            ),
            Self::UpCompact => on_faces(
                "up-compact",
                "POI to POI across the faces, by id, from a spanner of an `up` index",
                &[],
                &[],
            ),
            Self::InPath => Profile {
                takes: &["profile", "cost", "weight_column", "snap", "max_size", "units"],
                ..on_roads("in-path", "Exact distances, paths and in-path POIs on roads", &["pois"])
            },
            Self::InPathBlocks => on_roads(
                "in-path-blocks",
                "In-path POIs at one detour, as block pairs that SQL can query",
                &["pois", "detour"],
            ),
            Self::Indoor => Profile {
                name: "indoor",
                about: "Exact distances, paths, keyword search and trips in buildings (VIP-tree, KP-tree)",
                feature: "indoor",
                needs: &[],
                takes: &["pois", "step_free", "units"],
            },
            Self::Zones => Profile {
                name: "zones",
                about: "Lowest-cost paths through safe or preferred zones, in the plane or on roads",
                feature: "zones",
                needs: &[],
                takes: &[
                    "alpha",
                    "width",
                    "zone_tags",
                    "epsilon",
                    "network",
                    "profile",
                    "cost",
                    "weight_column",
                    "snap",
                    "max_size",
                    "units",
                ],
            },
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// No kind has this name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this release has no kind of index called {0:?}")]
pub struct UnknownKind(String);

impl FromStr for Kind {
    type Err = UnknownKind;

    fn from_str(name: &str) -> Result<Self, UnknownKind> {
        let kind = Self::ALL.iter().find(|kind| kind.name() == name);
        kind.copied().ok_or_else(|| UnknownKind(name.into()))
    }
}
