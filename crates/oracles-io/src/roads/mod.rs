//! Reads road networks.
//!
//! | Format | Extensions | Feature |
//! |---|---|---|
//! | DIMACS, with the `.co` beside it if there is one | `.gr` | `roads` |
//! | A table of arcs | `.csv`, `.tsv`, `.txt` | `roads` |
//! | OpenStreetMap | `.pbf`, `.osm` | `osm` |
//!
//! Text formats may be gzipped.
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
mod numbers;
mod options;
#[cfg(feature = "osm")]
mod osm;

use std::io::{BufRead, Read};
use std::path::Path;

use graph::{Graph, Point2, RoadNetwork, Units};

pub use self::numbers::NodeNumbers;
pub use self::options::{Cost, Options, Profile, TagFilter};
use crate::Error;
use crate::places::PoiFile;
use crate::text::Text;

type Source<'a> = crate::source::Source<'a, Options>;

/// What a road file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoadFile {
    /// The arcs, and the positions if there are any.
    pub network: RoadNetwork,
    /// What the file calls each node.
    pub numbers: NodeNumbers,
    /// What the lengths are, if that is known. Otherwise they are the file's own weights.
    pub cost: Option<Cost>,
    /// The features that have one of the [`poi_tags`](Options::poi_tags), if any were asked for.
    pub pois: Option<PoiFile>,
    /// What had to be assumed or left out. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// Reads the roads in a file, whose format is told by its content.
///
/// # Errors
/// Names the file and, where there is one, the line, row or item at fault: a weight that is
/// negative or not a number, say, or an unknown node.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<RoadFile, Error> {
    let source = Source::new(path.as_ref(), options, options.dialect, options.max_memory)?;
    let mut opening = Vec::new();
    source.open()?.take(16).read_to_end(&mut opening).map_err(|cause| source.io(cause))?;
    let is_pbf = opening.get(6..15) == Some(b"OSMHeader");
    if opening.starts_with(b"BZh") || opening.starts_with(b"PK\x03\x04") {
        return Err(source.unsupported("unpack the file first; only gzip is read"));
    }
    let parts = if is_pbf || text(&source)?.peek()?.trim_start().starts_with('<') {
        #[cfg(feature = "osm")]
        let parts = osm::read(&source, is_pbf);
        #[cfg(not(feature = "osm"))]
        let parts = Err(source.unsupported("OpenStreetMap files need the feature `osm`"));
        parts?
    } else if options.profile.is_some() || options.cost.is_some() || !options.poi_tags.is_empty() {
        return Err(source
            .unsupported("a profile, a cost and POIs by tag are only for OpenStreetMap files"));
    } else if dimacs::is_likely(text(&source)?.peek()?) {
        dimacs::read(&source)?
    } else {
        edges::read(&source)?
    };
    parts.assemble(&source)
}

/// The file's text, unpacked if it is gzipped.
fn text(source: &Source<'_>) -> Result<Text, Error> {
    let mut file = source.open()?;
    Ok(match file.fill_buf().map_err(|cause| source.io(cause))? {
        [0x1f, 0x8b, ..] => Text::new(
            source.path,
            flate2::bufread::MultiGzDecoder::new(file),
            source.options.dialect,
        ),
        _ => Text::new(source.path, file, source.options.dialect),
    })
}

/// What reading an arc costs, at its peak.
const BYTES_AN_ARC: u64 = 80;

/// Checks a weight, or says what is wrong with it.
fn check_weight(weight: f64) -> Result<f64, String> {
    match weight {
        // Past 2⁵³ a number may not be the one that the file has.
        0.0..9_007_199_254_740_992.0 => Ok(weight),
        _ => Err(format!("the weight {weight} must be 0 or more, and less than 9e15")),
    }
}

/// A length on the ground to the centimetre, or a time to the hundredth of a second.
fn rounded(cost: f64) -> f64 {
    (cost * 100.0).round() / 100.0
}

/// What each format's reader finds.
struct Parts {
    numbers: NodeNumbers,
    /// Between the file's own numbers, all of which are in `numbers`.
    arcs: Vec<(u64, u64, f64)>,
    positions: Option<(Vec<Point2>, Units)>,
    cost: Option<Cost>,
    pois: Option<PoiFile>,
}

impl Parts {
    fn assemble(self, source: &Source<'_>) -> Result<RoadFile, Error> {
        let Self { numbers, arcs, positions, cost, pois } = self;
        if arcs.is_empty() {
            return Err(source.invalid("the file has no roads"));
        }
        let arcs = arcs
            .into_iter()
            .filter_map(|(a, b, weight)| Some((numbers.node(a)?, numbers.node(b)?, weight)));
        let network =
            Graph::from_arcs(numbers.len(), arcs).and_then(RoadNetwork::new).and_then(|network| {
                match positions {
                    Some((points, units)) => network.with_positions(points, units),
                    None => Ok(network),
                }
            });
        let network = network.map_err(|cause| source.unusable(cause))?;
        Ok(RoadFile { network, numbers, cost, pois, warnings: source.take_warnings() })
    }
}
