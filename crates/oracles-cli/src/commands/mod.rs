//! The subcommands, one to a file.

mod build;
mod compact;
mod conditions;
mod convert;
mod costs;
mod distance;
mod export;
mod in_path;
mod info;
mod matrix;
mod nearest;
mod pair_question;
mod path;
mod plot;
mod reach;
mod reading;
mod snap;
mod trip;
mod update;
mod upgrade;

use crate::console::Stats;
use crate::settings::Settings;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Build an index and store it
    Build(build::Build),
    /// Print the distance between each pair of places, as CSV
    Distance(distance::Distance),
    /// Print the path between each pair of places, as GeoJSON or GPX
    Path(path::Path),
    /// Print the distance from every place of one file to every place of another, as CSV
    Matrix(matrix::Matrix),
    /// Print the POIs nearest to each place, as CSV, or the paths to them as GeoJSON
    Nearest(nearest::Nearest),
    /// Write the least cost from the nearest place to everywhere: a raster, polygons, a table or a map
    Reach(reach::Reach),
    /// Print the POIs that are on the way between each pair of places, as CSV
    InPath(in_path::InPath),
    /// Print the shortest round of errands between each pair of places, as CSV
    Trip(trip::Trip),
    /// Print where each place or POI is put on the roads, and how far that moves it, as CSV
    Snap(snap::Snap),
    /// Change an index's surface, weights, doors, links or POIs, and print what that took
    Update(update::Update),
    /// Store a small copy of an `up` index, for queries only
    Compact(compact::Compact),
    /// Store an index of an earlier release again, in the format that opens soonest
    Upgrade(upgrade::Upgrade),
    /// Write block pairs and POIs as SQL tables
    Export(export::Export),
    /// Draw a map with the POIs and paths on it, as SVG
    Plot(plot::Plot),
    /// Write an IMDF, IndoorGML or OpenStreetMap venue in our own GeoJSON, which can be corrected
    Convert(convert::Convert),
    /// Check an index, and print its kind, sizes, guarantee and units
    Info(info::Info),
}

impl Command {
    pub(crate) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        match self {
            Self::Build(command) => command.run(settings),
            Self::Distance(command) => command.run(settings),
            Self::Path(command) => command.run(settings),
            Self::Matrix(command) => command.run(settings),
            Self::Nearest(command) => command.run(settings),
            Self::Reach(command) => command.run(settings),
            Self::Update(command) => command.run(settings),
            Self::Compact(command) => command.run(settings),
            Self::Upgrade(command) => command.run(settings),
            Self::InPath(command) => command.run(settings),
            Self::Export(command) => command.run(settings),
            Self::Trip(command) => command.run(settings),
            Self::Snap(command) => command.run(settings),
            Self::Plot(command) => command.run(settings),
            Self::Convert(command) => command.run(settings),
            Self::Info(command) => command.run(settings),
        }
    }
}
