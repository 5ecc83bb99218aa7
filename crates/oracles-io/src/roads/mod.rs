//! Reads road networks.
//!
//! | Format | Extensions | Feature |
//! |---|---|---|
//! | DIMACS, with the `.co` beside it if there is one | `.gr` | `roads` |
//! | A table of arcs | `.csv`, `.tsv`, `.txt` | `roads` |
//! | Lines, as GeoJSON or a table with WKT | `.geojson`, `.geojsonl`, `.csv` | `roads` |
//! | Lines in another vector format | `.shp`, `.gpkg`, `.kml`, `.gpx` | `shapefile`, `geopackage`, `kml`, `gpx` |
//! | OpenStreetMap | `.pbf`, `.osm`, `.opl`, `.json` | `osm` |
//!
//! Text formats may be packed by gzip or bzip2.
//!
//! ```no_run
//! use oracles_io::roads::{self, Options, Profile};
//!
//! let options = Options::default().profile(Profile::Bike).poi_tags(["amenity=cafe".parse()?]);
//! let roads = roads::read("helsinki.osm.pbf", &options)?;
//! let harbour = roads.network.snap([24.953, 60.167])?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dimacs;
mod edges;
mod format;
mod network;
mod numbers;
mod options;
#[cfg(feature = "osm")]
mod osm;
mod weights;

use std::path::Path;

use graph::{NodeId, RoadMap, RoadNetwork, SpaceError, TurnRestriction, Units};

pub use self::edges::share_weight;
use self::format::Format;
pub use self::numbers::NodeNumbers;
pub use self::options::{Options, Profile, TagFilter};
#[cfg(feature = "osm-indoor")]
pub(crate) use self::osm::features::{OsmFeature, OsmShape, read_features};
#[cfg(any(feature = "osm-indoor", all(feature = "osm", feature = "zones")))]
pub(crate) use self::osm::recognise::is_osm;
#[cfg(all(feature = "osm", feature = "zones"))]
pub(crate) use self::osm::zones::read_zones;
pub use self::weights::{WeightFile, WeightRow, read_weights};
pub use crate::Cost;
use crate::Error;
use crate::crs::Crs;
use crate::features::LayerPath;
use crate::features::{Stated, System};
use crate::places::PoiFile;

type Source<'a> = crate::source::Source<'a, Options>;

/// What a road file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoadFile {
    /// The arcs, and the positions if there are any. Every node has a number. No arc leaves a
    /// barrier, so a plain search can reach one but not pass it.
    pub network: RoadNetwork,
    /// What the file calls each node.
    pub numbers: NodeNumbers,
    /// What the lengths are, if that is known. Otherwise they are the file's own weights.
    pub cost: Option<Cost>,
    /// The coordinate system of its positions, if the file states one or was given one.
    pub crs: Option<Crs>,
    /// The features that have one of the [`poi_tags`](Options::poi_tags), if any were asked for.
    pub pois: Option<PoiFile>,
    /// What a router needs to follow the roads as a driver must.
    pub details: RoadDetails,
    /// What had to be assumed or left out. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// The whole network of a [`RoadFile`], and the rules that its arcs alone cannot express.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoadDetails {
    /// [`RoadFile::network`], with the same ids, and also the arcs that leave barriers. Where a
    /// table's edges have shapes, their inner points are further nodes, which have no numbers.
    pub network: RoadNetwork,
    /// The nodes that the profile cannot pass through, in order.
    pub barriers: Vec<NodeId>,
    /// Those that bind the profile. Each step of each is an arc of [`network`](Self::network).
    pub restrictions: Vec<TurnRestriction>,
    /// How many of the file's restrictions are broken or conditional, and so left out.
    pub skipped_restrictions: usize,
    /// The two ends, in either order, of each segment that is underground.
    pub tunnels: Vec<[NodeId; 2]>,
    /// For OpenStreetMap, a value for each of the network's [`arcs`](graph::Graph::arcs): its
    /// seconds if the [`cost`](RoadFile::cost) is length, and its metres if that is time.
    pub other_costs: Option<Vec<f64>>,
}

impl RoadDetails {
    /// The map that routers take.
    ///
    /// # Errors
    /// The weights are so huge that all the roads together pass 10¹⁸.
    pub fn into_map(self) -> Result<RoadMap, SpaceError> {
        let builder = RoadMap::builder(self.network).restrictions(self.restrictions);
        let builder = builder.barriers(self.barriers).tunnels(self.tunnels);
        match self.other_costs {
            Some(costs) => builder.second_costs(costs).build(),
            None => builder.build(),
        }
    }
}

impl RoadFile {
    /// A file that says no more than its arcs do.
    fn plain(network: RoadNetwork, numbers: NodeNumbers) -> Self {
        let details = RoadDetails {
            network: network.clone(),
            barriers: Vec::new(),
            restrictions: Vec::new(),
            skipped_restrictions: 0,
            tunnels: Vec::new(),
            other_costs: None,
        };
        Self { network, numbers, cost: None, crs: None, pois: None, details, warnings: Vec::new() }
    }
}

/// What a file's coordinates are, by what it has `stated`, the `units` of its header, and the options.
fn system_of(source: &Source<'_>, stated: Stated, units: Option<Units>) -> Result<System, Error> {
    let stated = stated.or_given(source.options.epsg, true);
    stated.system(source.options.units.or(units)).map_err(|why| source.unsupported(why))
}

/// Reads the roads in a file, whose format is told by its content. A layer may be named after the
/// file, as in `city.gpkg:streets`.
///
/// # Errors
/// Names the file and, where there is one, the line, row or item at fault: a weight that is
/// negative or not a number, say, or an unknown node.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<RoadFile, Error> {
    let layer = LayerPath::parse(path.as_ref())?;
    let source = Source::new(&layer.file, options, options.dialect, options.max_memory)?;
    let format = Format::of(&source)?;
    format.check_options(&source)?;
    if format != Format::Features {
        layer.refuse_layer()?;
    }
    let file = match format {
        Format::Dimacs => {
            let file = dimacs::read(&source)?;
            let crs = system_of(&source, Stated::Nothing, None)?.crs;
            RoadFile { crs: crs.filter(|_| file.network.units().is_some()), ..file }
        }
        Format::Table => edges::read_table(&source)?,
        Format::Features => edges::read_features(&source, &layer)?,
        #[cfg(feature = "osm")]
        Format::Osm(encoding) => osm::read(&source, encoding)?,
        #[cfg(not(feature = "osm"))]
        Format::Osm(_) => {
            return Err(source.unsupported("OpenStreetMap files need the feature `osm`"));
        }
    };
    let system = System { units: file.network.units(), crs: file.crs.clone() };
    system.warning(file.network.bounds()).into_iter().for_each(|warning| source.warn(warning));
    network::warn_of_rounding(&source, &file.network);
    Ok(RoadFile { warnings: source.take_warnings(), ..file })
}
