//! Reading a road file, and putting places on its nodes.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use graph::{NodeId, Point2, RoadNetwork, SnapError};
use inpath_oracle::Detour;
use oracles_io::places::{PoiFile, Site};
use oracles_io::roads::{self, Cost, NodeNumbers, Profile, RoadFile, TagFilter};
use serde::{Deserialize, Serialize};

use crate::console::warn;
use crate::kinds::Recipe;
use crate::settings::Settings;

/// The options of `oracles build` that only roads have.
#[derive(clap::Args)]
pub(in crate::kinds) struct RoadOptions {
    /// Who travels an OpenStreetMap file's ways [default: car]
    #[arg(long, value_name = "WHO")]
    pub profile: Option<Traveller>,
    /// What to measure an OpenStreetMap file's ways by, in metres or seconds [default: length]
    #[arg(long, value_name = "WHAT", alias = "weight")]
    pub cost: Option<Measure>,
    /// The detour that blocks are built for: a share such as 10%, or a length such as 500
    #[arg(long, value_name = "D", value_parser = crate::settings::detour, allow_hyphen_values = true)]
    pub detour: Option<Detour>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(in crate::kinds) enum Traveller {
    Car,
    #[value(alias = "bicycle")]
    Bike,
    #[value(alias = "walk")]
    Foot,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(in crate::kinds) enum Measure {
    #[value(alias = "distance")]
    Length,
    Time,
}

/// Reads the roads at `path`, with the POIs of `--pois` if that names tags rather than a file.
pub(in crate::kinds) fn read(
    path: &Path,
    recipe: &Recipe,
    settings: &Settings,
) -> Result<RoadFile> {
    let typed = recipe.pois.as_deref().filter(|path| !path.exists()).and_then(Path::to_str);
    let tags =
        typed.filter(|typed| typed.contains('=')).into_iter().flat_map(|typed| typed.split(','));
    let tags: Vec<TagFilter> =
        tags.map(str::parse).collect::<Result<_, String>>().map_err(|why| anyhow!(why))?;
    let options = roads::Options::default()
        .profile(
            recipe
                .roads
                .profile
                .map(|who| [Profile::Car, Profile::Bike, Profile::Foot][who as usize]),
        )
        .cost(recipe.roads.cost.map(|what| [Cost::Length, Cost::Time][what as usize]))
        .poi_tags(tags)
        .units(recipe.reading.units())
        .dialect(settings.dialect())
        .max_memory(settings.max_memory);
    let roads = roads::read(path, &options)?;
    roads.warnings.iter().for_each(warn);
    Ok(roads)
}

/// How a road file numbers and measures things.
#[derive(Serialize, Deserialize)]
pub(in crate::kinds) struct Streets {
    pub numbers: NodeNumbers,
    pub cost: Option<Cost>,
}

impl Streets {
    /// The node at a position or a vertex.
    pub(in crate::kinds) fn locate(
        &self,
        roads: &RoadNetwork,
        site: &Site,
        max_snap: Option<f64>,
    ) -> Result<NodeId> {
        match site {
            Site::Vertex(number) => self
                .numbers
                .node(*number)
                .with_context(|| format!("the roads have no vertex {number}")),
            Site::Position(at) => {
                let (limit, Point2 { x, y }) =
                    (max_snap.unwrap_or_else(|| roads.snap_limit()), at.point);
                roads.snap_within(at.point, limit).map_err(|fault| match fault {
                    SnapError::NoCoordinates => {
                        anyhow!("the roads have no coordinates; give a vertex")
                    }
                    _ if roads.snap_within([y, x], limit).is_ok() => {
                        anyhow!("{fault}; ({y}, {x}) is by a road, so the two may be swapped")
                    }
                    _ => anyhow!("{fault}; --max-snap raises the limit"),
                })
            }
            Site::Id(name) => bail!("{name:?} is neither coordinates nor a vertex"),
        }
    }

    pub(super) fn locate_all(
        &self,
        roads: &RoadNetwork,
        file: &PoiFile,
        max_snap: Option<f64>,
    ) -> Result<Vec<NodeId>> {
        crate::kinds::locate_each(file, |site| self.locate(roads, site, max_snap))
    }

    /// Drops, with a warning, the POIs that are too far from any road. A map has such features, and
    /// its user cannot be asked to edit them out.
    pub(super) fn keep_reachable(
        &self,
        roads: &RoadNetwork,
        file: &mut PoiFile,
        max_snap: Option<f64>,
    ) {
        let (before, name) = (file.pois.len(), file.name.display());
        file.pois.retain(|poi| self.locate(roads, &poi.site, max_snap).is_ok());
        match before - file.pois.len() {
            _ if before == 0 => warn(format_args!("{name}: no node or way has the tags of --pois")),
            0 => {}
            far => warn(format_args!(
                "{name}: {far} POIs are left out, being further from a road than --max-snap"
            )),
        }
    }

    pub(in crate::kinds) fn unit(&self) -> &'static str {
        match self.cost {
            Some(Cost::Length) => "metres",
            Some(Cost::Time) => "seconds",
            _ => "the input's own",
        }
    }
}
