use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use oracles_index::{Builder, Detour, Index, Kind};
use oracles_io::roads::{Cost, Profile, TagFilter};
use oracles_io::zones::ZoneTag;

use super::costs::CostOptions;
use super::reading::ReadingOptions;
use crate::console::{Bar, Stats, say_waiting};
use crate::output::check_index_output;
use crate::settings::{Settings, detour, size};

#[derive(clap::Args)]
pub(crate) struct Build {
    /// The kind of index
    #[arg(value_parser = kinds())]
    kind: Kind,
    /// A surface (GeoTIFF, .asc, .hgt, .xyz, CSV, LAS, LAZ, OFF, OBJ, PLY, STL, also in .zip or .gz; several rasters on one grid make one surface), roads (.gr, CSV, OSM, or lines), a venue (GeoJSON, IMDF, IndoorGML, OSM) or zones (CSV, OSM, or shapes). Lines and shapes are GeoJSON, GPX, KML, a shapefile, a GeoPackage, or CSV with WKT
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Where to store the index
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// The POIs: CSV with id,x,y, points in GeoJSON, GPX, KML, a shapefile or a GeoPackage, a count and vertex numbers, or tags such as amenity=fuel
    #[arg(long, value_name = "FILE")]
    pois: Option<PathBuf>,
    /// Answers are at most 1+E times the shortest; 0 means exact [default: 0.1, or for zones 0.01]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// Join scattered points this close together, in place of Delaunay edges
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    radius: Option<f64>,
    /// Keep short distances exact through updates, in this many levels of detail
    #[arg(long, value_name = "N")]
    layers: Option<u8>,
    /// Have every query on a venue be step-free. Without this, each query can choose
    #[arg(long)]
    step_free: bool,
    /// What a metre inside a zone costs, unless the zone has its own: from 0 to 1, or with --network
    /// more, and inf to close it [default: 0]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// The zones of an OpenStreetMap input, such as leisure=park, or highway=cycleway@0.5 with an alpha
    /// of their own; may be repeated
    #[arg(long, value_name = "KEY=VALUE[@A]", value_delimiter = ',')]
    tag: Vec<ZoneTag>,
    /// The width of zones that are lines and have none of their own [default for OpenStreetMap: 3]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    width: Option<f64>,
    /// The roads to travel on between zones, in place of the open plane
    #[arg(long, value_name = "ROADS")]
    network: Option<PathBuf>,
    /// Who travels an OpenStreetMap file's ways [default: car]
    #[arg(long, value_name = "WHO")]
    profile: Option<Traveller>,
    /// What to measure an OpenStreetMap file's ways or a surface's steps by, in metres or seconds [default: length]
    #[arg(long, value_name = "WHAT", alias = "weight")]
    cost: Option<Measure>,
    /// Which column of a table of arcs is the weight
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// On roads: keep the index within this size, such as 40MB, at some cost in speed
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_size: Option<u64>,
    /// The detour that blocks are built for: a share such as 10%, or a length such as 500
    #[arg(long, value_name = "D", value_parser = detour, allow_hyphen_values = true)]
    detour: Option<Detour>,
    #[command(flatten)]
    reading: ReadingOptions,
    #[command(flatten)]
    costs: CostOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Traveller {
    Car,
    #[value(alias = "bicycle")]
    Bike,
    #[value(alias = "walk")]
    Foot,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Measure {
    #[value(alias = "distance")]
    Length,
    Time,
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let built = Kind::ALL.iter().filter(|kind| kind.is_built_from_files());
    let values = built.map(|kind| PossibleValue::new(kind.name()).help(kind.about()));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Kind>())
}

impl Build {
    pub(super) fn run(self, settings: &Settings) -> Result<Stats> {
        let mut inputs = vec![self.pois.as_deref(), self.network.as_deref()];
        inputs.extend(self.inputs.iter().map(|input| Some(&**input)));
        inputs.extend(self.costs.files().map(Some));
        check_index_output(&self.output, &inputs)?;
        let bar = Bar::new();
        let builder = self.builder(settings)?.on_warning(|warning| bar.warn(warning));
        let (index, report) = builder.progress(bar.callback()).build()?;
        drop(bar);
        index.save_in_turn(&self.output, || say_waiting(&self.output))?;
        Ok(Stats { load: report.reading_time, work: report.work_time, rows: report.items as u64 })
    }

    fn builder<'a>(&self, settings: &Settings) -> Result<Builder<'a>> {
        let profile = self.profile.map(|who| match who {
            Traveller::Car => Profile::Car,
            Traveller::Bike => Profile::Bike,
            Traveller::Foot => Profile::Foot,
        });
        let cost = self.cost.map(|what| match what {
            Measure::Length => Cost::Length,
            Measure::Time => Cost::Time,
        });
        let mut builder = Index::builder(self.kind, &self.inputs[0])
            .tiles(&self.inputs[1..])
            .epsilon(self.epsilon)
            .radius(self.radius)
            .layers(self.layers)
            .step_free(self.step_free)
            .alpha(self.alpha)
            .zone_tags(self.tag.iter().cloned())
            .width(self.width)
            .profile(profile)
            .cost(cost)
            .weight_column(self.weight_column.as_deref())
            .max_size(self.max_size)
            .snap(settings.snap)
            .detour(self.detour)
            .reading(self.reading.with(settings))
            .max_snap(settings.max_snap)
            .max_memory(settings.max_memory);
        builder = self.costs.apply(builder);
        if let Some(network) = &self.network {
            builder = builder.network(network);
        }
        let Some(pois) = &self.pois else { return Ok(builder) };
        let is_on_roads = matches!(self.kind, Kind::InPath | Kind::InPathBlocks);
        Ok(match as_tags(pois).filter(|_| is_on_roads) {
            Some(tags) => builder.poi_tags(tags.map_err(|why| anyhow!(why))?),
            None => builder.pois(pois),
        })
    }
}

/// `--pois` as OpenStreetMap tags, if it looks like them and no file has that name.
fn as_tags(pois: &Path) -> Option<Result<Vec<TagFilter>, String>> {
    let typed = pois.to_str().filter(|typed| typed.contains('=') && !pois.exists())?;
    Some(typed.split(',').map(str::parse).collect())
}
